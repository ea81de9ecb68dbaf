import sys

import pytest
from streamlit.testing.v1 import AppTest

from gimspg.player.links.link import changed
from gimspg.ui import application as server
from gimspg.ui.player import batches
from gimspg.ui.server import pool
from gimspg.ui.server.pools import BATCHES, RUNS
from gimspg.ui.server.visitor import visitor


@pytest.fixture
def finish_work(monkeypatch):
    """The pools stand still until a test calls this."""
    monkeypatch.setattr(pool, "IDLE_CHECK_SECONDS", 0)
    monkeypatch.setattr(pool, "LEASE_SECONDS", 1000)
    monkeypatch.setattr(batches, "FIRST_RESULT_SECONDS", 0)
    for each in (RUNS, BATCHES):
        monkeypatch.setattr(each, "_started", True)

    def finish():
        while RUNS._take_turn() or BATCHES._take_turn():
            pass

    yield finish
    for each in (RUNS, BATCHES):
        for lease in list(each._leases.values()):
            each.close(lease)


@pytest.fixture
def open_page(finish_work, monkeypatch):
    # Streamlit leaves its script as __main__, which a process that a later test spawns would run.
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])

    def opened(page, **params):
        app = AppTest.from_file(server.SHELL, default_timeout=60).run()
        app.switch_page(f"../../pages/{page}.py")
        app.query_params.update(changed({}, params))
        return app.run()

    return opened


@pytest.fixture
def at_url(monkeypatch):
    """Lets the code that reads the URL run outside a page."""

    class State(dict):
        __getattr__, __setattr__ = dict.__getitem__, dict.__setitem__

    def visit(params):
        state = State(url=changed({}, params), url_rejected={})
        monkeypatch.setattr("streamlit.session_state", state)
        return visitor()

    return visit


@pytest.fixture(autouse=True)
def own_main_module(monkeypatch):
    """AppTest leaves its script as __main__, which a process spawned by a later test would run."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
