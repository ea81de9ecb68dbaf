"""What the browser asks the server for: new frames, the entry under the pointer, and scripts.

Frames bypass Streamlit's reruns, which would cost a script run for every batch of every viewer.
"""

import asyncio
import time

from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from gimspg.player import recording
from gimspg.player.frames import feed
from gimspg.ui.server import scripts
from gimspg.ui.server.pools import RUNS
from gimspg.ui.server.script_queue import SCRIPTS

HOLD_SECONDS, GATHER_SECONDS = 1.0, 0.1
FIRST_BYTES, LATER_BYTES = 100_000, 1_000_000
FEED_HEADERS = {"Cache-Control": "no-store", "Content-Encoding": "identity"}
"""The pictures are compressed already; "identity" keeps the server from trying again."""


def gone() -> Response:
    return Response("This run was replaced, or the server has restarted.", status_code=410)


async def frames(request: Request) -> Response:
    """Answers when there is news, or after a second. Each call renews the lease."""
    lease = RUNS.find(request.path_params["token"])
    if lease is None:
        return gone()
    try:
        have = [int(count) for count in request.query_params.get("have", "").split(",")]
    except ValueError:
        have = []
    if len(have) != len(lease.requests):
        return Response("'have' must give a frame count for each run.", status_code=400)
    jobs, deadline = RUNS.renew(lease), time.monotonic() + HOLD_SECONDS

    def are_done() -> bool:
        return all(job.done for job in jobs)

    def have_news() -> bool:
        return any(len(job.frames) > max(count, 0) for job, count in zip(jobs, have, strict=True))

    def gives_way() -> bool:
        return SCRIPTS.crowded() and not lease.for_presenter

    await RUNS.until(lease, lambda: have_news() or are_done(), HOLD_SECONDS)
    if is_under_way := min(have) > 0:
        # A few large answers cost less than many small ones.
        await RUNS.until(lease, are_done, GATHER_SECONDS)
        # Everyone's first frame comes before anyone's further ones.
        while gives_way() and time.monotonic() < deadline:
            await asyncio.sleep(GATHER_SECONDS)
    most_bytes = LATER_BYTES if is_under_way and not gives_way() else FIRST_BYTES
    body = feed(jobs, have, most_bytes, curves_only="curves_only" in request.query_params)
    return Response(body, media_type="application/json", headers=FEED_HEADERS)


def entry(request: Request) -> Response:
    lease = RUNS.find(request.path_params["token"])
    if lease is None:
        return gone()
    try:
        row, column = (int(request.query_params.get(name, "")) for name in ("row", "column"))
        return JSONResponse(recording.entry(RUNS.renew(lease), row, column))
    except IndexError:
        # The pointer may still be on the last run's picture, which had another size.
        return JSONResponse(None)
    except (ValueError, OverflowError):
        return Response("'row' and 'column' must name a pixel of the picture.", status_code=400)


def asset(request: Request) -> Response:
    name = request.path_params["name"]
    if name not in (*scripts.modules(), scripts.PLOTLY):
        return Response("No such script.", status_code=404)
    headers = {"Cache-Control": "public, max-age=31536000, immutable", "Vary": "Accept-Encoding"}
    if "gzip" in request.headers.get("accept-encoding", ""):
        body, headers["Content-Encoding"] = scripts.compressed(name), "gzip"
    else:
        body = scripts.served(name)
    return Response(body, media_type="text/javascript", headers=headers)
