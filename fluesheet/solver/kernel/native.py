"""Takes functions over to native code, in two stages and each once it pays. All give the interpreter's digits."""

import ctypes
import hashlib
import math
import os
import sys
import threading
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING

import casadi
import numpy as np

from fluesheet import store
from fluesheet.solver.kernel.machine_code import LIBRARY_CALLS, Unsupported, aligned, module_text
from fluesheet.solver.kernel.tape import Tape, addresses, player_text

if TYPE_CHECKING:
    from llvmlite.binding import TargetMachine

_TAPING = 1000
"""What it takes to put one operation on a tape, in interpreted operations."""
_PLAYER, _STARTING = 8e6, 2e7
"""What it takes to compile the player and to start LLVM, in the same measure."""
_COMPILING = 200_000
"""So often must each operation be played before code of its own has paid for itself."""
_FETCHING = 10_000
"""And so often, if the store has that code."""
_LARGEST = 1_000_000
"""Operations beyond which compiling would take too much memory."""
_lock = threading.Lock()

Run = Callable[[int, int, int, int], None]
"""`@run(state, inputs, results, count)`, with the addresses of three arrays."""


class Native:
    """The `driver` is LLVM text that defines `void @run(ptr state, ptr inputs, ptr results, ptr work, i64 count)`.

    It first plays the functions from tapes, and later calls code of their own. FLUESHEET_NATIVE may be "off", or
    "tape" or "always" to go to the first or the second stage at the first use.
    """

    def __init__(self, functions: dict[str, casadi.Function], driver: Callable[[], str]) -> None:
        self._functions, self._driver = functions, driver
        size = sum(function.n_instructions() for function in functions.values())
        least = _PLAYER + _TAPING * size
        stages = [(least, self._taped)]
        if size <= _LARGEST:
            stages += [(least + _FETCHING * size, self._fetched), (least + _COMPILING * size, self._compiled)]
        forced = {"off": [], "tape": [(-math.inf, self._taped)], "always": [(-math.inf, self._compiled)]}
        self._stages = forced.get(os.environ.get("FLUESHEET_NATIVE", "").lower(), stages)
        self._spent = 0.0
        self.run: Run | None = None

    def charge(self, operations: float) -> None:
        """Counts work that has been done or is about to be, and sets `run` when that is enough."""
        self._spent += operations
        if self._stages and self._spent >= self._stages[0][0]:
            self._advance(self._spent - _STARTING * ("llvmlite.binding" not in sys.modules))

    def _advance(self, spent: float) -> None:
        """To the furthest stage that has paid and can be had."""
        due = [make for cost, make in self._stages if cost <= spent]
        self._stages = self._stages[len(due) :]
        for make in reversed(due):
            try:
                with _lock:
                    run = make()
            except (ImportError, OSError, RuntimeError, AttributeError, Unsupported):
                self._stages = []
                return
            if run:
                self.run, self._stages = run, self._stages if make == self._taped else []
                return

    def _taped(self) -> Run | None:
        tapes = {name: Tape(function) for name, function in self._functions.items()}
        return _linked(_object_code(player_text(tapes, self._driver())), addresses(list(tapes.values())), tapes)

    def _fetched(self) -> Run | None:
        code = store.read(self._key())
        return None if code is None else _linked(code, self._work())

    def _compiled(self) -> Run | None:
        if (code := store.read(key := self._key())) is None:
            code = _object_code(module_text(self._functions, self._driver()))
            store.write(key, code)
        return _linked(code, self._work())

    def _key(self) -> str:
        texts = [*_processor(), self._driver(), *(function.serialize() for function in self._functions.values())]
        return f"native {hashlib.sha256(' '.join(texts).encode()).hexdigest()}"

    def _work(self) -> np.ndarray:
        return aligned(max(function.sz_w() for function in self._functions.values()))


@cache
def _processor() -> tuple[str, str]:
    """Its name and its features. This starts LLVM."""
    from llvmlite import binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    llvm.check_jit_execution()
    for name, address in _library_addresses().items():
        llvm.add_symbol(name, address)
    return llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()


def _machine() -> "TargetMachine":
    from llvmlite import binding as llvm

    name, features = _processor()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(cpu=name, features=features, opt=1, jit=True)


def _object_code(text: str) -> bytes:
    from llvmlite import binding as llvm

    return _machine().emit_object(llvm.parse_assembly(text))


def _linked(code: bytes, work: np.ndarray, tapes: dict[str, Tape] | None = None) -> Run:
    from llvmlite import binding as llvm

    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    entry = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 4, ctypes.c_int64)(engine.get_function_address("run"))
    vars(entry)["needs"], address = (engine, work, tapes), work.ctypes.data  # they must live as long as it does
    return lambda state, inputs, results, count: entry(state, inputs, results, address, count)


def _library_addresses() -> dict[str, int]:
    library = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)
    functions = {f"fluesheet_{name}": getattr(library, name) for name in LIBRARY_CALLS.values()}
    if sys.platform == "win32":
        functions["__chkstk"] = getattr(ctypes.CDLL("ntdll"), "_" * 2 + "chkstk")  # for large stack frames
    return {name: ctypes.cast(function, ctypes.c_void_p).value or 0 for name, function in functions.items()}
