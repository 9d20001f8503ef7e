"""Newton's method from a nearby solution, compiled whole: equations, elimination and every decision.

Three functions move a state on. `begin` takes new fixed values, `advance` makes a step with the factors in hand, and
`linearize` makes new factors. Each leaves a lane alone unless its status asks for it, so a point gets the same digits
whatever shares its vector, and in the interpreter too. What needs damping fails here, and is left to `Newton`.
"""

import math

import casadi
import numpy as np

from fluesheet.solver.kernel.derivatives import Derivatives
from fluesheet.solver.kernel.elimination import Pivot, choose_pivots, factorize, substitute
from fluesheet.solver.kernel.evaluator import Symbolic, stack
from fluesheet.solver.kernel.machine_code import LANES, VECTOR, aligned
from fluesheet.solver.kernel.native import Native
from fluesheet.solver.kernel.newton import RESIDUAL_TOLERANCE, STEP_TOLERANCE, Newton
from fluesheet.solver.kernel.system import FLOOR, System

_RUNNING, _STALE, _UNMEASURED, _SOLVED, _FAILED = range(5)
_CONTROLS = ("status", "last_length", "age", "steps", "leverage")
_MOST_STEPS = 24
_FAST, _MONOTONE, _LONGEST_OLD_STEP = 0.05, 0.75, 0.3
"""Old factors serve while each correction is under the first share of the last; new ones must reach the second."""
_MOST_GROWTH = 1e7
"""Larger multipliers mean that the order of the pivots no longer suits the matrix."""
_ASKEW, _FURTHEST = 0.01, 1.5
"""A change is in line with the last if it is off by less than this angle, and no more than so many times as long."""
_STEPS_TO_A_POINT = 6
_SHUT = 1e-5


class WarmNewton:
    """Made by `near`. The `leverage` of a solution is how many times more the inputs move than the goals, at most."""

    def __init__(self, newton: Newton, pivots: list[Pivot], inputs: np.ndarray, goals: np.ndarray) -> None:
        self._size = size = newton.derivatives.system.size
        self._fixed = np.setdiff1d(np.arange(size), newton.free)
        steps = _Steps(newton, self._fixed, pivots, inputs, goals)
        self._functions, self._has_goals = steps.functions, bool(len(goals))
        self._head = size + len(_CONTROLS)
        self._home = slice(self._head + steps.factor_count, self._head + steps.factor_count + size)
        self._values = slice(self._home.stop + 1, self._home.stop + 1 + len(self._fixed))
        self._state = np.zeros(self._values.stop + size)
        """The point, the controls, the factors, the point to go back to, the status at the end, the new values, and the
        solution before the last."""
        self._native = Native(self._functions, self._driver)
        self._cost = _STEPS_TO_A_POINT * self._functions["advance"].n_instructions()
        self._calls = {name: self._bound(name) for name in self._functions}
        self._lanes = aligned(len(self._state) + self._home.stop)
        self._one = aligned(len(self._fixed)), aligned(self._head)
        self._addresses = self._lanes.ctypes.data, self._one[0].ctypes.data, self._one[1].ctypes.data
        self.forget()

    @classmethod
    def near(cls, point: np.ndarray, newton: Newton, inputs: np.ndarray, goals: np.ndarray) -> "WarmNewton | None":
        """None if the Jacobian at this solution is singular, or too dense for its elimination to be written out."""
        most = 2 * newton.derivatives.both_at.cost
        pivots = choose_pivots(newton.scaled_jacobian(point), len(newton.free), most) if len(newton.free) else None
        return cls(newton, pivots, inputs, goals) if pivots else None

    def forget(self) -> None:
        """The next solve makes new factors."""
        self._state[self._size] = _FAILED

    def expect(self, points: int) -> None:
        self._native.charge(points * self._cost)

    def solve(self, start: np.ndarray, targets: np.ndarray) -> np.ndarray | None:
        """The solution with the fixed values of `targets`. It tries the factors of the last call first."""
        state, size = self._state, self._size
        state[:size] = state[self._home] = start
        state[self._home.stop] = _SOLVED
        if self._native.run:
            self._lanes[: len(state)], self._one[0][:] = state[:, None], targets[self._fixed, None]
            self._native.run(*self._addresses, 1)
            state[:] = self._lanes[: len(state), 0]
        else:
            self._interpret(targets[self._fixed])
        self.expect(1)
        return state[:size].copy() if state[size] == _SOLVED else None

    def solve_many(self, start: np.ndarray, targets: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each row of `targets` the point, whether it is a solution, and its leverage.

        Each lane takes a run of rows, one from the other. The results depend on the arguments alone.
        """
        state, size, count = self._state, self._size, len(targets)
        length = math.ceil(count / LANES)
        runs = targets[np.minimum(np.arange(LANES * length), count - 1)][:, self._fixed].reshape(LANES, length, -1)
        state[self._home], state[self._home.stop] = start, _UNMEASURED if self._has_goals else _SOLVED
        self.forget()
        if self._native.run:
            inputs, results = aligned(length, len(self._fixed)), aligned(length, self._head)
            self._lanes[: len(state)], inputs[:] = state[:, None], runs.transpose(1, 2, 0)
            self._native.run(self._addresses[0], inputs.ctypes.data, results.ctypes.data, length)
            heads = results.transpose(2, 0, 1).reshape(-1, self._head)[:count]
        else:
            heads = np.empty((count, self._head))
            for row, values in enumerate(runs.reshape(LANES * length, -1)[:count]):
                if row % length == 0:
                    self.forget()
                self._interpret(values)
                heads[row] = state[: self._head]
        self.forget()
        return heads[:, :size], heads[:, size] == _SOLVED, heads[:, -1] if self._has_goals else np.zeros(count)

    def _interpret(self, values: np.ndarray) -> None:
        state = self._state
        state[self._values] = values
        _, run, output, _ = self._calls["begin"]
        run()
        state[: self._head], state[self._values.stop :] = output[: self._head], output[self._head :]
        while (status := state[self._size]) < _SOLVED:
            _, run, output, place = self._calls["advance" if status == _RUNNING else "linearize"]
            run()
            place[:] = output

    def _bound(self, name: str) -> tuple[Symbolic, Symbolic, np.ndarray, np.ndarray]:
        """A function's buffer and trigger, its output, and where in the state that belongs."""
        function, start = self._functions[name], self._size if name == "linearize" else 0
        (buffer, run), output = function.buffer(), np.zeros(function.nnz_out(0))
        buffer.set_arg(0, self._state.data)
        buffer.set_res(0, output.data)
        return buffer, run, output, self._state[start : start + len(output)]

    def _driver(self) -> str:
        """`_interpret` for each row of inputs. It goes by the lowest status of any lane."""
        fixed, head = len(self._fixed), self._head
        return f"""
declare double @llvm.vector.reduce.fmin.v{LANES}f64({VECTOR})
define void @run(ptr %state, ptr %inputs, ptr %results, ptr %work, i64 %count) nounwind {{
entry:
  %controls = getelementptr {VECTOR}, ptr %state, i64 {self._size}
  %values = getelementptr {VECTOR}, ptr %state, i64 {self._values.start}
  %before = getelementptr {VECTOR}, ptr %state, i64 {self._values.stop}
  %output = getelementptr {VECTOR}, ptr %state, i64 {len(self._state)}
  %last = getelementptr {VECTOR}, ptr %output, i64 {head}
  br label %begin
begin:
  %row = phi i64 [0, %entry], [%next, %finish]
  %given = getelementptr [{fixed} x {VECTOR}], ptr %inputs, i64 %row
  call void @copy(ptr %given, ptr %values, i64 {fixed})
  call void @begin(ptr %state, ptr %output, ptr %work)
  call void @copy(ptr %output, ptr %state, i64 {head})
  call void @copy(ptr %last, ptr %before, i64 {self._size})
  br label %choose
choose:
  %statuses = load {VECTOR}, ptr %controls, align 8
  %lowest = call double @llvm.vector.reduce.fmin.v{LANES}f64({VECTOR} %statuses)
  %status = fptosi double %lowest to i32
  switch i32 %status, label %finish [i32 {_RUNNING}, label %advance
                                     i32 {_STALE}, label %linearize
                                     i32 {_UNMEASURED}, label %linearize]
advance:
  call void @advance(ptr %state, ptr %output, ptr %work)
  call void @copy(ptr %output, ptr %state, i64 {head})
  br label %choose
linearize:
  call void @linearize(ptr %state, ptr %output, ptr %work)
  call void @copy(ptr %output, ptr %controls, i64 {self._home.start - self._size})
  br label %choose
finish:
  %result = getelementptr [{head} x {VECTOR}], ptr %results, i64 %row
  call void @copy(ptr %state, ptr %result, i64 {head})
  %next = add i64 %row, 1
  %more = icmp slt i64 %next, %count
  br i1 %more, label %begin, label %end
end:
  ret void
}}"""


class _Steps:
    """Builds the three functions."""

    def __init__(
        self, newton: Newton, fixed: np.ndarray, pivots: list[Pivot], inputs: np.ndarray, goals: np.ndarray
    ) -> None:
        self._derivatives: Derivatives = newton.derivatives
        self._system: System = self._derivatives.system
        self._free, self._fixed, self._pivots = newton.free.tolist(), fixed.tolist(), pivots
        fresh, leverage = self._linearized(inputs.tolist(), goals.tolist())
        self.factor_count = fresh.numel()
        controls, self._factors = casadi.SX.sym("control", len(_CONTROLS)), casadi.SX.sym("factor", fresh.numel())
        self._status, self._last_length, self._age, self._steps, self._leverage = casadi.vertsplit(controls)
        home, self._ending = casadi.SX.sym("home", self._system.size), casadi.SX.sym("ending")
        values, before = casadi.SX.sym("value", len(fixed)), casadi.SX.sym("before", self._system.size)
        state = stack([self._system.symbols, controls, self._factors, home, self._ending, values, before])
        outputs = {
            "begin": self._begun(home, values, before),
            "advance": self._advanced(),
            "linearize": self._renewed(fresh, leverage),
        }
        self.functions = {name: casadi.Function(name, [state], [casadi.densify(one)]) for name, one in outputs.items()}

    def _begun(self, home: Symbolic, values: Symbolic, before: Symbolic) -> Symbolic:
        """The point to set out from, the controls, and the next `before`."""
        is_lost, last = self._status == _FAILED, self._system.symbols
        point = casadi.if_else(is_lost, home, self._predicted(values, before))
        point[self._fixed] = values
        controls = [casadi.if_else(is_lost, _STALE, _RUNNING), math.inf, 2, 0, 0]
        return stack([point, *controls, casadi.if_else(is_lost, math.nan, last)])

    def _predicted(self, values: Symbolic, before: Symbolic) -> Symbolic:
        """If the values go on in the line of their last change, as in a sweep, the solution is taken to do so too."""
        system, last = self._system, self._system.symbols
        sizes = casadi.fabs(values) + casadi.fabs(last[self._fixed]) + 1e-100
        ahead, behind = (values - last[self._fixed]) / sizes, (last - before)[self._fixed] / sizes
        share = casadi.dot(ahead, behind) / casadi.sumsqr(behind)
        is_in_line = casadi.sumsqr(ahead - share * behind) < _ASKEW**2 * casadi.sumsqr(ahead)
        onwards = casadi.fmin(casadi.fmax(last + share * (last - before), system.lower), system.upper)
        return casadi.if_else(casadi.logic_and(is_in_line, casadi.fabs(share) < _FURTHEST), onwards, last)

    def _advanced(self) -> Symbolic:
        system, free, count = self._system, self._free, len(self._free)
        scales, weights, rest = casadi.vertsplit(self._factors, [0, count, 2 * count, self.factor_count])
        residuals = self._derivatives.residuals * weights
        factors = dict(zip(self._pattern, casadi.vertsplit(rest), strict=True))
        correction = stack(substitute(factors, self._pivots, casadi.vertsplit(residuals)))
        length = casadi.sqrt(casadi.sumsqr(correction))

        both, either = casadi.logic_and, casadi.logic_or
        is_done = both(length < STEP_TOLERANCE, casadi.norm_inf(residuals) <= RESIDUAL_TOLERANCE)
        is_fast = length < casadi.fmin(_FAST * self._last_length, _LONGEST_OLD_STEP)
        is_taken = either(is_done, casadi.if_else(self._age == 0, length < math.inf, is_fast))
        may_renew = either(self._age > 1, both(self._age == 1, length <= _MONOTONE * self._last_length))
        status = casadi.if_else(is_taken, _RUNNING, casadi.if_else(may_renew, _STALE, _FAILED))
        status = casadi.if_else(is_done, self._ending, casadi.if_else(self._steps < _MOST_STEPS, status, _FAILED))

        is_running, point = self._status == _RUNNING, casadi.SX(system.symbols)
        moved = casadi.fmin(casadi.fmax(point[free] - correction * scales, system.lower[free]), system.upper[free])
        point[free] = casadi.if_else(both(is_running, is_taken), moved, point[free])
        before = stack([self._status, self._last_length, self._age, self._steps])
        after = stack([status, length, self._age + 1, self._steps + 1])
        return stack([point, casadi.if_else(is_running, after, before), self._leverage])

    def _renewed(self, fresh: Symbolic, leverage: Symbolic) -> Symbolic:
        is_stale, is_unmeasured = self._status == _STALE, self._status == _UNMEASURED
        return stack(
            [
                casadi.if_else(is_stale, _RUNNING, casadi.if_else(is_unmeasured, _SOLVED, self._status)),
                self._last_length,
                casadi.if_else(is_stale, 0, self._age),
                self._steps,
                casadi.if_else(is_unmeasured, leverage, self._leverage),
                casadi.if_else(is_stale + is_unmeasured, fresh, self._factors),
            ]
        )

    def _linearized(self, inputs: list[int], goals: list[int]) -> tuple[Symbolic, Symbolic]:
        """The scales of the variables, the weights of the equations and the factors, as `Newton` has them."""
        derivatives, free = self._derivatives, self._free
        sizes = casadi.fabs(self._system.symbols) + self._floors()
        places = {column: place for place, column in enumerate(free)}
        rows, columns = derivatives.rows.tolist(), derivatives.columns.tolist()
        scaled = derivatives.entries * sizes[columns]
        used = [entry for entry, column in enumerate(columns) if column in places]
        adding = casadi.DM.triplet(
            [rows[entry] for entry in used], used, casadi.DM.ones(len(used)), len(free), len(rows)
        )
        weights = 1 / (casadi.mtimes(adding, casadi.fabs(scaled)) + 1e-200)
        entries = dict(zip(zip(rows, columns, strict=True), casadi.vertsplit(scaled * weights[rows]), strict=True))
        matrix = {(row, places[column]): one for (row, column), one in entries.items() if column in places}
        factors = factorize(matrix, self._pivots)
        self._pattern = list(factors)
        growth = casadi.norm_1(stack([factors[row, one.column] for one in self._pivots for row in one.below]))
        spoiler = casadi.if_else(growth < _MOST_GROWTH, 0, math.nan)

        # Against an input's own size, which is smaller than its scale, so that the leverage errs on the high side.
        # One that is shut, as a control leaves its idle actuators, has no size but its scale.
        own = [casadi.fabs(self._system.elements[one]) / sizes[one] for one in inputs]
        shares = stack([casadi.if_else(share < _SHUT, 1.0, 1 / share) for share in own])
        squares, zero = spoiler, casadi.SX(0)
        for goal in goals:
            moves = substitute(factors, self._pivots, [entries.get((row, goal), zero) for row in range(len(free))])
            squares += casadi.sumsqr(stack([moves[places[column]] for column in inputs]) * shares)
        return stack([sizes[free], weights + spoiler, *factors.values()]), casadi.sqrt(squares)

    def _floors(self) -> Symbolic:
        system, numbers = self._system, self._system.layout.unit_numbers
        largest = stack(
            [
                casadi.norm_inf(system.symbols[np.flatnonzero(numbers == one).tolist()])
                for one in range(numbers.max() + 1)
            ]
        )
        return casadi.fmin(
            FLOOR * casadi.if_else(largest > 1e-9, largest, 1.0)[numbers.tolist()], system.largest_floors
        )
