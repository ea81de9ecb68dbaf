"""Write a picture or a clip as an image file, and say what a format cannot hold."""

from __future__ import annotations

import io
from typing import TYPE_CHECKING, Any

import numpy as np
import tifffile
from PIL import ExifTags, Image

from gimspg.repair.files.common.errors import FileError
from gimspg.repair.files.pictures.gif import to_gif
from gimspg.repair.files.pictures.metadata import GEOGRAPHIC, NO_DATA_TAG, TIFF_TAGS

if TYPE_CHECKING:
    from gimspg.repair.files.pictures.raster import Raster

FORMATS = {
    ".png": "PNG",
    ".tif": "TIFF",
    ".tiff": "TIFF",
    ".webp": "WebP",
    ".jpg": "JPEG",
    ".jpeg": "JPEG",
    ".bmp": "BMP",
    ".gif": "GIF",
}
_PROFILE, _DPI, _EXIF, _ALPHA = "colour profile", "resolution", "EXIF data", "partial transparency"
_TIMES = "frame times"
_KEEPS = {
    "PNG": {_PROFILE, _DPI, _EXIF, _ALPHA},
    "TIFF": {_PROFILE, _DPI, _ALPHA, GEOGRAPHIC},
    "WebP": {_PROFILE, _EXIF, _ALPHA, _TIMES},
    "JPEG": {_PROFILE, _DPI, _EXIF},
    "BMP": {_DPI},
    "GIF": {_TIMES},
}
_SETTINGS: dict[str, dict[str, Any]] = {
    "JPEG": {"quality": 95, "subsampling": 0},
    "WebP": {"lossless": True, "exact": True},
}
_LONGEST_SIDE = {"WebP": 16_383, "JPEG": 65_500, "GIF": 65_535}
_PNG_HEADER_BYTES = 33
_USUAL_MILLISECONDS = 100.0


def to_image(raster: Raster, matrix: np.ndarray, extension: str) -> bytes:
    if np.isnan(matrix).any():
        raise FileError("The picture still has holes: fill them first, or write NPY.")
    format = FORMATS[extension]
    if format == "TIFF":
        return _to_tiff(raster, matrix)
    is_deep = format == "PNG" and raster.stored.dtype != np.uint8
    pixels = raster.in_levels(matrix, np.uint16 if is_deep else np.uint8)
    frames = raster.frames(pixels)
    durations = raster.durations or (_USUAL_MILLISECONDS if len(frames) > 1 else 0,) * len(frames)
    if format == "GIF":
        unchanged = raster.frames(raster.arranged(matrix == raster.matrix))
        return to_gif(frames, unchanged, durations, raster.loop)
    if len(frames) > 1:
        first, *rest = map(Image.fromarray, frames)
        playing = {
            "duration": [round(d) for d in durations],
            "loop": 1 if raster.loop is None else raster.loop,
        }
        return _save(first, raster, format, save_all=True, append_images=rest, **playing)
    if _ALPHA in _KEEPS[format]:
        pixels = _with_alpha(raster, pixels)
    if not is_deep:
        return _save(Image.fromarray(pixels), raster, format)
    import imagecodecs

    # Pillow cannot write 16-bit colour, so its chunks of metadata are put into libpng's file.
    data = bytes(imagecodecs.png_encode(np.ascontiguousarray(pixels)))
    stub = _save(Image.new("L", (1, 1)), raster, format)
    chunks = stub[_PNG_HEADER_BYTES : stub.rindex(b"IDAT") - 4]
    return data[:_PNG_HEADER_BYTES] + chunks + data[_PNG_HEADER_BYTES:]


def check_size(raster: Raster, extension: str) -> None:
    format = FORMATS.get(extension, "")
    if max(raster.size) > _LONGEST_SIDE.get(format, np.inf):
        raise FileError(f"{format} holds {_LONGEST_SIDE[format]:,} pixels a side: write TIFF.")


def value_loss(raster: Raster, extension: str) -> str | None:
    """Why this format cannot hold the pixels exactly, if it cannot."""
    format, kind = FORMATS.get(extension, "TIFF"), raster.stored.dtype
    if format == "JPEG":
        return "JPEG changes every pixel a little; TIFF keeps observed pixels exactly."
    if format != "TIFF" and kind != np.uint8 and (format, kind) != ("PNG", np.uint16):
        return f"{format} cannot hold {kind} values, so they are rescaled; TIFF keeps them exactly."
    if format == "GIF" and raster.channels == 3:
        frames = raster.frames(raster.stored)
        if any(Image.fromarray(frame).getcolors(256) is None for frame in frames):
            return "GIF holds 256 colours a frame, so some change; TIFF keeps them exactly."
    return None


def metadata_loss(raster: Raster, extension: str) -> str | None:
    """What else came with the pixels that this format is not given."""
    about, format = raster.metadata, FORMATS.get(extension, "")
    held: dict[str, object] = {_PROFILE: about.colour_profile, _DPI: about.dpi, _EXIF: about.exif}
    held[_TIMES] = None if format == "TIFF" and _interval(raster) else raster.durations
    held[_ALPHA], held[GEOGRAPHIC] = raster.opacity is not None, about.geographic
    lost = [name for name, value in held.items() if value and name not in _KEEPS.get(format, ())]
    if format == "TIFF" and _EXIF in lost:
        lost.remove(_EXIF)
        if set(about.tags()) - {*TIFF_TAGS, *_RESOLUTION_TAGS}:
            lost.append("EXIF data other than the date, camera and author")
    lost += about.dropped
    return f"Not kept in {extension}: {', '.join(lost)}." if lost else None


_RESOLUTION_TAGS = (
    ExifTags.Base.XResolution,
    ExifTags.Base.YResolution,
    ExifTags.Base.ResolutionUnit,
)


def _save(image: Image.Image, raster: Raster, format: str, **settings: Any) -> bytes:
    about, output = raster.metadata, io.BytesIO()
    known = {"icc_profile": about.colour_profile, "dpi": about.dpi}
    if about.exif:
        known["exif"] = b"Exif\0\0" + about.exif.removeprefix(b"Exif\0\0")
    settings |= {name: value for name, value in known.items() if value}
    image.save(output, format, **_SETTINGS.get(format, {}), **settings)
    return output.getvalue()


def _to_tiff(raster: Raster, matrix: np.ndarray) -> bytes:
    about, output, pixels = raster.metadata, io.BytesIO(), raster.in_own_units(matrix)
    settings: dict[str, Any] = {}
    extra = [
        (code, kind, count, value.encode() if isinstance(value, str) else value, True)
        for code, kind, count, value in about.geographic
    ]
    if about.no_data is not None:
        extra.append((NO_DATA_TAG, 2, 0, f"{about.no_data:.17g}", True))
        # A fill that came out as that very value would be a hole again.
        is_hit = (pixels == about.no_data) & raster.arranged(matrix != raster.matrix)
        pixels[is_hit] = _beside(about.no_data, pixels.dtype)
    if raster.opacity is not None:
        pixels, settings["extrasamples"] = _with_alpha(raster, pixels), ["unassalpha"]
    if seconds := _interval(raster):
        axes = "TYXS" if raster.channels == 3 else "TYX"
        settings |= {"imagej": True, "metadata": {"axes": axes, "finterval": seconds}}
    if about.dpi:
        settings |= {"resolution": about.dpi, "resolutionunit": "inch"}
    tags = dict(exif := about.tags())
    if taken := exif.get_ifd(ExifTags.IFD.Exif).get(ExifTags.Base.DateTimeOriginal):
        tags[ExifTags.Base.DateTime] = taken
    texts = {int(tag): str(tags[tag]).encode() for tag in TIFF_TAGS if tags.get(tag)}
    tifffile.imwrite(
        output,
        pixels,
        photometric="rgb" if raster.channels == 3 else "minisblack",
        compression="zlib",
        iccprofile=about.colour_profile,
        extratags=[(tag, "s", 0, text, True) for tag, text in texts.items()] + extra,
        **settings,
    )
    return output.getvalue()


def _beside(value: float, kind: np.dtype) -> Any:
    if kind.kind == "f":
        return np.nextafter(kind.type(value), kind.type(value <= 0))
    return np.clip(value + (1 if value <= 0 else -1), np.iinfo(kind).min, np.iinfo(kind).max)


def _interval(clip: Raster) -> float | None:
    """The seconds between frames, where ImageJ's form of TIFF can hold them."""
    kinds = (np.uint8,) if clip.channels == 3 else (np.uint8, np.uint16, np.float32)
    if clip.durations and len(set(clip.durations)) == 1 and clip.stored.dtype in kinds:
        return clip.durations[0] / 1000
    return None


def _with_alpha(picture: Raster, pixels: np.ndarray) -> np.ndarray:
    if picture.opacity is None:
        return pixels
    alpha = picture.opacity
    if pixels.dtype.kind == "u":
        alpha = np.rint(alpha * np.iinfo(pixels.dtype).max)
    return np.dstack([pixels, alpha.astype(pixels.dtype)])
