"""The fold "Your own rule": formulas for α, β and h, the guard, μ's rule, loss and penalty."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from gimspg.core.settings import settings_of
from gimspg.data.scenario import Scenario
from gimspg.experiments.acting import acting
from gimspg.experiments.compare import GUARDED
from gimspg.parts.formula import FUNCTIONS, RuleError
from gimspg.parts.losses import LOSSES
from gimspg.parts.penalties import PENALTIES
from gimspg.player import ready_rules
from gimspg.player.suggested import in_force
from gimspg.registry import _OURS
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.relaxation import RelaxationSolver
from gimspg.solvers.machinery.smoothing import SmoothingSolver
from gimspg.ui.controls import choices, notices, rule_plot, sliders, url, widgets
from gimspg.ui.controls.data_controls import Controls
from gimspg.ui.player.live import error_of

RULES = ("alpha", "beta", "h")
CHOSEN = ("guard", "mu_rule", "loss", "quantile", "penalty")
MU_RULES = {"paper": "The paper's test", "residual": "By the residual (ours)"}
FITS_A_BOX = 32
"""Characters. A longer formula is also written out under its box."""
GRAMMAR = (
    "Give a number, or a formula of `k` (the iteration), `j` (steps since the guard last refused "
    "one), `mu`, `mu0` and, in β and h, `alpha`, with `+ - * / ** %` and "
    f"{', '.join(f'`{name}`' for name in FUNCTIONS)}. Name a constant, as in "
    "`j/(j+c) where c=7`, and Tune can sweep it."
)


def names(solver: Solver) -> set[str]:
    """The settings whose controls are in this fold."""
    is_ours = isinstance(solver, RelaxationSolver)
    specs = settings_of(type(solver)) if is_ours else {}
    return {name for name, spec in specs.items() if spec.is_rule or name in CHOSEN}


def faults(scenario: Scenario, solver: Solver, lane: str) -> dict[str, str]:
    """What is wrong with α, β or h: as it was typed, or else at the k where the run stopped."""
    error = error_of(scenario, solver)
    in_run = {error.part: str(error)} if isinstance(error, RuleError) else {}
    return in_run | choices.reading(lane, solver.name).faults


def warn_of_unused(solver: Solver, lane: str = "", label: str = "") -> None:
    """Say above the results that they are not those of what was typed."""
    for name, fault in choices.reading(lane, solver.name).faults.items():
        symbol = settings_of(type(solver))[name].symbol
        whose = f" for {label}" if label else ""
        notices.alert(fault, f"Your {symbol}{whose} was not run: what you see is without it.")


def open_for_news(key: str, news: object) -> None:
    """Open the expander `key` when `news` changes to something. The visitor may close it again."""
    if news and news != st.session_state.get(f"news:{key}"):
        st.session_state[key] = True
    st.session_state[f"news:{key}"] = news


def fold(scenario: Scenario, solver: Solver, lane: str = "", swept: Collection[str] = ()) -> None:
    wrong = {
        name: text for name, text in faults(scenario, solver, lane).items() if name not in swept
    }
    shown = (names(solver) & acting(solver)).difference(swept) | wrong.keys()
    if not shown:
        return
    key, given = f"{lane}own_rule", solver.changed()
    # A formula has no slider, so a link that brings one would otherwise show nothing of it.
    has_formula = any(isinstance(given.get(name), str) for name in RULES)
    open_for_news(key, wrong or has_formula)
    title = "Your own rule" if isinstance(solver, SmoothingSolver) else "Loss and penalty"
    expander = st.expander(title, key=key, on_change=url.keep)
    if not expander.open:
        return
    with expander:
        # Where α or β is swept, the page has no one rule to start from or to draw.
        has_inertia = "beta" in names(solver) and not {"alpha", "beta"} & set(swept)
        whole = solver if has_inertia and isinstance(solver, SmoothingSolver) else None
        if whole:
            _ready_rule(whole, lane)
        for name, box in boxes(scenario, solver, lane).items():
            if name in shown:
                box()
        if whole:
            rule_plot.show(scenario, whole, f"{lane}rule_plot")
        if "alpha" in shown:
            for slider in sliders.folded_controls(scenario, solver, lane).values():
                slider()
        for name, choice in switches(solver, lane).items():
            if name in shown:
                choice()


def boxes(scenario: Scenario, solver: Solver, lane: str = "") -> Controls:
    present = [name for name in RULES if name in names(solver)]
    return {name: partial(box, scenario, solver, name, lane) for name in present}


def box(scenario: Scenario, solver: Solver, name: str, lane: str = "") -> None:
    spec = choices.solver_spec(solver.name, name)
    followed = in_force(scenario, solver)[name]
    hint = f"{followed:.3g}" if isinstance(followed, float) else "follows β by Remark 2"
    widgets.formula(lane + name, replace(spec, help=f"{spec.help} {GRAMMAR}"), hint)
    if fault := faults(scenario, solver, lane).get(name):
        notices.alert(fault, small=True)
    elif isinstance(followed, str) and len(followed) > FITS_A_BOX:
        st.text(followed)


def _ready_rule(solver: SmoothingSolver, lane: str) -> None:
    rules, key = ready_rules.offered(solver), f"control:{lane}ready_rule"
    is_as_typed = not choices.reading(lane, solver.name).faults
    current = st.session_state[key] = ready_rules.matching(solver) if is_as_typed else None

    def chosen() -> None:
        if label := st.session_state[key]:
            settings = dict.fromkeys(ready_rules.PARTS) | rules[label].settings
            url.update({lane + name: value for name, value in settings.items()})
        url.keep()

    st.selectbox(
        "Start from",
        list(rules),
        list(rules).index(current) if current else None,
        key=key,
        on_change=chosen,
        placeholder="A ready rule",
        help="  \n".join(f"**{label}**: {rule.about}" for label, rule in rules.items()),
        filter_mode=None,
    )


def switches(solver: Solver, lane: str = "") -> Controls:
    """The controls for those of CHOSEN that act."""

    def select(name: str, symbol: str, labels: Mapping[str, str]) -> None:
        spec = replace(choices.lane_spec(lane, solver.name, name), symbol=symbol)
        widgets.select(lane + name, spec, {each: labels.get(each, each) for each in spec.choices})

    def quantile() -> None:
        widgets.number(lane + "quantile", choices.lane_spec(lane, solver.name, "quantile"))

    controls: Controls = {
        "guard": partial(_guard, solver, lane),
        "mu_rule": partial(select, "mu_rule", "When μ falls", MU_RULES),
        "loss": partial(select, "loss", "Loss", _labels(LOSSES, "loss")),
        "quantile": quantile,
        "penalty": partial(select, "penalty", "Penalty", _labels(PENALTIES, "penalty")),
    }
    wanted = names(solver) & acting(solver)
    return {name: control for name, control in controls.items() if name in wanted}


def _guard(solver: Any, lane: str) -> None:
    spec = replace(choices.solver_spec(solver.name, "guard"), symbol="Guard each step")
    # The guarded schedule has a guard of its own, so the switch goes off only with that schedule.
    # Its inertia is written out, to stay as it was.
    changes = {}
    if getattr(solver, "schedule", None) == GUARDED:
        inertia = {"schedule": None} | dict(zip(RULES, solver.inertia, strict=True))
        changes = {lane + name: value for name, value in inertia.items()}
    widgets.toggle(lane + "guard", spec, solver.is_guarded, lambda _: changes)


def _labels(registered: Mapping[str, Any], noun: str) -> dict[str, str]:
    """Of our own parts. A host's go by their names."""
    return {name: registered[name].label for name in _OURS[noun]}
