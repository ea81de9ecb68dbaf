"""The choice of a method, the sliders of its main settings, and the boxes of the others."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial

from gimspg.core.settings import settings_of
from gimspg.data.scenario import Scenario
from gimspg.experiments.acting import acting
from gimspg.experiments.compare import GUARDED
from gimspg.player.controls import inertia, rule, symbols
from gimspg.player.controls.control import Control, Controls, for_setting, select
from gimspg.player.links import names, reading, writing
from gimspg.player.links.link import Changes, Link
from gimspg.player.suggested import in_force
from gimspg.player.tracks import FOLLOWERS, NAMES, STEP, tracks
from gimspg.registry import METHODS
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.relaxation import RelaxationSolver

OVERLAY = "fan"
"""The parameter that keeps previews on the charts: 1 for the first slider, or another's name."""
GUARDED_SUMMARY = (
    "Ours, not the paper's: strong inertia, kept only where it descends; else MSPG's step."
)


def labels() -> dict[str, str]:
    return {name: cls.label + " (ours)" * (name == "auto") for name, cls in METHODS.items()}


def summary(solver: Solver) -> str:
    return GUARDED_SUMMARY if _has_guarded_schedule(solver) else solver.summary


def _has_guarded_schedule(solver: Solver) -> bool:
    return getattr(solver, "schedule", None) == GUARDED


def choice(link: Link, solver: Solver, lane: str = "", offered: Collection[str] = ()) -> Control:
    """Among the methods that are `offered`, or else among all."""
    options = {name: label for name, label in labels().items() if name in (offered or METHODS)}
    # The guarded schedule is GIMSPG's, but a link that asks for it shows it like a method.
    is_guarded = solver.name == "gimspg" and _has_guarded_schedule(solver)
    return select(
        link,
        lane + "method",
        replace(names.method_spec(lane), help=summary(solver)),
        ({GUARDED: "Guarded inertia (ours)"} if is_guarded else {}) | options,
        GUARDED if is_guarded else solver.name,
        partial(writing.method_switch, lane, solver.name),
    )


def overlay_in(link: Link) -> str | None:
    """The value of `OVERLAY`, if previews are to be kept on the charts."""
    text = link.params.get(OVERLAY, "0")
    return None if text == "0" else text


def overlay_text(param: str) -> str:
    return "1" if param == NAMES[0] else param


def sliders(link: Link, scenario: Scenario, solver: Solver, lane: str = "") -> Controls:
    """By the setting's name. λ and v follow the data until they are moved."""
    controls, specs = {}, settings_of(type(solver))
    for name, track in tracks(scenario, solver).items():
        param, is_suggested = lane + name, name in FOLLOWERS and getattr(solver, name) is None
        label = symbols.label(name, specs[name].symbol) + " (suggested)" * is_suggested
        also = partial(_overlay_follows, link, param)
        control = Control("slider", param, label, specs[name].help, track.value, also=also)
        if track.is_log:
            controls[name] = replace(control, stops=track.stops, has_previews=True)
        else:
            low, high = track.stops
            controls[name] = replace(control, low=low, high=high, step=STEP, has_previews=True)
    if "beta" in controls:
        controls["beta"] = inertia.with_notes(controls["beta"], solver)
    return controls


def _overlay_follows(link: Link, param: str, _: float) -> Changes:
    return {OVERLAY: overlay_in(link) and overlay_text(param)}


def main(link: Link, scenario: Scenario, solver: Solver, lane: str = "") -> Controls:
    """The sliders but α's, which is folded away with the rule, and the switch that holds h."""
    controls = {k: x for k, x in sliders(link, scenario, solver, lane).items() if k != "alpha"}
    if "beta" not in controls or not (switch := inertia.hold_h(solver, lane)):
        return controls
    levels = {name: controls.pop(name) for name in FOLLOWERS if name in controls}
    return controls | {"hold_h": switch} | levels


def folded(link: Link, scenario: Scenario, solver: Solver, lane: str = "") -> Controls:
    """A box for each other setting that acts, and for exact values of λ and v."""
    used, is_ours = in_force(scenario, solver), isinstance(solver, RelaxationSolver)
    slid = tracks(scenario, solver).keys() - set(FOLLOWERS)
    wanted = acting(solver) - rule.settings(solver) - slid
    controls = {}
    for name in sorted((name for name in used if name in wanted), key=FOLLOWERS.__contains__):
        spec = reading.lane_spec(link, lane, solver.name, name)
        # Another method's h or alpha is not the paper's, and must not get the paper's words.
        label = None if is_ours else spec.symbol
        param, given = names.solver_param(lane, name), getattr(solver, name)
        controls[name] = for_setting(link, param, spec, used[name], given, label)
    return controls


def back_to_suggested(link: Link, solver: Solver, lane: str = "") -> Changes:
    """Hands λ and v back to the data. It is empty if they follow it already."""
    taken = [lane + name for name in FOLLOWERS if lane + name in link.params]
    return dict.fromkeys(taken) if isinstance(solver, RelaxationSolver) else {}


def follows_a_path(scenario: Scenario, solver: Solver) -> bool:
    """Whether continuation is on, by the link or by the method's own choice."""
    return isinstance(solver, RelaxationSolver) and bool(
        in_force(scenario, solver).get("continuation")
    )
