"""The URL is the app's state: every control reads from it and writes to it.

Streamlit's own binding covers only widgets that are on the page with a value of their own. Ours
must also hold settings that follow the data, and those of hidden controls and other pages.
"""

from typing import Any
from urllib.parse import urlencode, urlsplit

import streamlit as st

from gimspg.core.settings import Setting
from gimspg.player.links.link import DEFAULTS, Link, changed
from gimspg.player.links.writing import edited
from gimspg.ui.server import internals

MOST_REPLACED = 20
"""Addresses that are remembered. A browser is never this many changes behind."""


def sync(opening: dict[str, Any]) -> None:
    """Call first in every run. A bare address stands for the page's `opening` parameters."""
    state = st.session_state
    address = changed({}, st.query_params.to_dict())
    meant, replaced = address or changed({}, opening), state.setdefault("url_replaced", [])
    # The browser sends its address with every request, and may not have our last one yet. So ours
    # leads after a control has moved, and over any address that we have replaced, unless the
    # visitor went back to that or followed a link to it.
    is_asked_for = internals.is_history_navigation() or address in state.get("url_linked", ())
    leads = state.pop("url_leads", False) or (address in replaced and not is_asked_for)
    if not leads:
        state.url = meant
        replaced.clear()
    elif state.url != meant:
        state.url = state.url or dict(DEFAULTS if opening else {})
        replaced[:] = [*replaced[-MOST_REPLACED:], address, state.url]
        address = state.url
        st.query_params.from_dict(address)
    state.url_is_bare, state.url_rejected, state.url_linked = not address, {}, []


def link_to(changes: dict[str, Any]) -> dict[str, str]:
    """The parameters for a link within the app: this tab's, with `changes` made."""
    target = edited(params(), changes) or dict(DEFAULTS)
    st.session_state.url_linked.append(target)
    return target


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
    st.session_state.url = edited(params(), changes)
    keep()


def read(name: str, spec: Setting) -> Any:
    return current().read(name, spec)


def rejected() -> dict[str, str]:
    """The parameters that fell back to their defaults in this run, with what each allows."""
    return dict(st.session_state.url_rejected)


def link() -> str:
    page = urlsplit(st.context.url or "")
    return page._replace(path=page.path or "/", query=urlencode(params(), safe=",")).geturl()
