"""Heat transfer and friction in helical channels between coaxial cylinders, after Štulíř (2002), chapter 9.

The preliminary set is for coiled tubes; he designed his unit with it. The measured set, his equations 1-5, is fitted to
that one unit, whose curvature is 0.018, and includes its uneven flow distribution. Reynolds and Nusselt numbers are on
the hydraulic diameter. `curvature` is the hydraulic diameter over the mean diameter of the helix; keep it between
1e-4 and 0.5, the Prandtl number above 0.1 and the relative roughness under 0.1. Friction factors are Darcy's.
"""

from fluesheet.correlations.smooth import Number, at_least, blend, log, log10, positive, soft_floor, sqrt, step

MEASURED_REYNOLDS_RANGE = (1500.0, 21500.0)
"""The source gives the upper end, and 24,000 for friction. Below the lower one the laminar limit lifts equation 1 by
more than 1 %."""

CURVATURE_RANGES = {"measured": (0.009, 0.036), "preliminary": (1e-4, 0.5)}
"""The source gives none. The measured set is trusted within a factor of two of its one unit."""

_DEVELOPED_NUSSELT = 3.66
_FULLY_TURBULENT_REYNOLDS = 2.2e4
# The source switches abruptly; here a switch is 98 % done within 10 % of its Reynolds number.
_SWITCH_WIDTH = 0.05


def critical_reynolds(curvature: Number) -> Number:
    """End of laminar flow in both sets, equation 2: Re = 2300 (1 + 8.6 c^0.45).

    >>> round(critical_reynolds(0.0177))
    5520
    """
    return 2300 * (1 + 8.6 * curvature**0.45)


def _switch(below: Number, above: Number, reynolds: Number, boundary: Number, width: float = _SWITCH_WIDTH) -> Number:
    return blend(below, above, step(log(reynolds / boundary) / width))


def _laminar_coil_nusselt(reynolds: Number, prandtl: Number, curvature: Number) -> Number:
    exponent = 0.5 + 0.2903 * curvature**0.194
    return _DEVELOPED_NUSSELT + 0.08 * (1 + 0.8 * curvature**0.9) * reynolds**exponent * prandtl ** (1 / 3)


def _turbulent_coil_nusselt(reynolds: Number, prandtl: Number, curvature: Number) -> Number:
    shear = (0.3164 * reynolds**-0.25 + 0.03 * sqrt(curvature)) / 8
    return shear * reynolds * prandtl / (1 + 12.7 * sqrt(shear) * (prandtl ** (2 / 3) - 1))


def preliminary_nusselt(reynolds: Number, prandtl: Number, curvature: Number) -> Number:
    """Nusselt number of a coiled tube, without the wall Prandtl correction, which is 1 for gases.

    Laminar: Nu = 3.66 + 0.08 (1 + 0.8 c^0.9) Re^m Pr^(1/3), m = 0.5 + 0.2903 c^0.194.
    Above Re = 22,000: Nu = (ξ/8) Re Pr / (1 + 12.7 sqrt(ξ/8) (Pr^(2/3) - 1)), ξ = 0.3164 Re^-0.25 + 0.03 sqrt(c).
    Between the critical Reynolds number and 22,000 it is linear in Re.

    >>> round(preliminary_nusselt(3000.0, 0.7, 0.0177), 1)
    15.2
    """
    critical = critical_reynolds(curvature)
    transitional = blend(
        _laminar_coil_nusselt(critical, prandtl, curvature),
        _turbulent_coil_nusselt(_FULLY_TURBULENT_REYNOLDS, prandtl, curvature),
        (reynolds - critical) / (_FULLY_TURBULENT_REYNOLDS - critical),
    )
    # The floor lies where this branch has no weight, and keeps its denominator positive.
    turbulent = _turbulent_coil_nusselt(at_least(reynolds, _FULLY_TURBULENT_REYNOLDS / 2), prandtl, curvature)
    slower = _switch(_laminar_coil_nusselt(reynolds, prandtl, curvature), transitional, reynolds, critical)
    return _switch(slower, turbulent, reynolds, _FULLY_TURBULENT_REYNOLDS)


def measured_nusselt(reynolds: Number, prandtl: Number, curvature: Number) -> Number:
    """Nusselt number fitted to the test unit.

    Laminar, equation 1: the coiled tube's value times 1 - 121 Re^-0.739. That turns negative below Re = 660, so it is
    led smoothly into the limit of developed laminar flow, 3.66.
    Turbulent, equation 3: Nu = 0.0216 (1 + 3.54 c) Re^0.774 Pr^(1/3).

    >>> round(measured_nusselt(3000.0, 0.7, 0.0177), 1), round(measured_nusselt(100.0, 0.7, 0.0177), 2)
    (10.2, 3.66)
    """
    laminar = _laminar_coil_nusselt(reynolds, prandtl, curvature) * positive(1 - 121 * reynolds**-0.739)
    turbulent = 0.0216 * (1 + 1.77 * 2 * curvature) * reynolds**0.774 * prandtl ** (1 / 3)
    # The fits meet only at the test unit's curvature. At greater ones a narrow switch would let Nu fall as flow rises.
    fitted = _switch(laminar, turbulent, reynolds, critical_reynolds(curvature), width=4 * _SWITCH_WIDTH)
    return (fitted**8 + _DEVELOPED_NUSSELT**8) ** (1 / 8)


def _turbulent_friction(reynolds: Number, curvature: Number, relative_roughness: Number, exponent: float) -> Number:
    """The shape that both sets share. The floor keeps the logarithm from passing zero at Re = 10."""
    straight = log10(5.5 / (relative_roughness + 55 / soft_floor(reynolds, 100))) ** -2
    return straight * (1 + 0.095 * sqrt(curvature) * reynolds**exponent)


def preliminary_friction(reynolds: Number, curvature: Number, relative_roughness: Number = 0.0) -> Number:
    """Friction factor of a coiled tube; the roughness e is over the hydraulic diameter.

    Laminar: f = 64 / Re (1 + 0.033 log10(Re sqrt(c))⁴), and 64 / Re once the logarithm is negative.
    Turbulent: f = 0.28 log10(5.5 / (e + 55 / Re))^-2 (1 + 0.095 sqrt(c) Re^0.25).

    >>> round(preliminary_friction(3000.0, 0.0177), 4)
    0.0536
    """
    laminar = 64 / reynolds * (1 + 0.033 * positive(log10(reynolds * sqrt(curvature))) ** 4)
    turbulent = 0.28 * _turbulent_friction(reynolds, curvature, relative_roughness, 0.25)
    return _switch(laminar, turbulent, reynolds, critical_reynolds(curvature))


def measured_friction(reynolds: Number, curvature: Number, relative_roughness: Number = 0.0) -> Number:
    """Friction factor fitted to the test unit; the roughness e is over the hydraulic diameter.

    Laminar, equation 4: f = 64 / Re (1 + 1.9 log10(0.016 Re sqrt(c))²), and 64 / Re once the logarithm is negative.
    Turbulent, equation 5: f = 0.2087 log10(5.5 / (e + 55 / Re))^-2 (1 + 0.095 sqrt(c) Re^0.361).

    >>> round(measured_friction(3000.0, 0.0177), 4)
    0.0476
    """
    laminar = 64 / reynolds * (1 + 1.9 * positive(log10(0.016 * reynolds * sqrt(curvature))) ** 2)
    turbulent = 0.2087 * _turbulent_friction(reynolds, curvature, relative_roughness, 0.361)
    return _switch(laminar, turbulent, reynolds, critical_reynolds(curvature))
