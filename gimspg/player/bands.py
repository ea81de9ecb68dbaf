"""Curves over several seeds, as a median and a band."""

from collections.abc import Sequence

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.experiments.trial import Outcome
from gimspg.player.figures import Figure, line
from gimspg.player.palette import faded

MOST_POINTS = 200


def band(x: Floats, samples: Floats, name: str, colour: str, dash: str = "solid") -> list[Figure]:
    """`samples` has a row for each seed. The band runs from the lowest to the highest."""
    middle = line(x, np.median(samples, axis=0), name, colour, dash)
    if len(samples) == 1:
        return [middle]
    edge: Figure = {"width": 0, "showlegend": False, "hoverinfo": "skip"}
    low = line(x, samples.min(axis=0), name, colour, **edge)
    high = line(x, samples.max(axis=0), name, colour, fill="tonexty", **edge)
    return [low, high | {"fillcolor": faded(colour, 0.2)}, middle]


def over_time(
    outcomes: Sequence[Outcome], curve: str, unit: str = "iterations"
) -> tuple[Floats, Floats]:
    """The seeds' curves on one axis; a run that has stopped keeps its last value."""
    runs = [outcome for outcome in outcomes if outcome.curves[curve].size]
    clocks = [
        np.arange(o.iterations + 1.0) if unit == "iterations" else o.curves[unit] for o in runs
    ]
    if not runs:
        return np.zeros(1), np.full((1, 1), np.nan)
    x = np.unique(np.concatenate(clocks))
    x = x[np.unique(np.linspace(0, x.size - 1, MOST_POINTS).astype(int))]
    samples = [np.interp(x, clock, o.curves[curve]) for clock, o in zip(clocks, runs, strict=True)]
    return x, np.array(samples)
