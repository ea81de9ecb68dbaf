"""The paper's Figures 1 and 2, and its grids of recovered pictures, made from our records."""

from base64 import b64encode
from functools import partial

import streamlit as st

from gimspg.data.samples import PICTURES
from gimspg.experiments.paper import figures, pictures
from gimspg.experiments.paper.asides import NEIGHBOURS
from gimspg.experiments.paper.names import DATA
from gimspg.experiments.paper.plan import PICTURE_RATIOS
from gimspg.experiments.paper.records import Results
from gimspg.player.palette import METHOD_COLOURS
from gimspg.ui.controls import widgets
from gimspg.ui.drawing import charts
from gimspg.ui.paper import controls

FIGURES = (
    (
        figures.FIGURE_1,
        figures.figure_1,
        "The paper reports that a larger β takes less time, and ends with a larger μ and error.",
    ),
    (
        figures.FIGURE_2,
        figures.figure_2,
        "The paper reports a lower objective for GIMSPG except at sr 0.2, and a far smaller μ. "
        "Both fall as a run goes on, so the method that stops later ends lower.",
    ),
)


def show_curves(results: Results) -> None:
    data = controls.data(results.options.factors)
    for number, (title, make, printed) in enumerate(FIGURES, 1):
        st.markdown(f"**{title}.** :gray[{printed}]")
        panels = make(results.records, data, METHOD_COLOURS)
        draw = [partial(_panel, panel, f"figure{number}_{i}") for i, panel in enumerate(panels, 1)]
        widgets.in_pairs(draw, per_row=3)


def _panel(panel: figures.Panel, key: str) -> None:
    layout = panel["layout"]
    # On its axis, the title leaves the top of the panel to the legend.
    layout["yaxis"] |= {"title": layout.pop("title")}
    charts.show(panel, key, 250)


def show_grids(results: Results) -> None:
    name = controls.data(PICTURE_RATIOS)
    png = b64encode(pictures.grid_path(results.folder, name).read_bytes()).decode()
    alt = f"{DATA[name]} as observed and as each method recovers it, at each sampling ratio"
    # st.image would shrink to a phone's width, where the pictures say nothing. This scrolls.
    style = "width: 100%; min-width: 900px; max-width: max(1180px, 150vh)"
    image = f'<img src="data:image/png;base64,{png}" alt="{alt}" style="{style}">'
    st.html(f'<div style="overflow-x: auto">{image}</div>')
    st.caption(
        "Each row observes the share sr of the noisy pixels. Under each result is its PSNR: "
        f"higher is better. {PICTURES[name].credit}"
    )
    st.caption(NEIGHBOURS)
