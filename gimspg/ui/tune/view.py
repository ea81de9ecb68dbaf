"""The sweep's results, and the ways from a cell to the other pages."""

from typing import Any

import pandas as pd
import streamlit as st

from gimspg.core.settings import settings_of
from gimspg.experiments.sweeps import rows
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.relaxation import FROM_DATA
from gimspg.solvers.machinery.smoothing import SmoothingSolver
from gimspg.ui.controls import choices, navigation, notices, presentation, url
from gimspg.ui.drawing import charts
from gimspg.ui.player import share
from gimspg.ui.player.batches import Outcomes
from gimspg.ui.tune import curves, lines, maps, words
from gimspg.ui.tune.plan import with_settings
from gimspg.ui.tune.study import FRESH_SEEDS, Study, Tile


def show(study: Study, outcomes: Outcomes) -> None:
    study.update(outcomes)
    best, clicked = study.best(), study.find(url.params().get("cell", ""))
    selected = clicked or best or next(iter(study.tiles.values()), None)
    height = 570 if presentation.is_on() else 505
    words_height = (310 if presentation.is_on() else 235) - (0 if clicked else 55)

    def select(point: dict[str, Any]) -> None:
        url.update({"cell": point.get("customdata")})
        st.rerun()

    if failures := words.failures(study, selected):
        notices.alert(failures, small=True)
    left, right = st.columns([8, 5], gap="small")
    with left, st.container(gap=None):
        draw = maps.figure if len(study.plan.names) == 2 else lines.figure
        charts.show(draw(study, selected), "sweep", height, on_click=select)
        if best and not presentation.is_on():
            _to_the_suite(study, best)
    with right, st.container(gap=None):
        _destination(study, "Best", best)
        if study.plan.is_papers:
            _destination(study, "Best proved", study.best(proved_only=True))
        elif isinstance(solver := study.plan.grid.solver, SmoothingSolver):
            st.markdown(f":small[**Proved:** {words.what_is_proved(solver)}]")
        with st.container(key="fresh_seeds"):
            if best and (verdict := words.verdict(study, best)):
                st.markdown(verdict)
        if clicked:
            _destination(study, "Selected", clicked)
        if selected:
            curves.show(study, selected, height - words_height)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption("Point at a cell for its curves; click to keep it.", width="stretch")
            share.download("Table CSV", "sweep.csv", lambda: _table(study), type="tertiary")


def _to_the_suite(study: Study, best: Tile) -> None:
    solver = _unlimited(study, best)
    # Of those that follow the data, tol alone is a share, and so suits any problem.
    scaled = [name for name in FROM_DATA if name != "tol" and name in solver.changed()]
    rule = with_settings(solver, **dict.fromkeys(scaled))
    changes = choices.params_for(study.plan.grid.scenario, rule) | {"view": "suite"}
    with st.container(horizontal=True, vertical_alignment="center", gap=None, key="to_the_suite"):
        navigation.link("compare", ":primary[Try the best cell on the suite]", changes)
        if scaled:
            symbols = ", ".join(settings_of(type(solver))[name].symbol for name in scaled)
            st.markdown(f":small[without its {symbols}: each problem gets its own, for its scale.]")


def _unlimited(study: Study, tile: Tile) -> Solver:
    """The cell's settings, without a limit that only the sweep set."""
    solver = tile.trial.solver
    if study.plan.limit_given:
        return solver
    return with_settings(solver, max_iter=settings_of(type(solver))["max_iter"].default)


def _table(study: Study) -> bytes:
    """A run that lies on both maps, or on a map and its finer one, is listed once."""
    table = [
        row for layer in study.layers for row in rows(layer.grid, study.outcomes, study.target)
    ]
    # A spreadsheet would work out a formula that starts with a sign.
    frame = pd.DataFrame(table).drop_duplicates().replace(r"^([+-])", r"'\1", regex=True)
    return str(frame.to_csv(index=False)).encode()


def _destination(study: Study, title: str, tile: Tile | None) -> None:
    with st.container(gap=None, key=title.lower().replace(" ", "_")):
        if tile is None:
            st.markdown(f"**{title}:** none so far")
            return
        solver = _unlimited(study, tile)
        with st.container(horizontal=True, vertical_alignment="center", gap=None):
            st.markdown(f"**{title}:** {words.label(tile)}", width="stretch")
            for page in ("explore", "compare"):
                navigation.link(
                    page,
                    f":primary[{navigation.TITLES[page]}]",
                    choices.params_for(tile.trial.scenario, solver),
                )
        spread = words.spread(study, tile)
        fresh = f"; {FRESH_SEEDS} fresh seeds: {spread}" if spread else ""
        st.markdown(f":small[{words.result(study, tile)}{fresh}]")
