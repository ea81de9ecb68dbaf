"""The two routes that the browser calls: new frames, and the player's scripts.

Frames bypass Streamlit's reruns, which would cost a script run for every batch of every viewer.
"""

import asyncio
import time

from starlette.requests import Request
from starlette.responses import Response

from gimspg.player.recording import feed
from gimspg.ui.server import scripts
from gimspg.ui.server.pools import RUNS
from gimspg.ui.server.script_queue import SCRIPTS

HOLD_SECONDS, LOOK_SECONDS, GATHER_SECONDS = 1.0, 0.02, 0.1
FIRST_BYTES, LATER_BYTES = 100_000, 1_000_000
FEED_HEADERS = {"Cache-Control": "no-store", "Content-Encoding": "identity"}
"""The pictures are compressed already; "identity" keeps the server from trying again."""


async def frames(request: Request) -> Response:
    """Answers when there is news, or after a second. Each call renews the lease's lease."""
    lease = RUNS.find(request.path_params["token"])
    if lease is None:
        return Response("This run has been replaced.", status_code=410)
    try:
        have = [int(count) for count in request.query_params.get("have", "").split(",")]
    except ValueError:
        have = []
    if len(have) != len(lease.requests):
        return Response("'have' must give a frame count for each run.", status_code=400)
    jobs = RUNS.renew(lease)
    deadline = time.monotonic() + HOLD_SECONDS
    if min(have) > 0 and not all(job.done for job in jobs):
        await asyncio.sleep(GATHER_SECONDS)
    # Everyone's first frame comes before anyone's further ones.
    while min(have) > 0 and SCRIPTS.crowded() and time.monotonic() < deadline:
        await asyncio.sleep(GATHER_SECONDS)
    while time.monotonic() < deadline and not lease.closed:
        news = (len(job.frames) > max(count, 0) for job, count in zip(jobs, have, strict=True))
        if any(news) or all(job.done for job in jobs):
            break
        await asyncio.sleep(LOOK_SECONDS)
    body = feed(jobs, have, LATER_BYTES if min(have) > 0 and not SCRIPTS.crowded() else FIRST_BYTES)
    return Response(body, media_type="application/json", headers=FEED_HEADERS)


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
