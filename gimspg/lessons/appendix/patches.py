"""A patch, the group of those most like it, and that group's singular values."""

from functools import cache

import numpy as np

from gimspg.core.arrays import Floats, Indices
from gimspg.core.spectral.exact import exact_singular_values
from gimspg.data.samples import PICTURES, picture
from gimspg.lessons.chapter import Chapter, Choice, Experiment, Prediction, Slider
from gimspg.lessons.exhibit import Chart, Exhibit, Pictures
from gimspg.player.bitmaps import Bitmap
from gimspg.player.figures import Figure, axis, figure, line
from gimspg.player.palette import BLUE, ORANGE, VIOLET

SIDE, MEMBERS, SLICE = 9, 24, 90
REACH = 16
"""How far a group's patches may lie from the first, in pixels along each axis."""
OPENING = {"camera": (63, 52), "chart": (96, 96), "mri": (129, 74), "brick": (41, 129)}
"""Each picture, with the row and column of an edge that it opens on."""
CLOSE = 0.01
"""An RMSE that is hard to see."""
IN_A_ROW, LAST_PIXEL = 12, 255


def group(image: Floats, row: int, column: int) -> tuple[Indices, Floats]:
    """The corners and the pixels of the nearby patches most like the one around this pixel."""
    every = np.lib.stride_tricks.sliding_window_view(image, (SIDE, SIDE))
    places, window = np.array(every.shape[:2]), 2 * REACH + 1
    own = np.clip(np.array([row, column]) - SIDE // 2, 0, places - 1)
    # At the border the window moves inwards, as it does in the automatic mode.
    corners = np.clip(own - REACH, 0, places - window) + np.argwhere(np.ones((window, window)))
    distances = np.sum((every[tuple(corners.T)] - every[tuple(own)]) ** 2, axis=(1, 2))
    distances[np.all(corners == own, axis=1)] = -1
    nearest = corners[np.argsort(distances, kind="stable")[:MEMBERS]]
    return nearest, every[tuple(nearest.T)]


def rank_needed(s: Floats, entries: int) -> int:
    """The least rank that leaves an RMSE under `CLOSE` (Eckart–Young)."""
    return int(np.count_nonzero(np.cumsum(s[::-1] ** 2) > CLOSE**2 * entries))


@cache
def _whole_spectrum(name: str) -> Floats:
    return exact_singular_values(picture(name, SLICE))


def _map(image: Floats, corners: Indices) -> Figure:
    greys = {"type": "heatmap", "z": np.rint(255 * image).astype(int), "zmin": 0, "zmax": 255}
    greys |= {"colorscale": [[0, "black"], [1, "white"]], "showscale": False, "hoverinfo": "none"}
    boxes = [
        {"type": "rect", "x0": x - 0.5, "x1": x + SIDE - 0.5, "y0": y - 0.5, "y1": y + SIDE - 0.5}
        | {"line": {"color": BLUE, "width": 1} if k else {"color": ORANGE, "width": 3}}
        for k, (y, x) in enumerate(corners.tolist())
    ]
    hidden = {"visible": False, "fixedrange": True, "constrain": "domain"}
    across = hidden | {"range": [-0.5, image.shape[1] - 0.5]}
    down = hidden | {"range": [image.shape[0] - 0.5, -0.5], "scaleanchor": "x"}
    return figure([greys], across, down, shapes=boxes[::-1], margin=dict.fromkeys("lrtb", 0))


def _sheet(patches: Floats) -> Bitmap:
    """The patches in rows, most alike first, in frames of their boxes' colours."""
    tiles = np.empty((MEMBERS, SIDE + 2, SIDE + 2, 3), np.uint8)
    tiles[0], tiles[1:] = (list(bytes.fromhex(colour[1:])) for colour in (ORANGE, BLUE))
    tiles[:, 1:-1, 1:-1] = np.rint(255 * patches)[..., None]
    return Bitmap(np.vstack([np.hstack(list(row)) for row in np.split(tiles, MEMBERS // IN_A_ROW)]))


def _spectra(s: Floats, whole: Floats) -> Figure:
    index, floor = np.arange(1, MEMBERS + 1), 1e-4
    curves = [
        line(index, np.maximum(values[:MEMBERS] / (values[0] or 1), floor), name, colour)
        for values, name, colour in ((s, "group", BLUE), (whole, "whole picture", VIOLET))
    ]
    sizes = axis("σᵢ / σ₁", log=True, range=[np.log10(floor) - 0.1, 0.1], dtick=1)
    return figure(curves, axis("index i"), sizes)


def draw(patches: str, **places: int) -> Exhibit:
    image, whole = picture(patches, SLICE), _whole_spectrum(patches)
    across, down = f"{patches}_x", f"{patches}_y"
    corners, members = group(image, places[down], places[across])
    s = exact_singular_values(members.reshape(MEMBERS, -1))
    return Exhibit(
        [
            [
                Chart("patch", _map(image, corners), 290, sets=(across, down)),
                Chart("spectra", _spectra(s, whole), 290),
            ],
            [Pictures({f"Its group of {MEMBERS}": _sheet(members)}, 70, IN_A_ROW**2 / MEMBERS)],
        ],
        f"**Click a patch.** For an RMSE of {CLOSE}, its group needs "
        f"**{rank_needed(s, members.size)} of {MEMBERS}** singular values, and the whole picture "
        f"**{rank_needed(whole, image.size)} of {whole.size}**.",
        PICTURES[patches].credit,
    )


CHAPTER = Chapter(
    name="Patches",
    title="Similar patches stack into low rank",
    text="A photograph's singular values tail off slowly. But edges and textures repeat, so a "
    "stack of similar patches needs only a few. The automatic mode shrinks thousands of such "
    "stacks. That is not GIMSPG, and has no proof.",
    formula=r"\min_X\; f(X)+\lambda\sum_{g}\Phi\bigl(R_g X\bigr)",
    terms={
        "R X": f"a group: {MEMBERS} similar patches, one in each row",
        "dB": "−20·log₁₀(RMSE): 6 dB more is half the error",
    },
    controls=(
        Choice("patches", "Picture", {name: PICTURES[name].label for name in OPENING}),
        *(
            Slider(f"{name}_{side}", side, "", start, 0, LAST_PIXEL, 1, is_hidden=True)
            for name, place in OPENING.items()
            for side, start in zip("yx", place, strict=True)
        ),
    ),
    draw=draw,
    prediction=Prediction(
        "A fifth of Camera is seen, with outliers. How far ahead of GIMSPG on the whole matrix do "
        "patch groups end?",
        ("Not at all", "About 1 dB", "Over 4 dB"),
        2,
        "No low rank holds the whole photograph, but each group has one.",
        experiment=Experiment(
            "compare",
            {"data": "camera", "sr": 0.2, "b.method": "auto", "show": "data,sr"},
            "The automatic mode uses patch groups here.",
        ),
    ),
)
