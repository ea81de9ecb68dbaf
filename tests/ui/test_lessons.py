"""What the Learn page says will happen, happens."""

import numpy as np
import pytest

from gimspg.core.metrics import rmse
from gimspg.data.samples import picture
from gimspg.experiments import compare, theorems
from gimspg.experiments.diagnosis import diagnose
from gimspg.experiments.grid import is_proved
from gimspg.experiments.trial import Outcome, Trial
from gimspg.ui.controls import choices, url
from gimspg.ui.learn import (
    findings,
    inertia,
    inertia_race,
    outliers,
    parts_on_runs,
    patches,
    short_steps,
    smoothing,
)
from gimspg.ui.learn.course import CHAPTERS


@pytest.fixture
def follow(at_url):
    """The results that a chapter's link shows, one for each method on its page."""

    def results(chapter, **changes):
        question = CHAPTERS[str(chapter)].question
        at_url(dict(question.params) | changes)
        lanes = choices.active_lanes() if question.page == "compare" else [""]
        runs = [Trial(choices.scenario(), choices.solver(lane)).start() for lane in lanes]
        assert not url.rejected()
        return [run.result() for run in runs]

    return results


def error(result):
    return result.history[-1].rmse


def iterations_to_common_error(results):
    field = [compare.Entrant("", [Outcome.of(result)]) for result in results]
    return [entrant.cost_to(compare.common_target(field), "iterations") for entrant in field]


def test_1_too_few_samples_fail_and_enough_succeed(follow):
    [scarce] = follow(1)
    assert "3,000 samples cannot fix the 3,600" in diagnose(choices.scenario(), scarce).text
    assert error(scarce) > 1
    [ample] = follow(1, sr=0.9)
    assert (ample.rank, diagnose(choices.scenario(), ample).cause) == (20, "recovered")


def test_2_larger_outliers_hurt_only_the_squared_loss(follow):
    (ours, squared), (ours_before, squared_before) = follow(2), follow(2, var_b=0.1)
    assert error(squared) > 3 * error(squared_before)
    assert error(ours) < 1.5 * error(ours_before)
    assert error(ours) < error(squared) / 10
    _, squared_fit, robust_fit = outliers.fits(0.1, 4.0)
    assert rmse(robust_fit, outliers.waves()) < rmse(squared_fit, outliers.waves()) / 10


def test_2_outliers_on_one_side_favour_the_quantile_loss():
    squared, l1, quantile = map(error, parts_on_runs.by_loss(0.3).values())
    assert quantile < l1 < squared


def test_3_the_nuclear_norm_leaves_the_large_values_too_small():
    runs = parts_on_runs.by_penalty()
    nuclear, capped = (runs[name].history[-1] for name in ("nuclear", "capped-l1"))
    assert np.all(nuclear.singular_values[:3] < capped.singular_values[:3])
    assert nuclear.rank > capped.rank == 3


def test_7_a_short_step_does_not_mean_that_the_rank_has_settled():
    stopped, endless = short_steps.runs()
    assert (stopped.stop_rule, stopped.rank) == ("step", 3)
    assert endless.rank > 3


def test_3_a_tiny_v_stops_at_once_with_the_holes_unfilled(follow):
    [result] = follow(3)
    assert result.history[0].kept >= 95
    assert result.iterations <= 5
    assert error(result) > 0.99 * result.history[0].rmse
    assert diagnose(choices.scenario(), result).cause == "v_low"


def test_4_a_small_sigma_leaves_mu_and_the_error_large(follow):
    steep, gentle = follow(4)
    assert gentle.history[-1].mu > 5 * steep.history[-1].mu
    assert error(gentle) > 2 * error(steep)
    assert abs(smoothing.descent(0.4, 1.0)[-1]) > 0.3
    assert smoothing.descent(0.4, 0.4)[-1] == pytest.approx(0)


def test_5_unproved_inertia_beats_mspg(follow):
    ours, mspg, accelerated = iterations_to_common_error(follow(5))
    assert not is_proved(choices.solver())
    assert accelerated < ours < mspg
    np.testing.assert_allclose(inertia.path(0.55, 0.95)[-1], inertia.TARGET[0], atol=1e-6)


def test_5_remark_2_is_slow_free_inertia_can_climb_and_the_guard_is_fast_and_cannot():
    mspg, proved, free, guarded = (lane.result for lane in inertia_race.lanes(0.75).values())
    cost = inertia_race.svds_to_target
    assert max(cost(free), cost(guarded)) < 0.7 * cost(mspg) < 0.7 * cost(proved)
    *_, free, guarded = (lane.result for lane in inertia_race.lanes(1.0).values())
    assert len(inertia_race.rises(free)) > 10
    assert not inertia_race.rises(guarded)
    assert cost(guarded) < min(cost(free), cost(mspg))


def test_6_a_test_that_always_fails_slows_the_run(follow):
    [strict], [usual] = follow(6), follow(6, mu_test=None)
    k = np.arange(1, strict.iterations + 1)
    np.testing.assert_allclose(strict.history.column("mu")[1:], strict.settings["mu0"] / k**0.9)
    assert strict.iterations > usual.iterations
    assert error(strict) > error(usual)


def test_7_proved_inertia_needs_more_iterations(follow):
    results = follow(7)
    ours, mspg, accelerated = iterations_to_common_error(results)
    assert is_proved(choices.solver())
    assert ours > mspg > accelerated
    used = results[0].settings
    assert 1 / (used["h"] * (1 - used["alpha"])) == pytest.approx(0.72, abs=0.005)


def test_the_theorems_hold_under_their_hypotheses_and_fail_without():
    runs = {name: theorems.case(name) for name in theorems.CASES}
    proved, weak, reckless, guarded = map(theorems.check, runs.values())
    assert len(proved.rises) < 4
    assert proved.in_the_gap == 0
    assert min(proved.mu_fell_by, proved.residual_fell_by) > 10
    assert proved.d_settled_at < 20
    assert weak.in_the_gap > 0
    assert len(reckless.rises) > 10
    assert (guarded.rises, guarded.in_the_gap) == ([], 0)
    assert min(guarded.mu_fell_by, guarded.residual_fell_by) > 10
    for run in runs.values():
        assert not any(run.result.history[k].assumption_holds for k in theorems.check(run).rises)
    last, lam = runs["proved"].result.history[-1], runs["proved"].result.settings["lam"]
    assert theorems.objective_with_hole_at(runs["proved"], 1e6) <= last.objective + lam * 1.0001


def test_the_findings():
    ratio, change = findings.steepest_drop()
    assert ratio > 2**0.9
    assert change > 0
    none, some, much, unproved, accelerated = findings.iterations_to_target().values()
    assert max(unproved, accelerated) < none < some < much


def test_8_patch_groups_end_far_ahead_on_a_photograph(follow):
    whole, groups = follow(8)
    assert groups.history[-1].psnr > whole.history[-1].psnr + 4


def test_8_the_rank_that_is_quoted_is_the_least_that_reaches_40_decibels():
    _, group = patches.group(picture("camera", 0), *patches.OPENING["camera"])
    u, s, vt = np.linalg.svd(stack := group.reshape(len(group), -1), full_matrices=False)
    rank = patches.rank_needed(s, stack.size)
    fewer, enough = (rmse(u[:, :r] * s[:r] @ vt[:r], stack) for r in (rank - 1, rank))
    assert enough <= 0.01 < fewer
