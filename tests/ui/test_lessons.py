"""The Learn page, and what each chapter's link to an experiment shows."""

import re

import numpy as np
import pytest

from gimspg.experiments import compare
from gimspg.experiments.trial import Outcome, Trial
from gimspg.lessons.course import CHAPTERS
from gimspg.ui.controls import choices, url


@pytest.fixture
def follow(at_url):
    """The runs that a chapter's link shows: each lane of Compare, or Explore's run and its pin."""

    def results(key, **changes):
        experiment = CHAPTERS[key].prediction.experiment
        at_url(dict(experiment.params) | changes)
        lanes = choices.active_lanes() if experiment.page == "compare" else ["", "p1."]
        solvers = [choices.solver(lane) for lane in lanes if choices.method(lane)]
        assert not url.rejected()
        assert set(re.findall(r"GIMSPG \d", experiment.finding)) <= set(compare.labels_for(solvers))
        return [Trial(choices.scenario(), solver).start().result() for solver in solvers]

    return results


def error(result):
    return result.history[-1].rmse


def svds_to_common_error(results):
    field = [compare.Entrant("", [Outcome.of(result)]) for result in results]
    return [entrant.cost_to(compare.common_target(field), "svds") for entrant in field]


def test_too_few_samples_fail_and_enough_succeed(follow):
    [scarce], [ample] = follow("low-rank"), follow("low-rank", sr=0.9)
    assert error(scarce) > 1 > 30 * error(ample)
    assert ample.rank == 20


def test_large_outliers_hurt_only_the_squared_loss(follow):
    ours, squared = follow("outliers")
    assert error(ours) < error(squared) / 10


def test_a_small_sigma_leaves_mu_and_the_error_large(follow):
    first, second = follow("smoothing")
    assert (first.settings["sigma"], second.settings["sigma"]) == (0.9, 0.2)
    assert second.history[-1].mu > 5 * first.history[-1].mu
    assert error(second) > 2 * error(first)


def test_a_tiny_v_leaves_the_holes_empty_beside_a_pin_that_fills_them(follow):
    stuck, pinned = follow("penalty")
    assert stuck.history[0].kept >= 95
    assert error(stuck) > 0.99 * stuck.history[0].rmse > 30 * error(pinned)


def test_a_test_that_always_fails_ends_later_and_worse_than_the_usual_one(follow):
    usual, strict = follow("iteration")
    k = np.arange(1, strict.iterations + 1)
    np.testing.assert_allclose(strict.history.column("mu")[1:], strict.settings["mu0"] / k**0.9)
    assert strict.iterations > usual.iterations
    assert error(strict) > error(usual)


def test_remark_2_trails_mspg_and_its_inertia_at_h_1_leads(follow):
    results = follow("proved-inertia")
    proved, mspg, unit = svds_to_common_error(results)
    assert unit < mspg < proved
    assert results[2].settings["alpha"] == pytest.approx(results[0].settings["alpha"], abs=1e-4)


def test_unproved_and_guarded_inertia_both_beat_mspg(follow):
    free, mspg, accelerated = svds_to_common_error(follow("guard"))
    assert max(free, accelerated) < mspg


def test_continuation_frees_the_run_that_sticks(follow):
    printed, followed = follow("continuation")
    assert error(printed) > 10 * error(followed)


def test_patch_groups_end_far_ahead_on_a_photograph(follow):
    whole, groups = follow("patches")
    assert groups.history[-1].psnr > whole.history[-1].psnr + 4


def test_an_answer_waits_for_a_guess_and_then_sets_the_controls(open_page):
    def words():
        return " ".join(each.value for each in app.markdown)

    asked = CHAPTERS["smoothing"].prediction
    app = open_page("learn", chapter=4, learn_mu=1.2)
    assert asked.question in words() and asked.answer not in words()
    app.button(key="guess:smoothing:2").click().run()
    assert "**Bounces for ever**, not “Flies off”." in words() and asked.answer in words()
    assert app.session_state.url == {"chapter": "smoothing", "learn_mu": "0.2"}
    next(button for button in app.button if button.label == "Next").click().run()
    assert app.session_state.url == {"chapter": "penalty"}
