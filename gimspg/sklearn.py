"""A scikit-learn imputer on top of the automatic mode. It needs the `sklearn` extra."""

from numbers import Integral, Real
from typing import Any, Self

import numpy as np

from gimspg.api import complete
from gimspg.core.arrays import Floats, Mask
from gimspg.core.errors import InputError
from gimspg.core.result import StopReason
from gimspg.repair.auto.kinds.table import subspace
from gimspg.repair.auto.kinds.table.mixture import WIDEST, TableFit, fit_table
from gimspg.repair.auto.numerics.robust import robust_deviation
from gimspg.repair.auto.old_pickles import register_old_names

try:
    from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin
    from sklearn.impute import MissingIndicator
    from sklearn.utils.validation import check_array, check_is_fitted, validate_data
except ImportError as error:
    raise ImportError(
        "gimspg.sklearn needs scikit-learn 1.6 or later: install it with "
        "pip install --upgrade scikit-learn"
    ) from error

register_old_names()

_EXACT = 1e-3
"""In column spreads. With less noise than this, a fill below zero is what the data say."""
_FLOATS = [np.float64, np.float32]


class LowRankImputer(OneToOneFeatureMixin, TransformerMixin, BaseEstimator):
    """Fill missing values from low-rank models that resist outliers.

    `fit` runs the automatic mode on the training table. If one global subspace wins, that is
    kept; otherwise a mixture of local ones is. `transform` fills each row on its own, with no
    refitting. Columns may have any units.

    Parameters
    ----------
    denoise : bool, default=False
        Replace observed values with the estimate too.
    settings : dict, default=None
        Settings of the automatic mode, such as ``{"max_iter": 200}``.
    missing_values : number, str, None or pandas.NA, default=np.nan
        What marks a hole. NaN and the masked entries of a masked array always do.
    add_indicator : bool, default=False
        Append a column of 0 and 1 for each feature that had holes in `fit`.
    keep_empty_features : bool, default=True
        Fill a column that had no observation in `fit` with 0. If False, drop it.
    bounds : (low, high), default=None
        Limits for what is filled in. Each is a number, one number per feature, or None.

    Attributes
    ----------
    mean_, scale_ : ndarray of shape (n_features,)
        Each column's centre and robust spread.
    components_ : ndarray of shape (rank, n_features)
        The principal directions of the scaled estimate, each as long as the spread along it.
    noise_ : float
        The spread of what the model leaves unexplained, on entries hidden from it.
    indicator_ : MissingIndicator or None
        None unless `add_indicator` is set.
    """

    mean_: Floats
    components_: Floats

    # An imputer pickled by 0.1.0 has none of these, and goes on as it did.
    missing_values: Any = np.nan
    add_indicator, keep_empty_features, bounds, indicator_ = False, True, None, None
    _mixture: TableFit | None = None
    _limits: tuple[Any, Any] = (-np.inf, np.inf)
    _kept: slice | Mask = slice(None)

    def __init__(
        self,
        *,
        denoise: bool = False,
        settings: dict[str, Any] | None = None,
        missing_values: Any = np.nan,
        add_indicator: bool = False,
        keep_empty_features: bool = True,
        bounds: Any = None,
    ) -> None:
        self.denoise = denoise
        self.settings = settings
        self.missing_values = missing_values
        self.add_indicator = add_indicator
        self.keep_empty_features = keep_empty_features
        self.bounds = bounds

    def fit(self, X: Any, y: Any = None) -> Self:
        """Learn the model from a table of shape (n_samples, n_features). `y` is ignored."""
        try:
            self._fit(X)
        except BaseException:
            # Half of a fit, or the one before, must not pass for this one.
            for name in set(vars(self)) - set(self.get_params()) - {"_sklearn_output_config"}:
                delattr(self, name)
            raise
        return self

    def _check_flags(self) -> None:
        for name in ("denoise", "add_indicator", "keep_empty_features"):
            value = getattr(self, name)
            if not (isinstance(value, Integral | np.bool_) and value in (0, 1)):
                raise InputError(f"{name} must be True or False, not {value!r}.")
        if not isinstance(self.settings, dict | None):
            raise InputError(f"settings must be a dict or None, not {self.settings!r}.")

    def _fit(self, X: Any) -> None:
        self._check_flags()
        X = self._with_holes(X, reset=True).astype(np.float64, copy=False)
        low, high = _as_limits(self.bounds, X.shape[1])
        settings = {"kind": "table", "scale_columns": True, **(self.settings or {})}
        result = complete(X, "auto", **settings)
        if result.stop_reason is StopReason.DIVERGED:
            raise InputError("The solver diverged on this data: try other settings.")
        is_empty = np.isnan(X).all(axis=0)
        self.scale_ = np.array([subspace.spread(column[~np.isnan(column)]) for column in X.T])
        if X.shape[1] > WIDEST or getattr(result.details, "is_subspace", False):
            self._mixture = None
            self._describe(result.matrix, is_empty, result.rank)
            self.noise_ = subspace.choose_noise((X - self.mean_) / self.scale_, self.components_)
        else:
            self._mixture, (estimate, _) = fit_table(X)
            self.noise_ = robust_deviation(((X - estimate) / self.scale_)[~np.isnan(X)])
            self._describe(estimate, is_empty, None)
        if not (getattr(result.details, "is_exact", False) and self.noise_ <= _EXACT):
            low = np.where((X < 0).any(axis=0), low, np.minimum(np.maximum(low, 0.0), high))
        self._limits = (low, high)
        self._kept = slice(None) if self.keep_empty_features else ~is_empty
        self.indicator_ = (
            MissingIndicator(error_on_new=False).fit(X) if self.add_indicator else None
        )

    def transform(self, X: Any) -> Floats:
        """A copy of `X` with its holes filled. Each row is filled on its own."""
        check_is_fitted(self)
        self._check_flags()
        X = self._with_holes(X, reset=False)
        holes = np.isnan(X)
        replaced = holes | bool(self.denoise)
        rows = replaced.any(axis=1)
        estimate = np.clip(self._estimate(X[rows].astype(np.float64)), *self._limits)
        X[replaced] = estimate[replaced[rows]]
        flags: list[Mask] = [holes[:, self.indicator_.features_]] if self.indicator_ else []
        return np.hstack([X[:, self._kept], *flags])

    def get_feature_names_out(self, input_features: Any = None) -> Any:
        """The names of the kept columns, and then of any indicators."""
        names = super().get_feature_names_out(input_features)
        flags = self.indicator_.get_feature_names_out(names) if self.indicator_ else names[:0]
        return np.concatenate([names[self._kept], flags])

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags

    def _with_holes(self, X: Any, reset: bool) -> Floats:
        """A copy in floating point, with NaN at every kind of hole."""
        mark, masked = self.missing_values, np.ma.getmask(X) if np.ma.isMA(X) else False
        dtype = _FLOATS if isinstance(mark, Real) else None
        X = validate_data(self, X, dtype=dtype, ensure_all_finite=False, reset=reset)
        if X.dtype.kind in "OU":
            X = X.astype(object)
            is_mark = np.vectorize(
                lambda v: v == mark if type(v) is type(mark) is str else v is mark
            )
            masked = masked | is_mark(X)
        elif isinstance(mark, Real):
            masked = masked | (mark == X)
        X = np.where(masked, np.nan, X)
        return np.asarray(check_array(X, dtype=_FLOATS, ensure_all_finite="allow-nan"))

    def _describe(self, estimate: Floats, is_empty: Mask, rank: int | None) -> None:
        """Without a rank, the components are those that stand above the noise."""
        means = estimate.mean(axis=0)
        scaled = np.where(is_empty, 0.0, estimate - means) / self.scale_ / np.sqrt(len(estimate))
        _, lengths, directions = np.linalg.svd(scaled, full_matrices=False)
        rank = max(int(np.sum(lengths > self.noise_)), 1) if rank is None else rank
        self.mean_ = np.where(is_empty, 0.0, means)
        self.components_ = (lengths[:, None] * directions)[:rank]

    def _estimate(self, rows: Floats) -> Floats:
        if self._mixture is None:
            scaled = (rows - self.mean_) / self.scale_
            projected = subspace.project(scaled, self.components_, self.noise_)
            return np.asarray(self.mean_ + self.scale_ * projected)
        is_blank = np.isnan(rows).all(axis=1, keepdims=True)
        return np.where(is_blank, self.mean_, self._mixture.predict(rows).matrix)


def _as_limits(bounds: Any, width: int) -> tuple[Floats, Floats]:
    remedy = (
        f"bounds must be (low, high) with low < high, each a number, {width} numbers (one for each "
        f"feature) or None for an open end, not {bounds!r}."
    )
    try:
        # None becomes NaN.
        ends = (None, None) if bounds is None else bounds
        low, high = (np.broadcast_to(np.asarray(end, dtype=float), width) for end in ends)
    except (TypeError, ValueError) as error:
        raise InputError(remedy) from error
    low, high = np.where(np.isnan(low), -np.inf, low), np.where(np.isnan(high), np.inf, high)
    if (low >= high).any():
        raise InputError(remedy)
    return low, high
