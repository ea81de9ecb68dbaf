"""Write GIF, keeping every frame and, where 256 colours allow, every observed pixel."""

from collections.abc import Sequence

import numpy as np
from PIL import GifImagePlugin, Image
from scipy.spatial import KDTree

_COLOURS = 256


def to_gif(
    frames: np.ndarray, unchanged: np.ndarray, durations: Sequence[float], loop: int | None
) -> bytes:
    # Pillow's own loop merges equal frames, and a background is little else.
    images = [_indexed(frame, kept) for frame, kept in zip(frames, unchanged, strict=True)]
    images[0].info["version"] = b"89a"
    blocks, _ = GifImagePlugin.getheader(
        images[0].copy(), info={} if loop is None else {"loop": loop}
    )
    for image, duration in zip(images, durations, strict=True):
        blocks += GifImagePlugin.getdata(image, duration=duration, include_color_table=True)
    return b"".join(blocks) + b";"


def _indexed(frame: np.ndarray, unchanged: np.ndarray) -> Image.Image:
    if frame.ndim == 2:
        return _with_palette(frame, np.arange(_COLOURS).repeat(3))
    codes = frame.astype(np.int32) @ np.array([1 << 16, 1 << 8, 1], dtype=np.int32)
    _, first, inverse = np.unique(codes, return_index=True, return_inverse=True)
    colours = palette = frame.reshape(-1, 3)[first]
    if len(colours) > _COLOURS:
        observed = unchanged.all(axis=2)
        palette = colours[np.unique(inverse.ravel()[observed.ravel()])]
        if len(palette) > _COLOURS:
            return Image.fromarray(frame).quantize(_COLOURS)
        if spare := _COLOURS - len(palette):
            fills = Image.fromarray(frame[~observed][None]).quantize(spare).getpalette()
            palette = np.vstack([palette, np.reshape(fills or [], (-1, 3))[:spare]])
    nearest = KDTree(palette).query(colours)[1]
    return _with_palette(nearest[inverse].reshape(codes.shape), palette)


def _with_palette(indices: np.ndarray, palette: np.ndarray) -> Image.Image:
    image = Image.fromarray(indices.astype(np.uint8))
    image.putpalette(palette.astype(np.uint8).tobytes().ljust(3 * _COLOURS, b"\0"))
    return image
