"""How near to stationary a run ended, and whether the paper's conditions on λ and v held there."""

from dataclasses import dataclass, field
from functools import cached_property

from gimspg.core.problem import Problem
from gimspg.core.spectral import singular_values


@dataclass(frozen=True, kw_only=True, eq=False)
class Certificate:
    """What can be said of the last iterate X without knowing the truth.

    Attributes
    ----------
    mu : float or None
        The smoothing of the last step. ADMM has none.
    stationarity : float
        ρ. Some element of ∇f̃(X, μ) + λ∂Φ^d(X) has a Frobenius norm of at most ρ·√|Ω|.
    weight : float
        λ/v: the slope of the penalty at zero.
    lipschitz : float
        L_f, the Lipschitz constant of the loss: √|Ω| for ℓ1, and infinite for the squared loss.
    """

    mu: float | None
    stationarity: float
    weight: float
    lipschitz: float
    gradient: Problem = field(repr=False)

    @cached_property
    def gradient_norm(self) -> float:
        """‖∇f̃(X, μ)‖₂, the largest singular value of the loss's gradient."""
        return float(singular_values(self.gradient.spread(self.gradient.values))[0])

    @property
    def assumption_2(self) -> bool:
        """Whether L_f < λ/v, as the paper assumes."""
        return self.lipschitz < self.weight

    @property
    def spectral_condition(self) -> bool:
        """Whether ‖∇f̃(X, μ)‖₂ < λ/v: weaker, and all that Theorem 1's proof takes from it."""
        return self.gradient_norm < self.weight

    @property
    def conditions(self) -> str:
        """Both, with their figures, in one sentence."""
        verbs = {True: "holds", False: "fails"}
        return (
            f"At λ/v = {self.weight:.3g}, Assumption 2 {verbs[self.assumption_2]} "
            f"(L_f = {self.lipschitz:.3g}) and the spectral condition "
            f"{verbs[self.spectral_condition]} (‖∇f̃‖₂ = {self.gradient_norm:.3g})."
        )
