"""Gas flow through a fixed bed of spheres or of honeycomb blocks.

Velocities are superficial. Reynolds, Nusselt and Sherwood numbers are on the particle diameter or the channel width.
"""

from fluesheet.correlations.smooth import Number

ERGUN_REYNOLDS = (1.0, 2300.0)
"""Limits on Re / (1 - voidage)."""

WAKAO_REYNOLDS = (3.0, 3000.0)

HONEYCOMB_REYNOLDS = (0.0, 2000.0)
HONEYCOMB_NUSSELT = 3.61
"""Developed laminar flow in a square channel at the uniform heat flux of counterflow (Shah and London, as in `ht`)."""


def ergun_pressure_gradient(
    velocity: Number, density: Number, viscosity: Number, diameter: Number, voidage: Number
) -> Number:
    """Pa/m by Ergun (1952), as given in `fluids`: 150 μv (1 - ε)² / ε³d² + 1.75 ρv² (1 - ε) / ε³d, for v ≥ 0.

    It runs high once Re / (1 - ε) exceeds 700.

    >>> round(ergun_pressure_gradient(1e-3, 1000.0, 1e-3, 8e-4, 0.4))
    1339
    """
    drag = 150 * viscosity * (1 - voidage) / diameter + 1.75 * density * velocity
    return drag * velocity * (1 - voidage) / (voidage**3 * diameter)


def specific_surface(diameter: Number, voidage: Number) -> Number:
    """Particle surface per volume of bed, m²/m³: 6 (1 - ε) / d.

    >>> round(specific_surface(0.02, 0.4))
    180
    """
    return 6 * (1 - voidage) / diameter


def packed_bed_nusselt(reynolds: Number, prandtl: Number) -> Number:
    """Gas to particle: Nu = 2 + 1.1 Re^0.6 Pr^⅓ for Re 3 to 3,000 (Wakao and Kaguei 1982, as given in `ht`).

    >>> round(packed_bed_nusselt(2000.0, 0.7), 1)
    95.4
    """
    return 2 + 1.1 * reynolds**0.6 * prandtl ** (1 / 3)


def packed_bed_sherwood(reynolds: Number, schmidt: Number) -> Number:
    """Gas to particle, by analogy with `packed_bed_nusselt`: Sh = 2 + 1.1 Re^0.6 Sc^⅓.

    >>> round(packed_bed_sherwood(100.0, 1.0), 1)
    19.4
    """
    return packed_bed_nusselt(reynolds, schmidt)


def sphere_resistance(diameter: Number, conductivity: Number) -> Number:
    """From the surface of a steadily warming sphere to its mean temperature, m²K/W: d / 10k. It adds to 1/h.

    It follows from the parabolic profile, which needs a blow longer than `sphere_response_time`.

    >>> sphere_resistance(0.02, 2.0)
    0.001
    """
    return diameter / (10 * conductivity)


def sphere_response_time(diameter: Number, conductivity: Number, density: Number, heat_capacity: Number) -> Number:
    """d² ρ c / 20k in s: about how long heat takes to reach the centre of a sphere.

    >>> round(sphere_response_time(0.02, 1.0, 2000.0, 1000.0))
    40
    """
    return diameter**2 * density * heat_capacity / (20 * conductivity)


def wall_resistance(half_thickness: Number, conductivity: Number) -> Number:
    """The same as `sphere_resistance` for a wall that is warmed from both sides, m²K/W: δ / 3k.

    >>> wall_resistance(0.003, 1.0)
    0.001
    """
    return half_thickness / (3 * conductivity)


def honeycomb_voidage(width: Number, wall: Number) -> Number:
    """The open share of a block of square channels of this clear width.

    >>> round(honeycomb_voidage(3.05e-3, 0.7e-3), 2)
    0.66
    """
    return (width / (width + wall)) ** 2


def honeycomb_pressure_gradient(velocity: Number, viscosity: Number, width: Number, voidage: Number) -> Number:
    """Pa/m of developed laminar flow in square channels: f Re = 56.91, from the exact series for a square duct.

    >>> round(honeycomb_pressure_gradient(1.2, 1.8e-5, 3.05e-3, 0.66))
    100
    """
    return 56.91 / 2 * viscosity * velocity / (voidage * width**2)
