"""Programs that import a module from where an earlier release had it."""

import asyncio
import pickle
from importlib import import_module

import pytest
from authors import DATA

import wigglewell as ww

RELEASED = [
    line.split()
    for path in sorted(DATA.glob("names_*.txt"))
    for line in path.read_text(encoding="utf-8").splitlines()[1:]
]


@pytest.mark.parametrize("line", RELEASED, ids=lambda line: line[0])
def test_every_name_is_where_it_was(line):
    module = import_module(line[0])
    assert [name for name in line[1:] if not hasattr(module, name)] == []


def test_a_pickle_that_names_an_old_module_opens():
    found = ww.fit([100, 130, 170, 210])
    old = pickle.dumps(found, protocol=0).replace(b"wigglewell.answers.fit", b"wigglewell.analysis.fit")
    assert b"analysis" in old and pickle.loads(old).nu_ueV == found.nu_ueV


def test_a_module_that_never_existed_is_not_made_up():
    with pytest.raises(ModuleNotFoundError):
        import_module("wigglewell.analysis.nothing")


def test_a_view_and_an_entry_are_called_as_in_release_0_3():
    from wigglewell.explore.data_entry import DataEntry
    from wigglewell.explore.view import View
    from wigglewell.explore.work import Latest

    given, shown = [], []
    entry = DataEntry({"Thin": "thin_well.csv"}, "typed.csv", "", lambda source, _: given.append(source), print)
    entry.pick_example()

    async def name(progress):
        return given[0].name

    async def use():
        view = View(Latest(asyncio.get_running_loop(), lambda action: action()))
        view.arranged([entry.layout("Table")], corrections=None)
        view.start(name, shown.append, "Reading…")
        async with asyncio.timeout(60):
            while not shown:
                await asyncio.sleep(0.01)
        assert view.results.visible and view.is_current
        view.fail("It went wrong.")
        assert not view.results.visible

    asyncio.run(use())
    assert shown == ["thin_well.csv"]
