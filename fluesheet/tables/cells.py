"""Numbers and dates in single cells. What could mean two things is read only if the caller knows which."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date, datetime, time
from numbers import Real
from typing import Any

from fluesheet.errors import InputError

Cell = str | float | datetime
"""Text is trimmed, and an empty cell is empty text."""

DAY_FIRST, MONTH_FIRST = "day-first", "month-first"

_GAPS = {"", "-", "--", "–", "—", "?", "na", "n/a", "n.a.", "nan", "null", "none", "#n/a", "\\n"}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))
_FULL_WIDTH = str.maketrans("０１２３４５６７８９＋－．", "0123456789+-.")
_NUMBER = re.compile(r"([-+]?)((?:\d{1,3}(?:[ '’]\d{3}(?!\d))+)?[\d.,]*)([eE][-+]?\d+)?\s*(.*)", re.ASCII | re.DOTALL)
_TWO_READINGS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_SPELLINGS = {
    ".": re.compile(r"(\d*|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?"),
    ",": re.compile(r"(\d*|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?"),
}
_DATE = re.compile(r"(\d{1,4})([./-]) ?(\d{1,2})\2 ?(\d{1,4})\.?(?:[T ,_]+(.*))?")
_CLOCK = re.compile(r"(\d{1,2})(:\d\d(?::\d\d(?:[.,]\d+)?)?) ?([AP]M)? ?(Z|UTC|[-+]\d\d:?\d*)?")


@dataclass(frozen=True)
class Notation:
    """What a file may leave open. Each is needed only if the file itself does not settle it."""

    decimal: str | None = None
    dates: str | None = None
    sheet: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f'decimal is "." or ",", not {self.decimal!r}')
        if self.dates not in (None, DAY_FIRST, MONTH_FIRST):
            raise InputError(f'dates is "{DAY_FIRST}" or "{MONTH_FIRST}", not {self.dates!r}')


def as_cell(content: Any) -> Cell:
    if isinstance(content, str):
        if not content.isascii():
            content = unicodedata.normalize("NFC", re.sub(r"\s", " ", content).replace("−", "-"))
        text = content.translate(_INVISIBLE).strip()
        # Both are ways to keep a spreadsheet from interpreting a cell.
        if text.startswith('="') and text.endswith('"'):
            return text[2:-1]
        return text[1:] if text.startswith("'") and not text.endswith("'") else text
    if content is None or isinstance(content, datetime):
        return content or ""
    return float(content) if isinstance(content, Real) and not isinstance(content, bool) else as_cell(str(content))


def as_text(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def is_gap(cell: Cell) -> bool:
    return cell.lower() in _GAPS if isinstance(cell, str) else cell != cell


def is_figure(cell: Cell) -> bool:
    """A number or a date, as against a name or a unit. A name may start with a digit, as `10TI001` does."""
    return not isinstance(cell, str) or bool(re.fullmatch(r"[-+]?[.,]?\d([\d.,:/ +'-]|[eET][-+]?\d)*[%Z]?", cell))


def decimal_mark(cell: Cell) -> str | None:
    """The decimal mark that this cell proves."""
    match = _NUMBER.fullmatch(cell) if isinstance(cell, str) else None
    marks = _possible_marks(match) if match and not match[4] else []
    return marks[0] if len(marks) == 1 else None


def read_number(cell: Cell, decimal: str | None) -> tuple[float, str]:
    """The number, and the unit if the cell has its own. `decimal` settles `1,250` and `1.250`."""
    if isinstance(cell, float):
        return cell, ""
    if isinstance(cell, str) and not cell.isascii():
        cell = cell.translate(_FULL_WIDTH)
    match = _NUMBER.fullmatch(cell) if isinstance(cell, str) else None
    marks = _possible_marks(match) if match else []
    if not match or not marks or re.match(r"[\d:/^-]", unicodedata.normalize("NFKC", match[4]).removeprefix("1/")):
        raise InputError(f"'{as_text(cell)[:60]}' is not a number")
    sign, digits, exponent, unit = match.groups("")
    mark = marks[0]
    if len(marks) == 2 and _TWO_READINGS.fullmatch(digits):
        if decimal is None:
            whole, small = re.sub("[.,]", "", digits), float(digits.replace(",", "."))
            raise InputError(f"'{cell}' could be {whole} or {small:g}; give the decimal mark, as in --decimal ,")
        mark = decimal
    return float(sign + re.sub(rf"[^\d{mark}]", "", digits).replace(",", ".") + exponent), unit


def date_order(cell: Cell) -> str | None:
    """The order of day and month that this cell proves."""
    match = _DATE.fullmatch(cell) if isinstance(cell, str) else None
    if not match or len(match[1]) > 2:
        return None
    first, second = int(match[1]), int(match[3])
    return DAY_FIRST if second <= 12 < first <= 31 else MONTH_FIRST if first <= 12 < second <= 31 else None


def read_time(cell: Cell, order: str | None) -> datetime:
    """It has a time zone only if the cell has one. `order` settles `01/02/2026`."""
    if isinstance(cell, datetime):
        return cell
    text = as_text(cell)
    match = _DATE.fullmatch(text)
    try:
        if match:
            return datetime.combine(_read_date(match, order), _read_clock(match[5] or "0:00"))
        return _read_spelt_out(text)
    except InputError:
        raise
    except (ValueError, OverflowError):
        raise InputError(f"'{text[:60]}' is not a date and time such as 2026-01-31 14:05") from None


def _possible_marks(number: re.Match[str]) -> list[str]:
    digits = re.sub("[ '’]", "", number[2])
    if not digits.strip(".,"):
        return []
    if (number[3] or digits != number[2]) and len(marks := re.findall("[.,]", digits)) == 1:
        return marks  # beside an exponent or spaced thousands, a mark cannot be one for thousands
    return [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(digits)]


def _read_date(match: re.Match[str], order: str | None) -> date:
    first, second, third = int(match[1]), int(match[3]), int(match[4])
    if len(match[1]) == 4:
        return date(first, second, third)
    if len(match[1]) == 3 or len(match[4]) not in (2, 4):
        raise ValueError
    # Nobody writes the month first with dots.
    order = order or date_order(match[0]) or (DAY_FIRST if match[2] == "." or first == second else None)
    if order is None:
        raise InputError(f"'{match[0]}' could have the day or the month first; give --dates day-first or month-first")
    day, month = (first, second) if order == DAY_FIRST else (second, first)
    return date(third if third > 99 else third + (2000 if third < 70 else 1900), month, day)


def _read_clock(text: str) -> time:
    match = _CLOCK.fullmatch(text.upper())
    if not match or (match[3] and int(match[1]) > 12):
        raise ValueError
    hour = int(match[1]) % 12 + 12 * (match[3] == "PM") if match[3] else int(match[1])
    return time.fromisoformat(f"{hour:02}{match[2]}{(match[4] or '').replace('UTC', 'Z')}")


def _read_spelt_out(text: str) -> datetime:
    """`31 Jan 2026 14:05` and the like."""
    from dateutil.parser import parse  # type: ignore[import-untyped,unused-ignore]

    if not re.search("[A-Za-z]{3}", text):
        return datetime.fromisoformat(text if "T" in text else "")
    # The parser fills in what is missing, which shows as a difference between two defaults.
    one, other = (parse(text, default=datetime(year, year % 10, year % 10)) for year in (2001, 2003))
    if one != other:
        raise ValueError
    return one
