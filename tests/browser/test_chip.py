"""The third view, and the page as a whole."""

import json

from authors import DATA
from playwright.sync_api import expect
from visitor import CHIP, RECIPE, WAFER


def test_the_verdict_follows_the_first_views_wafer(visit):
    visitor = visit()
    visitor.download("Download the input")
    visitor.turn_to(CHIP)
    visitor.sees("predicts for slabs.csv")
    visitor.download("Download the input")
    record = visitor.printed(*visitor.commands()[0])
    assert visitor.value("Deterministic part ν") == f"{record['nu_ueV']:.0f}"
    assert json.loads(visitor.download("Download the result").read_text()) == record
    visitor.sees(record["conclusion"])
    atomistic = visitor.shown(".predictions tr").filter(has_text="atomistic")
    expect(atomistic).to_contain_text(f"It agrees with the chip.\n{record['predictions']['atomistic']['mean_ueV']:.0f}")
    visitor.turn_to(WAFER)
    visitor.control("Example").select_option(index=1)
    visitor.turn_to(CHIP)
    visitor.sees("predicts for plain_well.csv")
    expect(atomistic).to_contain_text("It predicts less than the chip shows.")


def test_pasted_splittings_a_scan_and_a_bad_file(visit):
    visitor = visit()
    visitor.drop("bad.csv", "")
    visitor.sees("error: bad.csv")
    visitor.turn_to(CHIP)
    visitor.click("Paste your splittings")
    visitor.enter("Table", "E_VS (meV)\n0.11\n0.25\n0.19\n0.33\n0.08\n0.21\n")
    visitor.click("Use this table")
    visitor.sees("splittings.csv: 6 splittings")
    visitor.sees("Give a wafer in the first view")
    assert 180 < float(visitor.value("Mean splitting")) < 210
    visitor.upload("scan.csv", (DATA / "chips/synthetic_scan.csv").read_bytes())
    visitor.sees("scan.csv: ")
    assert visitor.download("Download the figure").read_bytes().startswith(b"\x89PNG")
    visitor.drop("one.csv", text := "E_VS (meV)\n0.11\n")
    visitor.sees("error: one.csv")
    (visitor.folder / "one.csv").write_text(text)
    assert visitor.shown(".cause").inner_text() == visitor.terminal("fit", "one.csv").stderr.strip()


def test_two_tabs_keep_their_own_wafers(visit):
    one, other = visit(), visit()
    first = other.value("Guaranteed splitting")
    one.control("Example").select_option(index=1)
    other.nudge("Shear strain", 1)
    one.sees("plain_well.csv, at 5 mV/nm and 0.1 % of shear")
    other.sees("slabs.csv, at 5 mV/nm and 0.105 % of shear")
    assert float(one.value("Guaranteed splitting")) < float(first) < float(other.value("Guaranteed splitting"))


def test_a_missing_token(server, browser):
    page = browser.new_page()
    assert page.goto(server[1].split("?")[0]).status == 403
    expect(page.get_by_text("with its token")).to_be_visible()
    page.close()


def test_a_narrow_window_needs_no_scrolling_sideways(visit):
    visitor = visit()
    visitor.page.set_viewport_size({"width": 400, "height": 800})
    for view, words in ((WAFER, "slabs.csv, at"), (RECIPE, "The recipe for"), (CHIP, "The verdict")):
        visitor.turn_to(view)
        visitor.sees(words)
        visitor.page.wait_for_function("() => document.documentElement.scrollWidth <= window.innerWidth")
