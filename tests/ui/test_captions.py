"""The outcome sentence and the badges say only what is so, and each offer keeps its promise."""

from itertools import product

import numpy as np
import pytest

from gimspg import complete
from gimspg.data import Scenario
from gimspg.experiments.trial import Trial
from gimspg.player import suggested
from gimspg.player.links.examples import EXAMPLES, OPENING
from gimspg.player.links.link import changed
from gimspg.player.verdict import at_once, verdict
from gimspg.registry import METHODS, make_solver
from gimspg.ui.controls import choices, url

SMALL = {"m": 30, "n": 30, "rank": 2, "sr": 0.8}
CONVERGENCE, RANK = 0, 1


@pytest.fixture
def shown(at_url):
    """The result, caption and badges that a link leads to."""

    def show(params):
        at_url(changed({}, params))
        scenario, solver = choices.scenario(), choices.solver()
        assert not url.rejected()
        result = Trial(scenario, solver).start().result()
        said = at_once(verdict(scenario, solver, result))
        return result, said, said["badges"]

    return show


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({}, "Stopped on a short step at k = "),
        ({"method": "accelerated"}, "Stopped on the certificate at k = "),
        ({"max_iter": 9}, "Stopped by the limit at k = 9"),
        ({"method": "auto"}, "Stopped by its own rule"),
        ({"alpha": 1.5}, "Diverged after"),
    ],
)
def test_the_sentence_names_the_rule_that_stopped_the_run(shown, settings, words):
    _, caption, _ = shown(SMALL | settings)
    assert words in caption["text"]
    assert "converged" not in caption["text"].lower()


@pytest.mark.parametrize(
    ("settings", "position", "words"),
    [
        ({}, CONVERGENCE, "It fails on"),
        ({"alpha": 1.4, "h": 1}, CONVERGENCE, "do not meet it"),
        ({"alpha": "j/(j+7)", "beta": "alpha", "h": 1}, CONVERGENCE, "Assumption 4"),
        ({"schedule": "sfista"}, CONVERGENCE, "Assumption 4"),
        ({"method": "mspg", "h": 0.6}, CONVERGENCE, "do not meet it"),
        ({"method": "bregman", "alpha": 2}, CONVERGENCE, "Assumption 5"),
        ({"schedule": "guarded"}, CONVERGENCE, "Only descent is proved"),
        ({"mu_rule": "residual"}, CONVERGENCE, "Without the guard"),
        ({"method": "accelerated", "guard": False}, CONVERGENCE, "Without the guard"),
        (
            {"method": "admm", "tol": 1e-3},
            CONVERGENCE,
            "ADMM has the same objective, but no theorem",
        ),
        ({"method": "mspg-backtracking", "h": 3}, CONVERGENCE, "not checked here"),
        (
            {"method": "accelerated", "loss": "squared", "var_b": 0.002},
            CONVERGENCE,
            "outside the theory",
        ),
        ({"lam": 35, "v": 8}, RANK, "may linger"),
        ({"method": "admm", "lam": 35, "v": 8}, RANK, "may linger"),
    ],
)
def test_a_badge_that_fails_holds_after_its_offer(shown, settings, position, words):
    *_, before = shown(SMALL | settings)
    assert words in before[position]["text"] + before[position]["help"]
    assert not before[position]["holds"]
    result, _, after = shown(SMALL | settings | before[position]["offer"]["params"])
    assert result.history[-1].rmse < 0.1
    assert after[position]["holds"]
    assert "offer" not in after[position]


def test_where_the_spectral_condition_is_said_to_hold_the_rank_stays(shown):
    long_run = SMALL | {"v": 8, "tol": 0, "max_iter": 300}
    kept, _, (_, spectral) = shown(long_run | {"lam": 120})
    crept, _, (_, neither) = shown(long_run | {"lam": 45})
    assert (spectral["holds"], kept.rank) == (True, 2)
    assert "Assumption 2 fails" in spectral["help"]
    assert not neither["holds"]
    assert crept.rank > 2


def test_an_unbounded_rule_is_not_awarded_the_theorem(shown):
    guarded = SMALL | {"method": "accelerated", "max_iter": 20}
    assert not shown(guarded | {"h": "2**k"})[2][CONVERGENCE]["holds"]
    assert shown(guarded | {"h": "min(3, 2**k)"})[2][CONVERGENCE]["holds"]


def test_the_runs_own_warning_follows_the_verdict_and_one_click_frees_it(shown):
    stuck = EXAMPLES["stuck"].params
    result, said, _ = shown(stuck)
    assert said["level"] == "bad"
    assert result.warnings[0] in said["text"]
    freed, after, _ = shown(stuck | said["offer"]["params"])
    assert (after["level"], freed.rank, freed.warnings) == ("good", 4, ())
    assert f"{freed.history[-1].rmse:.3g}" in said["offer"]["label"]


def test_a_baseline_has_no_badge(shown):
    assert shown(SMALL | {"method": "svt"})[2] == []


def test_the_opening_picture_explains_its_rank_and_is_offered_no_larger_lambda(shown):
    result, said, marks = shown(OPENING)
    assert f"The cap hardly acts: {result.history[-1].kept} of {result.rank} kept" in said["text"]
    assert not marks[RANK]["holds"]
    assert "offer" not in marks[RANK]


@pytest.mark.parametrize(
    ("params", "level", "words"),
    [
        (OPENING | {"c": 0}, "good", "Repaired"),
        (OPENING | {"lam": 600}, "warning", "erases signal"),
        ({"c": 1, "var_b": 4}, "warning", "reduce the noise"),
        ({"data": "uniform", "var_a": 0.01}, "bad", "reduce the noise"),
        (SMALL | {"holes": "blocks", "sr": 0.9, "var_a": 4}, "bad", "reduce the noise"),
        (SMALL | {"c": 0.6, "var_b": 4, "holes": "blocks"}, "bad", "lower c"),
    ],
)
def test_the_level_follows_the_error_and_the_blame_falls_on_its_cause(shown, params, level, words):
    _, said, _ = shown(params)
    assert said["level"] == level
    assert words in said["text"]


def test_on_one_problem_a_lower_error_never_gets_a_worse_verdict(shown):
    settings = [{"lam": lam} for lam in (3, 20, 60, 200, 3000)]
    settings += [{"max_iter": limit} for limit in (2, 8, 16, 30)] + [{"method": "svt"}]
    runs = [shown(SMALL | each)[:2] for each in settings]
    levels = [said["level"] for _, said in sorted(runs, key=lambda run: run[0].history[-1].rmse)]
    assert levels == sorted(levels, key=["good", "warning", "bad"].index)
    assert set(levels) == {"good", "warning", "bad"}


def test_no_offer_makes_things_worse(shown):
    rng, taken = np.random.default_rng(0), set()
    problems = [{}, {"condition": 20}, {"var_b": 25}, {"var_a": 0.01, "c": 0, "sr": 0.5}]
    faults = [{"beta": 0.1}, {"lam": 3}, {"v": 1}, {"v": 90}, {"h": 30}, {"loss": "squared"}]
    for problem, fault in product(problems, [*faults, {"penalty": "nuclear"}]):
        params = SMALL | problem | fault | {"seed": int(rng.integers(1000)), "max_iter": 100}
        before, said, marks = shown(params)
        for offer in filter(None, (each.get("offer") for each in (said, *marks))):
            after, *_ = shown(params | offer["params"])
            assert after.history[-1].rmse < 1.25 * before.history[-1].rmse, (params, offer)
            taken.add(offer["label"].partition(" (")[0])
    assert len(taken) >= 4


def test_a_badge_does_not_vouch_for_the_rank_when_noise_is_kept(shown):
    result, said, marks = shown(SMALL | {"lam": 20, "v": 0.01})
    assert result.rank > 20
    assert said["level"] == "bad"
    assert marks[RANK]["text"] == "No value can settle under v"


def test_a_cap_that_acts_gets_no_remark(shown):
    assert "cap" not in shown(SMALL)[1]["text"]


def test_the_name_of_a_users_method_stays_text_in_the_verdict(open_page, finish_work, monkeypatch):
    def __bold__(observed):
        yield np.nan_to_num(observed)
        yield complete(observed, "mspg").matrix

    monkeypatch.setitem(METHODS, "__bold__", type(make_solver(__bold__)))
    app = open_page("compare", **SMALL, **{"method": "__bold__", "b.method": "__bold__"})
    finish_work()
    app.run()
    escaped = r"\_\_bold\_\_ 1"
    assert any(text.value.startswith(f"**{escaped} and") for text in app.markdown)
    assert app.table[-1].value.index[0] == escaped


def test_every_method_is_charged_for_the_survey_that_they_share(monkeypatch):
    ticks = iter([0, 100])
    monkeypatch.setattr(suggested, "CLOCK", lambda: next(ticks, 100))
    scenario = Scenario(**SMALL, seed=123_456)
    seconds = [suggested.filled_in(scenario, make_solver(name))[1] for name in ("gimspg", "mspg")]
    assert seconds == [100, 100]
