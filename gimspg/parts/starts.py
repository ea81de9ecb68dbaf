"""X⁰: the observed entries as printed, zero, or a matrix that the caller gives."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from gimspg.core.errors import InputError
from gimspg.core.factored import Factored
from gimspg.core.inputs import as_matrix
from gimspg.core.problem import Problem, numerical_rank
from gimspg.core.result import Result
from gimspg.core.settings import Setting
from gimspg.parts.state import Point


@dataclass(frozen=True, eq=False)
class WarmStart:
    """A copy of the caller's matrix. Settings are cache keys, and an array has no hash."""

    matrix: Any = field(repr=False)

    def point(self, problem: Problem) -> Point:
        if self.matrix.shape != problem.shape:
            raise InputError(
                f"x0 has shape {self.matrix.shape}; it must match the data's, {problem.shape}."
            )
        matrix, s = problem.as_iterate(self.matrix)
        return Point.at(problem, matrix, s[: numerical_rank(problem.shape, s)])


@dataclass(frozen=True)
class StartSetting(Setting):
    kind: type = str

    def checked(self, name: str, value: Any) -> Any:
        if isinstance(value, WarmStart) or self.in_range(value):
            return value
        if isinstance(value, str) or np.isscalar(value):
            raise InputError(
                f"{name} must be {self.allowed}, a matrix or an earlier result, not {value!r}."
            )
        if isinstance(value, Result):
            if value.product is not None:
                return WarmStart(Factored(value.product.left, value.product.right))
            value = value.matrix if value.unclipped is None else value.unclipped
        matrix = np.array(as_matrix(value, name), order="C")
        if np.isnan(matrix).any():
            raise InputError(f"{name} has missing entries. Fill them, or give x0='observed'.")
        return WarmStart(matrix)


X0 = StartSetting(
    None,
    "X⁰",
    "Start from the observed entries, as printed, or from zero, as continuation does.",
    choices=("observed", "zero"),
)
