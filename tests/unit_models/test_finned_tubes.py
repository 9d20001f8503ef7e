"""Finned tube banks against `ht`, and wet fins against the conduction equation."""

from math import exp, pi, sqrt, tanh

import fluids
import ht
import numpy as np
import pytest
from scipy.special import i0, i1, k0, k1

import fluesheet
from fluesheet.correlations.convection.finned_tubes import FinnedBank, FinnedTube, fin_conduction
from fluesheet.errors import InputError, SolveError
from tests.unit_models import fine_grid
from tests.unit_models.harness import FLUE_GAS, UnitHarness, exchanger, gas, water
from tests.unit_models.test_plate_exchanger import NITROGEN, mean_properties

BANK = {
    "tube_diameter": 0.038,
    "thickness": 0.003,
    "tube_length": 2.0,
    "transverse_pitch": 0.085,
    "longitudinal_pitch": 0.074,
    "tubes_per_row": 12,
    "rows": 8,
    "rows_per_pass": 1,
    "fins": "solid",
    "fin_height": 0.015,
    "fin_thickness": 0.001,
    "fin_pitch": 0.005,
}
SERRATED = BANK | {"fins": "serrated", "fin_segment_width": 0.004}


class TestFinnedBank(UnitHarness):
    CASE = exchanger("tube_bank", gas(6, "300 degC", FLUE_GAS), water(8, temperature="30 degC"), segments=2, **BANK)
    EDGES = {
        "huge": {"unit.rows": 300},
        "poor fins": {"unit.fin_thickness": 1e-4, "unit.hot_fouling": 0.01},
        "backwards": {"hot.temperature": 340, "cold.temperature": 420},
        "fins sized, serrated in line": {
            "unit.fins": "serrated",
            "unit.fin_segment_width": 0.004,
            "unit.layout": "in_line",
            "unit.fin_pitch": "free",
            "cooled.temperature": "170 degC",
        },
    }


def geometry_of(result):
    sizes = ("tubes_per_row", "tube_length", "tube_diameter", "fin_thickness", "fin_height")
    return fluids.AirCooledExchanger(
        tube_rows=round(result["unit.rows"]),
        tube_passes=1,
        pitch_normal=result["unit.transverse_pitch"],
        pitch_parallel=result["unit.longitudinal_pitch"],
        fin_interval=result["unit.fin_pitch"],
        **{name: result[f"unit.{name}"] for name in sizes},
    )


def by_ht(law, result, side, conductivity_of_fins):
    """The coefficient on the bare tube, and the pressure drop."""
    bank, flow = geometry_of(result), result[f"{side}.mass_flow"]
    outlet = {"hot": "cooled", "cold": "heated"}[side]
    density, viscosity, conductivity, prandtl = mean_properties(result, side, outlet, "Nitrogen")
    shared = ("A_min", "A_increase", "tube_diameter", "pitch_parallel", "pitch_normal", "tube_rows")
    shared = {name: getattr(bank, name) for name in shared} | {"m": flow, "rho": density, "mu": viscosity}
    fins = ("A", "A_fin", "A_tube_showing", "fin_diameter", "fin_thickness", "bare_length")
    thermal = {"Cp": prandtl * conductivity / viscosity, "k": conductivity, "k_fin": conductivity_of_fins}
    coefficient = law(**shared, **thermal, **{name: getattr(bank, name) for name in fins})
    opening = bank.A_min / (result["unit.width"] * bank.tube_length)
    return coefficient, ht.dP_ESDU_high_fin(flow_area_contraction_ratio=opening, **shared)


def on_bare_tube(result, side):
    bank = geometry_of(result)
    working = result["unit.area"] - (1 - result["unit.fin_efficiency"]) * (result["unit.area"] - bank.A_tube_showing)
    return result[f"unit.{side}_film_coefficient"] * working / result["unit.bare_area"]


def exact_tip(reach, ratio):
    root, tip = reach / (ratio - 1), reach * ratio / (ratio - 1)
    return 1 / tip / (i0(root) * k1(tip) + k0(root) * i1(tip))


@pytest.mark.parametrize("ratio", [1.05, 1.5, 2.25, 3.0])
@pytest.mark.parametrize("reach", [0.01, 0.5, 1.0, 2.0, 5.0])
def test_a_circular_fin_follows_the_bessel_functions(reach, ratio):
    efficiency, tip = fin_conduction(reach, ratio)
    exact = ht.fin_efficiency_Kern_Kraus(2.0, 2 * ratio, 2.0, 1.0, (reach / (ratio - 1)) ** 2)
    assert efficiency == pytest.approx(exact, rel=0.015)
    assert tip == pytest.approx(exact_tip(reach, ratio), abs=0.005)


@pytest.fixture(scope="module")
def economiser():
    return fluesheet.load(exchanger("tube_bank", gas(8, 650, NITROGEN), water(12, 3e6, temperature=360), **BANK))


def test_drawn_banks_match_ht(economiser):
    random, plant, worst = np.random.default_rng(0), economiser.compiled, np.zeros(2)
    for _ in range(30):
        diameter, height = random.uniform(0.025, 0.05), random.uniform(0.009, 0.0155)
        across = (diameter + 2 * height) * random.uniform(1.02, 1.7)
        sizes = {
            "tube_diameter": diameter,
            "fin_height": height,
            "fin_thickness": random.uniform(4e-4, 1.3e-3),
            "fin_pitch": random.uniform(2.4e-3, 6.3e-3),
            "transverse_pitch": across,
            "longitudinal_pitch": (diameter + 2 * height) * random.uniform(0.88, 1.3),
            "rows": int(random.integers(1, 9)),
        }
        changes = {f"unit.{name}": size for name, size in sizes.items()}
        result = fluesheet.Result(plant, plant.solve(plant.targets(changes)))
        found = on_bare_tube(result, "hot"), result["unit.hot_pressure_drop"]
        worst = np.maximum(worst, abs(np.divide(found, by_ht(ht.h_ESDU_high_fin, result, "hot", 50.0)) - 1))
        assert result["unit.area"] == pytest.approx(geometry_of(result).A)
    print(f"coefficient within {worst[0]:.2%}, pressure drop within {worst[1]:.2%}")
    assert worst.max() < 0.01


def test_duty_tip_and_mass_of_a_fouled_economiser(economiser):
    plant = economiser.compiled
    result = fluesheet.Result(plant, plant.solve(plant.targets({"unit.hot_fouling": 0.002})))
    bank, covered = geometry_of(result), 1 / (1 / result["unit.hot_film_coefficient"] + 0.002)
    efficiency = ht.fin_efficiency_Kern_Kraus(0.038, 0.068, 0.001, 50, covered)
    outside = 1 / (covered * (efficiency * bank.A_fin + bank.A_tube_showing))
    inside = ht.R_cylinder(0.032, 0.038, 50, 192) + 1 / (result["unit.cold_film_coefficient"] * pi * 0.032 * 192)
    ends = [result[f"{name}.temperature"] for name in ("hot", "cooled", "cold", "heated")]
    assert result["unit.duty"] == pytest.approx(ht.LMTD(*ends) / (outside + inside), rel=0.005)
    root = result["unit.hottest_wall_temperature"]
    assert root == pytest.approx(ends[3] + (650 - ends[3]) * inside / (inside + outside), abs=3)
    tip = 650 - (650 - root) * exact_tip(0.0155 * sqrt(2 * covered / 0.05), 69 / 38)
    assert result["unit.fin_tip_temperature"] == pytest.approx(tip, abs=0.5)
    metal = pi / 4 * (0.038**2 - 0.032**2 + (0.068**2 - 0.038**2) / 5)
    assert result["unit.mass"] == pytest.approx(7800 * 192 * metal)
    assert not result.warnings


def test_an_air_cooler_with_aluminium_fins_matches_ht():
    """Equal pitches tell `ht` that the tubes are in line."""
    keys = BANK | {"inside": "hot", "fin_material": "aluminium", "layout": "in_line", "longitudinal_pitch": 0.085}
    result = fluesheet.load(exchanger("tube_bank", water(12, temperature=400), gas(6, 300, NITROGEN), **keys)).solve()
    assert on_bare_tube(result, "cold") == pytest.approx(by_ht(ht.h_Ganguli_VDI, result, "cold", 160.0)[0], rel=0.01)
    assert result["heated.temperature"] < result["unit.fin_tip_temperature"] < result["unit.hottest_wall_temperature"]
    assert result["unit.fin_mass"] == pytest.approx(2800 * 192 * pi / 4 * (0.068**2 - 0.038**2) / 5)


def test_serrated_fins_follow_escoa():
    case = exchanger("tube_bank", gas(8, 650, NITROGEN), water(12, 3e6, temperature=360), **SERRATED)
    result = fluesheet.load(case).solve()
    density, viscosity, conductivity, prandtl = mean_properties(result, "hot", "cooled", "Nitrogen")
    flux, film = 8 / (24 * (0.085 - 0.044)), result["unit.hot_film_coefficient"]
    reynolds, mean = flux * 0.038 / viscosity, (650 + result["cooled.temperature"]) / 2
    fins = mean - result["unit.duty"] / result["unit.area"] / film
    colburn = 0.25 * reynolds**-0.35 * (0.55 + 0.45 * exp(-0.35 * 15 / 4)) * (0.7 + 0.7 * exp(-74 / 85))
    nusselt = colburn * sqrt(68 / 38) * (mean / fins) ** 0.25 * reynolds * prandtl ** (1 / 3)
    assert film == pytest.approx(nusselt * conductivity / 0.038, rel=0.01)
    reach = 0.0155 * sqrt(film * 2 * 0.005 / (50 * 0.001 * 0.004))
    straight = tanh(reach) / reach
    assert result["unit.fin_efficiency"] == pytest.approx(straight * (0.9 + 0.1 * straight))
    assert result["unit.area"] == pytest.approx(192 * pi * 0.038 * (0.8 + 200 * (0.03 * 0.005 + 4e-6) / 0.004))
    # ESCOA's own form, in pounds, feet, hours and inches of water.
    friction = (0.07 + 8 * reynolds**-0.45) * 0.11 * (0.05 * 85 / 38) ** (-0.7 * 3.75**0.23) * sqrt(68 / 38)
    friction *= 1.1 + 1.8 * exp(-2 * 74 / 85) - 0.7 * exp(-0.6 * 74 / 85)
    inches = friction * (flux * 737.34) ** 2 * 8 / (density / 16.018 * 1.083e9)
    assert result["unit.hot_pressure_drop"] == pytest.approx(inches * 248.84, rel=0.01)


def test_escoa_is_near_esdu():
    tube = FinnedTube(0.038, 0.015, 0.001, 0.004)
    staggered, in_line = (FinnedBank(tube, 0.085, 0.074, 8, one) for one in (True, False))
    assert staggered.escoa_nusselt(1e4, 0.7) == pytest.approx(staggered.esdu_nusselt(1e4, 0.7), rel=0.2)
    assert staggered.escoa_loss(1e4) == pytest.approx(staggered.esdu_loss(1e4), rel=0.2)
    assert in_line.escoa_nusselt(1e4, 0.7) < staggered.escoa_nusselt(1e4, 0.7)
    assert in_line.escoa_loss(1e4) < staggered.escoa_loss(1e4)


class WetFins(fine_grid.ColburnHougen):
    """Colburn and Hougen's flux at each radius of a fin, whose conduction is integrated from the tip to the root."""

    def __init__(self, result, convection, conductivity):
        film = convection + result["unit.radiation_coefficient"]
        super().__init__(
            [result], [film], [convection], lambda _: 1e-9, [result["unit.area"] / 0.1 / result["unit.rows"]]
        )
        self.coolant, self.conductivity, self.surface = (
            self.cold,
            conductivity,
            result["unit.area"] / result["unit.tubes"] / 2,
        )
        self.tube = ht.R_cylinder(0.032, 0.038, 50, 1) + 1 / (result["unit.cold_film_coefficient"] * pi * 0.032)
        self.tips = []

    def rates(self, state, taken):
        coolant = self.coolant(taken).item()
        metal = np.linspace(coolant, state[0].item(), 120)
        self.cold = lambda _: metal[None, None]
        flux, changes = super().rates(state, taken)

        def local(temperatures):
            return np.array([np.interp(temperatures, metal, one.ravel()) for one in (flux, *changes)])

        temperature, step = metal.copy(), 0.015 / 20
        drawn = local(temperature) * pi * 0.068 * 0.001
        for radius in 0.034 - step * (np.arange(20) + 0.5):
            conductance = self.conductivity * 2 * pi * radius * 0.001 / (step / 2)
            temperature -= drawn[0] / conductance
            drawn += local(temperature) * 4 * pi * radius * step
            temperature -= drawn[0] / conductance
        drawn = (drawn + local(temperature) * pi * 0.038 * 0.004) / 0.005
        needed = temperature - drawn[0] * self.tube
        self.tips.append(np.interp(coolant, needed, metal))
        mean = np.array([np.interp(coolant, needed, one) for one in drawn]).reshape(3, 1, 1, 1) / self.surface
        return mean[0], mean[1:]


def test_wet_fins_follow_the_conduction_equation():
    flue = gas(3.0, "150 degC", {"N2": 71, "CO2": 9, "H2O": 18, "O2": 2})
    case = exchanger("tube_bank", flue, water(8.0, temperature=300), fin_material_conductivity=50, **BANK)
    plant = fluesheet.load(case).compiled
    for conductivity, coolant, rows in (
        (16, 295, 6),
        (16, 315, 12),
        (50, 295, 12),
        (50, 318, 6),
        (160, 305, 8),
        (50, 345, 6),
    ):
        changes = {"unit.fin_material_conductivity": conductivity, "cold.temperature": coolant, "unit.rows": rows}
        result = fluesheet.Result(plant, plant.solve(plant.targets(changes)))
        viscosity, gas_conductivity, capacity = (
            (result[f"hot.{name}"] + result[f"cooled.{name}"]) / 2
            for name in ("viscosity", "conductivity", "heat_capacity")
        )
        reynolds = (3.0 - result["cooled.condensate"] / 2) / geometry_of(result).A_min * 0.038 / viscosity
        bank = FinnedBank(FinnedTube(0.038, 0.015, 0.001, 0.004), 0.085, 0.074, rows, True)
        convection = bank.esdu_nusselt(reynolds, viscosity * capacity / gas_conductivity) * gas_conductivity / 0.038
        model = WetFins(result, convection, conductivity)
        duties = result["unit.duty"] * np.array([1.0, 0.95])
        (area, (_, vapor)), (smaller, _) = (
            fine_grid.along(model, fine_grid.column([one]), False, 20) for one in duties
        )
        error = 0.05 * (area.item() - result["unit.area"]) / (area - smaller).item()
        condensate = ((model.start[1] - vapor) * fine_grid.WATER_MASS).item()
        assert abs(error) < 0.02
        assert result["cooled.condensate"] == pytest.approx(condensate, rel=0.02, abs=1e-6)
        assert result["unit.fin_tip_temperature"] == pytest.approx(model.tips[0], abs=4)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [({"unit.fin_height": 0.025}, "would overlap"), ({"unit.fin_thickness": 0.005}, "leave no gap")],
)
def test_fins_that_cannot_be_built_are_refused(economiser, changes, cause):
    plant = economiser.compiled
    with pytest.raises(SolveError, match=cause):
        plant.solve(plant.targets(changes))


@pytest.mark.parametrize("change", [{"unit.fin_height": 0.02}, {"unit.fin_pitch": 0.01}, {"hot.mass_flow": 1}])
def test_a_bank_outside_the_data_warns(economiser, change):
    plant = economiser.compiled
    result = fluesheet.Result(plant, plant.solve(plant.targets(change)))
    assert any("outside the range of the ESDU" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        (BANK | {"fins": "none"}, "is for finned tubes"),
        (SERRATED | {"fins": "solid"}, "no fin_segment_width"),
        (SERRATED | {"fin_correlation": "esdu"}, "does not cover serrated"),
        (BANK | {"inside": "hot"}, "for a gas outside"),
    ],
)
def test_entries_that_do_not_suit_the_fins_are_refused(keys, cause):
    with pytest.raises(InputError, match=cause):
        fluesheet.load(exchanger("tube_bank", gas(8, 650), water(12, temperature=360), **keys)).solve()
