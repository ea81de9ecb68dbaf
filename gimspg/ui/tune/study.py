"""The order of the page's work: the references, the maps, fresh seeds, then the finer maps."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import ceil, isfinite, nan
from statistics import median
from typing import Any, NamedTuple

from gimspg.core.settings import settings_of
from gimspg.experiments.compare import FAILURE_FACTOR
from gimspg.experiments.grid import Cell, Grid, is_proved, seeded
from gimspg.experiments.trial import Trial
from gimspg.solvers.accelerated import Accelerated
from gimspg.solvers.machinery.relaxation import RelaxationSolver
from gimspg.solvers.machinery.smoothing import SmoothingSolver
from gimspg.solvers.mspg import Mspg
from gimspg.ui.player.batches import Outcomes, Stage, within_limits
from gimspg.ui.server.batch import Batch
from gimspg.ui.tune.plan import SweepPlan, with_settings
from gimspg.ui.tune.scores import Runs, target_above

FRESH_SEEDS = 5
PATIENCE = 3
"""A cell that has taken this many times MSPG's iterations is no longer of interest."""
HEAD_START = 4
"""Nor is one that is this many times slower than MSPG by the time that MSPG is at the target.
It is above PATIENCE, since a slow start can be made up in part."""
SECOND_MAP = ",fixed"


@dataclass(frozen=True, eq=False)
class Tile(Runs):
    """A finished cell."""

    key: str
    """Its name in a link: its place on the first grid, in halves where it lies between."""
    values: dict[str, Any]
    proved: bool


class Layer(NamedTuple):
    """One map at one resolution."""

    position: int
    grid: Grid
    fine: bool
    tiles: dict[Cell, Tile]

    @property
    def complete(self) -> bool:
        return len(self.tiles) == len(self.grid.cells)


@dataclass
class Study:
    """Each of its questions is answered from the outcomes that `update` was last given."""

    plan: SweepPlan
    outcomes: Outcomes = field(default_factory=dict)
    references: dict[str, Runs] = field(default_factory=dict)
    layers: list[Layer] = field(default_factory=list)
    target: float = nan

    @property
    def stops_early(self) -> bool:
        """Whether a cell's colour is known before its run ends."""
        return self.plan.is_inertia_map and self.plan.metric == "reach"

    def forecast(self) -> Batch:
        """Trials that cost what the first maps will, before the target is known."""
        grids = [replace(g, stop_at=0.0) if self.stops_early else g for g in self.plan.maps]
        return Batch(tuple(trial for grid in grids for trial in grid.trials))

    def stages(self, outcomes: Outcomes) -> Iterator[Stage]:
        def stage(trials: Iterable[Trial], title: str = "") -> Iterator[Stage]:
            # `trials` is lazy, so it sees this update.
            self.update(outcomes)
            if left := tuple(trial for trial in trials if trial not in outcomes):
                yield Stage(Batch(left), title)

        yield from stage(t for trials in self._reference_trials().values() for t in trials)
        yield from stage(self._trials(fine=False))
        shape = self.plan.grid.shape
        done = f"{shape[0]}×{shape[1]} done. " if len(shape) == 2 else ""
        yield from stage(self._checks(fine=False), f"{done}Checking on fresh seeds: ")
        if finer := self.plan.finer:
            size = "×".join(str(len(values)) for _, values in finer)
            yield from stage(self._trials(fine=True), f"{done}Refining to {size}: ")
            yield from stage(self._checks(fine=True), f"{size} done. Checking on fresh seeds: ")

    def update(self, outcomes: Outcomes) -> None:
        self.outcomes, plan = outcomes, self.plan
        if not self.layers:
            wanted = self._reference_trials()
            if not all(trial in outcomes for trials in wanted.values() for trial in trials):
                return
            self.references = {name: self._runs(trials) for name, trials in wanted.items()}
            self.target = plan.target or self._reference_target()
            self.layers = [Layer(i, self._cut(g), False, {}) for i, g in enumerate(plan.maps)]
        for layer in self.layers:
            self._gather(layer)
        if not plan.is_inertia_map and not plan.target:
            errors = [tile.rmse for tile in self.tiles.values() if not tile.diverged]
            self.target = target_above(median(errors or [nan]))
        if len(self.layers) == len(plan.maps) and self._complete(fine=False) and self._finer:
            self.layers += [Layer(i, grid, True, {}) for i, grid in enumerate(self._finer)]
            self.update(outcomes)

    @property
    def tiles(self) -> dict[str, Tile]:
        return {tile.key: tile for layer in self.layers for tile in layer.tiles.values()}

    @property
    def refined(self) -> bool:
        return self._complete(fine=True)

    def find(self, key: str) -> Tile | None:
        """A place that the first map leaves empty stands for the same place on the second."""
        tiles = self.tiles
        return tiles.get(key) or tiles.get(key + SECOND_MAP)

    def best(self, proved_only: bool = False, fine: bool | None = None) -> Tile | None:
        """The finer cells count once all have run, so that one answer stands meanwhile."""
        fine, metric = self.refined if fine is None else fine, self.plan.metric
        eligible = [
            tile
            for layer in self.layers
            if layer.fine == fine
            for _, tile in sorted(layer.tiles.items())
            if (tile.proved or not proved_only) and isfinite(tile.score(metric, self.target))
        ]
        return min(eligible, key=lambda tile: tile.rank(metric, self.target), default=None)

    def on_fresh_seeds(self, runs: Runs) -> Runs | None:
        trials = self._fresh(runs)
        return self._runs(trials) if all(trial in self.outcomes for trial in trials) else None

    def _reference_trials(self) -> dict[str, tuple[Trial, ...]]:
        if not self.plan.is_inertia_map:
            return {}
        grid = self.plan.grid
        given = grid.solver.as_dict()
        # MSPG differs from the cells in its inertia alone. The other has its own μ rule and stop.
        smoothing = {name: given[name] for name in settings_of(SmoothingSolver)}
        model = {name: given[name] for name in settings_of(RelaxationSolver) if name != "tol"}
        solvers = {"mspg": Mspg(**smoothing), "accelerated": Accelerated(**model)}
        scenarios = seeded(grid.scenario, grid.seeds)
        return {name: tuple(Trial(s, each) for s in scenarios) for name, each in solvers.items()}

    def _reference_target(self) -> float:
        """One that both reach, unless one of them has failed."""
        errors = [runs.rmse for runs in self.references.values() if not runs.diverged]
        standing = (error for error in errors if error <= FAILURE_FACTOR * min(errors))
        return target_above(max(standing, default=nan))

    def _cut(self, grid: Grid) -> Grid:
        """The grid with each run ended as soon as its colour is settled."""
        if not self.stops_early or not isfinite(self.target):
            return grid
        grid, mspg = replace(grid, stop_at=self.target), self.references["mspg"]
        usual = mspg.score("reach", self.target)
        if self.plan.limit_given or not isfinite(usual):
            return grid
        limit = min(grid.solver.max_iter, ceil(PATIENCE * max(usual, 1)))
        early = max(o.curves["rmse"][: int(usual / HEAD_START) + 1][-1] for o in mspg.outcomes)
        solver = with_settings(grid.solver, max_iter=limit)
        return replace(grid, solver=solver, checkpoint=(ceil(usual), float(early)))

    @cached_property
    def _finer(self) -> list[Grid]:
        """Empty where the page cannot afford them."""
        if not self.plan.finer:
            return []
        grids = [replace(layer.grid, axes=self.plan.finer) for layer in self.layers]
        return grids if within_limits(Batch(tuple(t for g in grids for t in g.trials))) else []

    def _gather(self, layer: Layer) -> None:
        for cell in layer.grid.cells.keys() - layer.tiles.keys():
            trials = layer.grid.cells[cell]
            if all(trial in self.outcomes for trial in trials):
                key = ",".join(f"{i / 2 if layer.fine else i:g}" for i in cell)
                layer.tiles[cell] = Tile(
                    trials[0],
                    [self.outcomes[trial] for trial in trials],
                    key + SECOND_MAP * layer.position,
                    layer.grid.values(cell),
                    is_proved(trials[0].solver),
                )

    def _complete(self, fine: bool) -> bool:
        layers = [layer for layer in self.layers if layer.fine == fine]
        return bool(layers) and all(layer.complete for layer in layers)

    def _trials(self, fine: bool) -> Iterator[Trial]:
        for layer in self.layers:
            if layer.fine == fine:
                yield from layer.grid.trials

    def _checks(self, fine: bool) -> Iterator[Trial]:
        for runs in (self.best(False, fine), self.best(True, fine), *self.references.values()):
            if runs:
                yield from self._fresh(runs)

    def _fresh(self, runs: Runs) -> tuple[Trial, ...]:
        """Run to their end, so that one that meets the target and then diverges is found out."""
        grid = self.plan.grid
        solver = with_settings(runs.trial.solver, max_iter=grid.solver.max_iter)
        scenarios = seeded(runs.trial.scenario, FRESH_SEEDS, skip=grid.seeds)
        return tuple(Trial(scenario, solver) for scenario in scenarios)

    def _runs(self, trials: tuple[Trial, ...]) -> Runs:
        return Runs(trials[0], [self.outcomes[trial] for trial in trials])
