"""Warm re-solves and sweeps against TESPy, on three gas exchangers in series, where TESPy converges readily."""

import os

os.environ["OMP_NUM_THREADS"] = "1"

import argparse
import itertools
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

import fluesheet
from benchmarks.networks import AIR, FLUE_GAS, gas
from benchmarks.speed import median_seconds
from benchmarks.tespy_network import TespyNetwork

VARIED, OUTPUT = "exchanger_1.ua", "hot_3.temperature"
JUMPS = (900.0, 1100.0, 950.0, 1200.0, 1000.0, 800.0, 1150.0)


def three_exchangers():
    """Flue gas heats three streams of air in turn."""
    streams, units = {"hot_0": gas(3.0, 900.0, FLUE_GAS)}, {}
    for number in (1, 2, 3):
        streams[f"air_{number}"] = gas(1.0, 300.0, AIR)
        units[f"exchanger_{number}"] = {
            "type": "heat_exchanger",
            "hot_inlet": f"hot_{number - 1}",
            "hot_outlet": f"hot_{number}",
            "cold_inlet": f"air_{number}",
            "cold_outlet": f"warm_{number}",
            "ua": 1000.0,
        }
    return {"streams": streams, "units": units}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=100_000)
    parser.add_argument("--tespy", type=int, default=28, help="how many solves to give to TESPy, each time")
    arguments = parser.parse_args()
    points, rival_solves = arguments.points, arguments.tespy
    with tempfile.TemporaryDirectory() as folder, mock.patch.dict(os.environ, FLUESHEET_CACHE=folder):
        compare(points, rival_solves)


def compare(points, rival_solves):
    plant = fluesheet.load(three_exchangers())
    result = plant.solve()
    rival = TespyNetwork(result.case.network, result.values, {})
    rival.network.solve("design", print_results=False)

    def our_step(ua):
        return plant.set({VARIED: ua}).solve().value(OUTPUT)

    def their_step(ua):
        rival.specify(VARIED, ua)
        rival.network.solve("design", print_results=False)
        assert rival.network.converged

    def jumps(count):
        return itertools.islice(itertools.cycle(JUMPS), count)

    def our_sweep():
        began = time.process_time()
        table = plant.sweep({VARIED: (800.0, 1200.0, points)}, outputs=[OUTPUT, "exchanger_1.duty", "exchanger_3.duty"])
        assert (table["status"] == "converged").all()
        return (time.process_time() - began) / points

    their_jump = median_seconds(their_step, jumps(rival_solves))
    iterations = rival.network.problem.iter + 1
    their_step(800.0)
    their_point = median_seconds(their_step, np.linspace(800.0, 1200.0, points)[1 : rival_solves + 1])
    began = time.perf_counter()
    rows = {"median of the first 200 re-solves": (median_seconds(our_step, jumps(min(200, points))), their_jump)}
    done = min(200, points)
    for count in (200, 2000, 20_000):
        for ua in jumps(max(min(count, points) - done, 0)):
            our_step(ua)
            done += 1
        rows[f"mean of the first {done:,}"] = (time.perf_counter() - began) / done, their_jump
    rows["first sweep, with going native"] = our_sweep(), their_point
    rows["second sweep"] = our_sweep(), their_point
    print(f"TESPy takes {iterations} iterations for a re-solve, and {rival.network.problem.iter + 1} in the sweep")
    print(f"{'':36}{'fluesheet, µs':>15}{'TESPy, µs':>12}{'ratio':>8}")
    for name, (ours, theirs) in rows.items():
        print(f"{name:36}{1e6 * ours:15.1f}{1e6 * theirs:12.0f}{theirs / ours:8.0f}")


if __name__ == "__main__":
    main()
