"""From the URL to the sweep that the Tune page runs."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from gimspg.core.settings import Setting, settings_of
from gimspg.data.scenario import Scenario
from gimspg.experiments.acting import acting
from gimspg.experiments.grid import UNPROVED_H, Axes, Grid, constants, is_papers_algorithm, spaced
from gimspg.parts.extrapolation import reads_alpha
from gimspg.player.suggested import in_force
from gimspg.solvers.machinery.base import Solver
from gimspg.ui.controls import choices, url

PRESETS = {
    "inertia": "α–β map",
    "figure1": "Paper's Figure 1",
    "penalty": "λ against v",
    "sampling": "Rank against sr",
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
    "reach": "iterations to target",
    "rmse": "final RMSE",
    "mu": "last μ",
    "seconds": "seconds",
}
STEPS = {"both": "proved, and one h", "longest": "longest allowed", "fixed": "one fixed h"}
TUNED: tuple[str, ...] = ("gimspg", "accelerated")
"""The methods with an α and a β of their own to tune."""
SWEEPABLE = (
    *("beta", "alpha", "h", "sigma", "lam", "v", "mu0", "gamma", "quantile"),
    *("sr", "rank", "c"),
)
ON_LOG_AXIS = ("h", "lam", "v", "mu0", "gamma")
FIXED_SPANS = {
    "beta": (0.0, 1.0),
    "alpha": (0.0, 1.0),
    "h": (0.25, 4.0),
    "sigma": (0.1, 0.99),
    "quantile": (0.1, 0.9),
    "sr": (0.1, 1.0),
    "c": (0.0, 0.5),
}
CELL_LIMIT = 300
"""Unless the user sets a limit: cells that never settle would take most of the time."""
NONE = "none"

POINTS = Setting(
    11, "Points", "Values on each axis. Left at 11, the α–β map goes on to 21.", int, 3, 21
)
SEEDS = Setting(1, "Seeds", "Each cell shows the median over this many seeds.", int, 1, 10)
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
    "of the median cell elsewhere.",
    float,
    0,
    1e30,
    exclusive=True,
)


def preset_spec(solver: Solver) -> Setting:
    """Whoever comes with constants in a formula most likely wants to sweep those."""
    offered = tuple(name for name in PRESETS if name != "constants" or constants(solver))
    is_own = any(name.split(".")[0] in solver.changed() for name in constants(solver))
    return Setting("constants" if is_own else "inertia", "Sweep", "", str, choices=offered)


def axis_specs(solver: Solver) -> tuple[Setting, Setting]:
    """The choices of what goes across and up."""
    usable = {*acting(solver), *settings_of(Scenario)}
    names = (*constants(solver), *(name for name in SWEEPABLE if name in usable))
    across = Setting("beta", "Across", "", str, choices=names)
    up = "sigma" if "sigma" in names else NONE
    return across, Setting(up, "Up", "", str, choices=(*names, NONE))


def spec_of(name: str) -> Setting:
    part, _, constant = name.partition(".")
    if constant:
        most = choices.LARGEST_REAL
        return Setting(None, f"{_declared(part).symbol}'s {constant}", "", float, -most, most)
    return _declared(name)


@cache
def _declared(name: str) -> Setting:
    if name in settings_of(Scenario):
        return choices.data_spec(name)
    # The end of a range is a number, even where the setting takes formulas.
    spec = choices.solver_spec("gimspg", name)
    return Setting(None, spec.symbol, spec.help, spec.kind, spec.low, spec.high, spec.exclusive)


def metric_spec(preset: str) -> Setting:
    default = "reach" if preset in ("inertia", "constants", "custom") else "rmse"
    return Setting(default, "Colour", "", str, choices=tuple(METRICS))


def end_spec(name: str, end: int, scenario: Scenario, solver: Solver) -> Setting:
    """One end of a swept setting's range."""
    spec = spec_of(name)
    span: tuple[Any, Any]
    if name == "rank":
        spec = replace(spec, high=min(spec.high, *scenario.shape))
        span = (1, max(2, min(scenario.shape) // 2 + 1 if min(scenario.shape) <= 120 else 61))
    elif name in FIXED_SPANS:
        span = FIXED_SPANS[name]
    elif name in constants(solver):
        span = _around(constants(solver)[name], spec.high)
    else:
        following = with_settings(solver, lam=None, v=None, mu0=None, gamma=None)
        suggested = in_force(scenario, following)[name]
        span = (float(f"{suggested / 10:.3g}"), float(f"{suggested * 10:.3g}"))
    return replace(spec, default=span[end], symbol=f"{spec.symbol} {('from', 'to')[end]}", help="")


def _around(value: float, most: float) -> tuple[float, float]:
    """From a quarter of a constant to four times it. One under 1 is taken to be a share."""
    size = min(abs(value), most)
    low, high = size / 4, min(4 * size or 1, 1 if size < 1 else most)
    return (-high, -low) if value < 0 else (low, high)


def end_param(name: str, end: int) -> str:
    return f"{name}_{('from', 'to')[end]}"


@dataclass(frozen=True)
class SweepPlan:
    preset: str
    maps: tuple[Grid, ...]
    """Side by side, with the same axes."""
    metric: str
    target: float | None
    limit_given: bool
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
        return set(self.names) == {"alpha", "beta"}

    @property
    def is_papers(self) -> bool:
        """Whether the cells run the paper's algorithm, so that Assumption 4 speaks of them."""
        trials = (trials[0] for grid in self.maps for trials in grid.cells.values())
        return all(is_papers_algorithm(trial.solver) for trial in trials)


def chosen_solver(method: str | None = None) -> Solver:
    """The link's method if it can be tuned, or else GIMSPG. The named schedules are not swept."""
    method = method or choices.method()
    solver = choices.solver(name=method if method in TUNED else "gimspg")
    return with_settings(solver, schedule="constant") if solver.name == "gimspg" else solver


def axis_names(preset: str, solver: Solver) -> tuple[str, ...]:
    if preset == "constants":
        return tuple(constants(solver))[:2]
    names = PRESET_AXES.get(preset) or tuple(map(url.read, ("x", "y"), axis_specs(solver)))
    # A number takes the place of a whole formula, which leaves no constant to sweep.
    kept = (name for name in names if "." not in name or name.split(".")[0] not in names)
    return tuple(dict.fromkeys(name for name in kept if name != NONE))


def is_of_gimspg(preset: str, names: tuple[str, ...]) -> bool:
    """Whether the sweep is one of the paper's own α, β and h, whatever method the link names."""
    return preset == "figure1" or set(names) == {"alpha", "beta"}


def taken_over(preset: str, names: tuple[str, ...]) -> set[str]:
    """The settings that the sweep decides, so that a control for them would do nothing."""
    inertia = {"alpha", "h"} if is_of_gimspg(preset, names) else set()
    return {*names, *inertia, "schedule", "restart"}


def read(preset: str, scenario: Scenario, solver: Solver) -> SweepPlan:
    names, points = axis_names(preset, solver), url.read("points", POINTS)
    axes = _axes(names, points, scenario, solver)
    fixed: dict[str, Any] = {}
    limit_given = "max_iter" in url.params()
    if not limit_given:
        fixed["max_iter"] = CELL_LIMIT
    if preset == "figure1":
        fixed |= {"alpha": None, "h": None}
    # A swept setting's own value must not make equal sweeps differ.
    defaults = settings_of(type(solver))
    fixed |= {name: defaults[name].default for name in names if name in defaults}
    if "alpha" in names and reads_alpha(fixed.get("beta", solver.as_dict()["beta"])):
        fixed["alpha"] = 0.0
    seeds = url.read("seeds", SEEDS)
    grid = Grid(scenario, replace(solver, **fixed), axes, seeds, valid_only=True)
    metric, target = url.read("colour", metric_spec(preset)), url.read("target", TARGET)
    plan = SweepPlan(preset, (grid,), metric, target, limit_given)
    if not plan.is_inertia_map:
        return plan
    finer = _axes(names, 2 * points - 1, scenario, solver)
    halves = [values[::2] for _, values in finer] == [values for _, values in axes]
    refines = halves and finer != axes and "points" not in url.params()
    return replace(plan, maps=_inertia_maps(grid, solver), finer=finer if refines else None)


def _axes(names: tuple[str, ...], points: int, scenario: Scenario, solver: Solver) -> Axes:
    axes = []
    for name in names:
        ends = [url.read(end_param(name, e), end_spec(name, e, scenario, solver)) for e in (0, 1)]
        values = spaced(min(ends), max(ends), points, name in ON_LOG_AXIS, name == "rank")
        # Rounding can push an end out of its range, as σ = 0.9999 becomes 1.
        axes.append((name, tuple(filter(spec_of(name).accepts, values)) or (min(ends),)))
    return tuple(axes)


def _inertia_maps(grid: Grid, solver: Solver) -> tuple[Grid, ...]:
    def at(h: float | None, **more: Any) -> Grid:
        return replace(grid, solver=with_settings(grid.solver, h=h), **more)

    step = url.read("step", STEP)
    one_h = at(solver.as_dict()["h"] or UNPROVED_H)
    if not is_papers_algorithm(grid.solver):
        return (one_h,)
    if step == "longest":
        return (at(None, longest_step=True),)
    if step == "fixed":
        return (at(in_force(grid.scenario, solver)["h"] or UNPROVED_H),)
    proved = at(None, longest_step=True, proved_only=True)
    return (proved, one_h) if proved.cells else (one_h,)


def with_settings(solver: Solver, **settings: Any) -> Solver:
    return replace(solver, **settings)
