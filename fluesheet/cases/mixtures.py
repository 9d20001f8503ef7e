"""The species of a case, and the compositions of its feeds."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from fluesheet import limits
from fluesheet.cases.economics import is_free
from fluesheet.correlations.flames.equilibria import gas_equilibria
from fluesheet.errors import InputError, unknown_name
from fluesheet.measures import kinds
from fluesheet.measures.quantity import Quantity, read_shares
from fluesheet.property_packages.compounds.vocabulary import listed
from fluesheet.property_packages.species import (
    REFERENCE_TEMPERATURE,
    Species,
    combustion_products,
    flame_species,
    formula_mass,
    pseudo_compound,
    read_formula,
    read_species,
    same_molecule,
)
from fluesheet.property_packages.steam_tables import condensation_enthalpy

LHV = Quantity("lhv", kinds.SPECIFIC_ENERGY, "lower heating value of a pseudo-compound", (0.0, 1.5e8), guess=3e7)
PSEUDO_KEYS = {
    "lhv": LHV,
    "hhv": LHV,
    "heat_capacity": Quantity("heat_capacity", kinds.HEAT_CAPACITY, "constant", (100.0, 2e4)),
    "lower_explosive_limit": Quantity("lower_explosive_limit", kinds.MOLE_FRACTION, "by volume in air", (1e-4, 1.0)),
}


@dataclass(frozen=True)
class SpeciesName:
    """What a name that the case writes was taken as."""

    written: str
    name: str
    """The name in paths and results."""
    common_name: str
    formula: str
    cas: str
    """Empty for a pseudo-compound."""
    warning: str = ""
    """Says so if the name was taken by a convention, as natural gas is for methane."""


class SpeciesList:
    """Collects the species that a case uses. Only those enter the model."""

    def __init__(self, tables: dict[str, dict[str, Any]]) -> None:
        limits.check_count("species", len(tables), limits.SPECIES, "species")
        self._pseudo = {name: _read_pseudo(name, table) for name, table in tables.items()}
        self._used = dict(self._pseudo)
        self._names: dict[str, SpeciesName] = {}
        for name in self._pseudo:
            self.add(name, "species")

    @property
    def names(self) -> list[SpeciesName]:
        """Each name that was added, in that order. What only burning brings in is left out."""
        return list(self._names.values())

    def find(self, written: str, place: str) -> Species:
        return self._read(written, place)[0]

    def add(self, written: str, place: str) -> str:
        species, caution = self._read(written, place)
        self._use(species, place)
        warning = caution and f"'{written}' is taken as {species.common_name} ({species.cas}): {caution}"
        record = SpeciesName(written, species.name, species.common_name, species.formula, species.cas, warning)
        self._names.setdefault(written, record)
        return species.name

    def add_products(self, other_elements: Iterable[str] = ()) -> None:
        """Adds what burning makes and takes. `other_elements` are those of fuels that are no gases."""
        fuels = [species for species in self._used.values() if species.is_combustible]
        elements = {element for species in fuels for element in species.elements}.union(other_elements)
        for name in ("O2", *combustion_products(dict.fromkeys(elements, 1.0))):
            if (product := self.find(name, "species")).is_pseudo:
                raise InputError(f"species.{product.name}: burning makes this species here; rename yours")
            self._use(product, "species")

    def add_dissociation(self) -> None:
        """Adds what a flame at equilibrium makes of the elements that are there."""
        self.add_products(element for species in list(self._used.values()) for element in species.elements)
        for species in map(flame_species, gas_equilibria(self._used)):
            if same_molecule(species, self._used.values()):
                continue
            if species.name in self._used:
                raise InputError(f"species.{species.name}: a flame at equilibrium makes this species; rename yours")
            self._use(species, "species")

    def ordered(self) -> dict[str, Species]:
        """In an order that does not depend on how the case is written."""
        usual = ["N2", "O2", "H2O", "CO2", "Ar"]
        names = sorted(self._used, key=lambda name: (usual.index(name) if name in usual else len(usual), name))
        return {name: self._used[name] for name in names}

    def read_composition(self, table: dict[str, Any], place: str) -> dict[str, float]:
        """A feed's mole fractions."""
        keys = [key for key in ("composition", "mass_composition") if key in table]
        if len(keys) != 1:
            example = "composition = { N2 = 79, O2 = 21 }"
            raise InputError(
                f'{place}: a gas feed takes either {example} or mass_composition; steam has fluid = "water"'
            )
        place, basis = f"{place}.{keys[0]}", "mole" if keys[0] == "composition" else "mass"
        shares: dict[str, float] = {}
        for written, share in read_shares(table[keys[0]], place, basis).items():
            name = self.add(written, place)
            if name in shares:
                raise InputError(f"{place}: {name} is given twice")
            shares[name] = share if basis == "mole" else share / self._used[name].molar_mass
        total = math.fsum(shares.values())
        return {name: share / total for name, share in shares.items()}

    def _read(self, written: str, place: str) -> tuple[Species, str]:
        for name, species in self._used.items():
            # The letter case of a short formula can matter, so `read_species` must judge it.
            if written.lower() == name.lower() and (species.is_pseudo or written == name or len(name) > 3):
                return species, "" if species.is_pseudo else (listed(written) or ("", ""))[1]
        found, caution = read_species(written, place, tuple(self._pseudo))
        # A compound is one species, however each feed spells it.
        same = (one for one in self._used.values() if one.cas == found.cas or one.name == found.name)
        return next(same, found), caution

    def _use(self, species: Species, place: str) -> None:
        self._used.setdefault(species.name, species)
        limits.check_count(place, len(self._used), limits.SPECIES, "species")


def _read_pseudo(name: str, table: dict[str, Any]) -> Species:
    place = f"species.{name}"
    for key in table.keys() - {"formula", *PSEUDO_KEYS}:
        raise unknown_name(place, "key", key, ["formula", *PSEUDO_KEYS])
    if not isinstance(table.get("formula"), str) or ("lhv" in table) == ("hhv" in table):
        raise InputError(f'{place}: give a formula, such as "C2.4H4.6O0.9", and either lhv or hhv')
    if name.upper() in ("N2", "O2", "H2O", "CO2", "SO2"):
        raise InputError(f"{place}: {name} takes part in every combustion and cannot be redefined")
    if is_free(table.get("hhv")):
        raise InputError(f'{place}.hhv: to solve for the heating value, write lhv = "free" in its place')
    values = {
        key: one.read(table[key], f"{place}.{key}")
        for key, one in PSEUDO_KEYS.items()
        if key in table and not is_free(table[key])
    }
    try:
        elements = read_formula(table["formula"])
    except InputError as error:
        raise InputError(f"{place}.formula: {error}") from None
    heating_value = values.get("lhv", LHV.guess or 0.0)
    if "hhv" in values:
        water = combustion_products(elements).get("H2O", 0.0) / formula_mass(elements)
        heating_value = values["hhv"] - water * condensation_enthalpy(REFERENCE_TEMPERATURE)
    species = pseudo_compound(
        name, elements, heating_value, values.get("heat_capacity"), values.get("lower_explosive_limit")
    )
    if not species.is_combustible or species.heating_value < 0:
        raise InputError(
            f"{place}: {table['formula']} with this heating value does not burn; name an inert gas directly"
        )
    return species
