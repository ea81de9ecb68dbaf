"""Algorithm 1 of Zhang and Yang, with replaceable parts. Every smoothing method runs it."""

from collections.abc import Iterator
from dataclasses import dataclass

from gimspg.core.elementwise import extrapolate
from gimspg.core.spectral import Shrinking
from gimspg.parts.extrapolation import Extrapolation, Readings
from gimspg.parts.kernels import Kernel
from gimspg.parts.mu_rules import Schedule
from gimspg.parts.safeguards import Safeguard
from gimspg.parts.state import Inertia, Point, State


def step(state: State, inertia: Inertia, spectral: Shrinking) -> State:
    """Steps 1 and 2: X⁺ = argmin ⟨X − Y, ∇f̃(Z, μ)⟩ + h/(2μ)·‖X − Y‖² + λΦ^d(X)."""
    problem, objective, mu = state.problem, state.objective, state.mu
    x, previous, (alpha, beta, h) = state.x, state.previous, inertia

    d = objective.weights(x.singular_values)  # λd^k, read from X^k and not from W
    y = extrapolate(x.matrix, previous.matrix, alpha)  # Y = X + α(X − X⁻)
    z = extrapolate(x.residual, previous.residual, beta)  # Z = X + β(X − X⁻), as Z − B on Ω
    gradient = objective.loss.gradient(z, mu)  # ∇f̃(Z, μ)
    w = problem.descend(y, gradient, mu / h)  # W = Y − (μ/h)·∇f̃(Z, μ)
    x_next = Point.at(problem, *spectral.shrink(w, mu / h * d))  # σᵢ(W) loses (μ/h)·λdᵢ

    return State(problem, objective, mu, x_next, x, state.k + 1, state.j + 1, inertia, y, gradient)


@dataclass(frozen=True, kw_only=True)
class Loop:
    spectral: Shrinking
    extrapolation: Extrapolation
    safeguard: Safeguard
    schedule: Schedule
    kappa: float
    kernel: Kernel = Kernel()

    def run(self, state: State) -> Iterator[State]:
        """X⁰, X¹, …, each as its step left it, with H and what the next step will use."""
        mu0 = state.mu
        inertia = self.extrapolation(Readings.of(state, mu0, mu0))
        H = state.smoothed_objective + self.kappa * mu0
        yield state._replace(H=H, next_mu=mu0, next_inertia=inertia)

        while True:
            # Steps 1 and 2, as far as the safeguard lets them stand.
            state = self.safeguard(self._attempt, state, inertia)

            # Step 3: hold μ or lower it. The paper's test reads H as it would be with μ held.
            fall = H - self._H(state, state.inertia, state.mu)
            objective, mu = self.schedule(state, fall)

            inertia = self.extrapolation(Readings.of(state, mu, mu0))
            H = self._H(state, inertia, mu)
            yield state._replace(H=H, next_mu=mu, next_inertia=inertia)
            state = state.under(objective, mu)

    def _attempt(self, state: State, inertia: Inertia) -> State:
        stepped = step(state, self.kernel.euclidean(state.x, inertia), self.spectral)
        x = self.kernel.rescaled(state.problem, state.x, stepped.x)
        return stepped.measured(state, x, self.spectral.error)._replace(inertia=inertia)

    def _H(self, state: State, inertia: Inertia, mu: float) -> float:
        """f̃ + λΦ + κμ + δ/μ·‖X^{k+1} − X^k‖², with δ = hα/2. The guard's merit has no δ."""
        delta = 0.0 if state.refused is not None else inertia.h * inertia.alpha / 2
        return state.smoothed_objective + self.kappa * state.mu + delta * state.distance**2 / mu
