"""The chance that each observed pixel is right, given what the other pixels predict for it.

An inlier misses its prediction by Student's t, on a scale that follows the errors around it, since
detail clusters; or it is a mere draw from the picture's histogram, as in fine print. An outlier
misses by a broad Gaussian, or is stuck at black or white. The shares are fitted by EM.
"""

import numpy as np
from scipy import ndimage

from gimspg.core.arrays import Floats, Mask, Singles

DEGREES = 5.5
"""Of freedom. Heavier tails let outliers in beside edges; lighter ones throw edges out."""
NOISE_ALONE = 1.2
"""Up to this many times the variance of the noise, errors are all but Gaussian."""
T_PEAK = 0.383
"""The density of a t at zero, to within 4%."""
AROUND, PRIOR_WEIGHT = 1.15, 0.03
"""A neighbourhood's width, in mean distances between samples, and the weight that steadies it."""
LONE = 1.3
"""A prediction is at most this many times as doubtful as those around it."""
LEVEL = 0.85, 0.4
"""No prediction is taken to be better than this share of the level, from sr = 0 to sr = 1."""
SETTLED = 0.5
"""Until this share of the run, scales lean towards the RMS. That spares detail not yet found."""
DAMPING = 0.45
"""The share of the last chance that is kept, so that two neighbours do not take turns."""
LEAST_UNFORESEEN, FIRST_UNFORESEEN, MOST_UNFORESEEN = 1e-4, 0.01, 0.05
"""The share of inliers drawn from the histogram: photographs end low, and drawings high."""
PEAK = 0.06
"""In `Tones`: only narrower peaks of the histogram count, such as ink and paper."""
ROUGH = 0.8
"""That share grows with this power of the local variance."""
FEWEST_OUTLIERS, MOST_OUTLIERS, NARROWEST = 0.002, 0.4, 0.1
"""Their share, and their deviation in `Tones`. Any narrower, and they would be the detail."""
TAIL, SATURATED = 0.04, 5.0
"""The range ends at a peak just after this quantile, if it holds so many times what follows."""
BIN = 0.004
"""Of the histogram, in `Tones`: one step of an 8-bit picture."""
UNBOUNDED = -np.inf, np.inf


def blurred(picture: Singles, width: float) -> Singles:
    return ndimage.gaussian_filter(picture, (width, width, 0), truncate=2.5)


class Inliers:
    def __init__(
        self,
        data: Singles,
        seen: Mask,
        chance: Singles,
        deviation: float,
        outliers: float,
        stuck: Singles,
    ) -> None:
        """`stuck` is the share of outliers with exactly a pixel's value, as in salt and pepper."""
        self.data, self.seen, self.deviation = data, seen, deviation
        self.stuck = stuck * (T_PEAK / deviation)
        self.lowest = float(data.min())
        self.bins = ((data - self.lowest) / BIN).astype(np.int16)
        self.width = AROUND / float(np.sqrt(seen.mean()))
        self.chance, self.least = chance, float(np.interp(seen.mean(), (0, 1), LEVEL))
        self.limits, self.unforeseen = UNBOUNDED, FIRST_UNFORESEEN
        self.outlier_share, self.outlier_variance = (
            min(max(outliers, FEWEST_OUTLIERS), MOST_OUTLIERS),
            0.2**2,
        )

    def update(self, predicted: Singles, doubt: Singles, level: float, done: float) -> Singles:
        """One step of EM. `doubt` is each prediction's relative variance; returns the absolute."""
        squares = (self.data - predicted) ** 2
        # A speck that was let in gathers a group of its like, which makes it look like detail.
        around = (9 * ndimage.uniform_filter(doubt, (3, 3, 1)) - doubt) / 8
        doubt = np.minimum(doubt, np.maximum(LONE * around, 1))
        power = 1 - 0.5 * min(done / SETTLED, 1)
        usual = self._around((squares / doubt) ** power) ** (1 / power)
        variance = np.maximum(usual * doubt, self.deviation**2) + (self.least * level) ** 2 * doubt
        counts = np.bincount(self.bins.ravel(), self.chance.ravel()).astype(float)
        self.limits = self._limits(counts)
        right = self._inlier_density(squares, variance, counts)
        wrong = self._outlier_density(squares)
        total = right + wrong + self.stuck
        if done > SETTLED:
            flat = self.seen & (variance <= np.median(variance[::3, ::3]))
            self._fit_outliers(flat * wrong / total, squares, flat)
        self.chance = DAMPING * self.chance + (1 - DAMPING) * (self.seen * right / total)
        return variance

    def _around(self, errors: Singles) -> Singles:
        """The mean over the inliers near each pixel, without the pixel itself."""
        own = 1 / (2 * np.pi * self.width**2)
        sums, weights = (
            np.maximum(blurred(terms, self.width) - own * terms, 0)
            for terms in (self.chance * errors, self.chance)
        )
        return np.asarray(sums / (weights + PRIOR_WEIGHT), np.float32)

    def _inlier_density(self, squares: Singles, variance: Singles, counts: Floats) -> Singles:
        fine, broad = (
            ndimage.gaussian_filter1d(counts, w, mode="constant") for w in (1, PEAK / BIN)
        )
        peaks = np.maximum(fine - broad, 0) / (BIN * counts.sum())
        roughness = (variance / float(variance.mean())) ** ROUGH
        drawn = self.unforeseen * roughness * peaks.astype(np.float32)[self.bins]
        # The noise is Gaussian: only what the prediction adds to it has heavy tails.
        degrees = DEGREES / np.maximum(1 - NOISE_ALONE * self.deviation**2 / variance, 0.3) ** 2
        tail = (1 + squares / (degrees * variance)) ** (-(degrees + 1) / 2)
        density = T_PEAK * tail / np.sqrt(variance) + drawn + 1e-20
        share = np.vdot(self.chance, drawn / density) / np.vdot(self.chance, roughness)
        self.unforeseen = float(np.clip(share, LEAST_UNFORESEEN, MOST_UNFORESEEN))
        beyond = (self.data - self.data.clip(*self.limits)) / (2 * self.deviation)
        return density * np.exp(-np.minimum(beyond**2 / 2, 5))

    def _outlier_density(self, squares: Singles) -> Singles:
        """Times their odds. It levels off, since a value far out is an outlier of another size."""
        odds, variance = self.outlier_share / (1 - self.outlier_share), self.outlier_variance
        peak = odds / float(np.sqrt(2 * np.pi * variance))
        return peak * np.exp(-np.minimum(squares / (2 * variance), 12))

    def _fit_outliers(self, chance: Singles, squares: Singles, flat: Mask) -> None:
        """From the flatter half of the picture, where they cannot be mistaken."""
        total = float(chance.sum()) + 1
        share = total / (np.count_nonzero(flat) + 1)
        self.outlier_share = float(np.clip(share, FEWEST_OUTLIERS, MOST_OUTLIERS))
        narrowest = max(NARROWEST, 4 * self.deviation)
        self.outlier_variance = max(float(np.vdot(chance, squares)) / total, narrowest**2)

    def _limits(self, counts: Floats) -> tuple[float, float]:
        width = 4 * self.deviation / BIN + 2
        low, high = _saturation(counts, width), counts.size - _saturation(counts[::-1], width)
        # Nearly all of a page is paper, and its print is no more out of range for that.
        if (high - low) * BIN < 2 * NARROWEST:
            return UNBOUNDED
        return self.lowest + low * BIN, self.lowest + high * BIN


def _saturation(counts: Floats, width: float) -> float:
    """The middle, in bins, of a peak as narrow as the noise at the start of a histogram; or −∞."""
    first, bins = int(np.searchsorted(counts.cumsum(), TAIL * counts.sum())), round(width)
    start = max(first - bins, 0)
    peak, after = counts[start : first + bins], counts[first + bins : first + 3 * bins]
    if peak.sum() < max(SATURATED * after.sum(), 1.5 * TAIL * counts.sum()):
        return -np.inf
    return start + 0.5 + float(np.average(np.arange(peak.size), weights=peak**2))
