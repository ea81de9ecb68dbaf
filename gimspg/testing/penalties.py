"""Whether a penalty is one for which the step is an exact proximal map that descends."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from gimspg.parts.choosing import PENALTY
from gimspg.parts.penalties import as_penalty
from gimspg.testing.faults import Entrywise, entrywise, first, off_the_differences, report

CAPS = (1.0, 0.03, 40.0)
VALUES = np.geomspace(1e-3, 30, 500)
"""Singular values, in units of v."""


def check_penalty(penalty: Any) -> None:
    """Check that a penalty is concave and nondecreasing, and its slope and proximal map.

    Parameters
    ----------
    penalty : str, class or object
        A registered name, or anything with ``value(s, v)`` and ``slope(s, v)``.

    Raises
    ------
    AssertionError
        With a line for each kind of fault, and an example of it.

    Examples
    --------
    >>> from gimspg.testing import check_penalty
    >>> check_penalty("log")
    """
    part = as_penalty(PENALTY.checked("penalty", penalty)) if isinstance(penalty, str) else penalty
    report("The penalty", _faults(part() if isinstance(part, type) else part))


def _faults(part: Any) -> Iterator[tuple[str, str]]:
    value, slope = entrywise(part, "value(s, v)"), entrywise(part, "slope(s, v)")
    for v in CAPS:
        yield from _of_the_shape(value, slope, v)
        yield from _of_the_prox(slope, v)


def _of_the_shape(value: Entrywise, slope: Entrywise, v: float) -> Iterator[tuple[str, str]]:
    s = v * np.concatenate([[0.0], VALUES])
    costs, slopes = value(s, v), slope(s, v)
    chords = np.diff(costs) / np.diff(s)
    slack = 1e-7 * np.abs(chords).max()

    def at(i: int) -> str:
        return f"s = {s[i]:.3g} and v = {v:g}"

    if abs(costs[0]) > 1e-12 * np.abs(costs).max():
        yield "Its value at zero is not zero.", f"It is {costs[0]:.3g}: subtract that."
    if not costs.any():
        yield "It is zero everywhere, so it shrinks nothing.", ""
    for i in first(chords < -slack):
        yield "It is not nondecreasing.", f"Its value falls after {at(i)}."
    for i in first(np.diff(chords) > slack):
        yield "It is not concave.", f"It bends upwards at {at(i + 1)}."
    for i, difference in off_the_differences(value, slopes[1:], s[1:], v):
        found = f"At {at(i + 1)} it is {slopes[i + 1]:.4g}"
        example = f"{found}, but finite differences give {difference:.4g}."
        yield "Its slope is not the derivative of its value.", example
    tiny = v * np.array([1e-8, 1e-12])
    near, nearer = (value(tiny, v) - costs[0]) / tiny
    if not np.isfinite(slopes[0]) or nearer > 2 * near > 0:
        example = "The proof needs a finite one, and no value could ever leave zero. Round it off."
        yield "Its slope at zero is infinite.", example
    if slopes[0] < slopes[1] - slack:
        example = f"It is {slopes[0]:.4g} there, and {slopes[1]:.4g} just after."
        yield "Its slope at zero must be the one from the right, or noise gets back in.", example


def _of_the_prox(slope: Entrywise, v: float) -> Iterator[tuple[str, str]]:
    """The step on a diagonal 2×2 matrix, against a search over all diagonal matrices."""
    slopes = slope(v * np.array([2.5, 0.4]), v)
    thresholds, w = 0.8 * slopes / (np.abs(slopes).max() or 1.0), np.array([1.0, 0.9])

    def cost(a: Any, b: Any) -> Any:
        shrinkage = thresholds[0] * np.maximum(a, b) + thresholds[1] * np.minimum(a, b)
        return shrinkage + ((a - w[0]) ** 2 + (b - w[1]) ** 2) / 2

    grid = np.linspace(0, 2, 201)
    if not cost(*np.maximum(w - thresholds, 0)) <= cost(grid[:, None], grid).min() + 1e-9:
        example = "Larger singular values must not have larger slopes."
        yield "Shrinking by its slopes is not the proximal map that brute force finds.", example
