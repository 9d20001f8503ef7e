"""Our own data classes as JSON, and after it the CasADi functions in them, a line to each.

Unlike a pickle, reading it can make nothing but those classes.
"""

import json
from dataclasses import fields, is_dataclass
from functools import partial
from importlib import import_module
from typing import Any

import casadi
import numpy as np


def encode(thing: object) -> bytes:
    """Raises TypeError for what is not plain data."""
    functions: list[casadi.Function] = []

    def set_aside(function: casadi.Function) -> dict[str, int]:
        functions.append(function)
        return {"line": len(functions)}

    text = json.dumps(_plain(thing), default=set_aside)
    return b"\n".join([text.encode(), *(function.serialize().encode() for function in functions)])


def decode(data: bytes) -> Any:
    lines = data.split(b"\n")
    return json.loads(lines[0], object_hook=partial(_rebuilt, lines))


def _plain(thing: object) -> object:
    if thing is None or isinstance(thing, str | int | float | casadi.Function):
        return thing
    if isinstance(thing, list):
        return [_plain(one) for one in thing]
    if isinstance(thing, tuple):
        return {"tuple": [_plain(one) for one in thing]}
    if isinstance(thing, dict):
        return {"dict": [[_plain(key), _plain(one)] for key, one in thing.items()]}
    if isinstance(thing, range):
        return {"range": [thing.start, thing.stop, thing.step]}
    if isinstance(thing, np.ndarray):
        return {"array": thing.tolist(), "type": thing.dtype.name}
    if isinstance(thing, np.generic):
        return thing.item()
    if is_dataclass(thing) and type(thing).__module__.startswith("fluesheet."):
        values = {one.name: _plain(getattr(thing, one.name)) for one in fields(thing) if one.init}
        return {"class": [type(thing).__module__, type(thing).__name__], "fields": list(values.items())}
    raise TypeError(f"{type(thing).__name__} is not plain data")


def _rebuilt(lines: list[bytes], entry: dict[str, Any]) -> object:
    if "line" in entry:
        return casadi.Function.deserialize(lines[entry["line"]].decode())
    if "tuple" in entry:
        return tuple(entry["tuple"])
    if "dict" in entry:
        return dict(entry["dict"])
    if "range" in entry:
        return range(*entry["range"])
    if "array" in entry:
        return np.array(entry["array"], dtype=entry["type"])
    module, name = entry["class"]
    found = getattr(import_module(module), name) if module.startswith("fluesheet.") else None
    if not (isinstance(found, type) and is_dataclass(found)):
        raise TypeError(f"{module}.{name} is not one of our data classes")
    return found(**dict(entry["fields"]))
