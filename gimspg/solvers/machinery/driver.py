"""What runs every method: limits, stopping, divergence, the clock and the metrics."""

import sys
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from gimspg.core import elementwise, metrics
from gimspg.core.arrays import Floats
from gimspg.core.certificate import Certificate
from gimspg.core.factored import Factored
from gimspg.core.inputs import is_sparse
from gimspg.core.problem import Problem, numerical_rank
from gimspg.core.result import History, Record, Result, StopReason, StopRule
from gimspg.core.spectral import singular_values
from gimspg.parts.losses import L1, Loss
from gimspg.solvers.machinery.base import UNKNOWN, Ending, Iterate, Solver

# Both are relative to the data, so that units play no part in what counts as divergence.
RUNAWAY_NORM = 1e3
"""An iterate this many times larger than P_Ω(B)/sr will not come back."""
RUNAWAY_LOSS = 3.0
"""A run that ends fitting this many times worse than the zero matrix has not settled."""
LOSS_SAMPLE = 100_000
"""Entries that give the loss of factors closely. All of them would cost half a sweep."""
_RULES: dict[StopReason, StopRule] = {StopReason.MAX_ITER: "limit", StopReason.DIVERGED: "diverged"}
_OUR_CODE = {"gimspg", "numpy", "scipy", "numba", *sys.stdlib_module_names}


def _passed_through_users_code(error: BaseException) -> bool:
    """An error in a user's method, loss or penalty is a fault to show them, not a divergence."""
    frames = (frame for frame, _ in traceback.walk_tb(error.__traceback__))
    return any(f.f_globals.get("__name__", "").partition(".")[0] not in _OUR_CODE for f in frames)


class Step(NamedTuple):
    matrix: Floats
    record: Record


class Run(Iterator[Step]):
    """Yields X⁰, X¹, … with their records; `result()` runs what is left and sums it up.

    Only the solver's own work is on the clock, and only the metrics see `truth`.
    """

    def __init__(
        self,
        solver: Solver,
        problem: Problem,
        truth: Floats | None = None,
        clock: Callable[[], float] = time.perf_counter,
        spent: float = 0.0,
    ) -> None:
        """`spent` is the seconds that it took to suggest the solver's settings beforehand."""
        self.problem, self._truth, self._clock = problem, truth, clock
        started = clock()
        self.solver = solver.resolved(problem)
        self._seconds = spent + clock() - started
        self._iterates = self.solver.iterates(problem)
        self._data_norm = float(np.linalg.norm(problem.values)) / problem.sampling_ratio
        self._records: list[Record] = []
        self._matrix: Any = Factored.zero(problem.shape)
        self._norm = 0.0
        self._ending: Ending | None = None
        self._loss: Loss = L1
        self._last: Iterate | None = None
        self.stage = ""
        self.progress: float | None = None

    @property
    def settings(self) -> dict[str, Any]:
        """As used. A λ or v that continuation chooses is that of the last step."""
        used = self.solver.as_dict()
        if used.get("continuation") and self._records:
            used |= {name: used[name] or getattr(self._records[-1], name) for name in ("lam", "v")}
        return used

    def __next__(self) -> Step:
        step = self._step()
        if self.problem.is_sparse and isinstance(step.matrix, Factored):
            return step
        # The solver still needs this array for its next step.
        view = np.asarray(step.matrix).view()
        view.flags.writeable = False
        return step._replace(matrix=view)

    def _step(self) -> Step:
        iterate = None if self._ending else self._advance()
        if iterate is None:
            raise StopIteration
        values = iterate.singular_values
        if values is UNKNOWN:
            values = singular_values(iterate.matrix)
        norm = float(np.hypot.reduce(values, initial=0.0))
        if not norm <= RUNAWAY_NORM * self._data_norm:
            self._end(Ending(reason=StopReason.DIVERGED))
            raise StopIteration
        shown = self.problem.bounded(iterate.matrix)
        if iterate.smoothing:
            self._loss = iterate.smoothing.objective.loss
        record = self._measure(iterate, values, shown)
        self._records.append(record)
        self._last, self._matrix, self._norm = iterate, iterate.matrix, norm
        self.stage, self.progress = iterate.stage, iterate.progress
        tol = self.solver.step_tolerance if iterate.may_stop else None
        if tol is not None and record.change is not None and record.change <= tol:
            self._end(Ending(rule="step"))
        elif record.iteration >= self.solver.max_iter:
            self._end(Ending(reason=StopReason.MAX_ITER))
        return Step(shown, record)

    def result(self) -> Result:
        with suppress(StopIteration):
            while True:
                self._step()
        assert self._ending is not None
        ending = self._ending
        if self._last:
            ending = self.solver.reviewed(self.problem, self._last, ending)
        estimate: Any = self.problem.bounded(self._matrix)
        product = estimate if isinstance(estimate, Factored) else None
        is_clipped = bool(self.problem.bounds and (product or (estimate != self._matrix).any()))
        outliers: Any = ending.outliers
        if is_sparse(outliers) and not self.problem.is_sparse:
            outliers = outliers.toarray()
        return Result(
            matrix=None if product and self.problem.is_sparse else np.asarray(estimate),
            product=product,
            unclipped=self._matrix if is_clipped and not product else None,
            rank=self._records[-1].rank if self._records else 0,
            iterations=max(len(self._records) - 1, 0),
            stop_reason=ending.reason,
            stop_rule=_RULES.get(ending.reason, ending.rule),
            certificate=self._certificate(is_clipped),
            history=History(self._records),
            method=self.solver.name,
            settings=self.settings,
            outliers=outliers,
            held_out_error=ending.held_out_error,
            warnings=ending.warnings,
            details=ending.details,
        )

    def _certificate(self, is_clipped: bool) -> Certificate | None:
        last = self._last.smoothing if self._last else None
        if last is None or last.stationarity is None or last.gradient is None:
            return None
        before, now = self._records[-2:]
        objective, root = last.objective, float(np.sqrt(self.problem.count))
        # The step's ρ holds for the d that the step used, and the certificate speaks of X's own.
        used, own = (objective.weights(r.singular_values[: now.rank]) for r in (before, now))
        return Certificate(
            mu=before.mu,
            stationarity=last.stationarity + float(np.linalg.norm((own - used)[:-1])) / root,
            weight=objective.weight,
            lipschitz=objective.loss.largest_slope * root,
            gradient=replace(self.problem, values=last.gradient),
            is_clipped=is_clipped,
        )

    def _advance(self) -> Iterate | None:
        started = self._clock()
        try:
            with np.errstate(over="raise", invalid="raise", divide="raise"):
                return next(self._iterates)
        except StopIteration as stop:
            self._end(stop.value)
        except (ArithmeticError, np.linalg.LinAlgError) as error:
            if _passed_through_users_code(error):
                raise
            self._end(Ending(reason=StopReason.DIVERGED))
        finally:
            self._seconds += self._clock() - started
        return None

    def _end(self, ending: Ending) -> None:
        self._iterates.close()
        runaway = RUNAWAY_LOSS * self._loss.total(-self.problem.values)
        is_exact = not isinstance(self._matrix, Factored)  # one outlier can inflate a sampled loss
        if is_exact and self._records[-1].loss > runaway:
            ending = Ending(reason=StopReason.DIVERGED)
        self._ending = ending

    def _change(self, iterate: Iterate) -> float | None:
        """‖X^k − X^{k−1}‖_F / ‖X^{k−1}‖_F, the quantity in the stopping rule."""
        if not self._records:
            return None
        distance = iterate.distance
        if distance is None:
            distance = elementwise.distance(iterate.matrix, self._matrix)
        if self._norm == 0:
            return np.inf if distance else 0.0
        return distance / self._norm

    def _misfit(self, iterate: Iterate) -> float:
        problem, matrix = self.problem, iterate.matrix
        if iterate.residual is not None:
            return self._loss.total(iterate.residual)
        if not isinstance(matrix, Factored):
            return elementwise.l1_misfit(matrix, problem.index, problem.values)
        some = slice(None, None, 1 + problem.count // LOSS_SAMPLE)
        residuals = matrix.take(problem.index[some]) - problem.values[some]
        return L1.total(residuals) * problem.count / residuals.size

    def _measure(self, iterate: Iterate, values: Floats, shown: Floats) -> Record:
        s = np.zeros(min(self.problem.shape))
        s[: values.size] = values
        loss = self._misfit(iterate)
        optional: dict[str, Any] = {}
        if self._truth is not None:
            error = metrics.rmse(np.asarray(shown), self._truth)
            optional.update(rmse=error, psnr=metrics.psnr(error))
        if state := iterate.smoothing:
            penalty = state.objective.penalty_term(values)
            optional.update(
                mu=state.mu,
                lam=state.objective.lam or None,
                v=state.objective.v,
                kept=int(np.count_nonzero(values >= state.objective.v)),
                penalty=penalty,
                objective=loss + penalty,
                smoothed_objective=state.smoothed_objective,
                H=state.H,
                step_size=state.step_size,
                assumption_holds=state.assumption_holds,
                refused=state.refused,
                stationarity=state.stationarity,
                **(state.inertia._asdict() if state.inertia else {}),
            )
        return Record(
            iteration=len(self._records),
            singular_values=s,
            rank=numerical_rank(self.problem.shape, values),
            loss=loss,
            change=self._change(iterate),
            seconds=self._seconds,
            svds=iterate.svds,
            held_out_error=iterate.held_out_error,
            **optional,
        )
