from dataclasses import replace
from math import log, pi

import cantera
import ht
import pytest
from CoolProp.CoolProp import PropsSI

import fluesheet
from fluesheet.correlations.beds.bed_heat_transfer import CORRELATIONS, EXAMPLE_BED
from fluesheet.errors import InputError, SolveError
from tests.unit_models.harness import UnitHarness, assert_physical, gas, water

LIGNITE = {"C": 40, "H": 3.3, "O": 11, "N": 0.7, "S": 1, "ash": 16, "moisture": 28}
BED = {
    "type": "fluid_bed_combustor",
    "inlets": ["coal", "air"],
    "outlet": "flue",
    "ash_outlet": "ash",
    "bed_area": "1.8 m2",
    "settled_height": "0.6 m",
    "particle_diameter": "0.6 mm",
}
TUBES = {"tubes": 8, "tube_length": "4.5 m", "tube_diameter": "51 mm", "thickness": "5 mm", "segments": 2}
FEEDS = {
    "air": gas(1.0, "150 degC", pressure="112 kPa"),
    "coal": {"fluid": "solid_fuel", "mass_flow": 0.15, "ultimate_analysis": LIGNITE, "dry_lhv": "22 MJ/kg"},
}
UNCOOLED = {"streams": FEEDS, "units": {"bed": BED}}
BOILER = {
    "streams": {**FEEDS, "feed": water(1.0, "4 MPa", temperature="105 degC")},
    "units": {"bed": {**BED, **TUBES, "cold_inlet": "feed", "cold_outlet": "steam"}},
}
BOILED_DRY = {"feed.mass_flow": "free", "steam.vapor_fraction": 1.0}


class TestFluidBedCombustor(UnitHarness):
    CASE = BOILER | {"units": {"bed": BOILER["units"]["bed"] | {"segments": 1}}}
    NEEDS_FLOW = ("air",)
    EDGES = {
        "stoichiometric, with unburnt carbon": {
            "coal.mass_flow": "free",
            "bed.air_ratio": 1,
            "bed.unburnt_carbon": 0.1,
        },
        "no ash and no moisture": {"coal.dry_ash": 0, "coal.moisture": 0, "coal.mass_flow": 0.1},
        "a trickle of water": {"feed.mass_flow": 1e-4, "coal.mass_flow": 0.06, "bed.segments": 3},
        "still water": {"feed.mass_flow": 0.0, "coal.mass_flow": 0.06, "bed.segments": 3},
        "sized": {"bed.tube_length": "free", "bed.temperature": 1123, "bed.bed_area": "free", "bed.velocity": 2}
        | BOILED_DRY,
    }


@pytest.fixture(scope="module")
def boiler():
    return fluesheet.load(BOILER)


def solve_cold(plant, values):
    return fluesheet.Result(plant.compiled, plant.compiled.solve(plant.compiled.targets(values)))


def test_uncooled_bed_reaches_canteras_adiabatic_temperature():
    carbon = {"fluid": "solid_fuel", "mass_flow": 0.03, "ultimate_analysis": {"C": 100, "ash": 0, "moisture": 0}}
    streams = {"air": gas(1.0, "25 degC"), "coal": {**carbon, "lhv": "32.763 MJ/kg"}}
    result = assert_physical(fluesheet.load(UNCOOLED | {"streams": streams}))
    flue, moles = cantera.Solution("gri30.yaml"), 1 / 28.851
    # Air and graphite at 25 °C have no enthalpy.
    flue.TPX = 1000, 101325, {"N2": 0.79 * moles, "O2": 0.21 * moles - 0.03 / 12.011, "CO2": 0.03 / 12.011}
    flue.HP = 0.0, 101325
    assert result["bed.temperature"] == pytest.approx(flue.T, abs=2)


def test_unburnt_carbon_leaves_with_the_ash_and_its_heat(boiler):
    clean, sooty = solve_cold(boiler, {}), solve_cold(boiler, {"bed.unburnt_carbon": 0.05})
    char = 0.05 * 0.15 * 0.40
    assert clean["ash.mass_flow"] == pytest.approx(0.15 * 0.16)
    assert sooty["ash.mass_flow"] == pytest.approx(0.15 * 0.16 + char)
    assert clean["bed.heat_release"] == pytest.approx(clean["plant.fuel_heat"])
    assert clean["bed.heat_release"] - sooty["bed.heat_release"] == pytest.approx(char * 32.76e6, rel=1e-3)
    assert sooty["bed.air_ratio"] == pytest.approx(clean["bed.air_ratio"])
    assert not sooty.warnings


def test_the_gas_carries_the_weight_of_the_bed(boiler):
    result = solve_cold(boiler, {"bed.distributor_pressure_drop": 2000.0})
    assert 112e3 - result["flue.pressure"] == pytest.approx(2000 + 0.6 * 0.531 * 2650 * 9.807, rel=1e-3)
    assert result["bed.height"] * (1 - result["bed.voidage"]) == pytest.approx(0.6 * 0.531)


def test_the_tubes_heat_counts_as_recovered(boiler):
    result = solve_cold(boiler, {})
    assert result["plant.heat_recovered"] == pytest.approx(result["bed.duty"])


def test_several_fuels_a_gas_and_a_spray_burn_together():
    others = {"gas": gas(0.002, composition={"CH4": 1}), "spray": water(0.2, temperature="20 degC")}
    streams = {**FEEDS, **others, "more": {**FEEDS["coal"], "mass_flow": 0.01, "moisture": 0.5}}
    result = assert_physical(fluesheet.load({"streams": streams, "units": {"bed": BED | {"inlets": list(streams)}}}))
    assert result["bed.heat_release"] == pytest.approx(result["plant.fuel_heat"])


def test_liquid_cooling_matches_a_hand_calculation(boiler):
    result = solve_cold(boiler, {"feed.mass_flow": 20.0, "bed.cold_fouling": 1e-4})
    bed, first, last = (result[f"{name}.temperature"] for name in ("bed", "feed", "steam"))
    viscosity, conductivity, prandtl = PropsSI(["V", "L", "Prandtl"], "T", (first + last) / 2, "P", 4e6, "Water")
    reynolds = 4 * 20 / (8 * pi * 0.041 * viscosity)
    film = ht.turbulent_Gnielinski(reynolds, prandtl, (0.79 * log(reynolds) - 1.64) ** -2) * conductivity / 0.041
    inside = 51 / 41 * (1 / film + 1e-4) + 0.051 * log(51 / 41) / (2 * 50)
    flux = ht.LMTD(bed, bed, first, last) / (inside + 1 / result["bed.bed_coefficient"])
    assert result["bed.cold_film_coefficient"] == pytest.approx(film, rel=0.01)
    assert result["bed.duty"] == pytest.approx(flux * 8 * pi * 0.051 * 4.5, rel=1e-3)
    assert result["bed.wall_temperature"] == pytest.approx((first + last) / 2 + flux * inside, abs=0.5)


def test_a_boiling_tube_matches_cooper_and_stays_near_the_boiling_point(boiler):
    result = solve_cold(boiler, {"feed.temperature": 523.0})
    flux = result["bed.duty"] / (8 * pi * 0.041 * 4.5)
    assert result["bed.cold_film_coefficient"] == pytest.approx(ht.Cooper(4e6, 22.064e6, 18.015, q=flux), rel=0.02)
    # Slow, cold water has a poor film, but boils at the wall long before its bulk does.
    subcooled = solve_cold(boiler, {"feed.temperature": 300.0})
    assert 0 < subcooled["bed.hottest_wall_temperature"] - subcooled["feed.saturation_temperature"] < 45


def test_more_segments_change_little():
    coarse, fine = (fluesheet.load(BOILER).set(BOILED_DRY | {"bed.segments": count}).solve() for count in (4, 12))
    assert coarse["bed.duty"] == pytest.approx(fine["bed.duty"], rel=2e-3)
    assert fine.profiles("bed")["temperatures"].heat.iloc[-1] == pytest.approx(fine["bed.duty"])
    assert fine.profiles("bed")["tubes"].wall_temperature.max() == pytest.approx(fine["bed.hottest_wall_temperature"])


@pytest.mark.parametrize("name", ["leva", "wender_cooper", "packet"])
def test_the_chosen_correlation_gets_the_beds_own_conditions(name):
    result = fluesheet.load(BOILER).set({"bed.correlation": name, "bed.segments": 1, "bed.tube_length": 2.0}).solve()
    own = {key: result.values[f"bed.{key}"] for key in vars(EXAMPLE_BED) if f"bed.{key}" in result.values}
    of_gas = {f"gas_{key}": result[f"flue.{key}"] for key in ("density", "viscosity", "conductivity", "heat_capacity")}
    expected = CORRELATIONS[name](replace(EXAMPLE_BED, **own, **of_gas, pressure=result["flue.pressure"]))
    assert result["bed.convective_coefficient"] == pytest.approx(expected)
    assert any("particle_diameter is 0.6 mm, outside" in one for one in result.warnings) == (name == "packet")


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"bed.bed_area": 100.0}, "does not fluidise the bed"),
        ({"bed.bed_area": 0.2}, "blows the bed out"),
        ({"coal.mass_flow": 0.25}, "too little oxygen"),
        ({"bed.thickness": 0.03}, "leaves no bore"),
        ({"bed.settled_height": 0.01}, "no room for"),
    ],
)
def test_what_cannot_work_is_refused_with_its_cause(boiler, values, cause):
    with pytest.raises(SolveError, match=cause):
        solve_cold(boiler, values)


def test_a_bed_too_cold_or_too_hot_gets_a_warning(boiler):
    assert "may not burn out" in solve_cold(boiler, {"coal.mass_flow": 0.08}).warnings[0]
    assert "may sinter" in solve_cold(boiler, {"bed.tube_length": 1.0}).warnings[0]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"tube_length": 1.0}, "applies only with cold_inlet"),
        ({"bubble_factor": 0.3}, "applies only with correlation=packet"),
        ({"inlets": ["coal"]}, "name a gas too"),
    ],
)
def test_keys_without_effect_and_a_bed_without_gas_are_refused(keys, message):
    bed = BED | keys
    with pytest.raises(InputError, match=message):
        fluesheet.load({"streams": {name: FEEDS[name] for name in bed["inlets"]}, "units": {"bed": bed}}).solve()


def test_crowded_tubes_get_a_warning(boiler):
    assert not solve_cold(boiler, {}).warnings
    assert "so close" in solve_cold(boiler, {"bed.settled_height": 0.08}).warnings[0]


@pytest.mark.parametrize("minimum_voidage", [0.35, 0.469, 0.55])
def test_a_gently_fluidised_bed_expands_and_stirs_its_particles(boiler, minimum_voidage):
    coarse = {"bed.particle_diameter": 1.2e-3, "bed.minimum_voidage": minimum_voidage}
    result = solve_cold(boiler, coarse | {"bed.bed_area": 4.5})
    assert 1.4 < result["bed.velocity"] / result["bed.minimum_velocity"] < 2
    assert 1.02 < result["bed.height"] / 0.6 < 1.2
    # Zabrodsky's rule for the best coefficient of a bed (Balvín 2022, equation 49); the gas alone gives a quarter.
    best = 35.8 * 2650**0.2 * result["flue.conductivity"] ** 0.6 * 1.2e-3**-0.36
    assert 0.5 < result["bed.convective_coefficient"] / best < 1


def test_too_few_segments_for_a_superheater_get_a_warning():
    superheating = {"feed.mass_flow": 0.3, "bed.temperature": 1123, "bed.heat_loss": "free", "bed.segments": 1}
    assert "ask for more segments" in fluesheet.load(BOILER).set(superheating).solve().warnings[0]
