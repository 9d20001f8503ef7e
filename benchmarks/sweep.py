"""Points per second of a sweep against TESPy's, and time and memory at ten times the points. One core."""

import os

os.environ["OMP_NUM_THREADS"] = "1"

import argparse
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import fluesheet

LOWEST_UA, HIGHEST_UA = 10e3, 20e3


def sweep_seconds(plant, points, folder, vary=None, **options):
    """With compiling, checking and writing every usual column."""
    path = Path(folder) / "sweep.csv"
    start = time.process_time()
    plant.sweep(vary or {"preheater.ua": (LOWEST_UA, HIGHEST_UA, points)}, out=path, read_back=False, **options)
    seconds = time.process_time() - start
    with path.open(encoding="utf-8") as file:
        assert sum(",converged," in line for line in file) == points
    path.unlink()
    return seconds


def tespy_seconds_per_point(points, count):
    """Over the first `count` points of the same sweep, each from the last, without building and the first solve."""
    from tespy_plant import TespyPlant

    plant = TespyPlant()
    plant.solve()
    plant.set_preheater_ua(LOWEST_UA)
    plant.solve()
    start = time.process_time()
    for ua in np.linspace(LOWEST_UA, HIGHEST_UA, points)[1 : count + 1]:
        plant.set_preheater_ua(ua)
        plant.solve()
    return (time.process_time() - start) / count


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("points", type=int, nargs="?", default=10_000)
    parser.add_argument("--tespy", type=int, default=40, help="how many points to give to TESPy")
    arguments = parser.parse_args()
    points, tespy_points = arguments.points, min(arguments.tespy, arguments.points - 1)
    plant, side, rows = fluesheet.load("waste-gas-plant"), round(points**0.5), []
    plant.solve()
    grid = {"waste_gas.mass_flow": f"14:20 t/h:{side}", "preheater.ua": (LOWEST_UA, HIGHEST_UA, side)}
    scattered = {"waste_gas.mass_flow": "normal(18 t/h, 5 %)", "preheater.ua": "normal(14.5 kW/K, 10 %)"}
    with tempfile.TemporaryDirectory() as folder:
        for name, count, vary, options in [
            ("one input", points, None, {}),
            ("one input", 10 * points, None, {}),
            ("grid of two", side**2, grid, {}),
            ("samples of two", points, scattered, {"samples": points}),
        ]:
            rows.append((name, count, sweep_seconds(plant, count, folder, vary, **options) / count, peak_megabytes()))
    tespy = tespy_seconds_per_point(points, tespy_points)
    print(f"{'sweep':16}{'points':>9}{'ms/point':>10}{'points/s':>10}{'x TESPy':>9}{'peak MB':>9}")
    for name, count, seconds, megabytes in rows:
        print(f"{name:16}{count:9,}{1e3 * seconds:10.3f}{1 / seconds:10,.0f}{tespy / seconds:9.0f}{megabytes:9.0f}")
    print(f"{'TESPy':16}{tespy_points:9,}{1e3 * tespy:10.3f}{1 / tespy:10.1f}")


if __name__ == "__main__":
    main()
