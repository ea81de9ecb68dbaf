"""Which methods find the truth of hard problems, at what cost, and whether their misses warn.

python -m benchmarks.recovery             64 problems of eight kinds
python -m benchmarks.recovery threshold   the fewest samples for each unknown that suffice
python -m benchmarks.recovery pictures    the accelerated method's choice on pictures
"""

import argparse
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

import gimspg
from benchmarks.measuring import print_header, print_row, timed
from gimspg.core.metrics import psnr, rmse
from gimspg.core.problem import degrees_of_freedom
from gimspg.data import Scenario

FIRST_SEED = 2000
"""No constant was chosen on a seed from here on."""
KINDS: dict[str, dict[str, Any]] = {
    "plain": {},
    "condition 10": {"condition": 10},
    "condition 100": {"condition": 100},
    "gross outliers": {"c": 0.08, "var_b": 1e4},
    "offset": {"offset": 50},
    "Cauchy noise": {"c": 0, "tail_dof": 1},
    "band": {"holes": "band", "sr": 0.6},
    "block": {"holes": "one_block", "sr": 0.88},
}
METHODS: dict[str, dict[str, Any]] = {
    "Accelerated": {"method": "accelerated"},
    "GIMSPG, continuation": {"method": "gimspg", "continuation": True},
    "MSPG, continuation": {"method": "mspg", "continuation": True},
    "Accelerated, no continuation": {"method": "accelerated", "continuation": False},
    "GIMSPG": {"method": "gimspg"},
    "MSPG": {"method": "mspg"},
    "VBMFL1": {"method": "vbmfl1"},
}
RATIOS = (1.25, 1.5, 1.75, 2.0, 2.5, 3.0, 4.0)
RECOVERED = 0.02
"""The relative error that counts in the search for a threshold, where no method is a reference."""


class Outcome(NamedTuple):
    error: float
    rank: int
    warned: bool
    svds: int
    seconds: float


def drawn(kind: str, seed: int) -> Scenario:
    """60 to 120 a side, of rank 2 to 9, with at least 3.5 samples for each unknown."""
    rng = np.random.default_rng([seed, list(KINDS).index(kind)])
    m, n, rank = map(int, (*rng.integers(60, 121, 2), rng.integers(2, 10)))
    least = 3.5 * degrees_of_freedom((m, n), rank) / (m * n)
    sr = round(float(np.clip(rng.uniform(0.4, 0.8), least, 0.9)), 2)
    return replace(Scenario(m=m, n=n, rank=rank, sr=sr, seed=seed), **KINDS[kind])


def outcome(scenario: Scenario, **settings: Any) -> Outcome:
    truth, observed = scenario.make()
    result, seconds = timed(lambda: gimspg.complete(observed, **settings), tries=1)
    error, svds = rmse(result.matrix, truth), result.history[-1].svds
    return Outcome(error, result.rank, bool(result.warnings), svds, seconds)


def hard(seeds: range) -> None:
    """A problem is recovered with its true rank and at most twice the automatic mode's error."""
    problems = [drawn(kind, seed) for kind in KINDS for seed in seeds]
    reference = np.array([outcome(scenario, method="auto") for scenario in problems])
    ranks = [scenario.true_rank for scenario in problems]
    columns = ("Recovered", "Error", "SVDs", "Time (ms)", "Misses that warn", "Successes that warn")
    print_header("Method", *columns, "Misses by kind")
    for name, settings in METHODS.items():
        error, rank, warned, svds, seconds = np.array([outcome(s, **settings) for s in problems]).T
        good = (error <= 2 * reference[:, 0]) & (rank == ranks)
        missed = zip(KINDS, (~good).reshape(len(KINDS), -1).sum(axis=1), strict=True)
        print_row(
            name,
            f"{good.sum()} of {good.size}",
            f"{np.median(error[good] / reference[good, 0]):.2f}",
            f"{np.median(svds[good]):.0f}",
            f"{1000 * np.median(seconds[good]):.0f}",
            *(f"{warned[some].sum():.0f} of {some.sum()}" for some in (~good, good)),
            ", ".join(f"{kind} {count}" for kind, count in missed if count),
        )
    print(f"The automatic mode takes a median {1000 * np.median(reference[:, 4]):.0f} ms.")


def threshold(seeds: range) -> None:
    """On 80×80 of rank 6, with the paper's noise."""
    base = Scenario(m=80, n=80, rank=6)
    share = degrees_of_freedom((base.m, base.n), base.rank) / (base.m * base.n)
    lineup = {"Accelerated": "accelerated", "Automatic mode": "auto", "VBMFL1": "vbmfl1"}
    print_header("Samples for each unknown", *map(str, RATIOS))
    for name, method in lineup.items():
        counts = []
        for ratio in RATIOS:
            problems = [replace(base, sr=ratio * share, seed=seed) for seed in seeds]
            errors = [outcome(s, method=method).error / s.make().truth.std() for s in problems]
            counts.append(f"{sum(error < RECOVERED for error in errors)} of {len(seeds)}")
        print_row(name, *counts)


def pictures(seeds: range) -> None:
    print_header("Picture", "sr", "Continuation chosen", "Without it (dB)", "With it (dB)")
    for name, sr in (("mri", 0.8), ("mri", 0.3), ("chart", 0.6), ("ruler", 0.8), ("camera", 0.5)):
        scenario = Scenario(data=name, sr=sr, seed=seeds[0])
        chosen = gimspg.iterate(scenario.make().observed, "accelerated").settings["continuation"]
        both = (outcome(scenario, method="accelerated", continuation=on) for on in (False, True))
        print_row(name, sr, "yes" if chosen else "no", *(f"{psnr(o.error):.2f}" for o in both))


def main() -> None:
    parts = {part.__name__: part for part in (hard, threshold, pictures)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=list(parts), default="hard")
    parser.add_argument("--seeds", type=int, default=8, help="how many for each kind")
    parser.add_argument("--first-seed", type=int, default=FIRST_SEED)
    args = parser.parse_args()
    parts[args.part](range(args.first_seed, args.first_seed + args.seeds))


if __name__ == "__main__":
    main()
