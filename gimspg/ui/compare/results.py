"""After the race: the verdict, the table, and the same again over several seeds."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import streamlit as st

from gimspg.core.settings import Setting
from gimspg.data.scenario import Scenario
from gimspg.experiments import compare, race_verdict
from gimspg.experiments.compare import Entrant
from gimspg.experiments.recovery import yardstick
from gimspg.experiments.snippet import describe_data, describe_solver
from gimspg.experiments.trial import TIMING, Outcome, Trial
from gimspg.player import bands
from gimspg.player.lanes import lanes_of
from gimspg.player.recording import Recording
from gimspg.solvers.machinery.base import Solver
from gimspg.ui.controls import notices, url, widgets
from gimspg.ui.drawing import charts
from gimspg.ui.player import batches, share
from gimspg.ui.server.batch import Batch

SEEDS = Setting(1, "Seeds", "Repeat on this many seeds, for a median and a band.", int, 1, 10)
TARGET = Setting(
    None, "Target RMSE", "The error that each method must reach.", float, 0, 1e30, True
)
UNIT = Setting("iterations", "Axis", "", str, choices=tuple(compare.UNITS))
FORMATS = {
    "RMSE": "%.3g",
    "RMSE at equal cost": "%.3g",
    "PSNR": "%.1f",
    "seconds": "%.2g",
    "last μ": "%.2g",
    "objective": "%.5g",
}


def show(scenario: Scenario, solvers: Sequence[Solver], race: list[Recording] | None) -> None:
    seeds = url.read("seeds", SEEDS)
    results = st.container(gap="xsmall", key="results")
    with st.container(horizontal=True, gap="medium"):
        with st.container(width=220):
            widgets.slider("seeds", SEEDS)
        with st.container(width=220):
            widgets.number("target", TARGET)
        if seeds > 1:
            widgets.select("axis", UNIT, compare.UNITS, as_buttons=True)
    st.caption(
        f"Each method gets the same data, holes and noise. {TIMING} The target is just above "
        "the worst final error among the methods in contention. Methods that share an objective "
        "are also compared at equal cost: at the SVDs of the first to stop."
    )
    if race is None:
        return
    with results:
        if seeds > 1:
            _repeated(scenario, solvers, seeds)
            return
        ended = zip(compare.labels_for(solvers), race, strict=True)
        entrants = [
            Entrant(label, [Outcome.of(job.result)], [yardstick(scenario)])
            for label, job in ended
            if job.result
        ]
        _standings(scenario, entrants, [job.solver for job in race if job.result])
        for label, job in zip(compare.labels_for(solvers), race, strict=True):
            notes = [job.result.summary, *job.result.warnings] if job.result else []
            if said := " ".join(filter(None, notes)):
                st.text(f"{label}: {said}", width="stretch")


def _repeated(scenario: Scenario, solvers: Sequence[Solver], seeds: int) -> None:
    scenarios = [replace(scenario, seed=scenario.seed + i) for i in range(seeds)]
    batch = Batch(tuple(Trial(one, solver) for one in scenarios for solver in solvers), workers=1)

    def draw(outcomes: batches.Outcomes) -> None:
        done = [one for one in scenarios if all(Trial(one, s) in outcomes for s in solvers)]
        if done:
            measures = [yardstick(one) for one in done]
            entrants = [
                Entrant(label, [outcomes[Trial(one, solver)] for one in done], measures)
                for label, solver in zip(compare.labels_for(solvers), solvers, strict=True)
            ]
            _standings(scenario, entrants, solvers)
            charts.show(_band_figure(scenario, entrants, solvers), "seeds", 380)

    if batches.affordable(batch):
        batches.follow(batch, "seeds", draw)


def _standings(scenario: Scenario, entrants: list[Entrant], solvers: Sequence[Solver]) -> None:
    if not entrants:
        return
    target = url.read("target", TARGET) or compare.common_target(entrants)
    count = len(entrants[0].outcomes)
    lead = f"Median of {count} seeds: " if count > 1 else ""
    with st.container(key="verdict"):
        remarks = (
            race_verdict.last_errors(entrants),
            race_verdict.explanation(entrants, solvers, target),
            race_verdict.use_of_continuation(entrants),
        )
        headline = _literal(lead + race_verdict.verdict(entrants, target))
        st.markdown(f"**{headline}**  \n{_literal(' '.join(filter(None, remarks)))}")
        if scenario.is_picture:
            st.markdown(_literal(race_verdict.use_of_neighbours(entrants)))
    for entrant in entrants:
        if error := next((outcome.error for outcome in entrant.outcomes if outcome.error), ""):
            notices.alert(error, f"{entrant.label} failed on a seed:", small=True)
    table = pd.DataFrame(compare.table(entrants, target, scenario.is_picture))
    st.table(_readable(table), border="horizontal")
    used = zip(solvers, entrants, strict=True)
    settings = [describe_solver(solver, entrant.outcomes[0].settings) for solver, entrant in used]
    full = table.assign(target=target, seeds=count, settings=settings, data=describe_data(scenario))
    share.download(
        "Table CSV",
        "comparison.csv",
        lambda: full.to_csv(index=False).encode("utf-8-sig"),
        type="tertiary",
    )


def _literal(text: str) -> str:
    """Markdown that shows this text as it is, since a user's method names itself."""
    return re.sub(r"[\\`*_~$:<>&#|\[\]]", r"\\\g<0>", text)


def _readable(table: pd.DataFrame) -> pd.DataFrame:
    def text(column: str, value: object) -> str:
        if not isinstance(value, float):
            return _literal(str(value))
        if not np.isfinite(value):
            return "never" if column.endswith("target") else "–"
        return FORMATS.get(column, "%.2g s" if column.startswith("time") else "%g") % value

    columns = {name: [text(name, value) for value in table[name]] for name in table}
    costs = [columns.pop(f"{name} to target") for name in compare.UNITS.values()]
    merged = [
        "never" if k == "never" else f"{k} it. · {svds} SVDs · {time}"
        for k, svds, time in zip(*costs, strict=True)
    ]
    return pd.DataFrame(columns | {"cost to target": merged}).set_index("method")


def _band_figure(
    scenario: Scenario, entrants: list[Entrant], solvers: Sequence[Solver]
) -> charts.Figure:
    unit = url.read("axis", UNIT)
    traces = []
    for entrant, lane in zip(entrants, lanes_of(solvers), strict=True):
        x, samples = bands.over_time(entrant.outcomes, "rmse", unit)
        traces += bands.band(x, samples, entrant.label, lane["colour"], lane["dash"])
    figure = charts.figure(
        traces,
        charts.axis(unit.replace("svds", "SVDs")),
        charts.axis("RMSE: median and range", log=True),
    )
    used = [
        describe_solver(s, e.outcomes[0].settings) for s, e in zip(solvers, entrants, strict=True)
    ]
    return charts.captioned(figure, [describe_data(scenario), *used])
