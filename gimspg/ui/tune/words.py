"""How the page names a cell, its runs and its settings."""

import re
from math import isfinite, prod

from gimspg.experiments.grid import is_papers_algorithm
from gimspg.experiments.snippet import added_parts, describe_data, describe_solver
from gimspg.parts.formula import RuleError, constants_of
from gimspg.solvers.machinery.smoothing import SmoothingSolver
from gimspg.ui.tune.plan import METRICS, spec_of
from gimspg.ui.tune.scores import Runs, as_text
from gimspg.ui.tune.study import Study, Tile

REFERENCES = {"mspg": "MSPG", "accelerated": "Accelerated"}


def label(tile: Tile) -> str:
    """The swept values, and h if the cell's α and β decide it or go with it."""
    values = dict(tile.values)
    h = tile.trial.solver.as_dict()["h"]
    if values.keys() == {"alpha", "beta"} and isinstance(h, float):
        values["h"] = float(f"{h:.3g}")
    return ", ".join(f"{spec_of(name).symbol} = {value:g}" for name, value in values.items())


def result(study: Study, runs: Runs) -> str:
    metric = study.plan.metric
    score = runs.score(metric, study.target)
    if isfinite(score):
        return f"{METRICS[metric]}: {as_text(score, metric)}"
    return "failed" if runs.error else "diverged" if runs.diverged else "target missed"


def details(study: Study, tile: Tile) -> list[str]:
    if tile.error:
        return ["failed: click for the cause"]
    ends = " or ".join(sorted({str(outcome.stop_reason) for outcome in tile.outcomes}))
    lines = [result(study, tile), f"RMSE {tile.rmse:.3g}, {ends}"]
    if is_papers_algorithm(tile.trial.solver):
        lines.append(f"Assumption 4 {'holds' if tile.proved else 'not met'}")
    return lines


def failures(study: Study, selected: Tile | None) -> str:
    """How many cells could not be run to their end, and why one of them could not."""
    failed = [tile for tile in study.tiles.values() if tile.error]
    if not failed:
        return ""
    tile = selected if selected and selected.error else failed[0]
    cause = tile.error.removeprefix(f"{RuleError.__name__}: ")
    return f"{len(failed)} of {len(study.tiles)} cells failed. At {label(tile)}: {cause}"


def what_is_proved(solver: SmoothingSolver) -> str:
    """For cells that are not the paper's algorithm, of which Assumption 4 says nothing."""
    if not solver.within_theory:
        return "nothing, since this loss is outside the theory."
    if added_parts(solver):
        return "not checked, since the loss or the penalty is not one of ours."
    if not solver.is_guarded:
        return "no cell is checked. Our proof needs the guard, and μ to fall by the residual."
    if solver.mu_rule != "residual":
        return "only descent, by the guard. For stationarity, let μ fall by the residual."
    return "every cell whose α, β and h stay bounded, by our proof and not the paper's."


def spread(study: Study, runs: Runs) -> str | None:
    """The median on fresh seeds and the range, once they have run."""
    if not (fresh := study.on_fresh_seeds(runs)):
        return None
    metric = study.plan.metric
    scores = fresh.scores(metric, study.target)
    middle, low, high = (
        as_text(value, metric)
        for value in (fresh.score(metric, study.target), min(scores), max(scores))
    )
    return f"{middle} ({low} to {high})"


def verdict(study: Study, best: Tile) -> str | None:
    """How the best cell fares against the references on seeds that did not choose it."""
    metric, ours = study.plan.metric, study.on_fresh_seeds(best)
    clauses = []
    for name, runs in study.references.items():
        if not ours or not (theirs := study.on_fresh_seeds(runs)):
            return None
        pairs = list(zip(*(r.scores(metric, study.target) for r in (ours, theirs)), strict=True))
        wins, losses = sum(a < b for a, b in pairs), sum(a > b for a, b in pairs)
        clauses.append(
            f"**{REFERENCES[name]}** on those: {spread(study, runs)}; Best wins {wins}, "
            f"loses {losses}"
        )
    return "  \n".join(f":small[{clause}]" for clause in clauses)


def caption(study: Study) -> list[str]:
    grid, names = study.plan.grid, study.plan.names
    first = next(iter(study.tiles.values()), None)
    used = grid.solver.as_dict()
    # A suggested value is one number only while the data and v stay put.
    if first and not {"sr", "rank", "c", "v", "quantile"} & set(names):
        used = first.outcomes[0].settings
    used = {name: "suggested" if value is None else value for name, value in used.items()}
    for part in {name.split(".")[0] for name in names if "." in name}:
        used[part] = _without_swept(grid.solver.as_dict()[part], part, names)
    seeds = f", median of {grid.seeds} seeds" if grid.seeds > 1 else ""
    omit = (*names, "h") if study.plan.is_inertia_map else names
    target = f", target RMSE {study.target:g}" if isfinite(study.target) else ""
    lines = [
        describe_data(grid.scenario, names) + seeds,
        describe_solver(grid.solver, used, omit) + target,
    ]
    if getattr(grid.solver, "is_guarded", False):
        lines[-1] += "; a refused step counts as an iteration"
    if len(grid.cells) < prod(grid.shape):
        lines[-1] += "; left out: the points where the rule is out of range"
    return lines


def _without_swept(formula: str, part: str, swept: tuple[str, ...]) -> str:
    fixed = {name: x for name, x in constants_of(formula).items() if f"{part}.{name}" not in swept}
    listed = ", ".join(f"{name}={value:g}" for name, value in fixed.items())
    return re.split(r"\bwhere\b", formula)[0].strip() + f" where {listed}" * bool(fixed)
