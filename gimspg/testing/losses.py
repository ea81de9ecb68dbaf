"""Whether a loss is a smoothing function as Definition 2 of the paper asks."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from gimspg.parts.choosing import LOSS
from gimspg.parts.losses import Loss, as_loss
from gimspg.testing.faults import Entrywise, entrywise, first, off_the_differences, report

MUS = (1.0, 0.1, 1e-3)
RESIDUALS = np.linspace(-6, 6, 400)
"""In units of μ, and again in units of 1."""


def check_loss(loss: Any) -> None:
    """Check a loss against finite differences, brute force and the paper's Definition 2.

    A slope without bound, like the squared loss's, is outside the paper's theory but is no fault.

    Parameters
    ----------
    loss : str, class or object
        A registered name, or anything with ``value(r, mu)`` and ``gradient(r, mu)``.

    Raises
    ------
    AssertionError
        With a line for each kind of fault, and an example of it.

    Examples
    --------
    >>> from gimspg.testing import check_loss
    >>> check_loss("quantile")
    """
    part = as_loss(LOSS.checked("loss", loss)) if isinstance(loss, str) else loss
    report("The loss", _faults(part() if isinstance(part, type) else part))


def _faults(part: Any) -> Iterator[tuple[str, str]]:
    value, gradient = entrywise(part, "value(r, mu)"), entrywise(part, "gradient(r, mu)")
    faults = [fault for mu in MUS for fault in _of_the_shape(value, gradient, mu)]
    yield from faults
    yield from _of_the_limit(value, as_loss(part))
    if not faults:
        yield from _of_the_prox(value, as_loss(part))


def _of_the_shape(value: Entrywise, gradient: Entrywise, mu: float) -> Iterator[tuple[str, str]]:
    r = np.unique(np.concatenate([mu * RESIDUALS, RESIDUALS]))
    slopes = gradient(r, mu)

    def at(i: int) -> str:
        return f"r = {r[i]:.3g} and μ = {mu:g}"

    for i, difference in off_the_differences(value, slopes, r, mu):
        example = f"At {at(i)} it is {slopes[i]:.4g}, but finite differences give {difference:.4g}."
        yield "Its gradient is not the derivative of its value.", example
    curvature = np.diff(slopes) / np.diff(r)
    for i in first(curvature < -1e-6 / mu):
        yield "It is not convex.", f"The gradient falls after {at(i)}."
    for i in first(curvature > (1 + 1e-6) / mu):
        example = f"At {at(i)} its slope is {curvature[i] * mu:.3g}/μ. Smooth it more widely."
        yield "Its gradient is not 1/μ-Lipschitz, so the steps would be too long.", example
    if not slopes[0] < 0 < slopes[-1]:
        yield "It does not rise on both sides of its minimum.", "Remember that r is X − B."


def _of_the_limit(value: Entrywise, loss: Loss) -> Iterator[tuple[str, str]]:
    """Definition 2(iv), with the κ that the solver would work out."""
    kappa = max(loss.kappa(mu) for mu in MUS)
    for mu in (1e-5, 1e-8):
        change = np.abs(value(RESIDUALS, mu) - value(RESIDUALS, mu / 2)).max()
        if not change <= 2 * kappa * mu + 1e-12:
            example = f"From μ = {mu:g} to half of that, it changes by {change:.3g}."
            yield "Its value does not settle in proportion to μ as μ falls to zero.", example


def _of_the_prox(value: Entrywise, loss: Loss) -> Iterator[tuple[str, str]]:
    grid = np.linspace(-4, 4, 8001)
    costs = value(grid, 1e-9)
    for r, step in ((-3.0, 0.7), (0.2, 1.0), (2.0, 0.3)):
        best = grid[np.argmin(costs + (grid - r) ** 2 / (2 * step))]
        found = loss.prox(np.array([r]), step)[0]
        if not abs(found - best) <= 2e-3:
            example = f"At r = {r:g} and step {step:g} it is {found:.4g}, not {best:.4g}."
            yield "Its proximal map, which ADMM uses, differs from brute force.", example
