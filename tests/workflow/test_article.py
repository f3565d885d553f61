"""The article stands alone, and stays true under another config."""

import re
import shutil
from html.parser import HTMLParser

import pandas as pd
import pytest
import yaml
from running import ROOT, snakemake

from wigglewell import WigglewellError
from wigglewell.report.plots.catalog import figure_stem
from wigglewell.workflow.article.findings import Findings
from wigglewell.workflow.article.page import article_html
from wigglewell.workflow.config.schema import read_config
from wigglewell.workflow.config.shorthand import merged

DEFAULT = yaml.safe_load((ROOT / "config/config.yaml").read_text(encoding="utf-8"))
HOSTILE = "<script>alert(1)</script> | *a* $b$ [c](d) {{ 7*7 }} `e`"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.html = html
        self.tags, self.addresses, self.pieces = [], [], []
        self.feed(html.partition("<body>")[2].partition("<details>")[0])
        self.text = " ".join("".join(self.pieces).split())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.pieces.append(data)


@pytest.fixture
def rewritten(run, tmp_path, monkeypatch):
    """The article of the baseline with empty pictures, under a changed config."""
    shutil.copytree(run / "results", tmp_path / "results")
    for study, settings in read_config(DEFAULT, ROOT).studies.items():
        for path in (tmp_path / f"{figure_stem(study, figure)}.png" for figure in settings.figures):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch()
    monkeypatch.chdir(tmp_path)

    def write(changes, templates=ROOT / "workflow/article", baseline="none"):
        config = read_config(merged(DEFAULT, changes), ROOT)
        names = [name for name, study in config.studies.items() if study.when != "asked"]
        return Page(article_html(templates, Findings(config, tmp_path / "results", names, tmp_path / baseline)))

    return write


def test_the_default_article(rewritten, tmp_path):
    page, claims = rewritten({}, baseline="results"), pd.read_csv("results/published/claims.csv")
    html = page.html
    links = [address for address in page.addresses if not address.startswith("data:image/png")]
    assert len(page.addresses) - len(links) == 11 and len(links) == page.text.count("arXiv:")
    assert "http://" not in html and html.count("https://") == html.count('href="https://arxiv.org/abs/')
    assert page.tags.count("svg") >= page.tags.count("math") > 10  # each formula is drawn, and needs no font
    assert not re.search(r"\d (µeV|nm|%)", html.partition("<body>")[2]) and "beats ours, by 6" in page.text
    assert all(words in page.text for words in ("Beside a plain thin well", "What the wafer does to the qubit"))
    assert not [word for word in ("$", "{{", "**", " nan", "None") if word in page.text]
    assert f"{(claims.verdict == 'holds').sum()} of the {len(claims)} claims" in page.text
    assert all(reason in page.text for reason in claims.reason.dropna())
    assert page.text.index("Claim that fails") < page.text.index("Claim that holds")
    rules = snakemake(tmp_path, "--list-rules").split()
    assert all(words.partition(".")[0] in rules for words in page.text.split("Made by the rule ")[1:])
    assert "depart from the paper" not in page.text


def test_a_study_that_was_not_run_has_no_section(rewritten):
    whole = rewritten({}).text
    page = rewritten({"studies": {"converged": {"when": "asked"}, "measured": None, "published": {"claims": False}}})
    for words in ("optimiser converges", "stops short", "real chips", "measured chips", "Does the paper hold"):
        assert words in whole and words not in page.text
    assert "no verdict" in page.text and page.tags.count("figure") == 9
    assert "The model" in rewritten({"studies": None}).text


def test_a_sentence_follows_its_premise(rewritten):
    assert "both ripple" in (before := rewritten({}).text) and "is above the" in before
    summary = pd.read_csv("results/published/summary.csv", index_col="design")
    summary.loc["a_max_deterministic", ["nu_ueV", "nu_atomistic_ueV"]] = 4321, 12
    summary.to_csv("results/published/summary.csv")
    claims = pd.read_csv("results/published/claims.csv", dtype=str)
    claims.loc[claims.claim.str.startswith("(A) oscillates"), ["verdict", "reason"]] = "FAILS", "It does not."
    claims.to_csv("results/published/claims.csv", index=False)
    text = rewritten({"device": {"field_mv_nm": 7}}).text
    assert "4321 µeV" in text and "is no more than the" in text and "of 7 mV/nm" in text
    assert "depart from the paper's set-up in device.field_mv_nm" in text
    assert not [words for words in ("stops short", "both ripple", "shape twice") if words in text]


def test_a_users_text_stays_text(rewritten):
    chips = pd.read_csv("results/measured/chips.csv")
    chips.assign(source=HOSTILE, chip=chips.chip + HOSTILE).to_csv("results/measured/chips.csv", index=False)
    page = rewritten({})
    mentions = 3  # of each chip: its name in the table, and its name and its source in the list
    assert page.text.count(HOSTILE) == mentions * chips.chip.nunique()
    assert "script" not in page.tags and "d" not in page.addresses


def test_a_slip_in_a_template_is_named(rewritten, tmp_path):
    templates = shutil.copytree(ROOT / "workflow/article", tmp_path / "edited")
    (templates / "model.md.j2").write_text("fine\n{% if %}")
    with pytest.raises(WigglewellError, match=r"model\.md\.j2, line 2"):
        rewritten({}, templates)


@pytest.mark.slow
def test_the_last_lines_give_one_verdict_and_the_article(tmp_path):
    quick = {"runs": 2, "stages": [{"beta": 1e5, "iterations": 5}]}
    published = {"optimizer": quick, "budget_sweep": {"budgets": [0.05]}, "field_sweep": {"points": 9}, "figures": None}
    studies = dict.fromkeys(DEFAULT["studies"]) | {"published": published}
    config = {"studies": studies, "tolerances": {"samples": 2}, "device": {"strain": {"xz": 0.0005}}}
    (tmp_path / "own.yaml").write_text(yaml.safe_dump(config))
    lines = snakemake(tmp_path, "--logger", "wigglewell", "--configfile", tmp_path / "own.yaml").splitlines()
    assert lines[-1] == "The article is results/article.html" and "claims hold in results/published/" in lines[-2]
    text = Page((tmp_path / "results/article.html").read_text(encoding="utf-8")).text
    assert "atomistic model cannot represent" in text and "device.strain.xz" in text and " nan" not in text
