"""The URL is the app's state: every control reads from it and writes to it.

Streamlit's own binding covers only widgets that are on the page with a value of their own. Ours
must also hold settings that follow the data, and those of hidden controls and other pages.
"""

from typing import Any
from urllib.parse import urlencode, urlsplit

import streamlit as st

from gimspg.core.settings import Setting

LONGEST_VALUE = 1000
"""Well above the longest formula, so that one too long can be shown in its box and shortened."""
VIEW_PARAMS = ("present", "show", "enlarge", "outliers", "errors", "gap", "fan")
"""These change how a run is looked at, and not the run."""
DEFAULTS = {"data": "gaussian"}
"""Every setting at its default, for a page where a bare address means something else."""


def sync(opening: dict[str, Any]) -> None:
    """Call first in every run. A bare address stands for the page's `opening` parameters."""
    state = st.session_state
    address = {k: _cut(v) for k, v in st.query_params.to_dict().items()}
    meant = address or changed({}, opening)
    # A control can be moved before the browser has our last URL, so after one moves, our copy
    # leads. Otherwise (a link, a reload, the back button) the browser's does.
    if state.pop("url_leads", False) and state.url != meant:
        state.url = address = state.url or (DEFAULTS if opening else {})
        st.query_params.from_dict(address)
    else:
        state.url = meant
    state.url_is_bare, state.url_rejected = not address, {}


def _cut(text: str) -> str:
    """The mark keeps what is left from passing for a value."""
    return text if len(text) <= LONGEST_VALUE else text[: LONGEST_VALUE - 1] + "…"


def is_bare() -> bool:
    return bool(st.session_state.url_is_bare)


def params() -> dict[str, str]:
    return dict(st.session_state.url)


def keep() -> None:
    """A callback for events that change no setting."""
    st.session_state.url_leads = True


def changed(current: dict[str, str], changes: dict[str, Any]) -> dict[str, str]:
    """None takes a parameter out."""
    merged = current | changes
    return {name: _cut(as_text(value)) for name, value in merged.items() if value is not None}


def update(changes: dict[str, Any]) -> None:
    """For callbacks."""
    st.session_state.url = changed(params(), changes)
    keep()


def as_text(value: Any) -> str:
    if isinstance(value, bool):
        return str(int(value))
    return repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value)


def read(name: str, spec: Setting) -> Any:
    """The parameter's value, or the default if it is absent or not one that `spec` allows."""
    if (text := st.session_state.url.get(name)) is None:
        return spec.default
    try:
        return spec.parse(text)
    except ValueError:
        # A rule's fault is told at length, beside its box.
        if not spec.is_rule:
            reject(name, spec)
        return spec.default


def reject(name: str, spec: Setting) -> None:
    st.session_state.url_rejected[name] = spec.allowed + " or a valid formula" * spec.is_rule


def rejected() -> dict[str, str]:
    """The parameters that fell back to their defaults in this run, with what each allows."""
    return dict(st.session_state.url_rejected)


def link() -> str:
    page = urlsplit(st.context.url or "")
    return page._replace(path=page.path or "/", query=urlencode(params(), safe=",")).geturl()
