"""Drawn exchangers that boil or condense, against the fine-grid integration."""

import fluids
import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import fluesheet
from tests.unit_models import fine_grid
from tests.unit_models.harness import exchanger, gas, water
from tests.unit_models.test_tube_bank import BANK, BORE

DRY_GAS = {"N2": 80, "O2": 6, "CO2": 14}
PACK = {"length": 1.0, "width": 1.0, "plates": 100, "thickness": 1e-3, "hot_gap": 4e-3, "cold_gap": 2e-3}
ARRANGEMENTS = ("counterflow", "parallel", "crossflow")
DRAWS = 16


def flue(temperature=500.0, vapor=0.18):
    return gas(1.0, temperature, DRY_GAS) | {"mole_fraction": {"H2O": vapor}}


def spread(random, low, high):
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def boiling(random):
    temperature, pressure = random.uniform(700, 1200), random.choice([2e5, 1e6, 4e6, 1e7, 16.5e6])
    flow = (temperature - 450) * 1200 / 2.5e6 * spread(random, 0.6, 2.5)
    hot = {"hot.temperature": temperature, "hot.mole_fraction.H2O": random.uniform(0.05, 0.18)}
    return hot | {"cold.mass_flow": flow, "cold.pressure": pressure, "cold.temperature": random.uniform(335, 385)}


def condensing(random):
    hot = {"hot.temperature": random.uniform(372, 500), "hot.mole_fraction.H2O": spread(random, 0.1, 0.8)}
    cold = {"cold.mass_flow": spread(random, 1, 12), "cold.temperature": random.uniform(280, 312)}
    return hot | cold | {"cold.pressure": 1e6}


def from_cold(plant, changes):
    compiled = plant.compiled
    return fluesheet.Result(compiled, compiled.solve(compiled.targets(changes)))


def errors(results, model, arrangement, size, steps):
    """Of the duty at the unit's size, and of the size at its duty."""
    duties, sizes = (fine_grid.column([one[f"unit.{name}"] for one in results]) for name in ("duty", size))
    if arrangement == "crossflow":
        factors = np.array([0.85, 1, 1.18])
        found = fine_grid.across(model, sizes * factors[:, None], steps // 4)[0] / duties[:, 0]
        return 1 / found[:, 1] - 1, np.array([1 / np.interp(1, one, factors) - 1 for one in found])
    factors = 1 + np.array([-0.1, -0.04, -0.02, -0.006, -0.002, 0, 0.002, 0.006, 0.02, 0.04, 0.1])
    found = (sizes / fine_grid.along(model, duties * factors[:, None], arrangement == "parallel", steps)[0])[..., 0]
    return np.array([1 / np.interp(-1, -one, factors) - 1 for one in found]), found[:, 5] - 1


def verdict(results, duty_errors, size_errors, duty_limit, size_limit):
    warned = np.array([any("may be off" in one or "evaporate again" in one for one in r.warnings) for r in results])
    duty, size = np.abs(duty_errors).max(), np.abs(size_errors[~warned]).max()
    print(f"\n{len(results)} drawn, duty within {duty:.2%}; {warned.sum()} warned, the rest's size within {size:.2%}")
    assert duty < duty_limit
    assert size < size_limit
    assert not warned[np.abs(size_errors).argsort()[: len(results) // 4]].all()


@pytest.mark.parametrize("arrangement", ARRANGEMENTS)
def test_exchangers_known_by_ua(arrangement):
    random, most = np.random.default_rng(ARRANGEMENTS.index(arrangement)), 4 if arrangement == "parallel" else 10
    case = exchanger("heat_exchanger", flue(), water(1, temperature=300), ua=1e3, arrangement=arrangement)
    plant = fluesheet.load(case)
    draws = [boiling(random) | {"unit.ua": 1200 * spread(random, 0.7, most)} for _ in range(DRAWS + 4)]
    draws += [condensing(random) | {"unit.ua": 2500 * spread(random, 0.7, most)} for _ in range(DRAWS + 4)]
    results = [from_cold(plant, one) for one in draws]
    verdict(results, *errors(results, fine_grid.KnownByUA(results), arrangement, "ua", 600), 0.02, 0.05)


def corrugated_film(result):
    """Růčka's law, with the mean properties of the gas."""
    conductivity, viscosity, capacity = (
        (result[f"hot.{name}"] + result[f"cooled.{name}"]) / 2
        for name in ("conductivity", "viscosity", "heat_capacity")
    )
    diameter = 2 * PACK["hot_gap"] / (1 + PACK["hot_gap"])
    return (
        0.1
        * result["unit.hot_reynolds"] ** 0.7
        * (viscosity * capacity / conductivity) ** 0.4
        * conductivity
        / diameter
    )


@pytest.mark.parametrize("arrangement", ARRANGEMENTS)
def test_exchangers_rated_from_geometry(arrangement):
    random = np.random.default_rng(10 + ARRANGEMENTS.index(arrangement))
    keys = PACK | {"arrangement": arrangement, "surface": "corrugated", "material_conductivity": 16}
    plant = fluesheet.load(exchanger("plate_exchanger", flue(), water(1, temperature=300), **keys))
    for draw, lengths, limits in ((boiling, (0.2, 1.0), (0.02, 0.05)), (condensing, (0.06, 1.0), (0.07, np.inf))):
        results = []
        for _ in range(DRAWS):
            length = spread(random, *lengths)
            # In crossflow the water runs along the width, so a square plate keeps one reference for all.
            size = (
                {"unit.length": length}
                if arrangement != "crossflow"
                else {"unit.plates": 2 * round(100 * length**3 + 6)}
            )
            results.append(from_cold(plant, draw(random) | size))
        films = [corrugated_film(one) for one in results]
        perimeters = [one["unit.area"] / one["unit.length"] for one in results]
        model = fine_grid.ColburnHougen(results, films, films, fine_grid.corrugated_resistances(results), perimeters)
        verdict(results, *errors(results, model, arrangement, "area", 160), *limits)


def test_crossflow_in_which_slow_water_has_a_far_poorer_film_than_boiling_water():
    random = np.random.default_rng(30)
    keys = PACK | {"arrangement": "crossflow", "surface": "corrugated", "cold_gap": 0.05, "material_conductivity": 16}
    plant = fluesheet.load(exchanger("plate_exchanger", flue(), water(1, temperature=300), **keys))
    draws = [boiling(random) | {"unit.plates": 2 * round(spread(random, 8, 60))} for _ in range(DRAWS)]
    # Near the critical point, a film from the water's mean properties is itself some per cent off.
    results = [from_cold(plant, one) for one in draws if one["cold.pressure"] <= 1e7]
    films, perimeters = [corrugated_film(one) for one in results], [one["unit.area"] for one in results]
    model = fine_grid.ColburnHougen(results, films, films, fine_grid.corrugated_resistances(results), perimeters)
    verdict(results, *errors(results, model, "crossflow", "area", 400), 0.02, 0.05)


def test_the_duty_of_a_steam_coil_rises_evenly_with_its_rows():
    fins = {"fins": "solid", "fin_height": 0.012, "fin_thickness": 1e-3, "fin_pitch": 5e-3}
    tubes = {"tube_diameter": 0.038, "thickness": 3e-3, "tube_length": 2, "tubes_per_row": 14, "rows": 4}
    tubes |= {"transverse_pitch": 0.08, "longitudinal_pitch": 0.07, "inside": "hot", "arrangement": "crossflow"}
    steam = {"fluid": "water", "pressure": 2.8e5, "vapor_fraction": 1}
    plant = fluesheet.load(exchanger("tube_bank", steam, gas(10, 259), **tubes, **fins)).set(
        {"cooled.vapor_fraction": 0}
    )
    rows = np.linspace(3, 5, 41)
    results = [plant.set({"unit.rows": one}).solve() for one in rows]
    duties = np.array([one["unit.duty"] for one in results])
    assert (np.diff(duties) > 0).all()
    # The tubes in front flood, so it stays a little under a coil whose every tube condenses.
    capacity = 10 * results[0]["cold.heat_capacity"]
    ideal = np.array(
        [-np.expm1(-one["unit.ua"] / capacity) * capacity * (one["hot.temperature"] - 259) for one in results]
    )
    assert ((0.88 * ideal < duties) & (duties < ideal)).all()


@pytest.mark.parametrize("arrangement", ["counterflow", "crossflow"])
def test_a_humid_exhaust_that_warms_air(arrangement):
    random, keys = np.random.default_rng(20), PACK | {"arrangement": arrangement, "surface": "corrugated"}
    plant, results = fluesheet.load(exchanger("plate_exchanger", flue(), gas(1.0), **keys)), []
    for _ in range(DRAWS):
        hot = {"hot.temperature": random.uniform(360, 430), "hot.mole_fraction.H2O": spread(random, 0.08, 0.5)}
        air = {"cold.mass_flow": spread(random, 0.7, 3), "cold.temperature": random.uniform(275, 300)}
        results.append(from_cold(plant, hot | air | {"unit.plates": 2 * round(spread(random, 15, 150))}))
    films = [corrugated_film(one) for one in results]
    beyond = fine_grid.column([1 / one["unit.cold_film_coefficient"] + 1e-3 / 16 for one in results])
    model = fine_grid.ColburnHougen(results, films, films, lambda _: beyond, [one["unit.area"] for one in results])
    verdict(results, *errors(results, model, arrangement, "area", 120), 0.07, np.inf)

    def read(path):
        return fine_grid.column([one[path] for one in results])

    if arrangement == "crossflow":
        vapor = fine_grid.across(model, read("unit.area"), 30)[1][1].mean(axis=2, keepdims=True)
    else:
        vapor = fine_grid.along(model, read("unit.duty"), False, 120)[1][1]
    latent_heat = 2.4e6 * (read("cooled.condensate") - (model.start[1] - vapor) * fine_grid.WATER_MASS)
    print(f"condensate within {np.abs(latent_heat / read('unit.duty')).max():.2%} of the duty")
    assert np.abs(latent_heat / read("unit.duty")).max() < 0.07


def test_water_that_boils_unasked_is_pointed_out():
    plant = fluesheet.load(exchanger("heat_exchanger", flue(870), water(0.4, 2e5, temperature=350), ua=800))
    assert "its water boils, at 120.2 °C" in plant.solve().warnings[0]
    assert not plant.set({"cold.mass_flow": 4}).solve().warnings
    assert not plant.set({"cold.mass_flow": "free", "heated.vapor_fraction": 0.5}).solve().warnings


def test_the_pressure_drop_of_a_once_through_boiler_matches_fluids():
    """Homogeneous friction, summed over the length that each step of the duty takes."""
    keys = BANK | {"tubes_per_row": 4, "tube_length": 3, "rows_per_pass": 1, "pass_loss_coefficient": 0}
    plant = fluesheet.load(exchanger("tube_bank", flue(1000), water(0.3, 4e6, temperature=340), **keys))
    for pressure, flow, rows in ((4e6, 0.25, 60), (2e6, 0.22, 40), (1e7, 0.3, 90), (1e6, 0.4, 50), (4e6, 0.6, 30)):
        result = plant.set({"cold.pressure": pressure, "cold.mass_flow": flow, "unit.rows": rows}).solve()
        model, heats = fine_grid.KnownByUA([result]), (np.arange(100) + 0.5) / 100 * result["unit.duty"]
        differences = model.rates((heats - result["unit.duty"])[None, None, None], heats[None, None])[0].ravel()
        enthalpies, flux = result["cold.table_enthalpy"] + heats / flow, flow / (np.pi * BORE**2)
        mean = pressure - result["unit.cold_pressure_drop"] / 2
        density, viscosity, conductivity, prandtl, quality = PropsSI(
            ["D", "V", "L", "Prandtl", "Q"], "H", enthalpies, "P", mean, "Water"
        ).T
        wet, saturated = (quality > 0) & (quality < 1), PropsSI("V", "P", mean, "Q", [0, 1], "Water")
        viscosity[wet] = fluids.gas_liquid_viscosity(quality[wet], *saturated, Method="McAdams")
        reynolds = flux * BORE / viscosity
        friction = np.array([fluids.friction_factor(one, 5e-5 / BORE) for one in reynolds])
        smooth = (0.79 * np.log(reynolds) - 1.64) ** -2
        films = np.where(
            wet, 1e4, ht.turbulent_Gnielinski(reynolds, np.where(wet, 1, prandtl), smooth) * conductivity / BORE
        )
        lengths = (1 / result["unit.hot_film_coefficient"] + 6e-5 + 0.028 / BORE / films) / differences
        gradients = friction / BORE * flux**2 / (2 * density)
        expected = 3 * rows * np.average(gradients, weights=lengths)
        print(f"pressure drop off by {result['unit.cold_pressure_drop'] / expected - 1:.1%}")
        assert result["unit.cold_pressure_drop"] == pytest.approx(expected, rel=0.05)
