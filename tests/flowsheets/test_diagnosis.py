import pytest

import fluesheet
from tests.unit_models.harness import FLUE_GAS, exchanger, gas, water

EXCHANGER = exchanger("heat_exchanger", gas(1, "400 degC", FLUE_GAS), gas(1), ua="1 kW/K")
BURNER = {
    "streams": {
        "air": gas(1, composition={"N2": 78.5, "O2": 21, "toluene": 0.1}),
        "fuel": gas(None, composition={"CH4": 1}),
        "flue": {"temperature": "800 degC"},
    },
    "units": {"furnace": {"type": "combustor", "inlets": ["air", "fuel"], "outlet": "flue"}},
}
SPLIT = {
    "streams": {"feed": gas(2), "left": {"mass_flow": 0.5}},
    "units": {"tee": {"type": "splitter", "inlet": "feed", "outlets": ["left", "right"]}},
}
DRIER = {
    "streams": {
        "wet": {"fluid": "moist_solid", "mass_flow": 0.5, "moisture": 1, "temperature": 283, "dry_heat_capacity": 1400},
        "dry": {"moisture": 0.1},
        "air": gas(None),
        "hot_air": {"temperature": "160 degC"},
        "exhaust": {"temperature": "70 degC"},
    },
    "units": {
        "mixer": {"type": "mixer", "inlets": ["air", "returned"], "outlet": "mixed"},
        "fan": {"type": "fan", "inlet": "mixed", "outlet": "blown", "pressure_rise": 3000},
        "coil": {"type": "heater", "inlet": "blown", "outlet": "hot_air"},
        "drier": {
            "type": "fluid_bed_drier",
            "gas_inlet": "hot_air",
            "gas_outlet": "exhaust",
            "solid_inlet": "wet",
            "solid_outlet": "dry",
        },
        "damper": {"type": "splitter", "inlet": "exhaust", "outlets": ["returned", "stack"], "fraction": 0.5},
    },
}


def test_the_specifications_that_matter_most_lead_the_list():
    lines = message_of(fluesheet.SpecificationError, "waste-gas-plant", {"stack.temperature": 470}).splitlines()
    assert lines[2].startswith("  stack.temperature")
    assert any(line.startswith("  preheater.ua") for line in lines[3:6])


def test_the_list_is_not_misled_by_water_that_boils_in_the_first_guess():
    water = {"fluid": "water", "temperature": "70 degC", "pressure": "2 bar"}
    economizer = exchanger("heat_exchanger", gas(1, "500 degC", FLUE_GAS), water, ua="1 kW/K")
    changes = {"heated.temperature": "90 degC", "cooled.temperature": "300 degC"}
    lines = message_of(fluesheet.SpecificationError, economizer, changes).splitlines()
    paths = [line.split()[0] for line in lines[2:]]
    assert paths.index("unit.ua") < paths.index("cold.pressure")


def test_a_missing_property_is_asked_for_before_a_flow():
    lines = message_of(fluesheet.SpecificationError, DRIER, {"wet.dry_heat_capacity": "free"}).splitlines()
    assert lines.index("  wet.dry_heat_capacity") < lines.index("  air.mass_flow")


def test_a_point_that_may_part_thousands_gets_a_warning_while_the_value_holds():
    plant = fluesheet.load(BURNER | {"streams": BURNER["streams"] | {"air": gas("2.000 kg/s")}})
    result = plant.solve()
    assert result["air.mass_flow"] == 2
    assert result.warnings == [
        "air.mass_flow: '2.000 kg/s' is read with a decimal point; write 2 to confirm it, or else 2000"
    ]
    assert plant.set({"air.mass_flow": 3}).solve().warnings == []


def test_a_result_that_has_gone_flat_is_met_with_a_warning():
    plant = fluesheet.load(EXCHANGER).set({"unit.ua": 1e8, "hot.mass_flow": 5})
    pinched = plant.solve()["heated.temperature"]
    result = plant.set({"cold.temperature": "free", "heated.temperature": pinched}).solve()
    assert "do not determine cold.temperature" in result.warnings[-1]


def test_a_lean_gas_that_stays_cold_gets_a_warning_but_a_diluted_flame_does_not():
    plant = fluesheet.load(BURNER)
    assert plant.solve().warnings == []
    assert "may not burn" in plant.set({"flue.temperature": "400 degC"}).solve().warnings[0]
    assert plant.set({"air.mole_fraction.toluene": 0}).solve().warnings == []


def test_swapped_ports_give_a_warning_and_the_same_totals():
    plant = fluesheet.load(BURNER).add_unit("wall", "heat_exchanger", ua=500, hot_outlet="first", cold_outlet="second")
    plant.add_stream("other", **gas(1))
    right, swapped = (
        plant.add_unit("wall", "heat_exchanger", hot_inlet=hot, cold_inlet=cold).solve()
        for hot, cold in (("flue", "other"), ("other", "flue"))
    )
    assert swapped["plant.efficiency"] == pytest.approx(right["plant.efficiency"], rel=1e-4)
    assert "heat flows backwards" in swapped.warnings[0]


def test_a_share_is_shown_only_on_its_own_basis():
    result = fluesheet.load(EXCHANGER).set({"cold.composition": {"N2": "79 vol%", "O2": "21 mol%"}}).solve()
    assert result.value("cold.mole_fraction.O2", "vol%") == pytest.approx(21)
    assert result.value("cold.mass_fraction.O2", "wt%") == pytest.approx(23.3, abs=0.05)
    with pytest.raises(fluesheet.InputError, match="counts by mass"):
        result.value("cold.mole_fraction.O2", "wt%")


def message_of(error, case, changes):
    with pytest.raises(error) as caught:
        fluesheet.load(case).set(changes).solve()
    return str(caught.value)


@pytest.mark.parametrize(
    ("case", "changes", "parts"),
    [
        (EXCHANGER, {"unit.duty": "100 kW"}, ["1 too many", "unit.duty = 100 kW", "unit.ua = 1 kW/K"]),
        (EXCHANGER, {"unit.ua": "free"}, ["1 too few", "unit.ua", "heated.temperature"]),
        (
            EXCHANGER,
            {"unit.ua": "free", "heated.pressure": "100 kPa"},
            [
                "number of specifications is right",
                "heated.pressure",
                "unit.cold_pressure_drop = 0 kPa (default)",
                "unit.ua",
            ],
        ),
        (
            SPLIT,
            {"left.mass_flow": "free", "feed.mass_flow": "free", "left.molar_flow": 10, "left.normal_flow": 0.3},
            ["number of specifications is right", "left.molar_flow", "left.normal_flow", "tee.fraction"],
        ),
    ],
)
def test_wrong_specifications_are_listed(case, changes, parts):
    message = message_of(fluesheet.SpecificationError, case, changes)
    assert [part for part in parts if part not in message] == [], message


@pytest.mark.parametrize(
    ("case", "changes", "cause"),
    [
        (EXCHANGER, {"unit.ua": "free", "heated.temperature": "450 degC"}, "unit: temperature cross"),
        (EXCHANGER, {"unit.ua": "free", "cooled.temperature": "450 degC"}, "unit: temperature cross"),
        (EXCHANGER, {"unit.ua": "free", "unit.duty": "5 MW"}, "unit: temperature cross"),
        (EXCHANGER, {"unit.hot_pressure_drop": "2 bar"}, "cooled.pressure would have to fall below"),
        (BURNER, {"flue.temperature": "free", "fuel.mass_flow": 0.1}, "furnace: too little oxygen"),
        (BURNER, {"air.mole_fraction.toluene": "0.9 %"}, "furnace: the plant is self-sustaining"),
        (
            BURNER,
            {"fuel.pressure": "5 psi", "furnace.pressure_drop": "free", "flue.pressure": 1e5},
            "that of fuel, 34.47 kPa absolute",
        ),
        (
            EXCHANGER,
            {"unit.ua": "free", "heated.temperature": "900 degF"},
            "900 °F is out of reach; the nearest found is 752 °F",
        ),
        ("waste-gas-plant", {"waste_gas.mole_fraction.VOC": "1.45 %"}, "furnace: the plant is self-sustaining"),
        (DRIER, {"damper.fraction": 0.9}, "drier: the gas leaves saturated"),
        (SPLIT, {"left.mass_flow": 3}, "tee: that outlet would take more than the inlet brings"),
    ],
)
def test_no_solution_names_the_unit_and_the_cause(case, changes, cause):
    assert cause in message_of(fluesheet.SolveError, case, changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"unit.dutty": "1 kW"}, "units.unit: unknown key for a heat_exchanger 'dutty'. Did you mean 'duty'?"),
        ({"hot.temprature": "1 K"}, "Did you mean 'temperature'?"),
        ({"unti.ua": "1 kW/K"}, "Did you mean 'unit'?"),
        ({"unit.type": "heat_exchager"}, "Did you mean 'heat_exchanger'?"),
        (
            {"hot.composition": {"N2": 99, "tolune": 1}},
            "streams.hot.composition: unknown species 'tolune'. Did you mean 'toluene'?",
        ),
        ({"hot.composition": {"N2": 70, "O2": 21}}, "sum to 91"),
        ({"hot.composition": {"N2": "77 wt%", "O2": "23 wt%"}}, "composition.N2: 'wt%' counts by mass"),
        ({"hot.mass_composition": {"N2": "79 vol%", "O2": "21 vol%"}}, "counts by mole, but this share is by mass"),
        ({"hot.mole_fraction.H2O": "100 g/kg"}, "counts by mass"),
        ({"hot.mass_fraction.CO2": "400 ppmv"}, "counts by mole"),
        ({"hot.humidity": "10 vol%"}, "counts by mole"),
        ({"unit.hot_inlet": "hott"}, "Did you mean 'hot'?"),
        ({"unit.cold_inlet": "hot"}, "already enters"),
        ({"unit.segments": 10_000}, "from 1 to 200"),
        ({"hot.temperature": "-300 degC"}, "cannot be less than"),
        ({"hot.pressure": "-5 mbar"}, "for a gauge pressure write barg"),
        ({"hot.mass_flow": float("nan")}, "not a finite number"),
    ],
)
def test_a_slip_is_named_with_its_place(changes, message):
    assert message in message_of(fluesheet.InputError, EXCHANGER, changes)


def test_a_condensing_temperature_in_place_of_the_pressure_is_told_how_to_write_it():
    steam, coolant = {"fluid": "water", "mass_flow": 2, "vapor_fraction": 1}, water(50, temperature="15 degC")
    case = exchanger("condenser", steam, coolant)
    message = message_of(fluesheet.SpecificationError, case, {"cooled.temperature": "45 degC"})
    assert "write it as cooled.saturation_temperature" in message
    assert "\n  cooled.temperature" not in message
    result = fluesheet.load(case).set({"cooled.saturation_temperature": "45 degC"}).solve()
    assert result["hot.pressure"] == pytest.approx(9595, rel=1e-3)  # IAPWS
