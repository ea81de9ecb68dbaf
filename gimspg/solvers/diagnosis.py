"""Signs that a run has missed the truth, read from its last iterate and the observed entries.

A stationary point can be far from the truth. Each sign here is a way in which that shows.
"""

from dataclasses import replace

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.problem import Problem, degrees_of_freedom, numerical_rank
from gimspg.core.spectral import Triplets
from gimspg.core.spectral.lanczos import spectral_norm
from gimspg.parts.noise import NoiseEdge, Sizes, spread
from gimspg.parts.tangent import TangentFit
from gimspg.solvers.suggested.pictures import is_picture_like

STRUCTURE = 1.35
"""A residual whose spectral norm is this many times that of noise holds signal."""
LOPSIDED = 0.25
"""Outliers to one side can give the cut-down residual a mean of up to this."""
UNEXPLAINED = 0.6
"""A typical residual of this share of the data's spread means that little was found."""
NEGLIGIBLE = 1e-3
"""A residual under this share of the data's spread is the solver's tolerance at work."""
FEW_LINES = 2.5
"""A component is local if its weight is as concentrated as on this many equal lines."""
UNSEEN = 0.4
"""A component lives in the holes if it is observed this much less often than the rest."""
FEWEST_SAMPLES = 1.25
"""For each unknown. With fewer, a wrong matrix of the same rank can fit them as well."""
SMALL_RHO, LARGE_RHO = 0.005, 0.1
"""As shares of the loss's slope. Between them, a Newton step says whether the run stopped short."""
EVENLY_SEEN = 0.85
"""A Newton step is also taken if some component is observed less often than this."""
FAR = 1.8
"""An estimate is far from its fit at this many times the error that the noise alone causes."""
HUBER = 1.35
"""In deviations of the noise: where that step takes a residual for an outlier."""
FLAT = 0.015
"""A direction is unchecked if its curvature is this share of the mean."""
FURTHER = "Raise max_iter, lower tol, or use the accelerated method."
OUTLYING = 6.0
"""An outlier misses by this many typical residuals, which is four deviations of Gaussian noise."""


class End:
    """Where a run stopped, with what the tests share.

    `slope` is the size of the loss's slope on this data, which is the unit of ρ.
    """

    def __init__(
        self,
        problem: Problem,
        singular_values: Floats,
        triplets: Triplets,
        residual: Floats,
        v: float,
        rho: float,
        slope: float,
    ) -> None:
        self.problem, self.residual, self.v, self.rho, self.slope = problem, residual, v, rho, slope
        self.rank = numerical_rank(problem.shape, singular_values)
        self.kept = int(np.count_nonzero(singular_values >= v))
        self.components = triplets.first(self.kept)
        self.sizes = Sizes.of(residual)
        self.typical = self.sizes.typical(problem, self.rank)
        self.spread = spread(problem.values) or float(np.abs(problem.values).max())
        self.outliers = np.abs(residual) > max(
            OUTLYING * self.typical, 10 * NEGLIGIBLE * self.spread
        )


def diagnose(end: End, remedy: str) -> list[str]:
    """A warning for each sign. `remedy` says how to get a better λ, v and start, if any."""
    found, is_picture = [], is_picture_like(end.problem)
    if is_picture and remedy:
        remedy = "Leave λ and v out, or raise v."
    more = f"{remedy} If that fails, observe more entries." if remedy else "Observe more entries."
    if fault := _too_few_samples(end, is_picture):
        found.append(f"{fault} {more}")
    # A picture has no exact rank. Detail is always left, and is best shrunk gently.
    elif not is_picture:
        shares = _observed_shares(end)
        if fault := _local_component(end, shares):
            found.append(f"{fault} {more}")
        if fault := _shrunk(end) or _left_in_the_residual(end):
            found.append(f"{fault} {remedy or more}")
        is_uneven = shares.min(initial=1.0) < EVENLY_SEEN
        if (is_uneven or end.rho > SMALL_RHO * end.slope) and end.kept and not found:
            fit, noise = _tangent_fit(end)
            if is_uneven and _is_unchecked(fit):
                found.append(
                    f"At rank {end.rank}, part of the estimate can change without changing its fit "
                    f"to the samples, so they do not determine it. {more}"
                )
            elif _is_far(fit, end.residual, noise):
                found.append(
                    f"The run stopped at ρ = {end.rho:.2g}, far from the best fit of rank "
                    f"{end.rank}. {remedy or FURTHER}"
                )
    if end.rho > LARGE_RHO * end.slope:
        found.append(
            f"The run stopped far from a stationary point, at ρ = {end.rho:.2g}. {FURTHER}"
        )
    return found


def _too_few_samples(end: End, is_picture: bool) -> str:
    problem, rank = end.problem, end.kept
    unknowns = degrees_of_freedom(problem.shape, rank)
    # A whole matrix with few lines is often of full rank, and has nothing to be filled in.
    is_whole = problem.sampling_ratio == 1 and min(problem.shape) < 4 * FEW_LINES
    if problem.count < FEWEST_SAMPLES * unknowns and not is_whole:
        return (
            f"The estimate keeps rank {rank}, which has {unknowns:,} unknowns, and "
            f"{problem.count:,} samples are too few to determine them."
        )
    if is_picture or not problem.has_entries:
        return ""
    # A line's fit is checked only by the entries that it matches beyond `rank` of them.
    believed = replace(problem, index=problem.index[~end.outliers]).line_counts()
    thin = [
        int(np.sum((matched <= rank + (matched < seen)) & (seen > 0) & (seen < length)))
        for matched, seen, length in zip(
            believed, problem.line_counts(), problem.shape[::-1], strict=True
        )
    ]
    lines = [_count(n, noun) for n, noun in zip(thin, ("row", "column"), strict=True) if n]
    if not (lines and rank):
        return ""
    return (
        f"The estimate keeps rank {rank}, and the samples of {' and '.join(lines)}, outliers "
        "aside, are too few to determine and check that many numbers."
    )


def _observed_shares(end: End) -> Floats:
    """How much of each kept component is observed, over the share of the whole matrix."""
    problem, (u, _, vt) = end.problem, end.components
    if not problem.has_entries:
        return np.ones(end.kept)
    seen = problem.adjoint(np.ones(problem.count)) @ vt.T**2
    return np.asarray(np.sum(u**2 * seen, axis=0) / problem.sampling_ratio)


def _local_component(end: End, shares: Floats) -> str:
    u, _, vt = end.components.first(end.kept if end.problem.has_entries else 0)
    for i, (left, right) in enumerate(zip(u.T, vt, strict=True)):
        name = f"Component {i + 1} of the {end.kept} kept"
        for vector, noun in ((left, "rows"), (right, "columns")):
            if 1 / np.sum(vector**4) < min(FEW_LINES, vector.size / 12):
                return (
                    f"{name} lives on one or two {noun}, so it probably fits outliers or holes "
                    "and not the matrix."
                )
        if shares[i] < UNSEEN:
            return f"{name} lives in the holes of a few rows and columns, where nothing checks it."
    return ""


def _tangent_fit(end: End) -> tuple[TangentFit, float]:
    """With the deviation of the noise, outliers aside."""
    u, _, vt = end.components
    noise = max(1.5 * end.typical, NEGLIGIBLE * end.spread)
    return TangentFit(end.problem, u, vt.T, np.abs(end.residual) < HUBER * noise), noise


def _is_unchecked(fit: TangentFit) -> bool:
    """Empty rows and columns have a warning of their own."""
    problem = fit.problem
    if problem.has_entries and not all(counts.all() for counts in problem.line_counts()):
        return False
    everything = fit._replace(is_inlier=np.ones(problem.count, dtype=bool))
    return everything.least_curvature() < FLAT * problem.sampling_ratio


def _is_far(fit: TangentFit, residual: Floats, noise: float) -> bool:
    problem = fit.problem
    # The error that the noise leaves in any fit of this rank, as a Frobenius norm in its units.
    unavoidable = np.sqrt(
        degrees_of_freedom(problem.shape, fit.u.shape[1]) / problem.sampling_ratio
    )
    return bool(fit.newton_distance(np.clip(residual / noise, -HUBER, HUBER)) > FAR * unavoidable)


def _shrunk(end: End) -> str:
    if end.rank == end.kept:
        return ""
    return (
        f"Of the estimate's {_count(end.rank, 'singular value')}, {end.rank - end.kept} stayed "
        f"under v = {end.v:.3g}. Any signal there is shrunk, and any noise adds to the rank."
    )


def _left_in_the_residual(end: End) -> str:
    """The residual is cut down to its typical size first, so that outliers hide nothing."""
    limit = 2 * end.typical or end.sizes.quantile(0.9)
    if limit <= 2 * NEGLIGIBLE * end.spread:
        return ""
    pull = np.clip(end.residual / limit, -1, 1)
    pull -= np.clip(pull.mean(), -LOPSIDED, LOPSIDED)
    ratio = spectral_norm(end.problem.adjoint(pull)) / NoiseEdge(end.problem).of(pull, end.rank)
    if ratio < STRUCTURE:
        if limit < 2 * UNEXPLAINED * end.spread:
            return ""
        return (
            f"The estimate of rank {end.rank} leaves most of the data in the residual. Either that "
            "is noise, or it is signal of a rank that these samples cannot reveal."
        )
    return (
        f"Signal is left in the residual, whose largest singular value is {ratio:.2g} times that "
        f"of noise, so the estimate of rank {end.rank} has missed some of the matrix."
    )


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
