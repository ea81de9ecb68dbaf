"""Draws an exhibit's panels."""

from functools import partial
from html import escape
from typing import Any

import streamlit as st

from gimspg.lessons.chapter import PREFIX, Chapter
from gimspg.lessons.exhibit import Chart, Exhibit, Listing, Panel, Pictures, Table
from gimspg.ui.controls import presentation, url
from gimspg.ui.drawing import charts, stills

PRESENTED_HEIGHT = 0.92
"""The larger type of the presentation view leaves the panels this share of their height."""


def show(chapter: Chapter, exhibit: Exhibit) -> None:
    for row in exhibit.rows:
        for column, panel in zip(st.columns(len(row)), row, strict=True):
            with column:
                _panel(chapter, panel)
    with st.container(horizontal=True, vertical_alignment="center", gap="small", key="reading"):
        st.markdown(exhibit.reading, width="stretch")
        for label, values in exhibit.shortcuts.items():
            changes = {PREFIX + name: value for name, value in values.items()}
            st.button(label, key=f"shortcut:{label}", on_click=url.update, args=(changes,))


def _panel(chapter: Chapter, panel: Panel) -> None:
    scale = PRESENTED_HEIGHT if presentation.is_on() else 1
    match panel:
        case Chart(name, figure, height, sets):
            on_click = partial(_clicked, chapter, sets) if sets else None
            charts.show(figure, name, round(scale * height), on_click)
        case Pictures(bitmaps, height, aspect):
            stills.show(bitmaps, aspect, f"{scale * height:.0f}px")
        case Table():
            st.html(_table(panel))
        case Listing(lines, marked):
            items = (
                f'<li class="{"gp-lit" * (k == marked)}">{escape(text)}</li>'
                for k, text in enumerate(lines)
            )
            st.html(f'<ol class="gp-listing">{"".join(items)}</ol>')


def _clicked(chapter: Chapter, names: tuple[str, str], point: dict[str, Any]) -> None:
    pairs = zip(names, (point["x"], point["y"]), strict=True)
    url.update({PREFIX + name: chapter.control(name).nearest(value) for name, value in pairs})


def _table(table: Table) -> str:
    def cell(i: int, j: int, text: str) -> str:
        return f'<td class="{"gp-lit" * ((i, j) in table.marked)}">{escape(text)}</td>'

    header = "".join(f"<th>{escape(name)}</th>" for name in table.header)
    rows = [header] * bool(header)
    rows += ["".join(cell(i, *each) for each in enumerate(row)) for i, row in enumerate(table.rows)]
    caption = f"<caption>{escape(table.caption)}</caption>" * bool(table.caption)
    return f'<table class="gp-table">{caption}{"".join(f"<tr>{row}</tr>" for row in rows)}</table>'
