"""Runs many trials through joblib or on a Dask cluster, and skips those that are already done."""

from collections.abc import Callable, Generator, Iterable, MutableMapping
from dataclasses import replace

from gimspg import plugins
from gimspg.core.errors import InputError
from gimspg.experiments.trial import Outcome, Trial, attempt_trial, run_trial

CONNECT_SECONDS = 10

_Runner = Callable[[Trial], Outcome]
_Numbered = tuple[int, Outcome]


def run_trials(
    trials: Iterable[Trial],
    workers: int = 1,
    finished: MutableMapping[Trial, Outcome] | None = None,
    scheduler: str | None = None,
    keep_going: bool = False,
) -> Generator[tuple[Trial, Outcome], None, None]:
    """Yields each distinct trial with its outcome as it ends, and adds it to `finished`.

    The work goes to the Dask `scheduler` at that address if there is one, or else to joblib's
    active backend: processes, unless the caller chose another. With `keep_going`, an error that a
    method raises becomes that trial's `Outcome.error`.
    """
    finished = {} if finished is None else finished
    pending = []
    for trial in _distinct(trials):
        if (outcome := finished.get(trial)) is None:
            pending.append(trial)
        else:
            yield trial, outcome
    if not pending:
        return
    run = attempt_trial if keep_going else run_trial
    ended = _on_cluster(run, pending, scheduler) if scheduler else _on_joblib(run, pending, workers)
    for position, outcome in ended:
        trial = pending[position]
        outcome = replace(outcome, settings=trial.solver.as_dict() | outcome.settings)
        # An error may have been an accident, such as a lack of memory.
        if not outcome.error:
            finished[trial] = outcome
        yield trial, outcome


def _distinct(trials: Iterable[Trial]) -> Iterable[Trial]:
    try:
        return dict.fromkeys(trials)
    except TypeError as error:
        raise InputError(
            f"Runs are told apart by their settings, which must be hashable ({error}). Give a "
            "tuple in place of a list, or bind the value with functools.partial."
        ) from error


def _on_joblib(run: _Runner, trials: list[Trial], workers: int) -> Iterable[_Numbered]:
    if workers == 1:
        return enumerate(map(run, trials))
    from joblib import Parallel, delayed

    parallel = Parallel(workers, return_as="generator_unordered", batch_size=1)
    return parallel(delayed(_in_worker)(run, *item) for item in _packed(trials))


def _on_cluster(run: _Runner, trials: list[Trial], scheduler: str) -> Iterable[_Numbered]:
    # Not joblib's Dask backend: given a cluster of one thread, it runs everything here instead.
    try:
        from distributed import Client, as_completed
    except ImportError as error:
        raise InputError("A scheduler needs Dask: pip install 'dask[distributed]'.") from error
    with Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False) as client:
        futures = [client.submit(_in_worker, run, *item, pure=False) for item in _packed(trials)]
        for future in as_completed(futures, loop=client.loop):
            yield future.result()


def _packed(trials: list[Trial]) -> Iterable[tuple[int, bytes]]:
    from gimspg.experiments import parcels

    code = plugins.current()
    return enumerate(parcels.packed(trial, trial.solver.as_dict(), code) for trial in trials)


def _in_worker(run: _Runner, position: int, parcel: bytes) -> _Numbered:
    from gimspg.experiments import parcels

    with parcels.unpacked(parcel) as trial:
        outcome = run(trial)
    # A user's function or object would come back as a copy, unequal to the sender's, or not at all.
    plain = {
        name: value
        for name, value in outcome.settings.items()
        if isinstance(value, str | int | float | None)
    }
    return position, replace(outcome, settings=plain)
