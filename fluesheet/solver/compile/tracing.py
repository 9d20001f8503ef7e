"""A block's estimate as a compiled function, made by running it once on symbols."""

from collections import ChainMap
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any

import casadi
import numpy as np
from pyomo.environ import Var

from fluesheet.property_packages.estimates import RECORDER
from fluesheet.solver.compile.system import System
from fluesheet.solver.kernel.evaluator import Symbolic, stack


@dataclass(frozen=True)
class Estimated:
    """A block that can be solved alone once its `inputs` are known. `estimate` starts its variables from them."""

    block: Any
    inputs: list[Any]
    estimate: Callable[[], None]


class Tracer:
    """An estimate takes the point, the targets and 1 or 0, and gives the block's columns.

    With 1 it also chooses the `easy` columns that are not fixed. What it does not set goes back to `defaults`.
    """

    def __init__(self, system: System, defaults: np.ndarray, easy: Collection[int]) -> None:
        self._system, self._defaults, self._easy = system, defaults, easy
        targets, self._choosing = casadi.SX.sym("target", system.size), casadi.SX.sym("choosing")
        self._arguments = [*system.elements, *casadi.vertsplit(targets), self._choosing]
        self._places = {argument.element_hash(): place for place, argument in enumerate(self._arguments)}
        pairs = zip(system.variables, system.elements, self._arguments[system.size : -1], strict=True)
        self._symbols = {id(variable): target if variable.fixed else element for variable, element, target in pairs}
        self._values: dict[int, Symbolic] = {}
        self._translate = system.translator(ChainMap(self._values, self._symbols))

    def trace(self, stage: Estimated, columns: Sequence[int]) -> tuple[casadi.Function, np.ndarray] | None:
        """The estimate, and the places of the arguments that it takes.

        None if it needs real numbers, as when it reads `value` or branches on one.
        """
        system = self._system
        own = [system.variables[column] for column in columns]
        self._values.clear()
        self._values |= dict(zip(map(id, stage.inputs), system.translated(stage.inputs), strict=True))
        for column, variable in zip(columns, own, strict=True):
            if not variable.fixed and id(variable) not in self._values:
                self.write(variable, float(self._defaults[column]))
        self._translate.forget()
        # Without values, an estimate that reads one fails, and one that assigns one shows.
        held = [(variable, variable.value) for variable in stage.block.component_data_objects(Var)]
        for variable, _ in held:
            variable.set_value(None)
        token = RECORDER.set(self)
        try:
            stage.estimate()
            if any(variable.value is not None for variable, _ in held):
                return None
            outputs = casadi.densify(stack(self._translate(own)))
            reads = sorted(self._places[symbol.element_hash()] for symbol in casadi.symvar(outputs))
            arguments = stack([self._arguments[place] for place in reads])
            return casadi.Function("estimate", [arguments], [outputs]), np.array(reads, dtype=int)
        except (TypeError, ValueError, KeyError, ArithmeticError, RuntimeError, AttributeError):
            return None
        finally:
            RECORDER.reset(token)
            for variable, number in held:
                variable.set_value(number, skip_validation=True)

    def on_numbers(self, stage: Estimated, columns: Sequence[int]) -> Callable[[np.ndarray], np.ndarray]:
        """The same function for an estimate that cannot be traced. It needs the Pyomo model at every call."""
        system, inputs = self._system, self._system.evaluator(stage.inputs)
        own = [system.variables[column] for column in columns]
        is_easy = np.array([column in self._easy for column in columns], dtype=bool)

        def estimate(arguments: np.ndarray) -> np.ndarray:
            point, targets = arguments[:-1].reshape(2, -1)
            numbers = [(targets if one.fixed else self._defaults)[at] for at, one in zip(columns, own, strict=True)]
            for variable, number in zip([*own, *stage.inputs], [*numbers, *inputs(point)], strict=True):
                variable.set_value(float(number), skip_validation=True)
            stage.estimate()
            return np.where(is_easy & (not arguments[-1]), point[columns], [variable.value for variable in own])

        return estimate

    def read(self, expression: Any) -> Symbolic:
        return expression if isinstance(expression, casadi.SX) else self._translate([expression])[0]

    def write(self, variable: Any, number: Symbolic) -> None:
        lower, upper = variable.bounds
        number = number if lower is None else casadi.fmax(number, lower)
        number = number if upper is None else casadi.fmin(number, upper)
        if self._system.has_column(variable) and (column := self._system.column(variable)) in self._easy:
            number = casadi.if_else(self._choosing, number, self._system.elements[column])
        self._values[id(variable)] = number
        self._translate.forget()
