"""Well-known rules for α, β and h, to start one's own from."""

from typing import Any, NamedTuple

from gimspg.core.assumptions import remark_2
from gimspg.core.settings import settings_of
from gimspg.solvers.gimspg import PRINTED_BETA, Gimspg
from gimspg.solvers.machinery.smoothing import SmoothingSolver

PARTS = ("alpha", "beta", "h", "guard", "schedule")
"""A ready rule sets all of these, if only back to their defaults."""


class ReadyRule(NamedTuple):
    about: str
    settings: dict[str, Any]


CLASSICAL = {
    "Heavy ball": ReadyRule(
        "Polyak's: the step starts further on, but the gradient is taken at X.",
        {"alpha": 0.6, "beta": 0.0, "h": 1.0, "guard": False},
    ),
    "Nesterov": ReadyRule(
        "Inertia rises towards 1, and the gradient is taken where the step starts.",
        {"alpha": "k/(k+c) where c=3", "beta": "alpha", "h": 1.0, "guard": False},
    ),
    "FISTA with restart": ReadyRule(
        "Nesterov's, back at 0 whenever the guard refuses a step.",
        {"alpha": "j/(j+c) where c=3", "beta": "alpha", "h": 1.0, "guard": True},
    ),
    "Gradient restart": ReadyRule(
        "O'Donoghue and Candès's: Nesterov's, back at 0 whenever a step ends going uphill.",
        {
            "alpha": "(slope <= 0) * (1 + 2*alpha_prev)/(4 - alpha_prev)",
            "beta": "alpha",
            "h": 1.0,
            "guard": False,
        },
    ),
    "Barzilai–Borwein": ReadyRule(
        "No inertia, but h follows the curvature along the last step, under the guard.",
        {"alpha": 0.0, "beta": 0.0, "h": "max(curvature, 0.05)", "guard": True},
    ),
}


def offered(solver: SmoothingSolver) -> dict[str, ReadyRule]:
    """By label. Each has just the settings that differ from this method's defaults."""
    about = "The paper's: α and h follow β so that Assumption 4 holds."
    if isinstance(solver, Gimspg):
        rules = {"Remark 2": ReadyRule(about, {})} | CLASSICAL
    else:
        alpha, h = (float(f"{value:.4g}") for value in remark_2(PRINTED_BETA, solver.sigma))
        printed = {"alpha": alpha, "beta": PRINTED_BETA, "h": h, "guard": False}
        rules = {solver.label: ReadyRule("The method as it comes.", {})} | CLASSICAL
        rules["Remark 2"] = ReadyRule(f"The paper's α and h for β = {PRINTED_BETA}.", printed)
    specs = settings_of(type(solver))
    return {
        label: ReadyRule(about, {k: v for k, v in settings.items() if v != specs[k].default})
        for label, (about, settings) in rules.items()
    }


def matching(solver: SmoothingSolver) -> str | None:
    given = {name: value for name, value in solver.changed().items() if name in PARTS}
    return next((label for label, rule in offered(solver).items() if rule.settings == given), None)
