import numpy as np
import pytest
from scipy.constants import R, sigma
from scipy.integrate import dblquad
from scipy.optimize import fsolve

import fluesheet
from fluesheet.correlations.flames import radiation
from tests.unit_models.fine_chamber import fine_chamber
from tests.unit_models.harness import FLUE_GAS, UnitHarness, assert_physical, gas

LADEN = {"N2": 78.9, "O2": 21, "CO": 0.1}
ONE_TANK = {"zones": 1, "mixing": "stirred"}
KINETICS = {"pre_exponential_factor": {"CO": 1e11}, "activation_energy": {"CO": 200e3}}
LINED = {"diameter": 0.6, "length": 1.2, "lining_thickness": 0.1, "lining_conductivity": 1.0}


def chamber(feed, *, fired=False, **keys):
    wall = {} if "outer_coefficient" in keys else {"outer_wall_temperature": 400}
    unit = {"type": "zonal_chamber", "inlets": ["waste"], "outlet": "flue", **LINED, **wall, **keys}
    burner = {"fuel": gas(0.001, composition={"CH4": 1}), "air": gas(0.02)} if fired else {}
    return {
        "streams": {"waste": feed, **burner},
        "units": {"unit": unit | ({"burner_inlets": list(burner)} if fired else {})},
    }


class TestZonalChamber(UnitHarness):
    CASE = chamber(gas(0.2, "600 degC", LADEN), fired=True, zones=2)
    NEEDS_FLOW = ("air",)
    EDGES = {
        "black walls and a short flame": {"unit.emissivity": 1, "unit.flame_reach": 0.01},
        "no heat through the wall": {"unit.outer_wall_temperature": "free", "unit.wall_heat": 0},
        "sized by its residence time": {"unit.length": "free", "unit.residence_time": 2},
    }


class TestKineticChamber(UnitHarness):
    CASE = chamber(gas(0.2, "600 degC", LADEN), fired=True, zones=2, **KINETICS)
    NEEDS_FLOW = ("air",)
    EDGES = {
        "a cold fog": {"waste.temperature": 290, "waste.composition": {"N2": 60, "O2": 20, "H2O": 19.9, "CO": 0.1}},
        "a rich gas that ignites": {"waste.composition": {"N2": 75, "O2": 21, "CO": 4}},
        "stirred": {"unit.mixing": "stirred"},
    }


def test_a_clear_gas_in_one_zone_is_a_network_of_two_grey_surfaces():
    result = fluesheet.load(chamber(gas(0.2, 1000), emissivity=0.6, **ONE_TANK)).solve()
    ends, mantle, film = 2 * np.pi * 0.3**2, np.pi * 0.6 * 1.2, result["unit.film_coefficient"]
    end_to_end = (18 - np.sqrt(18**2 - 4)) / 2
    resistance = 0.4 / 0.6 / ends + 1 / (ends * (1 - end_to_end)) + 0.4 / 0.6 / mantle
    lining = 2 * np.pi * 1.2 / np.log(0.8 / 0.6)

    def balances(temperatures):
        radiated = sigma * (temperatures[0] ** 4 - temperatures[1] ** 4) / resistance
        convected = film * np.array([ends, mantle]) * (result["flue.temperature"] - temperatures)
        return convected - [radiated, lining * (temperatures[1] - 400) - radiated]

    walls = [result["unit.peak_wall_temperature"], result["unit.inner_wall_temperature"]]
    assert walls == pytest.approx(fsolve(balances, [700, 600]), rel=1e-7)


def test_one_long_zone_meets_the_closed_form_of_an_endless_cylinder():
    def grey_emissivity(thickness):
        def emitted(polar, azimuth):
            chord = np.cos(azimuth) / np.sin(polar)
            return (1 - np.exp(-thickness * chord)) * np.cos(azimuth) * np.sin(polar) ** 2

        return 4 / np.pi * dblquad(emitted, 0, np.pi / 2, 0, np.pi / 2, epsrel=1e-4)[0]

    case = chamber(gas(50, 1400, FLUE_GAS), length=100, emissivity=0.7, convection_multiplier=1e-6, **ONE_TANK)
    plant = fluesheet.load(case)
    result = plant.solve()
    polynomials = radiation.weight_polynomials(20 / 28)
    gas_side, wall_side = (
        sigma * result[path] ** 4 * np.array(radiation.grey_gas_weights(result[path], polynomials))
        for path in ("flue.temperature", "unit.inner_wall_temperature")
    )
    grey = np.array([grey_emissivity(0.6 * one) for one in radiation.absorption_coefficients(20 / 28, 0.28 * 101325)])
    flux = sum((gas_side - wall_side) / (1 / grey + 1 / 0.7 - 1))
    assert result["unit.wall_heat"] == pytest.approx(flux * np.pi * 0.6 * 100, rel=0.005)
    assert "ask for more zones" in result.warnings[0]
    assert "fitted at 1 atm" in " ".join(plant.set({"waste.pressure": 1e6}).solve().warnings)


def test_results_settle_as_zones_are_added():
    results = [
        fluesheet.load(chamber(gas(0.2, "600 degC", LADEN), fired=True, zones=zones)).solve() for zones in (2, 8)
    ]
    for path in ("unit.wall_heat", "unit.residence_time", "unit.inner_wall_temperature"):
        coarse, fine = (result[path] for result in results)
        assert fine == pytest.approx(coarse, rel=0.005)
    profile = results[-1].profiles("unit")["temperatures"]
    assert profile.gas_temperature.iloc[-1] == pytest.approx(results[-1]["flue.temperature"], abs=3)
    assert profile.wall_temperature.mean() == pytest.approx(results[-1]["unit.inner_wall_temperature"])


def test_an_even_temperature_gives_first_order_decay_and_the_burner_burns_out():
    feed = gas(0.2, 1000, {"N2": 79, "O2": 21, "CO": 1e-6})
    plant = fluesheet.load(chamber(feed, fired=True, zones=2, outer_wall_temperature=1000, **KINETICS))
    assert assert_physical(plant)["flue.mole_fraction.CH4"] == pytest.approx(0, abs=1e-9)
    result = plant.set({"fuel.mass_flow": 0, "air.mass_flow": 0}).solve()
    time = result["unit.volume"] / result["waste.volume_flow"]
    assert result["unit.residence_time"] == pytest.approx(time)
    left = result["flue.mole_fraction.CO"] / result["waste.mole_fraction.CO"]
    assert -np.log(left) == pytest.approx(1e11 * np.exp(-200e3 / R / 1000) * time, rel=1e-4)
    assert not result.warnings
    assert "less than half of the waste burns" in plant.set({"waste.temperature": 700}).solve().warnings[0]


def test_the_lining_and_the_outer_film_are_in_series():
    result = assert_physical(
        fluesheet.load(chamber(gas(0.2, 1000, LADEN), outer_coefficient=12, destruction={"CO": 0.9}))
    )
    resistance = np.log(0.8 / 0.6) / (2 * np.pi * 1.2) + 1 / (12 * np.pi * 0.8 * 1.2)
    assert result["unit.wall_heat"] == pytest.approx((result["unit.inner_wall_temperature"] - 293.15) / resistance)
    assert result["flue.mole_fraction.CO"] == pytest.approx(1e-4, rel=1e-3)


def test_a_stirred_zone_burns_as_a_stirred_tank():
    feed = gas(0.2, 1000, {"N2": 79, "O2": 21, "CO": 1e-6})
    result = fluesheet.load(chamber(feed, outer_wall_temperature=1000, **ONE_TANK, **KINETICS)).solve()
    damkoehler = 1e11 * np.exp(-200e3 / R / 1000) * result["unit.residence_time"]
    assert result["unit.destruction.CO"] == pytest.approx(damkoehler / (1 + damkoehler), rel=1e-4)


def drawn_chamber(random):
    diameter, time, energy = random.uniform(0.4, 2.5), random.uniform(0.5, 2), random.uniform(120e3, 250e3)
    length = diameter * random.uniform(1.5, 8)
    return {
        "unit.diameter": diameter,
        "unit.length": length,
        "waste.temperature": random.uniform(400, 900),
        "waste.mass_flow": 0.33 * np.pi / 4 * diameter**2 * length / time,
        "waste.mole_fraction.CO": 10 ** random.uniform(-4, -1.7),
        "unit.flame_reach": random.uniform(0.15, 0.9),
        "unit.lining_conductivity": 10 ** random.uniform(-1, 0.7),
        "unit.convection_multiplier": random.uniform(1, 4),
        "unit.activation_energy.CO": energy,
        "unit.pre_exponential_factor.CO": 8 / time * np.exp(energy / R / random.uniform(1000, 1200)),
    }


def fired_for_99_percent(**keys):
    feed = gas(0.2, 800, {"N2": 72, "O2": 19, "H2O": 7, "CO2": 2}) | {"mole_fraction": {"CO": 1e-3}}
    case = chamber(feed, fired=True, **KINETICS, **keys)
    return fluesheet.load(case).set({"fuel.mass_flow": "free", "unit.destruction.CO": 0.99})


def test_the_default_zones_match_a_fine_integration():
    plant, random = fired_for_99_percent(), np.random.default_rng(0)
    for _ in range(5):
        result = plant.set(drawn_chamber(random)).solve()
        decay, wall_heat, time, temperature = fine_chamber(result, cells=6)
        assert np.log(100) == pytest.approx(decay, rel=0.02)
        assert (result["unit.wall_heat"], result["unit.residence_time"]) == pytest.approx((wall_heat, time), rel=0.01)
        assert result["flue.temperature"] == pytest.approx(temperature, abs=1)


def test_too_few_zones_are_warned_of():
    result = fired_for_99_percent(zones=2).set(drawn_chamber(np.random.default_rng(0))).solve()
    assert abs(np.log(100) / fine_chamber(result, cells=6)[0] - 1) > 0.02
    assert "burn-out of CO may be over 2 % off" in " ".join(result.warnings)
