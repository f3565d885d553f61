import re
import tomllib
from pathlib import Path

import yaml
from packaging.requirements import Requirement

import wigglewell

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
PINS = dict(re.findall(r"^([\w.-]+)==(\S+)", (ROOT / "constraints.txt").read_text(), re.MULTILINE))


def test_every_requirement_is_pinned_within_its_range():
    extras = [text for extra in PROJECT["optional-dependencies"].values() for text in extra]
    for requirement in map(Requirement, PROJECT["dependencies"] + extras):
        assert PINS[requirement.name] in requirement.specifier


def test_the_conda_environment_has_the_same_packages_and_pins():
    python, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    names = [Requirement(text).name for text in PROJECT["dependencies"] + PROJECT["optional-dependencies"]["test"]]
    tested = yaml.safe_load((ROOT / ".github/workflows/ci.yml").read_text())["jobs"]["test"]["strategy"]["matrix"]
    assert python == f"python{PROJECT['requires-python']},<3.{int(tested['python'][-1][2:]) + 1}"
    assert set(pip["pip"]) == {"--constraint constraints.txt", "--editable .", *(f"{n}=={PINS[n]}" for n in names)}


def test_the_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == wigglewell.__version__
