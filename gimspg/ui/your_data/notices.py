"""Messages as plain text, because they quote the visitor's cells and names."""

from html import escape

import streamlit as st

from gimspg.ui.your_data.wording import in_page_terms


def problem(error: Exception | str) -> None:
    with st.container(border=True, key="file_problem"):
        st.markdown(":red[**This cannot be used as it is.**]")
        st.text(in_page_terms(str(error)))


def warn(*messages: str) -> None:
    for message in messages:
        st.html(f'<div class="gp-notice" role="status">{escape(in_page_terms(message))}</div>')


def aside(text: str) -> None:
    if text:
        st.html(f'<div class="gp-aside">{escape(in_page_terms(text))}</div>')
