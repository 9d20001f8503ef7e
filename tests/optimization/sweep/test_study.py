import multiprocessing
import os
import signal
import sys

import numpy as np
import pandas as pd
import pytest

import fluesheet
from fluesheet.errors import InputError, SpecificationError
from fluesheet.optimization.sweep import main_outputs, percentiles
from fluesheet.optimization.sweep.results_file import ResultsFile
from tests.optimization.study_cases import recuperator

GRID = {"exchanger.ua": "0.5:3 kW/K:20", "hot.mass_flow": "0.5:2 kg/s:20"}


@pytest.fixture(scope="module")
def plant():
    return recuperator()


@pytest.fixture(scope="module")
def finished(plant, tmp_path_factory):
    path = tmp_path_factory.mktemp("sweep") / "whole.csv"
    return plant.sweep(GRID, out=path), path.read_bytes()


def test_the_waste_gas_plant_gives_the_same_in_any_order_and_as_single_solves():
    plant = fluesheet.load("waste-gas-plant")
    grid = plant.sweep({"waste_gas.mass_flow": "12:20 t/h:5", "preheater.ua": "5:25 kW/K:60"})
    inputs, outputs = grid.attrs["inputs"], grid.attrs["outputs"]
    mixed = grid.sample(frac=1, random_state=0)
    shuffled = plant.sweep(points=mixed[inputs])
    assert set(grid["status"]) == {"converged"}
    np.testing.assert_allclose(shuffled[outputs], mixed[outputs], rtol=1e-7, atol=1e-12)
    single = plant.set({"waste_gas.mass_flow": "14 t/h", "preheater.ua": "25 kW/K"}).solve()
    assert grid["fuel.mass_flow [kg/s]"][119] == pytest.approx(single["fuel.mass_flow"], rel=1e-8)


def test_the_file_and_the_data_frame_agree(plant, finished):
    table, content = finished
    pd.testing.assert_frame_equal(table, plant.sweep(GRID), check_exact=True)
    assert content.startswith(b"exchanger.ua [W/K],hot.mass_flow [kg/s],status,")
    assert content.count(b"\n") == 401


def test_a_failed_point_has_its_cause_and_spoils_no_other():
    plant = recuperator().set({"exchanger.ua": "free", "warmed.temperature": "200 degC"})
    table = plant.sweep({"warmed.temperature": "100, 200, 450, 250 degC"}, outputs="exchanger.ua")
    assert table["status"].tolist() == ["converged", "converged", "failed", "converged"]
    assert "warmed.temperature" in table["message"][2]
    assert np.isnan(table["exchanger.ua [W/K]"][2])
    last = plant.set({"warmed.temperature": "250 degC"}).solve()
    assert table["exchanger.ua [W/K]"][3] == pytest.approx(last["exchanger.ua"], rel=1e-8)


def test_a_table_of_points_keeps_its_labels_and_its_bad_rows(plant, tmp_path):
    text = "shift;hot.normal_flow [Nm3/h];Hot temperature [°C];cooled.temperature [°C]\n"
    text += "=A;2800,5;400;1\nB;;350;2\nC;0;900;3\n"
    (tmp_path / "points.csv").write_text(text, encoding="utf-8")
    with pytest.warns(UserWarning, match="solves for cooled.temperature"):
        table = plant.sweep(points=tmp_path / "points.csv", outputs="hot.molar_flow", out=tmp_path / "out.csv")
    assert table["shift"].tolist() == ["=A", "B", "C"]
    assert "\n'=A," in (tmp_path / "out.csv").read_text(encoding="utf-8")
    assert table["given cooled.temperature [°C]"].tolist() == ["1", "2", "3"]
    assert table["status"].tolist() == ["converged", "failed", "converged"]
    assert table["message"][1] == "points.csv, line 3, hot.normal_flow: the value is missing"
    assert table["hot.molar_flow [mol/s]"][0] == pytest.approx(2800.5 / 3.6 / 22.41397, rel=1e-6)


def test_percentiles_of_samples(plant):
    table = plant.sweep({"hot.mass_flow": "normal(1 kg/s, 10 %)"}, samples=400, outputs="cooled.mass_flow")
    assert percentiles(table).loc["cooled.mass_flow [kg/s]"].tolist() == pytest.approx([1, 0.8355, 1, 1.1645], abs=3e-3)


def test_an_output_that_was_asked_for_is_shown_even_if_constant(plant):
    table = plant.sweep({"exchanger.ua": [500, 900]}, outputs=["cooled.mass_flow", "exchanger.duty"])
    assert main_outputs(table) == ["cooled.mass_flow [kg/s]", "exchanger.duty [W]"]


def test_optimisations_are_swept():
    plant = recuperator(quantities={"floor": "200 degC"})
    settings = {
        "maximize": "exchanger.duty",
        "decisions": {"exchanger.ua": ["0.1 kW/K", "10 kW/K"]},
        "constraints": {"warm": "cooled.temperature >= floor"},
    }
    table = plant.sweep({"floor": "150, 250, 450 degC"}, optimize=settings, outputs="cooled.temperature")
    assert table["status"].tolist() == ["optimal", "optimal", "failed"]
    assert table["cooled.temperature [K]"][:2].tolist() == pytest.approx([423.15, 523.15], abs=1e-3)
    assert "exchanger.ua [W/K]" in table


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_killed_sweep_resumes_to_the_same_file(plant, finished, tmp_path):
    def run_until_killed():
        append = ResultsFile.append

        def append_or_die(file, text):
            append(file, text)
            if (tmp_path / "out.csv").stat().st_size > len(finished[1]) / 2:
                os.kill(os.getpid(), signal.SIGKILL)

        ResultsFile.append = append_or_die
        plant.sweep(GRID, out=tmp_path / "out.csv")

    process = multiprocessing.get_context("fork").Process(target=run_until_killed)
    process.start()
    process.join(60)
    assert process.exitcode == -signal.SIGKILL
    assert 100 < (tmp_path / "out.csv").read_bytes().count(b"\n") < 300
    plant.sweep(GRID, out=tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_bytes() == finished[1]


@pytest.mark.parametrize("length", [10, -5000, -1, None])
def test_a_file_cut_within_a_line_is_completed(plant, finished, tmp_path, length):
    (tmp_path / "out.csv").write_bytes(finished[1][:length])
    assert plant.sweep(GRID, out=tmp_path / "out.csv", read_back=False).empty
    assert (tmp_path / "out.csv").read_bytes() == finished[1]


@pytest.mark.skipif(sys.platform == "win32", reason="has no limit on file sizes")
def test_a_full_disk_is_named_and_the_sweep_resumes(plant, finished, tmp_path):
    import resource

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (len(finished[1]) - 100, limits[1]))
    try:
        with pytest.raises(InputError, match="run again to go on"):
            plant.sweep(GRID, out=tmp_path / "out.csv")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    plant.sweep(GRID, out=tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_bytes() == finished[1]


def test_a_table_too_large_to_read_back_is_refused_before_it_is_solved(plant, tmp_path):
    with pytest.raises(InputError, match="cells in memory"):
        plant.sweep(dict.fromkeys(GRID, np.ones(3000)), out=tmp_path / "out.csv")
    assert not list(tmp_path.iterdir())


def test_no_other_file_is_touched(plant, finished, tmp_path):
    lines = finished[1].splitlines(keepends=True)
    half = b"".join(lines[:200])
    for content, other, vary in [
        (half, plant.copy().set({"cold.temperature": "21 degC"}), GRID),
        (half, plant, GRID | {"exchanger.ua": "0.5:4 kW/K:20"}),
        (b"".join([lines[0], *lines[2:]]), plant, GRID),
        (half + b"my own note", plant, GRID),
        (finished[1] + lines[1], plant, GRID),
        (b"precious", plant, GRID),
    ]:
        (tmp_path / "out.csv").write_bytes(content)
        with pytest.raises(InputError, match="is not from this sweep"):
            other.sweep(vary, out=tmp_path / "out.csv")
        assert (tmp_path / "out.csv").read_bytes() == content


@pytest.mark.skipif(sys.platform == "win32", reason="has no flock")
def test_two_sweeps_do_not_write_one_file(plant, tmp_path):
    import fcntl

    with (tmp_path / "out.csv").open("w") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        with pytest.raises(InputError, match="another sweep is writing"):
            plant.sweep(GRID, out=tmp_path / "out.csv")


def test_varying_a_result_is_one_specification_too_many(plant, tmp_path):
    with pytest.raises(SpecificationError):
        plant.sweep({"exchanger.duty": "100, 200 kW"}, out=tmp_path / "out.csv")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "say what to vary"),
        ({"vary": {"exchanger.au": [1]}}, "vary: unknown key 'au'"),
        ({"vary": dict.fromkeys(GRID, np.ones(4000))}, "16,000,000 points are more than the limit"),
        ({"vary": {"hot.mass_flow": [1], "hot.normal_flow": [1]}}, "the same thing in different ways"),
        ({"vary": {"hot.mass_flow": [1]}, "points": {"hot.mass_flow": [1]}}, "varied twice"),
        ({"vary": {"hot.mass_flow": "uniform(1, 2 kg/s)"}}, "random samples take their number"),
        ({"points": {"hot.mass_flow": [1], "cold.mas_flow": [1]}}, "Did you mean 'mass_flow'"),
        ({"points": {"hot.mass_flow": [1], "codl.mass_flow": [1]}}, "Did you mean 'cold.mass_flow'"),
        ({"points": {"load": [1]}}, "no column is a specification"),
        ({"vary": GRID, "outputs": "nothing.*"}, "no path matches"),
        ({"vary": GRID, "worker": 2}, "Did you mean 'workers'"),
        ({"vary": GRID, "workers": 0}, "whole number from 1"),
        ({"vary": GRID, "out": "out.xlsx"}, "writes a .csv file"),
        ({"vary": GRID, "out": "x" * 300 + "/out.csv"}, "there is no folder"),
        ({"vary": {"hot.mass_flow": "uniform(1, 2 kg/s)"}, "samples": 1_000_001}, "from 1 to 1,000,000"),
        (
            {"vary": GRID, "optimize": {"minimize": "exchanger.duty", "decisions": {"hot.normal_flow": (1, 2)}}},
            "the same thing in different ways",
        ),
        ({"vary": GRID, "time_limit": float("nan")}, "time limit"),
    ],
)
def test_bad_input(plant, options, cause):
    with pytest.raises(InputError, match=cause):
        plant.sweep(**options)
