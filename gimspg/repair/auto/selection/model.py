"""What a model has to provide. It sees the entries that it is given, and nothing of the rest."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from gimspg.core.arrays import Floats, Mask
from gimspg.core.problem import Problem
from gimspg.solvers.machinery.base import Smoothing


@dataclass(frozen=True, kw_only=True, eq=False)
class Estimate:
    matrix: Floats
    """Every entry, observed ones too, in the problem's units. It is never written to again.

    For ratings it is a `Factored`, which stands in for an array in all that selection does.
    """
    settled: bool = True
    """False on the way to a fit: such an estimate is shown, but never chosen."""
    singular_values: Floats | None = None
    """Descending, if the model has them anyway."""
    outliers: Mask | None = None
    """True for each of the problem's values that the model rejected."""
    exact: bool = False
    """Whether the residuals hold nothing but noise, so that no other model can do better."""
    svds: int = 0
    """Spectral steps on the whole matrix since the last estimate. A sweep of regression is none."""
    progress: float | None = None
    """The share of this fit that is done, if the model can tell."""
    smoothing: Smoothing | None = None
    state: Any = None
    """Whatever `refit` needs to go on from here."""

    @property
    def rank(self) -> int | None:
        return None if self.singular_values is None else self.singular_values.size


class Model(ABC):
    name: str
    """In the field's words and lower case, to fit the sentence "Chose …"."""
    is_subspace = False
    """Whether it puts every row in one subspace, onto which new rows could be projected."""

    def at_rank(self, rank: int) -> str:
        """Its name, for a fit that is exact."""
        return f"{self.name}, of exact rank {rank}"

    @abstractmethod
    def fit(self, problem: Problem, start: Floats | None = None) -> Iterator[Estimate]:
        """Estimates in the order they are reached; at least one is settled.

        Several settled ones form a regularisation path, from the simplest on, which the caller
        may leave at any point. `start` is an estimate from the same entries, free to be ignored.
        """

    def refit(self, problem: Problem, chosen: Estimate) -> Iterator[Estimate]:
        """`chosen`, fitted again with more entries. The last estimate is the answer."""
        return self.fit(problem, chosen.matrix)
