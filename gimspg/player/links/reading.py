"""The scenario and the solvers that a link describes."""

import re
from dataclasses import replace
from typing import NamedTuple

from gimspg.core.errors import InputError
from gimspg.core.settings import Setting, settings_of
from gimspg.data.scenario import OWN, OwnTruth, Scenario
from gimspg.parts.formula import RuleError
from gimspg.player.links import names
from gimspg.player.links.link import Link
from gimspg.registry import METHODS
from gimspg.solvers.machinery.base import Solver

OF_RANDOM_DATA = ("m", "n", "rank", "condition", "offset")


class Lane(NamedTuple):
    """What the parameters with one prefix come to."""

    solver: Solver
    faults: dict[str, str]
    """Why α, β or h could not be used, by its name. The solver has the default in its place."""


def scenario(link: Link, own: OwnTruth | None = None) -> Scenario:
    """The default data stands in if the link asks for an upload and there is none."""
    values = {name: link.read(name, names.data_spec(name)) for name in settings_of(Scenario)}
    values["rank"] = min(values["rank"], values["m"], values["n"])
    if values["data"] == OWN and own is None:
        del values["data"]
    made = Scenario(**values, own=own if values.get("data") == OWN else None)
    # What the data does not use must not make two equal problems look different.
    unused = (() if made.is_random else OF_RANDOM_DATA) + ("slice",) * (made.data != "mri")
    return replace(made, **{name: names.data_spec(name).default for name in unused})


def method(link: Link, prefix: str = "") -> str | None:
    chosen: str | None = link.read(prefix + "method", names.method_spec(prefix))
    return chosen


def active_lanes(link: Link) -> list[str]:
    return [prefix for prefix in names.LANES if method(link, prefix)]


def lane_spec(link: Link, prefix: str, name: str, setting: str) -> Setting:
    """Of a setting of method `name`. Its default is what the lane has if the link is silent."""
    spec = names.solver_spec(name, setting)
    is_rival = prefix in names.LANES[1:] and setting in names.SHARED
    if is_rival and setting in names.shared_with(name, method(link) or name):
        return replace(spec, default=link.read(setting, spec))
    return spec


def lane(link: Link, prefix: str = "", name: str | None = None) -> Lane:
    """`name` overrules the link's method."""
    name = name or method(link, prefix)
    assert name is not None
    values, faults, rules = {}, {}, []
    for setting in settings_of(METHODS[name]):
        param, spec = names.solver_param(prefix, setting), lane_spec(link, prefix, name, setting)
        values[setting] = link.read(param, spec)
        if spec.is_rule and (text := link.params.get(param)) is not None:
            try:
                spec.parse(text)
                rules.append(setting)
            except InputError as error:
                faults[setting] = str(error) + _plus_hint(text, spec)
    while True:
        try:
            return Lane(METHODS[name](**values), faults)
        except RuleError as error:
            # A part that was left out can fail only through one that it follows.
            part = error.part if error.part in rules else rules[0]
            faults[part] = str(error)
            rules.remove(part)
            del values[part]


def pins(link: Link) -> dict[str, Solver]:
    """By prefix."""
    lanes = {prefix: lane(link, prefix) for prefix in names.PINS if method(link, prefix)}
    for prefix, (pin, faults) in lanes.items():
        # A pin has no box to say this beside.
        for name in faults:
            link.reject(prefix + name, names.solver_spec(pin.name, name))
    return {prefix: each.solver for prefix, each in lanes.items()}


def _plus_hint(text: str, spec: Setting) -> str:
    """A browser reads a + in an address as a space."""
    formula, where, constants = text.partition(" where ")
    try:
        spec.parse(re.sub(" +", "+", formula) + where + constants)
    except InputError:
        return ""
    return " If a + is missing, write it as %2B in a link."
