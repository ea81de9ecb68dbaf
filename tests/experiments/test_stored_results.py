"""Folders that earlier releases wrote. The samples are their own output, and are never edited."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from gimspg.cli.main import main
from gimspg.experiments.paper import pictures, plan, records, revisions, run

SAMPLES = sorted(Path(__file__).parent.glob("paper_format_*"))
COMMAND = "--only tables --factors uniform --sizes 100 --ratios 0.8 --trials 1 --workers 1"


def copy(name, tmp_path):
    return shutil.copytree(Path(__file__).parent / name, tmp_path / "old")


def again(folder, *more):
    return main(["reproduce", "-o", str(folder), *COMMAND.split(), *more])


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda folder: folder.name)
def test_every_format_opens_whole(sample):
    results, stored = records.load(sample), pd.read_csv(sample / "records.csv")
    assert results.done() == set(plan.jobs(results.options))
    opened = pd.concat([results.records, results.superseded]).sort_index()
    pd.testing.assert_frame_equal(opened[stored.columns], stored, check_dtype=False)


def test_the_current_format_has_a_sample():
    assert records.FORMAT in {records.load(sample).manifest["format"] for sample in SAMPLES}


def test_a_finished_folder_gets_its_reports_back_and_nothing_is_run(tmp_path, monkeypatch):
    folder = copy("paper_format_1_all_methods", tmp_path)
    before = {path: path.read_bytes() for path in folder.iterdir()}
    monkeypatch.setattr(run, "trial_of", None)
    assert again(folder) == 0
    assert before == {path: path.read_bytes() for path in before}
    tables = (folder / "tables.md").read_text("utf-8")
    assert "| 0.068 (0.551) |" in tables
    assert "The records of FPCA are from an earlier release, in which it had no rank cut" in tables


def test_an_unfinished_folder_keeps_every_record_and_mixes_none(tmp_path, capsys):
    folder = copy("paper_format_1_all_methods", tmp_path)
    log = folder / "records.csv"
    kept = [line for line in log.read_text().splitlines() if ",svt," not in line]
    log.write_text("\n".join(kept) + "\n")
    assert again(folder) == 0
    assert "FPCA has changed" in capsys.readouterr().out

    lines = log.read_text().splitlines()
    assert lines[1 : len(kept)] == [f"{line},1,0" for line in kept[1:]]
    added = pd.read_csv(log)[len(kept) - 1 :].set_index("method")
    changed = {method for change in revisions.CHANGES for method in change.methods}
    assert set(added.index) == {"svt", *changed.intersection(records.load(folder).options.methods)}
    assert set(added["environment"]) == {1}
    means = pd.read_csv(folder / "tables.csv").set_index("method")
    assert set(means["trials"]) == {1}
    assert means.loc["fpca", "rmse"] == pytest.approx(added.loc["fpca", "rmse"], rel=1e-5)
    assert "since changed, in no mean" in (folder / "verdicts.md").read_text("utf-8")
    assert again(folder) == 0
    assert log.read_text().splitlines() == lines


def test_a_folder_with_guarded_records_keeps_its_columns_and_can_gain_more(tmp_path):
    folder = copy("paper_format_2", tmp_path)
    before = (folder / "records.csv").read_text()
    assert again(folder) == 0
    assert (folder / "records.csv").read_text() == before
    assert "Guarded inertia is ours" in (folder / "verdicts.md").read_text("utf-8")

    assert again(folder, "--methods", *plan.METHODS) == 0
    lines = (folder / "records.csv").read_text().splitlines()
    assert lines[1 : before.count("\n")] == [f"{line},0" for line in before.splitlines()[1:]]
    results = records.load(folder)
    assert results.manifest["format"] == records.FORMAT
    assert results.done() == set(plan.jobs(results.options))
    assert "accelerated method is ours" in (folder / "verdicts.md").read_text("utf-8")


def test_the_pictures_of_a_changed_method_are_kept(tmp_path):
    (tiles := tmp_path / "pictures").mkdir()
    for content in ("old", "new"):
        for method in ("mspg", "mspg-backtracking"):
            (tiles / f"mri-0.8-{method}.png").write_text(content)
        pictures.set_aside(tmp_path, "mspg", 1)
    assert {path.stem: path.read_text() for path in tiles.iterdir()} == {
        "mri-0.8-mspg-revision-1": "old",
        "mri-0.8-mspg": "new",
        "mri-0.8-mspg-backtracking": "new",
    }


def test_what_a_later_release_began_is_left_to_it(tmp_path, capsys):
    folder = copy("paper_format_2", tmp_path)
    log = folder / "records.csv"
    pd.read_csv(log).head(2).assign(revision=99).to_csv(log, index=False)
    assert again(folder) == 1
    assert "from a later release" in capsys.readouterr().err
    manifest = json.loads((folder / "run.json").read_text())
    (folder / "run.json").write_text(json.dumps(manifest | {"format": records.FORMAT + 1}))
    with pytest.raises(ValueError, match="needs a later gimspg"):
        records.load(folder)
