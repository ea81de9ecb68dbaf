"""From the URL to a scenario and solvers, within the limits that a shared server needs."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

import streamlit as st

from gimspg.core.settings import Setting, settings_of
from gimspg.data.scenario import OWN, Scenario
from gimspg.parts.formula import RuleError
from gimspg.registry import METHODS
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.relaxation import RelaxationSolver
from gimspg.ui.controls import url
from gimspg.ui.server.visitor import visitor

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
SHARED = ("lam", "v", "sigma", "mu0", "mu_test", "loss", "quantile", "penalty")
"""These define the model and not the method, so the other lanes follow the first."""
TAKEN = frozenset(
    (*settings_of(Scenario), *url.VIEW_PARAMS, "method", "view", "seeds", "target", "axis")
)
"""Parameters that mean something else, so that a method's setting of that name gets `fit_`."""


class Reading(NamedTuple):
    """What a lane's parameters come to."""

    solver: Solver
    faults: dict[str, str]
    """Why α, β or h could not be used, by its name. The solver has the default in its place."""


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


def lane_spec(lane: str, method: str, name: str) -> Setting:
    """`solver_spec`, with the value that the lane has when its link is silent as the default."""
    spec = solver_spec(method, name)
    return replace(spec, default=url.read(name, spec)) if _follows(lane, method, name) else spec


def shared_with(*methods: str) -> set[str]:
    """The names in SHARED, less any that one of these methods has with a meaning of its own."""
    others = [METHODS[name] for name in methods if not issubclass(METHODS[name], RelaxationSolver)]
    return set(SHARED).difference(*map(settings_of, others))


def _follows(lane: str, name: str, setting: str) -> bool:
    return (
        lane in LANES[1:] and setting in SHARED and setting in shared_with(name, method() or name)
    )


def solver_param(lane: str, name: str) -> str:
    return lane + (f"fit_{name}" if name in TAKEN else name)


def method_spec(lane: str) -> Setting:
    default = {"": "gimspg", "b.": "mspg"}.get(lane)
    return Setting(default, "Method", "", kind=str, choices=tuple(METHODS))


def scenario() -> Scenario:
    values = {name: url.read(name, data_spec(name)) for name in settings_of(Scenario)}
    values["rank"] = min(values["rank"], values["m"], values["n"])
    if values["data"] == OWN and visitor().own is None:
        values["data"] = data_spec("data").default
        st.warning(
            "This link is for an uploaded file, and the file is needed: uploads stay in the tab "
            "that made them. Upload it on **Your data**. A random matrix stands in meanwhile."
        )
    made = Scenario(**values, own=visitor().own if values["data"] == OWN else None)
    # What the data does not use must not make two equal problems look different.
    unused = (() if made.is_random else ("m", "n", "rank")) + (("slice",) * (made.data != "mri"))
    return replace(made, **{name: data_spec(name).default for name in unused})


def method(lane: str = "") -> str | None:
    chosen: str | None = url.read(lane + "method", method_spec(lane))
    return chosen


def solver(lane: str = "", name: str | None = None) -> Solver:
    return reading(lane, name).solver


def reading(lane: str = "", name: str | None = None) -> Reading:
    name = name or method(lane)
    assert name is not None
    values, faults, given, rules = {}, {}, url.params(), []
    for setting in settings_of(METHODS[name]):
        param, spec = solver_param(lane, setting), lane_spec(lane, name, setting)
        values[setting] = url.read(param, spec)
        if spec.is_rule and param in given:
            try:
                spec.parse(given[param])
                rules.append(setting)
            except ValueError as error:
                faults[setting] = str(error) + _plus_hint(given[param], spec)
    while True:
        try:
            return Reading(METHODS[name](**values), faults)
        except RuleError as error:
            # A part that was left out can fail only through one that it follows.
            part = error.part if error.part in rules else rules[0]
            faults[part] = str(error)
            rules.remove(part)
            del values[part]


def _plus_hint(text: str, spec: Setting) -> str:
    """A browser reads a + in an address as a space."""
    formula, where, constants = text.partition(" where ")
    try:
        spec.parse(re.sub(" +", "+", formula) + where + constants)
    except ValueError:
        return ""
    return " If a + is missing, write it as %2B in a link."


def active_lanes() -> list[str]:
    return [lane for lane in LANES if method(lane)]


def lane_params(lane: str) -> set[str]:
    """Every parameter that any method could read in this lane."""
    return {solver_param(lane, name) for cls in METHODS.values() for name in settings_of(cls)}


def lane_changes(lane: str, chosen: Solver | None) -> dict[str, Any]:
    """The changes that put this solver in the lane, or that empty it."""
    cleared = dict.fromkeys([*lane_params(lane), lane + "method"])
    if chosen is None:
        return cleared
    settings = {solver_param(lane, name): value for name, value in chosen.changed().items()}
    named = {} if chosen.name == method_spec(lane).default else {lane + "method": chosen.name}
    return cleared | named | settings


def params_for(chosen: Scenario, first: Solver) -> dict[str, Any]:
    """The changes that make the URL describe exactly this run."""
    return dict.fromkeys(settings_of(Scenario)) | chosen.changed() | lane_changes("", first)
