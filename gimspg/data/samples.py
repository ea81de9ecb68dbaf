"""The pictures that ship with the app, as matrices in [0, 1], with their credits."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.locations import SAMPLE_DATA

MRI_SLICES = (10, 145)
"""Beyond these a slice is all but empty."""


class Picture(NamedTuple):
    label: str
    credit: str
    load: Callable[[int], Floats]


def _stored(file: str, name: str) -> Floats:
    with np.load(SAMPLE_DATA / file) as pictures:
        return pictures[name] / 255


def _photograph(name: str) -> Floats:
    from PIL import Image
    from skimage import data

    # Half size keeps a photograph, whose rank is high, quick enough to watch.
    return np.asarray(Image.fromarray(getattr(data, name)()).reduce(2)) / 255


PICTURES = {
    "chart": Picture(
        "Chart",
        "Drawn in the style of the paper's Chart.",
        lambda _: _stored("drawings.npz", "chart"),
    ),
    "ruler": Picture(
        "Ruler",
        "Drawn in the style of the paper's Ruler. The grid is low-rank; the numerals are sparse, "
        "so a larger λ takes them for outliers.",
        lambda _: _stored("drawings.npz", "ruler"),
    ),
    "mri": Picture(
        "MRI slice",
        "The MNI152 2009a T1 template, standing in for the paper's volume. © 1993–2004 Louis "
        "Collins, McConnell Brain Imaging Centre, Montreal Neurological Institute, McGill.",
        lambda slice_: _stored("mni152_t1.npz", str(slice_)),
    ),
    "camera": Picture(
        "Camera",
        "Photograph: CC0, by Lav Varshney, from scikit-image.",
        lambda _: _photograph("camera"),
    ),
    "brick": Picture(
        "Bricks",
        "Photograph: CC0, by CC0Textures, from scikit-image.",
        lambda _: _photograph("brick"),
    ),
}


@lru_cache(maxsize=8)
def picture(name: str, slice_: int) -> Floats:
    matrix = PICTURES[name].load(slice_)
    matrix.flags.writeable = False
    return matrix
