"""Damage mine: complete data becomes the truth on Explore, Compare and Tune."""

from dataclasses import replace

import numpy as np
import streamlit as st

from gimspg.data.scenario import OWN, OwnTruth
from gimspg.player.painting import Painter
from gimspg.repair.files import Dataset, Picture, ReadOptions, Table
from gimspg.ui.controls import navigation
from gimspg.ui.drawing import stills
from gimspg.ui.server.upload import Upload
from gimspg.ui.server.visitor import visitor
from gimspg.ui.your_data import opening, preview
from gimspg.ui.your_data.asking import ask

LONGEST_SIDE, MOST_CELLS = 512, 800_000


def show(upload: Upload, found: Dataset, options: ReadOptions) -> None:
    if isinstance(found, Picture):
        small = replace(options, max_side=LONGEST_SIDE)
        found = upload.once("small", small, lambda: opening.load(upload, small))
    opening.summary(upload, found)
    if opening.share_missing(upload, found):
        st.warning("This data has holes, so there is no truth to compare with. Repair it instead.")
        return
    if found.matrix.size > MOST_CELLS:
        st.warning(f"The other pages take up to {MOST_CELLS:,} cells. Upload a part of the table.")
        return
    text = "Mean 0 and variance 1 in every column, so that one noise level suits them all."
    rescale = not isinstance(found, Picture) and ask(
        st.toggle, "Standardise the columns", "standardise", True, help=text
    )
    visitor().own = upload.once("truth", (found, rescale), lambda: _truth(found, rescale))
    st.markdown("It is now the truth on these pages, which add the holes and the noise:")
    with st.container(horizontal=True, key="destinations"):
        for page in ("explore", "compare", "tune"):
            navigation.link(page, f":primary[**{navigation.TITLES[page]} it**]", {"data": OWN})
    if isinstance(found, Picture):
        painter = Painter(found.matrix, is_picture=True, channels=found.channels)
        stills.show({"The truth": painter.values(found.matrix)}, painter.aspect, "50vh")
    elif isinstance(found, Table):
        preview.show(found)


def _truth(found: Dataset, standardise: bool) -> OwnTruth:
    if isinstance(found, Picture):
        return OwnTruth(found.matrix, is_picture=True, channels=found.channels)
    if not standardise:
        return OwnTruth(found.matrix)
    spread = found.matrix.std(axis=0)
    return OwnTruth((found.matrix - found.matrix.mean(axis=0)) / np.where(spread > 0, spread, 1))
