"""A card for each of the paper's claims: the verdict, every comparison as a dot, and the reason."""

from functools import cache, partial
from typing import Any

import numpy as np
import streamlit as st

from gimspg.experiments.paper.asides import asides
from gimspg.experiments.paper.names import DATA, LABELS
from gimspg.experiments.paper.records import Results
from gimspg.experiments.paper.verdicts import (
    NEARLY_ALL,
    NOUNS,
    Status,
    Verdict,
    verdicts,
)
from gimspg.player.palette import GREEN, GREY, colour_of, faded
from gimspg.ui.controls import widgets
from gimspg.ui.drawing import charts

BADGES: dict[Status, dict[str, Any]] = {
    Status.REPRODUCED: {"color": "green", "icon": ":material/check:"},
    Status.IN_PART: {"color": "orange", "icon": ":material/contrast:"},
    Status.NOT_REPRODUCED: {"color": "red", "icon": ":material/close:"},
    Status.STOPPED_LATER: {"color": "violet", "icon": ":material/schedule:"},
    Status.UNTESTED: {"color": "gray", "icon": ":material/remove:"},
}


@cache
def _judged(results: Results) -> list[Verdict]:
    return verdicts(results.records)


def show(results: Results) -> None:
    st.caption(
        "A dot is one cell: GIMSPG's figure divided by its rival's. The claim holds "
        f"in the green band, and is reproduced if {NEARLY_ALL:.0%} of the dots are in it. "
        "A hollow dot does not count: the method that ends lower also stopped later."
    )
    widgets.in_pairs([partial(_card, verdict) for verdict in _judged(results)], per_row=3)
    widgets.in_pairs([partial(_aside, *aside) for aside in _asides(results)])


@cache
def _asides(results: Results) -> list[tuple[str, str]]:
    return list(asides(results.records))


def _aside(title: str, text: str) -> None:
    with st.container(border=True, height="stretch", gap="xsmall"):
        st.badge("No claim of the paper's", color="gray")
        st.markdown(f"**{title}**")
        st.caption(text)


def _card(verdict: Verdict) -> None:
    with st.container(border=True, height="stretch", gap="xsmall"):
        st.badge(verdict.status.value, **BADGES[verdict.status])
        st.markdown(f"**{verdict.claim.statement}**")
        if not verdict.comparisons.empty:
            charts.show(_dots(verdict), f"claim-{verdict.claim.key}", 135)
        st.caption(verdict.reason)


def _dots(verdict: Verdict) -> charts.Figure:
    finite = verdict.comparisons[np.isfinite(verdict.comparisons["ratio"])]
    groups = list(finite["group"].cat.remove_unused_categories().cat.categories)
    rivals, traces = verdict.claim.rivals, []
    for rival, rows in finite.groupby("rival"):
        # Each rival gets its own line within a group's row.
        offset = 0.6 * ((rivals.index(rival) + 0.5) / len(rivals) - 0.5)
        heights = [groups.index(group) + offset for group in rows["group"]]
        colour = faded(colour_of(rival if rival in LABELS else "gimspg"), 0.7)
        name = LABELS.get(rival, rival)
        hover: dict[str, Any] = {
            "text": [_place(row) for row in rows.to_dict("records")],
            "hovertemplate": f"%{{text}}<br>%{{x:.2f}}× {name}<extra></extra>",
        }
        dots = charts.points(rows["ratio"].tolist(), heights, name, colour, size=7, **hover)
        dots["marker"]["symbol"] = np.where(rows["by_stop"], "circle-open", "circle").tolist()
        traces.append(dots)

    low, high = min(finite["ratio"].min(), 0.8) / 1.1, max(finite["ratio"].max(), 1.25) * 1.1
    ticks = _ticks(low, high)
    x = charts.axis(
        f"{NOUNS[verdict.claim.measure]} ratio",
        log=True,
        range=np.log10([low, high]).tolist(),
        tickvals=ticks,
        ticktext=[f"{tick:g}×" for tick in ticks],
        tickangle=0,
        fixedrange=True,
    )
    y = {
        "tickvals": list(range(len(groups))),
        "ticktext": [group.split()[0].capitalize() for group in groups],
        "range": [len(groups) - 0.5, -0.5],
        **dict.fromkeys(("showgrid", "zeroline"), False),
        "fixedrange": True,
    }
    upright = {"yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    band = {"type": "rect", "x0": low, "x1": verdict.claim.bar, "fillcolor": faded(GREEN, 0.15)}
    level = {"type": "line", "x0": 1, "x1": 1, "line": {"color": GREY, "width": 1}}
    shapes = [upright | band | {"line": {"width": 0}}, upright | level]
    return charts.figure(traces, x, y, shapes=shapes, showlegend=len(rivals) > 1, margin={"t": 2})


def _ticks(low: float, high: float) -> list[float]:
    if high / low > 30:
        return [10.0**power for power in range(-4, 5)]
    return [0.1, 0.2, 0.5, 1, 2, 5, 10] if high / low > 3.5 else [0.4, 0.6, 0.8, 1, 1.25, 1.6, 2]


def _place(row: dict[str, Any]) -> str:
    if "beta" in row:
        return f"{DATA[row['data']]}, β = {row['beta']:g}"
    return f"{DATA[row['data']]}, sr {row['sr']}" + (f", m = {row['size']}" if row["size"] else "")
