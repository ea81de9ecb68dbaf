import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser import actions
from tests.browser.actions import iteration, nudge, played_out, player, skip_to_end, url_holds

ENDLESS = "/?data=ruler&tol=0&max_iter=3000&svd=exact"


def test_keys_and_scrubber_move_the_film_and_zoom_survives(page):
    page.goto("/?data=gaussian")
    skip_to_end(page)
    page.get_by_label("Position in the run").fill("5")
    expect(player(page)).to_have_attribute("data-iteration", "5")
    chart = page.locator(".gp-plot").first
    box = chart.bounding_box()
    page.mouse.move(box["x"] + 70, box["y"] + 40)
    page.mouse.down()
    page.mouse.move(box["x"] + 150, box["y"] + 120, steps=4)
    page.mouse.up()
    zoomed = chart.evaluate("node => node.layout.xaxis.range")
    assert zoomed[1] - zoomed[0] < 15
    for key, expected in (("ArrowRight", "6"), ("ArrowRight", "7"), ("ArrowLeft", "6")):
        page.keyboard.press(key)
        expect(player(page)).to_have_attribute("data-iteration", expected)
    page.keyboard.press("Space")
    page.wait_for_function("document.querySelector('.gp-player').dataset.iteration > 9")
    assert chart.evaluate("node => node.layout.xaxis.range") == zoomed


def test_settings_survive_a_change_of_page_a_reload_and_the_back_button(page):
    page.goto("/?seed=7&sr=nonsense&m=30&n=30&rank=2")
    expect(page.get_by_test_id("stToast")).to_contain_text("sr must be")
    skip_to_end(page)
    nudge(page, "beta")
    url_holds(page, {"beta": "0.41"})
    actions.go_to(page, "Learn")
    actions.go_to(page, "Compare")
    page.reload()
    expect(actions.control(page, "beta")).to_contain_text("0.41")
    url_holds(page, {"seed": "7"})
    expect(page.locator(".st-key-verdict")).to_be_attached()
    # Back twice, without waiting for the page in between.
    page.evaluate(
        "addEventListener('popstate', () => history.back(), {once: true}); history.back()"
    )
    expect(player(page)).to_have_attribute("data-lanes", "1")
    expect(actions.control(page, "beta")).to_contain_text("0.41")
    page.go_back()
    expect(actions.control(page, "beta")).to_contain_text("0.40")
    nudge(page, "beta", "ArrowLeft")
    url_holds(page, {"beta": "0.39"})


# Keeps the race's last frames from the player until the moment that Back is pressed.
HOLD_THE_ENDING = """() => {
  // As a task of its own, like a real response, and not between two of the event's listeners.
  const back = new Promise((resolve) => addEventListener("popstate", () => setTimeout(resolve)));
  const fetchNow = window.fetch;
  window.fetch = async (...request) => {
    const response = await fetchNow(...request);
    if (!String(request[0]).includes("live/frames")) return response;
    const lanes = await response.clone().json();
    if (!lanes.every((lane) => lane.closing)) return window.fetch(...request);
    window.holding = true;
    await back;
    return { ok: true, text: async () => JSON.stringify(lanes) };
  };
}"""


def test_a_race_that_ends_just_then_does_not_undo_back(page):
    page.goto("/learn?m=30&n=30&rank=2&max_iter=2&b.max_iter=2&seed=8")
    expect(page.locator(".st-key-question")).to_be_visible()
    page.evaluate(HOLD_THE_ENDING)
    actions.go_to(page, "Compare")
    page.wait_for_function("window.holding")
    page.go_back()
    expect(page.locator(".st-key-question")).to_be_visible()
    expect(player(page)).to_have_count(0)


@pytest.mark.parametrize("way", ["replaced", "closed"])
def test_frames_show_while_solving_and_stale_work_stops(page, server, way):
    page.goto(ENDLESS)
    page.wait_for_selector("[data-state=solving]:not([data-iteration='0'])")
    if way == "replaced":
        actions.go_to(page, "Your data")
    else:
        page.goto("about:blank")
    assert actions.falls_idle(page, server)


def test_downloads_and_an_offline_replay(page, tmp_path):
    page.goto("/?m=30&n=30&rank=2&max_iter=12")
    played_out(page)
    last = iteration(page)
    page.get_by_role("button", name="Share").click()
    expect(page.get_by_test_id("stCode").first).to_contain_text(page.url)
    assert len(actions.download(page, "History CSV").path().read_text().splitlines()) == last + 2
    assert Image.open(actions.download(page, "GIF").path()).n_frames > 5
    actions.download(page, "HTML replay").save_as(tmp_path / "replay.html")
    page.context.set_offline(True)
    page.goto((tmp_path / "replay.html").as_uri())
    expect(player(page)).to_have_attribute("data-iteration", str(last))


@pytest.mark.usefixtures("without_playback")
def test_controls_that_start_hidden_show_the_links_values(page):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto("/compare?m=20&n=20&rank=2&beta=0.73&holes=text")
    expect(page.locator(".st-key-verdict")).to_be_attached()
    page.get_by_test_id("stExpandSidebarButton").click()
    expect(actions.control(page, "beta")).to_contain_text("0.73")
    expect(actions.control(page, "holes").get_by_role("combobox")).to_have_value("Text")
    page.goto("/compare?m=20&n=20&rank=2&present=1")
    expect(page.locator(".st-key-verdict")).to_be_attached()
    page.get_by_role("button", name="Present").click()
    expect(actions.control(page, "present").locator("input")).to_be_checked()


def test_no_page_is_wider_than_a_phone(page):
    page.set_viewport_size({"width": 390, "height": 800})
    main = page.get_by_test_id("stMain")
    for name in actions.each_page(page):
        assert main.evaluate("node => node.scrollWidth <= node.clientWidth"), name


@pytest.mark.usefixtures("without_playback")
def test_emptying_a_box_hands_its_setting_back(page):
    page.goto("/?m=20&n=20&rank=2&alpha=0.5")
    page.get_by_text("Your own rule").click()
    box = actions.control(page, "exact-alpha").locator("input")
    expect(box).to_have_value("0.5")
    box.fill("")
    box.press("Enter")
    expect(box).to_have_attribute("placeholder", "0.224")
    url_holds(page, {"alpha": None})


@pytest.mark.usefixtures("without_playback")
def test_an_ill_conditioned_matrix_with_a_block_of_holes_sticks_and_one_click_frees_it(page):
    page.goto("/?m=20&n=20&rank=2")
    page.locator(".st-key-examples").get_by_text("Stuck, then freed").click()
    status = page.locator(".gp-status")
    expect(status).to_contain_text("Not recovered")
    expect(status).to_contain_text("The run warns")
    actions.skip_to_end(page)
    page.get_by_role("button", name="Free it with continuation").click()
    url_holds(page, {"continuation": "1", "condition": "30", "holes": "one_block", "lam": None})
    expect(status).to_contain_text("Recovered: RMSE 0.005")
    expect(status).to_contain_text("at rank 4.")


def test_alpha_and_h_follow_the_held_beta_slider_until_a_switch_holds_h(page):
    page.goto("/?m=20&n=20&rank=2")
    slider = actions.control(page, "beta")
    expect(slider).to_contain_text("h 1.78")
    slider.get_by_role("slider").focus()
    page.keyboard.down("End")
    expect(slider).to_contain_text("α 0.34, h 2.92")
    url_holds(page, {"beta": None})
    page.keyboard.up("End")
    url_holds(page, {"beta": "1"})
    page.get_by_text("Hold h at 1").click()
    url_holds(page, {"beta": "1", "h": "1"})
    expect(slider).to_contain_text("α 0.34, h 1.00")
