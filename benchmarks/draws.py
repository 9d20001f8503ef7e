"""Draws operating points of a plant, swaps specifications for results, and solves each from cold."""

import math
import re
import time
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

import fluesheet
from fluesheet.property_packages.steam_tables import vapor_pressure

SWAPPED_IN = re.compile(r"\.(temperature|duty|mass_flow|moisture|air_ratio|pinch|pressure)$")
SWAPPED_OUT = re.compile(r"\.(ua|design_ua|duty|fraction|length|rows|pressure_drop|temperature|\w*_flow)$")
STEAM_PLANT = "Random steam plant"
"""Its surfaces go with its load, from a tenth to three times the usual; that already closes pinches to 0.1 K."""
_ON_A_BOUND = 0.1
"""How often a fraction is drawn as exactly zero; a UA is a third as often."""


@dataclass
class Trial:
    """`solvable` means that a solution is known, from the same draw under other specifications or by small steps."""

    plant: str
    swaps: dict
    values: dict = field(repr=False)
    solvable: bool
    error: str
    seconds: float
    fault: str = ""
    """What is wrong with a result that was reported as converged."""
    answer: dict = field(default_factory=dict, repr=False)
    case: dict | None = field(default=None, repr=False)
    """The tables of a draw that failed."""
    is_another: bool = False
    """It meets the specifications with other inputs than those of the draw, which are a solution too."""
    determined: bool = True
    """False where a result that was swapped in has gone flat, as the temperature of wet steam: solutions are many."""

    @property
    def names_a_cause(self):
        return not re.search("did not converge|time limit", self.error)

    @property
    def is_called_impossible(self):
        return bool(self.error) and not re.match("No solution was found|no solution was found", self.error)


def with_adjustable_feeds(flowsheet):
    """Makes the water and the pollutant of each lean gas feed specifications, so that draws can vary them.

    Prices are left out: they are worked out after the solve, and a baseline is a plant of its own.
    """
    document = flowsheet.case.document
    quantities = {name: text for name, text in document.get("quantities", {}).items() if "economics." not in str(text)}
    flowsheet = fluesheet.load(
        {key: one for key, one in document.items() if key != "economics"} | {"quantities": quantities}
    )
    case, changes = flowsheet.case, {}
    for name, feed in case.feeds.items():
        if case.network.streams[name].fluid == "gas" and not feed.is_fuel and len(feed.composition) > 1:
            burning = [one for one in feed.composition if case.species[one].is_combustible]
            for species in [*burning[-1:], "H2O"] if not feed.adjusted else ():
                changes[f"{name}.mole_fraction.{species}"] = feed.composition.get(species, 0.0)
    return flowsheet.set(changes)


def draw_values(random, flowsheet):
    """Flows go from 0.1 to 10 times, UA from 0.01 to 100 times, pollutants from none to double, water to saturation."""
    case, values = flowsheet.case, {}
    load = random.uniform(-1, 1)

    def surface():
        return load + random.uniform(-1, 0.5) if case.title == STEAM_PLANT else random.uniform(-2, 2)

    for path, base in case.specifications.items():
        head, _, name = path.partition(".")
        if head in case.feeds and name.endswith("_flow"):
            values[path] = base * 10 ** np.clip(load + random.normal(0, 0.2), -1, 1)
        elif name in ("ua", "design_ua"):
            # Without a surface, no flow of water leaves as the steam that an evaporator must give.
            may_vanish = case.network.units[head].type in ("heat_exchanger", "superheater")
            values[path] = 0.0 if random.random() < _ON_A_BOUND / 3 and may_vanish else base * 10 ** surface()
        elif name in ("length", "height", "rows"):
            values[path] = base * 2 ** random.uniform(-1, 1)
        elif name == "fraction":
            values[path] = 0.0 if random.random() < _ON_A_BOUND else random.uniform(0.01, 0.9)
        elif head in case.feeds and name == "mole_fraction.H2O":
            state = [case.specifications.get(f"{head}.{key}", 0) for key in ("temperature", "pressure")]
            values[path] = random.uniform(0, 1) * min(0.4, vapor_pressure(state[0]) / (state[1] or 1e5))
        elif head in case.feeds and name.startswith("mole_fraction."):
            values[path] = base * random.uniform(0, 2)
    return values


def effects(result, given, results):
    """The relative change of each of the `results` for a relative change of each `given` specification."""
    plant, columns = result.plant, np.array([result.plant.columns[path] for path in given])
    response = plant.problem.full_newton.response(result.point, columns)
    if response is None:
        return np.zeros((len(results), len(given)))
    read = plant.reader(tuple(results))
    here = read(result.point).copy()
    steps = 1e-6 * response * result.point[columns]
    return np.array([(read(result.point + step) - here) / (1e-6 * (np.abs(here) + 1e-3)) for step in steps.T]).T


def choose_swaps(random, base, count):
    """Specifications to release, each with a result that depends on it, so that the plant stays determined."""
    case = base.plant.case
    given = [path for path in case.written if SWAPPED_OUT.search(path) and case.specifications.get(path)]
    results = [path for path in base.values if SWAPPED_IN.search(path) and path not in case.specifications]
    results = [path for path in results if abs(base.values[path]) > 1e-3]
    matrix = effects(base, given, results)
    for attempt in range(2000):
        size = min(max(1, count - attempt // 500), len(given))
        rows, columns = (random.choice(len(paths), size, replace=False) for paths in (results, given))
        swaps = {given[column]: results[row] for row, column in zip(rows, columns, strict=True)}
        # `set` takes a stream's second flow in place of its first, so such a swap cannot be written.
        flowing = {path.partition(".")[0] for path in given if path.endswith("_flow") and path not in swaps}
        is_doubled = any(f"{stream}.mass_flow" in swaps.values() for stream in flowing)
        if not is_doubled and np.linalg.svd(matrix[np.ix_(rows, columns)])[1].min() > 0.02:
            return swaps
    return {}


def fault_in(result):
    """Adds up each unit's streams, and looks along each exchanger, from the reported numbers alone."""
    values, heat = result.values, result.plant.readings.terms("heat", result.point)
    for name, unit in result.plant.case.network.units.items():
        masses = [(1 if port in unit.inlets else -1) * values[f"{one}.mass_flow"] for port, one in unit.ports.items()]
        heats = [mass * values[f"{one}.enthalpy"] for mass, one in zip(masses, unit.ports.values(), strict=True)]
        heats.append(heat["added", name])
        for what, terms, floor in (("mass", masses, 1e-9), ("energy", heats, 1e-2)):
            if not abs(sum(terms)) <= 2e-6 * sum(map(abs, terms)) + floor:
                return f"{name}: {what} balance"
        along = result.profiles(name).get("temperatures", {})
        if "hot_temperature" in along and "cold_temperature" in along:
            differences = along["hot_temperature"] - along["cold_temperature"]
            if differences.min() < -1e-3 and differences.max() > 1e-3:
                return f"{name}: temperature cross"
    return ""


def solve_cold(name, flowsheet, values, swaps, solvable):
    plant = flowsheet.compiled
    targets, began = plant.targets(values), time.process_time()
    try:
        point = plant.solve(targets, seconds=3600)  # its work is bounded, and a busy machine must not decide
    except fluesheet.FluesheetError as error:
        seconds, case = time.process_time() - began, None
        with suppress(fluesheet.InputError):
            case = flowsheet.copy().set(values).case.to_document()
        return Trial(name, swaps, values, solvable, str(error), seconds, case=case), None
    seconds, result = time.process_time() - began, fluesheet.Result(plant, point)
    missed = [
        path for path in values if not math.isclose(result.values[path], values[path], rel_tol=1e-6, abs_tol=1e-8)
    ]
    fault = f"{missed[0]} is not met" if missed else fault_in(result)
    return Trial(name, swaps, values, True, "", seconds, fault, result.values), result


def by_small_steps(base, values):
    """A second way to a solution, so that a draw is not called impossible merely because a cold solve fails."""
    plant = base.plant
    point = plant.problem.newton.follow(base.point, _moved(plant, base.point, values), most_steps=150)
    return fluesheet.Result(plant, point) if point is not None and plant.checks.accept(point) else None


def _moved(plant, point, values):
    end = point.copy()
    end[plant.problem.fixed] = plant.targets(values)[plant.problem.fixed]
    return end


def trials(name, flowsheet, random, draws, variants, solvable_only=False):
    """`draws` points under the plant's own specifications; those with a solution again under each set of swaps."""
    flowsheet = with_adjustable_feeds(flowsheet)
    first, base = solve_cold(name, flowsheet, {}, {}, solvable=False)
    if base is None:
        yield first
        return
    known = []
    for _ in range(draws):
        values = draw_values(random, flowsheet)
        if solvable_only and not by_small_steps(base, values):
            continue
        trial, result = solve_cold(name, flowsheet, values, {}, solvable=False)
        result = result or by_small_steps(base, values)
        trial.solvable = result is not None
        known += [(values, result)] if result else []
        yield trial
    for _ in range(variants if known else 0):
        swaps = choose_swaps(random, base, random.integers(1, 4))
        swapped = flowsheet.copy().set(dict.fromkeys(swaps, "free") | {path: base[path] for path in swaps.values()})
        new = swapped.specifications.keys() - flowsheet.specifications.keys() - {*swaps.values()}
        defaults = {path: swapped.specifications[path] for path in new}
        for values, result in known:
            determined = not swaps or np.linalg.svd(effects(result, swaps, swaps.values()))[1].min() > 1e-6
            kept = {path: number for path, number in values.items() if path not in swaps}
            kept |= {path: result.values[path] for path in swaps.values()}
            if not all(math.isclose(result[path], one, abs_tol=1e-9) for path, one in defaults.items()):
                continue  # the swap has ended a control, and this draw has its other actuator off its default
            trial = solve_cold(name, swapped, kept, swaps, solvable=True)[0]
            trial.determined = determined
            if trial.case:
                trial.case["description"] = f"A solution has { ({path: result[path] for path in swaps}) }"
            same = (
                math.isclose(trial.answer.get(one, result[one]), result[one], rel_tol=0.01, abs_tol=1e-6)
                for one in swaps
            )
            trial.is_another = trial.determined and not all(same)
            yield trial
