import numpy as np
import pandas as pd
import pytest
from scipy import stats

import fluesheet
from fluesheet.errors import InputError, SolveError
from fluesheet.optimization.fit.data import read_data
from fluesheet.optimization.fit.estimation import Estimation
from fluesheet.optimization.fit.predictions import Predictions
from tests.optimization.study_cases import recuperator

COOLED, WARMED = "cooled.temperature [K]", "warmed.temperature [K]"


@pytest.fixture(scope="module")
def exact():
    """Generated with 2 kW/K, where the case has 1.5."""
    plant = recuperator().set({"exchanger.ua": "2 kW/K"})
    table = plant.sweep({"hot.mass_flow": "0.6:2 kg/s:8"}, outputs=["cooled.temperature", "warmed.temperature"])
    return table.filter(like="[")


def noisy(exact, seed=0):
    random = np.random.default_rng(seed)
    return exact.assign(
        **{name: exact[name] + random.normal(0, size, 8) for name, size in ((COOLED, 3), (WARMED, 0.5))}
    )


def test_a_straight_line_has_the_intervals_of_linear_regression():
    line = {"slope": "1", "offset": "0", "x": "1", "y": "offset + slope * x"}
    xs = np.arange(1.0, 9)
    ys = 3 + 0.5 * xs + np.random.default_rng(0).normal(0, 0.3, 8)
    fit = recuperator(quantities=line).fit({"x": xs, "y": ys}, ["slope", "offset"], uncertainty={"y": 1e-3})
    expected = stats.linregress(xs, ys)
    assert fit.parameters["value"].tolist() == pytest.approx([expected.slope, expected.intercept], rel=1e-6)
    assert fit.parameters["standard_error"].tolist() == pytest.approx([expected.stderr, expected.intercept_stderr])
    assert fit.parameters["upper"]["slope"] == pytest.approx(expected.slope + 2.446912 * expected.stderr)
    assert "times its stated uncertainty" in fit.warnings[0]


def test_intervals_cover_the_truth_about_95_times_in_100(exact):
    case, predictions, errors = recuperator().case, None, []
    columns = {WARMED: "1 * warmed.temperature"}  # as an expression, which spares the check of heat balances
    for seed in range(40):
        data = read_data(case, noisy(exact, seed), {"parameters": "exchanger.ua", "columns": columns})
        predictions = predictions or Predictions(data, 10)
        found = Estimation(data, predictions).run(case).parameters.iloc[0]
        errors.append((found["value"] - 2000) / (found["upper"] - found["value"]))
    # Of 40 sound intervals, fewer than 35 cover in 1 % of trials. Too wide ones would show in the second figure.
    assert np.count_nonzero(np.abs(errors) < 1) >= 35
    assert 0.35 < np.std(errors) < 0.65


def test_the_waste_gas_plant_gives_back_its_parameters_and_is_saved(tmp_path):
    true = {"preheater.ua": 12e3, "evaporator.ua": 3e3, "VOC.lhv": 25e6}
    outputs = ["fuel.mass_flow", "steam.mass_flow", "stack.temperature"]
    data = fluesheet.load("waste-gas-plant").set(true).sweep({"waste_gas.mass_flow": "14:20 t/h:4"}, outputs=outputs)
    fit = fluesheet.load("waste-gas-plant").fit(data, list(true))
    assert fit.values == pytest.approx(true, rel=1e-6)
    assert not fit.inseparable
    fit.save(tmp_path / "fitted.toml")
    assert fluesheet.load(tmp_path / "fitted.toml").specifications.items() >= fit.values.items()


def test_parameters_that_cannot_be_told_apart_are_named(exact):
    factors = {"area": "50 m^2", "coefficient": "30 [W/m2/K]", "idle": "1", "bias": "0 K"}
    plant = recuperator(quantities=factors, equations={"ua": "exchanger.ua == area * coefficient"})
    plant.set({"exchanger.ua": "free"})
    fit = plant.fit(noisy(exact), ["area", "hot.temperature", "coefficient", "idle"])
    assert fit.inseparable == [["area", "coefficient"]]
    assert fit.values["area"] * fit.values["coefficient"] == pytest.approx(2000, rel=0.03)
    assert fit.values["area"] / 50 == pytest.approx(fit.values["coefficient"] / 30, rel=0.01)
    assert np.isinf(fit.parameters["standard_error"]).tolist() == [True, False, True, True]
    assert fit.values["idle"] == 1
    assert "cannot tell area and coefficient apart" in fit.warnings[0]
    assert fit.warnings[1] == "no measured value depends on idle"


def test_a_row_whose_own_balance_is_off_is_flagged_whatever_the_model_says(exact):
    data = exact.copy()
    data.loc[2, WARMED] -= 0.1 * (data[WARMED][2] - 293.15)
    # Held far from the truth, the model misses every row, but only one is wrong in itself.
    held = recuperator().fit(data, {"exchanger.ua": ["0.5 kW/K", "0.6 kW/K"]})
    assert held.flagged == [3]
    assert held.balances["error"].tolist() == pytest.approx([0, 0, 0.1, 0, 0, 0, 0, 0], abs=4e-3)
    assert any("stands at its bound" in warning for warning in held.warnings)
    assert not recuperator().fit(data, "exchanger.ua", balance_tolerance="15 %").flagged
    assert recuperator().fit(data, "exchanger.ua", drop_flagged=True).values == pytest.approx({"exchanger.ua": 2000})


def test_a_wrong_steam_meter_breaks_the_balance_of_a_boiler():
    plant = fluesheet.load("waste-gas-plant")
    # The published base case (Freisleben 2019), and the same with a fifth more steam.
    data = {"flue_after_evaporator.temperature [degC]": [608, 608], "steam.mass_flow [kg/h]": [2602, 3122]}
    fit = plant.fit(data, "evaporator.ua")
    assert fit.balances["error"].tolist() == pytest.approx([0, -1 / 6], abs=0.015)
    assert fit.flagged == [2]


def test_a_file_with_its_own_names_gaps_and_groups(exact, tmp_path):
    table = pd.DataFrame({"FI1 [kg/s]": exact.iloc[:, 0], "TI2 [K]": exact[COOLED], "crew": list("AAAABBBC"), "x": 1})
    table.loc[0, "FI1 [kg/s]"] = table.loc[1, "TI2 [K]"] = None
    table.to_csv(tmp_path / "data.csv", sep=";", decimal=",", index=False)
    settings = {
        "parameters": ["exchanger.ua"],
        "columns": {"FI1": "hot.mass_flow", "TI2": "cooled.temperature"},
        "rows": {"crew": ["A", "B"]},
        "group": "crew",
    }
    fit = recuperator(fit=settings).fit(tmp_path / "data.csv")
    assert fit.values == pytest.approx({"exchanger.ua": 2000})
    assert fit.errors[["group", "rows"]].to_numpy().tolist() == [["", 5], ["A", 2], ["B", 3]]
    assert fit.warnings == ["columns not used: x", "row left out: data.csv, line 2, FI1: the value is missing"]


def test_a_whole_sweep_serves_as_data_but_for_its_zeros():
    table = recuperator().set({"exchanger.ua": "2 kW/K"}).sweep({"hot.mass_flow": "1:2 kg/s:3"})
    fit = recuperator().fit(table, "exchanger.ua")
    assert fit.values == pytest.approx({"exchanger.ua": 2000})
    assert "plant.power" in fit.warnings[-1]
    assert "hot.dew_point" in fit.points["path"].tolist()


def test_one_point_gives_intervals_from_the_usual_error(exact):
    fit = recuperator().fit(exact[["hot.mass_flow [kg/s]", COOLED]][:1], "exchanger.ua")
    slope = (
        recuperator()
        .set({"hot.mass_flow": 0.6, "exchanger.ua": 2e3})
        .sensitivities("cooled.temperature", "exchanger.ua")
    )
    assert fit.parameters["standard_error"].item() == pytest.approx(-2 / slope["derivative"].item(), rel=1e-4)
    assert "too few readings" in fit.warnings[0]


def test_rows_without_a_solution_are_named():
    plant = recuperator().set({"exchanger.ua": "free", "warmed.temperature": "200 degC"})
    data = pd.DataFrame({"warmed.temperature [degC]": [450, 200], "cooled.temperature [degC]": [100, 200]})
    assert "row left out: the table, row 1: No solution" in plant.fit(data, "hot.mass_flow").warnings[-1]
    with pytest.raises(SolveError, match="No row has a solution"):
        plant.fit(data[:1], "hot.mass_flow")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"parameters": None}, "name what to estimate"),
        ({"parameters": "exchanger.duty"}, "is no specification"),
        ({"parameters": "hot.mass_flow"}, "cannot also be a column"),
        ({"parameters": {"exchanger.ua": [2, 1]}}, "lower bound comes first"),
        ({"measured": "hot.mass_flow"}, "sets the operating point"),
        ({"uncertainty": {"cooled.temperature": "1 %"}}, "could mean two things"),
        ({"uncertanty": {}}, "Did you mean 'uncertainty'"),
        ({"columns": ["a"]}, "must be a table"),
        ({"balance_tolerance": 5}, "between 0 and 1"),
        ({"data": {"hot.mass_flow": [1], "TI2": [400]}}, "nothing to fit to. These columns are no paths: TI2"),
    ],
)
def test_bad_input(exact, options, cause):
    with pytest.raises(InputError, match=cause):
        recuperator().fit(**{"data": exact, "parameters": "exchanger.ua"} | options)


def test_a_row_for_which_the_model_has_no_value_is_left_out():
    plant = recuperator(quantities={"slope": "1", "x": "1", "y": "slope * log(x)"})
    fit = plant.fit({"x": [np.e, -1, np.e**2], "y": [3, 1, 6]}, {"slope": np.array([0, 10])})
    assert fit.values == {"slope": pytest.approx(3)}
    assert "row left out: the table, row 2: the model has no value for y" in fit.warnings


def test_a_column_may_not_give_a_parameter_in_another_form():
    with pytest.raises(InputError, match="the same thing in different ways"):
        recuperator().fit({"hot.normal_flow": [1, 2], "cooled.temperature": [400, 450]}, "hot.mass_flow")


def test_a_bad_time_limit_is_bad_input(exact):
    with pytest.raises(InputError, match="time limit"):
        recuperator().fit(exact, "exchanger.ua", time_limit=0)
