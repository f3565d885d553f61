"""The page as a whole."""

import time

import psutil
from playwright.sync_api import expect
from serving import served
from visitor import CHIP, RECIPE, WAFER, Visitor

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


def test_work_outlasts_a_break_and_a_stopped_server_is_announced(browser, tmp_path):
    with served() as (server, address):
        (page := browser.new_page()).add_init_script(KEEPS_ITS_SOCKET)
        visitor = Visitor(page, address, tmp_path)
        visitor.nudge("Shear strain", 2)
        visitor.turn_to(RECIPE)
        visitor.sees("The short list for")
        visitor.click("Check with real atoms")
        visitor.sees("searching for")
        page.context.set_offline(True)
        page.evaluate("window.socket.close()")
        visitor.sees("The connection is lost")
        time.sleep(20)
        page.context.set_offline(False)
        expect(visitor.text("The connection is lost")).to_have_count(0)
        visitor.sees("Cancel")
        expect(visitor.slider("Shear strain")).to_have_value("0.11")
        assert psutil.Process(server.pid).children()
    visitor.sees("The connection is lost")
    page.close()
