"""A chapter's controls. The link holds their values, but for that of a slider being dragged."""

from typing import Any

import streamlit as st

from gimspg.lessons.chapter import PREFIX, Chapter, Choice, Slider
from gimspg.ui.controls import url, widgets
from gimspg.ui.drawing import component

HELD = "learn_held"
"""In the session: a dragged slider's value, for one run. The link would fill the history."""


def values(chapter: Chapter) -> dict[str, Any]:
    """Each control's value, by its name."""
    held = st.session_state.pop(HELD, {})
    return {
        control.name: held.get(control.name, url.read(PREFIX + control.name, control.setting))
        for control in chapter.controls
    }


def show(chapter: Chapter) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="learn_controls"):
        for control in chapter.controls:
            param = PREFIX + control.name
            if isinstance(control, Choice):
                widgets.select(
                    param,
                    control.setting,
                    control.options,
                    as_buttons=True,
                    label_visibility="collapsed",
                )
            elif not control.is_hidden:
                _slider(param, control)


def _slider(param: str, slider: Slider) -> None:
    key = f"control:{param}"

    def moved() -> None:
        url.keep()
        event = st.session_state[key].get("moved")
        if not event or not isinstance(event.get("value"), int | float):
            return
        value = slider.nearest(event["value"])
        if event.get("isHeld"):
            st.session_state[HELD] = {slider.name: value}
        else:
            url.update({param: None if value == slider.default else value})

    # The count tells the browser that its last report has been answered.
    st.session_state.learn_draws = draws = st.session_state.get("learn_draws", 0) + 1
    data = {
        "param": param,
        "label": slider.label,
        "help": slider.help,
        "value": url.read(param, slider.setting),
        "stops": [slider.low, slider.high],
        "step": slider.step,
        "draws": draws,
    }
    component.mount("learn/following_slider.js", key, data, moved=moved)
