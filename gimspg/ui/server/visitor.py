"""What belongs to one browser tab alone: its tickets for work, and its upload."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from gimspg.data.scenario import OwnTruth
from gimspg.ui.server import tabs
from gimspg.ui.server.pool import J, Pool, Request, Ticket
from gimspg.ui.your_data.upload import Upload


class Visitor:
    def __init__(self) -> None:
        self.page = ""
        self.own: OwnTruth | None = None
        self.upload = Upload()
        self._tickets: dict[str, tuple[Pool[Any], Ticket[Any]]] = {}

    def ask(self, slot: str, pool: Pool[J], requests: Sequence[Request[J]]) -> Ticket[J]:
        """The ticket for these requests. Whatever the slot asked for before stops at once."""
        ticket = self.ticket(slot)
        if ticket is None or ticket.requests != tuple(requests):
            self.release(slot)
            ticket = pool.open(self, requests)
            self._tickets[slot] = pool, ticket
        return ticket

    def ticket(self, slot: str) -> Ticket[Any] | None:
        held = self._tickets.get(slot)
        return held[1] if held else None

    def release(self, slot: str) -> None:
        # In one step, since the fans' route shares these with the script's thread.
        if held := self._tickets.pop(slot, None):
            pool, ticket = held
            pool.close(ticket)

    def private_data(self) -> list[object]:
        """The upload and all that came of it; nothing if there is none."""
        if self.upload.file is None and self.own is None:
            return []
        results = [ticket.finished for _, ticket in list(self._tickets.values())]
        return [self.upload, self.own, results]

    def visit(self, page: str) -> None:
        if page != self.page:
            self.page = page
            for slot in list(self._tickets):
                self.release(slot)


def visitor() -> Visitor:
    if "visitor" not in st.session_state:
        st.session_state.visitor = Visitor()
        tabs.register(st.session_state.visitor)
    current: Visitor = st.session_state.visitor
    return current
