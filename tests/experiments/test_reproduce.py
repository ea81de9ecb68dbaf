"""`gimspg reproduce`: its plan, its records, its verdicts, and what ships with the app."""

import errno
import os
import subprocess
import sys
import time
from itertools import count
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from gimspg.cli.main import main
from gimspg.core.locations import SAMPLE_DATA
from gimspg.data.samples import picture
from gimspg.experiments import engine, trial
from gimspg.experiments.paper import figures, pictures, plan, records, tables
from gimspg.experiments.paper.asides import asides
from gimspg.experiments.paper.printed import printed_cells
from gimspg.experiments.paper.verdicts import Status, verdicts
from gimspg.experiments.trial import run_trial

ROOT = Path(__file__).parents[2]
SLICE = "--only tables --factors uniform --sizes 100 --ratios 0.8 0.6 --methods gimspg mspg svt"
TINY = "--only tables --factors uniform --sizes 100 --ratios 0.8 --methods svt --trials 1"
SHIPPED = sorted(path.parent for path in (SAMPLE_DATA / "paper").glob("*/run.json"))


def reproduce(folder, flags, *more):
    where = [] if "--scheduler" in more or "--workers" in flags else ["--workers", "1"]
    return main(["reproduce", "-o", str(folder), *flags.split(), *where, *map(str, more)])


def untimed(folder):
    rows = records.load(folder).records.drop(columns="seconds")
    return rows.sort_values(list(plan.Job._fields), ignore_index=True)


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    assert reproduce(folder, SLICE, "--trials", 3) == 0
    return folder


def test_the_full_plan_is_section_4():
    jobs = pd.DataFrame(plan.jobs(plan.Options(factors=("gaussian",))))
    counts = {"tables": 3 * 11 * 10 * 20, "beta": 10 * 20, "chart": 30, "ruler": 30, "mri": 20}
    assert jobs["part"].value_counts().to_dict() == counts
    cells = set(jobs.query("part != 'beta'")[["sr", "size", "method"]].itertuples(index=False))
    assert set(printed_cells()[["sr", "size", "method"]].itertuples(index=False)) <= cells


def test_a_limited_time_goes_to_the_smallest_cells_first(tmp_path, monkeypatch):
    monkeypatch.setattr(plan, "LEAST_TRIALS", 1)
    monkeypatch.setattr(trial, "CLOCK", count().__next__)
    flags = "--only tables --factors gaussian --ratios 0.8 --sizes 150 160 --methods mspg"
    assert reproduce(tmp_path, flags, "--trials", 3, "--minutes", 0) == 0
    spent = records.load(tmp_path).records["seconds"].sum()
    assert reproduce(tmp_path, flags, "--trials", 3, "--minutes", (spent + 1) / 60) == 0
    assert "2 trials at m = 150, 1 at m = 160" in (tmp_path / "tables.md").read_text("utf-8")


def test_every_method_in_a_cell_gets_the_same_data():
    options = plan.Options(trials=2, noise="blend", parameters="printed")
    scenarios = {}
    for job in plan.jobs(options):
        trial = plan.trial_of(job, options)
        assert scenarios.setdefault((*job[1:4], job.seed), trial.scenario) == trial.scenario
        assert (trial.scenario.noise, trial.scenario.seed) == ("blend", job.seed)
        assert job.method != "gimspg" or (trial.solver.lam, trial.solver.beta) == (20, job.beta)


def test_a_record_is_what_its_trial_gives(unbroken):
    results = records.load(unbroken)
    outcome = run_trial(
        plan.trial_of(plan.job_for("uniform", 0.6, 100, "mspg", 2), results.options)
    )
    row = results.records.query("sr == 0.6 and method == 'mspg' and seed == 2").squeeze()
    assert row["rmse"] == pytest.approx(outcome.last("rmse"), rel=1e-6)
    assert (row["iterations"], row["stop_reason"]) == (outcome.iterations, outcome.stop_reason)


def test_killed_halfway_and_resumed_equals_an_unbroken_run(unbroken, tmp_path, capsys):
    command = [sys.executable, "-m", "gimspg", "reproduce", "-o", tmp_path, *SLICE.split()]
    log = tmp_path / "records.csv"
    with subprocess.Popen([*command, "--trials", "3", "--workers", "1"], cwd=ROOT) as process:
        while process.poll() is None and (not log.exists() or log.read_text().count("\n") < 7):
            time.sleep(0.005)
        process.kill()
    # As if the kill had also come in the middle of a line.
    log.write_bytes(log.read_bytes()[:-12])
    survivors = records.load(tmp_path).records
    assert 5 <= len(survivors) < 18

    assert reproduce(tmp_path, SLICE, "--trials", 3) == 0
    assert f"{len(survivors)} of 18 trials are done" in capsys.readouterr().out
    pd.testing.assert_frame_equal(untimed(tmp_path), untimed(unbroken))
    assert log.read_text().count("\n") == 19
    # The same times show that those trials were not run again.
    pd.testing.assert_frame_equal(records.load(tmp_path).records.head(len(survivors)), survivors)


def test_two_workers_and_more_trials_and_methods_later_give_the_same_records(unbroken, tmp_path):
    assert reproduce(tmp_path, f"{SLICE} --trials 1 --methods svt") == 0
    assert reproduce(tmp_path, f"{SLICE} --trials 3 --workers 2") == 0
    pd.testing.assert_frame_equal(untimed(tmp_path), untimed(unbroken))


def test_a_dask_cluster_gives_the_same_records(unbroken, tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(engine, "_on_joblib", None)
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        address = cluster.scheduler_address
        assert reproduce(tmp_path, SLICE, "--trials", 3, "--scheduler", address) == 0
        assert cluster.scheduler.n_tasks == 18
    pd.testing.assert_frame_equal(untimed(tmp_path), untimed(unbroken))
    assert "127.0.0.1" not in (tmp_path / "run.json").read_text()


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ("--noise blend", "--noise mixture"),
        ("--parameters printed", "--parameters suggested"),
        ("--sizes 110", "--sizes 100"),
        ("--trials 2", "--trials 3"),
        ("--methods gimspg fpca", "--methods gimspg mspg svt"),
    ],
)
def test_a_folder_made_with_other_options_is_left_alone(unbroken, change, named, capsys):
    before = {path: path.read_bytes() for path in unbroken.iterdir()}
    assert reproduce(unbroken, f"{SLICE} --trials 3 {change}") == 1
    assert f"was made with {named}." in capsys.readouterr().err
    assert before == {path: path.read_bytes() for path in unbroken.iterdir()}


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--trials 0", "at least 1"),
        ("--workers 0", "at least 1"),
        ("--sizes 105", "sizes must be chosen from 100, 110"),
        ("--noise loud", "mixture, blend"),
        ("--only mri --ratios 0.2", "nothing to run"),
    ],
)
def test_bad_options_get_one_line_and_no_folder(tmp_path, flags, message, capsys):
    assert reproduce(tmp_path / "out", flags) == 1
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_a_folder_of_other_files_is_refused(tmp_path, capsys):
    (tmp_path / "chart.png").write_text("mine")
    assert reproduce(tmp_path, TINY) == 1
    assert "holds other files" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("failing", "number", "words"),
    [
        ("run.part", errno.EROFS, "read-only for you"),
        ("records.csv", errno.ENOSPC, "no room left"),
        ("verdicts.part", errno.ENOSPC, "no room left"),
    ],
)
def test_a_folder_that_cannot_be_written_gets_a_remedy_and_loses_nothing(
    failing, number, words, tmp_path, monkeypatch, capsys
):
    def refusing(path, mode="r", *others, real_open=Path.open, **keywords):
        if path.name == failing and "r" not in mode:
            raise OSError(number, os.strerror(number))
        return real_open(path, mode, *others, **keywords)

    with monkeypatch.context() as disk:
        disk.setattr(Path, "open", refusing)
        assert reproduce(tmp_path, TINY, "--methods", "mspg") == 1
    last_line = capsys.readouterr().err.splitlines()[-1]
    assert f"Cannot write to {tmp_path}" in last_line and words in last_line
    assert reproduce(tmp_path, TINY, "--methods", "mspg") == 0
    assert len(records.load(tmp_path).records) == 1


def test_own_pictures_are_used_and_never_mixed_with_others(tmp_path, capsys):
    images, out = tmp_path / "images", tmp_path / "out"
    images.mkdir()
    flags = "--only chart --ratios 0.8 --methods gimspg fpca"
    assert reproduce(out, flags, "--images", images) == 1
    assert "no picture named chart" in capsys.readouterr().err

    own = np.rint(255 * picture("mri", 90)[::4, ::4]).astype(np.uint8)
    Image.fromarray(own).save(images / "Chart.png")
    assert reproduce(out, flags, "--images", images) == 0
    with Image.open(out / "pictures" / "chart-0.8-gimspg.png") as recovered:
        assert np.abs(np.asarray(recovered) / 255 - own / 255).mean() < 0.1
    with Image.open(out / "chart.png") as grid:
        assert grid.width // pictures.TILE == 3
    assert str(tmp_path) not in (out / "run.json").read_text()
    assert reproduce(out, flags) == 1
    assert "other --images" in capsys.readouterr().err


def test_the_report_has_tables_verdicts_and_figures_that_need_no_network(unbroken):
    ours = records.load(unbroken).records.query("sr == 0.8 and method == 'gimspg'")["rmse"].mean()
    assert f"| sr 0.8, m = 100 | {ours:.3f} (0.030) |" in (unbroken / "tables.md").read_text(
        "utf-8"
    )
    assert "Not tested: A larger β" in (unbroken / "verdicts.md").read_text("utf-8")
    page = (unbroken / "figures.html").read_text("utf-8")
    assert "Last objective, sr 0.6" in page
    assert "<script src" not in page


def test_other_commands_do_not_load_the_reproduction():
    code = "import sys, gimspg.cli.main; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert not {"pandas", "plotly", "joblib", "distributed"} & set(loaded)


def made_up(ratio_in):
    """Records in which every rival scores 1e-3, and GIMSPG `ratio_in(job)` times that."""
    rows = []
    for job in plan.jobs(plan.Options(trials=2, sizes=(100, 200), betas=(0.0, 0.4, 0.8))):
        value = 1e-3 * (ratio_in(job) if job.beta else 1)
        measures = dict.fromkeys(records.MEASURES, value)
        rows.append(job._asdict() | measures | {"stop_reason": "converged", "environment": 0})
    return pd.DataFrame(rows)


def judged(rows):
    return {verdict.claim.key: verdict for verdict in verdicts(rows)}


@pytest.mark.parametrize(
    ("ratio_in", "status"),
    [
        (lambda job: 0.5, Status.REPRODUCED),
        (lambda job: 500, Status.NOT_REPRODUCED),
        (lambda job: 0.5 if job.data == "uniform" else 500, Status.IN_PART),
    ],
)
def test_verdicts_follow_the_records(ratio_in, status):
    assert {verdict.status for verdict in verdicts(made_up(ratio_in))} == {status}


def test_our_own_columns_change_no_verdict_and_are_reported_beside_them():
    rows = made_up(lambda job: 2)
    ours = rows["method"].isin(["accelerated", "admm", "auto"])
    rows.loc[ours, ["seconds", "svds"]] /= 4
    assert [v[:3] for v in verdicts(rows)] == [v[:3] for v in verdicts(rows[~ours])]
    (_, accelerated), _, (_, automatic) = asides(rows)
    assert "MSPG, its count of SVDs is a median 0.25× (lower in 20 of 20 cells" in accelerated
    assert "neighbours" in automatic
    assert not list(asides(rows[~ours]))


def test_the_backtracking_verdict_says_whether_its_authors_choices_overturn_it():
    rows = made_up(lambda job: 0.5)
    assert "is still the faster" in judged(rows)["speed-backtracking"].reason
    theirs = rows["method"] == "mspg-authors"
    rows.loc[theirs, "seconds"] /= 4
    verdict = judged(rows)["speed-backtracking"]
    assert verdict.status is Status.REPRODUCED
    assert "is not the faster: it takes a median 2.00× the time" in verdict.reason
    assert "do not try its authors' own" in judged(rows[~theirs])["speed-backtracking"].reason


def test_ending_lower_after_more_svds_is_no_win_over_the_same_objective():
    rows = made_up(lambda job: 0.5)
    rows.loc[rows["method"] == "gimspg", "svds"] = 1
    found = judged(rows)
    for key in ("mu", "objective", "scarce"):
        assert found[key].status is Status.STOPPED_LATER
        assert "where the stop fell, and is no win" in found[key].reason
    assert found["baselines"].status is found["speed"].status is Status.REPRODUCED


def test_ending_higher_after_fewer_svds_is_no_loss():
    rows = made_up(lambda job: 2)
    assert "loses" in judged(rows)["objective"].reason
    rows.loc[rows["method"] == "gimspg", "svds"] = 1e-6
    verdict = judged(rows)["objective"]
    assert verdict.status is Status.NOT_REPRODUCED
    assert "loses" not in verdict.reason
    assert "In 16 it ends higher, but stopped sooner." in verdict.reason


def test_times_from_different_environments_are_never_set_side_by_side():
    rows = made_up(lambda job: 0.5)
    rows.loc[(rows["method"] == "mspg") & (rows["data"] == "uniform"), "environment"] = 1
    rows.loc[rows["data"] == "gaussian", "environment"] = 1
    found = judged(rows)
    assert set(found["speed"].comparisons["data"]) == {"gaussian", *plan.PICTURE_RATIOS}
    assert "uniform" in set(found["mu"].comparisons["data"])
    times = tables.side_by_side(rows, ("gaussian", "uniform"), "seconds")["MSPG"]
    assert [text.split()[0] for text in times] == ["2.00"] * 6 + ["–"] * 6


def test_guarded_inertia_runs_when_it_is_named(tmp_path):
    assert reproduce(tmp_path, f"{TINY} --methods mspg guarded") == 0
    assert "## Guarded inertia is ours" in (tmp_path / "verdicts.md").read_text("utf-8")


def test_a_tie_is_neither_a_win_nor_a_loss():
    verdict = judged(made_up(lambda job: 0.999))["speed"]
    assert verdict.status is Status.NOT_REPRODUCED
    assert "loses" not in verdict.reason
    assert "Within 5%, so a tie: 20." in verdict.reason


def test_the_reason_says_where_gimspg_loses():
    reason = judged(made_up(lambda job: 0.5 if job.data == "uniform" else 2))["speed"].reason
    assert "6 of 20 comparisons (Gaussian factors 0 of 6, uniform factors 6 of 6" in reason
    assert "median 2.00× that of MSPG" in reason
    assert "loses to MSPG in 14 of 20" in reason


def test_a_run_that_diverged_wins_nothing():
    rows = made_up(lambda job: 0.5)
    rows.loc[(rows["beta"] > 0) & (rows["seed"] == 0), "stop_reason"] = "diverged"
    assert {verdict.status for verdict in verdicts(rows)} == {Status.NOT_REPRODUCED}
    assert tables.side_by_side(rows, ("mri",), "psnr")["GIMSPG"].str.startswith("diverged").all()


def test_a_claim_without_records_is_not_judged():
    found = judged(made_up(lambda job: 0.5).query("method in ('gimspg', 'svt')"))
    assert (found["speed"].status, found["baselines"].status) == ("Not tested", "Reproduced")


def test_misprints_are_shown_but_not_judged_against():
    rows = made_up(lambda job: 0.5)
    assert "(29.13‡)" in tables.side_by_side(rows, ("mri",), "psnr").loc["MRI, sr 0.6", "GIMSPG"]
    assert list(judged(rows)["accuracy"].comparisons.query("data == 'mri'")["sr"]) == [0.8]


def test_some_records_ship():
    assert SHIPPED


@pytest.mark.parametrize("folder", SHIPPED, ids=lambda folder: folder.name)
def test_shipped_records_are_complete(folder):
    results = records.load(folder)
    done, stages = results.done(), plan.stages(results.options)
    begun = [stage for stage in stages if not done.isdisjoint(stage)]
    assert begun == stages[: len(begun)]
    assert done == {job for stage in begun for job in stage}
    assert not results.outdated()
    assert results.manifest["images"] == {}
    assert Status.UNTESTED not in {verdict.status for verdict in verdicts(results.records)}
    assert len(figures.figure_2(results.records, "uniform", {})) == 6
    assert all(pictures.grid_path(folder, name).exists() for name in plan.PICTURE_RATIOS)


@pytest.mark.parametrize("folder", SHIPPED, ids=lambda folder: folder.name)
def test_shipped_records_are_what_this_code_gives(folder):
    results = records.load(folder)
    cell = results.records.query("data == 'uniform' and size == 120 and sr == 0.8 and seed == 0")
    for method, rmse in zip(cell["method"], cell["rmse"], strict=True):
        rerun = plan.trial_of(plan.job_for("uniform", 0.8, 120, method, 0), results.options)
        assert run_trial(rerun).last("rmse") == pytest.approx(rmse, rel=0.05), method
