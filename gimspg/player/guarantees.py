"""The badges: what is proved for a run and what is not, each with settings under which it is."""

from dataclasses import replace
from typing import Any

import numpy as np

from gimspg.core.certificate import Certificate
from gimspg.core.result import Result
from gimspg.player.boundedness import is_bounded
from gimspg.solvers.accelerated import Accelerated
from gimspg.solvers.bregman import Bregman
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.relaxation import RelaxationSolver
from gimspg.solvers.machinery.smoothing import SmoothingSolver

Badge = dict[str, Any]
"""`text`, `holds` and `help`; if it does not hold, perhaps an `offer`: a `label` and `params`."""

LAMBDA_MARGIN = 1.02
"""Assumption 2 is strict, and an offered λ is rounded to three digits."""
PROVED, UNPROVED = "Any limit is stationary", "No convergence proof"
OUR_THEOREM = (
    "With our guard and the residual rule for μ, any bounded α, β and h will do: μ and the "
    "residual ρ go to zero, and every limit of the steps at which μ falls is lifted stationary."
)
ADD_GUARD = {"label": "Add the guard", "params": {"guard": True, "mu_rule": "residual"}}


def guarantees(solver: Solver, result: Result, true_rank: int | None = None) -> list[Badge]:
    """Whether a theorem covers this run of the solver, and whether small values can linger."""
    if solver.name == "auto":
        text = "The automatic mode chooses among models by their error on held-out entries."
        return [_badge("Ours, outside the paper's proof", False, text)]
    if not isinstance(solver, RelaxationSolver):
        return []
    if not solver.objective.penalty.is_lipschitz:
        text = "The theorems need a penalty whose slope at zero is finite."
        return [_badge("This penalty is outside the theory", False, text)]
    if not solver.within_theory:
        text = (
            "The theorems need a loss whose slope is bounded (Assumption 1). Under this one, a "
            "wild entry can pull as hard as it likes."
        )
        offer = {"label": "Use the ℓ1 loss", "params": {"loss": "l1"}}
        return [_badge("This loss is outside the theory", False, text, offer)]
    convergence = _convergence(solver, result)
    convergence["help"] += f" {result.stop_message}"
    if result.stop_rule == "step":
        convergence["help"] += " A short step alone does not show that X is stationary."
    if result.certificate is None or result.stop_rule == "diverged":
        return [convergence]
    used = replace(solver, **result.settings)
    return [convergence, _small_values(used, result.certificate, result, true_rank)]


def _badge(text: str, holds: bool, explanation: str, offer: dict[str, Any] | None = None) -> Badge:
    return {"text": text, "holds": holds, "help": explanation} | ({"offer": offer} if offer else {})


def _convergence(solver: RelaxationSolver, result: Result) -> Badge:
    if not isinstance(solver, SmoothingSolver):
        text = f"{solver.label} has the same objective, but no theorem here covers it."
        return _badge(UNPROVED, False, text, _accelerated_instead())
    if solver.is_guarded:
        return _guarded(solver, result)
    if not solver.takes("guard"):
        text = "Yu and Zhang prove their method in their own paper. Nothing of it is checked here."
        return _badge("Convergence not checked here", False, text, _accelerated_instead())
    if solver.mu_rule != "paper" or isinstance(solver, Accelerated):
        text = f"Without the guard, no theorem here covers these settings. {OUR_THEOREM}"
        return _badge(UNPROVED, False, text, ADD_GUARD)
    return _under_the_papers_assumption(solver, result)


def _accelerated_instead() -> dict[str, Any]:
    """The objective's settings stay, and those that mean something else there are dropped."""
    dropped = dict.fromkeys(("alpha", "beta", "h", "tol", "guard", "mu_rule"))
    return {"label": "Use Accelerated", "params": dropped | {"method": Accelerated.name}}


def _guarded(solver: SmoothingSolver, result: Result) -> Badge:
    refused = sum(bool(record.refused) for record in result.history)
    text = (
        "Our guard stands in for the paper's Assumption 4: a step that does not descend is "
        f"refused, at the cost of an SVD, and MSPG's is taken. It refused {refused} of "
        f"{result.iterations} steps."
    )
    if solver.mu_rule != "residual":
        text += f" With the paper's rule for μ, only descent and μ → 0 are proved. {OUR_THEOREM}"
        offer = {"label": "Use the residual rule", "params": {"mu_rule": "residual"}}
        return _badge("Only descent is proved", False, text, offer)
    if not is_bounded(getattr(solver, "alpha", None), getattr(solver, "h", None)):
        text += (
            f" {OUR_THEOREM} This rule's α and h are not known to stay bounded. Write a bound "
            "into the formula, as in min(2, …)."
        )
        return _badge("Only descent is proved", False, text)
    text += f" {OUR_THEOREM} It is not proved that there is a limit, nor that it is the truth."
    return _badge(PROVED, True, text)


def _under_the_papers_assumption(solver: SmoothingSolver, result: Result) -> Badge:
    name = "Assumption 5" if isinstance(solver, Bregman) else "Assumption 4"
    steps = [r.assumption_holds for r in result.history if r.assumption_holds is not None]
    failed = steps.count(False)
    text = f"The paper's {name} limits α, β and h so that H must fall."
    if steps and not failed:
        text += (
            " It held on every step so far. While it does, every limit of the steps at which μ "
            "falls is lifted stationary, which need not be the truth."
        )
        return _badge(PROVED, True, text)
    if failed == len(steps):
        text += " These settings do not meet it."
    else:
        text += (
            f" It fails on {failed} of {len(steps)} steps, the crosses on the μ chart: α or h "
            "rises there, or μ drops further than Remark 2 allows for."
        )
    text += f" The result may be good all the same. {OUR_THEOREM}"
    return _badge(UNPROVED, False, text, ADD_GUARD)


def _small_values(
    solver: RelaxationSolver, certificate: Certificate, result: Result, true_rank: int | None
) -> Badge:
    """The conditions rule out singular values between 0 and v, and say nothing of larger ones."""
    last = result.history[-1]
    text = (
        "The loss cannot hold up a singular value under v if it pulls with less than λ/v. "
        "Assumption 2 ensures that at every stationary point; the weaker spectral condition "
        f"checks it at the last X and μ. {certificate.conditions} Neither says that a value "
        "over v is signal: noise that gets there is kept."
    )
    # Where values shrink at the full rate, the pull tends to λ/v itself, from either side.
    slopes = solver.objective.penalty.slope(
        np.append(last.singular_values[: last.rank], 0), solver.v
    )
    if shrinking := np.count_nonzero(slopes[:-1] == slopes[-1]):
        text += f" {shrinking} singular values are still being shrunk at the full rate."
    if certificate.assumption_2:
        return _badge("No value can settle under v", True, text)
    if certificate.spectral_condition and not shrinking:
        return _badge("No value lingers under v so far", True, text)
    offer = None
    # Only then is all under v noise. A picture's detail lies there, and a large λ erases it.
    if solver.penalty == "capped-l1" and last.kept == true_rank:
        lam = float(f"{LAMBDA_MARGIN * certificate.lipschitz * solver.v:.3g}")
        text += f" Assumption 2 holds at λ = {lam:g}, which erases all that lies under v."
        offer = {"label": "Raise λ", "params": {"lam": lam, "v": solver.v}}
    return _badge("Values may linger under v", False, text, offer)
