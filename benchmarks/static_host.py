"""A plain host for a folder of files, on a free loopback port: for benchmarks and browser tests."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any, NamedTuple


class Host(NamedTuple):
    url: str
    """Of the folder, which is not the host's root."""
    sent: set[Path]


@contextmanager
def hosted(folder: Path) -> Iterator[Host]:
    sent: set[Path] = set()

    class Handler(SimpleHTTPRequestHandler):
        def do_GET(self) -> None:
            sent.add(Path(self.translate_path(self.path)))
            with suppress(ConnectionError):
                super().do_GET()

        def log_message(self, *_: Any) -> None:
            pass

    handler = partial(Handler, directory=str(folder.resolve().parent))
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield Host(f"http://127.0.0.1:{server.server_port}/{folder.resolve().name}/", sent)
        finally:
            server.shutdown()
