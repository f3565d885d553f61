"""The page as a whole."""

import time

from playwright.sync_api import expect
from serving import served
from visitor import CHIP, LONG_WORK_MS, RECIPE, WAFER, Visitor

# It lets a test cut the page's socket, as a tunnel would.
KEEPS_ITS_SOCKET = (
    "window.WebSocket = class extends WebSocket { constructor(...all) { super(...all); window.socket = this; } };"
)


def test_two_tabs_keep_their_own_wafers(visit):
    one, other = visit(), visit()
    first = other.value("Guaranteed splitting")
    one.pick("A wide Si well")
    other.nudge("Shear strain", 1)
    one.sees("plain_well.csv, at 5 mV/nm and no shear")
    other.sees("thin_well.csv, at 5 mV/nm and 0.105 % of shear")
    assert float(one.value("Guaranteed splitting")) < float(first) < float(other.value("Guaranteed splitting"))


def test_a_missing_token(server, browser):
    page = browser.new_page()
    assert page.goto(server[1].split("?")[0]).status == 403
    expect(page.get_by_text("with its token")).to_be_visible()
    page.close()


def test_the_tabs_work_from_the_keyboard(visit):
    visitor = visit()
    visitor.page.get_by_role("tab", name=WAFER).focus()
    for key, view, words in (("ArrowRight", RECIPE, "Find recipes"), ("End", CHIP, "Paste your splittings")):
        visitor.page.keyboard.press(key)
        expect(visitor.page.get_by_role("tab", selected=True)).to_have_text(view)
        visitor.sees(words)


def test_a_narrow_window_needs_no_scrolling_sideways_and_shows_an_error_at_once(visit):
    visitor = visit()
    visitor.page.set_viewport_size({"width": 400, "height": 600})
    visitor.drop("bad.csv", "")
    expect(visitor.shown(".error")).to_be_in_viewport(ratio=1)
    for view, words in ((WAFER, "thin_well.csv, at"), (RECIPE, "The short list for"), (CHIP, "The verdict")):
        visitor.turn_to(view)
        visitor.sees(words)
        visitor.page.wait_for_function("() => document.documentElement.scrollWidth <= window.innerWidth")


def test_a_copied_address_and_a_duplicated_tab_go_their_own_ways(visit):
    one = visit()
    one.pick("A wide Si well")
    one.sees("plain_well.csv, at")
    with one.page.expect_popup() as opened:
        one.page.evaluate("window.open(location.href)")  # which copies the tab's storage, as a duplicate does
    expect(opened.value.get_by_text("plain_well.csv, at")).to_be_visible()
    opened.value.get_by_role("slider", name="Electric field").first.press("ArrowRight")
    expect(opened.value.get_by_text("plain_well.csv, at 5.1")).to_be_visible()
    one.page.reload()
    one.sees("plain_well.csv, at 5 mV/nm")


def test_a_phone_gets_its_width_and_a_stray_file_is_ignored(visit):
    page = visit().page
    expect(page.locator("meta[name=viewport]")).to_have_attribute("content", "width=device-width, initial-scale=1")
    assert page.evaluate("""() => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File(["1"], "a.csv"));
        return !document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
    }""")


def test_state_and_work_outlast_a_reload_and_a_break_after_the_token_has_expired(browser, tmp_path):
    with (log := tmp_path / "stderr").open("w") as stream, served(token_s=15, stderr=stream) as (_, address):
        (page := browser.new_page()).add_init_script(KEEPS_ITS_SOCKET)
        visitor = Visitor(page, address, tmp_path)
        visitor.nudge("Shear strain", 2)
        visitor.sees("0.11 % of shear")
        visitor.click("Type a table of layers")
        visitor.enter("Table", "a draft")
        visitor.is_marked()
        time.sleep(15)
        page.reload()
        visitor.sees("thin_well.csv, at 5 mV/nm and 0.11 % of shear")
        visitor.click("Type a table of layers")
        expect(visitor.control("Table")).to_have_value("a draft")
        visitor.turn_to(RECIPE)
        visitor.sees("The short list for")
        visitor.click("Find recipes")
        visitor.sees("Searching for")
        page.context.set_offline(True)
        page.evaluate("window.socket.close()")
        visitor.sees("The connection is lost")
        time.sleep(17)
        page.context.set_offline(False)
        expect(visitor.text("The connection is lost")).to_have_count(0)
        visitor.sees("0.11 % of shear; a dot", LONG_WORK_MS)
    visitor.sees("The connection is lost")
    page.close()
    assert not log.read_text()
