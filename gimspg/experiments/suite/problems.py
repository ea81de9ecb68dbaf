"""The suite's problems. Each can be recovered, and is small enough for the app to race."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from gimspg.data.samples import PICTURES
from gimspg.data.scenario import Scenario

Problems = Mapping[str, Scenario]

_WORDS = {
    "slice": "at level {}",
    "holes": "holes: {}",
    "c": "{:.0%} outliers",
    "var_b": "outlier variance {:g}",
    "var_a": "noise variance {:g}",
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
    )


def named(scenarios: Problems | Iterable[Scenario]) -> Problems:
    """Scenarios that would have one name are told apart by their places in the list."""
    values = scenarios.values() if isinstance(scenarios, Mapping) else scenarios
    given = list(values) if isinstance(values, Iterable) else []
    if not given or not all(isinstance(scenario, Scenario) for scenario in given):
        raise ValueError("problems must be a list or a dict of at least one gimspg.data.Scenario.")
    if isinstance(scenarios, Mapping):
        return {str(name): scenario for name, scenario in scenarios.items()}
    names = [name_of(scenario) for scenario in given]
    return {
        f"{name} ({place})" if names.count(name) > 1 else name: scenario
        for place, (name, scenario) in enumerate(zip(names, given, strict=True), start=1)
    }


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
_FIRST_SEED = 7000
"""Far from the seeds that anyone tunes on, which start at 0."""
_QUICK = (0, 1, 5, 8, 11, 12, 15, 18)
"""The places of one or two small problems from each group."""


def suite(quick: bool = False) -> Problems:
    places = _QUICK if quick else range(len(_SCENARIOS))
    return named(replace(_SCENARIOS[place], seed=_FIRST_SEED + place) for place in places)
