"""One control: what it shows of a link, and what a new value does to that link."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from math import ceil, floor, log10
from typing import Any, Literal

from gimspg.core.settings import Setting
from gimspg.player.controls import symbols
from gimspg.player.links.link import Changes, Link, as_text

LOG_STOPS = (1, 1.2, 1.4, 1.6, 1.8, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9)
"""A logarithmic slider's stops in each decade."""
UNBOUNDED = 1e15
"""An end of a range beyond this is not shown to a widget: JavaScript's integers end near it."""

Also = Callable[[Any], Changes]
"""Further changes that a new value brings. They may overrule the control's own parameter."""


@dataclass(frozen=True)
class Control:
    kind: Literal["slider", "select", "toggle", "number", "formula"]
    param: str
    label: str
    """A letter between asterisks is a subscript."""
    help: str
    value: Any
    default: Any = None
    """The value that a link leaves out. A number without one may be left empty."""
    low: float | None = None
    high: float | None = None
    step: float | None = None
    stops: Sequence[float] = ()
    """Of a slider that has no `step`."""
    options: Mapping[Any, str] = field(default_factory=dict)
    """A label for each value of a select."""
    hint: str = ""
    """What an empty box shows."""
    has_previews: bool = False
    """Whether runs along this slider can be previewed while it is held."""
    note: str = ""
    """Stands under a slider with previews."""
    notes: Sequence[str] = ()
    """The note for each position of that slider, to show while it is held."""
    also: Also | None = None

    def changes(self, value: Any) -> Changes:
        own = {self.param: None if value == self.default else value}
        return own | (self.also(value) if self.also else {})


Controls = dict[str, Control]


def _control(kind: Any, param: str, spec: Setting, value: Any, label: str, **more: Any) -> Control:
    return Control(kind, param, label, spec.help, value, spec.default, **more)


def slider(
    link: Link,
    param: str,
    spec: Setting,
    step: float = 1,
    span: tuple[float, float] | None = None,
    value: float | None = None,
    label: str | None = None,
    also: Also | None = None,
) -> Control:
    value = spec.kind(link.read(param, spec) if value is None else value)
    low, high = span or (spec.low, spec.high)
    low, high, step = map(spec.kind, (min(low, value), max(high, value), step))
    label = label or symbols.label(param, spec.symbol)
    return _control("slider", param, spec, value, label, low=low, high=high, step=step, also=also)


def log_stops(low: float, high: float, mantissas: Sequence[float] = LOG_STOPS) -> list[float]:
    decades = range(floor(log10(low)), ceil(log10(high)) + 1)
    every = (float(f"{mantissa}e{decade}") for decade in decades for mantissa in mantissas)
    return [x for x in every if low <= x <= high]


def distinct(stops: Iterable[float]) -> list[float]:
    """In order, with one stop for each label of three digits. Of several, the last stays."""
    return sorted({f"{x:.3g}": x for x in stops}.values())


def log_slider(
    param: str, spec: Setting, span: tuple[float, float], value: float, extra: Iterable[float] = ()
) -> Control:
    """Round stops through `span`, and the exact value in force."""
    stops = distinct([*log_stops(*span), *extra, value])
    return _control("slider", param, spec, value, symbols.label(param, spec.symbol), stops=stops)


def select(
    link: Link,
    param: str,
    spec: Setting,
    options: Mapping[Any, str] | None = None,
    value: str | None = None,
    also: Also | None = None,
) -> Control:
    options = options or {choice: choice for choice in spec.choices}
    value = value or link.read(param, spec)
    return _control("select", param, spec, value, spec.symbol, options=options, also=also)


def toggle(
    link: Link, param: str, spec: Setting, value: bool | None = None, also: Also | None = None
) -> Control:
    value = bool(link.read(param, spec)) if value is None else value
    return _control("toggle", param, spec, value, spec.symbol, also=also)


def number(
    link: Link,
    param: str,
    spec: Setting,
    in_force: Any = None,
    value: Any = None,
    label: str | None = None,
) -> Control:
    """Empty means that the setting is worked out; the box then hints at what it came to."""
    value = link.read(param, spec) if value is None else value
    low, high = (spec.kind(end) if abs(end) < UNBOUNDED else None for end in (spec.low, spec.high))
    step = 1 if spec.kind is int else 10.0 ** floor(log10(abs(value or in_force or 1)) - 1)
    hint = "auto" if in_force is None else f"{in_force:.3g}"
    label = label or symbols.label(param, spec.symbol)
    return _control("number", param, spec, value, label, low=low, high=high, step=step, hint=hint)


def formula(link: Link, param: str, spec: Setting, hint: str) -> Control:
    """A box that holds the link's text as it was typed, whether or not that can be used."""
    usual = "" if spec.default is None else as_text(spec.default)

    def stripped(typed: str) -> Changes:
        return {param: None if typed.strip() in ("", usual) else typed.strip()}

    text, label = link.params.get(param, usual), symbols.label(param, spec.symbol)
    return _control("formula", param, spec, text, label, hint=hint, also=stripped)


def for_setting(
    link: Link,
    param: str,
    spec: Setting,
    in_force: Any = None,
    value: Any = None,
    label: str | None = None,
) -> Control:
    """The kind of control that suits the setting."""
    if not spec.choices and spec.kind is not bool:
        return number(link, param, spec, in_force, value, label)
    options: dict[Any, str] = {each: each for each in spec.choices} or {True: "yes", False: "no"}
    auto = {None: "auto" if in_force is None else f"auto: {options.get(in_force, in_force)}"}
    return select(link, param, spec, (auto if spec.default is None else {}) | options)
