from math import log

import fluids
import ht
import numpy as np
import pytest

from fluesheet.correlations.convection import channels
from tests.correlations.symbolic import assert_defined_everywhere

NUSSELTS = [channels.tube_nusselt, channels.plate_nusselt]
FRICTIONS = [channels.tube_friction, channels.plate_friction]
PRODUCTS = [channels.tube_friction_reynolds, channels.plate_friction_reynolds]


@pytest.mark.parametrize("reynolds", [4500, 5000, 2e4, 1e6])
def test_turbulent_flow_follows_petukhov_and_gnielinski(reynolds):
    petukhov = (0.79 * log(reynolds) - 1.64) ** -2
    for friction in FRICTIONS:
        assert friction(reynolds) == pytest.approx(petukhov, rel=0.005)
    for nusselt in NUSSELTS:
        for prandtl in (0.7, 5):
            expected = ht.turbulent_Gnielinski(reynolds, prandtl, petukhov)
            assert nusselt(reynolds, prandtl, 0.003) == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize("roughness", [0, 1e-5, 1e-3, 0.01, 0.05])
@pytest.mark.parametrize("reynolds", [4000, 1e4, 1e5, 5e6])
def test_rough_walls_follow_colebrook(reynolds, roughness):
    expected = fluids.Colebrook(reynolds, roughness)
    assert channels.turbulent_friction(reynolds, roughness) == pytest.approx(expected, rel=0.04)


@pytest.mark.parametrize("reynolds", [1e-3, 100, 1200])
def test_laminar_flow(reynolds):
    assert channels.tube_friction(reynolds, 0.01) == pytest.approx(fluids.friction_laminar(reynolds), rel=1e-4)
    assert channels.plate_friction(reynolds, 0.01) == pytest.approx(96 / reynolds, rel=1e-4)
    expected = ht.laminar_entry_thermal_Hausen(reynolds, 3, L=2, Di=0.02)
    assert channels.tube_nusselt(reynolds, 3, 0.01) == pytest.approx(expected, rel=1e-4)


def test_short_plates_reach_the_leveque_limit():
    assert channels.plate_nusselt(1000, 1e4, 1) == pytest.approx(1.849 * 1e7 ** (1 / 3), rel=0.04)


def test_more_flow_never_lowers_heat_transfer_or_drag():
    reynolds = np.geomspace(1e-3, 1e7, 5000)
    curves = [nusselt(re, prandtl, 0.02) for nusselt in NUSSELTS for prandtl in (0.5, 7) for re in reynolds]
    curves += [product(re, roughness) for product in PRODUCTS for roughness in (0, 0.05) for re in reynolds]
    slopes = np.diff(np.log(np.reshape(curves, (-1, len(reynolds))))) / np.diff(np.log(reynolds))
    assert slopes.min() > -1e-12
    assert np.abs(np.diff(slopes)).max() < 0.3


def test_fittings_match_fluids():
    bend = {"Di": 0.3, "rc": 0.45, "Re": 2e5, "roughness": 1.5e-4}
    expected = {
        "sharp_entrance": fluids.entrance_sharp(),
        "rounded_entrance": fluids.entrance_rounded(0.3, 0.045),
        "exit": fluids.exit_normal(),
        "bend_45": fluids.bend_rounded(angle=45, **bend),
        "bend_90": fluids.bend_rounded(angle=90, **bend),
        "miter_45": fluids.bend_miter(45),
        "miter_90": fluids.bend_miter(90),
        "open_damper": fluids.K_butterfly_valve_Crane(0.3),
    }
    assert pytest.approx(expected, abs=0.005) == channels.FITTING_LOSSES


def test_defined_everywhere():
    reynolds = (1e-3, 3000, 1e9)
    for nusselt in NUSSELTS:
        assert_defined_everywhere(
            nusselt, reynolds=reynolds, prandtl=(0.01, 1, 1e4), diameter_over_length=(1e-6, 0.01, 10)
        )
    for friction in FRICTIONS:
        assert_defined_everywhere(friction, reynolds=reynolds, relative_roughness=(0, 1e-3, 1))
    for product in PRODUCTS:
        assert_defined_everywhere(product, reynolds=(0, 3000, 1e9), relative_roughness=(0, 1e-3, 1))
