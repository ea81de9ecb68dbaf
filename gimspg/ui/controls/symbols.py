"""The menu that lists the paper's symbols."""

import streamlit as st

from gimspg.player.controls.symbols import SYMBOLS
from gimspg.ui.controls import url


def menu() -> None:
    popover = st.popover("Symbols", type="tertiary", key="symbols", on_change=url.keep)
    if popover.open:
        rows = "".join(f"<tr><th>{name}</th><td>{text}</td></tr>" for name, text in SYMBOLS.items())
        popover.html(f'<table class="gp-symbols" tabindex="0">{rows}</table>')
