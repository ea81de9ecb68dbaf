"""Holds an answer against the right result, and against those of the usual mistakes."""

from collections.abc import Callable, Mapping
from copy import deepcopy
from typing import Any

import numpy as np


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
    for message, wrong in mistakes.items():
        require(not _is_same(found, wrong), message)
    shapes = f"The result has shape {np.shape(found)}, and should have {np.shape(right)}."
    require(np.shape(found) == np.shape(right), shapes)
    errors = np.abs(np.asarray(found, dtype=float) - np.asarray(right, dtype=float))
    require(not np.isnan(errors).any(), "The result holds NaN. A hole must add nothing to a sum.")
    raise AssertionError(f"The result is off by up to {errors.max():.3g}. {hint}")


def _is_same(a: Any, b: Any) -> bool:
    return np.shape(a) == np.shape(b) and bool(np.allclose(a, b, 1e-7, 1e-8, equal_nan=True))
