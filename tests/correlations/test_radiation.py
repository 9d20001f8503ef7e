import numpy as np
import pytest
from ht import q_rad

from fluesheet.correlations.flames import radiation
from fluesheet.correlations.flames.radiation import gas_emissivity, grey_gas_weights, water_share, weight_polynomials
from tests.correlations.symbolic import assert_defined_everywhere

ATMOSPHERE = 101325.0
SHARES = np.linspace(0, 1, 201)


# Molar ratio, K, atm m; then the fits of Bordbar and of Johansson, evaluated by a separate program.
@pytest.mark.parametrize(
    ("ratio", "temperature", "path", "bordbar", "johansson"),
    [
        (0.125, 1000, 0.1, 0.1344, 0.1383),
        (0.125, 1500, 3, 0.3370, 0.3322),
        (1, 1000, 0.01, 0.0617, 0.0607),
        (1, 1500, 0.3, 0.2406, 0.2237),
        (2, 1000, 0.1, 0.2179, 0.2054),
        (2, 1000, 3, 0.6320, 0.5909),
        (2, 1500, 1, 0.3938, 0.3668),
    ],
)
def test_emissivity_matches_published_fits(ratio, temperature, path, bordbar, johansson):
    emissivity = gas_emissivity(temperature, water_share(ratio * 1e4, 1e4), ATMOSPHERE, path)
    assert emissivity == pytest.approx(bordbar, rel=0.002)
    assert emissivity == pytest.approx(johansson, rel=0.1)


@pytest.mark.parametrize(
    ("share", "published"),
    [(0.0, [0.03388079, 0.4544269, 4.680226, 103.8439]), (1.0, [0.07703541, 0.8242941, 6.854761, 65.93653])],
)
def test_the_ends_are_the_pure_gases(share, published):
    assert radiation.absorption_coefficients(share, ATMOSPHERE) == pytest.approx(published)


def test_weights_are_shares_at_any_state():
    for share in [*SHARES, 1e-4, 1e-3]:
        polynomials = weight_polynomials(share)
        weights = np.array(grey_gas_weights(np.linspace(100, 5000, 99), polynomials))
        assert weights.min() > 0
        assert weights.sum(axis=0).max() < 1
        assert np.abs(polynomials).max() < 2
        assert min(radiation.absorption_coefficients(share, ATMOSPHERE)) > 0


def test_emissivity_has_no_jump_in_composition():
    emissivities = [gas_emissivity(1073.0, share, 3e4, 0.5) for share in SHARES[2:]]
    assert np.abs(np.diff(emissivities)).max() < 0.003


def test_dry_air_does_not_radiate():
    assert gas_emissivity(1000.0, water_share(0.0, 0.0), 0.0, 1.0) == 0


def test_the_coefficient_gives_the_fourth_power_flux():
    flux = 400 * radiation.gas_to_wall_coefficient(900.0, 500.0, 0.2, 1.0)
    assert flux == pytest.approx(q_rad(0.2, 900.0, 500.0), rel=1e-5)


def test_concentric_cylinders_match_a_radiosity_balance():
    inner, outer, ratio = 0.7, 0.4, 0.6
    view_factors = np.array([[0, 1], [ratio, 1 - ratio]])
    radiosity = np.linalg.solve(np.eye(2) - np.diag([1 - inner, 1 - outer]) @ view_factors, [inner, 0])
    assert radiation.concentric_cylinder_emissivity(inner, outer, ratio) == pytest.approx(radiosity[0] - radiosity[1])


def test_defined_everywhere():
    temperature, emissivity = (0, 900.0, None), (0.01, 0.8, 1)
    assert_defined_everywhere(water_share, water_pressure=(0, 1e4, None), carbon_dioxide_pressure=(0, 1e3, None))
    assert_defined_everywhere(
        gas_emissivity,
        temperature=temperature,
        share=(0, 0.9, 1),
        radiating_pressure=(0, 3e4, None),
        beam_length=(0, 0.5, None),
    )
    assert_defined_everywhere(
        radiation.gas_to_wall_coefficient,
        gas_temperature=temperature,
        wall_temperature=temperature,
        emissivity=emissivity,
        wall_emissivity=emissivity,
    )
    assert_defined_everywhere(
        radiation.concentric_cylinder_emissivity,
        inner_emissivity=emissivity,
        outer_emissivity=emissivity,
        diameter_ratio=(0, 0.9, 1),
    )
