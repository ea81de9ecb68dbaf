"""Noise-free matrices with barely enough samples, by Gauss–Newton steps on all factors at once.

Alternating regression stalls there, and takes the clean entries of thin lines for outliers. A fit
that matches more entries than it has degrees of freedom, to rounding, needs no validation.

Zilber and Nadler, "GNMR: a provable one-line algorithm for low rank matrix recovery", 2022.
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import cg

from gimspg.core.arrays import Floats
from gimspg.core.factored import Factored
from gimspg.core.problem import Problem, degrees_of_freedom
from gimspg.core.spectral.sketch import rough_svd
from gimspg.core.spectral.triplets import Triplets
from gimspg.repair.auto.details import Details
from gimspg.repair.auto.kinds.base import Kind, Search
from gimspg.repair.auto.kinds.matrix.diagnosis import evident_rank
from gimspg.repair.auto.selection.candidate import Update
from gimspg.repair.auto.selection.model import Estimate
from gimspg.repair.auto.selection.race import Leaderboard
from gimspg.solvers.machinery.base import Ending

NAME = "exact rank, by Gauss–Newton"
THIN = 1.15, 2.2
"""Samples per degree of freedom. Fewer prove nothing, and with more the other models suffice."""
LARGEST = 150_000
"""Samples times the rank. A larger search takes over ten seconds to fail."""
PROMISING = 0.75
"""Models that leave more of the baseline's error are far short of samples, not just short."""
MATCHED = 1e-11
"""A misfit under this share of the data is rounding."""
MOST_STEPS = 80


def recovered(problem: Problem, fit: Estimate, leaderboard: Leaderboard) -> Estimate | None:
    """An exact fit through every entry, if `fit` is none and there is one to be found."""
    if fit.exact and not np.any(fit.outliers):
        return None
    baseline, leader = leaderboard.baseline, leaderboard.leader
    if baseline and leaderboard.error_of(leader) > PROMISING * leaderboard.error_of(baseline):
        return None
    for rank in _plausible_ranks(problem, fit):
        places = np.divmod(problem.index, problem.shape[1])
        observed = sparse.csr_array((problem.values, places), problem.shape)
        start = rough_svd(observed, rank + 4, sweeps=8).first(rank)
        found, misfit = _gauss_newton(problem, start, ridge=start.s[-1] / 4)
        if misfit < MATCHED:
            return _least_rank(problem, found)
    return None


def _least_rank(problem: Problem, found: Triplets) -> Estimate:
    """A spare component can hide among the holes, so each is taken away while the rest match."""
    while found.s.size > 1:
        start = found.first(found.s.size - 1)
        fewer, misfit = _gauss_newton(problem, start, start.s[-1] * problem.sampling_ratio / 100)
        if misfit >= MATCHED:
            break
        found = fewer
    matrix: Any = Factored(found.u * found.s, found.vt.T)
    none = np.zeros(problem.count, dtype=bool)
    return Estimate(matrix=matrix, singular_values=found.s, outliers=none, exact=True)


def concluded(task: Kind, fit: Estimate, leaderboard: Leaderboard) -> Search:
    assert fit.outliers is not None
    yield Update.answer(task.finished(fit, is_certain=True))
    return Ending(
        outliers=task.outlier_mask(fit.outliers),
        held_out_error=0.0,
        warnings=task.warnings(fit, 0.0),
        details=Details(
            model=NAME,
            candidates=leaderboard.errors,
            summary=f"Taken as {task.noun}. Gauss–Newton steps found a matrix of exact rank "
            f"{fit.rank} through every observed entry.",
            is_exact=True,
            is_subspace=True,
        ),
    )


def _plausible_ranks(problem: Problem, fit: Estimate) -> list[int]:
    highest = min(LARGEST // problem.count, min(problem.shape) // 10)
    if (s := fit.singular_values) is not None:
        highest = min(highest, s.size if fit.exact else 2 * evident_rank(s))
    return [
        rank
        for rank in range(fit.rank if fit.exact and fit.rank else 1, highest + 1)
        if THIN[0] <= problem.count / degrees_of_freedom(problem.shape, rank) <= THIN[1]
    ]


def _gauss_newton(problem: Problem, start: Triplets, ridge: float) -> tuple[Triplets, float]:
    """The fit under a ridge that falls to nothing, and its misfit as a share of the data."""
    (m, n), values, rank = problem.shape, problem.values, start.s.size
    rows, columns = np.divmod(problem.index, n)
    factors = np.vstack([start.u, start.vt.T]) * np.sqrt(start.s)
    lines = np.column_stack([rows, m + columns])
    places = (lines[:, :, None] * rank + np.arange(rank)).ravel()
    starts, misfit = np.arange(0, places.size + 1, 2 * rank), np.inf
    for _ in range(MOST_STEPS):
        partners, last = factors[lines[:, ::-1]], misfit
        residuals = values - np.einsum("ij,ij->i", partners[:, 0], partners[:, 1])
        misfit = float(np.linalg.norm(residuals) / np.linalg.norm(values))
        if misfit < MATCHED or abs(last / misfit - 1) < 1e-3:
            break
        jacobian = sparse.csr_array((partners.ravel(), places, starts), (len(values), factors.size))
        # There is no line search: the steps that go uphill are those that leave local minima.
        factors = factors + _step(jacobian, residuals, factors, ridge)
        # Once the fit is close, only the ridge holds it back.
        ridge *= 0.7 if misfit > 0.01 else 0.1
    u, s, v = Factored(factors[:m], factors[m:]).svd()
    return Triplets(u, s, v.T), misfit


def _step(jacobian: Any, residuals: Floats, factors: Floats, ridge: float) -> Floats:
    """By conjugate gradients, with each line's own regression as the preconditioner."""
    (count, rank), identity = factors.shape, sparse.identity(factors.size, format="csr")
    normal = (jacobian.T @ jacobian + ridge * identity).tobsr((rank, rank))
    is_own = normal.indices == np.repeat(np.arange(count), np.diff(normal.indptr))
    inverses = np.linalg.pinv(normal.data[is_own], rcond=1e-10, hermitian=True)
    blocks = sparse.bsr_array((inverses, np.arange(count), np.arange(count + 1)))
    descent = jacobian.T @ residuals - ridge * factors.ravel()
    step = cg(normal, descent, rtol=1e-2, maxiter=100, M=blocks)[0]
    return np.asarray(step).reshape(factors.shape)
