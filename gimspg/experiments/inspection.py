"""A run opened up: every step as the loop reported it, for small problems."""

from dataclasses import dataclass
from functools import lru_cache

from gimspg.core.arrays import Floats
from gimspg.core.problem import Problem
from gimspg.core.result import Result
from gimspg.data.scenario import Scenario
from gimspg.parts.step import Move
from gimspg.solvers.machinery.driver import Run
from gimspg.solvers.machinery.smoothing import SmoothingSolver


@dataclass(frozen=True, eq=False)
class Inspection:
    truth: Floats
    problem: Problem
    iterates: list[Floats]
    moves: list[Move]
    """`moves[k]` leads from X^k to X^{k+1}."""
    result: Result


@lru_cache(maxsize=8)
def inspect(scenario: Scenario, solver: SmoothingSolver) -> Inspection:
    truth, observed = scenario.make()
    problem = Problem.from_matrix(observed)
    run = Run(solver, problem, truth)
    steps = [(step.matrix, run.move) for step in run]
    moves = [move for _, move in steps if move]
    return Inspection(truth, problem, [matrix for matrix, _ in steps], moves, run.result())
