"""The gain of a long sweep from two local Dask workers, their start included, and a run in which one is killed."""

import os

os.environ["OMP_NUM_THREADS"] = "1"

import argparse
import filecmp
import multiprocessing
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import fluesheet
from fluesheet.optimization.sweep.results_file import ResultsFile


def timed_sweep(points, path, workers=None):
    scattered = {"waste_gas.mass_flow": "normal(18 t/h, 5 %)", "preheater.ua": "normal(14.5 kW/K, 10 %)"}
    plant, start = fluesheet.load("waste-gas-plant"), time.perf_counter()
    plant.sweep(scattered, samples=points, out=path, read_back=False, workers=workers)
    return time.perf_counter() - start


@contextmanager
def killing_a_worker(path, size):
    """As soon as the file has grown to this size. A timer would miss a short sweep."""
    append, killed, others = ResultsFile.append, [], set(multiprocessing.active_children())

    def append_and_kill(file, text):
        append(file, text)
        if not killed and path.stat().st_size > size:
            killed.append((set(multiprocessing.active_children()) - others).pop())
            killed[0].kill()

    with patch.object(ResultsFile, "append", append_and_kill):
        yield killed


def measure_gain(points, folder):
    serial, parallel = folder / "serial.csv", folder / "parallel.csv"
    alone, together = timed_sweep(points, serial), timed_sweep(points, parallel, workers=2)
    print(f"{points:,} points: serial {alone:.1f} s, two workers {together:.1f} s, gain {alone / together:.2f}")
    print("same file:", filecmp.cmp(serial, parallel, shallow=False))


def survive_a_kill(points, folder):
    serial, wounded = folder / "short.csv", folder / "wounded.csv"
    timed_sweep(points, serial)
    with killing_a_worker(wounded, serial.stat().st_size / 3) as killed:
        timed_sweep(points, wounded, workers=2)
    print(f"{len(killed)} worker killed, same file:", filecmp.cmp(serial, wounded, shallow=False))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("points", type=int, nargs="?", default=200_000, help="the run with a kill has a tenth of them")
    parser.add_argument("--only-kill", action="store_true", help="leave out the long sweeps")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if not arguments.only_kill:
            measure_gain(arguments.points, Path(folder))
        survive_a_kill(arguments.points // 10, Path(folder))


if __name__ == "__main__":
    main()
