import numpy as np
import pytest
from cantera import Solution
from fluids.friction import helical_laminar_fd_White, helical_transition_Re_Schmidt, helical_turbulent_fd_Schmidt
from ht import helical_turbulent_Nu_Schmidt

from fluesheet.correlations.convection.helical_channels import (
    critical_reynolds,
    measured_friction,
    measured_nusselt,
    preliminary_friction,
    preliminary_nusselt,
)
from tests.correlations.symbolic import assert_defined_everywhere

# Štulíř's unit: 2.5 turns of a channel 10 mm by 500 mm.
HYDRAULIC_DIAMETER = 2 * 0.01 * 0.5 / 0.51
MEAN_DIAMETER = 1.1085
CURVATURE = HYDRAULIC_DIAMETER / MEAN_DIAMETER
LENGTH = 2.5 * np.hypot(np.pi * MEAN_DIAMETER, 0.5)


def test_critical_reynolds():
    assert critical_reynolds(CURVATURE) == pytest.approx(5533, rel=0.01)
    assert critical_reynolds(0.05) == pytest.approx(helical_transition_Re_Schmidt(0.05, 1))


@pytest.mark.parametrize(
    ("celsius", "pressure", "velocity", "reynolds", "prandtl", "coefficient", "pressure_drop"),
    [((20 + 635) / 2, 106e3, 14.1, 5753, 0.7, 48, 1303), ((750 + 191) / 2, 103e3, 18.9, 5330, 0.706, 53.6, 1443)],
)
def test_the_preliminary_set_gives_figure_7(celsius, pressure, velocity, reynolds, prandtl, coefficient, pressure_drop):
    """The source gives no roughness; 0.1 mm is inferred from its air side, so that pressure drop is no prediction."""
    air = Solution("air.yaml")
    air.TP = celsius + 273.15, pressure
    nusselt = preliminary_nusselt(reynolds, prandtl, CURVATURE)
    assert nusselt * air.thermal_conductivity / HYDRAULIC_DIAMETER == pytest.approx(coefficient, rel=0.08)
    friction = preliminary_friction(reynolds, CURVATURE, 1e-4 / HYDRAULIC_DIAMETER)
    head = air.density * velocity**2 / 2
    assert friction * LENGTH / HYDRAULIC_DIAMETER * head == pytest.approx(pressure_drop, rel=0.15)


def test_the_preliminary_set_agrees_with_other_coil_correlations():
    assert preliminary_nusselt(5e4, 0.7, 0.02) == pytest.approx(
        helical_turbulent_Nu_Schmidt(5e4, 0.7, 0.02, 1), rel=0.1
    )
    assert preliminary_friction(2000, 0.02) == pytest.approx(helical_laminar_fd_White(2000, 0.02, 1), rel=0.05)
    assert preliminary_friction(2e4, 0.02) == pytest.approx(helical_turbulent_fd_Schmidt(2e4, 0.02, 1), rel=0.15)


def test_the_measured_set_is_the_published_one_on_both_sides_of_the_switch():
    """Equations 1 and 3-5 at the critical Reynolds number, 5519, where the two fits of each pair nearly meet."""
    assert measured_nusselt(5519, 0.7, CURVATURE) == pytest.approx((16.29 + 16.05) / 2, rel=1e-3)
    assert measured_friction(5519, CURVATURE) == pytest.approx((0.03681 + 0.03563) / 2, rel=1e-3)


def test_creeping_flow_is_that_of_a_straight_tube():
    for nusselt in preliminary_nusselt, measured_nusselt:
        assert nusselt(1e-3, 0.7, CURVATURE) == pytest.approx(3.66, rel=1e-3)
    for friction in preliminary_friction, measured_friction:
        assert friction(1.0, CURVATURE) == pytest.approx(64)


@pytest.mark.parametrize("curvature", [0.005, CURVATURE, 0.05])
def test_heat_transfer_and_pressure_drop_rise_with_flow(curvature):
    flows = np.geomspace(1e-3, 1e6, 1500)
    for nusselt in preliminary_nusselt, measured_nusselt:
        assert np.diff([nusselt(reynolds, 0.7, curvature) for reynolds in flows]).min() > -1e-12
    for friction in preliminary_friction, measured_friction:
        assert np.diff([friction(reynolds, curvature) * reynolds**2 for reynolds in flows]).min() > 0


def test_defined_everywhere():
    flow = {"reynolds": (1e-3, 5000.0, 1e8), "curvature": (1e-4, 0.02, 0.5)}
    for nusselt in preliminary_nusselt, measured_nusselt:
        assert_defined_everywhere(nusselt, prandtl=(0.1, 0.7, 1e3), **flow)
    for friction in preliminary_friction, measured_friction:
        assert_defined_everywhere(friction, relative_roughness=(0, 0.005, 0.1), **flow)
