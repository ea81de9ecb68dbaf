"""`gimspg complete` on ratings: the filled grid, listed pairs, or each row's best columns."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from gimspg.cli import complete_report as report
from gimspg.core.errors import InputError
from gimspg.core.result import Result

if TYPE_CHECKING:
    from gimspg.repair.files import Answer, Dataset, Ratings


def add_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("ratings and other long tables")
    shape, output = group.add_mutually_exclusive_group(), group.add_mutually_exclusive_group()
    long = "a line for each entry, in these columns: names, or numbers from 1"
    shape.add_argument("--long", nargs=3, metavar=("ROW", "COLUMN", "VALUE"), help=long)
    grid = "read a grid, even if it looks like a long table"
    shape.add_argument("--no-long", dest="long", action="store_const", const=False, help=grid)
    pairs = "write the values of the pairs (row, column) that this file lists"
    output.add_argument("--pairs", type=Path, metavar="FILE", help=pairs)
    output.add_argument("--top", type=int, metavar="N", help="write each row's best unseen columns")


def as_ratings(args: argparse.Namespace, dataset: Dataset) -> Dataset:
    """A grid too can be asked for pairs or for its best columns."""
    from gimspg.data import files

    if isinstance(dataset, files.Ratings) or (args.pairs is None and args.top is None):
        return dataset
    if not isinstance(dataset, files.Table):
        raise InputError("--pairs and --top are for ratings and tables: leave them out.")
    return files.Ratings.from_table(dataset)


def planned(args: argparse.Namespace, ratings: Ratings) -> Callable[[Result], Answer]:
    """How a result becomes the output. Whatever would stop that is raised now, before solving."""
    from gimspg.data import files
    from gimspg.repair.files.ratings.answers import check_list_format, check_top

    for source in filter(None, (args.input, args.pairs)):
        if args.output.exists() and source.exists() and args.output.samefile(source):
            raise InputError(f"Writing over {source} would lose its lines: choose another output.")
    extension = files.extension_of(args.output.name)
    if ratings.entries.nnz == ratings.shape[0] * ratings.shape[1] and not args.denoise:
        report.warn("Nothing to fill: every pair of a row and a column has a value.")
    if args.pairs is None and args.top is None:
        report.warn(*filter(None, [files.check_format(ratings, extension)]))
        return partial(files.filled_grid, ratings, denoise=args.denoise, rounded=args.round)
    check_list_format(ratings, extension)
    if args.pairs is None:
        check_top(ratings, args.top)
        return partial(files.best_unseen, ratings, count=args.top, rounded=args.round)
    pairs = files.read_pairs(args.pairs, None, ratings)
    return partial(
        files.listed_pairs, ratings, pairs=pairs, denoise=args.denoise, rounded=args.round
    )


def write(args: argparse.Namespace, answer: Answer) -> str:
    """Returns what to say of it."""
    from gimspg.repair.files import extension_of, writing

    extension = extension_of(args.output.name)
    report.warn(*answer.warnings, *filter(None, [answer.loss(extension)]))
    writing.save(args.output, answer.encode(extension))
    if answer.pairs is None:
        return report.what_was_written(args.output, answer.ratings, answer.values, args.denoise)
    what = "as listed" if args.top is None else f"up to {args.top:,} unseen columns for each row"
    return f"Wrote {args.output}: {len(answer.values):,} pairs, {what}."
