"""The periods of a series, and what other cycles say of each time. Arrays are (column, time)."""

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft
from scipy.ndimage import uniform_filter1d

from gimspg.core.arrays import Floats
from gimspg.repair.auto.numerics.interpolation import interpolate

TINY = 1e-12
"""Stands in for the sum of squares of a constant column; others have unit spread."""
_MOST_PERIODS = 3
"""Such as a day, a week and a year."""
_FEWEST_CYCLES = 3
"""With fewer, a period cannot be told from a trend."""
_CANDIDATES = 12
"""The highest peaks of the autocorrelation, which are then tested by folding."""
_LEAST_GAIN = 12.0
"""In deviance, for all columns together: beyond what the best of the candidates gains by luck."""
_PART = 0.6
"""A period's multiples fit too. A divisor with this share of the best gain comes before them."""


def find_periods(values: Floats) -> list[int]:
    """The strongest first: each one's folded means best predict what the earlier ones leave."""
    steps, periods = _prewhitened(values), list[int]()
    for _ in range(_MOST_PERIODS):
        # A lag next to a period only picks up the noise that its folded means left.
        fresh = [p for p in _candidates(steps) if all(abs(p - q) > q // 20 for q in periods)]
        doubt = _inflation(steps)
        gains = {p: _gain(steps, p, doubt) for p in fresh}
        best = max(gains.values(), default=0.0)
        if best < _LEAST_GAIN:
            break
        period = max(gains, key=gains.__getitem__)
        enough = max(_PART * best, _LEAST_GAIN)
        period = min(p for p, gain in gains.items() if period % p == 0 and gain >= enough)
        periods.append(period)
        steps = steps - other_cycles(steps, period, own=1.0)
    return periods


def fold(values: Floats, period: int) -> Floats:
    """As (column, cycle, phase), with the last cycle completed by holes."""
    padded = np.pad(values, ((0, 0), (0, -values.shape[1] % period)), constant_values=np.nan)
    return padded.reshape(len(values), -1, period)


def unfold(folded: Floats, length: int) -> Floats:
    return folded.reshape(len(folded), -1)[:, :length]


def other_cycles(values: Floats, period: int, decay: float = 1.0, own: float = 0.0) -> Floats:
    """The mean at the same phase, with weights that fall by `decay` for each cycle of distance."""
    # With scipy.stats, which it loads, it would add half to the time of `import gimspg`.
    from scipy.signal import lfilter

    folded = fold(values, period)
    both = np.stack([np.nan_to_num(folded), ~np.isnan(folded)])
    before = lfilter([0, 1], [1, -decay], both, axis=2)
    after = lfilter([0, 1], [1, -decay], both[:, :, ::-1], axis=2)[:, :, ::-1]
    sums, weights = before + after + own * both
    means = np.divide(sums, weights, out=np.zeros(sums.shape), where=weights > 0)
    return unfold(means, values.shape[1])


def without_trend(values: Floats, period: int) -> Floats:
    """Less the moving average over one period. There must be no holes."""
    trend = uniform_filter1d(values, period)
    # At the ends, the last whole period stands in.
    first, last = period // 2, values.shape[1] - 1 - (period - 1) // 2
    return values - trend[:, np.clip(np.arange(values.shape[1]), first, last)]


def interpolated(values: Floats) -> Floats:
    """Straight lines across the holes, and 0 in an empty column."""
    return np.ascontiguousarray(np.nan_to_num(interpolate(values.T)).T)


def _prewhitened(values: Floats) -> Floats:
    """Less what the last value foretells, so that a trend is no peak. Centred and winsorised."""
    lines = interpolated(values)
    lines -= lines.mean(axis=1, keepdims=True)
    carry = (lines[:, 1:] * lines[:, :-1]).sum(axis=1) / np.maximum((lines**2).sum(axis=1), TINY)
    steps = lines - carry[:, None] * np.roll(lines, 1, axis=1)
    steps[:, 0] = 0.0
    steps -= steps.mean(axis=1, keepdims=True)
    steps /= np.maximum(np.abs(steps).mean(axis=1, keepdims=True), TINY)
    # Five mean deviations are four standard ones.
    return np.where(np.isnan(values), np.nan, np.clip(steps, -5, 5))


def _candidates(steps: Floats) -> list[int]:
    length = steps.shape[1]
    size = next_fast_len(2 * length)
    power = (np.abs(rfft(np.nan_to_num(steps), size)) ** 2).sum(axis=0)
    products = irfft(power, size)[: length // _FEWEST_CYCLES + 2]
    lags = np.arange(2, len(products) - 1)
    peaks = lags[(products[lags] > products[lags - 1]) & (products[lags] >= products[lags + 1])]
    highest = peaks[np.argsort(-products[peaks])[:_CANDIDATES]]
    # A peak's top may be a step off, and its period may be a half or a third of it.
    near = [highest, highest[:2] - 1, highest[:2] + 1, highest[:1] // 2, highest[:1] // 3]
    return [int(lag) for lag in np.intersect1d(np.concatenate(near), lags)]


def _inflation(steps: Floats) -> Floats:
    """How many times each column's evidence is counted: by its next lags, and by other columns."""
    known = np.nan_to_num(steps)
    known /= np.maximum(np.linalg.norm(known, axis=1, keepdims=True), TINY)
    lagged = np.array([(known[:, k:] * known[:, :-k]).sum(axis=1) for k in (1, 2, 3)])
    # Bartlett's formula, over the lags that prewhitening may have left.
    return (1 + 2 * (lagged**2).sum(axis=0)) * np.maximum(((known @ known.T) ** 2).sum(axis=1), 1)


def _gain(steps: Floats, period: int, inflation: Floats) -> float:
    """The deviance that the other cycles' means explain, beyond one unit for each column."""
    means = np.where(np.isnan(steps), 0.0, other_cycles(steps, period))
    known = np.nan_to_num(steps)
    norms = np.sqrt((means**2).sum(axis=1) * (known**2).sum(axis=1))
    correlations = np.clip((means * known).sum(axis=1) / np.maximum(norms, TINY), 0, 0.999)
    gains = -(~np.isnan(steps)).sum(axis=1) * np.log1p(-(correlations**2))
    # Each pair of cycles counts twice in such a correlation.
    return float(((gains / 2 - 1) / inflation).sum())
