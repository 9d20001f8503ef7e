"""CasADi functions as LLVM text that works on several points at once, operation for operation and so bit for bit."""

import math
import struct
from collections.abc import Iterable, Iterator

import casadi
import numpy as np

LANES = 4
"""Points that go through one vector instruction."""
VECTOR = f"<{LANES} x double>"
SIGNATURE = "(ptr noalias %input, ptr noalias %output, ptr noalias %work)"
LIBRARY_CALLS = {
    getattr(casadi, f"OP_{name.upper()}"): name
    for name in "exp log sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh floor ceil pow".split()  # noqa: SIM905
} | {casadi.OP_CONSTPOW: "pow"}
"""They go to the C library, lane by lane, under the name `fluesheet_NAME`."""

_PIECE = 400
"""Operations in one function. LLVM's time grows faster than the length of a function."""
_MASK = f"<{LANES} x i1>"
_ARITHMETIC = {casadi.OP_ADD: "fadd", casadi.OP_SUB: "fsub", casadi.OP_MUL: "fmul", casadi.OP_DIV: "fdiv"}
_COMPARISONS = {casadi.OP_LT: "olt", casadi.OP_LE: "ole", casadi.OP_EQ: "oeq", casadi.OP_NE: "une"}
_INTRINSICS = {casadi.OP_SQRT: "sqrt", casadi.OP_FABS: "fabs", casadi.OP_FMIN: "minnum", casadi.OP_FMAX: "maxnum"}
_CALLS_WITH_TWO = {casadi.OP_FMIN, casadi.OP_FMAX, casadi.OP_POW, casadi.OP_CONSTPOW}
_Step = tuple[int, list[int], list[int], float]
"""An operation, the places that it reads, those that it writes, and its constant."""


class Unsupported(Exception):
    """The function has an operation that is left to the interpreter."""


def aligned(*shape: int) -> np.ndarray:
    """Zeros with a last axis of lanes, placed so that no vector straddles two cache lines."""
    count = math.prod(shape) * LANES
    room = np.zeros(count + LANES)
    start = -room.ctypes.data // 8 % LANES
    return room[start : start + count].reshape(*shape, LANES)


def module_text(functions: dict[str, casadi.Function], driver: str) -> str:
    """Each function becomes `void @NAME(ptr input, ptr output, ptr work)`, on arrays of vectors."""
    lines, operations = [driver], set()
    for name, function in functions.items():
        steps = list(steps_of(function))
        operations |= {operation for operation, *_ in steps}
        lines += _Writer(name, steps).lines
    return "\n".join([*lines, prelude(operations)])


def prelude(operations: Iterable[int]) -> str:
    """What these operations call, and `@copy(from, to, count)` for drivers."""
    lines = [_COPY]
    for name in _INTRINSICS.values():
        arguments = ", ".join([VECTOR] * (1 + name.endswith("num")))
        lines.append(f"declare {VECTOR} @llvm.{name}.v{LANES}f64({arguments})")
    calls = {LIBRARY_CALLS[operation] for operation in operations if operation in LIBRARY_CALLS}
    return "\n".join([*lines, *map(_lane_by_lane, sorted(calls))])


def steps_of(function: casadi.Function) -> Iterator[_Step]:
    for index in range(function.n_instructions()):
        operation = function.instruction_id(index)
        if operation == casadi.OP_CONST:
            yield operation, [], function.instruction_output(index), function.instruction_constant(index)
        else:
            yield operation, function.instruction_input(index), function.instruction_output(index), 0.0


def _splat(number: float) -> str:
    return "<" + ", ".join([f"double 0x{struct.pack('>d', number).hex()}"] * LANES) + ">"


_ZERO, _ONE = "zeroinitializer", _splat(1.0)


class Emitter:
    """Collects lines of LLVM text, and gives each result a name."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self._count = 0

    def emit(self, instruction: str) -> str:
        self._count += 1
        self.lines.append(f"%v{self._count} = {instruction}")
        return f"%v{self._count}"

    def result(self, operation: int, first: str, last: str = "") -> str:
        emit = self.emit
        if operation in _ARITHMETIC:
            return emit(f"{_ARITHMETIC[operation]} {VECTOR} {first}, {last}")
        if operation in _COMPARISONS:
            return self._select(_COMPARISONS[operation], first, last, _ONE, _ZERO)
        arguments = ", ".join(f"{VECTOR} {one}" for one in (first, last)[: 1 + (operation in _CALLS_WITH_TWO)])
        if operation in _INTRINSICS:
            return emit(f"call {VECTOR} @llvm.{_INTRINSICS[operation]}.v{LANES}f64({arguments})")
        if operation in LIBRARY_CALLS:
            return emit(f"call fastcc {VECTOR} @lanes_{LIBRARY_CALLS[operation]}({arguments})")
        match operation:
            case casadi.OP_NEG:
                return emit(f"fneg {VECTOR} {first}")
            case casadi.OP_SQ:
                return emit(f"fmul {VECTOR} {first}, {first}")
            case casadi.OP_TWICE:
                return emit(f"fadd {VECTOR} {first}, {first}")
            case casadi.OP_INV:
                return emit(f"fdiv {VECTOR} {_ONE}, {first}")
            case casadi.OP_NOT:
                return self._select("oeq", first, _ZERO, _ONE, _ZERO)
            case casadi.OP_IF_ELSE_ZERO:
                return self._select("une", first, _ZERO, last, _ZERO)
            case casadi.OP_AND:
                return self._select("une", first, _ZERO, self._select("une", last, _ZERO, _ONE, _ZERO), _ZERO)
            case casadi.OP_OR:
                return self._select("une", first, _ZERO, _ONE, self._select("une", last, _ZERO, _ONE, _ZERO))
            case casadi.OP_SIGN:
                return self._select("olt", first, _ZERO, _splat(-1.0), self._select("ogt", first, _ZERO, _ONE, first))
        raise Unsupported(operation)

    def _select(self, comparison: str, left: str, right: str, if_true: str, if_false: str) -> str:
        mask = self.emit(f"fcmp {comparison} {VECTOR} {left}, {right}")
        return self.emit(f"select {_MASK} {mask}, {VECTOR} {if_true}, {VECTOR} {if_false}")


class _Writer(Emitter):
    """Values stay in registers within a piece. Those that a later piece needs go through CasADi's place for them."""

    def __init__(self, name: str, steps: list[_Step]) -> None:
        super().__init__()
        self._constants: dict[int, str] = {}
        self._inputs: dict[int, int] = {}
        self._registers: dict[int, str] = {}
        pieces = [steps[start : start + _PIECE] for start in range(0, len(steps), _PIECE)]
        for number, (piece, needed) in enumerate(zip(pieces, _needed_after(pieces), strict=True)):
            self.lines.append(f"define internal void @{name}.{number}{SIGNATURE} noinline nounwind {{")
            self._registers = {}
            for step in piece:
                self._write(step, needed)
            self.lines.append("ret void }")
        calls = [f"call void @{name}.{number}{SIGNATURE}" for number in range(len(pieces))]
        self.lines += [f"define void @{name}{SIGNATURE} nounwind {{", *calls, "ret void }"]

    def _write(self, step: _Step, needed: set[int]) -> None:
        operation, sources, places, constant = step
        if operation == casadi.OP_OUTPUT:
            self._store(self._value(sources[0]), "output", places[1])
            return
        is_leaf = operation in (casadi.OP_CONST, casadi.OP_INPUT)
        result = "" if is_leaf else self.result(operation, *map(self._value, sources))
        place = places[0]
        self._constants.pop(place, None)
        self._inputs.pop(place, None)
        self._registers.pop(place, None)
        if operation == casadi.OP_CONST:
            self._constants[place] = _splat(constant)
        elif operation == casadi.OP_INPUT:
            self._inputs[place] = sources[1]
        else:
            self._registers[place] = result
            if id(step) in needed:
                self._store(result, "work", place)

    def _value(self, place: int) -> str:
        if place in self._constants:
            return self._constants[place]
        if place not in self._registers:
            array, index = ("input", self._inputs[place]) if place in self._inputs else ("work", place)
            self._registers[place] = self.emit(f"load {VECTOR}, ptr {self._address(array, index)}, align 8")
        return self._registers[place]

    def _store(self, value: str, array: str, index: int) -> None:
        self.lines.append(f"store {VECTOR} {value}, ptr {self._address(array, index)}, align 8")

    def _address(self, array: str, index: int) -> str:
        return self.emit(f"getelementptr inbounds {VECTOR}, ptr %{array}, i64 {index}")


def _needed_after(pieces: list[list[_Step]]) -> list[set[int]]:
    """For each piece, the ids of the steps whose result a later piece reads."""
    needed: list[set[int]] = [set() for _ in pieces]
    writers: dict[int, tuple[int, int]] = {}
    for number, piece in enumerate(pieces):
        for step in piece:
            operation, sources, places, _ = step
            for origin, writer in () if operation == casadi.OP_INPUT else map(writers.__getitem__, sources):
                if origin != number:
                    needed[origin].add(writer)
            if operation != casadi.OP_OUTPUT:
                writers[places[0]] = number, id(step)
    return needed


def _lane_by_lane(name: str) -> str:
    """A single point fills all lanes alike, and then takes one call."""
    names = "ab"[: 1 + (name == "pow")]
    lines = [
        f"declare double @fluesheet_{name}({', '.join('double' for _ in names)}) nounwind",
        f"define internal fastcc {VECTOR} @lanes_{name}({', '.join(f'{VECTOR} %{one}' for one in names)}) nounwind {{",
    ]

    def call(lane: int, into: str) -> list[str]:
        parts = [f"%{one}{lane} = extractelement {VECTOR} %{one}, i32 {lane}" for one in names]
        arguments = ", ".join(f"double %{one}{lane}" for one in names)
        parts.append(f"%r{lane} = call double @fluesheet_{name}({arguments})")
        return [*parts, f"%s{lane} = insertelement {VECTOR} {into}, double %r{lane}, i32 {lane}"]

    spread = f"{VECTOR} undef, <{LANES} x i32> zeroinitializer"
    lines += call(0, "undef")
    for one in ("a", "b") if name == "pow" else ("a",):
        lines.append(f"%first_{one} = shufflevector {VECTOR} %{one}, {spread}")
        lines.append(f"%same_{one} = fcmp oeq {VECTOR} %{one}, %first_{one}")
    lines += [
        f"%same = and {_MASK} %same_a, %same_{names[-1]}",
        f"%bits = bitcast {_MASK} %same to i{LANES}",
        f"%alike = icmp eq i{LANES} %bits, -1",
        "br i1 %alike, label %once, label %each",
        f"once: %all = shufflevector {VECTOR} %s0, {spread}",
        f"ret {VECTOR} %all",
        "each:",
    ]
    for lane in range(1, LANES):
        lines += call(lane, f"%s{lane - 1}")
    return "\n".join([*lines, f"ret {VECTOR} %s{LANES - 1} }}"])


_COPY = f"""
define internal void @copy(ptr %from, ptr %to, i64 %count) nounwind {{
entry:
  br label %test
test:
  %index = phi i64 [0, %entry], [%next, %body]
  %more = icmp slt i64 %index, %count
  br i1 %more, label %body, label %end
body:
  %source = getelementptr {VECTOR}, ptr %from, i64 %index
  %target = getelementptr {VECTOR}, ptr %to, i64 %index
  %value = load {VECTOR}, ptr %source, align 8
  store {VECTOR} %value, ptr %target, align 8
  %next = add i64 %index, 1
  br label %test
end:
  ret void
}}"""
