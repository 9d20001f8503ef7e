"""The ultimate analysis of a fuel, as a case writes it."""

from typing import Any

from fluesheet.errors import InputError, unknown_name
from fluesheet.measures.quantity import read_shares
from fluesheet.property_packages.species import HALOGENS, find_species, formula_mass, oxygen_for

KEY = "ultimate_analysis"
FUELS = ("solid_fuel", "liquid_fuel")
"""The fluids that have one."""
WITH_ASH = "a fuel with ash"
"""Counts as written for a unit that such a fuel enters, so that a port or a quantity can exist `only_with` it."""
MOISTURE_RANGE = (0.0, 0.99)
GAS_MASSES = {name: find_species(name).molar_mass for name in ("N2", "O2", "H2O", "CO2", "SO2")}
ATOMIC_MASSES = {
    "C": GAS_MASSES["CO2"] - GAS_MASSES["O2"],
    "H": (GAS_MASSES["H2O"] - GAS_MASSES["O2"] / 2) / 2,
    "O": GAS_MASSES["O2"] / 2,
    "N": GAS_MASSES["N2"] / 2,
    "S": GAS_MASSES["SO2"] - GAS_MASSES["O2"],
} | {halogen: formula_mass({halogen: 1.0}) for halogen in HALOGENS}
"""In kg/mol, from the gases' own molar masses, so that burning conserves mass to the last digit."""


def has_ash(table: dict[str, Any]) -> bool:
    """Whether the feed with this table can leave any. The table need not have been checked."""
    written = [*table, *(table[KEY] if isinstance(table.get(KEY), dict) else ())]
    return table.get("fluid") == "solid_fuel" or (KEY in table and ("ash" in written or "dry_ash" in written))


def read_elements(table: dict[str, Any], place: str) -> dict[str, float]:
    return {name: share for name, share in _read_analysis(table, place).items() if name in ATOMIC_MASSES}


def read_defaults(table: dict[str, Any], place: str) -> dict[str, float | None]:
    """The moisture and the ash, as far as the analysis lists them."""
    analysis = _read_analysis(table, place)
    defaults: dict[str, float | None] = {"moisture": analysis["moisture"]} if "moisture" in analysis else {}
    if "ash" in table:
        defaults["dry_ash"] = None
    elif analysis.keys() & {"ash", "moisture"}:
        defaults["dry_ash"] = analysis.get("ash", 0.0) / (1 - analysis.get("moisture", 0.0))
    return defaults


def _read_analysis(table: dict[str, Any], place: str) -> dict[str, float]:
    written, known = table.get(KEY), [*ATOMIC_MASSES, "ash", "moisture"]
    if not isinstance(written, dict):
        example = "{ C = 46.3, H = 6.2, O = 37.9, N = 0.3, ash = 1.5, moisture = 7.8 }"
        raise InputError(f"{place}: this fuel needs its shares by mass, as in ultimate_analysis = {example}")
    place = f"{place}.ultimate_analysis"
    for name in written:
        if name not in known:
            raise unknown_name(place, "part", name, known)
    try:
        shares = read_shares(written, place, "mass")
    except InputError as error:
        hint = ". A dry analysis lists ash too, and one as received lists ash and moisture"
        raise InputError(f"{error}{hint if 'sum to' in str(error) else ''}") from None
    atoms = {name: shares.get(name, 0.0) / mass for name, mass in ATOMIC_MASSES.items()}
    is_halide = atoms["C"] and any(atoms[halogen] for halogen in HALOGENS)
    if (oxygen_for(atoms) <= 0 and not is_halide) or shares.get("moisture", 0.0) > MOISTURE_RANGE[1]:
        raise InputError(f"{place}: this does not burn")
    return shares
