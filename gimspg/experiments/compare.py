"""Several methods on the same data: their labels, a common target, and their table."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, isfinite
from statistics import median_low
from typing import Any

import numpy as np

from gimspg.core.metrics import psnr
from gimspg.experiments.recovery import Grade, Yardstick
from gimspg.experiments.trial import Outcome
from gimspg.solvers.accelerated import Accelerated
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.smoothing import SmoothingSolver
from gimspg.solvers.mspg import Mspg

UNITS = {"iterations": "iterations", "svds": "SVDs", "seconds": "time"}
TARGET_MARGIN = 1.1
FAILURE_FACTOR = 10
"""A method this many times worse than the best sets neither the common target nor the cost."""
GUARDED = "guarded"
STOP_WORDS = {
    "step": "short step",
    "certificate": "certificate",
    "own": "own rule",
    "limit": "limit",
    "diverged": "diverged",
}
"""For a table, by `Result.stop_rule`."""


def variant_of(solver: Solver) -> str:
    """The method's name, but one that was given our guard races as guarded inertia."""
    is_guarded = isinstance(solver, SmoothingSolver) and solver.is_guarded
    return GUARDED if is_guarded and not isinstance(solver, Accelerated) else solver.name


def label_of(solver: Solver) -> str:
    if variant_of(solver) != GUARDED:
        is_longer = isinstance(solver, Mspg) and solver.is_constant and solver.h < 1
        return solver.label + ", longer step" * is_longer
    return "Guarded (ours)" if solver.name == "gimspg" else f"Guarded {solver.label} (ours)"


def labels_for(solvers: Sequence[Solver]) -> list[str]:
    """The methods' names, numbered where one comes more than once."""
    names = [label_of(solver) for solver in solvers]
    return [
        f"{name} {names[: i + 1].count(name)}" if names.count(name) > 1 else name
        for i, name in enumerate(names)
    ]


@dataclass(frozen=True)
class Entrant:
    label: str
    outcomes: Sequence[Outcome]
    """One for each seed."""
    yardsticks: Sequence[Yardstick] = ()
    """Of each seed's problem. Without them, any run that does not diverge counts as recovered."""

    @property
    def grade(self) -> Grade:
        """The median over the seeds; of two in the middle, the lower."""
        if self.diverged or not self.yardsticks:
            return Grade.FAILED if self.diverged else Grade.RECOVERED
        seeds = zip(self.outcomes, self.yardsticks, strict=True)
        return median_low(y.grade(inf if o.diverged else o.last("rmse")) for o, y in seeds)

    @property
    def diverged(self) -> bool:
        return 2 * sum(outcome.diverged for outcome in self.outcomes) >= len(self.outcomes)

    @property
    def rmse(self) -> float:
        return float(np.median([inf if o.diverged else o.last("rmse") for o in self.outcomes]))

    def last(self, curve: str) -> float:
        return float(np.median([outcome.last(curve) for outcome in self.outcomes]))

    def cost_to(self, target: float, unit: str) -> float:
        return float(np.median([outcome.cost_to(target, unit) for outcome in self.outcomes]))

    def rmse_within(self, svds: Sequence[float]) -> float:
        """The error of the last iterate that took no more SVDs than this, given for each seed."""
        errors = [
            inf if o.diverged else o.curves["rmse"][o.curves["svds"] <= limit][-1]
            for o, limit in zip(self.outcomes, svds, strict=True)
        ]
        return float(np.median(errors))

    @property
    def objective_key(self) -> tuple[Any, ...] | None:
        keys = (outcome.objective_key for outcome in self.outcomes if not outcome.diverged)
        return next(keys, None)

    @property
    def stop(self) -> str:
        """The rule that ended the run, or how many seeds each rule ended."""
        rules = [STOP_WORDS.get(o.stop_rule, str(o.stop_reason)) for o in self.outcomes]
        if len(set(rules)) == 1:
            return rules[0]
        return ", ".join(f"{rules.count(rule)} {rule}" for rule in sorted(set(rules)))


@dataclass(frozen=True)
class Peers:
    """Methods that minimise one objective, so that their last errors depend on where they stop."""

    entrants: Sequence[Entrant]

    @property
    def equal_cost(self) -> list[float]:
        """For each seed, the SVDs at which the first of those in contention stopped."""
        by_seed = zip(*(e.outcomes for e in in_contention(self.entrants)), strict=True)
        return [
            min((o.last("svds") for o in outcomes if not o.diverged), default=0)
            for outcomes in by_seed
        ]

    @property
    def errors_at_equal_cost(self) -> dict[str, float]:
        return {entrant.label: entrant.rmse_within(self.equal_cost) for entrant in self.entrants}


def peers_among(entrants: Sequence[Entrant]) -> list[Peers]:
    """A group for each objective that two or more of the methods share, bar those that failed."""
    groups = defaultdict(list)
    for entrant in entrants:
        if entrant.grade > Grade.FAILED and entrant.objective_key is not None:
            groups[entrant.objective_key].append(entrant)
    return [Peers(group) for group in groups.values() if len(group) > 1]


def in_contention(entrants: Sequence[Entrant]) -> list[Entrant]:
    settled = [e for e in entrants if isfinite(e.rmse) and e.grade > Grade.FAILED]
    best = min((entrant.rmse for entrant in settled), default=inf)
    return [entrant for entrant in settled if entrant.rmse <= FAILURE_FACTOR * best]


def common_target(entrants: Sequence[Entrant]) -> float:
    """An RMSE just above the worst that a method in contention ends on, so that each gets there.

    It is NaN if all have failed.
    """
    worst = max((entrant.rmse for entrant in in_contention(entrants)), default=np.nan)
    return float(f"{TARGET_MARGIN * worst:.2g}")


def table(entrants: Sequence[Entrant], target: float, as_psnr: bool) -> list[dict[str, object]]:
    """A row for each method, of medians over the seeds."""
    at_equal_cost: dict[str, float] = {}
    for peers in peers_among(entrants):
        at_equal_cost |= peers.errors_at_equal_cost
    rows = []
    for entrant in entrants:
        row: dict[str, object] = {"method": entrant.label, "RMSE": entrant.last("rmse")}
        if at_equal_cost:
            row["RMSE at equal cost"] = at_equal_cost.get(entrant.label, np.nan)
        if as_psnr:
            row["PSNR"] = psnr(entrant.last("rmse"))
        row |= {
            "rank": float(np.median([outcome.rank for outcome in entrant.outcomes])),
            "iterations": float(np.median([outcome.iterations for outcome in entrant.outcomes])),
            "SVDs": entrant.last("svds"),
            "seconds": entrant.last("seconds"),
            "last μ": entrant.last("mu"),
            "objective": entrant.last("objective"),
            "stop": entrant.stop,
        }
        for unit, name in UNITS.items():
            row[f"{name} to target"] = entrant.cost_to(target, unit)
        rows.append(row)
    return rows
