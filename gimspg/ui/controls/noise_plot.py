"""A small plot of the noise's density."""

from math import exp, lgamma, pi, sqrt

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.data.noise import normal_density
from gimspg.data.scenario import SIGNS, Scenario
from gimspg.player.palette import BLUE
from gimspg.ui.drawing import charts


def _density(x: Floats, variance: float, dof: float | None) -> Floats:
    """Normal, or with `dof` Student's t, whose scale is then the root of `variance`."""
    if dof is None:
        return normal_density(x, variance)
    height = exp(lgamma((dof + 1) / 2) - lgamma(dof / 2)) / sqrt(pi * dof * variance)
    return height * (1 + x**2 / (dof * variance)) ** (-(dof + 1) / 2)


def show(scenario: Scenario) -> None:
    """On a log scale, where the outliers' wide, low tails can be seen beside the peak."""
    c, tails, sign = scenario.c, scenario.tail_dof, SIGNS[scenario.outlier_signs]
    mixed = [(1 - c, scenario.var_a, 0, tails), (c, scenario.var_b, sign, None)]
    if scenario.noise == "blend":
        variance = (1 - c) ** 2 * scenario.var_a + c**2 * scenario.var_b
        mixed = [(1.0, variance, 0, None if c else tails)]
    widest = max(variance for share, variance, *_ in mixed if share) or 1.0
    x = 3 * np.sqrt(widest) * np.linspace(-1, 1, 81) ** 3
    # A part with no variance is a spike at zero; draw it as a very narrow bell.
    density = sum(
        share * (1 + side * np.sign(x)) * _density(x, max(variance, widest * 1e-6), dof)
        for share, variance, side, dof in mixed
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
