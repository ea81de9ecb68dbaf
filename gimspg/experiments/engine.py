"""Runs many trials through joblib, and skips those that are already done."""

from collections.abc import Generator, Iterable, MutableMapping

from joblib import Parallel, delayed

from gimspg.experiments.trial import Outcome, Trial, run_trial


def run_trials(
    trials: Iterable[Trial],
    workers: int = 1,
    finished: MutableMapping[Trial, Outcome] | None = None,
) -> Generator[tuple[Trial, Outcome], None, None]:
    """Yields each distinct trial with its outcome as it ends, and adds it to `finished`.

    The work goes to joblib's active backend: processes, unless the caller chose another.
    """
    finished = {} if finished is None else finished
    pending = []
    for trial in dict.fromkeys(trials):
        if (outcome := finished.get(trial)) is None:
            pending.append(trial)
        else:
            yield trial, outcome
    if not pending:
        return
    parallel = Parallel(n_jobs=workers, return_as="generator_unordered", batch_size=1)
    for position, outcome in parallel(delayed(_numbered)(*item) for item in enumerate(pending)):
        finished[pending[position]] = outcome
        yield pending[position], outcome


def _numbered(position: int, trial: Trial) -> tuple[int, Outcome]:
    return position, run_trial(trial)
