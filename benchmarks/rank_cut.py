"""FPCA with its rank cut, and without it, when it is plain FPC.

Run: python -m benchmarks.rank_cut
"""

from dataclasses import replace
from typing import Any

import numpy as np

import gimspg
from benchmarks import measuring
from gimspg.data import Scenario

AS_IN_THE_PAPER = {"tol": 1e-4}
CASES: tuple[tuple[str, Scenario, dict[str, Any]], ...] = (
    ("Clean 40×40, rank 8, sr 0.5", Scenario(m=40, n=40, rank=8, sr=0.5, var_a=0, c=0), {}),
    ("Gaussian 100×100, rank 30, sr 0.6", Scenario(rank=30, sr=0.6), AS_IN_THE_PAPER),
    (
        "Uniform 100×100, rank 30, sr 0.8",
        Scenario(data="uniform", rank=30, sr=0.8),
        AS_IN_THE_PAPER,
    ),
)


def cells(scenario: Scenario, **settings: Any) -> tuple[str, str]:
    errors, svds = [], []
    for seed in measuring.SEEDS:
        truth, observed = replace(scenario, seed=seed).make()
        result = gimspg.complete(observed, "fpca", **settings)
        errors.append(np.linalg.norm(result.matrix - truth) / np.linalg.norm(truth))
        svds.append(result.history[-1].svds)
    return f"{np.median(errors):.2g} ({max(errors):.2g})", f"{np.median(svds):.0f}"


def main() -> None:
    measuring.print_header("Case", "FPCA", "SVDs", "FPC", "SVDs")
    for name, scenario, settings in CASES:
        both = *cells(scenario, **settings), *cells(scenario, rank_cut=0, **settings)
        measuring.print_row(name, *both)
    truth, observed = Scenario(m=1000, n=1000, rank=50, sr=0.2, var_a=0, c=0).make()
    error = np.linalg.norm(gimspg.complete(observed, "fpca").matrix - truth) / np.linalg.norm(truth)
    print(f"\nThe case of FPCA's abstract, 1000×1000 of rank 50 at sr 0.2: {error:.2g}")


if __name__ == "__main__":
    main()
