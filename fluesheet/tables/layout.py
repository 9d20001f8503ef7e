"""Finds the delimiter, the header and the row of units, under any titles and notes."""

import csv
import re
from collections.abc import Iterable, Sequence

from fluesheet import limits
from fluesheet.errors import InputError
from fluesheet.measures.unit_text import DoubtfulUnit, read_unit
from fluesheet.tables.cells import Cell, Notation, as_cell, as_text, is_figure, is_gap
from fluesheet.tables.rows import Column, Header, is_blank, is_comment, loose, split_lines

Record = tuple[int, list[Cell]]
"""The cells of a row, after the number of its line."""

MOST_COLUMNS = 5000
TOP_ROWS = 100
"""The header is among this many rows."""

_DELIMITERS = "\t;|,"
"""In order of trust: a comma may also be a decimal mark, or part of a name."""
_BRACKETED = re.compile(r"(.*?)\s*\[([^\[\]]*)\]", re.DOTALL)
_PARENTHESISED = re.compile(r"(.*?)\s*\(((?:[^()]|\([^()]*\))*)\)|(.*?)(?:,| /| in) (.*)", re.DOTALL)


def read_header(
    lines: Sequence[str], source: str, known: Iterable[str] = (), notation: Notation | None = None
) -> Header:
    """The header of a text table from its first lines. `known` are names that it may have."""
    return split_text([line.rstrip("\r\n") for line in lines], source, known, notation or Notation(), False)[0]


def split_text(
    lines: list[str], source: str, known: Iterable[str], notation: Notation, cells_span_lines: bool = True
) -> tuple[Header, list[Record]]:
    """The header, and the records under it."""
    names = {loose(name) for name in known}
    declared = re.fullmatch(r'\ufeff?"?sep=(.)"?\W*', lines[0]) if lines else None
    if declared:
        lines = ["", *lines[1:]]
    top = {one: _line_by_line(lines[: 2 * TOP_ROWS], one) for one in (declared[1] if declared else _DELIMITERS)}
    delimiter = max(top, key=lambda one: _merit(top[one], names))
    is_one_column = not declared and not _merit(top[delimiter], names)[1]
    if is_one_column:
        delimiter = ";"  # so that a decimal comma parts nothing
    records = _records(lines, delimiter, source) if cells_span_lines else _line_by_line(lines, delimiter)
    header, records = split_records(records, source, names, notation)
    header.delimiter = delimiter
    if is_one_column and not notation.decimal and not any("," in as_text(row[0]) for row in header.sample):
        header.notation = Notation(".", notation.dates)
    return header, records


def split_records(
    records: list[Record], source: str, known: set[str], notation: Notation
) -> tuple[Header, list[Record]]:
    if not records:
        raise InputError(f"{source} is empty")
    start = _header_place(records, known)
    headings = records[start][1]
    if not count_known(headings, known) and any(map(is_figure, headings)):
        raise InputError(f"{source}: no row of column names was found; put one above the numbers")
    limits.check_count(source, len(headings), MOST_COLUMNS, "columns")
    end = _units_place(records, start)
    units = dict(enumerate(records[end][1] if end > start else ()))
    columns = [
        column_of(as_text(heading).removeprefix("# "), index, as_text(units.get(index, "")))
        for index, heading in enumerate(headings)
        if heading != ""
    ]
    data = records[end + 1 :]
    own_rows, sample = ([row for _, row in part] for part in (records[start : end + 1], data))
    return Header(source, columns, records[end][0], own_rows, sample, notation), data


def column_of(heading: str, index: int, unit_below: str = "") -> Column:
    """From `flow [kg/h]`, `flow (kg/h)`, `flow, kg/h`, or `flow` with a unit in the row below."""
    name, unit = heading, _without_brackets(unit_below)
    if match := _BRACKETED.fullmatch(heading):
        name, unit = match[1] or heading, match[2].strip()
    elif not unit and (match := _PARENTHESISED.fullmatch(heading)) and _is_unit(match[2] or match[4] or ""):
        name, unit = match[1] or match[3] or heading, match[2] or match[4]
    return Column(name, None if is_gap(unit) else unit, heading, index)


def count_known(contents: list[Cell], known: set[str]) -> int:
    texts = [cell.removeprefix("# ") for cell in contents if isinstance(cell, str)]
    return sum(
        loose(text) in known or loose(re.split(r"[\[(]|, | / | in ", text)[0]) in known for text in texts if known
    )


def _header_place(records: list[Record], known: set[str]) -> int:
    """A title or a note is narrower than the header, and data has figures."""

    def merit(place: int) -> tuple[int, bool, bool, int]:
        row = records[place][1]
        filled = sum(cell != "" for cell in row)
        return count_known(row, known), not any(map(is_figure, row)), not is_comment(row), filled

    return max(range(min(len(records), TOP_ROWS)), key=merit)


def _units_place(records: list[Record], start: int) -> int:
    """The row of units may come after a row of descriptions. Without one, this is the header's own place."""
    for place, (_, row) in enumerate(records[start + 1 : start + 3], start + 1):
        texts = [_without_brackets(as_text(cell)) for cell in row if not is_gap(cell) and cell != "1"]
        if any(re.match(r"[-+]?[.,]?\d(?!/[a-z])", text) for text in texts):
            break
        if 2 * sum(map(_is_unit, texts)) >= len(texts) and (texts or {"-", "[-]", "(-)"} & set(row)):
            return place
    return start


def _merit(records: list[Record], known: set[str]) -> tuple[int, bool]:
    """How well a delimiter did: the names that it found, and whether the header and most rows have several cells."""
    if not records:
        return 0, False
    start = _header_place(records, known)
    widths = [len(row) for _, row in records[start:]]
    is_wide = widths[0] > 1 and 2 * sum(width > 1 for width in widths) > len(widths)
    return count_known(records[start][1], known) * is_wide, is_wide


def _records(lines: list[str], delimiter: str, source: str) -> list[Record]:
    reader, records, first = split_lines([f"{line}\n" for line in lines], delimiter), [], 1
    try:
        for parts in reader:
            if any(part.count("\n") and part.count(delimiter) >= max(len(parts) - 1, 2) for part in parts):
                raise csv.Error("a quotation mark is not closed")  # it has swallowed the rows that follow
            contents = [as_cell(part.replace("\n", " ")) for part in parts]
            if not is_blank(contents):
                records.append((first, contents))
            first = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{source}, line {first}: {error}") from None
    return records


def _line_by_line(lines: list[str], delimiter: str) -> list[Record]:
    """It passes over a line that cannot be split, which `Header.row` reports in its turn."""
    records = []
    for number, line in enumerate(lines, 1):
        try:
            contents = [as_cell(part) for part in next(split_lines([line.lstrip("\ufeff")], delimiter), [])]
        except csv.Error:
            continue
        if not is_blank(contents):
            records.append((number, contents))
    return records


def _without_brackets(text: str) -> str:
    return text[1:-1].strip() if text[:1] + text[-1:] in ("[]", "()") else text


def _is_unit(text: str) -> bool:
    """Any three capitals would pass for a currency, and a digit for a plain number."""
    if not re.search(r"[^\d\s]", text) or re.fullmatch("[A-Z]{3}", text) or len(text) > 40:
        return False
    try:
        read_unit(text)
    except DoubtfulUnit:
        return True  # or its column would go by another name, and be passed over unread
    except InputError:
        return False
    return True
