"""Any linear measurements y = A·vec(X) in place of observed entries."""

from dataclasses import dataclass
from math import prod, sqrt
from numbers import Integral
from typing import Any, ClassVar, NamedTuple

import numpy as np

from gimspg.core.arrays import Floats, Mask
from gimspg.core.errors import InputError
from gimspg.core.inputs import as_problem, as_real, is_sparse
from gimspg.core.problem import Problem
from gimspg.core.spectral.lanczos import spectral_norm

NORM_STEPS, NORM_MARGIN = 30, 1.005
"""Lanczos approaches the norm from below, and is within this margin after so many steps."""
PROBES = 4
ADJOINT_TOLERANCE = 1e-4
"""Loose enough for an operator that works in single precision."""
_REAL_ROWS = "Stack the real parts above the imaginary ones, in the operator's rows and in y alike."


class Operator(NamedTuple):
    """The caller's array, sparse matrix or LinearOperator, kept from changing the run's arrays."""

    given: Any
    is_transposed: bool = False

    @property
    def shape(self) -> tuple[int, int]:
        rows, columns = self.given.shape
        return (columns, rows) if self.is_transposed else (rows, columns)

    @property
    def T(self) -> "Operator":
        return Operator(self.given, not self.is_transposed)

    def __matmul__(self, vector: Floats) -> Floats:
        if not hasattr(self.given, "matvec"):
            product = (self.given.T if self.is_transposed else self.given) @ vector
        else:
            product = (self.given.rmatvec if self.is_transposed else self.given.matvec)(
                vector.copy()
            )
        if np.iscomplexobj(product):
            raise InputError(f"The operator gives complex values. {_REAL_ROWS}")
        return np.array(product, dtype=float).reshape(-1)


@dataclass(frozen=True, eq=False, kw_only=True)
class OperatorProblem(Problem):
    """A and y are both divided by ‖A‖₂, so that h means what it does for observed entries.

    `index` holds the places in y that are not NaN.
    """

    operator: Operator
    norm: float
    mean_curvature: float
    has_entries: ClassVar[bool] = False

    @classmethod
    def of(cls, y: Any, operator: Any, shape: Any, bounds: Any) -> "OperatorProblem":
        shape = _as_shape(shape)
        y = _as_vector(y)
        a = _as_operator(operator, y.size, shape)
        rng = np.random.default_rng(0)
        gains = [_checked_gain(a, rng) for _ in range(PROBES)]
        norm = NORM_MARGIN * spectral_norm(a, NORM_STEPS)
        seen = as_problem(y[None] / norm, bounds)
        mean = float(np.mean(gains)) / norm**2 * seen.sampling_ratio
        known = {"operator": a, "norm": norm, "mean_curvature": min(mean, 1.0)}
        return cls(shape, seen.index, seen.values, seen.bounds, **known)  # type: ignore[arg-type]

    @property
    def sampling_ratio(self) -> float:
        """The mean of ‖A·x‖² over unit x, which for observed entries is their share."""
        return self.mean_curvature

    @property
    def low_rank_curvature(self) -> float:
        """As for a random operator with two or more measurements for each unknown."""
        return min(3.5 * self.mean_curvature, 1.0)

    def measure(self, matrix: Any) -> Floats:
        return (self.operator @ np.asarray(matrix).reshape(-1))[self.index] / self.norm

    def adjoint(self, entries: Floats) -> Floats:
        whole = np.zeros(self.operator.shape[0])
        whole[self.index] = entries / self.norm
        return (self.operator.T @ whole).reshape(self.shape)

    def adjoint_distance(self, a: Floats, b: Floats) -> float:
        return float(np.linalg.norm(self.adjoint(a - b)))

    def descend(self, y: Floats, gradient: Floats, step_size: float) -> Floats:
        return y - step_size * self.adjoint(gradient)

    def marked(self, flags: Mask) -> Mask:
        mask = np.zeros(self.operator.shape[0], dtype=bool)
        mask[self.index] = flags
        return mask


def _as_shape(shape: Any) -> tuple[int, int]:
    sides = tuple(shape) if isinstance(shape, tuple | list | np.ndarray) else ()
    if len(sides) != 2 or not all(isinstance(side, Integral) and int(side) > 0 for side in sides):
        raise InputError(f"With an operator, give the matrix's shape=(m, n), not {shape!r}.")
    return int(sides[0]), int(sides[1])


def _as_vector(y: Any) -> Floats:
    array = np.asanyarray(y)
    if array.dtype.kind == "c":
        raise InputError(f"The measurements are complex. {_REAL_ROWS}")
    if array.ndim != 1 and array.shape[1:] != (1,):
        raise InputError(
            f"With an operator the measurements must be a vector, but have shape {array.shape}. "
            "Flatten them in the order of the operator's rows."
        )
    return as_real(array, "The measurements").reshape(-1)


def _as_operator(given: Any, count: int, shape: tuple[int, int]) -> Operator:
    if not (hasattr(given, "matvec") or is_sparse(given)):
        try:
            given = np.asarray(given)
        except ValueError:
            given = np.empty(0)
        if given.dtype.kind not in "biufc" or given.ndim != 2:
            raise InputError(
                "operator must be a 2-D array, a sparse matrix or a SciPy LinearOperator. "
                "Wrap a pair of functions in scipy.sparse.linalg.LinearOperator."
            )
    if tuple(given.shape) != (count, prod(shape)):
        raise InputError(
            f"operator has shape {tuple(given.shape)}, but {count:,} measurements of a {shape[0]}×"
            f"{shape[1]} matrix need ({count}, {prod(shape)}). It acts on matrix.ravel()."
        )
    return Operator(given)


def _checked_gain(a: Operator, rng: np.random.Generator) -> float:
    """‖Ax‖²/‖x‖² for a random x, once ⟨Ax, g⟩ = ⟨x, Aᵀg⟩ has been checked there."""
    x, g = rng.standard_normal(a.shape[1]), rng.standard_normal(a.shape[0])
    try:
        with np.errstate(all="ignore"):
            image, back = a @ x, a.T @ g
    except NotImplementedError:
        raise InputError("The operator has no adjoint. Give it an rmatvec.") from None
    except InputError:
        raise
    except ValueError as error:
        raise InputError(
            f"The operator must turn {x.size:,} numbers into {g.size:,}, and its adjoint must turn "
            f"them back, but one of them raised: {error}"
        ) from error
    if not (np.isfinite(image).all() and np.isfinite(back).all() and image.any()):
        raise InputError("The operator gives zero, NaN or infinity. Check its entries.")
    forward, backward = float(image @ g), float(x @ back)
    if abs(forward - backward) > ADJOINT_TOLERANCE * sqrt(image @ image):
        raise InputError(
            f"The operator's rmatvec is not the adjoint of its matvec: ⟨Ax, g⟩ is {forward:.4g} "
            f"but ⟨x, Aᵀg⟩ is {backward:.4g}. Check the scaling, and that both flatten by rows."
        )
    return float(image @ image / (x @ x))
