"""Puts what the solver found wrong into the user's names."""

import numpy as np

from fluesheet.cases.catalogue import declaration
from fluesheet.cases.controls import TURNS
from fluesheet.cases.routes import Routes
from fluesheet.errors import SolveError, SpecificationError
from fluesheet.flowsheets.blueprint import Blueprint
from fluesheet.flowsheets.checks import Checks
from fluesheet.flowsheets.readings import Readings
from fluesheet.measures.kinds import PRESSURE
from fluesheet.measures.quantity import GAUGE_ADVICE, ZERO_TO_ONE
from fluesheet.measures.unit_text import ATMOSPHERE
from fluesheet.solver.search.cold_start import Unsolved
from fluesheet.solver.search.structure import IllPosed
from fluesheet.unit_models.ports import FLUIDS

_MOST_LISTED = 12
_SPENT = 2e-3
"""A signal this near to an end of its range has used up every actuator."""
_USUAL_CHANGES = {"K": 50.0, "Pa": 1e4}
"""For ranking. Anything else is taken to change by its own size."""


class Diagnosis:
    def __init__(self, routes: Routes, blueprint: Blueprint, readings: Readings) -> None:
        self._routes, self._case, self._readings = routes, routes.case, readings
        self._paths, self._columns, self._easy = blueprint.labels, blueprint.columns, set(blueprint.easy.values())
        self._moved = [one.path for control in self._case.controls.values() for one in control.actuators]
        self._links = {f"equations.{name}.{turn}" for name in self._case.controls for turn in TURNS}

    def ill_posed(self, fault: IllPosed, targets: np.ndarray) -> SpecificationError:
        if fault.surplus == fault.missing:
            lines = ["The number of specifications is right, but some conflict while others are missing."]
        else:
            word = "many" if fault.surplus > fault.missing else "few"
            lines = [f"Too {word} specifications: {abs(fault.surplus - fault.missing)} too {word}."]
        conflicts = self._ranked_conflicts(fault, targets) if fault.surplus else []
        candidates = self._candidates(fault.undetermined) if fault.missing else []
        if fault.surplus:
            lines += [f'These conflict. Remove {fault.surplus} of them; one that is a default is released with "free":']
            lines += _listed([self._conflict(path, targets) for path in conflicts])
        if fault.missing:
            lines += [f"Specify {fault.missing} more. The candidates are:", *_listed(candidates)]
            lines += [
                f"If {stream}.temperature is meant as a boiling point, write it as {stream}.saturation_temperature. "
                "As it is, it takes the place of the unit's own vapor_fraction."
                for stream in self._unsaturated()
                if f"{stream}.temperature" in map(self._paths.get, fault.undetermined)
            ]
        error = SpecificationError("\n".join(lines))
        error.missing, error.candidates = fault.missing, candidates[:_MOST_LISTED]
        error.surplus, error.conflicts = fault.surplus, conflicts[:_MOST_LISTED]
        return error

    def undetermined(self, fault: IllPosed) -> list[str]:
        names = [self._paths[column] for column in fault.undetermined if column in self._easy]
        return [f"the specifications do not determine {', '.join(names)} here; other values meet them as well"]

    def second_solution(self, point: np.ndarray, rival: np.ndarray, inputs: np.ndarray, differences: np.ndarray) -> str:
        columns = [
            inputs[place] for place in np.argsort(-differences)[:3] if differences[place] > 0.2 * differences.max()
        ]
        pairs = [
            f"{path} = {self._show(path, self._value(path, rival))} (here {self._show(path, self._value(path, point))})"
            for path in map(self._paths.__getitem__, columns)
        ]
        advice = f"to choose between them, specify {self._paths[columns[0]]} and leave a result free"
        return f"the specifications have a second solution, with {', '.join(pairs)}; {advice}"

    def unsolved(self, failure: Unsolved, targets: np.ndarray, checks: Checks, inputs: np.ndarray) -> SolveError:
        """A plant is called impossible only where a bound, a pinch or a requirement stops every search alike."""
        point = failure.point
        limits = self.limits(failure.at_limits)
        if not failure.is_physical:
            stuck = f"{failure.stuck}: it cannot meet its specifications with what enters it"
            if failure.stuck and not limits:
                stuck = f"{failure.stuck}: its equations could not be solved with what enters it"
            causes = [stuck] * bool(failure.stuck) + limits[:3]
            # With inputs left to find, these are only the limits that our guesses of them run into.
            unknown = "the equations did not converge; check the values and their units"
            return self._explained(causes or [unknown], point, is_proven=bool(limits) and not len(inputs))
        if spent := self._spent_controls(point):
            held = [column for column in failure.missed if self._paths[column] not in self._links]
            nearest = [self._miss(column, point, targets, failure.is_agreed) for column in held[:3]]
            return self._explained(checks.failures(point) + spent + nearest, point, is_proven=failure.is_agreed)
        binding = checks.binding(point)
        searched = {self._paths[column].partition(".")[0] for column in inputs}
        own = [message for unit, message in binding.items() if unit in searched]
        causes = checks.failures(point) + (limits + own or list(binding.values()))
        if len(failure.missed) == 1 and any("self-sustaining" in cause for cause in limits):
            causes = [cause for cause in limits if "self-sustaining" in cause]
        # A pinch stops a search by making that unit's size count for nothing. A stall on another plateau proves less.
        unfelt = {self._paths[column].partition(".")[0] for column in inputs if column in failure.unfelt}
        is_elsewhere = bool(own and unfelt and not limits) and unfelt.isdisjoint(binding)
        # Nor does a closed pinch of a given surface, unless the plant meets all goals but one.
        is_astray = len(failure.missed) > 1 and not (limits or own or checks.failures(point))
        is_proven = failure.is_agreed and bool(causes) and not (is_elsewhere or is_astray)
        misses = [self._miss(column, point, targets, is_proven) for column in failure.missed[:3]]
        if not is_proven:
            causes, misses = misses, [f"where the search ended, {cause}" for cause in causes]
        return self._explained(causes + misses, point, is_proven=is_proven)

    def _explained(self, causes: list[str], point: np.ndarray, *, is_proven: bool) -> SolveError:
        causes = (self._low_pressures(point) if any("pressure" in cause for cause in causes) else []) + causes
        if is_proven:
            return no_solution(causes)
        advice = "There may still be one: solve with these results left free, and then set them in small steps."
        return SolveError("No solution was found: " + "\n  ".join(dict.fromkeys([*causes, advice])))

    def _unsaturated(self) -> list[str]:
        """The streams that their unit would leave saturated, were it not for a written temperature."""
        units, specified = self._case.network.units.values(), self._case.specifications
        streams = [one.ports[at.partition(".")[0]] for one in units for at in declaration(one.type).STREAM_DEFAULTS]
        return [
            one for one in streams if f"{one}.temperature" in specified and f"{one}.vapor_fraction" not in specified
        ]

    def _value(self, path: str, point: np.ndarray) -> float:
        return self._readings.all_at(point)[path]

    def _owner(self, path: str) -> set[str]:
        """The units that a path belongs or is next to."""
        head = path.partition(".")[0]
        stream = self._case.network.streams.get(head)
        return {head, *(end[0] for end in (stream.source, stream.target) if end)} if stream else {head}

    def _ranked_conflicts(self, fault: IllPosed, targets: np.ndarray) -> list[str]:
        """Specified results come first, then written inputs, then defaults; those that hardly matter come last."""
        columns = [column for column in fault.conflicting if column in self._paths]
        effects = {one: fault.weights.get(one, 0.0) * self._usual_change(one, targets) for one in columns}
        negligible = 0.02 * max(effects.values(), default=0.0)

        def rank(column: int) -> tuple[float, ...]:
            is_default = self._paths[column] not in self._case.written
            return effects[column] < negligible, column in self._easy, is_default, -effects[column]

        return [self._paths[column] for column in sorted(columns, key=rank)]

    def _usual_change(self, column: int, targets: np.ndarray) -> float:
        quantity, size = self._case.paths.get(self._paths[column]), abs(targets[column])
        if quantity and quantity.bounds == ZERO_TO_ONE:
            return min(size, 1 - size)
        return _USUAL_CHANGES.get(quantity.kind.unit if quantity else "", size)

    def _show(self, path: str, value: float) -> str:
        """In the unit in which the user wrote this path."""
        return self._case.paths[path].kind.show(value, self._case.written_units.get(path))

    def _low_pressures(self, point: np.ndarray) -> list[str]:
        """A feed that holds down the pressure of everything that it is mixed with."""
        hints, streams = [], self._case.network.streams
        values = self._readings.all_at(point)
        pressure_of = {name: values[f"{name}.pressure"] for name in streams}
        for stream in streams.values():
            fluid = [name for name in stream.upstream if streams[name].fluid in FLUIDS]
            lowest = min(fluid, key=pressure_of.__getitem__, default="")
            if lowest in self._case.feeds and pressure_of[lowest] < max(map(pressure_of.__getitem__, fluid)) - 1:
                unit, shown = (stream.source or ("",))[0], PRESSURE.show(pressure_of[lowest])
                advice = GAUGE_ADVICE * (pressure_of[lowest] < 0.6 * ATMOSPHERE)
                hints.append(
                    f"{unit}: it works at its lowest inlet pressure, that of {lowest}, {shown} absolute{advice}"
                )
        return hints

    def _conflict(self, path: str, targets: np.ndarray) -> str:
        if path.startswith("equations."):
            name = path.partition(".")[2]
            return f"{path}: {self._case.equations[name].text}" if name in self._case.equations else name
        value = targets[self._columns[path]]
        shown = f"{path} = {self._show(path, value)}"
        return shown if path in self._case.written else f"{shown} (default)"

    def _candidates(self, columns: list[int]) -> list[str]:
        """Inputs of units come first, then those of feeds, with the flows last, then the results next to them."""
        paths = {self._paths[column]: column in self._easy for column in columns if column in self._paths}
        paths = {
            path: is_input
            for path, is_input in paths.items()
            if not path.endswith(".signal") and path not in self._case.specifications
        }
        units = self._case.network.units
        inputs = [path for path in paths if paths[path]]
        inputs.sort(key=lambda path: (path.partition(".")[0] not in units, path.endswith("_flow")))
        near = set().union(*(self._owner(path) for path in inputs if path.partition(".")[0] in units))
        results = sorted((path for path in paths if not paths[path]), key=lambda path: not self._owner(path) & near)
        return inputs + results

    def limits(self, sides: dict[int, int]) -> list[str]:
        """The same for several. A control parks its actuators at their bounds, and a flow takes others with it."""
        parks_a_flow = any(path.endswith("_flow") for path in self._moved)

        def is_parked(path: str, side: int) -> bool:
            return path in self._moved or (parks_a_flow and side < 0 and path.endswith("_flow"))

        named = {column: side for column, side in sides.items() if column in self._paths}
        return [self.limit(column, side) for column, side in named.items() if not is_parked(self._paths[column], side)]

    def _spent_controls(self, point: np.ndarray) -> list[str]:
        values, messages = self._readings.all_at(point), []
        for name, control in self._case.controls.items():
            if any(abs(values[f"{name}.signal"] - end) < _SPENT for end in control.quantities["signal"].bounds):
                places = [f"{one.path} is at {self._show(one.path, values[one.path])}" for one in control.actuators]
                messages.append(f"{name}: nothing is left to hold {control.hold} with: {' and '.join(places)}")
        return messages

    def limit(self, column: int, side: int) -> str:
        """What it means that an input stands at its lower (-1) or upper (1) bound."""
        path = self._paths[column]
        head, quantity = path.partition(".")[0], self._case.paths[path]
        if head in self._case.controls and quantity.name == "signal":
            return f"{head}: nothing is left to hold {self._case.controls[head].hold} with"
        bound = quantity.bounds[side > 0]
        if side < 0 and path.endswith("_flow"):
            if head in self._routes.fuels:
                target = self._case.network.streams[head].target
                return f"{target[0] if target else head}: the plant is self-sustaining, so {path} would be negative"
            return f"{path} would be negative"
        if side < 0 and path.endswith(".pressure") and head not in self._case.feeds:
            return f"{path} would have to fall below {quantity.kind.show(bound)}: the pressure drops use it all up"
        if side > 0 and path.endswith(".temperature") and self._burns_completely(head):
            hottest = f"{path} would have to rise above {quantity.kind.show(bound)} without dissociation"
            return f'{hottest}; a combustor with chemistry = "equilibrium" allows for that'
        reach = (
            f"{'fall below' if side < 0 else 'rise above'} {quantity.kind.show(bound)}"
            if np.isfinite(bound)
            else "grow without limit"
        )
        cause = quantity.too_low if side < 0 else quantity.too_high
        return f"{head}: {cause} ({path} would have to {reach})" if cause else f"{path} would have to {reach}"

    def _burns_completely(self, stream: str) -> bool:
        """Whether this is a stream, and comes from a burner that leaves out dissociation."""
        network = self._case.network
        source = network.streams[stream].source if stream in network.streams else None
        if not source or source[0] not in self._routes.burners:
            return False
        return network.units[source[0]].options.get("chemistry") != "equilibrium"

    def _miss(self, column: int, point: np.ndarray, targets: np.ndarray, is_proven: bool) -> str:
        path = self._paths[column]
        if path.startswith("equations."):
            return f"{self._conflict(path, targets)} {'cannot be' if is_proven else 'was not'} met"
        wanted, found = (self._show(path, one[column]) for one in (targets, point))
        return (
            f"{path} = {wanted} {'is out of reach' if is_proven else 'was not reached'}; the nearest found is {found}"
        )


def no_solution(causes: list[str]) -> SolveError:
    return SolveError("No solution: " + "\n  ".join(dict.fromkeys(causes)))


def _listed(entries: list[str]) -> list[str]:
    rest = [f"  and {len(entries) - _MOST_LISTED} more"] if len(entries) > _MOST_LISTED else []
    return [f"  {entry}" for entry in entries[:_MOST_LISTED]] + rest
