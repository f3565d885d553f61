"""Programs that import a module from where an earlier release had it."""

import pickle
from importlib import import_module

import pytest
from authors import DATA

import wigglewell as ww

RELEASED = [line.split() for line in (DATA / "names_0.2.txt").read_text(encoding="utf-8").splitlines()[1:]]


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
