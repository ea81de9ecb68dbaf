"""What theory draws on a map: Assumption 4's region, Remark 2, and the sampling limit."""

from dataclasses import replace

import numpy as np

from gimspg.core.assumptions import remark_2
from gimspg.experiments.grid import Grid
from gimspg.experiments.phases import least_sr
from gimspg.player.palette import RED
from gimspg.ui.drawing import charts
from gimspg.ui.tune.plan import SweepPlan

UNDER_POINTER = {"hoverinfo": "skip"}
"""Overlays must not catch the clicks meant for the cells under them."""
OUTLINE = "#FF4FD8"
LEAN = 0.04


def traces(plan: SweepPlan, grid: Grid) -> list[charts.Figure]:
    """Built with the first of the two names across, and turned if the map has it the other way."""
    if plan.is_inertia_map and plan.is_papers:
        across, drawn = "alpha", _inertia(grid)
    elif set(plan.names) == {"sr", "rank"}:
        across, drawn = "sr", _sampling(plan)
    else:
        return []
    if plan.names[0] != across:
        drawn = [trace | {"x": trace["y"], "y": trace["x"]} for trace in drawn]
    return [trace | UNDER_POINTER for trace in drawn]


def allowed_region(sigma: float, h: float | None) -> tuple[list[float], list[float]]:
    """The corners (α, β) of the region where Assumption 4 holds at this h, or at some h."""
    widest = 1 / (1 + 2**sigma)
    if h is None:
        # α = 0 is allowed only with β = 0, so the outline leans away from that edge.
        return [0, widest, widest, LEAN, LEAN, 0], [0, 0, 1, 1, LEAN, 0]
    if h <= 1:
        return [], []
    # Between β/h ≤ α and α < widest·(1 − (1 − β)/h), which meet at β = (h − 1)/2^σ.
    top = min((h - 1) / 2**sigma, 1)
    right = [widest * (1 - (1 - beta) / h) for beta in (0, top)]
    return [0, right[0], right[1], top / h, 0], [0, 0, top, top, 0]


def _inertia(grid: Grid) -> list[charts.Figure]:
    settings, drawn = grid.solver.as_dict(), []
    betas = np.linspace(0, 1, 30)
    alphas = [remark_2(beta, settings["sigma"])[0] for beta in betas]
    region = allowed_region(settings["sigma"], settings["h"])
    if region[0] and not grid.proved_only:
        drawn.append(charts.line(*region, "Assumption 4", OUTLINE, width=3))
    # Remark 2 has an h of its own for each β, so it lies on no map of one h.
    if grid.longest_step:
        drawn.append(charts.line(alphas, betas, "Remark 2", RED, "dot", width=2.5))
    return drawn


def _sampling(plan: SweepPlan) -> list[charts.Figure]:
    scenario = plan.grid.scenario
    ranks = range(1, min(scenario.shape) + 1)
    needed = [least_sr(replace(scenario, rank=rank)) for rank in ranks]
    return [charts.line(needed, list(ranks), "samples = degrees of freedom", OUTLINE, width=3)]
