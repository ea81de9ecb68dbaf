"""`gimspg app`: serve the Streamlit app from wherever the package is installed."""

import argparse
import runpy
import sys
from typing import Any

from gimspg.cli import plugin_flag
from gimspg.core.locations import APP_ROOT


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "app",
        help="serve the app",
        description="Serve the app on localhost. Other flags go to 'streamlit run' as they are.",
        epilog="example: gimspg app --server.port 8600 --server.address 0.0.0.0",
        allow_abbrev=False,
    )
    plugin_flag.add_to(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    # Streamlit reads the .streamlit/config.toml beside app.py, which sets the safe defaults.
    sys.argv = ["streamlit", "run", str(APP_ROOT / "app.py"), *args.streamlit_flags]
    # In this process, which has the plugins, and which a signal meant for the server reaches.
    runpy.run_module("streamlit", run_name="__main__")
    return 0
