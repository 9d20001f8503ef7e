"""`fluesheet run` as a whole process: a second run against the import of TESPy, and a first against release 0.1."""

import argparse
import json
import re
import statistics
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from benchmarks.processes import ROOT, first_release, run

COMMAND, IMPORT = ["-m", "fluesheet", "run"], ["-c", "import tespy.networks"]
WRITTEN_FLOW = """
import json, sys, fluesheet
case = fluesheet.load(sys.argv[1]).case
path = next(path for path in case.written if path.endswith(("_flow", ".temperature")) and case.written[path])
print(json.dumps(f"{path}={case.paths[path].kind.write(1.01 * case.written[path])}"))
"""


def second_runs(names, runs, cache):
    """A shared machine changes its pace, so TESPy is imported anew beside each case."""
    imports = [run(IMPORT, cache) for _ in range(runs - 1)]
    print(f"{'second run, with a changed value':34}{'s':>6}{'TESPy, s':>10}{'ratio':>7}{'MB':>6}")
    for name in names:
        run([*COMMAND, name], cache)
        change = json.loads(run(["-c", WRITTEN_FLOW, name], cache).printed)
        imports.append(run(IMPORT, cache))
        ours, tespy = min(run([*COMMAND, name, "--set", change], cache) for _ in range(runs)), min(imports[-runs:])
        ratio = ours.seconds / tespy.seconds
        print(f"{name:34}{ours.seconds:6.2f}{tespy.seconds:10.2f}{ratio:7.2f}{ours.megabytes:6.0f}", flush=True)


def first_runs(names, runs, folder):
    """Each into an empty store, in turn with the release. Fitted species are kept, as the release keeps them."""
    release = first_release(folder)
    if release is None:
        return
    run([*COMMAND, "sand-drier"], folder, release)  # for its bytecode
    print(f"{'first run':34}{'s':>6}{'release':>10}{'ratio':>6}")
    for name in (name for name in names if (release / f"fluesheet/flowsheets/cases/{name}.toml").exists()):
        pairs = []
        for _ in range(runs):
            run(["-m", "fluesheet", "cache", "--clear"], folder)
            pairs.append([run([*COMMAND, name], folder, source).seconds for source in (ROOT, release)])
        ours, theirs = (statistics.median(times) for times in zip(*pairs, strict=True))
        print(f"{name:34}{ours:6.2f}{theirs:10.2f}{ours / theirs:6.2f}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--only", default="", help="only the cases with this pattern in their name")
    parser.add_argument(
        "--first", default="^(waste-gas-plant|sand-drier|retrofit-plate)$", help="the same, for first runs"
    )
    arguments = parser.parse_args()
    names = sorted(path.stem for path in (ROOT / "fluesheet/cases/bundled").glob("*.toml"))
    with tempfile.TemporaryDirectory() as folder:
        second_runs([name for name in names if re.search(arguments.only, name)], arguments.runs, folder)
        first_runs([name for name in names if re.search(arguments.first, name)], arguments.runs, folder)


if __name__ == "__main__":
    main()
