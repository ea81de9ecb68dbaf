"""A small plot of the noise's density."""

import numpy as np

from gimspg.data.noise import normal_density
from gimspg.data.scenario import SIGNS, Scenario
from gimspg.player.palette import BLUE
from gimspg.ui.drawing import charts


def show(scenario: Scenario) -> None:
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
