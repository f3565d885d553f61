"""The second view, against the command that it shows."""

import time

import psutil
from playwright.sync_api import expect
from visitor import LONG_WORK_MS, RECIPE, WAFER

NEED = "Splitting that a qubit needs (µeV)"


def searching(visitor, need=400):
    visitor.turn_to(RECIPE)
    visitor.sees("The short list for 1000 µeV")
    visitor.is_marked()  # since the stored list is for the README's need
    visitor.enter(NEED, need)
    visitor.slider("Shear strain").fill("0.1")
    visitor.click("Find recipes")
    visitor.sees("earching")


def soon_has_no_children(server):
    for _ in range(400):
        if not psutil.Process(server.pid).children():
            return True
        time.sleep(0.1)
    return False


def test_a_need_goes_in_and_an_order_comes_out_although_the_page_is_reloaded(visit):
    visitor = visit()
    searching(visitor, 900)
    for label in ("Check with real atoms", "Find recipes"):
        expect(visitor.page.get_by_role("button", name=label)).to_be_disabled()
    visitor.page.reload()
    expect(visitor.control(NEED)).to_have_value("900")
    visitor.sees("The short list for 900 µeV", LONG_WORK_MS)
    visitor.is_marked(False)
    recipe = visitor.download("Download the recipe")
    assert visitor.shown(".layers tr").count() == len(recipe.read_text().split("ge_fraction\n")[1].splitlines()) + 1
    guaranteed = visitor.printed("evaluate", recipe.name)["guaranteed_ueV"]
    expect(visitor.shown(".compared tr").filter(has_text="guaranteed (µeV)").first).to_contain_text(
        f"{guaranteed:.0f} ±"
    )
    assert guaranteed >= 900 and "What to measure" in visitor.download("Download the sheet").read_text(encoding="utf-8")
    assert recipe.stem in visitor.download("Download the report").read_text(encoding="utf-8")
    assert "layer_error_nm: 0.05" in visitor.download("Download the setup").read_text()
    assert visitor.commands() == [["recommend", "--setup", "setup.yaml", "-o", "order"]]
    names = visitor.control("Recipe to show and to download").inner_text()
    visitor.click("Check with real atoms")
    visitor.sees("With real atoms,", LONG_WORK_MS)
    assert visitor.control("Recipe to show and to download").inner_text() == names
    expect(visitor.shown(".compared")).to_contain_text("real_atoms")


def test_a_refused_setting_marks_the_list_which_names_its_conditions(visit):
    visitor = visit()
    visitor.turn_to(RECIPE)
    visitor.sees("The short list for")
    visitor.click("Limits and thick layers")
    visitor.enter("Highest Ge fraction", 7)
    visitor.click("Find recipes")
    expect(visitor.shown(".complaint")).to_contain_text("“Highest Ge fraction” = 7 is not allowed")
    visitor.is_marked()
    expect(visitor.shown(".subject")).to_contain_text("0.1 % of shear; a dot of 3 meV")
    visitor.enter("Highest Ge fraction", 0.2)
    expect(visitor.shown(".complaint, .error")).to_have_count(0)


def test_a_search_leaves_the_page_alive_and_can_be_cancelled(visit, server):
    visitor = visit()
    searching(visitor, 2900)
    visitor.turn_to(WAFER)
    visitor.nudge("Electric field", 1)
    visitor.sees("at 5.1 mV/nm")
    assert psutil.Process(server[0].pid).children()
    visitor.turn_to(RECIPE)
    visitor.click("Cancel")
    visitor.sees("Cancelled.")
    assert soon_has_no_children(server[0])
    visitor.is_marked()


def test_leaving_the_page_ends_its_work(visit, server):
    visitor = visit()
    searching(visitor, 2900)
    visitor.page.close()
    assert soon_has_no_children(server[0])
