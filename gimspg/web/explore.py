"""What Explore and Compare show for a link, and what a visitor's action makes of that link."""

from typing import Any

from gimspg.core.settings import Setting, settings_of
from gimspg.data.samples import PICTURES
from gimspg.data.scenario import Scenario
from gimspg.player.controls import method
from gimspg.player.introduction import describe
from gimspg.player.lanes import lanes_of
from gimspg.player.links import examples, reading, writing
from gimspg.player.links.examples import Example
from gimspg.player.links.link import Changes, Link, Params, changed
from gimspg.player.pins import describe_pins, pin_changes
from gimspg.player.previews import describe_sliders
from gimspg.solvers.machinery.base import Solver
from gimspg.web import limits, races, sidebar

SWITCH = Setting(False, "", "", bool)
SWITCHES = ("outliers", "errors", "gap")
PICTURE = Example(
    examples.EXAMPLES["picture"].label,
    "Watch the holes fill, and the specks go although nobody said where they are. A picture is "
    "only nearly of low rank, so a good repair has a high rank.",
    {"data": "mri", "sr": 0.8},
    0.25,
)
"""The app's own example has writing on it, which takes Pillow to draw."""
EXAMPLES = examples.EXAMPLES | {"picture": PICTURE}


def view(params: Params, is_race: bool, action: dict[str, Any] | None = None) -> dict[str, Any]:
    """The page for the link after `action`. `assets/site/types.d.ts` lists its fields."""
    params, left_out = limits.within_reach(changed({}, params))
    if action:
        params = writing.edited(params, _changes(Link(params), is_race, action))
    link = Link(params)
    scenario, lanes = _read(link, is_race)
    solvers, pins = list(lanes.values()), {} if is_race else reading.pins(link)
    example = EXAMPLES.get("" if is_race else _example(params))
    return {
        "params": params,
        "groups": [group.described() for group in sidebar.groups(link, scenario, lanes)],
        "examples": {name: each.label for name, each in EXAMPLES.items()},
        "example": example and example.label,
        "introduction": describe(scenario, solvers[0]),
        "watch": example.watch if example else limits.note_on_size(scenario),
        "speed": example.speed if example else 1,
        "credit": PICTURES[scenario.data].credit if scenario.data in PICTURES else "",
        "switches": {name: link.read(name, SWITCH) for name in SWITCHES},
        "overlay": method.overlay_in(link),
        "race": races.enter(scenario, solvers),
        "lanes": lanes_of(solvers),
        "sliders": describe_sliders(scenario, solvers, list(lanes), params),
        "kept": describe_pins(scenario, solvers[0], pins),
        "pins_race": races.enter(scenario, list(pins.values())),
        "is_predictable": scenario.is_random and "beta" in settings_of(type(solvers[0])),
        "left_out": left_out,
        "faults": _faults(link, lanes),
    }


def _read(link: Link, is_race: bool) -> tuple[Scenario, dict[str, Solver]]:
    prefixes = reading.active_lanes(link) if is_race else [""]
    lanes = {lane: reading.lane(link, lane).solver for lane in prefixes}
    return limits.small_enough(reading.scenario(link)), lanes


def _example(params: Params) -> str:
    return "picture" if params == changed({}, PICTURE.params) else examples.matching(params) or ""


def _changes(link: Link, is_race: bool, action: dict[str, Any]) -> Changes:
    scenario, lanes = _read(link, is_race)
    match action:
        case {"param": param, "value": value}:
            every = (c for group in sidebar.groups(link, scenario, lanes) for c in group.controls)
            # An earlier action may have taken the control away since it was used.
            return next((each.changes(value) for each in every if each.param == param), {})
        case {"example": "picture"}:
            return examples.opening("picture", link.params) | {"holes": None} | PICTURE.params
        case {"example": name}:
            return examples.opening(name, link.params)
        case {"pin": event}:
            return pin_changes(event, lanes[""], reading.pins(link))
        case {"switches": states, "overlay": slider}:
            overlay = {method.OVERLAY: slider and method.overlay_text(slider)}
            return {name: states.get(name) or None for name in SWITCHES} | overlay
    return dict(action["changes"])


def _faults(link: Link, lanes: dict[str, Solver]) -> list[str]:
    """Call it last, when every parameter has been read."""
    unused = [
        f"Your {settings_of(type(solver))[name].symbol} for {solver.label} was not run, and what "
        f"you see is without it. {fault}"
        for lane, solver in lanes.items()
        for name, fault in reading.lane(link, lane).faults.items()
    ]
    return unused + limits.rejections(link)
