"""Nitric oxide that a hot gas makes from its own nitrogen and oxygen."""

from fluesheet.correlations.flames.equilibria import BAR, equilibria, temperature_terms
from fluesheet.correlations.smooth import Number, at_least, at_most, exp, positive, sqrt

_GAS_CONSTANT = 8.314462618
_FACTOR, _ACTIVATION = 1.244e8, 38_191.0
"""Of N2 + O → NO + N, in m³/(mol s) and K: within 0.4 % of GRI-Mech 3.0 in Cantera from 1,400 to 2,600 K."""
_COLDEST = 800.0
"""No NO forms here, and the constants would underflow far below."""
_TRACE = 1e-12
"""Of N2 and O2, so that no root meets a zero."""


def thermal_no(temperature: Number, pressure: Number, nitrogen: Number, oxygen: Number, time: Number) -> Number:
    """The mole fraction of NO after a time at one temperature, from the mole fractions of N2 and O2; all in SI.

    By Zeldovich's mechanism, with the oxygen atoms in equilibrium: d[NO]/dt = 2 k [O] [N2] (1 − ([NO]/[NO]eq)²).
    Close to equilibrium the real rate is somewhat lower. Prompt NO and the route through N2O are left out.

    >>> round(1e6 * thermal_no(1800.0, 101325.0, 0.72, 0.03, 1.0))
    16
    """
    temperature = at_least(temperature, _COLDEST)
    terms, root_oxygen = temperature_terms(temperature), sqrt(positive(oxygen) + _TRACE)
    nitrogen = positive(nitrogen) + _TRACE
    atoms = exp(equilibria()["O"].log_constant(terms)) * root_oxygen * sqrt(BAR / pressure)
    final = exp(equilibria()["NO"].log_constant(terms)) * root_oxygen * sqrt(nitrogen)
    rate = 2 * _FACTOR * exp(-_ACTIVATION / temperature) * atoms * nitrogen * pressure / (_GAS_CONSTANT * temperature)
    decay = exp(-2 * at_most(rate * time / final, 50.0))
    return final * (1 - decay) / (1 + decay)
