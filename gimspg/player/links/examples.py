"""The one-click examples, each with what to watch in it."""

from typing import Any, NamedTuple

from gimspg.player.links import reading, writing
from gimspg.player.links.link import VIEW_PARAMS, Changes, Link, Params, changed
from gimspg.player.links.names import PINS
from gimspg.solvers.machinery.base import Solver


class Example(NamedTuple):
    label: str
    watch: str
    params: dict[str, Any]
    speed: float
    """Of the player, so that the film lasts long enough to follow."""


EXAMPLES = {
    "picture": Example(
        "Repair a picture",
        "Watch the writing fade from the estimate, and the specks go although nobody said where "
        "they are. A picture is only nearly of low rank, so a good repair has a high rank. The "
        "badges say what is proved.",
        # Of the pictures, the cheapest to solve and to send to a whole class.
        {"data": "mri", "holes": "text", "sr": 0.9},
        0.25,
    ),
    "exact": Example(
        "Exact low rank",
        "Watch the singular values: the five above the cap v are kept and rise to the truth's "
        "rings, while all the others shrink to zero.",
        {"c": 0, "var_a": 0},
        0.25,
    ),
    "outliers": Example(
        "Outliers",
        "The amber entries are wildly wrong, and the method is not told which they are. Watch "
        "them leave the estimate: under the ℓ1 loss a wild entry pulls no harder than a mild one.",
        {"var_b": 25, "outliers": True},
        0.5,
    ),
    "few": Example(
        "Too few samples",
        "Watch the objective fall while the error stays high: many matrices of this rank fit so "
        "few entries. Then raise sr until the truth comes back.",
        {"m": 60, "n": 60, "sr": 0.15, "max_iter": 300},
        1,
    ),
    "stuck": Example(
        "Stuck, then freed",
        "Watch the singular values: two that the hole makes start above v and stay, and the "
        "weakest true one stays under it. Then free it, and watch v come down as they enter.",
        {"m": 60, "n": 60, "rank": 4, "condition": 30, "holes": "one_block", "sr": 0.85}
        | {"max_iter": 120},
        1,
    ),
    "inertia": Example(
        "When inertia wins",
        "Watch the RMSE: rising inertia, kept only while it descends, gets there well before "
        "the two pinned runs, MSPG and the paper's GIMSPG.",
        {"sr": 0.4, "method": "accelerated", "continuation": False}
        | {"p1.method": "mspg", "p2.method": "gimspg"},
        0.5,
    ),
}
OPENING = EXAMPLES["picture"].params


def matching(params: Params) -> str | None:
    """The example that these parameters describe, however it is looked at or compared."""

    def run(some: Params) -> Params:
        return {k: text for k, text in some.items() if k not in VIEW_PARAMS and not _is_pin(k)}

    for name, example in EXAMPLES.items():
        own = changed({}, example.params)
        has_its_pins = set(_pins(own)) <= set(_pins(params))
        if run(own) == run(params) and has_its_pins:
            return name
    return None


def opening(name: str, current: Params) -> Changes:
    """The changes that open this example. The visitor's pins stay, and its own join if they fit."""
    params, showing = changed({}, EXAMPLES[name].params), matching(current)
    lent = _pins(changed({}, EXAMPLES[showing].params)) if showing else []
    pins = dict.fromkeys([*(pin for pin in _pins(current) if pin not in lent), *_pins(params)])
    changes: Changes = dict.fromkeys(current) | {k: x for k, x in params.items() if not _is_pin(k)}
    for prefix, pin in zip(PINS, pins, strict=False):
        changes |= writing.lane_changes(prefix, pin)
    return changes


def _is_pin(param: str) -> bool:
    return param.startswith(PINS)


def _pins(params: Params) -> list[Solver]:
    return list(reading.pins(Link(params)).values())
