"""Reads a unit such as `Nm³/h`, `W/m2K` or `barg`. Pint supplies the sizes and dimensions."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from fluesheet.errors import InputError, unknown_name

ATMOSPHERE = 101_325.0
ZERO_CELSIUS = 273.15

_NORMAL = "m**3 * atm / (molar_gas_constant * 273.15 K)"
_STANDARD = "ft**3 * atm / (molar_gas_constant * 519.67 degR)"  # 60 °F
_CELSIUS = ("degC", "°C", "C", "celsius", "degc", "°c", "oC")
_FAHRENHEIT = ("degF", "°F", "F", "fahrenheit", "degf", "°f")
_GAUGE = {"barg": "bar", "mbarg": "mbar", "psig": "psi", "kPag": "kPa", "MPag": "MPa", "Pag": "Pa"}
_GAUGE |= {"inH2Og": "2.54 cmH2O", "mmH2Og": "0.1 cmH2O"}
_SPELLINGS = {
    **dict.fromkeys(_CELSIUS, "K"),
    **dict.fromkeys(_FAHRENHEIT, "degR"),
    **_GAUGE,
    "Nm3": _NORMAL,
    "scf": _STANDARD,
    "scfm": f"{_STANDARD} / min",
    "scfh": f"{_STANDARD} / hour",
    "Mscf": f"1e3 {_STANDARD}",
    "MMscf": f"1e6 {_STANDARD}",
    "cfm": "ft**3 / min",
    "acfm": "ft**3 / min",
    "gpm": "gallon / min",
    "h": "hour",
    "hod": "hour",
    "years": "year",
    "y": "year",
    "bara": "bar",
    "psia": "psi",
    "kPaa": "kPa",
    "lbm": "lb",
    "lbmol": "mol * lb / g",
    "MMBtu": "1e6 Btu",
    "BTU": "Btu",
    "MMBTU": "1e6 Btu",
    "MBH": "1e3 Btu / hour",
    "inH2O": "2.54 cmH2O",
    "mmH2O": "0.1 cmH2O",
    "%": "0.01",
    "points": "0.01",
    "ppm": "1e-6",
    "ppmv": "1e-6",
    "1": "1",
}
_DRY_FLOW = "volumes here include the water. Divide a dry flow by 1 minus the water's share, and write scfm"
_DRY_SHARE = "a share of the dry gas goes under dry_mole_fraction, in ppm or %"
_DRY_BASES = {
    **dict.fromkeys(("dscf", "dscfm", "dscfh", "scfmd", "dscm", "dnm"), _DRY_FLOW),
    **dict.fromkeys(("ppmvd", "ppmdv", "ppmd"), _DRY_SHARE),
    "dry": "leave the word out, and give the value to a quantity that counts so, such as dry_mole_fraction",
}
_AMBIGUOUS = {
    **dict.fromkeys(("MBtu", "MBTU", "mBtu"), "write kBtu for a thousand Btu, or MMBtu for a million"),
    "Mlb": "write klb for a thousand pounds",
    **dict.fromkeys(("mgC", "gC"), "it counts carbon only; divide by the carbon's share of the compound's mass"),
    "Sm": "standard cubic metres may be at 15 or 20 °C; write Nm3, which are at 0 °C",
}
_COMMON = "kg g t lb s min K Pa kPa MPa bar mbar atm psi W kW MW J kJ MJ GJ kWh MWh Btu m mm cm ft in l mol kmol year"
_IN_ANY_CASE = {
    symbol.lower(): symbol
    for symbols in (
        "kg t lb s h hr m μm ft kmol Pa kPa kPag bar barg bara psi psig psia kW kJ kWh degC degF",
        "scf scfm scfh cfm acfm gpm ppm ppmv",
    )
    for symbol in symbols.split()
}
"""Control systems write units in capitals. None of these has an m that could be milli or mega."""
_BASES = {
    "mole": re.compile(r"(vol|mol)\s?%|ppmv|(mol|m[3³])\s?/\s?[kN]?(mol|m[3³])", re.IGNORECASE),
    "mass": re.compile(r"(wt|mass)\s?%|(g|lb)\s?/\s?(k?g|lb|t)\b", re.IGNORECASE),
}
_CURRENCY_SIGNS = {"€": "EUR", "£": "GBP", "$": "USD", "Kč": "CZK"}
_FACTOR = re.compile(r"(Nm3|inH2Og?|mmH2Og?|1|°?[^\W\d]+|[%€£$])(?:\^?(-?\d+(?:\.\d+)?))?")


class DoubtfulUnit(InputError):
    """It is a unit, but reading it would be a guess."""


@dataclass(frozen=True)
class Unit:
    """A reading in this unit is `reading * size + zero` in SI; a difference of two readings leaves `zero` out."""

    size: float
    dimension: Any
    zero: float = 0.0


@lru_cache(maxsize=4096)
def read_unit(text: str) -> Unit:
    """The unit that the text names. Everything after the first slash divides, so `W/m2K` is W/(m² K)."""
    size, dimension = 1.0, _symbol("1").dimension
    factors = unit_factors(text)
    for symbol, power in factors:
        unit = _symbol(symbol)
        size, dimension = size * unit.size**power, dimension * unit.dimension**power
    return Unit(size, dimension, _zero(factors[0][0]) if len(factors) == 1 and factors[0][1] == 1 else 0.0)


def unit_factors(text: str) -> list[tuple[str, float]]:
    """The symbols in a unit, each with its power."""
    written = text
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).replace("−", "-").replace("**", "^")
    text = text.replace(" per ", "/")
    text = re.sub(r"(deg|°)\s+(?=[CF]\b)", r"\1", text)
    text = re.sub(r"\b(in|mm)\.? ?(?:[wW]\.?[cCgG]\.?|H2O)(?=g?\b|$| )", r"\1H2O", text)
    text = re.sub(r"(bar|Pa)\s*\(?ü\)?$", r"\1g", text)  # German: Überdruck
    text = re.sub(r"(bar|Pa|psi|H2O)\s*(?:\(([ag])\)|\s(?:(a)(?:bs|bsolute)?|(g)(?:auge)?)$)", r"\1\2\3\4", text)
    text = re.sub(r"\b[Nn]m\^?3|\bNM3|\bm\^?3[Nn]\b|\bm[Nn]3", "Nm3", text)
    text = re.sub(r"\b(?:vol|mol|wt|mass)\s?%", "%", text)
    above, _, below = text.partition("/")
    below = re.sub(r"\b(m|kg|mol|kmol)K\b", r"\1 K", below)
    factors = []
    for part, sign in ((above, 1), (below, -1)):
        if _FACTOR.sub("", part).strip(" *·./()") not in ("", "-"):
            raise InputError(f"cannot read the unit '{text}'.{_encoding_advice(written)}".removesuffix("."))
        for symbol, power in _FACTOR.findall(part):
            factors.append((_IN_ANY_CASE.get(symbol.lower(), symbol), sign * float(power or 1)))
    return factors


def basis_of(text: str) -> str:
    """Whether the unit in a text says that a share counts by "mole", as a gas's volume does too, or by "mass"."""
    return next((basis for basis, pattern in _BASES.items() if pattern.search(text)), "")


def has_foreign_signs(text: str) -> bool:
    """Whether it has a character that no number or unit has, as happens when the encoding is taken wrongly."""
    return bool(re.search(r"[^\x00-\x7f\s°ºµμΜ²³¹¼½¾·‰Å€£čü−℃℉]", text))


def is_currency(symbol: str) -> bool:
    """A sign such as €, or any three capitals that are not a unit in the wrong case."""
    is_code = re.fullmatch("[A-Z]{3}", symbol) and symbol not in (
        "SCF",
        "CFM",
        "GPM",
        "PPM",
        "BTU",
        "KPA",
        "MPA",
        "BAR",
        "PSI",
        "KWH",
        "MWH",
        "MBH",
    )
    return bool(is_code) or symbol in _CURRENCY_SIGNS


def _encoding_advice(text: str) -> str:
    advice = " If the file shows other signs here, save it with the encoding UTF-8, or give --encoding for a table"
    if "?" in text:
        return " A sign was lost when the file was saved; write plain ones, as in Nm3/h and degC"
    return advice if has_foreign_signs(text) else ""


def _zero(symbol: str) -> float:
    if symbol in _CELSIUS:
        return ZERO_CELSIUS
    if symbol in _FAHRENHEIT:
        return ZERO_CELSIUS - 32 / 1.8
    return ATMOSPHERE if symbol in _GAUGE else 0.0


@cache
def _symbol(symbol: str) -> Unit:
    from pint.errors import PintError
    from pyomo.core.base.units_container import units

    if symbol in _AMBIGUOUS:
        raise DoubtfulUnit(f"this unit is ambiguous: {_AMBIGUOUS[symbol]}")
    if symbol.lower() in _DRY_BASES:
        raise DoubtfulUnit(f"'{symbol}' counts on a dry basis: {_DRY_BASES[symbol.lower()]}")
    # Pyomo's registry is built anyway; a second one would add a third of a second to every run.
    registry = units.pint_registry
    if is_currency(symbol):
        # Each currency is a dimension of its own, so that two of them are never added.
        return Unit(1.0, registry.UnitsContainer({f"[{_CURRENCY_SIGNS.get(symbol, symbol)}]": 1}))
    try:
        quantity = registry.Quantity(_SPELLINGS[symbol]) if symbol in _SPELLINGS else registry.Quantity(1.0, symbol)
        quantity = quantity.to_base_units()
    except (PintError, ValueError):
        error = unknown_name("", "unit of measure", symbol, [*_SPELLINGS, *_COMMON.split()])
        raise InputError(str(error).removeprefix(": ") + _encoding_advice(symbol)) from None
    return Unit(float(quantity.magnitude), quantity.dimensionality)
