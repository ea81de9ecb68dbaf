"""The pages, and links between them that carry every setting along."""

from copy import copy
from functools import cache
from typing import Any

import streamlit as st

from gimspg.core.locations import APP_ROOT
from gimspg.ui.controls import enlarging, url

TITLES = {
    "explore": "Explore",
    "compare": "Compare",
    "tune": "Tune",
    "learn": "Learn",
    "your_data": "Your data",
    "paper": "Paper",
}
HOME = "explore"
LEFT_BEHIND = (enlarging.PARAM, "view")
"""Parameters that choose a part of one page, and so do not follow a link."""


def page(name: str) -> Any:
    """A copy, since Streamlit marks the page that is to run."""
    return copy(_page(name))


@cache
def _page(name: str) -> Any:
    # Making one looks on the disk, which for all of a page's links took a sixth of its time.
    return st.Page(APP_ROOT / "pages" / f"{name}.py", title=TITLES[name], default=name == HOME)


def link(name: str, label: str, changes: dict[str, Any] | None = None, **options: Any) -> None:
    """To exactly these settings with `changes` made."""
    params = url.link_to(dict.fromkeys(LEFT_BEHIND) | (changes or {}))
    st.page_link(page(name), label=label, query_params=params, **options)


def tab(name: str, label: str, changes: dict[str, Any] | None = None) -> None:
    """Until the visitor has set something, each page opens in its own way."""
    if url.is_bare():
        st.page_link(page(name), label=label, query_params={})
    else:
        link(name, label, changes)
