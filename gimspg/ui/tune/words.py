"""How the page names a cell, its runs and its settings."""

import re
from collections.abc import Mapping
from dataclasses import replace
from math import inf, isfinite, prod

import numpy as np

from gimspg.experiments.grid import is_papers_algorithm
from gimspg.experiments.recovery import Grade
from gimspg.experiments.snippet import added_parts, describe_data, describe_solver
from gimspg.parts.formula import RuleError, constants_of
from gimspg.solvers.machinery.smoothing import SmoothingSolver
from gimspg.ui.tune.prediction import Prediction, rank_correlation
from gimspg.ui.tune.scores import Measure, Runs
from gimspg.ui.tune.study import Study, Tile

REFERENCES = {"mspg": "MSPG", "accelerated": "Accelerated"}
CAVEATS = {Grade.FAILED: ", not recovered", Grade.ROUGH: ", roughly recovered", Grade.RECOVERED: ""}
AGREEMENT = {0.8: "well", 0.5: "roughly", -inf: "poorly"}
"""By the least rank correlation that earns the word."""


def label(study: Study, tile: Tile) -> str:
    """The swept values, and h if the cell's α and β decide it or go with it."""
    h = tile.trial.solver.as_dict().get("h")
    has_h = study.plan.is_inertia_map and isinstance(h, float)
    return listed(study, tile.values | ({"h": float(f"{h:.3g}")} if has_h else {}))


def listed(study: Study, values: Mapping[str, float]) -> str:
    return ", ".join(f"{study.plan.symbol(name)} = {value:g}" for name, value in values.items())


def result(measure: Measure, runs: Runs) -> str:
    score = measure.of(runs)
    if not isfinite(score):
        return "failed" if runs.error else "diverged" if runs.diverged else "target missed"
    caveat = "" if measure.is_share else CAVEATS[runs.grade]
    return f"{measure.label}: {measure.text(score)}{caveat}"


def details(study: Study, measure: Measure, tile: Tile) -> list[str]:
    if tile.error:
        return ["failed: click for the cause"]
    ends = " or ".join(sorted({str(outcome.stop_reason) for outcome in tile.outcomes}))
    lines = [result(measure, tile), f"RMSE {tile.rmse:.3g}, {ends}"]
    if study.plan.is_phase_diagram:
        lines.append(f"{tile.samples_per_unknown:.2g} samples per unknown")
    elif is_papers_algorithm(tile.trial.solver):
        lines.append(f"Assumption 4 {'holds' if tile.proved else 'not met'}")
    return lines


def why_no_best(study: Study, proved_only: bool = False) -> str:
    if not study.is_mapped:
        return "none so far."
    tiles = [tile for tile in study.tiles.values() if tile.proved or not proved_only]
    if not tiles:
        return "none, since no cell meets Assumption 4."
    if study.plan.is_phase_diagram:
        return "none, since no cell recovers half its seeds."
    start, grid = f"none, since no {'proved ' * proved_only}cell", study.layers[0].grid
    # A cell that was stopped for falling behind might have gone on to recover.
    if all(tile.grade is Grade.FAILED for tile in tiles) and not grid.checkpoint:
        return f"{start} recovers the matrix within {grid.solver.max_iter} iterations."
    return f"{start} reaches the target."


def prediction_note(study: Study, prediction: Prediction) -> str:
    """What the prediction rests on, and how well the cells measured so far agree with it."""
    low, high = prediction.model.curvatures
    text = f"It rests on the solution's curvatures, {low:.2g} to {high:.2g}, not on the way there."
    last = len(study.plan.maps) - 1
    layers = (each for each in study.layers if each.position == last and each.fine == study.refined)
    tiles = [tile for layer in layers for tile in layer.tiles.values()]
    predicted = np.array([prediction.steps(**tile.values) for tile in tiles])
    measured = np.array([*map(replace(study.measure, metric="reach").of, tiles)])
    if isfinite(agreement := rank_correlation(predicted, measured)):
        how = next(word for least, word in AGREEMENT.items() if agreement >= least)
        text += f" It ranks {len(tiles)} measured cells {how} (rank correlation {agreement:.2f})."
    if count := int(np.sum(np.isinf(predicted) & np.isfinite(measured))):
        text += f" Past the edge, {count} still reach{'es' * (count == 1)} the target."
    if best := study.predicted_best:
        cost = replace(study.measure, metric="reach").of(best)
        text += (
            f" Its best, ★, takes {cost:g} SVDs."
            if isfinite(cost)
            else " Its best, ★, misses the target."
        )
    return text


def failures(study: Study, selected: Tile | None) -> str:
    """How many cells could not be run to their end, and why one of them could not."""
    failed = [tile for tile in study.tiles.values() if tile.error]
    if not failed:
        return ""
    tile = selected if selected and selected.error else failed[0]
    cause = tile.error.removeprefix(f"{RuleError.__name__}: ")
    return f"{len(failed)} of {len(study.tiles)} cells failed. At {label(study, tile)}: {cause}"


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
    measure = study.measure
    scores, middle = measure.of_each(fresh), measure.text(measure.of(fresh))
    if measure.is_share:
        return middle
    failed = sum(bool(outcome.error) for outcome in fresh.outcomes)
    span = f"{measure.text(min(scores))} to {measure.text(max(scores))}"
    return f"{middle} ({span}{f'; {failed} raised an error' * bool(failed)})"


def verdict(study: Study, best: Tile) -> str | None:
    """How the best cell fares against the references on seeds that did not choose it."""
    measure, ours = study.measure, study.on_fresh_seeds(best)

    def losses(runs: Runs) -> list[float]:
        """A run that has failed to recover the matrix wins nothing."""
        graded = zip(measure.of_each(runs), runs.grades, strict=True)
        return [inf if grade is Grade.FAILED else measure.loss(score) for score, grade in graded]

    clauses = []
    for name, runs in study.references.items():
        if not ours or not (theirs := study.on_fresh_seeds(runs)):
            return None
        pairs = list(zip(losses(ours), losses(theirs), strict=True))
        won, lost = sum(a < b for a, b in pairs), sum(a > b for a, b in pairs)
        clauses.append(
            f"**{REFERENCES[name]}** on those: {spread(study, runs)}; Best wins {won}, loses {lost}"
        )
    return "  \n".join(f":small[{clause}]" for clause in clauses)


def caption(study: Study) -> list[str]:
    grid, names = study.plan.grid, study.plan.names
    first = next(iter(study.tiles.values()), None)
    used = grid.solver.as_dict()
    # A suggested value is one number only while the data and v stay put.
    if first and not grid.data_axes and not {"v", "quantile"} & set(names):
        used = first.outcomes[0].settings
    used = {name: "suggested" if value is None else value for name, value in used.items()}
    # Under continuation each cell ends on a λ and a v of its own.
    if first and first.outcomes[0].settings.get("continuation"):
        given = grid.solver.as_dict()
        used |= {name: "by continuation" for name in ("lam", "v") if given.get(name, 0) is None}
    for part in {name.split(".")[0] for name in names if "." in name}:
        used[part] = _without_swept(grid.solver.as_dict()[part], part, names)
    seeds = (
        f", {'' if study.measure.is_share else 'median of '}{grid.seeds} seeds"
        if grid.seeds > 1
        else ""
    )
    omit = (*names, "h") if study.plan.is_inertia_map else names
    target = f", target RMSE {study.target:.3g}" if isfinite(study.target) else ""
    lines = [
        describe_data(grid.scenario, names) + seeds,
        describe_solver(grid.solver, used, omit) + target,
    ]
    if getattr(grid.solver, "is_guarded", False):
        lines[-1] += "; a refused step's SVD counts too"
    if len(grid.cells) < prod(grid.shape):
        lines[-1] += "; left out: the points where the rule is out of range"
    return lines


def _without_swept(formula: str, part: str, swept: tuple[str, ...]) -> str:
    fixed = {name: x for name, x in constants_of(formula).items() if f"{part}.{name}" not in swept}
    listed = ", ".join(f"{name}={value:g}" for name, value in fixed.items())
    return re.split(r"\bwhere\b", formula)[0].strip() + f" where {listed}" * bool(fixed)
