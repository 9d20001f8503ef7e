"""Gas species: the bundled ones, any other that `chemicals` knows, and pseudo-compounds."""

import hashlib
import json
import math
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from fluesheet.cache import cache_folder
from fluesheet.correlations.smooth import Number, exp
from fluesheet.errors import InputError, unknown_name
from fluesheet.files import write_atomically
from fluesheet.property_packages.compounds import vocabulary

REFERENCE_TEMPERATURE = 298.15
BUNDLED_FILE = Path(__file__).parent / "data/species.json"
FLAME_FILE = Path(__file__).parent / "data/flame_species.json"
HALOGENS = ("Cl", "F", "Br")
BURNT_TO = {"C": ("CO2", 1.0), "H": ("H2O", 0.5), "N": ("N2", 0.5), "S": ("SO2", 1.0)}
"""For each element, its product of complete combustion and the moles of that per mole of atoms."""
BURNT_TO |= {halogen: (f"H{halogen}", 1.0) for halogen in HALOGENS}


def temperature_coordinate(temperature: Number) -> Number:
    """The argument of every pure-gas polynomial. It stays under 1, so no fit runs away at a high temperature."""
    return temperature / (temperature + 1000.0)


@dataclass(frozen=True)
class Species:
    """Pure-gas data in SI, per mole. The polynomials are in `temperature_coordinate`."""

    name: str
    elements: dict[str, float]
    molar_mass: float
    formation_enthalpy: float
    mean_heat_capacity: list[float]
    """Between 25 °C and the temperature."""
    viscosity: list[float]
    """Divided by the square root of the temperature, as is the conductivity."""
    conductivity: list[float]
    lower_explosive_limit: float | None = None
    aliases: tuple[str, ...] = ()
    is_pseudo: bool = False
    cas: str = ""
    """The CAS registry number; a pseudo-compound has none."""
    common_name: str = ""
    antoine: list[float] | None = None
    """A, B and C of ln(p/Pa) = A − B/(T/K + C); None for a gas that cannot condense above 200 K, or without data."""
    standard_entropy: float | None = None
    """Absolute, of the ideal gas at 25 °C and 1 bar; None without data."""
    is_radical: bool = False

    @property
    def formula(self) -> str:
        """In Hill's order: carbon, hydrogen, then the alphabet."""
        first = ("C", "H") if "C" in self.elements else ()
        order = sorted(self.elements, key=lambda element: (element not in first, element))
        return "".join(one if self.elements[one] == 1 else f"{one}{self.elements[one]:g}" for one in order)

    def vapor_pressure(self, temperature: Number) -> Number:
        """Over the pure liquid, in plain Pa at a plain temperature from 200 K up."""
        if self.antoine is None:
            raise InputError(f"{self.name} has no vapour pressure")
        constant, slope, shift = self.antoine
        return exp(constant - slope / (temperature + shift))

    @property
    def oxygen_demand(self) -> float:
        """Moles of O2 that burn one mole completely."""
        return oxygen_for(self.elements)

    @property
    def is_combustible(self) -> bool:
        """Whether a burner converts it. That includes what takes no oxygen, as CCl4 and the radicals of a flame."""
        is_halide = _halogens_in(self.elements) > 0 and self.elements not in [{"H": 1, one: 1} for one in HALOGENS]
        converts = self.oxygen_demand > 0 or is_halide or self.is_radical
        return converts and ("C" in self.elements or self.elements.keys() <= {*BURNT_TO, "O"})

    @property
    def explosive_limit(self) -> float:
        """The lower one, or infinity for what carries no flame in air.

        Without data it is 0.55 of the stoichiometric share in air, as `chemicals` estimates it. Methanes and ethanes
        with three halogens or more to a hydrogen, such as chloroform, carry no flame, and nor does perchloroethylene.
        """
        if self.lower_explosive_limit:
            return self.lower_explosive_limit
        carbon, hydrogen, halogens = self.elements.get("C", 0), self.elements.get("H", 0), _halogens_in(self.elements)
        is_smothered = 0 < carbon <= 2 and halogens >= 3 * hydrogen and halogens + hydrogen >= 2 * carbon + 2
        if is_smothered or self.elements == {"C": 2, "Cl": 4} or self.oxygen_demand <= 0:
            return math.inf
        return 0.55 / (4.76 * self.oxygen_demand + 1)

    @property
    def products(self) -> dict[str, float]:
        return combustion_products(self.elements)

    @property
    def heating_value(self) -> float:
        """The lower heating value at 25 °C, in J/mol."""
        return self.formation_enthalpy - products_enthalpy(self.elements) if self.is_combustible else 0.0


def combustion_products(elements: dict[str, Number]) -> dict[str, Number]:
    """The acids take their hydrogen first. If there is too little, they take it from water, which is then negative."""
    moles = {name: share * elements[element] for element, (name, share) in BURNT_TO.items() if element in elements}
    if elements.keys() & set(HALOGENS):
        moles["H2O"] = moles.get("H2O", 0.0) - _halogens_in(elements) / 2
    return moles


def oxygen_for(elements: dict[str, Number]) -> Number:
    """The moles of O2 that burn these atoms completely."""
    count = elements.get
    return count("C", 0) + (count("H", 0) - _halogens_in(elements)) / 4 + count("S", 0) - count("O", 0) / 2


def _halogens_in(elements: dict[str, Number]) -> Number:
    return sum(elements[halogen] for halogen in HALOGENS if halogen in elements)


def products_enthalpy(elements: dict[str, Number]) -> Number:
    """The formation enthalpy of what these atoms burn to, with the water as vapour."""
    return sum(moles * _bundled()[name].formation_enthalpy for name, moles in combustion_products(elements).items())


def find_species(name: str, place: str = "species", also_known: tuple[str, ...] = ()) -> Species:
    """The species with this name, abbreviation, formula or CAS number. A bundled one keeps its usual name."""
    return read_species(name, place, also_known)[0]


def bundled_species() -> list[Species]:
    return list(_bundled().values())


def read_species(name: str, place: str = "species", also_known: tuple[str, ...] = ()) -> tuple[Species, str]:
    """`find_species`, with a caution if the name is taken by a convention that the writer may not share."""
    try:
        found = _resolved(unicodedata.normalize("NFKC", name).strip())
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    if found is None:
        bundled = [known for species in _bundled().values() for known in (species.name, *species.aliases)]
        raise unknown_name(place, "species", name, [*bundled, *also_known])
    return found


def pseudo_compound(
    name: str,
    elements: dict[str, float],
    lower_heating_value: float,
    heat_capacity: float | None = None,
    lower_explosive_limit: float | None = None,
) -> Species:
    """A lumped compound from its atoms, as `read_formula` gives them, and its heating value in J/kg.

    The heat capacity, unless given in J/(kg K), is estimated from the formula. Viscosity and conductivity are those
    of the bundled organic compound that is nearest in molar mass.
    """
    mass = formula_mass(elements)
    organic = [species for species in _bundled().values() if {"C", "H"} <= species.elements.keys()]
    nearest = min(organic, key=lambda species: abs(species.molar_mass - mass))
    constant = [(heat_capacity or 0.0) * mass] + [0.0] * (len(nearest.mean_heat_capacity) - 1)
    return replace(
        nearest,
        name=name,
        elements=elements,
        molar_mass=mass,
        formation_enthalpy=products_enthalpy(elements) + lower_heating_value * mass,
        mean_heat_capacity=constant if heat_capacity else _estimated(elements)["mean_heat_capacity"],
        lower_explosive_limit=lower_explosive_limit,
        aliases=(),
        is_pseudo=True,
        cas="",
        common_name="pseudo-compound",
        antoine=None,
        standard_entropy=None,
    )


def formula_mass(elements: dict[str, float]) -> float:
    """The molar mass in kg/mol of these atoms: that of their products, less the oxygen taken."""
    moles = combustion_products(elements)
    oxygen = sum(count * _bundled()[name].elements.get("O", 0) for name, count in moles.items())
    moles["O2"] = (elements.get("O", 0) - oxygen) / 2
    return sum(count * _bundled()[name].molar_mass for name, count in moles.items())


def read_formula(formula: str) -> dict[str, float]:
    text = unicodedata.normalize("NFKC", formula).replace(" ", "")
    if not re.fullmatch(r"((Cl|Br|[CHONSF])(\d+\.?\d*|\.\d+)?)+", text):
        raise InputError(f"cannot read '{formula}' as a formula of C, H, O, N, S, Cl, F and Br, such as C2.4H4.6O0.9")
    elements: dict[str, float] = {}
    for element, count in re.findall(r"([A-Z][a-z]?)([\d.]*)", text):
        if float(count or 1):
            elements[element] = elements.get(element, 0.0) + float(count or 1)
    if not elements:
        raise InputError(f"the formula '{formula}' has no atoms")
    return elements


@cache
def _bundled() -> dict[str, Species]:
    return {record["name"]: Species(**record) for record in json.loads(BUNDLED_FILE.read_text())}


@cache
def flame_species(name: str) -> Species:
    """One that dissociation makes. Its radicals are kept apart from the bundled species, so that no feed has them."""
    records = {record["name"]: record for record in json.loads(FLAME_FILE.read_text())}
    return Species(**records[name]) if name in records else _bundled()[name]


def same_molecule(small: Species, others: Iterable[Species]) -> str:
    """The name that a molecule without isomers has among the others; empty if it is not there."""
    return next((one.name for one in others if one.elements == small.elements and not one.is_pseudo), "")


@cache
def _resolved(text: str) -> tuple[Species, str] | None:
    vocabulary.refuse_doubtful(text)
    cas, caution = vocabulary.listed(text) or ("", "")
    for species in _bundled().values():
        spellings = map(vocabulary.plain, (species.name, *species.aliases[1:]))
        if species.cas in (cas, text) or vocabulary.plain(text) in spellings:
            return species, caution
    identity = _remembered("identity_record", text)
    if identity is None:
        return None
    # Another name for a bundled species must not become a second species.
    for species in _bundled().values():
        if species.cas == identity["cas"]:
            return species, identity["caution"]
    record = _remembered("species_record", identity["cas"]) or {}
    return replace(Species(**record), name=identity["name"], aliases=tuple(record["aliases"])), identity["caution"]


def _estimated(elements: dict[str, float]) -> dict[str, Any]:
    return _remembered("estimated_record", elements) or {}


def _remembered(function: str, argument: object) -> dict[str, Any] | None:
    """The result of a function of `species_fits`. That needs seconds of imports, so it is kept in the cache folder."""
    folder = cache_folder()
    key = hashlib.sha256(json.dumps([function, argument, _source_digest()]).encode()).hexdigest()[:24]
    path = folder / "species" / f"{key}.json" if folder else None
    if path:
        with suppress(OSError, ValueError, TypeError, KeyError):
            stored = json.loads(path.read_text(encoding="utf-8"))
            if stored["digest"] == _digest(stored["record"]):
                return stored["record"]

    from fluesheet.property_packages.compounds import species_fits

    record = getattr(species_fits, function)(argument)
    if path and record:
        with suppress(OSError, InputError):
            path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(path, json.dumps({"record": record, "digest": _digest(record)}))
    return record


def _digest(record: object) -> str:
    return hashlib.sha256(json.dumps(record).encode()).hexdigest()


@cache
def _source_digest() -> str:
    """Of the code that resolves and fits a species, so that no entry made by other code is ever used."""
    here = Path(__file__).parent
    sources = [here / "species.py", *sorted(here.glob("compounds/*.py"))]
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()
