"""Hottel's direct exchange areas in a cylinder of grey gas, cut into equal axial zones.

Every area is a first or second difference of three transmissions between cross-sections of an endless cylinder.
Reciprocity and summation therefore hold exactly. A transmission is an average of Beer's law over the chords that cross
both sections, scaled to the exact view factor, so a clear gas is exact too.

Within the range below, and for an absorption coefficient times diameter up to 150, an area is within 1.5 % of the exact
integral, or, if it is under a thousandth of the smaller zone's total, within 1.5 % of that thousandth. The method is
that of Hottel and Sarofim (1967), as outlined by Štulíř (2002); the integrals are derived from the geometry.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from math import pi
from typing import NamedTuple

from fluesheet.correlations.smooth import Number, exp, sqrt

ZONE_ASPECT_RANGE = (0.1, 10.0)
"""Zone length over diameter."""

# Both tables are quadrature rules printed by scripts/fit_chord_quadrature.py. Lengths are in diameters.
# Span across the axis, axial reach beyond the two sections, weight.
_CHORDS = (
    (0.0778308, 0.0207469, 4.93538e-08),
    (0.358932, 0.0274465, 0.000212001),
    (0.834018, 0.112828, 0.0838446),
    (0.22327, 0.156307, 0.000149259),
    (0.566136, 0.383621, 0.0759268),
    (0.994301, 0.489931, 1.08844),
    (0.787175, 1.01458, 2.01763),
    (0.968821, 1.93813, 13.9617),
    (0.774009, 5.06863, 112.714),
    (0.993353, 15.6527, 1266.49),
    (0.993289, 37.2392, 2187.25),
    (0.994801, 91.4733, 64789.9),
)
# Length, share of the mantle's emission.
_MANTLE_CHORDS = (
    (0.015004, 0.000304441),
    (0.06629, 0.0042351),
    (0.2095, 0.0346547),
    (0.525864, 0.189279),
    (0.981371, 0.634569),
    (1.7874, 0.130337),
    (5.17878, 0.00615264),
    (9.60981, 0.000438064),
    (38.5776, 2.93997e-05),
)
# Turns (1 - exp(-depth)) / depth into Simpson's rule where that would be 0 / 0. A power of two adds no rounding.
_SMALL_DEPTH = 2**-13

Store = Callable[[str, Number], Number]
"""Takes a unique name and a fraction between 0 and 1, and returns what stands for it, such as a variable."""


class Transmissions(NamedTuple):
    """Exchange areas across the gap between two cross-sections, over the area of a cross-section.

    A disc fills its section; a mantle runs from its section away from the gap, without end.
    """

    disc_to_disc: Number
    disc_to_mantle: Number
    mantle_to_mantle: Number


class ExchangeAreas(NamedTuple):
    """Direct exchange areas, m². Surfaces run inlet disc, rings, outlet disc; `gas_surface` has a row per gas zone."""

    surface_surface: list[list[Number]]
    gas_surface: list[list[Number]]
    gas_gas: list[list[Number]]


def disc_view_factor(separation: Number) -> Number:
    """View factor between equal coaxial discs, F = 1 / (z + sqrt(1 + z²))², with the separation z in diameters.

    >>> round(disc_view_factor(0.5), 4)
    0.382
    """
    return (separation + sqrt(1 + separation**2)) ** -2


def transmissions(separation: Number, optical_diameter: Number) -> Transmissions:
    """The three transmissions at a separation in diameters, for an absorption coefficient times diameter of k.

    For a chord with length s between the sections and u outside them, they are exp(-ks), exp(-ks) (1 - exp(-ku)) / ku
    and exp(-k (s + u)).

    >>> [round(fraction, 2) for fraction in transmissions(0.5, 1.0)]
    [0.21, 0.11, 0.06]
    """
    total = disc_to_disc = disc_to_mantle = mantle_to_mantle = 0.0
    for span, overhang, weight in _CHORDS:
        rise = separation + overhang
        length_squared = span**2 + rise**2
        share = weight / length_squared**2
        depth = optical_diameter * sqrt(length_squared)
        crossing, whole = exp(-depth * separation / rise), exp(-depth)
        midway = exp(-depth * (separation + overhang / 2) / rise)
        escaping = (1 + _SMALL_DEPTH) * crossing + 4 * _SMALL_DEPTH * midway - (1 - _SMALL_DEPTH) * whole
        total = total + share
        disc_to_disc = disc_to_disc + share * crossing
        disc_to_mantle = disc_to_mantle + share * escaping / (depth * overhang / rise + 6 * _SMALL_DEPTH)
        mantle_to_mantle = mantle_to_mantle + share * whole
    scale = disc_view_factor(separation) / total
    return Transmissions(scale * disc_to_disc, scale * disc_to_mantle, scale * mantle_to_mantle)


def endless_cylinder_emissivity(optical_diameter: Number) -> Number:
    """Emissivity of a grey gas to the mantle of an endless cylinder: the mean of 1 - exp(-k length) over all chords.

    >>> round(endless_cylinder_emissivity(1.0), 2)
    0.6
    """
    # Rescaling undoes the table's rounding, which would spoil the thin and thick limits.
    total = sum(share for _, share in _MANTLE_CHORDS)
    mean = sum(length * share for length, share in _MANTLE_CHORDS) / total
    return sum(share / total * (1 - exp(-length / mean * optical_diameter)) for length, share in _MANTLE_CHORDS)


def exchange_areas(
    zones: int, diameter: Number, zone_length: Number, absorption_coefficient: Number, store: Store | None = None
) -> ExchangeAreas:
    """Direct exchange areas for one grey gas; lengths in m, the absorption coefficient in 1/m.

    The rows of a surface sum to its area, those of a gas zone to 4 k V. In a model, pass `store`: each of the
    3 zones + 4 long expressions is used many times, and with variables in their place every area is a few terms.

    >>> areas = exchange_areas(1, diameter=1.0, zone_length=1.0, absorption_coefficient=1.0)
    >>> round(sum(areas.gas_surface[0]) / (1.5 * pi), 2)
    0.46
    """
    keep = store or (lambda _name, fraction: fraction)
    aspect, optical_diameter = zone_length / diameter, absorption_coefficient * diameter
    gaps = []
    for gap in range(zones + 1):
        fractions = transmissions(gap * aspect if gap else 0.0, optical_diameter)._asdict()
        gaps.append(Transmissions(*(keep(f"{name}_{gap}", fraction) for name, fraction in fractions.items())))
    emissivity = keep("endless_cylinder_emissivity", endless_cylinder_emissivity(optical_diameter))

    disc, ring = pi / 4 * diameter**2, pi * diameter * zone_length
    gas_disc = _disc_to_zones([gap.disc_to_disc - gap.disc_to_mantle for gap in gaps], disc)
    gas_ring = _zone_to_zone([gap.disc_to_mantle - gap.mantle_to_mantle for gap in gaps], disc, ring * emissivity)
    gas_gas = _zone_to_zone(
        [gap.disc_to_disc - 2 * gap.disc_to_mantle + gap.mantle_to_mantle for gap in gaps],
        disc,
        ring * (optical_diameter - emissivity),
    )
    surface_surface = _surface_surface(gaps, disc, ring * (1 - emissivity))
    return ExchangeAreas(surface_surface, _between_discs(gas_ring, gas_disc), gas_gas)


def clear_exchange_areas(zones: int, diameter: Number, zone_length: Number) -> list[list[Number]]:
    """Exact surface-to-surface areas, m², through a clear gas: area times view factor, ordered as in `ExchangeAreas`.

    >>> [round(area / (pi / 4), 4) for area in clear_exchange_areas(1, diameter=1.0, zone_length=0.5)[0]]
    [0.0, 0.618, 0.382]
    """
    view_factors = [disc_view_factor(gap * zone_length / diameter) if gap else 1.0 for gap in range(zones + 1)]
    gaps = [Transmissions(factor, factor, factor) for factor in view_factors]
    return _surface_surface(gaps, pi / 4 * diameter**2, pi * diameter * zone_length)


def _surface_surface(gaps: Sequence[Transmissions], disc: Number, ring_to_mantle: Number) -> list[list[Number]]:
    disc_ring = _disc_to_zones([gap.disc_to_mantle for gap in gaps], disc)
    ring_ring = _zone_to_zone([gap.mantle_to_mantle for gap in gaps], disc, ring_to_mantle)
    end_to_end = disc * gaps[-1].disc_to_disc
    return [[0.0, *disc_ring, end_to_end], *_between_discs(ring_ring, disc_ring), [end_to_end, *disc_ring[::-1], 0.0]]


def _disc_to_zones(beyond: Sequence[Number], disc: Number) -> list[Number]:
    """A zone takes what passes its near face and not its far one."""
    return [disc * (near - far) for near, far in pairwise(beyond)]


def _zone_to_zone(beyond: Sequence[Number], disc: Number, total: Number) -> list[list[Number]]:
    """Second differences; a zone keeps what is left of its total with the whole endless cylinder."""
    zones = range(len(beyond) - 1)
    by_offset = [total - 2 * disc * (beyond[0] - beyond[1])]
    by_offset += [disc * (beyond[offset - 1] - 2 * beyond[offset] + beyond[offset + 1]) for offset in zones[1:]]
    return [[by_offset[abs(row - column)] for column in zones] for row in zones]


def _between_discs(to_rings: Sequence[Sequence[Number]], to_disc: Sequence[Number]) -> list[list[Number]]:
    return [[to_disc[zone], *row, to_disc[-1 - zone]] for zone, row in enumerate(to_rings)]
