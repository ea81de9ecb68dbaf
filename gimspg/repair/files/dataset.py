"""What every sort of data set can do. Tables, pictures, clips and ratings each say how."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from scipy import sparse

from gimspg.api import Completion
from gimspg.core.context import Context
from gimspg.core.coverage import Names
from gimspg.core.result import Result
from gimspg.repair.auto.kinds.matrix.diagnosis import separated_nothing
from gimspg.repair.files.common.errors import FileError, listed, quoted
from gimspg.repair.files.common.options import ReadOptions

_WITH_PARTS = (".xlsx", ".npz", ".mat")
"""Formats that hold several sheets or variables, so that all of them might be expected back."""
_FROM_ONE = range(1, sys.maxsize)


@dataclass(frozen=True, eq=False, kw_only=True)
class Dataset(ABC):
    """What a file holds: a `Table`, a `Picture`, a `Clip` or `Ratings`.

    Attributes
    ----------
    matrix : ndarray
        The values to solve, with NaN for a hole.
    notes : tuple of str
        How the file was understood.
    warnings : tuple of str
        What may have been misread.
    understood : ReadOptions
        The options that were given, with what was detected filled in.
    parts : tuple of str
        The file's sheets or variables.
    slices : int
        The number of the file's slices or frames.
    """

    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    understood: ReadOptions = field(default_factory=ReadOptions)
    parts: tuple[str, ...] = ()
    slices: int = 1
    formula_guard: bool = True
    """Whether a text file's cells that could be run as formulas are written after an apostrophe."""

    if TYPE_CHECKING:  # At run time, a subclass's field would take a property for its default.

        @property
        def matrix(self) -> np.ndarray: ...

    @property
    @abstractmethod
    def extent(self) -> str:
        """The size, in words."""

    @property
    def line_names(self) -> Names:
        """What a solver's warnings call the rows and the columns of the matrix."""
        return _FROM_ONE, _FROM_ONE

    @property
    def holes(self) -> np.ndarray:
        return np.isnan(self.matrix)

    @property
    def share_missing(self) -> float:
        return float(np.isnan(self.matrix).mean())

    def screened(self, options: ReadOptions) -> "Dataset":
        """The data set after the checks that are the same for every format."""
        return self

    @abstractmethod
    def with_holes(self, holes: np.ndarray) -> Self:
        """A copy that also lacks the values where `holes` is true."""

    @property
    def mask_options(self) -> ReadOptions:
        """How a mask for this data set is read."""
        return ReadOptions(long=False)

    @abstractmethod
    def as_mask(self) -> np.ndarray:
        """The holes that this data set marks, when it is the mask of another."""

    @abstractmethod
    def fit_mask(self, holes: np.ndarray) -> np.ndarray:
        """A mask's holes in the shape that `with_holes` takes. Raises if they do not fit."""

    @abstractmethod
    def pose(self, known: Collection[str], bounds: Any, settings: dict[str, Any]) -> "Posed":
        """The problem for a method whose settings have the `known` names."""

    def repair(
        self, estimate: np.ndarray, denoise: bool, keep_empty: bool, rounded: bool
    ) -> np.ndarray:
        repaired = np.array(np.broadcast_to(estimate, self.matrix.shape), np.float64, order="C")
        repaired = self._conform(repaired, keep_empty, rounded)
        if not denoise:
            np.copyto(repaired, self.matrix, where=~np.isnan(self.matrix))
        return repaired

    @abstractmethod
    def _conform(self, estimate: np.ndarray, keep_empty: bool, rounded: bool) -> np.ndarray:
        """The estimate as values that this sort of data can have. It may be changed in place."""

    @property
    @abstractmethod
    def extensions(self) -> tuple[str, ...]:
        """The extensions that can be written, led by one that keeps the values exactly."""

    def check_format(self, extension: str) -> str | None:
        """Raise if the data set cannot be written so; else say what would be lost, if anything."""
        if extension not in self.extensions:
            raise FileError(
                f"A {type(self).__name__.lower()} cannot be written as {quoted(extension)}: "
                f"use one of {', '.join(self.extensions)}."
            )
        others = [part for part in self.parts if part != self.understood.part]
        losses = [self._loss(extension)]
        if others and extension in _WITH_PARTS:
            losses.insert(
                0, f"Only {quoted(str(self.understood.part))} is written, and not {listed(others)}."
            )
        return " ".join(filter(None, losses)) or None

    @abstractmethod
    def _loss(self, extension: str) -> str | None:
        """What one of its `extensions` would lose. Raises if the data set is too large for it."""

    def encode(self, matrix: np.ndarray, extension: str) -> bytes:
        self.check_format(extension)
        if matrix.shape != self.matrix.shape:
            raise ValueError(f"the matrix has shape {matrix.shape}, not {self.matrix.shape}")
        if np.isinf(matrix).any():
            raise FileError("The result has infinite values: solve again with other settings.")
        return self._encode(matrix, extension)

    @abstractmethod
    def _encode(self, matrix: np.ndarray, extension: str) -> bytes:
        """The file's bytes, for a matrix and an extension that have been checked."""


@dataclass(frozen=True, eq=False)
class Posed:
    """A data set as a problem."""

    dataset: Dataset
    observed: Any
    """An array or, for ratings, perhaps a sparse matrix."""
    bounds: Any
    settings: dict[str, Any]
    context: Context | None = None

    def start(self, method: str = "auto") -> Completion:
        """The run, to be iterated as `gimspg.iterate`'s is."""
        context = replace(self.context or Context(), line_names=self.dataset.line_names)
        return Completion(self.observed, method, None, self.bounds, self.settings, context)

    def back(self, array: Any) -> np.ndarray:
        """An iterate, an estimate or a mask of outliers, in the shape of the data set's matrix."""
        return array.toarray() if sparse.issparse(array) else np.asarray(array)

    def repaired(self, result: Result, denoise: bool = False, rounded: bool = False) -> np.ndarray:
        """The matrix to write."""
        estimate = result.background if denoise and result.background is not None else result.matrix
        return self.dataset.repair(self.back(estimate), denoise, False, rounded)

    def warnings(self, result: Result, denoise: bool = False) -> list[str]:
        """The result's warnings, in the terms of the file."""
        messages = list(result.warnings)
        if denoise:
            text = separated_nothing(self.dataset.matrix, self.back(result.matrix), result.rank)
            messages += [text] if text else []
        return messages
