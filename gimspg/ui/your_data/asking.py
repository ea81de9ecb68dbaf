"""Controls whose answers are kept with the upload, through any change of page."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from gimspg.ui.controls import widgets
from gimspg.ui.server.visitor import visitor


def ask(widget: Callable[..., Any], label: str, name: str, default: Any, **options: Any) -> Any:
    upload = visitor().upload
    value = upload.answers.get(name, default)
    key = widgets.fresh_key(f"upload:{name}", value)

    def answered(answer: Any) -> dict[str, Any]:
        upload.answers[name] = answer
        return {}  # The link does not change.

    if "options" not in options:
        shown = {"value": value}
    elif widget == st.selectbox:
        shown = {"index": options["options"].index(value)}
    else:
        shown = {"default": value}
    widget(label, key=key, on_change=widgets.on_choice(key, answered), **shown, **options)
    return value


def choose(label: str, name: str, choices: Mapping[str, Any], **options: Any) -> Any:
    """The first of `choices` is the default."""
    answers = visitor().upload.answers
    if name in answers and answers[name] not in choices:
        del answers[name]
    return choices[
        ask(st.selectbox, label, name, next(iter(choices)), options=list(choices), **options)
    ]
