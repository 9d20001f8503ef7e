"""The equilibria by which a flame departs from complete combustion.

Each makes one mole of a species from the products of complete combustion and O2. The constants are fitted to the NASA
polynomials in Cantera by scripts/fit_dissociation.py, for partial pressures in bar.
"""

import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from fluesheet.correlations.smooth import Number, log

EQUILIBRIA_FILE = Path(__file__).parent / "data/equilibria.json"
TEMPERATURE_RANGE = (500.0, 4000.0)
BAR = 1e5
SOOT = "graphite"


def temperature_terms(temperature: Number) -> list[Number]:
    """What the coefficients of ln K multiply."""
    scaled = temperature / 1000
    return [1.0, 1 / scaled, log(scaled), scaled, scaled**2]


@dataclass(frozen=True)
class Equilibrium:
    sources: dict[str, float]
    """The moles that are used up; a negative number is set free."""
    coefficients: list[float]

    def log_constant(self, terms: Sequence[Number]) -> Number:
        """ln K, from the `temperature_terms`. Half of all CO2 has split into CO under 1 bar of O2 at 3,340 K:

        >>> round(abs(equilibria()["CO"].log_constant(temperature_terms(3340.0))), 1)
        0.0
        """
        return sum(coefficient * term for coefficient, term in zip(self.coefficients, terms, strict=True))

    def log_amount(self, terms: Sequence[Number], log_sources: dict[str, Number], log_pressure: Number) -> Number:
        """The law of mass action, in the logarithms of the moles and of the pressure in bar that one mole exerts."""
        driving = sum(moles * log_sources[name] for name, moles in self.sources.items())
        return self.log_constant(terms) + driving + (sum(self.sources.values()) - 1) * log_pressure


@cache
def equilibria() -> dict[str, Equilibrium]:
    """By the species that each makes."""
    return {name: Equilibrium(**record) for name, record in json.loads(EQUILIBRIA_FILE.read_text()).items()}


def gas_equilibria(present: Collection[str]) -> dict[str, Equilibrium]:
    """Those among gases that a gas with these species can take part in."""
    return {
        name: one for name, one in equilibria().items() if name != SOOT and all(map(present.__contains__, one.sources))
    }
