"""Runs a line-up on the suite."""

import warnings
from collections.abc import MutableMapping
from pathlib import Path
from typing import Any

from gimspg.core.errors import InputError
from gimspg.experiments.engine import run_trials
from gimspg.experiments.suite import files, records
from gimspg.experiments.suite.lineup import entries_of, portable
from gimspg.experiments.suite.problems import named, suite
from gimspg.experiments.suite.results import SuitePlan


def benchmark(
    methods: Any,
    problems: Any = None,
    *,
    seeds: int = 1,
    quick: bool = False,
    output: str | Path | None = None,
    workers: int = 1,
    finished: MutableMapping[Any, Any] | None = None,
    scheduler: str | None = None,
) -> Any:
    """Run several methods on many problems, and compare what each pays to recover them.

    A problem's target depends on that problem alone, and not on who else races.

    Parameters
    ----------
    methods : list or dict
        Each is a name, a generator function, or one of those with settings, as in
        ``("gimspg", {"beta": 0.3})`` or ``{"method": "gimspg", "beta": 0.3}``. The keys of a
        dict label them.
    problems : {"standard", "hard"}, list or dict, optional
        A suite of 24, by default the standard one. There, a setting that suits the scale of one
        matrix, such as `lam` or `v`, is left out with a warning. Or your own problems, on which
        it is used as given: each is a `Scenario`, or a pair ``(truth, observed)``.
    seeds : int
        Each scenario is drawn on this many seeds, from its own on.
    quick : bool
        Run 8 of the suite's smaller problems.
    output : path, optional
        A folder for the CSV, the HTML report, the SVG profiles and the LaTeX tables. The files
        of an earlier benchmark are replaced, and no others.
    workers : int
        Processes to run on. Everything but the times is the same on any number.
    finished : dict, optional
        Pass the same dict to later calls, and they reuse its runs.
    scheduler : str, optional
        The address of a Dask cluster, which takes the place of `workers`.

    Returns
    -------
    pandas.DataFrame
        A row for each run. `svds_ratio` and `seconds_ratio` are its cost to the problem's target
        over the least, and inf if it failed; `failure` then says why. A method that raises an
        error fails that problem, and the benchmark goes on.

    See Also
    --------
    paired_intervals : The bootstrap intervals of the report, as a table.

    References
    ----------
    E. D. Dolan and J. J. Moré, "Benchmarking optimization software with performance profiles",
    Mathematical Programming 91 (2002), 201–213.

    Examples
    --------
    >>> runs = benchmark(["gimspg", "mspg"], quick=True)
    >>> len(runs), bool(runs.solved.all())
    (16, True)
    """
    plan = planned(methods, problems, quick, seeds)
    if plan.notice:
        warnings.warn(f"{plan.notice} To keep such values, give your own problems.", stacklevel=2)
    if output is not None:
        files.prepare(Path(output))
    runs = run_trials(plan.trials, workers, finished, scheduler, keep_going=True)
    results = plan.results(dict(runs))
    if output is not None:
        files.write(Path(output), results)
    return records.frame(results)


def planned(methods: Any, problems: Any = None, quick: bool = False, seeds: int = 1) -> SuitePlan:
    if problems is None or isinstance(problems, str):
        entries, notice = portable(entries_of(methods))
        return SuitePlan(entries, suite(quick, problems or "standard"), notice, seeds)
    if quick:
        raise InputError("quick chooses among a suite's problems. Leave it out, or your problems.")
    return SuitePlan(entries_of(methods), named(problems), seeds=seeds)
