import authors
import pytest

from wigglewell.physics.device import Device
from wigglewell.physics.models import make_model
from wigglewell.physics.models.exact import ExactModel


@pytest.mark.parametrize(("name", "nu"), [("plain", 26.05), ("wiggle", 614.4)])
def test_against_an_independent_implementation(bands, name, nu):
    profile, device = authors.case(name)
    assert ExactModel(profile.grid, bands, device).solve(profile.ge).nu_sigma[0] == pytest.approx(nu, rel=0.01)


@pytest.mark.parametrize("name", ["plain", "wiggle", "plain_high_field", "spike_reversed_field", "plain_sharp"])
def test_a_shift_or_a_longer_box_changes_nothing(bands, name):
    profile, device = authors.case(name)
    model = ExactModel(profile.grid, bands, device)
    state, shifted = model.solve(profile.ge), model.solve(profile.ge, shift_mev=-100)
    assert (*shifted.nu_sigma, shifted.energy + 100) == pytest.approx((*state.nu_sigma, state.energy), rel=1e-8)
    for padding in (10, 27):
        longer = ExactModel(profile.grid, bands, device, padding).solve(profile.ge)
        assert longer.nu_sigma == pytest.approx(state.nu_sigma, rel=3e-3)


@pytest.mark.parametrize(("name", "ratio"), [("b_reliable", 1.05), ("ge_spike", 0.81), ("c_min_disorder", 0.65)])
def test_how_far_the_models_differ_for_the_authors_designs(bands, name, ratio):
    profile = authors.design(name)
    local, exact = (
        make_model(m, profile.grid, bands, Device()).solve(profile.ge).nu_sigma[0] for m in ("local", "exact")
    )
    assert exact / local == pytest.approx(ratio, abs=0.02)
