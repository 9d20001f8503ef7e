"""Flow across banks of plain tubes.

Reynolds and Nusselt numbers are on the outside diameter, and the velocity is that in the empty duct ahead of the bank.
The transverse ratio a is the pitch within a row over the diameter, and the longitudinal ratio b the pitch from row to
row over the diameter. Tubes must not touch: a > 1, and b > 1 in line. Staggered tubes that overlap on the diagonal
give finite numbers that mean nothing.
"""

from math import pi

from fluesheet.correlations.smooth import Number, at_least, blend, exp, soft_floor, sqrt

TUBE_BANK_REYNOLDS = (10.0, 1e5)
TUBE_BANK_LOSS_ROWS = (5.0, float("inf"))
# The banks behind the loss coefficient, as the TORCHE toolbox lists them.
TRANSVERSE_RATIO_RANGE = (1.25, 3.0)
LONGITUDINAL_RATIO_RANGES = {"staggered": (0.6, 3.0), "in_line": (1.2, 3.0)}


def tube_bank_nusselt(
    reynolds: Number,
    prandtl: Number,
    transverse_ratio: Number,
    longitudinal_ratio: Number,
    rows: Number,
    *,
    staggered: bool,
) -> Number:
    """Mean Nu by Gnielinski's method (Heat Exchanger Design Handbook and VDI Heat Atlas, as given in `ht`).

    One row has Nu = 0.3 + √(Nu_laminar² + Nu_turbulent²) by the flat-plate laws, on the length πd/2 and the velocity in
    the voids. Later rows gain a factor for the arrangement. For Re 10 to 1e5 and Pr 0.6 to 1,000.

    The handbook stops counting the first row apart at ten rows, which makes a step of up to 5 %. Here it is always
    counted apart, so that the number of rows can be optimised.

    >>> round(tube_bank_nusselt(5000.0, 0.7, 2.0, 1.5, 8, staggered=True))
    82
    """
    lesser_ratio = (1 + longitudinal_ratio**-40) ** (-1 / 40)  # min(b, 1), rounded
    voidage = at_least(1 - pi / (4 * transverse_ratio * lesser_ratio), 0.05)
    streamed = reynolds * (pi / 2) / voidage
    laminar = 0.664 * sqrt(streamed) * prandtl ** (1 / 3)
    # The floors keep the pole of this denominator out of reach.
    damping = 1 + 2.443 * soft_floor(streamed, 1.0) ** -0.1 * (at_least(prandtl, 0.5) ** (2 / 3) - 1)
    turbulent = 0.037 * streamed**0.8 * prandtl / damping
    if staggered:
        gain = 2 / (3 * longitudinal_ratio)
    else:
        aspect = longitudinal_ratio / transverse_ratio
        gain = 0.7 * (aspect - 0.3) / (voidage**1.5 * (aspect + 0.7) ** 2)
    return (0.3 + sqrt(laminar**2 + turbulent**2)) * (1 + gain * (1 - 1 / rows)) / (pi / 2)


def _diagonal(transverse_ratio: Number, longitudinal_ratio: Number) -> tuple[Number, Number]:
    """The diagonal pitch ratio, and a weight that nears 1 where the two diagonal gaps are the narrowest section."""
    diagonal = at_least(sqrt(transverse_ratio**2 / 4 + longitudinal_ratio**2), 1.001)
    return diagonal, 1 / (1 + (2 * (diagonal - 1) / (transverse_ratio - 1)) ** 20)


def gap_velocity_ratio(transverse_ratio: Number, longitudinal_ratio: Number, *, staggered: bool) -> Number:
    """The velocity in the narrowest section over that in the empty duct.

    >>> gap_velocity_ratio(2.0, 1.5, staggered=False)
    2.0
    """
    transverse = transverse_ratio / (transverse_ratio - 1)
    if not staggered:
        return transverse
    diagonal, weight = _diagonal(transverse_ratio, longitudinal_ratio)
    return at_least(blend(transverse, transverse_ratio / (2 * (diagonal - 1)), weight), 1.0)


def tube_bank_loss_coefficient(
    reynolds: Number, transverse_ratio: Number, longitudinal_ratio: Number, rows: Number, *, staggered: bool
) -> Number:
    """K in Δp = K ρv²/2 for the whole bank, with v in the empty duct.

    Gaddis and Gnielinski (VDI Heat Atlas, as given in the TORCHE toolbox of Haefner and Carasik): each constriction
    loses ξ = ξ_laminar + ξ_turbulent (1 - exp(-(Re + Re₀)/Re₁)) heads of the velocity in the narrowest section. The
    end loss of banks under ten rows, at most 0.1/a² heads a row at five rows, is left out.

    >>> round(tube_bank_loss_coefficient(5000.0, 2.0, 1.5, 10, staggered=True))
    14
    """
    speedup = gap_velocity_ratio(transverse_ratio, longitudinal_ratio, staggered=staggered)
    gap_reynolds = reynolds * speedup
    aspect = longitudinal_ratio / transverse_ratio
    if staggered:
        diagonal, weight = _diagonal(transverse_ratio, longitudinal_ratio)
        narrowest_pitch = at_least(blend(transverse_ratio, diagonal, weight), 1.0)
        constrictions = rows - weight
        shape = 2.5 + 1.2 / (transverse_ratio - 0.85) ** 1.08 + 0.4 * (aspect - 1) ** 3 - 0.01 * (1 / aspect - 1) ** 3
        turbulent = at_least(shape, 0.1) / gap_reynolds**0.25 * (1 - exp(-(gap_reynolds + 200) / 1000))
    else:
        narrowest_pitch, constrictions = transverse_ratio, rows
        crowding = 1.2 * (1 - 0.94 / longitudinal_ratio) ** 0.6 / (transverse_ratio - 0.85) ** 1.3
        spacing = 0.03 * (transverse_ratio - 1) * (longitudinal_ratio - 1)
        shape = (0.22 + crowding) * 10 ** (0.47 * (aspect - 1.5)) + spacing
        turbulent = shape * gap_reynolds ** (-0.1 * aspect) * (1 - exp(-(gap_reynolds + 1000) / 2000))
    free_area = at_least(4 * transverse_ratio * longitudinal_ratio - pi, 0.1)
    laminar = 280 * pi * ((sqrt(longitudinal_ratio) - 0.6) ** 2 + 0.75) / (narrowest_pitch**1.6 * free_area)
    return (laminar / gap_reynolds + turbulent) * constrictions * speedup**2


def tube_bank_beam_length(diameter: Number, transverse_ratio: Number, longitudinal_ratio: Number) -> Number:
    """Mean beam length of the gas between the tubes, m: 3.6 V/A = 0.9 d (4ab/π - 1), as in the IDAES boiler exchanger.

    >>> round(tube_bank_beam_length(0.05, 2.0, 2.0), 3)
    0.184
    """
    return 0.9 * diameter * at_least(4 * transverse_ratio * longitudinal_ratio / pi - 1, 0.01)


def hoop_stress(pressure_difference: Number, outside_diameter: Number, wall_thickness: Number) -> Number:
    """Δp d / 2t in Pa, for an excess pressure inside (Kriško 2013, equation 80).

    On the outside diameter, this is never below the greatest stress in a thick wall.

    >>> round(hoop_stress(1e6, 0.028, 0.0026) / 1e6, 1)
    5.4
    """
    return pressure_difference * outside_diameter / (2 * wall_thickness)
