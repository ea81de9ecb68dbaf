"""Write a bare array as NPY, NPZ, MAT or MatrixMarket."""

import io
import re

import numpy as np
import scipy.io
from scipy import sparse

ARRAY_EXTENSIONS = (".npy", ".npz", ".mat")


def encode_array(array: np.ndarray, extension: str, part: str | None) -> bytes:
    """The variable keeps the name `part`, where the format allows that name."""
    part = part and part.rpartition(".")[2]  # a struct's field is written on its own
    usable = part and re.fullmatch(r"[A-Za-z]\w{0,30}", part, re.ASCII)
    name = str(part) if usable and part not in ("file", "allow_pickle") else "matrix"
    output = io.BytesIO()
    if extension == ".npy":
        np.save(output, array, allow_pickle=False)
    elif extension == ".npz":
        np.savez_compressed(output, **{name: array})  # type: ignore[arg-type]
    else:
        scipy.io.savemat(output, {name: array}, do_compression=True)
    return output.getvalue()


def to_matrix_market(matrix: np.ndarray | sparse.coo_array) -> bytes:
    """An array if it is whole, and otherwise the coordinates of what it has."""
    if isinstance(matrix, np.ndarray) and not (seen := ~np.isnan(matrix)).all():
        matrix = sparse.coo_array((matrix[seen], np.nonzero(seen)), matrix.shape)
    output = io.BytesIO()
    scipy.io.mmwrite(output, matrix, symmetry="general")
    return output.getvalue()
