"""Gas species: the bundled ones, any other that `chemicals` knows, and pseudo-compounds."""

import hashlib
import json
import re
import unicodedata
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import cache
from pathlib import Path

from fluesheet.correlations.smooth import Number
from fluesheet.errors import InputError, unknown_name
from fluesheet.files import write_atomically

REFERENCE_TEMPERATURE = 298.15
BUNDLED_FILE = Path(__file__).parent / "data/species.json"
BURNT_TO = {"C": ("CO2", 1.0), "H": ("H2O", 0.5), "N": ("N2", 0.5), "S": ("SO2", 1.0)}
"""For each element, its product of complete combustion and the moles of that per mole of atoms."""
_MIXTURE = re.compile(
    r"((dry|humid).?)?air|natural_gas|(bio|flue|exhaust|waste|sewer|sour).?gas|petroleum.?ether|benzine|formalin|vinegar"
)
"""`chemicals` takes most of these for one compound that is a small part of them: flue gas is CO to it."""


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

    @property
    def oxygen_demand(self) -> float:
        """Moles of O2 that burn one mole completely."""
        count = self.elements.get
        return count("C", 0) + count("H", 0) / 4 + count("S", 0) - count("O", 0) / 2

    @property
    def is_combustible(self) -> bool:
        return self.oxygen_demand > 0 and ("C" in self.elements or self.elements.keys() <= {*BURNT_TO, "O"})

    @property
    def explosive_limit(self) -> float:
        """The lower one; without data, 0.55 of the stoichiometric share in air, as `chemicals` estimates it."""
        return self.lower_explosive_limit or 0.55 / (4.76 * self.oxygen_demand + 1)

    @property
    def products(self) -> dict[str, float]:
        return combustion_products(self.elements)

    @property
    def heating_value(self) -> float:
        """The lower heating value at 25 °C, in J/mol."""
        return self.formation_enthalpy - products_enthalpy(self.elements) if self.is_combustible else 0.0


def combustion_products(elements: dict[str, Number]) -> dict[str, Number]:
    return {name: share * elements[element] for element, (name, share) in BURNT_TO.items() if element in elements}


def products_enthalpy(elements: dict[str, Number]) -> Number:
    """The formation enthalpy of what these atoms burn to, with the water as vapour."""
    return sum(moles * _bundled()[name].formation_enthalpy for name, moles in combustion_products(elements).items())


def find_species(name: str, place: str = "species", also_known: tuple[str, ...] = ()) -> Species:
    """The species with this formula or name, in any letter case. It is called by its usual formula, if it has one."""
    text = unicodedata.normalize("NFKC", name).strip()
    for species in _bundled().values():
        if text.lower() in (known.lower() for known in (species.name, *species.aliases)):
            return species
    if _MIXTURE.fullmatch(text.lower()):
        raise InputError(f"{place}: '{name}' is a mixture; write its species, as {{ N2 = 79, O2 = 21 }} for air")
    try:
        found = _fitted(text)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    if found is None:
        bundled = [known for species in _bundled().values() for known in (species.name, *species.aliases)]
        raise unknown_name(place, "species", name, [*bundled, *also_known])
    # Another name for a bundled species must not become a second species.
    same = [species for species in _bundled().values() if found.aliases[0] in species.aliases]
    return same[0] if same else found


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
    from fluesheet.property_packages.species_fits import estimated_heat_capacity, molar_mass

    mass = molar_mass(elements)
    organic = [species for species in _bundled().values() if {"C", "H"} <= species.elements.keys()]
    nearest = min(organic, key=lambda species: abs(species.molar_mass - mass))
    constant = [(heat_capacity or 0.0) * mass] + [0.0] * (len(nearest.mean_heat_capacity) - 1)
    return replace(
        nearest,
        name=name,
        elements=elements,
        molar_mass=mass,
        formation_enthalpy=products_enthalpy(elements) + lower_heating_value * mass,
        mean_heat_capacity=constant if heat_capacity else estimated_heat_capacity(elements),
        lower_explosive_limit=lower_explosive_limit,
        aliases=(),
        is_pseudo=True,
    )


def read_formula(formula: str) -> dict[str, float]:
    text = unicodedata.normalize("NFKC", formula).replace(" ", "")
    if not re.fullmatch(r"([CHONS](\d+\.?\d*|\.\d+)?)+", text):
        raise InputError(f"cannot read '{formula}' as a formula of C, H, O, N and S, such as C2.4H4.6O0.9")
    elements: dict[str, float] = {}
    for element, count in re.findall(r"([A-Z])([\d.]*)", text):
        if float(count or 1):
            elements[element] = elements.get(element, 0.0) + float(count or 1)
    if not elements:
        raise InputError(f"the formula '{formula}' has no atoms")
    return elements


@cache
def _bundled() -> dict[str, Species]:
    return {record["name"]: Species(**record) for record in json.loads(BUNDLED_FILE.read_text())}


@cache
def _fitted(name: str) -> Species | None:
    """Fitting needs seconds of imports, so the result is kept in the user's cache folder."""
    from platformdirs import user_cache_path

    from fluesheet.property_packages import species_fits

    key = hashlib.sha256(name.encode() + Path(species_fits.__file__).read_bytes()).hexdigest()[:24]
    path = user_cache_path("fluesheet") / f"species-{key}.json"
    with suppress(OSError, ValueError, TypeError):
        return Species(**json.loads(path.read_text()))
    species = species_fits.fit_species(name)
    if species is not None:
        with suppress(OSError, InputError):
            path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(path, json.dumps(asdict(species)))
    return species
