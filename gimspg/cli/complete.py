"""`gimspg complete`: repair a table, picture or clip from the command line."""

from __future__ import annotations

import argparse
import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from tqdm import tqdm

from gimspg.cli import complete_flags as flags
from gimspg.cli import complete_ratings as ratings
from gimspg.cli import complete_report as report
from gimspg.cli import plugin_flag
from gimspg.core.errors import InputError
from gimspg.core.result import CompletionWarning, Result, StopReason
from gimspg.core.settings import settings_of
from gimspg.parts.starts import X0
from gimspg.registry import METHODS, make_solver

if TYPE_CHECKING:
    from gimspg.repair.files import Dataset, Posed

_DESCRIPTION = """\
Fill the holes of a table, picture or clip from an estimate that resists outliers.
Holes are empty cells, marks such as NA, ?, *** and .., and transparent pixels.
Reads CSV, TSV, text, XLSX, XLS, ODS, Parquet, NPY, NPZ, MAT, MatrixMarket,
PNG, JPEG, TIFF, BMP, GIF, WebP, AVIF, HEIC, NIfTI and DICOM."""
_EXAMPLES = """\
examples:
  gimspg complete survey.csv -o filled.csv
  gimspg complete sensors.csv -o filled.csv --missing -999 --exclude depth --round
  gimspg complete book.xlsx --part Prices -o clean.xlsx --denoise
  gimspg complete ratings.csv -o best.csv --top 10
  gimspg complete photo.jpg --mask scratches.png -o restored.png
  gimspg complete street.gif -o background.gif --denoise
  gimspg complete matrix.npy -o estimate.npy --method gimspg --beta 0.3 --denoise"""
_PROGRESS = "{desc}: {n} iterations [{elapsed}{postfix}]"


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "complete",
        help="repair a table, picture or clip",
        usage="%(prog)s INPUT -o OUTPUT [--method NAME] [--mask FILE] [--denoise] [options]",
        description=_DESCRIPTION,
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("input", type=Path, metavar="INPUT", help="the table, picture or clip to repair")
    add("-o", "--output", type=Path, required=True, help="its extension gives the format")
    methods = f"{', '.join(METHODS)} (default: auto)"
    add("--method", choices=METHODS, default="auto", metavar="NAME", help=methods)
    add("--mask", type=Path, metavar="FILE", help="more holes, marked with white or 1")
    add("--denoise", action="store_true", help="replace observed values with the estimate too")
    add("--round", action="store_true", help="give new values the decimals of their column")
    bounds = "keep the estimate in this range (a picture's range is 0 to 1)"
    add("--bounds", type=float, nargs=2, metavar=("LOW", "HIGH"), help=bounds)
    unguarded = "put no apostrophe before text such as =1+1 or -ve in a text file"
    add("--no-formula-guard", dest="formula_guard", action="store_false", help=unguarded)
    add("-q", "--quiet", action="store_true", help="print only warnings and errors")
    plugin_flag.add_to(parser)
    flags.add_reading_flags(parser)
    ratings.add_flags(parser)
    flags.add_setting_flags(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    # The format libraries take a second to load, which --help and other commands need not pay.
    from gimspg.data import files

    settings = flags.given_settings(args)
    kind = settings.get("kind")
    if kind in ("frames", "picture") and "kind" not in settings_of(METHODS[args.method]):
        del settings["kind"]  # it still says how to read a stack
    if settings.get("x0", "zero") not in X0.choices:
        settings["x0"] = _warm_start(args, settings["x0"], kind)
    make_solver(args.method, **settings)
    files.check_destination(args.output)
    dataset = ratings.as_ratings(args, _read(args, kind))
    if not args.formula_guard:
        dataset = replace(dataset, formula_guard=False)
    _check_nothing_is_lost(args, dataset)
    if isinstance(dataset, files.Ratings):
        _say(args, report.what_was_read(args.input, dataset))
        report.warn(*dataset.warnings)
        answer = ratings.planned(args, dataset)
        _say(args, ratings.write(args, answer(_solved(args, dataset, settings)[1])))
        return 0
    loss = files.check_format(dataset, files.extension_of(args.output.name))
    _say(args, report.what_was_read(args.input, dataset))
    report.warn(*dataset.warnings, *filter(None, [loss]))

    if args.denoise or np.isnan(dataset.matrix).any():
        posed, result = _solved(args, dataset, settings)
        repaired = posed.repaired(result, args.denoise, args.round)
    else:
        report.warn(report.NOTHING_TO_FILL)
        repaired = dataset.matrix
    files.write(args.output, dataset, repaired)
    _say(args, report.what_was_written(args.output, dataset, repaired, args.denoise))
    return 0


def _solved(
    args: argparse.Namespace, dataset: Dataset, settings: dict[str, Any]
) -> tuple[Posed, Result]:
    from gimspg.data import files

    posed = files.pose(dataset, args.method, bounds=args.bounds, **settings)
    result = _solve(posed, args.method, args.quiet)
    _say(args, report.how_it_was_solved(result))
    report.warn(*posed.warnings(result, args.denoise))
    if result.stop_reason is StopReason.MAX_ITER:
        report.warn("Stopped at the iteration limit before converging: raise --max-iter.")
    return posed, result


def _say(args: argparse.Namespace, text: str) -> None:
    if not args.quiet:
        print(text, flush=True)


def _warm_start(args: argparse.Namespace, name: str, kind: str | None) -> np.ndarray:
    """The file is read as the input is, so that an earlier output has the same shape."""
    if not Path(name).is_file():
        raise InputError(f"--x0 must be {', '.join(X0.choices)} or a file, and {name} is none.")
    start = _read(argparse.Namespace(**vars(args) | {"input": Path(name), "mask": None}), kind)
    if start.share_missing:
        raise InputError(f"{name} has holes, so --x0 cannot start from it. Give a complete file.")
    return start.matrix


def _read(args: argparse.Namespace, kind: str | None) -> Dataset:
    from gimspg.data import files

    given = flags.given_reading_options(args, files.DELIMITERS)
    # A mask has the shape of the table as it stands.
    given["long"] = False if args.mask and args.long is None else args.long
    if kind is None and files.extension_of(args.output.name) not in files.CLIP_EXTENSIONS:
        kind = "picture"  # of a stack, this output can hold one slice only
    with _quiet_decoders():
        dataset = files.read(args.input, options=files.ReadOptions(kind=kind, **given))
        if args.mask:
            return dataset.with_holes(files.read_mask(args.mask, None, dataset))
    return dataset


@contextmanager
def _quiet_decoders() -> Iterator[None]:
    """Their complaints about a damaged file would bury the one line that explains it."""
    logging.disable()
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        logging.disable(logging.NOTSET)


def _check_nothing_is_lost(args: argparse.Namespace, dataset: Dataset) -> None:
    has_more = len(dataset.parts) > 1 or (
        dataset.understood.slice is not None and dataset.slices > 1
    )
    if has_more and args.output.exists() and args.output.samefile(args.input):
        raise InputError(
            f"Writing over {args.input} would lose its other sheets, variables or slices: "
            "choose another output."
        )


def _solve(posed: Posed, method: str, quiet: bool) -> Result:
    # disable=None shows progress on a terminal only.
    progress = tqdm(
        desc=method, bar_format=_PROGRESS, miniters=1, leave=False, disable=quiet or None
    )
    with progress, warnings.catch_warnings():
        warnings.simplefilter("ignore", CompletionWarning)  # printed below, without a traceback
        steps = posed.start(method)
        for _, record in steps:
            rank = "" if method == "auto" and steps.stage else f"rank {record.rank}"
            stage = ", ".join(filter(None, [steps.stage, rank]))
            done = "" if steps.progress is None else f": {steps.progress:.0%}"
            progress.set_postfix_str(stage + done, refresh=False)
            progress.update()
        result = steps.result()
    if result.stop_reason is StopReason.DIVERGED:
        raise InputError(
            f"Method {method} diverged after {result.iterations} iterations, so nothing was "
            "written: try other settings or another --method."
        )
    return result
