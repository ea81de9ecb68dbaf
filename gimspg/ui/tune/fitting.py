"""Fits the rule's constants on the page, a round of the search at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count

from gimspg.experiments.grid import constants
from gimspg.experiments.search import Finding, Search
from gimspg.experiments.trial import Trial
from gimspg.experiments.tuning import searching
from gimspg.solvers.machinery.base import Solver
from gimspg.ui.player.batches import Outcomes, Stage, within_limits
from gimspg.ui.server.batch import Batch
from gimspg.ui.tune import axes
from gimspg.ui.tune.plan import SweepPlan


class _Waiting(Exception):
    """Leaves the optimiser, which cannot pause, until these trials have run."""

    def __init__(self, trials: tuple[Trial, ...]) -> None:
        self.trials = trials


@dataclass
class Fit:
    search: Search
    finding: Finding | None = None

    @property
    def is_affordable(self) -> bool:
        trials = tuple(Trial(scenario, self.search.solver) for scenario in self.search.training)
        return within_limits(Batch(trials * self.search.budget))

    def stages(self, outcomes: Outcomes) -> Iterator[Stage]:
        """The search starts again after each round, and retraces its way through `outcomes`."""

        def evaluate(trials: tuple[Trial, ...]) -> Outcomes:
            if missing := tuple(trial for trial in trials if trial not in outcomes):
                raise _Waiting(missing)
            return outcomes

        for number in count(1):
            try:
                self.finding = self.search.run(evaluate)
                return
            except _Waiting as waiting:
                trials = waiting.trials
            yield Stage(Batch(trials), f"Fitting, round {number}: ")


def fit_for(plan: SweepPlan, solver: Solver) -> Fit | None:
    """Of all the formulas' constants, or of the method's settings that the user chose as axes."""
    grid = plan.grid
    if plan.preset not in ("constants", "custom") or grid.data_axes or plan.is_inertia_map:
        return None
    names = constants(solver) if plan.preset == "constants" else plan.names
    ends = {name: axes.ends(name, grid.scenario, solver) for name in names}
    ranges = {name: (low, high) for name, (low, high) in ends.items() if low < high}
    limited = replace(solver, max_iter=grid.solver.max_iter)
    return Fit(searching(limited, ranges, {"": grid.scenario})) if ranges else None
