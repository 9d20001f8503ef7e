"""A plant is solved as it is usually written. With results written in place of inputs, it must come out the same."""

import pytest

import fluesheet


def swapped(name, values, swaps):
    usual = fluesheet.load(name).set(values)
    known = usual.solve()
    changes = dict.fromkeys(swaps, "free") | {path: known[path] for path in swaps.values()}
    return known, usual.copy().set(changes).solve(time_limit=600)


@pytest.mark.parametrize(
    ("values", "swaps"),
    [
        (
            {"exhaust.mass_flow": 66.0},
            {"exhaust.mass_flow": "superheater.duty", "make_up.temperature": "bled_steam.mass_flow"},
        ),
        (
            {"exhaust.mass_flow": 50.0, "economizer.rows": 16.0},
            {"exhaust.temperature": "lp_turbine_steam.mass_flow", "economizer.rows": "economizer.duty"},
        ),
    ],
)
def test_a_closed_steam_cycle_finds_its_gas_from_what_it_is_to_deliver(values, swaps):
    known, found = swapped("waste-heat-boiler", values, swaps)
    assert {path: found[path] for path in swaps} == pytest.approx({path: known[path] for path in swaps}, rel=1e-6)


def test_a_search_by_way_of_mild_loads_never_answers_with_them():
    plant = fluesheet.load("waste-gas-plant").set({"waste_gas.mole_fraction.VOC": "1.45 %"})
    milder = {path: 0.01 * plant.specifications[path] for path in ("evaporator.ua", "superheater.ua", "preheater.ua")}
    assert plant.copy().set(milder).solve()["fuel.mass_flow"] > 0
    with pytest.raises(fluesheet.SolveError, match="self-sustaining"):
        plant.solve()


def test_specifications_that_only_a_shut_way_leaves_open_are_solved_with_a_warning():
    air = {"pressure": 1e5, "composition": {"N2": 79, "O2": 21}}
    streams = {
        "main": air | {"mass_flow": 1.0, "temperature": 400.0},
        "side": air | {"mass_flow": 0.0},
        "mixed": {"temperature": 400.0},
    }
    plant = fluesheet.load(
        {"streams": streams, "units": {"tee": {"type": "mixer", "inlets": ["main", "side"], "outlet": "mixed"}}}
    )
    result = plant.solve()
    assert result["mixed.mass_flow"] == pytest.approx(1.0)
    assert any("do not determine side.temperature" in warning for warning in result.warnings)
    with pytest.raises(fluesheet.FluesheetError):
        plant.copy().set({"mixed.temperature": 450.0}).solve()


def test_water_whose_state_is_free_may_be_steam():
    streams = {"steam": {"fluid": "water", "pressure": "10 bar", "temperature": "250 degC", "mass_flow": 0.8}}
    pipe = {"type": "duct", "inlet": "steam", "outlet": "end", "length": 50, "diameter": 0.05, "roughness": 5e-5}
    swaps = {"steam.temperature": "pipe.mach_number", "pipe.diameter": "end.pressure"}
    known, found = swapped({"streams": streams, "units": {"pipe": pipe}}, {}, swaps)
    assert {path: found[path] for path in swaps} == pytest.approx({path: known[path] for path in swaps}, rel=1e-5)
