"""Repair mine: the automatic mode on data that has no truth, and its result to download."""

from typing import cast

import numpy as np
import streamlit as st

from gimspg.data import files
from gimspg.player.painting import Painter
from gimspg.repair.files import Clip, Dataset, Picture, Ratings, ReadOptions, Table
from gimspg.ui.drawing import stills
from gimspg.ui.player import share
from gimspg.ui.server.upload import Upload
from gimspg.ui.server.visitor import visitor
from gimspg.ui.your_data import (
    marking,
    notices,
    opening,
    outcomes,
    preview,
    running,
    saving,
    views,
)
from gimspg.ui.your_data.corrections import MOST_CELLS

UNASKED_PIXELS = 512 * 512
"""A larger picture with no holes waits for some to be marked, since denoising it all is slow."""


def show(upload: Upload, glanced: Dataset, options: ReadOptions) -> None:
    """Raises FileError for a file or a mask that cannot be used."""
    marks, as_ratings = marking.controls(upload, glanced), options.kind == "ratings"

    def whole() -> Dataset:
        # The last repair may hold hundreds of megabytes.
        upload.forget("subject", "missing", "shown", "warnings")
        visitor().release("player")
        if not isinstance(glanced, Picture | Clip):
            marked = marks.applied(glanced)
            return (
                Ratings.from_table(marked) if as_ratings and isinstance(marked, Table) else marked
            )
        return marks.applied(opening.load_affordably(upload, glanced, options))

    found = upload.once("dataset", (glanced, marks, as_ratings), whole)
    opening.summary(upload, found)
    if isinstance(found, Picture | Clip) and found.size != found.original_size:
        notices.warn(
            "This server has no room for it at full size, so the download is reduced too. "
            "The command gimspg complete keeps the full size."
        )
    if isinstance(found, Picture):
        marking.brush(upload, found)
    if _can_start(upload, found):
        _run(upload, found, options.kind)


def _can_start(upload: Upload, found: Dataset) -> bool:
    cells = found.entries.nnz if isinstance(found, Ratings) else found.matrix.size
    if cells > MOST_CELLS and not isinstance(found, Picture | Clip):
        st.warning(
            f"This page repairs up to {MOST_CELLS:,} cells, and the table has {cells:,}. "
            "Run `gimspg complete INPUT -o OUTPUT` on it instead."
        )
        return False
    if (share_missing := opening.share_missing(upload, found)) == 1:
        notices.problem("Everything is marked as a hole. Mark less.")
        return False
    if share_missing or not isinstance(found, Picture) or np.prod(found.size) <= UNASKED_PIXELS:
        return True
    if upload.answers.get("denoise"):
        return True
    st.info(f"{outcomes.NOTHING_TO_FILL} Mark the damage with a mask, a colour or the brush.")
    saving.ask_denoise(False)
    if not upload.answers.get("drawing"):
        painter = Painter(found.matrix, is_picture=True, channels=found.channels)
        stills.show({"Your picture": painter.values(found.matrix)}, painter.aspect, "50vh")
    return False


def _run(upload: Upload, found: Dataset, kind: str | None) -> None:
    subject = upload.once(
        "subject", (found, kind), lambda: running.Repairable.of(files.pose(found, kind=kind))
    )
    outcome = st.container()
    playing = running.play(subject)
    notices.aside(views.caption(found))
    share.menu(playing if subject.is_whole else None)
    finished = cast(list[running.Repair] | None, playing.finished())
    result = finished[0].whole if finished else None
    with outcome:
        if result and result.converged:
            outcomes.show(upload, subject.posed, result)
            st.subheader("How it got there", anchor=False)
            return
        if result:
            notices.warn(f"{result.stop_message} There is no repair to give. Try another “Kind”.")
        if isinstance(found, Table):
            preview.show(found)
