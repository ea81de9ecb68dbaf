"""The browser's scripts: our modules, and plotly.js from the installed plotly package."""

import gzip
import hashlib
import posixpath
import re
from functools import cache
from pathlib import Path

import plotly

ASSETS = Path(__file__).parents[1] / "assets"
PLOTLY = "plotly.min.js"
_IMPORT = re.compile(r'^import ([^";]*)"(.+)";$', re.MULTILINE)


@cache
def paths() -> dict[str, Path]:
    ours = {path.relative_to(ASSETS).as_posix(): path for path in sorted(ASSETS.rglob("*.js"))}
    return ours | {PLOTLY: Path(plotly.__file__).with_name("package_data") / PLOTLY}


@cache
def text(name: str) -> str:
    return paths().get(name, ASSETS / name).read_text(encoding="utf-8")


def served(name: str) -> bytes:
    """A module comes with those whose names it imports, which saves a class a request for each.

    So the modules of one component must not use the same top-level name.
    """
    return paths()[name].read_bytes() if name == PLOTLY else _inlined(name, {name}).encode()


def _inlined(name: str, included: set[str]) -> str:
    def replacement(statement: re.Match[str]) -> str:
        names, path = statement.groups("")
        other = posixpath.normpath(posixpath.join(posixpath.dirname(name), path))
        if other in included:
            return ""
        included.add(other)
        if names.startswith("{"):
            return _inlined(other, included)
        # Every module is one folder down, so this path holds wherever the line ends up.
        return f'import {names}"../{other}";'

    return _IMPORT.sub(replacement, text(name))


@cache
def compressed(name: str) -> bytes:
    return gzip.compress(served(name), compresslevel=6)


@cache
def folder_url() -> str:
    """Relative to any page, and new whenever a script changes, so browsers may cache for good."""
    content = plotly.__version__ + "".join(text(name) for name in paths() if name != PLOTLY)
    return f"live/assets/{hashlib.sha256(content.encode()).hexdigest()[:12]}/"
