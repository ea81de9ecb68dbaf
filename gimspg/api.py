"""The two ways to run a method: all at once, or an iteration at a time."""

import warnings
from dataclasses import replace
from math import prod
from typing import Any

import scipy  # it loads scipy.sparse on first use

from gimspg.core.arrays import Indices
from gimspg.core.context import Context
from gimspg.core.inputs import (
    as_flat,
    as_problem,
    as_sparse_problem,
    as_truth,
    is_frame,
    unobserved_lines,
)
from gimspg.core.layout import Layout
from gimspg.core.memory import check_fits
from gimspg.core.problem import Problem
from gimspg.core.result import MOST_PLAYED, CompletionWarning, Result
from gimspg.registry import make_solver
from gimspg.repair.auto import Auto
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.driver import Run, Step
from gimspg.solvers.users_method import Function

DENSE_COPIES = 12
"""About how many m×n arrays a dense method holds at once, an SVD's workspace included."""


class Completion(Run):
    """A run on a caller's data, which warns about that data and keeps its labels and shape.

    `context` is what a file says of its rows and columns. A DataFrame's labels say the same.
    """

    def __init__(
        self,
        observed: Any,
        method: str | Function,
        truth: Any,
        bounds: Any,
        settings: dict[str, Any],
        context: Context | None = None,
    ) -> None:
        solver = make_solver(method, **settings)
        self._labels = (observed.index, observed.columns) if is_frame(observed) else None
        self._layout: Layout | None = None
        self._order: Indices | None = None
        if isinstance(solver, Auto):
            context = Context.of_frame(observed) if self._labels else context
            observed, self._layout = as_flat(observed, solver.kind)
            if self._layout:
                solver = replace(solver, kind=self._layout.kind)
                context = Context(frame_shape=self._layout.frame_shape)
        if scipy.sparse.issparse(observed):
            problem, doubts = as_sparse_problem(observed, bounds)
            _check_method_fits(solver, problem.shape)
        else:
            channels = self._layout.channels if self._layout else 1
            problem, doubts = as_problem(observed, bounds, channels), []
        truth, labels = as_truth(truth, problem, self._layout), self._labels
        if isinstance(solver, Auto) and context:
            if (order := context.row_order()) is not None:
                self._order, context = order, context.reordered(order)
                problem = Problem.from_matrix(problem.with_holes()[order], problem.bounds)
                truth = None if truth is None else truth[order]
                labels = labels and (labels[0][order], labels[1])
            problem = replace(problem, context=context)
        super().__init__(solver, problem, truth)
        is_playable = prod(problem.shape) <= MOST_PLAYED and not (self._layout or problem.is_sparse)
        self._source = (problem.with_holes(), truth, solver) if is_playable else None
        if isinstance(self.solver, Auto):
            doubts += self.solver.task(problem).empty_line_warnings(labels)
        else:
            doubts += unobserved_lines(problem, labels)
        self._data_warnings = tuple(doubts)

    def __next__(self) -> Step:
        step = super().__next__()
        return step._replace(matrix=self._restored(step.matrix))

    def result(self) -> Result:
        return self._finish()

    def _finish(self) -> Result:
        result = super().result()
        messages = self._data_warnings + result.warnings
        for message in messages:
            warnings.warn(message, CompletionWarning, stacklevel=3)
        if self.problem.is_sparse:
            outliers = None if result.outliers is None else scipy.sparse.csr_array(result.outliers)
            matrix = None if result.product else result.matrix
            return replace(result, matrix=matrix, outliers=outliers, warnings=messages)
        return replace(
            result,
            matrix=self._labelled(result.matrix),
            outliers=self._labelled(result.outliers),
            background=self._labelled(result.background),
            product=result.product if self._order is None else None,
            warnings=messages,
            source=self._source,
        )

    def _restored(self, array: Any) -> Any:
        """In the caller's shape and order."""
        if self._order is not None:
            array = array[self._order.argsort()]
        return self._layout.restored(array) if self._layout else array

    def _labelled(self, array: Any) -> Any:
        if array is None:
            return None
        if self._labels is None:
            return self._restored(array)
        import pandas as pd

        return pd.DataFrame(self._restored(array), index=self._labels[0], columns=self._labels[1])


def _check_method_fits(solver: Solver, shape: tuple[int, int]) -> None:
    """All but the automatic mode's ratings work on the whole matrix."""
    kind = solver.kind if isinstance(solver, Auto) else ""
    if kind not in (None, "ratings"):
        subject = f"The kind {kind}" if kind else f"The method {solver.name}"
        remedy = "The method auto, with the kind ratings, works on the observed entries alone."
        check_fits(8 * DENSE_COPIES * shape[0] * shape[1], subject, shape, remedy)


def complete(
    observed: Any,
    method: str | Function = "auto",
    *,
    truth: Any = None,
    bounds: Any = None,
    **settings: Any,
) -> Result:
    """Recover a low-rank matrix from incomplete data with outliers.

    Parameters
    ----------
    observed : array_like, masked array, DataFrame or sparse matrix, shape (m, n)
        The data, with NaN in its holes. It is never changed. Of a sparse matrix, the stored
        entries are the observed ones, zeros too. The automatic mode also takes an H×W×3 picture
        or a T×H×W clip.
    method : str or callable, default "auto"
        ``"auto"``, ``"gimspg"``, ``"mspg"``, ``"accelerated"``, ``"admm"``,
        ``"mspg-backtracking"``, ``"bregman"``, ``"svt"``, ``"fpca"``, ``"vbmfl1"``, a name
        registered with `method`, or a generator function ``f(observed, **settings)``.
    truth : array_like, optional
        Adds RMSE and PSNR to the history. The solver never sees it.
    bounds : (float or None, float or None), optional
        A range that the estimate is clipped to.
    **settings
        The method's settings, such as `lam`, `v`, `alpha`, `beta`, `loss` and `penalty`. Those
        given are used as given; those left out are suggested from the observed entries.

    Returns
    -------
    Result
        The estimate in the shape of `observed`, with the history of the run.

    Raises
    ------
    ValueError
        If the data or a setting cannot be used. The message names the cause and a remedy.

    Warns
    -----
    CompletionWarning
        If the data cannot support some or all of the estimate.

    References
    ----------
    J. Zhang and X. Yang, General inertial smoothing proximal gradient algorithm for the
    relaxation of matrix rank minimization problem.

    Examples
    --------
    >>> import gimspg
    >>> from gimspg.data import Scenario
    >>> truth, observed = Scenario(m=60, n=40, rank=3).make()
    >>> result = gimspg.complete(observed, "accelerated")
    >>> result.rank, result.stop_rule
    (3, 'certificate')
    """
    return Completion(observed, method, truth, bounds, settings)._finish()


def iterate(
    observed: Any,
    method: str | Function = "auto",
    *,
    truth: Any = None,
    bounds: Any = None,
    **settings: Any,
) -> Run:
    """Run a method one iteration at a time.

    Parameters
    ----------
    observed, method, truth, bounds, **settings
        As for `complete`.

    Returns
    -------
    iterator of (ndarray, Record)
        X⁰, X¹, …, read-only, each with its measurements. Its ``settings`` are those in force, and
        its ``result()`` runs whatever is left and returns the `Result`. For the automatic mode,
        ``stage`` and ``progress`` say what it is doing.

    Examples
    --------
    >>> import gimspg
    >>> from gimspg.data import Scenario
    >>> run = gimspg.iterate(Scenario().make().observed, "gimspg")
    >>> first = next(record for matrix, record in run if record.rank == 5)
    >>> first.iteration < run.result().iterations
    True
    """
    return Completion(observed, method, truth, bounds, settings)
