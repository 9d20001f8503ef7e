"""Solves a model under its easy specification, block by block, from no guess at all."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from fluesheet.solver.kernel.derivatives import Derivatives
from fluesheet.solver.kernel.newton import Newton

_ROUNDS = (2, 2, 6, 16, 40)
"""Passes over the blocks before each try at the whole."""
_ESTIMATE_COST = 30_000
"""What the Python of one estimate takes, in compiled operations."""


@dataclass(frozen=True)
class Stage:
    """A block that can be solved alone once its inlets are known."""

    name: str
    turns: list[int]
    """Its places in a pass. An exchanger has two, so that a pass can follow each stream from end to end."""
    estimate: Callable[[np.ndarray], np.ndarray]
    """Starts its columns, from the point, the targets and 1 if it may choose easy inputs, all in one array."""


class Initializer:
    """`whole` solves the easy specification at once; `parts` has the derivatives of each stage, in order."""

    def __init__(self, whole: Newton, parts: list[Derivatives], stages: Sequence[Stage], defaults: np.ndarray) -> None:
        self._whole, self._stages = whole, stages
        self._system = system = whole.derivatives.system
        self._defaults = defaults
        free = set(whole.free.tolist())
        turns = sorted((turn, index) for index, stage in enumerate(stages) for turn in stage.turns)
        self._route = [index for index, _ in groupby(index for _, index in turns)]
        self._alone = []
        for stage, part, group in zip(stages, parts, system.groups, strict=False):
            own = np.array([column for column in group.columns if column in free], dtype=int)
            if len(own) != part.count:
                raise TypeError(f"{stage.name} has {part.count} equations for {len(own)} unknowns")
            self._alone.append(Newton(part, own))

    def guess(self, targets: np.ndarray, fixed: np.ndarray, *, is_brief: bool = False) -> tuple[np.ndarray, bool]:
        """A point that depends on the fixed values alone, and whether it solves the easy specification.

        The stages choose the easy inputs that are not fixed.
        """
        point = self._defaults.copy()
        point[fixed] = targets[fixed]
        chosen = np.ones(len(point), dtype=bool)
        chosen[np.setdiff1d(fixed, self._whole.free)] = False
        return self._converge(point, targets, _ROUNDS[:1] if is_brief else _ROUNDS, chosen)

    def passes(self, targets: np.ndarray, fixed: np.ndarray, count: int) -> np.ndarray:
        """The blocks solved one after another, so many times over, and never together."""
        point = self._defaults.copy()
        point[fixed] = targets[fixed]
        for index in self._route * count:
            self._solve_stage(index, point, targets, attempt=0, chosen=np.ones(len(point), dtype=bool))
        return point

    def solve(self, start: np.ndarray) -> np.ndarray | None:
        """The solution for the easy inputs in `start`, if it comes readily."""
        point, solved = self._converge(start.copy(), start, _ROUNDS[:1], None)
        return point if solved else None

    def obstacle(self, point: np.ndarray) -> tuple[str | None, dict[int, int]]:
        """The first block that has no solution for its inputs at this point, if any, and the bounds in the way."""
        for stage, alone in zip(self._stages, self._alone, strict=True):
            if alone.scaled_residuals(point).max(initial=0) > 1e-6 and alone.solve(point) is None:
                return stage.name, alone.blocking_bounds(point)
        return None, self._whole.blocking_bounds(point)

    def _converge(
        self, point: np.ndarray, targets: np.ndarray, rounds: Sequence[int], chosen: np.ndarray | None
    ) -> tuple[np.ndarray, bool]:
        """`chosen` marks the columns that estimates may set; with None they leave all easy inputs alone."""
        for attempt, passes in enumerate(rounds):
            stuck = 0
            for _ in range(passes):
                outcomes = [self._solve_stage(index, point, targets, attempt, chosen) for index in self._route]
                stuck += not all(outcomes)
            solved = self._whole.solve(point)
            if solved is None and attempt:
                solved = self._whole.stride(point)
            if solved is None and attempt:
                solved = self._whole.follow(point, point, most_steps=20)
            if solved is not None:
                return solved, True
            if attempt and stuck == passes:
                break
        return point, False

    def _solve_stage(
        self, index: int, point: np.ndarray, targets: np.ndarray, attempt: int, chosen: np.ndarray | None
    ) -> bool:
        alone = self._alone[index]
        solved = alone.solve(point) if attempt else None
        if solved is None:
            self._estimate(index, point, targets, None if attempt else chosen)
            solved = alone.solve(point)
        if solved is None:
            solved = alone.follow(point, point, most_steps=30)
        if solved is None:
            solved = alone.stride(point)
        if solved is not None:
            point[:] = solved
        return solved is not None

    def _estimate(self, index: int, point: np.ndarray, targets: np.ndarray, chosen: np.ndarray | None) -> None:
        arguments = np.concatenate([point, targets, [float(chosen is not None)]])
        columns, estimated = self._system.groups[index].columns, self._stages[index].estimate(arguments)
        estimated = np.where(np.isfinite(estimated), estimated, self._defaults[columns])
        point[columns] = estimated if chosen is None else np.where(chosen[columns], estimated, point[columns])
        self._system.work += _ESTIMATE_COST
