from inspect import signature

import fluids
import ht
import pytest

from fluesheet.correlations.convection import free_convection
from tests.correlations.corners import assert_finite_with_slopes

BOUNDS = {
    "wall_temperature": (200, 300, 2000),
    "ambient_temperature": (200, 300, 2000),
    "length": (1e-3, 1, 50),
    "kinematic_viscosity": (1e-6, 2e-5, 1e-3),
    "prandtl": (0.3, 0.7, 10),
    "rayleigh": (0, 1e8, 1e15),
}


@pytest.mark.parametrize(
    "function", [function for name, function in vars(free_convection).items() if name.endswith(("_nusselt", "_number"))]
)
def test_defined_everywhere(function):
    assert_finite_with_slopes(function, **{name: BOUNDS[name] for name in signature(function).parameters})


@pytest.mark.parametrize("wall", [250.0, 380.0])
def test_rayleigh_number_matches_fluids(wall):
    expected = 0.7 * fluids.Grashof(L=2.0, beta=2 / (wall + 293), T1=wall, T2=293, nu=1.8e-5)
    assert free_convection.rayleigh_number(wall, 293, 2.0, 1.8e-5, 0.7) == pytest.approx(expected)


@pytest.mark.parametrize(("rayleigh", "published"), [(1.3036e10 * 0.730, 286.08), (6.5612e10 * 0.734, 491.16)])
def test_any_shape_matches_rucka_equations_63_and_70(rayleigh, published):
    assert free_convection.any_shape_nusselt(rayleigh) == pytest.approx(published, rel=1e-3)


def test_any_shape_is_about_a_fifth_above_churchill_and_chu():
    ratio = free_convection.any_shape_nusselt(0.7e10) / ht.Nu_vertical_plate_Churchill(0.7, 1e10)
    assert ratio == pytest.approx(1.2, abs=0.06)
