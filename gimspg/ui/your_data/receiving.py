"""The control that takes a visitor's file."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from gimspg.ui.controls import url
from gimspg.ui.server import internals
from gimspg.ui.server.internals import UploadedFile
from gimspg.ui.server.uploads import REFUSED, NoRoomError

_OFF = (
    "Uploads are off, since this server's version of Streamlit is not one that the app knows. Tell "
    "whoever runs it, or run `gimspg complete` on your own machine."
)


def file_uploader(
    label: str, key: str, received: Callable[[UploadedFile | None], None], **options: Any
) -> UploadedFile | None:
    """`st.file_uploader`, which explains a refusal. `received` gets each new file, or None."""

    def changed() -> None:
        url.keep()
        sent = st.session_state[key]
        # Streamlit keeps the last file for good if the visitor has been to another page since.
        earlier = st.session_state.get(f"{key}:id")
        st.session_state[f"{key}:id"] = sent and sent.file_id
        if earlier:
            internals.remove_file(earlier)
        if not (sent and sent.type == REFUSED):
            received(sent)

    sent = st.file_uploader(label, key=key, on_change=changed, **options)
    if sent and sent.type == REFUSED:
        st.error(_OFF if internals.broken else str(NoRoomError("this file")))
        return None
    return sent
