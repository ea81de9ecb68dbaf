"""The suite: its profiles, what counts as solved, and the files that it writes."""

import threading
from html.parser import HTMLParser
from math import inf, nan
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from gimspg.cli.main import main
from gimspg.data import Scenario
from gimspg.experiments import benchmark, colours
from gimspg.experiments.suite import judging, latex, problems, profiles, run
from gimspg.experiments.suite.files import FILES
from gimspg.experiments.trial import Outcome
from gimspg.registry import METHODS
from gimspg.ui.controls import choices
from gimspg.ui.player import batches
from gimspg.ui.server.batch import Batch

SMALL = [Scenario(m=30, n=30, rank=2, sr=0.8, seed=seed) for seed in (2, 3)]


@pytest.fixture
def small_suite(monkeypatch):
    monkeypatch.setattr(run, "suite", lambda quick: problems.named(SMALL))


def test_a_profile_worked_by_hand():
    costs = np.array([[2, 4, nan], [9, 3, nan], [5, 5, nan], [inf, 7, nan], [inf, inf, nan]])
    ratios = profiles.performance_ratios(costs)
    assert_array_equal(ratios, [[1, 2, nan], [3, 1, nan], [1, 1, nan], [inf, 1, nan], costs[4]])
    assert profiles.axis_end(ratios) > 3
    assert_array_equal(profiles.profile(ratios[:, 0], 4), [[1, 3, 4], [0.4, 0.6, 0.6]])
    assert_array_equal(profiles.profile(ratios[:, 1], 4), [[1, 2, 4], [0.6, 0.8, 0.8]])


def judged(*runs):
    """Each run is its errors, and then its objectives if it has any."""

    def outcome(errors, objectives=None):
        steps = np.arange(len(errors), dtype=float)
        curves = {"rmse": np.array(errors), "svds": steps, "seconds": steps}
        curves["objective"] = np.array(objectives or [nan] * len(errors))
        return Outcome("converged", len(errors) - 1, 2, {"lam": 1.0}, curves)

    assert 0.5 < SMALL[0].make().truth.std() < 2
    return judging.judged("", SMALL[0], [outcome(*run) for run in runs])


def test_the_target_is_a_shared_objective_or_else_an_error():
    slow, fast = ([1, 0.5, 0.2, 0.1], [90, 50, 20, 10]), ([1, 0.3, 0.105, 0.09], [90, 9, 8, 7])
    shared, mixed = judged(slow, fast), judged(slow, fast[:1])
    assert (shared.curve, shared.costs("svds")) == ("objective", [3, 1])
    assert (mixed.curve, mixed.costs("svds")) == ("rmse", [3, 2])
    assert judged((slow[0], [1, 2, 3, 4]), fast).curve == "rmse"


def test_only_an_ending_far_from_the_truth_or_the_best_fails():
    race = judged(([1, 0.05],), ([1, 0.14],), ([1, 0.16],), ([1, 0.01, 1.0],), ([1, nan],))
    assert race.failures == ["", "", "far from the best", *["far from the truth"] * 2]
    assert race.costs("svds") == [1, 1, inf, inf, inf]
    assert judged(([1, 1e-3],), ([1, 1e-9],)).failures == ["", ""]
    assert judged(([1, 1.0],)).costs("seconds") == [inf]


def test_where_the_stop_falls_decides_nothing():
    runs = benchmark({"early": ("mspg", {"tol": 3e-4}), "late": ("mspg", {"tol": 1e-5})}, SMALL)
    cost = runs.groupby("method").svds.sum()
    assert cost["late"] > 1.5 * cost["early"]
    assert runs.solved.all()
    assert (runs.svds_ratio == 1).all()


def breaks(observed):
    yield np.nan_to_num(observed)
    raise KeyError("<b>no</b> & 100%")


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


def test_three_methods_fit_the_apps_limits_and_a_link_can_hold_each_problem():
    assert len(problems.suite()) == 24
    assert problems.suite(quick=True).items() < problems.suite().items()
    assert batches.within_limits(Batch(run.on_the_suite(["gimspg", "mspg", "accelerated"]).trials))
    for scenario in problems.suite().values():
        assert all(choices.data_spec(name).accepts(x) for name, x in scenario.changed().items())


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


def test_what_cannot_be_run_or_sent_is_refused_in_words():
    lock = threading.Lock()

    def locked(observed, sizes=None):
        with lock:
            yield np.nan_to_num(observed)

    for arguments, message in [
        (([], SMALL), "no method"),
        (([{"beta": 0.3}], SMALL), "name no method"),
        ((["mspg"], SMALL[0]), "list or a dict"),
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
