"""What is verified after every solve: the units' own requirements, the balances, and the ranges of the data."""

from collections.abc import Iterable

import numpy as np

from fluesheet.flowsheets.blueprint import Blueprint
from fluesheet.flowsheets.readings import Readings
from fluesheet.limits import CHECK_TOLERANCE
from fluesheet.solver.kernel.evaluator import Evaluator, Symbolic

TOLERANCE = CHECK_TOLERANCE
"""A margin may be this far under zero, and a balance this far off."""
_ROOM = 1e-3
"""A search that stopped right at a requirement would stay on the plateau behind it."""


class Checks:
    def __init__(self, blueprint: Blueprint, margins: Evaluator, readings: Readings) -> None:
        self._checks, self._balances, self._readings = blueprint.checks, blueprint.balances, readings
        self._limits = [number for number, check in enumerate(self._checks) if check.is_limit]
        self._margins = margins
        self._fatal = np.array([check.fatal for check in self._checks] + [True] * len(self._balances), dtype=bool)
        # The requirements are the fatal checks that the equations do not keep by themselves.
        self._required = np.flatnonzero([check.fatal and not check.is_limit for check in self._checks])
        self.ranges = np.flatnonzero([check.is_range for check in self._checks])
        """The numbers of those that mark the range of a correlation or a cost law."""
        self._values: dict[int, Evaluator] = {}
        self._last = b"", np.zeros(0, dtype=int)

    def broken(self, point: np.ndarray) -> np.ndarray:
        """The numbers of the checks that do not hold; a margin that is not a number is among them."""
        if (key := point.tobytes()) != self._last[0]:
            self._last = key, np.flatnonzero(~(self._margins(point) >= -TOLERANCE))
        return self._last[1]

    def broken_in(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each row of points, which checks do not hold, and whether it is accepted all the same."""
        broken = ~(self._margins.many(points) >= -TOLERANCE)
        return broken, ~(broken & self._fatal).any(axis=1)

    def expect(self, points: int) -> None:
        self._margins.expect(points)

    def accept(self, point: np.ndarray) -> bool:
        return not self._fatal[self.broken(point)].any()

    def shortfalls(self, point: np.ndarray) -> np.ndarray:
        """By how much each of the requirements is missed; zero for one that holds with a little room."""
        return np.maximum(_ROOM - self._margins(point)[self._required], 0.0)

    def requirements_at(self, point: np.ndarray) -> np.ndarray:
        return self._margins(point)[self._required]

    def requirement_margins(self, symbols: Symbolic) -> Symbolic:
        return self._margins.function(symbols)[self._required.tolist(), 0]

    def cost_ranges(self) -> np.ndarray:
        """Which of the `ranges` are those of cost laws."""
        return np.array([self._checks[number].owner.startswith("economics") for number in self.ranges], dtype=bool)

    def range_margins_in(self, points: np.ndarray) -> np.ndarray:
        return self._margins.many(points)[:, self.ranges]

    def range_margins(self, symbols: Symbolic) -> Symbolic:
        return self._margins.function(symbols)[self.ranges.tolist(), 0]

    def ranges_left(self, point: np.ndarray) -> dict[str, str]:
        """The message about each range that the point is outside of, by its wording without the values."""
        numbers = np.intersect1d(self.broken(point), self.ranges)
        return {f"{self._checks[at].owner}: {self._checks[at].message}": self._message(point, at) for at in numbers}

    def failures(self, point: np.ndarray) -> list[str]:
        """A broken requirement also breaks balances, so those are named only if nothing else is."""
        fatal = [number for number in self.broken(point) if self._fatal[number]]
        return self.messages(point, [number for number in fatal if number < len(self._checks)] or fatal)

    def binding(self, point: np.ndarray, closeness: float = 3e-3) -> dict[str, str]:
        """The limits that the point stands against, by unit."""
        margins = self._margins(point)
        close = [number for number in self._limits if margins[number] < closeness]
        return {self._checks[number].owner: self._message(point, number) for number in close}

    def messages(self, point: np.ndarray, numbers: Iterable[int]) -> list[str]:
        return list(dict.fromkeys(self._message(point, number) for number in numbers))

    def requirement_messages(self, point: np.ndarray, numbers: Iterable[int]) -> list[str]:
        """The same, counted among the requirements."""
        return self.messages(point, self._required[list(numbers)])

    def balance_errors(self, point: np.ndarray) -> dict[str, float]:
        """The worst relative error over all units, for energy and for each element."""
        worst: dict[str, float] = {}
        for (_, name), margin in zip(self._balances, self._margins(point)[len(self._checks) :], strict=True):
            worst[name] = max(worst.get(name, 0.0), float(abs(margin)))
        return worst

    def _message(self, point: np.ndarray, number: int) -> str:
        if number >= len(self._checks):
            unit, name = self._balances[number - len(self._checks)]
            return f"{unit}: its {name} balance does not close"
        check = self._checks[number]
        message = check.message
        if check.values and number not in self._values:
            self._values[number] = self._readings.evaluator([("check", str(number), name) for name in check.values])
        for (name, kind), value in (
            zip(check.values.items(), self._values[number](point), strict=True) if check.values else ()
        ):
            message = message.replace(f"{{{name}}}", kind.show(value))
        return f"{check.owner}: {message}"
