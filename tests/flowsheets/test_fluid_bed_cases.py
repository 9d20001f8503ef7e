"""Balvín's (2022) rig: its 20 measurements, the refit of the packet model, and the oxy-fuel recycle."""

import numpy as np
import pandas as pd
import pytest

import fluesheet
from fluesheet.correlations.beds import fluidization
from tests.correlations.bed_measurements import MEASUREMENTS

WET, DRY = 393.15, 303.15
BY_RATIO = {"recirculation.normal_flow": "free", "splitter.fraction": 0.5}


def test_the_twenty_points_are_predicted_without_fitting():
    data = pd.read_csv(MEASUREMENTS)
    points = data.loc[:, "bed.temperature [degC]":"water.temperature [degC]"]
    outputs = ["bed.bed_coefficient", "bed.radiative_coefficient", "bed.velocity"]
    table = fluesheet.load("fluid-bed-oxyfuel").sweep(points=points, outputs=outputs)
    errors = (table["bed.bed_coefficient [W/m2/K]"] / data["bed.bed_coefficient [W/m2/K]"] - 1).abs()
    assert list(table.status) == ["converged"] * 20
    assert (errors.groupby(data.oxidant).mean() < 0.15).all()
    radiation = table["bed.radiative_coefficient [W/m2/K]"]
    assert list(radiation) == pytest.approx(list(data["published_radiation [W/m2/K]"]), rel=0.02)
    # The source rounds velocities to 0.1 m/s, and flows to 1 m³/h or about 0.04 m/s.
    assert list(table["bed.velocity [m/s]"]) == pytest.approx(list(data["published_velocity [m/s]"]), abs=0.07)


@pytest.mark.parametrize(("case", "rows", "goal"), [("fluid-bed-air", 12, 0.05), ("fluid-bed-oxyfuel", 8, 0.07)])
def test_the_packet_model_is_refitted_but_its_constants_are_not_separable(case, rows, goal):
    fit = fluesheet.load(case).set({"bed.correlation": "packet", "bed.packet_constants": "balvin"}).fit(MEASUREMENTS)
    assert len(fit.points) == rows
    assert (fit.points.predicted / fit.points.measured - 1).abs().mean() < goal
    assert any({"bed.bubble_factor", "bed.contact_factor"} <= set(group) for group in fit.inseparable)


def test_table_7_follows_from_a_voidage_of_0_39():
    # Voidage and sphericity are calibrated to the two values for air; the flue gases have the source's properties.
    published = {(1.204, 1.82e-5): 0.347, (0.314, 4.67e-5): 0.188, (0.32, 4.2e-5): 0.208, (0.34, 4.4e-5): 0.200}
    for gas, expected in published.items():
        reynolds = fluidization.ergun_minimum_reynolds(fluidization.archimedes_number(1.03e-3, 1500, *gas), 0.39, 0.943)
        assert fluidization.superficial_velocity(reynolds, 1.03e-3, *gas) == pytest.approx(expected, rel=0.01)


def solve_cold(plant, ratio, cooled):
    values = {"splitter.fraction": ratio, "cooled_flue.temperature": cooled}
    return fluesheet.Result(plant, plant.solve(plant.targets(values)))


@pytest.fixture(scope="module")
def by_ratio():
    return fluesheet.load("fluid-bed-oxyfuel").set(BY_RATIO).compiled


@pytest.mark.parametrize("cooled", [WET, DRY])
def test_the_recycle_converges_from_cold_until_the_gas_takes_all_the_heat(by_ratio, cooled):
    adiabatic = {"recirculation.normal_flow": "free", "bed.heat_loss": 0.0, "cooled_flue.temperature": cooled}
    greatest = fluesheet.load("fluid-bed-oxyfuel").set(adiabatic).solve()["splitter.fraction"]
    results = [solve_cold(by_ratio, ratio, cooled) for ratio in np.linspace(0, greatest - 1e-6, 15)]
    assert results[-1]["bed.heat_loss"] == pytest.approx(0, abs=1)
    for result in results:
        # What leaves the plant does not depend on what goes round in it.
        for path in ("stack.normal_flow", "stack.mole_fraction.CO2", "pellets.mass_flow"):
            assert result[path] == pytest.approx(results[0][path], rel=1e-6)
        assert result["recirculation.mass_flow"] * (1 - result["splitter.fraction"]) == pytest.approx(
            result["stack.mass_flow"] * result["splitter.fraction"]
        )
        assert (result["condensate.mass_flow"] > 1e-9) == (cooled == DRY)


@pytest.mark.parametrize(("cooled", "greatest"), [(WET, 0.91), (DRY, 0.94)])
def test_with_the_temperature_free_it_converges_until_the_bed_blows_out(cooled, greatest):
    rated = {"bed.temperature": "free", "bed.heat_loss": 0.0}
    fed = {"flue.dry_mole_fraction.O2": "free", "pellets.mass_flow": "7.7 kg/h"}
    plant = fluesheet.load("fluid-bed-oxyfuel").set(BY_RATIO | rated | fed).compiled
    temperatures = [solve_cold(plant, ratio, cooled)["bed.temperature"] for ratio in np.linspace(0, greatest, 15)]
    assert (np.diff(temperatures) < 0).all()
    with pytest.raises(fluesheet.SolveError, match="blows the bed out"):
        solve_cold(plant, greatest + 0.02, cooled)
