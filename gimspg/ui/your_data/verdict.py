"""What the automatic mode chose, and how the other candidates did."""

from html import escape
from math import isfinite

import streamlit as st

from gimspg.core.result import Result

HELD_OUT = (
    "The held-out error is the typical miss on observed entries that were hidden from the "
    "solver, in the data's units: about what to expect in a hole."
)


def sentence(result: Result, facts: list[str]) -> None:
    error = "not measured" if result.held_out_error is None else f"{result.held_out_error:.3g}"
    with st.container(key="repaired", gap=None):
        st.markdown(f"**{result.summary}**")
        st.markdown(" · ".join([*facts, f"held-out error {error}"]).capitalize(), help=HELD_OUT)


def candidates(result: Result) -> None:
    """As multiples of the chosen one's error, since their own unit means little."""
    errors, chosen = result.candidates, result.candidates.get(result.model or "")
    if len(errors) < 2 or chosen is None:
        return
    longest = max(filter(isfinite, errors.values())) or 1.0
    rows = []
    for name, error in sorted(errors.items(), key=lambda item: item[1]):
        ratio = error / chosen if chosen else 1.0 if error == 0 else float("inf")
        text = "chosen" if name == result.model else f"{ratio:.3g}×" if ratio < 999 else "over 999×"
        style = "gp-chosen" if name == result.model else ""
        rows.append(
            f'<tr class="{style}"><th scope="row">{escape(name)}</th>'
            f'<td><i style="width: {min(error / longest, 1):.0%}"></i></td><td>{text}</td></tr>'
        )
    caption = "<caption>Each candidate's error on held-out entries</caption>"
    st.html(f'<table class="gp-candidates">{caption}{"".join(rows)}</table>')
