"""The changes that make a link describe another run."""

from gimspg.core.settings import settings_of
from gimspg.data.scenario import Scenario
from gimspg.player.links import names, reading
from gimspg.player.links.link import VIEW_PARAMS, Changes, Link, Params, changed
from gimspg.solvers.machinery.base import Solver

MAP_CHOICES = ("cell", "fit")
MAP_VIEWS = (*MAP_CHOICES, "colour", "target", "seeds")
"""Tune's parameters that pick something out of a map, and those that leave the map as it is."""


def edited(current: Params, changes: Changes) -> Params:
    """The link with these changes, and without what was chosen for the run that it described."""
    new = changed(current, changes)
    moved = {name for name in {*current, *new} if current.get(name) != new.get(name)}
    # A plugin may have a setting of one of these names.
    loose = new.keys() - changes.keys() - names.lane_params("")
    return {k: text for k, text in new.items() if not (k in loose and _is_outdated(k, moved))}


def _is_outdated(param: str, moved: set[str]) -> bool:
    """Tune's parameters begin with `tune_` where the method has a setting of the same name."""
    name, others = param.removeprefix("tune_"), {each.removeprefix("tune_") for each in moved}
    is_new_data = bool(moved & (settings_of(Scenario).keys() - {"seed"}))
    if name in MAP_CHOICES:
        # The fit does not depend on the map's points, but a cell's place does.
        return bool(others.difference(MAP_VIEWS, VIEW_PARAMS, ["points"] * (name == "fit")))
    if name in ("x", "y"):
        return "method" in moved
    axis, _, end = name.rpartition("_")
    if end in ("from", "to"):
        formula, _, constant = axis.partition(".")
        follows_data = axis in ("lam", "v", "mu0", "rank") and is_new_data
        return "method" in moved or follows_data or bool(constant and formula in moved)
    return name == "target" and is_new_data


def method_changes(lane: str, name: str) -> Changes:
    """Names this method in the lane."""
    return {lane + "method": None if name == names.method_spec(lane).default else name}


def method_switch(lane: str, old: str, new: str) -> Changes:
    """Keeps only the model: a step size chosen for one method would be unfair to the next."""
    kept = {names.solver_param(lane, name) for name in names.shared_with(old, new)}
    return dict.fromkeys(names.lane_params(lane) - kept) | method_changes(lane, new)


def lane_changes(lane: str, solver: Solver | None) -> Changes:
    """Puts this solver in the lane, or empties it."""
    cleared: Changes = dict.fromkeys([*names.lane_params(lane), lane + "method"])
    if solver is None:
        return cleared
    settings = {names.solver_param(lane, name): value for name, value in solver.changed().items()}
    return cleared | method_changes(lane, solver.name) | settings


def params_for(scenario: Scenario, first: Solver) -> Changes:
    """Makes the link describe exactly this run."""
    return dict.fromkeys(settings_of(Scenario)) | scenario.changed() | lane_changes("", first)


def without_rival(link: Link, removed: str) -> Changes:
    """The later lanes move up, so that the second, which has a default, is never left empty."""
    current, rivals = link.params, names.LANES[1:]
    others = [lane for lane in reading.active_lanes(link)[1:] if lane != removed]
    changes: Changes = {name: None for name in current if name.startswith(rivals)}
    for new, old in zip(rivals, others, strict=False):
        changes |= {new + n.removeprefix(old): v for n, v in current.items() if n.startswith(old)}
    # Named even where it is the default, since it is now a choice.
    return changes | {"b.method": reading.method(link, others[0])}
