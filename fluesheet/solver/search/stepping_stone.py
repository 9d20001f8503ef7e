"""A way to an unusual specification by a usual one.

Asked for the temperature of the gas that gives a boiler a certain duty, one first guesses the temperature and gets the
boiler to work, with its drums boiling and its circuit closed. Only then does one move the temperature.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from fluesheet.solver.kernel.newton import Newton
from fluesheet.solver.search.approach import Search
from fluesheet.solver.search.roles import Roles

_RELUCTANCE = 1e-3
"""An input that is mostly given is solved for only if it moves a goal this much more than any other."""


class SteppingStone:
    """The specification that meets only the goals of the `inner` search, and holds the other inputs as they are."""

    def __init__(self, start: np.ndarray, targets: np.ndarray, newton: Newton, roles: Roles, inner: Search) -> None:
        self._start, self._targets, self._whole, self._inner = start, targets, newton, inner
        self._released, self._held = np.setdiff1d(roles.goals, inner.goals), np.setdiff1d(roles.inputs, inner.inputs)
        self._kept = np.setdiff1d(roles.fixed, self._released)
        self._newton = Newton(newton.derivatives, np.union1d(np.setdiff1d(newton.free, self._held), self._released))

    @classmethod
    def at(
        cls, start: np.ndarray, targets: np.ndarray, newton: Newton, easy: Newton, roles: Roles, attempt: int
    ) -> "SteppingStone | None":
        """From a solution of the easy plant. It leaves the amounts free, and at every other attempt the pinches too.

        None if it would be the easy plant, or the user's.
        """
        kept = np.setdiff1d(roles.goals, roles.hints.amounts + roles.hints.pinches * (attempt % 2))
        is_between = 0 < len(kept) < len(roles.goals)
        slopes = Search(easy, roles.inputs, kept, start).slopes(start, targets) if is_between else None
        if slopes is None:
            return None
        moved = _pivots(slopes * np.where(np.isin(roles.inputs, roles.hints.givens), _RELUCTANCE, 1.0))
        return cls(start, targets, newton, roles, Search(easy, roles.inputs[moved], kept, start))

    def stride(self) -> np.ndarray | None:
        """A root of the user's specification, by the methods that take little work."""
        return (
            None if self._point is None else _reached(self._whole, self._point, self._with(self._point, self._released))
        )

    def search(self, until: Callable[[], float]) -> np.ndarray | None:
        """As near to all goals as the held inputs lead. None if the stone is not reached.

        `until` gives the work at which a search that begins now must stop.
        """
        point = self._point
        if point is None:
            near = self._inner.head_for(self._start, self._targets, until())
            point = self._loaded(self._newton.stride(self._with(near, self._inner.goals)))
        if point is None:
            return None
        return Search(self._newton, self._held, self._released, point).head_for(point, self._targets, until())

    @cached_property
    def _point(self) -> np.ndarray | None:
        aimed = self._with(self._start, self._inner.goals)
        point = self._newton.stride(aimed)
        return self._loaded(self._newton.follow(self._start, aimed, most_steps=15) if point is None else point)

    def _loaded(self, point: np.ndarray | None) -> np.ndarray | None:
        """A start with mild loads gets its full ones on the stone, where the plant keeps working as they grow."""
        if point is None or np.array_equal(point, aimed := self._with(point, self._kept)):
            return point
        return _reached(self._newton, point, aimed)

    def _with(self, point: np.ndarray, goals: np.ndarray) -> np.ndarray:
        point = point.copy()
        point[goals] = self._targets[goals]
        return point


def _reached(newton: Newton, start: np.ndarray, aimed: np.ndarray) -> np.ndarray | None:
    point = newton.follow(start, aimed, most_steps=25)
    return newton.stride(aimed) if point is None else point


def _pivots(matrix: np.ndarray) -> list[int]:
    """As many columns as it has rows, and as independent as can be. SciPy's QR is slow to import."""
    rest, chosen = matrix / (np.abs(matrix).max(axis=1, keepdims=True) + 1e-300), list[int]()
    for _ in matrix:
        lengths = np.linalg.norm(rest, axis=0)
        lengths[chosen] = -1.0
        chosen.append(int(lengths.argmax()))
        way = rest[:, chosen[-1]] / (lengths[chosen[-1]] + 1e-300)
        rest = rest - np.outer(way, way @ rest)
    return sorted(chosen)
