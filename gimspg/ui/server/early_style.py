"""Puts the style sheets in the page's HTML, so that nothing is ever drawn without them.

A style that the script sends applies only once the browser has fetched the code that shows it. By
then the top bar may have been drawn, on three lines.
"""

from collections.abc import Collection

from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from gimspg.ui.server import scripts

SHEETS = ("page/app.css", "page/top_bar.css", "page/panels.css", "player/player.css")
ABOUT_THE_FILE = (b"accept-encoding", b"range", b"if-none-match", b"if-modified-since")
"""With these headers the answer would not be the whole HTML as plain text."""


class EarlyStyle:
    def __init__(self, app: ASGIApp, pages: Collection[str]) -> None:
        css = "".join(map(scripts.text, SHEETS))
        # In the body, so that it wins a tie with the rules that Streamlit adds to the head.
        self._app, self._pages, self._body = app, pages, f"<body><style>{css}</style>".encode()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("method") != "GET" or scope["path"] not in self._pages:
            return await self._app(scope, receive, send)
        messages: list[Message] = []

        async def collect(message: Message) -> None:
            messages.append(message)

        asked = [header for header in scope["headers"] if header[0] not in ABOUT_THE_FILE]
        await self._app({**scope, "headers": asked}, receive, collect)
        html = b"".join(message.get("body", b"") for message in messages)
        html = html.replace(b"<body>", self._body, 1)
        headers = MutableHeaders(scope=messages[0])
        headers["content-length"] = str(len(html))
        for name in ("etag", "last-modified", "accept-ranges"):
            del headers[name]
        await send(messages[0])
        return await send({"type": "http.response.body", "body": html})
