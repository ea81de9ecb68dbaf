"""Compare's second view: the same line-up on a whole suite of problems."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any
from urllib.parse import urlencode

import streamlit as st

from gimspg.core.settings import settings_of
from gimspg.data.scenario import Scenario
from gimspg.experiments.compare import labels_for
from gimspg.experiments.suite import profiles, report, svg, tables
from gimspg.experiments.suite.files import FILES
from gimspg.experiments.suite.judging import Race
from gimspg.experiments.suite.lineup import PER_PROBLEM, Entry, portable, tied_to_one_problem
from gimspg.experiments.suite.problems import suite
from gimspg.experiments.suite.results import UNITS, SuitePlan, SuiteResults
from gimspg.player.lanes import lanes_of
from gimspg.player.links.link import changed
from gimspg.player.links.names import solver_param
from gimspg.solvers.machinery.base import Solver
from gimspg.ui.controls import navigation, url
from gimspg.ui.drawing import charts, component
from gimspg.ui.player import batches, share
from gimspg.ui.server import scripts
from gimspg.ui.server.batch import Batch

VIEWS = {"suite": "standard", "hard_suite": "hard"}
"""The suite that each value of the parameter `view` opens."""
SET_BY_THE_SUITE = frozenset([*settings_of(Scenario), *PER_PROBLEM])
"""These get no control in this view."""
ONE_PROBLEM_ONLY = ("view", "seeds", "target", "enlarge")
REMEDY = "Use fewer methods or a lower limit, or run `gimspg benchmark`."


def is_open() -> bool:
    return url.params().get("view") in VIEWS


def invitation() -> None:
    label = f":primary[Does it hold elsewhere? Run these methods on {len(suite())} problems]"
    navigation.link("compare", label, {"view": "suite"}, icon=":material/stacked_line_chart:")


def show(lanes: Sequence[str], solvers: Sequence[Solver]) -> None:
    name = VIEWS[url.params()["view"]]
    plan, is_hard = _plan(solvers, name), name == "hard"
    st.html(f"<style>{scripts.text('suite/suite.css')}</style>")
    with st.container(horizontal=True, vertical_alignment="center"):
        title = f"Does it hold on {len(plan.problems)} {'hard ' * is_hard}problems?"
        st.subheader(title, anchor=False, width="content")
        other = ":primary[The standard suite]" if is_hard else ":primary[The hard suite]"
        navigation.link("compare", other, {"view": "suite" if is_hard else "hard_suite"})
        navigation.link(
            "compare", ":primary[Back to one race]", {"view": None}, icon=":material/arrow_back:"
        )
    if plan.notice:
        _paragraph(plan.notice, "gp-suite-notice")
    unused = [
        solver_param(lane, name)
        for lane, solver in zip(lanes, solvers, strict=True)
        for name in tied_to_one_problem(solver)
    ]
    batch = Batch(plan.trials)
    if not batches.affordable(batch, REMEDY):
        return

    def draw(outcomes: batches.Outcomes) -> None:
        results = plan.results(outcomes)
        if results.races:
            _profiles(results, is_whole=len(results.races) == len(plan.problems))

    def details(outcomes: batches.Outcomes) -> None:
        results = plan.results(outcomes)
        if results.races:
            _tables(results, unused)
            _downloads(results)

    batches.follow(batch, "suite", draw, afterwards=details)


def _plan(solvers: Sequence[Solver], name: str) -> SuitePlan:
    """Without any problem on which one run would be too long for a shared server."""
    labels = labels_for(solvers)
    entries, notice = portable([*map(Entry, labels, labels, solvers)])
    plan = SuitePlan(entries, suite(name=name), notice)
    fitting = {
        problem: scenario
        for problem, scenario in plan.problems.items()
        if batches.within_limits(Batch(plan.trials_on(scenario)))
    }
    if fitting and (left_out := [problem for problem in plan.problems if problem not in fitting]):
        more = f"Left out, as too slow for this page with these methods: {'; '.join(left_out)}."
        return replace(plan, problems=fitting, notice=f"{notice} {more}".strip())
    return plan


def _paragraph(text: str, kind: str) -> None:
    """Names and messages come from users, so they must not pass through Markdown."""
    st.html(f'<p class="{kind}">{escape(text)}</p>')


def _profiles(results: SuiteResults, is_whole: bool) -> None:
    with st.container(key="suite_verdict" if is_whole else "suite_so_far"):
        _paragraph(("" if is_whole else "So far: ") + results.headline(), "gp-suite-headline")
    for column, unit in zip(st.columns(len(UNITS)), UNITS, strict=True):
        with column:
            if results.ranked_by(unit):
                charts.show(_figure(results, unit), f"profile_{unit}", 340)
            else:
                st.info("None of these methods has a count of SVDs.")
    _paragraph(" ".join([report.READING, *results.remarks()]), "gp-suite-note")


def _figure(results: SuiteResults, unit: str) -> charts.Figure:
    ratios, lanes = results.ratios[unit], lanes_of([e.solver for e in results.entries])
    end = profiles.axis_end(ratios)
    hover = "%{y:.0%} within %{x:.2f}×"
    traces = []
    for column in results.ranked_by(unit):
        lane, corners = lanes[column], profiles.profile(ratios[:, column], end)
        # Plotly reads a name as HTML.
        label = escape(lane["label"], quote=False)
        trace = charts.line(*corners, label, lane["colour"], lane["dash"], hovertemplate=hover)
        traces.append(trace | {"line": trace["line"] | {"shape": "hv"}})
    ticks = svg.ticks(end)
    return charts.figure(
        traces,
        charts.axis(svg.X_TITLES[unit], log=True, tickvals=ticks, ticktext=[*map(str, ticks)]),
        charts.axis(svg.Y_TITLE, range=[-0.03, 1.03], tickformat=".0%", dtick=0.25),
        showlegend=True,
    )


def _tables(results: SuiteResults, unused: Sequence[str]) -> None:
    cleared = dict.fromkeys([*settings_of(Scenario), *ONE_PROBLEM_ONLY, *unused])
    races = {race.problem: cleared | _params(race) for race in results.races}
    links = {name: "?" + urlencode(changed(url.params(), races[name])) for name in races}

    def opened() -> None:
        if (problem := st.session_state.suite_tables.get("opened")) in list(races):
            url.update(races[problem])
            st.rerun()

    summary, paired, losses = tables.every(results)
    hint = " Click a row to watch that race, to the same target." * bool(losses.rows)
    sections = [
        report.section(summary, level=4),
        report.section(paired, level=4),
        report.section(losses._replace(note=losses.note + hint), level=4, links=links),
        f"<h4>How runs are judged</h4><p>{escape(results.criterion())}</p>",
    ]
    component.mount("suite/tables.js", "suite_tables", {"html": "".join(sections)}, opened=opened)


def _params(race: Race) -> dict[str, Any]:
    """With the suite's target, since another one could make another method the winner."""
    return race.scenario.changed() | {"target": race.target}


def _downloads(results: SuiteResults) -> None:
    with st.container(horizontal=True):
        for name, file in FILES.items():
            share.download(file.label, name, partial(file.content, results), type="tertiary")
