import pytest
from running import ROOT

from wigglewell.workflow.fingerprint import PACKAGE, content_digest, reached


@pytest.mark.parametrize(
    "source",
    [
        "from wigglewell import evaluate",
        "from wigglewell import (\n    Device,\n    evaluate as run,\n)",
        "import wigglewell as ww\nww.evaluate('a')",
        "import os, wigglewell\nwigglewell.evaluate('a')",
        "def f():\n    import wigglewell.api",
    ],
)
def test_any_way_of_importing_reaches_the_physics(tmp_path, source):
    (tmp_path / "own.py").write_text(source)
    assert {PACKAGE / "predict/noise.py", PACKAGE / "physics/models/local.py"} <= reached(tmp_path / "own.py")


def test_no_script_depends_on_the_version_or_on_a_variables_label():
    files = reached(*ROOT.glob("scripts/*.py"))
    assert PACKAGE / "storage/schema.py" in files
    assert not {PACKAGE / "version.py", PACKAGE / "storage/labels.py"} & files


def test_only_the_syntax_of_code_counts(tmp_path):
    sources = (
        "def f(x):\n    return x + 1",
        '# Why.\ndef f( x ):\n    "What."\n    return (x+1)',
        "def f(x): return x + 2",
    )
    for number, source in enumerate(sources):
        (tmp_path / f"{number}.py").write_text(source)
    first, restyled, other = (content_digest(tmp_path / f"{number}.py") for number in range(3))
    assert first == restyled != other
