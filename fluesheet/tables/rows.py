"""A table's header, and its rows one at a time."""

import csv
import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from fluesheet.errors import InputError, unknown_name
from fluesheet.measures.kinds import InSI, Kind, split_fraction
from fluesheet.measures.quantity import Quantity
from fluesheet.tables import cells
from fluesheet.tables.cells import Cell, Notation

_SUMMARIES = {"total", "totals", "grand total", "sum", "average", "mean", "celkem", "průměr", "summe"}


@dataclass(frozen=True)
class Column:
    name: str
    unit: str | None
    heading: str
    index: int


@dataclass
class Header:
    """It reads any later line of its file on its own, so that a bad one spoils no other."""

    source: str
    columns: list[Column]
    line: int
    """The number of its last line, from 1."""
    own_rows: list[list[Cell]]
    sample: list[list[Cell]]
    """Rows of data. They show the decimal mark and the order of dates."""
    notation: Notation
    delimiter: str | None = None
    """None unless the table is text."""
    bare_is_si: bool = False
    _found: dict[str, Column | None] = field(default_factory=dict, init=False, repr=False)
    _proofs: dict[tuple[Callable[[Cell], str | None], int], set[str]] = field(default_factory=dict, repr=False)

    def find(self, name: str) -> Column | None:
        """The column with this name or heading. Case, spaces and underscores count only if they must."""
        if name not in self._found:
            found = [one for one in self.columns if name in (one.name, one.heading)] or [
                one for one in self.columns if loose(name) in (loose(one.name), loose(one.heading))
            ]
            if len(found) > 1:
                places = " and ".join(str(one.index + 1) for one in found)
                raise InputError(f"{self.source}: columns {places} are both named '{name}'; rename one")
            self._found[name] = found[0] if found else None
        return self._found[name]

    def column(self, name: str) -> Column:
        found = self.find(name)
        if found is None:
            raise unknown_name(self.source, "column", name, [one.name for one in self.columns])
        return found

    def row(self, text: str, line: int) -> "Row | None":
        """None for a line that holds no data: an empty one, a comment, or the header again."""
        try:
            parts: list[str] = next(split_lines([text.rstrip("\r\n")], self.delimiter or ","), [])
        except csv.Error as error:
            raise InputError(f"{self.place(line)}: {error}") from None
        if text.count('"') % 2 and '"' not in "".join(parts):
            raise InputError(f"{self.place(line)}: a quotation mark is not closed")
        return self.row_of([cells.as_cell(part) for part in parts], line)

    def row_of(self, contents: list[Cell], line: int) -> "Row | None":
        if is_blank(contents) or contents in self.own_rows or is_comment(contents):
            return None
        width = self.columns[-1].index + 1
        if self.delimiter and (len(contents) < width or not is_blank(contents[max(width, len(self.own_rows[0])) :])):
            hint = "; a decimal comma needs quotes or semicolons" * (self.delimiter == "," and len(contents) > width)
            raise InputError(f"{self.place(line)}: the header has {width} cells, and this row {len(contents)}{hint}")
        if isinstance(contents[0], str) and contents[0].lower().rstrip(":") in _SUMMARIES:
            raise InputError(
                f"{self.place(line)}: '{contents[0]}' looks like a summary of the rows; remove or rename it"
            )
        return Row(self, line, contents + [""] * (width - len(contents)))

    def place(self, line: int) -> str:
        return f"{self.source}, {'line' if self.delimiter else 'row'} {line}"

    def decimal(self, column: Column) -> str | None:
        return self.notation.decimal or self._shown(cells.decimal_mark, column)

    def date_order(self, column: Column) -> str | None:
        return self.notation.dates or self._shown(cells.date_order, column)

    def has_proof_of(self, mark: str) -> bool:
        return any(mark in self._proof(cells.decimal_mark, column) for column in self.columns)

    def _shown(self, proves: Callable[[Cell], str | None], column: Column) -> str | None:
        """What the column shows, or else the whole table; None if that is nothing or two things."""
        shown = self._proof(proves, column) or set().union(*(self._proof(proves, one) for one in self.columns))
        return next(iter(shown)) if len(shown) == 1 else None

    def _proof(self, proves: Callable[[Cell], str | None], column: Column) -> set[str]:
        key = proves, column.index
        if key not in self._proofs:
            distinct = {row[column.index] for row in self.sample if len(row) > column.index}
            self._proofs[key] = set(filter(None, map(proves, distinct)))
        return self._proofs[key]


@dataclass(frozen=True, slots=True)
class Row:
    header: Header = field(repr=False)
    line: int
    cells: list[Cell]

    @property
    def place(self) -> str:
        return self.header.place(self.line)

    def text(self, name: str) -> str:
        return cells.as_text(self.cells[self.header.column(name).index])

    def number(self, name: str) -> float:
        """As written, whatever the unit."""
        return self._read(self.header.column(name))[0]

    def value(self, name: str, measure: Kind | Quantity, optional: bool = False, unit: str | None = None) -> float:
        """In SI, and within the bounds of a Quantity. A gap is NaN if `optional`. `unit` serves if none is written."""
        column, kind = self.header.column(name), measure.kind if isinstance(measure, Quantity) else measure
        if optional and cells.is_gap(self.cells[column.index]):
            return math.nan
        number, own_unit = self._read(column)
        unit = own_unit or column.unit or unit
        if not unit and kind.unit and not self.header.bare_is_si:
            example = f"{column.name} [{kind.shown_unit}]"
            raise InputError(f"{self.header.source}: column '{column.heading}' needs a unit, as in '{example}'")
        try:
            value = kind.from_unit(number, unit) if unit else number
        except InputError as error:
            raise self._fault(column, error) from None
        return measure.read(InSI(value), f"{self.place}, {column.name}")

    def time(self, name: str, clock: str | None = None) -> datetime:
        """From one column, or from one for the date and one for the time of day."""
        column = self.header.column(name)
        cell = self.cells[column.index]
        if clock is not None:
            cell = f"{cell.date() if isinstance(cell, datetime) else cell} {self.text(clock)}"
        try:
            return cells.read_time(cell, self.header.date_order(column))
        except InputError as error:
            raise self._fault(column, error) from None

    def _read(self, column: Column) -> tuple[float, str]:
        cell, header = self.cells[column.index], self.header
        if cells.is_gap(cell):
            raise self._fault(column, "the value is missing")
        decimal = header.decimal(column) if isinstance(cell, str) else None
        if decimal is None and isinstance(cell, str) and "," not in cell and header.delimiter in (",", None):
            # Where commas part the cells, points are decimal unless the table shows otherwise.
            decimal = None if header.has_proof_of(",") else "."
        try:
            may_be_fraction = isinstance(cell, str) and ("/" in cell or not cell.isascii())
            fraction = split_fraction(str(cell), column.unit or "") if may_be_fraction else None
            number, unit = fraction or cells.read_number(cell, decimal)
        except InputError as error:
            raise self._fault(column, error) from None
        if not math.isfinite(number):
            raise self._fault(column, f"{cell} is not a finite number")
        return number, unit

    def _fault(self, column: Column, cause: object) -> InputError:
        return InputError(f"{self.place}, {column.name}: {cause}")


def split_lines(lines: list[str], delimiter: str) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def loose(name: str) -> str:
    return re.sub(r"[\s_]+", " ", name).strip().casefold()


def is_blank(contents: list[Cell]) -> bool:
    return all(cell == "" for cell in contents)


def is_comment(contents: list[Cell]) -> bool:
    """`#N/A` and `#3` are data."""
    return isinstance(contents[0], str) and contents[0].split(" ")[0] in ("#", "//")
