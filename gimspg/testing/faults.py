"""What the checks share: calling a user's function safely, and reporting what they found."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from gimspg.core.arrays import Floats

Entrywise = Callable[[Floats, float], Floats]


class FaultError(Exception):
    """A fault after which no other check means anything."""


def report(subject: str, faults: Iterable[tuple[str, str]]) -> None:
    """Raises AssertionError with the first example of each kind of fault, if there is any."""
    found: dict[str, str] = {}
    try:
        with np.errstate(all="ignore"):
            for kind, example in faults:
                found.setdefault(kind, example)
    except FaultError as error:
        found[str(error)] = ""
    if found:
        lines = (f"- {kind} {example}".rstrip() for kind, example in found.items())
        raise AssertionError("\n".join([f"{subject} fails its checks:", *lines]))


def entrywise(part: Any, signature: str) -> Entrywise:
    """The part's function, held to what the solver expects of every call."""
    function = getattr(part, signature.split("(")[0], None)
    if not callable(function):
        raise FaultError(f"It has no {signature}. Give it one.")

    def checked(points: Floats, parameter: float) -> Floats:
        given = points.copy()
        try:
            answer = np.array(function(given, parameter), dtype=float)
        except Exception as error:
            raise FaultError(f"Its {signature} raises {error!r} on a NumPy array.") from error
        if not np.array_equal(given, points):
            raise FaultError(f"Its {signature} changes its input. Leave that array unchanged.")
        if answer.ndim == 0 and signature.startswith("slope"):
            answer = np.full(points.shape, answer)
        if answer.shape != points.shape:
            raise FaultError(f"Its {signature} must give one number for each entry, not a sum.")
        if np.isnan(answer).any():
            raise FaultError(f"Its {signature} is not a number at {points[np.isnan(answer)][0]:g}.")
        return answer

    return checked


def first(is_wrong: Any) -> list[int]:
    """The first position at which a test fails, or none."""
    return [int(i) for i in np.flatnonzero(is_wrong)[:1]]


def off_the_differences(
    value: Entrywise, slopes: Floats, points: Floats, parameter: float
) -> Iterable[tuple[int, float]]:
    """Where a slope is not between the left and right finite differences, and what they are."""
    step = 1e-6 * np.maximum(np.abs(points), 1e-3 * parameter)
    before, here, after = (value(points + side * step, parameter) for side in (-1, 0, 1))
    left, right = (here - before) / step, (after - here) / step
    slack = 1e-4 * np.abs(slopes).max() + 1e-14 * np.abs(here) / step
    agrees = (np.minimum(left, right) - slack <= slopes) & (
        slopes <= np.maximum(left, right) + slack
    )
    return [(i, float(left[i] + right[i]) / 2) for i in first(~agrees)]
