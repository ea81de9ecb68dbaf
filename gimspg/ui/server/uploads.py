"""Bounds the memory that all visitors' files take together, as sent and as decoded."""

import os

import streamlit as st
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from gimspg.ui.server import internals, tabs
from gimspg.ui.server.footprint import footprint

MB = 2**20
REFUSED = "application/x-gimspg-refused"
_STAND_IN = (
    f'--x\r\nContent-Disposition: form-data; name="file"; filename="refused"\r\n'
    f"Content-Type: {REFUSED}\r\n\r\n\r\n--x--\r\n"
).encode()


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
        held = [data for session, data in tabs.private_data().items() if internals.is_open(session)]
        counted: dict[int, object] = {}
        in_use = sum(footprint(data, counted) for data in held)
        # What takes next to nothing is never refused, so a full server still serves those it has.
        if (size := footprint(made, counted)) > MB and in_use + size > limit():
            raise NoRoomError("this file once it is decoded")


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
        lacking = sum(held.values()) + self._arriving + size - limit()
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
