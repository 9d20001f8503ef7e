"""Permit figures and limits, against hand calculations, EPA Method 19 and Cantera."""

import json
import tomllib

import cantera
import numpy as np
import pytest

import fluesheet
from fluesheet.cases.case import Case
from fluesheet.correlations.flames.acid_dew_points import acid_dew_point
from fluesheet.correlations.flames.thermal_no import thermal_no
from fluesheet.reporting.writers.text import result_text

MM_HG = 133.322
PLANT = """
[streams.waste]
dry_normal_flow = "5000 dscfm"
temperature = "300 degC"
pressure = "1 atm"
composition = { N2 = 77, O2 = 20, H2O = 3 }
dry_mole_fraction.toluene = "800 ppmvd"
species_flow.NH3 = "2 kg/h"
concentration.H2S = "500 mg/Nm3 dry"
[streams.fuel]
temperature = "20 degC"
pressure = "1 atm"
composition = { CH4 = 100 }
[streams.flue]
temperature = "800 degC"
[streams.water]
fluid = "water"
temperature = "60 degC"
pressure = "20 bar"
mass_flow = "40 t/h"
[streams.stack]
temperature = "170 degC"
reference_oxygen = "11 % dry"
[units.burner]
type = "combustor"
inlets = ["waste", "fuel"]
outlet = "flue"
destruction.toluene = "99.5 %"
nox_factor = "40 mg/MJ"
fuel_nitrogen_conversion = "30 %"
[units.boiler]
type = "heat_exchanger"
hot_inlet = "flue"
hot_outlet = "stack"
cold_inlet = "water"
cold_outlet = "hot_water"
[limits]
carbon = "stack.emission.TOC <= 20 mgC/Nm3"
"plant.destruction" = ">= 98 %"
wall = "10 K <= boiler.acid_dew_point_margin"
"""
BOILER = """
[streams]
air = { temperature = "25 degC", pressure = "1 atm", composition = { N2 = 79.1, O2 = 20.9 } }
fuel = { temperature = "25 degC", pressure = "1 atm", composition = { CH4 = 100 }, mass_flow = "100 kg/h" }
cooled = { temperature = "150 degC" }
returned = { mass_flow = "500 kg/h" }
stack = { reference_oxygen = "3 %", air_oxygen = "20.9 %", dry_mole_fraction.O2 = "3.5 % O2 dry" }
[units]
burner = { type = "combustor", inlets = ["air", "fuel", "returned"], outlet = "flue", nox_factor = "0.0562 lb/MMBtu" }
cooler = { type = "heater", inlet = "flue", outlet = "cooled" }
tee = { type = "splitter", inlet = "cooled", outlets = ["returned", "stack"] }
"""


@pytest.fixture(scope="module")
def result():
    return fluesheet.load(tomllib.loads(PLANT)).solve()


def gases(**streams):
    state = {"temperature": "200 degC", "pressure": "1 atm", "mass_flow": "1 kg/s"}
    return fluesheet.load({"streams": {name: state | table for name, table in streams.items()}})


@pytest.mark.parametrize(("water", "acid", "published"), [(93.44, 0.0024917, 402.0), (38.110, 0.00097421, 383.525)])
def test_published_acid_dew_points(water, acid, published):
    assert acid_dew_point("H2SO4", acid * MM_HG, water * MM_HG) == pytest.approx(published, abs=0.2)


def test_every_gas_has_an_acid_dew_point():
    def moist(**acids):
        return {"composition": {"N2": 90, "H2O": 10} | {name: ppm * 1e-4 for name, ppm in acids.items()}}

    values = gases(
        sulphur=moist(SO2=500),
        catalysed=moist(SO2=500) | {"so3_share": "10 %", "temperature": "150 degC"},
        trioxide=moist(SO3=5),
        chlorine=moist(HCl=1000),
        bromine=moist(HBr=100),
        clean=moist() | {"temperature": "50 degC"},
        dry={"composition": {"N2": 99, "SO2": 1}, "temperature": "0 degC"},
    ).solve()
    expected = {
        "sulphur": 137.3,
        "catalysed": 153.9,
        "trioxide": 130.5,
        "chlorine": 54.3,
        "bromine": 54.2,
        "clean": 46.1,
    }
    found = {name: values.value(f"{name}.acid_dew_point", "degC") for name in expected}
    assert found == pytest.approx(expected, abs=0.1)
    assert [warning.partition(":")[0] for warning in values.warnings] == ["catalysed"]


def test_higher_heating_values_and_the_explosive_limit():
    def laden(methane):
        return {"composition": {"N2": 79 - methane, "O2": 21, "CH4": methane}}

    found = gases(methane={"composition": {"CH4": 1}}, safe=laden(1.0), rich=laden(1.5), richer=laden(3.0)).solve()
    assert found.value("methane.hhv", "Btu/lb") == pytest.approx(23_875, rel=1e-3)
    rich, richer = sorted(found.warnings)
    assert rich.startswith("rich:") and "continuous analysers" in rich
    assert richer.startswith("richer:") and "explosion hazard" in richer


def test_dry_inputs_and_figures_by_hand(result):
    dry = 5000 * 60 * 0.3048**3 * 273.15 / 293.15
    toluene = dry / 22.414 * 800e-6
    assert result.value("waste.dry_normal_flow", "Nm3/h dry") == pytest.approx(dry)
    assert result.value("waste.species_flow.H2S", "kg/h") == pytest.approx(500e-6 * dry)
    assert result.value("stack.species_flow.toluene", "kg/h") == pytest.approx(0.005 * toluene * 92.138, rel=1e-4)
    carbon = 0.005 * toluene * 7 * 12.011e6 / result.value("stack.dry_normal_flow", "Nm3/h")
    factor = 10 / (21 - result.value("stack.dry_mole_fraction.O2", "%"))
    assert result.value("stack.emission.TOC", "mgC/Nm3") == pytest.approx(carbon * factor, rel=1e-4)
    assert result["plant.destruction"] == result["plant.destruction.toluene"] == pytest.approx(0.995)
    assert result.value("burner.fuel_nox", "kg/h") == pytest.approx(0.3 * 2 / 17.031 * 46.006, rel=1e-4)
    assert result.nox_basis == {"burner": ["emission factor", "fuel nitrogen"]}
    assert result["boiler.acid_dew_point_margin"] == pytest.approx(333.15 - result["flue.acid_dew_point"])


def test_nox_follows_recirculated_gas_and_agrees_with_method_19():
    found = fluesheet.load(tomllib.loads(BOILER)).solve()
    assert found.value("stack.emission_factor.NOx", "lb/MMBtu") == pytest.approx(0.0562)
    # The method's 45 ppm are for natural gas, with 8,710 dscf/MMBtu; methane has 8,629 by its formula.
    assert found.value("stack.dry_mole_fraction.NOx", "ppmvd") == pytest.approx(45 * 8710 / 8629, rel=0.005)
    assert found["stack.emission_fraction.NOx"] / found["stack.dry_mole_fraction.NOx"] == pytest.approx(17.9 / 17.4)
    assert found["returned.concentration.NOx"] == pytest.approx(found["stack.concentration.NOx"])


@pytest.mark.parametrize(("temperature", "time"), [(1800, 1.0), (2000, 0.5), (2200, 0.05), (2200, 0.3), (2300, 5.0)])
def test_thermal_no_against_a_detailed_mechanism(temperature, time):
    gas = cantera.Solution("gri30.yaml")
    gas.TPX = temperature, 101325, "N2:72, O2:3, H2O:16.5, CO2:8.5"
    reactor = cantera.IdealGasConstPressureReactor(gas, energy="off", clone=False)
    cantera.ReactorNet([reactor]).advance(time)
    assert thermal_no(temperature, 101325, 0.72, 0.03, time) == pytest.approx(gas["NO"].X[0], rel=0.2)


def test_limits_give_verdicts_in_every_output(result, tmp_path):
    assert {name: one.passed for name, one in result.verdicts.items()} == {
        "carbon": False,
        "plant.destruction": True,
        "wall": False,
    }
    assert [one.partition(":")[0] for one in result.warnings] == ["boiler", "limits.carbon", "limits.wall"]
    assert json.loads(json.dumps(result.to_dict()))["verdicts"]["carbon"]["limit"] == pytest.approx(20e-6)
    assert result_text(result).count("FAIL") == 2
    result.report(tmp_path / "permit.html")
    assert "FAIL" in (tmp_path / "permit.html").read_text(encoding="utf-8")


def test_a_limit_behind_complete_destruction_is_not_met_in_silence():
    found = fluesheet.load(tomllib.loads(PLANT)).set({"burner.destruction.toluene": 1.0}).solve()
    assert found.verdicts["carbon"].passed
    assert any("write burner.destruction.toluene" in warning for warning in found.warnings)


def test_the_optimiser_keeps_to_the_limits():
    decisions = {"water.temperature": ["40 degC", "160 degC"], "burner.destruction.toluene": [0.9, 1.0]}
    plant = fluesheet.load(tomllib.loads(PLANT))
    best = plant.optimize(
        minimize="water.temperature / 1000 K + burner.destruction.toluene", decisions=decisions, starts=1
    )
    assert best["boiler.acid_dew_point_margin"] == pytest.approx(10, abs=1e-2)
    assert best.value("stack.emission.TOC", "mg/Nm3") == pytest.approx(20, rel=1e-3)
    assert all(one.passed for one in best.verdicts.values()) and not best.warnings


def test_a_margin_and_a_group_can_be_specifications():
    changes = {"water.temperature": "free", "boiler.acid_dew_point_margin": "15 K", "boiler.gas_film_share": "80 %"}
    changes |= {"waste.dry_mole_fraction.toluene": "free", "waste.concentration.TOC": "2 gC/Nm3"}
    found = fluesheet.load(tomllib.loads(PLANT)).set(changes).solve()
    wall = np.dot([0.8, 0.2], [found["water.temperature"], found["stack.temperature"]])
    assert wall == pytest.approx(found["flue.acid_dew_point"] + 15)
    assert found.value("waste.concentration.toluene", "g/Nm3") == pytest.approx(2 * 92.138 / (7 * 12.011), rel=1e-4)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"limits.dry": "stack.mole_fraction.toluene <= 5 ppmvd"}, "dry basis.*dry_mole_fraction"),
        ({"limits.carbon": "stack.emission.toluene <= 5 mgC/Nm3"}, "carbon only"),
        ({"limits.carbon": "stack.emission.TOC <= 5 mg/Nm3 @ 11 % O2"}, "reference_oxygen"),
        ({"limits.carbon": "flue.emission.TOC <= 5 mg/Nm3"}, "only with reference_oxygen"),
        ({"limits.carbon": "20 mg/Nm3"}, "is an inequality"),
        ({"limits.carbon": "1 < 2"}, "limits nothing"),
        ({"limits.carbon": "stack.species_flow <= 1 kg/h"}, "needs a species"),
        ({"waste.normal_flow": "5000 dscfm"}, "dry_normal_flow"),
        ({"waste.concentration.TOC": "1 gC/Nm3"}, "is a group"),
        ({"boiler.nox_factor": "1 mg/MJ"}, "nox_factor"),
    ],
)
def test_faults_are_named(changes, message):
    with pytest.raises(fluesheet.InputError, match=message):
        Case(tomllib.loads(PLANT)).changed(changes)


def test_nox_is_never_taken_as_zero_for_want_of_an_input():
    document = tomllib.loads(BOILER.replace(', nox_factor = "0.0562 lb/MMBtu"', ""))
    with pytest.raises(fluesheet.InputError, match="how much NOx burner makes"):
        Case(document | {"limits": {"nox": "stack.emission.NOx <= 100 mg/Nm3"}})


def test_a_plant_that_asks_for_nothing_lists_only_its_acid_dew_points():
    case = fluesheet.load("waste-gas-plant").case
    assert {path.partition(".")[2] for path in case.paths if path in case.figures.quantities} == {"acid_dew_point"}


def test_a_rated_wall_lies_between_its_streams():
    case = fluesheet.load("regenerator-preheater").case
    (name,) = (name for name, unit in case.network.units.items() if unit.type == "regenerator")
    ports = case.network.units[name].ports
    temperatures = {f"{ports['hot_outlet']}.temperature": 500.0, f"{ports['cold_inlet']}.temperature": 300.0}
    films = {"hot_film_coefficient": 90.0, "cold_film_coefficient": 30.0, "hot_outlet_swing": 40.0}
    known = temperatures | {f"{name}.{key}": value for key, value in films.items()}
    # The gas is at 480 K at its coldest, and its film has a quarter of the resistance.
    assert case.figures.through(known.__getitem__)(f"{name}.coldest_wall_temperature") == pytest.approx(435.0)


def test_a_catalyst_asks_for_its_share_of_so3():
    gas = {"temperature": "350 degC", "pressure": "1 atm", "mass_flow": "1 kg/s"}
    gas["composition"] = {"N2": 77, "O2": 20, "H2O": 3, "H2S": 0.01}
    sizes = {"area": "2 m2", "depth": "0.1 m", "particle_diameter": "5 mm"}
    units = {"bed": {"type": "catalytic_reactor", "inlets": ["gas"], "outlet": "stack", **sizes}}
    warnings = fluesheet.load({"streams": {"gas": gas}, "units": units}).solve().warnings
    assert any("write so3_share" in warning for warning in warnings)


def test_limits_may_still_be_the_name_of_a_quantity():
    case = Case(tomllib.loads(BOILER) | {"quantities": {"limits": "2 K"}}).changed({"limits": "3 K"})
    assert case.specifications["limits"] == 3
