"""The optimum of the case plate-preheater: its time, its spread over random starts, and brute force against it."""

import argparse
import time
from itertools import product

import numpy as np

import fluesheet
from fluesheet.errors import SolveError
from fluesheet.optimization.optimizer import Optimizer

CASE = "plate-preheater"


def from_random_starts(optimizer, count):
    """The optimum from each of `count` designs that are drawn evenly within the bounds."""
    random, decisions = np.random.default_rng(0), optimizer.settings.decisions
    for _ in range(count):
        yield optimizer.solve({path: random.uniform(one.lower, one.upper) for path, one in decisions.items()})


def grid_masses(plates, hot_gaps, cold_gaps):
    """The mass at each point that meets the limits. The width makes the face square, and the length gives 390 °C."""
    rating = fluesheet.load(CASE)
    sizing = rating.copy().set({"preheater.length": "free", "hot_waste_gas.temperature": "390 degC"})
    masses = {}
    for count, hot_gap, cold_gap in product(plates, hot_gaps, cold_gaps):
        width = count * 2e-3 + (count / 2 - 1) * hot_gap + count / 2 * cold_gap
        if not 0.5 <= width <= 5 / 3:
            continue
        point = {"plates": count, "width": width, "hot_gap": hot_gap, "cold_gap": cold_gap}
        changes = {f"preheater.{name}": number for name, number in point.items()}
        try:
            if rating.set(changes).solve().value("hot_waste_gas.temperature", "degC") < 390:
                continue  # even at 5 m
        except SolveError:
            continue  # the gas cannot get through
        result = sizing.set(changes).solve()
        if result["pressure_drops"] <= 3000 and result["preheater.length"] >= 3 * width:
            masses[count, hot_gap, cold_gap] = result["preheater.mass"]
    return masses


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--starts", type=int, default=20, help="how many random starts")
    parser.add_argument("--stride", type=int, default=1, help="make each step of the grids so many times as long")
    arguments = parser.parse_args()
    fluesheet.load("waste-gas-plant").solve()  # imports the models
    wall, processor = time.perf_counter(), time.process_time()
    best = fluesheet.load(CASE).optimize()
    wall, processor = time.perf_counter() - wall, time.process_time() - processor
    print(f"Load, compile and optimise: {wall:.2f} s ({processor:.2f} s of processor time)")
    print(f"Optimum: {best['preheater.mass']:.1f} kg with {best['preheater.plates']:g} plates")

    optima = list(from_random_starts(Optimizer(fluesheet.load(CASE).case, starts=1), arguments.starts))
    masses, counts = ([one[f"preheater.{name}"] for one in optima] for name in ("mass", "plates"))
    spread = f"{min(masses):.3f} to {max(masses):.3f} kg, {min(counts):g} to {max(counts):g} plates"
    print(f"{len(optima)} random starts: {spread}")

    stride = arguments.stride
    millimetres = np.arange(5, 15.01, 0.5 * stride) / 1000
    grids = {
        f"Whole range, by {4 * stride} plates and {0.5 * stride:g} mm": (
            range(40, 401, 4 * stride),
            millimetres,
            millimetres,
        ),
        f"Near the optimum, by {stride} plate{'s' * (stride > 1)} and {0.04 * stride:g} mm": (
            range(134, 157, stride),
            np.arange(6.2, 7.61, 0.04 * stride) / 1000,
            np.arange(5.0, 6.21, 0.04 * stride) / 1000,
        ),
    }
    for name, axes in grids.items():
        found = grid_masses(*axes)
        size = np.prod([len(axis) for axis in axes])
        print(f"{name}: {size} points, {len(found)} meet the limits, the lightest has {min(found.values()):.1f} kg")


if __name__ == "__main__":
    main()
