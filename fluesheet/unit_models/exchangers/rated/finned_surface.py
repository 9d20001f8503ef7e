"""A finned face as two patches: the roots, at the temperature of the wall, and the rest, behind a resistance.

Dry, the two give exactly the fin efficiency. Wet, the roots condense first, and the rest falls behind as a real fin
does under a stronger film. All in plain SI numbers, with resistances on the face's whole surface.
"""

from fluesheet.correlations.convection.finned_tubes import Keep
from fluesheet.correlations.smooth import Number
from fluesheet.unit_models.exchangers.rated.convection import LARGE
from fluesheet.unit_models.exchangers.rated.wet_wall import Flux, WetWall


class FinnedSurface:
    """Fins take `fin_share` of the surface. `tip` is the tip's temperature difference to the gas, over the root's.

    `taper` is a fin's section at the root over its mean section.
    """

    def __init__(
        self,
        film: Number,
        fouling: Number,
        fin_share: Number,
        efficiency: Number,
        tip: Number,
        taper: Number,
        keep: Keep,
    ) -> None:
        self._film, self._fouling, self._keep = film, fouling, keep
        self._cover = cover = keep(film + fouling, 1e-12, LARGE)
        lost = keep(abs(1 - efficiency), 0.0, 1.0)
        self._overall = keep(1 - fin_share * lost, 1e-12, 1.0)
        self.resistance = keep(cover * fin_share * lost / self._overall, 0.0, LARGE)
        """What conduction in dry fins adds to the film and the deposit."""
        # Fitted, so that the patches also match the exact efficiency under a film five times as strong.
        root = keep(taper * efficiency / (2 + 4 * efficiency), 0.0, 1.0)
        self._outer_share = keep(fin_share * (1 - root), 0.0, 1.0)
        self._lag = keep(lost / keep(efficiency - root, 1e-15, 1.0), 0.0, LARGE)
        self._to_tip = keep((1 - tip) * (1 + self._lag) * cover, 0.0, LARGE)

    def tip_rise(self, flux: Number, wet: Flux | None = None) -> Number:
        """Kelvins from the root to the tip, for a mean flux into the surface. `wet` is the same place's."""
        share = wet.outer / wet.total if wet else 1 / (self._overall * (1 + self._lag))
        return flux * share * self._to_tip

    def wet_flux(self, wall: WetWall, temperature: Number, difference: Number, beyond: Number) -> Flux:
        """As `WetWall.flux`; `beyond` includes the deposit and `resistance`."""
        keep = self._keep
        common = keep(abs(beyond - self._fouling - self.resistance), 0.0, LARGE)
        shares = 1 - self._outer_share, self._outer_share
        own = self._fouling, self._fouling + self._lag * self._cover
        # Each patch first gets the part of the wall and coolant that it has when dry.
        parts = [keep(common * self._overall * more, 0.0, LARGE) for more in (1.0, 1 + self._lag)]
        alone = [wall.flux(temperature, difference, one + part) for one, part in zip(own, parts, strict=True)]
        # One step of Newton's method then brings both to the same wall temperature.
        slopes = [keep(flux.slope, 1.0, LARGE) for flux in alone]
        answers = [keep(1 / (self._film / slope + one), 0.0, LARGE) for slope, one in zip(slopes, own, strict=True)]
        unloaded = [
            keep(flux.total * (1 + part * answer)) for flux, part, answer in zip(alone, parts, answers, strict=True)
        ]

        def mean(values: list[Number]) -> Number:
            return shares[0] * values[0] + shares[1] * values[1]

        total = keep(mean(unloaded) / (1 + common * keep(mean(answers), 0.0, LARGE)), 1e-12)
        joined = [keep(one - total * common * answer) for one, answer in zip(unloaded, answers, strict=True)]
        sensible = [
            flux.sensible + (one - flux.total) / slope for flux, one, slope in zip(alone, joined, slopes, strict=True)
        ]
        if_dry = keep(mean([flux.if_dry for flux in alone]), 1e-12)
        behind_film = total * common + mean([flux * one for flux, one in zip(joined, own, strict=True)])
        film = (if_dry + (if_dry * beyond - behind_film) / self._film) / total
        return Flux(total, keep(mean(sensible)), if_dry, alone[0].vapor, mean(slopes), joined[1], film)
