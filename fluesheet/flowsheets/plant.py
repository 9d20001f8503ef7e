"""A case, compiled. It solves for any values of the case's specifications."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import casadi
import numpy as np

from fluesheet import limits, store
from fluesheet.cases import catalogue
from fluesheet.cases.case import Case
from fluesheet.cases.expressions import Formula, Lookup
from fluesheet.cases.routes import Routes
from fluesheet.economics.baseline import Baseline
from fluesheet.flowsheets.blueprint import Blueprint, StageRecord
from fluesheet.flowsheets.building.other_solvers import ExternalSolver
from fluesheet.flowsheets.checks import Checks
from fluesheet.flowsheets.diagnosis import Diagnosis, no_solution
from fluesheet.flowsheets.hints import hints_for
from fluesheet.flowsheets.identity import structure_key
from fluesheet.flowsheets.origin import BUILT_IN_SOLVER
from fluesheet.flowsheets.readings import Readings
from fluesheet.gate import model_side
from fluesheet.measures.kinds import Kind
from fluesheet.solver.kernel.evaluator import Evaluator, Symbolic, stack
from fluesheet.solver.kernel.newton import time_limit
from fluesheet.solver.kernel.system import System
from fluesheet.solver.search.approach import HARDLY_FELT
from fluesheet.solver.search.cold_start import Unsolved
from fluesheet.solver.search.initialization import Stage
from fluesheet.solver.search.problem import Problem
from fluesheet.solver.search.structure import IllPosed
from fluesheet.store import plain

if TYPE_CHECKING:
    from fluesheet.flowsheets.building.model import PlantModel

_SOLVES_OF_A_SCRIPT, _SOLVES_TO_COME = 20, 2000
"""Whoever has solved again so often is taken to be in a loop. If not, a third of a second is lost."""
_CLEAR_LEVERAGE = 0.1 / HARDLY_FELT
"""With inputs that move less than this many times the specifications, a solution is clearly determined."""


class Plant:
    """A point is an array over the solver's variables; `columns` tells where each specification stands in it.

    It comes from the store if it can. Given a Pyomo model, which may have been edited, it compiles that and stores
    nothing. A plant keeps no solution, so any number of results and studies can share one, within one thread.
    """

    def __init__(self, model: "Case | PlantModel") -> None:
        self.case: Case = model if isinstance(model, Case) else model.case
        self._model = None if isinstance(model, Case) else model
        self.routes = Routes(self.case)
        self.baseline = self._model.baseline if self._model else Baseline.of(self.case, Plant)
        self._key = None if self._model else structure_key(self.routes, self.baseline)
        kept = _stored(self._key)
        self.blueprint: Blueprint
        self._is_from_store = bool(kept)
        self.blueprint, untraced = (kept, {}) if kept else model_side().compile_model(self.model)
        self._key = None if untraced else self._key

        symbols = self.blueprint.formulas.sx_in(0)
        residuals, margins, readings, profiles = self.blueprint.formulas(symbols)
        self.system = System(self.blueprint.layout, symbols, casadi.vertsplit(residuals))
        self.readings = Readings(self.blueprint, symbols, readings, profiles)
        self.checks = Checks(self.blueprint, Evaluator(symbols, margins), self.readings)
        self.columns = {path: self.blueprint.columns[path] for path in self.case.specifications}
        self._targets = self._written_targets()
        try:
            self.problem = self._posed(untraced)
        except IllPosed as fault:
            raise self.diagnosis.ill_posed(fault, self._targets) from None
        self.blueprint = replace(self.blueprint, directions=self.problem.directions)
        self._solves = 0
        self._formulas: dict[str, Formula] = {}
        self._readers: dict[tuple[str, ...], Evaluator] = {}
        for key, content in () if kept or not store.is_on() else self._own_entry().items():
            store.write(key, content)

    @property
    def model(self) -> "PlantModel":
        """The Pyomo model, built when it is first asked for."""
        if self._model is None:
            self._model = model_side().PlantModel(self.case, self.baseline)
            self._model.system  # noqa: B018  (its columns are settled before anyone can edit the model)
        return self._model

    def entries(self) -> dict[str, bytes]:
        """All that another process needs, by `store.lend`, to have this plant without building it."""
        return catalogue.entries() | self._own_entry() | (self.baseline.plant.entries() if self.baseline else {})

    def targets(self, values: Mapping[str, float]) -> np.ndarray:
        """A point with the case's specifications, but these SI `values` for some of them."""
        targets = self._targets.copy()
        for path, value in values.items():
            targets[self.columns[path]] = value
        if self.baseline and self.baseline.follows(values):
            self.baseline.follow(targets, self.blueprint.columns)
        return targets

    def solve(
        self,
        targets: np.ndarray,
        start: np.ndarray | None = None,
        solver: str = BUILT_IN_SOLVER,
        seconds: float = limits.SOLVE_SECONDS,
    ) -> np.ndarray:
        """The checked solution, from an earlier one or from nothing. Raises SolveError or SpecificationError."""
        self._solves += start is not None
        if self._solves == _SOLVES_OF_A_SCRIPT and start is not None:
            self.expect(_SOLVES_TO_COME)
        try:
            with time_limit(seconds):
                if solver == BUILT_IN_SOLVER:
                    point, accepted = self.problem.solve(targets, self.checks, start)
                else:
                    point, accepted = ExternalSolver(self, solver).from_estimate(targets), True
        except IllPosed as fault:
            raise self.diagnosis.ill_posed(fault, targets) from None
        except Unsolved as failure:
            raise self.diagnosis.unsolved(failure, targets, self.checks, self.problem.inputs) from None
        if not accepted:
            raise no_solution(self.checks.failures(point))
        return point

    def solve_many(self, targets: np.ndarray, start: np.ndarray) -> tuple[np.ndarray, np.ndarray, dict[int, list[str]]]:
        """For each row of `targets` a point and whether that is a checked solution, and the warnings by row.

        It takes only what Newton's method reaches readily from the solution `start`; the other rows need `solve`.
        """
        if self.problem.warm is None or not len(targets):
            return targets.copy(), np.zeros(len(targets), dtype=bool), {}
        points, solved, leverages = self.problem.warm.solve_many(start, targets)
        broken, accepted = self.checks.broken_in(points)
        solved &= accepted
        is_clear = (leverages < _CLEAR_LEVERAGE) & (not self.problem.rivals.known)
        warnings = {}
        for row in np.flatnonzero(solved & (broken.any(axis=1) | ~is_clear | bool(self.case.doubts))).tolist():
            point = points[row]
            if is_clear[row]:
                warnings[row] = self.doubts(point) + self.checks.messages(point, np.flatnonzero(broken[row]).tolist())
            else:
                warnings[row] = self.warnings(point)
        return points, solved, warnings

    def expect(self, points: int) -> None:
        """Says that so many points are to be solved, so that native code is made at once if that pays."""
        if self.problem.warm:
            self.problem.warm.expect(points)
        self.checks.expect(points)

    def formula(self, text: str) -> Formula:
        """A path or an expression, checked."""
        if text not in self._formulas:
            self._formulas[text] = self.case.formula(text, text)
        return self._formulas[text]

    def kind(self, text: str) -> Kind:
        return self.formula(text).kind

    @cached_property
    def symbol(self) -> Lookup:
        """The CasADi expression of a path."""
        return self.case.figures.through(self.readings.symbol)

    def symbolic(self, texts: Sequence[str]) -> Symbolic:
        """Paths or expressions as a CasADi column, in SI."""
        return stack([self.formula(text).evaluate(self.symbol) for text in texts])

    def reader(self, texts: tuple[str, ...]) -> Evaluator:
        """A compiled function from a point to the SI values of these paths or expressions."""
        if texts not in self._readers:
            self._readers[texts] = Evaluator(self.system.symbols, self.symbolic(texts))
        return self._readers[texts]

    def warnings(self, point: np.ndarray) -> list[str]:
        """Doubtful values, ranges that a solution leaves, and inputs that the specifications leave open."""
        warnings = self.doubts(point) + self.checks.messages(point, self.checks.broken(point))
        if fault := self.problem.degeneracy(point):
            return warnings + self.diagnosis.undetermined(fault)
        if (rival := self.problem.rivals.of(point, self.checks)) is not None:
            differences = self.problem.rivals.differences(point, rival)
            warnings.append(self.diagnosis.second_solution(point, rival, self.problem.inputs, differences))
        return warnings

    def doubts(self, point: np.ndarray) -> list[str]:
        """About values as the case writes them, for as long as they hold."""
        return [
            doubt
            for path, doubt in self.case.doubts.items()
            if path not in self.columns or point[self.columns[path]] == self.case.specifications.get(path)
        ]

    @cached_property
    def diagnosis(self) -> Diagnosis:
        return Diagnosis(self.routes, self.blueprint, self.readings)

    def _own_entry(self) -> dict[str, bytes]:
        if self._key and self._is_from_store:
            content = store.read(self._key)
            return {self._key: content} if content else {}
        with suppress(TypeError):  # a user's unit may have kinds of its own class
            return {self._key: plain.encode(self.blueprint)} if self._key else {}
        return {}

    def _written_targets(self) -> np.ndarray:
        targets, columns = self.blueprint.start.copy(), self.blueprint.columns
        shares = {
            f"{name}.composition.{key}": share
            for name, feed in self.case.starts.items()
            for key, share in feed.composition.items()
        }
        for path, value in (self.case.specifications | shares).items():
            if path in columns:
                targets[columns[path]] = value
        if self.baseline:
            self.baseline.follow(targets, columns)
        return targets

    def _posed(self, untraced: dict[str, Callable[[np.ndarray], np.ndarray]]) -> Problem:
        blueprint = self.blueprint
        stages = [
            Stage(one.name, one.turns, _traced(one) if one.estimate else untraced[one.name]) for one in blueprint.stages
        ]
        easy, hints = list(blueprint.easy.values()), hints_for(self.case, blueprint)
        return Problem(self.system, self._targets, blueprint.fixed, easy, stages, hints, blueprint.directions)


def _traced(stage: StageRecord) -> Callable[[np.ndarray], np.ndarray]:
    estimate = Evaluator.of(stage.estimate)
    return lambda arguments: estimate(arguments[stage.reads])


def _stored(key: str | None) -> Blueprint | None:
    content = store.read(key) if key else None
    return plain.decode(content) if content else None
