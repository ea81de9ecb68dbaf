"""The hold-out, the score and the choice, with models made for the purpose."""

import numpy as np
import pytest
from scipy import stats

from gimspg.core.problem import Problem
from gimspg.repair.auto.kinds.inference import kind_of
from gimspg.repair.auto.selection.hole_shapes import Pieces
from gimspg.repair.auto.selection.model import Estimate, Model
from gimspg.repair.auto.selection.race import Lineup, race
from gimspg.repair.auto.selection.scoring import Score

RNG = np.random.default_rng(0)
TRUTH = RNG.normal(size=(300, 6))
NOISE = RNG.normal(size=(3, *TRUTH.shape))


def task_for(matrix, kind="table", channels=1):
    problem = Problem.from_matrix(matrix, channels=channels)
    return kind_of(problem, kind)(problem, asked_scale_columns=False)


def held(task):
    masks = []
    for fold in task.holdout().folds():
        masks.append(np.zeros(task.problem.shape, dtype=bool))
        masks[-1].put(fold.index, True)
    return masks


class Given(Model):
    """A path through these matrices, whatever the data."""

    def __init__(self, name, *path):
        self.name, self.path, self.seen, self.steps = name, path, [], 0

    def fit(self, problem, start=None):
        self.seen.append(problem.count)
        for matrix in self.path:
            self.steps += 1
            if matrix is None:
                raise FloatingPointError
            yield Estimate(matrix=matrix)


def judged(*models):
    task = task_for(TRUTH)
    lineup = Lineup([Given("zero", 0 * TRUTH)], list(models))
    run = race(lineup, task.holdout().folds(), task.score, task.ends_race)
    try:
        while True:
            next(run)
    except StopIteration as end:
        return task.choose(end.value)


@pytest.mark.parametrize("rate", [0.02, 0.3, 0.9])
def test_scattered_holes_are_not_taken_for_structure(rate):
    holes = np.random.default_rng(1).random((200, 150)) < rate
    assert Pieces.of(holes).places.size == 0


def test_runs_in_time_are_held_out_as_runs():
    series = np.random.default_rng(2).normal(size=(1000, 4))
    for start, column in [(100, 0), (400, 1), (700, 2), (850, 3)]:
        series[start : start + 30, column] = np.nan
    for mask in held(task_for(series, "series")):
        assert (mask[1:] & mask[:-1]).sum() > 0.9 * mask.sum()
        assert not np.isnan(series[mask]).any()


def test_whole_time_steps_are_held_out_of_a_series_and_never_of_a_table():
    series = np.random.default_rng(3).normal(size=(400, 5))
    series[np.random.default_rng(4).random(400) < 0.1] = np.nan
    for mask in held(task_for(series, "series")):
        assert mask.all(axis=1).sum() > 0.8 * mask.any(axis=1).sum()
    assert not any(mask.all(axis=1).any() for mask in held(task_for(series)))


def test_entries_are_held_out_where_the_holes_are():
    table = TRUTH.copy()
    table[np.random.default_rng(5).random(300) < 0.3, 2] = np.nan
    counts = sum(mask.sum(axis=0) for mask in held(task_for(table)))
    assert counts[2] > 0.8 * counts.sum()


def test_a_pixel_is_held_out_of_all_its_colour_planes():
    plane = np.where(np.random.default_rng(6).random((40, 40)) < 0.3, np.nan, 1.0)
    picture = np.tile(plane, 3) * np.random.default_rng(7).random((40, 120))
    for mask in held(task_for(picture, "picture", channels=3)):
        assert mask.any()
        assert np.array_equal(mask, np.tile(mask[:, :40], 3))


def test_the_lead_is_the_paired_t_statistic_and_clusters_count_once():
    values, a, b = np.random.default_rng(8).normal(size=(3, 50))
    score = Score(values, np.zeros(50, int), np.ones(50), np.arange(50), 1.0, 2.0)
    expected = stats.ttest_rel(score.losses(b), score.losses(a)).statistic
    assert score.lead(a, over=b) == pytest.approx(expected)
    again = np.tile(np.arange(50), 9)
    assert score.only(again).lead(a[again], over=b[again]) == pytest.approx(expected)


def test_models_with_independent_errors_are_blended_evenly():
    blend = judged(Given("a", TRUTH + 0.2 * NOISE[0]), Given("b", TRUTH + 0.2 * NOISE[1]))
    assert sorted(member.name for member in blend.members) == ["a", "b"]
    np.testing.assert_allclose(blend.shares.mean(axis=1), 0.5, atol=0.15)


def test_the_baseline_stays_unless_it_is_beaten():
    assert judged(Given("guess", 0.2 * NOISE[0])).name == "zero"


def test_a_hopeless_model_runs_on_one_fold_and_a_broken_one_is_passed_over():
    good, hopeless = Given("good", TRUTH + 0.1 * NOISE[0]), Given("hopeless", TRUTH + NOISE[1])
    assert judged(Given("broken", None), good, hopeless).name == "good"
    assert len(hopeless.seen) == 1 < len(good.seen)
    assert max(good.seen) < TRUTH.size


def test_a_path_is_left_soon_after_its_best_point():
    model = Given("path", *(TRUTH + size * NOISE[0] for size in (0.9, 0.1, *range(1, 20))))
    assert judged(model).members[0].estimate.matrix is model.path[1]
    assert model.steps == 4 * len(model.seen)
