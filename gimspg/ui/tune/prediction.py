"""What the local model predicts for an α–β map, and how well the measured cells bear it out."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from gimspg.core.arrays import Floats
from gimspg.core.assumptions import smallest_h
from gimspg.core.settings import settings_of
from gimspg.experiments.grid import UNPROVED_H, Grid, with_values
from gimspg.experiments.trial import Outcome, Trial
from gimspg.theory import LocalModel, Parameters

STEADY = {"alpha": 0.5, "beta": 0.5, "h": 1.0}
"""The model needs one solution, by any α, β and h. These are quick, and stable at any sampling."""
FEWEST_CELLS = 8
"""A rank correlation over fewer cells says little."""


def obstacle(grid: Grid) -> str:
    """Why there can be no prediction, if that is known without a run."""
    if grid.scenario.is_picture:
        return (
            "The model needs each singular value to be either left alone or zero, and a picture "
            "has many that stay shrunk. Choose a random matrix."
        )
    if grid.scenario.holes == "rows" and grid.scenario.sr < 1:
        return "Nothing holds a missing row in place, so there is no one solution to close in on."
    if not grid.longest_step and not isinstance(grid.solver.as_dict()["h"], float):
        return "The model is of a fixed step, and h follows a formula. Give h a number."
    return ""


def trial_for(grid: Grid) -> Trial:
    limit = settings_of(type(grid.solver))["max_iter"].default
    solver = with_values(grid.solver, STEADY | {"max_iter": limit})
    return Trial(grid.scenario, solver, linearise=True)


def from_outcome(grid: Grid, outcome: Outcome) -> "Prediction | str":
    """A text says why there is none."""
    if isinstance(outcome.model, LocalModel):
        return Prediction(outcome.model, grid)
    return outcome.model or f"The run that it needs failed: {outcome.error}"


@dataclass(frozen=True, eq=False)
class Prediction:
    model: LocalModel
    grid: Grid
    """The map that it is of."""

    def h_at(self, alpha: Any, beta: Any) -> Any:
        given = self.grid.solver.as_dict()
        if not self.grid.longest_step:
            return given["h"]
        return np.vectorize(lambda a, b: smallest_h(a, b, given["sigma"]) or UNPROVED_H)(
            alpha, beta
        )

    def steps(self, alpha: Any, beta: Any) -> Any:
        """For the error to fall tenfold."""
        return self.model.steps(alpha, beta, self.h_at(alpha, beta))

    @cached_property
    def best(self) -> dict[str, float] | None:
        """α and β to two places, in the order of the map's axes. None where every pair stalls."""
        if self.grid.longest_step:
            alphas, betas = np.meshgrid(*[np.linspace(0, 1, 51)] * 2)
            at = self.steps(alphas, betas).argmin()
            alpha, beta = alphas.flat[at], betas.flat[at]
        else:
            alpha, beta, _ = self.model.best(h=self.h_at(0, 0))
        values = {"alpha": round(float(alpha), 2), "beta": round(float(beta), 2)}
        is_stable = np.isfinite(self.steps(**values))
        return {name: values[name] for name, _ in self.grid.axes} if is_stable else None

    @property
    def best_at_any_h(self) -> Parameters:
        """Its h is rounded up, since the best lies close to the edge of stability."""
        alpha, beta, h = self.model.best()
        return Parameters(round(alpha, 2), round(beta, 2), float(np.ceil(100 * h) / 100))

    def grid_of_best(self, like: Grid) -> Grid | None:
        """The best point as a map of one cell, which is run as the cells of `like` are."""
        if not self.best:
            return None
        return replace(like, axes=tuple((name, (value,)) for name, value in self.best.items()))


def rank_correlation(predicted: Floats, measured: Floats) -> float:
    """Spearman's, with all that never get there tied last. NaN if it cannot be told."""
    if predicted.size < FEWEST_CELLS:
        return np.nan
    # Equal rates differ by rounding, which must not rank them.
    ranks = pd.DataFrame({"predicted": predicted.round(6), "measured": measured}).rank()
    return float(ranks.corr().iloc[0, 1])
