"""The same step on any linear measurement."""

import numpy as np
import pytest
from scipy import fft, sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

import gimspg
from gimspg.core.metrics import rmse
from gimspg.data import Scenario

pytestmark = pytest.mark.filterwarnings("error::gimspg.CompletionWarning")
SHAPE, SIZE, COUNT = (24, 18), 24 * 18, 4 * 2 * (24 + 18 - 2)


def sensing(seed=0):
    rng = np.random.default_rng(seed)
    truth = rng.normal(size=(24, 2)) @ rng.normal(size=(2, 18))
    a = rng.normal(size=(COUNT, SIZE))
    y, is_wild = a @ truth.ravel(), rng.random(COUNT) < 0.08
    return truth, a, y + y.std() * np.where(is_wild, 10, 1e-3) * rng.normal(size=COUNT), is_wild


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("method", ["accelerated", "gimspg", "mspg"])
def test_gaussian_sensing_with_outliers(method, seed):
    truth, a, y, is_wild = sensing(seed)
    result = gimspg.complete(y, method, operator=a, shape=SHAPE, truth=truth)
    assert result.rank == 2 and result.history[-1].rmse < 3e-3
    assert np.mean(result.outliers != is_wild) < 0.02


def test_the_form_and_the_scale_of_the_operator_make_no_difference():
    _, a, y, _ = sensing()
    expected = gimspg.complete(y, "accelerated", operator=a, shape=SHAPE).matrix
    for form in (sparse.csr_array, aslinearoperator, np.ndarray.tolist):
        result = gimspg.complete(1e4 * y, "accelerated", operator=form(1e4 * a), shape=SHAPE)
        np.testing.assert_allclose(result.matrix, expected, atol=1e-7)


def test_a_mask_as_an_operator_gives_the_completion():
    observed = Scenario(m=24, n=18, rank=2, sr=0.8).make().observed
    result = gimspg.complete(observed.ravel(), "accelerated", operator=np.eye(SIZE), shape=SHAPE)
    assert rmse(result.matrix, gimspg.complete(observed, "accelerated").matrix) < 2e-3


def test_part_of_a_cosine_transform():
    truth = sensing()[0]
    rows = np.random.default_rng(0).permutation(SIZE)[: SIZE * 2 // 3]

    def adjoint(g):
        whole = np.zeros(SIZE)
        whole[rows] = g
        return fft.idct(whole, norm="ortho")

    a = LinearOperator((rows.size, SIZE), lambda x: fft.dct(x, norm="ortho")[rows], adjoint)
    result = gimspg.complete(a @ truth.ravel(), "accelerated", operator=a, shape=SHAPE)
    assert result.rank == 2 and rmse(result.matrix, truth) < 1e-4


A, Y = sensing()[1:3]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"method": "auto"}, "cannot take an operator"),
        ({"method": "admm"}, "cannot take an operator"),
        ({"shape": None}, r"shape=\(m, n\)"),
        ({"shape": (24, 17)}, r"need \(320, 408\)"),
        ({"observed": Y[:-1]}, "319 measurements"),
        ({"observed": Y.reshape(16, 20)}, "must be a vector"),
        ({"observed": 1j * Y}, "complex"),
        ({"operator": 1j * A}, "complex"),
        ({"operator": 0 * A}, "gives zero"),
        ({"operator": len}, "LinearOperator"),
        ({"operator": None}, "goes with an operator"),
        ({"operator": LinearOperator(A.shape, A.dot)}, "no adjoint"),
        ({"operator": LinearOperator(A.shape, A.dot, lambda g: 1.1 * g @ A)}, "not the adjoint"),
        ({"operator": LinearOperator(A.shape, A.dot, lambda g: g)}, "turn them back"),
        ({"continuation": False}, "Leave continuation"),
    ],
)
def test_a_mistake_is_named(changes, cause):
    call = {"observed": Y, "method": "accelerated", "operator": A, "shape": SHAPE}
    with pytest.raises(gimspg.InputError, match=cause):
        gimspg.complete(**call | changes)


def test_a_users_method_keeps_a_setting_called_shape():
    def filled(observed, shape=1.0):
        yield np.nan_to_num(observed, nan=shape)

    assert gimspg.complete([[1, 2], [3, np.nan]], filled, shape=4.0).matrix[1, 1] == 4
