"""A user's generator function as a method, with the history, limits and clock of any other."""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, make_dataclass, replace
from functools import lru_cache
from numbers import Integral
from typing import Any, ClassVar, Self

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.errors import InputError
from gimspg.core.problem import Problem
from gimspg.core.result import StopReason
from gimspg.core.settings import Setting, declared, settings_of
from gimspg.solvers.machinery.base import UNKNOWN, Ending, Iterate, Iterates, Solver

LIMITS = ("tol", "max_iter")
"""The driver's own settings. A function that names them is told them too."""
LARGEST = 10**9
"""The size up to which a control offers a user's number."""

Function = Callable[..., Iterator[Any]]


@dataclass(frozen=True)
class _AnySetting(Setting):
    """Its default suggests a control, but only the function knows what it can take."""

    def checked(self, name: str, value: Any) -> Any:
        return value

    def parse(self, text: str) -> Any:
        return Setting(self.default, self.symbol, "", self.kind, self.low, self.high).parse(text)


@dataclass(frozen=True, kw_only=True)
class UsersMethod(Solver):
    function: ClassVar[Function]
    others: tuple[tuple[str, Any], ...] = field(default=())
    """The settings given that have no field, since their defaults are not numbers."""

    @classmethod
    def takes(cls, name: str) -> bool:
        named = _keywords(cls.function)
        return name in (*LIMITS, *named) or any(p.kind is p.VAR_KEYWORD for p in named.values())

    @classmethod
    def configured(cls, settings: dict[str, Any]) -> Self:
        for name, keyword in _keywords(cls.function).items():
            is_needed = keyword.default is keyword.empty and keyword.kind is not keyword.VAR_KEYWORD
            if is_needed and name not in (*LIMITS, *settings):
                raise InputError(
                    f"Method {cls.name!r} needs the setting {name!r}. Give it a value."
                )
        known = settings_of(cls)
        others = tuple((name, settings[name]) for name in sorted(settings) if name not in known)
        return cls(others=others, **{name: settings[name] for name in known.keys() & settings})

    def as_dict(self) -> dict[str, Any]:
        return super().as_dict() | dict(self.others)

    def __reduce__(self) -> tuple[Any, ...]:
        # The class is made at run time, so a worker process makes it again from the function.
        return _remade, (type(self).function, self.as_dict())

    def estimates(self, observed: Floats) -> Iterator[Any]:
        """What the function yields, as it yields it."""
        function = type(self).function
        named = _keywords(function)
        settings = {k: x for k, x in self.as_dict().items() if k in named or k not in LIMITS}
        estimates: Any = function(observed, **settings)
        if not isinstance(estimates, Iterator):
            raise InputError(
                f"Method {self.name!r} must be a generator that yields its estimates, but it "
                f"returned {type(estimates).__name__}. Write 'yield' in place of 'return'."
            )
        return estimates

    def iterates(self, problem: Problem) -> Iterates:
        matrix = None
        for estimate in _in_numpys_own_mode(self.estimates(problem.with_holes())):
            matrix, svds = self._checked(estimate, problem.shape)
            if not np.isfinite(matrix).all():
                return Ending(reason=StopReason.DIVERGED)
            yield Iterate(matrix=matrix, singular_values=UNKNOWN, svds=svds)
        if matrix is None:
            raise InputError(f"Method {self.name!r} yielded nothing. It must yield an estimate.")
        return Ending()

    def _checked(self, estimate: Any, shape: tuple[int, int]) -> tuple[Floats, int]:
        is_pair = isinstance(estimate, tuple) and len(estimate) == 2
        matrix, svds = estimate if is_pair and isinstance(estimate[1], Integral) else (estimate, 0)
        array = np.asarray(matrix) if hasattr(matrix, "shape") else np.empty(0)
        if array.shape != shape or array.dtype.kind not in "biuf":
            found = f"{array.dtype} of shape {array.shape}" if array.size else repr(matrix)[:40]
            raise InputError(
                f"Method {self.name!r} must yield real arrays of the data's shape, {shape}, but "
                f"yielded {found}."
            )
        # A copy, since the function may go on to change its array in place.
        return np.array(array, dtype=float, order="C"), int(svds)


def _in_numpys_own_mode(estimates: Iterator[Any]) -> Iterator[Any]:
    """The driver makes 0/0 an error, but a user's code may well mask such entries afterwards."""
    while True:
        with np.errstate(over="warn", invalid="warn", divide="warn"):
            try:
                estimate = next(estimates)
            except StopIteration:
                return
        yield estimate


def _keywords(function: Function) -> dict[str, inspect.Parameter]:
    _, *rest = inspect.signature(function).parameters.values()
    return {p.name: p for p in rest if p.kind not in (p.VAR_POSITIONAL, p.POSITIONAL_ONLY)}


@lru_cache(maxsize=256)
def solver_for(function: Function) -> type[UsersMethod]:
    """The function's keywords become settings, with a control each if their default is a number."""
    name = getattr(getattr(function, "func", function), "__name__", type(function).__name__)
    if not inspect.signature(function).parameters:
        raise InputError(f"Method {name!r} must take the observed matrix as its first argument.")
    fields = []
    for keyword in _keywords(function).values():
        kind = float if keyword.annotation in (float, "float") else type(keyword.default)
        if type(keyword.default) not in (bool, int, float):
            continue
        if keyword.name in LIMITS:
            spec = replace(settings_of(Solver)[keyword.name], default=keyword.default)
        elif (
            hasattr(UsersMethod, keyword.name)
            or keyword.name in UsersMethod.__annotations__ | Solver.__annotations__
        ):
            continue
        else:
            spec = _AnySetting(keyword.default, keyword.name, "", kind, -LARGEST, LARGEST)
        fields.append((keyword.name, Any, declared(spec)))
    summary = (
        inspect.getdoc(getattr(function, "func", function)) or "Your own method."
    ).splitlines()[0]
    namespace = {
        "name": name,
        "label": name,
        "summary": summary,
        "function": staticmethod(function),
    }
    return make_dataclass(
        "UsersMethod", fields, bases=(UsersMethod,), namespace=namespace, frozen=True, kw_only=True
    )


def _remade(function: Function, settings: dict[str, Any]) -> UsersMethod:
    return solver_for(function).configured(settings)
