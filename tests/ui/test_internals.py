"""The contract with what Streamlit does not promise, and what happens when it is broken."""

import asyncio
import re
from pathlib import Path
from types import SimpleNamespace

import pytest
import streamlit
import uvicorn
from starlette.formparsers import MultiPartParser
from streamlit.runtime import Runtime, RuntimeConfig
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.uploaded_file_manager import UploadedFileRec
from streamlit.testing.v1 import AppTest

import gimspg
from gimspg.core.locations import APP_ROOT
from gimspg.ui.server import internals, tabs, uploads

STREAMLIT = Path(streamlit.__file__).parent


@pytest.fixture(autouse=True)
def nothing_broken_yet(monkeypatch):
    monkeypatch.setattr(internals, "broken", set())


@pytest.fixture
def files(monkeypatch):
    monkeypatch.setattr(Runtime, "_instance", None)
    manager = MemoryUploadedFileManager(internals.UPLOAD_ROUTE)
    Runtime(RuntimeConfig("app.py", MemoryMediaFileStorage("/media"), manager))
    manager.add_file("tab", UploadedFileRec("id", "a.csv", "text/csv", b"1,2"))
    return manager


def test_a_sessions_files_are_found_and_freed(files):
    assert internals.is_serving()
    assert internals.stored_files()["tab"]["id"].data == b"1,2"
    assert not internals.is_open("tab")
    internals.close("tab")
    assert not internals.stored_files().get("tab")
    assert not internals.broken


def test_a_script_knows_its_session():
    def script():
        import streamlit as st

        from gimspg.ui.server import internals

        internals.remove_file("none")
        st.text(internals.session_id())

    assert AppTest.from_function(script).run().text[0].value != "None"
    assert not internals.broken


def test_uploads_stay_in_memory_and_an_early_signal_is_seen(monkeypatch):
    monkeypatch.setattr(MultiPartParser, "spool_max_size", 1)
    internals.keep_uploads_in_memory(99)
    assert MultiPartParser.spool_max_size == 99
    server = uvicorn.Server(uvicorn.Config("app"))
    server.handle_exit(15, None)
    assert internals.was_told_to_stop(server.handle_exit)


def test_streamlit_has_every_test_id_and_route_that_we_name():
    sheets_and_scripts = Path(gimspg.__file__).parent.rglob("*.*s")
    ours = "".join(path.read_text("utf-8") for path in sheets_and_scripts)
    named = set(re.findall(r"data-testid\W+(st[A-Za-z]+)", ours))
    theirs = "".join(path.read_text("utf-8") for path in STREAMLIT.glob("static/static/js/*.js"))
    assert len(named) > 10
    assert {name for name in named if name not in theirs} == set()
    assert internals.UPLOAD_ROUTE.rstrip("/") in theirs


def test_no_other_module_reaches_into_streamlit():
    files = [*Path(gimspg.__file__).parent.rglob("*.py"), *APP_ROOT.glob("pages/*.py")]
    reaching = r"(from|import) streamlit\.|from streamlit import"
    found = [path for path in files if re.search(reaching, path.read_text("utf-8"))]
    assert found == [Path(internals.__file__)]


def test_uploads_are_refused_if_they_cannot_be_counted(files, caplog):
    gate = uploads.UploadGate(None, "/")
    assert gate._make_room(10)
    del files.file_storage
    assert not gate._make_room(10)
    assert not gate._make_room(10)
    assert caplog.text.count("uploads are off") == 1


def test_one_failure_does_not_end_the_freeing_of_closed_tabs(monkeypatch, caplog):
    looks = []

    def is_open(session):
        looks.append(session)
        raise asyncio.CancelledError if len(looks) == 2 else KeyError

    monkeypatch.setattr(internals, "is_open", is_open)
    monkeypatch.setattr(tabs, "LOOK_SECONDS", 0)
    monkeypatch.setattr(tabs, "_TABS", {"tab": SimpleNamespace()})
    with pytest.raises(asyncio.CancelledError):
        asyncio.run(tabs.free_closed_tabs())
    assert (len(looks), caplog.text.count("Could not free")) == (2, 1)
