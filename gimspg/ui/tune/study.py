"""The order of the page's work: prediction, references, maps, fresh seeds, finer maps and fit."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import ceil, isfinite, nan
from statistics import median
from typing import Any, NamedTuple

from gimspg.core.settings import settings_of
from gimspg.data.scenario import Scenario
from gimspg.experiments.grid import Cell, Grid, is_proved, seeded
from gimspg.experiments.phases import least_sr
from gimspg.experiments.recovery import Grade, Yardstick, yardstick
from gimspg.experiments.trial import Trial, counts_svds
from gimspg.solvers.accelerated import Accelerated
from gimspg.solvers.gimspg import Gimspg
from gimspg.solvers.machinery.relaxation import RelaxationSolver
from gimspg.solvers.machinery.smoothing import SmoothingSolver
from gimspg.solvers.mspg import Mspg
from gimspg.ui.player.batches import Outcomes, Stage, within_limits
from gimspg.ui.server.batch import Batch
from gimspg.ui.tune import prediction
from gimspg.ui.tune.fitting import Fit
from gimspg.ui.tune.plan import SweepPlan
from gimspg.ui.tune.prediction import Prediction
from gimspg.ui.tune.scores import Measure, Runs

FRESH_SEEDS = 5
TARGET_MARGIN = 1.5
PATIENCE = 3
"""A cell that has taken this many times MSPG's iterations is no longer of interest."""
HEAD_START = 4
"""Nor is one that is this many times slower than MSPG by the time that MSPG is at the target.
It is above PATIENCE, since a slow start can be made up in part."""
SECOND_MAP, PREDICTED = ",fixed", "predicted"


@dataclass(frozen=True, eq=False)
class Tile(Runs):
    """A finished cell."""

    key: str
    """Its name in a link: its place on the first grid, in halves where it lies between."""
    values: dict[str, Any]
    proved: bool

    @property
    def samples_per_unknown(self) -> float:
        return self.trial.scenario.sr / least_sr(self.trial.scenario)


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
    fit: Fit | None = None
    """The fit of the constants, if it was asked for."""
    outcomes: Outcomes = field(default_factory=dict)
    references: dict[str, Runs] = field(default_factory=dict)
    layers: list[Layer] = field(default_factory=list)
    target: float = nan
    prediction: Prediction | str | None = None
    """Of an α–β map, once it is known. A text says why there is none."""
    _yardsticks: dict[Scenario, Yardstick] = field(default_factory=dict)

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

        references = [t for trials in self._reference_trials.values() for t in trials]
        yield from stage([*filter(None, [self._linearised]), *references])
        yield from stage(self._trials(fine=False))
        shape = self.plan.grid.shape
        done = f"{shape[0]}×{shape[1]} done. " if len(shape) == 2 else ""
        yield from stage(self._checks(fine=False), f"{done}Checking on fresh seeds: ")
        if finer := self.plan.finer:
            size = "×".join(str(len(values)) for _, values in finer)
            yield from stage(self._trials(fine=True), f"{done}Refining to {size}: ")
            yield from stage(self._checks(fine=True), f"{size} done. Checking on fresh seeds: ")
        if self.fit:
            yield from self.fit.stages(outcomes)

    def update(self, outcomes: Outcomes) -> None:
        self.outcomes, plan = outcomes, self.plan
        if plan.is_inertia_map and self.prediction is None:
            if self._linearised is None:
                self.prediction = prediction.obstacle(plan.grid)
            elif self._linearised in outcomes:
                self.prediction = prediction.from_outcome(plan.grid, outcomes[self._linearised])
            else:
                return
        if not self.layers:
            found = {name: self._runs(trials) for name, trials in self._reference_trials.items()}
            if not all(found.values()):
                return
            self.references = {name: runs for name, runs in found.items() if runs}
            self.target = plan.target or self._reference_target()
            self.layers = [Layer(i, self._cut(g), False, {}) for i, g in enumerate(plan.maps)]
        for layer in self.layers:
            self._gather(layer)
        if plan.is_phase_diagram:
            self.target = nan
        elif not plan.is_inertia_map and not plan.target:
            errors = [tile.rmse for tile in self.tiles.values() if tile.grade > Grade.FAILED]
            self.target = self._target_above(median(errors or [nan]))
        if len(self.layers) == len(plan.maps) and self.is_mapped and self._finer:
            self.layers += [Layer(i, grid, True, {}) for i, grid in enumerate(self._finer)]
            self.update(outcomes)

    @property
    def measure(self) -> Measure:
        solver = self.plan.grid.solver
        has_svds = isinstance(solver, RelaxationSolver) or counts_svds(
            solver, self.outcomes.values()
        )
        return Measure(self.plan.metric, self.target, "svds" if has_svds else "iterations")

    @property
    def tiles(self) -> dict[str, Tile]:
        return {tile.key: tile for layer in self.layers for tile in layer.tiles.values()}

    @property
    def is_mapped(self) -> bool:
        """Whether the first maps are complete."""
        return self._complete(fine=False)

    @property
    def refined(self) -> bool:
        return self._complete(fine=True)

    @property
    def predicted_best(self) -> Tile | None:
        """The measured run at the point that the model likes best."""
        grid = self._grid_of_predicted_best if self.layers else None
        return self._tile(grid, (0, 0), PREDICTED) if grid and grid.cells else None

    def find(self, key: str) -> Tile | None:
        """A place that the first map leaves empty stands for the same place on the second."""
        if key == PREDICTED:
            return self.predicted_best
        tiles = self.tiles
        return tiles.get(key) or tiles.get(key + SECOND_MAP)

    def best(self, proved_only: bool = False, fine: bool | None = None) -> Tile | None:
        """Never a cell that has failed to recover the matrix, however little it cost.

        The finer cells count once all have run, so that one answer stands meanwhile.
        """
        fine, measure = self.refined if fine is None else fine, self.measure
        tiles = [
            tile
            for layer in self.layers
            if layer.fine == fine
            for _, tile in sorted(layer.tiles.items())
            if tile.proved or not proved_only
        ]
        if self.plan.is_phase_diagram:
            recovered = (tile for tile in tiles if measure.of(tile) >= 0.5)
            return min(recovered, key=lambda tile: tile.samples_per_unknown, default=None)
        eligible = (t for t in tiles if t.grade > Grade.FAILED and isfinite(measure.of(t)))
        return min(eligible, key=measure.rank, default=None)

    def on_fresh_seeds(self, runs: Runs) -> Runs | None:
        return self._runs(self._fresh(runs))

    @cached_property
    def _linearised(self) -> Trial | None:
        is_possible = self.plan.is_inertia_map and not prediction.obstacle(self.plan.grid)
        return prediction.trial_for(self.plan.grid) if is_possible else None

    @cached_property
    def _grid_of_predicted_best(self) -> Grid | None:
        if not isinstance(self.prediction, Prediction):
            return None
        return self.prediction.grid_of_best(self.layers[len(self.plan.maps) - 1].grid)

    @cached_property
    def _reference_trials(self) -> dict[str, tuple[Trial, ...]]:
        if not self.plan.is_inertia_map:
            return {}
        grid = self.plan.grid
        given = grid.solver.changed()
        model = {
            n: x for n, x in given.items() if n in settings_of(RelaxationSolver) and n != "tol"
        }
        # MSPG differs from GIMSPG's cells in its inertia alone. The other has its own μ and stop.
        smoothing = {name: x for name, x in given.items() if name in settings_of(SmoothingSolver)}
        mspg = Mspg(**(smoothing if isinstance(grid.solver, Gimspg) else model))
        # Its objective is drawn beside the cells', so it follows a path only if they may.
        if not isinstance(grid.solver, Accelerated):
            model["continuation"] = bool(given.get("continuation"))
        solvers = {"mspg": mspg, "accelerated": Accelerated(**model)}
        scenarios = seeded(grid.scenario, grid.seeds)
        return {name: tuple(Trial(s, each) for s in scenarios) for name, each in solvers.items()}

    def _reference_target(self) -> float:
        """One that both reach, unless one of them has failed."""
        errors = (runs.rmse for runs in self.references.values() if runs.grade > Grade.FAILED)
        return self._target_above(max(errors, default=nan))

    def _target_above(self, error: float) -> float:
        """Of the same grade as this error. Without one, it is the error that counts as recovery."""
        stick, above = (
            self._yardstick(self.plan.grid.scenario),
            float(f"{TARGET_MARGIN * error:.2g}"),
        )
        if not isfinite(error):
            return stick.recovered_below or nan
        if self.plan.grid.data_axes:
            return above
        is_recovered = error <= stick.recovered_below
        return min(above, stick.recovered_below if is_recovered else stick.rough_below)

    def _cut(self, grid: Grid) -> Grid:
        """The grid with each run ended as soon as its colour is settled."""
        if not self.stops_early or not isfinite(self.target):
            return grid
        # A run goes on past a target that is no recovery, to show whether it has failed.
        scenarios = seeded(grid.scenario, grid.seeds)
        stop = min(self.target, *(self._yardstick(each).rough_below for each in scenarios))
        grid, mspg = replace(grid, stop_at=stop), self.references["mspg"]
        usual = Measure("reach", stop, "svds").of(mspg)
        # Another method may start more slowly than MSPG, and still be the faster.
        if self.plan.limit_given or not isfinite(usual) or not isinstance(grid.solver, Gimspg):
            return grid
        limit = min(grid.solver.max_iter, ceil(PATIENCE * max(usual, 1)))
        curves = [run.curves["rmse"] for run in mspg.outcomes if not run.error]
        early = max(curve[: int(usual / HEAD_START) + 1][-1] for curve in curves)
        solver = replace(grid.solver, max_iter=limit)
        return replace(grid, solver=solver, checkpoint=(ceil(usual), float(early)))

    @cached_property
    def _finer(self) -> list[Grid]:
        """Empty where the page cannot afford them, or where no cell is of any use."""
        if not self.plan.finer or not self.best(fine=False):
            return []
        grids = [replace(layer.grid, axes=self.plan.finer) for layer in self.layers]
        return grids if within_limits(Batch(tuple(t for g in grids for t in g.trials))) else []

    def _gather(self, layer: Layer) -> None:
        for cell in layer.grid.cells.keys() - layer.tiles.keys():
            key = ",".join(f"{i / 2 if layer.fine else i:g}" for i in cell)
            if tile := self._tile(layer.grid, cell, key + SECOND_MAP * layer.position):
                layer.tiles[cell] = tile

    def _tile(self, grid: Grid, cell: Cell, key: str) -> Tile | None:
        if not (runs := self._runs(grid.cells[cell])):
            return None
        proved = is_proved(runs.trial.solver)
        return Tile(runs.trial, runs.outcomes, runs.yardsticks, key, grid.values(cell), proved)

    def _complete(self, fine: bool) -> bool:
        layers = [layer for layer in self.layers if layer.fine == fine]
        return bool(layers) and all(layer.complete for layer in layers)

    def _trials(self, fine: bool) -> Iterator[Trial]:
        if not fine and self._grid_of_predicted_best:
            yield from self._grid_of_predicted_best.trials
        for layer in self.layers:
            if layer.fine == fine:
                yield from layer.grid.trials

    def _checks(self, fine: bool) -> Iterator[Trial]:
        if best := self.best(False, fine):
            proved = None if self.plan.is_phase_diagram else self.best(True, fine)
            for runs in filter(None, (best, proved, *self.references.values())):
                yield from self._fresh(runs)

    def _fresh(self, runs: Runs) -> tuple[Trial, ...]:
        """Run to their end, so that one that meets the target and then diverges is found out."""
        grid = self.plan.grid
        solver = replace(runs.trial.solver, max_iter=grid.solver.max_iter)
        scenarios = seeded(runs.trial.scenario, FRESH_SEEDS, skip=grid.seeds)
        return tuple(Trial(scenario, solver) for scenario in scenarios)

    def _runs(self, trials: Sequence[Trial]) -> Runs | None:
        """None until all have ended."""
        if not all(trial in self.outcomes for trial in trials):
            return None
        outcomes = [self.outcomes[trial] for trial in trials]
        return Runs(trials[0], outcomes, [self._yardstick(trial.scenario) for trial in trials])

    def _yardstick(self, scenario: Scenario) -> Yardstick:
        """Kept here, since the shared cache holds none for an upload."""
        if scenario not in self._yardsticks:
            self._yardsticks[scenario] = yardstick(scenario)
        return self._yardsticks[scenario]
