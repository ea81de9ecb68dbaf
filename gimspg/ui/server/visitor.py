"""What belongs to one browser tab alone: its leases for work, and its upload."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from gimspg.data.scenario import OwnTruth
from gimspg.ui.server import presenter, tabs
from gimspg.ui.server.jobs import J, JobRequest, Lease
from gimspg.ui.server.pool import Pool
from gimspg.ui.server.upload import Upload


class Visitor:
    def __init__(self, is_presenter: bool = False) -> None:
        self.is_presenter = is_presenter
        self.page = ""
        self.own: OwnTruth | None = None
        self.upload = Upload()
        self._leases: dict[str, tuple[Pool[Any], Lease[Any]]] = {}

    def ask(self, slot: str, pool: Pool[J], requests: Sequence[JobRequest[J]]) -> Lease[J]:
        """The lease for these requests. Whatever the slot asked for before stops at once."""
        lease = self.lease(slot)
        if lease is None or lease.requests != tuple(requests):
            self.release(slot)
            lease = pool.open(self, requests)
            lease.for_presenter = self.is_presenter
            self._leases[slot] = pool, lease
        return lease

    def lease(self, slot: str) -> Lease[Any] | None:
        held = self._leases.get(slot)
        return held[1] if held else None

    def jobs(self, slot: str) -> list[Any]:
        """The jobs that have been begun for the slot. It starts no work."""
        held = self._leases.get(slot)
        return [job for job in held[0].peek(held[1]) if job] if held else []

    def release(self, slot: str) -> None:
        # In one step, since the previews' route shares these with the script's thread.
        if held := self._leases.pop(slot, None):
            pool, lease = held
            pool.close(lease)

    def private_data(self) -> list[object]:
        """The upload and all that came of it; nothing if there is none."""
        if self.upload.file is None and self.own is None:
            return []
        results = [lease.finished for _, lease in list(self._leases.values())]
        return [self.upload, self.own, results]

    def visit(self, page: str) -> None:
        if page != self.page:
            self.page = page
            for slot in list(self._leases):
                self.release(slot)


def visitor() -> Visitor:
    if "visitor" not in st.session_state:
        st.session_state.visitor = Visitor(presenter.has_key(st.context.cookies))
        tabs.register(st.session_state.visitor)
    current: Visitor = st.session_state.visitor
    return current
