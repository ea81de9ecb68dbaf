"""The labels of rows and columns are text, however much they look like numbers."""

import unicodedata

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc


def numbered(cells: pa.Array) -> tuple[np.ndarray, pa.Array]:
    """Each cell's place among the labels, or -1 if it is empty, and those labels.

    Whole numbers are put in order, and other labels stay as they first appear.
    """
    spelled = cells.dictionary_encode()
    tidy = _tidied(spelled.dictionary)
    labels = pc.unique(tidy.filter(pc.not_equal(tidy, "")))
    if pc.all(pc.match_substring_regex(labels, r"^-?\d{1,18}$")).as_py():
        labels = labels.take(pc.sort_indices(labels.cast(pa.int64())))
    return find(tidy, labels)[spelled.indices.to_numpy()], labels


def find(cells: pa.Array, labels: pa.Array) -> np.ndarray:
    """Each cell's place among the labels, or -1."""
    return np.asarray(pc.index_in(_tidied(cells), _tidied(labels)).fill_null(-1))


def alike_but_for_case(labels: pa.Array) -> list[str]:
    folded = pc.utf8_lower(labels).dictionary_encode().indices.to_numpy()
    return list(labels.filter(np.bincount(folded)[folded] > 1).to_pylist())


def _tidied(cells: pa.Array) -> pa.Array:
    """Without padding or the .0 from a column of floats, and with accents spelled one way."""
    trimmed = pc.utf8_trim_whitespace(cells.cast(pa.large_string()))
    if not pc.all(pc.string_is_ascii(trimmed), min_count=0).as_py():
        spelled = trimmed.dictionary_encode()
        composed = [unicodedata.normalize("NFC", text) for text in spelled.dictionary.to_pylist()]
        trimmed = pa.array(composed, trimmed.type).take(spelled.indices)
    return pc.replace_substring_regex(trimmed, r"^(\d+)\.0$", r"\1")
