"""Patch groups: the kernels against plain linear algebra, then whole pictures."""

import os
import subprocess
import sys

import numpy as np
import pytest
from skimage import data
from skimage.restoration import inpaint_biharmonic

import gimspg
from gimspg.core.metrics import psnr, rmse
from gimspg.core.problem import Problem
from gimspg.data import noise
from gimspg.data.holes import observed_mask
from gimspg.data.samples import picture
from gimspg.repair.auto.kinds.picture import windows
from gimspg.repair.auto.kinds.picture.biharmonic import biharmonic
from gimspg.repair.auto.kinds.picture.patches import matching, shrinkage, tiles
from gimspg.repair.auto.kinds.picture.patches.noise import survey

pytestmark = pytest.mark.filterwarnings("error::gimspg.CompletionWarning")

FACE = picture("camera", 0)[40:104, 80:150]
COLOUR = data.astronaut()[60:188:2, 160:300:2] / 255


def damaged(truth, holes="random", sr=0.6, outliers=0.0):
    rng = np.random.default_rng(1)
    observed = noise.mixture(truth, 1e-4, 0.1, outliers, rng) if outliers else truth.copy()
    observed[~observed_mask(truth.shape[:2], sr, holes, rng)] = np.nan
    return observed


def decibels(estimate, truth):
    return psnr(rmse(estimate, truth))


def scikit_images(observed):
    planes = np.atleast_3d(observed)
    filled = inpaint_biharmonic(np.nan_to_num(planes), np.isnan(planes[..., 0]), channel_axis=-1)
    return filled.reshape(observed.shape)


@pytest.mark.parametrize("side", [5, 8])
@pytest.mark.parametrize("corner", [(0, 0), (25, 30), (52, 3)])
def test_matching_finds_the_nearest_patches(side, corner):
    grey = np.random.default_rng(0).random((60, 70), np.float32)
    every = np.lib.stride_tricks.sliding_window_view(grey, (side, side))
    distances = ((every - every[corner]) ** 2).sum(axis=(2, 3))
    span = 2 * matching.REACH + 1
    top, left = np.clip(np.subtract(corner, matching.REACH), 0, np.subtract(every.shape[:2], span))
    nearest = np.sort(distances[top : top + span, left : left + span], axis=None)[:10]
    found = matching.match(grey, np.array([corner[0] * 70 + corner[1]]), side, 10)[0]
    assert distances[np.divmod(found, 70)] == pytest.approx(nearest, rel=1e-3)


def one_group(members=6, side=3, channels=2):
    """Patches that do not overlap, so that the sums on each entry come from one of them."""
    image = np.random.default_rng(0).random((side, members * side, channels), np.float32)
    wanted, corners = np.ones(image.shape[:2], bool), side * np.arange(members)[None]
    sums = shrinkage.shrink(image, corners, side, 0.08, wanted, left_out=True)

    def stacked(entries):
        return np.array([part.ravel() for part in np.hsplit(entries.reshape(image.shape), members)])

    stack = stacked(image).astype(float)
    errors = [stacked(pair[:, 0] / pair[:, 1]) for pair in sums]
    return stack - stack.mean(axis=0), shrinkage.threshold(0.08, *stack.shape), *errors


def test_shrinkage_is_that_of_an_svd():
    stack, tau, removed, _ = one_group()
    u, s, vt = np.linalg.svd(stack, full_matrices=False)
    assert stack - removed == pytest.approx(u * s * shrinkage.kept_share(s, tau) @ vt, abs=1e-5)


def test_a_left_out_entry_is_predicted_where_the_log_determinant_is_least():
    stack, tau, _, errors = one_group()
    moves = np.linspace(-2, 2, 2001)
    for entry in [(0, 0), (3, 7), (5, 17)]:
        moved = np.repeat(stack[None], moves.size, axis=0)
        moved[:, *entry] -= moves
        moved -= moved.mean(axis=1, keepdims=True)
        best = np.linalg.det(moved @ moved.mT + tau**2 * np.eye(len(stack))).argmin()
        assert errors[entry] == pytest.approx(moves[best], abs=2e-3)


@pytest.mark.parametrize("side", [6, tiles.WIDEST_PATCH])
def test_tiles_and_threads_change_nothing(monkeypatch, side):
    rng = np.random.default_rng(0)
    image, wanted = rng.random((130, 110, 1), np.float32), rng.random((130, 110)) < 0.01
    grouping = tiles.Grouping(side, stride=5, members=8, turn=3)
    whole = tiles.Tiles(wanted).sums(image, grouping, 0.2, left_out=True)
    monkeypatch.setattr(tiles, "TILE", 12)
    monkeypatch.setattr(tiles, "usable_cores", lambda: 3)
    tiled = tiles.Tiles(wanted).sums(image, grouping, 0.2, left_out=True)
    assert whole[..., 1].min() > 0
    assert tiled == pytest.approx(whole, rel=1e-3, abs=1e-4)


def test_tiles_far_from_the_damage_are_left_out():
    wanted = np.zeros((10 * tiles.TILE,) * 2, bool)
    wanted[500:510, 500:510] = True
    assert len(tiles.Tiles(wanted).tiles) == 1


@pytest.mark.parametrize("holes", ["random", "text", "blocks"])
def test_biharmonic_inpainting_is_scikit_images(holes):
    observed = np.pad(damaged(FACE, holes, 0.8)[2:-2, 2:-2], 2, constant_values=0.5)
    assert rmse(biharmonic(Problem.from_matrix(observed)), scikit_images(observed)) < 2e-3


@pytest.mark.parametrize("name", ["camera", "chart", "ruler", "mri"])
@pytest.mark.parametrize("sr", [0.9, 0.2])
def test_outliers_are_told_from_thin_lines(name, sr):
    truth = picture(name, 90)[:200, :200]
    assert not survey(Problem.from_matrix(damaged(truth, sr=sr))).matters
    found = survey(Problem.from_matrix(damaged(truth, sr=sr, outliers=0.1)))
    assert found.matters and 0.005 < found.deviation < 0.025


def test_outliers_are_told_from_texture():
    gravel = data.gravel()[:256:2, :256:2] / 255
    assert not survey(Problem.from_matrix(damaged(gravel))).matters
    assert survey(Problem.from_matrix(damaged(gravel, outliers=0.1))).matters


def test_colour_comes_back_in_its_shape_with_the_observed_pixels_untouched():
    observed = damaged(COLOUR)
    result, seen = gimspg.complete(observed, kind="picture"), ~np.isnan(observed)
    assert np.array_equal(result.matrix[seen], COLOUR[seen]) and not result.outliers.any()
    assert decibels(result.matrix, COLOUR) > decibels(scikit_images(observed), COLOUR) + 0.7
    assert {"patch groups", "biharmonic inpainting", "shrunk spectrum"} <= set(result.candidates)


def test_one_channel_fills_the_holes_of_another():
    observed = COLOUR.copy()
    observed[20:40, 20:50, 1] = np.nan
    alone = scikit_images(observed[..., 1])
    green = gimspg.complete(observed).matrix[..., 1]
    assert rmse(green, COLOUR[..., 1]) < 0.7 * rmse(alone, COLOUR[..., 1])


def test_a_pattern_goes_on_through_holes_at_the_border():
    y, x = np.mgrid[:64, :64]
    truth = 0.5 + 0.4 * np.tanh(3 * np.sin((x + 2 * y + y**2 / 200) / 3))
    observed = truth.copy()
    observed[:6, :6] = observed[-6:, 30:36] = observed[30:36, 30:36] = observed[:, -1] = np.nan
    errors = np.abs(gimspg.complete(observed).matrix - truth)
    assert errors.max() < 0.1


def test_outliers_are_found_and_removed_in_any_units():
    observed = damaged(FACE, sr=0.8, outliers=0.1)
    result, far = gimspg.complete(1e6 + 4e3 * observed), np.abs(observed - FACE)
    assert decibels((result.matrix - 1e6) / 4e3, FACE) > 29
    assert result.outliers[far > 0.3].mean() > 0.9 and result.outliers[far < 0.03].mean() < 0.03


def test_salt_and_pepper_comes_off_a_picture_without_holes():
    draws = np.random.default_rng(0).random(FACE.shape)
    observed = np.where(draws < 0.1, draws < 0.05, FACE)
    assert decibels(gimspg.complete(observed).matrix, FACE) > decibels(observed, FACE) + 12


def test_a_large_picture_is_judged_on_windows_and_fitted_once(monkeypatch):
    monkeypatch.setattr(windows, "LARGE", 10_000)
    monkeypatch.setattr(windows, "SIDE", 48)
    observed = damaged(COLOUR, "scratches", 0.93)
    run = gimspg.iterate(observed)
    progress = [run.progress for _ in run if run.stage == "Fitting patch groups"]
    assert progress == sorted(progress) and progress[-1] == 1
    assert decibels(run.result().matrix, COLOUR) > decibels(scikit_images(observed), COLOUR)


@pytest.mark.filterwarnings("ignore::gimspg.CompletionWarning")
@pytest.mark.parametrize("shape", [(16, 16, 1), (16, 70, 3), (5, 40, 3), (17, 19, 2)])
@pytest.mark.parametrize("outliers", [0, 0.1])
def test_small_and_thin_pictures(shape, outliers):
    truth = COLOUR[: shape[0], : shape[1], : shape[2]]
    estimate = gimspg.complete(damaged(truth, outliers=outliers)).matrix
    assert rmse(estimate, truth) < truth.std()


def test_an_emptied_cache_of_compiled_code_is_done_without(tmp_path):
    code = (
        "import numpy as np; from gimspg.repair.auto.kinds.picture.patches import kernels; "
        "kernels.resolvents(np.ones((1, 1, 1), 'f4'), np.ones(1, 'f4'))"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", code], env=environment, check=True)
    assert [path.write_bytes(b"") for path in tmp_path.rglob("*.nb?")]
    subprocess.run([sys.executable, "-c", code], env=environment, check=True)
