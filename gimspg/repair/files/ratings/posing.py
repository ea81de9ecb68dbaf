"""Ratings as a solver's problem, and the result's warnings with their labels."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from scipy import sparse

from gimspg.core.result import EmptyLines, Result
from gimspg.repair.files.common.errors import listed
from gimspg.repair.files.dataset import Posed

if TYPE_CHECKING:
    from gimspg.repair.files.ratings.ratings import Ratings


def pose_ratings(
    ratings: Ratings, known: Collection[str], bounds: Any, settings: dict[str, Any]
) -> PosedRatings:
    # Only the automatic mode has more to offer a grid. Another method may keep to factors.
    observed = _entries_or_grid(ratings) if "kind" in known else ratings.entries
    if "kind" in known and ratings.labels is None and not sparse.issparse(observed):
        settings = {"kind": "matrix"} | settings  # A file without labels says so of itself.
    return PosedRatings(ratings, observed, bounds, settings)


@dataclass(frozen=True, eq=False)
class PosedRatings(Posed):
    dataset: Ratings

    def warnings(self, result: Result, denoise: bool = False) -> list[str]:
        ratings = self.dataset
        filling = "the biases" if result.settings.get("kind") == "ratings" else "placeholders"
        labels = ratings.row_labels, ratings.column_labels
        named = [
            f"{noun} with no value get {filling}: {listed(names.take(empty).to_pylist())}."
            for noun, names, empty in zip(
                ("Rows", "Columns"), labels, ratings.empty_lines(), strict=True
            )
            if len(empty)
        ]
        return named + [text for text in result.warnings if not isinstance(text, EmptyLines)]


def _entries_or_grid(ratings: Ratings) -> Any:
    """Measurements that fill much of their grid deserve every model, as the grid itself gets."""
    # The models are loaded only once there is something to solve.
    from gimspg.repair.auto.kinds.ratings.kind import THIN_ON_A_SCALE
    from gimspg.repair.auto.kinds.ratings.noise import is_on_a_scale

    entries, (m, n) = ratings.entries, ratings.shape
    is_grid = ratings.has_small_grid and entries.nnz >= THIN_ON_A_SCALE * m * n
    is_grid = is_grid and not any(map(len, ratings.empty_lines()))
    return ratings.matrix if is_grid and not is_on_a_scale(entries.data) else entries
