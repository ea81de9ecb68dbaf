"""Other losses and penalties, and a user's own parts and methods, from `complete`."""

import pickle
from dataclasses import dataclass

import numpy as np
import pytest

import gimspg
from gimspg.data import Scenario
from gimspg.parts.losses import LOSSES
from gimspg.parts.penalties import PENALTIES
from gimspg.registry import METHODS, make_solver

SCENARIO = Scenario(m=60, n=50, rank=3, sr=0.7)
TRUTH, OBSERVED = SCENARIO.make()


@dataclass
class Geman:
    """On a scale of its own: neither its slope at zero nor its bend is ours."""

    bend: float = 20.0

    def value(self, s, v):
        return 7 * s / (s + v / self.bend)

    def slope(self, s, v):
        return 7 * (v / self.bend) / (s + v / self.bend) ** 2


class Root:
    def value(self, s, v):
        return np.sqrt(s / v)

    def slope(self, s, v):
        return 0.5 / np.sqrt(s * v)


class PseudoHuber:
    def value(self, r, mu):
        return np.hypot(r, mu)

    def gradient(self, r, mu):
        return r / np.hypot(r, mu)


def error(scenario=SCENARIO, method="accelerated", **settings):
    truth, observed = scenario.make()
    return gimspg.complete(observed, method, truth=truth, **settings).history[-1].rmse


@pytest.mark.parametrize("method", ["gimspg", "accelerated", "admm"])
@pytest.mark.parametrize(
    "part",
    [
        *({"penalty": p} for p in ("nuclear", "log", "mcp", "scad", Geman(), Root())),
        *({"loss": loss} for loss in ("quantile", PseudoHuber())),
    ],
    ids=lambda part: str(*(x if isinstance(x, str) else type(x).__name__ for x in part.values())),
)
def test_each_part_recovers_with_its_suggested_settings(method, part):
    assert error(method=method, **part) < 0.03


@pytest.mark.parametrize("part", [{"penalty": "log"}, {"penalty": Geman()}, {"loss": "squared"}])
def test_the_suggestions_scale_with_the_data(part):
    plain, scaled = (gimspg.complete(OBSERVED * k, "accelerated", **part) for k in (1, 1e4))
    np.testing.assert_allclose(scaled.matrix / 1e4, plain.matrix, atol=1e-5)


def test_the_quantile_loss_suits_outliers_that_lie_to_one_side():
    noise = {"c": 0.3, "var_b": 4, "var_a": 1e-2}
    high = Scenario(m=80, n=80, rank=2, sr=0.8, outlier_signs="positive", **noise)
    truth, observed = high.make()
    assert np.nanmin((observed - truth)[high.outliers()]) >= 0
    fixed = {"continuation": False}
    assert error(high, loss="quantile", **fixed) < 0.8 * error(high, **fixed)
    assert error(high, loss="quantile", quantile=0.5) == pytest.approx(error(high))


def test_the_squared_loss_with_the_nuclear_norm_is_soft_impute():
    x = np.zeros(OBSERVED.shape)
    for _ in range(300):
        u, s, vt = np.linalg.svd(np.where(np.isnan(OBSERVED), x, OBSERVED), full_matrices=False)
        x = u * np.maximum(s - 4, 0) @ vt
    model = {"loss": "squared", "penalty": "nuclear", "lam": 4, "v": 1, "tol": 0, "max_iter": 200}
    for method in ("accelerated", "admm"):
        result = gimspg.complete(OBSERVED, method, **model)
        np.testing.assert_allclose(result.matrix, x, atol=1e-3)
        assert result.history[-1].loss == pytest.approx(
            np.nansum((result.matrix - OBSERVED) ** 2) / 2
        )
    assert not make_solver("gimspg", loss="squared").within_theory
    assert not result.certificate.assumption_2


def test_the_squared_loss_works_without_outliers_and_suffers_with_them():
    clean, wild = (Scenario(m=60, n=50, rank=3, sr=0.7, var_b=b) for b in (1e-4, 4))
    assert error(clean, loss="squared") < 0.01
    assert error(wild, loss="squared") > 10 * error(wild)


def test_admm_and_the_smoothing_methods_agree_on_a_convex_objective():
    observed = Scenario(m=20, n=16, rank=2, sr=0.8).make().observed
    admm, ours = (
        gimspg.complete(observed, method, penalty="nuclear", tol=0, max_iter=1000, **given).history[
            -1
        ]
        for method, given in (("admm", {}), ("accelerated", {"gamma": 0.15}))
    )
    assert admm.objective == pytest.approx(ours.objective, rel=2e-4)


def test_a_part_that_would_give_a_wrong_answer_is_refused():
    class Convex(Root):
        def slope(self, s, v):
            return s

    with pytest.raises(ValueError, match="must be concave"):
        gimspg.complete(OBSERVED, "gimspg", penalty=Convex())
    with pytest.raises(ValueError, match=r"penalty must be one of .* slope\(s, v\)"):
        gimspg.complete(OBSERVED, "gimspg", penalty=PseudoHuber())


def hard_impute(observed, rank=3, *, note=None):
    """Puts the observed values back, then truncates."""
    x, svds = np.zeros(observed.shape), 0
    while True:
        yield x, svds
        u, s, vt = np.linalg.svd(np.where(np.isnan(observed), x, observed), full_matrices=False)
        x[:], svds = u[:, :rank] * s[:rank] @ vt[:rank], svds + 1


def test_a_generator_gets_the_history_limits_and_clock():
    result = gimspg.complete(OBSERVED, hard_impute, truth=TRUTH, note=["any", "value"])
    last = result.history[-1]
    assert (result.method, result.stop_rule, result.rank) == ("hard_impute", "step", 3)
    assert last.svds == result.iterations > 10
    assert last.rmse < 0.1
    assert last.seconds > 0
    assert result.settings == {"tol": 1e-4, "max_iter": 1000, "rank": 3, "note": ["any", "value"]}
    limited = gimspg.complete(OBSERVED, hard_impute, rank=2, max_iter=4, bounds=(-1, 1))
    assert (limited.stop_rule, limited.iterations, limited.rank) == ("limit", 4, 2)
    assert abs(limited.matrix).max() == 1
    with pytest.raises(ValueError, match="no setting 'rnak'"):
        gimspg.complete(OBSERVED, hard_impute, rnak=2)


def test_a_generator_may_end_take_any_setting_and_be_told_the_limit():
    def few(observed, max_iter=7, **settings):
        for k in range(max_iter - 2):
            yield np.nan_to_num(observed) * settings["factor"] ** k

    result = gimspg.complete(OBSERVED, few, factor=0.5)
    assert (result.stop_rule, result.iterations) == ("own", 4)
    assert gimspg.complete(OBSERVED, few, factor=100).stop_rule == "diverged"


@pytest.fixture
def registries():
    saved = [(known, dict(known)) for known in (METHODS, LOSSES, PENALTIES)]
    yield
    for known, before in saved:
        known.clear()
        known.update(before)


def test_registered_parts_are_chosen_by_name(registries):
    assert gimspg.method(hard_impute) is hard_impute
    gimspg.loss(PseudoHuber)
    gimspg.penalty(Geman)
    assert gimspg.complete(OBSERVED, "hard_impute", rank=2).rank == 2
    assert error(loss="pseudohuber", penalty="geman") == error(loss=PseudoHuber(), penalty=Geman())
    solver = make_solver("hard_impute", rank=2, note="x")
    assert pickle.loads(pickle.dumps(solver)) == solver

    def mspg(observed):
        yield observed

    with pytest.raises(ValueError, match="already a method called 'mspg'"):
        gimspg.method(mspg)
