"""Shows a batch of trials as it fills in, with its progress and a way to cancel it."""

import time
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import NamedTuple

import streamlit as st

from gimspg.experiments.cost import estimated_seconds
from gimspg.experiments.trial import Outcome, Trial
from gimspg.ui.controls import notices, url
from gimspg.ui.server.batch import Batch
from gimspg.ui.server.pools import BATCHES
from gimspg.ui.server.script_queue import SCRIPTS
from gimspg.ui.server.visitor import visitor

REFRESH_SECONDS, FIRST_RESULT_SECONDS, LAST_RESULT_SECONDS = 1.0, 0.3, 0.7
SHORT_STAGE, NEARLY_DONE_SECONDS = 3, 2.0
MOST_SECONDS, MOST_SECONDS_EACH, MOST_TRIALS = 240, 15, 2500
SWEEP_REMEDY = (
    "Use fewer points or seeds, a lower limit or smaller data, or call `gimspg.experiments.sweep` "
    "from Python."
)

Outcomes = Mapping[Trial, Outcome]
Draw = Callable[[Outcomes], None]


class Stage(NamedTuple):
    batch: Batch
    title: str = ""
    """Stands before the count of runs."""


Stages = Callable[[Outcomes], Iterable[Stage]]
"""Given a mapping that gains each stage's outcomes before the next stage is asked for."""


class Progress(NamedTuple):
    outcomes: Outcomes
    stage: Stage
    running: bool
    failure: str | None = None


def within_limits(batch: Batch) -> bool:
    costs = [estimated_seconds(trial) for trial in batch.trials]
    return (
        sum(costs) <= MOST_SECONDS
        and max(costs, default=0) <= MOST_SECONDS_EACH
        and len(costs) <= MOST_TRIALS
    )


def affordable(batch: Batch, remedy: str = SWEEP_REMEDY) -> bool:
    """If the batch is too large for a shared server, says so with its estimated cost."""
    if within_limits(batch):
        return True
    costs = [estimated_seconds(trial) for trial in batch.trials]
    st.warning(
        f"Too large for this page: {len(costs):,} runs, estimated at {sum(costs):,.0f} s of "
        f"processor time and up to {max(costs):.2g} s each. The page takes {MOST_TRIALS:,} runs, "
        f"{MOST_SECONDS} s in all and {MOST_SECONDS_EACH} s each. {remedy}"
    )
    return False


def follow(batch: Batch, slot: str, draw: Draw, afterwards: Draw | None = None) -> None:
    """Calls `draw` with the outcomes so far, again and again until the batch ends.

    `afterwards` draws under the progress bar, once the batch has ended or been cancelled.
    """
    follow_stages(batch, lambda _: [Stage(batch)], slot, draw, afterwards)


def follow_stages(
    work: Hashable, stages: Stages, slot: str, draw: Draw, afterwards: Draw | None = None
) -> None:
    """`follow` for batches that depend on those before. A cancel lasts until `work` changes."""
    cancelled = f"cancelled:{slot}"
    if cancelled in st.session_state and st.session_state[cancelled][0] != work:
        del st.session_state[cancelled]

    def cancel(state: Progress | None) -> None:
        if state is None:
            st.session_state.pop(cancelled, None)
        else:
            st.session_state[cancelled] = work, state._replace(running=False)
            _keep_stages(slot, 0)
        url.keep()
        st.rerun()

    def progress() -> Progress:
        saved: tuple[Hashable, Progress] | None = st.session_state.get(cancelled)
        return saved[1] if saved else _advance(stages, slot)

    # A first result is usually a moment away, and waiting for it saves drawing an empty frame.
    deadline = time.monotonic() + FIRST_RESULT_SECONDS
    while (state := progress()).running and _is_starting(state) and time.monotonic() < deadline:
        SCRIPTS.sleep(0.02)
    was_running = state.running

    @st.fragment(run_every=REFRESH_SECONDS if was_running else None)
    def body() -> None:
        state = _seen_out(progress)
        if was_running and not state.running:
            # Only a full run can stop the refreshing.
            url.keep()
            st.rerun()
        draw(state.outcomes)
        done, total = _count(state)
        with st.container(horizontal=True, vertical_alignment="center", key=f"{slot}_progress"):
            if state.running:
                count = f"{state.stage.title}{done} of {total} runs"
                st.progress(done / total, count if state.outcomes else "Waiting to start…")
                st.button("Cancel", key=f"cancel:{slot}", on_click=cancel, args=(state,))
            elif cancelled in st.session_state:
                st.progress(done / total, f"Cancelled at {done} of {total} runs")
                st.button("Resume", key=f"resume:{slot}", on_click=cancel, args=(None,))
            elif state.failure:
                notices.alert(state.failure)
            else:
                st.caption(f"All {len(state.outcomes)} runs done.")
        if afterwards and not state.running:
            afterwards(state.outcomes)

    body()


def _advance(stages: Stages, slot: str) -> Progress:
    outcomes: dict[Trial, Outcome] = {}
    for number, stage in enumerate(stages(outcomes)):
        [job] = BATCHES.renew(visitor().ask(f"{slot}:{number}", BATCHES, [stage.batch]))
        # Read before the outcomes, so that a finished job is never shown with some missing.
        running = not job.done
        outcomes.update(job.outcomes)
        if running or job.failure:
            break
    _keep_stages(slot, number + 1)
    return Progress(outcomes, stage, running, job.failure)


def _keep_stages(slot: str, count: int) -> None:
    """Stops the work of any later stage that was asked for before."""
    for number in range(count, st.session_state.get(f"stages:{slot}", 0)):
        visitor().release(f"{slot}:{number}")
    st.session_state[f"stages:{slot}"] = count


def _seen_out(progress: Callable[[], Progress]) -> Progress:
    """Drawing takes time from the runs, so a stage that is about to end is let end first."""
    first = state = progress()
    batch = first.stage.batch
    times = [first.outcomes[t].last("seconds") for t in batch.trials if t in first.outcomes]
    left = (len(batch.trials) - len(times)) * sum(times) / max(len(times) * batch.workers, 1)
    is_near = bool(times) and left < NEARLY_DONE_SECONDS
    deadline = time.monotonic() + LAST_RESULT_SECONDS * is_near
    while state.running and state.stage == first.stage and time.monotonic() < deadline:
        SCRIPTS.sleep(0.05)
        state = progress()
    return state


def _is_starting(state: Progress) -> bool:
    """A later stage starts only when the page asks, so a short one is waited out."""
    done, total = _count(state)
    return not done or total <= SHORT_STAGE


def _count(state: Progress) -> tuple[int, int]:
    trials = set(state.stage.batch.trials)
    return sum(trial in state.outcomes for trial in trials), len(trials)
