"""A plant solved by an executable such as IPOPT, or written as a file for one."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from fluesheet.errors import SolveError
from fluesheet.flowsheets.origin import ESTIMATE, OWN_ANSWER, Origin
from fluesheet.gate import model_side
from fluesheet.solver.ipopt import Sides
from fluesheet.solver.kernel.newton import time_limit

if TYPE_CHECKING:
    from fluesheet.flowsheets.plant import Plant

_PASSES = (2, 10)
"""Over the units. The second pass brings the recycles round; a tight loop may need more."""
_FOR_EQUATIONS = {"max_iter": 100, "mu_init": 1e-8}
_OWN_SHARE = 0.7
"""Of the time, so that a solver that stalls leaves some to look for the cause."""
_AGREEMENT = 1e-5
"""Newton gives the solver's answer its last digits, but may move no variable by more than this share."""


class ExternalSolver:
    def __init__(self, plant: "Plant", solver: str | None) -> None:
        self._plant, self._solver, free = plant, solver, plant.problem.free
        self._program = model_side().external_program(plant.model, solver, free, range(len(free)), **_FOR_EQUATIONS)
        count = plant.checks.requirement_margins(plant.system.symbols).numel()
        self._required = np.zeros(count), np.full(count, np.inf)

    def solve(self, targets: np.ndarray, seconds: float) -> tuple[np.ndarray, Origin]:
        """If it fails from the estimate, our own search names the cause or gives it a start, and the origin says so."""
        assert self._solver
        with time_limit(seconds):
            try:
                with time_limit(_OWN_SHARE * seconds):
                    return self.from_estimate(targets), Origin(self._solver, ESTIMATE)
            except SolveError as error:
                failure = f"{error} from {ESTIMATE}"
            try:
                own = self._plant.solve(targets, seconds=seconds)
            except SolveError as error:
                raise SolveError(f"{failure}. The built-in solver then looked for the cause.\n{error}") from None
            try:
                point = self._from(own)
            except SolveError as error:
                raise SolveError(f"{failure}, and {error} from {OWN_ANSWER} too") from None
        warning = f"{failure}. It was run again from {OWN_ANSWER}, so this is no independent check"
        return point, Origin(self._solver, OWN_ANSWER, (warning,))

    def from_estimate(self, targets: np.ndarray) -> np.ndarray:
        first, second = _PASSES
        try:
            return self._from(self._plant.problem.estimate(targets, first))
        except SolveError:
            return self._from(self._plant.problem.estimate(targets, second))

    def write(self, path: str | Path, targets: np.ndarray) -> None:
        start = self._plant.problem.estimate(targets, _PASSES[0])
        self._program.write(path, self._program.prepare(start, self._required, self._roomy_bounds(start))[0])

    def _from(self, start: np.ndarray) -> np.ndarray:
        """Within the bounds and requirements, and then without: the way to a solution may lead outside them."""
        system, causes = self._plant.system, []
        unlimited = (self._required[0] - np.inf, self._required[1]), (system.lower - np.inf, system.upper + np.inf)
        for ranges, bounds in ((self._required, self._roomy_bounds(start)), unlimited):
            outcome = self._program.solve(start, ranges, bounds)
            if outcome.success and (point := self._confirmed(outcome.point)) is not None:
                return point
            causes.append("its point is no physical solution" if outcome.success else outcome.status)
        raise SolveError(f"{self._solver} found no solution ({causes[0]})")

    def _confirmed(self, found: np.ndarray) -> np.ndarray | None:
        plant, system, free = self._plant, self._plant.system, self._plant.problem.free
        inside = found.copy()
        inside[free] = np.clip(found, system.lower, system.upper)[free]
        point = plant.problem.newton.solve(inside, 3)
        if point is None or not plant.checks.accept(point):
            return None
        return point if (np.abs(point - found) <= _AGREEMENT * (np.abs(point) + system.floors(point))).all() else None

    def _roomy_bounds(self, start: np.ndarray) -> Sides:
        """An absent species sits on its bound for good, which leaves an interior-point method no interior."""
        system = self._plant.system
        near = 1e-3 * system.floors(start)
        lower = np.where(start - system.lower < near, -np.inf, system.lower)
        return lower, np.where(system.upper - start < near, np.inf, system.upper)
