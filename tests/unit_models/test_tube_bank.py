from math import log, pi

import fluids
import ht
import pytest
from CoolProp.CoolProp import PropsSI

import fluesheet
from fluesheet.correlations.flames.radiation import STEFAN_BOLTZMANN, gas_emissivity
from fluesheet.errors import InputError, SolveError
from tests.unit_models.harness import FLUE_GAS, UnitHarness, exchanger, gas, water
from tests.unit_models.test_plate_exchanger import NITROGEN, mean_properties

BANK = {
    "tube_diameter": 0.028,
    "thickness": 0.0026,
    "tube_length": 1.2,
    "transverse_pitch": 0.058,
    "longitudinal_pitch": 0.039,
    "tubes_per_row": 30,
    "rows": 9,
}
BORE = 0.0228
COIL = {"insert": "wire_coil", "insert_pitch": 0.05, "insert_thickness": 0.002}


class TestTubeBank(UnitHarness):
    CASE = exchanger("tube_bank", gas(3, "450 degC", FLUE_GAS), gas(2), passes=2, turns="outside", **BANK, **COIL)
    EDGES = {
        "huge": {"unit.rows": 1000, "unit.tube_length": 30, "unit.passes": 10},
        "backwards, in line": {"hot.temperature": 360, "cold.temperature": 800, "unit.layout": "in_line"},
        "condensing in the tubes": {"hot.temperature": "70 degC", "unit.inside": "hot"},
        "sized": {"unit.tube_length": "free", "unit.rows": "free", "unit.duty": 6e5, "unit.cold_pressure_drop": 800},
    }


@pytest.fixture(scope="module")
def economiser():
    case = exchanger("tube_bank", gas(10, 700, NITROGEN), water(20, temperature=360), rows_per_pass=1, **BANK)
    return fluesheet.load(case)


def test_an_economiser_matches_ht_fluids_and_coolprop(economiser):
    result = economiser.solve()
    density, viscosity, conductivity, prandtl = mean_properties(result, "hot", "cooled", "Nitrogen")
    velocity = 10 / (density * 30 * 0.058 * 1.2)
    streamed = pi / 2 * 0.028
    reynolds = density * velocity * streamed / viscosity
    outside = ht.Nu_HEDH_tube_bank(reynolds, prandtl, 0.028, 9, 0.039, 0.058) * conductivity / streamed
    gap_velocity = velocity * 58 / 30
    drop = ht.dP_Zukauskas(density * gap_velocity * 0.028 / viscosity, 9, 0.058, 0.039, 0.028, density, gap_velocity)
    assert result["unit.hot_velocity"] == pytest.approx(gap_velocity, rel=0.005)
    assert result["unit.hot_film_coefficient"] == pytest.approx(outside, rel=0.01)
    assert result["unit.hot_pressure_drop"] == pytest.approx(drop, rel=0.25)  # another correlation, as in its own test

    density, viscosity, conductivity, prandtl = mean_properties(result, "cold", "heated", "Water")
    velocity = 20 / (density * 30 * pi / 4 * BORE**2)
    reynolds = density * velocity * BORE / viscosity
    inside = ht.turbulent_Gnielinski(reynolds, prandtl, fluids.friction_factor(reynolds)) * conductivity / BORE
    heads = 9 * (fluids.friction_factor(reynolds, 5e-5 / BORE) * 1.2 / BORE + 1.57)
    assert result["unit.cold_film_coefficient"] == pytest.approx(inside, rel=0.02)
    assert result["unit.cold_pressure_drop"] == pytest.approx(heads * density * velocity**2 / 2, rel=0.02)

    beyond_the_gas = ht.R_cylinder(BORE, 0.028, 50, 1) * pi * 0.028 + 0.028 / BORE / inside
    overall = 1 / (1 / outside + beyond_the_gas)
    ends = [result[f"{name}.temperature"] for name in ("hot", "cooled", "cold", "heated")]
    assert result["unit.duty"] == pytest.approx(overall * 270 * pi * 0.028 * 1.2 * ht.LMTD(*ends), rel=0.01)
    wall = ends[2] + (ends[1] - ends[2]) * overall * beyond_the_gas
    assert result["unit.coldest_wall_temperature"] == pytest.approx(wall, abs=0.5)


def test_hoop_stress_is_that_of_krisko(economiser):
    result = economiser.set({"cold.pressure": 1.1e6}).solve()
    assert result["unit.hoop_stress"] == pytest.approx(5.4e6, rel=0.01)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"unit.transverse_pitch": 0.027}, "would touch"),
        ({"unit.transverse_pitch": 0.04, "unit.longitudinal_pitch": 0.018}, "would touch"),
        ({"unit.thickness": 0.02}, "no bore"),
        ({"unit.rows_per_pass": 12}, "too few"),
        ({"unit.rows_per_pass": 0.02}, "too few"),
    ],
)
def test_a_bank_that_cannot_be_built_is_refused(economiser, changes, cause):
    plant = economiser.compiled
    with pytest.raises(SolveError, match=cause):
        plant.solve(plant.targets(changes))


def test_rows_per_pass_is_refused_where_the_outer_stream_turns(economiser):
    with pytest.raises(InputError, match="write passes"):
        economiser.copy().set({"unit.turns": "outside"}).solve()


def test_passes_in_series_match_ht():
    case = exchanger("tube_bank", gas(1, 700, {"Ar": 1}), gas(0.8, 300, {"Ar": 1}), **BANK | {"rows": 60})
    plant = fluesheet.load(case)
    for passes in (1, 2, 5):
        result = plant.set({"unit.passes": passes}).solve()
        ntu = result["unit.ua"] / (0.8 * result["cold.heat_capacity"])
        one = ht.effectiveness_from_NTU(ntu / passes, 0.8, "crossflow")
        growth = ((1 - 0.8 * one) / (1 - one)) ** passes
        assert result["unit.effectiveness"] == pytest.approx((growth - 1) / (growth - 0.8), rel=3e-3)


def test_passes_within_one_row_are_still_crossflow():
    keys = BANK | {"rows": 1, "passes": 10, "tube_length": 50, "tubes_per_row": 200}
    streams = gas(0.5, 700, {"Ar": 1}), gas(0.4, 300, {"Ar": 1}, 1e6)
    result = fluesheet.load(exchanger("tube_bank", *streams, **keys)).solve()
    ntu = result["unit.ua"] / (0.4 * result["cold.heat_capacity"])
    assert ntu > 2
    assert result["unit.effectiveness"] == pytest.approx(ht.effectiveness_from_NTU(ntu, 0.8, "crossflow"), rel=3e-3)


@pytest.mark.parametrize("pitch", ["transverse_pitch", "longitudinal_pitch"])
def test_a_pitch_beyond_the_measured_banks_is_pointed_out(economiser, pitch):
    plant = economiser.compiled
    result = fluesheet.Result(plant, plant.solve(plant.targets({f"unit.{pitch}": 0.1})))
    assert f"{pitch} is 100 mm, outside the range" in " ".join(result.warnings)


@pytest.mark.parametrize("insert", ["wire_coil", "twisted_tape"])
def test_inserts_follow_the_formulas_that_freisleben_gives(insert):
    keys = BANK | COIL | {"insert": insert, "pass_loss_coefficient": 0, "roughness": 0}
    result = fluesheet.load(exchanger("tube_bank", gas(3, 600, NITROGEN), gas(2, 300, NITROGEN), **keys)).solve()
    density, _, conductivity, prandtl = mean_properties(result, "cold", "heated", "Nitrogen")
    reynolds, pitch, thickness = result["unit.cold_reynolds"], 0.05 / BORE, 0.002 / BORE
    if insert == "wire_coil":
        nusselt = 0.132 * reynolds**0.72 * prandtl**0.37 * pitch**-0.372
        fanning = 9.35 * (pitch / thickness) ** -1.16 * reynolds**-0.217
    else:
        narrowing, wetting = pi / (pi - 4 * thickness), (pi + 2 - 2 * thickness) / (pi - 4 * thickness)
        empty = ht.turbulent_Gnielinski(reynolds, prandtl, (0.79 * log(reynolds) - 1.64) ** -2)
        nusselt = empty * (1 + 0.769 / pitch) * narrowing**0.8 * wetting**0.2
        fanning = 0.0791 * reynolds**-0.25 * (1 + 2.752 / pitch**1.29) * narrowing**1.75 * wetting**1.25
    drop = 4 * fanning * 1.2 / BORE * density * result["unit.cold_velocity"] ** 2 / 2
    assert result["unit.cold_film_coefficient"] == pytest.approx(nusselt * conductivity / BORE, rel=0.01)
    assert result["unit.cold_pressure_drop"] == pytest.approx(drop, rel=0.02)
    assert not result.warnings


def test_a_fire_tube_evaporator_radiates_and_boils_as_cooper_says():
    keys = BANK | {"inside": "hot", "tube_length": 0.5}
    case = exchanger("tube_bank", gas(1, 1300, FLUE_GAS), water(None, 2e6, vapor_fraction=0), **keys)
    plant = fluesheet.load(case).set({"heated.vapor_fraction": 1})
    result = plant.solve()
    boiling = ht.Cooper(2e6, 22.064e6, 18.015, q=result["unit.duty"] / result["unit.area"])
    assert result["unit.cold_film_coefficient"] == pytest.approx(boiling, rel=0.01)
    hot, wall = (result["hot.temperature"] + result["cooled.temperature"]) / 2, result["cold.temperature"]
    emissivity = gas_emissivity(hot, 20 / 28, 0.28 * 101325, 0.9 * BORE)
    radiation = 0.9 * emissivity * STEFAN_BOLTZMANN * (hot**4 - wall**4) / (hot - wall)
    assert result["unit.radiation_coefficient"] == pytest.approx(radiation, rel=0.01)
    assert not any("is rough" in one or "emissivity" in one for one in result.warnings)
    assert "emissivity" in " ".join(plant.set({"hot.pressure": 1.5e6}).solve().warnings)


def test_each_phase_of_the_water_takes_its_own_surface():
    keys = BANK | {"tubes_per_row": 10, "rows": 40, "passes": 40}
    case = exchanger("tube_bank", gas(4, 1000, {"Ar": 1}), water(None, 1e7, temperature=320), **keys)
    result = fluesheet.load(case).set({"heated.vapor_fraction": 1}).solve()
    flow, boiling = result["cold.mass_flow"], PropsSI("T", "P", 1e7, "Q", 0, "Water")
    feed, bubble = PropsSI("H", "P", 1e7, "T", 320, "Water"), PropsSI("H", "P", 1e7, "Q", 0, "Water")
    viscosity, conductivity, prandtl = PropsSI(["V", "L", "Prandtl"], "H", (feed + bubble) / 2, "P", 1e7, "Water")
    reynolds = flow / (10 * pi / 4 * BORE) / viscosity
    films = (
        ht.turbulent_Gnielinski(reynolds, prandtl, fluids.friction_factor(reynolds)) * conductivity / BORE,
        ht.Cooper(1e7, 22.064e6, 18.015, q=result["unit.duty"] / result["unit.area"] * 0.028 / BORE),
    )
    heats = flow * (bubble - feed), result["unit.duty"] - flow * (bubble - feed)
    between = 1000 - heats[1] / (4 * result["hot.heat_capacity"])
    means = ht.LMTD(between, result["cooled.temperature"], 320, boiling), ht.LMTD(1000, between, boiling, boiling)
    outer = 1 / result["unit.hot_film_coefficient"] + ht.R_cylinder(BORE, 0.028, 50, 1) * pi * 0.028
    areas = [heat * (outer + 0.028 / BORE / film) / mean for heat, film, mean in zip(heats, films, means, strict=True)]
    assert result["unit.area"] == pytest.approx(sum(areas), rel=0.03)
    assert not result.warnings


def test_a_superheater_has_the_film_of_steam():
    case = exchanger("tube_bank", gas(6, 880, FLUE_GAS), water(1.5, 1.6e6, vapor_fraction=1), passes=3, **BANK)
    result = fluesheet.load(case).solve()
    enthalpy = (result["cold.table_enthalpy"] + result["heated.table_enthalpy"]) / 2
    viscosity, conductivity, prandtl = PropsSI(["V", "L", "Prandtl"], "H", enthalpy, "P", 1.6e6, "Water")
    reynolds = 1.5 / (90 * pi / 4 * BORE) / viscosity
    film = ht.turbulent_Gnielinski(reynolds, prandtl, fluids.friction_factor(reynolds)) * conductivity / BORE
    assert result["unit.cold_film_coefficient"] == pytest.approx(film, rel=0.02)
    assert result["heated.temperature"] < result["unit.hottest_wall_temperature"] < 880


def test_water_keeps_its_pressure_drop_when_the_gas_stops(economiser):
    plant = economiser.compiled
    idle, working = (fluesheet.Result(plant, plant.solve(plant.targets({"hot.mass_flow": flow}))) for flow in (0, 10))
    assert idle["unit.cold_pressure_drop"] == pytest.approx(working["unit.cold_pressure_drop"], rel=0.01)


def test_a_wet_wall_under_a_dry_gas_is_pointed_out():
    case = exchanger("tube_bank", gas(6, "200 degC", FLUE_GAS), water(20, temperature="40 degC"), passes=9, **BANK)
    result = fluesheet.load(case).solve()
    assert result["unit.dew_point_margin"] < -15
    assert "under the dew point" in result.warnings[0]
