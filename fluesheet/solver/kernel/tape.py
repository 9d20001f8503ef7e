"""A function as a tape for a small native player. It is ready ten times sooner than a function's own code.

An interpreter loses its time by guessing the next operation and by waiting for the last result. On a tape, operations
of one kind that are ready together stand in a run, and the player takes each run in a tight loop, on vectors of points.
"""

from collections.abc import Sequence

import casadi
import numpy as np

from fluesheet.solver.kernel.machine_code import SIGNATURE, VECTOR, Emitter, aligned, prelude, steps_of

_END = -1
_KINDS = 256
"""More than CasADi has operations. A round has one turn for each."""
_VECTOR_BYTES = aligned(1).nbytes


class Tape:
    """`rows` has for each run its operation and its length, and then for each step two sources and a target.

    These are places in `slots`, or in the input or the output, in bytes.
    """

    def __init__(self, function: casadi.Function) -> None:
        constants, steps, turns = _in_turns(function)
        order = np.argsort(turns, kind="stable")
        operations, places = steps[order, 0], steps[order, 1:]
        size = _reuse_slots(operations, places, len(constants))
        self.operations = set(np.unique(operations).tolist())
        self.slots = aligned(size + 1)
        self.slots[: len(constants)] = np.array(constants).reshape(-1, 1)
        starts = np.flatnonzero(np.diff(operations, prepend=_END))
        heads = np.column_stack([operations[starts], np.diff(starts, append=len(order)), 0 * starts])
        rows = np.insert(places * _VECTOR_BYTES, starts, heads, axis=0)
        self.rows = np.vstack([rows, [_END, 0, 0]]).astype(np.int32)


def _in_turns(function: casadi.Function) -> tuple[list[float], np.ndarray, list[int]]:
    """The constants, the steps with a number for each value, and the first turn of its kind that each can take.

    Constants are numbered from -1 down, and results by their step.
    """
    constants: list[float] = []
    steps, turns = list[tuple[int, int, int, int]](), list[int]()
    values, ready = [0] * function.sz_w(), [0] * function.sz_w()
    for operation, sources, places, constant in steps_of(function):
        if operation == casadi.OP_CONST:
            constants.append(constant)
            values[places[0]], ready[places[0]] = -len(constants), 0
            continue
        if operation == casadi.OP_INPUT:
            first = last = sources[1]
            turn = 0
        else:
            first, last = values[sources[0]], values[sources[-1]]
            turn = max(ready[sources[0]], ready[sources[-1]])
        turn += (operation - turn) % _KINDS
        if operation != casadi.OP_OUTPUT:
            values[places[0]], ready[places[0]] = len(steps), turn
        turns.append(turn)
        steps.append((operation, first, last, places[1] if operation == casadi.OP_OUTPUT else len(steps)))
    return constants, np.array(steps, dtype=int).reshape(-1, 4), turns


def _reuse_slots(operations: np.ndarray, places: np.ndarray, constants: int) -> int:
    """Puts slots in place of the numbers of values, so few that they stay in the cache. Returns how many."""
    reads, writes = operations != casadi.OP_INPUT, operations != casadi.OP_OUTPUT
    count = len(places)
    last_use = np.full(count + constants, -1)
    np.maximum.at(last_use, places[reads, :2], np.flatnonzero(reads)[:, None])
    last_use[count:] = -1
    slots, size = [0] * count + list(range(constants))[::-1], constants
    ends, spare = last_use.tolist(), list[int]()
    for step, ((first, last, target), is_read, is_written) in enumerate(
        zip(places.tolist(), reads.tolist(), writes.tolist(), strict=True)
    ):
        if is_read and ends[first] == step:
            spare.append(slots[first])
        if is_read and ends[last] == step and last != first:
            spare.append(slots[last])
        if is_written and spare:
            slots[target] = spare.pop()
        elif is_written:
            slots[target], size = size, size + 1
    numbered = np.array(slots, dtype=int)
    places[reads, :2], places[writes, 2] = numbered[places[reads, :2]], numbered[places[writes, 2]]
    return size


def addresses(tapes: Sequence[Tape]) -> np.ndarray:
    """What the functions of `player_text` take as their `work`."""
    return np.array([(tape.rows.ctypes.data, tape.slots.ctypes.data) for tape in tapes], dtype=np.uintp)


def player_text(tapes: dict[str, Tape], driver: str) -> str:
    """Each tape becomes `void @NAME(ptr input, ptr output, ptr work)`."""
    operations = sorted(set().union(*(tape.operations for tape in tapes.values())))
    lines = [driver, prelude(operations), _player(operations)]
    for number, name in enumerate(tapes):
        lines += [
            f"define void @{name}{SIGNATURE} nounwind {{",
            f"%own = getelementptr [2 x ptr], ptr %work, i64 {number}",
            "call void @play(ptr %input, ptr %output, ptr %own)",
            "ret void }",
        ]
    return "\n".join(lines)


def _player(operations: list[int]) -> str:
    code = Emitter()
    ways_back = "".join(f", [%stop, %run{operation}]" for operation in operations)
    choices = " ".join(f"i32 {operation}, label %run{operation}" for operation in operations)
    code.lines.append(f"""
define internal void @play(ptr %input, ptr %output, ptr %own) noinline nounwind {{
entry:
  %tape = load ptr, ptr %own
  %second = getelementptr ptr, ptr %own, i64 1
  %slots = load ptr, ptr %second
  br label %choose
choose:
  %head = phi ptr [%tape, %entry]{ways_back}
  %operation = load i32, ptr %head
  %counted = getelementptr i32, ptr %head, i64 1
  %count = load i32, ptr %counted
  %start = getelementptr [3 x i32], ptr %head, i64 1
  %stop = getelementptr [3 x i32], ptr %start, i32 %count
  switch i32 %operation, label %end [{choices}]
end:
  ret void""")
    for operation in operations:
        _write_run(code, operation)
    return "\n".join([*code.lines, "}"])


def _write_run(code: Emitter, operation: int) -> None:
    emit, row, following = code.emit, f"%row{operation}", f"%next{operation}"

    def place(column: int, array: str = "slots") -> str:
        offset = emit(f"load i32, ptr {emit(f'getelementptr i32, ptr {row}, i64 {column}')}")
        return emit(f"getelementptr i8, ptr %{array}, i32 {offset}")

    def source(column: int, array: str = "slots") -> str:
        return emit(f"load {VECTOR}, ptr {place(column, array)}, align 8")

    code.lines += [f"run{operation}:", f"{row} = phi ptr [%start, %choose], [{following}, %run{operation}]"]
    if operation in (casadi.OP_INPUT, casadi.OP_OUTPUT):
        result = source(0, "input" if operation == casadi.OP_INPUT else "slots")
    else:
        result = code.result(operation, source(0), source(1))
    target = place(2, "output" if operation == casadi.OP_OUTPUT else "slots")
    code.lines += [
        f"store {VECTOR} {result}, ptr {target}, align 8",
        f"{following} = getelementptr [3 x i32], ptr {row}, i64 1",
    ]
    code.lines.append(f"br i1 {emit(f'icmp ult ptr {following}, %stop')}, label %run{operation}, label %choose")
