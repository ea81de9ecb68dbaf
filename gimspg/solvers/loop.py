"""Algorithm 1 of Zhang and Yang, with replaceable parts. Every smoothing method runs it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from gimspg.core.elementwise import distance
from gimspg.core.problem import Problem
from gimspg.core.spectral import SpectralStep
from gimspg.parts.extrapolation import Extrapolation, State
from gimspg.parts.kernels import Kernel
from gimspg.parts.mu_rules import MuRule
from gimspg.parts.objective import Objective
from gimspg.parts.safeguards import Candidate, Guard, Origin, Safeguard
from gimspg.parts.step import Inertia, Point, gimspg_step, stationarity
from gimspg.solvers.machinery.base import Iterate, Iterates, Smoothing


@dataclass(frozen=True, kw_only=True)
class Loop:
    problem: Problem
    objective: Objective
    spectral: SpectralStep
    kernel: Kernel
    extrapolation: Extrapolation
    safeguard: Safeguard
    mu_rule: MuRule
    kappa: float
    assumption: Callable[[Inertia, Inertia, float], bool | None]
    """Whether a step met the paper's assumption, given the next one's inertia and μ_k/μ_{k+1}."""

    def iterates(self, x: Point, mu0: float) -> Iterates:
        previous, mu, k, j = x, mu0, 0, 0
        inertia = self.extrapolation(State(k, j, mu, mu0, mu))
        origin = self._origin(x, mu, at_rest=True)
        H = origin.smoothed_objective + self.kappa * mu
        yield self._report(x, mu=mu, H=H, smoothed_objective=origin.smoothed_objective)

        while True:
            # Steps 1 and 2: d^k, then Y^k, Z^k and X^{k+1}, if the safeguard lets it stand.
            step, refused = self.safeguard(partial(self._attempt, x, previous, mu), inertia, origin)
            previous, x, j = (step.point, step.point, 0) if refused else (x, step.point, j + 1)
            rho = self._stationarity(step)

            # Step 3: hold μ or lower it. The paper's test reads H as it would be with μ held.
            settled = step.smoothed_objective + self.kappa * mu
            next_mu = self.mu_rule(k, mu, settled + self._motion(step, step.inertia, mu) - H, rho)
            inertia = self.extrapolation(State(k + 1, j, next_mu, mu0, mu))
            H = settled + self._motion(step, inertia, next_mu)

            holds = self.assumption(step.inertia, inertia, mu / next_mu)
            yield self._report(
                x, step, mu=next_mu, H=H, stationarity=rho, refused=refused, assumption_holds=holds
            )
            origin = Origin(step.loss, step.smoothed_objective, at_rest=previous is x)
            if next_mu != mu:
                mu, origin = next_mu, self._origin(x, next_mu, origin.at_rest)
            k += 1
            del step  # It holds two dense matrices that the next step has no use for.

    def _attempt(self, x: Point, previous: Point, mu: float, inertia: Inertia) -> Candidate:
        problem, objective, euclidean = (
            self.problem,
            self.objective,
            self.kernel.euclidean(x, inertia),
        )
        move = gimspg_step(problem, objective, self.spectral, x, previous, euclidean, mu)
        point = self.kernel.rescaled(problem, x, move.point)
        loss, gradient = objective.loss.smoothed(point.residual, mu)
        smoothed = loss + objective.penalty_term(point.singular_values)
        length = distance(point.matrix, x.matrix)
        return Candidate(move, point, inertia, length, loss, smoothed, gradient)

    def _origin(self, x: Point, mu: float, at_rest: bool) -> Origin:
        loss, _ = self.objective.loss.smoothed(x.residual, mu)
        return Origin(loss, loss + self.objective.penalty_term(x.singular_values), at_rest)

    def _stationarity(self, step: Candidate) -> float:
        move, error = step.move, self.spectral.error
        return stationarity(
            self.problem, move.w, move.point.matrix, move.step_size, step.gradient, error
        )

    def _motion(self, step: Candidate, inertia: Inertia, mu: float) -> float:
        """H's last term, δ/μ·‖X^{k+1} − X^k‖² with δ = hα/2. The guard's merit has none."""
        if isinstance(self.safeguard, Guard):
            return 0.0
        return inertia.h * inertia.alpha / 2 * step.distance**2 / mu

    def _report(self, x: Point, step: Candidate | None = None, **state: Any) -> Iterate:
        if step:
            state |= {
                "smoothed_objective": step.smoothed_objective,
                "step_size": step.move.mu / step.inertia.h,
                "inertia": step.inertia,
                "gradient": step.gradient,
                "move": step.move,
            }
        return Iterate(
            matrix=x.matrix,
            singular_values=x.singular_values,
            residual=x.residual,
            svds=self.spectral.count,
            distance=step.distance if step else None,
            smoothing=Smoothing(objective=self.objective, **state),
        )
