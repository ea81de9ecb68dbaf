"""Uses an install that has no extras, since those bring packages that we may not have declared."""

import importlib
import pkgutil
import subprocess
import sys
import tempfile
from pathlib import Path

import gimspg

NOT_IMPORTED = ("gimspg.__main__", "gimspg.sklearn", "gimspg.ui.shell")
"""The first and the last run when they are imported, and the other needs its extra."""
COMMANDS = (
    "complete table.csv -o filled.xlsx --method accelerated",
    "benchmark --methods mspg --quick --workers 2 -o suite",
    "reproduce --only tables --factors uniform --sizes 100 --ratios 0.8 --methods mspg --trials 1",
)


def main() -> None:
    for module in pkgutil.walk_packages(gimspg.__path__, "gimspg."):
        if module.name not in NOT_IMPORTED:
            importlib.import_module(module.name)
    with tempfile.TemporaryDirectory() as folder:
        rows = ([str(i * j) * ((i + 3 * j) % 7 > 0) for j in range(1, 21)] for i in range(1, 21))
        Path(folder, "table.csv").write_text("\n".join(map(",".join, rows)))
        for command in COMMANDS:
            words = [sys.executable, "-m", "gimspg", *command.split()]
            subprocess.run(words, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    print("Without extras, every module loads and every command runs.")


if __name__ == "__main__":
    main()
