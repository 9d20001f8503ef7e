"""A Pyomo model as another solver should see it: with the same few unknowns as ours."""

import math
from typing import Any

from pyomo.core.expr import ProductExpression, SumExpression
from pyomo.environ import ConcreteModel, Expression, NonNegativeIntegers, Param, Var, value

from fluesheet.solver.compile.system import System
from fluesheet.solver.compile.translation import deep_recursion


class Reduction:
    """Copies expressions into a new `model`, in which a substituted variable is a named formula and no unknown.

    An NL file keeps such formulas as they are. So they hold at every point that the solver tries, as the guards in
    them assume, and their bounds, which only state what the formulas ensure, do not hem the solver in.
    """

    def __init__(self, system: System, free: dict[int, str], largest: float = math.inf) -> None:
        """`free` has a name for the column of each unknown.

        A formula with more than `largest` terms, once those that it names are written out, becomes an unknown too.
        """
        self._definitions, self._largest = system.definitions, largest
        self._sizes: dict[int, int] = {}
        self.lifted: list[tuple[Any, Any, Any]] = []
        """Each of those unknowns, with its formula and the expression that was copied."""
        self.model = model = ConcreteModel()
        model.x = Var(list(free.values()))
        model.given = Param([column for column in range(system.size) if column not in free], mutable=True)
        model.formula = Expression(NonNegativeIntegers)
        model.lifted = Var(NonNegativeIntegers, dense=False)
        self._copies = {
            id(variable): model.x[free[column]] if column in free else model.given[column]
            for column, variable in enumerate(system.variables)
        }
        self._alive: list[Any] = []  # an id is unique only while its object lives

    def __call__(self, expression: Any) -> Any:
        self._alive.append(expression)
        with deep_recursion():
            return self._copy(expression)

    def _copy(self, node: Any) -> Any:
        if not hasattr(node, "is_potentially_variable") or not node.is_potentially_variable():
            return value(node)
        if id(node) not in self._copies:
            if node.is_variable_type():
                copy = self._named(self._copy(self._definitions[id(node)]), node)
            elif node.is_named_expression_type():
                copy = self._named(self._copy(node.expr), node)
            else:
                arguments = [self._copy(argument) for argument in node.args]
                # A linear term may no longer be one, so Pyomo chooses the class of a sum or a product anew.
                is_arithmetic = isinstance(node, SumExpression | ProductExpression)
                copy = (node._apply_operation if is_arithmetic else node.create_node_with_local_data)(tuple(arguments))
                self._sizes[id(copy)] = 1 + sum(self._sizes.get(id(argument), 1) for argument in arguments)
            self._copies[id(node)] = copy
        return self._copies[id(node)]

    def _named(self, copy: Any, original: Any) -> Any:
        if not getattr(copy, "is_expression_type", bool)() or copy.is_named_expression_type():
            return copy
        if self._sizes[id(copy)] > self._largest:
            self.lifted.append((self.model.lifted[len(self.lifted)], copy, original))
            return self.lifted[-1][0]
        named = self.model.formula.add(len(self.model.formula), copy)
        self._sizes[id(named)] = self._sizes[id(copy)]
        return named
