"""What the columns of a table of operating points mean to a case."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

import numpy as np

from fluesheet.cases.case import Case
from fluesheet.errors import InputError
from fluesheet.measures.kinds import Kind
from fluesheet.measures.quantity import Quantity
from fluesheet.tables import Column, Header, Table

_LIKELY_TYPO = 0.88
_UNLIKE_THE_CASE = 2.0
"""Pounds for kilograms, or °F for °C, change a number by about this factor or more."""


@dataclass(frozen=True)
class Roles:
    """`inputs` set the operating point, and `results` are what the case solves for; both by path."""

    inputs: dict[str, Column]
    results: dict[str, Column]
    others: list[Column]


def is_specified(case: Case, path: str) -> bool:
    """For a path of a period, in that period."""
    if case.periods and path.startswith("periods."):
        name, own = path.split(".", 2)[1:]
        values = case.periods.written[name].values if name in case.periods.written else {}
        return own == "hours" or values.get(own, case.specifications.get(own)) is not None
    return path in case.specifications


def can_be_set(case: Case, path: str) -> bool:
    """A specification, or another way to give what a feed already has, such as its flow in Nm3/h or one species."""
    head = path.partition(".")[0]
    if path in case.specifications or head not in case.feeds or path not in case.paths:
        return path in case.specifications
    try:
        changed = case.changed({path: float(np.clip(0.01, *case.paths[path].bounds))})
    except InputError:
        return False
    is_share = changed.feeds[head].adjusted != case.feeds[head].adjusted
    return is_share or len(changed.specifications) == len(case.specifications)


def with_inputs(case: Case, values: Mapping[str, float]) -> Case:
    """The case in which each of these paths is a specification. Those that were not get these SI values."""
    missing = {path: value for path, value in values.items() if not is_specified(case, path)}
    changed = case.changed(missing) if missing else case
    check_distinct(changed, values)
    return changed


def check_distinct(case: Case, paths: Collection[str]) -> None:
    """Refuses paths that were all made specifications, if one has displaced another."""
    displaced = [path for path in paths if not is_specified(case, path)]
    if displaced:
        twins = [path for path in paths if path.partition(".")[0] == displaced[0].partition(".")[0]]
        raise InputError(f"{', '.join(twins)}: two of these give the same thing in different ways; keep one")


def assign_roles(case: Case, header: Header, renamed: Mapping[str, Any] | None = None) -> Roles:
    """`renamed` gives the path for a heading that is none; an empty path leaves that column out."""
    chosen = {header.column(name): path for name, path in (renamed or {}).items()}
    spellings = {_loose(path): path for path in case.paths}
    roles = Roles({}, {}, [])
    # In a sweep's own table, what follows the status was solved for, be it the dew point of a feed.
    status = header.find("status") if header.find("sweep_id") else None
    for column in header.columns:
        path = _chosen_path(case, column, chosen[column]) if column in chosen else _path_of(case, column, spellings)
        if not path:
            roles.others.append(column)
            if column not in chosen:
                _refuse_typo(case, column, header.source)
        elif twin := roles.inputs.get(path) or roles.results.get(path):
            raise InputError(f"{header.source}: columns '{twin.heading}' and '{column.heading}' are both {path}")
        else:
            was_solved = status and column.index > status.index and path not in case.specifications
            (roles.inputs if not was_solved and can_be_set(case, path) else roles.results)[path] = column
    settable = (path for path in case.paths if path in case.specifications or path.partition(".")[0] in case.feeds)
    missing = [path for path in settable if "." in path and path not in roles.inputs and path not in roles.results]
    chosen |= {column: "" for column in roles.others if status and column.name.startswith("given ")}
    header.refuse_lookalikes(missing, [column for column in roles.others if column not in chosen])
    return roles


def assume_missing_units(case: Case, header: Header, roles: Roles) -> None:
    """A list of tags, times and values has no place for units. It gets the usual ones, if its inputs bear that out."""
    paths = {column: path for path, column in (roles.inputs | roles.results).items() if path in case.paths}
    kinds = {column: case.paths[path].kind for column, path in paths.items()}
    bare = {column: kind for column, kind in kinds.items() if kind.unit and not header.units_in_cells(column)}
    if header.has_place_for_units or header.bare_is_si or not bare:
        return
    ratios = [
        (header.largest(column) or 0.0) / (abs(kind.to_unit(case.specifications[paths[column]], kind.shown_unit)) or 1)
        for column, kind in bare.items()
        if paths[column] in case.specifications
    ]
    if not ratios or not all(1 / _UNLIKE_THE_CASE < ratio < _UNLIKE_THE_CASE for ratio in ratios):
        raise InputError(f"{header.source} gives no units; add a column 'Unit', or name tags as in 'flow [kg/h]'")
    header.relabel({column: kind.shown_unit for column, kind in bare.items()})
    taken = ", ".join(f"{column.name} in {kind.shown_unit}" for column, kind in bare.items())
    header.notes.append(
        f"{header.source} gives no units, so these are assumed: {taken}. Add a column 'Unit' to be sure"
    )


def read_columns(
    table: Table, measures: Mapping[Column, Kind | Quantity], *, optional: bool = False
) -> tuple[np.ndarray, dict[int, str]]:
    """SI values, NaN where there is none, and the fault of each row that has one. A column of faults is refused."""
    values, faults = np.full((len(table.rows), len(measures)), np.nan), dict[int, str]()
    for place, (column, measure) in enumerate(measures.items()):
        own, known, index = {}, dict[object, float](), table.header.column(column.heading).index
        for number, row in enumerate(table.rows):
            # A log repeats its readings, and a text means the same all down a column.
            cell = row.cells[index]
            key = cell if type(cell) is str else number
            try:
                value = (
                    known[key] if key in known else known.setdefault(key, row.value(column.heading, measure, optional))
                )
                if isinstance(measure, Kind) and measure.absolute and value < 0:
                    raise InputError(f"{row.place}, {column.name}: {measure.show(value)} is below absolute zero")
                values[number, place] = value
            except InputError as error:
                own[number] = str(error)
        if own and np.isnan(values[:, place]).all():
            raise InputError(next(iter(own.values())))
        faults = own | faults
    return values, faults


def table_warnings(header: Header, measures: Mapping[Column, Kind]) -> list[str]:
    return [*header.notes, *header.doubts({header.column(one.heading): kind for one, kind in measures.items()})]


def _chosen_path(case: Case, column: Column, path: Any) -> str:
    place = f"fit.columns.{column.name}"
    if not isinstance(path, str):
        raise InputError(f"{place}: expected a path in quotes, not {path!r}")
    if re.fullmatch(r"[\w.]+", path):
        return case.find(path, place)[0]
    return path and case.formula(path, place).text


def _path_of(case: Case, column: Column, spellings: Mapping[str, str]) -> str:
    try:
        return case.find(column.name)[0]
    except InputError:
        return spellings.get(_loose(column.name), "")


def _refuse_typo(case: Case, column: Column, source: str) -> None:
    """A misspelt input would leave every row at the value in the case, and nobody would notice."""
    head, dot, rest = column.name.partition(".")
    if dot and head in case.heads and re.fullmatch(r"[\w.]+", rest):
        case.find(column.name, f"{source}, column '{column.heading}'")
    inputs = {_loose(path): path for path in case.specifications}
    for nearest in get_close_matches(_loose(column.name), inputs, 1, _LIKELY_TYPO):
        advice = f"Did you mean '{inputs[nearest]}'? If not, give it a name less like that."
        raise InputError(f"{source}: column '{column.heading}' is no path of the case. {advice}")


def _loose(name: str) -> str:
    return re.sub(r"[\s._]+", " ", name).casefold()
