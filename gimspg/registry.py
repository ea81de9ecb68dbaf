"""Every method, loss and penalty by the name that callers use, and how users add their own."""

from collections import UserDict
from collections.abc import MutableMapping
from pkgutil import resolve_name
from typing import Any, TypeVar

from gimspg.core.errors import InputError
from gimspg.core.settings import settings_of
from gimspg.parts.choosing import LOSS, PENALTY, PartSetting
from gimspg.parts.losses import LOSSES
from gimspg.parts.penalties import PENALTIES
from gimspg.solvers.accelerated import Accelerated
from gimspg.solvers.admm import Admm
from gimspg.solvers.bregman import Bregman
from gimspg.solvers.fpca import Fpca
from gimspg.solvers.gimspg import Gimspg
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.mspg import Mspg
from gimspg.solvers.mspg_backtracking import MspgBacktracking
from gimspg.solvers.svt import Svt
from gimspg.solvers.users_method import Function, solver_for
from gimspg.solvers.vbmfl1 import Vbmfl1


class _Methods(UserDict[str, Any]):
    """Solver classes by name. One that is given as "module:Class" is imported on first use."""

    def __getitem__(self, name: str) -> type[Solver]:
        if isinstance(self.data[name], str):
            self.data[name] = resolve_name(self.data[name])
        solver: type[Solver] = self.data[name]
        return solver


METHODS: MutableMapping[str, type[Solver]] = _Methods(
    {solver.name: solver for solver in (Gimspg, Mspg, MspgBacktracking, Accelerated, Admm)}
    | {"auto": "gimspg.repair.auto:Auto"}
    | {solver.name: solver for solver in (Bregman, Svt, Fpca, Vbmfl1)}
)
_OURS = {"method": set(METHODS), "loss": set(LOSSES), "penalty": set(PENALTIES)}

Part = TypeVar("Part")


def solver_class(method: str | Function) -> type[Solver]:
    if callable(method):
        return solver_for(method)
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(
            f"Unknown method {method!r}. Choose one of {', '.join(METHODS)}, or give a generator "
            "function."
        )
    return METHODS[method]


def make_solver(method: str | Function, **settings: Any) -> Solver:
    solver = solver_class(method)
    for name in settings:
        if not solver.takes(name):
            owners = [other for other, cls in METHODS.items() if name in settings_of(cls)]
            hint = f" For {name}, choose the method {' or '.join(owners)}." if owners else ""
            raise InputError(
                f"Method {solver.name!r} has no setting {name!r}; it takes "
                f"{', '.join(settings_of(solver))}.{hint}"
            )
    return solver.configured(settings)


def method(function: Function) -> Function:
    """Register a generator function as a method, under its own name.

    Parameters
    ----------
    function : callable
        ``f(observed, **settings)``, where `observed` is an m×n array with NaN in its holes. It
        yields m×n estimates, of which the first counts as X⁰. To have its SVDs counted, it yields
        ``(estimate, svds_so_far)``. Keywords whose defaults are numbers get controls in the app.

    Returns
    -------
    callable
        The same function, so that this can be used as a decorator.

    Examples
    --------
    >>> import numpy as np, gimspg
    >>> @gimspg.method
    ... def column_means(observed):
    ...     yield np.where(np.isnan(observed), np.nanmean(observed, axis=0), observed)
    >>> gimspg.complete([[1, 2], [3, np.nan]], "column_means").matrix[1].tolist()
    [3.0, 2.0]
    """
    if not callable(function):
        raise InputError(f"@gimspg.method goes above a generator function, not {function!r}.")
    solver = solver_for(function)
    _register("method", METHODS, solver.name, solver)
    return function


def loss(part: Part) -> Part:
    """Register a loss, so that ``loss=NAME`` and the app can choose it.

    Parameters
    ----------
    part : class or object
        It has ``value(r, mu)`` and ``gradient(r, mu)``: the smoothed loss of each residual
        r = X − B, and its derivative. NAME is its ``name``, or else its class's name in lower case.

    Returns
    -------
    class or object
        `part` itself, so that this can be used as a decorator.
    """
    _register_part("loss", LOSSES, LOSS, part)
    return part


def penalty(part: Part) -> Part:
    """Register a penalty, so that ``penalty=NAME`` and the app can choose it.

    Parameters
    ----------
    part : class or object
        It has ``value(s, v)`` and ``slope(s, v)``: a concave, nondecreasing cost of each singular
        value, and its derivative. NAME is its ``name``, or else its class's name in lower case.

    Returns
    -------
    class or object
        `part` itself, so that this can be used as a decorator.
    """
    _register_part("penalty", PENALTIES, PENALTY, part)
    return part


def _register_part(noun: str, known: dict[str, Any], spec: PartSetting, part: Any) -> None:
    if isinstance(part, str):
        raise InputError(f"@gimspg.{noun} goes above a class. To rename it, set its `name`.")
    own_class = part if isinstance(part, type) else type(part)
    name = str(getattr(part, "name", own_class.__name__.lower()))
    _register(noun, known, name, spec.checked(noun, part))


def _register(noun: str, known: MutableMapping[str, Any], name: str, value: Any) -> None:
    """A user's own name may be registered again, as when a notebook's cell is run twice."""
    if name in _OURS[noun] or name == "guarded":
        raise InputError(f"There is already a {noun} called {name!r}. Give yours another name.")
    known[name] = value
