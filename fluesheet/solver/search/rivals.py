"""Looks for a second solution of a design specification, as when a result first rises and then falls with an input."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from fluesheet.solver.kernel.newton import Newton
from fluesheet.solver.search.approach import scatter
from fluesheet.solver.search.cold_start import Judge
from fluesheet.solver.search.roles import Roles

_SHIFTS = (0.1, 0.3, 0.55, 0.85, 1.2, 1.6, 2.05, 2.5, 3.0, 3.7, 4.6, 5.6)
"""Logarithms of how far an input is taken from the solution. Only a share goes all the way."""
_RANGE = 40
"""A second solution is in range if no input is more than this many times as large."""
_HALVINGS = 4
_MOST_CURVES = 4
_SHARES = (0.02, 0.3, 0.65, 0.95)
"""Where a probe puts an input that lies between two bounds."""
_FACTORS = (1 / 4, 4, 1 / 20, 20)
"""By what it multiplies any other."""
_MOST_WORK = 3e7
_DISTINCT = 0.02
"""Two solutions differ by more than this share in some input."""
_NEAR = 0.25
"""A search holds while no specification has moved by more than this share."""


class Rivals:
    """Newton's method sets out from two kinds of start, each of which finds solutions that the other misses.

    With one goal left free, the plants that meet all others form a curve. That is followed both ways, to where the goal
    comes back to its value.

    Between two solutions the response of the goals to the inputs turns round, so its determinant changes sign. The easy
    plant is probed with each input at a few other values, for where it has.
    """

    def __init__(self, newton: Newton, easy: Newton, roles: Roles) -> None:
        self._newton, self._easy = newton, easy
        self._inputs, self._goals, self._fixed = roles.inputs, roles.goals, roles.fixed
        self._system = newton.derivatives.system
        plain = {*roles.hints.firm, *roles.hints.pressures}
        goals = sorted(roles.goals.tolist(), key=lambda goal: (goal in plain, goal not in roles.hints.amounts))
        self._released = goals[:1] + [goal for goal in goals[1:_MOST_CURVES] if goal not in plain]
        self._searched: np.ndarray | None = None
        self.known: list[np.ndarray] = []
        """Pairs of solutions that were found for other values."""
        self.is_frozen = False
        """If so, it only follows those, so that the answer for a point does not depend on the points before."""

    def of(self, point: np.ndarray, judge: Judge) -> np.ndarray | None:
        """Another solution with the same specifications, if one is found."""
        if not len(self._goals):
            return None
        for start in self.known:
            if (rival := self._reached(start, point, judge)) is not None:
                return rival
        values = point[self._fixed]
        is_near = self._searched is not None and np.allclose(values, self._searched, rtol=_NEAR, atol=0)
        if self.is_frozen or (is_near and not self.known):
            return None
        self._searched, rival = values, self.search(point, judge)
        self.known = [] if rival is None else [rival, point]
        return rival

    def search(self, point: np.ndarray, judge: Judge) -> np.ndarray | None:
        work = max(_MOST_WORK, 60 * self._newton.derivatives.both_at.cost)
        halfway, until = self._system.work + work / 2, self._system.work + work
        starts = chain(self._along_curves(point, halfway), self._turned_plants(point, until))
        return next((rival for start in starts if (rival := self._reached(start, point, judge)) is not None), None)

    def differences(self, point: np.ndarray, rival: np.ndarray) -> np.ndarray:
        """Of each input, as a share."""
        sizes = np.maximum(np.abs(point), np.abs(rival)) + self._system.floors(point)
        return (np.abs(rival - point) / sizes)[self._inputs]

    def _along_curves(self, point: np.ndarray, until: float) -> Iterator[np.ndarray]:
        response = self._newton.response(point, np.array(self._released, dtype=int))
        sizes = (np.abs(point) + self._system.floors(point))[self._inputs]
        for goal, tangent in () if response is None else zip(self._released, response.T, strict=True):
            column = self._inputs[np.abs(tangent[self._inputs] / sizes).argmax()]
            curve = Newton(self._newton.derivatives, np.append(np.setdiff1d(self._newton.free, column), goal))
            for way in (1, -1):
                yield from self._crossings(
                    curve, point, column, way, goal, way * np.sign(tangent[column] * point[column]), until
                )

    def _crossings(
        self, curve: Newton, point: np.ndarray, column: int, way: int, goal: int, side: float, until: float
    ) -> Iterator[np.ndarray]:
        """Plants on the curve at which the `goal` is back at its value. It leaves that to this `side`."""

        def moved(start: np.ndarray, shift: float) -> np.ndarray | None:
            wanted, bounds = start.copy(), (self._system.lower[column], self._system.upper[column])
            wanted[column] = scatter(point[column], *bounds, np.array(way * shift))
            reached = curve.solve(wanted, 8)
            return curve.follow(start, wanted, most_steps=4) if reached is None else reached

        def has_crossed(plant: np.ndarray) -> bool:
            return side * (plant[goal] - point[goal]) < -1e-9 * abs(point[goal])

        before, near = point, 0.0
        for far in (shift for shift in _SHIFTS if self._system.upper[column] <= 1 or shift < np.log(_RANGE) + 0.1):
            if self._system.work > until or (after := moved(before, far)) is None:
                return
            if has_crossed(after):
                beyond, ends = after, [near, far]
                for _ in range(_HALVINGS):
                    if (middle := moved(beyond, sum(ends) / 2)) is not None:
                        ends[int(has_crossed(middle))] = sum(ends) / 2
                        beyond = middle if has_crossed(middle) else beyond
                yield beyond
                side = -side
            before, near = after, far

    def _turned_plants(self, point: np.ndarray, until: float) -> Iterator[np.ndarray]:
        own_sign = self._sign(point)
        for wanted in self._probes(point):
            if self._system.work > until:
                return
            probe = self._easy.solve(wanted, 8)
            probe = self._easy.follow(point, wanted, most_steps=4) if probe is None else probe
            if probe is not None and self._sign(probe) == -own_sign:
                yield probe

    def _probes(self, point: np.ndarray) -> Iterator[np.ndarray]:
        lower, upper = self._system.lower, self._system.upper
        for share, factor in zip(_SHARES, _FACTORS, strict=True):
            for column in self._inputs:
                wanted = point.copy()
                if lower[column] == 0 and upper[column] <= 1:
                    wanted[column] = share * upper[column]
                elif lower[column] > 0 and upper[column] < 30 * lower[column]:
                    wanted[column] *= factor**0.2  # a temperature, for one
                else:
                    wanted[column] *= factor
                yield np.clip(wanted, lower, upper)

    def _sign(self, point: np.ndarray) -> float:
        response = self._easy.response(point, self._inputs)
        return np.nan if response is None else np.linalg.slogdet(response[self._goals])[0]

    def _reached(self, start: np.ndarray, point: np.ndarray, judge: Judge) -> np.ndarray | None:
        aimed = start.copy()
        aimed[self._fixed] = point[self._fixed]
        rival = self._newton.solve(aimed, 15)
        if rival is None or not self.differences(point, rival).max() > _DISTINCT:
            return None
        floors = self._system.floors(point)
        is_in_range = (np.abs(rival) <= _RANGE * (np.abs(point) + 100 * floors))[self._inputs].all()
        return rival if is_in_range and judge.accept(rival) else None
