"""The table model: its algebra against brute force, and its fills against plainer ones."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import multivariate_t

import gimspg
from gimspg.repair.auto.kinds.table.mixture import em, fit_table, kernel, student, table
from gimspg.repair.auto.kinds.table.mixture.student import DEGREES_OF_FREEDOM, UNSEEN, Mixtures

pytestmark = pytest.mark.filterwarnings("ignore::gimspg.CompletionWarning")


def with_holes(values, share=0.2):
    return np.where(np.random.default_rng(7).random(values.shape) < share, np.nan, values)


def error(filled, truth, observed):
    return np.sqrt(np.mean(((filled - truth) / truth.std(axis=0))[np.isnan(observed)] ** 2))


def clusters(rows=240):
    """Three groups, each near a line of its own in six dimensions."""
    rng = np.random.default_rng(0)
    group, (centres, lines) = rng.integers(3, size=rows), rng.normal(size=(2, 3, 6))
    along = rng.normal(size=(rows, 1))
    return 2 * centres[group] + along * lines[group] + 0.05 * rng.normal(size=(rows, 6))


def test_each_cell_is_its_conditional_mean_given_the_rest_of_its_row():
    rng = np.random.default_rng(0)
    roots, means, nobody = rng.normal(size=(2, 5, 8)), rng.normal(size=(2, 5)), np.zeros((2, 1))
    covariances, proportions = roots @ roots.transpose(0, 2, 1), np.array([0.3, 0.7])
    rows = with_holes(rng.normal(size=(12, 5)), 0.3)
    mixture = Mixtures((2,), proportions, means, covariances, nobody, nobody, nobody)
    (predicted,), _ = student.predict(mixture, rows, np.full(len(rows), UNSEEN))
    for i, j in np.ndindex(rows.shape):
        given = np.flatnonzero(~np.isnan(rows[i]) & (np.arange(5) != j))
        weights, fills = proportions.copy(), means[:, j].copy()
        for k in range(2 if given.size else 0):
            mean, inner = means[k, given], covariances[k][np.ix_(given, given)]
            weights[k] *= multivariate_t(mean, inner, DEGREES_OF_FREEDOM).pdf(rows[i, given])
            fills[k] += covariances[k, j, given] @ np.linalg.solve(inner, rows[i, given] - mean)
        assert predicted[i, j] == pytest.approx(np.average(fills, weights=weights))


def test_a_fitted_row_is_predicted_as_if_it_had_been_left_out():
    rows = np.random.default_rng(1).normal(size=(30, 4))
    even, first = np.full((1, 30), 1 / 30), np.array([0])

    def moments(part):
        centred = part - part.mean(axis=0)
        return {"means": part.mean(axis=0)[None], "covariances": (centred.T @ centred / 30)[None]}

    whole = replace(em.independent(rows), mean_shares=even, covariance_shares=even, **moments(rows))
    without = replace(whole, **moments(rows[1:]))
    assert_allclose(
        student.predict(whole, rows[:1], first),
        student.predict(without, rows[:1], first * 0 + UNSEEN),
    )


def test_the_metrics_gradient_against_finite_differences(monkeypatch):
    rng, real, gaps = np.random.default_rng(2), kernel.minimize, []

    def checked(objective, start, **options):
        steps = 1e-2 * np.eye(len(start))
        slopes = [(objective(start + h)[0] - objective(start - h)[0]) / 2e-2 for h in steps]
        gaps.append(np.abs(slopes - objective(start)[1]).max() / np.abs(slopes).max())
        return real(objective, start, **options)

    monkeypatch.setattr(kernel, "minimize", checked)
    pairs = kernel.NeighbourPairs(rng.random((40, 6, 3), np.float32), *rng.normal(size=(2, 40, 6)))
    kernel.learn(pairs, rng.normal(size=40), None)
    assert gaps[0] < 1e-3


def test_clusters_are_filled_far_better_than_by_one_subspace():
    truth = clusters()
    observed = with_holes(truth)
    ours, one = gimspg.complete(observed), gimspg.complete(observed, kind="matrix")
    assert ours.model == "mixture"
    assert error(ours.matrix, truth, observed) < 0.6 * error(one.matrix, truth, observed)


def test_gross_cells_are_found_and_do_little_harm():
    truth, rng = clusters(), np.random.default_rng(3)
    gross = rng.random(truth.shape) < 0.05
    clean = with_holes(truth)
    dirty = clean + gross * rng.choice([-8, 8], truth.shape) * truth.std(axis=0)
    (_, before), (_, after) = fit_table(clean), fit_table(dirty)
    assert np.mean(after.outliers != (gross & ~np.isnan(clean))) < 0.005
    assert error(after.matrix, truth, clean) < 1.5 * error(before.matrix, truth, clean)


@pytest.mark.parametrize(("shape", "margin"), [((50, 40), np.positive), ((80, 5), np.exp)])
def test_unrelated_columns_get_no_worse_than_their_means(shape, margin):
    truth = margin(np.random.default_rng(4).normal(size=shape))
    observed = with_holes(truth)
    means = error(np.nanmean(observed, axis=0), truth, observed)
    assert error(gimspg.complete(observed, kind="table").matrix, truth, observed) < 1.05 * means


@pytest.mark.parametrize("seed", range(3))
def test_a_flag_cannot_be_read_back_from_its_own_prediction(seed):
    flags = with_holes(np.sign(np.random.default_rng(seed).normal(size=(80, 5))))
    errors = [flags - guess for guess in (fit_table(flags)[1].matrix, np.nanmean(flags, axis=0))]
    assert np.nanmean(errors[0] ** 2) > 0.9 * np.nanmean(errors[1] ** 2)


def test_a_wide_table_and_rows_beyond_the_sample(monkeypatch):
    monkeypatch.setattr(table, "_MOST_ROWS", 80)
    rng = np.random.default_rng(5)
    truth = rng.normal(size=(120, 3)) @ rng.normal(size=(3, 70)) + 0.1 * rng.normal(size=(120, 70))
    observed = with_holes(truth)
    fit, (filled, _) = fit_table(observed)
    assert len(fit.blocks) > 1 and len(fit.sample) == 80
    noise = np.sqrt(np.mean((0.1 / truth.std(axis=0)) ** 2))
    assert error(filled, truth, observed) < 1.3 * noise


@pytest.mark.parametrize("seed", range(2))
def test_an_exact_fit_may_not_give_up_a_column(seed):
    rng = np.random.default_rng(seed)
    truth = rng.normal(size=(60, 3)) @ rng.normal(size=(3, 20))
    truth[:, 0] = 7 + 0.3 * rng.normal(size=60)
    observed = np.where(rng.random(truth.shape) < 0.2, np.nan, truth)
    assert_allclose(gimspg.complete(observed).matrix[np.isnan(observed[:, 0]), 0], 7, atol=1)
