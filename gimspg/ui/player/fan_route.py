"""The runs along a slider, for a player that follows the hand."""

import asyncio
import time

from starlette.requests import Request
from starlette.responses import Response

from gimspg.data.scenario import Scenario
from gimspg.player import tracks
from gimspg.player.recording import Recording, RunRequest
from gimspg.player.sketch import Sketch, SketchRequest, all_but
from gimspg.ui.controls import choices
from gimspg.ui.player.reading_routes import REPLACED
from gimspg.ui.player.routes import FEED_HEADERS, HOLD_SECONDS
from gimspg.ui.server.pool import Lease
from gimspg.ui.server.pools import RUNS, SKETCHES
from gimspg.ui.server.visitor import Visitor

MOST_VALUES = 64
ANSWER_BYTES = 300_000
"""An answer ends after the run that passes this, so that the nearest runs arrive soon."""
SOONEST_LOOK_SECONDS, LATEST_LOOK_SECONDS = 0.003, 0.05
SLOT = "fan"

Wanted = dict[float, tuple[SketchRequest, ...]]
"""For each value of the slider, the most urgent first: a run for each lane that it moves."""


async def fan(request: Request) -> Response:
    """Answers with [value, runs] pairs once any is ready, or with none after a second.

    The query names the `setting`, the `lanes` that it moves, and the `values` wanted. Only one
    value is worked on for each visitor, and only while they go on asking.
    """
    lease = RUNS.find(request.path_params["token"])
    visitor = lease and lease.owner()
    if lease is None or not isinstance(visitor, Visitor):
        return Response(REPLACED, status_code=410)
    try:
        wanted = _wanted(lease, *(request.query_params[n] for n in ("setting", "lanes", "values")))
    except (KeyError, ValueError):
        text = "'setting', 'lanes' and 'values' must name a slider of this run, and stops on it."
        return Response(text, status_code=400)
    ready = _kept(visitor, wanted) or await _computed(visitor, wanted, lease)
    pairs, size = [], 0
    for value, jobs in ready.items():
        pairs.append(b"[%r,[%s]]" % (value, b",".join(job.body for job in jobs)))
        if (size := size + len(pairs[-1])) > ANSWER_BYTES:
            break
    return Response(b"[%s]" % b",".join(pairs), media_type="application/json", headers=FEED_HEADERS)


def _wanted(lease: Lease[Recording], name: str, lanes: str, values: str) -> Wanted:
    runs = dict(enumerate(lease.requests))
    wanted: Wanted = {float(text): () for text in values.split(",")[:MOST_VALUES]}
    for run in (runs[lane] for lane in dict.fromkeys(map(int, lanes.split(",")))):
        if not (isinstance(run, RunRequest) and isinstance(run.subject, Scenario)):
            raise ValueError(name)
        spec, others = choices.solver_spec(run.solver.name, name), all_but(name, run.solver)
        if name not in tracks.NAMES or not all(map(spec.accepts, wanted)):
            raise ValueError(name)
        for value in wanted:
            wanted[value] += (SketchRequest(run.subject, run.solver, name, value, others),)
    return wanted


def _kept(visitor: Visitor, wanted: Wanted) -> dict[float, list[Sketch]]:
    found = {value: SKETCHES.results(visitor, requests) for value, requests in wanted.items()}
    return {value: jobs for value, jobs in found.items() if jobs}


async def _computed(
    visitor: Visitor, wanted: Wanted, run: Lease[Recording]
) -> dict[float, list[Sketch]]:
    # A run that was asked for earlier and is still wanted goes on, wherever the hand is now.
    earlier = visitor.lease(SLOT)
    unchanged = (value for value in wanted if earlier and wanted[value] == earlier.requests)
    value = next(unchanged, next(iter(wanted)))
    lease = visitor.ask(SLOT, SKETCHES, wanted[value])
    started, ended = time.monotonic(), SKETCHES.jobs_ended
    jobs = SKETCHES.renew(lease)
    while not all(job.done for job in jobs):
        waited = time.monotonic() - started
        if waited > HOLD_SECONDS or run.closed:
            return {}
        await asyncio.sleep(min(max(waited / 10, SOONEST_LOOK_SECONDS), LATEST_LOOK_SECONDS))
        # Another visitor's run may be on this fan too.
        if ended != SKETCHES.jobs_ended:
            ended = SKETCHES.jobs_ended
            if ready := _kept(visitor, wanted):
                return ready
    return {value: jobs}
