"""Any cell of the tables, run again live and held against its record."""

import numpy as np
import pandas as pd
import streamlit as st

from gimspg.core import metrics
from gimspg.core.result import Result
from gimspg.experiments.paper.cells import paper_cells
from gimspg.experiments.paper.names import LABELS
from gimspg.experiments.paper.plan import PICTURE_RATIOS, Job, job_for, trial_of
from gimspg.experiments.paper.records import Results
from gimspg.experiments.paper.revisions import difference
from gimspg.ui.controls import panel
from gimspg.ui.paper import controls
from gimspg.ui.player import live as player


def show(results: Results) -> player.Playing:
    jobs = _chosen(results)
    trials = [trial_of(job, results.options) for job in jobs]
    scenario = trials[0].scenario
    playing = player.play(scenario, [trial.solver for trial in trials], notify=True)
    live = [run.result for run in playing.finished() or ()] or [None] * len(jobs)
    rows = [_row(job, results, now) for job, now in zip(jobs, live, strict=True)]
    st.table(pd.DataFrame(rows), border="horizontal", hide_index=True)
    if (was := results.outdated().get(rival := jobs[1].method)) is not None:
        source = difference(rival, results.options.parameters, was)
        st.caption(f"{LABELS[rival]} will not match its record, from {source}.")
    panel.credit(scenario)
    return playing


def _chosen(results: Results) -> list[Job]:
    options, size, seed = results.options, 0, 0
    with controls.row():
        data = controls.data((*options.factors, *PICTURE_RATIOS), width=190)
        sr = controls.ratio(PICTURE_RATIOS.get(data, options.ratios), width=110)
        if data not in PICTURE_RATIOS:
            size = controls.choose("m", "Size m", {m: f"m = {m}" for m in options.sizes}, 130)
            recorded = results.records.query(f"size == {size}")["seed"].nunique()
            seeds = {i: f"seed {i}" for i in range(recorded)}
            seed = controls.choose("seed", "Seed", seeds, 120)
        rivals = {name: f"against {LABELS[name]}" for name in options.methods if name != "gimspg"}
        rival = controls.choose("rival", "GIMSPG against", rivals, 270)
    return [job_for(data, sr, size, method, seed) for method in ("gimspg", rival)]


def _row(job: Job, results: Results, live: Result | None) -> dict[str, str]:
    cell = f"data == '{job.data}' and sr == {job.sr} and size == {job.size}"
    cell += f" and method == '{job.method}'"
    record = results.records.query(f"{cell} and part != 'beta' and seed == {job.seed}").iloc[0]
    errors = {
        "live": live.history[-1].rmse if live and live.history else None,
        "recorded": record["rmse"],
        "printed": paper_cells().query(cell)["rmse"].max(),
    }
    name = "RMSE" if job.size else "PSNR"
    return {
        "Method": LABELS[job.method],
        **{f"{name}, {source}": _error(job, rmse) for source, rmse in errors.items()},
        "Iterations, live": str(live.iterations) if live else "…",
        "Iterations, recorded": f"{record['iterations']:.0f}",
    }


def _error(job: Job, rmse: float | None) -> str:
    if rmse is None:
        return "…"
    if np.isnan(rmse):
        return "–"
    return f"{rmse:.3g}" if job.size else f"{metrics.psnr(rmse):.2f} dB"
