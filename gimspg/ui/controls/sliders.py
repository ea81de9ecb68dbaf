"""The sliders for a method's main settings, with λ and v following the data until taken over."""

from functools import partial

from gimspg.core.settings import settings_of
from gimspg.data.scenario import Scenario
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.relaxation import RelaxationSolver
from gimspg.ui.controls import choices, symbols, widgets
from gimspg.ui.controls.data_controls import Controls
from gimspg.ui.controls.suggested import in_force

PLAIN_SLIDERS = {"beta": (0.0, 1.0), "sigma": (0.01, 0.99)}
FOLLOWERS = ("lam", "v")


def main_controls(scenario: Scenario, solver: Solver, lane: str = "") -> Controls:
    used, known = in_force(scenario, solver), settings_of(type(solver))
    controls: Controls = {}
    for name, span in PLAIN_SLIDERS.items():
        if name in known and (name != "beta" or used.get("schedule") != "sfista"):
            spec = choices.solver_spec(solver.name, name)
            controls[name] = partial(widgets.slider, lane + name, spec, 0.01, span, used[name])
    if isinstance(solver, RelaxationSolver):
        suggested = in_force(scenario, type(solver)())
        for name in FOLLOWERS:
            hint, given = suggested[name], getattr(solver, name)
            spec = choices.solver_spec(solver.name, name)
            label = symbols.LABELS[name] + (" (suggested)" if given is None else "")
            span = (hint / 500, hint * 50)
            controls[name] = partial(
                widgets.log_slider, lane + name, spec, span, used[name], [hint], label
            )
    return controls


def folded_controls(scenario: Scenario, solver: Solver, lane: str = "") -> Controls:
    """The slider for α, where α is a number."""
    used = in_force(scenario, solver)
    if not isinstance(used.get("alpha"), float) or used.get("schedule") == "sfista":
        return {}
    spec = choices.solver_spec(solver.name, "alpha")
    return {"alpha": partial(widgets.slider, lane + "alpha", spec, 0.01, (0.0, 1.0), used["alpha"])}
