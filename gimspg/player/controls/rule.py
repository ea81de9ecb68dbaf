"""The controls of "Your own rule": formulas for α, β and h, the guard, μ's rule, loss, penalty."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from gimspg.core.settings import settings_of
from gimspg.data.scenario import Scenario
from gimspg.experiments.acting import acting
from gimspg.experiments.compare import GUARDED
from gimspg.parts.formula import FUNCTIONS
from gimspg.parts.losses import LOSSES
from gimspg.parts.penalties import PENALTIES
from gimspg.player.controls import ready_rules
from gimspg.player.controls.control import Control, Controls, formula, number, select, toggle
from gimspg.player.links import names, reading
from gimspg.player.links.link import Changes, Link
from gimspg.player.suggested import in_force
from gimspg.registry import _OURS
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.relaxation import RelaxationSolver
from gimspg.solvers.machinery.smoothing import SmoothingSolver

RULES = ("alpha", "beta", "h")
CHOSEN = ("guard", "mu_rule", "loss", "quantile", "penalty")
MU_RULES = {"paper": "The paper's test", "residual": "By the residual (ours)"}
VARIABLES = {
    "`k`, `j`": "the iteration, and the steps since the guard last refused one",
    "`mu`, `mu0`, `mu_prev`": "μ now, at the start and in the last step",
    "`alpha`": "this step's α, in β and h",
    "`alpha_prev`, `h_prev`": "the last step's α and h",
    "`rho`": "the last step's residual ρ",
    "`change`": "what the last step added to the smoothed objective",
    "`curvature`": "along the last step, from 0 to 1",
    "`slope`": "the cosine between the gradient and the last step, positive if that went uphill",
}
GRAMMAR = (
    "Give a number, or a formula with `+ - * / ** %`, comparisons (which give 1 or 0) and "
    f"{', '.join(f'`{name}`' for name in FUNCTIONS)}. Name a constant, as in "
    "`j/(j+c) where c=7`, and Tune can sweep it. A formula may read:\n"
    + "".join(f"\n- {variable}: {meaning}" for variable, meaning in VARIABLES.items())
)


def settings(solver: Solver) -> set[str]:
    """The names of the settings whose controls are declared here."""
    specs = settings_of(type(solver)) if isinstance(solver, RelaxationSolver) else {}
    return {name for name, spec in specs.items() if spec.is_rule or name in CHOSEN}


def start_from(link: Link, solver: SmoothingSolver, lane: str = "") -> Control:
    """The choice of a ready rule. It has no parameter of its own, but sets the rule's."""
    rules, param = ready_rules.offered(solver), f"{lane}ready_rule"
    is_as_typed = not reading.lane(link, lane, solver.name).faults

    def written_out(label: str | None) -> Changes:
        given = dict.fromkeys(ready_rules.PARTS) | rules[label].settings if label else {}
        return {param: None} | {lane + name: value for name, value in given.items()}

    return Control(
        "select",
        param,
        "Start from",
        "  \n".join(f"**{label}**: {rule.about}" for label, rule in rules.items()),
        ready_rules.matching(solver) if is_as_typed else None,
        options={label: label for label in rules},
        hint="A ready rule",
        also=written_out,
    )


def formulas(link: Link, scenario: Scenario, solver: Solver, lane: str = "") -> Controls:
    controls = {}
    for name in filter(settings(solver).__contains__, RULES):
        spec, followed = names.solver_spec(solver.name, name), in_force(scenario, solver)[name]
        hint = f"{followed:.3g}" if isinstance(followed, float) else "follows β by Remark 2"
        spec = replace(spec, help=f"{spec.help} {GRAMMAR}")
        controls[name] = formula(link, lane + name, spec, hint)
    return controls


def switches(link: Link, solver: Solver, lane: str = "") -> Controls:
    """For those of CHOSEN that act."""
    titles = {"mu_rule": "When μ falls", "loss": "Loss", "penalty": "Penalty"}
    labels = {"mu_rule": MU_RULES, "loss": _ours(LOSSES, "loss")}
    labels["penalty"] = _ours(PENALTIES, "penalty")
    controls = {}
    for name in filter((settings(solver) & acting(solver)).__contains__, CHOSEN):
        spec = reading.lane_spec(link, lane, solver.name, name)
        if name == "guard":
            controls[name] = _guard(link, solver, lane)
        elif name == "quantile":
            controls[name] = number(link, lane + name, spec)
        else:
            options = {each: labels[name].get(each, each) for each in spec.choices}
            controls[name] = select(link, lane + name, replace(spec, symbol=titles[name]), options)
    return controls


def _guard(link: Link, solver: Any, lane: str) -> Control:
    spec = replace(names.solver_spec(solver.name, "guard"), symbol="Guard each step")
    # The guarded schedule has a guard of its own, so the switch goes off only with that schedule.
    # Its inertia is written out, to stay as it was.
    changes = {}
    if getattr(solver, "schedule", None) == GUARDED:
        inertia = {"schedule": None} | dict(zip(RULES, solver.inertia, strict=True))
        changes = {lane + name: value for name, value in inertia.items()}
    return toggle(link, lane + "guard", spec, solver.is_guarded, lambda _: changes)


def _ours(registered: Mapping[str, Any], noun: str) -> dict[str, str]:
    """The labels of our own parts. A plugin's go by their names."""
    return {name: registered[name].label for name in _OURS[noun]}
