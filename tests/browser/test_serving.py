"""One server, deployed as docs/deploying.md says, from its first request to Ctrl-C."""

import asyncio
import io
import os
import re
import signal
import socket
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

import numpy as np
import pytest
from playwright.sync_api import expect

from benchmarks.served import served
from benchmarks.visitor import CONNECTIONS, Visitor
from gimspg.ui.server.batch import WORKERS
from tests.browser.conftest import PATIENCE_MS

FOR_AN_IFRAME = ["--server.xsrfCookieSameSite", "none", "--server.xsrfCookiePartitioned", "true"]
FILE_MB, ROOM_MB = 33, 110
"""glibc returns a freed block of over 32 MB at once, and may keep a smaller one for reuse."""


@pytest.fixture(scope="module")
def deployed(browser):
    command = [sys.executable, "-m", "gimspg", "app", *FOR_AN_IFRAME]
    command += ["--server.disconnectedSessionTTL", "5"]
    if os.name == "posix":
        command = ["sh", "-c", 'ulimit -S -n 48 && exec "$@"', "sh", *command]
    room = {"GIMSPG_UPLOADS_MB": str(ROOM_MB)}
    with served(command, base_path="class", environment=room) as server:
        yield server
        assert "Traceback" not in server.log.read_text()


@pytest.fixture(scope="module")
def tabs(browser):
    with browser.new_context() as context:
        context.set_default_timeout(PATIENCE_MS)
        yield context


@pytest.fixture
def course_page(deployed, tmp_path):
    """On 127.0.0.1, which is another site than localhost."""
    frame = f'<iframe src="{deployed.url}/your_data?embed=true" width=1200 height=600></iframe>'
    (tmp_path / "index.html").write_text(frame)
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as site:
        threading.Thread(target=site.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{site.server_port}/"
        site.shutdown()


def send(page, path):
    page.locator(".st-key-upload_file input").set_input_files(path)


def eventually(condition):
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.2)


def test_a_deep_link_in_another_sites_iframe_takes_an_upload(tabs, course_page, tmp_path):
    (table := tmp_path / "table.csv").write_text("1,2,3\n2,,6\n3,6,9\n4,8,12\n")
    with tabs.new_page() as page:
        page.goto(course_page)
        app = page.frame_locator("iframe")
        send(app, table)
        expect(app.locator(".st-key-understood")).to_contain_text("4 rows × 3 columns")
        expect(app.locator("[data-state=done]")).to_be_visible()


def test_the_printed_link_marks_one_browser_and_its_key_goes_no_further(deployed, browser):
    link = deployed.presenter_link()
    key = link.partition("key=")[2]
    assert len(key) > 20
    with browser.new_context() as context:
        context.set_default_timeout(PATIENCE_MS)
        page = context.new_page()
        page.goto(link.replace(key, "yesterday’s"))
        expect(page.get_by_text("not the presenter's link")).to_be_visible()
        assert key not in str(context.cookies())
        page.goto(link)
        expect(page.get_by_text("work now goes first")).to_be_visible()
        expect(page).to_have_url(re.compile(f"^{deployed.url}/?$"))
        page.get_by_role("button", name="Share").click()
        expect(page.get_by_test_id("stPopoverBody")).to_contain_text(deployed.url)
        assert "presenter" not in page.get_by_test_id("stPopoverBody").inner_text()
        assert key not in page.content() + page.evaluate("document.cookie")


def test_a_class_arrives_at_once_on_a_system_that_allows_few_open_files(deployed):
    async def attend(visitor):
        await visitor.arrive(["/"] * CONNECTIONS)
        await visitor.watch(to_the_end=True)

    async def lesson():
        visitors = [Visitor(deployed, "m=20&n=20&rank=2&max_iter=5") for _ in range(12)]
        await asyncio.gather(*map(attend, visitors))
        await asyncio.gather(*(visitor.leave() for visitor in visitors))
        return [visitor.errors for visitor in visitors]

    # Playwright keeps an event loop in this thread.
    with ThreadPoolExecutor(1) as thread:
        assert not any(thread.submit(asyncio.run, asyncio.wait_for(lesson(), 60)).result())


def test_uploads_are_bounded_and_leave_with_their_tabs(deployed, tabs, tmp_path):
    def array_file(name, array):
        np.save(buffer := io.BytesIO(), array)
        (tmp_path / name).write_bytes(buffer.getvalue())
        return tmp_path / name

    # Decoded, each of these bytes takes eight more.
    swelling = array_file("swells.npy", np.ones((ROOM_MB * 2**7, 2**10), np.int8))
    large = array_file("large.npy", np.ones((FILE_MB * 2**7, 2**10)))
    first, second = tabs.new_page(), tabs.new_page()
    for page in (first, second):
        page.goto(f"{deployed.url}/your_data")
    send(first, large)
    expect(first.locator(".st-key-understood")).to_contain_text("large.npy")
    send(second, array_file("larger.npy", np.ones((FILE_MB * 2**8, 2**10))))
    expect(
        second.get_by_text(f"no room for this file: it holds up to {ROOM_MB} MB")
    ).to_be_visible()
    send(second, swelling)
    expect(second.get_by_text("no room for this file once it is decoded")).to_be_visible()
    holding = deployed.megabytes()
    first.close()
    second.close()
    eventually(lambda: deployed.megabytes() < holding - 1.5 * FILE_MB)


@pytest.mark.skipif(os.name != "posix" or WORKERS < 2, reason="Needs process groups and workers.")
def test_a_sweep_outlives_a_killed_worker_and_ctrl_c_ends_everything(deployed, tabs):
    with tabs.new_page() as page:
        page.goto(f"{deployed.url}/tune?points=21&seeds=3&tol=0")
        eventually(deployed.process.children)
        workers = deployed.process.children()
        workers[0].kill()
        eventually(lambda: len({*workers, *deployed.process.children()}) > WORKERS)
        expect(page.get_by_role("button", name="Cancel")).to_be_visible()
        # A request that never ends would hold up an orderly shutdown for ever.
        with socket.create_connection(("localhost", urlsplit(deployed.url).port)) as stalled:
            path = b"/class/_stcore/upload_file/a/b"
            stalled.sendall(b"PUT %s HTTP/1.1\r\nContent-Length: 999999999\r\n\r\n" % path)
            deployed.stop(lambda: os.killpg(deployed.process.pid, signal.SIGINT))
