"""The spectral step of a whole picture, shared out in tiles and taken only where it is wanted.

All tiles read the same picture, and their sums are added before the average is taken. So the
result is that of one large tile, whatever the number of cores, and there are no seams.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from gimspg.core.arrays import Indices, Mask, Singles
from gimspg.core.cores import usable_cores
from gimspg.repair.auto.kinds.picture.patches import matching
from gimspg.repair.auto.kinds.picture.patches.shrinkage import shrink

TILE = 160
"""The longest side. With its margins, a tile and its sums stay in the cache."""
WIDEST_PATCH = 20


class Grouping(NamedTuple):
    side: int
    stride: int
    members: int
    turn: int
    """Each turn shifts the grid of leading patches."""


class Tile:
    """The groups whose first patch starts in one rectangle, and the window that they reach."""

    def __init__(
        self, spans: tuple[range, range], wanted: Mask, places: Indices, reach: int
    ) -> None:
        # A search window that meets the far border moves inwards by up to a patch.
        margin = reach + WIDEST_PATCH
        self.spans, self.shape, self.reach = spans, wanted.shape, reach
        self.corner = [
            max(min(span.start - reach, length - margin - reach), 0)
            for span, length in zip(spans, wanted.shape, strict=True)
        ]
        self.window = tuple(
            slice(start, max(span.stop, reach + 1) + margin)
            for start, span in zip(self.corner, spans, strict=True)
        )
        self.wanted = wanted[self.window]
        self.local = np.flatnonzero(self.wanted).astype(np.int32)
        y, x = np.divmod(self.local, np.int64(self.wanted.shape[1]))
        flat = (y + self.corner[0]) * wanted.shape[1] + x + self.corner[1]
        self.slots = np.searchsorted(places, flat).astype(np.int32)
        self.grouping: Grouping | None = None

    def sums(
        self, picture: Singles, guide: Singles, grouping: Grouping, level: float, left_out: bool
    ) -> Singles:
        """As `shrink` gives them, at this window's wanted pixels."""
        part = np.ascontiguousarray(picture[self.window])
        touched = matching.touching(self.wanted, grouping.side)
        if grouping != self.grouping:
            self.grouping, self.groups = (
                grouping,
                self._matched(guide[self.window], touched, grouping),
            )
        sums = shrink(part, self.groups, grouping.side, level, touched, left_out)
        return sums.reshape(len(sums), self.wanted.size, -1).take(self.local, axis=1)

    def _matched(self, part: Singles, touched: Mask, grouping: Grouping) -> Indices:
        side, stride, members, turn = grouping
        lines = []
        for axis, span in enumerate(self.spans):
            every = matching.grid_lines(self.shape[axis], side, stride, turn, axis)
            lines.append(every[(span.start <= every) & (every < span.stop)] - self.corner[axis])
        corners = np.add.outer(lines[0] * part.shape[1], lines[1]).ravel()
        grey = part @ np.full(part.shape[2], 1 / part.shape[2], np.float32)
        # Where every pixel is wanted, all weigh alike.
        return matching.match(
            grey, corners[touched.take(corners)], side, members, self.reach, self.wanted
        )


class Tiles:
    def __init__(self, wanted: Mask, reach: int = matching.REACH) -> None:
        self.places = np.flatnonzero(wanted)
        """The wanted pixels, in the order of every result."""
        self.tiles = [
            Tile((rows, columns), wanted, self.places, reach)
            for rows, columns in product(*map(_spans, wanted.shape))
            if wanted[
                rows.start : rows.stop + WIDEST_PATCH, columns.start : columns.stop + WIDEST_PATCH
            ].any()
        ]
        self.cores = min(usable_cores(), len(self.tiles))

    def sums(
        self,
        picture: Singles,
        grouping: Grouping,
        level: float,
        left_out: bool,
        guide: Singles | None = None,
    ) -> Singles:
        """Pairs × wanted pixels × channels × (weight·error, weight), as in `shrink`.

        Patches are matched on `guide`, or on the picture itself.
        """
        channels, guide = picture.shape[2], picture if guide is None else guide
        total = np.zeros((1 + left_out, self.places.size, 2 * channels), np.float32)
        parts = self._each(lambda tile: tile.sums(picture, guide, grouping, level, left_out))
        for tile, part in zip(self.tiles, parts, strict=True):
            for pair, sums in zip(total, part, strict=True):
                pair[tile.slots] = pair.take(tile.slots, axis=0) + sums
        return total.reshape(len(total), -1, channels, 2)

    def _each(self, work: Callable[[Tile], Singles]) -> Iterator[Singles]:
        if self.cores <= 1:
            yield from map(work, self.tiles)
        else:
            with ThreadPoolExecutor(self.cores) as pool:
                yield from pool.map(work, self.tiles)


def _spans(length: int) -> list[range]:
    ends = np.linspace(0, length, -(-length // TILE) + 1).astype(int)
    return [range(start, stop) for start, stop in pairwise(ends)]
