"""Warm, cold and whole-process times of the waste-gas plant against TESPy, in one run and with no store."""

import argparse
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from unittest import mock

HERE = Path(__file__).parent


def whole_process(count, *words):
    """The best wall time of so many runs, and the peak memory in MB. This process is copied, so it must be small."""
    runs = []
    for _ in range(count):
        began = time.perf_counter()
        child = subprocess.Popen([sys.executable, *words], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        assert status == 0
        runs.append((time.perf_counter() - began, usage.ru_maxrss / 1024))
    return min(runs)


def median_seconds(work, arguments):
    times = []
    for argument in arguments:
        began = time.perf_counter()
        work(argument)
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=7, help="take no figure from more runs than this")
    runs = parser.parse_args().runs
    with mock.patch.dict(os.environ, FLUESHEET_CACHE="off"):
        compare(runs)


def compare(runs):
    processes, cold_solves = min(runs, 3), range(min(runs, 5))
    (ours, our_memory), (theirs, their_memory) = (
        whole_process(processes, "-m", "fluesheet", "run", "waste-gas-plant"),
        whole_process(processes, str(HERE / "tespy_plant.py")),
    )
    rows = {"whole process, s": (ours, theirs), "peak memory, MB": (our_memory, their_memory)}

    from tespy_plant import TespyPlant

    import fluesheet

    plant, rival = fluesheet.load("waste-gas-plant"), TespyPlant()
    result = plant.solve()
    for path, value in rival.solve().items():
        print(f"{path:36} {result.show(path):>12} {result.plant.kind(path).show(value):>12} in TESPy")

    def our_step(ua):
        return plant.set({"preheater.ua": ua}).solve().value("fuel.mass_flow")

    def their_step(ua):
        rival.set_preheater_ua(ua)
        return rival.solve()

    rows["cold solve, s"] = (
        median_seconds(lambda _: fluesheet.load("waste-gas-plant").solve().value("fuel.mass_flow"), cold_solves),
        median_seconds(lambda _: TespyPlant().solve(), cold_solves),
    )
    steps = [13_000, 16_000, 14_000, 18_000, 15_000, 12_000, 17_000][:runs]
    rows["warm re-solve, ms"] = 1e3 * median_seconds(our_step, steps * 100), 1e3 * median_seconds(their_step, steps)
    print(f"TESPy's last warm solve took {rival.network.problem.iter + 1} iterations")
    print(f"\n{'':20}{'fluesheet':>10}{'TESPy':>10}{'ratio':>10}")
    for name, (ours, theirs) in rows.items():
        print(f"{name:20}{ours:10.4g}{theirs:10.4g}{theirs / ours:10.4g}")


if __name__ == "__main__":
    main()
