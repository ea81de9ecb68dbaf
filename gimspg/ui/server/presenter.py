"""Puts the presenter's browser first, however many visitors are waiting.

The server prints a link with a random key. Opening it moves the key into a cookie, so it is in no
address that the projector shows or that Share copies. Python runs one thread at a time, so going
first in each queue is not enough: everyone else's work also pauses while the presenter's is done.
"""

import asyncio
import secrets
import socket
import time
from collections.abc import Mapping

import streamlit as st
from starlette.requests import HTTPConnection, Request
from starlette.responses import RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

ROUTE, PARAM, COOKIE = "/live/presenter", "presenter", "gimspg_presenter"
PAUSE_SECONDS = 0.15
"""Long enough to bridge the gap from a click to its page, and from a run's turn to its frames."""
LONGEST_WAIT_SECONDS = 1.0
"""A visitor's request waits no longer for the presenter, which is well within its lease."""
MESSAGE_GAP_SECONDS = 0.003
"""About what Streamlit takes to start a script, so that a flood of clicks leaves gaps."""

_KEY = secrets.token_urlsafe(16)
_pause_ends = 0.0


def has_key(cookies: Mapping[str, str]) -> bool:
    return _is_key(str(cookies.get(COOKIE, "")))


def _is_key(text: str) -> bool:
    return secrets.compare_digest(text.encode(errors="replace"), _KEY.encode())


def pause_others() -> None:
    global _pause_ends
    _pause_ends = time.monotonic() + PAUSE_SECONDS


def pause_left() -> float:
    """The seconds for which the others should still wait."""
    return max(_pause_ends - time.monotonic(), 0.0)


def print_link(base_path: str) -> None:
    host = st.get_option("server.address") or "localhost"
    host = socket.gethostname() if host in ("0.0.0.0", "::") else host
    host = f"[{host}]" if ":" in host else host
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    link = f"{scheme}://{host}:{st.get_option('server.port')}{base_path}{ROUTE}?key={_KEY}"
    print(f"  To go ahead of a class, open this once, and keep it private: {link}\n", flush=True)


def admit(request: Request) -> Response:
    """The printed link. It leads on to the app, which says whether the key was right."""
    # A relative address also holds behind a proxy.
    response = RedirectResponse(f"../?{PARAM}=1", 303, {"Cache-Control": "no-store"})
    if _is_key(request.query_params.get("key", "")):
        response.set_cookie(COOKIE, _KEY, httponly=True, secure=request.url.scheme == "https")
    return response


def acknowledge(is_presenter: bool) -> None:
    """From the script, before the address is read."""
    if st.query_params.pop(PARAM, None):
        st.toast(
            "This browser's work now goes first, in every tab, until the server stops."
            if is_presenter
            else "That is not the presenter's link. The server prints a new one at each start."
        )


class PresenterFirst:
    """Holds back others' requests and clicks, which Streamlit would otherwise start on at once."""

    def __init__(self, app: ASGIApp) -> None:
        self._app, self._one_by_one = app, asyncio.Lock()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self._app(scope, receive, send)
        if scope["type"] == "http":
            if pause_left() and not has_key(HTTPConnection(scope).cookies):
                await _pause_over(time.monotonic() + LONGEST_WAIT_SECONDS)
            return await self._app(scope, receive, send)
        is_presenter = has_key(HTTPConnection(scope).cookies)

        async def receive_in_turn() -> Message:
            message = await receive()
            if is_presenter:
                pause_others()
            else:
                deadline = time.monotonic() + LONGEST_WAIT_SECONDS
                async with self._one_by_one:
                    await asyncio.sleep(MESSAGE_GAP_SECONDS)
                    await _pause_over(deadline)
            return message

        return await self._app(scope, receive_in_turn, send)


async def _pause_over(deadline: float) -> None:
    while (seconds := min(pause_left(), deadline - time.monotonic())) > 0:
        await asyncio.sleep(seconds)
