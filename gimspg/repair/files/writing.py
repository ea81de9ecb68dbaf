"""The one way out: a repaired dataset as bytes or as a file."""

import os
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from gimspg.core import saving
from gimspg.core.errors import InputError
from gimspg.repair.files.common.errors import FileError
from gimspg.repair.files.dataset import Dataset
from gimspg.repair.files.formats import extension_of
from gimspg.repair.files.pictures import picture_writers
from gimspg.repair.files.tables.table_writers import TABLE_EXTENSIONS

WRITABLE_EXTENSIONS = (*TABLE_EXTENSIONS, *picture_writers.FORMATS)


def writable_extensions(dataset: Dataset) -> tuple[str, ...]:
    """The extensions that suit this dataset, led by one that keeps its values exactly."""
    return dataset.extensions


def check_format(dataset: Dataset, extension: str) -> str | None:
    """Raise if the dataset cannot be written so; else say what would be lost, if anything."""
    return dataset.check_format(_normalise(extension))


def encode(
    dataset: Dataset, matrix: np.ndarray, extension: str, *, formula_guard: bool = True
) -> bytes:
    """The dataset with `matrix` for its values, as a file's bytes. Nothing touches the disk.

    Parameters
    ----------
    dataset : Dataset
        As `read` gave it. Its labels, layout and metadata are kept.
    matrix : ndarray
        As `repair` gave it.
    extension : str
        The format, such as ``".csv"``.
    formula_guard : bool
        In a text file, put an apostrophe before text that a spreadsheet would run as a formula.

    Returns
    -------
    bytes
        The file.
    """
    if not formula_guard:
        dataset = replace(dataset, formula_guard=False)
    return dataset.encode(np.asarray(matrix, dtype=np.float64), _normalise(extension))


def check_destination(path: str | Path) -> None:
    """Raise now if `write` would fail on this path, before any time is spent on solving."""
    target = Path(path).resolve()
    if extension_of(Path(path).name) not in WRITABLE_EXTENSIONS:
        problem = f"end its name in one of {', '.join(WRITABLE_EXTENSIONS)}"
    elif target.exists() and not target.is_file():
        problem = "it is a folder or a device, so name a file"
    elif not target.parent.is_dir():
        problem = "its folder does not exist, so create that first"
    elif not all(os.access(p, os.W_OK) for p in (target.parent, target) if p.exists()):
        problem = "permission is denied, so choose another place"
    else:
        return
    raise FileError(f"Cannot write {path}: {problem}.")


def write(
    path: str | Path, dataset: Dataset, matrix: np.ndarray, *, formula_guard: bool = True
) -> None:
    """Write in the format of the extension. A failure leaves any existing file whole.

    Parameters
    ----------
    path : str or Path
        Where to write.
    dataset, matrix, formula_guard
        As for `encode`.
    """
    check_destination(path)
    save(path, encode(dataset, matrix, extension_of(Path(path).name), formula_guard=formula_guard))


def save(path: str | Path, data: bytes) -> None:
    try:
        saving.save(path, data)
    except InputError as error:
        raise FileError(str(error)) from error


def download_name(name: str, extension: str, suffix: str = "repaired") -> str:
    """A name for the result that is safe on any system, whatever the upload was called."""
    base = re.split(r"[/\\]", name)[-1]
    stem = base[: len(base) - len(extension_of(base))]
    stem = re.sub(r"[^\w-]+", "_", stem).strip("_-")[:60]
    return f"{stem or 'data'}-{suffix}{_normalise(extension)}"


def _normalise(extension: str) -> str:
    return "." + extension.lower().removeprefix(".")
