"""A user's own copies of the paper's pictures, which cannot ship with the package."""

from pathlib import Path

import numpy as np

from gimspg.core.errors import InputError
from gimspg.data import OwnTruth, files
from gimspg.experiments.paper.plan import MRI_SLICE

# The second names are those in the USC-SIPI database.
NAMES = {"chart": ("chart", "5.1.13"), "ruler": ("ruler",), "mri": ("mri",)}


def read_originals(folder: Path) -> dict[str, OwnTruth]:
    """Those of chart.*, ruler.* and mri.* that `folder` holds."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Give the one that holds the pictures.")
    readable = [
        path
        for path in sorted(folder.iterdir())
        if files.extension_of(path.name) in files.READABLE_EXTENSIONS
    ]
    found = {}
    for picture, names in NAMES.items():
        starts = tuple(f"{name}." for name in names)
        paths = [path for path in readable if path.name.lower().startswith(starts)]
        if len(paths) > 1:
            raise InputError(f"Both {paths[0]} and {paths[1]} could be the {picture}. Keep one.")
        if paths:
            found[picture] = _grey(paths[0])
    if not found:
        raise InputError(f"{folder} has no picture named chart, ruler or mri, such as chart.png.")
    return found


def _grey(path: Path) -> OwnTruth:
    try:
        picture = files.read(path)
        if isinstance(picture, files.Picture) and picture.slices > MRI_SLICE:
            picture = files.read(path, options=files.ReadOptions(slice=MRI_SLICE))
    except files.FileError as error:
        raise InputError(f"{path}: {error}") from error
    if not isinstance(picture, files.Picture) or np.isnan(picture.matrix).any():
        raise InputError(f"{path} is not a whole picture. Give one with no transparent pixels.")
    return OwnTruth(np.atleast_3d(picture.pixels()).mean(axis=2), is_picture=True)
