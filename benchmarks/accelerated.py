"""What each method pays to reach the objective at which MSPG stops, as a share of MSPG's cost.

Run: python -m benchmarks.accelerated [--images DIR] [--seeds N] [--first-seed S] [--no-rivals]
"""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import measuring
from gimspg.core.arrays import Floats
from gimspg.data import Scenario
from gimspg.experiments.trial import Trial, blas, run_trial
from gimspg.registry import make_solver
from gimspg.solvers.machinery.base import Solver

FIRST_SEED = 500
"""No constant was chosen on a seed from here on."""
FIXED: dict[str, Any] = {"continuation": False}
"""Every method minimises one objective, with the suggested λ and v."""
PATIENCE = 3
"""A rival may take this many times MSPG's iterations."""
RIVALS = {
    "Longer step, no inertia": make_solver("accelerated", alpha=0, beta=0, tol=0, **FIXED),
    "MSPG, residual rule": make_solver("mspg", mu_rule="residual", tol=0),
    "ADMM": make_solver("admm", tol=0),
    "GIMSPG": make_solver("gimspg", tol=0),
}


def problems(images: Path | None) -> dict[str, Scenario]:
    random = [
        Scenario(),
        Scenario(m=200, n=200, rank=10, sr=0.5),
        Scenario(m=150, n=150, rank=30, sr=0.8),
        Scenario(m=150, n=150, rank=30, sr=0.6),
        Scenario(m=300, n=60, rank=4, sr=0.5),
        Scenario(m=150, n=150, rank=5, sr=0.2),
        Scenario(m=120, n=120, rank=8, sr=0.3),
        Scenario(data="uniform", m=150, n=150, rank=30, sr=0.6),
        Scenario(data="uniform", m=150, n=150, rank=30, sr=0.2),
        Scenario(data="uniform", rank=5, sr=0.4),
    ]
    pictures = [("MRI", 0.8), ("MRI", 0.4), ("Chart", 0.6), ("Ruler", 0.8)]
    return {f"{s.data.title()} {s.m}×{s.n}, rank {s.rank}, sr {s.sr}": s for s in random} | {
        f"{name}, sr {sr}": measuring.picture(name.lower(), images, sr) for name, sr in pictures
    }


def cost_to(target: float, scenario: Scenario, solver: Solver) -> tuple[float, float]:
    """SVDs and CPU seconds, with refused steps and the suggestion of settings included."""
    with blas().limit(limits=1):
        for _, record in Trial(scenario, solver).start():
            if record.objective is not None and record.objective <= target:
                return record.svds, record.seconds
    return np.inf, np.inf


def race(scenario: Scenario, rivals: list[Solver]) -> Floats:
    """MSPG's SVDs, and then the table's other columns."""
    plain, fast = (
        run_trial(Trial(scenario, make_solver(m, **FIXED))) for m in ("mspg", "accelerated")
    )
    target, svds, seconds = (plain.last(curve) for curve in ("objective", "svds", "seconds"))
    row = [
        svds,
        fast.cost_to(target, "svds", "objective") / svds,
        fast.cost_to(target, "seconds", "objective") / seconds,
        fast.last("svds") / svds,
        fast.last("rmse") / plain.last("rmse"),
    ]
    for rival in rivals:
        patient = replace(rival, max_iter=PATIENCE * plain.iterations)
        row += np.divide(cost_to(target, scenario, patient), (svds, seconds)).tolist()
    return np.array(row)


def print_row(name: str, row: Floats) -> None:
    shares = (f"{share:.2f}" if np.isfinite(share) else "never" for share in row[1:])
    measuring.print_row(name, f"{row[0]:.0f}", *shares)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    measuring.add_images_option(parser)
    parser.add_argument("--seeds", type=int, default=3, help="how many for each problem")
    parser.add_argument("--first-seed", type=int, default=FIRST_SEED)
    parser.add_argument("--no-rivals", action="store_true", help="race only MSPG")
    args = parser.parse_args()
    rivals = {} if args.no_rivals else RIVALS
    seeds = range(args.first_seed, args.first_seed + args.seeds)

    ours = ("Accelerated, SVDs", "Time", "SVDs at its stop", "RMSE at its stop")
    theirs = (title for name in rivals for title in (f"{name}, SVDs", "Time"))
    measuring.print_header("Problem", "MSPG's SVDs", *ours, *theirs)
    runs: list[Floats] = []
    for name, scenario in problems(args.images).items():
        rows = [race(replace(scenario, seed=seed), list(rivals.values())) for seed in seeds]
        print_row(name, np.median(rows, axis=0))
        runs += rows
    print_row("**Median of all runs**", np.median(runs, axis=0))
    print_row("**Worst run**", np.max(runs, axis=0))


if __name__ == "__main__":
    main()
