"""The app on a free loopback port, and a Chromium to drive it: for benchmarks and browser tests."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil

CHECKOUT = Path(__file__).resolve().parent.parent
STREAMLIT_RUN = (sys.executable, "-m", "streamlit", "run", "app.py")
PROJECTOR = {"width": 1366, "height": 768}
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
START_SECONDS, STOP_SECONDS = 90, 3


class Server(NamedTuple):
    url: str
    process: psutil.Process
    log: Path

    def family(self) -> list[psutil.Process]:
        return [self.process, *self.process.children(recursive=True)]

    def megabytes(self) -> float:
        return float(sum(member.memory_info().rss for member in self.family())) / 2**20

    def cpu_seconds(self) -> float:
        return float(sum(sum(member.cpu_times()[:2]) for member in self.family()))

    def presenter_link(self) -> str:
        """As the server printed it."""
        return str(re.findall(r"\S+/live/presenter\S+", self.log.read_text())[0])

    def stop(self, send_signal: Callable[[], None]) -> float:
        """The seconds until every process had gone. It is an error if they take too long."""
        left, started = self.family(), time.monotonic()
        send_signal()
        while left := [member for member in left if _is_alive(member)]:
            if time.monotonic() - started > STOP_SECONDS:
                for member in left:
                    member.kill()
                raise RuntimeError(f"Still running {STOP_SECONDS} s after the signal: {left}")
            time.sleep(0.02)
        return time.monotonic() - started


def _is_alive(process: psutil.Process) -> bool:
    try:
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return False


@contextmanager
def served(
    command: Sequence[str] = STREAMLIT_RUN,
    folder: Path = CHECKOUT,
    base_path: str = "",
    environment: Mapping[str, str] | None = None,
) -> Iterator[Server]:
    """The server leads a process group, as in a terminal. It must stop when told to."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    flags = ["--server.port", str(port), "--server.headless", "true"]
    flags += ["--server.baseUrlPath", base_path] if base_path else []
    with tempfile.TemporaryDirectory() as scratch:
        log = Path(scratch, "server.log")
        with log.open("w") as output:
            process = psutil.Popen(
                [*command, *flags],
                cwd=folder,
                stdout=output,
                stderr=subprocess.STDOUT,
                env={**os.environ, **(environment or {})},
                start_new_session=True,
            )
        server = Server(f"http://localhost:{port}/{base_path}".rstrip("/"), process, log)
        try:
            _wait_for(server)
            yield server
            if process.poll() is None:
                server.stop(process.terminate)
        finally:
            with suppress(psutil.NoSuchProcess):
                for member in server.family():
                    member.kill()
            process.wait()


def _wait_for(server: Server) -> None:
    deadline = time.monotonic() + START_SECONDS
    while time.monotonic() < deadline and _is_alive(server.process):
        with suppress(OSError), urllib.request.urlopen(f"{server.url}/_stcore/health", timeout=2):
            return
        time.sleep(0.1)
    raise RuntimeError(f"The app did not start:\n{server.log.read_text()}")


def find_chromium() -> str | None:
    # The shell has no browser window around the page, and loads one for about 60% of the work.
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator[Any]:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=QUIET)
