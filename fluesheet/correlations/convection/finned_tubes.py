"""Flow of a gas across banks of tubes with high circular or helical fins, and conduction in those fins.

Reynolds and Nusselt numbers are on the diameter of the bare tube, with the velocity in the narrowest section. The film
coefficient is that on the whole surface, before fin efficiency. Losses are in heads of the same velocity.

ESDU 86022 and the VDI Heat Atlas are as given in `ht`. ESCOA is Weierman's method of 1976, as in two open programs:
the Metroscope Modeling Library (heat transfer and ranges) and Wechsler's convection worksheet (all of it).
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import pi

from fluesheet.correlations.smooth import Number, at_most, clip, exp, log, minimum, sqrt

RANGES = {
    "esdu": {
        "reynolds": (5e3, 5e4),
        "tube_diameter": (9.5e-3, 50.8e-3),
        "fin_height": (8.4e-3, 15.9e-3),
        "fin_pitch": (2.3e-3, 6.35e-3),
    },
    "escoa": {
        "reynolds": (2e3, 5e5),
        "fin_height": (9.5e-3, 38.1e-3),
        "fin_thickness": (0.9e-3, 4.2e-3),
        "fin_pitch": (1 / 275, 1 / 39),
    },
}
ESDU_DIAMETER_RATIO = (1.2, 2.4)
"""Of the fins, over that of the tube."""

_RINGS = 3
_LARGE = 1e30
"""An upper bound, without which interval arithmetic cannot show a product to be defined."""
_ESCOA_FINS = {
    # By serrated and staggered: C3 = first + second × exp(−third × height / gap), and the power of that ratio in C4.
    (False, True): (0.35, 0.65, 0.25, 0.2),
    (False, False): (0.2, 0.65, 0.25, 0.15),
    (True, True): (0.55, 0.45, 0.35, 0.23),
    (True, False): (0.35, 0.5, 0.35, 0.2),
}

Keep = Callable[..., Number]


def _as_it_is(number: Number, *_: float) -> Number:
    return number


@dataclass(frozen=True)
class FinnedTube:
    """Lengths in m. `gap` is the clear distance between two fins. Serrated fins have a `segment_width`.

    >>> tube = FinnedTube(0.0254, 0.0159, 0.000406, 0.001903)
    >>> round(tube.surface / (pi * 0.0254), 2)
    23.61
    """

    diameter: Number
    height: Number
    thickness: Number
    gap: Number
    segment_width: Number | None = None

    @property
    def is_serrated(self) -> bool:
        return self.segment_width is not None

    @property
    def pitch(self) -> Number:
        return self.gap + self.thickness

    @property
    def diameter_ratio(self) -> Number:
        return 1 + 2 * self.height / self.diameter

    @property
    def mean_diameter(self) -> Number:
        """That of a strip with the fin's metal. Segments are cut from a straight strip, and spread as it is wound."""
        return self.diameter if self.is_serrated else self.diameter + self.height

    @property
    def sides(self) -> Number:
        """The wetted perimeter of a fin's section, over its width."""
        return 2.0 if self.segment_width is None else 2 + 2 * self.thickness / self.segment_width

    @property
    def fin_surface(self) -> Number:
        """For each metre of tube, as are `surface`, `fin_volume` and `shadow`."""
        rim = self.diameter if self.is_serrated else self.diameter + 2 * self.height
        return pi * (self.sides * self.height * self.mean_diameter + self.thickness * rim) / self.pitch

    @property
    def surface(self) -> Number:
        return self.fin_surface + pi * self.diameter * self.gap / self.pitch

    @property
    def fin_volume(self) -> Number:
        return pi * self.mean_diameter * self.height * self.thickness / self.pitch

    @property
    def shadow(self) -> Number:
        """The section that it takes from the flow."""
        return self.diameter + 2 * self.height * self.thickness / self.pitch


@dataclass(frozen=True)
class FinnedBank:
    """The pitches are in m, across the flow and along it.

    >>> bank = FinnedBank(FinnedTube(0.0508, 0.019, 0.0012, 1 / 197 - 0.0012, 0.004), 0.1, 0.1, 6, staggered=True)
    >>> round(bank.escoa_nusselt(1e4, 0.7) * escoa_temperature_factor(700.0, 550.0), 1)
    74.9
    """

    tube: FinnedTube
    across: Number
    along: Number
    rows: Number
    staggered: bool

    @property
    def open_share(self) -> Number:
        """The narrowest section over the face of the bank."""
        gap = self.across - self.tube.shadow
        if self.staggered:
            gap = minimum(gap, 2 * (sqrt(self.across**2 / 4 + self.along**2) - self.tube.shadow))
        return gap / self.across

    def esdu_nusselt(self, reynolds: Number, prandtl: Number) -> Number:
        """Nu = 0.242 Re^0.658 (gap / height)^0.297 (across / along)^−0.091 Pr^⅓, and less under four rows."""
        shape = (self.tube.gap / self.tube.height) ** 0.297 * (self.across / self.along) ** -0.091
        return 0.242 * reynolds**0.658 * prandtl ** (1 / 3) * shape * (0.68 + 0.08 * at_most(self.rows, 4.0))

    def esdu_loss(self, reynolds: Number) -> Number:
        """Of the whole bank, with its entry and exit. Of the data, 72 % lie within 10 %."""
        diameter = self.tube.diameter
        pitches = (self.across / diameter) ** -0.376 * (self.along / diameter) ** -0.546
        row = 4.567 * reynolds**-0.242 * (self.tube.surface / (pi * diameter)) ** 0.504 * pitches
        return 1 + self.open_share**2 + self.rows * row

    def vdi_nusselt(self, reynolds: Number, prandtl: Number) -> Number:
        """Nu = C Re^0.6 (surface / bare surface)^−0.15 Pr^⅓. From four rows, C is 0.38 staggered and 0.22 in line."""
        gains = (0.13, 0.03, 0.02) if self.staggered else (0.0, 0.0, 0.02)
        factor = 0.2 + sum(gain * clip(self.rows - row, 0.0, 1.0) for row, gain in enumerate(gains, 1) if gain)
        return factor * reynolds**0.6 * (self.tube.surface / (pi * self.tube.diameter)) ** -0.15 * prandtl ** (1 / 3)

    def escoa_nusselt(self, reynolds: Number, prandtl: Number) -> Number:
        """Nu = C1 C3 C5 Re Pr^⅓ √(fin diameter / tube diameter), before `escoa_temperature_factor`."""
        least, gain, decay, _ = _ESCOA_FINS[self.tube.is_serrated, self.staggered]
        fins = least + gain * exp(-decay * self.tube.height / self.tube.gap)
        aspect = self.along / self.across
        if self.staggered:
            layout = 0.7 + (0.7 - 0.8 * exp(-0.15 * self.rows**2)) * exp(-aspect)
        else:
            layout = 1.1 - (0.75 - 1.5 * exp(-0.7 * self.rows)) * exp(-2 * aspect)
        return 0.25 * reynolds**0.65 * prandtl ** (1 / 3) * fins * layout * sqrt(self.tube.diameter_ratio)

    def escoa_loss(self, reynolds: Number) -> Number:
        """4 f for each row, with f from C2 C4 C6. The term for the change of density is left out."""
        tube, aspect = self.tube, self.along / self.across
        crowding = (tube.height / tube.gap) ** _ESCOA_FINS[tube.is_serrated, self.staggered][3]
        if self.staggered:
            fins = 0.11 * exp(-0.7 * crowding * log(0.05 * self.across / tube.diameter)) * sqrt(tube.diameter_ratio)
            few = exp(-0.15 * self.rows**2)
            layout = 1.1 + (1.8 - 2.1 * few) * exp(-2 * aspect) - (0.7 - 0.8 * few) * exp(-0.6 * aspect)
        else:
            fins = 0.08 * exp(-1.1 * crowding * log(0.15 * self.across / tube.diameter)) * tube.diameter_ratio
            layout = 1.6 - (0.75 - 1.5 * exp(-0.7 * self.rows)) * exp(-0.2 * aspect**2)
        return 4 * self.rows * (0.07 + 8 * reynolds**-0.45) * fins * layout


def escoa_temperature_factor(gas_temperature: Number, fin_temperature: Number) -> Number:
    return (gas_temperature / fin_temperature) ** 0.25


def fin_conduction(reach: Number, radius_ratio: Number | None, keep: Keep = _as_it_is) -> tuple[Number, Number]:
    """A fin's efficiency, and its tip's temperature difference to the gas over its root's. The tip passes no heat.

    `reach` is m l, with m² = h × perimeter / (k × section). A straight fin has no `radius_ratio`, tip over root. A
    circular one is cut into rings whose section grows exponentially, which needs no Bessel functions. For ratios up to
    3, the efficiency is within 1.5 % of the exact one.

    >>> [round(one, 3) for one in fin_conduction(1.0, None)]  # tanh(1) and 1 / cosh(1)
    [0.762, 0.648]
    >>> round(fin_conduction(0.6202, 2.25)[0], 2)  # Kern and Kraus: 0.841
    0.84
    """
    if radius_ratio is None:
        decay = keep(exp(-reach), 0.0, 1.0)
        return _tanh_ratio(reach, decay, keep), keep(2 * decay / (1 + decay**2), 0.0, 1.0)
    growth = keep(radius_ratio ** (1 / _RINGS), 1.0, _LARGE)
    flare = keep(log(radius_ratio) / (2 * _RINGS), 1e-9, _LARGE)
    widths = [growth**ring for ring in range(_RINGS)]
    height = keep(sum(widths), 1.0, _LARGE)
    # `drawn` is the length of fin at the local temperature and section that would pass the same heat, in fin heights.
    drawn, ideal, tip = 0.0, 0.0, 1.0
    for width in reversed(widths):
        width = keep(width / height, 1e-12, 1.0)
        rate = keep(sqrt((reach * width) ** 2 + flare**2), 1e-9, _LARGE)
        decay = keep(exp(-rate), 0.0, 1.0)
        damped = _tanh_ratio(rate, decay, keep)
        rise = keep(1 + (reach**2 * drawn * width - flare) * damped, 1e-12, _LARGE)
        drawn = keep((drawn + (width + flare * drawn) * damped) / rise, 0.0, _LARGE)
        ideal = keep(ideal * growth + width * (growth - 1) / (2 * flare), 1e-12, _LARGE)
        tip = keep(tip * 2 * decay / (1 + decay**2) / (sqrt(growth) * rise), 0.0, 1.0)
    return keep(drawn / ideal, 1e-12, 1.0), tip


def _tanh_ratio(argument: Number, decay: Number, keep: Keep) -> Number:
    """tanh(x) / x, from exp(−x)."""
    return keep((1 - decay**2) / ((1 + decay**2) * argument), 1e-12, 1.0)


def escoa_fin_efficiency(straight: Number, tube: FinnedTube) -> Number:
    """From that of a straight fin. It is under the theoretical one, since the film is not the same all over a fin.

    >>> round(escoa_fin_efficiency(0.8, FinnedTube(0.05, 0.019, 0.001, 0.004, 0.004)), 3)
    0.784
    """
    if tube.is_serrated:
        return straight * (0.9 + 0.1 * straight)
    uneven = straight * (0.7 + 0.3 * straight)
    # The bracket would turn negative for fins nine times as wide as their tube.
    return uneven * (1 - 0.45 * at_most(log(tube.diameter_ratio), 2.0) * (1 - uneven))
