"""How many seeded draws converge from cold, here and in TESPy. It takes about half an hour on two cores."""

import argparse
import logging
import re
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).parents[1]))

import fluesheet
from benchmarks.boilers import beside_saturation, random_steam_plant, without_oxygen
from benchmarks.draws import trials
from benchmarks.networks import random_network
from fluesheet.cases.documents import bundled_cases, read_document
from fluesheet.progress import progress


def plants(seed, networks, any_surface=False):
    """Each with its generator, its number of draws, and its number of sets of swaps."""
    # A case with periods is a plant that is here already, at other loads.
    for number, name in enumerate(one for one in bundled_cases() if "periods" not in read_document(one)):
        yield name, name, np.random.default_rng([seed, 0, number]), 40 if name == "waste-gas-plant" else 16, 3
    for number in range(networks):
        random = np.random.default_rng([seed, 1, number])
        yield f"network {number}", random_network(random, random.integers(3, 8)), random, 6, 2
    for number in range(networks // 2):
        random = np.random.default_rng([seed, 2, number])
        case = random_steam_plant(random) | ({"title": "Steam plant with any surface"} if any_surface else {})
        yield f"steam plant {number}", case, random, 8, 2
    for number in range(networks // 4):
        random = np.random.default_rng([seed, 3, number])
        yield f"rated plant {number}", random_network(random, 2, random.integers(1, 3)), random, 8, 2
    for number in range(networks // 6):
        yield f"saturation {number}", beside_saturation, np.random.default_rng([seed, 4, number]), 15
        yield f"no oxygen {number}", without_oxygen, np.random.default_rng([seed, 5, number]), 6


def trials_of(plant, solvable_only):
    name, case, *plan = plant
    return list(case(name, *plan) if callable(case) else trials(name, fluesheet.load(case), *plan, solvable_only))


def tespy_converges(job):
    """Solves a draw from cold. Any solution counts that TESPy itself takes as sound."""
    from benchmarks.tespy_network import TespyNetwork
    from benchmarks.tespy_plant import TespyPlant

    logging.disable(logging.CRITICAL)
    case, trial = job
    if case == "waste-gas-plant":
        model = TespyPlant()
        model.take(trial.answer, trial.swaps)
    else:
        model = TespyNetwork(fluesheet.load(case).case.network, trial.answer, trial.swaps)
    try:
        model.solve()
    except Exception:
        return False
    return True


def compare_with_tespy(cases, done, most, workers):
    """On evenly spaced draws among those that it can express, and that have a solution which is not one of many."""
    from benchmarks.tespy_network import can_express

    solved = [(cases[trial.plant], trial) for trial in done if trial.answer and trial.determined]
    solved = [job for job in solved if not any(path.endswith(".pinch") for path in job[1].swaps.values())]
    groups = {
        "the waste-gas plant": [job for job in solved if job[0] == "waste-gas-plant"],
        "random networks": [
            job for job in solved if job[1].plant.startswith("network") and can_express(job[0], job[1].answer)
        ],
    }
    with ProcessPoolExecutor(workers) as pool:
        for name, jobs in groups.items():
            chosen = [jobs[place] for place in np.linspace(0, len(jobs) - 1, min(most, len(jobs)), dtype=int)]
            print(f"TESPy on {name}: {sum(pool.map(tespy_converges, chosen))} of {len(chosen)}, out of {len(jobs)}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--networks", type=int, default=70)
    parser.add_argument("--tespy", type=int, default=200, help="how many draws of each kind to give to TESPy")
    parser.add_argument("--only", default="", help="only the plants with this pattern in their name")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--solvable-only", action="store_true", help="pass over draws that small steps cannot solve")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="save each draw that fails there, as a case file")
    parser.add_argument("--any-surface", action="store_true", help="draw the UA of steam plants as widely as any other")
    parser.add_argument("--each", action="store_true", help="print the count of each plant as it ends")
    arguments = parser.parse_args()
    every = plants(arguments.seed, arguments.networks, arguments.any_surface)
    chosen = [plant for plant in every if re.search(arguments.only, plant[0])]
    cases, done = {name: case for name, case, *_ in chosen}, []
    with ProcessPoolExecutor(arguments.workers) as pool, progress("Plants", len(chosen)) as advance:
        for batch in pool.map(partial(trials_of, solvable_only=arguments.solvable_only), chosen):
            done += batch
            if arguments.each and batch:
                solved, solvable = sum(not one.error for one in batch), sum(one.solvable for one in batch)
                print(
                    f"{batch[0].plant}: {solved} of {solvable}, {sum(one.seconds for one in batch):.1f} s", flush=True
                )
            for trial in batch:
                if trial.fault or (trial.error and (trial.solvable or not trial.names_a_cause)):
                    print(f"{trial.plant} {trial.swaps}: {trial.fault or trial.error}", flush=True)
                    if arguments.keep and trial.case:
                        name = f"{trial.plant}-{arguments.seed}-{batch.index(trial)}.toml".replace(" ", "-")
                        fluesheet.load(trial.case).save(arguments.keep / name)
            advance()

    table = pd.DataFrame(
        {
            "plant": trial.plant.rstrip("0123456789 "),
            "solvable": trial.solvable,
            "converged": not trial.error,
            "not unique": not trial.determined,
            "another solution": trial.is_another,
            "wrong": bool(trial.fault),
            "called impossible": trial.solvable and trial.is_called_impossible,
            "impossible": not trial.solvable,
            "cause named": not trial.solvable and trial.is_called_impossible,
        }
        for trial in done
    )
    counts = table.groupby("plant").sum()
    print(pd.concat([counts, counts.sum().to_frame("all").T]).to_string())
    print(f"Converged from cold: {table.converged.sum() / table.solvable.sum():.2%}")
    for label, group in (
        ("solved", [one for one in done if not one.error]),
        ("refused", [one for one in done if one.error]),
    ):
        seconds = [trial.seconds for trial in group] or [0]
        print(f"CPU seconds when {label}: median {np.median(seconds):.2f}, longest {max(seconds):.1f}")

    if arguments.tespy:
        compare_with_tespy(cases, done, arguments.tespy, arguments.workers)


if __name__ == "__main__":
    main()
