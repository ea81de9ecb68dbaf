"""The two suites of problems, each small enough for the app to race, and a user's own."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from gimspg.core.errors import InputError
from gimspg.data.samples import PICTURES
from gimspg.data.scenario import OWN, OwnTruth, Scenario
from gimspg.experiments.grid import seeded

Problems = Mapping[str, Scenario]

_WORDS = {
    "slice": "at level {}",
    "condition": "condition {:g}",
    "offset": "offset {:g}",
    "holes": "holes: {}",
    "c": "{:.0%} outliers",
    "var_b": "outlier variance {:g}",
    "var_a": "noise variance {:g}",
    "tail_dof": "Student's t({:g}) noise",
    "noise": "noise: {}",
}


def name_of(scenario: Scenario) -> str:
    """The data and its sampling, and then whatever else differs from the default problem."""
    rows, columns = scenario.shape
    data = PICTURES[scenario.data].label if scenario.data in PICTURES else scenario.data.title()
    changed = scenario.changed()
    return ", ".join(
        [
            f"{data} {rows}×{columns}",
            *[f"rank {scenario.rank}"] * scenario.is_random,
            f"{scenario.sr:.0%} seen",
            *(words.format(changed[name]) for name, words in _WORDS.items() if name in changed),
        ]
    ).replace("_", " ")


def named(problems: Any) -> Problems:
    """From a list or a dict of problems. Those that would share a name get their places too."""
    values = problems.values() if isinstance(problems, Mapping) else problems
    is_many = isinstance(values, Iterable) and not isinstance(values, str | np.ndarray)
    scenarios = [_scenario(problem) for problem in values] if is_many else []
    if not scenarios:
        raise InputError("problems must be a list or a dict of at least one problem.")
    if isinstance(problems, Mapping):
        return dict(zip(map(str, problems), scenarios, strict=True))
    names = [name_of(scenario) for scenario in scenarios]
    return {
        f"{name} ({place})" if names.count(name) > 1 else name: scenario
        for place, (name, scenario) in enumerate(zip(names, scenarios, strict=True), start=1)
    }


def _scenario(problem: Any) -> Scenario:
    if isinstance(problem, Scenario):
        return problem
    if not isinstance(problem, tuple) or len(problem) != 2:
        raise InputError(
            "Each problem must be a gimspg.data.Scenario, or a pair (truth, observed) with NaN in "
            f"the holes of observed, not {type(problem).__name__}."
        )
    own = OwnTruth(problem[0], observed=problem[1])
    assert own.observed is not None
    return Scenario(data=OWN, own=own, sr=float(np.mean(~np.isnan(own.observed))))


def repeats(scenario: Scenario, seeds: int) -> tuple[Scenario, ...]:
    """The problem on each seed. One whose measurements are given has nothing to draw again."""
    return (scenario,) if scenario.is_fixed else seeded(scenario, seeds)


_SCENARIOS = (
    # Sizes and shapes.
    Scenario(m=40, n=40, rank=2, sr=0.8),
    Scenario(),
    Scenario(m=200, n=200, rank=10),
    Scenario(m=300, n=60, rank=4),
    # Ranks.
    Scenario(rank=1, sr=0.4),
    Scenario(rank=12),
    Scenario(m=120, n=120, rank=24, sr=0.7),
    # Sampling.
    Scenario(m=120, n=120, rank=3, sr=0.25),
    Scenario(sr=0.35),
    Scenario(rank=8, sr=0.95),
    Scenario(sr=0.8, holes="blocks"),
    # Noise.
    Scenario(c=0),
    Scenario(c=0.3),
    Scenario(var_b=25),
    Scenario(var_a=0.01, var_b=1),
    # Uniform factors give one singular value that dwarfs the rest.
    Scenario(data="uniform"),
    Scenario(data="uniform", rank=20, sr=0.8),
    Scenario(data="uniform", sr=0.3, c=0.05),
    # Pictures, which are only nearly of low rank.
    Scenario(data="mri", sr=0.4),
    Scenario(data="mri", slice=60, sr=0.8, holes="text"),
    Scenario(data="chart"),
    Scenario(data="camera", sr=0.7),
    Scenario(data="brick", sr=0.7),
    Scenario(data="ruler", sr=0.8),
)
_QUICK = (0, 1, 5, 8, 11, 12, 15, 18)
"""The places of one or two small problems from each group."""

HARD_KINDS: dict[str, dict[str, Any]] = {
    "plain": {},
    "condition 10": {"condition": 10},
    "condition 100": {"condition": 100},
    "gross outliers": {"c": 0.08, "var_b": 1e4},
    "offset": {"offset": 100},
    "heavy tails": {"tail_dof": 1, "var_a": 1e-3, "c": 0},
    "banded": {"holes": "band", "sr": 0.6},
    "block of holes": {"holes": "one_block", "sr": 0.8},
}
_HARD_SIZES = (
    Scenario(m=60, n=50, rank=3),
    Scenario(m=80, n=80, rank=4, sr=0.5),
    Scenario(m=120, n=100, rank=7),
)
SUITES = {"standard": 7000, "hard": 8000}
"""Each suite's first seed, far from those that anyone tunes on, which start at 0."""


def suite(quick: bool = False, name: str = "standard") -> Problems:
    """A quick suite is eight of its small problems."""
    if name not in SUITES:
        raise InputError(f"There is no suite {name!r}. Choose {' or '.join(map(repr, SUITES))}.")
    hard = [replace(size, **kind) for size in _HARD_SIZES for kind in HARD_KINDS.values()]
    scenarios, small = (hard, range(len(HARD_KINDS))) if name == "hard" else (_SCENARIOS, _QUICK)
    places = small if quick else range(len(scenarios))
    return named(replace(scenarios[place], seed=SUITES[name] + place) for place in places)
