"""The app's controls in the site's groups, less the options that need the app."""

from dataclasses import dataclass, field, replace
from typing import Any

from gimspg.data.scenario import Scenario
from gimspg.experiments.compare import labels_for
from gimspg.player.controls import data, method, rule
from gimspg.player.controls.control import Control
from gimspg.player.links import names, writing
from gimspg.player.links.link import Changes, Link
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.smoothing import SmoothingSolver
from gimspg.web.limits import needs_app


@dataclass(frozen=True)
class Group:
    name: str
    controls: list[Control]
    title: str = ""
    """A group with a title is folded away under it."""
    buttons: dict[str, Changes] = field(default_factory=dict)
    note: str = ""

    def described(self) -> dict[str, Any]:
        return vars(self) | {"controls": [_described(control) for control in self.controls]}


def groups(link: Link, scenario: Scenario, lanes: dict[str, Solver]) -> list[Group]:
    """`lanes` has each solver by its prefix. With several, the page is a race."""
    solver = lanes[""]
    rest = {**method.folded(link, scenario, solver), **data.folded(link, scenario)}
    found = [
        Group("data", list(data.main(link, scenario).values())),
        _method(link, scenario, solver, ""),
        Group("rule", _rule(link, scenario, solver), "Your own rule"),
        Group(
            "more",
            list(rest.values()),
            "More settings",
            {"Reset everything": dict.fromkeys(link.params)},
        ),
    ]
    for (lane, rival), label in zip(lanes.items(), labels_for(list(lanes.values())), strict=True):
        if lane:
            group = _method(link, scenario, rival, lane)
            remove = {"Remove": writing.without_rival(link, lane)} if len(lanes) > 2 else {}
            found.append(replace(group, title=f"Against {label}", buttons=group.buttons | remove))
    if 1 < len(lanes) < len(names.LANES):
        free = next(lane for lane in names.LANES if lane not in lanes)
        added = dict.fromkeys(names.lane_params(free)) | writing.method_changes(free, "accelerated")
        found.append(Group("add", [], buttons={"Add a method": added}))
    return [group for group in found if group.controls or group.buttons]


def _method(link: Link, scenario: Scenario, solver: Solver, lane: str) -> Group:
    sliders = method.main(link, scenario, solver, lane).values()
    back = method.back_to_suggested(link, solver, lane)
    buttons = {"Back to suggested λ and v": back} if back else {}
    note = "" if sliders else solver.summary
    if method.follows_a_path(scenario, solver):
        note = "Continuation brings λ and v down along the run."
    controls = [method.choice(link, solver, lane), *sliders]
    return Group(f"{lane}method", controls, buttons=buttons, note=note)


def _rule(link: Link, scenario: Scenario, solver: Solver) -> list[Control]:
    formulas, switches = rule.formulas(link, scenario, solver), rule.switches(link, solver)
    controls = [*formulas.values(), *switches.values()]
    if isinstance(solver, SmoothingSolver) and "alpha" in formulas:
        controls.insert(0, rule.start_from(link, solver))
    return controls


def _described(control: Control) -> dict[str, Any]:
    options = [pair for pair in control.options.items() if not needs_app(control.param, pair[0])]
    return vars(control) | {"options": options, "also": None}
