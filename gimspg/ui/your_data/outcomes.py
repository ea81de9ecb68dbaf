"""A finished repair, laid out for each kind of file."""

from collections.abc import Callable
from functools import partial
from typing import cast
from weakref import ref

import numpy as np
import streamlit as st

from gimspg.core.arrays import Floats
from gimspg.core.result import Result
from gimspg.repair.files import Clip, Picture, Posed, Ratings, Table
from gimspg.ui.server.upload import Upload
from gimspg.ui.your_data import (
    clip,
    notices,
    opening,
    preview,
    ratings,
    saving,
    series,
    verdict,
    wipe,
)
from gimspg.ui.your_data.asking import choose

NOTHING_TO_FILL = "Nothing to fill: no value is missing."


def show(upload: Upload, posed: Posed, result: Result) -> None:
    layouts = {Table: _table, Picture: _picture, Clip: _clip, Ratings: ratings.show}
    layouts[type(posed.dataset)](upload, posed, result)


def _warn(upload: Upload, posed: Posed, result: Result, denoise: bool) -> None:
    messages = upload.once(
        "warnings", (ref(result), denoise), lambda: posed.warnings(result, denoise)
    )
    if not opening.share_missing(upload, posed.dataset) and not denoise:
        messages = [f"{NOTHING_TO_FILL} The download has the file's own values.", *messages]
    notices.warn(*messages)


def _table(upload: Upload, posed: Posed, result: Result) -> None:
    table, outliers = cast(Table, posed.dataset), posed.back(result.outliers)
    words, beside = st.columns([3, 2])
    with words:
        heading = st.container()
        with st.container(horizontal=True):
            denoise = saving.ask_denoise(not table.holes.any())
            rounded = saving.ask_rounded()
        repaired = posed.repaired(result, denoise, rounded)
        saving.dataset(upload, table, "repaired", lambda: repaired)
    left = int(np.isnan(repaired).sum())
    facts = [f"{table.holes.sum() - left:,} holes filled", *[f"{left:,} left empty"] * bool(left)]
    with heading:
        verdict.sentence(result, [*facts, f"outliers found: {outliers.sum():,}"])
    with beside:
        verdict.candidates(result)
    _warn(upload, posed, result, denoise)
    if result.settings["kind"] == "series":
        series.show(table, repaired, outliers)
    for column, title, matrix in zip(
        st.columns(2), ("Before", "After"), (None, repaired), strict=True
    ):
        with column:
            st.markdown(f"**{title}**")
            preview.show(table, matrix, outliers)
    st.caption("Blue: a hole. Yellow: an outlier.")


def _picture(upload: Upload, posed: Posed, result: Result) -> None:
    picture, outliers = cast(Picture, posed.dataset), posed.back(result.outliers)
    holes = int(picture.holes.sum())
    shown, words = st.columns([3, 2])
    with words:
        verdict.sentence(result, [f"{holes:,} holes filled", f"outliers found: {outliers.sum():,}"])
        repaired = partial(posed.repaired, result, denoise := saving.ask_denoise(not holes))
        saving.dataset(upload, picture, "repaired", repaired)
        _warn(upload, posed, result, denoise)
        verdict.candidates(result)
    with shown, st.spinner("Drawing it…"):
        drawn = upload.once(
            "shown", (ref(result), denoise), lambda: wipe.layers(picture, repaired(), outliers)
        )
        # What lies under a file's own holes is no guide to where they are.
        wipe.show(
            drawn, marked=not (upload.mask or upload.strokes or upload.answers.get("by_colour"))
        )


def _clip(upload: Upload, posed: Posed, result: Result) -> None:
    found = cast(Clip, posed.dataset)
    background, holes = partial(posed.repaired, result, True), int(found.holes.sum())
    verdict.sentence(result, [f"{holes:,} holes filled"] * bool(holes))
    _warn(upload, posed, result, denoise=True)
    clip.show(upload.once("shown", ref(result), lambda: clip.sheets(found, background())))
    outputs: dict[str, Callable[[], Floats]] = (
        {"repaired": partial(posed.repaired, result)} if holes else {}
    )
    outputs |= {
        "background": background,
        "foreground": lambda: clip.foreground(found, background()),
    }
    with st.container(horizontal=True):
        named = {name: name for name in outputs}
        name = choose("What to download", "output", named, label_visibility="collapsed", width=150)
        with st.container():
            saving.dataset(upload, found, name, outputs[name])
