"""`gimspg`: picks the command, and turns failures into one line and an exit status."""

import argparse
import sys
from collections.abc import Sequence
from typing import NoReturn

from gimspg import __version__
from gimspg.cli import app, benchmark, code_pages, complete, plugin_flag, reproduce
from gimspg.core.errors import InputError

INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see '{self.prog} --help')\n")


def _parsed(argv: Sequence[str] | None) -> argparse.Namespace:
    plugin_flag.load(_Parser(prog="gimspg", add_help=False, allow_abbrev=False), argv)
    parser = _Parser(
        prog="gimspg", description="Recover a low-rank matrix from incomplete data with outliers."
    )
    parser.add_argument("--version", action="version", version=f"gimspg {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for command in (app, complete, benchmark, reproduce):
        command.add_parser(commands)
    args, unknown = parser.parse_known_args(argv)
    if args.command == "app":
        args.streamlit_flags = unknown
    elif unknown:
        parser.error(f"unrecognised arguments: {' '.join(unknown)}")
    return args


def main(argv: Sequence[str] | None = None) -> int:
    code_pages.spell_out_what_streams_lack()
    try:
        args = _parsed(argv)
        return int(args.run(args))
    except KeyboardInterrupt:
        print("gimspg: interrupted", file=sys.stderr)
        return INTERRUPTED
    # Any other error is a bug, ours or a plugin's, and keeps its traceback.
    except (InputError, OSError) as error:
        print(f"gimspg: {' '.join(str(error).splitlines())}", file=sys.stderr)
    except MemoryError:
        print("gimspg: out of memory. Try a smaller matrix.", file=sys.stderr)
    return 1
