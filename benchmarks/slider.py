"""How fast the live page answers a slider: from the input event to the frame that shows the new results.

    python benchmarks/slider.py [MOVES]

It needs the dev extra and a chromium on PATH. On a busy machine the CPU times of a move say more than the clock.
"""

import statistics
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent))

import fluesheet
from fluesheet.web.app import create_app
from tests.web.browsing import CHROMIUM, chromium, serving

SLIDERS = {
    "waste-gas-plant": ("flue.temperature", 780, 900),
    "sand-drier-recovery": ("wet_sand.mass_flow", 3400, 4600),
}
TARGET_MILLISECONDS = 100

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


def cpu_seconds(browser):
    """Of this process, which runs the server, and of all the browser's."""
    processes = browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")["processInfo"]
    return time.process_time(), sum(process["cpuTime"] for process in processes)


def measure(browser, case, path, low, high, moves):
    """In milliseconds: the median and the slowest move, and the server's and the browser's CPU time for one."""
    with serving(create_app(fluesheet.load(case).solve())) as address, browser.new_context() as context:
        page = context.new_page()
        page.goto(address)
        slider = page.get_by_label(f"{path} slider")
        slider.wait_for()
        page.wait_for_load_state("networkidle")
        before = cpu_seconds(browser)
        times = [slider.evaluate(MOVE, low + (high - low) * move / (moves - 1)) for move in range(moves)]
        used = [1000 * (end - start) / moves for start, end in zip(before, cpu_seconds(browser), strict=True)]
        return statistics.median(times), max(times), *used


def main(moves=40):
    if CHROMIUM is None:
        sys.exit("There is no chromium on PATH.")
    print(f"{moves} moves each; the target is {TARGET_MILLISECONDS} ms\n")
    print("| case | slider | median, ms | slowest, ms | server CPU, ms | browser CPU, ms |\n|---|---|---|---|---|---|")
    with chromium() as browser:
        for case, (path, low, high) in SLIDERS.items():
            figures = " | ".join(f"{figure:.0f}" for figure in measure(browser, case, path, low, high, moves))
            print(f"| {case} | {path} | {figures} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
