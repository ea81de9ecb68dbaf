"""Messages that quote a visitor's words, which Streamlit's own alerts would read as Markdown."""

from html import escape

import streamlit as st

from gimspg.player.palette import RED, faded

STYLE = (
    f"margin: 0; padding: 0.3em 0.6em; border-left: 4px solid {RED}; "
    f"background: {faded(RED, 0.12)}; line-height: 1.35; overflow-wrap: anywhere"
)


def alert(text: str, lead: str = "", small: bool = False) -> None:
    """Show `text` exactly as it is, after `lead` in bold."""
    size = "; font-size: 0.875rem" * small
    words = f"<b>{escape(lead)}</b> {escape(text)}" if lead else escape(text)
    st.html(f'<p role="alert" style="{STYLE}{size}">{words}</p>')
