"""The manual's examples run, and it leaves no key out."""

import dataclasses
import doctest
import inspect
import json
import re
import shlex
from importlib import import_module
from typing import get_args, get_type_hints

import pytest
import yaml
from running import ROOT

import wigglewell
from wigglewell.cli.main import main
from wigglewell.cli.manual import renewed_pages
from wigglewell.cli.reference import described_arguments
from wigglewell.design.objectives import BUILT_IN
from wigglewell.recommending import short_list
from wigglewell.report.plots.catalog import FIGURES
from wigglewell.workflow.config.map_axes import QUANTITIES
from wigglewell.workflow.config.schema import Config, read_config

PAGES = {path.stem: path for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}


def text(*pages):
    return "\n".join(PAGES[page].read_text(encoding="utf-8") for page in pages)


def blocks(language, *pages):
    return re.findall(rf"```{language}\n(.*?)```", text(*pages), re.DOTALL)


@pytest.mark.slow
def test_the_python_tutorial(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(blocks("python", "python")), {})
    assert (tmp_path / "both.png").exists()


@pytest.mark.parametrize("page", ["README", "growing", "evaluate", "fit", "objectives", "shear", "qubit"])
@pytest.mark.slow
def test_the_command_lines(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder in ("tests", "workflow", "results", "config"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    lines = re.findall(r"^wigglewell (.*)", "".join(blocks("sh", page)).replace("\\\n", ""), re.MULTILINE)
    commands = [shlex.split(line, comments=True) for line in lines]
    quicker = {"optimize": ["--width-ml", "36"], "recommend": ["--model", "atomistic", "--cores", "1"]}
    monkeypatch.setattr(short_list, "SLABS", (2,))
    is_slow = {"--target", "recommend"}.intersection
    assert {main(words + (quicker[words[0]] if is_slow(words) else [])) for words in commands} == {0}


@pytest.mark.parametrize("block", blocks("yaml", "config", "maps"))
def test_config_examples_are_valid(block):
    raw = yaml.safe_load((ROOT / "config/config.yaml").read_text(encoding="utf-8"))
    ((key, entries),) = yaml.safe_load(block).items()
    config = read_config(raw | {key: raw.get(key, {}) | entries})
    assert set(entries) <= set(getattr(config, key))
    assert all(config.plan(name).size for name in config.maps)


def keys(kind):
    if dataclasses.is_dataclass(kind):
        for field in dataclasses.fields(kind):
            yield from (field.name, *keys(get_type_hints(kind)[field.name]))
    for part in get_args(kind):
        yield from keys(part)


def test_every_key_objective_axis_and_figure_is_described():
    quoted = " ".join(re.findall(r"`([^`\n]+)`", text("config", "maps", "objectives", "outputs", "api")))
    assert {*keys(Config), *BUILT_IN, *QUANTITIES, *FIGURES} <= set(re.findall(r"\w+", quoted))


def test_the_numbers_are_the_baselines():
    """`make manual` renews them."""
    renewed = dict(renewed_pages(ROOT))
    assert {path.stem for path in renewed} == {"README", "api", "growing", "results"}
    for path, content in renewed.items():
        assert path.read_text(encoding="utf-8") == content, path


def test_the_reference_has_every_public_name_and_argument():
    for name in set(wigglewell.__all__) - {"__version__"}:
        assert f"### {name}\n" in text("api")
        if arguments := described_arguments(thing := getattr(wigglewell, name)):
            assert list(arguments) == list(inspect.signature(thing).parameters)


def test_the_readmes_recipe_has_its_stored_guarantee_with_averaged_planes():
    order = json.loads((ROOT / "results/reference/order/recommendation.json").read_text(encoding="utf-8"))
    well = next(one for one in order["candidates"] if one["name"] == order["choice"])
    found = wigglewell.evaluate(ROOT / "config/recipes" / well["file"], as_made=True)
    assert found.guaranteed_ueV == pytest.approx(well["guaranteed_atomistic_ueV"], rel=1e-3)
    assert well["guaranteed_real_atoms_ueV"] - 2 * well["guaranteed_sampling_error_ueV"] > 1000


def test_the_readmes_command_is_the_one_that_made_the_stored_list():
    command = re.search(r"wigglewell recommend .*(?= -o )", text("README"))[0]
    assert f'"{command.removeprefix("wigglewell ")}"' in (ROOT / "scripts/order.py").read_text()


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", text(page)):
        target = (PAGES[page].parent / file if file else PAGES[page]).read_text(encoding="utf-8")
        headings = re.findall(r"^#+ (.*)", target, re.MULTILINE)
        assert anchor in {"", *(re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in headings)}


def test_the_examples_in_docstrings():
    prompt = re.compile(r"^ *>>> ", re.MULTILINE)
    sources = [path for path in (ROOT / "src/wigglewell").rglob("*.py") if prompt.search(path.read_text("utf-8"))]
    names = [".".join(path.relative_to(ROOT / "src").with_suffix("").parts) for path in sources]
    results = {name: doctest.testmod(import_module(name)) for name in names}
    assert results and all(found.attempted and not found.failed for found in results.values()), results


def test_every_benchmark_that_is_cited_exists():
    sources = text(*PAGES) + "".join(path.read_text("utf-8") for path in (ROOT / "src").rglob("*.py"))
    assert (cited := set(re.findall(r"benchmarks/\w+\.py", sources))) and all((ROOT / name).is_file() for name in cited)
