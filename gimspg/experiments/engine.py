"""Runs many trials through joblib or on a Dask cluster, and skips those that are already done."""

from collections.abc import Generator, Iterable, MutableMapping

from joblib import Parallel, delayed

from gimspg.experiments.trial import Outcome, Trial, run_trial

CONNECT_SECONDS = 10


def run_trials(
    trials: Iterable[Trial],
    workers: int = 1,
    finished: MutableMapping[Trial, Outcome] | None = None,
    scheduler: str | None = None,
) -> Generator[tuple[Trial, Outcome], None, None]:
    """Yields each distinct trial with its outcome as it ends, and adds it to `finished`.

    The work goes to the Dask `scheduler` at that address if there is one, or else to joblib's
    active backend: processes, unless the caller chose another.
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
    outcomes = _on_cluster(pending, scheduler) if scheduler else _on_joblib(pending, workers)
    for position, outcome in outcomes:
        finished[pending[position]] = outcome
        yield pending[position], outcome


def _on_joblib(trials: list[Trial], workers: int) -> Iterable[tuple[int, Outcome]]:
    # max_nbytes=None: joblib would otherwise pass a large matrix, such as an upload, by a file.
    parallel = Parallel(workers, return_as="generator_unordered", batch_size=1, max_nbytes=None)
    return parallel(delayed(_numbered)(*item) for item in enumerate(trials))


def _on_cluster(trials: list[Trial], scheduler: str) -> Iterable[tuple[int, Outcome]]:
    # Not joblib's Dask backend: given a cluster of one thread, it runs everything here instead.
    try:
        from distributed import Client, as_completed
    except ImportError as error:
        raise ValueError("A scheduler needs Dask: pip install 'dask[distributed]'.") from error
    with Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False) as client:
        for future in as_completed(
            [client.submit(_numbered, *item, pure=False) for item in enumerate(trials)],
            loop=client.loop,
        ):
            yield future.result()


def _numbered(position: int, trial: Trial) -> tuple[int, Outcome]:
    return position, run_trial(trial)
