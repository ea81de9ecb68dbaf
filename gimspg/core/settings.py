"""Settings that describe themselves, so that checks, flags, URLs and controls share one source."""

import math
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field, fields
from functools import cache
from numbers import Real
from typing import Any, ClassVar

import numpy as np

from gimspg.core.errors import InputError


@dataclass(frozen=True)
class Setting:
    default: Any
    """None means that the value is worked out from the data or the other settings."""
    symbol: str
    help: str
    kind: type = float
    low: float = -math.inf
    high: float = math.inf
    exclusive: bool = False
    """Whether the ends of the range are themselves out of it."""
    choices: Collection[str] = ()
    is_rule: ClassVar[bool] = False
    """Whether a formula or a function may stand for the number."""

    @property
    def allowed(self) -> str:
        if self.choices:
            return "one of " + ", ".join(map(repr, self.choices))
        if self.kind is bool:
            return "True or False"
        noun = "a whole number" if self.kind is int else "a finite number"
        if self.high == math.inf:
            return f"{noun} {'above' if self.exclusive else 'of at least'} {self.low:g}"
        if self.exclusive:
            return f"{noun} strictly between {self.low:g} and {self.high:g}"
        return f"{noun} from {self.low:g} to {self.high:g}"

    def in_range(self, value: Any) -> bool:
        if value is None:
            return self.default is None
        if self.choices:
            return isinstance(value, str) and value in self.choices
        is_flag = isinstance(value, bool | np.bool_)
        if self.kind is bool or is_flag:
            return self.kind is bool and is_flag
        number: Any = value
        if not isinstance(value, float | Real) or not abs(number) < 1e300:
            return False
        if self.kind is int and number != int(number):
            return False
        return self.low < number < self.high if self.exclusive else self.low <= number <= self.high

    def checked(self, name: str, value: Any) -> Any:
        """The value as it is kept: 1, 1.0 and np.float32(1) must be one cache key."""
        if not self.in_range(value):
            raise InputError(f"{name} is out of range: it must be {self.allowed}, not {value!r}.")
        return None if value is None else self.kind(value)

    def accepts(self, value: Any) -> bool:
        try:
            self.checked(self.symbol, value)
        except ValueError:
            return False
        return True

    def parse(self, text: str) -> Any:
        """The value that a link's or a flag's text stands for. Raises InputError if it has none."""
        value: Any = text
        with suppress(KeyError, ValueError):
            value = {"1": True, "0": False}[text] if self.kind is bool else self.kind(text)
        return self.checked(self.symbol, value)


def declared(spec: Setting) -> Any:
    """A dataclass field that carries this `Setting`."""
    return field(default=spec.default, metadata={"setting": spec})


def setting(default: Any, symbol: str, help: str, **details: Any) -> Any:
    if "choices" in details:
        details["kind"] = str
    return declared(Setting(default, symbol, help, **details))


def positive(default: float | None, symbol: str, help: str) -> Any:
    return setting(default, symbol, help, low=0, exclusive=True)


def settings_of(cls: type) -> dict[str, Setting]:
    return dict(_declared(cls))


@cache
def _declared(cls: type) -> dict[str, Setting]:
    return {f.name: f.metadata["setting"] for f in fields(cls) if "setting" in f.metadata}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """A frozen, hashable set of settings, checked when it is made."""

    def __post_init__(self) -> None:
        for name, spec in settings_of(type(self)).items():
            object.__setattr__(self, name, spec.checked(name, getattr(self, name)))

    def as_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in settings_of(type(self))}

    def changed(self) -> dict[str, Any]:
        """The settings that differ from their defaults."""
        specs = settings_of(type(self))
        return {
            name: value
            for name, value in self.as_dict().items()
            if name not in specs or value != specs[name].default
        }
