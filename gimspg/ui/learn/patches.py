"""Chapter 8: a patch, the group of those most like it, and that group's singular values."""

from functools import cache
from typing import Any

import numpy as np
import streamlit as st
from PIL import Image

from gimspg.core.arrays import Floats, Indices
from gimspg.core.settings import Setting
from gimspg.core.spectral.exact import exact_singular_values
from gimspg.data.samples import PICTURES, picture
from gimspg.player.palette import BLUE, ORANGE, VIOLET
from gimspg.repair.auto.kinds.picture.patches.matching import match
from gimspg.ui.controls import url
from gimspg.ui.drawing import charts, stills
from gimspg.ui.learn.chapter import Chapter, Question, height, pick

SIDE, MEMBERS, SLICE = 9, 24, 90
OPENING = {"camera": (63, 52), "chart": (96, 96), "mri": (129, 74), "brick": (41, 129)}
"""Each picture, with the row and column of an edge that it opens on."""
CLOSE = 0.01
"""An RMSE that is hard to see: 40 dB."""
IN_A_ROW, ZOOM, GAP = 8, 5, 3


def group(image: Floats, row: int, column: int) -> tuple[Indices, Floats]:
    """The corners and the pixels of the group that the solver forms around this pixel."""
    top, left = np.clip(np.array([row, column]) - SIDE // 2, 0, np.array(image.shape) - SIDE)
    first = np.array([top * image.shape[1] + left])
    corners = np.divmod(match(image.astype(np.float32), first, SIDE, MEMBERS)[0], image.shape[1])
    every = np.lib.stride_tricks.sliding_window_view(image, (SIDE, SIDE))
    return np.column_stack(corners), every[corners]


def rank_needed(s: Floats, entries: int) -> int:
    """The least rank that leaves an RMSE under `CLOSE` (Eckart–Young)."""
    return int(np.count_nonzero(np.cumsum(s[::-1] ** 2) > CLOSE**2 * entries))


@cache
def _whole_spectrum(name: str) -> Floats:
    return exact_singular_values(picture(name, SLICE))


def _picture() -> None:
    name = pick("patches", "Picture", {key: PICTURES[key].label for key in OPENING})
    image, whole = picture(name, SLICE), _whole_spectrum(name)
    row, column = (
        url.read(f"learn_{name}_{axis}", Setting(default, axis, "", int, 0, length - 1))
        for axis, default, length in zip("yx", OPENING[name], image.shape, strict=True)
    )
    corners, patches = group(image, row, column)
    s = exact_singular_values(patches.reshape(MEMBERS, -1))

    def move(point: dict[str, Any]) -> None:
        url.update({f"learn_{name}_{axis}": round(point[axis]) for axis in "yx"})

    left, right = st.columns(2, gap="small")
    with left:
        charts.show(_map(image, corners), "patch", height(400), on_click=move)
    with right, st.container(gap="xsmall"):
        sheet = _sheet(patches)
        stills.show({f"Its group of {MEMBERS}": sheet}, sheet.width / sheet.height, "16vh")
        charts.show(_spectra(s, whole), "spectra", height(245))
    st.markdown(
        f"**Click a patch.** For 40 dB, its group needs **{rank_needed(s, patches.size)} of "
        f"{MEMBERS}** singular values, and the whole picture **{rank_needed(whole, image.size)} of "
        f"{whole.size}**."
    )
    st.caption(PICTURES[name].credit)


def _map(image: Floats, corners: Indices) -> charts.Figure:
    greys = {
        "type": "heatmap",
        "z": np.rint(255 * image).astype(int).tolist(),
        "zmin": 0,
        "zmax": 255,
        "colorscale": [[0, "black"], [1, "white"]],
        "showscale": False,
        "hoverinfo": "none",
    }
    boxes = [
        {"type": "rect", "x0": x - 0.5, "x1": x + SIDE - 0.5, "y0": y - 0.5, "y1": y + SIDE - 0.5}
        | {"line": {"color": BLUE, "width": 1} if k else {"color": ORANGE, "width": 3}}
        for k, (y, x) in enumerate(corners.tolist())
    ]
    hidden = {"visible": False, "fixedrange": True, "constrain": "domain"}
    across = hidden | {"range": [-0.5, image.shape[1] - 0.5]}
    down = hidden | {"range": [image.shape[0] - 0.5, -0.5], "scaleanchor": "x"}
    margin = dict.fromkeys("lrtb", 0)
    return charts.figure([greys], across, down, shapes=boxes[::-1], margin=margin)


def _sheet(patches: Floats) -> Image.Image:
    """The patches in rows, most alike first, in frames of their boxes' colours."""
    pitch = SIDE * ZOOM + 3 * GAP
    sheet = Image.new("RGBA", (IN_A_ROW * pitch, MEMBERS // IN_A_ROW * pitch))
    for k, patch in enumerate(patches):
        x, y = k % IN_A_ROW * pitch, k // IN_A_ROW * pitch
        sheet.paste(BLUE if k else ORANGE, (x, y, x + pitch - GAP, y + pitch - GAP))
        levels = np.rint(255 * patch).astype(np.uint8).repeat(ZOOM, 0).repeat(ZOOM, 1)
        sheet.paste(Image.fromarray(levels), (x + GAP, y + GAP))
    return sheet


def _spectra(s: Floats, whole: Floats) -> charts.Figure:
    index, floor = np.arange(1, MEMBERS + 1), 1e-4
    curves = [
        charts.line(index, np.maximum(values[:MEMBERS] / (values[0] or 1), floor), name, colour)
        for values, name, colour in ((s, "group", BLUE), (whole, "whole picture", VIOLET))
    ]
    sizes = charts.axis("σᵢ / σ₁", log=True, range=[np.log10(floor) - 0.1, 0.1], dtick=1)
    return charts.figure(curves, charts.axis("index i"), sizes)


CHAPTER = Chapter(
    name="Patches",
    title="Similar patches stack into low rank",
    picture=_picture,
    formula=r"\min_X\; f(X)+\lambda\sum_{g}\Phi\bigl(R_g X\bigr)",
    terms={
        r"R_g X": f"group g: {MEMBERS} similar patches, one in each row",
        r"\Phi": "a penalty on the singular values of that stack",
        "f": "the misfit on the observed pixels",
    },
    text="A photograph's singular values tail off slowly. But an edge or a texture repeats close "
    "by, so a stack of similar patches needs only a few. The automatic mode shrinks thousands "
    "of such stacks, with a small inverse in place of each SVD, and averages the patches back. "
    "That is not GIMSPG: it uses which pixels are neighbours, and has no proof.",
    question=Question(
        ask="A fifth of Camera is observed, with outliers. How far ahead of GIMSPG on the whole "
        "matrix do patch groups end: 1 dB, or more than 4?",
        answer="More than 4 dB. No low rank holds the whole photograph, but each group has one.",
        page="compare",
        params={"data": "camera", "sr": 0.2, "b.method": "auto", "show": "data,sr"},
    ),
)
