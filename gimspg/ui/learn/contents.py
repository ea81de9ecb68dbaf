"""The buttons that lead through the lesson: its parts, a part's chapters, and the next one."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from gimspg.core.settings import Setting
from gimspg.lessons import course
from gimspg.lessons.chapter import PREFIX
from gimspg.ui.controls import url

CHAPTER = Setting(course.FIRST, "Chapter", "", str, choices=(*course.CHAPTERS, *course.NUMBERED))


def open_chapter(key: str, values: Mapping[str, Any] | None = None) -> None:
    """A callback. The other controls go back to their defaults, from which a question starts."""
    cleared = {name: None for name in url.params() if name.startswith(PREFIX)}
    url.update(cleared | {"chapter": key} | {PREFIX + k: v for k, v in (values or {}).items()})


def show() -> str:
    """Returns the key of the chapter that is open."""
    url.read("chapter", CHAPTER)  # This tells the visitor of a name that is no chapter's.
    key, keys = course.opened_by(url.params()), list(course.CHAPTERS)
    here = next(part for part in course.PARTS.values() if key in part)
    with st.container(horizontal=True, vertical_alignment="center", key="contents"):
        parts = {next(iter(part)): name for name, part in course.PARTS.items()}
        _buttons("Part", parts, next(iter(here)))
        if len(here) > 1:
            _buttons("Chapter", {each: chapter.name for each, chapter in here.items()}, key)
        if following := keys[keys.index(key) + 1 :]:
            st.button(
                "Next",
                on_click=open_chapter,
                args=(following[0],),
                type="tertiary",
                icon=":material/arrow_forward:",
                icon_position="right",
            )
    return key


def _buttons(label: str, names: Mapping[str, str], chosen: str) -> None:
    # Each state has a widget of its own, so that none can hold a choice that the link has left.
    widget = f"learn:{label}:{chosen}"
    st.segmented_control(
        label,
        list(names),
        default=chosen,
        required=True,
        format_func=names.__getitem__,
        key=widget,
        on_change=lambda: open_chapter(st.session_state[widget]),
        label_visibility="collapsed",
    )
