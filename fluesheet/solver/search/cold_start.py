"""One solve from nothing: from the easy plant by Newton, continuation and search, and at last by IPOPT."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import chain, islice
from typing import Protocol

import numpy as np

from fluesheet.solver.ipopt import solve_square
from fluesheet.solver.kernel.newton import Newton
from fluesheet.solver.search.approach import HARDLY_FELT, MET, Search
from fluesheet.solver.search.initialization import Initializer
from fluesheet.solver.search.redundancy import other_plants, refuse_if_always_open
from fluesheet.solver.search.roles import Roles
from fluesheet.solver.search.stepping_stone import SteppingStone

_RESTARTS = 60
_QUICK_STARTS, _QUICK_SHARE = 24, 0.6
_PATIENCE = 8e8
"""Operations after which no further start is tried: some four seconds, or more for a very large plant."""
_ONE_SEARCH = 0.12
_OVERTIME = 1.5
"""A search that has begun is cut off at this many times the patience."""
_SAME_ENDINGS = 10
"""When this many searches, and most of all, end equally near the goals, the goals are taken to be out of reach."""
_AGREEMENT = 3
"""So many searches, and half of all, must end equally near, before the limit that stops them counts as the cause."""
_NEAR = 0.02
"""From misses this small, Newton's method on the whole plant is worth a try."""
_FEW_GOALS = 16
_MILD = 0.01
"""The share of its loads with which the mild plant starts."""


class Judge(Protocol):
    """Knows what a solution must meet besides the equations."""

    def accept(self, point: np.ndarray) -> bool: ...

    def shortfalls(self, point: np.ndarray) -> np.ndarray: ...


@dataclass
class Unsolved(Exception):
    """`point` is the nearest that was found. If `is_physical`, it solves the model and misses only `missed`."""

    point: np.ndarray
    is_physical: bool
    missed: list[int] = field(default_factory=list)
    at_limits: dict[int, int] = field(default_factory=dict)
    stuck: str | None = None
    """The stage that could not be solved, if one stands out."""
    is_agreed: bool = False
    """Whether searches from different starts ended alike."""
    unfelt: list[int] = field(default_factory=list)
    """The columns that could move there without moving a goal."""


class ColdStart:
    """`newton` solves the user's specification, and `easy` the easy one, as does the `initializer` block by block."""

    def __init__(
        self,
        newton: Newton,
        easy: Newton,
        initializer: Initializer,
        roles: Roles,
        targets: np.ndarray,
        judge: Judge,
        effort: float = 1.0,
    ) -> None:
        self._newton, self._easy, self._initializer = newton, easy, initializer
        self._roles, self._targets = roles, targets
        self._accept, self._shortfalls = judge.accept, judge.shortfalls
        self._system = newton.derivatives.system
        self._loads = roles.loads[targets[roles.loads] != 0]
        self._guess, self._is_solved = initializer.guess(targets, roles.fixed)
        self._patience = max(_PATIENCE, 2000 * newton.derivatives.both_at.cost)
        self._effort, patience = effort, effort * self._patience
        self._most_work, self._last_work = (self._system.work + share * patience for share in (1, _OVERTIME))
        self._starts: list[np.ndarray] = []
        self._endings: list[np.ndarray] = []
        self._stones: list[tuple[np.ndarray, SteppingStone | None]] = []

    def any_root(self) -> np.ndarray | None:
        """The first that is accepted, though it may be one of many."""
        return next(filter(self._accept, islice(self._roots(), _RESTARTS // 4)), None)

    def solve(self) -> np.ndarray:
        """A root that is accepted, or else one that is refused. Raises Unsolved or IllPosed."""
        if self._is_solved and not len(self._roles.goals) and self._accept(self._guess):
            return self._guess
        doubtful = []
        for root in self._roots():
            if self._accept(root) and not self._search.degeneracy(root):
                return root
            doubtful.append(root)
            if sum(map(self._accept, doubtful)) >= 4 or len(doubtful) >= _RESTARTS // 4:
                break
        if self._starts:
            opened = self._roles.hints.closable if any(map(self._accept, doubtful)) else []
            others = other_plants(self._starts[0], self._easy, self._roles.inputs, opened, self._lightened)
            plants = chain(self._starts, map(self._initializer.solve, self._roles.with_alternatives(others)))
            refuse_if_always_open(self._search, plants, self._accept)
        if doubtful:
            return max(doubtful, key=self._accept)
        if self._endings:
            failure = self._out_of_reach(min(self._endings, key=self._distance))
            needed = max(min(_AGREEMENT, len(self._endings)), 2, len(self._endings) / 2)
            flat = self._search.degeneracy(failure.point, HARDLY_FELT)
            raise replace(failure, is_agreed=self._agreeing() >= needed, unfelt=flat.undetermined if flat else [])
        last_resort = self._newton.solve(solve_square(self._system, self._newton.free, self._aimed(self._guess)))
        if last_resort is None:
            block, bounds = self._initializer.obstacle(self._guess)
            raise Unsolved(self._guess, is_physical=False, at_limits=bounds, stuck=block)
        return last_resort

    @cached_property
    def _search(self) -> Search:
        return Search(self._easy, self._roles.inputs, self._roles.goals, self._guess)

    @cached_property
    def _mild(self) -> np.ndarray | None:
        """The easy plant with a small share of its loads."""
        point, solved = self._initializer.guess(self._lightened(self._targets), self._roles.fixed)
        return point if solved else None

    @cached_property
    def _mild_search(self) -> Search:
        """It moves the loads too, as far as the plant can bear them on the way."""
        inputs, goals = (np.concatenate([one, self._loads]) for one in (self._roles.inputs, self._roles.goals))
        return Search(self._easy, inputs, goals, self._lightened(self._guess) if self._mild is None else self._mild)

    def _lightened(self, point: np.ndarray) -> np.ndarray:
        point = point.copy()
        point[self._loads] *= _MILD
        return point

    def _aimed(self, point: np.ndarray) -> np.ndarray:
        point = point.copy()
        point[self._roles.fixed] = self._targets[self._roles.fixed]
        return point

    def _distance(self, point: np.ndarray) -> float:
        return self._search.distance(point, self._targets)

    def _roots(self) -> Iterator[np.ndarray]:
        """At most two from each start, for as long as new starts promise anything."""
        if self._is_solved:
            yield from self._roots_from(self._guess)
        if len(self._loads) and self._mild is not None:
            yield from self._roots_from(self._mild)
        if not len(self._roles.goals):
            return
        yield from self._quick_roots()
        failures = 0
        for attempt, scattered in enumerate(self._other_starts(_RESTARTS)):
            if self._system.work > self._most_work or self._is_settled() or failures >= _RESTARTS // 3:
                return
            start = self._suited_to(scattered) if attempt % 2 else None
            if start is None:
                start = self._solved(scattered, self._guess if self._is_solved else None)
            if start is None and len(self._loads):
                start = self._solved(self._lightened(scattered), self._mild)
            if start is None:
                failures += 1
            else:
                yield from self._roots_from(start)

    def _other_starts(self, count: int) -> Iterator[np.ndarray]:
        return self._roles.with_alternatives(self._search.other_starts(count, self._targets))

    def _quick_roots(self) -> Iterator[np.ndarray]:
        """Strides from many starts take no more work than a few searches. It is not counted against those."""
        began = self._system.work
        for scattered in self._other_starts(_QUICK_STARTS):
            if self._system.work > began + _QUICK_SHARE * self._effort * self._patience:
                break
            start = self._suited_to(scattered)
            if start is None and len(self._loads):
                start = self._suited_to(scattered, is_mild=True)
            if (root := self._stride_from(scattered if start is None else start)) is not None:
                yield root
        self._most_work += self._system.work - began
        self._last_work += self._system.work - began

    def _agreeing(self) -> int:
        distances = np.array([self._distance(ending) for ending in self._endings])
        return int(np.count_nonzero(distances < 1.01 * distances.min(initial=np.inf)))

    def _is_settled(self) -> bool:
        return self._agreeing() >= max(_SAME_ENDINGS, 0.7 * len(self._endings))

    def _suited_to(self, scattered: np.ndarray, *, is_mild: bool = False) -> np.ndarray | None:
        """The easy plant from nothing, with these feeds, shares and sizes, and with the other inputs to suit them."""
        held = np.setdiff1d(self._roles.inputs, self._roles.hints.suited)
        targets = self._lightened(self._targets) if is_mild else self._targets.copy()
        targets[held] = scattered[held]
        point, solved = self._initializer.guess(targets, np.union1d(self._roles.fixed, held), is_brief=True)
        return point if solved and len(held) else None

    def _solved(self, wanted: np.ndarray, known: np.ndarray | None) -> np.ndarray | None:
        """The easy plant with the inputs of `wanted`; `known` is a solution for other inputs."""
        point = self._easy.solve(wanted, 20)
        if point is None and known is not None:
            point = self._easy.follow(known, wanted, most_steps=8)
        return self._initializer.solve(wanted) if point is None else point

    def _roots_from(self, start: np.ndarray) -> Iterator[np.ndarray]:
        self._starts.append(start)
        root = self._root_from(start)
        if root is not None:
            yield root
            # The same inputs may have another solution, as a choked duct has. Blocks started anew find the calm one.
            again = None if self._accept(root) else self._initializer.solve(root)
            again = None if again is None else self._newton.solve(self._aimed(again), 20)
            if again is not None and self._accept(again):
                yield again
            elif not self._accept(root) and len(self._roles.goals) and (edge := self._edge_beside(root)) is not None:
                yield edge

    def _edge_beside(self, refused: np.ndarray) -> np.ndarray | None:
        """A goal may be met all over the wrong side of a requirement, as no oxygen is, and so right on its edge."""
        if not self._search.degeneracy(refused):
            return None
        inside = self._search.approach(
            refused, self._targets, "dogbox", self._initializer.solve, self._share_of_work(), self._shortfalls
        )
        edge = self._newton.creep(self._aimed(inside)) if self._accept(inside) else None
        return edge if edge is not None and self._accept(edge) else None

    def _root_from(self, start: np.ndarray) -> np.ndarray | None:
        if start is self._guess or start is self._mild:
            root = self._newton.solve(self._aimed(start), 20)
            root = self._newton.follow(start, self._aimed(start), most_steps=15) if root is None else root
            if root is not None:
                return root
        if (root := self._stride_from(start)) is not None:
            return root
        is_loaded = np.array_equal(start[self._loads], self._targets[self._loads])
        search = self._search if is_loaded else self._mild_search
        near = search.head_for(start, self._targets, self._share_of_work())
        if (root := self._finished(search, near)) is not None:
            return root
        stone = self._stone_at(start)
        if stone and (beyond := stone.search(self._share_of_work)) is not None:
            if (root := self._finished(search, beyond)) is not None:
                return root
            near = min(near, beyond, key=self._distance)
        if 1 < len(search.goals) <= _FEW_GOALS:
            stepwise = search.goal_by_goal(start, self._targets, self._share_of_work())
            if (root := self._finished(search, stepwise)) is not None:
                return root
            near = min(near, stepwise, key=partial(search.distance, targets=self._targets))
        # Least squares takes over from there at every other start, since each method finds what the other misses.
        has_gained = search.distance(near, self._targets) < search.distance(start, self._targets)
        ending = self._ending(search, near if has_gained and len(self._starts) % 2 else start)
        if is_loaded:
            self._endings.append(ending)
        root = self._newton.solve(self._aimed(ending), 20)
        if root is None and MET <= search.distance(ending, self._targets) < 10 * _NEAR:
            root = self._finished(search, search.head_for(ending, self._targets, self._share_of_work()))
        # If every goal is met all the same, the point is singular: it sits on a bound, or an input no longer matters.
        return self._aimed(ending) if root is None and search.distance(ending, self._targets) < MET else root

    def _stride_from(self, start: np.ndarray) -> np.ndarray | None:
        """Strides may land anywhere, so only a root that is accepted counts."""
        end = self._newton.strides(self._aimed(start))
        root = self._newton.solve(end, 20)
        if root is None and (near := self._easy.solve(end, 6)) is not None and self._distance(near) < 10 * _NEAR:
            # Strides circle a singular solution, which the search can take.
            root = self._finished(self._search, self._search.head_for(near, self._targets, self._share_of_work()))
        if (root is None or not self._accept(root)) and (stone := self._stone_at(start)):
            root = stone.stride()
        return root if root is not None and self._accept(root) else None

    def _stone_at(self, start: np.ndarray) -> SteppingStone | None:
        if not self._stones or self._stones[-1][0] is not start:
            stone = SteppingStone.at(start, self._targets, self._newton, self._easy, self._roles, len(self._stones))
            self._stones.append((start, stone))
        return self._stones[-1][1]

    def _finished(self, search: Search, near: np.ndarray) -> np.ndarray | None:
        distance = search.distance(near, self._targets)
        root = self._newton.solve(self._aimed(near), 20) if distance < _NEAR else None
        return self._aimed(near) if root is None and distance < MET else root

    def _share_of_work(self) -> float:
        """Where one search must stop, so that a crawl leaves room for other starts."""
        return min(self._last_work, self._system.work + _ONE_SEARCH * self._patience)

    def _ending(self, search: Search, start: np.ndarray) -> np.ndarray:
        # The first method ends right on a bound, which names a cause; the second gets past places where that sticks.
        method = "trf" if len(self._starts) % 3 == 0 else "dogbox"
        approach = partial(
            search.approach,
            targets=self._targets,
            method=method,
            anew=self._initializer.solve,
            until=self._share_of_work(),
        )
        distance = partial(search.distance, targets=self._targets)
        ending = approach(start)
        if distance(ending) <= MET:
            return ending
        if self._accept(ending):
            beyond = search.past_plateau(start, ending)
            return ending if beyond is None else min(ending, approach(beyond), key=distance)
        # Past a requirement the goals may be flat, as the oxygen after a flame that lacks air.
        further = approach(ending, penalties=self._shortfalls)
        if distance(further) <= MET:
            return further
        # The ending may have run too far past it to come back.
        return min(ending, further, approach(start, penalties=self._shortfalls), key=distance)

    def _out_of_reach(self, nearest: np.ndarray) -> Unsolved:
        """Least squares shares the miss among the goals. It is clearer to hold one input and miss one goal."""
        search, goals, free = self._search, self._roles.goals, self._newton.free
        at_limits = search.at_limits(nearest)
        held = next(iter(at_limits), search.inputs[search.travel(nearest).argmax()])
        misses = np.abs(search.misses(nearest, self._targets))
        worst_first = sorted(goals[misses > MET / len(misses)], key=lambda goal: -misses[goals == goal][0])
        for goal in worst_first:
            start = self._aimed(nearest)
            start[goal] = nearest[goal]
            released = Newton(self._newton.derivatives, np.append(free[free != held], goal))
            point = None if goal in self._roles.hints.firm else released.solve(start)
            if point is not None:
                return Unsolved(point, True, [goal], search.at_limits(point))
        return Unsolved(nearest, True, worst_first, at_limits)
