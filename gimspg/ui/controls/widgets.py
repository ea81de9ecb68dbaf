"""Streamlit's widget for each kind of control."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

import streamlit as st

from gimspg.core.settings import Setting
from gimspg.player.controls import control as declared
from gimspg.player.controls.control import Also, Control
from gimspg.ui.controls import url
from gimspg.ui.drawing import component


def show(control: Control, as_buttons: bool = False, **options: Any) -> Any:
    """Returns its value. `options` go to Streamlit's widget."""
    if control.has_fan:
        _slider_with_fan(control)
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


def _bound(control: Control) -> dict[str, Any]:
    key = f"control:{'exact:' * (control.kind in ('number', 'formula'))}{control.param}"
    if key not in st.session_state or st.session_state[key] != control.value:
        st.session_state[key] = control.value

    def changed() -> None:
        url.update(control.changes(st.session_state[key]))

    # Unicode has no raised σ. A tooltip loads the formula fonts only when it is opened.
    tooltip = control.help.replace("^σ", r"$^\sigma$")
    return {"key": key, "on_change": changed, "help": tooltip or None}


@lru_cache(maxsize=4096)
def _three_digits(value: float) -> str:
    return f"{float(f'{value:.3g}'):g}"


def _slider(control: Control) -> None:
    label, value, bound = control.label, control.value, _bound(control)
    if control.stops:
        st.select_slider(label, control.stops, value, format_func=_three_digits, **bound)
    else:
        st.slider(label, control.low, control.high, value, control.step, **bound)


def _slider_with_fan(control: Control) -> None:
    """Streamlit's slider reports only when it is let go. Ours tells the player of every move."""
    key = f"control:{control.param}"

    def released() -> None:
        event = st.session_state[key].get("released")
        # The link's reader checks the value, as it does any other.
        url.update(control.changes(event["value"]) if event else {})

    data = {name: getattr(control, name) for name in ("param", "label", "help", "value", "step")}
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
    bound, is_optional = _bound(control), control.default is None
    if is_optional and control.value is not None:
        st.session_state[bound["key"]] = control.value
    st.number_input(
        control.label,
        control.low,
        control.high,
        None if is_optional else control.value,
        control.step,
        format="%d" if isinstance(control.step, int) else "%g",
        placeholder=control.hint,
        **bound,
    )


def _text_box(control: Control) -> None:
    options = _bound(control) | {"placeholder": control.hint, "autocomplete": "off"}
    st.text_input(control.label, control.value, **options)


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
