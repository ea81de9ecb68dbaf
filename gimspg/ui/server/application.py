"""What the app adds to Streamlit's server: the player's routes, and process-wide limits."""

import asyncio
import importlib
import pkgutil
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st
from starlette.formparsers import MultiPartParser
from starlette.middleware import Middleware
from starlette.routing import Route

from gimspg.ui.controls import navigation
from gimspg.ui.server import headroom, reading_routes, scripts, stopping, tabs, uploads
from gimspg.ui.server.fan_route import fan
from gimspg.ui.server.routes import asset, frames
from gimspg.ui.server.static_cache import StaticCache

# With no pages/ folder beside it, Streamlit's older page discovery never sees a deep link.
SHELL = Path(__file__).parents[1] / "shell.py"


def _base() -> str:
    return "/".join(["", *filter(None, st.get_option("server.baseUrlPath").split("/"))])


def routes() -> list[Route]:
    return [
        Route(_base() + "/live/frames/{token}", frames),
        Route(_base() + "/live/fan/{token}", fan),
        Route(_base() + "/live/entry/{token}", reading_routes.entry),
        Route(_base() + "/live/curves/{token}", reading_routes.curves),
        Route(_base() + "/live/assets/{version}/{name:path}", asset),
    ]


def middleware() -> list[Middleware]:
    uploads.limit()  # a bad value stops the server now, not at the first upload
    prefixes = _base() + "/static/", _base() + "/live/assets/"
    pages = {f"{_base()}/{name}" for name in ("", *navigation.TITLES)}
    return [
        Middleware(StaticCache, prefixes, pages),
        Middleware(uploads.UploadGate, prefix=_base() + "/_stcore/upload_file/"),
    ]


def _warm_up() -> None:
    """Does once, before anyone arrives, what the first visitors would otherwise race to do."""
    for module in pkgutil.walk_packages([str(SHELL.parent)], "gimspg.ui."):
        if module.name != "gimspg.ui.shell":
            importlib.import_module(module.name)
    scripts.compressed(scripts.PLOTLY)


@asynccontextmanager
async def lifespan(app: object) -> AsyncIterator[None]:
    stopping.at_once()
    # Starlette spools uploads over 1 MB to a temporary file; ours must stay in memory.
    MultiPartParser.spool_max_size = 2 * st.get_option("server.maxUploadSize") * 2**20
    _warm_up()
    headroom.allow_open_files()
    headroom.collect_less()
    freeing = asyncio.create_task(tabs.free_closed_tabs())
    yield
    freeing.cancel()
