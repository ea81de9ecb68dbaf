"""A caller's data as a `Problem`, and the way back to the caller's form."""

from dataclasses import dataclass
from typing import Any, Self

from gimspg.core.arrays import Floats
from gimspg.core.context import Context
from gimspg.core.coverage import Names
from gimspg.core.inputs import as_problem, as_sparse_problem, as_truth, is_frame, is_sparse
from gimspg.core.memory import check_fits
from gimspg.core.problem import Problem
from gimspg.core.result import Result

DENSE_COPIES = 12
"""About how many m×n arrays a dense method holds at once, an SVD's workspace included."""


@dataclass(frozen=True, eq=False)
class Posing:
    """Of an array, a DataFrame or a sparse matrix. A solver that takes more has a subclass."""

    problem: Problem
    axes: tuple[Any, Any] | None = None
    """A DataFrame's index and columns, which the result gets back."""
    names: Names | None = None
    """What a warning calls the problem's rows and columns."""
    warnings: tuple[str, ...] = ()
    """About the way that the data were read."""

    @classmethod
    def of(cls, observed: Any, bounds: Any = None, context: Context | None = None) -> Self:
        names = context.line_names if context else None
        if is_sparse(observed):
            problem, doubts = as_sparse_problem(observed, bounds)
            return cls(problem, None, names, tuple(doubts))
        axes = (observed.index, observed.columns) if is_frame(observed) else None
        return cls(as_problem(observed, bounds), axes, axes or names)

    @property
    def is_plain_matrix(self) -> bool:
        """Whether the caller gave a whole 2-D matrix, which the player can draw."""
        return self.problem.is_dense

    def check_dense_fits(self, subject: str) -> None:
        """Refuse a sparse matrix that is too large for a method that works on all of it."""
        if self.problem.is_sparse:
            m, n = self.problem.shape
            remedy = (
                "The method auto, with the kind ratings, works on the observed entries alone. "
                "So does accelerated, or gimspg with continuation, when it starts from zero."
            )
            check_fits(8 * DENSE_COPIES * m * n, subject, (m, n), remedy)

    def truth(self, truth: Any) -> Floats:
        """The caller's truth, checked and arranged like the problem."""
        return as_truth(truth, self.problem)

    def restored(self, array: Any) -> Any:
        """A matrix of the problem's, in the caller's shape and order."""
        return array

    def labelled(self, array: Any) -> Any:
        """The same, as a DataFrame if the caller gave one. None stays None."""
        if array is None:
            return None
        if self.axes is None:
            return self.restored(array)
        import pandas as pd

        return pd.DataFrame(self.restored(array), index=self.axes[0], columns=self.axes[1])

    def returned(self, result: Result) -> Result:
        """The result in the form that the data came in."""
        if self.problem.is_sparse:
            from scipy import sparse

            outliers = None if result.outliers is None else sparse.csr_array(result.outliers)
            return result.changed(outliers=outliers)
        return result.changed(
            matrix=self.labelled(result.matrix),
            outliers=self.labelled(result.outliers),
            unclipped=None if result.unclipped is None else self.restored(result.unclipped),
        )
