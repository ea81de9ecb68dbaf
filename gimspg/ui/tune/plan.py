"""From the URL to the sweep that the Tune page runs."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from gimspg.core.settings import Setting, settings_of
from gimspg.data.scenario import Scenario
from gimspg.experiments.grid import UNPROVED_H, Axes, Grid, spaced
from gimspg.solvers.machinery.base import Solver
from gimspg.ui.controls import choices, url
from gimspg.ui.controls.suggested import in_force

PRESETS = {
    "inertia": "α–β map",
    "figure1": "Paper's Figure 1",
    "penalty": "λ against v",
    "sampling": "Rank against sr",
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
SWEEPABLE = ("beta", "alpha", "h", "sigma", "lam", "v", "mu0", "sr", "rank", "c")
ON_LOG_AXIS = ("h", "lam", "v", "mu0")
FIXED_SPANS = {
    "beta": (0.0, 1.0),
    "alpha": (0.0, 1.0),
    "h": (0.25, 4.0),
    "sigma": (0.1, 0.99),
    "sr": (0.1, 1.0),
    "c": (0.0, 0.5),
}
CELL_LIMIT = 300
"""Unless the user sets a limit: cells that never settle would take most of the time."""
NONE = "none"

PRESET = Setting("inertia", "Sweep", "", str, choices=tuple(PRESETS))
X = Setting("beta", "Across", "", str, choices=SWEEPABLE)
Y = Setting("sigma", "Up", "", str, choices=(*SWEEPABLE, NONE))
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
    "Left empty: 1.5 times the final error of MSPG and the guarded schedule on the α–β map, and "
    "of the median cell elsewhere.",
    float,
    0,
    1e30,
    exclusive=True,
)


@cache
def spec_of(name: str) -> Setting:
    is_data = name in settings_of(Scenario)
    return choices.data_spec(name) if is_data else choices.solver_spec("gimspg", name)


def metric_spec(preset: str) -> Setting:
    default = "reach" if preset in ("inertia", "custom") else "rmse"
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
    else:
        suggested = in_force(scenario, type(solver)())[name]
        span = (float(f"{suggested / 10:.3g}"), float(f"{suggested * 10:.3g}"))
    return replace(spec, default=span[end], symbol=f"{spec.symbol} {('from', 'to')[end]}", help="")


def end_param(name: str, end: int) -> str:
    return f"{name}_{('from', 'to')[end]}"


@dataclass(frozen=True)
class Plan:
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


def axis_names(preset: str) -> tuple[str, ...]:
    names = PRESET_AXES.get(preset) or (url.read("x", X), url.read("y", Y))
    return tuple(dict.fromkeys(name for name in names if name != NONE))


def taken_over(preset: str) -> set[str]:
    """The settings that the sweep decides, so that a control for them would do nothing."""
    names = set(axis_names(preset))
    inertia = {"alpha", "h"} if preset == "figure1" or names == {"alpha", "beta"} else set()
    return names | inertia | {"schedule", "restart"}


def read(preset: str, scenario: Scenario, solver: Solver) -> Plan:
    names, points = axis_names(preset), url.read("points", POINTS)
    axes = _axes(names, points, scenario, solver)
    fixed: dict[str, Any] = {"schedule": "constant"}
    limit_given = "max_iter" in url.params()
    if not limit_given:
        fixed["max_iter"] = CELL_LIMIT
    if preset == "figure1":
        fixed |= {"alpha": None, "h": None}
    # A swept setting's own value must not make equal sweeps differ.
    defaults = settings_of(type(solver))
    fixed |= {name: defaults[name].default for name in names if name in defaults}
    grid = Grid(scenario, replace(solver, **fixed), axes, url.read("seeds", SEEDS))
    metric, target = url.read("colour", metric_spec(preset)), url.read("target", TARGET)
    plan = Plan(preset, (grid,), metric, target, limit_given)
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
    if step == "longest":
        return (at(None, longest_step=True),)
    if step == "fixed":
        return (at(in_force(grid.scenario, solver)["h"]),)
    proved = at(None, longest_step=True, proved_only=True)
    one_h = at(solver.as_dict()["h"] or UNPROVED_H)
    return (proved, one_h) if proved.cells else (one_h,)


def with_settings(solver: Solver, **settings: Any) -> Solver:
    return replace(solver, **settings)
