"""The presentation view: larger type, no sidebar, and only the controls that a lesson needs."""

from html import escape

import streamlit as st

from gimspg.core.settings import Setting
from gimspg.player.controls import symbols
from gimspg.ui.controls import url, widgets

PRESENT = Setting(False, "Presentation view", "Larger type, and only the chosen controls.", bool)
OFFERED = {
    name: symbols.label(name, "size" if name == "m" else name)
    for name in (
        *("data", "holes", "m", "rank", "slice", "sr", "c", "var_a", "var_b"),
        *("method", "beta", "alpha", "h", "sigma", "lam", "v"),
        *("continuation", "guard", "loss", "penalty"),
    )
}
USUAL = "beta,sigma,lam,v"
MOST = 6


def is_on() -> bool:
    return bool(url.read("present", PRESENT))


def controls() -> list[str]:
    names = dict.fromkeys(url.params().get("show", USUAL).split(","))
    return [name for name in names if name in OFFERED][:MOST]


def title(text: str) -> None:
    """With the sidebar gone, this line is all that tells the room what it is watching."""
    st.html(f'<p class="gp-presented">{escape(text)}</p>', width="content")


def menu() -> None:
    popover = st.popover("Present", type="tertiary", key="present_menu", on_change=url.keep)
    if popover.open:
        with popover:
            _options()


def _options() -> None:
    widgets.toggle("present", PRESENT)
    key = widgets.fresh_key("lesson_controls", controls())
    st.pills(
        f"Controls to keep (up to {MOST})",
        list(OFFERED),
        selection_mode="multi",
        format_func=OFFERED.__getitem__,
        default=controls(),
        key=key,
        on_change=widgets.on_choice(key, lambda names: {"show": ",".join(names[:MOST]) or "none"}),
    )
    st.caption(
        "Keys: **Space** plays and pauses, **←** and **→** step, **Home** replays, **End** skips, "
        "**1** to **9** enlarge a panel."
    )
