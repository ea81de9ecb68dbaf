"""Imports each page's modules when it is first opened, and one page at a time.

Two threads that import the same packages in another order can each find one half made.
"""

import ast
import importlib
import threading
from functools import cache

from gimspg.core.locations import APP_ROOT

_LOCK = threading.Lock()


@cache
def page(name: str) -> None:
    script = ast.parse((APP_ROOT / "pages" / f"{name}.py").read_text("utf-8"))
    with _LOCK:
        for line in script.body:
            if isinstance(line, ast.ImportFrom) and line.module:
                importlib.__import__(line.module, fromlist=[each.name for each in line.names])


def modules(names: tuple[str, ...]) -> None:
    with _LOCK:
        for name in names:
            importlib.import_module(name)
