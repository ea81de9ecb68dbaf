"""`--plugin`, which is read before the other flags, since it adds to their choices."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from gimspg import plugins


def add_to(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--plugin",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help="a Python file with your own methods, losses or penalties (may be repeated)",
    )


def load(parser: argparse.ArgumentParser, argv: Sequence[str] | None) -> None:
    """`parser` has no flags yet, and reports a misuse of this one."""
    add_to(parser)
    for path in dict.fromkeys(parser.parse_known_args(argv)[0].plugin):
        plugins.load(path)
