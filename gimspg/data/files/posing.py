"""From a dataset to a solver's input, and from its result back, for the command and the page."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from gimspg.auto.diagnosis import separated_nothing
from gimspg.auto.kinds import THIN_RATINGS, is_on_a_scale, ordered_axes
from gimspg.core.problem import Problem
from gimspg.core.result import Result
from gimspg.core.settings import settings_of
from gimspg.data.files.common.errors import listed
from gimspg.data.files.dataset import Dataset, repair
from gimspg.data.files.pictures.clip import Clip
from gimspg.data.files.pictures.picture import Picture, side_by_side
from gimspg.data.files.ratings.ratings import Ratings
from gimspg.data.files.tables.empty_lines import Lines, empty_lines, left_empty, undetermined
from gimspg.data.files.tables.table import Table
from gimspg.registry import solver_class

_BY_INDEX = "No observation in"  # how the library's warning about empty rows and columns starts


@dataclass(frozen=True, eq=False)
class Posed:
    """A dataset as a problem: run ``complete(observed, method, bounds=bounds, **settings)``."""

    dataset: Dataset
    observed: Any
    """An array or, for ratings, perhaps a sparse matrix."""
    bounds: Any
    settings: dict[str, Any]

    def back(self, array: Any) -> np.ndarray:
        """An iterate, an estimate or a mask of outliers, in the shape of the dataset's matrix."""
        return side_by_side(array.toarray() if sparse.issparse(array) else np.asarray(array))

    def repaired(self, result: Result, denoise: bool = False, rounded: bool = False) -> np.ndarray:
        """The matrix to write."""
        estimate = self.back(result.matrix)
        repaired = repair(self.dataset, estimate, denoise, keep_empty=False, rounded=rounded)
        if isinstance(self.dataset, Table):
            rows, columns = self._undetermined(self.dataset, result)
            repaired[rows] = repaired[:, columns] = np.nan
        return repaired

    def warnings(self, result: Result, denoise: bool = False) -> list[str]:
        """The result's warnings, with a table's empty rows and columns named as in its file."""
        dataset, messages = self.dataset, list(result.warnings)
        if isinstance(dataset, Table):
            lines = self._undetermined(dataset, result)
            messages = [text for text in messages if not text.startswith(_BY_INDEX)]
            messages[:0] = left_empty(dataset, lines, has_kind="kind" in result.settings)
        if isinstance(dataset, Ratings):
            messages = [text for text in messages if not text.startswith(_BY_INDEX)]
            return _without_values(dataset, result) + messages
        if denoise:
            text = separated_nothing(dataset.matrix, self.back(result.matrix), result.rank)
            messages += [text] if text else []
        return messages

    def _undetermined(self, table: Table, result: Result) -> Lines:
        if not any(map(len, lines := empty_lines(table))):
            return lines
        kind = result.settings.get("kind", "matrix")
        axes = ordered_axes(Problem.from_matrix(table.matrix), kind)
        return undetermined(table, axes, is_inferred="kind" not in self.settings)


def pose(dataset: Dataset, method: str = "auto", *, bounds: Any = None, **settings: Any) -> Posed:
    """Add to the caller's `settings` what the file tells: its kind, its range and its shape."""
    known = settings_of(solver_class(method))
    settings = {name: value for name, value in settings.items() if value is not None}
    if isinstance(dataset, Ratings):
        given = _entries_or_grid(dataset)
        if "kind" in known and dataset.labels is None and not sparse.issparse(given):
            settings.setdefault("kind", "matrix")  # as such a file says of itself
        return Posed(dataset, given, bounds, settings)
    observed, told = dataset.matrix, dict[str, Any]()
    if not isinstance(dataset, Table):
        bounds = bounds or (0.0, 1.0)
        # The automatic mode looks for columns with units of their own, which pixels never have.
        told = {
            "scale_columns": False,
            "kind": "frames" if isinstance(dataset, Clip) else "picture",
        }
    elif observed.shape[1] == 1:  # read only beside dates, and nothing but their order can fill it
        told = {"kind": "series"}
    settings = {name: value for name, value in told.items() if name in known} | settings
    if isinstance(dataset, Picture) and settings.get("kind") == "picture":
        observed = dataset.arranged(observed)
    return Posed(dataset, observed, bounds, settings)


def _entries_or_grid(ratings: Ratings) -> Any:
    """Measurements that fill much of their grid deserve every model, as the grid itself gets."""
    entries, (m, n) = ratings.entries, ratings.shape
    is_grid = ratings.has_small_grid and entries.nnz >= THIN_RATINGS * m * n
    is_grid = is_grid and not any(map(len, ratings.empty_lines()))
    return ratings.matrix if is_grid and not is_on_a_scale(entries.data) else entries


def _without_values(ratings: Ratings, result: Result) -> list[str]:
    filling = "the biases" if result.settings.get("kind") == "ratings" else "placeholders"
    labels = ratings.row_labels, ratings.column_labels
    return [
        f"{noun} with no value get {filling}: {listed(names.take(empty).to_pylist())}."
        for noun, names, empty in zip(
            ("Rows", "Columns"), labels, ratings.empty_lines(), strict=True
        )
        if len(empty)
    ]
