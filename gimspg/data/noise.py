"""The two noise models: the paper's Gaussian mixture, and the MSPG authors' milder blend."""

import numpy as np

from gimspg.core.arrays import Floats, Mask


def outliers(shape: tuple[int, ...], c: float, rng: np.random.Generator) -> Mask:
    """The entries that `mixture` makes outliers, given a generator in the same state."""
    return rng.random(shape) < c


def heavy_tailed(
    variance: float, dof: float, shape: tuple[int, ...], rng: np.random.Generator
) -> Floats:
    """A variance for each entry, such that Gaussian noise drawn with them is Student's t."""
    return variance * dof / rng.chisquare(dof, shape)


def mixture(
    truth: Floats,
    var_a: float | Floats,
    var_b: float,
    c: float,
    rng: np.random.Generator,
    sign: int = 0,
) -> Floats:
    """Each entry gets N(0, σ²_B) with probability c, and N(0, σ²_A) otherwise.

    With a `sign`, the outliers keep their sizes and all lie to that side.
    """
    outlier, draws = outliers(truth.shape, c, rng), rng.standard_normal(truth.shape)
    if sign:
        draws[outlier] = sign * np.abs(draws[outlier])
    return truth + draws * np.sqrt(np.where(outlier, var_b, var_a))


def blend(
    truth: Floats,
    var_a: float | Floats,
    var_b: float,
    c: float,
    rng: np.random.Generator,
    clip: bool,
) -> Floats:
    """(1 − c)·(M + N_A) + c·(M + N_B): every entry a little off, and none an outlier.

    `clip` holds both copies in [0, 1] first, which only makes sense for data in that range.
    """
    a, b = (truth + rng.normal(0, np.sqrt(var), truth.shape) for var in (var_a, var_b))
    if clip:
        a, b = np.clip(a, 0, 1), np.clip(b, 0, 1)
    return (1 - c) * a + c * b


def normal_density(x: Floats, variance: float) -> Floats:
    return np.exp(-(x**2) / (2 * variance)) / np.sqrt(2 * np.pi * variance)
