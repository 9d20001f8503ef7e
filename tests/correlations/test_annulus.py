import numpy as np
import pytest
from fluids import friction_factor
from ht import turbulent_Gnielinski

from fluesheet.correlations.convection.annulus import annulus_friction, inner_wall_nusselt, outer_wall_nusselt
from tests.correlations.symbolic import assert_defined_everywhere


# Exact solutions with one wall isothermal and the other insulated, from Sheffield's "All about thermofluids".
@pytest.mark.parametrize(
    ("ratio", "inner", "outer"),
    [(0.05, 17.46, 4.06), (0.1, 11.56, 4.11), (0.25, 7.37, 4.23), (0.5, 5.74, 4.43), (1.0, 4.86, 4.86)],
)
def test_developed_laminar_flow(ratio, inner, outer):
    assert inner_wall_nusselt(10, 0.7, ratio, 1e-4) == pytest.approx(inner, rel=0.04)
    assert outer_wall_nusselt(10, 0.7, ratio, 1e-4) == pytest.approx(outer, rel=0.04)


def test_a_short_slot_follows_leveque():
    assert inner_wall_nusselt(1000, 100, 1.0, 0.1) == pytest.approx(1.849 * 1e4 ** (1 / 3), rel=0.01)


@pytest.mark.parametrize("ratio", [0.05, 0.3, 0.955])
def test_laminar_friction_is_that_of_poiseuille_flow(ratio):
    exact = 64 * (1 - ratio) ** 2 / (1 + ratio**2 + (1 - ratio**2) / np.log(ratio))
    assert 500 * annulus_friction(500, ratio) == pytest.approx(exact, rel=0.01)


@pytest.mark.parametrize("reynolds", [2e4, 1e5, 1e6])
def test_a_turbulent_slot_is_near_a_tube(reynolds):
    """Friction is a tube's at two thirds of the Reynolds number; heating one wall only gives somewhat less transfer."""
    assert annulus_friction(reynolds, 1.0) == pytest.approx(friction_factor(2 / 3 * reynolds), rel=0.02)
    tube = turbulent_Gnielinski(reynolds, 0.7, friction_factor(reynolds))
    assert 0.75 < inner_wall_nusselt(reynolds, 0.7, 1.0, 1e-6) / tube < 1
    assert outer_wall_nusselt(reynolds, 0.7, 1.0, 0.01) == pytest.approx(inner_wall_nusselt(reynolds, 0.7, 1.0, 0.01))


@pytest.mark.parametrize("ratio", [0.1, 0.955])
def test_heat_transfer_and_pressure_drop_rise_with_flow(ratio):
    flows = np.geomspace(1e-3, 1e7, 1000)
    for nusselt in inner_wall_nusselt, outer_wall_nusselt:
        assert np.diff([nusselt(reynolds, 0.7, ratio, 0.04) for reynolds in flows]).min() > 0
    assert np.diff([annulus_friction(reynolds, ratio) * reynolds**2 for reynolds in flows]).min() > 0


def test_defined_everywhere():
    flow = {"reynolds": (1e-3, 4000.0, 1e8), "diameter_ratio": (0.01, 0.955, 1)}
    assert_defined_everywhere(annulus_friction, **flow)
    for nusselt in inner_wall_nusselt, outer_wall_nusselt:
        assert_defined_everywhere(nusselt, prandtl=(0.2, 0.7, 1e3), diameter_over_length=(1e-6, 0.04, 10), **flow)
