from inspect import signature
from math import hypot

import ht
import pytest

from fluesheet.correlations.convection.flat_plate import flat_plate_nusselt, lewis_number, mass_transfer_coefficient
from tests.correlations.corners import assert_finite_with_slopes

BOUNDS = {
    "reynolds": (0, 1e5, 1e9),
    "prandtl": (0.2, 0.7, 10),
    "conductivity": (0.005, 0.03, 1),
    "density": (0.01, 1.1, 100),
    "heat_capacity": (400, 1000, 2e4),
    "diffusivity": (1e-7, 2.5e-5, 1e-3),
    "heat_transfer_coefficient": (0, 10, 1e4),
    "lewis": (0.1, 0.9, 10),
}


@pytest.mark.parametrize("function", [flat_plate_nusselt, lewis_number, mass_transfer_coefficient])
def test_defined_everywhere(function):
    assert_finite_with_slopes(function, **{name: BOUNDS[name] for name in signature(function).parameters})


@pytest.mark.parametrize("reynolds", [1e2, 1e5, 1e7])
def test_flat_plate_combines_the_two_laws_in_ht(reynolds):
    laminar = ht.Nu_horizontal_plate_laminar_Baehr(reynolds, 0.7)
    turbulent = ht.Nu_horizontal_plate_turbulent_Schlichting(reynolds, 0.7)
    assert flat_plate_nusselt(reynolds, 0.7) == pytest.approx(hypot(laminar, turbulent), rel=1e-4)


def test_analogy_gives_the_laminar_sherwood_number():
    conductivity, density, heat_capacity, viscosity, diffusivity = 0.026, 1.2, 1005, 1.8e-5, 2.5e-5
    heat = conductivity * ht.Nu_horizontal_plate_laminar_Baehr(1e4, viscosity * heat_capacity / conductivity)
    mass = diffusivity * ht.Nu_horizontal_plate_laminar_Baehr(1e4, viscosity / (density * diffusivity))
    lewis = lewis_number(conductivity, density, heat_capacity, diffusivity)
    assert mass_transfer_coefficient(heat, density, heat_capacity, lewis) == pytest.approx(mass)
