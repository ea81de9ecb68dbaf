"""Observed entries hidden from the models, in the shapes and the columns of the real holes."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gimspg.core.arrays import Floats, Indices, Mask
from gimspg.core.problem import Problem
from gimspg.repair.auto.selection.hole_shapes import Pieces

SMALL_SHARE, LARGE_SHARE = 0.04, 0.1
"""Of the entries, in one fold. Near the limit of recovery, a matrix can spare only the first."""
WANTED, MOST_FOLDS = 900, 10
"""Entries in all folds. So many tell apart two models whose errors differ by a few per cent."""
FEWEST, MOST = 12, 20_000
"""Entries in all folds. With fewer there is no verdict to be had, and more add nothing to it."""
CLUSTER_SIDE = 16
"""Errors this many rows or columns apart in one hole count as independent."""


@dataclass(frozen=True, eq=False)
class Fold:
    whole: Problem
    places: Indices
    """Into the problem's entries, ascending."""
    clusters: Indices
    """Entries of one cluster share their luck, and count as one in a standard error."""

    @cached_property
    def index(self) -> Indices:
        return self.whole.index[self.places]

    @property
    def values(self) -> Floats:
        return self.whole.values[self.places]

    @property
    def columns(self) -> Indices:
        return self.index % self.whole.shape[1]

    def training(self) -> Problem:
        index = np.delete(self.whole.index, self.places)
        return replace(self.whole, index=index, values=np.delete(self.whole.values, self.places))


@dataclass(frozen=True, eq=False)
class Holdout:
    problem: Problem
    eligible: Mask | bool = True
    """For each entry. A gross outlier would say nothing of any model."""
    holes: Mask | None = None
    """The real holes among the sites. Their runs and blocks are copied to random places."""
    ordered_axes: tuple[int, ...] = ()
    """Along these a copy may move, and a whole line may be hidden."""
    sites: Indices | None = None
    """For each entry. Those of one site would give each other away, and are hidden together."""
    weights: Floats | float = 1.0
    """How much likelier than usual each entry is to be hidden."""
    share: float = SMALL_SHARE
    most_folds: int = MOST_FOLDS

    def folds(self) -> list[Fold]:
        """None at all if the data cannot spare enough. The seed is fixed, so a run repeats."""
        problem, rng = self.problem, np.random.default_rng(0)
        share = min(LARGE_SHARE if problem.count < WANTED else self.share, MOST / problem.count)
        size = share * problem.count
        sites = problem.index if self.sites is None else self.sites
        # A permutation hides the wanted number whatever seed drew the real holes.
        numbers = np.arange(problem.count)
        if self.sites is not None:
            numbers = np.unique(sites, return_inverse=True)[1]
        count = int(numbers.max()) + 1
        turns = (rng.permutation(count)[numbers] + 0.5) / count / self.weights / share
        holes = self._fillable_holes()
        pieces = Pieces.of(holes)
        structured = pieces.places.size / max(holes.sum(), 1)

        folds = []
        for turn in range(min(int(np.ceil(WANTED / size)), self.most_folds)):
            is_due = (turn <= turns) & (turns < turn + 1)
            clusters = np.where(is_due & (turns < turn + 1 - structured), sites, -1)
            if wanted := round(structured * share * count):
                clusters = np.maximum(clusters, self._copies(pieces, holes, wanted, rng)[sites])
            places = self._spared(clusters)
            if places.size < size / 4:
                # No copy of so large a hole fits, so scattered entries stand in for it.
                places = self._spared(clusters := np.where(is_due, sites, -1))
            if places.size:
                labels = np.unique(clusters[places], return_inverse=True)[1]
                folds.append(Fold(problem, places, labels))
        return folds if sum(fold.places.size for fold in folds) >= FEWEST else []

    def _fillable_holes(self) -> Mask:
        """Without the empty lines that no model could fill."""
        holes = np.zeros((1, 1), dtype=bool) if self.holes is None else self.holes
        for axis in {0, 1} - set(self.ordered_axes):
            holes = holes & ~holes.all(axis=1 - axis, keepdims=True)
        return holes

    def _copies(
        self, pieces: Pieces, holes: Mask, wanted: int, rng: np.random.Generator
    ) -> Indices:
        """The cluster of each site that a copy of a real hole covers, and -1 elsewhere."""
        clusters = np.full(holes.size, -1)
        # With more copies than four, a few small holes would stand for all the data.
        for _ in range(4):
            places, labels = pieces.moved(self.ordered_axes or (0,), rng)
            free = ~holes.take(places) & (clusters[places] < 0)
            places, labels = places[free], labels[free]
            if places.size > wanted:
                # The last piece stays whole, unless that would double the fold.
                end = min(int(np.searchsorted(labels, labels[wanted - 1], "right")), 2 * wanted)
                places, labels = places[:end], labels[:end]
            rows, columns = np.divmod(places, holes.shape[1])
            tiles = rows // CLUSTER_SIDE * holes.shape[1] + columns // CLUSTER_SIDE
            within = np.unique(labels * holes.size + tiles, return_inverse=True)[1]
            clusters[places] = max(clusters.max() + 1, holes.size) + within
            if (wanted := wanted - places.size) <= 0:
                break
        return clusters

    def _spared(self, clusters: Indices) -> Indices:
        """The entries in a cluster, less those whose row or column would be left with nothing."""
        problem, places = self.problem, np.flatnonzero((clusters >= 0) & self.eligible)
        for axis, lines in enumerate(np.divmod(problem.index, problem.shape[1])):
            if axis not in self.ordered_axes and problem.shape[1 - axis] > 1:
                totals = np.bincount(lines)
                taken = np.bincount(lines[places], minlength=totals.size)
                places = places[(taken < totals)[lines[places]]]
        return places
