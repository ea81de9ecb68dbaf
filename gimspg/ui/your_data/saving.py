"""The download button, with its format and what goes into the file."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import streamlit as st

from gimspg.core.arrays import Floats
from gimspg.data import files
from gimspg.repair.files import Clip, Dataset, Picture
from gimspg.repair.files.tables.table_writers import TEXT_EXTENSIONS
from gimspg.ui.player import share
from gimspg.ui.server.upload import Upload
from gimspg.ui.your_data import notices
from gimspg.ui.your_data.asking import ask, choose


def ask_denoise(default: bool) -> bool:
    """Whether the estimate replaces the observed values too."""
    text = "Off: observed values stay exactly as they were. On: the estimate everywhere."
    return bool(ask(st.toggle, "Also remove noise and outliers", "denoise", default, help=text))


def ask_rounded() -> bool:
    text = "New values get as many decimals as the rest of their column."
    return bool(ask(st.toggle, "Round like the column", "rounded", False, help=text))


def ask_guard(notice: str) -> bool:
    """For a text file in which the guard against formulas has something to mark."""
    text = "Off: text that starts with =, +, - or @ is written as it came."
    is_guarded = bool(ask(st.toggle, "Guard against formulas", "formula_guard", True, help=text))
    notices.aside(notice if is_guarded else "")
    return is_guarded


def choose_format(upload: Upload, offered: Sequence[str], own_first: bool = True) -> str:
    assert upload.file is not None
    first = files.extension_of(upload.file.name) if own_first else None
    formats = {name: name for name in sorted(offered, key=lambda name: name != first)}
    return str(choose("Format", "format", formats, label_visibility="collapsed", width=115))


def button(upload: Upload, extension: str, suffix: str, encode: Callable[[], bytes]) -> None:
    assert upload.file is not None
    name = files.download_name(upload.file.name, extension, suffix)
    share.download("Download", name, encode, type="primary")


def dataset(upload: Upload, found: Dataset, suffix: str, matrix: Callable[[], Floats]) -> None:
    """A picture is first offered in a format that keeps its values exactly."""
    with st.container(horizontal=True, vertical_alignment="center"):
        slot = st.container(width="content")
        offered = files.writable_extensions(found)
        extension = choose_format(upload, offered, own_first=not isinstance(found, Picture))
    try:
        loss = files.check_format(found, extension)
    except files.FileError as error:
        notices.problem(error)
        return
    if loss and extension in TEXT_EXTENSIONS and not isinstance(found, Picture | Clip):
        found = replace(found, formula_guard=ask_guard(loss))
    elif loss:
        notices.aside(loss)
    with slot:
        button(upload, extension, suffix, lambda: files.encode(found, matrix(), extension))
