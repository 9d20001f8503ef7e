"""A square problem: which variables are fixed, and how it is solved from an earlier solution or from nothing."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from fluesheet.solver.kernel.derivatives import Derivatives
from fluesheet.solver.kernel.newton import Newton
from fluesheet.solver.kernel.system import System
from fluesheet.solver.kernel.warm import WarmNewton
from fluesheet.solver.search.approach import HARDLY_FELT, MET, Search
from fluesheet.solver.search.cold_start import ColdStart, Judge, Unsolved
from fluesheet.solver.search.initialization import Initializer, Stage
from fluesheet.solver.search.rivals import Rivals
from fluesheet.solver.search.roles import Hints, Roles
from fluesheet.solver.search.structure import IllPosed, check_structure

_RANKING_PLANTS = 8
_SECOND_TRY = 0.3
"""The share of the usual effort that a cold solve gets without guides, after one with them has failed."""
_SOLVES_BEFORE_COMPILING = 6
"""After so many warm solves, more are likely to follow, and the warm loop is compiled."""


class Problem:
    """A system with some columns `fixed`. `defaults` has their usual values, and starting values for the rest.

    `easy` is another set of columns that determines the model, and with which its stages can be solved one by one.
    `directions` are those of the same problem posed before, whose structure is then known to be sound.
    """

    def __init__(
        self,
        system: System,
        defaults: np.ndarray,
        fixed: np.ndarray,
        easy: Sequence[int],
        stages: Sequence[Stage],
        hints: Hints,
        directions: list[bool] | None = None,
    ) -> None:
        self.system, self.fixed, self._defaults, self._eased = system, fixed, defaults, hints.eased
        every, easy_columns = np.arange(system.size), np.array(easy, dtype=int)
        self.free = np.setdiff1d(every, self.fixed)
        self.inputs, self.goals = np.setdiff1d(easy_columns, self.fixed), np.setdiff1d(self.fixed, easy_columns)
        self._roles = Roles(self.fixed, self.inputs, self.goals, hints)
        movable = np.concatenate([self.free, self.goals, self._roles.loads])
        parts = Derivatives.by_group(system, movable.tolist(), directions)
        self.directions = [part.is_backward for part in parts]
        self._derivatives = Derivatives.joined(system, parts)
        try:
            if directions is None:
                check_structure(self._derivatives, self.free)
        except IllPosed as fault:
            fault.weights = self._conflict_weights(easy_columns, stages) if fault.surplus else {}
            raise
        self.newton = Newton(self._derivatives, self.free)
        self._easy = Newton(self._derivatives, np.setdiff1d(every, easy_columns))
        self._initializer = Initializer(self._easy, parts, stages, defaults)
        self._aims, self._aimed_goals = list(hints.aims), list(hints.aims.values())
        self.rivals = Rivals(self.newton, self._easy, self._roles)
        self.warm: WarmNewton | None = None
        self._other_warms: dict[int, WarmNewton | None] = {}
        self._warm_solves = 0.0

    def solve(self, targets: np.ndarray, judge: Judge, start: np.ndarray | None = None) -> tuple[np.ndarray, bool]:
        """The solution with the fixed values of `targets`, from an earlier solution `start` or from nothing.

        Also returns whether the `judge` accepts it: a refused root comes back only if no other is found.
        Raises Unsolved or IllPosed.
        """
        if start is not None and (point := self.solve_warm(start, targets, judge)) is not None:
            return point, True
        if self._eased:
            eased = targets.copy()
            eased[list(self._eased)] = list(self._eased.values())
            lit = self._cold_start(eased, judge).any_root()
            if lit is not None and (point := self.solve_warm(lit, targets, judge)) is not None:
                return point, True
        point = self._solve_cold(targets, judge)
        # A search passes through plants with other values, and none of those may ever come back as the answer.
        assert np.array_equal(point[self.fixed], targets[self.fixed], equal_nan=True)
        return point, judge.accept(point)

    def solve_nearby(self, start: np.ndarray, targets: np.ndarray) -> np.ndarray | None:
        """By Newton's method alone, from the solution `start`. It is not checked."""
        self._warm_solves += 1
        if self._warm_solves == _SOLVES_BEFORE_COMPILING:
            self.warm = WarmNewton.near(start, self.newton, self.inputs, self.goals)
        point = self.warm.solve(start, targets) if self.warm else None
        if point is None:
            point = self.newton.solve(self._with_targets(start, targets), 12, nearby=not self.warm)
        return point

    def rewind(self, anchor: np.ndarray | None) -> None:
        """Makes the digits of what follows independent of what went before. `anchor` is a solution, always the same."""
        if self._warm_solves < math.inf:
            self._warm_solves, self.rivals.is_frozen = math.inf, True
            self.warm = None if anchor is None else WarmNewton.near(anchor, self.newton, self.inputs, self.goals)
        self.newton.forget()
        if self.warm:
            self.warm.forget()

    def other_warm(self, number: int, point: np.ndarray) -> WarmNewton | None:
        """A further compiled loop, for solutions at which the pivots of `warm` vanish. It is made only once."""
        if number not in self._other_warms:
            self._other_warms[number] = WarmNewton.near(point, self.newton, self.inputs, self.goals)
        return self._other_warms[number]

    def first_guess(self, targets: np.ndarray) -> np.ndarray:
        """The solution of the easy specification, with the fixed values put back."""
        return self._with_targets(self._initializer.guess(targets, self.fixed)[0], targets)

    def estimate(self, targets: np.ndarray, passes: int) -> np.ndarray:
        """A start for another solver: the stages solved one by one, as eased, with the fixed values put back."""
        eased = targets.copy()
        eased[list(self._eased)] = list(self._eased.values())
        return self._with_targets(self._initializer.passes(eased, self.fixed, passes), targets)

    def degeneracy(self, point: np.ndarray) -> IllPosed | None:
        """Set if a solution is one of many, or as good as."""
        if not len(self.goals):
            return None
        if fault := Search(self._easy, self.inputs, self.goals, point).degeneracy(point, HARDLY_FELT):
            return fault
        # A goal may fade and never be met, as the oxygen of a rich flame does. Then the tolerance chose the inputs.
        adrift = np.intersect1d(self.newton.unsettled(point), self.inputs).tolist()
        return IllPosed(1, [], 1, adrift) if adrift else None

    @cached_property
    def full_newton(self) -> Newton:
        """Like `newton`, but its `response` can be asked for any fixed column."""
        parts = Derivatives.by_group(self.system, range(self.system.size))
        return Newton(Derivatives.joined(self.system, parts), self.free)

    def _conflict_weights(self, easy: np.ndarray, stages: Sequence[Stage]) -> dict[int, float]:
        """Surplus specifications are tied by a relation. This is its slope by each, in the easy plant.

        On a plateau, as where water boils, most slopes vanish. So several plants are tried.
        """
        every = np.arange(self.system.size)
        parts = Derivatives.by_group(self.system, every.tolist())
        newton = Newton(Derivatives.joined(self.system, parts), np.setdiff1d(every, easy))
        initializer = Initializer(newton, parts, stages, self._defaults)
        first, solved = initializer.guess(self._defaults, self.fixed)
        if not (solved and len(self.goals)):
            return {}
        search = Search(newton, self.inputs, self.goals, first)
        others = map(initializer.solve, search.other_starts(_RANKING_PLANTS, first))
        found = [self._ties(newton, easy, point) for point in (first, *others) if point is not None]
        return max(found, key=lambda weights: sum(weight > 0 for weight in weights.values()))

    def _ties(self, newton: Newton, easy: np.ndarray, point: np.ndarray) -> dict[int, float]:
        from scipy.linalg import null_space

        if (response := newton.response(point, easy)) is None:
            return {}
        sizes, is_fixed = np.abs(point) + self.system.floors(point), np.isin(easy, self.fixed)
        slopes = response[self.goals] / sizes[self.goals, None]
        ties = null_space((slopes * sizes[easy])[:, ~is_fixed].T, rcond=1e-10).T
        weights = np.linalg.norm(np.hstack([ties / sizes[self.goals], ties @ slopes[:, is_fixed]]), axis=0)
        return dict(zip([*self.goals.tolist(), *easy[is_fixed].tolist()], weights.tolist(), strict=True))

    def _with_targets(self, point: np.ndarray, targets: np.ndarray) -> np.ndarray:
        point = point.copy()
        point[self.fixed] = targets[self.fixed]
        return point

    def solve_warm(self, start: np.ndarray, targets: np.ndarray, judge: Judge) -> np.ndarray | None:
        point = self.solve_nearby(start, targets)
        if point is None:
            point = self.newton.follow(start, self._with_targets(start, targets), most_steps=20)
        return point if point is not None and judge.accept(point) else None

    def _solve_cold(self, targets: np.ndarray, judge: Judge) -> np.ndarray:
        """With the guides first. They lead past wet steam, so a solution that lies there needs a try without them."""
        if not self._aims:
            return self._cold_start(targets, judge).solve()
        guided, failure = targets.copy(), None
        guided[self._aims] = targets[self._aimed_goals]
        try:
            root = self._with_targets(self._cold_start(guided, judge).solve(), targets)
            if (point := self._polished(root)) is not None and judge.accept(point):
                return point
        except Unsolved as unsolved:
            failure = unsolved
        except IllPosed:
            pass
        try:
            return self._cold_start(targets, judge, _SECOND_TRY if failure else 1.0).solve()
        except (Unsolved, IllPosed):
            if failure is None:
                raise
        failure.point[self._aims] = 0.0
        plain = self._easy.solve(failure.point) if failure.is_physical else None
        raise failure if plain is None else replace(failure, point=plain)

    def _polished(self, root: np.ndarray) -> np.ndarray | None:
        """A root on a plateau or a bound is singular, and stays as it is."""
        point = self.newton.solve(root, 8)
        return root if point is None and self.newton.scaled_residuals(root).max() < MET else point

    def _cold_start(self, targets: np.ndarray, judge: Judge, effort: float = 1.0) -> ColdStart:
        return ColdStart(self.newton, self._easy, self._initializer, self._roles, targets, judge, effort)
