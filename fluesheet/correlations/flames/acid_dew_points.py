"""The temperatures at which acids condense from a moist gas."""

from fluesheet.correlations.smooth import Number, log, positive

_MM_OF_MERCURY = 101_325 / 760
_COEFFICIENTS = {
    "H2SO4": (2.276, -0.0294, -0.0858, 0.0062),
    "HCl": (3.7368, -0.1591, -0.0326, 0.00269),
    "HBr": (3.5639, -0.1350, -0.0396, 0.00235),
}
_TRACE = 1e-20
"""In mmHg. With no more acid than this, each formula lies under the dew point of water."""


def acid_dew_point(acid: str, acid_pressure: Number, water_pressure: Number) -> Number:
    """In K, from partial pressures in Pa: 1000/T = a + b ln pw + c ln pa + d ln pw ln pa, with pressures in mmHg.

    The coefficients are those of Verhoff and Banchero for H2SO4, which includes SO3, and those credited to Kiang for
    HCl and HBr, as published worked examples quote them. The formulas fall without limit as the acid vanishes, so a
    gas condenses at the higher of this and its water dew point.

    >>> round(acid_dew_point("H2SO4", 10e-6 * 101325, 0.1 * 101325) - 273.15, 1)
    137.3
    """
    constant, by_water, by_acid, by_both = _COEFFICIENTS[acid]
    water, vapor = (log(positive(one) / _MM_OF_MERCURY + _TRACE) for one in (water_pressure, acid_pressure))
    return 1000 / (constant + by_water * water + (by_acid + by_both * water) * vapor)
