"""One method on one scenario, and the small summary of it that tables and maps are made from."""

import logging
import time
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.errors import InputError
from gimspg.core.problem import Problem
from gimspg.core.result import History, Record, Result, StopReason
from gimspg.data.scenario import Scenario
from gimspg.experiments.recovery import Grade, Yardstick
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.driver import Run
from gimspg.theory import LocalModel, NotApplicable, local_model

if TYPE_CHECKING:
    from threadpoolctl import ThreadpoolController

CURVES = ("rmse", "mu", "objective", "seconds", "svds")
OBJECTIVE_SETTINGS = ("lam", "v", "loss", "penalty")
AT_TARGET, BEHIND = "stopped at the target", "stopped far behind"
RAISED = "raised an error"
LONGEST_ERROR = 160
WARM_UP_STEPS = 3

# On one BLAS thread, this thread's CPU time is the solver's cost whatever else is running.
# Windows counts it in 16 ms ticks, too coarse for one iteration.
_HAS_THREAD_CLOCK = hasattr(time, "CLOCK_THREAD_CPUTIME_ID") and hasattr(time, "thread_time")
CLOCK = time.thread_time if _HAS_THREAD_CLOCK else time.perf_counter
TIMING = (
    "Times cover the solver alone, and depend on the machine and on how many threads its linear "
    "algebra uses."
)
"""True everywhere, though the clock differs and Apple's BLAS cannot be held to one thread."""


def _posed(scenario: Scenario) -> tuple[Floats, Problem]:
    truth, observed = scenario.make()
    return truth, Problem.from_matrix(observed)


_last_posed = lru_cache(maxsize=1)(_posed)


@dataclass(frozen=True)
class Trial:
    scenario: Scenario
    solver: Solver
    keep_matrix: bool = False
    stop_at: float | None = None
    """An RMSE that ends the run, for when only the cost of getting there is wanted."""
    checkpoint: tuple[int, float] | None = None
    """With `stop_at`: an iteration, and an RMSE that the run must have met by then to go on."""
    linearise: bool = False
    """Whether to find the local model at the run's end."""

    def start(self) -> Run:
        # A run that may be timed pays for its own suggested settings, and an upload is never kept.
        is_shared = self.stop_at is not None and self.scenario.own is None
        truth, problem = (_last_posed if is_shared else _posed)(self.scenario)
        return Run(self.solver, problem, truth, CLOCK)

    def reason_to_stop(self, records: list[Record]) -> str | None:
        def met(record: Record, error: float | None) -> bool:
            return record.rmse is not None and error is not None and record.rmse <= error

        if met(records[-1], self.stop_at):
            return AT_TARGET
        if self.checkpoint and records[-1].iteration == self.checkpoint[0]:
            return None if any(met(record, self.checkpoint[1]) for record in records) else BEHIND
        return None


@dataclass(frozen=True, eq=False)
class Outcome:
    stop_reason: str
    """A `StopReason`, `AT_TARGET`, `BEHIND` or `RAISED`."""
    iterations: int
    rank: int
    settings: dict[str, Any]
    curves: dict[str, Floats]
    """`CURVES` from X⁰ on, NaN where a method lacks one."""
    matrix: Floats | None = None
    error: str = ""
    """What the method raised, on one line."""
    stop_rule: str = ""
    """`Result.stop_rule`, if the run got as far as a result."""
    model: LocalModel | str | None = None
    """For a trial that asks for it: the local model, or why it does not apply."""

    @classmethod
    def of(cls, result: Result, keep_matrix: bool = False) -> "Outcome":
        curves = _curves(result.history)
        matrix = result.matrix if keep_matrix else None
        return cls(
            result.stop_reason,
            result.iterations,
            result.rank,
            result.settings,
            curves,
            matrix,
            stop_rule=result.stop_rule,
        )

    @property
    def diverged(self) -> bool:
        """Whether it has no estimate to judge, as is also so after an `error`."""
        return self.stop_reason in (StopReason.DIVERGED, RAISED)

    @property
    def nbytes(self) -> int:
        arrays = [*self.curves.values(), *([] if self.matrix is None else [self.matrix])]
        arrays += [self.model.solution] if isinstance(self.model, LocalModel) else []
        return 2000 + sum(array.nbytes for array in arrays)

    def grade(self, yardstick: Yardstick) -> Grade:
        return Grade.FAILED if self.diverged else yardstick.grade(self.last("rmse"))

    def last(self, curve: str) -> float:
        values = self.curves[curve]
        return float(values[-1]) if values.size else np.nan

    @property
    def objective_key(self) -> tuple[Any, ...] | None:
        """Equal for runs on one scenario that minimise the same function; None without one."""
        # A user's method may have a `lam` that means something else.
        if "lam" not in self.settings or np.isnan(self.curves["objective"]).all():
            return None
        quantile = self.settings["quantile"] if self.settings.get("loss") == "quantile" else None
        return (*(self.settings.get(name) for name in OBJECTIVE_SETTINGS), quantile)

    def cost_to(self, level: float, unit: str = "iterations", curve: str = "rmse") -> float:
        """The iterations, "svds" or "seconds" until `curve` first fell to `level`, or inf."""
        reached = np.flatnonzero(self.curves[curve] <= level)
        if self.diverged or not reached.size:
            return np.inf
        return float(reached[0] if unit == "iterations" else self.curves[unit][reached[0]])


def counts_svds(solver: Solver, outcomes: Iterable[Outcome]) -> bool:
    """Whether its count of SVDs grows after the first step, which may only estimate the rank."""
    # The automatic mode's count takes in other work, and matrices of other sizes.
    if solver.name == "auto":
        return False
    counts = [run.curves["svds"] for run in outcomes if run.iterations]
    return any(svds[-1] > svds[min(1, svds.size - 2)] for svds in counts)


def _curves(history: History) -> dict[str, Floats]:
    return {name: history.column(name) for name in CURVES}


@cache
def blas() -> "ThreadpoolController":
    # A controller knows only the libraries loaded before it, and SciPy has a BLAS of its own.
    import scipy.linalg  # noqa: F401
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


_WARM: set[str] = set()
_LOGGED: deque[tuple[str, str]] = deque(maxlen=64)
"""The latest errors by method, so that a bug met in every cell of a map is logged once."""


def attempt_trial(trial: Trial) -> Outcome:
    """`run_trial` for one of many that are compared: an error is its outcome, and ends no other."""
    try:
        # A method's first steps in a process pay for imports and caches, which are not its cost.
        if trial.solver.name not in _WARM:
            _WARM.add(trial.solver.name)
            with blas().limit(limits=1):
                deque(islice(trial.start(), WARM_UP_STEPS), maxlen=0)
        return run_trial(trial)
    except (Exception, SystemExit) as error:
        text = " ".join(f"{type(error).__name__}: {error}".split()).removesuffix(":")
        # A refused setting is no bug, and its message says all.
        if not isinstance(error, InputError) and (trial.solver.name, text) not in _LOGGED:
            _LOGGED.append((trial.solver.name, text))
            logging.getLogger(__name__).exception(
                "The method %s raised an error", trial.solver.name
            )
        curves = _curves(History())
        return Outcome(RAISED, 0, 0, trial.solver.as_dict(), curves, error=text[:LONGEST_ERROR])


def run_trial(trial: Trial) -> Outcome:
    """On one BLAS thread, so that times compare and sums round the same way everywhere."""
    with blas().limit(limits=1):
        run, records = trial.start(), []
        if trial.stop_at is not None:
            for matrix, record in run:
                records.append(record)
                if reason := trial.reason_to_stop(records):
                    curves, kept = _curves(History(records)), matrix if trial.keep_matrix else None
                    return Outcome(
                        reason, record.iteration, record.rank, run.settings, curves, kept
                    )
        result = run.result()
        outcome = Outcome.of(result, trial.keep_matrix)
        if not trial.linearise:
            return outcome
        try:
            return replace(outcome, model=local_model(run.problem.with_holes(), result))
        except NotApplicable as reason:
            return replace(outcome, model=str(reason))
