"""How near to stationary a run ended, and whether the paper's conditions on λ and v held there."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from gimspg.core.problem import Problem
from gimspg.core.spectral import singular_values
from gimspg.core.spectral.lanczos import spectral_norm

LANCZOS_STEPS = 60
"""They give the norm of a sparse gradient to about four digits."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Certificate:
    """What can be said of the last iterate X without knowing the truth.

    Attributes
    ----------
    mu : float or None
        The smoothing of the last step. ADMM has none.
    stationarity : float
        ρ. Some element of ∇f̃(X, μ) + λ∂Φ^d(X), for X's own d, has a Frobenius norm of at most
        ρ·√|Ω|. It exceeds the last record's if the last step changed d.
    weight : float
        λ/v: the slope of the penalty at zero.
    lipschitz : float
        L_f, the Lipschitz constant of the loss: √|Ω| for ℓ1, and infinite for the squared loss.
    is_clipped : bool
        Whether `bounds` may have changed the estimate. X is then the estimate before they did.
    """

    mu: float | None
    stationarity: float
    weight: float
    lipschitz: float
    gradient: Problem = field(repr=False)
    is_clipped: bool = False

    @cached_property
    def gradient_norm(self) -> float:
        """‖∇f̃(X, μ)‖₂, the largest singular value of the loss's gradient."""
        matrix = self.gradient.adjoint(self.gradient.values)
        if isinstance(matrix, np.ndarray):
            return float(singular_values(matrix)[0])
        return spectral_norm(matrix, LANCZOS_STEPS)

    @property
    def margin(self) -> float:
        """ρ·√|Ω|: how far the gradient can be from that of a stationary point."""
        return self.stationarity * float(np.sqrt(self.gradient.count))

    @property
    def assumption_2(self) -> bool:
        """Whether L_f < λ/v, as the paper assumes."""
        return self.lipschitz < self.weight < np.inf

    @property
    def spectral_condition(self) -> bool:
        """Whether ‖∇f̃(X, μ)‖₂ + ρ·√|Ω| < λ/v.

        With capped ℓ1, no singular value of X then lies strictly between 0 and v. It says nothing
        of those above v, which may be noise.
        """
        return self.gradient_norm + self.margin < self.weight < np.inf

    @property
    def conditions(self) -> str:
        """Both, with their figures, in one sentence."""
        verbs = {True: "holds", False: "fails"}
        return (
            f"At λ/v = {self.weight:.3g}, Assumption 2 {verbs[self.assumption_2]} "
            f"(L_f = {self.lipschitz:.3g}) and the spectral condition "
            f"{verbs[self.spectral_condition]} (‖∇f̃‖₂ = {self.gradient_norm:.3g}, "
            f"ρ√|Ω| = {self.margin:.2g})."
            + " All this is of the estimate before the bounds clipped it."
            * self.is_clipped
        )
