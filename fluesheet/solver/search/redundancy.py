"""Specifications that say the same thing twice, where only the numbers show it."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from fluesheet.solver.kernel.newton import Newton
from fluesheet.solver.kernel.system import FLOOR
from fluesheet.solver.search.approach import Search, scatter

_OTHER_PLANTS = 36
_SHUT, _AJAR = 1e-9, 0.1
"""A shut way is opened to the second, as a share of its range or of the largest value in its units."""


def refuse_if_always_open(
    search: Search, plants: Iterable[np.ndarray | None], accept: Callable[[np.ndarray], bool]
) -> None:
    """Raises IllPosed if the goals leave every one of these easy plants open, and not merely one on a plateau."""
    faults = []
    for point in (plant for plant in plants if plant is not None):
        if (fault := search.degeneracy(point)) is None:
            return
        faults += [fault] * accept(point)
    if faults:
        raise min(faults, key=lambda fault: fault.missing)


def other_plants(
    first: np.ndarray,
    easy: Newton,
    inputs: np.ndarray,
    opened: list[int],
    lightened: Callable[[np.ndarray], np.ndarray],
) -> Iterator[np.ndarray]:
    """Inputs for the easy plant at other sizes, then in other conditions too.

    What is fixed at zero or at a bound stays there, unless it is among the `opened`.
    """
    system, first = easy.derivatives.system, first.copy()
    lower, upper = system.lower, system.upper
    ajar = _AJAR * np.minimum(upper, system.floors(first) / FLOOR)
    first[opened] = np.where(np.abs(first) < _SHUT * ajar, ajar, first)[opened]
    movable = (first != 0) & (lower < first) & (first < upper)
    movable[easy.free], movable[inputs] = False, True
    is_size, random = (lower == 0) & np.isinf(upper), np.random.default_rng(0)
    for attempt in range(_OTHER_PLANTS):
        # Not at all, then all a little, and then a few by much.
        conditions = (0.0, 0.7, 3.0 * (random.random(len(first)) < 0.25))[3 * attempt // _OTHER_PLANTS]
        other = lightened(first) if attempt % 2 else first
        shift = random.normal(0, np.where(is_size, 2.0, conditions))
        yield np.where(movable, scatter(other, lower, upper, shift), other)
