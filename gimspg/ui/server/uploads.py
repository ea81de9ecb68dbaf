"""Bounds the memory that all visitors' files take together, as sent and as decoded."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from gimspg.repair.files.common import limits
from gimspg.ui.server import internals, tabs
from gimspg.ui.server.footprint import footprint
from gimspg.ui.server.script_queue import SCRIPTS

MB = 2**20
WAIT_SECONDS = 0.05
WORTH_RETURNING = 8 * MB
"""The allocators keep what a thread has freed for that thread, and each tab has its own."""
REFUSED = "application/x-gimspg-refused"
_STAND_IN = (
    f'--x\r\nContent-Disposition: form-data; name="file"; filename="refused"\r\n'
    f"Content-Type: {REFUSED}\r\n\r\n\r\n--x--\r\n"
).encode()
_DECODING = threading.Lock()
_reserved = 0
"""The bytes that the file being decoded has asked for."""


class NoRoomError(Exception):
    def __init__(self, what: str) -> None:
        super().__init__(
            f"The server has no room for {what}: it holds up to {limit() // MB:,} MB of all its "
            "visitors' data. Try a smaller one, try again when others have closed "
            "their tabs, or run `gimspg complete` on your own machine."
        )


def limit() -> int:
    text = os.environ.get("GIMSPG_UPLOADS_MB", "800")
    if not text.isdecimal():
        raise SystemExit(f"GIMSPG_UPLOADS_MB must be a whole number of megabytes, not {text!r}.")
    return int(text) * MB


def check_room(made: object) -> None:
    """Raises NoRoomError unless the open tabs leave room for something made of a visitor's file."""
    if internals.is_serving():
        counted: dict[int, object] = {}
        room = _room(counted)
        if footprint(made, counted) > room:
            raise NoRoomError("this file once it is decoded")


def _room(counted: dict[int, object]) -> int:
    held = [data for session, data in tabs.private_data().items() if internals.is_open(session)]
    # What takes next to nothing is never refused, so a full server still serves those it has.
    return max(limit() - sum(footprint(data, counted) for data in held), MB)


@contextmanager
def decoding(expected: int = 0) -> Iterator[None]:
    """A turn at decoding, which takes many times a file's size, within the room that is left.

    Raises NoRoomError before more is taken than that, or than the `expected` bytes of the outcome.
    The calling script is stopped if its tab closes.
    """
    global _reserved
    session = internals.session_id() if internals.is_serving() else None

    def is_closed() -> bool:
        return session is not None and not internals.is_open(session)

    def reserve(size: int) -> None:
        global _reserved
        if size > room or is_closed():
            raise limits.ReadingStoppedError
        _reserved = max(_reserved, size)

    while not _DECODING.acquire(blocking=False):
        if is_closed():
            st.stop()
        SCRIPTS.sleep(WAIT_SECONDS)
    try:
        room = _room({}) if session else limit()
        reserve(expected)
        with limits.reserving(reserve):
            yield
    except limits.ReadingStoppedError:
        if is_closed():
            st.stop()
        raise NoRoomError("this file once it is decoded") from None
    finally:
        if _reserved > WORTH_RETURNING:
            tabs.return_memory()
        _reserved = 0
        _DECODING.release()


class UploadGate:
    """Discards, as it arrives, a file that there is no room for.

    Streamlit would show only a refusal's status code, so it is handed an empty file in its place,
    which the page knows by its type.
    """

    def __init__(self, app: ASGIApp, prefix: str) -> None:
        self._app, self._prefix = app, prefix
        self._arriving = 0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("method") != "PUT" or not scope["path"].startswith(self._prefix):
            return await self._app(scope, receive, send)
        length = Headers(scope=scope).get("content-length", "")
        size = int(length) if length.isdecimal() else st.get_option("server.maxUploadSize") * MB
        if not self._make_room(size):
            return await self._refuse(scope, receive, send)
        self._arriving += size
        try:
            return await self._app(scope, receive, send)
        finally:
            self._arriving -= size

    def _make_room(self, size: int) -> bool:
        """Closed tabs give up their files early if that is what it takes."""
        held = {session: footprint(data) for session, data in tabs.private_data().items()}
        lacking = sum(held.values()) + _reserved + self._arriving + size - limit()
        for session in held:
            if lacking > 0 and not internals.is_open(session):
                tabs.free(session)
                lacking -= held[session]
        return lacking <= 0 and not internals.broken

    async def _refuse(self, scope: Scope, receive: Receive, send: Send) -> None:
        while (await receive()).get("more_body"):
            pass

        async def stand_in() -> Message:
            return {"type": "http.request", "body": _STAND_IN}

        headers = [(k, v) for k, v in scope["headers"] if not k.startswith(b"content-")]
        headers.append((b"content-type", b"multipart/form-data; boundary=x"))
        await self._app({**scope, "headers": headers}, stand_in, send)
