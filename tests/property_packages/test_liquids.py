"""The fits of heat-transfer liquids, against CoolProp."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI, get_global_param_string

from fluesheet import InputError
from fluesheet.property_packages.liquids.fits import fit_liquid
from fluesheet.property_packages.liquids.liquid import PRESSURE_RANGE, TEMPERATURE_RANGE
from fluesheet.property_packages.liquids.names import TRADE_NAMES

PRESSURE = 3e6
NO_LIQUIDS = ("Air", "Example", "Food", "Ice", "Acetone")


def every_name():
    for kind in ("pure", "solution"):
        for name in get_global_param_string(f"incompressible_list_{kind}").split(","):
            if name.startswith(NO_LIQUIDS):
                continue
            if kind == "pure":
                yield name
                continue
            low, high = (PropsSI(key, f"INCOMP::{name}") for key in ("fraction_min", "fraction_max"))
            yield from (f"{name}[{low + share * (high - low):.4f}]" for share in (0.1, 0.5, 0.95))


def test_every_liquid_has_coolprops_properties():
    worst, names = {}, list(every_name())
    for name in names:
        liquid = fit_liquid(name)
        temperatures = np.linspace(liquid.span[0] + 0.01, min(liquid.span[1], 1500.0) - 0.01, 12).tolist()
        states = [liquid.at(one) for one in temperatures]
        ours = {
            "D": [one.density for one in states],
            "C": [one.heat_capacity for one in states],
            "V": [one.viscosity for one in states],
            "L": [one.conductivity for one in states],
            "H": [one.enthalpy(PRESSURE) for one in states],
            "S": [one.entropy(PRESSURE) for one in states],
        }
        for key, values in ours.items():
            values, theirs = np.array(values), PropsSI(key, "T", temperatures, "P", PRESSURE, f"INCOMP::{name}")
            if key in "HS":
                values, theirs = np.diff(values), np.diff(theirs)
            worst[key] = max(worst.get(key, (0.0,)), (np.abs(values / theirs - 1).max(), name))
    assert len(names) > 150
    assert all(error < {"V": 0.03, "L": 0.03}.get(key, 0.005) for key, (error, _) in worst.items()), worst


@pytest.mark.parametrize("name", ["T66", "S800", "MEG-30%"])
def test_entropy_has_coolprops_zero(name):
    theirs = PropsSI("S", "T", 350.0, "P", 5e5, f"INCOMP::{name}")
    assert fit_liquid(name).at(350.0).entropy(5e5) == pytest.approx(theirs, rel=1e-5)


def test_enthalpy_rises_and_the_properties_stay_positive_wherever_a_solver_may_go():
    for name in every_name():
        states = [fit_liquid(name).at(one) for one in np.geomspace(*TEMPERATURE_RANGE, 80).tolist()]
        assert np.diff([one.enthalpy(PRESSURE_RANGE[1]) for one in states]).min() > 0, name
        assert min(min(one.density, one.viscosity, one.conductivity) for one in states) > 0, name


@pytest.mark.parametrize("name", ["T66", "TVP1", "S800", "DowQ", "DowJ", "T72", "PHR", "HC30", "Water"])
def test_the_boiling_point_is_coolprops(name):
    liquid = fit_liquid(name)
    for temperature in (liquid.span[1] - 1, liquid.span[1] - 60):
        pressure = PropsSI("P", "T", temperature, "Q", 0, f"INCOMP::{name}")
        assert liquid.boiling_point(pressure) == pytest.approx(temperature, abs=1.0)


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("Therminol 66", "T66"),
        ("THERMINOL® VP1", "TVP1"),
        ("dowtherm a", "TVP1"),
        ("INCOMP::S800", "S800"),
        ("MEG[0.3]", "MEG-30%"),
        ("30 % ethylene glycol", "MEG-30%"),
        ("propylene glycol, 37.5 %", "MPG-37.5%"),
    ],
)
def test_names(written, name):
    assert fit_liquid(written).name == name


def test_coolprop_knows_every_trade_name():
    assert set(TRADE_NAMES.values()) <= {name.partition("[")[0] for name in every_name()}


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("MEG", "write its share, from 0 to 60 % by mass"),
        ("MEG-80%", "cover 0 to 60 % by mass, not 80 %"),
        ("AEG[30]", "by volume"),
        ("T66-30%", "takes no share"),
        ("Therminol 55", "no data for 'Therminol 55'; of that name there are Therminol 66"),
        ("Terminol 66", "Therminol 66"),
        ("Air", "unknown liquid"),
        ("Acetone", "no usable"),
        ("", "unknown liquid"),
    ],
)
def test_a_wrong_name_is_explained(written, cause):
    with pytest.raises(InputError, match=cause):
        fit_liquid(written)
