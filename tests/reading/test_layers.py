"""Growth sheets and X-ray fits."""

import numpy as np
import pytest
from paper import evaluate
from scipy.special import erf
from wafer import pair, read

from wigglewell import WigglewellError
from wigglewell.reading.options import ProfileFile
from wigglewell.reading.sources import read_entry

PLAIN = "Thickness (nm),Ge (%)\n200,30\n6,0\n0.5,12\n2.5,0\n30,30\n2,0\n"


@pytest.mark.parametrize(
    "text",
    [
        "Layer;t (Å);x\nsubstrate;;0\nbuffer;2000;0,3\nwell;60;0\nspike;5;0,12\nwell;25;0\nspacer;300;0,3\ncap;20;0\n",
        "Name,d (nm),Ge\nSiO2,3,\ncap,2,0\nspacer,30,30\nQW,2.5,0\nQW,0.5,12\nQW,6,0\nsubstrate,inf,30\n",
        "Material,Thickness (nm)\nSi0.7Ge0.3,\nSi,6\nSi88Ge12,0.5\n28Si,2.5\nGe₀.₃Si₀.₇,30\nSi,2\n",
        "Material,Thickness (nm)\nSi cap,2\nSiGe 30%,30\nSi,2.5\nSiGe 12%,0.5\nSi,6\nSiGe 30% buffer,bulk\n",
        "Layer,Thickness (nm),Ge (%)\nbuffer,200,30\nSi,6,\nSiGe,0.5,12\nSi,2.5,-\nspacer,30,30\nSi cap,2,\n",
        "Depth from (nm),Depth to (nm),Ge (%)\n0,30,30\n30,32.5,0\n32.5,33,12\n33,39,0\n39,200,30\n",
        "Thickness (nm),Ge start (%),Ge end (%)\n2000,0,30\n200,30,30\n6,0,0\n0.5,12,\n2.5,0,0\n30,30,30\n2,0,0\n",
        "# top to bottom\nThickness (nm),Ge (%)\n30,30\n2.5,0\n0.5,12\n6,0\n200,30\n3000,0 to 30\n",
        "Thickness (nm),200,6,0.5,2.5,30,2\nGe (%),30,0,12,0,30,0\n",
        "N,Thickness (nm),Ge (%),Repeat\n1,200,30,\n2,2,0,x2\n3,1,0,x2\n4,0.5,12,\n5,2.5,0,\n6,30,30,\n7,2,0,\n",
    ],
)
def test_one_stack_in_many_forms(tmp_path, text):
    found = read(tmp_path, text)
    assert ["no blur" in warning for warning in found.warnings][:1] == [True]
    assert pair(found) == pytest.approx(pair(read(tmp_path, PLAIN)), rel=1e-3)


def test_the_order_of_rows_alone_settles_no_direction(tmp_path):
    with pytest.raises(WigglewellError, match=r"order of rows.*--direction"):
        read(tmp_path, PLAIN.removesuffix("2,0\n"))


def test_roughness_belongs_to_a_layers_upper_side(tmp_path):
    z = np.arange(-15, 15, 0.02)
    ge = 0.3 - 0.15 * (erf((z + 5) / 0.6 / 2**0.5) - erf((z - 5) / 0.25 / 2**0.5))
    text = "Layer,Thickness (nm),Sigma (Å),Ge\ncap,2,5,0\nspacer,30,4,0.3\nwell,10,2.5,0\nsubstrate,0,6,0.3\n"
    assert pair(read(tmp_path, text)) == pytest.approx(pair(evaluate((z, ge))), rel=2e-3)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Thickness (nm),Interface width (nm),Ge\n200,1,30\n10,1,0\n30,1,30\n", "how an interface's width is defined"),
        ("Layer,Thickness (nm),Ge\nbuffer,200,30\nSL x6,1,0\nSL x6,1,9\nspacer,30,30\n", "line 3.*seems to repeat"),
        ("Thickness (nm),Ge,Repeats\n200,30,\n1,0,6\n1,9,\n30,30,\n", "line 3: 'Repeats' is 6. Give every layer"),
        ("Thickness (nm),Ge,Repeats\n200,30,1\n1,0,1e9\n1,9,1e9\n30,30,1\n", "at most 100000 layers"),
        (
            "Layer,Thickness (nm),Ge\nbuffer,200,30\nwell,10,0\nSiGe,1,\nspacer,30,30\ncap,2,0\n",
            "line 4.*not give",
        ),
        ("Thickness (nm),Ge\n200,30\n5,0\n,3\n5,0\n30,30\n2,0\n", "line 4.*no value"),
    ],
)
def test_what_cannot_be_used_is_refused(tmp_path, text, words):
    with pytest.raises(WigglewellError, match=words):
        read(tmp_path, text)


def test_a_row_of_totals_is_no_layer(tmp_path):
    text = "Layer,Thickness (nm),Ge (%)\nbuffer,30,30\nwell,8,0\nspacer,3,30\n"
    assert pair(read(tmp_path, text + "Total,41,60\n")) == pair(read(tmp_path, text))


@pytest.mark.parametrize(("recipe", "is_grown"), [(None, False), (True, False), (False, True)])
def test_a_configs_word_on_what_is_a_recipe(tmp_path, recipe, is_grown):
    (path := tmp_path / "layers.csv").write_text("thickness_nm,ge_fraction\n20,0.3\n10,0\n20,0.3\n")
    assert read_entry(path, ProfileFile(file=str(path), recipe=recipe)).is_grown == is_grown
