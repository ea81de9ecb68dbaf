"""Which methods have changed their results on Section 4, so that their records are kept apart."""

from typing import NamedTuple

from gimspg.experiments.paper.plan import PARAMETERS

FIRST = 1
"""The revision of every record in format 1, which has no column for it."""


class Change(NamedTuple):
    methods: tuple[str, ...]
    before: str
    """What each of them did until then."""
    parameters: tuple[str, ...] = PARAMETERS
    """The choices of --parameters under which the results changed."""


CHANGES = (
    Change(("fpca",), "had no rank cut, and so was plain FPC"),
    Change(("auto",), "fitted one low-rank model to all data"),
    Change(
        ("gimspg", "mspg", "mspg-backtracking", "mspg-authors", "guarded"),
        "took a smaller λ where the rank is clear",
        ("suggested",),
    ),
    Change(("auto",), "had other models, and chose among them by other rules"),
    Change(("accelerated",), "had other inertia and another stop, and no continuation"),
)
"""Oldest first. Add one whenever a method's results change."""


def revision(method: str, parameters: str) -> int:
    return FIRST + len(_changes(method, parameters))


def difference(method: str, parameters: str, recorded: int) -> str:
    """How the method behind records of another revision differs from today's."""
    if recorded > revision(method, parameters):
        return "a later release, in which it has changed"
    change = _changes(method, parameters)[recorded - FIRST]
    return f"an earlier release, in which it {change.before}"


def _changes(method: str, parameters: str) -> list[Change]:
    return [c for c in CHANGES if method in c.methods and parameters in c.parameters]
