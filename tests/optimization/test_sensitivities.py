import math

import pytest

import fluesheet
from fluesheet.errors import InputError
from tests.flowsheets.burner import burner
from tests.optimization.study_cases import recuperator


def central_difference(plant, path, value, outputs):
    ends = [plant.set({path: value * (1 + sign * 1e-5)}).solve() for sign in (1, -1)]
    plant.set({path: value})
    return [(ends[0][text] - ends[1][text]) / (2e-5 * value) for text in outputs]


def test_derivatives_match_finite_differences():
    plant = fluesheet.load("waste-gas-plant")
    outputs = ["fuel.mass_flow", "stack.temperature", "plant.efficiency", "preheater.duty / steam.mass_flow"]
    table = plant.sensitivities(outputs).set_index(["input", "output"])
    inside = {path: value for path, value in plant.specifications.items() if value not in (0, 1)}
    assert len(inside) > 20
    # Four streams enter the furnace at 106 kPa, and the lowest of them counts.
    assert "preheater.cold_pressure_drop" in table.attrs["warnings"][0]
    assert "preheater.ua" not in table.attrs["warnings"][0]
    for path, value in inside.items():
        for text, expected in zip(outputs, central_difference(plant, path, value, outputs), strict=True):
            noise = 1e-7 * abs(table.attrs["values"][text] / value)
            assert table["derivative"][path, text] == pytest.approx(expected, rel=1e-5, abs=noise), (path, text)


def test_a_saving_moves_with_its_baseline():
    plant = fluesheet.load("retrofit-vent-gas").set({"waste_gas.mass_flow": "17 t/h"})
    slope = plant.sensitivities("economics.npv", "waste_gas.mass_flow")["derivative"][0]
    flow = plant.specifications["waste_gas.mass_flow"]
    assert [slope] == pytest.approx(central_difference(plant, "waste_gas.mass_flow", flow, ["economics.npv"]), rel=1e-4)


def test_steps_units_and_a_share_of_a_feed():
    steps = {"hot.mass_flow": "20 %", "hot.mole_fraction.O2": "1 points"}
    table = recuperator().sensitivities("cooled.mass_flow", steps)
    assert table.iloc[0].tolist()[1:4] == ["hot.mass_flow", pytest.approx(1), "kg/s per kg/s"]
    assert table["elasticity"].tolist() == pytest.approx([1, 0], abs=1e-9)
    assert table["step"].tolist() == pytest.approx([0.2, 0.01])
    assert table["change"].tolist() == pytest.approx([0.2, 0])


def test_a_result_is_no_input():
    with pytest.raises(InputError, match=r"exchanger\.duty is a result"):
        recuperator().sensitivities(inputs=["exchanger.duty"])


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("output", ["1 / zero", "economics.payback"])
def test_an_output_without_a_value_has_no_derivative(output):
    loss = burner(duty="-10 kW", baseline=burner(), investments={"coil": "1000 EUR"})
    table = fluesheet.load(loss).add_quantity("zero", 0).sensitivities([output, "2 * coil.duty"], "coil.duty")
    assert table["derivative"].tolist() == pytest.approx([math.nan, 2], nan_ok=True)
    assert f"{output} has no finite value or derivative here" in table.attrs["warnings"]
