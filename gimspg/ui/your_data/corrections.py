"""The controls with which a visitor corrects what was understood of a file."""

import re
from collections.abc import Callable
from functools import partial
from math import prod
from typing import Any

import streamlit as st

from gimspg.repair.auto.solver import KINDS
from gimspg.repair.files import (
    DELIMITERS,
    Clip,
    Column,
    Dataset,
    FileError,
    Picture,
    Ratings,
    Table,
)
from gimspg.ui.controls import widgets
from gimspg.ui.server.visitor import visitor
from gimspg.ui.your_data.asking import ask, choose

MOST_CELLS = 2_000_000
"""That the page repairs, of a table."""
DETECT = {"detect": None}
YES_NO = DETECT | {"yes": True, "no": False}
ENCODINGS = ("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "cp932", "gb18030", "mac_roman")
KIND_HELP = (
    "It decides which models are tried. **matrix:** order means nothing. **table:** rows are "
    "cases. **series:** rows are times. **frames:** a clip, or a frame in each column. "
    "**picture:** neighbouring pixels are alike. **ratings:** nearly all holes."
)

Reading = Dataset | FileError
Options = dict[str, Any]
"""Some fields of `ReadOptions`."""


def part(detected: Reading) -> Options:
    if len(detected.parts) < 2:
        return {}
    first = detected.parts[0] if isinstance(detected, FileError) else detected.understood.part
    others = {name: name for name in detected.parts if name != first}
    return {"part": choose("Sheet or variable", "part", {str(first): None} | others)}


def kind(detected: Reading) -> str | None:
    kinds: tuple[str, ...] = KINDS
    if isinstance(detected, Ratings) and prod(detected.shape) > MOST_CELLS:
        kinds = ("ratings",)
    elif isinstance(detected, Picture | Clip):
        kinds = ("picture", "matrix", *["frames"] * (detected.slices > 1))
    chosen: str | None = choose("Kind", "kind", DETECT | {k: k for k in kinds}, help=KIND_HELP)
    return chosen


def slice_of(found: Reading) -> Options:
    if not isinstance(found, Picture) or found.slices < 2:
        return {}
    middle, answers = found.understood.slice or 0, visitor().upload.answers
    if answers.get("slice", 0) >= found.slices:
        del answers["slice"]
    return {
        "slice": ask(st.slider, "Slice", "slice", middle, min_value=0, max_value=found.slices - 1)
    }


def missing() -> Options:
    text = "Numbers or words that stand for a hole, with a semicolon between them."
    typed = ask(st.text_input, "Missing codes", "missing", "", placeholder="-999; n.a.", help=text)
    return {"missing": tuple(filter(None, map(str.strip, re.split(r";|,\s", typed))))}


def long(found: Reading) -> Options:
    """Whether each line is one entry of the matrix and, if so, which columns say what."""
    names = [column.name for column in getattr(found, "columns", ())]
    detected = found.understood.long if isinstance(found, Ratings) else None
    if len(names) < 3:
        # A long table that cannot be read names no columns, yet may be a grid.
        is_grid = isinstance(found, FileError) and ask(st.toggle, "Not a long table", "grid", False)
        return {"long": False} if is_grid else {}
    text = "Each line is one entry: the label of its row, that of its column, and its value."
    if not ask(st.toggle, "A long table", "long", bool(detected), help=text):
        return {"long": False} if detected else {}
    roles = zip(("Rows", "Columns", "Values"), detected or names, strict=False)
    chosen = widgets.in_pairs(
        partial(choose, role, f"long_{role}", {name: name for name in (usual, *names)})
        for role, usual in roles
    )
    return {} if tuple(chosen) == detected else {"long": tuple(chosen)}


def carried(found: Reading) -> Options:
    columns: tuple[Column, ...] = found.columns if isinstance(found, Table | FileError) else ()
    if not columns:
        return {}
    names, answers = [column.name for column in columns], visitor().upload.answers
    usual = [column.name for column in columns if not column.solved]
    if not set(answers.get("carried", ())) <= set(names):
        del answers["carried"]
    text = "These columns come back as they are. All the others are solved."
    chosen = ask(
        st.multiselect,
        "Carried through",
        "carried",
        usual,
        options=names,
        placeholder="none",
        help=text,
    )
    if set(chosen) == set(usual):
        return {}
    return {"columns": tuple(name for name in names if name not in chosen)}


def layout(detected: Reading) -> Options:
    def count(label: str, name: str) -> Any:
        return ask(st.number_input, label, name, None, min_value=0, placeholder="detect")

    unread = isinstance(detected, FileError)
    controls: dict[str, Callable[[], Any]] = {}
    if unread or getattr(detected, "columns", None):
        marks = DETECT | {"point": ".", "comma": ","}
        controls |= {
            "header_rows": lambda: count("Header rows", "header_rows"),
            "row_labels": lambda: choose("Row labels", "row_labels", YES_NO),
            "skip_rows": lambda: count("Rows to skip", "skip_rows"),
            "decimal": lambda: choose("Decimal", "decimal", marks),
        }
    if unread or getattr(detected, "dialect", None):
        encodings = DETECT | {name: name for name in ENCODINGS}
        controls["delimiter"] = lambda: choose("Delimiter", "delimiter", DETECT | DELIMITERS)
        controls["encoding"] = lambda: choose("Encoding", "encoding", encodings)
    if isinstance(detected, Clip) and detected.understood.frame_axis:
        axes = DETECT | {"first": "first", "last": "last"}
        controls["frame_axis"] = lambda: choose("Frames' axis", "frame_axis", axes)
    if not controls:
        return {}
    with st.expander("How the file is read", expanded=unread):
        return dict(zip(controls, widgets.in_pairs(controls.values()), strict=True))
