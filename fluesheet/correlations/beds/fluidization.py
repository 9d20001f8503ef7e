"""The hydrodynamics of a gas-fluidised bed, and heat transfer between its gas and its particles.

Numbers are in SI. Velocities are superficial, and Reynolds and Nusselt numbers are on the particle diameter.
Equation numbers are those of Balvín (2022).
"""

from scipy.constants import g as GRAVITY

from fluesheet.correlations.smooth import Number, at_least, clip, soft_floor, sqrt

WEN_YU_DIAMETER_RANGE = (4e-5, 0.02)
TERMINAL_SPHERICITY_RANGE = (0.5, 1.0)
GAS_PARTICLE_REYNOLDS_RANGE = (0.1, 1e4)
GREATEST_VOIDAGE = 0.99
"""A guard: it leaves some solids in a bed that the gas would blow out."""


def excess(value: Number, threshold: Number) -> Number:
    """max(value - threshold, 0), rounded over 1e-5 and above zero, so that its roots have finite slopes.

    It serves for the velocity (m/s) and the voidage above minimum fluidisation.

    >>> round(excess(2.0, 0.5), 6), round(excess(0.0, 0.5), 6)
    (1.5, 0.0)
    """
    difference = value - threshold
    # The sum is never negative; abs lets interval arithmetic see that.
    return 1e-9 + 0.5 * abs(difference + soft_floor(difference, 1e-5))


def buoyant_density(particle_density: Number, gas_density: Number) -> Number:
    """ρp - ρg in kg/m³, held at 1 or more: particles that float cannot be fluidised.

    >>> buoyant_density(1500.0, 1.0)
    1499.0
    """
    return at_least(particle_density - gas_density, 1.0)


def archimedes_number(diameter: Number, particle_density: Number, gas_density: Number, viscosity: Number) -> Number:
    """Ar = d³ ρg (ρp - ρg) g / μ², from m, kg/m³ and Pa s (equations 3-4).

    >>> round(archimedes_number(1.03e-3, 1500.0, 0.32, 4.2e-5))
    2915
    """
    return diameter**3 * gas_density * buoyant_density(particle_density, gas_density) * GRAVITY / viscosity**2


def particle_reynolds(velocity: Number, diameter: Number, gas_density: Number, viscosity: Number) -> Number:
    """Re = u d ρg / μ, from m/s, m, kg/m³ and Pa s.

    >>> round(particle_reynolds(2.0, 1e-3, 0.3, 4e-5), 6)
    15.0
    """
    return velocity * diameter * gas_density / viscosity


def superficial_velocity(reynolds: Number, diameter: Number, gas_density: Number, viscosity: Number) -> Number:
    """The velocity in m/s at a particle Reynolds number: u = Re μ / (d ρg).

    >>> round(superficial_velocity(15.0, 1e-3, 0.3, 4e-5), 6)
    2.0
    """
    return reynolds * viscosity / (diameter * gas_density)


def ergun_minimum_reynolds(archimedes: Number, minimum_voidage: Number, sphericity: Number) -> Number:
    """Re at minimum fluidisation: the root of 1.75 Re² / (ε³ φ) + 150 (1 - ε) Re / (ε³ φ²) = Ar.

    Equation 4, for any Reynolds number. The root is written so that fine powders lose no digits.

    >>> round(ergun_minimum_reynolds(2915.0, 0.45, 0.8), 3)
    1.993
    """
    viscous = 150 * (1 - minimum_voidage) / (minimum_voidage**3 * sphericity**2)
    inertial = 1.75 / (minimum_voidage**3 * sphericity)
    return 2 * archimedes / (viscous + sqrt(viscous**2 + 4 * inertial * archimedes))


def wen_yu_minimum_reynolds(archimedes: Number) -> Number:
    """Re at minimum fluidisation where voidage and sphericity are unknown: sqrt(33.7² + 0.0408 Ar) - 33.7.

    Wen and Yu, from equation 6 and Table 1; for Re from 0.001 to 4,000 and particles of 0.04 to 20 mm.

    >>> round(wen_yu_minimum_reynolds(2915.0), 3)
    1.721
    """
    return 0.0408 * archimedes / (33.7 + sqrt(33.7**2 + 0.0408 * archimedes))


def terminal_reynolds(archimedes: Number, sphericity: Number) -> Number:
    """Re of one particle in free fall: Ar / (18 + (2.3348 - 1.7439 φ) sqrt(Ar)), for Ar above zero.

    The explicit form of Haider and Levenspiel (1989), as the `chemics` package documents it, for sphericities of 0.5
    to 1. It needs no iteration, unlike equations 7-9, and for spheres is up to a fifth too fast at Re 20 to 100.

    >>> round(terminal_reynolds(2915.0, 0.65), 2)
    35.18
    """
    return archimedes / (18 + (2.3348 - 1.7439 * sphericity) * sqrt(archimedes))


def bed_pressure_drop(height: Number, voidage: Number, particle_density: Number, gas_density: Number) -> Number:
    """The drop in Pa that carries a fluidised bed: (1 - ε) (ρp - ρg) g H (equation 2).

    Height (m) and voidage belong to the same state, settled or expanded.

    >>> round(bed_pressure_drop(0.3, 0.5, 1500.0, 0.3))
    2206
    """
    return (1 - voidage) * (particle_density - gas_density) * GRAVITY * height


def goroshko_voidage(reynolds: Number, minimum_reynolds: Number, archimedes: Number, minimum_voidage: Number) -> Number:
    """The mean voidage without a bubble size, from minimum fluidisation to free fall.

    Goroshko's voidage is G = ((18 Re + 0.36 Re²) / Ar)^0.21 (from Thanheiser et al. 2021, doi:10.5281/zenodo.5802407).
    It is that of a bed which settles to about 0.4, so only its ratio of heights is taken:
    1 - ε = (1 - εmf) (1 - G) / (1 - Gmf). Any bed then starts to expand at its own minimum velocity.

    >>> [round(goroshko_voidage(reynolds, 1.72, 2915.0, 0.45), 3) for reynolds in (0.0, 1.72, 15.0)]
    [0.45, 0.45, 0.678]
    """

    def solids(at: Number) -> Number:
        return at_least(1 - soft_floor(at * (18 + 0.36 * at) / archimedes, 1e-9) ** 0.21, 1e-3)

    voidage = 1 - (1 - minimum_voidage) * solids(reynolds) / solids(minimum_reynolds)
    return clip(voidage, minimum_voidage, GREATEST_VOIDAGE)


def expanded_height(settled_height: Number, minimum_voidage: Number, voidage: Number) -> Number:
    """The height in m that holds the same solids at a greater voidage: Hmf (1 - εmf) / (1 - ε).

    >>> round(expanded_height(0.2, 0.4, 0.7), 6)
    0.4
    """
    return settled_height * (1 - minimum_voidage) / (1 - voidage)


def gas_particle_nusselt(reynolds: Number, prandtl: Number) -> Number:
    """Nu between gas and particles: 0.0282 Re^1.4 Pr^0.33 up to Re 50, and 1.01 Re^0.48 Pr^0.33 above.

    Equations 18-19, for Re from 0.1 to 10,000, joined smoothly (3 % low where they cross). The data were reduced
    with the gas in plug flow, so use it in that model; this is also why Nu falls below a lone sphere's 2.

    >>> round(gas_particle_nusselt(15.0, 0.7), 3)
    1.111
    """
    reynolds = soft_floor(reynolds, 1e-4)
    slow_over_fast = 0.0282 / 1.01 * reynolds**0.92
    return 0.0282 * reynolds**1.4 * prandtl**0.33 / (1 + slow_over_fast**24) ** (1 / 24)


def geldart_group(diameter: float, particle_density: float, gas_density: float) -> str:
    """The powder's group, from floats in m and kg/m³: C cohesive, A aeratable, B sand-like or D spouting.

    Geldart (1973), equations 6 and 8, as `chemics` draws them: A ends at Δρ d = 0.225 kg/m² and D begins at
    Δρ d² = 0.001 kg/m. C has no sharp edge; 30 µm is the usual one. The chart is for ambient air.

    >>> geldart_group(3e-4, 2650.0, 1.2)
    'B'
    """
    difference = particle_density - gas_density
    if diameter < 30e-6:
        return "C"
    if difference * diameter**2 >= 1e-3:
        return "D"
    return "A" if difference * diameter <= 0.225 else "B"
