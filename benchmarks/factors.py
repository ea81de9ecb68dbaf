"""The accelerated method on sparse input and on operators, on one thread.

python -m benchmarks.factors scale     two sizes, beside the automatic mode and cmfrec
python -m benchmarks.factors svd       factors against the same steps with a full SVD
python -m benchmarks.factors sensing   Gaussian measurements with outliers
"""

import argparse
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib.util import find_spec

import numpy as np
from scipy import sparse

import gimspg
from benchmarks.measuring import peak_gigabytes, print_header, print_row, timed
from benchmarks.ratings import Method, cmfrec, random_entries
from gimspg.core.metrics import rmse
from gimspg.core.problem import degrees_of_freedom
from gimspg.data import Scenario

SEED, RANK = 2000, 5
"""No constant was chosen on this seed."""
SIDES = (5_000, 50_000)
METHODS: dict[str, Method] = {
    "Accelerated": partial(gimspg.complete, method="accelerated"),
    "Automatic mode": gimspg.complete,
    "cmfrec, told the rank": partial(
        cmfrec, k=RANK, lambda_=0.1, user_bias=False, item_bias=False, niter=15
    ),
}


def _one_size(name: str, side: int) -> tuple[object, ...]:
    entries, (rows, columns, truth) = random_entries(side, SEED, RANK)
    fit, seconds = timed(lambda: METHODS[name](entries))
    error = rmse(fit.predict(rows, columns), truth)
    figures = f"{error:.4f}", f"{seconds:.2f}", f"{peak_gigabytes():.2f}"
    return f"{side:,}", f"{entries.nnz:,}", name, getattr(fit, "rank", "given"), *figures


def scale() -> None:
    """Each run has a process of its own, whose peak memory includes making the data."""
    print_header("Side", "Entries", "Method", "Rank", "RMSE", "Time (s)", "Peak (GB)")
    names = [name for name in METHODS if find_spec("cmfrec") or "cmfrec" not in name]
    with ProcessPoolExecutor(
        1, multiprocessing.get_context("spawn"), max_tasks_per_child=1
    ) as pool:
        for side in SIDES:
            for name in names:
                print_row(*pool.submit(_one_size, name, side).result())


def svd() -> None:
    print_header("900×900, rank 15", "Route", "SVDs", "RMSE", "Time (s)")
    for sr in (0.15, 0.5):
        truth, observed = Scenario(m=900, n=900, rank=15, sr=sr, seed=SEED).make()
        places = np.nonzero(~np.isnan(observed))
        entries = sparse.coo_array((observed[places], places), observed.shape)
        for name, route in (("Factors", "auto"), ("Full SVD", "exact")):
            result, seconds = timed(partial(gimspg.complete, entries, "accelerated", svd=route))
            error = f"{rmse(result.matrix, truth):.4f}"
            print_row(f"sr {sr}", name, result.history[-1].svds, error, f"{seconds:.2f}")


def sensing(seeds: int = 10, shape: tuple[int, int] = (40, 30), rank: int = 3) -> None:
    """8% of the measurements are off by ten times their spread, and the rest by a hundredth."""
    print_header("Measurements for each unknown", "Recovered", "Relative error", "SVDs")
    for ratio in (2, 2.5, 3, 4):
        count, runs = round(ratio * degrees_of_freedom(shape, rank)), []
        for seed in range(SEED, SEED + seeds):
            rng = np.random.default_rng(seed)
            truth = rng.normal(size=(shape[0], rank)) @ rng.normal(size=(rank, shape[1]))
            a = rng.normal(size=(count, truth.size))
            y = a @ truth.ravel()
            y += y.std() * np.where(rng.random(count) < 0.08, 10, 0.01) * rng.normal(size=count)
            result, _ = timed(
                partial(gimspg.complete, y, "accelerated", operator=a, shape=shape), 1
            )
            error = rmse(result.matrix, truth) / truth.std()
            runs.append((result.rank == rank and error < 0.03, error, result.history[-1].svds))
        good, errors, svds = np.array(runs).T
        medians = f"{np.median(errors):.4f}", f"{np.median(svds):.0f}"
        print_row(ratio, f"{good.sum():.0f} of {seeds}", *medians)


if __name__ == "__main__":
    parts = {"scale": scale, "svd": svd, "sensing": lambda: sensing()}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=list(parts))
    parts[parser.parse_args().part]()
