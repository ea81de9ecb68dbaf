"""Noise-free matrices of exact rank, with few samples or many outliers.

Run: python -m benchmarks.exact [--seeds N]
"""

import argparse
from functools import partial

import numpy as np

from benchmarks import measuring
from gimspg import complete
from gimspg.core.arrays import Floats
from gimspg.core.problem import degrees_of_freedom

SIDE, RANK = 400, 5
CASES = ((1.5, 0.0), (2, 0.0), (4, 0.05), (12, 0.3), (12, 0.4))
"""Samples per degree of freedom, and the share of them that are outliers."""
RECOVERED = 1e-6


def make(samples: float, outliers: float, seed: int) -> tuple[Floats, Floats]:
    rng = np.random.default_rng(seed)
    truth = rng.normal(size=(SIDE, RANK)) @ rng.normal(size=(RANK, SIDE))
    count, seen = int(samples * degrees_of_freedom((SIDE, SIDE), RANK)), np.zeros(1, dtype=int)
    # A line with fewer samples than the rank is beyond any method.
    while min(np.bincount(line, minlength=SIDE).min() for line in np.divmod(seen, SIDE)) < RANK:
        seen = rng.choice(truth.size, count, replace=False)
    spoilt = seen[: int(outliers * seen.size)]
    observed = np.full(truth.shape, np.nan)
    observed.put(seen, truth.take(seen))
    observed.put(spoilt, rng.uniform(truth.min(), truth.max(), spoilt.size))
    return truth, observed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    seeds = range(parser.parse_args().seeds)
    measuring.print_header(
        *("Samples per degree of freedom", "Outliers", "Median error", "Worst error"),
        *("Recovered", "Others that warn", "Clean entries flagged, if recovered", "Time (s)"),
    )
    for samples, outliers in CASES:
        rows = []
        for seed in seeds:
            truth, observed = make(samples, outliers, seed)
            result, seconds = measuring.timed(partial(complete, observed), tries=1)
            error = np.linalg.norm(result.matrix - truth) / np.linalg.norm(truth)
            flagged = result.outliers[observed == truth].sum()
            rows.append((error, bool(result.warnings), flagged, seconds))
        errors, warned, flags, times = np.array(rows).T
        good = errors < RECOVERED
        measuring.print_row(
            *(samples, f"{outliers:.0%}", f"{np.median(errors):.0e}", f"{errors.max():.0e}"),
            f"{good.sum()} of {good.size}",
            f"{warned[~good].sum():.0f} of {np.sum(~good)}",
            f"{flags[good].sum():.0f}",
            f"{np.median(times):.2f}",
        )


if __name__ == "__main__":
    main()
