"""Free convection between an outer wall and the still gas around it.

Gas properties belong at the mean of the wall and ambient temperatures.
"""

from scipy.constants import g as GRAVITY

from fluesheet.correlations.smooth import Number, blend, log, soft_floor, step

_LEAST_RAYLEIGH = 1e-6


def rayleigh_number(
    wall_temperature: Number, ambient_temperature: Number, length: Number, kinematic_viscosity: Number, prandtl: Number
) -> Number:
    """Ra = g |ΔT| L³ Pr / (T ν²) for an ideal gas at the mean temperature T, from K, m and m²/s.

    |ΔT| is rounded off at 0.01 K, so that it is smooth where the heat flow turns round.

    >>> f"{rayleigh_number(330.0, 290.0, 2.0, 1.7e-5, 0.7):.3g}"
    '2.45e+10'
    """
    expansion = 2 * soft_floor(wall_temperature - ambient_temperature, 0.01) / (wall_temperature + ambient_temperature)
    return GRAVITY * expansion * length**3 * prandtl / kinematic_viscosity**2


def any_shape_nusselt(rayleigh: Number) -> Number:
    """Nu = 0.54 Ra^(1/4), or 0.135 Ra^(1/3) from Ra 2e7, on an upright wall's height or a lying cylinder's diameter.

    Růčka (2007), equation 12 and Table 1, for Ra from 500 to 1e13 and Pr from 0.7. When turbulent it does not depend
    on the length, and in air it is about a fifth above Churchill and Chu.

    >>> round(any_shape_nusselt(1e12), 1)
    1350.0
    """
    rayleigh = soft_floor(rayleigh, _LEAST_RAYLEIGH)
    # The two laws are blended where they cross.
    turbulence = step(log(rayleigh / (0.54 / 0.135) ** 12))
    return blend(0.54 * rayleigh**0.25, 0.135 * rayleigh ** (1 / 3), turbulence)
