"""Rows of a table, fetched at random. On a large problem, this is what waits for memory."""

import numpy as np

from gimspg.core.arrays import Floats, Indices

CACHE_LINE = 64
"""Bytes."""
CACHED = 2**20
"""Bytes of a table that stay in a core's own cache."""


def aligned(head: Floats, tail: Floats, kind: type) -> Floats:
    """The columns of both, with zeros between, so that rows fill whole halves of cache lines."""
    size, width = np.dtype(kind).itemsize, head.shape[1] + tail.shape[1]
    width += -width % min(CACHE_LINE // 2 // size, 1 << (width - 1).bit_length())
    memory: Floats = np.zeros(len(head) * width + CACHE_LINE, kind)
    start = -memory.ctypes.data % CACHE_LINE // size
    table = memory[start : start + len(head) * width].reshape(-1, width)
    table[:, : head.shape[1]], table[:, width - tail.shape[1] :] = head, tail
    return table


def gathered(table: Floats, index: Indices) -> Floats:
    """`table[index]`. The mode "clip" only skips the bounds check."""
    width, step = table.shape[1], CACHE_LINE // table.itemsize
    if table.nbytes > CACHED and width >= step:
        # A prefetch: single numbers are loaded many at once, and whole rows one by one.
        starts = index.astype(np.intp) * width
        for offset in range(0, width, step):
            table.reshape(-1)[offset:].take(starts, mode="clip")
    return table.take(index, axis=0, mode="clip")
