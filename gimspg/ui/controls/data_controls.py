"""The controls for the data, its holes and its noise."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from gimspg.data.noise import normal_density
from gimspg.data.samples import PICTURES
from gimspg.data.scenario import OWN, SIGNS, Scenario
from gimspg.player.palette import BLUE
from gimspg.ui.controls import widgets
from gimspg.ui.controls.choices import data_spec
from gimspg.ui.drawing import charts
from gimspg.ui.server.visitor import visitor

Controls = dict[str, Callable[[], object]]

HOLES = {
    "random": "Random",
    "text": "Text",
    "scratches": "Scratches",
    "blocks": "Blocks",
    "rows": "Whole rows",
    "one_block": "One block",
    "band": "Band",
}
VARIANCE_SPANS = {"var_a": (1e-6, 1.0), "var_b": (1e-2, 1e4)}


def data_labels() -> dict[str, str]:
    labels = {"gaussian": "Gaussian", "uniform": "Uniform"}
    labels |= {name: picture.label for name, picture in PICTURES.items()}
    return labels | ({OWN: "Your data"} if visitor().own else {})


def main_controls(scenario: Scenario) -> Controls:
    """By URL parameter, in the order of the sidebar."""
    about = replace(
        data_spec("data"),
        help="A product of two random factors, Gaussian or Uniform(−0.1, 0.3), or a picture.",
    )
    controls: Controls = {
        "data": partial(widgets.select, "data", about, data_labels(), scenario.data),
        "holes": partial(widgets.select, "holes", data_spec("holes"), HOLES),
    }
    if scenario.is_random:
        size = replace(data_spec("m"), symbol="size", help="Rows and columns of the matrix.")
        ranks = (1, min(scenario.m, scenario.n, data_spec("rank").high))
        controls["m"] = partial(widgets.slider, "m", size, 10, also=_square)
        controls["rank"] = partial(
            widgets.slider, "rank", data_spec("rank"), 1, ranks, scenario.rank
        )
    elif scenario.data == "mri":
        controls["slice"] = partial(widgets.slider, "slice", data_spec("slice"))
        controls["seed"] = partial(widgets.number, "seed", data_spec("seed"))
    controls["sr"] = partial(widgets.slider, "sr", data_spec("sr"), 0.01)
    controls["c"] = partial(widgets.slider, "c", data_spec("c"), 0.01)
    for name, span in VARIANCE_SPANS.items():
        value = getattr(scenario, name)
        controls[name] = partial(widgets.log_slider, name, data_spec(name), span, value, [0.0])
    return controls


def folded_controls(scenario: Scenario) -> Controls:
    controls: Controls = {"noise": partial(widgets.select, "noise", data_spec("noise"))}
    if scenario.noise == "mixture":
        signs = data_spec("outlier_signs")
        controls["outlier_signs"] = partial(widgets.select, "outlier_signs", signs)
    if "seed" not in main_controls(scenario):
        controls["seed"] = partial(widgets.number, "seed", data_spec("seed"))
    if scenario.is_random:
        controls["n"] = partial(widgets.number, "n", replace(data_spec("n"), symbol="columns"))
    return controls


def _square(side: int) -> dict[str, int | None]:
    return {"n": None if side == data_spec("n").default else side}


def noise_density(scenario: Scenario) -> None:
    """On a log scale, where the outliers' wide, low tails can be seen beside the peak."""
    c, parts = scenario.c, (scenario.var_a, scenario.var_b)
    mixed = [(1 - c, parts[0], 0), (c, parts[1], SIGNS[scenario.outlier_signs])]
    if scenario.noise == "blend":
        mixed = [(1.0, (1 - c) ** 2 * parts[0] + c**2 * parts[1], 0)]
    widest = max(variance for share, variance, _ in mixed if share) or 1.0
    x = 3 * np.sqrt(widest) * np.linspace(-1, 1, 81) ** 3
    # A part with no variance is a spike at zero; draw it as a very narrow bell.
    density = sum(
        share * (1 + side * np.sign(x)) * normal_density(x, max(variance, widest * 1e-6))
        for share, variance, side in mixed
    )
    floor = 1e-3 / np.sqrt(widest)
    title = {"text": "noise density (log)", "x": 0, "y": 0.92, "font": {"size": 12}}
    charts.show(
        charts.figure(
            [
                charts.line(
                    x, np.maximum(density, floor), "density", BLUE, fill="tozeroy", width=1.5
                )
            ],
            {"showgrid": False, "nticks": 5, "tickfont": {"size": 11}, "automargin": False},
            {"type": "log", "visible": False},
            margin={"l": 4, "r": 4, "t": 2, "b": 16},
            title=title,
            showlegend=False,
        ),
        "density",
        height=60,
        still=True,
    )
