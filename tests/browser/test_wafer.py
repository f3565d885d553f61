"""The first view, against the command that it shows."""

import io
import json

import matplotlib.image
import pytest
from authors import DATA
from playwright.sync_api import expect
from running import ROOT
from visitor import CHIP, RECIPE

HOSTILE = "<img src=x onerror=alert(1)>"
LABELS = {"Guaranteed splitting": "guaranteed_ueV", "Mean splitting": "mean_ueV", "Disorder σ": "sigma_ueV"}
NEED, PROFILE = "Splitting that a qubit needs (µeV)", "A depth profile (synthetic)"


def assert_is_the_commands(visitor):
    visitor.download_all()
    record = visitor.printed(*visitor.commands()[0])
    for label, key in LABELS.items():
        assert visitor.value(label).split(" ±")[0] == f"{record[key]:.0f}"
        expect(visitor.card(label)).to_contain_text(f"{record['model']} model")
    return record


def test_each_slider_the_verdict_and_the_downloads(visit):
    visitor = visit()
    visitor.enter(NEED, 1000)
    visitor.sees("your need of 1000")
    first = assert_is_the_commands(visitor)
    expect(visitor.card("Verdict")).to_contain_text("This wafer meets your need.")
    for label, steps in (("Electric field", -2), ("Shear strain", -6), ("Dot size", 1), ("Reactor's blur", -2)):
        visitor.nudge(label, steps)
    visitor.sees("at 4.8 mV/nm and 0.07 % of shear, in a dot of 3.1 meV and blurred by 0.29 nm")
    record = assert_is_the_commands(visitor)
    assert (record["field_mv_nm"], record["strain"][0][1], record["orbital_energy_mev"]) == (4.8, 0.0007, 3.1)
    assert record["guaranteed_ueV"] < 1000 < first["guaranteed_ueV"]
    expect(visitor.card("Verdict")).to_contain_text(record["advice"][0]["change"])
    assert "--" not in visitor.card("Verdict").inner_text()
    downloaded = json.loads(visitor.download("Download the result").read_text())
    numbers = [key for key, value in record.items() if isinstance(value, float)]
    assert [downloaded[key] for key in numbers] == pytest.approx([record[key] for key in numbers], rel=1e-6, abs=1e-8)
    picture = matplotlib.image.imread(io.BytesIO(visitor.download("Download the figure").read_bytes()))
    assert picture.shape[0] == 300 and picture[..., :3].std() > 0.05  # as high as the charts, and not blank


def test_the_examples_and_a_warning_beside_its_number(visit):
    visitor = visit()
    visitor.slider("Shear strain").press("End")
    expect(visitor.card("Guaranteed splitting")).to_contain_text("orbital state")
    for index, name in enumerate(("slabs", "plain_well", "alloy_well", "synthetic_depth_profile"), 1):
        visitor.control("Example").select_option(index=index)
        visitor.sees(f"{name}.csv, at")
    expect(visitor.text("blurred by")).to_have_count(0)
    assert assert_is_the_commands(visitor)["interdiffusion_nm"] == 0


def test_a_typed_table_keeps_the_blur_is_marked_until_used_and_can_be_returned_to(visit):
    visitor = visit()
    visitor.click("Type a table of layers")
    visitor.enter("Table", text := "thickness (nm),Ge (%),planned\n10,30,30\n6,0,2\n10,30,30\n")
    visitor.nudge("Electric field", 1)
    visitor.sees("thin_well.csv, at 5.1 mV/nm")
    visitor.is_marked()
    visitor.pick("A wide Si well")
    visitor.sees("plain_well.csv, at")
    visitor.pick("Your earlier data")
    visitor.sees("layers.csv, at 5.1 mV/nm and no shear, in a dot of 3 meV and blurred by 0.3 nm")
    expect(visitor.control("Table")).to_have_value(text)
    visitor.is_marked(False)
    pure = assert_is_the_commands(visitor)
    visitor.click("Correct how the file is read")
    visitor.control("Column of Ge").select_option(label="planned")
    visitor.sees("--ge-column 3")
    assert assert_is_the_commands(visitor)["sigma_ueV"] > 2 * pure["sigma_ueV"]
    visitor.paste((ROOT / "src/wigglewell/explore/examples/synthetic_depth_profile.csv").read_text())
    visitor.sees("as it was measured or grown")
    pasted = visitor.value("Guaranteed splitting")
    visitor.pick(PROFILE)
    visitor.sees("synthetic_depth_profile.csv, at")
    assert visitor.value("Guaranteed splitting") == pasted


def test_a_refused_file_changes_nothing_and_can_be_corrected_by_its_headers(visit):
    visitor = visit()
    visitor.upload("profile.mat", content := (DATA / "wafers/profile.mat").read_bytes())
    visitor.sees("profile.mat, at")
    visitor.click("Correct how the file is read")
    visitor.control("Direction").select_option("depth")
    visitor.sees("--direction depth")
    before = assert_is_the_commands(visitor)
    assert (visitor.folder / "profile.mat").read_bytes() == content
    visitor.upload("picture.png", (ROOT / "docs/concepts.png").read_bytes())
    visitor.sees("error: picture.png")
    visitor.upload("large.csv", bytes(10**7 + 1))
    visitor.sees("large.csv: the page takes at most 10 MB")
    visitor.is_marked(False)
    expect(visitor.control("Direction")).to_have_value("depth")
    assert assert_is_the_commands(visitor) == before
    visitor.drop("two.csv", "thickness (nm),Ge first (%),Ge second (%)\n10,30,30\n6,0,2\n10,30,30\n")
    visitor.sees("error: two.csv")
    visitor.control("Column of Ge").select_option(label="Ge second (%)")
    visitor.sees("two.csv, at")
    expect(visitor.control("Column of Ge")).to_have_value("Ge second (%)")
    expect(visitor.shown(".error")).to_have_count(0)


def test_a_recipes_reactor_goes_with_it_and_a_blur_of_zero_is_zero(visit):
    visitor = visit()
    visitor.click("Type a table of layers")
    visitor.enter("Table", "a draft")
    stack = "thickness (nm),Ge (%)\n10,30\n2,0\n10,30\n"
    visitor.drop("made.csv", made := f"# Made for a reactor with interdiffusion_nm=0.5\n{stack}")
    visitor.sees("blurred by 0.5 nm")
    visitor.is_marked(False)
    expect(visitor.control("Table")).to_have_value(made)
    visitor.paste(stack)
    visitor.sees("layers.csv, at 5 mV/nm and no shear, in a dot of 3 meV and blurred by 0.3 nm")
    visitor.slider("Reactor's blur").press("Home")
    visitor.sees("and not blurred")


def test_what_is_typed_is_what_is_used(visit):
    visitor = visit()
    visitor.enter(NEED, "62,5")
    visitor.sees("your need of 62.5 µeV")
    for text, complaint in (("1,000", "two ways"), ("much", "not a number"), ("-5", "must be from 0")):
        visitor.enter(NEED, text)
        expect(visitor.shown(".complaint").first).to_contain_text(complaint)
        visitor.is_marked()
    visitor.click("Save or load your setup")
    visitor.sees("The setup cannot be saved")
    visitor.enter(NEED, "")
    visitor.sees("the Zeeman energy of 116 µeV")
    expect(visitor.control(NEED)).to_have_value("")
    visitor.is_marked(False)


def test_one_setup_serves_all_views_and_comes_back_from_its_file(visit):
    visitor = visit()
    visitor.click("Density and stressor")
    visitor.enter("Electron density (1/cm²)", "4e11")
    visitor.control("Stressor").select_option(label="window")
    visitor.sees("at 4.64 mV/nm and 0.093")
    expect(visitor.shown("label.slider").filter(has_text="Electric field")).to_contain_text("4.64")
    expect(visitor.shown("label.slider").filter(has_text="Shear strain")).to_contain_text("0.093")
    visitor.turn_to(RECIPE)
    visitor.enter(NEED, 700)
    visitor.turn_to(CHIP)
    expect(visitor.control(NEED)).to_have_value("700")
    visitor.click("Save or load your setup")
    saved = visitor.download("Save the setup").read_text()
    other = visit()
    other.click("Save or load your setup")
    other.drop("bad.yaml", "device: {colour: red}", zone=1)
    other.sees("error: bad.yaml")
    other.drop("mine.yaml", f"{saved}model: local\ntolerances: {{ge_scale: [0.9, 1.1]}}\n", zone=1)
    other.sees("your need of 700 µeV")
    record = assert_is_the_commands(other)
    assert (
        record["model"] == "local" and record["density_cm2"] == 4e11 and "ge_scale=0.9" in record["limiting_scenario"]
    )


def test_names_headers_and_cells_stay_text(visit):
    visitor = visit()
    visitor.drop(f"{HOSTILE * 4}.csv", f"thickness (nm),Ge (%),{HOSTILE}\n10,30,a\n6,0,b\n10,30,c\n")
    visitor.sees("onerror=alert(1)_.csv, at")
    expect(visitor.shown(".columns")).to_contain_text(HOSTILE)
    visitor.click("Correct how the file is read")
    expect(visitor.control("Column of Ge")).to_contain_text(HOSTILE)
    assert_is_the_commands(visitor)
    visitor.drop("cell.csv", f"thickness (nm),Ge (%)\n10,30\n5,0\n6,{HOSTILE}\n5,0\n10,30\n")
    expect(visitor.shown(".cause")).to_contain_text("<img src=x")
    assert visitor.page.locator("img[src=x]").count() == 0


def test_the_folded_numbers_are_the_terminals(visit):
    visitor = visit()
    for fold, label, value in (
        ("Layer errors and roughness", "Roughness (nm)", 0.18),
        ("Magnet and shuttle", "Shuttle's length (µm)", 5),
    ):
        visitor.click(fold)
        visitor.enter(label, value)
    visitor.sees("Valley excitation in a shuttle")
    visitor.click("What it does to the qubit")
    visitor.click("All numbers, in every model")
    visitor.sees("at a monolayer step: guaranteed")
    record = assert_is_the_commands(visitor)
    row = visitor.shown(".everything tr").filter(has_text="at a monolayer step: guaranteed")
    expect(row).to_contain_text(f"{record['guaranteed_at_step_exact_ueV']:.0f}")
    assert visitor.value("Level spread from roughness") == f"{record['level_spread_meV']:.2f}"
    assert visitor.value("G-factor, mean") == f"{record['g_mean']:.5f}"
