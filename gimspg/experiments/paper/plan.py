"""Which trials Section 4 is made of."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

from gimspg.core.errors import InputError
from gimspg.core.settings import settings_of
from gimspg.data.scenario import FACTORS, OWN, OwnTruth, Scenario
from gimspg.experiments.trial import Trial
from gimspg.registry import METHODS as SOLVERS
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.relaxation import RelaxationSolver
from gimspg.solvers.mspg_backtracking import AUTHORS_CHOICES

RANK = 30
SIZES = tuple(range(100, 201, 10))
RATIOS = (0.8, 0.6, 0.2)
PICTURE_RATIOS = {"chart": (0.2, 0.6, 0.8), "ruler": (0.2, 0.6, 0.8), "mri": (0.6, 0.8)}
MRI_SLICE = 37
"""The paper's 38th, counted from 0."""
BETAS = tuple(tenths / 10 for tenths in range(10))
BETA_SIZE, BETA_RATIO = 150, 0.6
AS_AUTHORS, GUARDED, ACCELERATED, ADMM = "mspg-authors", "guarded", "accelerated", "admm"
JUDGED = ("gimspg", "mspg", "mspg-backtracking", "vbmfl1", "fpca", "svt")
"""The methods of the paper's claims. The others stand beside them, and enter no verdict."""
METHODS = (*JUDGED, AS_AUTHORS, GUARDED, ACCELERATED, ADMM, "auto")
USUAL_METHODS = tuple(method for method in METHODS if method != GUARDED)
OWN_STOP = (ACCELERATED, "auto")
"""These do not stop on a short step, so the paper's tolerance is not theirs."""
VARIANTS: dict[str, tuple[str, dict[str, Any]]] = {
    AS_AUTHORS: ("mspg-backtracking", AUTHORS_CHOICES),
    GUARDED: ("gimspg", {"schedule": "guarded"}),
}
"""Columns that are a method of the library with some settings changed."""
PARTS = ("beta", "tables", *PICTURE_RATIOS)
NOISES = tuple(settings_of(Scenario)["noise"].choices)
PARAMETERS = ("suggested", "printed")

LEAST_TRIALS = 5
"""Of each random cell, however short the time."""
PAPER_TOL = 1e-4
PRINTED = {"lam": 20.0, "v": 20.0, "mu0": 1.0}
"""The paper gives λ and μ₀. It never gives v, which is the MSPG authors'."""
PRINTED_PICTURE_H = 2.7
AUTHORS_MU0 = dict.fromkeys(FACTORS, 10.0) | {"chart": 8.0, "ruler": 8.0, "mri": 1.0}
BLEND_PICTURE_VARIANCE = 1e-3

Originals = Mapping[str, OwnTruth]


@dataclass(frozen=True, kw_only=True)
class Options:
    factors: tuple[str, ...] = FACTORS
    noise: str = "mixture"
    parameters: str = "suggested"
    trials: int = 20
    """Of each random cell. A picture is damaged once, as in the paper."""
    only: tuple[str, ...] = PARTS
    sizes: tuple[int, ...] = SIZES
    ratios: tuple[float, ...] = RATIOS
    betas: tuple[float, ...] = BETAS
    methods: tuple[str, ...] = USUAL_METHODS

    def __post_init__(self) -> None:
        if self.trials < 1:
            raise InputError(f"trials must be at least 1, not {self.trials}.")
        for name, allowed in CHOICES.items():
            given = getattr(self, name)
            values = (given,) if isinstance(given, str) else given
            if not values or not set(values) <= set(allowed):
                raise InputError(f"{name} must be chosen from {', '.join(map(str, allowed))}.")
            if not isinstance(given, str):
                # One order, so that the same choice is the same options.
                object.__setattr__(self, name, tuple(item for item in allowed if item in values))


CHOICES: dict[str, tuple[Any, ...]] = {
    "factors": FACTORS,
    "noise": NOISES,
    "parameters": PARAMETERS,
    "only": PARTS,
    "sizes": SIZES,
    "ratios": RATIOS,
    "betas": BETAS,
    "methods": METHODS,
}
QUICK: dict[str, Any] = {
    "trials": 1,
    "only": ("beta", "tables", "mri"),
    "sizes": (100, 150),
    "betas": (0.0, 0.4, 0.8),
}


class Job(NamedTuple):
    """One trial's place in Section 4."""

    part: str
    data: str
    sr: float
    size: int
    """m, or 0 for a picture."""
    method: str
    beta: float | None
    seed: int


def jobs(options: Options) -> Iterator[Job]:
    """A seed at a time, so that an unfinished run has every cell to the same depth."""
    for seed in range(options.trials):
        if "beta" in options.only and "gimspg" in options.methods:
            for data, beta in product(options.factors, options.betas):
                yield Job("beta", data, BETA_RATIO, BETA_SIZE, "gimspg", beta, seed)
        if "tables" in options.only:
            cells = product(options.factors, options.ratios, options.sizes, options.methods)
            for data, sr, size, method in cells:
                yield job_for(data, sr, size, method, seed)
        for data in (name for name in options.only if name in PICTURE_RATIOS and seed == 0):
            for sr, method in product(PICTURE_RATIOS[data], options.methods):
                if sr in options.ratios:
                    yield job_for(data, sr, 0, method, seed)


def stages(options: Options) -> list[list[Job]]:
    """The jobs in the order in which a limited time is spent on them.

    The first stage has `LEAST_TRIALS` of every cell. Each later one adds a seed to one size, and
    the smallest size gets all its seeds first.
    """
    grouped = defaultdict(list)
    for job in jobs(options):
        grouped[(job.size, job.seed) if job.seed >= LEAST_TRIALS else (0, 0)].append(job)
    return [grouped[key] for key in sorted(grouped)]


def job_for(data: str, sr: float, size: int, method: str, seed: int) -> Job:
    """One method in one cell of the tables."""
    beta = (0.3 if data == "mri" else 0.4) if method == "gimspg" else None
    return Job("tables" if data in FACTORS else data, data, sr, size, method, beta, seed)


def trial_of(job: Job, options: Options, originals: Originals | None = None) -> Trial:
    scenario = _scenario(job, options, (originals or {}).get(job.data))
    return Trial(scenario, _solver(job, options), keep_matrix=scenario.is_picture)


def _scenario(job: Job, options: Options, original: OwnTruth | None) -> Scenario:
    """It does not depend on the method: all of them get the same data, holes and noise."""
    values: dict[str, Any] = {"data": job.data, "sr": job.sr, "noise": options.noise}
    if job.data in FACTORS:
        values |= {"m": job.size, "n": job.size, "rank": RANK}
    elif options.noise == "blend":
        values["var_a"] = BLEND_PICTURE_VARIANCE
    if original:
        values |= {"data": OWN, "own": original}
    elif job.data == "mri":
        values["slice"] = MRI_SLICE
    return Scenario(**values, seed=job.seed)


def _solver(job: Job, options: Options) -> Solver:
    name, changes = VARIANTS.get(job.method, (job.method, {}))
    solver = SOLVERS[name]
    values: dict[str, Any] = {} if job.method in OWN_STOP else {"tol": PAPER_TOL}
    if job.beta is not None:
        values["beta"] = job.beta
    if options.parameters == "printed" and issubclass(solver, RelaxationSolver):
        values |= PRINTED
        if name == "mspg-backtracking" and job.data not in FACTORS:
            values["h"] = PRINTED_PICTURE_H
        if job.method == AS_AUTHORS:
            values["mu0"] = AUTHORS_MU0[job.data]
    return solver(**values | changes)
