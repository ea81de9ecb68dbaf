"""The sweep's results, and the ways from a cell to the other pages."""

from dataclasses import replace
from html import escape
from math import isfinite
from typing import Any

import pandas as pd
import streamlit as st

from gimspg.core.settings import settings_of
from gimspg.experiments.grid import with_values
from gimspg.experiments.suite.lineup import tied_to_one_problem
from gimspg.experiments.sweeps import rows
from gimspg.experiments.trial import BEHIND
from gimspg.player.links.writing import params_for
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.smoothing import SmoothingSolver
from gimspg.ui.controls import navigation, notices, presentation, url
from gimspg.ui.drawing import charts
from gimspg.ui.player import share
from gimspg.ui.player.batches import Outcomes
from gimspg.ui.server import scripts
from gimspg.ui.tune import curves, lines, maps, words
from gimspg.ui.tune.axes import param
from gimspg.ui.tune.prediction import Prediction
from gimspg.ui.tune.study import FRESH_SEEDS, PREDICTED, Study, Tile

ROW_HEIGHT = 53
"""Of a cell's two lines of text, in pixels."""


def show(study: Study, outcomes: Outcomes) -> None:
    study.update(outcomes)
    best, clicked = study.best(), study.find(url.params().get(param("cell"), ""))
    selected = clicked or best or next(iter(study.tiles.values()), None)
    height = 520 if presentation.is_on() else 505

    def select(point: dict[str, Any]) -> None:
        url.update({param("cell"): point.get("customdata")})
        st.rerun()

    if failures := words.failures(study, selected):
        notices.alert(failures, small=True)
    with st.container(key="tune_view", gap=None):
        st.html(f"<style>{scripts.text('tune/tune.css')}</style>")
        left, right = st.columns([8, 5], gap="small")
    with left, st.container(gap=None):
        draw = maps.figure if len(study.plan.names) == 2 else lines.figure
        room = height - 20 * bool(study.prediction)
        charts.show(draw(study, selected), "sweep", room, on_click=select)
        if isinstance(study.prediction, Prediction):
            _note("The prediction is local.", words.prediction_note(study, study.prediction))
        elif study.prediction:
            _note("No predicted map.", study.prediction)
    with right, st.container(gap=None):
        taken = (
            _destinations(study, best, clicked) * ROW_HEIGHT * (1.3 if presentation.is_on() else 1)
        )
        if selected:
            curves.show(study, selected, max(int(height - 40 - taken), 220))
            st.caption("Point at a cell for its curves; click to keep it.")
        with st.container(horizontal=True, vertical_alignment="center", gap=None):
            if best and not presentation.is_on() and not study.plan.grid.data_axes:
                _to_the_suite(study, best)
            share.download("Table CSV", "sweep.csv", lambda: _table(study), type="tertiary")


def _note(lead: str, text: str) -> None:
    """It may quote the error of a user's loss, so it must not pass through Markdown."""
    st.html(f'<p class="gp-tune-note"><b>{lead}</b> {escape(text)}</p>')


def _destinations(study: Study, best: Tile | None, clicked: Tile | None) -> int:
    """The cells that are worth a visit. Returns how many rows of text they take."""
    plan, tiles = study.plan, {"Fewest samples" if study.plan.is_phase_diagram else "Best": best}
    if plan.is_papers and not plan.is_phase_diagram and (best or not study.is_mapped):
        tiles["Best proved"] = study.best(proved_only=True)
    for title, tile in tiles.items():
        _destination(study, title, tile)
    solver = plan.grid.solver
    if has_remark := isinstance(solver, SmoothingSolver) and not plan.is_papers:
        st.markdown(f":small[**Proved:** {words.what_is_proved(solver)}]")
    with st.container(key="fresh_seeds"):
        if best and (verdict := words.verdict(study, best)):
            st.markdown(verdict)
    if is_predicted := bool(clicked and clicked.key == PREDICTED):
        _destination(study, "Predicted", clicked)
        _any_h(study)
    elif clicked:
        _destination(study, "Selected", clicked)
    if study.fit:
        _fitted(study)
    return (
        len(tiles)
        + has_remark
        + bool(study.references)
        + bool(clicked)
        + is_predicted
        + 2 * bool(study.fit)
    )


def _destination(study: Study, title: str, tile: Tile | None) -> None:
    with st.container(gap=None, key=title.lower().replace(" ", "_")):
        if tile is None:
            st.markdown(f"**{title}:** {words.why_no_best(study, title == 'Best proved')}")
            return
        _heading(title, words.label(study, tile), link_changes(study, tile))
        spread = words.spread(study, tile)
        text = words.result(study.measure, tile) + f"; {FRESH_SEEDS} fresh seeds: {spread}" * bool(
            spread
        )
        if study.plan.is_phase_diagram:
            text = f"{tile.samples_per_unknown:.2g} samples per unknown; {text}"
        st.markdown(f":small[{text}]")


def link_changes(study: Study, tile: Tile) -> dict[str, Any]:
    """With the cell's target, seeds and limit, so that the link opens the number that it shows."""
    seeds = study.plan.grid.seeds
    return params_for(tile.trial.scenario, _as_run(study, tile)) | {
        "target": study.target if isfinite(study.target) else None,
        "seeds": seeds if seeds > 1 else None,
    }


def _heading(title: str, values: str, changes: dict[str, Any]) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap=None):
        st.markdown(f"**{title}:** {values}", width="stretch")
        for page in ("explore", "compare"):
            navigation.link(page, f":primary[{navigation.TITLES[page]}]", changes)


def _any_h(study: Study) -> None:
    assert isinstance(study.prediction, Prediction)
    free = study.prediction.best_at_any_h._asdict()
    changes = {"h": free["h"], param("step"): None, param("cell"): PREDICTED}
    with st.container(key="any_h", gap=None):
        st.markdown(f":small[With h free too, the model's best is {words.listed(study, free)}.]")
        if study.plan.grid.solver.as_dict()["h"] != free["h"]:
            navigation.link("tune", f":primary[Map it at h = {free['h']:g}]", changes)


def _fitted(study: Study) -> None:
    with st.container(gap=None, key="fitted"):
        if not study.fit or not (found := study.fit.finding):
            st.markdown("**Fitted:** none so far.")
            return
        solver = _unlimited(study, found.solver)
        changes = params_for(study.plan.grid.scenario, solver)
        values = {
            name: value for name, value in found.best.values.items() if type(value) in (int, float)
        }
        _heading("Fitted", words.listed(study, values) or "as given", changes)
        seeds = len(study.fit.search.training)
        st.markdown(f":small[On {seeds} seeds, with the next ones held out. {found.verdict()}]")


def _to_the_suite(study: Study, best: Tile) -> None:
    found = study.fit.finding if study.fit else None
    solver = _unlimited(study, found.solver if found else best.trial.solver)
    scaled = tied_to_one_problem(solver)
    rule = with_values(solver, dict.fromkeys(scaled))
    changes = params_for(study.plan.grid.scenario, rule) | {"view": "suite"}
    with st.container(gap=None, key="to_the_suite"):
        label = f":primary[Try the {'fitted rule' if found else 'best cell'} on the suite]"
        navigation.link("compare", label, changes)
        if scaled:
            symbols = ", ".join(settings_of(type(solver))[name].symbol for name in scaled)
            st.markdown(f":small[without its {symbols}: each problem gets its own, for its scale.]")


def _as_run(study: Study, tile: Tile) -> Solver:
    """The cell's settings, with the sweep's limit wherever that is what ended a run."""
    ended = [o for o in tile.outcomes if o.stop_rule == "limit" or o.stop_reason == BEHIND]
    if not ended:
        return _unlimited(study, tile.trial.solver)
    # A seed that ran for longer than the ones that were stopped must get as far again.
    return replace(tile.trial.solver, max_iter=max(o.iterations for o in tile.outcomes))


def _unlimited(study: Study, solver: Solver) -> Solver:
    """Without a limit that only the sweep set."""
    if study.plan.limit_given:
        return solver
    return replace(solver, max_iter=settings_of(type(solver))["max_iter"].default)


def _table(study: Study) -> bytes:
    """A run that lies on both maps, or on a map and its finer one, is listed once."""
    target = study.target if isfinite(study.target) else None
    table = [row for layer in study.layers for row in rows(layer.grid, study.outcomes, target)]
    # A spreadsheet would work out a formula that starts with a sign.
    frame = pd.DataFrame(table).drop_duplicates().replace(r"^([+-])", r"'\1", regex=True)
    return str(frame.to_csv(index=False)).encode()
