import re
import tomllib
from pathlib import Path

import yaml
from packaging.requirements import Requirement

import wigglewell

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
CONSTRAINTS = (ROOT / "constraints.txt").read_text()
PINS = dict(re.findall(r"^([\w.-]+)==(\S+)", CONSTRAINTS, re.MULTILINE))


def test_every_requirement_is_pinned_within_its_range():
    extras = [text for extra in PROJECT["optional-dependencies"].values() for text in extra]
    for requirement in map(Requirement, PROJECT["dependencies"] + extras):
        assert PINS[requirement.name] in requirement.specifier


def test_the_conda_environment_has_the_same_packages_and_pins():
    python, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    extras = PROJECT["optional-dependencies"]
    names = [Requirement(text).name for text in PROJECT["dependencies"] + extras["test"] + extras["explore"]]
    tested = yaml.safe_load((ROOT / ".github/workflows/ci.yml").read_text())["jobs"]["test"]["strategy"]["matrix"]
    assert python == f"python{PROJECT['requires-python']},<3.{int(tested['python'][-1][2:]) + 1}"
    by_python = re.findall(r"^([\w.-]+)==\S+ ; python_full_version", CONSTRAINTS, re.MULTILINE)  # pinned there alone
    listed = (name if name in by_python else f"{name}=={PINS[name]}" for name in names)
    assert set(pip["pip"]) == {"--constraint constraints.txt", "--editable .", *listed}


def test_the_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == wigglewell.__version__
