import math
from itertools import product

import numpy as np
import pytest
from scipy.constants import R

import fluesheet
from tests.flowsheets.burner import burner
from tests.unit_models.harness import exchanger, gas

CAPACITY_RATE = 2.5 * R / 0.039948
"""Of 1 kg/s of argon, in W/K."""


def balanced_exchanger():
    """Its duty is C ΔT UA / (C + UA), so optima have closed forms."""
    return fluesheet.load(exchanger("heat_exchanger", gas(1, 700, {"Ar": 1}), gas(1, 300, {"Ar": 1}), ua=500))


UA = {"unit.ua": ("0.1 kW/K", "20 kW/K")}


@pytest.fixture(scope="module")
def least_ua():
    limits = {"hot enough": "heated.temperature >= 600 K", "idle": "unit.duty <= 1 MW"}
    return balanced_exchanger().optimize(minimize="unit.ua", decisions=UA, constraints=limits)


def test_an_interior_optimum_matches_its_closed_form():
    best = balanced_exchanger().optimize(maximize="unit.duty - 16 K * unit.ua", decisions=UA)
    assert best.status == "optimal"
    assert best["unit.ua"] == pytest.approx(CAPACITY_RATE * (math.sqrt(400 / 16) - 1), rel=1e-4)
    assert best.shadow_prices == {}
    assert best.start["unit.ua"] == 500


def test_an_active_limit_is_met_and_priced(least_ua):
    assert least_ua["unit.ua"] == pytest.approx(3 * CAPACITY_RATE, rel=1e-4)
    assert 600 <= least_ua["heated.temperature"] < 600.0001
    assert least_ua.shadow_prices == {"hot enough": pytest.approx(CAPACITY_RATE * 400 / 100**2, rel=1e-4)}
    assert least_ua.show_price(least_ua.limits[0]) == "0.0208 kW/K per K"


def test_a_bound_is_priced_with_the_sign_of_the_objective():
    best = balanced_exchanger().optimize(maximize="unit.duty", decisions={"unit.ua": (100, 2000)})
    slope = 400 * (CAPACITY_RATE / (CAPACITY_RATE + 2000)) ** 2
    assert best.shadow_prices == {"unit.ua.upper": pytest.approx(slope, rel=1e-4)}


def test_the_saved_optimum_is_a_case_that_gives_it_again(least_ua, tmp_path):
    least_ua.save(tmp_path / "best.toml")
    saved = fluesheet.load(tmp_path / "best.toml")
    assert saved.solve()["heated.temperature"] == pytest.approx(least_ua["heated.temperature"], rel=1e-10)
    assert saved.optimize().design == pytest.approx(least_ua.design, rel=1e-6)


def test_conflicting_limits_are_named_and_innocent_ones_are_not():
    limits = {"hot": "heated.temperature >= 600 K", "dry": "cooled.temperature >= 450 K", "idle": "unit.duty <= 1 MW"}
    with pytest.raises(fluesheet.SolveError, match="conflict") as error:
        balanced_exchanger().optimize(minimize="unit.ua", decisions=UA, constraints=limits)
    assert [name in str(error.value) for name in ("(hot)", "(dry)", "(idle)")] == [True, True, False]


def test_a_bound_in_the_way_is_named():
    with pytest.raises(fluesheet.SolveError, match=r"unit.ua <= 20 kW/K"):
        balanced_exchanger().optimize(minimize="unit.ua", decisions=UA, constraints=["heated.temperature >= 699 K"])


def test_more_starts_leave_a_local_minimum():
    plant = balanced_exchanger().add_quantity("x", "0.9")
    settings = {"minimize": "(x^2 - 1)^2 + 0.3 * x", "decisions": {"x": (-2, 2)}}
    roots = np.sort(np.roots([4, 0, -4, 0.3]))
    assert plant.optimize(**settings, starts=1)["x"] == pytest.approx(roots[2], rel=1e-5)
    assert plant.optimize(**settings)["x"] == pytest.approx(roots[0], rel=1e-5)


@pytest.mark.parametrize(
    ("objective", "start", "expected"),
    [("exp(x) - 2 * x", 40, math.log(2)), ("1 / x + x", 1e-9, 1), ("(x - 2.2)^4", 40, 2.2)],
)
def test_a_steep_start_does_not_end_the_search_early(objective, start, expected):
    plant = balanced_exchanger().add_quantity("x", start)
    best = plant.optimize(minimize=objective, decisions={"x": (1e-9, 40)}, starts=1)
    assert (best["x"], best.warnings) == (pytest.approx(expected, rel=1e-4), [])


def test_a_design_without_a_payback_does_not_meet_a_limit_on_it():
    plant = fluesheet.load(burner(duty="10 kW", baseline=burner(), investments={"coil": "1000 EUR"}))
    decisions = {"coil.duty": ("-50 kW", "50 kW")}
    best = plant.optimize(minimize="coil.duty", decisions=decisions, constraints="economics.payback <= 2 years")
    assert best.value("economics.saving", "EUR/year") == pytest.approx(1000 / 2)


@pytest.mark.parametrize(
    "constraints", [["sqrt(x - 9) >= 1"], ["x / zero >= 1"], ["x == 1", "2 * x == 2", "3 * x == 3"]]
)
def test_a_start_from_which_no_search_can_be_made_is_not_called_optimal(constraints):
    plant = balanced_exchanger().add_quantity("x", 1).add_quantity("y", 3).add_quantity("zero", 0)
    with pytest.raises(fluesheet.SolveError, match="No optimum was found"):
        plant.optimize(minimize="y", decisions={"x": (0, 4), "y": (0, 4)}, constraints=constraints)


def test_least_fuel_stops_where_the_plant_sustains_itself():
    plant = fluesheet.load("waste-gas-plant")
    best = plant.optimize(minimize="plant.fuel", decisions={"waste_gas.mole_fraction.VOC": ("0.5 %", "2 %")})
    assert "self-sustaining" in best.warnings[0]
    assert best["plant.fuel"] == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"decisions": UA}, "name one objective"),
        ({"minimize": "unit.ua"}, "name what may change"),
        ({"minimise": "unit.ua"}, "Did you mean 'minimize'"),
        ({"minimize": "unit.ua", "decisions": {"unit.ua": (5, 1)}}, "lower one comes first"),
        ({"minimize": "unit.ua", "decisions": {"unit.au": (1, 5)}}, "unknown key 'au'"),
        ({"minimize": "unit.ua", "decisions": {"unit.duty": (1, 5)}}, "Too many specifications"),
        ({"minimize": "unit.ua", "decisions": UA, "constraints": ["unit.duty <= 3"]}, "needs its unit"),
        ({"minimize": "unit.ua", "decisions": {"hot.mass_flow": (1, 2), "hot.molar_flow": (1, 2)}}, "the same thing"),
        ({"minimize": "unit.ua", "decisions": UA, "starts": 0}, "whole number from 1"),
        ({"minimize": "unit.ua", "decisions": UA, "starts": 2.5}, "whole number from 1"),
        ({"minimize": "unit.ua", "decisions": UA, "starts": math.inf}, "whole number from 1"),
    ],
)
def test_bad_settings_are_named(settings, message):
    with pytest.raises(fluesheet.InputError, match=message):
        balanced_exchanger().optimize(**settings)


def test_a_front_of_two_follows_the_closed_form():
    front = balanced_exchanger().pareto(
        minimize="unit.ua", maximize="unit.duty", decisions=UA, points=7, outputs="heated.temperature"
    )
    ua, duty = front["unit.ua [W/K]"].to_numpy(), front["unit.duty [W]"].to_numpy()
    assert ua[[0, -1]] == pytest.approx([100, 20_000], rel=1e-4)
    assert duty == pytest.approx(400 * CAPACITY_RATE * ua / (CAPACITY_RATE + ua), rel=1e-4)
    assert front["heated.temperature [K]"].to_numpy() == pytest.approx(300 + duty / CAPACITY_RATE, rel=1e-4)
    assert np.diff(duty) == pytest.approx(np.ptp(duty) / 6, rel=1e-4)


def test_no_design_of_a_front_of_three_is_dominated():
    decisions = UA | {"cold.mass_flow": (0.5, 3)}
    plant = balanced_exchanger()
    front = plant.pareto(
        minimize="unit.ua", maximize=["unit.duty", "heated.temperature"], decisions=decisions, points=3
    )
    scores = front.iloc[:, :3].to_numpy() * [1, -1, -1]
    grid = product(np.geomspace(100, 2e4, 15), np.linspace(0.5, 3, 15))
    others = [plant.set({"unit.ua": ua, "cold.mass_flow": flow}).solve() for ua, flow in grid]
    rivals = np.vstack([scores, [[one["unit.ua"], -one["unit.duty"], -one["heated.temperature"]] for one in others]])
    assert len(front) >= 6
    assert not any((rivals < score - 1e-6 * np.abs(score)).all(axis=1).any() for score in scores)
