"""The outcome sentence and the badges say only what is so, and each offer keeps its promise."""

import numpy as np
import pytest

from gimspg.experiments.trial import Trial
from gimspg.player.captions import closing_caption
from gimspg.player.guarantees import badges
from gimspg.registry import METHODS, make_solver
from gimspg.ui.controls import choices, url
from gimspg.ui.explore.examples import OPENING

SMALL = {"m": 30, "n": 30, "rank": 2, "sr": 0.8}
CONVERGENCE, RANK = 0, 1


@pytest.fixture
def shown(at_url):
    """The result, caption and badges that a link leads to."""

    def show(params):
        at_url(url.changed({}, params))
        scenario, solver = choices.scenario(), choices.solver()
        assert not url.rejected()
        result = (run := Trial(scenario, solver).start()).result()
        return result, closing_caption(scenario, result), badges(solver, run.problem, result)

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
        ({"method": "accelerated", "loss": "squared"}, CONVERGENCE, "outside the theory"),
        ({"lam": 20, "v": 8}, RANK, "Noise may add rank"),
        ({"lam": 9, "loss": "quantile", "penalty": "log"}, RANK, "Noise may add rank"),
        ({"penalty": "nuclear"}, RANK, "Noise may add rank"),
        ({"method": "admm", "lam": 20, "v": 8}, RANK, "Noise may add rank"),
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


def test_a_baseline_has_no_badge(shown):
    assert shown(SMALL | {"method": "svt"})[2] == []


def test_the_opening_picture_explains_its_rank_and_offers_the_log_penalty(shown):
    capped, caption, _ = shown(OPENING)
    assert (
        f"The cap hardly acts: {capped.history[-1].kept} of {capped.rank} kept" in caption["text"]
    )
    logarithmic, after, _ = shown(OPENING | caption["offer"]["params"])
    assert after["text"].startswith("Repaired")
    assert "offer" not in after
    assert logarithmic.history[-1].psnr > capped.history[-1].psnr - 0.5


def test_a_cap_that_acts_gets_no_remark(shown):
    assert shown(SMALL)[1].keys() == {"level", "text"}


def test_the_name_of_a_users_method_stays_text_in_the_verdict(open_page, finish_work, monkeypatch):
    def __bold__(observed):
        yield np.nan_to_num(observed)

    monkeypatch.setitem(METHODS, "__bold__", type(make_solver(__bold__)))
    app = open_page("compare", **SMALL, **{"method": "__bold__", "b.method": "__bold__"})
    finish_work()
    app.run()
    escaped = r"\_\_bold\_\_ 1"
    assert any(text.value.startswith(f"**{escaped} and") for text in app.markdown)
    assert app.table[-1].value.index[0] == escaped
