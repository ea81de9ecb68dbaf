"""What a method offers to sweep, and the values that each axis takes."""

from dataclasses import replace
from typing import Any

from gimspg.core.settings import Setting, settings_of
from gimspg.data.scenario import Scenario
from gimspg.experiments.acting import acting
from gimspg.experiments.grid import OF_DATA, YIELDING, Axes, constants, range_around, spaced
from gimspg.player.links.names import LARGEST_REAL, data_spec, solver_spec
from gimspg.player.suggested import in_force
from gimspg.registry import METHODS
from gimspg.solvers.gimspg import Gimspg
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.relaxation import MODEL, RelaxationSolver
from gimspg.ui.controls import choices, url

DATA_SPANS = {"sr": (0.1, 1.0), "rank": None, "c": (0.0, 0.5), "condition": (1.0, 100.0)}
RANDOM_ONLY = ("rank", "condition")
SPANS = {
    "beta": (0.0, 1.0),
    "alpha": (0.0, 1.0),
    "h": (0.25, 4.0),
    "sigma": (0.1, 0.99),
    "quantile": (0.1, 0.9),
}
FROM_DATA = ("lam", "v", "mu0", "gamma")
"""These go from a tenth of the suggested value to ten times it."""
ON_LOG_AXIS = ("h", *FROM_DATA, "condition")
NOT_SWEPT = ("tol", "max_iter")
"""They say where a run stops, and not where it goes."""


def param(name: str) -> str:
    """The page's own URL parameter, which gives way to a method's setting of that name."""
    return f"tune_{name}" if name in settings_of(METHODS[choices.method() or "gimspg"]) else name


def end_param(name: str, end: int) -> str:
    return param(f"{name}_{('from', 'to')[end]}")


def of_method(solver: Solver) -> tuple[str, ...]:
    """Its formulas' constants, and its numbers that act. A name that the data has is the data's."""
    given, usable = solver.as_dict(), acting(solver) - (OF_DATA - YIELDING) - set(NOT_SWEPT)
    usual = [*SPANS, *FROM_DATA] if isinstance(solver, RelaxationSolver) else []
    numbers = [name for name in settings_of(type(solver)) if type(given[name]) in (int, float)]
    return (*constants(solver), *(n for n in dict.fromkeys(usual + numbers) if n in usable))


def sweepable(solver: Solver) -> tuple[str, ...]:
    return tuple(dict.fromkeys((*of_method(solver), *DATA_SPANS)))


def is_of_data(name: str, solver: Solver) -> bool:
    return name in DATA_SPANS and not (name in YIELDING and name in settings_of(type(solver)))


def spec_of(name: str, solver: Solver) -> Setting:
    """Of a value on the axis, which is a number even where the setting takes formulas."""
    part, _, constant = name.partition(".")
    if is_of_data(name, solver):
        return data_spec(name)
    spec = solver_spec(solver.name, part)
    if constant:
        most = LARGEST_REAL
        return Setting(None, f"{spec.symbol}'s {constant}", "", float, -most, most)
    return Setting(None, spec.symbol, spec.help, spec.kind, spec.low, spec.high, spec.exclusive)


def is_log(name: str, solver: Solver) -> bool:
    return name in ON_LOG_AXIS and not spec_of(name, solver).accepts(0)


def end_spec(name: str, end: int, scenario: Scenario, solver: Solver) -> Setting:
    """One end of a swept setting's range."""
    spec = spec_of(name, solver)
    if name == "rank":
        spec = replace(spec, high=min(spec.high, *scenario.shape))
    usual = spec.kind(min(max(_span(name, scenario, solver)[end], spec.low), spec.high))
    return replace(spec, default=usual, symbol=f"{spec.symbol} {('from', 'to')[end]}", help="")


def _span(name: str, scenario: Scenario, solver: Solver) -> tuple[float, float]:
    if is_of_data(name, solver):
        return DATA_SPANS[name] or (1, min(min(scenario.shape) // 2 + 1, 61))
    given: dict[str, Any] = solver.as_dict() | constants(solver)
    if not isinstance(solver, RelaxationSolver) or name not in (*SPANS, *FROM_DATA):
        return range_around(given[name])
    if name in SPANS:
        return SPANS[name]
    # The printed method has a suggestion for each, even where this one finds them as it runs.
    suggested = in_force(scenario, Gimspg(**{part: given[part] for part in MODEL}))[name]
    return float(f"{suggested / 10:.3g}"), float(f"{suggested * 10:.3g}")


def ends(name: str, scenario: Scenario, solver: Solver) -> tuple[Any, Any]:
    specs = (end_spec(name, end, scenario, solver) for end in (0, 1))
    low, high = sorted(url.read(end_param(name, end), spec) for end, spec in enumerate(specs))
    return low, high


def read(names: tuple[str, ...], points: int, scenario: Scenario, solver: Solver) -> Axes:
    axes = []
    for name in names:
        spec, (low, high) = spec_of(name, solver), ends(name, scenario, solver)
        values = spaced(low, high, points, is_log(name, solver), spec.kind is int)
        # Rounding can push an end out of its range, as σ = 0.9999 becomes 1.
        axes.append((name, tuple(filter(spec.accepts, values)) or (low,)))
    return tuple(axes)
