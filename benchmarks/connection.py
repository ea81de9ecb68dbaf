"""A lean HTTP connection, for a load generator that shares its cores with the server.

`http.client` spends about as much time on a response as the server does.
"""

import socket

from httptools import HttpResponseParser

TIMEOUT_SECONDS = 60


class _Response:
    def __init__(self) -> None:
        self.pieces: list[bytes] = []
        self.complete = False

    def on_body(self, piece: bytes) -> None:
        self.pieces.append(piece)

    def on_message_complete(self) -> None:
        self.complete = True


class Connection:
    """Opens when it is first needed, and again after `close`."""

    def __init__(self, address: str) -> None:
        self._address = address
        self._socket: socket.socket | None = None

    def get(self, path: str) -> tuple[int, bytes]:
        """The status, and the body as it was sent."""
        if self._socket is None:
            host, port = self._address.split(":")
            self._socket = socket.create_connection((host, int(port)), TIMEOUT_SECONDS)
        request = f"GET {path} HTTP/1.1\r\nHost: {self._address}\r\nAccept-Encoding: gzip\r\n\r\n"
        self._socket.sendall(request.encode())
        response = _Response()
        parser = HttpResponseParser(response)
        while not response.complete:
            if not (received := self._socket.recv(2**18)):
                raise ConnectionError(f"The server hung up before it had sent {path}.")
            parser.feed_data(received)
        return parser.get_status_code(), b"".join(response.pieces)

    def close(self) -> None:
        if self._socket:
            self._socket.close()
        self._socket = None
