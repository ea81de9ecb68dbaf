"""The runs along a slider, which the player previews while the slider is held."""

from starlette.requests import Request
from starlette.responses import Response

from gimspg.data.scenario import Scenario
from gimspg.player import tracks
from gimspg.player.links.names import solver_spec
from gimspg.player.previews import Preview, PreviewRequest, all_but
from gimspg.player.recording import Recording, RunRequest
from gimspg.ui.player.routes import FEED_HEADERS, HOLD_SECONDS, gone
from gimspg.ui.server.jobs import Lease
from gimspg.ui.server.pools import PREVIEWS, RUNS
from gimspg.ui.server.visitor import Visitor

MOST_VALUES = 64
ANSWER_BYTES = 300_000
"""An answer ends after the run that passes this, so that the nearest runs arrive soon."""
SLOT = "previews"

Wanted = dict[float, tuple[PreviewRequest, ...]]
"""For each value of the slider, the most urgent first: a run for each lane that it moves."""


async def previews(request: Request) -> Response:
    """Answers with [value, runs] pairs once any is ready, or with none after a second.

    The query names the `setting`, the `lanes` that it moves, and the `values` wanted, and has
    `ahead` unless the slider is held. Only one value is worked on for each visitor, and only while
    they go on asking.
    """
    lease = RUNS.find(request.path_params["token"])
    visitor = lease and lease.owner()
    if lease is None or not isinstance(visitor, Visitor):
        return gone()
    try:
        wanted = _wanted(lease, *(request.query_params[n] for n in ("setting", "lanes", "values")))
    except (KeyError, ValueError):
        text = "'setting', 'lanes' and 'values' must name a slider of this run, and stops on it."
        return Response(text, status_code=400)
    can_wait = "ahead" in request.query_params
    ready = _kept(visitor, wanted) or await _computed(visitor, wanted, lease, can_wait)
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
        spec, others = solver_spec(run.solver.name, name), all_but(name, run.solver)
        if name not in tracks.NAMES or not all(map(spec.accepts, wanted)):
            raise ValueError(name)
        for value in wanted:
            wanted[value] += (PreviewRequest(run.subject, run.solver, name, value, others),)
    return wanted


def _kept(visitor: Visitor, wanted: Wanted) -> dict[float, list[Preview]]:
    found = {value: PREVIEWS.results(visitor, requests) for value, requests in wanted.items()}
    return {value: jobs for value, jobs in found.items() if jobs}


async def _computed(
    visitor: Visitor, wanted: Wanted, run: Lease[Recording], can_wait: bool
) -> dict[float, list[Preview]]:
    # A run that was asked for earlier and is still wanted goes on, wherever the slider is now.
    earlier = visitor.lease(SLOT)
    unchanged = (value for value in wanted if earlier and wanted[value] == earlier.requests)
    value = next(unchanged, next(iter(wanted)))
    lease = visitor.ask(SLOT, PREVIEWS, wanted[value])
    lease.can_wait, jobs = can_wait, PREVIEWS.renew(lease)
    await PREVIEWS.until(lease, lambda: run.closed or all(job.done for job in jobs), HOLD_SECONDS)
    # Meanwhile other visitors may have had some of these values computed.
    return ({value: jobs} if all(job.done for job in jobs) else {}) | _kept(visitor, wanted)
