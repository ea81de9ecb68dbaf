"""From the samples that a decoder gives to a picture or a clip."""

from dataclasses import dataclass, replace

import numpy as np

from gimspg.repair.files.common.options import ReadOptions
from gimspg.repair.files.pictures.clip import Clip, build_clip
from gimspg.repair.files.pictures.metadata import Metadata
from gimspg.repair.files.pictures.picture import Picture, build_picture


@dataclass(frozen=True, eq=False)
class Samples:
    """H×W×C values as stored: grey or RGB, and then perhaps opacity."""

    values: np.ndarray
    white: int | None
    orientation: int = 1  # as EXIF numbers it
    metadata: Metadata = Metadata()
    notes: tuple[str, ...] = ()

    def without(self, absent: np.ndarray | bool) -> "Samples":
        """With opacity, and none where the H×W mask is true."""
        values = self.values
        if values.shape[2] % 2:
            values = np.dstack([values, np.full(values.shape[:2], self.white or 1, values.dtype)])
        values[..., -1] *= ~np.asarray(absent)
        return replace(self, values=values)

    def upright(self) -> np.ndarray:
        values = self.values
        if self.orientation in (5, 6, 7, 8):
            values = values.swapaxes(0, 1)
        if self.orientation in (2, 3, 6, 7):
            values = values[:, ::-1]
        return values[::-1] if self.orientation in (3, 4, 7, 8) else values


def as_picture(
    samples: Samples, options: ReadOptions, position: tuple[int, int] = (0, 1)
) -> Picture:
    stored, alpha = _colour_and_alpha(samples.upright())
    picture = build_picture(
        stored, options, white=samples.white, alpha=alpha, notes=_notes(samples), position=position
    )
    scale = max(picture.size) / max(picture.original_size)
    return replace(picture, metadata=samples.metadata.upright(samples.orientation, scale))


def as_clip(frames: list[Samples], options: ReadOptions) -> Clip:
    if len({frame.values.shape for frame in frames}) > 1:
        frames = [frame.without(False) for frame in frames]
    first, values = frames[0], np.stack([frame.upright() for frame in frames])
    stored, alpha = _colour_and_alpha(values)
    clip = build_clip(stored, options, white=first.white, alpha=alpha, notes=_notes(first))
    metadata = first.metadata.upright(first.orientation, max(clip.size) / max(clip.original_size))
    if (
        alpha is not None
        and ((alpha >= (first.white or 1) / 2) & (alpha < (first.white or 1))).any()
    ):
        metadata = replace(metadata, dropped=(*metadata.dropped, "partial transparency"))
    return replace(clip, metadata=metadata)


def _colour_and_alpha(values: np.ndarray) -> tuple[np.ndarray, np.ndarray | None]:
    depth = values.shape[-1]
    return values[..., :3] if depth >= 3 else values[..., 0], None if depth % 2 else values[..., -1]


def _notes(samples: Samples) -> tuple[str, ...]:
    turned = samples.orientation in range(2, 9)
    return samples.notes + ("Turned upright, as the file's orientation tag asks.",) * turned
