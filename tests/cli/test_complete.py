"""`gimspg complete`, as a person runs it."""

import io
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, ImageSequence

import gimspg
from gimspg.cli.main import main
from gimspg.core.settings import settings_of
from gimspg.data.files import Posed
from gimspg.registry import METHODS

RNG = np.random.default_rng(0)
TRUTH = (RNG.normal(size=(60, 2)) @ RNG.normal(size=(2, 20))).round(6)
HOLES = RNG.random(TRUTH.shape) < 0.1
HOLES[0, 0] = False


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """A working folder with a labelled table that has holes and one outlier."""
    monkeypatch.chdir(tmp_path)
    frame = pd.DataFrame(np.where(HOLES, np.nan, TRUTH)).add_prefix("c").add_prefix("r", axis=0)
    frame.iloc[0, 0] = 50
    frame.to_csv("in.csv", sep=";", decimal=",")
    return tmp_path


@pytest.fixture
def calls(monkeypatch):
    """The keywords of each run of the solver."""
    seen, start = [], Posed.start

    def spy(posed, method):
        seen.append({"bounds": posed.bounds, **posed.settings})
        return start(posed, method)

    monkeypatch.setattr(Posed, "start", spy)
    return seen


def run(line):
    return main(["complete", *line.split()])


def load(name):
    return pd.read_csv(name, sep=";", decimal=",", index_col=0)


def test_only_the_holes_change(capsys):
    assert run("in.csv -o out.csv") == 0
    before, after = load("in.csv"), load("out.csv")
    assert after.mask(HOLES).equals(before)
    assert_allclose(after.to_numpy()[HOLES], TRUTH[HOLES], atol=0.05)
    printed = capsys.readouterr()
    assert f"{HOLES.sum()} holes filled" in printed.out
    assert "\r" not in printed.err


def test_denoise_removes_the_outlier_and_quiet_prints_nothing(capsys):
    assert run("in.csv -o out.xlsx --denoise --quiet") == 0
    assert_allclose(pd.read_excel("out.xlsx", index_col=0, engine="openpyxl"), TRUTH, atol=0.05)
    assert capsys.readouterr().out == ""


def test_a_colour_picture_with_a_mask():
    shade = np.outer(np.linspace(0.3, 1, 60), np.linspace(0.5, 1, 20))
    truth = np.rint(shade[..., None] * [250, 160, 90]).astype(np.uint8)
    Image.fromarray(np.where(HOLES[..., None], np.uint8(255), truth)).save("in.png")
    Image.fromarray(HOLES).save("mask.png")
    assert run("in.png --mask mask.png -o out.png") == 0
    repaired = np.asarray(Image.open("out.png"))
    assert_array_equal(repaired[~HOLES], truth[~HOLES])
    assert_allclose(repaired.astype(int), truth, atol=3)


def test_settings_reach_the_solver_and_the_limit_is_reported(calls, capsys):
    assert run("in.csv -o out.csv --method gimspg --beta 0.2 --max-iter 3 --bounds -9 60") == 0
    assert calls == [{"beta": "0.2", "max_iter": 3, "bounds": [-9, 60]}]
    assert "iteration limit" in capsys.readouterr().err


def test_reading_options(folder):
    (folder / "odd.txt").write_text("made 1 2\n7;8;9\n1;1,234;2\n2;2,468;4\n")
    flags = "--skip-rows 1 --header --row-labels --delimiter semicolon --decimal comma"
    assert run(f"odd.txt -o out.npy --max-iter 5 {flags}") == 0
    assert_array_equal(np.load("out.npy"), [[1.234, 2], [2.468, 4]])


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("absent.csv -o out.csv", "Cannot read absent.csv"),
        ("in.csv -o nowhere/out.csv", "folder does not exist"),
        ("in.csv -o out.doc", "end its name in"),
        ("in.csv -o out.png", "A table cannot be written as '.png'"),
        ("in.csv -o out.csv --no-row-labels", "Row 2, column 1"),
        ("in.csv -o out.csv --mask in.csv", "In the mask"),
        ("in.csv -o out.csv --beta 0.3", "no setting 'beta'"),
        ("in.csv -o out.csv --method gimspg --beta 7", "out of range"),
        ("two.npz -o two.npz", "would lose its other"),
    ],
)
def test_bad_input_is_one_line_before_any_solving(folder, calls, capsys, line, message):
    np.savez("two.npz", TRUTH, TRUTH)
    assert run(line) == 1
    (error,) = capsys.readouterr().err.splitlines()
    assert message in error
    assert not calls and not list(folder.glob("out*"))


def test_a_diverged_result_is_not_written(folder, capsys):
    (folder / "out.csv").write_text("old")
    assert run("in.csv -o out.csv --method gimspg --alpha 5") == 1
    assert "diverged" in capsys.readouterr().err
    assert (folder / "out.csv").read_text() == "old"


def test_ctrl_c_leaves_the_file_whole(folder, monkeypatch):
    def interrupted(*args, **keywords):
        raise KeyboardInterrupt

    before = (folder / "in.csv").read_bytes()
    monkeypatch.setattr(Posed, "start", interrupted)
    assert run("in.csv -o in.csv") == 130
    assert [path.read_bytes() for path in folder.iterdir()] == [before]


def test_a_terminal_shows_progress(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stderr", Terminal())
    run("in.csv -o out.csv --max-iter 5")
    assert "\rauto: 0 iterations" in sys.stderr.getvalue()


def test_help_has_examples_and_every_setting(request):
    command = [sys.executable, "-X", "utf8", "-m", "gimspg", "complete", "--help"]
    text = subprocess.check_output(command, cwd=request.config.rootpath, encoding="utf-8")
    assert "gimspg complete survey.csv -o filled.csv" in text
    for solver in METHODS.values():
        assert all(f"--{name.replace('_', '-')}" in text for name in settings_of(solver))


def test_the_summary_is_printed(capsys):
    np.save("in.npy", np.where(HOLES, np.nan, TRUTH))
    assert run("in.npy -o out.npy --kind matrix") == 0
    summary = gimspg.complete(np.load("in.npy"), kind="matrix").summary
    assert summary and summary in capsys.readouterr().out


@pytest.mark.parametrize(
    ("labels", "flags", "left"),
    [("{}", "", [59]), ("{}", "--kind series", []), ("town {}", "", [20, 59])],
    ids=["years", "said to be a series", "sorted places"],
)
def test_only_a_series_gets_its_empty_rows_filled(capsys, labels, flags, left):
    truth = np.add.outer(np.sin(np.arange(60) / 9), [0, 1, 2])
    frame = pd.DataFrame(truth, map(labels.format, range(1950, 2010)), list("abc"))
    frame.iloc[[20, 59]] = np.nan
    frame.to_csv("rows.csv")
    assert run(f"rows.csv -o out.csv {flags}") == 0
    after = pd.read_csv("out.csv", index_col=0).to_numpy()
    assert np.flatnonzero(np.isnan(after).any(axis=1)).tolist() == left
    assert np.nanmax(np.abs(after - truth)) < 0.15
    assert ("2009' (row 61)" in capsys.readouterr().err) == bool(left)


def test_a_gif_comes_back_as_its_background_or_as_one_frame():
    background = np.random.default_rng(1).integers(0, 150, (12, 16), dtype=np.uint8)
    frames = np.repeat(background[None], 12, axis=0)
    frames[np.arange(12), 4:7, np.arange(12)] = 255
    first, *rest = map(Image.fromarray, frames)
    first.save("in.gif", save_all=True, append_images=rest)
    assert run("in.gif -o out.gif --denoise") == 0
    after = [frame.convert("L") for frame in ImageSequence.Iterator(Image.open("out.gif"))]
    assert len(after) == 12 and np.abs(np.array(after, dtype=int) - background).max() <= 2
    assert run("in.gif -o out.png") == 0
    assert_array_equal(Image.open("out.png"), frames[6])


def test_one_dated_column_is_a_series(folder):
    days = pd.date_range("2021-03-01", periods=40)
    pd.Series(np.arange(40.0), days, name="level").mask(days.day == 9).to_csv("level.csv")
    assert run("level.csv -o out.csv") == 0
    assert_allclose(pd.read_csv("out.csv").level[:-1], np.arange(39), atol=0.1)


def test_sorted_cases_that_share_a_year_are_no_series(capsys):
    sizes = np.repeat([[10.0, 20], [30, 50]], 40, axis=0) + RNG.normal(size=(80, 2))
    sizes[7] = np.nan
    frame = pd.DataFrame({"bird": np.repeat(["gull", "tern"], 40), "year": 2007})
    frame.assign(bill=sizes[:, 0], wing=sizes[:, 1]).to_csv("birds.csv", index=False)
    assert run("birds.csv -o out.csv") == 0
    assert pd.read_csv("out.csv").iloc[7, 2:].isna().all()
    assert "'gull, 2007' (row 9)" in capsys.readouterr().err
