"""A race in words: who won what, which differences are no win, and why it went so."""

from collections.abc import Sequence
from itertools import combinations, groupby
from math import inf, isfinite
from statistics import median

from gimspg.experiments.compare import Entrant, Peers, in_contention, peers_among
from gimspg.experiments.recovery import Grade
from gimspg.solvers.accelerated import Accelerated
from gimspg.solvers.gimspg import Gimspg
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.mspg import Mspg

TIES = {"rmse": 1.02, "iterations": 1.0, "svds": 1.0, "seconds": 1.1}
"""Results within these factors of the best count as level; times vary from run to run."""
CLOCK_NOISE = 0.003
"""Seconds by which two equal runs can differ, however short they are."""
FAR_LOWER = 1.5
"""Last errors further apart than this may belong to different limits, not only different stops."""
ORDERED_KINDS = ("picture", "series")
"""The automatic mode draws on an entry's neighbours in these."""

Win = tuple[str, str]
"""The subject and verb of a clause, and its object."""


def verdict(entrants: Sequence[Entrant], target: float) -> str:
    """Who is cheapest to the target RMSE, and who is most accurate.

    Last errors are compared only across objectives. Within one, errors are taken at equal cost.
    A method that has not recovered the matrix even roughly wins nothing.
    """
    standing = [entrant for entrant in entrants if entrant.grade > Grade.FAILED]
    if not standing:
        return _nobody_wins(entrants)
    groups = peers_among(standing)
    wins = [*_lowest_last_error(standing, groups), *_cheapest(standing, target)]
    for peers in groups:
        among = "" if len(peers.entrants) == len(standing) else " on its objective"
        prize = f"the lowest error{among} at an equal {median(peers.equal_cost):g} SVDs"
        wins.append(_winner(peers.errors_at_equal_cost, "rmse", prize, "{:.3g}"))
    clauses = [
        f"{winners} {_listed([prize for _, prize in won])}"
        for winners, won in groupby(wins, key=lambda win: win[0])
    ]
    first = min(entrant.cost_to(target, "iterations") for entrant in standing)
    if not first:
        clauses.append(f"RMSE {target:g} is met before the first step, so it is no target")
    elif not isfinite(first):
        clauses.append(f"none reaches RMSE {target:g}")
    if all(entrant.grade is Grade.ROUGH for entrant in standing):
        clauses.append("none recovers the matrix more than roughly")
    if failed := [e.label for e in entrants if e not in standing and not e.diverged]:
        clauses.append(f"{_listed(failed)} did not recover it")
    return "; ".join([*clauses, *_fallen(entrants)]) + "."


def _fallen(entrants: Sequence[Entrant]) -> list[str]:
    """Clauses on those that have no estimate to judge."""
    labels: dict[str, list[str]] = {"diverged": [], "raised an error": []}
    for entrant in entrants:
        if entrant.diverged:
            has_raised = any(outcome.error for outcome in entrant.outcomes)
            labels["raised an error" if has_raised else "diverged"].append(entrant.label)
    return [f"{_listed(those)} {fate}" for fate, those in labels.items() if those]


def _nobody_wins(entrants: Sequence[Entrant]) -> str:
    if all(entrant.diverged for entrant in entrants):
        return "; ".join(_fallen(entrants)) + "."
    best = min(entrants, key=lambda entrant: entrant.rmse)
    trivial = median(measure.trivial for measure in best.yardsticks)
    return (
        f"No method recovers this matrix, so none wins: the lowest RMSE is {best.rmse:.3g}, "
        f"and a trivial fill has {trivial:.3g}."
    )


def _lowest_last_error(standing: Sequence[Entrant], groups: list[Peers]) -> list[Win]:
    best = min(standing, key=lambda entrant: entrant.rmse)
    alike = next((g.entrants for g in groups if best in g.entrants), [best])
    others = {e.label: e.rmse for e in standing if e not in alike}
    if len(alike) > 1 and not others:
        return []
    bar = min(others.values(), default=inf)
    # Its peers may stop on either side of the others' best, and then the stop would decide.
    ahead = in_contention(alike)
    if len(ahead) < 2:
        return [_winner({best.label: best.rmse} | others, "rmse", "the lowest error", "{:.3g}")]
    worst = max(entrant.rmse for entrant in ahead)
    if TIES["rmse"] * worst >= bar:
        return []
    figures = f"at most {worst:.3g} against {bar:.3g}"
    subject = _listed([entrant.label for entrant in ahead])
    return [(f"{subject} have", f"the objective with the lowest errors ({figures})")]


def _cheapest(standing: Sequence[Entrant], target: float) -> list[Win]:
    prizes = {
        "iterations": (f"the fewest iterations to RMSE {target:g}", "{:g}"),
        "svds": ("the fewest SVDs to it", "{:g}"),
        "seconds": ("the least time to it", "{:.2g}\N{NO-BREAK SPACE}s"),
    }
    costs = {unit: {e.label: e.cost_to(target, unit) for e in standing} for unit in prizes}
    # Refused and backtracked steps cost SVDs but no iterations, which matters if it turns the race.
    decomposing = all(entrant.last("svds") > 0 for entrant in standing)
    turns = _level(costs["svds"], "svds") != _level(costs["iterations"], "iterations")
    if not (decomposing and turns):
        del prizes["svds"]
    return [
        _winner(costs[unit], unit, prize, form)
        for unit, (prize, form) in prizes.items()
        if isfinite(min(costs[unit].values())) and min(costs["iterations"].values()) > 0
    ]


def last_errors(entrants: Sequence[Entrant]) -> str:
    """What to make of it if a method ends lower than a peer that it did not lead at equal cost."""
    return " ".join(filter(None, map(_overtaking, peers_among(entrants))))


def _overtaking(peers: Peers) -> str:
    tie, at_equal_cost = TIES["rmse"], peers.errors_at_equal_cost
    by_last_error = sorted(in_contention(peers.entrants), key=lambda entrant: entrant.rmse)
    for lower, rival in combinations(by_last_error, 2):
        had_led = tie * at_equal_cost[lower.label] < at_equal_cost[rival.label]
        if tie * lower.rmse < rival.rmse and not had_led:
            return _ends_lower(lower, rival)
    return ""


def _ends_lower(lower: Entrant, rival: Entrant) -> str:
    text = (
        f"{lower.label} ends lower than {rival.label} ({lower.rmse:.3g} against {rival.rmse:.3g})"
    )
    cost, rivals_cost = lower.last("svds"), rival.last("svds")
    if cost <= rivals_cost:
        return f"{text}, in no more SVDs."
    text += f" by running on to {cost:g} SVDs"
    if rival.rmse > FAR_LOWER * lower.rmse:
        return f"{text}. Let {rival.label} run as long, with tol 0, to see whether it follows."
    return f"{text}: that is where the stop fell, not a win."


def effective_step(solver: Solver) -> float | None:
    """1/(h(1 − α)) in units of μ: what steps of μ/h add up to while the gradient keeps its way.

    None for a method without α and h, or whose rule varies them.
    """
    if not isinstance(solver, Gimspg | Mspg | Accelerated) or not solver.is_constant:
        return None
    # A Bregman step at (α, h) is close to the Euclidean one at (α/ϱ, ϱh).
    alpha, h = solver.inertia.alpha / solver.modulus, solver.inertia.h * solver.modulus
    return 1 / (h * (1 - alpha)) if alpha < 1 else inf


def explanation(entrants: Sequence[Entrant], solvers: Sequence[Solver], target: float) -> str:
    """The effective steps, where several methods have one, and whether they explain the race."""
    by_label = {e.label: solver for e, solver in zip(entrants, solvers, strict=True)}
    known = {label: effective_step(solver) for label, solver in by_label.items()}
    steps = {label: step for label, step in known.items() if step is not None}
    if len(steps) < 2 or not in_contention(entrants):
        return ""
    each = _listed(
        [
            f"{step:.2f}μ for {label}" if isfinite(step) else f"unbounded for {label}"
            for label, step in steps.items()
        ]
    )
    text = f"The effective step μ/(h(1 − α)) is {each}"
    if _longest_step_wins([e for e in entrants if e.label in steps], steps, target):
        text += "; of these, the longest gets there first."
    else:
        text += "; here its length does not decide."
    if beyond := [label for label, step in steps.items() if step >= 1]:
        verb = "are" if len(beyond) > 1 else "is"
        text += f" Assumption 4 allows only steps under μ, so {_listed(beyond)} {verb} outside it."
    return text


def _longest_step_wins(entrants: list[Entrant], steps: dict[str, float], target: float) -> bool:
    """Only among methods that agree in their objective and in their rule for μ."""
    setups = {
        (e.objective_key, e.outcomes[0].settings.get("mu_rule")) for e in in_contention(entrants)
    }
    costs = {e.label: e.cost_to(target, "iterations") for e in entrants}
    first = _level(costs, "iterations")
    others = [step for label, step in steps.items() if label not in first]
    if len(setups) != 1 or not others or not min(costs.values()):
        return False
    return min(steps[label] for label in first) > max(others)


def use_of_continuation(entrants: Sequence[Entrant]) -> str:
    """For a race that is no test of inertia alone, since only some of its runs follow a path."""
    paths = {e.label: e.outcomes[0].settings.get("continuation") for e in entrants}
    using = [label for label, follows in paths.items() if follows is True]
    if not using or False not in paths.values():
        return ""
    return f"Only {_listed(using)} {'use' if len(using) > 1 else 'uses'} continuation."


def use_of_neighbours(entrants: Sequence[Entrant]) -> str:
    """For a race on a picture, which is uneven if only some know that it is one."""
    using = [e.label for e in entrants if e.outcomes[0].settings.get("kind") in ORDERED_KINDS]
    others = [e.label for e in entrants if e.label not in using]
    if not using:
        return "No method here uses neighbouring pixels: each sees only a matrix."
    text = f"{_listed(using)} also {'use' if len(using) > 1 else 'uses'} neighbouring pixels"
    if others:
        text += f"; {_listed(others)} {'see' if len(others) > 1 else 'sees'} only a matrix"
    return f"{text}. Set Kind to matrix for a race without them."


def _level(scores: dict[str, float], measure: str) -> list[str]:
    """Those that have the best score, or tie with it."""
    bar = min(scores.values()) * TIES[measure] + CLOCK_NOISE * (measure == "seconds")
    return [label for label, score in scores.items() if score <= bar]


def _winner(scores: dict[str, float], measure: str, prize: str, form: str) -> Win:
    best, level = min(scores.values()), _level(scores, measure)
    rest = [score for label, score in scores.items() if label not in level and isfinite(score)]
    figures = form.format(best) + (f" against {form.format(min(rest))}" if rest else "")
    return f"{_listed(level)} {'share' if len(level) > 1 else 'has'}", f"{prize} ({figures})"


def _listed(labels: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(labels[:-1]), labels[-1]]))
