"""Mean sizes and a fitted distribution from a sieve analysis. These take floats, not Pyomo expressions.

An analysis is the edges of its size classes in m, from fine to coarse or the reverse, and the mass found between each
pair of edges, in any one unit. The pan's lower edge is 0. What stayed on the top sieve needs an upper edge too.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import exp, fsum, isfinite, log, log1p
from statistics import linear_regression

from fluesheet.errors import InputError


@dataclass(frozen=True)
class RosinRammler:
    """The distribution in which the mass fraction coarser than d is exp(-(d / size)^uniformity)."""

    size: float
    """In m; 36.8 % of the mass is coarser."""
    uniformity: float

    def oversize(self, diameter: float) -> float:
        """The mass fraction that a sieve of this aperture keeps.

        >>> round(RosinRammler(1e-3, 3.0).oversize(1e-3), 3)
        0.368
        """
        return exp(-((diameter / self.size) ** self.uniformity))

    @property
    def median(self) -> float:
        """The aperture in m that passes half of the mass."""
        return self.size * log(2) ** (1 / self.uniformity)

    @property
    def mode(self) -> float:
        """The diameter in m at the peak of the mass density, which is zero for a uniformity up to 1."""
        return self.size * max(1 - 1 / self.uniformity, 0.0) ** (1 / self.uniformity)


def sauter_mean(edges: Sequence[float], masses: Sequence[float]) -> float:
    """The diameter in m with the sample's surface per volume: 1 / Σ(x / d), d being the middle of each class.

    Balvín (2022), equation 58.

    >>> round(1000 * sauter_mean([0.5e-3, 1.5e-3, 2.5e-3], [30.0, 30.0]), 3)
    1.333
    """
    edges, fractions = _from_fine_to_coarse(edges, masses)
    return 1 / fsum(2 * part / (lower + upper) for part, (lower, upper) in zip(fractions, pairwise(edges), strict=True))


def fit_rosin_rammler(edges: Sequence[float], masses: Sequence[float]) -> RosinRammler:
    """The least-squares line of ln(-ln(oversize)) on ln(aperture), over the sieves that have mass on both sides.

    >>> fit = fit_rosin_rammler([0.0, 0.5e-3, 1e-3, 2e-3], [22.12, 41.09, 36.79])
    >>> round(1000 * fit.size, 2), round(fit.uniformity, 2)
    (1.0, 2.0)
    """
    edges, fractions = _from_fine_to_coarse(edges, masses)
    apertures, ordinates = [], []
    for index, edge in enumerate(edges):
        finer, coarser = fsum(fractions[:index]), fsum(fractions[index:])
        if finer > 0 and coarser > 0:
            apertures.append(log(edge))
            ordinates.append(log(log1p(finer / coarser)))
    if len(set(ordinates)) < 2:
        raise InputError("Sieve analysis: a Rosin-Rammler fit needs mass in at least three size classes.")
    slope, intercept = linear_regression(apertures, ordinates)
    return RosinRammler(size=exp(-intercept / slope), uniformity=slope)


def _from_fine_to_coarse(edges: Sequence[float], masses: Sequence[float]) -> tuple[list[float], list[float]]:
    """The checked edges in rising order, and the mass fractions between them."""
    if len(edges) != len(masses) + 1:
        raise InputError(f"Sieve analysis: {len(masses)} masses need {len(masses) + 1} edges, not {len(edges)}.")
    if not all(isfinite(number) and number >= 0 for number in (*edges, *masses)):
        raise InputError("Sieve analysis: edges and masses must be finite and not negative.")
    total = fsum(masses)
    if total == 0:
        raise InputError("Sieve analysis: the sample has no mass.")
    if edges[0] > edges[-1]:
        edges, masses = edges[::-1], masses[::-1]
    if any(lower >= upper for lower, upper in pairwise(edges)):
        raise InputError("Sieve analysis: the edges must be in order of size, each one once.")
    return list(edges), [mass / total for mass in masses]
