"""The automatic mode's settings and stages."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gimspg.problem import Problem
from gimspg.settings import setting
from gimspg.solvers.base import Ending, Iterate, Iterates, Smoothing, SpectralSolver
from gimspg.solvers.step import Inertia, Point, gimspg_step
from gimspg.spectral import SpectralStep


@dataclass(frozen=True, kw_only=True)
class Auto(SpectralSolver):
    name = "auto"
    label = "Automatic"
    summary = "Ours, outside the paper's proof: the same step, tuned on held-out entries."

    scale_columns: Any = setting(
        None, "Scale columns", "Give each column its own centre and scale.", kind=bool
    )

    def iterates(self, problem: Problem) -> Iterates:
        held = np.random.default_rng(0).random(problem.count) < 0.05
        held[0] = False
        fit = Problem(problem.shape, problem.index[~held], problem.values[~held])
        check = Problem(problem.shape, problem.index[held], problem.values[held])
        spectral = SpectralStep(self.svd)
        weight = 0.55 * np.sqrt(problem.sampling_ratio) * np.sqrt(problem.shape).sum()
        mu = float(np.abs(problem.values).max()) or 1.0
        x = previous = Point.at(fit, np.zeros(problem.shape), np.zeros(1))
        errors: list[float] = []
        finishing = 0
        while finishing < 30:
            v = 8 * weight * mu
            yield Iterate(
                matrix=x.matrix,
                singular_values=x.singular_values,
                svds=spectral.count,
                may_stop=False,
                smoothing=Smoothing(lam=weight * v, v=v, mu=mu),
                held_out_error=errors[-1] if errors else None,
            )
            inertia = Inertia(0.8, 0.8, 1.0)
            previous, x = x, gimspg_step(fit, spectral, x, previous, inertia, weight * v, v, mu)
            if fit is problem:
                finishing += 1
                continue
            errors.append(float(np.abs(check.residual(x.matrix)).sum() / max(check.count, 1)))
            mu *= 0.95
            if len(errors) > 80 and (errors[-1] >= 0.98 * errors[-20] or len(errors) > 400):
                fit = problem
                x = previous = Point.at(fit, x.matrix, x.singular_values)
        outliers = problem.spread(1.0 * (np.abs(x.residual) > 4 * errors[-1])) > 0
        return Ending(outliers=outliers, held_out_error=errors[-1])
