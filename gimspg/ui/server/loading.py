"""Imports each page's modules when it is first opened, and one page at a time.

Two threads that import the same packages in another order can each find one half made.
"""

import ast
import importlib
import threading
from functools import cache
from pathlib import Path

from gimspg.core.locations import APP_ROOT

_LOCK = threading.Lock()


def page(name: str) -> None:
    imports_of(APP_ROOT / "pages" / f"{name}.py")


@cache
def imports_of(script: Path) -> None:
    with _LOCK:
        for line in ast.parse(script.read_text("utf-8")).body:
            if isinstance(line, ast.ImportFrom) and line.module:
                importlib.__import__(line.module, fromlist=[each.name for each in line.names])
