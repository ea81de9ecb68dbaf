"""What the app adds to Streamlit's server: the player's routes, and process-wide limits."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st
from starlette.formparsers import MultiPartParser
from starlette.routing import Route

from gimspg.experiments.trial import blas
from gimspg.ui.live.pools import BATCHES, RUNS
from gimspg.ui.live.routes import asset, frames

# With no pages/ folder beside it, Streamlit's older page discovery never sees a deep link.
SHELL = Path(__file__).with_name("shell.py")


def routes() -> list[Route]:
    base = "/".join(["", *filter(None, st.get_option("server.baseUrlPath").split("/"))])
    return [
        Route(base + "/live/frames/{token}", frames),
        Route(base + "/live/assets/{version}/{name}", asset),
    ]


@asynccontextmanager
async def lifespan(app: object) -> AsyncIterator[None]:
    # Starlette spools uploads over 1 MB to a temporary file; ours must stay in memory.
    MultiPartParser.spool_max_size = 2 * st.get_option("server.maxUploadSize") * 2**20
    # The pools supply the parallelism. More BLAS threads would only fight them for cores.
    with blas().limit(limits=1):
        yield
        for pool in (RUNS, BATCHES):
            pool.drain()
