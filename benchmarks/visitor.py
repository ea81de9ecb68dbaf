"""A simulated visitor: sends what a browser sends to Streamlit and to the player's route."""

import asyncio
import json
import re
from collections.abc import AsyncIterator, Sequence
from contextlib import closing
from typing import Any
from urllib.parse import urlsplit

from streamlit.components.v2.bidi_component.main import _make_trigger_id
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect
from websockets.typing import Subprotocol

from benchmarks.connection import Connection
from benchmarks.served import Server

CONNECTIONS = 6
"""As many as a browser opens to one host."""


class Visitor:
    def __init__(self, server: Server, query: str, cookie: str = "") -> None:
        address = urlsplit(server.url)
        self._port, self._base, self._query = address.port or 80, address.path, query
        self._cookie, self._http = cookie, Connection(self._port, cookie)
        self._token = self._slider_id = self._page = ""
        self._slider_is_ours = False
        self.slider: dict[str, Any] = {}
        """What the page says of β’s previews."""
        self._have: list[int] = []
        self._ended: list[bool] = []
        self.errors = 0

    async def arrive(self, files: list[str]) -> None:
        await asyncio.gather(*(self._fetch(files[i::CONNECTIONS]) for i in range(CONNECTIONS)))
        self._socket = await connect(
            f"ws://127.0.0.1:{self._port}{self._base}/_stcore/stream",
            subprotocols=[Subprotocol("streamlit")],
            max_size=None,
            max_queue=None,
            open_timeout=None,
            ping_interval=None,  # a browser sends none
            proxy=None,
            additional_headers={"Cookie": self._cookie} if self._cookie else None,
        )
        await self._rerun(None)

    async def sweep(self, query: str) -> None:
        """Goes to Tune, and refreshes its progress as a browser does until the maps are whole."""
        request, seconds = BackMsg(), 0.0
        rerun = request.rerun_script
        rerun.page_name, rerun.query_string = "tune", query
        while True:
            await self._socket.send(request.SerializeToString())
            messages = [message async for message in self._messages()]
            timers = [message.auto_rerun for message in messages if message.HasField("auto_rerun")]
            if timers:
                rerun.fragment_id, rerun.is_auto_rerun = timers[-1].fragment_id, True
                seconds = timers[-1].interval
            elif messages[-1].script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
                return
            await asyncio.sleep(seconds)

    async def move_slider(self, beta: float) -> None:
        self._http.close()  # The server drops a connection that has been idle.
        await self._rerun(beta)

    async def ask_for_previews(self, betas: Sequence[float]) -> list[float]:
        """Those of these values whose runs the server sent."""
        query = f"setting=beta&lanes=0&values={','.join(map(str, betas))}"
        body = b"".join(await self._get(self._http, f"/live/previews/{self._token}?{query}"))
        # Parsing all of it would take the cores that the server needs.
        return [float(value) for value in re.findall(rb'\[([\d.]+),\[\{"opening"', body)]

    async def watch(self, to_the_end: bool) -> None:
        """Until every run on the page has a frame, or has ended."""
        while not all(self._ended) and (to_the_end or min(self._have) < 1):
            path = f"/live/frames/{self._token}?have={','.join(map(str, self._have))}"
            for i, lane in enumerate(json.loads(b"".join(await self._get(self._http, path)))):
                if lane["opening"] or lane["frames"] or lane["closing"]:
                    fresh = len(lane["frames"]) + bool(lane["closing"])
                    self._have[i] = max(self._have[i], 0) + fresh
                if lane["closing"]:
                    self._ended[i] = True
                    self.errors += lane["closing"]["reason"] == "stopped"

    async def leave(self) -> None:
        self._http.close()
        await self._socket.close()

    async def _fetch(self, paths: list[str]) -> None:
        with closing(Connection(self._port, self._cookie)) as line:
            for path in paths:
                await self._get(line, path)

    async def _get(self, line: Connection, path: str) -> list[bytes]:
        status, body = await line.get(self._base + path)
        self.errors += status != 200
        return body

    async def _rerun(self, beta: float | None) -> None:
        request = BackMsg()
        request.rerun_script.query_string = self._query
        request.rerun_script.page_script_hash = self._page
        if beta is not None:
            state = request.rerun_script.widget_states.widgets.add(id=self._slider_id)
            if self._slider_is_ours:
                event = {"event": "released", "value": {"value": beta}}
                state.json_trigger_value = json.dumps([event])
            else:
                state.double_array_value.data.append(beta)
        await self._socket.send(request.SerializeToString())
        earlier = self._token
        async for message in self._messages():
            element = message.delta.new_element
            self._page = message.navigation.page_script_hash or self._page
            # Before 0.3.0, β has Streamlit's own slider.
            if element.slider.label.startswith("β"):
                self._slider_id = element.slider.id
            if element.bidi_component.id.endswith("control:beta"):
                self._slider_id = _make_trigger_id(element.bidi_component.id, "events")
                self._slider_is_ours = True
            if '"token"' in element.bidi_component.json:
                player = json.loads(element.bidi_component.json)
                self._token, lanes = player["token"], len(player["lanes"])
                self._have, self._ended = [-1] * lanes, [False] * lanes
                self.slider = player.get("sliders", {}).get("beta", {})
        self.errors += self._token == earlier

    async def _messages(self) -> AsyncIterator[Any]:
        """Until the script has run to its end."""
        while True:
            message = ForwardMsg.FromString(bytes(await self._socket.recv(decode=False)))
            self.errors += message.delta.new_element.HasField("exception")
            yield message
            is_cut_short = message.script_finished == ForwardMsg.FINISHED_EARLY_FOR_RERUN
            if message.HasField("script_finished") and not is_cut_short:
                return
