"""What moves with β: by Remark 2, so do α and h. The slider says so, and a switch holds h."""

from dataclasses import replace
from functools import lru_cache
from math import isfinite

from gimspg.core.errors import InputError
from gimspg.experiments.race_verdict import effective_step
from gimspg.player.controls.control import Control
from gimspg.solvers.gimspg import Gimspg
from gimspg.solvers.machinery.base import Solver

HELD_H = 1.0
"""About MSPG's, so that what is left between the two methods is the inertia."""
HOLD_HELP = (
    "The paper's Remark 2 raises h with β, which shortens the step by more than inertia gains. "
    "Hold h to see what inertia does alone. Assumption 4 may then fail."
)


def with_notes(slider: Control, solver: Solver) -> Control:
    """β's slider, with the α, h and effective step that each β brings."""
    if not isinstance(solver, Gimspg):
        return slider
    assert slider.low is not None and slider.high is not None and slider.step
    count = round((slider.high - slider.low) / slider.step)
    betas = tuple(round(slider.low + i * slider.step, 12) for i in range(count + 1))
    # Visitors share the notes wherever their own sliders stand.
    rest = replace(solver, beta=None, lam=None, v=None)
    return replace(slider, note=_note(rest, slider.value), notes=_notes(rest, betas))


@lru_cache(maxsize=64)
def _notes(solver: Gimspg, betas: tuple[float, ...]) -> tuple[str, ...]:
    return tuple(_note(solver, beta) for beta in betas)


def _note(solver: Gimspg, beta: float) -> str:
    try:
        moved = replace(solver, beta=beta)
    except InputError:
        return ""
    if (step := effective_step(moved)) is None:
        return ""
    length = f"{step:.2f}μ" if isfinite(step) else "unbounded"
    return f"α {moved.inertia.alpha:.2f}, h {moved.inertia.h:.2f},\neffective step {length}"


def hold_h(solver: Solver, lane: str = "") -> Control | None:
    """Only where h follows β unless it is given. It sets h, and has no parameter of its own."""
    if not isinstance(solver, Gimspg) or solver.schedule != "constant":
        return None
    is_held, param = solver.h is not None, f"{lane}hold_h"
    return Control(
        "toggle",
        param,
        "Hold h" if is_held and solver.h != HELD_H else f"Hold h at {HELD_H:g}",
        HOLD_HELP,
        is_held,
        also=lambda hold: {param: None, f"{lane}h": HELD_H if hold else None},
    )
