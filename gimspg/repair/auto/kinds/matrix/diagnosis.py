"""When the data cannot support a low-rank estimate, and how to say so.

`unexplained` is the validation error, as a share of a constant's.
"""

import numpy as np

from gimspg.core.arrays import Floats, Mask
from gimspg.core.problem import Problem, degrees_of_freedom
from gimspg.repair.auto.numerics.robust import column_scales
from gimspg.repair.auto.selection.model import Estimate

INEXACT, ROUGH = 0.04, 0.25
"""From these shares unexplained, a fit may be short of samples, and has recovered nothing."""
ENOUGH = 1.5
"""Samples per degree of freedom. With fewer, noise is magnified more than twice."""
MOSTLY_SEEN = 0.75
"""With this share observed, a high rank is the data's own, and not a lack of samples."""
LITTLE = 0.03
"""Denoising that removes under this share of the variance leaves the data as they looked."""


def of_exact_fit(problem: Problem, fit: Estimate, unexplained: float) -> tuple[str, ...]:
    if fit.singular_values is None:
        return ()
    rank = fit.singular_values.size
    thin = [(count > 0) & (count < rank) for count in problem.line_counts()]
    # A row and a column with none to spare cannot both count the entry that they share.
    places = np.divmod(problem.index, problem.shape[1])
    rows, columns = (
        counts[at] == rank for counts, at in zip(problem.line_counts(), places, strict=True)
    )
    for is_thin, at in zip(thin, places, strict=True):
        is_thin[at[rows & columns]] = True
    if lines := _counted(*thin):
        return (
            f"Too few samples in {lines}: at rank {rank} each needs {rank} of its own, so their "
            "holes are guesses.",
        )
    return few_samples(problem, rank, unexplained) or _rejected_lines(problem, fit, rank)


def of_inexact_fit(problem: Problem, fit: Estimate, unexplained: float) -> tuple[str, ...]:
    if (s := fit.singular_values) is not None and (
        few := few_samples(problem, _effective_rank(s), unexplained)
    ):
        return few
    # With a quarter of the entries rejected, only an exact fit can be trusted.
    is_crowded = s is not None and fit.outliers is not None and fit.outliers.mean() > ROUGH
    if unexplained < ROUGH and not is_crowded:
        return ()
    return (
        "Not recovered: no exact rank fits, because of too few samples, too many outliers or a "
        f"spectrum that tails off. Held-out entries keep {unexplained:.0%} of the error of a flat "
        "guess, and the filled-in values are rough.",
    )


def of_thin_fit(problem: Problem, fit: Estimate) -> tuple[str, ...]:
    """With under two samples for each degree of freedom, some lines are wrong if the whole is."""
    if fit.singular_values is None or problem.sampling_ratio >= MOSTLY_SEEN:
        return ()
    rank = evident_rank(fit.singular_values)
    # A thin fit is apt to miss the weakest components.
    if problem.count >= 2 * degrees_of_freedom(problem.shape, rank + 2):
        return ()
    return (
        f"Not recovered exactly: {problem.count:,} samples are few for a matrix of about rank "
        f"{rank}, and no exact fit was found. The rows and columns with fewest may be far off.",
    )


def few_samples(problem: Problem, rank: int, unexplained: float) -> tuple[str, ...]:
    needed = degrees_of_freedom(problem.shape, rank)
    is_enough = problem.count >= ENOUGH * needed or problem.sampling_ratio >= MOSTLY_SEEN
    if unexplained < INEXACT or is_enough:
        return ()
    return (
        f"{'Too few' if problem.count < needed else 'Barely enough'} samples: {problem.count:,} "
        f"are observed, and a matrix of rank {rank} has {needed:,} degrees of freedom. "
        "The filled-in values are rough.",
    )


def separated_nothing(observed: Floats, estimate: Floats, rank: int) -> str | None:
    """A warning for whoever asked to denoise, if the estimate is nearly the data over again."""
    centre, scale = column_scales(observed)
    changes, offsets = ((a - observed) / scale for a in (estimate, centre))
    removed = np.nansum(changes**2) / (np.nansum(offsets**2) or 1.0)
    # An estimate of low rank has told what it removed from the rest, however little that is.
    if removed > LITTLE or (removed > 1e-12 and 2 * rank <= min(observed.shape)):
        return None
    amount = "less than 0.1%" if removed < 0.001 else f"{removed:.1%}"
    return (
        f"Nothing was separated to speak of: the estimate keeps rank {rank}, and removes {amount} "
        "of the observed entries' variance. If the columns are the frames of a clip, set the kind "
        "to frames."
    )


def _rejected_lines(problem: Problem, fit: Estimate, rank: int) -> tuple[str, ...]:
    """Lines that are mostly outliers beyond chance, or whose other entries any fit would match."""
    assert fit.outliers is not None
    share, doubtful = fit.outliers.mean(), []
    lines = np.divmod(problem.index[fit.outliers], problem.shape[1])
    for rejected, counts in zip(lines, problem.line_counts(), strict=True):
        bad = np.bincount(rejected, minlength=counts.size)
        # Five binomial deviations are enough for the worst of many thousand lines.
        chance = share * counts + 5 * np.sqrt(share * (1 - share) * counts)
        doubtful.append((bad > np.maximum(counts / 2, chance)) | (bad > 0) & (counts - bad <= rank))
    if not (named := _counted(*doubtful)):
        return ()
    return (
        f"Not recovered in {named}: too many of their entries were rejected as outliers, so their "
        "values may be wrong.",
    )


def _counted(rows: Mask, columns: Mask) -> str:
    counts = ((int(rows.sum()), "rows"), (int(columns.sum()), "columns"))
    return " and ".join(f"{count:,} of the {noun}" for count, noun in counts if count)


def evident_rank(s: Floats) -> int:
    """The number of singular values over a twentieth of the largest."""
    return int(np.sum(s > s[:1] / 20))


def _effective_rank(s: Floats) -> int:
    """The number of equal singular values that would be as spread out, an offset aside."""
    return 1 + (round(float(s[1:].sum() / np.linalg.norm(s[1:])) ** 2) if s[1:].any() else 0)
