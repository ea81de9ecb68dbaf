"""Runs as the player receives them, and as they are exported."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from gimspg import iterate
from gimspg.core.settings import settings_of
from gimspg.data import OwnTruth, Scenario
from gimspg.experiments.snippet import snippet
from gimspg.experiments.trial import Trial
from gimspg.player import exports, recording
from gimspg.player.frames import feed
from gimspg.player.gif import animation_gif, from_data_url
from gimspg.player.links.names import data_spec, solver_param, solver_spec
from gimspg.player.recording import RunRequest, record
from gimspg.player.suggested import filled_in
from gimspg.registry import METHODS, make_solver
from gimspg.ui.controls import choices

SMALL = Scenario(m=20, n=30, rank=2, sr=0.8)


def test_the_first_frame_comes_before_the_run_ends_and_no_frame_is_lost():
    job = RunRequest(SMALL, make_solver("gimspg")).job()
    job.advance()
    assert (len(job.frames), job.done) == (1, False)
    received, closing = [], None
    while closing is None:
        [lane] = json.loads(feed([job], [len(received) or -1], most_bytes=5000))
        received, closing = received + lane["frames"], lane["closing"]
        job.done or job.advance()
    assert [frame["iteration"] for frame in received] == list(range(job.result.iterations + 1))


def test_pictures_thin_out_as_a_run_goes_on(monkeypatch):
    monkeypatch.setattr(recording, "PICTURE_BYTES", 30_000)
    monkeypatch.setattr(recording, "VISIBLE_SHARE", 0)
    job = record(SMALL, make_solver("gimspg", tol=0, max_iter=1000))
    pictured = [k for k, frame in enumerate(job.frames) if b"estimate" in frame]
    assert pictured[:5] == [0, 1, 2, 3, 4]
    assert len(pictured) < 80
    assert pictured[-1] > 800


def test_a_picture_is_left_out_only_while_the_last_one_still_shows_the_estimate():
    truth, observed = SMALL.make()
    job = record(SMALL, make_solver("gimspg", tol=0, max_iter=200))
    steps = iterate(observed, "gimspg", tol=0, max_iter=200)
    for frame, step in zip(job.frames, steps, strict=True):
        if b"estimate" in frame:
            shown = step.matrix.copy()
        assert np.linalg.norm(step.matrix - shown) <= 0.2 * np.linalg.norm(step.matrix - truth)
    assert sum(b"estimate" in frame for frame in job.frames) < 100


@pytest.mark.parametrize("settings", [{}, {"h": 0.9}, {"beta": 0.1}, {"schedule": "sfista"}])
def test_the_badge_agrees_with_the_charts_marks(settings):
    job = record(SMALL, make_solver("gimspg", **settings))
    [lane] = json.loads(feed([job], [-1]))
    marks = [frame["assumption_holds"] for frame in lane["frames"][1:]]
    badge = lane["closing"]["badges"][0]
    assert badge["holds"] == all(marks)
    assert (f"fails on {marks.count(False)} of" in badge["help"]) == (len(set(marks)) == 2)


def test_marked_outliers_are_the_entries_with_the_large_noise():
    scenario = Scenario(m=20, n=30, rank=2, var_a=0, c=0.2)
    truth, observed = scenario.make()
    scene = json.loads(record(scenario, make_solver("gimspg", max_iter=1)).scene_json)
    opaque = np.array(from_data_url(scene["outliers"]).convert("RGBA"))[..., 3] > 0
    np.testing.assert_array_equal(opaque, abs(observed - truth) > 0)


def test_downloads_hold_the_runs_numbers():
    job = record(SMALL, make_solver("gimspg"))
    table = pd.read_csv(io.BytesIO(exports.history_csv([job], ["GIMSPG"])))
    np.testing.assert_allclose(table.rmse, job.result.history.column("rmse"))
    assert table.singular_value_1.iloc[-1] == pytest.approx(np.linalg.norm(job.result.matrix, 2))
    np.testing.assert_array_equal(np.load(io.BytesIO(exports.estimate_npy(job))), job.result.matrix)
    assert Image.open(io.BytesIO(exports.estimate_png(job))).size == (30, 20)
    assert Image.open(io.BytesIO(animation_gif([job], ["GIMSPG"]))).n_frames > 10


@pytest.mark.parametrize(
    ("scenario", "solver"),
    [
        (SMALL, make_solver("gimspg", beta=0.7, lam=55.5, schedule="sfista")),
        (Scenario(data="mri", slice=60, holes="text", sr=0.9), make_solver("mspg", max_iter=5)),
        (Scenario(data="own", own=OwnTruth(SMALL.make().truth), seed=3), make_solver("auto")),
    ],
)
def test_the_snippet_gives_the_same_numbers(scenario, solver, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if scenario.own:
        np.save("truth.npy", scenario.own.matrix)
    names = {}
    exec(snippet(scenario, [solver]), names)
    np.testing.assert_array_equal(names["result"].matrix, record(scenario, solver).result.matrix)


def ends(spec):
    if spec.choices or spec.kind is bool:
        return spec.choices or (True, False)
    low, high = (spec.low, spec.high)
    return (low + 1e-30, high * (1 - 1e-9)) if spec.exclusive else (low, high)


@pytest.mark.parametrize("method", METHODS)
def test_any_setting_a_url_allows_gives_a_playable_run(method, at_url):
    base = {"m": 12, "n": 10, "rank": 2, "max_iter": 15, "method": method}
    specs = {
        solver_param("", name): solver_spec(method, name)
        for name in settings_of(METHODS[method])
        if name != "max_iter"
    }
    specs |= {n: data_spec(n) for n in ("rank", "sr", "holes", "var_a", "var_b", "c")}
    for name, spec in specs.items():
        for value in ends(spec):
            at_url(base | {name: value})
            [lane] = json.loads(feed([record(choices.scenario(), choices.solver())], [-1]))
            assert lane["closing"]["text"], (name, value)


@pytest.mark.parametrize("method", ["gimspg", "mspg", "mspg-backtracking", "bregman"])
@pytest.mark.parametrize("given", [{}, {"v": 3.0}, {"mu0": 2.0}])
def test_shared_suggestions_change_neither_a_run_nor_what_its_clock_counts(method, given):
    scenario = Scenario(m=20, n=20, rank=2)
    solver = METHODS[method](sigma=0.5, max_iter=3, **given)
    alone = Trial(scenario, solver).start().result()
    job = RunRequest(scenario, solver).job()
    while not job.done:
        job.advance()
    assert job.result.settings == alone.settings
    np.testing.assert_array_equal(job.result.matrix, alone.matrix)
    assert job.result.history[0].seconds >= filled_in(scenario, solver)[1]
