"""Damped Newton iteration within bounds, and continuation on top of it."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from fluesheet import limits
from fluesheet.errors import SolveError
from fluesheet.solver.kernel.derivatives import Derivatives, Solve, factorize

STEP_TOLERANCE = 1e-10
"""A point is converged when the next correction, relative to the variables, is smaller than this."""
RESIDUAL_TOLERANCE = 1e-8
"""And when each residual is this small beside the terms of its equation."""
_LONGEST_STRIDE, _MOST_STRIDES, _NEARLY_THERE = 0.4, 60, 1e-2

_deadline: ContextVar[tuple[float, float]] = ContextVar("deadline", default=(math.inf, math.inf))


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    limits.check_seconds(seconds)
    token = _deadline.set(min((time.monotonic() + seconds, seconds), _deadline.get()))
    try:
        yield
    finally:
        _deadline.reset(token)


def time_left() -> float:
    """Raises once the time limit has passed."""
    end, seconds = _deadline.get()
    left = end - time.monotonic()
    if left <= 0:
        raise SolveError(f"no solution was found within the time limit of {seconds:g} s")
    return left


class Newton:
    """Solves the equations for the `free` columns.

    Progress is judged by the size of the next correction, not by the residuals (Deuflhard's natural monotonicity
    test). So only the variables need a scale, and each is scaled by its own size.
    """

    def __init__(self, derivatives: Derivatives, free: np.ndarray) -> None:
        self.derivatives, self.free = derivatives, free
        self._system = derivatives.system
        places = np.full(self._system.size, -1)
        places[free] = np.arange(len(free))
        used = np.flatnonzero(places[derivatives.columns] >= 0)
        self._entries = used + derivatives.count
        self._rows, self._columns = derivatives.rows[used], places[derivatives.columns[used]]
        self._lower, self._upper = self._system.lower[free], self._system.upper[free]
        self._last: tuple[Solve, np.ndarray, np.ndarray] | None = None
        self._last_entries = np.zeros(0)

    def solve(
        self, start: np.ndarray, iterations: int = 40, offset: np.ndarray | None = None, *, nearby: bool = False
    ) -> np.ndarray | None:
        """The point where the residuals equal `offset` (zero by default), or None.

        With `nearby`, the last factorisation is tried first: after a small change it still converges fast.
        """
        point = start.copy()
        if not len(self.free):
            return point
        with np.errstate(all="ignore"):
            if nearby and self._last and self._coast(point, self._residuals(point, offset), math.inf, offset):
                return point
            floors = self._system.floors(point)[self.free]
            damping = 1.0
            for _ in range(iterations):
                time_left()
                residuals = self._linearize(point, floors, offset)
                if self._last is None:
                    return None
                damping = self._advance(point, residuals, min(1.0, 8 * damping), offset)
                if damping == math.inf:
                    return point
                if not damping:
                    return point if self._is_small(residuals, 1e-13) else None
        return None

    def follow(self, start: np.ndarray, end: np.ndarray, most_steps: int = 60) -> np.ndarray | None:
        """Continuation: moves the fixed values from `start` to those in `end`, and the residuals of `start` to zero."""
        fixed = np.ones(len(start), dtype=bool)
        fixed[self.free] = False
        first_residuals = self.derivatives.residuals_at(start).copy()
        point, trend, done, stride = start, np.zeros(len(start)), 0.0, 0.25
        for _ in range(most_steps):
            share = min(1.0, done + stride)
            trial = np.clip(point + (share - done) * trend, self._system.lower, self._system.upper)
            trial[fixed] = end[fixed] + (1 - share) * (start[fixed] - end[fixed])
            reached = self.solve(trial, 10, (1 - share) * first_residuals)
            if reached is None:
                stride, trend = (share - done) / 4, trend / 2
                if stride < 1e-4:
                    return None
            elif share == 1:
                return reached
            else:
                point, trend, done, stride = reached, (reached - point) / (share - done), share, 2 * stride
        return None

    def stride(self, start: np.ndarray) -> np.ndarray | None:
        """The solution that `strides` lead to, if any."""
        return self.solve(self.strides(start), 20)

    def strides(self, start: np.ndarray) -> np.ndarray:
        """Where Newton steps end that need not make progress, with each variable held to a share of its size.

        Damping stops at a kink, as where a boiler runs dry. These steps go over it, and a variable that asks for far
        too much does not hold back the others.
        """
        point, before = start.copy(), None
        with np.errstate(all="ignore"):
            for _ in range(_MOST_STRIDES if len(self.free) else 0):
                time_left()
                residuals = self._linearize(point, self._system.floors(point)[self.free], None)
                correction, length = self._correction(residuals) if self._last else (residuals, math.nan)
                if length < _NEARLY_THERE:
                    break
                if self._last and math.isfinite(length):
                    before, longest = point[self.free], _LONGEST_STRIDE * self._last[1]
                    self._move(point, before - np.clip(correction, -longest, longest))
                elif before is None:
                    break
                else:
                    point[self.free] = (point[self.free] + before) / 2
        return point

    def creep(self, start: np.ndarray) -> np.ndarray | None:
        """Comes up to a solution from one side, where a full step would overshoot onto a plateau."""
        residuals, point = self.derivatives.residuals_at(start).copy(), start
        for share in np.geomspace(0.1, 1e-7, 7):
            reached = self.solve(point, 10, share * residuals)
            if reached is None:
                break
            point = reached
        return point if self.scaled_residuals(point).max(initial=0) < RESIDUAL_TOLERANCE else None

    def response(self, point: np.ndarray, columns: np.ndarray) -> np.ndarray | None:
        """The derivative of the whole point by each of these fixed columns, at a solution; None if singular."""
        with np.errstate(all="ignore"):
            self._linearize(point, self._system.floors(point)[self.free], None)
        if self._last is None:
            return None
        solve, scales, terms = self._last
        response = np.zeros((len(point), len(columns)))
        response[columns, np.arange(len(columns))] = 1.0
        if len(self.free) and len(columns):
            forcing = self.derivatives.dense_columns(self._last_entries, columns)
            response[self.free] = -scales[:, None] * solve(forcing / terms[:, None])
        return response if np.isfinite(response).all() else None

    def unsettled(self, point: np.ndarray) -> np.ndarray:
        """The columns that one more step would move by over a thousandth, though the residuals may be tiny."""
        with np.errstate(all="ignore"):
            residuals = self._linearize(point, self._system.floors(point)[self.free], None)
            if self._last is None:
                return self.free[:0]
            return self.free[np.abs(self._correction(residuals)[0]) > 1e-3 * self._last[1]]

    def blocking_bounds(self, start: np.ndarray) -> dict[int, int]:
        """The columns that plain Newton steps keep pushing past their lower (-1) or upper (1) bound, worst first."""
        point, pushes = start.copy(), np.zeros(len(self.free), dtype=int)
        slack = 1e-6 * self._system.floors(point)[self.free]
        with np.errstate(all="ignore"):
            for _ in range(30):
                residuals = self._linearize(point, self._system.floors(point)[self.free], None)
                if self._last is None:
                    break
                correction, length = self._correction(residuals)
                wanted = point[self.free] - correction * (0.5 if length > 1e-3 else 1.0)
                pushes += (wanted > self._upper + slack).astype(int) - (wanted < self._lower - slack)
                self._move(point, wanted)
        worst = [place for place in np.argsort(-np.abs(pushes)) if 2 * abs(pushes[place]) > np.abs(pushes).max()]
        return {int(self.free[place]): int(np.sign(pushes[place])) for place in worst}

    def scaled_residuals(self, point: np.ndarray) -> np.ndarray:
        """Each residual over the size of its equation's terms."""
        both = self.derivatives.both_at(point)
        scales = np.abs(point[self.free]) + self._system.floors(point)[self.free]
        terms = self._terms(both[self._entries] * scales[self._columns])
        return np.nan_to_num(np.abs(both[: self.derivatives.count]) / terms, nan=math.inf)

    def scaled_jacobian(self, point: np.ndarray) -> dict[tuple[int, int], float]:
        """By row and by place among the free columns, with each row's terms adding up to 1."""
        scales = np.abs(point[self.free]) + self._system.floors(point)[self.free]
        entries = self.derivatives.both_at(point)[self._entries] * scales[self._columns]
        places = zip(self._rows.tolist(), self._columns.tolist(), strict=True)
        return dict(zip(places, (entries / self._terms(entries)[self._rows]).tolist(), strict=True))

    def forget(self) -> None:
        """Drops the last factorisation."""
        self._last = None

    def _terms(self, entries: np.ndarray) -> np.ndarray:
        return np.bincount(self._rows, np.abs(entries), self.derivatives.count) + 1e-200

    def _linearize(self, point: np.ndarray, floors: np.ndarray, offset: np.ndarray | None) -> np.ndarray:
        both = self.derivatives.both_at(point)
        self._system.work += self.derivatives.both_at.cost
        scales = np.abs(point[self.free]) + floors
        entries = both[self._entries] * scales[self._columns]
        terms = self._terms(entries)
        solve = None
        if math.isfinite(terms.sum()):
            solve = factorize(entries / terms[self._rows], self._rows, self._columns, len(self.free))
        self._last = (solve, scales, terms) if solve else None
        self._last_entries = both[self.derivatives.count :]
        residuals = both[: self.derivatives.count]
        return residuals.copy() if offset is None else residuals - offset

    def _residuals(self, point: np.ndarray, offset: np.ndarray | None) -> np.ndarray:
        residuals = self.derivatives.residuals_at(point)
        self._system.work += self.derivatives.residuals_at.cost
        return residuals if offset is None else residuals - offset

    def _correction(self, residuals: np.ndarray) -> tuple[np.ndarray, float]:
        """What to take off the free variables, and its scaled length."""
        assert self._last
        solve, scales, terms = self._last
        scaled = solve(residuals / terms)
        return scaled * scales, math.sqrt(scaled @ scaled)

    def _is_small(self, residuals: np.ndarray, tolerance: float) -> bool:
        assert self._last
        return bool(np.abs(residuals / self._last[2]).max() <= tolerance)

    def _move(self, point: np.ndarray, values: np.ndarray) -> None:
        point[self.free] = np.minimum(np.maximum(values, self._lower), self._upper)

    def _advance(self, point: np.ndarray, residuals: np.ndarray, damping: float, offset: np.ndarray | None) -> float:
        """One damped step. Returns the damping used, zero if no step helps, and infinity on convergence."""
        correction, length = self._correction(residuals)
        values = point[self.free]
        if length < STEP_TOLERANCE and self._is_small(residuals, RESIDUAL_TOLERANCE):
            self._move(point, values - correction)
            return math.inf
        while damping > 1e-5 and math.isfinite(length):
            self._move(point, values - damping * correction)
            after = self._residuals(point, offset)
            next_length = self._correction(after)[1]
            if next_length <= (1 - damping / 4) * length:
                return math.inf if damping == 1 and self._coast(point, after, length, offset) else damping
            if length < 1e-6 and self._is_small(after, 1e-12):
                return math.inf  # rounding hides any further progress
            damping /= 3
        point[self.free] = values
        return 0.0

    def _coast(self, point: np.ndarray, residuals: np.ndarray, last_length: float, offset: np.ndarray | None) -> bool:
        """Steps on with the old factorisation for as long as that converges fast; true if it gets there."""
        values = before = point[self.free]
        while True:
            correction, length = self._correction(residuals)
            if not length < min(0.12 * last_length, 0.3):
                point[self.free] = values if length < last_length else before
                return False
            before = values
            self._move(point, values - correction)
            if length < STEP_TOLERANCE:
                return self._is_small(residuals, RESIDUAL_TOLERANCE)
            values, residuals, last_length = point[self.free], self._residuals(point, offset), length
