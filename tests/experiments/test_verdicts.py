"""What Explore and Compare say about a run must be so."""

from dataclasses import replace

import numpy as np
import pytest

from gimspg import StopReason, complete
from gimspg.core.assumptions import assumption_4_holds
from gimspg.data import Scenario
from gimspg.experiments import compare, race_verdict
from gimspg.experiments.diagnosis import diagnose
from gimspg.experiments.recovery import yardstick
from gimspg.experiments.trial import Outcome, Trial
from gimspg.registry import make_solver

SMALL = Scenario(m=40, n=40, rank=2, sr=0.7)


def run(method="gimspg", **settings):
    truth, observed = SMALL.make()
    return complete(observed, method, truth=truth, **settings)


def said_of(scenario, method="gimspg", **settings):
    solver = make_solver(method, **settings)
    return diagnose(scenario, solver, Trial(scenario, solver).start().result())


def entrant(label, method="gimspg", **settings):
    return compare.Entrant(label, [Outcome.of(run(method, **settings))])


def said(*field):
    return race_verdict.verdict(field, compare.common_target(field))


def test_one_method_stopped_at_two_points_does_not_beat_itself():
    early, late = entrant("Early", tol=3e-4), entrant("Late")
    assert 1.02 * late.rmse < early.rmse < 10 * late.rmse
    verdict = said(early, late)
    assert "Late has the lowest error" not in verdict
    assert f"at an equal {early.last('svds'):g} SVDs ({early.rmse:.3g})" in verdict
    remark = race_verdict.last_errors([early, late])
    assert remark.startswith("Late ends lower than Early")
    assert f"by running on to {late.last('svds'):g} SVDs" in remark
    rows = compare.table([early, late], 0.1, as_psnr=False)
    assert [row["RMSE at equal cost"] for row in rows] == [early.rmse] * 2
    assert [row["stop"] for row in rows] == ["short step"] * 2


def made_up(label, errors, lam=1.0):
    k = np.arange(len(errors), dtype=float)
    curves = {"rmse": np.array(errors), "seconds": k, "svds": k, "mu": k, "objective": k}
    outcome = Outcome(StopReason.CONVERGED, len(k) - 1, 1, {"lam": lam}, curves)
    return compare.Entrant(label, [outcome])


@pytest.mark.parametrize(
    ("slow", "fast", "ending"),
    [
        ([1, 0.5, 0.2, 0.09], [1, 0.2, 0.1], "where the stop fell, not a win."),
        ([1, 0.5, 0.2, 0.02], [1, 0.2, 0.1], "to see whether it follows."),
        ([1, 0.5, 0.2, 0.1], [1, 0.2, 0.1], ""),
    ],
)
def test_ending_lower_by_stopping_later_is_no_win(slow, fast, ending):
    field = [made_up("Slow", slow), made_up("Fast", fast)]
    assert "Slow" not in said(*field)
    assert "the lowest error at an equal 2 SVDs (0.1 against 0.2)" in said(*field)
    remark = race_verdict.last_errors(field)
    assert remark.endswith(ending)
    assert bool(remark) == bool(ending)


def test_a_later_stop_is_named_behind_the_winner_too():
    slow, fast = made_up("Slow", [1, 0.5, 0.2, 0.09]), made_up("Fast", [1, 0.2, 0.1])
    remark = race_verdict.last_errors([slow, fast, made_up("Best", [1, 0.05])])
    assert remark.startswith("Slow ends lower than Fast")


def test_last_errors_are_compared_only_across_objectives():
    slow, fast = made_up("Slow", [1, 0.5, 0.2, 0.09]), made_up("Fast", [1, 0.2, 0.1])
    behind, ahead = (made_up("Other", [1, 0.9, error], lam=2.0) for error in (0.3, 0.05))
    assert said(slow, fast, behind).startswith(
        "Slow and Fast have the objective with the lowest errors (at most 0.1 against 0.3)"
    )
    assert said(slow, fast, ahead).startswith("Other has the lowest error (0.05 against 0.09)")
    # Slow would be ahead of this one only by its later stop.
    between = made_up("Other", [1, 0.9, 0.095], lam=2.0)
    assert "Slow has the lowest error (" not in said(slow, fast, between)


def test_a_method_that_stops_on_its_input_does_not_set_the_equal_cost():
    field = [made_up("Stuck", [5, 5]), made_up("A", [5, 1, 0.2, 0.1]), made_up("B", [5, 1, 1, 0.2])]
    assert "the lowest error at an equal 3 SVDs (0.1 against 0.2)" in said(*field)


def test_a_target_that_none_reaches_is_said_so():
    field = [made_up("A", [1, 0.1]), made_up("B", [1, 0.2])]
    assert race_verdict.verdict(field, 0.001).endswith("none reaches RMSE 0.001.")


def race(scenario, *solvers):
    results = [Trial(scenario, solver).start().result() for solver in solvers]
    field = [compare.Entrant(r.method, [Outcome.of(r)], [yardstick(scenario)]) for r in results]
    return field, compare.common_target(field)


@pytest.mark.parametrize("damage", [{"holes": "rows"}, {"sr": 0.1}])
def test_nobody_wins_where_nobody_recovers(damage):
    solvers = make_solver("gimspg", max_iter=60), make_solver("mspg", max_iter=60)
    field, target = race(replace(SMALL, **damage), *solvers)
    assert race_verdict.verdict(field, target).startswith("No method recovers this matrix")
    assert race_verdict.last_errors(field) == race_verdict.explanation(field, solvers, target) == ""


def test_a_method_that_misses_wins_nothing_and_nobody_wins_at_the_start():
    field, target = race(SMALL, make_solver("gimspg", max_iter=1), make_solver("mspg"))
    verdict = race_verdict.verdict(field, target)
    assert verdict.startswith("mspg has")
    assert verdict.endswith("gimspg did not recover it.")
    assert "fewest" not in race_verdict.verdict(field, 100)


def test_a_step_over_mu_is_said_to_be_outside_assumption_4():
    solvers = make_solver("gimspg", alpha=0.65, h=1, beta=0.95), make_solver("mspg")
    field, target = race(SMALL, *solvers)
    text = race_verdict.explanation(field, solvers, target)
    assert "2.86μ for gimspg" in text
    assert text.endswith("so gimspg is outside it.")


def test_our_variants_are_labelled_as_ours():
    solvers = [
        make_solver("gimspg", guard=True),
        make_solver("gimspg", schedule="guarded"),
        make_solver("mspg", guard=True),
        make_solver("accelerated"),
        make_solver("admm"),
    ]
    assert compare.labels_for(solvers) == [
        "Guarded (ours) 1",
        "Guarded (ours) 2",
        "Guarded MSPG (ours)",
        "Accelerated (ours)",
        "ADMM",
    ]


def mean_fill(observed, lam=1.0, v=1.0, h=0.1, alpha=5.0):
    """A user's method whose settings only share their names with ours."""
    yield np.where(np.isnan(observed), 0, observed)


@pytest.mark.parametrize(
    ("method", "settings", "advice"),
    [
        ("gimspg", {"alpha": "1 + k/10", "beta": 0, "h": 1}, "lower α or switch on the guard"),
        ("mspg", {"h": "100 * (k+1)"}, "too short to get there, so lower h"),
        ("admm", {"v": 0.5}, "so low that holes and noise are kept"),
        ("accelerated", {"v": 0.5}, "so low that holes and noise are kept"),
        ("accelerated", {"max_iter": 3}, "raise the limit"),
        ("gimspg", {"penalty": "nuclear", "v": 0.5, "lam": 0.05}, "too weak"),
        ("gimspg", {"loss": "quantile", "quantile": 0.02}, "move it towards 0.5"),
        (mean_fill, {}, "lies in the holes"),
    ],
)
@pytest.mark.filterwarnings("ignore::gimspg.CompletionWarning")
def test_the_advice_suits_the_method_and_its_parts(method, settings, advice):
    assert advice in said_of(SMALL, method, **settings).text


@pytest.mark.filterwarnings("ignore::gimspg.CompletionWarning")
def test_the_squared_loss_is_blamed_for_following_outliers():
    wild = replace(SMALL, var_b=25)
    assert "choose the ℓ1 loss" in said_of(wild, loss="squared").text
    assert said_of(wild).cause == "recovered"


def test_a_small_error_at_the_wrong_rank_is_said_to_be_so():
    usual = run().settings
    assert said_of(SMALL).text.endswith("at rank 2.")
    assert "though the true rank is 2" in said_of(SMALL, lam=0.6 * usual["lam"], v=usual["v"]).text


@pytest.mark.parametrize(("alpha", "h"), [(0, 1.5), (0.3, 2), (0.75, 1)])
def test_the_effective_step_is_the_speed_that_a_steady_gradient_leads_to(alpha, h):
    speed = 0
    for _ in range(200):
        speed = alpha * speed + 1 / h
    assert race_verdict.effective_step(make_solver("gimspg", alpha=alpha, h=h)) == pytest.approx(
        speed
    )


@pytest.mark.parametrize(
    ("method", "settings"),
    [
        ("accelerated", {}),
        ("admm", {}),
        ("mspg", {"h": "1 + 1/(k+1)"}),
        ("gimspg", {"beta": "j/(j+3)"}),
        ("gimspg", {"schedule": "sfista"}),
    ],
)
def test_a_rule_that_varies_has_no_one_effective_step(method, settings):
    assert race_verdict.effective_step(make_solver(method, **settings)) is None


def test_assumption_4_keeps_the_effective_step_under_mu():
    points = np.random.default_rng(0).uniform([0, 0, 0.5, 0.01], [1, 1, 5, 0.99], (5000, 4))
    steps = [1 / (h * (1 - a)) for a, b, h, sigma in points if assumption_4_holds(a, b, h, sigma)]
    assert len(steps) > 100
    assert max(steps) < 1


def test_the_effective_step_is_given_as_the_reason_only_where_it_is_one():
    def explained(**settings):
        solvers = [make_solver("gimspg", **settings), make_solver("mspg")]
        results = [run(**settings), run("mspg")]
        entrants = [compare.Entrant(r.method, [Outcome.of(r)]) for r in results]
        return race_verdict.explanation(entrants, solvers, compare.common_target(entrants))

    assert "the longest gets there first" in explained()
    assert "does not decide" in explained(mu_rule="residual")
    assert explained(alpha="j/(j+9)", beta="alpha", h=1) == ""
    assert "does not decide" in explained(alpha=0.98, beta=0, h=1, max_iter=100)


@pytest.mark.parametrize(
    ("kind", "said"),
    [(None, "auto also uses neighbouring pixels; mspg sees only"), ("matrix", "No method here")],
)
def test_a_race_on_a_picture_says_who_uses_neighbours(kind, said):
    truth, observed = (matrix[::4, ::4] for matrix in Scenario(data="mri", c=0).make())
    results = [
        complete(observed, "auto", truth=truth, kind=kind, max_iter=3),
        complete(observed, "mspg", truth=truth, max_iter=3),
    ]
    entrants = [compare.Entrant(result.method, [Outcome.of(result)]) for result in results]
    assert said in race_verdict.use_of_neighbours(entrants)
