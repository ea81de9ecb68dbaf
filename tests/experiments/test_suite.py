"""The suite: its profiles, what counts as solved, and the files that it writes."""

import re
import threading
from dataclasses import replace
from html.parser import HTMLParser
from math import inf, nan
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from gimspg.cli.main import main
from gimspg.data import Scenario
from gimspg.experiments import benchmark, colours, paired_intervals
from gimspg.experiments.recovery import yardstick
from gimspg.experiments.suite import intervals, judging, latex, problems, profiles, run
from gimspg.experiments.suite.files import FILES
from gimspg.experiments.trial import Outcome
from gimspg.player.links.names import data_spec
from gimspg.registry import METHODS
from gimspg.ui.player import batches
from gimspg.ui.server.batch import Batch

SMALL = [Scenario(m=30, n=30, rank=2, sr=0.8, seed=seed) for seed in (2, 3)]


@pytest.fixture
def small_suite(monkeypatch):
    monkeypatch.setattr(run, "suite", lambda *_: problems.named(SMALL))


def test_a_profile_worked_by_hand():
    costs = np.array([[2, 4, nan], [9, 3, nan], [5, 5, nan], [inf, 7, nan], [inf, inf, nan]])
    ratios = profiles.performance_ratios(costs)
    assert_array_equal(ratios, [[1, 2, nan], [3, 1, nan], [1, 1, nan], [inf, 1, nan], costs[4]])
    assert profiles.axis_end(ratios) > 3
    assert_array_equal(profiles.profile(ratios[:, 0], 4), [[1, 3, 4], [0.4, 0.6, 0.6]])
    assert_array_equal(profiles.profile(ratios[:, 1], 4), [[1, 2, 4], [0.6, 0.8, 0.8]])


def test_a_run_is_charged_up_to_recovery_and_fails_unless_it_ends_recovered():
    def outcome(errors):
        curves = {"rmse": np.array(errors), "svds": 2 * np.arange(len(errors), dtype=float)}
        return Outcome("converged", len(errors) - 1, 2, {}, curves)

    near = yardstick(SMALL[0]).recovered_below
    endings = [near, near / 9], [0.5, near], [1.01 * near], [near, 1.0], [nan]
    race = judging.Race("", SMALL[0], [outcome([1, *errors]) for errors in endings])
    assert race.failures == ["", "", "only roughly recovered", *["far from the truth"] * 2]
    assert race.costs("svds") == [2, 4, inf, inf, inf]


def test_a_methods_cost_does_not_depend_on_who_else_races():
    columns, finished = ["target", "solved", "svds_to_target"], {}
    alone = benchmark(["gimspg"], SMALL, finished=finished)
    crowd = ["accelerated", ("mspg", {"tol": 1e-2}), "svt", "gimspg"]
    among = benchmark(crowd, SMALL, finished=finished).query("method == 'gimspg'")
    assert alone[columns].to_numpy().tolist() == among[columns].to_numpy().tolist()


def test_where_nobody_recovers_nobody_wins(tmp_path):
    runs = benchmark(["gimspg", "mspg"], [replace(SMALL[0], holes="rows")], output=tmp_path)
    assert np.isinf(runs.svds_ratio).all()
    assert "so none wins" in (tmp_path / "report.html").read_text("utf-8")


def test_seeds_repeat_a_scenario_and_own_measurements_are_run_as_they_are():
    truth, observed = SMALL[1].make()
    runs = benchmark(["mspg"], {"drawn": SMALL[0], "given": (truth, observed)}, seeds=2)
    assert runs.problem.tolist() == ["drawn", "drawn", "given"]
    assert runs.seed.tolist()[:2] == [2, 3]
    assert runs.rmse[0] != runs.rmse[1] == runs.rmse[2]
    assert runs.sr[2] == 0.8
    assert np.isnan(runs.var_a[2])


def test_the_intervals_cover_the_true_ratio_and_gain_from_the_pairing():
    rng, covered = np.random.default_rng(0), []
    names = np.repeat(np.arange(16), 3).tolist()
    for _ in range(60):
        # The problems differ tenfold in cost, and each favours the method in its own way.
        base = np.exp(np.repeat(rng.normal(4, 2, 16), 3))
        costs = 0.8 * base * np.exp(np.repeat(rng.normal(0, 0.2, 16), 3) + rng.normal(0, 0.05, 48))
        _, low, high = intervals.cost_ratio(costs, base, names)
        covered.append(low < 0.8 < high)
        assert high / low < 1.5
    assert 0.85 <= np.mean(covered) < 1


def test_intervals_leave_out_failures_from_the_cost_and_count_them_beside_it():
    runs = pd.DataFrame(
        {
            "method": ["a"] * 5 + ["b"] * 5,
            "problem": [*"vwxyz"] * 2,
            "seed": 0,
            "svds_to_target": [10, 20, 30, 40, 50, 5, 10, 15, 20, inf],
            "seconds_to_target": nan,
        }
    ).eval("solved = svds_to_target < 99")
    table = paired_intervals(runs).set_index("measure")
    assert table.loc["svds", ["value", "low", "high", "pairs"]].tolist() == pytest.approx(
        [0.5, 0.5, 0.5, 4]
    )
    assert table.value["solved"] == pytest.approx(-0.2)
    assert table.pairs["seconds"] == 0
    assert paired_intervals(runs, "b").value[1] == pytest.approx(2)


def test_runs_csv_keeps_the_columns_of_format_1_in_their_places(tmp_path):
    stored = Path(__file__).with_name("suite_format_1") / "runs.csv"
    old = pd.read_csv(stored)
    assert paired_intervals(old).query("measure == 'solved'").value.tolist() == [-1, 0]
    (tmp_path / "runs.csv").write_bytes(stored.read_bytes())
    benchmark(["mspg", ("gimspg", {"alpha": 2}), "vbmfl1"], SMALL[:1], output=tmp_path)
    new = pd.read_csv(tmp_path / "runs.csv").iloc[:, : old.columns.size]
    assert new.dtypes.to_dict() == old.dtypes.to_dict()
    assert list(new) == list(old)
    same = ["method", "problem", "solved", "failure", "target_of", *old.loc[:, "data":]]
    pd.testing.assert_frame_equal(new[same], old[same])


def test_where_the_stop_falls_decides_nothing():
    runs = benchmark({"early": ("mspg", {"tol": 3e-4}), "late": ("mspg", {"tol": 1e-5})}, SMALL)
    cost = runs.groupby("method").svds.sum()
    assert cost["late"] > 1.5 * cost["early"]
    assert runs.solved.all()
    assert (runs.svds_ratio == 1).all()


def breaks(observed):
    yield np.nan_to_num(observed)
    raise KeyError("<b>no</b> & 100%")


def test_a_bug_in_a_method_is_named_and_its_traceback_logged_once(caplog):
    def buggy(observed):
        yield np.nan_to_num(observed)[1000]

    runs = benchmark([buggy], SMALL)
    assert runs.failure.str.startswith("raised IndexError: index 1000").all()
    assert caplog.text.count("in buggy") == 1


def test_failures_count_and_a_method_without_svds_is_ranked_by_time_alone():
    def uncounted(observed):
        yield SMALL[0].make().truth + 0.005

    wild = {"method": "gimspg", "alpha": 2}
    runs = benchmark(["mspg", wild, breaks, "vbmfl1", uncounted], SMALL[:1]).set_index("method")
    assert runs.failure.tolist() == ["", "diverged", "raised KeyError: '<b>no</b> & 100%'", "", ""]
    assert_array_equal(runs.svds_ratio, [1, inf, nan, nan, nan])
    assert np.isinf(runs.seconds_ratio).tolist() == [False, True, True, False, False]


def test_a_setting_for_one_scale_is_left_out_of_the_suite_with_a_warning(small_suite):
    methods = ["gimspg", ("gimspg", {"lam": 1e-3, "beta": 0.3})]
    with pytest.warns(UserWarning, match="Not used here: λ = 0.001 for GIMSPG 2"):
        runs = benchmark(methods)
    assert runs.solved.all()
    assert runs.settings.str.contains("beta=0.3").tolist() == [False, True] * 2
    assert benchmark(methods, SMALL[:1]).solved.tolist() == [True, False]


@pytest.mark.parametrize("name", problems.SUITES)
def test_three_methods_fit_the_apps_limits_and_a_link_can_hold_each_problem(name):
    assert len(problems.suite(name=name)) == 24
    assert problems.suite(True, name).items() < problems.suite(name=name).items()
    assert batches.within_limits(Batch(run.planned(["gimspg", "mspg", "accelerated"], name).trials))
    for scenario in problems.suite(name=name).values():
        assert all(data_spec(key).accepts(x) for key, x in scenario.changed().items())


def test_users_names_stay_text_in_every_file(tmp_path):
    label = '=1+1 <script src="//x"> & 5% a_b \\input{c} β\x07'
    benchmark({label: "mspg", "@broken": breaks}, SMALL[:1], output=tmp_path)
    text = {name: (tmp_path / name).read_text("utf-8") for name in FILES}
    assert pd.read_csv(tmp_path / "runs.csv").method.tolist() == [f"'{label}", "'@broken"]
    for name in ("profile-svds.svg", "profile-time.svg"):
        assert label[:-1] in "".join(ElementTree.fromstring(text[name]).itertext())
    tags, parser = {}, HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.update({tag: 1} | dict(attributes))
    parser.feed(text["report.html"])
    assert {"svg", "table"} <= tags.keys()
    assert not {"script", "b", "src", "href"} & tags.keys()
    assert r"\& 5\% a\_b \textbackslash{}input\{c\} $\beta$" in text["tables.tex"]
    assert latex.escaped("λ [^") == r"$\lambda$ {[}\textasciicircum{}"
    assert all("A run fails if" in text[name] for name in ("report.html", "tables.tex"))


def command(folder, *methods):
    return main(["benchmark", "--workers", "1", "-o", str(folder), "--methods", *methods])


def test_the_command_replaces_its_own_files_and_no_others(small_suite, tmp_path, capsys):
    (tmp_path / "notes.txt").write_text("mine")
    assert command(tmp_path, "svt") == 0
    assert command(tmp_path, "mspg", "gimspg:alpha=min(0.9,j/(j+3)):beta=alpha:guard=1") == 0
    assert "takes the fewest SVDs on" in capsys.readouterr().out
    assert pd.read_csv(tmp_path / "runs.csv").method.tolist() == ["mspg", "gimspg"] * 2
    assert {path.name for path in tmp_path.iterdir()} == {"notes.txt", *FILES}

    (tmp_path / "tables.tex").write_text("my thesis")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for folder, method, message in [
        (tmp_path, "mspg", "tables.tex is not from an earlier benchmark"),
        (tmp_path / "notes.txt", "mspg", "Cannot make the folder"),
        (tmp_path / "new", "msgp", "Unknown method 'msgp'"),
        (tmp_path / "new", "mspg:h=-1", "In mspg:h=-1"),
    ]:
        assert command(folder, method) == 1
        [line] = capsys.readouterr().err.splitlines()
        assert message in line
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_the_command_takes_seeds_and_own_problems_and_prints_intervals(tmp_path, capsys):
    np.savetxt(tmp_path / "truth.csv", SMALL[0].make().truth, delimiter=",")
    own = f"{tmp_path / 'truth.csv'}:sr=0.9", "gaussian:m=40:n=35:rank=1:sr=0.9"
    assert command(tmp_path, "mspg", "gimspg", "--seeds", "2", "--problems", *own) == 0
    assert re.search(r"Against MSPG, GIMSPG: .* SVDs [\d.]+× \(", capsys.readouterr().out)
    runs = pd.read_csv(tmp_path / "runs.csv").query("method == 'mspg'")
    assert (runs.seed.tolist(), runs.n.tolist()) == ([0, 1, 0, 1], [30, 30, 35, 35])

    (tmp_path / "holes.csv").write_text("1,2,3\n2,,6\n3,6,9\n")
    for problem, message in [
        ("gausian", "neither a file nor"),
        ("gaussian:size=3", "size is no setting"),
        (str(tmp_path / "holes.csv"), "has missing entries"),
    ]:
        assert command(tmp_path, "mspg", "--problems", problem) == 1
        assert message in capsys.readouterr().err


def test_what_cannot_be_run_or_sent_is_refused_in_words():
    lock = threading.Lock()

    def locked(observed, sizes=None):
        with lock:
            yield np.nan_to_num(observed)

    for arguments, message in [
        (([], SMALL), "no method"),
        (([{"beta": 0.3}], SMALL), "name no method"),
        ((["mspg"], SMALL[0]), "list or a dict"),
        ((["mspg"], "harder"), "no suite 'harder'"),
        ((["mspg"], [np.eye(3)]), "or a pair"),
        ((["mspg"], [(np.eye(3), np.eye(4))]), "the truth's shape"),
        (([(locked, {"sizes": [1]})], SMALL), "must be hashable"),
        (([locked], SMALL), "cannot be sent to a worker"),
    ]:
        with pytest.raises(ValueError, match=message):
            benchmark(*arguments, workers=2)


def test_users_methods_get_distinct_colours_that_later_ones_do_not_change(monkeypatch):
    first = []
    for name in "abcdef":
        monkeypatch.setitem(METHODS, name, METHODS["mspg"])
        first.append(colours.colour_of(name))
    assert [colours.colour_of(name) for name in "abcdef"] == first
    assert len(set(first) - set(colours.METHOD_COLOURS.values())) == 6
