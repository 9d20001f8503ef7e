"""Kinds of quantity. A kind knows its SI unit, reads what the user wrote, and shows a value readably."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from numbers import Real
from typing import Any

from fluesheet.errors import InputError
from fluesheet.measures.unit_text import DoubtfulUnit, Unit, basis_of, is_currency, read_unit, unit_factors

_VALUE = re.compile(r"([-+]?(?:\d{1,3}(?: \d{3})+|\d*)[\d.,]*(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL)
_FRACTION = re.compile(r"(-?)(?:(\d{1,4})[ -]+)?(\d{1,4})[/⁄](\d{1,4})(?![\d.,/])\s*(.*)", re.DOTALL)
_PER_YEAR = re.compile(r"(.+?)\s*(?:/| per )\s*(?:years?|yr|y|a|annum)")


class InSI(float):
    """A bare number from Python. Unlike one in a file, it needs no unit."""


@dataclass(frozen=True)
class Kind:
    """Values are held in `unit` and shown in `display`. An `absolute` kind counts from the zero of °C or barg."""

    name: str
    unit: str
    display: str = ""
    absolute: bool = False
    basis: str = ""
    """Whether a share counts by "mole" or by "mass", so that a unit such as wt% can be held against it."""

    @property
    def shown_unit(self) -> str:
        return self.display or self.unit

    def read(self, written: Any, place: str) -> float:
        """The value of `"18 t/h"` and the like, in SI. A bare number is taken only if `InSI` or dimensionless."""
        try:
            if isinstance(written, str):
                number = _read_text(self, written)
            elif isinstance(written, bool) or not isinstance(written, Real):
                raise InputError(f'expected a {self.name} such as "1 {self.shown_unit}", not {written!r}')
            else:
                number = float(written) if isinstance(written, InSI) else self._from_bare(float(written))
        except (InputError, OverflowError) as error:
            raise InputError(f"{place}: {error}") from None
        if not math.isfinite(number):
            raise InputError(f"{place}: {written} is not a finite number")
        return number

    def from_unit(self, number: Any, unit: str) -> Any:
        """A number or array given in `unit`, in SI."""
        size, zero = _conversion(self, unit)
        return number * size + zero

    def to_unit(self, value: Any, unit: str) -> Any:
        """An SI number or array, in `unit`."""
        size, zero = _conversion(self, unit)
        return (value - zero) / size

    def show(self, value: float, unit: str | None = None) -> str:
        """The value with its unit, rounded for reading."""
        unit = self.shown_unit if unit is None else unit
        return f"{show_number(self.to_unit(value, unit))} {show_unit(unit)}".strip()

    def write(self, value: float) -> str | float:
        """The value as a case file holds it, so that reading it back changes no bit."""
        value = float(value)
        if not self.unit:
            return value
        short = f"{self.to_unit(value, self.shown_unit):.12g} {self.shown_unit}"
        return short if _read_text(self, short) == value else f"{value!r} {self.unit}"

    def difference(self) -> "Kind":
        """The kind of a difference between two values of this kind."""
        if not self.absolute:
            return self
        return TEMPERATURE_DIFFERENCE if self.unit == "K" else PRESSURE_DIFFERENCE

    @property
    def pyomo_units(self) -> Any:
        return _pyomo_units(self.unit)

    def _from_bare(self, number: float) -> float:
        if self.unit:
            raise InputError(f'{number:g} needs a unit, for example "{number:g} {self.shown_unit}"')
        return number


def read_number(text: str) -> float:
    """A number with a decimal point or comma. `1,250` could be either 1250 or 1.25, and is refused."""
    text = text.replace(" ", "")
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text):
        whole, decimal = text.replace(",", ""), float(text.replace(",", "."))
        raise InputError(f"'{text}' is ambiguous: write {whole}, or {decimal} if the comma is a decimal one")
    if re.fullmatch(r"[-+]?\d{1,3}(,\d{3})+(\.\d*)?", text) and ("." in text or text.count(",") > 1):
        text = text.replace(",", "")
    elif re.fullmatch(r"[-+]?\d{1,3}(\.\d{3})+,\d*", text):
        text = text.replace(".", "")
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise InputError(f"cannot read '{text}' as a number") from None


def doubt_about(text: str) -> str:
    """A point is always a decimal one. This is the warning for a value, such as `20.000 kg/h`, where it may not be."""
    match = re.match(r"\s*[-+$€£]?\s*([1-9]\d{0,2})\.(\d00)(?![\d.,]|[eE][-+]?\d)", text)
    if not match:
        return ""
    read = f"{float(f'{match[1]}.{match[2]}'):g}"
    return f"'{text}' is read with a decimal point; write {read} to confirm it, or else {match[1]}{match[2]}"


def split_value(text: str) -> tuple[float, str]:
    """The number and the unit in `"18 t/h"`."""
    text = re.sub(r"^\s*([$€£])\s*([\d.,]+)\s*", r"\2 \1", text)
    if fraction := split_fraction(text):
        return fraction
    # A superscript would turn into a digit of the number, so only the unit is normalised.
    match = _VALUE.fullmatch(re.sub(r"\s", " ", text).replace("−", "-").strip())
    if not match or not re.search(r"\d", match[1]) or unicodedata.digit(match[2][:1] or " ", None) not in (None, 1):
        raise InputError(f"cannot read '{text}' as a finite number and a unit")
    return read_number(match[1]), match[2]


def split_fraction(text: str, unit: str = "") -> tuple[float, str] | None:
    """`3/8 in`, `1 1/2 in` or `1½ in`; None if it is no fraction. `unit` serves if none is written.

    Only inches come in fractions. Elsewhere a slash may part two values, as in `90/70 °C`.
    """
    spelt_out = re.sub("[¼-¾⅛-⅞]", lambda sign: f" {unicodedata.normalize('NFKC', sign[0])}", text)
    match = _FRACTION.fullmatch(" ".join(spelt_out.split()))
    if not match:
        return None
    above, below, unit = int(match[3]), int(match[4]), match[5] or unit
    if not (re.match(r"in(?:ch|ches|H2O|WC)?\b", unit) and above < below and below in (2, 4, 8, 16, 32, 64)):
        raise InputError(f"cannot read '{text}': write one decimal number; only inches come in fractions, as 1 1/2 in")
    return (-1 if match[1] else 1) * (int(match[2] or 0) + above / below), unit


def show_number(number: float, digits: int = 4) -> str:
    """A number to about `digits` figures, with no exponent in the everyday range."""
    if not math.isfinite(number):
        return "–"
    if abs(number) < 1e-9:
        return "0"
    if abs(number) < 1e-4 or abs(number) >= 1e12:
        return f"{number:.{digits - 1}g}"
    text = f"{number:.{max(0, digits - 1 - math.floor(math.log10(abs(number))))}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def show_unit(unit: str) -> str:
    return unit.replace("degC", "°C").replace("degF", "°F")


def kind_of_dimension(dimension: Any, *, absolute: bool = False) -> Kind:
    """The kind to give to a computed value of this dimension."""
    if not dimension:
        return NUMBER
    matches = [kind for kind in _USUAL_KINDS if read_unit(kind.unit) == Unit(1.0, dimension)]
    if matches:
        return matches[0] if absolute else matches[0].difference()
    symbols = {"[mass]": "kg", "[length]": "m", "[time]": "s", "[temperature]": "K", "[substance]": "mol"}

    def side(sign: int) -> list[str]:
        powers = {symbols.get(name, name.strip("[]")): sign * power for name, power in dimension.items()}
        return [name + (f"{power:g}" if power != 1 else "") for name, power in powers.items() if power > 0]

    return Kind("quantity", "/".join([" ".join(side(1)) or "1", *side(-1)]))


@lru_cache(maxsize=4096)
def _read_text(kind: Kind, text: str) -> float:
    number, unit = split_value(text)
    return kind.from_unit(number, unit) if unit else kind._from_bare(number)


@lru_cache(maxsize=4096)
def _conversion(kind: Kind, text: str) -> tuple[float, float]:
    # The one time that is shown in hours is that of operation in a year.
    per_year = _PER_YEAR.fullmatch(text) if kind.display == "h" else None
    given, own = read_unit(per_year[1] if per_year else text), read_unit(kind.unit)
    if given.dimension != own.dimension:
        advice = f"use for example '{kind.shown_unit or '%'}'"
        keys = {read_unit(flow.unit).dimension: key for flow, key in _FLOW_KEYS.items()}
        if own.dimension in keys and given.dimension in keys:
            advice += f", or give this value as {keys[given.dimension]}"
        raise InputError(f"'{text}' is not a unit of {kind.name}; {advice}")
    if kind.basis and (basis := basis_of(text)) not in ("", kind.basis):
        others = "mass_composition and mass_fraction" if basis == "mass" else "composition and mole_fraction"
        raise DoubtfulUnit(f"'{text}' counts by {basis}, but this share is by {kind.basis}; a gas also has {others}")
    if given.zero and not kind.absolute and kind.unit == "Pa":
        raise InputError(f"'{text}' is a gauge pressure, but this is a pressure difference")
    return given.size / own.size, given.zero if kind.absolute else 0.0


@cache
def _pyomo_units(text: str) -> Any:
    from pyomo.core.base.units_container import units

    product = units.dimensionless
    for symbol, power in unit_factors(text):
        if symbol != "1" and not is_currency(symbol):
            factor = units.m**3 if symbol == "Nm3" else getattr(units, symbol)
            product = product * factor**power
    return units.get_units(product)


NUMBER = Kind("number", "")
FRACTION = Kind("fraction", "", "%")
MOLE_FRACTION = Kind("fraction", "", "%", basis="mole")
MASS_FRACTION = Kind("fraction", "", "%", basis="mass")
TEMPERATURE = Kind("temperature", "K", "degC", absolute=True)
TEMPERATURE_DIFFERENCE = Kind("temperature difference", "K")
PRESSURE = Kind("pressure", "Pa", "kPa", absolute=True)
PRESSURE_DIFFERENCE = Kind("pressure difference", "Pa", "kPa")
MASS_FLOW = Kind("mass flow", "kg/s", "kg/h")
MOLAR_FLOW = Kind("molar flow", "mol/s", "kmol/h")
NORMAL_FLOW = Kind("normal flow", "Nm3/s", "Nm3/h")
VOLUME_FLOW = Kind("volume flow", "m3/s", "m3/h")
POWER = Kind("power", "W", "kW")
SHAFT_POWER = Kind("shaft power", "W", "kW")
ELECTRIC_POWER = Kind("electric power", "W", "kW")
CONDUCTANCE = Kind("thermal conductance", "W/K", "kW/K")
SPECIFIC_ENERGY = Kind("energy per mass", "J/kg", "MJ/kg")
NORMAL_ENERGY = Kind("energy per normal volume", "J/Nm3", "MJ/Nm3")
MOLAR_ENERGY = Kind("energy per amount", "J/mol", "kJ/mol")
HEAT_CAPACITY = Kind("heat capacity", "J/kg/K", "kJ/kg/K")
MOLAR_MASS = Kind("molar mass", "kg/mol", "g/mol")
DENSITY = Kind("density", "kg/m3")
VISCOSITY = Kind("viscosity", "Pa s", "uPa s")
CONDUCTIVITY = Kind("thermal conductivity", "W/m/K")
FILM_COEFFICIENT = Kind("heat transfer coefficient", "W/m2/K")
AREA_RESISTANCE = Kind("thermal resistance", "m2 K/W")
LENGTH = Kind("length", "m")
SMALL_LENGTH = Kind("length", "m", "mm")
AREA = Kind("area", "m2")
VOLUME = Kind("volume", "m3")
MASS = Kind("mass", "kg")
VELOCITY = Kind("velocity", "m/s")
TIME = Kind("time", "s")

_FLOW_KEYS = {
    MASS_FLOW: "mass_flow",
    NORMAL_FLOW: "normal_flow or molar_flow",
    VOLUME_FLOW: "volume_flow, which is at the stream's own temperature and pressure",
}

_USUAL_KINDS = (
    *(TEMPERATURE, PRESSURE, MASS_FLOW, MOLAR_FLOW, VOLUME_FLOW, POWER, CONDUCTANCE, SPECIFIC_ENERGY, MOLAR_ENERGY),
    *(HEAT_CAPACITY, DENSITY, CONDUCTIVITY, FILM_COEFFICIENT, LENGTH, AREA, VOLUME, MASS, VELOCITY, TIME),
)
