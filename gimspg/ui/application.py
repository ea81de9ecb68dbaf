"""What the app adds to Streamlit's server: the player's routes, and process-wide limits."""

import asyncio
import importlib
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st
from starlette.middleware import Middleware
from starlette.routing import Route

from gimspg.ui.controls import navigation
from gimspg.ui.player.preview_route import previews
from gimspg.ui.player.routes import asset, entry, frames
from gimspg.ui.server import (
    blas_limit,
    headroom,
    internals,
    loading,
    presenter,
    scripts,
    stopping,
    tabs,
    uploads,
)
from gimspg.ui.server.early_style import EarlyStyle
from gimspg.ui.server.static_cache import StaticCache

# With no pages/ folder beside it, Streamlit's older page discovery never sees a deep link.
SHELL = Path(__file__).with_name("shell.py")


def _base() -> str:
    return "/".join(["", *filter(None, st.get_option("server.baseUrlPath").split("/"))])


def routes() -> list[Route]:
    return [
        Route(_base() + presenter.ROUTE, presenter.admit),
        Route(_base() + "/live/frames/{token}", frames),
        Route(_base() + "/live/previews/{token}", previews),
        Route(_base() + "/live/entry/{token}", entry),
        Route(_base() + "/live/assets/{version}/{name:path}", asset),
    ]


def middleware() -> list[Middleware]:
    uploads.limit()  # a bad value stops the server now, not at the first upload
    prefixes = _base() + internals.STATIC_ROUTE, _base() + "/live/assets/"
    pages = {f"{_base()}/{name}" for name in ("", *navigation.TITLES)}
    return [
        Middleware(presenter.PresenterFirst),
        Middleware(StaticCache, prefixes, pages),
        Middleware(EarlyStyle, pages),
        Middleware(uploads.UploadGate, prefix=_base() + internals.UPLOAD_ROUTE),
    ]


def _warm_up() -> None:
    """Imports what the first page needs, and no more, before any visitor's thread can race to."""
    # zlib lets go of the interpreter, so this takes a core that would be idle.
    threading.Thread(target=scripts.compressed, args=[scripts.PLOTLY], daemon=True).start()
    # Plotly uses pandas if it finds it loaded, even if another thread is only half done with that.
    importlib.import_module("pandas")
    loading.imports_of(SHELL)
    loading.page(navigation.HOME)
    blas_limit.for_this_thread()


@asynccontextmanager
async def lifespan(app: object) -> AsyncIterator[None]:
    stopping.at_once()
    internals.keep_uploads_in_memory(2 * st.get_option("server.maxUploadSize") * 2**20)
    _warm_up()
    headroom.collect_less()
    headroom.switch_threads_sooner()
    headroom.allow_open_files()
    presenter.print_link(_base())
    freeing = asyncio.create_task(tabs.free_closed_tabs())
    yield
    freeing.cancel()
