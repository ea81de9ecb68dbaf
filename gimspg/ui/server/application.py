"""What the app adds to Streamlit's server: the player's routes, and process-wide limits."""

import asyncio
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st
from starlette.middleware import Middleware
from starlette.routing import Route

from gimspg.ui.controls import navigation
from gimspg.ui.server import (
    headroom,
    internals,
    loading,
    reading_routes,
    scripts,
    stopping,
    tabs,
    uploads,
)
from gimspg.ui.server.fan_route import fan
from gimspg.ui.server.routes import asset, frames
from gimspg.ui.server.static_cache import StaticCache

# With no pages/ folder beside it, Streamlit's older page discovery never sees a deep link.
SHELL = Path(__file__).parents[1] / "shell.py"
FIRST_NEEDS = ("scipy.linalg", "pandas", "pyarrow")
"""What the solver and Streamlit's components would import in the middle of the first page."""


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
    prefixes = _base() + internals.STATIC_ROUTE, _base() + "/live/assets/"
    pages = {f"{_base()}/{name}" for name in ("", *navigation.TITLES)}
    return [
        Middleware(StaticCache, prefixes, pages),
        Middleware(uploads.UploadGate, prefix=_base() + internals.UPLOAD_ROUTE),
    ]


def _warm_up() -> None:
    """What the first page needs, while the first browser is still fetching Streamlit's scripts."""
    loading.page(navigation.HOME)
    loading.modules(FIRST_NEEDS)
    scripts.compressed(scripts.PLOTLY)
    headroom.collect_less()


@asynccontextmanager
async def lifespan(app: object) -> AsyncIterator[None]:
    stopping.at_once()
    internals.keep_uploads_in_memory(2 * st.get_option("server.maxUploadSize") * 2**20)
    threading.Thread(target=_warm_up, daemon=True).start()
    headroom.allow_open_files()
    freeing = asyncio.create_task(tabs.free_closed_tabs())
    yield
    freeing.cancel()
