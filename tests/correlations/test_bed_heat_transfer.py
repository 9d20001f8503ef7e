from dataclasses import asdict, replace
from functools import partial
from math import log, sqrt

import ht
import pytest
from scipy.integrate import quad

from fluesheet.correlations.beds import bed_heat_transfer as heat
from fluesheet.correlations.beds.bed_heat_transfer import EXAMPLE_BED, BedConditions, PacketConstants
from fluesheet.correlations.beds.fluidization import goroshko_voidage
from fluesheet.correlations.flames.radiation import black_body_coefficient
from tests.correlations.bed_measurements import mean_error, measurements, with_radiation
from tests.correlations.corners import assert_finite_with_slopes

LIMITS = {
    "velocity": (0, 50),
    "minimum_velocity": (1e-5, 20),
    "voidage": (0.25, 0.99),
    "minimum_voidage": (0.25, 0.8),
    "temperature": (200, 3000),
    "pressure": (1e3, 1e7),
    "gas_density": (0.01, 100),
    "gas_viscosity": (5e-6, 2e-4),
    "gas_conductivity": (0.005, 1),
    "gas_heat_capacity": (400, 2e4),
    "particle_diameter": (1e-5, 0.05),
    "particle_density": (50, 2e4),
    "particle_conductivity": (0.01, 400),
    "particle_heat_capacity": (100, 5000),
    "tube_diameter": (1e-3, 1),
}
BOUNDS = {name: (LIMITS[name][0], start, LIMITS[name][1]) for name, start in asdict(EXAMPLE_BED).items()}
OXIDANTS = pytest.mark.parametrize("oxidant", ["air", "oxygen"])


def with_bulk_density(correlation):
    return lambda bed: correlation(replace(bed, particle_density=575.0))


@pytest.mark.parametrize("name", heat.CORRELATIONS)
def test_defined_everywhere(name):
    assert_finite_with_slopes(lambda **fields: heat.CORRELATIONS[name](BedConditions(**fields)), **BOUNDS)


def test_packet_constants_can_be_variables():
    def packet(**fields):
        bed = BedConditions(**{name: fields.pop(name) for name in BOUNDS})
        return heat.packet(bed, PacketConstants(**fields))

    assert_finite_with_slopes(
        packet,
        bubble_factor=(1e-3, 0.3, 2),
        bubble_exponent=(-1, -0.05, 1),
        contact_factor=(1e-3, 0.5, 100),
        contact_exponent=(-1, 0.14, 1),
        open_fraction=(0, 0.8, 1),
        **BOUNDS,
    )


def test_radiation_is_defined_everywhere():
    emissivity = (0.01, 0.9, 1)
    assert_finite_with_slopes(heat.effective_emissivity, particle_emissivity=emissivity, wall_emissivity=emissivity)


def test_tables_name_real_correlations_and_attributes():
    assert heat.VALIDITY_RANGES.keys() == heat.CORRELATIONS.keys()
    assert heat.PACKET_DIAMETER_RANGES.keys() == heat.PACKET_CONSTANTS.keys()
    assert all(hasattr(EXAMPLE_BED, name) for ranges in heat.VALIDITY_RANGES.values() for name in ranges)


@OXIDANTS
def test_default_is_within_15_percent_of_the_measurements(oxidant):
    default = heat.CORRELATIONS[heat.DEFAULT_CORRELATION]

    def with_predicted_voidage(bed):
        onset = bed.reynolds * bed.minimum_velocity / bed.velocity
        return default(replace(bed, voidage=goroshko_voidage(bed.reynolds, onset, bed.archimedes, bed.minimum_voidage)))

    assert len(measurements()) == 20
    assert mean_error(default, oxidant) < 0.15
    assert mean_error(with_predicted_voidage, oxidant) < 0.15


@OXIDANTS
@pytest.mark.parametrize(
    ("column", "correlation"),
    [
        ("published_molerus", with_bulk_density(heat.molerus)),
        ("published_packet", with_bulk_density(heat.packet)),
        ("published_borodulya", partial(heat.borodulya, gas_factor=0.46)),
    ],
)
def test_balvins_predictions_come_out_with_balvins_inputs(column, correlation, oxidant):
    # The thesis has its own gas properties, and its sphericity is unknown.
    assert mean_error(correlation, oxidant, column) < 0.05


def test_balvins_constants_are_converted_to_the_particle_density():
    published = with_bulk_density(partial(heat.packet, constants=PacketConstants(0.581, -0.045, 3.617, 0.548)))
    # The gas term depends on the density too, so it is made to vanish.
    without_gas = [
        correlation(replace(EXAMPLE_BED, gas_density=1e-9))
        for correlation in (published, partial(heat.packet, constants=heat.PACKET_CONSTANTS["balvin"]))
    ]
    assert without_gas[0] == pytest.approx(without_gas[1], rel=1e-4)


def test_radiation_matches_balvin_and_ht():
    for row, _ in measurements():
        convection = row["bed.bed_coefficient"] - row["published_radiation"]
        assert with_radiation(convection, row) - convection == pytest.approx(row["published_radiation"], rel=0.03)
    assert 0.8 * black_body_coefficient(1100, 400) * 700 == pytest.approx(ht.q_rad(0.8, 1100, 400), rel=1e-5)


@pytest.mark.parametrize("knudsen", [1e-3, 0.1, 5.0])
def test_contact_nusselt_is_conduction_across_the_gap_under_a_sphere(knudsen):
    # In sphere radii: rings of the projected area, each with its gap lengthened by the temperature jump.
    expected, _ = quad(lambda radius: 4 * radius / (1 - sqrt(1 - radius**2) + knudsen), 0, 1)
    assert heat.contact_nusselt(knudsen) == pytest.approx(expected)


def test_martin_reaches_both_of_its_limits():
    scale = EXAMPLE_BED.gas_conductivity / EXAMPLE_BED.particle_diameter
    gas = 0.009 * sqrt(EXAMPLE_BED.archimedes) * EXAMPLE_BED.prandtl ** (1 / 3) * scale
    assert heat.martin(replace(EXAMPLE_BED, voidage=0.3)) == pytest.approx(gas, rel=0.05)
    # Particles that never cool pass whatever the gas gap lets through.
    unspent = replace(EXAMPLE_BED, particle_heat_capacity=1e9, particle_conductivity=1e9)
    gap = (1 - 0.72) * heat.contact_nusselt(heat.knudsen_number(unspent)) / 2.6 * scale
    assert heat.martin(unspent) == pytest.approx(gap + gas, rel=1e-4)


@pytest.mark.parametrize("ratio", [1.6, 30.0, 1000.0])
def test_packet_conductivity_matches_kunii_and_smith(ratio):
    cosine, contrast = sqrt(1 - 1 / 1.5), (ratio - 1) / ratio
    film = contrast**2 / 3 / (log(ratio - (ratio - 1) * cosine) - contrast * (1 - cosine)) - 2 / (3 * ratio)
    expected = 0.6 * 0.05 + 0.4 * 0.05 * ratio / (film * ratio + 2 / 3)
    assert heat.packet_conductivity(0.6, 0.05, 0.05 * ratio) == pytest.approx(expected)


def test_a_packet_of_one_conductivity_has_that_conductivity():
    assert heat.packet_conductivity(0.6, 0.1, 0.1) == pytest.approx(0.1, rel=0.01)


def test_borodulyas_gas_term_agrees_with_the_others_only_as_0_046():
    # 3 mm sand in cold air at twice minimum fluidisation, where the gas carries most of the heat.
    air = {"gas_density": 1.2, "gas_viscosity": 1.8e-5, "gas_conductivity": 0.026, "gas_heat_capacity": 1005.0}
    bed = replace(EXAMPLE_BED, **air, particle_diameter=3e-3, particle_density=2650.0, velocity=2.6, voidage=0.55)
    expected = heat.gas_convection_nusselt(bed.archimedes, bed.prandtl) * 0.026 / 3e-3
    assert 0.5 < (heat.borodulya(bed) - heat.borodulya(bed, gas_factor=0)) / expected < 2


@pytest.mark.parametrize("velocity", [0.1, 2.0])
def test_tube_correlations_match_their_printed_groups(velocity):
    bed = replace(EXAMPLE_BED, velocity=velocity)
    tube_reynolds, scale = velocity * 0.008 * 0.32 / 4.4e-5, 0.078 / 0.008 * bed.prandtl**0.3
    group = tube_reynolds * 1500 / 0.32 * 4.4e-5**2 / (9.80665 * 1500**2 * 1.03e-3**3)
    assert heat.vreedenberg(bed) == pytest.approx(420 * group**0.3 * scale)
    assert heat.andeen_glicksman(bed) == pytest.approx(900 * 0.28 * group**0.326 * scale)


def test_vreedenberg_changes_form_for_fine_particles():
    bed = replace(EXAMPLE_BED, velocity=0.2, particle_diameter=1e-4)
    expected = 0.66 * bed.prandtl**0.3 * (0.2 * 0.008 * 1500 * 0.28 / (4.4e-5 * 0.72)) ** 0.44 * 0.078 / 0.008
    assert heat.vreedenberg(bed) == pytest.approx(expected)


def test_wender_cooper_matches_its_us_customary_form():
    # Perry's handbook: 0.033, with the gas's diffusivity in ft²/h.
    bed = EXAMPLE_BED
    diffusivity = 0.078 / (0.32 * 1280) * 3600 / 0.3048**2
    groups = 0.28 * bed.reynolds**0.23 * (1260 / 1280) ** 0.8 * (1500 / 0.32) ** 0.66
    expected = 0.033 * 1.07 * groups / diffusivity**0.43 * 0.078 / 1.03e-3
    assert heat.wender_cooper(bed) == pytest.approx(expected, rel=0.01)
