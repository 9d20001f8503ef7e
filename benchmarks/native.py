"""For each bundled case, how far native code is from the interpreter, and the compiled loop from damped Newton."""

import argparse
import os
import re

import numpy as np

import fluesheet
from fluesheet.cases.documents import bundled_cases
from fluesheet.flowsheets.plant import Plant


def solved(case, setting):
    """The plant with one written flow at eight values, through the compiled loop, and every path at each."""
    os.environ["FLUESHEET_NATIVE"] = setting
    plant = Plant(case)
    anchor = plant.solve(plant.targets({}))
    path = next(path for path in plant.columns if path.endswith(("_flow", ".temperature")) and case.written.get(path))
    targets = np.array([plant.targets({path: share * case.written[path]}) for share in np.linspace(0.98, 1.02, 8)])
    plant.problem.rewind(anchor)
    plant.expect(1)
    read = plant.reader(tuple(case.paths))
    read.expect(1)
    points, is_solved, _ = plant.solve_many(targets, anchor)
    return plant, anchor, points[is_solved], read.many(points[is_solved])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="only the cases with this pattern in their name")
    only, outer = parser.parse_args().only, os.environ.get("FLUESHEET_NATIVE", "")
    print(f"{'largest relative difference':32}{'points':>7}{'native':>10}{'Newton':>10}")
    try:
        for name in (name for name in bundled_cases() if re.search(only, name)):
            case = fluesheet.load(name).case
            native = np.array([solved(case, stage)[3] for stage in ("tape", "always")])
            plant, anchor, points, values = solved(case, "off")
            between = np.nanmax(np.abs(native - values) / (np.abs(values) + 1e-300), initial=0)
            damped = np.array([plant.problem.newton.follow(anchor, point) for point in points]).reshape(points.shape)
            apart = (np.abs(damped - points) / (np.abs(points) + plant.system.floors(anchor))).max(initial=0)
            print(f"{name:32}{len(points):7}{between:10.1e}{apart:10.1e}", flush=True)
    finally:
        os.environ["FLUESHEET_NATIVE"] = outer


if __name__ == "__main__":
    main()
