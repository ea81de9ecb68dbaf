"""Data that lie on their side, and stacks that are no clips."""

import numpy as np
import pytest
from scipy import ndimage

import gimspg
from gimspg.data import Scenario

pytestmark = pytest.mark.filterwarnings("ignore::gimspg.CompletionWarning")


def damaged(truth, rng, noise=0.0, share=0.2):
    noisy = truth + noise * rng.standard_normal(truth.shape)
    return np.where(rng.random(truth.shape) < share, np.nan, noisy)


def error(estimate, truth, observed):
    return np.sqrt(np.mean((estimate - truth)[np.isnan(observed)] ** 2))


def wide(rng):
    truth = rng.standard_normal((8, 2)) @ rng.standard_normal((2, 100)) + rng.normal(0, 10, (8, 1))
    return truth, damaged(truth, rng, 0.01)


def channels(rng):
    waves = np.sin(np.arange(70) * rng.uniform(0.05, 0.2, (10, 1)) + rng.uniform(0, 6, (10, 1)))
    truth = np.exp(rng.normal(2, 1.5, (10, 1))) * (rng.normal(0, 2, (10, 1)) + waves)
    return truth, damaged(truth, rng, share=0.1)


@pytest.mark.parametrize("make", [wide, channels])
def test_variables_in_rows_are_filled_as_well_as_in_columns(make):
    truth, observed = make(np.random.default_rng(1))
    result, upright = gimspg.complete(observed), gimspg.complete(observed.T)
    assert error(result.matrix, truth, observed) < 1.3 * error(upright.matrix.T, truth, observed)
    assert result.outliers.shape == observed.shape


def test_a_wide_table_whose_columns_have_units_is_not_transposed():
    rng = np.random.default_rng(0)
    scores = rng.standard_normal((16, 2)) @ rng.standard_normal((2, 32))
    units = 10 ** rng.uniform(-2, 3, 32)
    truth = (scores + rng.normal(0, 20, 32)) * units
    observed = damaged(truth, rng, 0.3 * units, 0.1)
    result = gimspg.complete(observed)
    assert "transposed" not in result.summary
    assert error(result.matrix / units, truth / units, observed) < 0.6


def test_warnings_about_the_transpose_name_the_given_rows():
    _, observed = channels(np.random.default_rng(1))
    observed[3, 40:] = np.nan
    result = gimspg.complete(observed)
    assert "transposed" in result.summary
    assert any("fills of row 3 (counted from 0)" in text for text in result.warnings)


def test_outliers_do_not_give_columns_units_of_their_own():
    truth, observed = Scenario(m=60, n=50, rank=3, c=0.08, var_b=1e4, seed=8003).make()
    assert error(gimspg.complete(observed).matrix, truth, observed) < 0.02


def test_a_volume_is_filled_from_its_neighbours_with_a_warning():
    rng = np.random.default_rng(0)
    truth = ndimage.gaussian_filter(rng.standard_normal((20, 24, 24)), 2)
    observed = damaged(truth, rng)
    cross = ndimage.generate_binary_structure(3, 1).astype(float)
    counts = ndimage.convolve(np.isfinite(observed) * 1.0, cross)
    means = ndimage.convolve(np.nan_to_num(observed), cross) / np.maximum(counts, 1)
    result = gimspg.complete(observed)
    assert error(result.matrix, truth, observed) < 1.1 * error(means, truth, observed)
    assert any("no fixed scene" in text for text in result.warnings)
