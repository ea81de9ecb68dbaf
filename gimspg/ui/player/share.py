"""The Share menu: the link, the downloads, and the Python that reproduces the run."""

from collections.abc import Callable

import streamlit as st

from gimspg.data.scenario import Scenario
from gimspg.experiments.compare import labels_for
from gimspg.experiments.snippet import describe_data, describe_solver, snippet
from gimspg.player import exports, gif, replays
from gimspg.player.recording import Recording
from gimspg.ui.controls import url
from gimspg.ui.player.live import Playing


def menu(playing: Playing | None = None) -> None:
    with st.session_state.share_slot:
        popover = st.popover("Share", type="tertiary", key="share", on_change=url.keep)
    if not popover.open:
        return
    with popover:
        st.caption("The link holds every setting and the seed, but never an upload.")
        st.code(url.link(), language=None, wrap_lines=True)
        if playing is None:
            return
        _downloads(playing)
        if isinstance(playing.subject, Scenario):
            st.code(snippet(playing.subject, playing.drawn()), wrap_lines=True)


def download(label: str, name: str, make: Callable[[], bytes], **options: str) -> None:
    """The file is made only when it is asked for."""
    st.download_button(
        label,
        make,
        name,
        key=f"download:{name}",
        icon=":material/download:",
        on_click="ignore",
        **options,  # type: ignore[arg-type]
    )


def _downloads(playing: Playing) -> None:
    labels, ended = labels_for(playing.drawn()), playing.finished()
    if ended and not any(job.history for job in ended):
        st.caption("The run stopped before its first step, so there is nothing to download.")
        return

    def title(jobs: list[Recording]) -> str:
        subject = playing.subject
        data = describe_data(subject) if isinstance(subject, Scenario) else "Your data"
        used = [describe_solver(job.solver, job.result.settings) for job in jobs if job.result]
        return " · ".join([data, *used])

    def replay() -> bytes:
        jobs = playing.wait()
        return replays.replay_html(jobs, title(jobs))

    with st.container(horizontal=True):
        download("History CSV", "history.csv", lambda: exports.history_csv(playing.wait(), labels))
        download("GIF", "run.gif", lambda: gif.animation_gif(playing.wait(), labels))
        download("HTML replay", "replay.html", replay)
        if isinstance(playing.subject, Scenario) and (own := playing.subject.own):
            download("Truth NPY", "truth.npy", lambda: exports.npy(own.matrix))
    for position, label in enumerate(labels):
        if not (ended and position < len(ended) and ended[position].estimate is None):
            _estimate_downloads(playing, position, label if len(labels) > 1 else "Estimate")


def _estimate_downloads(playing: Playing, position: int, label: str) -> None:
    stem = f"estimate-{position + 1}-{playing.drawn()[position].name}"
    with st.container(horizontal=True):
        download(
            f"{label} PNG", f"{stem}.png", lambda: exports.estimate_png(playing.wait()[position])
        )
        download(
            f"{label} NPY", f"{stem}.npy", lambda: exports.estimate_npy(playing.wait()[position])
        )
