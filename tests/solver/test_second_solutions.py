"""A specification that more than one plant meets says so. The other solutions come from CoolProp and Cantera."""

import re

import cantera
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.optimize import brentq

import fluesheet
from tests.unit_models.harness import gas


def other_value(result, path):
    (warning,) = (one for one in result.warnings if "second solution" in one)
    return float(re.search(rf"{path} = ([\d.]+)", warning)[1])


def equilibrium_flame(**flue):
    streams = {"fuel": gas(0.1, 298.15, {"CH4": 1}), "air": gas(None, 298.15, {"N2": 79, "O2": 21}), "flue": flue}
    burner = {"type": "combustor", "inlets": ["fuel", "air"], "outlet": "flue", "chemistry": "equilibrium"}
    return fluesheet.load({"streams": streams, "units": {"burner": burner}}).solve()


def test_wet_steam_of_two_pressures_is_throttled_to_one_temperature():
    streams = {
        "wet": {"fluid": "water", "mass_flow": 1, "vapor_fraction": 0.97},
        "dry": {"pressure": 101_300, "temperature": 396.95},
    }
    valve = {"type": "valve", "inlet": "wet", "outlet": "dry"}
    result = fluesheet.load({"streams": streams, "units": {"valve": valve}}).solve()
    enthalpy = PropsSI("H", "P", 101_300, "T", 396.95, "Water")
    expected = [
        brentq(lambda pressure: PropsSI("H", "P", pressure, "Q", 0.97, "Water") - enthalpy, *between)
        for between in ((2e5, 3e6), (3e6, 15e6))
    ]
    found = sorted([result["wet.pressure"], 1e3 * other_value(result, "wet.pressure")])
    assert found == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("temperature", [1948.0, 2200.0])
def test_a_lean_and_a_rich_flame_are_equally_hot(temperature):
    mixture = cantera.Solution("gri30.yaml")

    def flame(air_flow):
        mixture.TPY = 298.15, 101_325, {"CH4": 0.1, "O2": 0.2329 * air_flow, "N2": 0.7671 * air_flow}
        mixture.equilibrate("HP")
        return mixture.T - temperature

    result = equilibrium_flame(temperature=temperature)
    found = sorted([result["air.mass_flow"], other_value(result, "air.mass_flow") / 3600])
    assert found == pytest.approx([brentq(flame, 0.9, 1.66), brentq(flame, 1.66, 4.0)], rel=0.01)


def test_oxygen_that_only_fades_in_a_rich_flame_does_not_determine_its_air():
    result = equilibrium_flame(dry_mole_fraction={"O2": 0})
    assert any("do not determine air.mass_flow" in warning for warning in result.warnings)
