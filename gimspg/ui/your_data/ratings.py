"""What a run on a long table gives: each row's best columns, listed pairs, or the filled grid."""

from dataclasses import replace
from functools import partial
from math import prod
from typing import cast
from weakref import ref

import numpy as np
import streamlit as st

from gimspg.core.result import Result
from gimspg.data import files
from gimspg.repair.files import Answer, FileError, Posed, Ratings
from gimspg.ui.server import uploads
from gimspg.ui.server.internals import UploadedFile
from gimspg.ui.server.upload import File, Upload
from gimspg.ui.your_data import notices, preview, saving, verdict
from gimspg.ui.your_data.asking import ask
from gimspg.ui.your_data.receiving import file_uploader

TOP, PAIRS, GRID = "Best unseen", "Listed pairs", "Filled grid"
MOST_RANKED, MOST_LINES = 500_000_000, 2_000_000
"""Cells that can be ranked while a visitor waits, and lines of the list."""
USUAL_TOP = 3


def show(upload: Upload, posed: Posed, result: Result) -> None:
    ratings = cast(Ratings, posed.dataset)
    words, beside = st.columns([3, 2])
    with words:
        verdict.sentence(result, [f"outliers found: {result.outliers.sum():,}"])
    with beside:
        verdict.candidates(result)
    notices.warn(*posed.warnings(result))
    controls, shown = st.columns([2, 3])
    try:
        with controls:
            output = _choose_output(upload, ratings, result)
            answer = _answer(upload, ratings, result, output)
    except FileError as error:
        notices.problem(error)
        return
    if answer is None:
        return
    with controls:
        notices.warn(*answer.warnings)
        if output == GRID:
            saving.dataset(upload, ratings, "filled", partial(np.asarray, answer.values))
        else:
            with st.container(horizontal=True, vertical_alignment="center"):
                slot = st.container(width="content")
                extension = saving.choose_format(upload, answer.extensions)
            if guard_notice := answer.loss(extension):
                is_guarded = saving.ask_guard(guard_notice)
                answer = replace(answer, ratings=replace(ratings, formula_guard=is_guarded))
            with slot:
                suffix = "best" if output == TOP else "pairs"
                saving.button(upload, extension, suffix, lambda: answer.encode(extension))
    with shown:
        if output == GRID:
            preview.show(replace(ratings.blank_grid(), matrix=ratings.matrix), answer.values)
        else:
            preview.listing(answer.frame)


def _choose_output(upload: Upload, ratings: Ratings, result: Result) -> str:
    offered = (
        [TOP] * (prod(ratings.shape) <= MOST_RANKED) + [PAIRS] + [GRID] * ratings.has_small_grid
    )
    if upload.answers.get("answer") not in offered:
        upload.answers.pop("answer", None)
    # Measurements in a long table want their holes filled, not ranked.
    usual = offered[0 if result.settings["kind"] == "ratings" else -1]
    style = {"required": True, "label_visibility": "collapsed"}
    return str(ask(st.segmented_control, "What to give", "answer", usual, options=offered, **style))


def _answer(upload: Upload, ratings: Ratings, result: Result, output: str) -> Answer | None:
    """None until there are pairs to answer for."""
    if output == TOP:
        most = max(1, min(ratings.shape[1], MOST_LINES // ratings.shape[0]))
        upload.answers["top"] = min(upload.answers.get("top", USUAL_TOP), most)
        count = ask(st.number_input, "How many for each row", "top", 1, min_value=1, max_value=most)
        rounded = saving.ask_rounded()
        return upload.once(
            "shown",
            (ref(result), count, rounded),
            lambda: files.best_unseen(ratings, result, count, rounded),
        )
    if output == PAIRS and not _take_pairs(upload):
        return None
    pairs = upload.pairs if output == PAIRS else None
    choices = saving.ask_denoise(False), saving.ask_rounded()

    def answered() -> Answer:
        if pairs is None:
            return files.filled_grid(ratings, result, *choices)
        with uploads.decoding():
            listed = files.read_pairs(pairs.content, pairs.name, ratings)
        return files.listed_pairs(ratings, result, listed, *choices)

    return upload.once("shown", (ref(result), pairs, choices), answered)


def _take_pairs(upload: Upload) -> bool:
    def received(sent: UploadedFile | None) -> None:
        upload.pairs = File(sent.name, sent.getvalue()) if sent else None

    label = "A table with a row's label and a column's on each line"
    if not file_uploader(label, f"upload_pairs:{upload.number}", received) and upload.pairs:
        notices.aside(f"Using {upload.pairs.name}.")
    return upload.pairs is not None
