"""The player's scripts and the app's own, as the server sends them: read and compressed once."""

import gzip
import hashlib
from functools import cache
from importlib.metadata import version
from pathlib import Path

from gimspg.player import scripts

FOLDERS = (Path(__file__).parents[1] / "assets", scripts.ASSETS)
PLOTLY = scripts.PLOTLY
_ALL = scripts.Scripts(*FOLDERS)
modules, text = cache(_ALL.modules), cache(_ALL.text)


def served(name: str) -> bytes:
    return _ALL.path(name).read_bytes() if name == PLOTLY else _ALL.bundled(name).encode()


@cache
def compressed(name: str) -> bytes:
    return gzip.compress(served(name), compresslevel=6)


@cache
def folder_url() -> str:
    """Relative to any page, and new whenever a script changes, so browsers may cache for good."""
    content = version("plotly") + "".join(map(text, modules()))
    return f"live/assets/{hashlib.sha256(content.encode()).hexdigest()[:12]}/"
