"""The efficiencies and losses, against balances made with Cantera and CoolProp."""

import json
import math
from functools import cache

import cantera
import pytest
from CoolProp.CoolProp import PropsSI

import fluesheet
from fluesheet.errors import InputError
from fluesheet.reporting.drawings.sankey import sankey_svg
from fluesheet.reporting.views.display import Display
from fluesheet.reporting.views.energy import energy_balance
from fluesheet.reporting.views.losses import headline_paths, loss_table
from fluesheet.reporting.writers.text import result_text

ROOM, ATMOSPHERE, AIR_RATIO = 298.15, 101325.0, 1.15
AT_25 = {"temperature": "25 degC", "pressure": "1 atm"}
AIR = AT_25 | {"composition": {"N2": 79, "O2": 21}}
WATER = {"fluid": "water", "temperature": "20 degC", "pressure": "5 bar", "mass_flow": "5 kg/s"}
AIR_MOLES = {"O2": 2 * AIR_RATIO, "N2": 2 * AIR_RATIO * 79 / 21}


@cache
def species():
    return {one.name: one for one in cantera.Species.list_from_file("gri30.yaml")}


def enthalpy(moles, kelvins):
    return sum(amount * species()[name].thermo.h(kelvins) / 1e3 for name, amount in moles.items())


def latent_heat(kelvins):
    """From the ideal gas to the liquid, per mole."""
    return PropsSI("Hmolar", "T", kelvins, "P", 1.0, "Water") - PropsSI("Hmolar", "T", kelvins, "Q", 0, "Water")


def methane_boiler(stack, burnt=1.0, air=ROOM):
    """The heat for the water, the lower and the higher heating value, per mole of methane."""
    flue = {"CH4": 1 - burnt, "CO2": burnt, "O2": AIR_MOLES["O2"] - 2 * burnt, "N2": AIR_MOLES["N2"]}
    saturation = PropsSI("P", "T", min(stack, 373.0), "Q", 0, "Water") / ATMOSPHERE
    liquid = max(2 * burnt - sum(flue.values()) * saturation / (1 - saturation), 0.0)
    leaving = enthalpy(flue | {"H2O": 2 * burnt}, stack) - (liquid and liquid * latent_heat(stack))
    lower = enthalpy({"CH4": 1, "O2": 2, "CO2": -1, "H2O": -2}, ROOM)
    useful = enthalpy({"CH4": 1}, ROOM) + enthalpy(AIR_MOLES, air) - leaving
    return useful, lower, lower + 2 * latent_heat(ROOM)


def exchanger(hot, cooled, cold, heated, **more):
    ports = {"hot_inlet": hot, "hot_outlet": cooled, "cold_inlet": cold, "cold_outlet": heated}
    return {"type": "heat_exchanger", **ports, **more}


def boiler(streams=None, units=None, inlets=("fuel", "air"), **sections):
    fuel = AT_25 | {"mass_flow": "100 kg/h", "composition": {"CH4": 100}}
    all_streams = {"fuel": fuel, "air": AIR, "water": WATER, "cooled": {"temperature": "150 degC"}} | (streams or {})
    all_units = {
        "burner": {"type": "combustor", "inlets": list(inlets), "outlet": "flue", "air_ratio": AIR_RATIO},
        "boiler": exchanger("flue", "cooled", "water", "hot_water"),
    } | (units or {})
    parts = {"streams": all_streams, "units": all_units}
    return fluesheet.load({key: {n: one for n, one in part.items() if one} for key, part in parts.items()} | sections)


def heater(inlet, outlet, **more):
    return {"type": "heater", "inlet": inlet, "outlet": outlet, **more}


def losses(result):
    """The table's shares, having checked that they are complete and agree with the efficiency and the diagram."""
    *rows, total = loss_table(result, Display()).rows
    assert total[3].value == pytest.approx(100, abs=1e-3)
    assert total[2].value == pytest.approx(result.value("plant.heat_input", "kW"), rel=1e-5)
    gained = sum(share.value for part, _, _, share in rows if part != "loss")
    assert gained == pytest.approx(100 * result["plant.thermal_efficiency"], abs=1e-3)
    drawn = sankey_svg(result)
    assert all(f"{abs(share.value):.1f} %" in drawn for *_, share in rows if abs(share.value) > 1)
    return {name: share.value for _, name, _, share in rows}


def assert_efficiencies(result, useful, lower, higher):
    found = [result["plant.thermal_efficiency"], result["plant.gross_efficiency"]]
    assert found == pytest.approx([useful / lower, useful / higher], abs=1e-3)
    return losses(result)


@pytest.fixture(scope="module")
def plain():
    return boiler()


@pytest.mark.parametrize(("stack", "burnt", "air"), [(423, 1, ROOM), (308, 1, ROOM), (423, 0.5, ROOM), (423, 1, 263)])
def test_a_plain_a_condensing_a_half_burning_and_a_winter_boiler(plain, stack, burnt, air):
    result = plain.set({"cooled.temperature": stack, "burner.destruction.CH4": burnt, "air.temperature": air}).solve()
    shares = assert_efficiencies(result, *methane_boiler(stack, burnt, air))
    assert shares.get("cooled, unburnt", 0) == pytest.approx(100 * (1 - burnt))
    assert (result["plant.thermal_efficiency"] > 1) == (shares.get("condensation of water", 0) < 0) == (stack == 308)


def test_air_that_is_warmed_outside_the_plant_is_heat_put_in(plain):
    result = plain.set({"cooled.temperature": 423, "burner.destruction.CH4": 1, "air.temperature": 500}).solve()
    useful, lower, higher = methane_boiler(423, air=500)
    credit = enthalpy(AIR_MOLES, 500) - enthalpy(AIR_MOLES, ROOM)
    assert_efficiencies(result, useful, lower + credit, higher + credit)


@pytest.mark.parametrize("from_feed_water", [False, True])
def test_a_quench_gains_nothing(from_feed_water):
    streams = {"cooled": {"temperature": "600 degC"}, "spray": WATER | {"mass_flow": "600 kg/h"}}
    units = {"quench": {"type": "mixer", "inlets": ["cooled", "spray"], "outlet": "stack"}}
    if from_feed_water:
        streams |= {"water": None, "mains": WATER, "spray": {"mass_flow": "600 kg/h"}}
        units["tee"] = {"type": "splitter", "inlet": "mains", "outlets": ["spray", "water"]}
    result = boiler(streams, units).solve()
    assert assert_efficiencies(result, *methane_boiler(873.15))["evaporation of water"] > 20
    assert result["plant.heat_recovery"] == pytest.approx(result["plant.thermal_efficiency"], abs=5e-3)
    assert result["plant.efficiency"] == pytest.approx(1)
    assert "Efficiency" not in result_text(result)


def test_air_preheat_and_recirculation_count_only_through_the_stack():
    streams = {"cooled": {"temperature": "300 degC"}, "stack": {"temperature": "150 degC"}}
    units = {
        "tee": {"type": "splitter", "inlet": "cooled", "outlets": ["back", "onward"]},
        "preheater": exchanger("onward", "stack", "air", "hot_air"),
    }
    plant = boiler(streams | {"back": {"mass_flow": "300 kg/h"}}, units, ("fuel", "hot_air", "back"))
    air = AIR_MOLES["O2"] / 0.21
    plant.set({"burner.air_ratio": "free", "air.molar_flow": air * 100 / 3.6 / 16.043})
    result = plant.solve()
    assert_efficiencies(result, *methane_boiler(423.15))
    assert [flow.name for flow in energy_balance(result).returned] == ["preheater"]


def test_a_cooler_on_the_flue_gas_is_a_user_and_a_fan_is_negative_work():
    fan = {"type": "fan", "inlet": "cooled", "outlet": "stack", "pressure_rise": "5 kPa"}
    result = boiler({"water": None}, {"boiler": heater("flue", "cooled"), "fan": fan}).solve()
    useful, lower, higher = methane_boiler(423.15)
    assert_efficiencies(result, useful - result["fan.power / fuel.molar_flow * 1 [mol/J]"], lower, higher)


def test_a_user_on_the_water_circuit_changes_nothing():
    result = boiler(units={"user": heater("hot_water", "return_water", duty="-800 kW")}).solve()
    assert assert_efficiencies(result, *methane_boiler(423.15))["user"] > 50


def test_hot_gas_that_is_no_stack_is_the_product():
    result = boiler({"water": None, "cooled": None, "flue": {"stack": False}}, {"boiler": None}).solve()
    assert losses(result) == pytest.approx({"flue": 100})
    assert result["plant.thermal_efficiency"] == pytest.approx(1)


def test_an_unfired_boiler_is_judged_on_the_heat_of_its_gas():
    moles = {"N2": 75, "CO2": 10, "H2O": 14, "CO": 1}
    gas = {"molar_flow": "100 mol/s", "temperature": "700 K", "pressure": "1 atm", "composition": moles}
    result = boiler({"fuel": None, "air": None, "flue": gas}, {"burner": None}).solve()
    hot, cooled, room = (enthalpy(moles, kelvins) for kelvins in (700, 423.15, ROOM))
    assert_efficiencies(result, hot - cooled, hot - room, hot - room + 14 * latent_heat(ROOM))


def test_an_oxidiser_counts_the_heating_value_of_its_waste_gas():
    moles = {"N2": 79, "O2": 20.5, "CH4": 0.5}
    streams = {
        "waste": AT_25 | {"molar_flow": "100 mol/s", "composition": moles},
        "fuel": AT_25 | {"molar_flow": "1 mol/s", "composition": {"CH4": 100}},
        "stack": {"temperature": "500 K"},
    }
    units = {
        "burner": {"type": "combustor", "inlets": ["fuel", "warm"], "outlet": "flue"},
        "boiler": exchanger("cooled", "stack", "water", "hot_water"),
        "preheater": exchanger("flue", "cooled", "waste", "warm", duty="1.5 MW"),
    }
    result = boiler(streams | {"air": None, "cooled": None}, units).solve()
    flue = {"N2": 79, "O2": 17.5, "CO2": 1.5, "H2O": 3}
    _, lower, higher = methane_boiler(500)
    lost = enthalpy(flue, 500) - enthalpy(flue, ROOM)
    assert_efficiencies(result, 1.5 * lower - lost, 1.5 * lower, 1.5 * higher)
    assert result["plant.heat_recovery"] == pytest.approx(1 - lost / (1.5 * lower + 1.5e6), abs=1e-3)
    assert result.value("plant.specific_fuel", "kWh/(1000 Nm3)") == pytest.approx(lower / 3600 / 2.2414, rel=1e-3)
    assert headline_paths(result)[:3] == ["plant.specific_fuel", "plant.heat_recovery", "plant.thermal_efficiency"]


def test_wet_fuel_and_carbon_in_the_ash():
    plant = fluesheet.load("fluid-bed-air").set({"bed.unburnt_carbon": "4 %", "pellets.temperature": "25 degC"})
    result = plant.solve()
    flow, heat_input = result["pellets.mass_flow"], result["plant.heat_input"]
    assert heat_input == pytest.approx(flow * result["pellets.lhv"])
    ratio = result["plant.gross_efficiency"] / result["plant.thermal_efficiency"]
    assert ratio == pytest.approx(result["pellets.lhv"] / result["pellets.hhv"])
    graphite = -enthalpy({"CO2": 1}, ROOM) / 0.012011
    carbon = result["ash.mass_flow"] * (1 - result["ash.ash"])
    assert losses(result)["ash, unburnt"] == pytest.approx(100 * carbon * graphite / heat_input, rel=1e-3)


def test_a_drier_is_judged_by_its_water():
    result = fluesheet.load("sand-drier").solve()
    per_water = result["plant.fuel_heat"] / result["drier.evaporation"]
    assert result["plant.heat_per_water"] == pytest.approx(per_water)
    assert result["plant.thermal_efficiency"] == pytest.approx(latent_heat(ROOM) / 0.018015 / per_water, abs=1e-3)
    assert headline_paths(result)[0] == "plant.heat_per_water"
    assert losses(result)["dry sand"] > 0


def test_an_electric_heater_loses_what_its_duct_does_and_without_duty_has_no_efficiency():
    units = {"coil": heater("air", "warm", duty="100 kW"), "leak": heater("warm", "supply", duty="-5 kW")}
    plant = fluesheet.load({"streams": {"air": AIR | {"mass_flow": "1 kg/s", "temperature": "0 degC"}}, "units": units})
    assert losses(plant.solve()) == pytest.approx({"supply": 95, "leak": 5})
    assert plant.solve()["plant.thermal_efficiency"] == pytest.approx(0.95)

    idle = plant.set({"coil.duty": 0, "leak.duty": 0}).solve()
    assert math.isnan(idle["plant.thermal_efficiency"]) and math.isnan(idle["plant.gross_efficiency"])
    assert json.loads(json.dumps(idle.to_dict(), allow_nan=False))["values"]["plant.thermal_efficiency"] is None
    assert not headline_paths(idle) and not loss_table(idle, Display()).rows


def test_heat_that_an_equation_passes_on_is_not_put_in():
    units = {"cooler": heater("cooled", "stack", duty="-30 kW"), "coil": heater("air", "hot_air", duty="free")}
    result = boiler(units=units, inlets=("fuel", "hot_air"), equations={"loop": "coil.duty == -cooler.duty"}).solve()
    assert_efficiencies(result, *methane_boiler(result["stack.temperature"]))


@pytest.mark.parametrize(("path", "basis", "target"), [("thermal", 1, 0.9), ("thermal", 1, 1.05), ("gross", 2, 0.8)])
def test_an_efficiency_can_be_specified(path, basis, target):
    plant = boiler({"cooled": None}, specifications={f"plant.{path}_efficiency": f"{100 * target} %"})
    balance = methane_boiler(plant.solve()["cooled.temperature"])
    assert balance[0] / balance[basis] == pytest.approx(target, abs=1e-3)


def test_a_figure_without_meaning_cannot_be_specified():
    with pytest.raises(InputError, match="this plant has no drier"):
        boiler({"cooled": None}, specifications={"plant.heat_per_water": "4 MJ/kg"}).solve()


def test_only_the_old_efficiency_is_warned_of_as_an_objective():
    plant = boiler(quantities={"merit": "2 * plant.efficiency"})
    settings = {"decisions": {"cooled.temperature": ("120 degC", "300 degC")}, "starts": 1}
    best = plant.optimize(maximize="plant.thermal_efficiency", **settings)
    assert best["cooled.temperature"] == pytest.approx(393.15)
    assert not any("objective" in text for text in best.warnings)
    assert "plant.efficiency is a poor objective" in plant.optimize(maximize="merit", **settings).warnings[0]


def test_what_a_cooling_tower_loses_has_been_recovered_from_the_gas_all_the_same():
    hot = {"mass_flow": 2, "temperature": "500 degC", "pressure": "1 atm", "composition": {"N2": 79, "O2": 21}}
    ports = {"hot_inlet": "hot", "hot_outlet": "stack", "cold_inlet": "water", "cold_outlet": "warm"}
    streams = {"hot": hot, "water": WATER, "stack": {"temperature": "150 degC", "stack": True}}
    units = {"cooler": {"type": "heat_exchanger", **ports}}
    once_through = fluesheet.load({"streams": streams, "units": units}).solve()
    units["tower"] = {"type": "heater", "inlet": "warm", "outlet": "water", "useful": False}
    closed = fluesheet.load({"streams": streams, "units": units}).solve()
    enthalpies = [PropsSI("H", "T", kelvins, "P", ATMOSPHERE, "Air") for kelvins in (773.15, 423.15, ROOM)]
    expected = (enthalpies[0] - enthalpies[1]) / (enthalpies[0] - enthalpies[2])
    assert [one["plant.heat_recovery"] for one in (once_through, closed)] == pytest.approx([expected] * 2, abs=1e-3)
