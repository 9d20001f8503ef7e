"""Tells whether the code that made an entry is the code that runs now."""

import dis
import hashlib
import os
import sys
from functools import cached_property
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

from fluesheet.cache import STARTED
from fluesheet.store import plain

_PACKAGE = Path(__file__).parents[1]
_LIBRARIES = ("casadi", "idaes", "llvmlite", "pyomo")
_TRUSTED = ("fluesheet", "abc", "builtins", "functools", "itertools", "math", "operator", "typing", *_LIBRARIES)
"""What these give depends on their arguments alone, and their version is part of every key."""
_OPEN_ENDED = {"open", "eval", "exec", "globals", "input", "vars", "__import__"}


class Installation:
    @cached_property
    def source(self) -> str:
        """Of fluesheet's own code and data; the same on any machine."""
        digest = hashlib.sha256()
        for path in self._files:
            name = str(path).removeprefix(str(_PACKAGE)).replace(os.sep, "/")
            digest.update(name.encode() + path.read_bytes().replace(b"\r", b""))
        return digest.hexdigest()

    @cached_property
    def digest(self) -> str:
        """With the libraries, known by when they were installed, since importing them takes seconds."""
        origins = [spec.origin for spec in map(_spec_of, _LIBRARIES) if spec and spec.origin]
        stamps = [(origin, Path(origin).stat().st_mtime_ns) for origin in origins]
        # After an edit, this process may run a mix of old and new modules, which no entry stands for.
        return f"{self.source} {stamps} {sys.version} {self.is_unchanged() or STARTED}"

    def is_unchanged(self) -> bool:
        """Whether no file was edited since this process began."""
        try:
            return not any(STARTED < path.stat().st_mtime < STARTED + 1e6 for path in self._files)
        except OSError:
            return False

    @cached_property
    def _files(self) -> list[Path]:
        paths = []
        for folder, inner, names in os.walk(_PACKAGE):
            inner[:] = sorted(set(inner) - {"__pycache__"})
            paths += [Path(folder, name) for name in sorted(names) if name.endswith((".py", ".json", ".csv"))]
        return paths


installation = Installation()


class Opaque(Exception):
    """The code may depend on something that cannot be seen from here, such as a file."""


def foreign_code(unit_class: type) -> str:
    """All that a class does beyond our own source: a user's methods, with the functions and constants that they name.

    It reads the code as it is in memory, so it also sees a notebook's cell and a patched method. Raises Opaque.
    """
    seen: set[int] = set()
    parts = []
    for base in unit_class.__mro__:
        if not _is_trusted(base.__module__):
            parts.append(_describe(base, (), seen))
        elif base.__module__.startswith("fluesheet."):
            patches = [one for one in vars(base).values() if isinstance(one, FunctionType) and not _is_ours(one)]
            parts += [_describe(patch, (), seen) for patch in patches]
    return hashlib.sha256(repr(parts).encode()).hexdigest() if parts else ""


def _spec_of(name: str) -> ModuleSpec | None:
    try:
        return find_spec(name)
    except (ImportError, ValueError):
        return None


def _is_trusted(module: str | None) -> bool:
    return (module or "").partition(".")[0] in _TRUSTED


def _is_ours(function: FunctionType) -> bool:
    return _is_trusted(function.__globals__.get("__name__"))


def _describe(thing: object, names: tuple[str, ...], seen: set[int]) -> object:
    """`names` are those that the code in hand mentions, so of a module only they can matter."""
    if thing is None or isinstance(thing, bool | int | float | complex | str | bytes | range):
        return repr(thing)
    if isinstance(thing, tuple | list):
        return [_describe(one, names, seen) for one in thing]
    if isinstance(thing, set | frozenset):
        return sorted(repr(_describe(one, names, seen)) for one in thing)
    if isinstance(thing, dict):
        return _describe(list(thing.items()), names, seen)
    if isinstance(thing, staticmethod | classmethod):
        return _describe(thing.__func__, names, seen)
    if isinstance(thing, property):
        return _describe(thing.fget, names, seen)
    if isinstance(thing, CodeType):
        if _OPEN_ENDED & set(thing.co_names) or _imports(thing):
            raise Opaque
        return [thing.co_code, thing.co_names, _describe(thing.co_consts, names, seen)]
    if isinstance(thing, ModuleType):
        if _is_trusted(thing.__name__):
            return thing.__name__
        named = [vars(thing)[name] for name in names if name in vars(thing)]
        return [_describe(one, () if isinstance(one, ModuleType) else names, seen) for one in named]
    if isinstance(thing, type | FunctionType) or type(thing) is type(len):
        return _describe_definition(thing, seen)
    if type(thing).__name__ in ("_PyomoUnit", "PyomoUnitsContainer"):
        return str(thing) if type(thing).__name__ == "_PyomoUnit" else "units"
    try:
        return plain.encode(thing)
    except TypeError:
        raise Opaque from None


def _describe_definition(thing: object, seen: set[int]) -> object:
    label = getattr(thing, "__module__", None), getattr(thing, "__qualname__", None)
    if (_is_ours(thing) if isinstance(thing, FunctionType) else _is_trusted(label[0])) or id(thing) in seen:
        return label
    seen.add(id(thing))
    if isinstance(thing, type):
        # IDAES makes CONFIG from the options, which are described anyway.
        skipped = ("CONFIG", "_abc_impl", "__dict__", "__weakref__", "__annotations__", "__auto_slots__")
        own = {name: one for name, one in vars(thing).items() if name not in skipped}
        return [label, _describe(own, (), seen), _describe(thing.__bases__, (), seen)]
    if not isinstance(thing, FunctionType):
        raise Opaque
    names = _names_in(thing.__code__)
    named = {name: thing.__globals__[name] for name in names if name in thing.__globals__}
    cells = [cell.cell_contents for cell in thing.__closure__ or ()]
    return _describe([thing.__code__, thing.__defaults__, thing.__kwdefaults__, cells, named], names, seen)


def _names_in(code: CodeType) -> tuple[str, ...]:
    inner = (name for one in code.co_consts if isinstance(one, CodeType) for name in _names_in(one))
    return (*code.co_names, *inner)


def _imports(code: CodeType) -> bool:
    return any(one.opname == "IMPORT_NAME" for one in dis.get_instructions(code))
