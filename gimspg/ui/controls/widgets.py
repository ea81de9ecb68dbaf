"""Streamlit's widget for each kind of control."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

import streamlit as st

from gimspg.core.settings import Setting
from gimspg.player.controls import control as declared
from gimspg.player.controls.control import Also, Control
from gimspg.player.links.link import Changes, as_text
from gimspg.ui.controls import url
from gimspg.ui.drawing import component


def show(control: Control, as_buttons: bool = False, **options: Any) -> Any:
    """Returns its value. `options` go to Streamlit's widget."""
    if control.has_previews:
        _slider_with_previews(control)
    elif control.kind == "slider":
        _slider(control)
    elif control.kind == "select":
        _select(control, as_buttons, options)
    elif control.kind == "toggle":
        st.toggle(control.label, control.value, **_bound(control))
    elif control.kind == "number":
        _number(control)
    else:
        _text_box(control)
    return control.value


def fresh_key(name: str, value: Any) -> str:
    """The key for a widget that is to show `value`, which it must be given as its default.

    Until the browser has drawn a new value, it reports the old one with every request, and
    Streamlit would take that for the visitor's choice. So a widget's value is never set. When the
    link changes it, a widget with another key takes its place, and `on_choice` can tell them apart.
    """
    shown = st.session_state.setdefault("shown", {})
    count, last = shown.get(name, (0, value))
    count += value != last
    shown[name] = count, value
    return f"{name}::{count}" if count else name


def on_choice(key: str, changes: Callable[[Any], Changes]) -> Callable[[], None]:
    """The callback for a widget with a `fresh_key`: it makes the changes that a new value brings.

    Streamlit also calls it when the browser reports a widget that has left the page.
    """
    name, _, count = key.partition("::")

    def changed() -> None:
        url.keep()
        latest, last = st.session_state.shown[name]
        if latest == int(count or 0) and (value := st.session_state.get(key, last)) != last:
            st.session_state.shown[name] = latest, value
            url.update(changes(value))

    return changed


def _bound(control: Control) -> dict[str, Any]:
    name = f"control:{'exact:' * (control.kind in ('number', 'formula'))}{control.param}"
    key = fresh_key(name, control.value)
    # Unicode has no raised σ. A tooltip loads the formula fonts only when it is opened.
    tooltip = control.help.replace("^σ", r"$^\sigma$")
    return {"key": key, "on_change": on_choice(key, control.changes), "help": tooltip or None}


@lru_cache(maxsize=4096)
def _three_digits(value: float) -> str:
    return f"{float(f'{value:.3g}'):g}"


def _slider(control: Control) -> None:
    label, value, bound = control.label, control.value, _bound(control)
    if control.stops:
        st.select_slider(label, control.stops, value, format_func=_three_digits, **bound)
    else:
        st.slider(label, control.low, control.high, value, control.step, **bound)


def _slider_with_previews(control: Control) -> None:
    """Streamlit's slider reports only when it is let go. Ours tells the player of every move."""
    key = f"control:{control.param}"

    def released() -> None:
        event = st.session_state[key].get("released")
        # The link's reader checks the value, as it does any other.
        url.update(control.changes(event["value"]) if event else {})

    shown = ("param", "label", "help", "value", "step", "note", "notes")
    data = {name: getattr(control, name) for name in shown}
    data["stops"] = control.stops or (control.low, control.high)
    component.mount("player/slider.js", key, data, released=released)


def _select(control: Control, as_buttons: bool, options: dict[str, Any]) -> None:
    if None in control.options:
        # To Streamlit, None means that nothing is chosen, so this one deals in labels.
        values, original = {label: value for value, label in control.options.items()}, control
        control = replace(
            control,
            value=control.options[control.value],
            options={label: label for label in values},
            also=lambda label: original.changes(values[label]),
        )
    offered, value = list(control.options), control.value
    options |= _bound(control) | {"format_func": control.options.__getitem__}
    if as_buttons:
        st.segmented_control(control.label, offered, default=value, required=True, **options)
    else:
        index, hint = None if value is None else offered.index(value), control.hint or None
        st.selectbox(control.label, offered, index, placeholder=hint, filter_mode=None, **options)


def _number(control: Control) -> None:
    if control.default is None:
        # Streamlit's box for numbers cannot be emptied if it has a default. The link's reader
        # checks this text, as it does any other.
        text = "" if control.value is None else as_text(control.value)
        _text_box(replace(control, value=text, also=lambda typed: _typed(control, typed)))
        return
    form = "%d" if isinstance(control.step, int) else "%g"
    ends = control.low, control.high
    st.number_input(control.label, *ends, control.value, control.step, form, **_bound(control))


def _typed(control: Control, text: str) -> Changes:
    return control.changes(text.strip() or None)


def _text_box(control: Control) -> None:
    label, bound = control.label, _bound(control)
    st.text_input(label, control.value, placeholder=control.hint, autocomplete="off", **bound)


def slider(name: str, spec: Setting, *details: Any, **more: Any) -> Any:
    """Declares a slider for this tab's link and shows it, as the next three do for their kinds."""
    return show(declared.slider(url.current(), name, spec, *details, **more))


def select(
    name: str,
    spec: Setting,
    labels: Mapping[str, str] | None = None,
    value: str | None = None,
    also: Also | None = None,
    **options: Any,
) -> Any:
    return show(declared.select(url.current(), name, spec, labels, value, also), **options)


def number(name: str, spec: Setting, *details: Any, **more: Any) -> Any:
    return show(declared.number(url.current(), name, spec, *details, **more))


def toggle(name: str, spec: Setting, *details: Any, **more: Any) -> Any:
    return show(declared.toggle(url.current(), name, spec, *details, **more))


def in_pairs(controls: Iterable[Control | Callable[[], object]], per_row: int = 2) -> list[Any]:
    """Shows each control or calls each function, and returns their values."""
    columns: list[Any] = []
    values = []
    for control in controls:
        columns = columns or list(st.columns(per_row, gap="small"))
        with columns.pop(0):
            values.append(control() if callable(control) else show(control))
    return values
