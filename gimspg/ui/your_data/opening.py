"""Reads the file as the visitor's corrections say, at the size that the page can afford."""

from dataclasses import replace
from math import prod, sqrt

import numpy as np
import streamlit as st

from gimspg.data.sample_files import SAMPLE_FILES
from gimspg.repair.files import Clip, Dataset, FileError, Picture, ReadOptions, Table, read
from gimspg.ui.server import uploads
from gimspg.ui.server.upload import Upload
from gimspg.ui.your_data import corrections, notices
from gimspg.ui.your_data.corrections import Reading

THUMBNAIL_SIDE = 64
"""A picture or a clip is first read this small, to learn its size before any memory goes on it."""
BYTES_PER_VALUE = 20
"""Held for each value of a picture: as stored, as a number, and repaired. The server's usual
allowance takes 14 megapixels in colour."""
MOST_CLIP_VALUES = 8_000_000
"""A clip is solved whole, in about a dozen copies."""
BYTES_PER_DECODED_VALUE = 11
"""The most that reading a picture takes for each value: as decoded, as stored and as a number."""


def load(upload: Upload, options: ReadOptions, expected: int = 0) -> Dataset:
    """`expected` is the bytes that the data set will hold, if that is known."""
    assert upload.file is not None
    with st.spinner("Reading the file…"), uploads.decoding(expected):
        return read(upload.file.content, upload.file.name, options)


def load_affordably(upload: Upload, thumbnail: Picture | Clip, options: ReadOptions) -> Dataset:
    side, size = affordable_side(thumbnail), thumbnail.original_size
    values = prod(size) * thumbnail.channels * (side / max(size) if side else 1) ** 2
    values *= thumbnail.slices if isinstance(thumbnail, Clip) else 1
    return load(upload, replace(options, max_side=side), int(BYTES_PER_DECODED_VALUE * values))


def glance(upload: Upload, as_truth: bool) -> tuple[Dataset, ReadOptions]:
    """A table whole, or a thumbnail, with the options that gave it. Raises FileError."""
    options = ReadOptions(max_side=THUMBNAIL_SIDE)
    found = detected = upload.once("detected", None, lambda: _attempt(upload, options))

    def correct(step: str, changes: corrections.Options) -> None:
        nonlocal found, options
        if (changed := replace(options, **changes)) == options:
            upload.forget(step)
        else:
            options = changed
            found = upload.once(step, options, lambda: _attempt(upload, options))

    with st.sidebar:
        correct("part", corrections.part(detected))
        first = found
        kind = "picture" if as_truth else corrections.kind(first)
        above, below = st.container(), st.container()
    with below:
        changes = corrections.layout(first)
    with above:
        if not isinstance(first, Picture | Clip) or first.stored.dtype != np.uint8:
            changes |= corrections.missing()
        # To a table the kind makes no difference until it is solved.
        may_be_stack = isinstance(first, Picture | Clip) or kind in ("picture", "frames")
        correct("layout", changes | ({"kind": kind} if may_be_stack else {}))
        correct("long", corrections.long(found))
        if isinstance(options.long, tuple):
            upload.forget("columns")
        else:
            correct("columns", corrections.carried(found) | corrections.slice_of(found))
    if isinstance(found, FileError):
        raise found.with_traceback(None)
    return found, replace(options, kind=kind)


def _attempt(upload: Upload, options: ReadOptions) -> Reading:
    try:
        return load(upload, options)
    except FileError as error:
        # The error is kept, and its frames would keep all that had been decoded.
        error.__cause__ = error.__context__ = None
        return error.with_traceback(None)


def affordable_side(thumbnail: Picture | Clip) -> int | None:
    """None if it can be repaired at its own size."""
    values = prod(thumbnail.original_size) * thumbnail.channels
    share = uploads.limit() / BYTES_PER_VALUE / values
    if isinstance(thumbnail, Clip):
        share = min(share * values, MOST_CLIP_VALUES) / (values * thumbnail.slices)
    return None if share >= 1 else max(2, int(max(thumbnail.original_size) * sqrt(share)))


def share_missing(upload: Upload, found: Dataset) -> float:
    return upload.once("missing", found, lambda: found.share_missing)


def summary(upload: Upload, found: Dataset) -> None:
    assert upload.file is not None
    facts = [found.extent]
    if isinstance(found, Table):
        facts = [
            "{:,} rows × {:,} columns".format(*found.matrix.shape),
            "header" if found.header else "no header",
            "row labels" if found.row_labels else "no row labels",
        ]
    share = share_missing(upload, found)
    amount = f"{share:.1%}" if share >= 0.001 else "under 0.1%" if share else "nothing"
    facts.append(f"{'over 99.9%' if share > 0.999 else amount} missing")
    notes = [note for note in found.notes if note not in found.warnings]
    if upload.sample:
        notes.insert(0, SAMPLE_FILES[upload.sample].about)
    with st.container(key="understood", gap=None):
        st.text(f"{upload.file.name}: {' · '.join(facts)}")
        notices.aside(" ".join(notes))
    notices.warn(*found.warnings)
