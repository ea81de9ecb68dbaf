"""What a method has to provide: its settings, and a stream of iterates."""

from abc import ABC, abstractmethod
from collections.abc import Generator
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from gimspg.core.arrays import Floats, Mask
from gimspg.core.context import Context
from gimspg.core.coverage import coverage_warnings
from gimspg.core.errors import InputError
from gimspg.core.posing import Posing
from gimspg.core.problem import Problem
from gimspg.core.result import StopReason, StopRule
from gimspg.core.settings import Settings, setting, settings_of
from gimspg.core.spectral import ROUTES, Triplets
from gimspg.parts.objective import Objective
from gimspg.parts.state import Inertia

UNKNOWN = np.empty(0)
"""Stands for the singular values of a method that has no use for them."""


@dataclass(frozen=True, kw_only=True)
class Smoothing:
    """The state of a method that minimises a loss plus a penalty on the singular values."""

    objective: Objective
    mu: float | None = None
    """μ_k, which the next step will use."""
    smoothed_objective: float | None = None
    H: float | None = None
    step_size: float | None = None
    """μ/h of the step that led here."""
    assumption_holds: bool | None = None
    """Whether Assumption 4 (5 for a Bregman step) held on the step that led here."""
    refused: bool | None = None
    """Whether the guard refused the inertial step here, so that one from rest was taken instead."""
    inertia: Inertia | None = None
    """α, β and h of the step that led here."""
    triplets: Triplets | None = None
    """Their vectors are the iterate's."""
    stationarity: float | None = None
    gradient: Floats | None = None
    """The loss's gradient on Ω that the stationarity residual was found with."""


@dataclass(frozen=True, kw_only=True)
class Iterate:
    matrix: Floats
    """In the data's own units, and never written to again."""
    singular_values: Floats
    """Descending; trailing zeros may be left off. If `UNKNOWN`, they are found off the clock."""
    svds: int
    """Spectral steps so far."""
    residual: Floats | None = None
    """X^k − B on Ω, if the method has it already."""
    distance: float | None = None
    """‖X^k − X^{k−1}‖_F, if the method has it already."""
    may_stop: bool = True
    """False while a small step means a finished stage, not a finished run."""
    smoothing: Smoothing | None = None
    held_out_error: float | None = None
    stage: str = ""
    """What the method is doing, if it has stages."""
    progress: float | None = None
    """The share of that stage that is done, if it can tell."""


@dataclass(frozen=True, kw_only=True)
class Ending:
    """Returned by a method that ends its stream by a rule of its own."""

    reason: StopReason = StopReason.CONVERGED
    rule: StopRule = "own"
    """For a run that has converged: what says so."""
    outliers: Mask | None = None
    held_out_error: float | None = None
    warnings: tuple[str, ...] = ()
    details: Any = None
    """It becomes `Result.details`."""


Iterates = Generator[Iterate, None, Ending]


def tolerance(default: float | None) -> Any:
    return setting(default, "tol", "Stop when a step moves X by less than this share of it.", low=0)


def iteration_limit(default: int) -> Any:
    return setting(default, "limit", "Give up after this many iterations.", kind=int, low=1)


@dataclass(frozen=True, kw_only=True)
class Solver(Settings, ABC):
    name: ClassVar[str]
    label: ClassVar[str]
    summary: ClassVar[str]

    tol: float = tolerance(1e-4)
    max_iter: int = iteration_limit(1000)

    @classmethod
    def configured(cls, settings: dict[str, Any]) -> Self:
        return cls(**settings)

    @classmethod
    def takes(cls, name: str) -> bool:
        """Whether the method has a setting of this name."""
        return name in settings_of(cls)

    @property
    def step_tolerance(self) -> float | None:
        """The relative step at which the driver stops the run, if it is to."""
        return self.tol

    def pose(self, observed: Any, bounds: Any, context: Context | None) -> tuple[Self, Posing]:
        """This solver with any settings that the data's form implies, and the data as posed."""
        posing = Posing.of(observed, bounds, context)
        posing.check_dense_fits(f"The method {self.name}")
        return self, posing

    def pose_operator(self, y: Any, operator: Any, shape: Any, bounds: Any) -> tuple[Self, Posing]:
        """As `pose`, for the measurements y = operator @ X.ravel()."""
        raise InputError(
            f"The method {self.name} needs observed entries, and cannot take an operator. Choose "
            "accelerated, or another method of the loop such as gimspg or mspg."
        )

    def data_warnings(self, posing: Posing) -> list[str]:
        """What a resolved solver cannot determine, from where the observed entries lie."""
        return coverage_warnings(posing.problem, posing.names) if posing.problem.has_entries else []

    def resolved(self, problem: Problem) -> Self:
        """This solver with the settings left as None filled in from the observed data."""
        return self

    def reviewed(self, problem: Problem, last: Iterate, ending: Ending) -> Ending:
        """The ending, with what a resolved solver can say of its last iterate without the truth."""
        return ending

    @abstractmethod
    def iterates(self, problem: Problem) -> Iterates:
        """X⁰, X¹, … of a resolved solver. The driver stops it, times it and grades it."""


@dataclass(frozen=True, kw_only=True)
class SpectralSolver(Solver):
    svd: str = setting(
        "auto", "SVD", "How singular values are found; 'exact' is the full SVD.", choices=ROUTES
    )
