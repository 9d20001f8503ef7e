"""Twisted tapes and wire coils in round tubes, from Freisleben (2019), equations 7 to 12.

Velocity, Reynolds number, Nusselt number and Darcy friction factor all refer to the empty tube.
"""

from math import pi

from fluesheet.correlations.convection.channels import dominant
from fluesheet.correlations.smooth import Number

TWISTED_TAPE_REYNOLDS = (1e4, float("inf"))
# The turbulent part of the tests of García, Vicente and Viedma (2005). They used liquids only, of Pr 2.8 to 150.
WIRE_COIL_REYNOLDS = (2000.0, 90_000.0)
WIRE_COIL_PITCH_RATIO = (1.17, 2.68)
WIRE_COIL_WIRE_RATIO = (0.07, 0.10)


def _blockage(thickness_ratio: Number, velocity_exponent: float, diameter_exponent: float) -> Number:
    """A tape speeds the flow up and shrinks the hydraulic diameter."""
    open_area = pi - 4 * thickness_ratio
    return (pi / open_area) ** velocity_exponent * ((pi + 2 - 2 * thickness_ratio) / open_area) ** diameter_exponent


def twisted_tape_nusselt_gain(twist_ratio: Number, thickness_ratio: Number) -> Number:
    """Nu with a tape over Nu of the empty tube, in turbulent flow (Manglik and Bergles).

    (1 + 0.769/y) (π / (π - 4δ))^0.8 ((π + 2 - 2δ) / (π - 4δ))^0.2. The twist ratio y is the length of a half turn
    over the bore, and δ, below π/4, is the thickness of the tape over the bore.

    >>> round(twisted_tape_nusselt_gain(3.0, 0.04), 2)
    1.46
    """
    return (1 + 0.769 / twist_ratio) * _blockage(thickness_ratio, 0.8, 0.2)


def twisted_tape_friction_gain(twist_ratio: Number, thickness_ratio: Number) -> Number:
    """f with a tape over f of the empty tube, in turbulent flow (Manglik and Bergles).

    (1 + 2.752/y^1.29) (π / (π - 4δ))^1.75 ((π + 2 - 2δ) / (π - 4δ))^1.25, with y and δ as for the Nusselt number.

    >>> round(twisted_tape_friction_gain(3.0, 0.04), 1)
    3.5
    """
    return (1 + 2.752 / twist_ratio**1.29) * _blockage(thickness_ratio, 1.75, 1.25)


def wire_coil_nusselt(reynolds: Number, prandtl: Number, pitch_ratio: Number, empty_nusselt: Number) -> Number:
    """Nu = 0.132 Re^0.72 Pr^0.37 (p/d)^-0.372 (García et al.), but never below that of the empty tube.

    >>> round(wire_coil_nusselt(1e4, 0.7, 2.0, 30.0))
    68
    """
    return dominant(0.132 * reynolds**0.72 * prandtl**0.37 * pitch_ratio**-0.372, empty_nusselt)


def wire_coil_friction_reynolds(
    reynolds: Number, pitch_ratio: Number, wire_ratio: Number, empty_friction_reynolds: Number
) -> Number:
    """f Re with f = 4 × 9.35 (p/e)^-1.16 Re^-0.217 (García et al.), but never below that of the empty tube.

    The pitch p and the wire diameter e are given over the bore. Without the floor, a wide pitch would seem to lower
    the friction.

    >>> round(wire_coil_friction_reynolds(1e4, 2.0, 0.08, 315.0) / 1e4, 3)
    0.121
    """
    return dominant(4 * 9.35 * (pitch_ratio / wire_ratio) ** -1.16 * reynolds**0.783, empty_friction_reynolds)
