"""`gimspg reproduce`: run the paper's experiments, and judge its claims on the results."""

import argparse
import sys
import textwrap
from pathlib import Path
from typing import Any

from gimspg.core.errors import InputError

_DESCRIPTION = """\
Run Section 4 of the paper: Figures 1 and 2, the random tables, Chart, Ruler and MRI.
Writes records, tables, figures, picture grids and a verdict on each claim.
If it is interrupted, the same command carries on from where it stopped.
On a finished folder, of this release or an earlier one, it only writes the reports again."""
_EXAMPLES = """\
examples:
  gimspg reproduce --quick
  gimspg reproduce --trials 5 --images my-copies -o results
  gimspg reproduce --factors uniform --noise blend --parameters printed
  gimspg reproduce --only tables --sizes 150 --methods gimspg mspg"""


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "reproduce",
        help="run the paper's experiments",
        usage="%(prog)s [-o FOLDER] [--quick] [options]",
        description=_DESCRIPTION,
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    folder = "where to write (default: reproduction/full, or reproduction/quick)"
    add("-o", "--output", type=Path, metavar="FOLDER", help=folder)
    add("--quick", action="store_true", help="one trial, two sizes, three β and the MRI slice")
    add("--trials", type=int, metavar="N", help="seeds for each random cell (default: 20)")
    minutes = "of processor time: past 5 trials, add only what fits, smallest cells first"
    add("--minutes", type=float, metavar="N", help=minutes)
    add("--images", type=Path, metavar="DIR", help="holds your chart.*, ruler.* or mri.*")
    add("--factors", nargs="+", metavar="NAME", help="gaussian, uniform (default: both)")
    add("--noise", metavar="NAME", help="mixture (the paper's, default), blend (the MSPG authors')")
    parameters = "λ, v and μ₀: suggested (from the data, default), printed (20, 20 and 1)"
    add("--parameters", metavar="NAME", help=parameters)
    narrow = parser.add_argument_group("to run a part (default: all)").add_argument
    narrow("--only", nargs="+", metavar="PART", help="beta (Figure 1), tables, chart, ruler, mri")
    narrow("--sizes", nargs="+", type=int, metavar="M", help="100, 110, …, 200")
    narrow("--ratios", nargs="+", type=float, metavar="SR", help="0.2, 0.6, 0.8")
    narrow("--betas", nargs="+", type=float, metavar="B", help="0, 0.1, …, 0.9, for Figure 1")
    methods = (
        "gimspg, mspg, mspg-backtracking, vbmfl1, fpca, svt, mspg-authors, accelerated, admm, "
        "auto, and guarded, which runs only if named"
    )
    narrow("--methods", nargs="+", metavar="NAME", help=methods)
    place = parser.add_mutually_exclusive_group().add_argument
    place("--workers", type=int, metavar="N", help="processes (default: one for each core)")
    place("--scheduler", metavar="ADDRESS", help="send the trials to this Dask scheduler")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    # pandas and joblib take a second to load, which --help and other commands need not pay.
    from joblib import cpu_count
    from tqdm import tqdm

    from gimspg.experiments.paper import records, report
    from gimspg.experiments.paper.asides import asides
    from gimspg.experiments.paper.names import LABELS
    from gimspg.experiments.paper.originals import read_originals
    from gimspg.experiments.paper.plan import CHOICES, QUICK, Options
    from gimspg.experiments.paper.run import Reproduction
    from gimspg.experiments.paper.verdicts import verdicts
    from gimspg.experiments.workers import worker_processes

    if args.workers is not None and args.workers < 1:
        raise InputError(f"workers must be at least 1, not {args.workers}.")
    if args.minutes is not None and not args.minutes >= 0:
        raise InputError(f"minutes must be at least 0, not {args.minutes}.")
    given = {name: getattr(args, name) for name in (*CHOICES, "trials")}
    given = {name: value for name, value in given.items() if value is not None}
    folder = args.output or Path("reproduction", "quick" if args.quick else "full")
    given.setdefault("methods", records.usual_methods(folder))
    options = Options(**(QUICK if args.quick else {}) | given)
    originals = read_originals(args.images) if args.images else {}
    workers = args.workers or cpu_count()

    reproduction = Reproduction(folder, options, originals, workers, args.scheduler)
    for method in reproduction.redone:
        print(f"{LABELS[method]} has changed, so its trials run again. Its old records are kept.")
    if done := reproduction.already_done:
        print(f"Resuming {folder}: {done} of {reproduction.total} trials are done.", flush=True)
    # A log file wants a line now and then, not ten a second.
    interval = 0.1 if sys.stderr.isatty() else 30
    bar = tqdm(total=reproduction.total, initial=done, unit=" trials", mininterval=interval)
    with bar, worker_processes():
        for job in reproduction.run(args.minutes):
            bar.set_postfix_str(f"{job.data}, sr {job.sr}", refresh=False)
            bar.update()

    results = records.load(folder)
    print(textwrap.fill(report.setup(results), 100))
    judged = [(f"{v.status}: {v.claim.statement}", v.reason) for v in verdicts(results.records)]
    for title, text in (*judged, *asides(results.records)):
        print(f"\n{title}.")
        print(textwrap.fill(text, 100, initial_indent="  ", subsequent_indent="  "))
    # Last, so that a finished folder that is read-only still gives its verdicts.
    report.write_report(results)
    print(f"\nWrote the records, tables, figures and verdicts to {folder}.")
    return 0
