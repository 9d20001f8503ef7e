"""Forced convection and friction in a smooth concentric annulus, from creeping to turbulent flow.

Reynolds and Nusselt numbers are on the hydraulic diameter, D_outer - D_inner. `diameter_ratio`, a in the equations, is
D_inner / D_outer and may reach 1, a flat slot. The laminar Nusselt numbers and the transition follow the
VDI-Wärmeatlas (2006) as given in the AixLib library; the turbulent equations follow Gnielinski (2010) as given in the
MOOSE documentation. No correction is made for properties that vary across the gap.
"""

from fluesheet.correlations.smooth import Number, blend, log, log10, soft_floor, sqrt, step

DIAMETER_RATIO_RANGE = (0.05, 1.0)
"""Where the laminar limits were checked against exact solutions."""

LAMINAR_REYNOLDS = 2300.0
TURBULENT_REYNOLDS = 1e4

# Friction leaves the laminar line between Re = 2,200 and 4,000, as in a tube.
_FRICTION_TRANSITION_REYNOLDS = 3000.0
_FRICTION_TRANSITION_WIDTH = 0.15


def equivalent_reynolds(reynolds: Number, diameter_ratio: Number) -> Number:
    """The Reynolds number at which a tube has the same friction factor.

    Re* = Re ((1 + a²) ln a + 1 - a²) / ((1 - a)² ln a). That is 0 / 0 in a narrow gap, so the logarithm is replaced
    by its continued fraction, which is within 1 % at a = 0.05 and exact at a = 1.

    >>> round(equivalent_reynolds(3000.0, 1.0))
    2000
    """
    gap = (2 / (1 + diameter_ratio) - 1) ** 2
    return reynolds / 2 * (1 + 1 / (3 - 4 * gap / (5 - 9 * gap / (7 - 16 / 9 * gap))))


def _turbulent_friction(tube_reynolds: Number) -> Number:
    return (1.8 * log10(tube_reynolds) - 1.5) ** -2


def annulus_friction(reynolds: Number, diameter_ratio: Number) -> Number:
    """Darcy friction factor of developed flow: 64 / Re* if laminar, (1.8 log10 Re* - 1.5)^-2 if turbulent.

    >>> round(annulus_friction(100.0, 1.0), 3)
    0.96
    """
    tube_reynolds = equivalent_reynolds(reynolds, diameter_ratio)
    weight = step(log(reynolds / _FRICTION_TRANSITION_REYNOLDS) / _FRICTION_TRANSITION_WIDTH)
    # The floor keeps the turbulent branch from its pole at Re* = 7.
    return blend(64 / tube_reynolds, _turbulent_friction(soft_floor(tube_reynolds, 50)), weight)


def _capped(reynolds: Number, ceiling: float) -> Number:
    """min(reynolds, ceiling), rounded."""
    return ceiling * (1 + (ceiling / reynolds) ** 16) ** (-1 / 16)


def _nusselt(
    reynolds: Number,
    prandtl: Number,
    diameter_ratio: Number,
    diameter_over_length: Number,
    *,
    developed: Number,
    entrance_factor: Number,
    turbulent_factor: Number,
) -> Number:
    slow = _capped(reynolds, LAMINAR_REYNOLDS)
    laminar = (developed**3 + (1.615 * entrance_factor) ** 3 * slow * prandtl * diameter_over_length) ** (1 / 3)

    fast = TURBULENT_REYNOLDS * (1 + (reynolds / TURBULENT_REYNOLDS) ** 16) ** (1 / 16)
    shear = _turbulent_friction(equivalent_reynolds(fast, diameter_ratio)) / 8
    resistance = 1.07 + 900 / fast - 0.63 / (1 + 10 * prandtl) + 12.7 * sqrt(shear) * (prandtl ** (2 / 3) - 1)
    turbulent = shear * fast * prandtl / resistance * (1 + diameter_over_length ** (2 / 3)) * turbulent_factor

    weight = (_capped(reynolds, TURBULENT_REYNOLDS) - slow) / (TURBULENT_REYNOLDS - LAMINAR_REYNOLDS)
    return laminar + weight * (turbulent - laminar)


def inner_wall_nusselt(
    reynolds: Number, prandtl: Number, diameter_ratio: Number, diameter_over_length: Number
) -> Number:
    """Mean Nusselt number of the inner wall when the outer one is insulated; d/L is hydraulic diameter over length.

    Up to Re = 2300: Nu³ = (3.66 + 1.2 a^-0.8)³ + (1.615 (1 + 0.14 a^-0.5))³ Re Pr d/L.
    From Re = 10,000: Nu = F (1 + (d/L)^(2/3)) (f/8) Re Pr / (k + 12.7 sqrt(f/8) (Pr^(2/3) - 1)), with
    k = 1.07 + 900 / Re - 0.63 / (1 + 10 Pr) and F = 0.75 a^-0.17. In between it is linear in Re, with rounded corners.
    Keep the Prandtl number above 0.2 and d/L above zero.

    >>> round(inner_wall_nusselt(1.0, 0.7, 1.0, 1e-3), 2)
    4.86
    """
    return _nusselt(
        reynolds,
        prandtl,
        diameter_ratio,
        diameter_over_length,
        developed=3.66 + 1.2 * diameter_ratio**-0.8,
        entrance_factor=1 + 0.14 * diameter_ratio**-0.5,
        turbulent_factor=0.75 * diameter_ratio**-0.17,
    )


def outer_wall_nusselt(
    reynolds: Number, prandtl: Number, diameter_ratio: Number, diameter_over_length: Number
) -> Number:
    """Mean Nusselt number of the outer wall when the inner one is insulated.

    As `inner_wall_nusselt`, with Nu³ = (3.66 + 1.2 a^0.5)³ + (1.615 (1 + 0.14 a^(1/3)))³ Re Pr d/L and
    F = 0.9 - 0.15 a^0.6. The laminar equation returns to that of a tube as the core vanishes.

    >>> round(outer_wall_nusselt(1.0, 0.7, 0.25, 1e-3), 2)
    4.26
    """
    return _nusselt(
        reynolds,
        prandtl,
        diameter_ratio,
        diameter_over_length,
        developed=3.66 + 1.2 * sqrt(diameter_ratio),
        entrance_factor=1 + 0.14 * diameter_ratio ** (1 / 3),
        turbulent_factor=0.9 - 0.15 * diameter_ratio**0.6,
    )
