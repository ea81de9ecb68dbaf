"""The pixels of a TIFF page that hold nothing: GDAL's no-data value, and absent tiles."""

import numpy as np
import tifffile


def absent(page: tifffile.TiffPage, raw: np.ndarray, no_data: float | None) -> np.ndarray:
    """H×W. `raw` has the page's values as they are stored, or is empty if they are not at hand."""
    planes, _, height, width, interleaved = page.shaped
    found = np.zeros((height, width), dtype=bool)
    is_left_out = np.equal(page.dataoffsets, 0) | np.equal(page.databytecounts, 0)
    if is_left_out.any():
        down, across = (
            (page.tilelength, page.tilewidth) if page.is_tiled else (page.rowsperstrip, width)
        )
        tiles = np.any(is_left_out.reshape(-1, -(-height // down), -(-width // across)), axis=0)
        found |= tiles[np.ix_(np.arange(height) // down, np.arange(width) // across)]
    if no_data is not None and raw.size:
        with np.errstate(over="ignore"):
            mark = raw.dtype.type(no_data) if raw.dtype.kind == "f" else no_data
        found |= (raw == mark).reshape(planes, height, width, interleaved).all(axis=(0, 3))
    return found
