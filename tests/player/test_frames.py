"""The one frame format and the one table, and what a recording needs to run."""

import io
import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from gimspg.data import Scenario
from gimspg.player import exports, quantities
from gimspg.player.bitmaps import Bitmap, data_url
from gimspg.player.frames import feed
from gimspg.player.gif import animation_gif, from_data_url
from gimspg.player.previews import PreviewRequest, all_but
from gimspg.player.recording import record
from gimspg.registry import make_solver

SMALL = Scenario(m=20, n=30, rank=2, sr=0.8)
WITH_NUMPY_ALONE = """
import sys
missing = "PIL plotly streamlit starlette scipy pandas joblib psutil threadpoolctl numba skimage"
sys.modules.update(dict.fromkeys(missing.split()))
from gimspg.data import Scenario
from gimspg.player.frames import feed
from gimspg.player.previews import describe_slider
from gimspg.player.recording import record
from gimspg.registry import make_solver
for scenario in (Scenario(m=20, n=20, rank=2), Scenario(data="mri")):
    print(feed([record(scenario, make_solver("gimspg", max_iter=1))]).decode())
"""


def numbers(update):
    views = ("spectrum", "estimate", "error", "seconds")
    return [{k: x for k, x in frame.items() if k not in views} for frame in update["frames"]]


def test_runs_are_recorded_with_numpy_alone():
    done = subprocess.run([sys.executable, "-c", WITH_NUMPY_ALONE], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    updates = [json.loads(line)[0] for line in done.stdout.splitlines()]
    sizes = [from_data_url(update["frames"][0]["estimate"]).size for update in updates]
    assert sizes == [(20, 20), (181, 217)]


def test_a_new_row_of_the_table_reaches_live_runs_pins_and_previews_alike(monkeypatch):
    row = quantities.Quantity("step_size", "step", "Step")
    monkeypatch.setattr(quantities, "QUANTITIES", (*quantities.QUANTITIES, row))
    # A seed of its own, since scenes are cached.
    scenario, solver = replace(SMALL, seed=8128), make_solver("gimspg")
    recording = record(scenario, replace(solver, beta=0.7))
    preview = PreviewRequest(scenario, solver, "beta", 0.7, all_but("beta", solver)).job()
    while not preview.done:
        preview.advance()
    [live], [pin] = (json.loads(feed([recording], curves_only=only)) for only in (False, True))
    previewed = json.loads(preview.body)

    assert live["opening"]["scene"]["curves"][-1]["title"] == "Step"
    assert live["frames"][1]["step_size"] == pytest.approx(recording.history[1].step_size, 1e-5)
    assert numbers(live) == numbers(pin) == numbers(previewed)
    assert previewed["frames"][-1]["spectrum"] == live["frames"][-1]["spectrum"]
    assert not any("estimate" in frame for frame in pin["frames"] + previewed["frames"])


def test_a_race_is_sent_its_scene_once():
    race = [record(SMALL, make_solver(name, max_iter=2)) for name in ("gimspg", "mspg")]
    first, second = (update["opening"] for update in json.loads(feed(race)))
    assert first["scene"]["truth"] and second["scene"] is None
    assert json.loads(feed(race, [1, -1]))[1]["opening"] == second


@pytest.mark.parametrize(
    ("penalty", "flat_from"),
    [("capped-l1", 1), ("mcp", 2), ("scad", 7.4 / 4.7), ("log", np.inf), ("nuclear", np.inf)],
)
def test_a_singular_value_is_kept_only_where_the_penalty_is_flat(penalty, flat_from):
    recording = record(SMALL, make_solver("gimspg", penalty=penalty, v=3.0, lam=9.0, max_iter=3))
    [update] = json.loads(feed([recording]))
    expected = [np.sum(each.singular_values >= 3 * flat_from) for each in recording.history]
    assert [frame["kept"] for frame in update["frames"]] == expected
    assert (expected[0] < recording.history[0].kept) == (penalty != "capped-l1")


def test_a_run_stopped_by_its_rule_exports_what_it_reached():
    stopped = record(SMALL, make_solver("gimspg", alpha="0.5/(10-k)"))
    short = record(SMALL, make_solver("gimspg", alpha="0.5/(10-k)", max_iter=9))
    assert stopped.error and stopped.result is None
    table = pd.read_csv(io.BytesIO(exports.history_csv([stopped], ["GIMSPG"])))
    np.testing.assert_allclose(table.rmse, short.result.history.column("rmse"))
    saved = np.load(io.BytesIO(exports.estimate_npy(stopped)))
    np.testing.assert_array_equal(saved, short.result.matrix)
    assert exports.estimate_png(stopped) == exports.estimate_png(short)
    assert Image.open(io.BytesIO(animation_gif([stopped], ["GIMSPG"]))).n_frames > 5


@pytest.mark.parametrize("lossless", [True, False])
def test_pillow_reads_back_the_pixels_of_our_png(lossless):
    rng = np.random.default_rng(0)
    colours, table = (rng.integers(0, 256, shape, np.uint8) for shape in ((7, 5, 3), (256, 3)))
    levels = colours[..., 0]
    for bitmap, mode, expected in (
        (Bitmap(levels), "L", levels),
        (Bitmap(colours), "RGB", colours),
        (Bitmap(levels, table.tobytes()), "RGB", table[levels]),
    ):
        image = from_data_url(data_url(bitmap, lossless)).convert(mode)
        np.testing.assert_array_equal(np.array(image), expected)
