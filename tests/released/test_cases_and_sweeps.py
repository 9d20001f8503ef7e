"""Files that release 0.1.0 read or wrote. If a test here fails, mend the code, never the file."""

import shutil
import tomllib
from pathlib import Path

import pandas as pd
import pytest

import fluesheet
from fluesheet.cli.main import main

CASE, SWEEP = (Path(__file__).with_name(name) for name in ("oxidiser.toml", "half_finished_sweep.csv"))

SPECIFICATIONS = {
    "VOC.lhv": 26.16e6,
    "waste_gas.normal_flow": 12000 / 3600,
    "waste_gas.temperature": 313.15,
    "waste_gas.pressure": 106_325,
    "fuel.temperature": 293.15,
    "fuel.pressure": 110e3,
    "air.temperature": 293.15,
    "air.pressure": 110e3,
    "flue.temperature": 1073.15,
    "preheater.ua": 4000,
    "preheater.hot_pressure_drop": 996.35564,
    "air_per_fuel": 18,
    "loss_share": 0.02,
    "economics.hours": 6000 * 3600,
    "economics.fuel_price": 0.5,
    "economics.lifetime": 315_576_000,
    "economics.discount_rate": 0.08,
    "economics.running_costs.cleaning": 2 / 3600,
    "economics.fixed_costs.upkeep": 5000 / 31_557_600,
}


def test_the_case_opens_whole_and_is_saved_whole(tmp_path):
    plant = fluesheet.load(CASE)
    assert {path: plant.specifications[path] for path in SPECIFICATIONS} == pytest.approx(SPECIFICATIONS)
    plant.save(tmp_path / "saved.toml")
    saved, stored = (tomllib.loads(path.read_text(encoding="utf-8")) for path in (tmp_path / "saved.toml", CASE))
    assert saved == stored


def test_each_table_of_the_case_still_does_its_job(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    plant = fluesheet.load(CASE)
    result = plant.solve()
    assert result["air.mass_flow / fuel.mass_flow"] == pytest.approx(18)
    assert result["economics.investment"] == pytest.approx(80_000)
    assert plant.optimize()["preheater.ua"] == pytest.approx(7255, rel=5e-3)
    assert plant.fit({"TI-104 [degC]": [520.7, 520.9]}).parameters["value"].item() == pytest.approx(4000, rel=5e-3)

    Path("log.csv").write_text("time,FLOW [Nm3/h],STACK\n2026-01-05 06:00,12000,630\n2026-01-05 07:00,12000,630\n")
    assert main(["validate", str(CASE)]) == main(["monitor", str(CASE), "log.csv"]) == 0
    printed = capsys.readouterr().out
    assert "2 ok" in printed and "Standing alarms: fouled" in printed


def test_a_killed_sweep_goes_on_and_keeps_its_rows(tmp_path):
    """The file has a header, two failed rows around a solved one, and the start of a fourth."""
    path = Path(shutil.copy(SWEEP, tmp_path))
    stored = SWEEP.read_bytes().rpartition(b"\n")[0] + b"\n"
    vary = ["--vary", "preheater.ua=2:6 kW/K:3", "--vary", "flue.temperature=50, 800 degC"]
    assert main(["sweep", str(CASE), *vary, "--out", str(path)]) == 0
    assert stored.count(b"\n") == 4 and path.read_bytes().startswith(stored)

    table = pd.read_csv(path)
    assert list(table["preheater.ua [W/K]"]) == [2000, 2000, 4000, 4000, 6000, 6000]
    assert list(table["status"]) == ["failed", "converged"] * 3
    assert list(3600 * table["fuel.mass_flow [kg/s]"].dropna()) == pytest.approx([249.9, 177.5, 133.1], rel=5e-3)
    assert table["sweep_id"].nunique() == 1
