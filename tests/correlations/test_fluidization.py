from inspect import signature

import fluids
import pytest

from fluesheet.correlations.beds import fluidization
from tests.correlations.corners import assert_finite_with_slopes

AIR = (1.204, 1.815e-5)

BOUNDS = {
    "value": (0, 0.2, 50),
    "minimum_reynolds": (0, 2, 1e5),
    "threshold": (0, 0.2, 50),
    "diameter": (1e-5, 1e-3, 0.05),
    "particle_density": (50, 1500, 2e4),
    "gas_density": (0.01, 0.3, 100),
    "viscosity": (5e-6, 4e-5, 1e-4),
    "velocity": (0, 2, 50),
    "reynolds": (0, 15, 1e6),
    "prandtl": (0.3, 0.7, 2),
    "archimedes": (1e-4, 3e3, 1e12),
    "minimum_voidage": (0.25, 0.45, 0.8),
    "voidage": (0.25, 0.7, 0.99),
    "sphericity": (0.2, 0.8, 1),
    "height": (0, 0.3, 10),
    "settled_height": (0, 0.3, 10),
}
FUNCTIONS = [
    function
    for name, function in vars(fluidization).items()
    if getattr(function, "__module__", "") == fluidization.__name__ and not name.startswith(("_", "geldart"))
]


@pytest.mark.parametrize("function", FUNCTIONS)
def test_defined_everywhere(function):
    assert_finite_with_slopes(function, **{name: BOUNDS[name] for name in signature(function).parameters})


def minimum_velocity(diameter, density, gas, voidage, sphericity):
    archimedes = fluidization.archimedes_number(diameter, density, *gas)
    reynolds = fluidization.ergun_minimum_reynolds(archimedes, voidage, sphericity)
    return fluidization.superficial_velocity(reynolds, diameter, *gas)


def test_archimedes_number_matches_fluids():
    expected = fluids.Archimedes(L=1e-3, rhof=AIR[0], rhop=2650, mu=AIR[1])
    assert fluidization.archimedes_number(1e-3, 2650, *AIR) == pytest.approx(expected)


@pytest.mark.parametrize(("gas", "published"), [((0.32, 4.2e-5), 0.193), ((0.34, 4.4e-5), 0.185)])
def test_hot_sand_matches_balvin_table_7(gas, published):
    # The voidage is Table 4's; the sphericity gives the table's 0.356 m/s in cold air.
    assert minimum_velocity(0.77e-3, 2650, gas, 1 - 1500 / 2650, 0.747) == pytest.approx(published, rel=0.01)


@pytest.mark.parametrize("archimedes", [1e-3, 1e3, 1e8])
def test_wen_yu_is_ergun_with_their_two_shape_groups(archimedes):
    reynolds = fluidization.wen_yu_minimum_reynolds(archimedes)
    assert 1.75 * 14 * reynolds**2 + 150 * 11 * reynolds == pytest.approx(archimedes, rel=2e-3)


@pytest.mark.parametrize(
    ("diameter", "sphericity", "density", "expected", "tolerance"),
    [
        (1.6e-4, 0.67, 2600, 0.8857, 1e-3),  # The example in the documentation of `chemics`.
        (3e-6, 1.0, 2600, 9.80665 * 3e-6**2 * 2598.8 / (18 * 1.8e-5), 5e-3),  # Stokes's law.
    ],
)
def test_terminal_velocity(diameter, sphericity, density, expected, tolerance):
    reynolds = fluidization.terminal_reynolds(
        fluidization.archimedes_number(diameter, density, 1.2, 1.8e-5), sphericity
    )
    assert fluidization.superficial_velocity(reynolds, diameter, 1.2, 1.8e-5) == pytest.approx(expected, rel=tolerance)


@pytest.mark.parametrize("diameter", [3e-5, 1e-4, 2e-4, 4e-4, 1e-3, 5e-3])
def test_terminal_velocity_of_spheres_is_as_near_the_drag_curve_as_stated(diameter):
    reynolds = fluidization.terminal_reynolds(fluidization.archimedes_number(diameter, 2650, *AIR), 1.0)
    expected = fluids.v_terminal(diameter, 2650, *AIR)
    assert fluidization.superficial_velocity(reynolds, diameter, *AIR) == pytest.approx(expected, rel=0.2)


@pytest.mark.parametrize("diameter", [2e-5, 3e-4, 1e-2])
def test_erguns_drag_carries_the_bed_at_minimum_fluidization(diameter):
    velocity = minimum_velocity(diameter, 2650, AIR, 0.45, 0.8)
    expected = fluids.Ergun(0.8 * diameter, 0.45, velocity, *AIR, L=0.3)
    assert fluidization.bed_pressure_drop(0.3, 0.45, 2650, AIR[0]) == pytest.approx(expected)


def test_expansion_keeps_the_weight():
    voidage = 0.6
    height = fluidization.expanded_height(0.3, 0.45, voidage)
    settled = fluidization.bed_pressure_drop(0.3, 0.45, 2650, 1.2)
    assert fluidization.bed_pressure_drop(height, voidage, 2650, 1.2) == pytest.approx(settled)


@pytest.mark.parametrize("velocity", [1.0, 2.0])
def test_goroshko_voidage_is_near_balvins_cold_clay_bed(velocity):
    reynolds = fluidization.particle_reynolds(velocity, 1.03e-3, *AIR)
    archimedes = fluidization.archimedes_number(1.03e-3, 1500, *AIR)
    onset = fluidization.ergun_minimum_reynolds(archimedes, 0.4662, 0.654)
    voidage = fluidization.goroshko_voidage(reynolds, onset, archimedes, 0.4662)
    assert voidage == pytest.approx(0.4662 + 0.1285 * velocity, rel=0.15)


@pytest.mark.parametrize("reynolds", [0.1, 20, 50, 120, 1e4])
def test_gas_particle_nusselt_follows_both_published_branches(reynolds):
    expected = (0.0282 * reynolds**1.4 if reynolds < 50 else 1.01 * reynolds**0.48) * 0.7**0.33
    tolerance = 0.03 if reynolds == 50 else 1e-4
    assert fluidization.gas_particle_nusselt(reynolds, 0.7) == pytest.approx(expected, rel=tolerance)


@pytest.mark.parametrize(
    ("diameter", "density", "group"), [(1e-5, 1400, "C"), (7e-5, 1300, "A"), (2.5e-4, 2650, "B"), (4e-3, 1300, "D")]
)
def test_geldart_groups_of_flour_catalyst_sand_and_grain(diameter, density, group):
    assert fluidization.geldart_group(diameter, density, 1.2) == group
