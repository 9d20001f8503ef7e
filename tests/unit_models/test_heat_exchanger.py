import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.constants import R

import fluesheet
from tests.unit_models.harness import FLUE_GAS, UnitHarness, exchanger, gas, water

ARGON_HEAT_CAPACITY = 2.5 * R / 0.039948


class TestHeatExchanger(UnitHarness):
    CASE = exchanger("heat_exchanger", gas(1.0, "400 degC", FLUE_GAS), gas(0.8), ua="1 kW/K")
    EDGES = {
        "no surface": {"unit.ua": 0},
        "tiny": {"unit.ua": 1e-6},
        "huge": {"unit.ua": 1e9},
        "balanced": {"cold.composition": FLUE_GAS, "cold.mass_flow": 1.0, "cold.temperature": "100 degC"},
        "balanced and huge": {
            "hot.composition": {"Ar": 1},
            "cold.composition": {"Ar": 1},
            "cold.mass_flow": 1,
            "unit.ua": 1e8,
        },
        "equal inlets": {"hot.temperature": "90 degC", "cold.temperature": "90 degC"},
        "backwards": {"hot.temperature": "90 degC", "cold.temperature": "500 degC"},
        "condensing": {"cold.mass_flow": 20, "unit.ua": "30 kW/K"},
        "condensing and huge": {"cold.mass_flow": 6, "unit.ua": 1e8},
        "parallel and huge": {"unit.arrangement": "parallel", "unit.ua": 1e8},
        "crossflow and huge": {"unit.arrangement": "crossflow", "unit.ua": 1e8},
        "one segment": {"unit.segments": 1},
    }


class TestScaledToFlows(UnitHarness):
    CASE = exchanger(
        "heat_exchanger",
        gas(2.0, "400 degC", FLUE_GAS),
        gas(1.0),
        arrangement="crossflow",
        design_ua=1000,
        design_hot_flow=1.0,
        design_cold_flow=1.0,
        design_hot_pressure_drop=500,
        design_cold_pressure_drop=300,
        design_cold_density=0.9,
    )

    def test_follows_the_power_laws(self):
        result = fluesheet.load(self.CASE).solve()
        assert result["unit.ua"] == pytest.approx(1000 / (0.5 / 2**0.8 + 0.5))
        assert result["unit.hot_pressure_drop"] == pytest.approx(2000)
        volume = (1 / result["cold.density"] + 1 / result["heated.density"]) / 2
        assert result["unit.cold_pressure_drop"] == pytest.approx(300 * 0.9 * volume)


class TestEvaporator(UnitHarness):
    CASE = exchanger(
        "evaporator", gas(5, "800 degC", FLUE_GAS), water(None, temperature="100 degC"), ua="3 kW/K", blowdown=0.05
    )
    EDGES = {"tiny": {"unit.ua": 0.01}, "huge": {"unit.ua": 1e8}, "by pinch": {"unit.ua": "free", "unit.pinch": "10 K"}}

    def test_solves_without_flow(self):
        plant = fluesheet.load(self.CASE).set({"hot.mass_flow": 0})
        assert plant.solve()["heated.mass_flow"] == pytest.approx(0, abs=1e-9)

    def test_blowdown_leaves_boiling(self):
        result = fluesheet.load(self.CASE).solve()
        assert result["unit_blowdown_outlet.mass_flow"] == pytest.approx(0.05 * result["cold.mass_flow"])
        assert result["unit_blowdown_outlet.table_enthalpy"] == pytest.approx(
            PropsSI("H", "P", 1e6, "Q", 0, "Water"), 2e-4
        )

    def test_pinch_is_at_the_bubble_point(self):
        plant = fluesheet.load(self.CASE).set({"hot.composition": {"Ar": 1}, "hot.temperature": 750})
        result = plant.set({"unit.ua": "free", "unit.pinch": "10 K"}).solve()
        boiling = PropsSI("T", "P", 1e6, "Q", 0, "Water")
        latent = PropsSI("H", "P", 1e6, "Q", 1, "Water") - PropsSI("H", "P", 1e6, "Q", 0, "Water")
        above_pinch = 5 * ARGON_HEAT_CAPACITY * (750 - boiling - 10)
        assert result["unit.boiling_duty"] == pytest.approx(above_pinch, rel=1e-4)
        assert result["heated.mass_flow"] == pytest.approx(above_pinch / latent, rel=2e-4)


class TestSuperheater(UnitHarness):
    CASE = exchanger(
        "superheater", gas(5, "600 degC", FLUE_GAS), water(2, vapor_fraction=1), ua="3 kW/K", cold_pressure_drop=3e4
    )
    EDGES = {"tiny": {"unit.ua": 1e-3}, "huge": {"unit.ua": 1e8}, "wet": {"cold.vapor_fraction": 0.3}}


@pytest.mark.parametrize("arrangement", ["counterflow", "parallel", "crossflow"])
def test_constant_heat_capacities_give_the_textbook_effectiveness(arrangement):
    case = exchanger("heat_exchanger", gas(1, 700, {"Ar": 1}), gas(1, 300, {"Ar": 1}), ua=1, arrangement=arrangement)
    plant = fluesheet.load(case)
    for ntu in (0.01, 1, 4, 12):
        for ratio in (0.1, 0.6, 1):
            result = plant.set({"unit.ua": ntu * ARGON_HEAT_CAPACITY, "cold.mass_flow": 1 / ratio}).solve()
            expected = ht.effectiveness_from_NTU(ntu, ratio, arrangement)
            assert result["unit.effectiveness"] == pytest.approx(
                expected, rel=3e-3 if arrangement == "crossflow" else 2e-5
            )


@pytest.mark.parametrize("ntu", [0.2, 2, 1000])
def test_nearly_equal_inlets_follow_the_textbook_to_a_millikelvin(ntu):
    argon = {"Ar": 1}
    case = exchanger("heat_exchanger", gas(1, 400, argon), gas(2, 400, argon), ua=ntu * ARGON_HEAT_CAPACITY)
    plant, effectiveness = fluesheet.load(case), ht.effectiveness_from_NTU(ntu, 0.5)
    for difference in (-1, -1e-3, 0, 1e-5, 1e-4, 1e-3, 1e-2, 1):
        result = plant.set({"hot.temperature": 400 + difference}).solve()
        assert result["cooled.temperature"] == pytest.approx(400 + (1 - effectiveness) * difference, abs=3e-4)


def test_an_exchanger_that_feeds_itself_passes_no_heat():
    ports = {"hot_inlet": "feed", "hot_outlet": "middle", "cold_inlet": "middle", "cold_outlet": "product"}
    plant = fluesheet.load({"streams": {"feed": gas(1)}, "units": {"unit": {"type": "heat_exchanger", **ports}}})
    for temperature in (300, 900, 450):
        result = plant.set({"unit.ua": "20 kW/K", "feed.temperature": temperature}).solve()
        assert result["unit.duty"] == pytest.approx(0, abs=1e-5)


def integrated_ua(duty, hot_temperature, cold_temperature):
    """UA of counterflow by brute force; each function takes the heat passed, counted from the cold end."""
    heats = (np.arange(2000) + 0.5) / 2000 * duty
    return duty * np.mean(1 / (hot_temperature(heats) - cold_temperature(heats)))


@pytest.mark.parametrize("pressure", [2e5, 12e6])
def test_boiling_and_superheating_match_an_integration_with_coolprop(pressure):
    case = exchanger("heat_exchanger", gas(12, 1000, {"Ar": 1}), water(1, pressure, temperature=320), ua="free")
    result = fluesheet.load(case).set({"heated.temperature": 800}).solve()
    start, end = (PropsSI("H", "P", pressure, "T", temperature, "Water") for temperature in (320, 800))
    expected = integrated_ua(
        end - start,
        lambda heat: 1000 - (end - start - heat) / (12 * ARGON_HEAT_CAPACITY),
        lambda heat: PropsSI("T", "P", pressure, "H", start + heat, "Water"),
    )
    assert result["unit.ua"] == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(("segments", "tolerance"), [(8, 0.02), (40, 0.003)])
def test_condensation_matches_an_integration_with_coolprop(segments, tolerance):
    hot = gas(None, 450, {"Ar": 70, "H2O": 30}) | {"molar_flow": 10}
    case = exchanger("heat_exchanger", hot, gas(8, 290, {"Ar": 1}), segments=segments)
    result = fluesheet.load(case).set({"cooled.temperature": 310}).solve()
    temperatures = np.linspace(310, 450, 3000)
    share = PropsSI("P", "T", temperatures, "Q", 0, "Water") / 101325
    vapor = np.where(share < 0.3, 7 * share / (1 - share), 3)
    steam, liquid = (PropsSI("Hmolar", "T", temperatures, *state, "Water") for state in (("Dmolar", 1e-6), ("Q", 0)))
    heats = 7 * 2.5 * R * temperatures + vapor * steam + (3 - vapor) * liquid
    heats -= heats[0]
    expected = integrated_ua(
        heats[-1],
        lambda heat: np.interp(heat, heats, temperatures),
        lambda heat: 290 + heat / (8 * ARGON_HEAT_CAPACITY),
    )
    assert result["unit.duty"] == pytest.approx(heats[-1], rel=1e-3)
    assert result["cooled.condensate"] == pytest.approx((3 - vapor[0]) * 0.018015, rel=1e-3)
    assert result["unit.ua"] == pytest.approx(expected, rel=tolerance)
