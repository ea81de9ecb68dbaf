import io
import re
import sys

import numpy as np
import pandas as pd
import pytest
from PIL import Image, ImageSequence
from playwright.sync_api import expect

from gimspg.data import Scenario
from tests.browser import actions

pytestmark = pytest.mark.usefixtures("without_playback")

HOSTILE = "<img src=x onerror=alert(1)> ![a](b) **c**"


def upload(page, name, content):
    page.goto("/your_data")
    sent = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    page.locator(".st-key-upload_file input").set_input_files(sent)


def gradient():
    t = np.linspace(0.1, 0.9, 48)
    planes = [np.outer(t, t), np.outer(t[::-1], t), np.outer(t, t[::-1]), np.ones((48, 48))]
    return np.rint(255 * np.dstack(planes)).astype(np.uint8)


def as_png(pixels):
    buffer = io.BytesIO()
    Image.fromarray(pixels).save(buffer, "PNG")
    return buffer.getvalue()


def test_a_table_is_uploaded_repaired_and_downloaded(page):
    truth, observed = Scenario(m=60, n=20, rank=2, sr=0.85).make()
    names = [HOSTILE, *(f"c{j}" for j in range(1, 20))]
    frame = pd.DataFrame(observed, index=[f"r{i}" for i in range(60)], columns=names)
    upload(page, "**survey**.csv", frame.to_csv(sep=";", decimal=",").encode("utf-16"))
    understood = "**survey**.csv: 60 rows × 20 columns · header · row labels · 15.0% missing"
    expect(page.locator(".st-key-understood")).to_contain_text(understood)
    expect(page.locator(".st-key-repaired")).to_contain_text("180 holes filled")
    saved = actions.download(page, "Download").path()
    dialect = {"sep": ";", "decimal": ",", "encoding": "utf-16", "engine": "python"}
    repaired = pd.read_csv(saved, index_col=0, **dialect)
    assert repaired.columns.tolist() == names
    assert repaired.index.equals(frame.index)
    holes = np.isnan(observed)
    np.testing.assert_array_equal(repaired.to_numpy()[~holes], observed[~holes])
    assert np.abs(repaired.to_numpy() - truth)[holes].mean() < 0.05
    expect(page.locator("img[src=x], img[src=b]")).to_have_count(0)


def test_a_picture_is_repaired_in_colour_where_it_is_clear_or_drawn_on(page):
    whole, damaged = gradient(), gradient()
    damaged[5:10, 5:12] = 0
    damaged[23:25, 20:28, :3] = 255
    upload(page, "sky.png", as_png(damaged))
    expect(page.locator(".st-key-repaired")).to_contain_text("35 holes filled")
    page.get_by_text("Draw holes on the picture").click()
    expect(page.locator(".gp-brush[width='720']")).to_be_visible()
    page.locator(".st-key-upload-brush").get_by_role("slider").press("End")
    expect(page.locator(".gp-brush")).to_have_attribute("data-width", "0.15")
    box = page.locator(".gp-brush").bounding_box()
    page.mouse.move(box["x"] + 0.4 * box["width"], box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.6 * box["width"], box["y"] + box["height"] / 2, steps=5)
    page.mouse.up()
    expect(page.get_by_role("button", name="Undo")).to_be_enabled()
    expect(page.locator(".st-key-repaired")).not_to_contain_text("35 holes")
    repaired = np.asarray(Image.open(actions.download(page, "Download").path()))
    assert np.abs(repaired.astype(int) - whole[..., :3]).max() <= 4


def test_a_wide_picture_keeps_its_size_and_ends_on_a_wipe(page):
    whole = np.rint(np.outer(np.linspace(0.3, 1, 120), np.linspace(60, 250, 700))).astype(np.uint8)
    damaged = np.dstack([whole, np.full_like(whole, 255)])
    damaged[40:44, 101:105] = 0
    upload(page, "wide.png", as_png(damaged))
    expect(page.locator(".st-key-repaired")).to_contain_text("16 holes filled")
    repaired = np.asarray(Image.open(actions.download(page, "Download").path()))
    assert np.abs(repaired.astype(int) - whole).max() <= 2

    wipe = page.locator(".gp-wipe")
    wipe.get_by_role("checkbox").uncheck()
    box = wipe.locator(".gp-frame").bounding_box()
    hole = box["x"] + box["width"] * 103 / 700, box["y"] + box["height"] * 42 / 120

    def grey_at(x, y):
        clip = {"x": x, "y": y, "width": 1, "height": 1}
        return Image.open(io.BytesIO(page.screenshot(clip=clip))).convert("L").getpixel((0, 0))

    page.mouse.dblclick(*hole)
    expect(wipe).to_contain_text("4×")
    # Only at this zoom does the hole reach so far.
    assert grey_at(hole[0] + 4, hole[1]) < 10
    wipe.get_by_role("slider", name="Wipe").press("Home")
    assert grey_at(hole[0] + 4, hole[1]) == pytest.approx(whole[42, 104], abs=4)
    actions.meets_wcag(page)


def test_the_sample_clip_plays_as_clip_background_and_foreground(page):
    page.goto("/your_data")
    page.get_by_role("button", name="A clip", exact=True).click()
    actions.url_holds(page, {"sample": "clip"})
    clip = page.locator(".gp-clip")
    expect(clip.locator("figcaption")).to_have_text(["Clip", "Background", "Foreground"])
    expect(clip.locator(".gp-counter")).to_have_text(re.compile(r"frame \d\d of 40"))
    clip.get_by_role("slider").press("Home")
    expect(clip.locator(".gp-counter")).to_have_text("frame 1 of 40")
    given, background = (
        np.array([f.convert("L") for f in ImageSequence.Iterator(Image.open(saved.path()))], float)
        for saved in (actions.download(page, "This sample"), actions.download(page, "Download"))
    )
    assert background.shape == given.shape
    # The balls come and go in a frame or two, and the light changes slowly.
    assert np.abs(np.diff(given, axis=0)).max() > 150
    assert np.abs(np.diff(background, axis=0)).max() < 20


def test_complete_data_becomes_the_truth_for_this_tab_alone(page):
    upload(page, "sky.png", as_png(gradient()))
    page.get_by_role("radio", name="Damage mine").click()
    page.get_by_role("link", name="Explore it").click()
    actions.skip_to_end(page)
    expect(page.locator(".gp-status")).to_contain_text("PSNR")
    actions.go_to(page, "Your data")
    expect(page.locator(".st-key-understood")).to_contain_text("sky.png")
    stranger = page.context.new_page()
    stranger.goto("/?data=own")
    expect(stranger.get_by_text("the file is needed")).to_be_visible()


def test_a_second_file_replaces_the_first_however_slowly_it_arrives(page):
    upload(page, "first.csv", b"1,2,3\n2,,6\n3,6,9\n")
    understood, held = page.locator(".st-key-understood"), []
    expect(understood).to_contain_text("first.csv")
    page.route("**/upload_file/**", lambda route: held.append(route))
    second = {"name": "second.csv", "mimeType": "text/csv", "buffer": b"1,2\n2,\n3,6\n"}
    with page.expect_request(lambda request: request.method == "PUT"):
        page.locator(".st-key-upload_file input").set_input_files(second)
    # A whole run of the page passes while the file is on its way.
    page.get_by_role("radio", name="Damage mine").click()
    expect(page.get_by_text("there is no truth to compare with")).to_be_visible()
    for route in held:
        route.continue_()
    expect(understood).to_contain_text("second.csv")
    page.get_by_role("button", name="Close the file").click()
    expect(page.get_by_text("Bring your own data")).to_be_visible()


def test_a_bad_cell_is_named_as_text(page):
    rows = [f"{i},{2 * i},{3 * i}" for i in range(1, 9)]
    upload(page, "bad.csv", "\n".join(["a,b,c", *rows, "9,**x**,27"]).encode())
    expect(page.locator(".st-key-file_problem")).to_contain_text("**x**")
    expect(page.locator(".st-key-file_problem")).to_contain_text("ow 10")


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux counts the bytes written to files.")
def test_a_large_upload_never_touches_the_disk(page, server):
    """Starlette would spool anything over a megabyte to a temporary file while it arrives."""
    noise = np.random.default_rng(0).integers(0, 256, (2400, 2400, 3), dtype=np.uint8)
    page.goto("/your_data")
    expect(page.get_by_test_id("stFileUploader")).to_be_visible()
    before = server.process.io_counters().write_chars
    upload(page, "noise.png", as_png(noise))
    expect(page.locator(".st-key-understood")).to_contain_text("2,400 × 2,400 colour pixels")
    assert server.process.io_counters().write_chars - before < noise.nbytes / 2
