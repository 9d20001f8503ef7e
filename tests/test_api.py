import numpy as np
import pytest

import fluesheet
from fluesheet import InputError, SpecificationError
from tests.flowsheets.burner import burner
from tests.optimization.study_cases import recuperator


def edited_in_pyomo():
    plant = recuperator()
    plant.model.fs.exchanger.ua.fix(3000)
    return plant


@pytest.mark.parametrize(
    "later",
    [
        lambda plant: plant,
        lambda plant: plant.copy(),
        lambda plant: plant.add_quantity("x", 1),
        lambda plant: plant.set({"exchanger.arrangement": "parallel"}),
    ],
)
def test_a_value_changed_in_the_pyomo_model_is_kept(later):
    assert later(edited_in_pyomo()).specifications["exchanger.ua"] == 3000


def test_a_study_sees_a_value_changed_in_the_pyomo_model():
    table = edited_in_pyomo().sweep({"hot.mass_flow": [1]}, outputs="exchanger.ua")
    assert table["exchanger.ua [W/K]"].tolist() == [3000]


def test_the_later_of_an_edit_and_a_set_holds():
    plant = edited_in_pyomo()
    variable = plant.model.fs.exchanger.ua
    variable.fix(-1)
    assert plant.set({"exchanger.ua": 2000}).solve()["exchanger.ua"] == 2000
    plant.set({"exchanger.ua": 2500})
    variable.fix(2000)
    assert plant.solve()["exchanger.ua"] == 2000


def test_a_refused_solve_keeps_what_was_set():
    plant = recuperator().set({"cooled.temperature": 400}).set({"exchanger.ua": 2000})
    model = plant.model
    with pytest.raises(SpecificationError):
        plant.solve()
    assert plant.specifications["exchanger.ua"] == model.fs.exchanger.ua.value == 2000


def test_a_quantity_added_again_replaces_the_value_that_was_set():
    assert recuperator(quantities={"x": 1}).set({"x": 2}).add_quantity("x", 3).specifications["x"] == 3


def test_a_change_to_economics_leaves_a_quantity_of_the_same_name():
    plant = fluesheet.load(burner()).add_quantity("hours", 1).set({"hours": 2}).copy()
    assert plant.set({"economics.hours": "100 h"}).copy().specifications["hours"] == 2


@pytest.mark.parametrize("written", [{"cooled.temperature": "400 K"}, {"cooled": {"temperature": "400 K"}}])
def test_a_specification_can_be_changed_or_removed_with_or_without_quotes(written):
    plant = recuperator(specifications=written)
    assert plant.copy().set({"cooled.temperature": 450}).copy().specifications["cooled.temperature"] == 450
    assert "cooled.temperature" not in plant.set({"specifications.cooled.temperature": None}).specifications


def test_numpy_numbers_are_saved(tmp_path):
    recuperator(quantities={"x": np.int64(2)}, optimize={"starts": None}).save(tmp_path / "case.toml")
    assert fluesheet.load(tmp_path / "case.toml").specifications["x"] == 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda plant: plant.case.formula(["hot.mass_flow"]), "expected an expression in quotes"),
        (lambda plant: plant.set({1: 2}), "expected a path in quotes"),
        (lambda plant: plant.set({"units.exchanger.ua.x.y": None}), "unknown key to remove"),
        (lambda plant: plant.add_stream(1).solve(), "cannot be a name"),
        (lambda plant: plant.add_species("VOC", formula="CH4", hhv="free").solve(), 'write lhv = "free"'),
        (lambda plant: plant.save(None), "name of a file"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call(recuperator())
