"""Every route of the spectral step must give the full SVD's answer."""

import numpy as np
import pytest

import gimspg
from gimspg.core.spectral import ROUTES, SpectralStep, singular_values
from gimspg.core.spectral.basis import orthonormal
from gimspg.core.spectral.gram import gram_svd
from gimspg.core.spectral.triplets import Request
from gimspg.data import Scenario


def with_spectrum(shape, values, seed=0):
    rng = np.random.default_rng(seed)
    u, v = (np.linalg.qr(rng.standard_normal((side, len(values)))).Q for side in shape)
    return (u * values) @ v.T


def prox(s, kept, threshold):
    return np.where(np.arange(s.size) < kept, s, np.maximum(s - threshold, 0))


def thresholded(step, matrix, threshold, kept=0):
    svd = step.leading(matrix, threshold, kept)
    return svd.rebuild(prox(svd.s, kept, threshold))


def reference(matrix, threshold, kept=0):
    u, s, vt = np.linalg.svd(matrix, full_matrices=False)
    return (u * prox(s, kept, threshold)) @ vt


def gap(estimate, expected):
    return np.linalg.norm(estimate - expected) / np.linalg.norm(expected)


BULK = np.linspace(0.5, 0.01, 40)
SPECTRA = {
    "separated": np.r_[50, 20, 10, 5, BULK],
    "clustered": np.r_[np.full(12, 7.0), 3 + 1e-9 * np.arange(6), BULK],
    "crowding the threshold": np.r_[9, 8, np.linspace(1.02, 0.98, 30), BULK[:20]],
    "all over the threshold": np.linspace(9, 2, 60),
    "beyond the Gram route": np.r_[1e9, 4, 3, 2, BULK],
    "exactly low rank": np.r_[5.0, 4, 3],
}


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("shape", [(200, 200), (900, 60), (60, 900)])
@pytest.mark.parametrize("spectrum", SPECTRA)
def test_routes_agree_with_the_full_svd(route, shape, spectrum):
    matrix = with_spectrum(shape, SPECTRA[spectrum])
    assert gap(thresholded(SpectralStep(route), matrix, 1.0), reference(matrix, 1.0)) < 1e-9


@pytest.mark.parametrize("route", ROUTES)
def test_kept_values_come_back_even_under_the_threshold(route):
    matrix = with_spectrum((150, 120), SPECTRA["separated"])
    assert gap(thresholded(SpectralStep(route), matrix, 30.0, 3), reference(matrix, 30.0, 3)) < 1e-9


@pytest.mark.parametrize("route", ["auto", "subspace"])
@pytest.mark.parametrize("side", [250, 640])
def test_a_rank_that_jumps_out_of_the_warm_start_is_followed(route, side):
    step = SpectralStep(route)
    for rank in (3, 4, 40, 2):
        # One seed, so that the new directions are orthogonal to all that the step has seen.
        values = np.r_[np.linspace(9, 5, 3), np.full(10, 0.05), np.zeros(47)]
        values[20 : 17 + rank] = 4.0
        values[rank:3] = 0.0
        matrix = with_spectrum((side, side), values)
        assert gap(thresholded(step, matrix, 1.0), reference(matrix, 1.0)) < 1e-9
        assert step.last_route == "subspace" or route == "auto"


def test_a_value_just_over_the_threshold_is_not_lost_in_the_bulk():
    matrix = with_spectrum((300, 300), np.r_[1e3, 1.01, np.linspace(0.99, 0, 298)])
    assert SpectralStep("subspace").leading(matrix, 1.0).s.size == 2


@pytest.mark.parametrize(
    ("shape", "spectrum", "route"),
    [
        ((100, 100), "separated", "polish"),
        ((640, 640), "separated", "subspace"),
        ((5000, 60), "all over the threshold", "gram"),
        ((60, 60), "beyond the Gram route", "exact"),
    ],
)
def test_the_route_suits_the_matrix(shape, spectrum, route):
    step, matrix = SpectralStep(), with_spectrum(shape, SPECTRA[spectrum])
    step.leading(matrix, 1.0)
    step.leading(matrix, 1.0)
    assert step.last_route == route


def test_a_loose_step_becomes_exact_as_the_matrix_settles():
    step, matrix = SpectralStep(loose=True), with_spectrum((200, 150), SPECTRA["clustered"])
    estimates = [thresholded(step, matrix, 1.0) for _ in range(8)]
    assert step.last_route == "subspace"
    assert gap(estimates[-1], reference(matrix, 1.0)) < 1e-9


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("loose", [False, True])
@pytest.mark.parametrize("matrix", [np.zeros((90, 80)), np.ones((1, 7)), np.ones((90, 80))])
def test_degenerate_matrices(route, loose, matrix):
    with np.errstate(divide="raise", invalid="raise", over="raise"):
        estimate = thresholded(SpectralStep(route, loose=loose), matrix, 0.5)
    np.testing.assert_allclose(estimate, reference(matrix, 0.5), atol=1e-10)


@pytest.mark.parametrize("route", ROUTES)
def test_gesvd_takes_over_when_gesdd_and_eigh_fail(route, monkeypatch):
    matrix = with_spectrum((220, 200), SPECTRA["separated"])
    expected = reference(matrix, 1.0)

    def fail(*args, **kwargs):
        raise np.linalg.LinAlgError("did not converge")

    for name in ("svd", "eigh", "eigvalsh"):
        monkeypatch.setattr(np.linalg, name, fail)
    assert gap(thresholded(SpectralStep(route), matrix, 1.0), expected) < 1e-9
    assert singular_values(matrix)[0] == pytest.approx(50)


@pytest.mark.parametrize("rank", [7, 210])
def test_singular_values_give_the_rank_of_a_large_matrix(rank):
    values = np.geomspace(1, 1e-3, rank)
    s = singular_values(with_spectrum((210, 300), values))
    np.testing.assert_allclose(s[:rank], values, atol=1e-11)
    assert np.count_nonzero(s > 1e-13) == rank


@pytest.mark.parametrize("scenario", [Scenario(m=220, n=200), Scenario(data="mri", sr=0.8)])
def test_gimspg_takes_the_same_steps_on_the_default_route(scenario):
    observed = scenario.make().observed
    fast, exact = (
        gimspg.iterate(observed, "gimspg", svd=route, max_iter=50) for route in ("auto", "exact")
    )
    for ours, theirs in zip(fast, exact, strict=True):
        assert gap(ours.matrix, theirs.matrix) < 1e-8
        assert (ours.record.mu, ours.record.rank) == (theirs.record.mu, theirs.record.rank)


@pytest.mark.parametrize("smallest", [0.5, 1e-1, 1e-2, 1e-4, 1e-6, 1e-8, 1e-13, 0.0])
@pytest.mark.parametrize("graded", [False, True])
def test_a_basis_is_orthonormal_and_spans_its_block_at_any_condition(smallest, graded):
    block = with_spectrum((400, 20), np.r_[np.linspace(1, 0.5, 17), [smallest] * 3])
    if graded:
        block *= np.r_[np.logspace(6, -6, 19), smallest]
    basis = orthonormal(block)
    np.testing.assert_allclose(basis.T @ basis, np.eye(20), atol=1e-12)
    left_out = np.linalg.norm(block - basis @ (basis.T @ block), axis=0)
    assert (left_out <= 1e-12 * np.linalg.norm(block, axis=0)).all()


@pytest.mark.parametrize("change", ["drift", "one more", "one fewer"])
def test_last_steps_vectors_are_polished_only_while_they_are_the_answer(change):
    values = np.r_[50, 20, 10, 8, np.linspace(0.5, 0.01, 40)]
    step = SpectralStep()
    step.leading(with_spectrum((100, 90), values), 1.0)
    values[[3, 20]] = {
        "drift": (8, 0.2),
        "one more": (8, 1.001),
        "one fewer": (0.9, 0.2),
    }[change]
    moved = with_spectrum((100, 90), values)
    if change == "drift":
        moved += 0.01 * np.random.default_rng(1).standard_normal(moved.shape)
    assert gap(thresholded(step, moved, 1.0), reference(moved, 1.0)) < 1e-9
    assert (step.last_route == "polish") == (change == "drift")


@pytest.mark.parametrize("spectrum", ["separated", "clustered", "crowding the threshold"])
@pytest.mark.parametrize("scale", [1e-60, 1, 1e60])
def test_leaving_out_the_unwanted_eigenvectors_gives_the_same_answer(spectrum, scale, monkeypatch):
    monkeypatch.setattr("gimspg.core.spectral.gram.WORTH_SCIPY", 0)
    matrix = with_spectrum((130, 120), SPECTRA[spectrum])
    svd = gram_svd(scale * matrix, Request(scale), floor=2e-5)
    assert gap(svd.rebuild(svd.s - scale) / scale, reference(matrix, 1.0)) < 1e-9
