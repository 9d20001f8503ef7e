"""The figures of the retrofit study, and the time that each part takes."""

import argparse
import subprocess
import sys
import time
from functools import partial

import pandas as pd

import fluesheet
from fluesheet.cases.documents import bundled_cases

FIGURES = ("economics.npv", "economics.investment", "economics.saving", "plant.fuel", "economics.site_co2")


def timed(label, action):
    start = time.perf_counter()
    found = action()
    print(f"\n{label}: {time.perf_counter() - start:.1f} s")
    return found


def show_optimum(best):
    for path in (*best.decisions, *FIGURES):
        print(f"  {path}: {best.start.show(path)} -> {best.show(path)}")


def compare():
    retrofits = [name for name in bundled_cases() if name.startswith("retrofit-") and name != "retrofit-choice"]
    command = [sys.executable, "-m", "fluesheet", "compare", "waste-gas-plant", *retrofits]
    run = timed(
        "Comparison of all nine, in a new process", lambda: subprocess.run(command, capture_output=True, check=True)
    )
    print(run.stdout.decode())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-comparison", action="store_true", help="only optimise")
    parser.add_argument("--starts", type=int, help="of each optimisation, in place of the case's own number")
    parser.add_argument("--points", type=int, default=5, help="of the front")
    parser.add_argument("--within-ranges", action="store_true", help="as the bundled cases are written")
    parser.add_argument("--only-coil", action="store_true", help="stop after the wire coil")
    arguments = parser.parse_args()
    options = {"within_ranges": arguments.within_ranges} | ({"starts": arguments.starts} if arguments.starts else {})

    if not arguments.no_comparison:
        compare()
    show_optimum(timed("Wire-coil pitch", partial(fluesheet.load("retrofit-wire-coil").optimize, **options)))
    if arguments.only_coil:
        return
    plant = fluesheet.load("retrofit-plate-air-preheat")
    show_optimum(timed("Combination 9.1", partial(plant.optimize, **options)))
    front = timed("Its cost-CO2 front", lambda: plant.pareto(points=arguments.points, outputs=FIGURES[:-1], **options))
    shown = {column: kind.to_unit(front[column], kind.shown_unit) for column, kind in front.attrs["kinds"].items()}
    print(pd.DataFrame(shown).rename(columns=lambda column: column.partition(" [")[0]).T.round(2).to_string())


if __name__ == "__main__":
    main()
