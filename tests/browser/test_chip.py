"""The third view."""

import json

from authors import DATA
from playwright.sync_api import expect
from visitor import CHIP, WAFER

SLABS, COMPARE = "Slabs of SiGe in a Si well", "Compare with the wafer of the first view"


def test_it_compares_only_with_a_chosen_wafer_and_marks_an_earlier_one(visit):
    visitor = visit()
    visitor.turn_to(CHIP)
    visitor.sees("Choose a wafer in the first view")
    visitor.pick("40 dots on slabs (synthetic)")
    visitor.sees("synthetic_slab_dots.csv: 40")
    visitor.turn_to(WAFER)
    visitor.pick(SLABS)
    visitor.sees("slabs.csv, at")
    visitor.turn_to(CHIP)
    visitor.sees("predicts for slabs.csv, at 5 mV/nm and 0.1 % of shear")
    visitor.download_all()
    record = visitor.printed(*visitor.commands()[0])
    assert visitor.value("Dots that will work, above 100 µeV") == ">99.9 %" and record["share_below"] < 0.001
    assert json.loads(visitor.download("Download the result").read_text()) == record
    atomistic = visitor.shown(".predictions tr").filter(has_text="atomistic")
    expect(atomistic).to_contain_text(f"It agrees with the chip.\n{record['predictions']['atomistic']['mean_ueV']:.0f}")
    visitor.turn_to(WAFER)
    visitor.pick("A wide Si well")
    visitor.sees("plain_well.csv, at")
    visitor.turn_to(CHIP)
    visitor.click("Cancel")
    visitor.sees("Cancelled.")
    visitor.is_marked()
    visitor.click("Run again")
    expect(atomistic).to_contain_text("It predicts less than the chip shows.")
    visitor.is_marked(False)
    visitor.click(COMPARE)  # on its words
    visitor.sees("Choose a wafer in the first view")


def test_a_choice_outlasts_a_paste_unless_it_belongs_to_the_header(visit):
    visitor = visit()
    visitor.turn_to(CHIP)
    visitor.sees("Choose a wafer in the first view")
    visitor.enter("Qubits (number)", "1e6")
    visitor.click("Paste your splittings")
    visitor.paste("E_VS (µeV)\n0.11\n0.25\n0.19\n0.33\n0.08\n0.21\n")
    visitor.sees("splittings.csv: 6 splittings")
    visitor.sees("all 1000000 qubits")
    visitor.click("Correct how the file is read")
    visitor.control("Unit of splittings").select_option("meV")
    visitor.click("These are singlet-triplet splittings")
    visitor.sees("--singlet-triplet")
    assert 180 < float(visitor.value("Mean splitting")) < 210
    visitor.sees("at least this share works")
    visitor.paste("splitting (µeV)\n120\n260\n180\n300\n90\n")
    visitor.sees("splittings.csv: 5 splittings")
    assert 170 < float(visitor.value("Mean splitting")) < 210 and "--singlet-triplet" in visitor.commands()[0]
    visitor.sees("Reset for the new data: Unit of splittings")
    expect(visitor.control("These are singlet-triplet splittings")).to_be_checked()
    visitor.enter("Hall mobility (cm²/Vs)", 50000)
    visitor.slider("Dot size").fill("1")
    visitor.sees("1 meV")
    assert visitor.download("Download the figure").read_bytes().startswith(b"\x89PNG")


def test_two_files_of_one_long_name_both_reach_the_command(visit):
    visitor, name = visit(), f"{'wafer 17, ' * 12}.csv"
    visitor.drop(name, "thickness (nm),Ge (%)\n10,30\n2,0\n10,30\n")
    visitor.sees(".csv, at 5 mV/nm")
    expect(visitor.text("thin_well.csv, at")).to_have_count(0)
    visitor.turn_to(CHIP)
    visitor.upload(name, (DATA / "chips/synthetic_dots.csv").read_bytes())
    expect(visitor.shown(".subject")).to_contain_text("wafer 17")
    visitor.download_all()
    assert visitor.value("Disorder σ") == f"{visitor.printed(*visitor.commands()[0])['sigma_ueV']:.0f}"
