"""ADMM on GIMSPG's objective: min f(S) + λΦ(X) subject to S = P_Ω(X − B).

With the multiplier Λ and the penalty 1/t, an iteration is
    S = prox of t·f at X − B + tΛ,   Λ⁺ = Λ + (X − B − S)/t,
    X⁺ = prox of t·λΦ^d at X − t·P_Ω(2Λ⁺ − Λ),
so it takes the same one spectral step as the others. The penalty adjusts itself by residual
balancing: t falls while the constraint lags, and rises while stationarity does.
"""

from dataclasses import dataclass

import numpy as np

from gimspg.core.problem import Problem
from gimspg.core.spectral import SpectralStep
from gimspg.parts.state import Point
from gimspg.solvers.machinery.base import Iterate, Iterates, Smoothing
from gimspg.solvers.machinery.relaxation import RelaxationSolver
from gimspg.solvers.suggested.other_parts import slope_unit

FIRST_STEP = 2.0
"""The first t, in units of μ₀."""
PRIMAL_WEIGHT = 2.0
IMBALANCE, ADJUSTMENT = 2.0, 1.5
"""When one residual is this many times the other, t changes by this factor."""
MOST_ADJUSTMENTS = 50
"""ADMM's convergence needs a penalty that comes to rest."""


@dataclass(frozen=True, kw_only=True)
class Admm(RelaxationSolver):
    name = "admm"
    label = "ADMM"
    summary = "The same objective without smoothing: it splits off the loss, and tunes its penalty."

    def iterates(self, problem: Problem) -> Iterates:
        objective, spectral = self.objective, SpectralStep(self.svd)
        x, multiplier, t = self.start(problem), np.zeros(problem.count), FIRST_STEP * self.mu0
        unit, adjustments = slope_unit(problem, objective.loss), 0
        state = Smoothing(objective=objective)
        yield Iterate(matrix=x.matrix, singular_values=x.singular_values, svds=0, smoothing=state)
        while True:
            split = objective.loss.prox(x.residual + t * multiplier, t)
            ascent = (x.residual - split) / t
            multiplier = multiplier + ascent
            w = problem.descend(x.matrix, multiplier + ascent, t)
            x = Point.at(problem, *spectral.shrink(w, t * objective.weights(x.singular_values)))

            primal = float(np.linalg.norm(x.residual - split))
            # (W − X)/t is a subgradient of the penalty, and Λ one of the loss.
            mismatch = np.linalg.norm(problem.descend(x.matrix - w, multiplier, t))
            rho = float((mismatch + spectral.error) / (t * np.sqrt(problem.count)))
            yield Iterate(
                matrix=x.matrix,
                singular_values=x.singular_values,
                residual=x.residual,
                svds=spectral.count,
                may_stop=bool(primal <= self.tol * np.linalg.norm(x.singular_values)),
                smoothing=Smoothing(
                    objective=objective,
                    step_size=t,
                    stationarity=rho,
                    gradient=multiplier,
                    triplets=spectral.last,
                ),
            )

            # Measured against the misfit alone, the constraint seems met too soon where outliers
            # dominate; against the data's scale alone, where there is little noise.
            size = np.sqrt(np.linalg.norm(x.residual) * self.mu0 * unit * np.sqrt(problem.count))
            lag, drift = PRIMAL_WEIGHT * primal, size * rho / unit
            if adjustments < MOST_ADJUSTMENTS and max(lag, drift) > IMBALANCE * min(lag, drift):
                t, adjustments = t / ADJUSTMENT if lag > drift else t * ADJUSTMENT, adjustments + 1
