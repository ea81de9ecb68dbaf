"""The URL is the app's state: every control reads from it and writes to it.

Streamlit's own binding covers only widgets that are on the page with a value of their own. Ours
must also hold settings that follow the data, and those of hidden controls and other pages.
"""

from typing import Any
from urllib.parse import urlencode, urlsplit

import streamlit as st

from gimspg.core.settings import Setting
from gimspg.player.links.link import DEFAULTS, VIEW_PARAMS, Link, as_text, changed  # noqa: F401  # FORWARDER


def sync(opening: dict[str, Any]) -> None:
    """Call first in every run. A bare address stands for the page's `opening` parameters."""
    state = st.session_state
    address = changed({}, st.query_params.to_dict())
    meant = address or changed({}, opening)
    # A control can be moved before the browser has our last URL, so after one moves, our copy
    # leads. Otherwise (a link, a reload, the back button) the browser's does.
    if state.pop("url_leads", False) and state.url != meant:
        state.url = address = state.url or (DEFAULTS if opening else {})
        st.query_params.from_dict(address)
    else:
        state.url = meant
    state.url_is_bare, state.url_rejected = not address, {}


def current() -> Link:
    return Link(st.session_state.url, st.session_state.url_rejected)


def is_bare() -> bool:
    return bool(st.session_state.url_is_bare)


def params() -> dict[str, str]:
    return dict(st.session_state.url)


def keep() -> None:
    """A callback for events that change no setting."""
    st.session_state.url_leads = True


def update(changes: dict[str, Any]) -> None:
    """For callbacks."""
    st.session_state.url = changed(params(), changes)
    keep()


def read(name: str, spec: Setting) -> Any:
    return current().read(name, spec)


def reject(name: str, spec: Setting) -> None:  # FORWARDER
    current().reject(name, spec)


def rejected() -> dict[str, str]:
    """The parameters that fell back to their defaults in this run, with what each allows."""
    return dict(st.session_state.url_rejected)


def link() -> str:
    page = urlsplit(st.context.url or "")
    return page._replace(path=page.path or "/", query=urlencode(params(), safe=",")).geturl()
