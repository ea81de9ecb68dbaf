"""Frees what a closed tab held, on time.

Streamlit drops a lapsed session only when another tab closes, and even then its memory waits for
Python's next full collection.
"""

import asyncio
import ctypes
import gc
import logging
import sys
import time
import weakref
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Protocol

import streamlit as st

from gimspg.ui.server import internals

LOOK_SECONDS = 1.0
# Ahead of Streamlit's own deadline, after which it no longer finds the session to close it.
EARLY_SECONDS = 4 * LOOK_SECONDS


class Holder(Protocol):
    def private_data(self) -> list[object]: ...


@dataclass
class _Tab:
    holder: "weakref.ref[Holder]"
    last_open: float = field(default_factory=time.monotonic)


_TABS: dict[str, _Tab] = {}
_collect_until = 0.0


def register(holder: Holder) -> None:
    """From the tab's script."""
    if session := internals.session_id():
        _TABS[session] = _Tab(weakref.ref(holder))


def private_data() -> dict[str, list[object]]:
    """What each session holds of its visitor's own, with the files that Streamlit keeps for it."""
    files = internals.stored_files()
    held: dict[str, list[object]] = {name: [each] for name, each in files.items() if each}
    for session, tab in dict(_TABS).items():
        if (holder := tab.holder()) and (data := holder.private_data()):
            held.setdefault(session, []).extend(data)
    return held


def free(session: str) -> None:
    """On the event loop."""
    global _collect_until
    # One collection ends the visitor. The pools then drop its jobs, for a later one to free.
    _collect_until = time.monotonic() + 3 * LOOK_SECONDS
    _TABS.pop(session, None)
    internals.close(session)


async def free_closed_tabs() -> None:
    while True:
        await asyncio.sleep(LOOK_SECONDS)
        now = time.monotonic()
        grace = st.get_option("server.disconnectedSessionTTL") - EARLY_SECONDS
        for session, tab in dict(_TABS).items():
            try:
                if internals.is_open(session):
                    tab.last_open = now
                elif now - tab.last_open > grace:
                    free(session)
            except Exception:
                logging.getLogger("gimspg").exception("Could not free a closed tab.")
        if now < _collect_until:
            gc.collect()
            return_memory()


def return_memory() -> None:
    """Gives what has been freed back to the system."""
    if arrow := sys.modules.get("pyarrow"):
        arrow.default_memory_pool().release_unused()
    if sys.platform == "linux":
        with suppress(AttributeError):  # musl has none, and needs none
            ctypes.CDLL(None).malloc_trim(0)
