"""A run in words, and as the few lines of Python that reproduce it."""

import json
from collections.abc import Collection, Sequence
from typing import Any

from gimspg.core.settings import settings_of
from gimspg.data.samples import PICTURES
from gimspg.data.scenario import Scenario
from gimspg.experiments.acting import acting
from gimspg.registry import _OURS
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.relaxation import RelaxationSolver


def _arguments(values: dict[str, Any]) -> list[str]:
    return [f"{name}={_literal(value)}" for name, value in values.items()]


def _literal(value: Any) -> str:
    # A JSON string is a Python one too, and has the double quotes that repr avoids.
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else repr(value)


def added_parts(solver: Solver) -> list[str]:
    """The names of its method, loss and penalty, of those that a user registered."""
    used = {"method": solver.name}
    if isinstance(solver, RelaxationSolver):
        used |= {"loss": solver.loss, "penalty": solver.penalty}
    return [name for noun, name in used.items() if name not in _OURS[noun]]


def snippet(scenario: Scenario, solvers: Sequence[Solver]) -> str:
    lines = ["import gimspg", "from gimspg.data import Scenario", ""]
    arguments = _arguments(scenario.changed())
    if scenario.own:
        lines[1:2] = ["import numpy as np", "from gimspg.data import OwnTruth, Scenario"]
        layout = f"is_picture={scenario.own.is_picture}, channels={scenario.own.channels}"
        lines.append(f'own = OwnTruth(np.load("truth.npy"), {layout})')
        arguments.append("own=own")
    if added := dict.fromkeys(name for solver in solvers for name in added_parts(solver)):
        lines.append(f"# First import the file that registers {', '.join(map(_literal, added))}.")
    lines.append(f"truth, observed = Scenario({', '.join(arguments)}).make()")
    for solver in solvers:
        settings = ", ".join(_arguments({"method": solver.name} | solver.changed()))
        lines.append(f"result = gimspg.complete(observed, {settings}, truth=truth)")
        lines.append("print(result.rank, result.iterations, result.history[-1].rmse)")
    return "\n".join(lines)


def describe_data(scenario: Scenario, omit: Collection[str] = ()) -> str:
    names = ["rank"] * scenario.is_random + ["slice"] * (scenario.data == "mri")
    names += ["sr", "var_a", "var_b", "c", "seed"]
    rare = ("holes", "noise", "outlier_signs", "condition", "offset", "tail_dof")
    names += [name for name in rare if name in scenario.changed()]
    values = {name: getattr(scenario, name) for name in names if name not in omit}
    rows, columns = scenario.shape
    return f"{scenario.data} {rows}×{columns}, {_in_symbols(Scenario, values)}"


def in_brief(scenario: Scenario) -> str:
    """The data in few enough words for a heading."""
    rows, columns = scenario.shape
    name = PICTURES[scenario.data].label if scenario.data in PICTURES else "Your data"
    name = f"Rank {scenario.rank}" if scenario.is_random else name
    outliers = f", {scenario.c:.0%} outliers" * (scenario.noise == "mixture" and scenario.c > 0)
    return f"{name}, {rows}×{columns}, {scenario.sr:.0%} seen{outliers}"


def describe_solver(solver: Solver, used: dict[str, Any], omit: Collection[str] = ()) -> str:
    """`used` is the solver's settings with the suggested ones filled in."""
    formulas = [name for name in ("alpha", "h") if isinstance(getattr(solver, name, None), str)]
    named = {"lam", "v", "sigma", "beta", *formulas, *solver.changed()} & acting(solver)
    values = {k: x for k, x in used.items() if k in named and k not in omit and x is not None}
    return ", ".join(filter(None, [solver.label, _in_symbols(type(solver), values)]))


def _in_symbols(cls: type, values: dict[str, Any]) -> str:
    specs = settings_of(cls)
    return ", ".join(f"{specs[name].symbol} {in_words(value)}" for name, value in values.items())


def in_words(value: Any, digits: int = 4) -> str:
    """A setting's value, which may be a number, a switch, a choice or a formula."""
    if isinstance(value, bool):
        return "on" if value else "off"
    return f"{value:.{digits}g}" if isinstance(value, float) else str(value)
