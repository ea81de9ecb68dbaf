"""A lean HTTP connection, for a load generator that shares its cores with the server.

The usual clients spend more time on a response than the server does.
"""

import asyncio

from httptools import HttpResponseParser


class _Exchange(asyncio.Protocol):
    """One socket, with one request at a time."""

    def __init__(self) -> None:
        self._parser = HttpResponseParser(self)
        self._pieces: list[bytes] = []
        self.answer: asyncio.Future[tuple[int, list[bytes]]] | None = None

    def data_received(self, data: bytes) -> None:
        self._parser.feed_data(data)

    def on_body(self, piece: bytes) -> None:
        self._pieces.append(piece)

    def on_message_complete(self) -> None:
        if self.answer and not self.answer.done():
            self.answer.set_result((self._parser.get_status_code(), self._pieces))
        self._pieces = []

    def connection_lost(self, error: Exception | None) -> None:
        if self.answer and not self.answer.done():
            self.answer.set_exception(ConnectionError("The server hung up before it answered."))


class Connection:
    """Opens when it is first needed, and again after `close`."""

    def __init__(self, port: int, cookie: str = "") -> None:
        self._port, self._cookie = port, cookie and f"Cookie: {cookie}\r\n"
        self._open: tuple[asyncio.Transport, _Exchange] | None = None

    async def get(self, path: str) -> tuple[int, list[bytes]]:
        """The status, and the body in the pieces in which it came."""
        loop = asyncio.get_running_loop()
        if self._open is None or self._open[0].is_closing():
            self._open = await loop.create_connection(_Exchange, "127.0.0.1", self._port)
        transport, exchange = self._open
        exchange.answer = loop.create_future()
        headers = f"Host: localhost:{self._port}\r\nAccept-Encoding: gzip\r\n{self._cookie}"
        transport.write(f"GET {path} HTTP/1.1\r\n{headers}\r\n".encode())
        return await exchange.answer

    def close(self) -> None:
        if self._open:
            self._open[0].close()
        self._open = None
