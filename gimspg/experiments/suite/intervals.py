"""How sure a comparison is: bootstrap intervals from runs that are paired by problem and seed."""

from collections.abc import Hashable, Sequence
from math import nan
from typing import Any, NamedTuple

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.errors import InputError

RESAMPLES, CONFIDENCE = 2000, 0.95
FEWEST_PAIRS = 4
"""Resampling fewer pairs than this says too little about their spread to give an interval."""


class Interval(NamedTuple):
    value: float
    low: float
    high: float


def cost_ratio(costs: Floats, baseline: Floats, problems: Sequence[Hashable]) -> Interval:
    """The geometric mean of cost over the baseline's, on the pairs where both costs are finite."""
    both = np.isfinite(costs) & np.isfinite(baseline)
    logs = np.log(costs[both] / baseline[both])
    kept = [problem for problem, is_kept in zip(problems, both, strict=True) if is_kept]
    return Interval(*np.exp(_mean(logs, kept)).tolist())


def solved_gain(solved: Any, baseline: Any, problems: Sequence[Hashable]) -> Interval:
    """The share of the runs that are solved, less the baseline's."""
    return _mean(np.asarray(solved, dtype=float) - np.asarray(baseline, dtype=float), problems)


def _mean(differences: Floats, problems: Sequence[Hashable]) -> Interval:
    """Each problem weighs the same. Problems are drawn again, and then each one's seeds.

    Seeds of one problem are alike, so drawing them as independent would give too narrow a range.
    """
    by_problem: dict[Hashable, list[float]] = {}
    for problem, difference in zip(problems, differences, strict=True):
        by_problem.setdefault(problem, []).append(difference)
    groups = list(by_problem.values())
    value = float(np.mean([np.mean(group) for group in groups])) if groups else nan
    if differences.size < FEWEST_PAIRS:
        return Interval(value, nan, nan)
    rng = np.random.default_rng(0)
    means = np.array([rng.choice(g, (RESAMPLES, len(g))).mean(axis=1) for g in groups])
    drawn = (RESAMPLES, len(groups))
    resampled = means[rng.integers(len(groups), size=drawn), rng.integers(RESAMPLES, size=drawn)]
    low, high = np.quantile(resampled.mean(axis=1), [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2])
    return Interval(value, float(low), float(high))


def paired_intervals(runs: Any, baseline: str | None = None) -> Any:
    """Compare each method of a benchmark with one of them, with 95% bootstrap intervals.

    Parameters
    ----------
    runs : pandas.DataFrame
        What `benchmark` returned, or its runs.csv read back.
    baseline : str, optional
        A name in the column `method`. By default it is the first.

    Returns
    -------
    pandas.DataFrame
        A row for each other method and each `measure`, with its `value`, `low` and `high`, and
        the number of `pairs` behind them. For "svds" and "seconds" the value is the geometric
        mean of the method's cost over the baseline's, on the runs that both solve. For "solved"
        it is the share that the method solves, less the baseline's. Under four pairs there is no
        interval.

    Examples
    --------
    >>> from gimspg.data import Scenario
    >>> from gimspg.experiments import benchmark
    >>> runs = benchmark(["mspg", "gimspg"], [Scenario(m=40, n=40, rank=2)], seeds=5)
    >>> paired_intervals(runs).measure.tolist()
    ['solved', 'svds', 'seconds']
    """
    import pandas as pd

    names = list(dict.fromkeys(runs.method))
    baseline = names[0] if baseline is None else baseline
    if baseline not in names:
        raise InputError(f"No method is called {baseline!r}. Choose one of {names}.")
    if runs.duplicated(["method", "problem", "seed"]).any():
        raise InputError(
            "A method has two runs on one problem and seed. Give one benchmark's runs."
        )
    rows = []
    for name in (name for name in names if name != baseline):
        pairs = runs[runs.method == name].merge(
            runs[runs.method == baseline], on=["problem", "seed"], suffixes=("", "_base")
        )
        problems = pairs.problem.tolist()
        gain = solved_gain(pairs.solved, pairs.solved_base, problems)
        rows.append((name, baseline, "solved", *gain, len(pairs)))
        for unit in ("svds", "seconds"):
            ours, base = pairs[[f"{unit}_to_target", f"{unit}_to_target_base"]].to_numpy(float).T
            count = int(np.isfinite(ours + base).sum())
            rows.append((name, baseline, unit, *cost_ratio(ours, base, problems), count))
    return pd.DataFrame(rows, columns=["method", "baseline", "measure", *Interval._fields, "pairs"])
