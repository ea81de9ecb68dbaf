"""Which parameter stands for which setting, within the limits that a shared server needs."""

from dataclasses import replace

from gimspg.core.settings import Setting, settings_of
from gimspg.data.scenario import Scenario
from gimspg.player.links.link import VIEW_PARAMS
from gimspg.registry import METHODS
from gimspg.solvers.machinery.relaxation import MODEL, RelaxationSolver

SIDES = (10, 400)
DATA_LIMITS = {
    "m": SIDES,
    "n": SIDES,
    "rank": (1, 100),
    "sr": (0.05, 1),
    "var_a": (0, 100),
    "var_b": (0, 1e6),
    "seed": (0, 999_999),
}
SOLVER_LIMITS = {"max_iter": 3000, "rank": 100, "alpha": 2}
LARGEST_WHOLE, LARGEST_REAL = 3000, 1e30

LANES = ("", "b.", "c.", "d.", "e.", "f.")
"""The prefix of each compared method's parameters. The first is also Explore's and Tune's."""
PINS = ("p1.", "p2.", "p3.", "p4.")
"""The prefix of each pinned run's parameters."""
SHARED = ("lam", "v", "sigma", "mu0", "mu_test", *MODEL, "x0", "continuation")
"""These define the model and its path, and not the step, so the other lanes follow the first."""
TAKEN = frozenset(
    (*settings_of(Scenario), *VIEW_PARAMS, "method", "view", "seeds", "target", "axis")
)
"""Parameters that mean something else, so that a method's setting of that name gets `fit_`."""


def data_spec(name: str) -> Setting:
    spec = settings_of(Scenario)[name]
    if name in DATA_LIMITS:
        return replace(spec, low=DATA_LIMITS[name][0], high=DATA_LIMITS[name][1])
    return spec


def solver_spec(method: str, name: str) -> Setting:
    spec = settings_of(METHODS[method])[name]
    largest = LARGEST_WHOLE if spec.kind is int else LARGEST_REAL
    if spec.is_rule or name != "alpha":
        largest = SOLVER_LIMITS.get(name, largest)
    # A control must be able to show the default, and FPCA's own limit is higher than ours.
    if isinstance(spec.default, int | float):
        largest = max(largest, spec.default)
    return replace(spec, high=min(spec.high, largest))


def method_spec(lane: str) -> Setting:
    default = {"": "gimspg", "b.": "mspg"}.get(lane)
    return Setting(default, "Method", "", kind=str, choices=tuple(METHODS))


def solver_param(lane: str, name: str) -> str:
    return lane + (f"fit_{name}" if name in TAKEN else name)


def lane_params(lane: str) -> set[str]:
    """Every parameter that any method could read in this lane."""
    return {solver_param(lane, name) for cls in METHODS.values() for name in settings_of(cls)}


def shared_with(*methods: str) -> set[str]:
    """The names in SHARED, less any that one of these methods has with a meaning of its own."""
    others = [METHODS[name] for name in methods if not issubclass(METHODS[name], RelaxationSolver)]
    return set(SHARED).difference(*map(settings_of, others))
