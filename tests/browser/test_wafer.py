"""The first view, against the command that it shows."""

import json

import pytest
from authors import DATA
from playwright.sync_api import expect

HOSTILE = "<img src=x onerror=alert(1)>"
LABELS = {"Guaranteed splitting": "guaranteed_ueV", "Mean splitting": "mean_ueV", "Disorder σ": "sigma_ueV"}


def assert_is_the_commands(visitor):
    visitor.download("Download the input")
    record = visitor.printed(*visitor.commands()[0])
    for label, key in LABELS.items():
        assert visitor.value(label).split(" ±")[0] == f"{record[key]:.0f}"
        expect(visitor.card(label)).to_contain_text(f"{record['model']} model")
    return record


def test_each_slider_and_the_downloads(visit):
    visitor = visit()
    first = assert_is_the_commands(visitor)
    expect(visitor.card("Guaranteed splitting")).to_contain_text("Real atoms often guarantee less")
    for label, steps in (("Electric field", -2), ("Shear strain", 2), ("Dot size", 1), ("Reactor's blur", -2)):
        visitor.nudge(label, steps)
    visitor.sees("at 4.8 mV/nm and 0.11 % of shear, in a dot of 3.1 meV and blurred by 0.29 nm")
    record = assert_is_the_commands(visitor)
    assert (record["field_mv_nm"], record["strain"][0][1], record["orbital_energy_mev"]) == (4.8, 0.0011, 3.1)
    assert record["guaranteed_ueV"] > first["guaranteed_ueV"] + 100
    downloaded = json.loads(visitor.download("Download the result").read_text())
    numbers = [key for key, value in record.items() if isinstance(value, float)]
    assert [downloaded[key] for key in numbers] == pytest.approx([record[key] for key in numbers], rel=1e-6)
    assert visitor.download("Download the figure").read_bytes().startswith(b"\x89PNG")


def test_the_examples_and_a_warning_beside_its_number(visit):
    visitor = visit()
    visitor.slider("Shear strain").press("End")
    expect(visitor.card("Guaranteed splitting")).to_contain_text("orbital energy")
    for index, name in enumerate(("plain_well", "alloy_well", "synthetic_depth_profile"), 1):
        visitor.control("Example").select_option(index=index)
        visitor.sees(f"{name}.csv, at")
    expect(visitor.text("blurred by")).to_have_count(0)  # a measured profile does not inherit the recipe's blur
    assert_is_the_commands(visitor)


def test_a_typed_table_and_a_corrected_column(visit):
    visitor = visit()
    visitor.click("Type a table of layers")
    visitor.enter("Table", "thickness (nm),Ge (%),planned\n10,30,30\n6,0,2\n10,30,30\n")
    visitor.click("Use this table")
    visitor.sees("layers.csv, at")
    pure = assert_is_the_commands(visitor)
    visitor.click("Correct how the file is read")
    visitor.control("Column of Ge").select_option(label="3: planned")
    visitor.sees("--ge-column 3")
    assert assert_is_the_commands(visitor)["sigma_ueV"] > 2 * pure["sigma_ueV"]


def test_a_binary_file(visit):
    visitor = visit()
    visitor.upload("profile.mat", content := (DATA / "wafers/profile.mat").read_bytes())
    visitor.sees("profile.mat, at")
    assert_is_the_commands(visitor)
    assert (visitor.folder / "profile.mat").read_bytes() == content


def test_a_bad_file_gets_the_terminals_message_and_the_entries_stay(visit):
    visitor = visit()
    visitor.nudge("Electric field", 1)
    visitor.click("Type a table of layers")
    visitor.enter("Table", "not finished")
    visitor.drop("bad.csv", text := "z (nm),Ge (%)\n0,30\n1,300\n2,30\n")
    visitor.sees("error: bad.csv")
    (visitor.folder / "bad.csv").write_text(text)
    assert visitor.shown(".cause").inner_text() == visitor.terminal("evaluate", "bad.csv").stderr.strip()
    expect(visitor.card("Guaranteed splitting")).to_have_count(0)
    expect(visitor.control("Table")).to_have_value("not finished")
    visitor.upload("large.csv", bytes(10**7 + 1))
    visitor.sees("large.csv: the page takes at most 10 MB")
    visitor.control("Example").select_option(index=1)
    visitor.sees("plain_well.csv, at 5.1 mV/nm")


def test_names_headers_and_cells_stay_text(visit):
    visitor = visit()
    visitor.drop(f"{HOSTILE}.csv", f"thickness (nm),Ge (%),{HOSTILE}\n10,30,a\n6,0,b\n10,30,c\n")
    visitor.sees(f"{HOSTILE}.csv, at")
    expect(visitor.shown(".columns")).to_contain_text(HOSTILE)
    visitor.click("Correct how the file is read")
    expect(visitor.control("Column of Ge")).to_contain_text(HOSTILE)
    assert visitor.commands()[0][1] == f"{HOSTILE}.csv"
    visitor.drop("cell.csv", f"thickness (nm),Ge (%)\n10,30\n5,0\n6,{HOSTILE}\n5,0\n10,30\n")
    expect(visitor.shown(".cause")).to_contain_text("<img src=x")
    assert visitor.page.locator("img[src=x]").count() == 0


def test_the_folded_table_is_the_terminals(visit):
    visitor = visit()
    visitor.click("All numbers, in every model")
    visitor.sees("at a monolayer step: guaranteed")
    record = assert_is_the_commands(visitor)
    row = visitor.shown(".everything tr").filter(has_text="at a monolayer step: guaranteed")
    expect(row).to_contain_text(f"{record['guaranteed_at_step_exact_ueV']:.0f}")
