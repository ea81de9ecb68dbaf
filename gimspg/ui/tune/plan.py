"""From the URL to the sweep that the Tune page runs."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from gimspg.core.settings import Setting, settings_of
from gimspg.data.scenario import Scenario
from gimspg.experiments.grid import (
    UNPROVED_H,
    Axes,
    Grid,
    constants,
    is_papers_algorithm,
    with_values,
)
from gimspg.parts.extrapolation import reads_alpha
from gimspg.player.suggested import in_force
from gimspg.solvers.gimspg import Gimspg
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.relaxation import RelaxationSolver
from gimspg.solvers.machinery.smoothing import SmoothingSolver
from gimspg.ui.controls import url
from gimspg.ui.player.batches import within_limits
from gimspg.ui.server.batch import Batch
from gimspg.ui.tune import axes
from gimspg.ui.tune.axes import param

PRESETS = {
    "inertia": "α–β map",
    "figure1": "Paper's Figure 1",
    "penalty": "λ against v",
    "sampling": "Phase diagram",
    "constants": "Rule's constants",
    "custom": "Choose axes",
}
PRESET_AXES = {
    "inertia": ("alpha", "beta"),
    "figure1": ("beta",),
    "penalty": ("v", "lam"),
    "sampling": ("sr", "rank"),
}
METRICS = {
    "reach": "cost to target",
    "rmse": "final RMSE",
    "recovered": "seeds recovered",
    "mu": "last μ",
    "seconds": "seconds",
}
STEPS = {"both": "proved, and one h", "longest": "longest allowed", "fixed": "one fixed h"}
CELL_LIMIT = 300
"""Unless the user sets a limit: cells that never settle would take most of the time."""
SHARE_SEEDS = 3
"""Unless the user sets them, the seeds over which a share of recoveries is taken."""
NONE = "none"

POINTS = Setting(
    11, "Points", "Values on each axis. Left at 11, the α–β map goes on to 21.", int, 3, 21
)
SEEDS = Setting(1, "Seeds", "Each cell shows the median, or a share, over these seeds.", int, 1, 10)
STEP = Setting(
    "both",
    "Step μ/h",
    "The longest step that Assumption 4 allows for each cell's α and β, one h for all cells, or "
    "the two side by side. Shown alone, the first takes h = 1 where no step is proved.",
    str,
    choices=tuple(STEPS),
)
TARGET = Setting(
    None,
    "Target RMSE",
    "Left empty: 1.5 times the final error of MSPG and the accelerated method on the α–β map, and "
    "of the median cell elsewhere, but never an error that counts as a failure.",
    float,
    0,
    1e30,
    exclusive=True,
)


def offered(solver: Solver) -> tuple[str, ...]:
    """The sweeps that this method has the settings for."""
    has_inertia = isinstance(solver, SmoothingSolver) and "beta" in axes.of_method(solver)
    lacking = {
        "inertia": not has_inertia,
        "figure1": not has_inertia or type(solver) is not Gimspg,
        "penalty": not isinstance(solver, RelaxationSolver),
        "constants": not constants(solver),
    }
    return tuple(name for name in PRESETS if not lacking.get(name))


def preset_spec(solver: Solver) -> Setting:
    """Whoever comes with constants in a formula most likely wants to sweep those."""
    usual = "inertia" if "inertia" in offered(solver) else "custom"
    is_own = any(name.split(".")[0] in solver.changed() for name in constants(solver))
    return Setting("constants" if is_own else usual, "Sweep", "", str, choices=tuple(PRESETS))


def axis_specs(solver: Solver) -> tuple[Setting, Setting]:
    """The choices of what goes across and up."""
    names = axes.sweepable(solver)
    across = "beta" if "beta" in names else names[0]
    up = "sigma" if "sigma" in names and across != "sigma" else NONE
    return (
        Setting(across, "Across", "", str, choices=names),
        Setting(up, "Up", "", str, choices=(*names, NONE)),
    )


def metric_spec(preset: str, solver: Solver) -> Setting:
    default = {"figure1": "rmse", "penalty": "rmse", "sampling": "recovered"}.get(preset, "reach")
    known = tuple(name for name in METRICS if name != "mu" or isinstance(solver, SmoothingSolver))
    return Setting(default, "Colour", "", str, choices=known)


@dataclass(frozen=True)
class SweepPlan:
    preset: str
    maps: tuple[Grid, ...]
    """Side by side, with the same axes."""
    metric: str
    target: float | None
    limit_given: bool
    usual_seeds: int
    finer: Axes | None = None
    """The axes with a value between each two, if the maps go on to those."""

    @property
    def grid(self) -> Grid:
        return self.maps[-1]

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(name for name, _ in self.grid.axes)

    @property
    def is_inertia_map(self) -> bool:
        return _is_inertia_map(self.names, self.grid.solver)

    @property
    def is_phase_diagram(self) -> bool:
        return set(self.names) == {"sr", "rank"} and self.metric == "recovered"

    @cached_property
    def is_papers(self) -> bool:
        """Whether the cells run the paper's algorithm, so that Assumption 4 speaks of them."""
        trials = (trials[0] for grid in self.maps for trials in grid.cells.values())
        return all(is_papers_algorithm(trial.solver) for trial in trials)

    def symbol(self, name: str) -> str:
        return axes.spec_of(name, self.grid.solver).symbol

    def is_log(self, name: str) -> bool:
        return axes.is_log(name, self.grid.solver)


def _is_inertia_map(names: tuple[str, ...], solver: Solver) -> bool:
    return set(names) == {"alpha", "beta"} and isinstance(solver, SmoothingSolver)


def axis_names(preset: str, solver: Solver) -> tuple[str, ...]:
    if preset == "constants":
        return tuple(constants(solver))[:2]
    chosen = map(url.read, (param("x"), param("y")), axis_specs(solver))
    names = PRESET_AXES.get(preset) or tuple(chosen)
    # A number takes the place of a whole formula, which leaves no constant to sweep.
    kept = (name for name in names if "." not in name or name.split(".")[0] not in names)
    return tuple(dict.fromkeys(name for name in kept if name != NONE))


def taken_over(preset: str, names: tuple[str, ...], solver: Solver) -> set[str]:
    """The settings that the sweep decides, so that a control for them would do nothing."""
    decides_inertia = preset == "figure1" or _is_inertia_map(names, solver)
    return {*names, *(("alpha", "h") if decides_inertia else ())}


def read(preset: str, scenario: Scenario, solver: Solver) -> SweepPlan:
    names, points = axis_names(preset, solver), url.read(param("points"), POINTS)
    coarse = axes.read(names, points, scenario, solver)
    limit_given = "max_iter" in url.params()
    # Another family's iterations may be much cheaper, and it may need many more of them.
    is_capped = not limit_given and isinstance(solver, RelaxationSolver)
    fixed: dict[str, Any] = {"max_iter": CELL_LIMIT} if is_capped else {}
    if preset == "figure1":
        fixed |= {"alpha": None, "h": None}
    # A swept setting's own value must not make equal sweeps differ.
    specs = settings_of(type(solver))
    fixed |= {n: specs[n].default for n in names if n in specs and not axes.is_of_data(n, solver)}
    if "alpha" in names and reads_alpha(fixed.get("beta", getattr(solver, "beta", None))):
        fixed["alpha"] = 0.0
    grid = Grid(scenario, replace(solver, **fixed), coarse, valid_only=True)
    metric = url.read(param("colour"), metric_spec(preset, solver))
    is_shared = metric == "recovered" and within_limits(Batch(grid.trials * SHARE_SEEDS))
    usual_seeds = SHARE_SEEDS if is_shared else SEEDS.default
    grid = replace(grid, seeds=url.read("seeds", replace(SEEDS, default=usual_seeds)))
    plan = SweepPlan(preset, (grid,), metric, url.read("target", TARGET), limit_given, usual_seeds)
    if not plan.is_inertia_map:
        return plan
    finer = axes.read(names, 2 * points - 1, scenario, solver)
    halves = [values[::2] for _, values in finer] == [values for _, values in coarse]
    refines = halves and finer != coarse and param("points") not in url.params()
    return replace(plan, maps=_inertia_maps(grid, solver), finer=finer if refines else None)


def _inertia_maps(grid: Grid, solver: Solver) -> tuple[Grid, ...]:
    def at(h: float | None, **more: Any) -> Grid:
        return replace(grid, solver=with_values(grid.solver, {"h": h}), **more)

    step = url.read(param("step"), STEP)
    one_h = at(solver.as_dict()["h"] or UNPROVED_H)
    if not is_papers_algorithm(grid.solver):
        return (one_h,)
    if step == "longest":
        return (at(None, longest_step=True),)
    if step == "fixed":
        return (at(in_force(grid.scenario, solver)["h"] or UNPROVED_H),)
    proved = at(None, longest_step=True, proved_only=True)
    return (proved, one_h) if proved.cells else (one_h,)
