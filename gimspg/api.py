"""The two ways to run a method: all at once, or an iteration at a time."""

import warnings
from math import prod
from typing import Any

from gimspg.core.context import Context
from gimspg.core.errors import InputError
from gimspg.core.result import MOST_PLAYED, CompletionWarning, Result
from gimspg.registry import make_solver, solver_class
from gimspg.solvers.machinery.driver import Run, Step
from gimspg.solvers.users_method import Function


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
        operator: Any = None,
        shape: Any = None,
    ) -> None:
        # A user's own method may have settings with these two names.
        named = {"operator": operator, "shape": shape}
        own = {k: x for k, x in named.items() if x is not None and solver_class(method).takes(k)}
        solver = make_solver(method, **settings, **own)
        if operator is not None and "operator" not in own:
            solver, posing = solver.pose_operator(observed, operator, shape, bounds)
        elif shape is not None and "shape" not in own:
            raise InputError("shape goes with an operator. Give one, or leave shape out.")
        else:
            solver, posing = solver.pose(observed, bounds, context)
        problem, truth = posing.problem, None if truth is None else posing.truth(truth)
        super().__init__(solver, problem, truth)
        is_playable = posing.is_plain_matrix and prod(problem.shape) <= MOST_PLAYED
        self._source = (problem.with_holes(), truth, solver) if is_playable else None
        self._posing = posing
        self._data_warnings = (*posing.warnings, *self.solver.data_warnings(posing))

    def __next__(self) -> Step:
        step = super().__next__()
        return step._replace(matrix=self._posing.restored(step.matrix))

    def result(self) -> Result:
        return self._finish()

    def _finish(self) -> Result:
        result = super().result()
        messages = self._data_warnings + result.warnings
        for message in messages:
            warnings.warn(message, CompletionWarning, stacklevel=3)
        return self._posing.returned(result.changed(warnings=messages, source=self._source))


def complete(
    observed: Any,
    method: str | Function = "auto",
    *,
    truth: Any = None,
    bounds: Any = None,
    operator: Any = None,
    shape: tuple[int, int] | None = None,
    **settings: Any,
) -> Result:
    """Recover a low-rank matrix from incomplete data with outliers.

    Parameters
    ----------
    observed : array_like, masked array, DataFrame or sparse matrix, shape (m, n)
        The data, with NaN in its holes. It is never changed. Of a sparse matrix, the stored
        entries are the observed ones, zeros too. The automatic mode also takes an H×W×3 picture
        or a T×H×W clip. With `operator`, it is the vector of measurements.
    method : str or callable, default "auto"
        ``"auto"``, ``"gimspg"``, ``"mspg"``, ``"accelerated"``, ``"admm"``,
        ``"mspg-backtracking"``, ``"bregman"``, ``"svt"``, ``"fpca"``, ``"vbmfl1"``, a name
        registered with `method`, or a generator function ``f(observed, **settings)``.
    truth : array_like, optional
        Adds RMSE and PSNR to the history. The solver never sees it.
    bounds : (float or None, float or None), optional
        A range that the estimate is clipped to.
    operator : array_like, sparse matrix or LinearOperator, shape (p, m·n), optional
        Makes `observed` the p measurements ``operator @ X.ravel()``, with noise and outliers. It
        needs a method of the loop, such as ``"accelerated"``.
    shape : (int, int), optional
        The shape (m, n) of X, with an `operator`.
    **settings
        The method's settings, such as `lam`, `v`, `beta`, `x0` and `continuation`. Those given are
        used as given; those left out are suggested from the observed entries.

    Returns
    -------
    Result
        The estimate in the shape of `observed`, with the history of the run.

    Raises
    ------
    InputError
        A ValueError, if the data or a setting cannot be used. It names the cause and a remedy.

    Warns
    -----
    CompletionWarning
        If the data cannot support some or all of the estimate, or the run shows signs of a miss.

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
    return Completion(observed, method, truth, bounds, settings, None, operator, shape)._finish()


def iterate(
    observed: Any,
    method: str | Function = "auto",
    *,
    truth: Any = None,
    bounds: Any = None,
    operator: Any = None,
    shape: tuple[int, int] | None = None,
    **settings: Any,
) -> Run:
    """Run a method one iteration at a time.

    Parameters
    ----------
    observed, method, truth, bounds, operator, shape, **settings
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
    return Completion(observed, method, truth, bounds, settings, None, operator, shape)
