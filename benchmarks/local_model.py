"""The local model's rates beside measured ones: python -m benchmarks.local_model."""

import argparse
import warnings
from typing import Any

import numpy as np

import gimspg
from benchmarks.measuring import print_header, print_row, timed
from gimspg.core.arrays import Floats
from gimspg.core.assumptions import remark_2
from gimspg.data import Scenario
from gimspg.theory import LocalModel, NotApplicable, local_model

FIRST, LAST = 1e-7, 1e-13
"""A rate is measured while the relative step falls from the one length to the other."""
LONG_RUN = 200


def problem(seed: int) -> tuple[Scenario, float | None]:
    rng = np.random.default_rng(seed)
    m, n, rank = (int(k) for k in (*rng.integers(40, 81, 2), rng.integers(2, 7)))
    sr, c = rng.uniform(0.4, 0.8), rng.choice([0.0, 0.1, 0.2])
    return Scenario(m=m, n=n, rank=rank, sr=sr, c=c, seed=seed), (None, 0.1, 0.3)[seed % 3]


def settings(model: LocalModel) -> dict[str, tuple[float, float, float]]:
    alpha, h = remark_2(0.4, 0.9)
    return {
        "MSPG": (0.0, 0.0, 1 / 0.98),
        "Remark 2, β = 0.4": (alpha, 0.4, h),
        "α = β = 0.5, h = 1": (0.5, 0.5, 1.0),
        "α = 0.8, β = 0.3, h = 1": (0.8, 0.3, 1.0),
        "`best(h=1)`": model.best(h=1),
        "`best()`": model.best(),
    }


def measured_rate(
    observed: Floats, result: gimspg.Result, mu: float, alpha: float, beta: float, h: float
) -> float:
    """Of the solver with μ held: the slope of a line through the logarithms of its steps."""
    held: dict[str, Any] = {
        "mu0": mu,
        "mu_rule": lambda readings: readings.mu,
        "tol": LAST,
        "max_iter": 3000,
    }
    # Half the least singular value is a v that the rank cannot cross on the way.
    v = result.history[-1].singular_values[result.rank - 1] / 2
    model = {"lam": v * result.settings["lam"] / result.settings["v"], "v": v, "x0": result}
    run = gimspg.complete(observed, "gimspg", alpha=alpha, beta=beta, h=h, **held, **model)
    lengths = run.history.column("change")[1:]
    tail = np.log(lengths[np.argmax(lengths < FIRST) :])
    if run.rank != result.rank or lengths[-1] > FIRST:
        return np.nan
    return float(np.exp(np.polyfit(np.arange(tail.size), tail, 1)[0]))


def long_run_rate(
    observed: Floats, model: LocalModel, alpha: float, beta: float, h: float
) -> float:
    """Of the same step near the solution, with the error scaled back up so that it never ends.

    A real run reaches rounding error before the slowest mode has quite taken over.
    """

    def step(x: Floats, previous: Floats) -> Floats:
        y, z = x + alpha * (x - previous), x + beta * (x - previous)
        w = y - np.nan_to_num(z - observed).clip(-model.mu, model.mu) / h
        leading = np.linalg.eigh(w.T @ w)[1][:, -model.rank :]
        return np.asarray(w @ leading @ leading.T)

    centre = model.solution
    drift = step(centre, centre)
    error, growth = np.random.default_rng(0).standard_normal((2, *centre.shape)), []
    for _ in range(LONG_RUN):
        error *= 1e-6 / np.linalg.norm(error)
        error = np.array([step(*(centre + error)) - drift, error[0]])
        growth.append(np.log(np.linalg.norm(error) / 1e-6))
    return float(np.exp(np.mean(growth[LONG_RUN // 2 :])))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first-seed", type=int, default=500)
    parser.add_argument("--problems", type=int, default=24)
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    rates: dict[str, list[tuple[float, ...]]] = {}
    for seed in range(options.first_seed, options.first_seed + options.problems):
        scenario, mu = problem(seed)
        observed = scenario.make().observed
        result = gimspg.complete(observed, "accelerated")
        try:
            model = local_model(observed, result, mu)
        except NotApplicable as reason:
            print(f"Seed {seed}: {reason}")
            continue
        for name, step in settings(model).items():
            measured = measured_rate(observed, result, model.mu, *step)
            long_run = long_run_rate(observed, model, *step)
            rates.setdefault(name, []).append((model.rate(*step), long_run, measured))

    gaps = (
        "Worst gap, long run",
        "Median gap, real runs",
        "Worst gap, real runs",
        "Real runs within 0.02",
    )
    print_header("Step", "Median predicted rate", *gaps)
    for name, rows in rates.items():
        predicted, long_run, measured = np.array(rows).T
        gap = np.abs(predicted - measured)
        figures = np.median(predicted), np.abs(predicted - long_run).max(), np.nanmedian(gap)
        texts = (f"{figure:.3f}" for figure in (*figures, np.nanmax(gap)))
        print_row(name, *texts, f"{np.sum(gap <= 0.02)} of {gap.size}")

    observed = Scenario(seed=options.first_seed).make().observed
    result = gimspg.complete(observed, "accelerated")
    _, seconds = timed(lambda: local_model(observed, result).best(beta=0.4))
    print(f"\nThe model and a search for its best, at 100×100: {seconds:.3f} s")


if __name__ == "__main__":
    main()
