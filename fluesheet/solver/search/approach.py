"""Finds the easy inputs at which the user's specifications are met. Every point on the way solves the model."""

from collections.abc import Callable, Iterator

import numpy as np

from fluesheet.solver.kernel.newton import Newton
from fluesheet.solver.search.structure import IllPosed

_REACH = 1e7
"""An input without a bound may grow to this many times its first guess."""
_PLANT_SIZES = (-1.0, 0.0, 1.5, -2.0, 0.0, 3.0, -3.0, 0.0, 4.5, -4.5, 0.7)
"""Logarithms, for starts in turn. A smaller plant is clear of pressure drops, and a larger one of pinches."""
_BORROWING = 5
"""At every so manyth start, inputs take the values of goals."""
_RESCUES = 6
_AS_GOOD_AS_ZERO = 1e-5
_ROUNDING = 1e-9
"""A goal this small beside its floor is a zero with a rounding error."""
_NEWTON_STEPS = 25
_LEAST_REACH, _LONGEST_REACH = 2e-3, 2.0
"""Of one such step, in the coordinates of the inputs."""
_CLOSE = 1e-5
MET = 1e-7
"""On a plateau, as with a very large exchanger, goals are met no closer than this."""
_FLAT = 0.1
"""A goal is flat where a unit of any coordinate would take off less than this share of its miss."""
_NUDGE = 1e-6
SINGULAR = 1e-9
"""A goal that moves by less than this share of an input's move does not depend on it."""
HARDLY_FELT = 1e-6
"""Under this share, no value that anyone writes has the digits to determine the input."""


class _Lost(Exception):
    """The search has used up its work, or came to a point where the model has no derivative."""


def scatter(values: np.ndarray, lower: np.ndarray, upper: np.ndarray, shift: np.ndarray) -> np.ndarray:
    """Values moved by `shift` on a logarithmic scale, or between two bounds on a logistic one."""
    span = upper - lower
    with np.errstate(all="ignore"):
        shares = np.where(values > lower, np.minimum((values - lower) / span, 0.99), 1e-3)
        within = lower + span * shares / (shares + (1 - shares) * np.exp(-shift))
    return np.clip(np.where(np.isfinite(span), within, values * np.exp(shift)), lower, upper)


class Search:
    """`easy` solves with `inputs` fixed; the user fixes `goals` instead."""

    def __init__(self, easy: Newton, inputs: np.ndarray, goals: np.ndarray, guess: np.ndarray) -> None:
        self._easy, self.inputs, self.goals, self._guess = easy, inputs, goals, guess
        self._system = system = easy.derivatives.system
        self._floors = system.floors(guess)
        self._lower, self._upper = system.lower[inputs], system.upper[inputs]
        self._is_zero = np.abs(guess[inputs]) < _AS_GOOD_AS_ZERO * self._floors[inputs]
        # Inputs move on a scale that is logarithmic far from zero and linear through it.
        self._sizes = self._felt_sizes() if self._is_zero.any() else np.abs(guess[inputs])
        self._units = 0.2 * np.minimum(self._sizes, self._upper - self._lower)
        self._box = (
            self._coordinates(np.maximum(self._lower, -_REACH * self._sizes)),
            self._coordinates(np.minimum(self._upper, _REACH * self._sizes)),
        )

    def misses(self, point: np.ndarray, targets: np.ndarray) -> np.ndarray:
        """By how much each goal is missed, roughly as a share of its value."""
        return np.arcsinh((point - targets)[self.goals] / self._goal_scales(targets))

    def distance(self, point: np.ndarray, targets: np.ndarray) -> float:
        return float(np.linalg.norm(self.misses(point, targets)))

    def approach(
        self,
        start: np.ndarray,
        targets: np.ndarray,
        method: str,
        anew: Callable[[np.ndarray], np.ndarray | None],
        until: float,
        penalties: Callable[[np.ndarray], np.ndarray] = lambda _: np.zeros(0),
    ) -> np.ndarray:
        """The point nearest to the goals that this method of `least_squares` reaches from `start`.

        `anew` solves the easy plant where Newton cannot get to it. The search stops once the system's work reaches
        `until`. The `penalties` of a point count like misses.
        """
        from scipy.optimize import least_squares

        scales = self._goal_scales(targets)

        def errors(point: np.ndarray) -> np.ndarray:
            return np.concatenate([self.misses(point, targets), np.arcsinh(penalties(point))])

        best = latest = start
        least, rescues = errors(start), _RESCUES

        def residuals(coordinates: np.ndarray) -> np.ndarray:
            nonlocal best, latest, least, rescues
            if self._system.work > until:
                raise _Lost
            trial = self._at(best, coordinates)
            solved = self._easy.solve(trial, 20)
            solved = self._easy.follow(best, trial, most_steps=8) if solved is None else solved
            if solved is None and rescues:
                solved = anew(trial)
                rescues -= 1
            if solved is None:
                return np.full(len(least), np.inf)
            latest, found = solved, errors(solved)
            if found @ found < least @ least:
                if self._has_overshot(best, solved, targets):
                    return np.full(len(least), np.inf)
                best, least = solved, found
            return found

        def jacobian(coordinates: np.ndarray) -> np.ndarray:
            response = self._easy.response(latest, self.inputs)
            if response is None:
                raise _Lost
            response *= self._units * np.cosh(coordinates)
            of_misses = response[self.goals] / (scales * np.cosh(self.misses(latest, targets)))[:, None]
            here = np.arcsinh(penalties(latest))
            of_penalties = [(np.arcsinh(penalties(latest + _NUDGE * way)) - here) / _NUDGE for way in response.T]
            return np.vstack([of_misses, np.transpose(of_penalties)])

        origin = np.clip(self._coordinates(start[self.inputs]), *self._box)
        try:
            with np.errstate(all="ignore"):
                # Counted from the start, so that the first trust region is one unit wide.
                least_squares(
                    lambda shift: residuals(origin + shift),
                    np.zeros(len(origin)),
                    lambda shift: jacobian(origin + shift),
                    (self._box[0] - origin, self._box[1] - origin),
                    method=method,
                    ftol=1e-6,
                    gtol=1e-14,
                    max_nfev=50,
                )
        except (_Lost, ValueError, np.linalg.LinAlgError):
            pass  # the best point so far still serves
        return best

    def head_for(self, start: np.ndarray, targets: np.ndarray, until: float) -> np.ndarray:
        """Damped Newton steps in the inputs alone. They follow a narrow valley in which least squares would crawl."""
        point, reach = start, 1.0
        for _ in range(_NEWTON_STEPS):
            misses, slopes = self.misses(point, targets), self.slopes(point, targets)
            if slopes is None or np.linalg.norm(misses) < MET / 10 or self._system.work > until:
                break
            here, inverse = self._coordinates(point[self.inputs]), np.linalg.pinv(slopes, rcond=1e-10)
            step = -inverse @ misses
            while True:
                share = min(1.0, reach / max(np.abs(step).max(), 1e-300))
                moved = np.clip(here + share * step, *self._box)
                if reach < _LEAST_REACH or np.abs(moved - here).max() < 1e-9:
                    return point
                trial = self._easy.solve(self._at(point, moved), 12)
                if trial is not None and not self._has_overshot(point, trial, targets):
                    left = np.linalg.norm(inverse @ self.misses(trial, targets))
                    if left <= (1 - share / 8) * np.linalg.norm(step):
                        break
                reach = share * np.abs(step).max() / 3
            point, reach = trial, min(2 * reach, _LONGEST_REACH)
        return point

    def goal_by_goal(self, start: np.ndarray, targets: np.ndarray, until: float) -> np.ndarray:
        """Meets the goals one more at a time, each with the input that moves it most, the closest pair first.

        Inputs that are hardly felt then stay as they were guessed until the rest of the plant is about right.
        """
        point, rows, columns = start, list[int](), list[int]()
        for _ in self.goals:
            if (slopes := self.slopes(point, targets)) is None:
                break
            # What each input does to each goal while those already taken stay met, for the way that is left to go.
            taken = np.linalg.pinv(slopes[np.ix_(rows, columns)])
            left = np.abs(slopes - slopes[:, columns] @ taken @ slopes[rows])
            left /= np.abs(self.misses(point, targets))[:, None] + 0.1
            left[rows], left[:, columns] = -1.0, -1.0
            row, column = np.unravel_index(left.argmax(), left.shape)
            rows, columns = [*rows, int(row)], [*columns, int(column)]
            point = Search(self._easy, self.inputs[columns], self.goals[rows], self._guess).head_for(
                point, targets, until
            )
        return point

    def past_plateau(self, start: np.ndarray, stalled: np.ndarray) -> np.ndarray | None:
        """A search stalls where a goal is flat, as while water boils. This walks on the same way until it is not."""
        here = self._coordinates(stalled[self.inputs])
        way = here - self._coordinates(start[self.inputs])
        for length in (0.5, 1.0, 1.5, 2.0, 3.0) if way.any() and self.degeneracy(stalled) else ():
            solved = self._easy.solve(
                self._at(stalled, np.clip(here + length * way / np.abs(way).max(), *self._box)), 20
            )
            if solved is None or not self.degeneracy(solved):
                return solved
        return None

    def other_starts(self, count: int, targets: np.ndarray) -> Iterator[np.ndarray]:
        """The first guess with its inputs scattered ever wider; the same ones at every call."""
        random = np.random.default_rng(0)
        values, is_bounded = self._guess[self.inputs], np.isfinite(self._upper - self._lower)
        for attempt in range(count):
            middle = _PLANT_SIZES[attempt % len(_PLANT_SIZES)]
            spread = 0.3 + 0.05 * attempt if middle else 1.0 + 0.25 * attempt
            shift = random.normal(middle, min(spread, 2.5), len(values))
            start = self._guess.copy()
            scattered = scatter(values, self._lower, self._upper, shift - middle * is_bounded)
            from_zero = np.clip(self._sizes * np.sinh(shift), self._lower, self._upper)
            start[self.inputs] = np.where(is_bounded | (values != 0), scattered, from_zero)
            if attempt % _BORROWING == _BORROWING - 1:
                self._borrow_goals(start, targets, random)
            yield start

    def _borrow_goals(self, start: np.ndarray, targets: np.ndarray, random: np.random.Generator) -> None:
        """An input may pass all but unchanged into a goal in the same units, as a temperature does through a bypass."""
        numbers = self._system.layout.unit_numbers
        for column, lower, upper in zip(self.inputs, self._lower, self._upper, strict=True):
            values = targets[self.goals[numbers[self.goals] == numbers[column]]]
            if len(values := values[(lower < values) & (values < upper)]) and random.random() < 0.7:
                start[column] = random.choice(values)

    def at_limits(self, point: np.ndarray) -> dict[int, int]:
        """The inputs that stand at their lower (-1) or upper (1) limit."""
        coordinates = self._coordinates(point[self.inputs])
        sides = (coordinates > self._box[1] - 1e-3).astype(int) - (coordinates < self._box[0] + 1e-3)
        return {column: side for column, side in zip(self.inputs.tolist(), sides.tolist(), strict=True) if side}

    def travel(self, point: np.ndarray) -> np.ndarray:
        """How far each input has come from the first guess."""
        return np.abs(self._coordinates(point[self.inputs]) - self._coordinates(self._guess[self.inputs]))

    def degeneracy(self, point: np.ndarray, least: float = SINGULAR) -> IllPosed | None:
        """Set if, at this point, some change of the inputs moves no goal by the share `least`."""
        response = self._easy.response(point, self.inputs)
        if response is None:
            return None
        scaled = response * (np.abs(point[self.inputs]) + self._units) / (np.abs(point) + self._floors)[:, None]
        # An input that happens to be near zero moves nothing by much, and is determined all the same.
        scaled /= np.clip(np.abs(scaled[self._easy.free]).max(axis=0, initial=0), SINGULAR / least, 1.0)
        left, values, right = np.linalg.svd(scaled[self.goals])
        null = values < least
        if not null.any():
            return None
        conflicting = self.goals[np.abs(left[:, null]).max(axis=1) > 1e-3]
        moved = np.flatnonzero(np.abs(scaled @ right[null].T).max(axis=1) > 1e-3)
        undetermined = np.union1d(moved, self.inputs[np.abs(right[null]).max(axis=0) > 0.3])
        return IllPosed(int(null.sum()), conflicting.tolist(), int(null.sum()), undetermined.tolist())

    def slopes(self, point: np.ndarray, targets: np.ndarray) -> np.ndarray | None:
        """Of the misses by the coordinates."""
        response = self._easy.response(point, self.inputs)
        if response is None:
            return None
        rises = response[self.goals] * np.hypot(self._units, point[self.inputs])
        return rises / (self._goal_scales(targets) * np.cosh(self.misses(point, targets)))[:, None]

    def _has_overshot(self, before: np.ndarray, after: np.ndarray, targets: np.ndarray) -> bool:
        """Whether a step has passed a goal and landed where that is flat, so that no slope would lead back."""
        misses = self.misses(after, targets)
        passed = (self.misses(before, targets) * misses < 0) & (np.abs(misses) > _CLOSE)
        slopes = self.slopes(after, targets) if passed.any() else None
        return slopes is not None and bool((np.abs(slopes).max(axis=1) < _FLAT * np.abs(misses))[passed].any())

    def _felt_sizes(self) -> np.ndarray:
        """An input that starts at zero is sized by the change that moves a goal, or else anything, by a tenth."""
        values, sizes = self._guess[self.inputs], 100 * self._floors[self.inputs]
        response = self._easy.response(self._guess, self.inputs)
        if response is None:
            return np.where(self._is_zero, sizes, np.abs(values))
        for rows in (np.flatnonzero(self._guess), self.goals):
            effects = np.abs(response[rows] / (np.abs(self._guess) + self._floors)[rows, None]).max(axis=0, initial=0)
            sizes = np.where(effects > 1e-12, 0.1 / np.maximum(effects, 1e-12), sizes)
        return np.where(self._is_zero, sizes, np.abs(values))

    def _at(self, point: np.ndarray, coordinates: np.ndarray) -> np.ndarray:
        """The point with its inputs moved to these coordinates."""
        point = point.copy()
        point[self.inputs] = np.clip(self._units * np.sinh(coordinates), self._lower, self._upper)
        return point

    def _coordinates(self, values: np.ndarray) -> np.ndarray:
        return np.arcsinh(values / self._units)

    def _goal_scales(self, targets: np.ndarray) -> np.ndarray:
        sizes = np.abs(targets[self.goals])
        floors = self._floors[self.goals]
        return np.where(sizes > _ROUNDING * floors, sizes, np.abs(self._guess[self.goals]) + 100 * floors)
