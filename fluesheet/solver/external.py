"""The usual Pyomo route: an NL file handed to a solver executable."""

import io
import math
import shutil
from pathlib import Path
from subprocess import TimeoutExpired
from typing import Any

import idaes
import numpy as np
from pyomo.common.errors import ApplicationError, InfeasibleConstraintException
from pyomo.core.expr import is_potentially_variable
from pyomo.environ import Constraint, Objective, SolverFactory, Suffix, check_optimal_termination
from pyomo.opt import TerminationCondition
from pyomo.repn.plugins.nl_writer import NLWriter

from fluesheet.errors import InputError, silenced_logs
from fluesheet.files import as_path, write_atomically
from fluesheet.solver.compile.reduction import Reduction
from fluesheet.solver.compile.system import System
from fluesheet.solver.compile.translation import deep_recursion, without_garbage_collection
from fluesheet.solver.ipopt import NOT_RUN, Outcome, Program, Run
from fluesheet.solver.kernel.newton import time_left

_IMPORTS = ("dual", "ipopt_zL_out", "ipopt_zU_out")
_LARGEST_FORMULA, _LEAST_SIZE = 100_000, 1e-2
"""Some solvers, such as pounce, go through every use of a formula anew, which for nested ones never ends."""
_STATUSES = {
    TerminationCondition.infeasible: "Infeasible_Problem_Detected",
    TerminationCondition.unbounded: "Diverging_Iterates",
    TerminationCondition.maxIterations: "Maximum_Iterations_Exceeded",
}


def find_executable(name: str) -> str:
    """The one from idaes-extensions if it is installed, else the one on the PATH."""
    found = shutil.which(name, path=str(idaes.bin_directory)) or shutil.which(name)
    if found is None:
        raise InputError(
            f"no '{name}' executable was found. Get IPOPT with `idaes get-extensions` or "
            "`conda install -c conda-forge ipopt`, or leave the solver unnamed to use the built-in one."
        )
    return found


class ExternalProgram(Program):
    """The same program, run by an executable. Only the scales come from our compiled form of it."""

    OPTIONS = Program.OPTIONS | {"nlp_scaling_method": "user-scaling"}

    @without_garbage_collection()
    def __init__(
        self,
        system: System,
        free: dict[int, str],
        equations: list[int],
        objectives: list[Any],
        constraints: list[tuple[str, Any]],
        executable: str | None,
        **options: Any,
    ) -> None:
        """`free` has the unknowns' columns and names, and `equations` rows of the system. Expressions are Pyomo's."""
        bodies = [body for _, body in constraints]
        residuals = [system.residuals[row] for row in equations]
        columns = np.array(list(free), dtype=int)
        super().__init__(system, residuals, columns, system.symbolic(objectives), system.symbolic(bodies), **options)
        del self._options["max_wall_time"]  # the IPOPT of idaes-extensions does not know it
        is_ipopt = executable is None or Path(executable).stem.lower().startswith("ipopt")
        self._executable, reduce = executable, Reduction(system, free, math.inf if is_ipopt else _LARGEST_FORMULA)
        self._model, own = reduce.model, [system.equations[row] for row in equations]
        self._names = [*(one.name for one in own), *(name for name, _ in constraints)]
        self._written = [reduce(one.expr.args[0]) - reduce(one.expr.args[1]) for one in own]
        self._written += map(reduce, (*bodies, *objectives))
        self._lifted, self._lifted_at = reduce.lifted, system.evaluator(original for *_, original in reduce.lifted)
        for name in _IMPORTS:
            self._model.add_component(name, Suffix(direction=Suffix.IMPORT))
        self._model.scaling_factor = Suffix(direction=Suffix.EXPORT)

    def write(self, path: str | Path, run: Run) -> None:
        """An NL file, with the names of its columns and rows beside it, as AMPL writes them."""
        if as_path(path).suffix != ".nl":
            raise InputError(f"the name of an NL file must end in .nl, and {path} does not")
        self._pose(run)
        text, plain = io.StringIO(), {"scale_model": False, "linear_presolve": False, "skip_trivial_constraints": False}
        with deep_recursion():
            written = NLWriter().write(self._model, text, **plain)
        write_atomically(path, text.getvalue())
        rows = [*(one.index() for one in written.constraints), "objective"]
        for suffix, names in ((".col", [one.index() for one in written.variables]), (".row", rows)):
            write_atomically(Path(path).with_suffix(suffix), "".join(f"{name}\n" for name in names))

    def _pose(self, run: Run) -> None:
        model, count = self._model, self._count
        model.given.store_values({column: float(run.start[column]) for column in model.given.index_set()})
        for variable, column in zip(model.x.values(), self._free, strict=True):
            variable.bounds = tuple(_finite(side[column]) for side in run.bounds)
            variable.set_value(float(run.start[column]), skip_validation=True)
            model.scaling_factor[variable] = float(1 / run.scales[column])
        weighted = [weight * row for weight, row in zip(run.weights.tolist(), self._written, strict=True)]
        least, most = (map(_finite, side * run.weights[:count]) for side in run.ranges)
        rows = {
            name: (lower, body, upper)
            for name, lower, body, upper in zip(self._names, least, weighted[:count], most, strict=True)
            if is_potentially_variable(body) and (lower, upper) != (None, None)
        }
        for (variable, formula, _), number in zip(self._lifted, self._lifted_at(run.start).tolist(), strict=True):
            variable.set_value(number)
            model.scaling_factor[variable] = weight = 1 / (abs(number) + _LEAST_SIZE)
            rows[variable.name] = 0.0, weight * (variable - formula), 0.0
        for name in ("row", "objective"):
            model.del_component(name)
        model.row = Constraint(list(rows), rule=rows)
        model.objective = Objective(expr=sum(weighted[count:]))

    def _run(self, run: Run) -> Outcome:
        self._pose(run)
        model, solver = self._model, SolverFactory("ipopt", executable=self._executable)
        prices, bound_prices, point = np.zeros(self._count), np.zeros(len(run.start)), run.start.copy()
        try:
            with silenced_logs(), deep_recursion(), without_garbage_collection():
                seconds = min(time_left() / 2, 1e6)  # so that a failure leaves time to find its cause
                results = solver.solve(
                    model,
                    options=self._options,
                    tee=self._options["print_level"] > 0,
                    timelimit=seconds,
                    load_solutions=False,
                )
                if not len(results.solution):
                    raise ApplicationError(results.solver.message or results.solver.termination_condition)
                model.solutions.load_from(results)
        except TimeoutExpired:
            return Outcome(point, math.nan, f"{NOT_RUN}: it was stopped after {seconds:.0f} s", prices, bound_prices)
        except (ApplicationError, InfeasibleConstraintException, OSError, ValueError) as error:
            return Outcome(point, math.nan, f"{NOT_RUN}: {error}", prices, bound_prices)
        for variable, column in zip(model.x.values(), self._free, strict=True):
            point[column] = variable.value
            bound_prices[column] = model.ipopt_zL_out.get(variable, 0.0) + model.ipopt_zU_out.get(variable, 0.0)
        for row, name in enumerate(self._names):
            prices[row] = run.weights[row] * model.dual.get(model.row[name], 0.0) if name in model.row else 0.0
        condition = results.solver.termination_condition
        status = "Solve_Succeeded" if check_optimal_termination(results) else _STATUSES.get(condition, str(condition))
        objective = run.weights[self._count :] @ self.derivatives.residuals_at(point)[self._count :]
        return Outcome(point, float(objective), status, prices, bound_prices)


def _finite(limit: float) -> float | None:
    return float(limit) if math.isfinite(limit) else None
