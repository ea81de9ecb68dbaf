import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from gimspg.data import OwnTruth, Scenario
from gimspg.data.holes import PATTERNS
from gimspg.data.samples import MRI_SLICES, picture


@pytest.mark.parametrize("data", ["gaussian", "uniform"])
def test_random_matrices_have_their_rank_and_moments(data):
    truth, _ = Scenario(data=data, m=300, n=200, rank=30).make()
    assert np.linalg.matrix_rank(truth) == 30
    assert truth.mean() == pytest.approx({"gaussian": 0, "uniform": 0.3}[data], abs=0.05)


def test_the_mixture_has_its_variance_and_its_share_of_outliers():
    truth, observed = Scenario(m=300, n=300, sr=1, var_a=1e-6, var_b=4, c=0.2).make()
    noise = observed - truth
    assert noise.var() == pytest.approx(0.8, rel=0.05)
    assert np.mean(abs(noise) > 0.01) == pytest.approx(0.2, abs=0.01)


def test_the_blend_has_no_outliers_and_clips_only_pictures():
    truth, observed = Scenario(m=300, n=300, sr=1, noise="blend").make()
    assert (observed - truth).var() == pytest.approx(0.81 * 1e-4 + 0.01 * 0.1, rel=0.05)
    observed = Scenario(data="chart", sr=1, noise="blend").make().observed
    assert observed.min() >= 0
    assert observed.max() <= 1


@pytest.mark.parametrize("holes", PATTERNS)
def test_every_pattern_hides_the_share_asked_for(holes):
    observed = Scenario(data="chart", sr=0.8, holes=holes).make().observed
    assert np.isnan(observed).mean() == pytest.approx(0.2, abs=0.015)


def test_the_seed_fixes_everything_and_each_control_moves_one_thing():
    base = Scenario(seed=4)
    np.testing.assert_array_equal(base.make().observed, base.make().observed)
    assert not np.array_equal(base.make().truth, replace(base, seed=5).make().truth)
    seen = ~np.isnan(base.make().observed)
    denser = replace(base, sr=0.9).make().observed
    np.testing.assert_array_equal(denser[seen], base.make().observed[seen])


@pytest.mark.parametrize(("name", "side", "rank"), [("chart", 256, 185), ("ruler", 512, 67)])
def test_drawings_are_near_the_papers_ranks(name, side, rank):
    truth = Scenario(data=name).make().truth
    assert truth.shape == (side, side)
    assert np.linalg.matrix_rank(truth) == pytest.approx(rank, rel=0.15)


def test_every_mri_slice_and_photograph_shows_something():
    for z in range(MRI_SLICES[0], MRI_SLICES[1] + 1):
        image = picture("mri", z)
        assert image.shape == (217, 181)
        assert 0.3 < image.max() <= 1
    assert all(0.05 < picture(name, 0).std() < 0.5 for name in ("camera", "brick"))


def test_a_colour_picture_loses_whole_pixels():
    own = OwnTruth(np.random.default_rng(0).random((8, 30)), is_picture=True, channels=3)
    red, green, blue = np.hsplit(np.isnan(Scenario(data="own", own=own).make().observed), 3)
    assert red.any()
    assert np.array_equal(red, green)
    assert np.array_equal(red, blue)


@pytest.mark.parametrize(
    ("settings", "squares"),
    [
        ({}, 28186.326349049894),
        ({"data": "uniform", "holes": "rows"}, 89.4695746990264),
        ({"data": "chart", "noise": "blend"}, 32114.769174560635),
        ({"data": "ruler"}, 141146.47055861415),
        ({"data": "mri", "outlier_signs": "positive"}, 7036.498855883801),
    ],
)
def test_released_scenarios_keep_their_data(settings, squares):
    observed = Scenario(seed=3, **settings).make().observed
    assert np.nansum(observed**2) == pytest.approx(squares, rel=1e-12)


@pytest.mark.parametrize("condition", [1, 10, 1000])
def test_the_condition_number_is_exact_and_keeps_the_size_of_the_entries(condition):
    plain = Scenario(m=40, n=30, rank=4)
    truth = replace(plain, condition=condition).make().truth
    values = np.linalg.svd(truth, compute_uv=False)
    assert values[0] / values[3] == pytest.approx(condition)
    assert np.linalg.matrix_rank(truth) == 4
    assert np.linalg.norm(truth) == pytest.approx(np.linalg.norm(plain.make().truth))


def test_an_offset_moves_truth_and_data_alike_and_adds_a_component():
    plain, moved = Scenario(), Scenario(offset=-293)
    np.testing.assert_allclose(moved.make(), np.array(plain.make()) - 293)
    assert np.linalg.matrix_rank(moved.make().truth) == moved.true_rank == plain.true_rank + 1


@pytest.mark.parametrize("noise", ["mixture", "blend"])
@pytest.mark.parametrize("dof", [1, 3])
def test_heavy_tails_are_students_t(dof, noise):
    from scipy import stats

    truth, observed = Scenario(sr=1, c=0, var_a=0.04, tail_dof=dof, noise=noise).make()
    assert stats.kstest((observed - truth).ravel(), stats.t(dof, scale=0.2).cdf).pvalue > 0.01


def test_gross_outliers_are_a_large_variance():
    gross = Scenario(sr=1, c=0.08, var_b=1e6)
    truth, observed = gross.make()
    assert np.median(abs(observed - truth)[gross.outliers()]) > 500
    assert abs(observed - truth)[~gross.outliers()].max() < 0.1


@pytest.mark.parametrize("count", [1, 400, 1500])
def test_one_block_is_a_rectangle_down_to_a_single_hole(count):
    holes = np.isnan(Scenario(m=60, n=50, sr=1 - count / 3000, holes="one_block").make().observed)
    assert holes.sum() == pytest.approx(count, rel=0.03)
    rows, columns = np.nonzero(holes)
    assert holes.sum() == (np.ptp(rows) + 1) * (np.ptp(columns) + 1)


def test_a_band_is_the_entries_nearest_the_diagonal():
    seen = ~np.isnan(Scenario(m=50, n=50, sr=0.3, holes="band").make().observed)
    distance = abs(np.subtract.outer(range(50), range(50)))
    assert seen.sum() == 750
    assert distance[seen].max() <= distance[~seen].min()


def test_random_matrices_drawings_and_slices_need_no_imaging_library():
    code = """
import sys
sys.modules["PIL"] = sys.modules["skimage"] = None
from gimspg.data import Scenario
for data in ("gaussian", "chart", "ruler", "mri"):
    Scenario(data=data, condition=10, tail_dof=2, holes="band").make()
"""
    subprocess.run([sys.executable, "-c", code], check=True)
