"""The second view, against the commands that it shows."""

import time

import psutil
from playwright.sync_api import expect
from visitor import LONG_WORK_MS, RECIPE, WAFER


def designing(visitor, target, width_ml):
    visitor.turn_to(RECIPE)
    visitor.sees("The recipe for")
    visitor.click("More settings")
    visitor.enter("Well's width (monolayers)", width_ml)
    visitor.enter("Splitting to guarantee (µeV)", target)
    visitor.click("Design the recipe")


def soon_has_no_children(server):
    for _ in range(600):
        if not psutil.Process(server.pid).children():
            return True
        time.sleep(0.1)
    return False


def test_design_download_and_check(visit):
    visitor = visit()
    designing(visitor, 400, 36)
    visitor.sees("The recipe for 400 µeV", LONG_WORK_MS)
    downloaded = visitor.download("Download the recipe").read_text()
    assert visitor.shown(".layers tr").count() == len(downloaded.split("ge_fraction\n")[1].splitlines()) + 1
    design, export, check = visitor.commands()
    assert [visitor.terminal(*words).returncode for words in (design, export)] == [0, 0]
    assert (visitor.folder / "recipe.csv").read_text() == downloaded
    visitor.click("Check with real atoms")
    visitor.sees("cells in this round")
    visitor.sees("Guaranteed with real atoms", LONG_WORK_MS)
    record = visitor.printed(*check)
    real = f"{record['guaranteed_ueV']:.0f} ± {record['guaranteed_sampling_error_ueV']:.0f}"
    assert visitor.value("Guaranteed with real atoms") == real
    assert visitor.value("Guaranteed splitting") == f"{record['guaranteed_atomistic_ueV']:.0f}"
    assert visitor.value("Spin-orbit coupling β") == f"{record['dresselhaus_ueV_nm']:.0f}"
    assert record["guaranteed_atomistic_ueV"] >= 400
    assert visitor.download("Download the figure").read_bytes().startswith(b"\x89PNG")


def test_a_target_out_of_reach_and_a_bad_setting(visit):
    visitor = visit()
    designing(visitor, 5000, 2)
    visitor.sees("error: Well's width (monolayers) = 2")
    expect(visitor.card("Guaranteed splitting")).to_be_visible()  # the earlier recipe is not lost
    visitor.enter("Well's width (monolayers)", 20)
    visitor.click("Design the recipe")
    expect(visitor.card("Guaranteed splitting")).to_contain_text("No recipe was found", timeout=LONG_WORK_MS)


def test_a_design_leaves_the_page_alive_and_can_be_cancelled(visit, server):
    visitor = visit()
    designing(visitor, 1200, 130)
    visitor.sees("Searching for the least Ge")
    visitor.turn_to(WAFER)
    visitor.nudge("Electric field", 1)
    visitor.sees("at 5.1 mV/nm")
    assert psutil.Process(server[0].pid).children()
    visitor.turn_to(RECIPE)
    visitor.click("Cancel")
    visitor.sees("Cancelled.")
    assert soon_has_no_children(server[0])
    expect(visitor.text("The recipe for 1200")).to_have_count(0)


def test_closing_the_tab_ends_its_work(visit, server):
    visitor = visit()
    designing(visitor, 1200, 200)
    visitor.sees("Searching for the least Ge")
    visitor.page.close()
    assert soon_has_no_children(server[0])
