"""What each chapter says, over the whole range of its sliders."""

from itertools import product

import numpy as np
import pytest

from gimspg.core.assumptions import assumption_4_holds
from gimspg.core.metrics import rmse
from gimspg.data.samples import picture
from gimspg.lessons.appendix import caveats, losses, patches, penalties, theorems
from gimspg.lessons.chapters import (
    continuation,
    guard,
    iteration,
    low_rank,
    matrix,
    outliers,
    penalty,
    problem,
    proved_inertia,
    prox,
    roots,
    smoothing,
    valley,
)
from gimspg.lessons.runs import last_error, solve, svds_to
from gimspg.theory import Curvatures


def stops(module, name, every=1):
    """Both ends are always among them."""
    found = module.CHAPTER.control(name).stops
    return sorted({*found[::every], found[-1]})


def test_the_task_is_solved_from_two_fifths_up_and_the_verdict_follows_the_error():
    for seen in stops(problem, "seen"):
        error = last_error(solve(problem.damaged(seen), "accelerated", max_iter=300))
        reading = problem.draw(seen).reading
        assert error < 0.03 or seen < 0.4
        assert error > 0.02 or "**recovered**" in reading
        assert error < 0.5 or "**not recovered**" in reading
    assert "**not recovered**" in problem.draw(0.05).reading
    assert problem.damaged(1).make().truth.std() == pytest.approx(1.4, abs=0.05)


@pytest.mark.parametrize("name", low_rank.SHOWN)
def test_a_rank_leaves_the_error_of_the_weights_it_drops(name):
    image = picture(name, low_rank.SLICE)
    s = np.linalg.svd(image, compute_uv=False)
    assert s[20] < s[0] / 10
    for r in stops(low_rank, "r", 20):
        assert (
            f"**{np.sqrt(np.sum(s[r:] ** 2) / image.size):.3f}**" in low_rank.draw(name, r).reading
        )


def test_l1_resists_outliers_of_any_size_until_they_are_too_many_and_says_when():
    broken = []
    for c, size in product(stops(outliers, "c", 5), stops(outliers, "size", 6)):
        _, squared, robust, _ = outliers.fits(c, size)
        squared, robust = rmse(squared, outliers.WAVES), rmse(robust, outliers.WAVES)
        if "broken down" in outliers.draw(c, size).reading:
            broken.append(c)
        elif c:
            assert robust < min(squared, 0.1), (c, size)
    assert 0.4 < min(broken) <= 0.6
    small, large = ([rmse(x, outliers.WAVES) for x in outliers.fits(0.1, s)[1:3]] for s in (1, 10))
    assert large[0] > 8 * small[0]
    assert large[1] < 0.01


def test_a_step_over_twice_mu_bounces_for_ever_and_one_of_mu_never_overshoots():
    for mu in stops(smoothing, "mu"):
        fixed, matched = smoothing.descent(mu, 1.0), smoothing.descent(mu, mu)
        assert np.all(np.diff(matched) <= 1e-12) and matched.min() > -1e-12
        assert np.abs(fixed).max() == smoothing.START
        if mu < 0.5:
            assert np.abs(fixed[-4:]).max() > mu
        elif mu > 0.5:
            assert abs(fixed[-1]) < 0.02


def test_only_the_nuclear_norm_charges_for_growth_above_the_cap():
    for v, scale in product(stops(penalty, "v"), stops(penalty, "scale")):
        signal = scale * penalty.SIGNAL
        before, after = penalty.costs(signal, v), penalty.costs(2 * signal, v)
        assert np.array_equal(after["rank"], before["rank"])
        assert np.all(after["nuclear norm"] > before["nuclear norm"])
        assert np.array_equal(after["capped ℓ1"] == before["capped ℓ1"], signal >= v)


def test_the_prox_is_the_minimiser_and_its_jump_is_where_it_is_said_to_be():
    x, w = np.linspace(0, 6, 601)[:, None], np.array(stops(prox, "w"))
    for v, lam in product(stops(prox, "v", 2), stops(prox, "lam", 2)):

        def cost(x, v=v, lam=lam):
            return lam * np.minimum(x / v, 1) + (x - w) ** 2 / 2

        assert np.all(cost(prox.prox(w, lam, v)) <= cost(x).min(axis=0) + 1e-12)
    assert (prox.jump(1.2, 1.5), prox.jump(3, 1.5)) == pytest.approx((1.9, 2.5))
    assert prox.prox(2.2, 3, 1.5) == pytest.approx(0.2)


def test_the_numbers_of_each_iteration_lead_to_the_solvers_next_iterate():
    steps = iteration.iterations()
    for step in steps:
        u, s, vt = np.linalg.svd(step.w)
        is_shrunk = np.linalg.svd(step.x, compute_uv=False) < iteration.V
        s = np.maximum(s - is_shrunk * iteration.LAM * step.mu / iteration.V, 0)
        np.testing.assert_allclose(u * s @ vt, step.following, atol=1e-9)
        assert step.w[iteration.HOLE] == step.y[iteration.HOLE]
        assert np.abs(step.w - step.y).max() <= step.mu + 1e-12
    assert steps[0].w[iteration.HOLE] == 0 < steps[0].following[iteration.HOLE]
    assert np.abs(steps[-1].following - iteration.TRUTH).max() < 0.2
    for line, k in product(iteration.LINES, stops(iteration, "iteration")):
        assert "nan" not in repr(iteration.draw(line, k))


def arrival(q, alpha, beta, h):
    return valley.steps_to_arrive(valley.path(q, alpha, beta, h))


def test_plain_steps_pay_the_condition_number_and_inertia_its_root():
    for h in stops(valley, "h", 10):
        if h <= 0.5:
            assert arrival(0.04, 0, 0, h) == np.inf
            continue
        plain = [arrival(q, 0, 0, h) for q in (0.04, 0.01)]
        best = [arrival(q, valley.best_alpha(q, 0, h), 0, h) for q in (0.04, 0.01)]
        assert 3.8 < plain[1] / plain[0] < 4.2
        assert 1.7 < best[1] / best[0] < 2.4
        assert best[0] < plain[0] / 2
    wanted = [valley.best_alpha(q, 0, 0.6) for q in stops(valley, "q")]
    assert wanted == sorted(wanted, reverse=True)
    assert wanted[0] == valley.CHAPTER.prediction.shown_by["alpha"]


def test_the_roots_say_how_the_valleys_path_goes_at_every_setting():
    names = {"q": 25, "h": 26, "alpha": 20, "beta": 34}
    for q, h, alpha, beta in product(*(stops(roots, *each) for each in names.items())):
        rate = Curvatures(q, 1).rate(alpha, beta, h)
        far = np.maximum(*(np.abs(valley.mode(each, alpha, beta, h, 200)) for each in (q, 1)))
        if rate > 1.02:
            assert far[-20:].max() > 1
        elif rate > 0.3:
            measured = (far[160:].max() / far[60:100].max()) ** (1 / 100)
            assert measured == pytest.approx(rate, abs=0.02)


def test_past_the_meeting_of_the_roots_more_inertia_is_worse():
    alphas = np.array(stops(roots, "alpha"))
    for q, h in product(stops(roots, "q", 9), stops(roots, "h", 10)):
        if q < h:
            rates, past = Curvatures(q, q).rate(alphas, 0, h), alphas > (1 - np.sqrt(q / h)) ** 2
            np.testing.assert_allclose(rates[past], np.sqrt(alphas[past]), atol=1e-7)
            assert np.all(np.diff(rates[~past]) < 0)


def test_fewer_samples_want_more_inertia_and_real_runs_fall_at_the_predicted_rate():
    shares = stops(matrix, "seen")
    best = [matrix.best_inertia(seen) for seen in shares]
    assert np.all(np.diff(best) < 0)
    assert best[0] == matrix.CHAPTER.prediction.shown_by["inertia"]
    for seen in shares:
        arrivals = {}
        for inertia in {*stops(matrix, "inertia", 4), matrix.best_inertia(seen)}:
            arrivals[inertia] = np.flatnonzero(matrix.distances(seen, inertia) > 0.01)[-1] + 1
            predicted = min(matrix.model(seen).steps(inertia, inertia, 1, 100), matrix.STEPS)
            assert abs(arrivals[inertia] - predicted) <= 0.3 * predicted + 1, (seen, inertia)
        assert arrivals[matrix.best_inertia(seen)] <= min(arrivals.values()) + 1


def test_continuation_finds_weak_patterns_where_the_printed_start_settles_without_them():
    for spread in {*stops(continuation, "spread", 6), 2, 30}:
        printed, followed = (continuation.run(spread, each) for each in (False, True))
        assert followed.history[-1].kept == followed.rank == continuation.RANK
        assert last_error(followed) < 0.01
        assert printed.converged
        if spread > 5:
            assert printed.history[-1].kept < continuation.RANK
            assert last_error(printed) > 10 * last_error(followed)
        else:
            assert last_error(printed) < 0.01


def test_remark_2_loses_at_every_beta_and_its_inertia_wins_at_mspgs_step():
    for beta in stops(proved_inertia, "beta", 4):
        steps = proved_inertia.steps_for(beta).values()
        mspg, proved, unit, longer = (
            svds_to(proved_inertia.run(*step), proved_inertia.target()) for step in steps
        )
        assert max(unit, longer) < mspg <= proved < np.inf
        assert (mspg < proved) == (beta > 0)
    for alpha, beta, h in product(
        np.linspace(0, 0.9, 19), np.linspace(0, 1, 11), np.arange(1, 30) / 5
    ):
        assert not assumption_4_holds(alpha, beta, h, 0.9) or h * (1 - alpha) > 1
    effective = [row[3] for row in proved_inertia.draw(0.4).rows[1][0].rows]
    assert effective[:2] == ["0.98", "0.72"]


def test_the_guard_never_climbs_and_beats_plain_steps_at_the_same_mu():
    for weight in stops(guard, "weight"):
        plain, guarded, free = guard.runs(weight).values()
        target = guard.NEAR * last_error(plain)
        assert {r.mu for run in (plain, guarded, free) for r in run.history} == {guard.MU}
        assert not guard.uphill(guarded).size
        assert svds_to(guarded, target) < 0.7 * svds_to(plain, target)
        if weight <= 0.7:
            assert svds_to(free, target) <= svds_to(guarded, target)
        if weight >= 1.1:
            assert last_error(free) > 10


def test_one_sided_outliers_favour_the_quantile_loss():
    for raised in stops(losses, "raised"):
        squared, l1, quantile = map(last_error, losses.runs(raised).values())
        assert raised == 0 or max(l1, quantile) < squared
        assert raised < 0.2 or quantile < l1


def test_the_nuclear_norm_leaves_the_large_values_too_small():
    nuclear, capped = (penalties.run(name).history[-1] for name in ("nuclear", "capped-l1"))
    assert np.all(nuclear.singular_values[:3] < capped.singular_values[:3])
    assert nuclear.rank > capped.rank == 3


def test_the_theorems_hold_under_their_hypotheses_and_every_rise_of_h_is_explained():
    runs = {name: theorems.run(name) for name in theorems.CASES}
    proved, weak, reckless, guarded = map(theorems.check, runs.values())
    assert runs["proved"].certificate.assumption_2 and not runs["weak"].certificate.assumption_2
    assert proved.in_the_gap == guarded.in_the_gap == 0 < weak.in_the_gap
    assert min(each.mu_fell_by for each in (proved, weak, guarded)) > 10
    assert len(reckless.rises) > 10 and not guarded.rises
    for run in runs.values():
        assert not any(run.history[k].assumption_holds for k in theorems.check(run).rises)
    assert "so Assumption 4 fails" in theorems.draw("proved").reading


def test_the_caveats():
    stopped, endless = caveats.stopped_and_endless()
    assert (stopped.stop_rule, stopped.rank) == ("step", 3)
    assert endless.rank > 3
    usual = solve(caveats.SCENARIO, "gimspg", **caveats.MODEL).history[-1].objective
    assert caveats.objective_with_hole_at(1e6) <= usual + 1.0001 * caveats.MODEL["lam"]


def test_the_rank_quoted_for_a_group_is_the_least_that_is_close():
    for name, place in patches.OPENING.items():
        for row, column in (place, (0, 0), (patches.LAST_PIXEL,) * 2):
            _, group = patches.group(picture(name, patches.SLICE), row, column)
            u, s, vt = np.linalg.svd(stack := group.reshape(len(group), -1), full_matrices=False)
            rank = patches.rank_needed(s, stack.size)
            errors = [rmse(u[:, :r] * s[:r] @ vt[:r], stack) for r in range(rank + 1)]
            assert errors[-1] <= patches.CLOSE < min(errors[:-1], default=1)
