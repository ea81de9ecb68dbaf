"""What a run hands back."""

from copy import copy
from dataclasses import dataclass, fields, replace
from enum import StrEnum
from functools import cached_property
from typing import Any, Literal

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.certificate import Certificate
from gimspg.core.errors import InputError
from gimspg.core.factored import Factored
from gimspg.core.lookup import positions

MOST_PLAYED = 512 * 512
"""Entries. A result keeps its data only up to the size of the app's largest picture."""


class CompletionWarning(UserWarning):
    """The data cannot support some or all of the estimate."""


class EmptyLines(str):
    """The text of the warning that some rows (`axis` 0) or columns (1) hold no observation."""

    axis: int


class StopReason(StrEnum):
    """How a run ended: ``"converged"``, ``"max_iter"`` or ``"diverged"``."""

    CONVERGED = "converged"
    MAX_ITER = "max_iter"
    DIVERGED = "diverged"


StopRule = Literal["step", "certificate", "own", "limit", "diverged"]
_STOPS = {
    "step": "Stopped because the step got short",
    "certificate": "Stopped on the certificate",
    "own": "Stopped by the method's own rule",
    "limit": "Stopped at the iteration limit",
    "diverged": "Diverged",
}


@dataclass(frozen=True, kw_only=True, eq=False)
class Record:
    """The measurements of X^k. A quantity that a method does not have is None."""

    iteration: int
    singular_values: Floats
    rank: int
    loss: float
    change: float | None
    seconds: float
    svds: int
    rmse: float | None = None
    psnr: float | None = None
    held_out_error: float | None = None
    mu: float | None = None
    lam: float | None = None
    v: float | None = None
    kept: int | None = None
    penalty: float | None = None
    objective: float | None = None
    smoothed_objective: float | None = None
    H: float | None = None
    step_size: float | None = None
    assumption_holds: bool | None = None
    refused: bool | None = None
    alpha: float | None = None
    beta: float | None = None
    h: float | None = None
    stationarity: float | None = None


SCALAR_FIELDS = tuple(f.name for f in fields(Record) if f.name != "singular_values")


class History(tuple[Record, ...]):
    """One record per iterate: `history[k]` describes X^k, from the starting point on."""

    def column(self, name: str) -> Floats:
        """One quantity over the run, with NaN where it is absent."""
        return np.array([getattr(record, name) for record in self], dtype=float)

    def to_frame(self) -> Any:
        """A pandas DataFrame of everything but the singular values."""
        import pandas as pd

        rows = [[getattr(record, name) for name in SCALAR_FIELDS] for record in self]
        return pd.DataFrame(rows, columns=list(SCALAR_FIELDS)).set_index("iteration")

    def __repr__(self) -> str:
        return f"<History of {len(self)} records>"


class _OnDemand:
    """A field that may be given as None, and is then multiplied out when it is first read."""

    def __set__(self, result: "Result", matrix: Any) -> None:
        vars(result)["matrix"] = matrix

    def __get__(self, result: "Result | None", owner: type) -> Any:
        if result is None:
            raise AttributeError("matrix")  # which tells `dataclass` that there is no default
        if vars(result)["matrix"] is None:
            vars(result)["matrix"] = np.asarray(result.product)
        return vars(result)["matrix"]


class _Detail:
    """The attribute of the same name in `Result.details`, or a default if there is none.

    A result pickled by 0.3.0 or earlier holds the value itself, which takes precedence.
    """

    def __init__(self, default: Any) -> None:
        self._default = default

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, result: "Result | None", owner: type) -> Any:
        return getattr(result.details, self._name, copy(self._default)) if result else self


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result:
    """What `complete` returns: the estimate, how the run went, and what is known of its end.

    Attributes
    ----------
    matrix : ndarray or DataFrame
        The estimate, in the shape of the input.
    rank, iterations : int
        The estimate's rank before any bounds are applied, and the number of steps.
    stop_reason : StopReason
        Whether the run converged, reached its limit or diverged.
    stop_rule : {"certificate", "step", "own", "limit", "diverged"}
        Which rule ended it.
    certificate : Certificate or None
        How near to stationary the estimate is.
    history : History
        A `Record` for each iterate.
    method : str
        The method's name.
    settings : dict
        Every setting as used.
    model, candidates, summary, outliers, held_out_error, background
        What the automatic mode chose and found.
    warnings : tuple of str
        The text of each `CompletionWarning`.
    """

    matrix: Any = _OnDemand()
    """The estimate: an array, or a DataFrame if the input was one.

    For ratings given as a sparse matrix it is built when first read, or refused if too large.
    """
    rank: int
    iterations: int
    stop_reason: StopReason
    history: History
    method: str
    settings: dict[str, Any]
    """Every setting as used, the suggested ones included."""
    stop_rule: StopRule = "own"
    """Which rule ended the run. Only "certificate" says that the estimate is nearly stationary."""
    certificate: Certificate | None = None
    """How near to stationary the estimate is, for the methods that minimise f + λΦ."""
    outliers: Any = None
    """True at the observed entries judged to be outliers, if the method judges them."""
    held_out_error: float | None = None
    """The error on observed entries that were hidden from the solver, if any were."""
    warnings: tuple[str, ...] = ()
    details: Any = None
    """Internal: whatever else the method has to say, as one object of its own."""
    unclipped: Floats | None = None
    """Internal: the estimate before `bounds`, if they changed it."""
    product: Factored | None = None
    """The estimate, if it was found as factors. Read it through `predict` and `factors`."""
    source: tuple[Floats, Floats | None, Any] | None = None
    """Internal: the observed matrix, the truth and the solver, for `play`."""

    model = _Detail(None)
    candidates = _Detail({})
    summary = _Detail("")
    background = _Detail(None)

    def changed(self, **fields: Any) -> "Result":
        """Internal: `dataclasses.replace`, without multiplying out a matrix kept as factors."""
        return replace(self, **{"matrix": vars(self)["matrix"], **fields})

    def predict(self, rows: Any, columns: Any) -> Any:
        """The estimate at the pairs (rows[k], columns[k]), which broadcast as in NumPy.

        They count from 0. A DataFrame's labels may be given, and must be if they are integers.
        """
        whole = vars(self)["matrix"]
        labels = getattr(whole, "axes", (None, None))
        shape = (self.product or whole).shape
        i, j = map(positions, (rows, columns), shape, ("row", "column"), labels)
        try:
            i, j = np.broadcast_arrays(i, j)
        except ValueError:
            raise InputError(
                f"rows and columns are read in pairs, but have shapes {i.shape} and {j.shape}. "
                "For every combination, give numpy.ix_(rows, columns)."
            ) from None
        if self.product is None:
            return np.asarray(whole)[i, j]
        return self.product.at(i.ravel(), j.ravel()).reshape(i.shape)[()]

    @cached_property
    def factors(self) -> tuple[Floats, Floats] | None:
        """U·S and V, with `rank` columns each: `left @ right.T` is the estimate.

        That is before `bounds` clip it. None if the estimate has full rank, or is not a matrix.
        """
        if self.product is not None:
            return self.product.left, self.product.right
        matrix = np.asarray(self.matrix) if self.unclipped is None else self.unclipped
        if matrix.ndim != 2 or self.rank >= min(matrix.shape):
            return None
        u, s, vt = np.linalg.svd(matrix, full_matrices=False)
        return u[:, : self.rank] * s[: self.rank], vt[: self.rank].T.copy()

    @property
    def converged(self) -> bool:
        return self.stop_reason is StopReason.CONVERGED

    @property
    def stop_message(self) -> str:
        """One sentence: the rule that ended the run, with the last step's μ and ρ."""
        if not self.certificate:
            return f"{_STOPS[self.stop_rule]}."
        mu, rho = self.certificate.mu, self.certificate.stationarity
        figures = ("" if mu is None else f"μ = {mu:.2g} and ") + f"ρ = {rho:.2g}"
        return f"{_STOPS[self.stop_rule]}, with {figures}."

    def plot(self) -> Any:
        """A Plotly figure of the last spectrum, and of μ and the objective over the run."""
        from gimspg.core.plot import figure

        return figure(self.history, self._headline())

    def play(self, picture: bool = False) -> Any:
        """The app's player, for a notebook. The method is run again to record its iterates.

        Parameters
        ----------
        picture : bool
            Draw the matrix as a grey picture with values from 0 to 1.

        Returns
        -------
        object
            A notebook shows it. Its ``html`` is a page that needs no server.
        """
        if self.source is None:
            raise InputError(
                f"Only a 2-D result of complete or iterate with at most {MOST_PLAYED:,} entries "
                "can be played. Use plot() instead."
            )
        from gimspg.player.inline import replay

        return replay(*self.source, picture)

    def __getstate__(self) -> dict[str, Any]:
        # A user's own method need not be one that can be pickled.
        return vars(self) | {"source": None}

    def _headline(self) -> str:
        counts = f"rank {self.rank}, {self.iterations} iterations"
        return f"Result of {self.method}: {counts}, {self.stop_reason}"

    def __repr__(self) -> str:
        figures = []
        if self.history:
            last = self.history[-1]
            figures.append(f"{last.svds} SVDs in {last.seconds:.2g} s")
            if last.rmse is not None:
                figures.append(f"RMSE {last.rmse:.3g}")
        if self.outliers is not None:
            figures.append(f"{int(np.sum(self.outliers.sum())):,} outliers")
        warnings = (f"Warning: {text}" for text in self.warnings)
        certified = (self.stop_message, self.certificate.conditions) if self.certificate else ()
        lines = (f"<{self._headline()}>", self.summary, ", ".join(figures), *certified, *warnings)
        return "\n".join(filter(None, lines))
