"""Holds an answer against the right result, and against those of the usual mistakes."""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from typing import Any

import numpy as np

FALLS = np.outer([1, -1], np.geomspace(1.1e-4, 130, 150)).ravel()
"""Falls of a merit function, to try a threshold on. They are a tenth apart, so that two different
thresholds never decide them all alike, and no mistake is taken for another."""


def require(condition: Any, otherwise: str) -> None:
    if not condition:
        raise AssertionError(otherwise)


def called(answer: Callable[..., Any], *arguments: Any) -> Any:
    require(callable(answer), "Give the function itself, without calling it.")
    result = answer(*(given := deepcopy(arguments)))
    require(result is not None, "Your function returns nothing. End it with return.")
    is_unchanged = all(map(_is_same, given, arguments))
    require(is_unchanged, "Your function changes its input. Build a new array instead.")
    return result


def compare(found: Any, right: Any, mistakes: Mapping[str, Any], hint: str) -> None:
    """`mistakes` has the result of each usual one under its message, and `hint` is for the rest."""
    if _is_same(found, right):
        return
    _name_the_mistake(found, mistakes)
    shapes = f"The result has shape {np.shape(found)}, and should have {np.shape(right)}."
    require(np.shape(found) == np.shape(right), shapes)
    require(not _is_same(found, np.negative(right, dtype=float)), "The sign is reversed.")
    errors = np.abs(np.asarray(found, dtype=float) - np.asarray(right, dtype=float))
    require(not np.isnan(errors).any(), "The result holds NaN. Did a hole get into it?")
    raise AssertionError(f"The result is off by up to {errors.max():.3g}. {hint}")


def compare_decisions(
    found: Any,
    right: Any,
    mistakes: Mapping[str, Any],
    cases: Sequence[str],
    words: tuple[str, str],
) -> None:
    """`compare` for a test. An unusual mistake is shown by a case; `words` are for no and yes."""
    is_yes_or_no = np.shape(found) == np.shape(right) and np.isin(found, (0, 1)).all()
    require(is_yes_or_no, "Return True or False.")
    if (differing := np.flatnonzero(np.not_equal(found, right))).size:
        _name_the_mistake(found, mistakes)
        case = differing[differing.size // 2]
        given, due = words[int(found[case])], words[int(right[case])]
        raise AssertionError(f"When {cases[case]}, yours is {given}. It should be {due}.")


def _name_the_mistake(found: Any, mistakes: Mapping[str, Any]) -> None:
    for message, wrong in mistakes.items():
        require(not _is_same(found, wrong), message)


def _is_same(a: Any, b: Any) -> bool:
    return np.shape(a) == np.shape(b) and bool(np.allclose(a, b, 1e-7, 1e-8, equal_nan=True))
