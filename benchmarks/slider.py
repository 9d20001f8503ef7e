"""How fast the live page answers a slider: from the input event to the frame that shows the new results.

    python benchmarks/slider.py [MOVES]

It measures the first release, this checkout, and this checkout while another user's optimisation runs. Each server is a
process of its own, and the three take turns, so that a change in the machine's load falls on all alike. It needs the
dev extra and a chromium on PATH. The exit status is 1 if a median is slower than the release's.
"""

import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

sys.path.insert(0, str(Path(__file__).parent.parent))

from benchmarks.processes import FIRST_RELEASE, ROOT, first_release
from tests.web.browsing import CHROMIUM, chromium

SLIDERS = {
    "waste-gas-plant": ("flue.temperature", 780, 900),
    "sand-drier-recovery": ("wet_sand.mass_flow", 3400, 4600),
}
LONG_JOB = """
extends = "waste-gas-plant"

[optimize]
minimize = "plant.fuel"
decisions."preheater.ua" = ["5 kW/K", "20 kW/K"]
starts = 1000
"""
ROUNDS, WARMING_MOVES = 4, 5

MOVE = """async (slider, value) => {
    const start = performance.now();
    slider.value = value;
    slider.dispatchEvent(new Event("input"));
    const results = document.getElementById("results");
    await new Promise((done) => {
        const watcher = new MutationObserver(() => results.ariaBusy === "false" && done(watcher.disconnect()));
        watcher.observe(results, { attributeFilter: ["aria-busy"] });
    });
    await new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
    if (!document.getElementById("problem").hidden) throw new Error(document.getElementById("problem").innerText);
    return performance.now() - start;
}"""


@contextmanager
def served(case, source, cache):
    """The address of `fluesheet serve` from this source."""
    words = [sys.executable, "-m", "fluesheet", "serve", case, "--port", "0"]
    environment = os.environ | {"PYTHONPATH": str(source), "FLUESHEET_CACHE": cache}
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True, cwd=source, env=environment) as server:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
        finally:
            server.terminate()


@contextmanager
def optimising(address):
    """Another user's job, which is past its start when the block begins and must outlast it."""

    def ask(**body):
        request = Request(f"{address}api/job", json.dumps(body).encode(), {"Content-Type": "application/json"})
        with build_opener(ProxyHandler({})).open(request) as answer:
            return json.load(answer)

    job = ask(case=LONG_JOB, study="optimize")
    while job["state"] == "running" and not job["total"]:
        time.sleep(0.1)
        job = ask(name=job["name"])
    yield
    job = ask(name=job["name"], cancel=True)
    assert job["state"] == "cancelled", f"the job did not outlast the moves: {job.get('error', job['state'])}"


def measure(browser, case, sources, cache, moves):
    """The milliseconds of each move, by contender."""
    path, low, high = SLIDERS[case]
    count = max(2, moves // ROUNDS)
    values = [low + (high - low) * move / (count - 1) for move in range(count)]
    with ExitStack() as stack:
        sliders, addresses = {}, {}
        for name, source in sources.items():
            addresses[name] = stack.enter_context(served(case, source, cache))
            page = stack.enter_context(browser.new_context()).new_page()
            page.goto(addresses[name])
            page.locator('#results[aria-busy="false"] #diagram svg').wait_for(timeout=120_000)
            sliders[name] = page.get_by_label(f"{path} slider")
            for value in values[-WARMING_MOVES:]:
                sliders[name].evaluate(MOVE, value)
        times = {name: [] for name in (*sources, "now, beside a job")}
        for _ in range(ROUNDS):
            for name, slider in sliders.items():
                times[name] += [slider.evaluate(MOVE, value) for value in values]
            with optimising(addresses["now"]):
                times["now, beside a job"] += [sliders["now"].evaluate(MOVE, value) for value in values]
        return times


def main(moves=40, cases=None):
    if CHROMIUM is None:
        sys.exit("There is no chromium on PATH.")
    is_slower = False
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        release = first_release(folder)
        sources = ({FIRST_RELEASE: release} if release else {}) | {"now": ROOT}
        print(f"{moves} moves each\n\n| case | server | median, ms | slowest, ms |\n|---|---|---|---|")
        for case in list(SLIDERS)[:cases]:
            times = measure(browser, case, sources, f"{folder}/cache", moves)
            medians = {name: statistics.median(own) for name, own in times.items()}
            for name, own in times.items():
                print(f"| {case} | {name} | {medians[name]:.0f} | {max(own):.0f} |", flush=True)
            is_slower |= bool(release) and max(medians.values()) > medians[FIRST_RELEASE]
    if is_slower:
        print("A slider is slower than at the first release.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
