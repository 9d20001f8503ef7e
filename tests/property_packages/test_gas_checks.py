import re
from itertools import product

import cantera
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import fluesheet
from fluesheet.correlations.flames.dissociation import dissociation_heat, flame_excess
from fluesheet.property_packages.species import find_species
from tests.unit_models.harness import gas

GRI = cantera.Solution("gri30.yaml")
IN_COOLPROP = "CO2 SO2 H2S NH3 N2O C2H6 C3H8 C4H10 isobutane C5H12 C6H14 C2H4 C3H6 benzene toluene xylene methanol"


def condensing(plant, **changes):
    return [one for one in plant.set(changes).solve().warnings if "would condense" in one]


@pytest.mark.parametrize("name", [*IN_COOLPROP.split(), "ethanol", "acetone"])
def test_vapor_pressure_matches_coolprop(name):
    species = find_species(name)
    coldest = max(200.0, PropsSI("Ttriple", species.cas))
    for pressure in np.geomspace(max(100.0, 1.01 * PropsSI("P", "T", coldest, "Q", 1, species.cas)), 2e6, 8):
        temperature = PropsSI("T", "P", pressure, "Q", 1, species.cas)
        assert species.vapor_pressure(temperature) == pytest.approx(pressure, rel=0.06)


def test_a_thermal_oil_is_no_gas():
    oil = gas(1.0, 473.15, {"biphenyl": 26.5, "diphenyl ether": 73.5}, 5e5)
    plant = fluesheet.load({"streams": {"oil": oil}})
    (warning,) = condensing(plant)
    assert warning.startswith("oil: diphenyl_ether would condense") and "counted as fuel" in warning
    assert not condensing(plant, **{"oil.pressure": 1e5, "oil.temperature": 540.0})  # it boils at 257 °C


def test_lpg_condenses_at_the_dew_point_of_the_mixture():
    plant = fluesheet.load({"streams": {"lpg": gas(1.0, 293.15, {"propane": 50, "butane": 50})}})
    dew = PropsSI("P", "T", 293.15, "Q", 1, "Propane[0.5]&Butane[0.5]")
    assert not condensing(plant, **{"lpg.pressure": dew})
    assert "C4H10 would condense" in condensing(plant, **{"lpg.pressure": 1.15 * dew})[0]


def test_solvent_laden_air_warns_only_where_it_is_cooled_below_its_dew_point():
    streams = {"warm": gas(1.0, 330.0, {"N2": 77, "O2": 20, "toluene": 3}), "cold": {"temperature": 300.0}}
    plant = fluesheet.load({"streams": streams, "units": {"c": {"type": "heater", "inlet": "warm", "outlet": "cold"}}})
    dew = PropsSI("T", "P", 0.03 * plant.solve()["cold.pressure"], "Q", 1, "Toluene")
    assert not condensing(plant, **{"cold.temperature": dew})
    assert [one[:13] for one in condensing(plant, **{"cold.temperature": dew - 3})] == ["cold: toluene"]


@pytest.mark.filterwarnings("ignore:ChemEquil")
def test_dissociation_matches_cantera():
    fuels, temperatures = [(1, 2), (0, 1), (1, 0)], [1500, 1700, 1800, 1900, 2000, 2100, 2200, 2500, 3000, 3900]
    for (carbon, water), ratio, oxygen, diluent, pressure, temperature in product(
        fuels, [1, 1.02, 1.1, 1.5, 3], [0.21, 0.35, 1], ["N2", "CO2"], [2e4, 1e5, 2e6], temperatures
    ):
        needed = carbon + water / 2
        moles = {"CO2": carbon, "H2O": water, "O2": needed * (ratio - 1), "N2": 0}
        moles[diluent] += needed * ratio * (1 / oxygen - 1)
        GRI.TPX = temperature, pressure, moles
        fractions, heat_capacity = GRI.mole_fraction_dict(), GRI.cp_mole / 1000
        GRI.equilibrate("HP")
        excess = temperature - GRI.T
        assert flame_excess(fractions, temperature, pressure, heat_capacity) == pytest.approx(excess, rel=0.03, abs=0.1)
        if abs(excess - 10) > 0.1:
            assert (dissociation_heat(fractions, temperature - 10, pressure) > 10 * heat_capacity) == (excess > 10)


@pytest.mark.parametrize("oxidant", [{"O2": 21, "N2": 79}, {"O2": 32, "CO2": 68}])
def test_a_burner_warns_of_dissociation_and_says_by_how_much(oxidant):
    streams = {"fuel": gas(0.016043, 298.15, {"CH4": 1}), "air": gas(1.0, 298.15, oxidant)}
    streams["air"]["mass_flow"] = "free"
    burner = {"type": "combustor", "inlets": ["fuel", "air"], "outlet": "flue", "air_ratio": 1.5}
    plant, warned = fluesheet.load({"streams": streams, "units": {"burner": burner}}), []
    for ratio, preheat, pressure in product([1.02, 1.2, 1.5, 2.5], [298.15, 573.15, 900.0], [1e5, 1e6]):
        changes = {"air.temperature": preheat, "air.pressure": pressure, "fuel.pressure": pressure}
        result = plant.set({"burner.air_ratio": ratio, **changes}).solve()
        GRI.TPX = 298.15, pressure, {"CH4": 1}
        fuel = cantera.Quantity(GRI, mass=result["fuel.mass_flow"], constant="HP")
        GRI.TPX = preheat, pressure, oxidant
        flame = fuel + cantera.Quantity(GRI, mass=result["air.mass_flow"], constant="HP")
        flame.equilibrate("HP")
        excess = result["flue.temperature"] - flame.T
        said = re.findall(r"burner: .* about ([\d.]+) K hotter than dissociation", "\n".join(result.warnings))
        warned.append(bool(said))
        # The two sets of enthalpies differ by a kelvin or two at the flame.
        assert float(said[0]) == pytest.approx(excess, rel=0.03, abs=2) if said else excess < 12
    assert any(warned) and not all(warned)
