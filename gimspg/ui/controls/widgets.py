"""Streamlit's widgets, each showing and setting one parameter of the URL."""

from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from math import ceil, floor, log10
from typing import Any

import streamlit as st

from gimspg.core.settings import Setting
from gimspg.ui.controls import symbols, url

STOPS = (1, 1.2, 1.4, 1.6, 1.8, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9)

Changes = Callable[[Any], dict[str, Any]]


def _bound(
    key: str, name: str, spec: Setting, shown: Any, also: Changes | None = None
) -> dict[str, Any]:
    key = f"control:{key}"
    # Setting it needlessly would snatch a slider from the hand that is dragging it. Each widget
    # also gets the value as its default, which is all it sees if it was hidden when this was set.
    if key not in st.session_state or st.session_state[key] != shown:
        st.session_state[key] = shown

    def changed() -> None:
        value = st.session_state[key]
        url.update({name: None if value == spec.default else value} | (also(value) if also else {}))

    return {"key": key, "on_change": changed, "help": symbols.typeset(spec.help) or None}


def slider(
    name: str,
    spec: Setting,
    step: float = 1,
    span: tuple[float, float] | None = None,
    value: float | None = None,
    label: str | None = None,
    also: Changes | None = None,
) -> Any:
    value = url.read(name, spec) if value is None else value
    low, high = span or (spec.low, spec.high)
    low, high, step = map(spec.kind, (min(low, value), max(high, value), step))
    bound = _bound(name, name, spec, spec.kind(value), also)
    st.slider(label or symbols.label(name, spec.symbol), low, high, spec.kind(value), step, **bound)
    return value


@lru_cache(maxsize=4096)
def _three_digits(value: float) -> str:
    return f"{float(f'{value:.3g}'):g}"


def log_slider(
    name: str,
    spec: Setting,
    span: tuple[float, float],
    value: float,
    extra: Iterable[float] = (),
    label: str | None = None,
) -> None:
    """Round stops through `span`, and the exact value in force."""
    decades = range(floor(log10(span[0])), ceil(log10(span[1])) + 1)
    stops = [float(f"{stop}e{decade}") for decade in decades for stop in STOPS]
    # One stop for each label, and the value in force wins its label.
    options = {
        f"{x:.3g}": x for x in [*(x for x in stops if span[0] <= x <= span[1]), *extra, value]
    }
    st.select_slider(
        label or symbols.label(name, spec.symbol),
        sorted(options.values()),
        value,
        format_func=_three_digits,
        **_bound(name, name, spec, value),
    )


def select(
    name: str,
    spec: Setting,
    labels: Mapping[str, str] | None = None,
    value: str | None = None,
    also: Changes | None = None,
    as_buttons: bool = False,
    **options: Any,
) -> Any:
    labels = labels or {choice: choice for choice in spec.choices}
    value = value or url.read(name, spec)
    options |= _bound(name, name, spec, value, also) | {"format_func": labels.__getitem__}
    if as_buttons:
        st.segmented_control(spec.symbol, list(labels), default=value, required=True, **options)
    else:
        st.selectbox(
            spec.symbol, list(labels), list(labels).index(value), filter_mode=None, **options
        )
    return value


def number(
    name: str, spec: Setting, in_force: Any = None, value: Any = None, label: str | None = None
) -> Any:
    """Empty means that the setting is worked out; the box then hints at what it came to."""
    value = url.read(name, spec) if value is None else value
    whole, optional = spec.kind is int, spec.default is None
    bound = _bound(f"exact:{name}", name, spec, value)
    if optional and value is not None:
        # Only a box without a default can be emptied, so this one is told its value every time.
        st.session_state[bound["key"]] = value
    low, high = (spec.kind(end) if abs(end) < 1e15 else None for end in (spec.low, spec.high))
    st.number_input(
        label or symbols.label(name, spec.symbol),
        low,
        high,
        value=None if optional else value,
        step=1 if whole else 10.0 ** floor(log10(abs(value or in_force or 1)) - 1),
        format="%d" if whole else "%g",
        placeholder="auto" if in_force is None else f"{in_force:.3g}",
        **bound,
    )
    return value


def formula(name: str, spec: Setting, hint: str) -> None:
    """A box that holds the link's text as it was typed, whether or not that can be used."""
    usual = "" if spec.default is None else url.as_text(spec.default)
    text = url.params().get(name, usual)

    def stripped(typed: str) -> dict[str, Any]:
        return {name: None if typed.strip() in ("", usual) else typed.strip()}

    bound = _bound(f"exact:{name}", name, spec, text, stripped)
    label = symbols.label(name, spec.symbol)
    st.text_input(label, text, placeholder=hint, autocomplete="off", **bound)


def toggle(
    name: str, spec: Setting, value: bool | None = None, also: Changes | None = None
) -> bool:
    value = bool(url.read(name, spec)) if value is None else value
    st.toggle(spec.symbol, value, **_bound(name, name, spec, value, also))
    return value


def for_setting(
    name: str, spec: Setting, in_force: Any = None, value: Any = None, label: str | None = None
) -> None:
    if spec.choices and spec.default is not None:
        select(name, spec)
    elif spec.choices:
        _choice_or_auto(name, spec, {choice: choice for choice in spec.choices})
    elif spec.kind is bool:
        _choice_or_auto(name, spec, {"yes": True, "no": False})
    else:
        number(name, spec, in_force, value, label)


def _choice_or_auto(name: str, spec: Setting, values: dict[str, Any]) -> None:
    """`values` are by their labels."""
    values = {"auto": None, **values} if spec.accepts(None) else values
    index = list(values.values()).index(url.read(name, spec))
    bound = _bound(name, name, spec, list(values)[index], lambda shown: {name: values[shown]})
    st.selectbox(spec.symbol, list(values), index, **bound)


def in_pairs(controls: Iterable[Callable[[], object]], per_row: int = 2) -> list[Any]:
    """Returns what each control returned."""
    columns: list[Any] = []
    values = []
    for control in controls:
        columns = columns or list(st.columns(per_row, gap="small"))
        with columns.pop(0):
            values.append(control())
    return values
