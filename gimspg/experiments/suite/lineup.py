"""The methods that are compared, each with a name for its rows and a label for its curves."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from gimspg.core.errors import InputError
from gimspg.core.settings import settings_of
from gimspg.experiments.colours import colour_of
from gimspg.experiments.compare import labels_for, variant_of
from gimspg.registry import make_solver
from gimspg.solvers.machinery.base import Solver

PER_PROBLEM = ("lam", "v", "mu0", "mu_test", "tau", "noise", "weight", "quartic", "rank")
"""Settings whose right value follows the scale, size or rank of one matrix."""


class Entry(NamedTuple):
    name: str
    label: str
    solver: Solver


def entries_of(methods: Any) -> tuple[Entry, ...]:
    """From a list of methods, or a dict of them by label: see `benchmark`."""
    is_many = isinstance(methods, Iterable) and not isinstance(methods, str)
    if isinstance(methods, Mapping):
        entries = [Entry(str(label), str(label), _solver(m)) for label, m in methods.items()]
    else:
        solvers = [_solver(method) for method in (methods if is_many else [methods])]
        entries = [*map(Entry, _numbered([s.name for s in solvers]), labels_for(solvers), solvers)]
    if not entries:
        raise InputError("There is no method to run. Give at least one.")
    return tuple(entries)


def _numbered(names: list[str]) -> list[str]:
    counts = [names[: i + 1].count(name) for i, name in enumerate(names)]
    return [f"{n} {k}" if names.count(n) > 1 else n for n, k in zip(names, counts, strict=True)]


def _solver(method: Any) -> Solver:
    if isinstance(method, Solver):
        return method
    if isinstance(method, Mapping):
        if "method" not in method:
            raise InputError(
                f"The settings {dict(method)} name no method. Add one, as in 'method': 'gimspg'."
            )
        return make_solver(**method)
    if isinstance(method, tuple | list) and len(method) == 2 and isinstance(method[1], Mapping):
        return make_solver(method[0], **method[1])
    return make_solver(method)


def tied_to_one_problem(solver: Solver) -> list[str]:
    """Those of its given settings that would otherwise be worked out from each problem."""
    specs = settings_of(type(solver))
    return [
        n for n in solver.changed() if n in PER_PROBLEM and n in specs and specs[n].default is None
    ]


def portable(entries: Sequence[Entry]) -> tuple[tuple[Entry, ...], str]:
    """The line-up without the settings that suit one problem, and a notice if it had any."""
    freed, holders = [], defaultdict(list)
    for entry in entries:
        names, specs = tied_to_one_problem(entry.solver), settings_of(type(entry.solver))
        unset: dict[str, Any] = dict.fromkeys(names)
        freed.append(entry._replace(solver=replace(entry.solver, **unset)))
        values = [f"{specs[name].symbol} = {getattr(entry.solver, name):.4g}" for name in names]
        holders[", ".join(values)].append(entry.label)
    dropped = [f"{values} for {', '.join(labels)}" for values, labels in holders.items() if values]
    notice = (
        f"Not used here: {'; '.join(dropped)}. Such a value suits the scale of one matrix, so "
        "each problem gets the one suggested from its own data."
    )
    return tuple(freed), notice * bool(dropped)


def colours_of(entries: Sequence[Entry]) -> list[str]:
    names = [variant_of(entry.solver) for entry in entries]
    return [colour_of(name, among=names) for name in names]
