"""All that the server uses of Streamlit and Starlette beyond their public API.

`tests/ui/test_internals.py` holds each release to it, and to the test ids that the style sheets
and scripts select by. If a part goes missing all the same, that is logged once, and uploads are
refused rather than left uncounted.
"""

import logging
from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

import streamlit as st

if TYPE_CHECKING:
    from streamlit.delta_generator import DeltaGenerator
    from streamlit.runtime.uploaded_file_manager import UploadedFile
else:
    DeltaGenerator = UploadedFile = Any

__all__ = ["DeltaGenerator", "UploadedFile"]

UPLOAD_ROUTE, STATIC_ROUTE = "/_stcore/upload_file/", "/static/"
P = ParamSpec("P")
T = TypeVar("T")

broken: set[str] = set()
"""The functions here that have met a Streamlit which they do not know."""


def _or_else(fallback: Any) -> Callable[[Callable[P, T]], Callable[P, T]]:
    def guard(function: Callable[P, T]) -> Callable[P, T]:
        @wraps(function)
        def guarded(*args: P.args, **keywords: P.kwargs) -> T:
            try:
                return function(*args, **keywords)
            except (ImportError, AttributeError, TypeError):
                if function.__name__ not in broken:
                    broken.add(function.__name__)
                    logging.getLogger("gimspg").exception(
                        "Streamlit %s lacks what %s needs, so uploads are off. Install the "
                        "version that requirements.txt names.",
                        st.__version__,
                        function.__name__,
                    )
                return fallback

        return guarded

    return guard


def _runtime() -> Any:
    from streamlit import runtime

    return runtime.get_instance()


def _script() -> Any:
    from streamlit.runtime.scriptrunner import get_script_run_ctx

    return get_script_run_ctx(suppress_warning=True)


@_or_else(False)
def is_serving() -> bool:
    from streamlit import runtime

    return runtime.exists()


@_or_else(None)
def session_id() -> str | None:
    """Of the tab whose script calls this."""
    return script.session_id if (script := _script()) else None


def is_history_navigation() -> bool:
    """Whether Back or Forward started this run. Where Streamlit does not say, it may have."""
    return bool(getattr(_script(), "is_history_navigation", True))


@_or_else(True)
def is_open(session: str) -> bool:
    return bool(_runtime().is_active_session(session))


@_or_else(None)
def close(session: str) -> None:
    """With its files. On the event loop."""
    _runtime().close_session(session)
    _runtime().uploaded_file_mgr.remove_session_files(session)


@_or_else({})
def stored_files() -> dict[str, Any]:
    """What Streamlit keeps for each session."""
    return dict(_runtime().uploaded_file_mgr.file_storage)


@_or_else(None)
def remove_file(file_id: str) -> None:
    """One of the calling tab's."""
    if script := _script():
        script.uploaded_file_mgr.remove_file(script.session_id, file_id)


@_or_else(None)
def keep_uploads_in_memory(size: int) -> None:
    """Starlette spools an upload of over 1 MB to a temporary file."""
    from starlette.formparsers import MultiPartParser

    MultiPartParser.spool_max_size = max(MultiPartParser.spool_max_size, size)


def was_told_to_stop(signal_handler: object) -> bool:
    """Whether Uvicorn, whose handler this is, has had a signal already."""
    return bool(getattr(getattr(signal_handler, "__self__", None), "should_exit", False))
