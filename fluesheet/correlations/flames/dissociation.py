"""How much cooler a flame is at chemical equilibrium than after complete combustion.

CO2, H2O, O2 and N2 form CO, H2, OH, H, O and NO; every other species is inert. The formulas are explicit, with a fixed
number of steps. They take plain SI numbers and the mole fractions after complete combustion.
"""

from collections.abc import Callable, Mapping

from fluesheet.correlations.flames.equilibria import BAR, equilibria, temperature_terms
from fluesheet.correlations.smooth import Number, at_least, at_most, exp, log, positive, sqrt

Keep = Callable[[Number], Number]

_GAS_CONSTANT = 8.314462618
_CHORD = (1750.0, 2450.0)
"""The temperatures between which ln K is taken as straight in 1/T, which makes the estimate cheap."""


def _straightened(name: str) -> tuple[float, float]:
    cooler, hotter = (equilibria()[name].log_constant(temperature_terms(one)) for one in _CHORD)
    slope = (hotter - cooler) / (1 / _CHORD[0] - 1 / _CHORD[1])
    return cooler + slope / _CHORD[0], slope


_EQUILIBRIA = {name: _straightened(name) for name in ("CO", "H2", "OH", "H", "O", "NO")}
"""A and B of ln K = A − B/T. The heat of each reaction is B times the gas constant."""
_COLDEST = 1000.0
"""Nothing dissociates here, and the constants would underflow far below."""
_TRACE = 1e-12
"""Of each species, so that no root or quotient meets a zero."""
_TYPICAL_SLOPE = 18000.0
"""The heat of dissociation grows about as exp(−this / T). It sets how fast the steps converge, and not to what."""


def dissociation_heat(
    fractions: Mapping[str, Number], temperature: Number, pressure: Number, keep: Keep = lambda one: one, steps: int = 2
) -> Number:
    """The heat in J/mol that the gas takes up in reaching equilibrium at this temperature.

    Each step is one of Newton's on the balance of oxygen, in the logarithm of its pressure.

    >>> round(dissociation_heat({"CO2": 0.095, "H2O": 0.19, "N2": 0.715}, 2225.0, 101325.0), -2)
    4200.0
    """
    carbon, water, oxygen, nitrogen = (
        keep(positive(fractions.get(name, 0.0)) + _TRACE) for name in ("CO2", "H2O", "O2", "N2")
    )
    coldness = keep(1 / at_least(temperature, _COLDEST))
    constant = {name: keep(exp(first - second * coldness)) for name, (first, second) in _EQUILIBRIA.items()}
    bar = per_mole = keep(pressure / BAR)
    # The start is right both with much oxygen and with none but what dissociation frees.
    freed = (bar * (constant["CO"] * carbon + constant["H2"] * water) / 2) ** (2 / 3)
    root_oxygen = keep(sqrt(oxygen * bar + at_most(freed, bar / 5) + _TRACE))
    for step in range(steps):
        formed = _formed(constant, carbon, water, nitrogen, root_oxygen, per_mole, keep)
        if step < steps - 1:
            released = keep((formed["CO"] + formed["H2"]) / 2 + formed["H"] / 4)
            molecular, atomic = keep(root_oxygen**2 / per_mole), keep((formed["O"] + formed["NO"]) / 2)
            supply, demand = keep(oxygen + released), keep(molecular + atomic + formed["OH"] / 4)
            slope = (2 * molecular + atomic + formed["OH"] / 8) / demand + released / supply
            root_oxygen = keep(root_oxygen * exp(log(supply / demand) / slope))
            per_mole = keep(bar / (1 + released + (formed["H"] + formed["O"]) / 2 + formed["OH"] / 4))
    return _GAS_CONSTANT * sum(_EQUILIBRIA[name][1] * moles for name, moles in formed.items())


def flame_excess(
    fractions: Mapping[str, Number],
    temperature: Number,
    pressure: Number,
    heat_capacity: Number,
    keep: Keep = lambda one: one,
) -> Number:
    """By how many K the gas cools in reaching equilibrium at constant enthalpy; the heat capacity is in J/(mol K).

    Methane with just enough air of 25 °C burns at 2,225 K, and not at 2,326 K:

    >>> round(flame_excess({"CO2": 0.095, "H2O": 0.19, "N2": 0.715}, 2326.0, 101325.0, 42.5), -1)
    100.0
    """

    def cooling_at(excess: Number) -> Number:
        return dissociation_heat(fractions, temperature - excess, pressure, keep, steps=3) / heat_capacity

    def growth_span(excess: Number) -> Number:
        """The rise in temperature over which the heat grows by a factor of e."""
        return at_least(temperature - excess, _COLDEST) ** 2 / _TYPICAL_SLOPE

    span = keep(growth_span(0.0) / 2)
    excess = keep(span * log(1 + cooling_at(0.0) / span) + _TRACE)
    for _ in range(2):
        excess = keep(excess * exp(log(cooling_at(excess) / excess) / (1 + excess / growth_span(excess))))
    return excess


def _formed(
    constant: Mapping[str, Number],
    carbon: Number,
    water: Number,
    nitrogen: Number,
    root_oxygen: Number,
    per_mole: Number,
    keep: Keep,
) -> dict[str, Number]:
    """The moles formed per mole of gas, given the root of the oxygen's pressure and the pressure that a mole exerts."""
    fourth_root, root_per_mole = keep(sqrt(root_oxygen)), keep(sqrt(per_mole))
    # The balance of hydrogen is a quadratic in the root of the water that is left.
    hydrogen = keep(constant["H2"] / root_oxygen)
    hydroxyl = keep(constant["OH"] * fourth_root / root_per_mole)
    atoms = keep(constant["H"] / fourth_root / root_per_mole)
    linear = keep((hydroxyl + atoms) / 4)
    root_water = keep(water / (linear + sqrt(linear**2 + (1 + hydrogen) * water)))
    return {
        "CO": keep(carbon * constant["CO"] / (constant["CO"] + root_oxygen)),
        "H2": keep(hydrogen * root_water**2),
        "OH": keep(hydroxyl * root_water),
        "H": keep(atoms * root_water),
        "O": keep(constant["O"] * root_oxygen / per_mole),
        "NO": keep(constant["NO"] * sqrt(nitrogen) * root_oxygen / root_per_mole),
    }
