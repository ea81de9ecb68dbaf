"""A sweep's plan: which trial each cell of a one- or two-way grid runs."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from numbers import Integral
from typing import Any

import numpy as np

from gimspg.core.assumptions import assumption_4_holds, smallest_h
from gimspg.core.errors import InputError
from gimspg.core.settings import settings_of
from gimspg.data.scenario import Scenario
from gimspg.experiments.trial import Outcome, Trial
from gimspg.parts.formula import constants_of, with_constant
from gimspg.solvers.gimspg import Gimspg
from gimspg.solvers.machinery.base import Solver

Cell = tuple[int, ...]
Axes = tuple[tuple[str, tuple[Any, ...]], ...]
OF_DATA = frozenset(settings_of(Scenario))
YIELDING = frozenset(("condition", "offset", "tail_dof"))
"""A user's method keeps a setting of one of these names, which programs may already sweep."""
PROVED_LOSSES = ("l1", "quantile")
"""Those known to be convex, Lipschitz and smoothed as Definition 2 asks."""
UNPROVED_H = 1.0
"""Where Assumption 4 allows no step at all: 1/L̃, the longest that it allows anywhere."""


@dataclass(frozen=True)
class Grid:
    scenario: Scenario
    solver: Solver
    axes: Axes
    """Each a setting's name and its values. A name that both have, `rank`, is the scenario's.
    A name such as `alpha.c` is that of a constant in a formula."""
    seeds: int = 1
    longest_step: bool = False
    """Give each cell the smallest h that Assumption 4 allows for its α and β."""
    proved_only: bool = False
    """Leave out the cells that do not meet Assumption 4."""
    valid_only: bool = False
    """Leave out the cells whose settings are refused from the start, instead of raising."""
    stop_at: float | None = None
    checkpoint: tuple[int, float] | None = None
    """These two end a run early: see `Trial`."""

    def __post_init__(self) -> None:
        known = {*OF_DATA, *settings_of(type(self.solver)), *constants(self.solver)} - {"seed"}
        for name, values in self.axes:
            if name not in known:
                hint = " A constant needs a formula that names it: 'j/(j+c) where c=7'."
                choices = ", ".join(sorted(known))
                raise InputError(
                    f"Cannot sweep {name!r}. Choose from {choices}.{hint * ('.' in name)}"
                )
            if not values:
                raise InputError(f"The sweep of {name} has no values. Give at least one.")
        check_seeds(self.seeds)
        if self.longest_step and type(self.solver) is not Gimspg:
            raise InputError("longest_step follows Assumption 4, so it needs method='gimspg'.")

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(values) for _, values in self.axes)

    @cached_property
    def data_axes(self) -> set[str]:
        """The names of the axes that change the problem, and not the method."""
        methods_own = YIELDING & settings_of(type(self.solver)).keys()
        return {name for name, _ in self.axes} & OF_DATA - methods_own

    def values(self, cell: Cell) -> dict[str, Any]:
        return {name: values[i] for (name, values), i in zip(self.axes, cell, strict=True)}

    @cached_property
    def cells(self) -> dict[Cell, tuple[Trial, ...]]:
        """Each cell's trials, one for each seed, with a coarse net of the cells first."""
        return {
            cell: tuple(
                Trial(scenario, solver, stop_at=self.stop_at, checkpoint=self.checkpoint)
                for scenario in self._scenarios(cell)
            )
            for cell, solver in self._solvers()
            if not self.proved_only or is_proved(solver)
        }

    @property
    def trials(self) -> tuple[Trial, ...]:
        return tuple(trial for trials in self.cells.values() for trial in trials)

    def finished(self, outcomes: Mapping[Trial, Outcome]) -> dict[Cell, list[Outcome]]:
        return {
            cell: [outcomes[trial] for trial in trials]
            for cell, trials in self.cells.items()
            if all(trial in outcomes for trial in trials)
        }

    def _fineness(self, cell: Cell) -> int:
        # The largest power of two that divides an index; both ends of an axis are the coarsest.
        ends = zip(cell, self.shape, strict=True)
        return -min((i & -i if 0 < i < size - 1 else 2**30 for i, size in ends), default=0)

    def _scenarios(self, cell: Cell) -> tuple[Scenario, ...]:
        values = {name: x for name, x in self.values(cell).items() if name in self.data_axes}
        return seeded(replace(self.scenario, **values), self.seeds) if values else self._unswept

    @cached_property
    def _unswept(self) -> tuple[Scenario, ...]:
        return seeded(self.scenario, self.seeds)

    def _solvers(self) -> Iterator[tuple[Cell, Solver]]:
        for cell in sorted(product(*map(range, self.shape)), key=self._fineness):
            try:
                yield cell, self._solver(cell)
            except InputError:
                if not self.valid_only:
                    raise

    def _solver(self, cell: Cell) -> Solver:
        values = {name: x for name, x in self.values(cell).items() if name not in self.data_axes}
        solver = with_values(self.solver, values)
        if self.longest_step and isinstance(solver, Gimspg):
            alpha, beta, _ = solver.inertia
            if not isinstance(alpha, float) or not isinstance(beta, float):
                raise InputError("longest_step follows Assumption 4, so α and β must be numbers.")
            solver = replace(solver, h=smallest_h(alpha, beta, solver.sigma) or UNPROVED_H)
        return solver


def constants(solver: Solver) -> dict[str, float]:
    """The named constants of the solver's formulas, by axis names such as `alpha.c`."""
    return {
        f"{part}.{name}": value
        for part, spec in settings_of(type(solver)).items()
        if spec.is_rule and isinstance(formula := getattr(solver, part), str)
        for name, value in constants_of(formula).items()
    }


def with_values(solver: Solver, values: Mapping[str, Any]) -> Solver:
    """The solver with these settings, and these constants in its formulas, as in `alpha.c`."""
    settings = {name: value for name, value in values.items() if "." not in name}
    for name in values.keys() - settings.keys():
        part, constant = name.split(".")
        formula = settings.get(part, getattr(solver, part))
        settings[part] = with_constant(str(formula), constant, values[name])
    return replace(solver, **settings)


def range_around(value: float) -> tuple[float, float]:
    """From a quarter of a constant to four times it. One under 1 is taken to be a share."""
    size = abs(value)
    low, high = size / 4, min(4 * size or 1, 1 if size < 1 else np.inf)
    return (-high, -low) if value < 0 else (low, high)


def check_seeds(count: Any) -> None:
    if not isinstance(count, Integral) or count < 1:
        raise InputError(f"seeds must be a whole number of at least 1, not {count!r}.")


def seeded(scenario: Scenario, count: int, skip: int = 0) -> tuple[Scenario, ...]:
    """The scenario with each of `count` seeds, from `skip` after its own."""
    return tuple(replace(scenario, seed=scenario.seed + skip + i) for i in range(count))


def is_papers_algorithm(solver: Solver) -> bool:
    """Whether this is Algorithm 1 at constant α, β and h, on a model that the paper covers."""
    return (
        type(solver) is Gimspg
        and solver.schedule == "constant"
        and solver.is_constant
        and not solver.is_guarded
        and solver.mu_rule == "paper"
        and solver.loss in PROVED_LOSSES
        and solver.penalty == "capped-l1"
    )


def is_proved(solver: Solver) -> bool:
    """Whether these are settings of the paper's algorithm that meet Assumption 4."""
    if not isinstance(solver, Gimspg) or not is_papers_algorithm(solver):
        return False
    return assumption_4_holds(*solver.inertia, solver.sigma)


def spaced(low: float, high: float, count: int, log: bool, whole: bool) -> tuple[Any, ...]:
    """Distinct, round values from low to high."""
    values = np.geomspace(low, high, count) if log else np.linspace(low, high, count)
    rounded = [round(value) if whole else float(f"{value:.3g}") for value in values]
    return tuple(sorted(set(rounded)))
