"""What the player asks for besides frames: the entry under the pointer, and pinned runs' curves."""

import asyncio
import time

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from gimspg.player import readings
from gimspg.ui.server.pools import RUNS

HOLD_SECONDS, LOOK_SECONDS = 1.0, 0.1
"""The hold is well within a lease's lease."""
REPLACED = "This run has been replaced."


def entry(request: Request) -> Response:
    lease = RUNS.find(request.path_params["token"])
    if lease is None:
        return Response(REPLACED, status_code=410)
    try:
        row, column = (int(request.query_params.get(name, "")) for name in ("row", "column"))
        return JSONResponse(readings.entry(RUNS.renew(lease), row, column))
    except (ValueError, IndexError, OverflowError):
        return Response("'row' and 'column' must name a pixel of the picture.", status_code=400)


async def curves(request: Request) -> Response:
    """Answers when the runs have ended, or after a second with null for those that have not."""
    lease = RUNS.find(request.path_params["token"])
    if lease is None:
        return Response(REPLACED, status_code=410)
    jobs, deadline = RUNS.renew(lease), time.monotonic() + HOLD_SECONDS
    while time.monotonic() < deadline and not all(job.done for job in jobs):
        await asyncio.sleep(LOOK_SECONDS)
    return await run_in_threadpool(
        lambda: JSONResponse([readings.curves(job) if job.done else None for job in jobs])
    )
