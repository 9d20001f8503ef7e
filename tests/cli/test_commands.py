import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import tomli_w

import fluesheet
from fluesheet.cases.documents import read_document
from fluesheet.cli.main import main
from fluesheet.solver.kernel.newton import Newton
from tests.flowsheets.burner import burner
from tests.flowsheets.test_documents import CLEAN


@pytest.fixture
def case(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("case.toml").write_text(CLEAN, encoding="utf-8")
    return "case.toml"


def test_json_is_one_object_in_si(case, capsys):
    assert main(["run", case, "--json", "--set", "heater.duty=free", "--set", "warm_air.temperature=122 °F"]) == 0
    written = json.loads(capsys.readouterr().out)
    assert written.keys() == {"status", "values", "units", "warnings"}
    assert (written["status"], written["units"]["heater.duty"]) == ("converged", "W")
    assert written["values"]["warm_air.temperature"] == pytest.approx(323.15)


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["run", "missing.toml"], 2, "no case file"),
        (["rnu", "case.toml"], 2, "Did you mean 'run'"),
        (["run", "case.toml", "--set", "heater.duty"], 2, "PATH=VALUE"),
        (["run", "case.toml", "--set", "heater.duty=5"], 2, "needs a unit"),
        (["run", "case.toml", "--set", "heater.duty=free"], 2, "Too few"),
        (["run", "case.toml", "--time-limit", "nan"], 2, "time limit"),
        (["run", "case.toml", "--set", "heater.duty=-5 MW"], 3, "No solution"),
        (["run", "case.toml", "--solver", "no-such-ipopt"], 2, "idaes get-extensions"),
        (["new", "waste-gas-plant", "case.toml"], 2, "exists already"),
        (["optimize", "case.toml"], 2, "name one objective"),
        (["validate", "case.toml"], 2, "no [reference]"),
    ],
)
def test_errors_go_to_standard_error_with_their_status(case, capsys, words, status, message):
    assert main(words) == status
    written = capsys.readouterr()
    assert (written.out, message in written.err) == ("", True), written.err
    assert Path(case).read_text(encoding="utf-8") == CLEAN


@pytest.mark.parametrize(("excuse", "status"), [("", 1), (', known_difference = "misprint"', 0)])
def test_validate_fails_on_a_miss_that_is_not_explained(case, excuse, status):
    figure = f'{{ value = "99 degC", tolerance = "1 K", status = "predicted"{excuse} }}'
    Path(case).write_text(f'{CLEAN}\n[reference]\n"warm_air.temperature" = {figure}', encoding="utf-8")
    assert main(["validate", case]) == status


def test_optimize_reports_start_optimum_and_prices(case, capsys):
    problem = [
        "--minimize",
        "heater.duty",
        "--vary",
        "heater.duty=0:90 kW",
        "--limit",
        "warm_air.temperature >= 50 degC",
    ]
    assert main(["optimize", case, *problem, "--save", "best.toml"]) == 0
    assert "1.01 kW per K" in capsys.readouterr().out
    assert main(["optimize", "best.toml", "--json"]) == 0
    written = json.loads(capsys.readouterr().out)
    assert (written["status"], written["values"]["warm_air.temperature"]) == ("optimal", pytest.approx(323.15))


@pytest.mark.parametrize("form", ["{}", "[{}]", "{{ warm = {} }}"])
def test_a_limit_joins_the_constraints_of_the_case_in_any_form(case, capsys, form):
    constraints = form.format('"warm_air.temperature >= 30 degC"')
    Path(case).write_text(f'{CLEAN}\n[optimize]\nminimize = "heater.duty"\nconstraints = {constraints}', "utf-8")
    assert main(["optimize", case, "--vary", "heater.duty=0:90 kW", "--limit", "heater.duty <= 80 kW"]) == 0
    limits = capsys.readouterr().out.partition("Limits")[2]
    assert "warm_air.temperature >= 30 degC" in limits and "heater.duty <= 80 kW" in limits


def test_a_copy_keeps_the_baseline_that_lay_beside_the_original(case):
    Path("study").mkdir()
    Path("study/base.toml").write_text(tomli_w.dumps(burner()))
    Path("study/variant.toml").write_text(tomli_w.dumps(burner("50 kW", baseline="base.toml")))
    assert main(["new", "study/variant.toml", "copy.toml"]) == 0
    assert read_document("copy.toml")["economics"] == read_document("study/variant.toml")["economics"]


def test_ctrl_c_stops_a_solve(case, monkeypatch, capsys):
    monkeypatch.setattr(Newton, "_advance", lambda *_: signal.raise_signal(signal.SIGINT))
    assert main(["run", case]) == 130
    assert capsys.readouterr().err == "Interrupted.\n"


def test_an_nl_file_solver_gives_the_same_plant(monkeypatch):
    monkeypatch.setenv("PATH", os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]]))
    assert shutil.which("pounce")
    plant = fluesheet.load("waste-gas-plant")
    found = plant.solve(solver="pounce", time_limit=120)
    assert (found.origin.solver, found.origin.start) == ("pounce", "the unit-by-unit estimate")
    assert found["fuel.mass_flow"] == pytest.approx(plant.solve()["fuel.mass_flow"])


def test_help_cases_and_syntax_errors_need_no_slow_import(tmp_path):
    (tmp_path / "bad.toml").write_text("title = ")
    script = """if True:
        import sys
        from fluesheet.cli.main import main
        assert [main(words) for words in ([], ["cases"], ["run", "bad.toml"])] == [0, 0, 2]
        sys.exit(sorted({"idaes", "CoolProp", "pyomo", "pandas", "matplotlib"} & sys.modules.keys()) or 0)
    """
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "waste-gas-plant" in done.stdout


@pytest.mark.parametrize("folder", ["missing", "x" * 300], ids=["missing", "too long"])
@pytest.mark.parametrize(
    "command",
    [
        "new case.toml {}/new.toml",
        "run case.toml --report {}/page.html",
        "optimize case.toml --save {}/best.toml",
        "pareto case.toml --out {}/front.csv",
        "pareto case.toml --plot {}/front.png",
        "sweep case.toml --plot {}/sweep.png",
        "sensitivities case.toml --out {}/table.csv",
        "fit case.toml data.csv --save {}/fitted.toml",
        "compare case.toml waste-gas-plant --plot {}/bars.png",
        "pinch case.toml --plot {}/curves.png",
        "monitor case.toml log.csv --export {}/rows.csv",
        "monitor case.toml log.csv --archive {}/plant.sqlite",
    ],
)
def test_a_file_that_cannot_be_written_is_refused_before_the_case_is_read(case, capsys, command, folder):
    Path(case).write_text("title = ")
    assert main(command.format(folder).split()) == 2
    assert capsys.readouterr().err.startswith(f"Error: cannot write {folder}")


def test_an_error_of_the_system_is_a_message(case, capsys):
    assert main(["serve", case, "--archive", "x" * 300]) == 2
    assert capsys.readouterr().err.startswith(f"Error: {'x' * 300}: ")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_is_a_message():
    with Path("/dev/full").open("w") as full:
        done = subprocess.run([sys.executable, "-m", "fluesheet", "cases"], stdout=full, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (2, b"Error: No space left on device\n")
