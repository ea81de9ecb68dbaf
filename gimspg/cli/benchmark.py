"""`gimspg benchmark`: run several methods on a suite, and write their profiles."""

import argparse
import re
import sys
import textwrap
from pathlib import Path
from typing import Any

from gimspg.cli import plugin_flag
from gimspg.core.errors import InputError
from gimspg.core.settings import Setting, settings_of
from gimspg.data.scenario import OWN, OwnTruth, Scenario
from gimspg.registry import METHODS, make_solver
from gimspg.solvers.machinery.base import Solver

_DESCRIPTION = """\
Run several methods on a suite of 24 problems, or on your own, and compare what each pays
to recover them.
Writes runs.csv, report.html, two performance profiles as SVG, and tables.tex.
The files of an earlier benchmark in the folder are replaced, and no others."""
_EXAMPLES = """\
examples:
  gimspg benchmark --quick --methods gimspg mspg -o results
  gimspg benchmark --methods mspg "gimspg:alpha=j/(j+7):beta=alpha:guard=1" -o results
  gimspg benchmark --suite hard --seeds 3 --methods mspg accelerated -o results
  gimspg benchmark --problems gaussian:condition=10 truth.csv:sr=0.5 --methods mspg -o results
  gimspg benchmark --plugin mine.py --methods my_method mspg -o results"""


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "benchmark",
        help="compare methods on a suite of problems",
        description=_DESCRIPTION,
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    methods = f"{', '.join(METHODS)}; give settings as NAME:SETTING=VALUE:SETTING=VALUE"
    add("--methods", nargs="+", required=True, metavar="NAME", help=methods.replace("%", "%%"))
    add("-o", "--output", type=Path, required=True, metavar="DIR", help="where to write")
    source = parser.add_mutually_exclusive_group().add_argument
    source("--suite", choices=("standard", "hard"), help="which suite (default: standard)")
    source(
        "--problems",
        nargs="+",
        metavar="DATA",
        help="your own problems instead: a kind of data, such as gaussian or mri, or a file with a "
        "complete table or picture; give the Scenario's settings as DATA:SETTING=VALUE",
    )
    add("--seeds", type=int, default=1, metavar="N", help="seeds for each problem (default: 1)")
    add("--quick", action="store_true", help="8 of the smaller problems")
    plugin_flag.add_to(parser)
    place = parser.add_mutually_exclusive_group().add_argument
    place("--workers", type=int, metavar="N", help="processes (default: one for each core)")
    place("--scheduler", metavar="ADDRESS", help="send the runs to this Dask scheduler")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    # joblib is slow to load, which --help and other commands need not pay.
    from joblib import cpu_count
    from tqdm import tqdm

    from gimspg.experiments.engine import run_trials
    from gimspg.experiments.suite import files, tables
    from gimspg.experiments.suite.run import planned
    from gimspg.experiments.workers import worker_processes

    if args.workers is not None and args.workers < 1:
        raise InputError(f"workers must be at least 1, not {args.workers}.")
    solvers = [_solver(text) for text in dict.fromkeys(args.methods)]
    problems = {text: _scenario(text) for text in args.problems} if args.problems else args.suite
    plan = planned(solvers, problems, args.quick, args.seeds)
    files.prepare(args.output)
    if plan.notice:
        print(textwrap.fill(plan.notice, 100), file=sys.stderr)

    workers = args.workers or cpu_count()
    runs = run_trials(plan.trials, workers, scheduler=args.scheduler, keep_going=True)
    # A log file wants a line now and then, not ten a second.
    interval = 0.1 if sys.stderr.isatty() else 30
    with worker_processes():
        ended = list(tqdm(runs, total=len(set(plan.trials)), unit=" runs", mininterval=interval))
    results = plan.results(dict(ended))
    files.write(args.output, results)

    for text in (results.headline(), *results.remarks()):
        print(textwrap.fill(text, 100))
    paired = tables.against_first(results)
    for label, solved, svds, seconds in paired.rows:
        print(f"{paired.title}, {label}: solved {solved}, SVDs {svds}, time {seconds}.")
    print(f"Wrote {', '.join(files.FILES)} to {args.output}.")
    return 0


def _solver(text: str) -> Solver:
    """From NAME, or NAME:SETTING=VALUE:SETTING=VALUE."""
    method, *given = text.split(":")
    specs = settings_of(METHODS[method]) if method in METHODS else {}
    return make_solver(method, **_settings(text, given, specs))


def _scenario(text: str) -> Scenario:
    """From DATA or FILE, with settings as for a method. A path may have colons of its own."""
    data, *given = re.split(r":(?=\w+=)", text)
    specs = settings_of(Scenario)
    kinds = [kind for kind in specs.pop("data").choices if kind != OWN]
    settings = _settings(text, given, specs)
    if unknown := settings.keys() - specs.keys():
        raise InputError(
            f"In {text}, {min(unknown)} is no setting. Choose from {', '.join(specs)}."
        )
    if data in kinds:
        return Scenario(data=data, **settings)
    if not Path(data).is_file():
        raise InputError(f"{data} is neither a file nor one of {', '.join(kinds)}.")
    return Scenario(data=OWN, own=_truth(Path(data)), **settings)


def _truth(path: Path) -> OwnTruth:
    from gimspg.data import files

    found = files.read(path.read_bytes(), path.name)
    for warning in found.warnings:
        print(f"{path}: {warning}", file=sys.stderr)
    try:
        if isinstance(found, files.Picture):
            return OwnTruth(found.matrix, is_picture=True, channels=found.channels)
        return OwnTruth(found.matrix)
    except ValueError as error:
        raise InputError(f"{path} cannot be a problem's truth. {error}") from error


def _settings(text: str, given: list[str], specs: dict[str, Setting]) -> dict[str, Any]:
    settings = {}
    for name, _, value in (setting.partition("=") for setting in given):
        try:
            settings[name] = specs[name].parse(value) if name in specs else value
        except ValueError as error:
            raise InputError(f"In {text}, {name} is not valid: {error}") from error
    return settings
