"""Holes that chance did not scatter: runs, blocks, whole time steps. And copies of them."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from gimspg.core.arrays import Indices, Mask

UNLIKELY = 0.01
"""A run is structure if scattered holes would make one so long in this share of all arrays."""


@dataclass(frozen=True, eq=False)
class Pieces:
    """The connected pieces of structured holes."""

    shape: tuple[int, int]
    places: Indices
    labels: Indices
    """From 0, for each place."""

    @classmethod
    def of(cls, holes: Mask) -> "Pieces":
        structured = _long_runs(holes) | _long_runs(holes.T).T
        places = np.flatnonzero(structured)
        labels = ndimage.label(structured)[0].take(places) - 1 if places.size else places
        return cls((holes.shape[0], holes.shape[1]), places, labels)

    def moved(self, axes: tuple[int, ...], rng: np.random.Generator) -> tuple[Indices, Indices]:
        """Each piece at a random place along `axes`: places and labels, in a random order."""
        count = int(self.labels.max()) + 1
        lines = list(np.divmod(self.places, self.shape[1]))
        for axis in axes:
            shifts = rng.integers(self.shape[axis], size=count)
            lines[axis] = (lines[axis] + shifts[self.labels]) % self.shape[axis]
        labels = rng.permutation(count)[self.labels]
        order = np.argsort(labels, kind="stable")
        return (lines[0] * self.shape[1] + lines[1])[order], labels[order]


def _long_runs(holes: Mask) -> Mask:
    """The holes in runs along a row that are too long for chance, or are too often whole rows."""
    after_seen = holes[:, 1:][~holes[:, :-1]]
    # How often a run starts tells the rate of scattered holes, however long the other runs are.
    rate = (after_seen.sum() + 1) / (after_seen.size + 2)
    longest = np.log(UNLIKELY / holes.size) / np.log(rate)
    edges = np.diff(np.pad(holes, ((0, 0), (0, 1))).ravel().view(np.int8), prepend=np.int8(0))
    starts, ends = np.flatnonzero(edges > 0), np.flatnonzero(edges < 0)
    is_long = ends - starts > longest
    is_whole = ends - starts == holes.shape[1]
    if holes.shape[1] > 1 and is_whole.sum() > 1 + 4 * len(holes) * rate ** holes.shape[1]:
        is_long |= is_whole
    edges[starts[~is_long]] = edges[ends[~is_long]] = 0
    return np.cumsum(edges, dtype=np.int8).reshape(len(holes), -1)[:, :-1] > 0
