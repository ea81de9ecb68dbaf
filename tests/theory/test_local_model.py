"""The local model against a finite-difference Jacobian, real runs and brute force."""

import itertools

import numpy as np
import pytest

import gimspg
from gimspg.data import Scenario
from gimspg.theory import Curvatures, NotApplicable, local_model, roots

pytestmark = pytest.mark.filterwarnings("ignore::gimspg.CompletionWarning")
STEPS = [(0, 0, 1), (0.22, 0.4, 1.78), (0.5, 0.5, 1), (0.8, 0.2, 0.7), (0.1, 0.9, 0.6)]


def solved(scenario, method="accelerated", **settings):
    observed = scenario.make().observed
    return observed, gimspg.complete(observed, method, **settings)


def printed_step(observed, settings, mu, x, previous, alpha, beta, h):
    """Steps 1 to 4 of the paper, sharing no code with the package."""
    y, z = x + alpha * (x - previous), x + beta * (x - previous)
    u, s, vt = np.linalg.svd(y - np.nan_to_num(z - observed).clip(-mu, mu) / h, full_matrices=False)
    is_shrunk = np.linalg.svd(x, compute_uv=False) < settings["v"]
    return u * np.maximum(s - is_shrunk * settings["lam"] * mu / (h * settings["v"]), 0) @ vt


@pytest.mark.parametrize("seed", range(2))
def test_the_rate_is_the_spectral_radius_of_the_steps_jacobian(seed):
    scenario = Scenario(m=12, n=10, rank=2, sr=0.9, c=0.05, seed=seed)
    truth, observed = scenario.make()
    v = np.linalg.svd(truth, compute_uv=False)[1] / 2
    result = gimspg.complete(observed, "mspg", lam=5 * v, v=v, mu0=0.5)
    model = local_model(observed, result, mu=0.05)
    x, size = model.solution, model.solution.size
    for parameters in STEPS:

        def advance(pair, parameters=parameters):
            now, before = pair.reshape(2, *x.shape)
            return np.r_[
                printed_step(observed, result.settings, 0.05, now, before, *parameters), now
            ]

        rest = np.r_[x, x].ravel()
        assert np.abs(advance(rest).ravel() - rest).max() < 1e-6
        columns = [(advance(rest + d) - advance(rest - d)).ravel() for d in 1e-6 * np.eye(2 * size)]
        radius = np.abs(np.linalg.eigvals(np.array(columns) / 2e-6)).max()
        assert model.rate(*parameters) == pytest.approx(radius, rel=0.01)


@pytest.mark.parametrize(
    ("scenario", "parts"),
    [
        (Scenario(m=40, n=30, rank=2, sr=0.5, seed=1), {}),
        (Scenario(m=30, n=45, rank=3, seed=2), {"loss": "quantile"}),
    ],
)
def test_runs_with_mu_held_converge_at_the_predicted_rate(scenario, parts):
    observed, result = solved(scenario, **parts)
    model = local_model(observed, result, mu=0.2)
    given = parts | {"lam": 120, "v": 10, "x0": result}
    held = {"mu0": 0.2, "mu_rule": lambda readings: readings.mu, "tol": 1e-13}
    for alpha, beta, h in [*STEPS[:4], model.best(h=1)]:
        run = gimspg.complete(observed, "gimspg", alpha=alpha, beta=beta, h=h, **held, **given)
        lengths = run.history.column("change")[1:]
        tail = np.log(lengths[np.argmax(lengths < 1e-8) :])
        measured = np.exp(np.polyfit(np.arange(tail.size), tail, 1)[0])
        assert model.rate(alpha, beta, h) == pytest.approx(measured, abs=0.02)
        assert np.abs(run.matrix - model.solution).max() < 1e-3


def test_the_roots_solve_the_recurrence_and_name_its_regime():
    q, alpha, beta, h = np.random.default_rng(0).uniform(0.05, 1, (4, 400))
    for z in roots(q, alpha, beta, h):
        assert np.allclose(z**2, z + alpha * (z - 1) - q / h * (z + beta * (z - 1)))
    errors = [np.ones(400)] * 2
    for _ in range(600):
        now, move = errors[-1], errors[-1] - errors[-2]
        errors.append(now + alpha * move - q / h * (now + beta * move))
        errors[-1] = errors[-1].clip(-1e100, 1e100)
    for k, path in enumerate(np.transpose(errors)):
        mode, step = Curvatures(q[k], q[k]), (alpha[k], beta[k], h[k])
        late = path[np.abs(path) > 1e-200][-80:]
        if abs(path[-1]) > 1:
            assert mode.regime(*step) == "stalls" and h[k] < mode.edge(*step[:2])
        elif abs(path[-1]) < 1e-3:
            assert mode.regime(*step) == ("rings" if np.ptp(np.sign(late)) else "creeps")
            assert h[k] > mode.edge(*step[:2])


@pytest.mark.parametrize("bowl", [Curvatures(0.05, 0.8), Curvatures(0.004, 1), Curvatures(1, 1)])
def test_no_point_of_a_grid_beats_the_best_whatever_is_held(bowl):
    grids = np.linspace(0, 1, 41), np.linspace(0, 1, 41), np.geomspace(0.15, 3, 60)
    for held in itertools.product((None, 0.6), (None, 0.0, 0.4), (None, 0.35, 1.0)):
        best = bowl.best(*held)
        assert all(given in (None, found) for given, found in zip(held, best, strict=True))
        axes = [grid if given is None else [given] for grid, given in zip(grids, held, strict=True)]
        assert bowl.rate(*best) <= bowl.rate(*np.ix_(*axes)).min() + 1e-3


def test_steps_count_a_tenfold_gain_and_are_endless_past_the_edge():
    assert Curvatures(0.9, 0.9).steps(0, 0, [1, 0.4]) == pytest.approx([1, np.inf])


def test_the_default_mu_clears_the_noise_and_the_runs_own_step_does_not_matter():
    scenario = Scenario(m=40, n=40, rank=2)
    first, second = (local_model(*solved(scenario, name)) for name in ("mspg", "accelerated"))
    assert 0.02 < first.mu < 0.06
    assert first.curvatures == pytest.approx(second.curvatures, abs=0.01)


SMALL = Scenario(m=40, n=40, rank=3)


@pytest.mark.parametrize(
    ("scenario", "settings", "mu", "reason"),
    [
        (SMALL, {"method": "svt"}, None, "svt does not take"),
        (SMALL, {}, 1e-3, "under the noise"),
        (SMALL, {"penalty": "nuclear"}, None, "still shrinks"),
        (Scenario(data="mri"), {"max_iter": 8, "method": "mspg"}, None, "as it does on pictures"),
        (SMALL, {"method": "mspg", "lam": 20, "v": 0.01}, None, "cannot determine"),
        (SMALL, {"method": "mspg", "lam": 1e7, "v": 1e3}, None, "zero matrix"),
        (Scenario(), {"method": "mspg", "lam": 2000, "v": 50}, None, "hold a pattern"),
        (SMALL, {"method": "gimspg", "alpha": 3, "h": 1}, None, "diverged"),
    ],
)
def test_where_it_does_not_apply_it_says_why(scenario, settings, mu, reason):
    with pytest.raises(NotApplicable, match=reason):
        local_model(*solved(scenario, **settings), mu)


def test_a_row_without_samples_is_a_flat_direction():
    observed = SMALL.make().observed
    observed[0] = np.nan
    with pytest.raises(NotApplicable, match="barely feel"):
        local_model(observed, gimspg.complete(observed, "accelerated"))


def test_bad_arguments_are_named():
    observed, result = solved(SMALL)
    with pytest.raises(ValueError, match="mu must be"):
        local_model(observed, result, mu=-1)
    with pytest.raises(ValueError, match="data that the run was given"):
        local_model(observed[:5], result)
    with pytest.raises(ValueError, match="h must be above 0"):
        local_model(observed, result).rate(0, 0, 0)
