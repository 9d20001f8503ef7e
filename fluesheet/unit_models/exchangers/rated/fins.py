"""The outside of a tube bank whose tubes have fins."""

from functools import cached_property
from math import inf, pi
from typing import Any

from fluesheet.correlations.convection import finned_tubes
from fluesheet.correlations.convection.finned_tubes import FinnedBank, FinnedTube, fin_conduction
from fluesheet.correlations.materials import MATERIALS
from fluesheet.correlations.smooth import Number, at_least, blend, maximum, sqrt
from fluesheet.correlations.two_phase import TUBE_DRAIN_RATIO
from fluesheet.errors import InputError
from fluesheet.measures import kinds
from fluesheet.measures.quantity import NON_NEGATIVE, Option, Quantity
from fluesheet.property_packages.state import si
from fluesheet.unit_models.exchangers.rated.convection import LARGE, Channel
from fluesheet.unit_models.exchangers.rated.finned_surface import FinnedSurface
from fluesheet.unit_models.exchangers.rated.passage import advise_on_ratio
from fluesheet.unit_models.exchangers.rated.solid_material import material_property, material_quantities
from fluesheet.unit_models.exchangers.rated.wall_exchanger import Face

_FINNED = ("fins=solid", "fins=serrated")
_SOLID_LAWS = {"staggered": ("esdu", "vdi", "escoa"), "in_line": ("vdi", "escoa")}
"""The first is the automatic one."""
_LEAST_GAP = 0.05
"""Between two fins, as a share of their pitch."""
_LEAST_OPENING = 0.005
"""The share of the face that stays open to the gas even if the fins would overlap."""
_TOUCHING = 1 - 1e-9
"""Fins of neighbouring tubes may just touch."""
_CAPILLARY_LENGTH = 2.6e-3
"""√(σ / ρ g) of water at 50 °C. Drops can bridge a narrower gap."""


def _size(name: str, meaning: str, bounds: tuple[float, float], guess: float, *only_with: str) -> Quantity:
    return Quantity(name, kinds.SMALL_LENGTH, meaning, bounds, guess=guess, only_with=only_with or _FINNED)


OPTIONS = (
    Option("fins", "on the outside of the tubes, circular or helical", "none", ("none", "solid", "serrated")),
    Option("fin_material", "by default that of the tubes", "same", ("same", *MATERIALS)),
    Option(
        "fin_correlation",
        "automatic is ESDU for solid fins, VDI if those are in line, and ESCOA for serrated ones",
        "automatic",
        ("automatic", "esdu", "vdi", "escoa"),
    ),
)
INPUTS = (
    _size("fin_height", "from the tube to the tip", (5e-4, 0.1), 0.012),
    _size("fin_thickness", "mean", (5e-5, 0.02), 1e-3),
    _size("fin_pitch", "from one fin to the next: 5 mm for 200 fins a metre", (5e-4, 0.2), 5e-3),
    _size("fin_segment_width", "of one tooth of a serrated fin", (5e-4, 0.1), 4e-3, "fins=serrated"),
    *material_quantities("density", "conductivity", of="fin_material"),
)
RESULTS = (
    Quantity("fin_diameter", kinds.SMALL_LENGTH, "over the tips", (2e-3, 1.0), only_with=_FINNED),
    Quantity(
        "bare_area",
        kinds.AREA,
        "outside surface that the tubes would have without fins",
        (1e-4, inf),
        only_with=_FINNED,
    ),
    Quantity("fin_mass", kinds.MASS, "the fins' part of `mass`", NON_NEGATIVE, only_with=_FINNED),
    Quantity("fin_efficiency", kinds.FRACTION, "of a dry fin, with its deposit", NON_NEGATIVE, only_with=_FINNED),
    Quantity("fin_tip_temperature", kinds.TEMPERATURE, "of the metal, where it is hottest", only_with=_FINNED),
)


def fins_of(bank: Any, side: str, pitch_ratios: tuple[Number, Number]) -> "Fins | None":
    """None for plain tubes. What is written must suit the kind of fin, or it would count for nothing."""
    config, name = bank.config, bank.local_name
    if config.fins == "none":
        stray = [one.name for one in (*INPUTS, *RESULTS) if bank.has(one.name)]
        if stray := stray + [one.name for one in OPTIONS if config[one.name] != one.default]:
            raise InputError(f'{name}: {stray[0]} is for finned tubes; write fins = "solid" or "serrated"')
        return None
    if config.fins == "solid" and bank.has("fin_segment_width"):
        raise InputError(f'{name}: solid fins have no fin_segment_width; write fins = "serrated"')
    if not hasattr(bank.state(f"{side}_inlet").params, "species"):
        raise InputError(
            f"{name}: the fin correlations are for a gas outside the tubes, and the {side} stream is none; "
            f'if it runs in the tubes, write inside = "{side}"'
        )
    laws = _SOLID_LAWS[config.layout] if config.fins == "solid" else ("escoa",)
    law = laws[0] if config.fin_correlation == "automatic" else config.fin_correlation
    if law not in laws:
        raise InputError(
            f'{name}: {law.upper()} does not cover {config.fins} fins with layout = "{config.layout}"; '
            f'write fin_correlation = "{laws[0]}"'
        )
    return Fins(bank, side, pitch_ratios, law)


class Fins:
    """Defines the `area` of `bank` and RESULTS, but for `bare_area` and the tip. The gas of `side` flows over them."""

    def __init__(self, bank: Any, side: str, pitch_ratios: tuple[Number, Number], law: str) -> None:
        self._bank, self._side, self._law, self._keep = bank, side, law, bank.keep
        # VDI gives neither a pressure drop nor ranges.
        self._loss_law = "esdu" if law != "escoa" and bank.config.layout == "staggered" else "escoa"
        diameter, pitch, thickness = si(bank.tube_diameter), si(bank.fin_pitch), si(bank.fin_thickness)
        bank.require(
            1 - _LEAST_GAP - thickness / pitch, "fins of {fin_thickness} leave no gap at a pitch of {fin_pitch}"
        )
        gap = bank.keep(at_least(pitch - thickness, _LEAST_GAP * pitch), 1e-5, 1.0)
        width = si(bank.fin_segment_width) if bank.config.fins == "serrated" else None
        self._tube = tube = FinnedTube(diameter, si(bank.fin_height), thickness, gap, width)
        pitches = (bank.keep(ratio * diameter, 1e-3, 1e3) for ratio in pitch_ratios)
        self._layout = FinnedBank(tube, next(pitches), next(pitches), bank.rows, bank.config.layout == "staggered")
        self._surface = bank.keep(tube.surface, 1e-6, LARGE)
        self._fin_share = bank.keep(tube.fin_surface / self._surface, 0.0, 1.0)

        length = si(bank.tube_length) * bank.tubes
        density = material_property(bank, "density", "fin_material")
        bank.define("fin_diameter", bank.tube_diameter + 2 * bank.fin_height)
        bank.define("area", self._surface * length * kinds.AREA.pyomo_units)
        bank.define("fin_mass", tube.fin_volume * length * density * kinds.MASS.pyomo_units)
        across, along = bank.transverse_pitch / bank.fin_diameter, bank.longitudinal_pitch / bank.fin_diameter
        for distance in (
            across,
            *((sqrt(across**2 / 4 + along**2), 2 * along) if self._layout.staggered else (along,)),
        ):
            bank.require(
                distance - _TOUCHING,
                "fins of {fin_diameter} across would overlap at pitches of {transverse_pitch} and {longitudinal_pitch}",
            )

    def face(self, passes: Number) -> Face:
        bank, layout = self._bank, self._layout
        opening = self._keep(at_least(layout.open_share, _LEAST_OPENING), _LEAST_OPENING, 1.0)

        def loss(reynolds: Number) -> Number:
            crossing = layout.esdu_loss(reynolds) if self._loss_law == "esdu" else layout.escoa_loss(reynolds)
            return passes * crossing + (passes - 1) * bank.pass_loss_coefficient * opening**2

        def nusselt(*_: Number) -> Number:
            if self._law != "escoa":
                return self._isothermal_nusselt
            gas = bank.passages[self._side].temperature
            return self._isothermal_nusselt * finned_tubes.escoa_temperature_factor(gas, self.mean_temperature)

        channel = Channel(si(bank.width) * si(bank.tube_length) * opening / passes, self._tube.diameter, loss, nusselt)
        return Face(channel, si(bank.area), TUBE_DRAIN_RATIO * si(bank.fin_diameter) * bank.rows, self._under)

    @property
    def beam_length(self) -> Number:
        """3.6 V/A, of all the gas and all the surface."""
        tube, cell = self._tube, self._layout.across * self._layout.along
        return 3.6 * at_least(cell - pi / 4 * tube.diameter**2 - tube.fin_volume, 0.01 * cell) / self._surface

    @cached_property
    def mean_temperature(self) -> Number:
        """Of the surface, from convection alone. Radiation and ESCOA's film depend a little on it."""
        bank, inside = self._bank, self._bank.config.inside
        gas, other = bank.passages[self._side], bank.passages[inside]
        convection = self._isothermal_nusselt * gas.regimes[0].conductivity / self._tube.diameter
        film = self._keep(1 / self._keep(convection, 1e-9, LARGE), 1e-13, LARGE)
        cover = film + self._fouling
        overall = self._keep(1 - self._fin_share * (1 - self._efficiency(cover)), 1e-12, 1.0)
        inner = 1 / other.convection(other.regimes[0]) if other.is_gas else bank.mean_film(inside)
        total = self._keep(cover / overall + bank.wall_resistance + bank.on_area(inside, inner), 1e-12, LARGE)
        return self._keep(blend(gas.temperature, other.temperature, film / total), 100.0, LARGE)

    def advise(self) -> None:
        bank, law = self._bank, f"the {self._loss_law.upper()} correlations for fins"
        for name, limits in finned_tubes.RANGES[self._loss_law].items():
            bank.advise_range(f"{self._side}_{name}" if name == "reynolds" else name, limits, law)
        if self._loss_law == "esdu":
            ratio, limits = self._tube.diameter_ratio, finned_tubes.ESDU_DIAMETER_RATIO
            advise_on_ratio(bank, "fin_diameter", ratio, limits, law, "diameters of {tube_diameter}")
        if self._side == "hot" and bank.wet_wall:
            bank.advise(
                maximum(si(bank.dew_point_margin), self._tube.gap / _CAPILLARY_LENGTH - 1),
                "condensate can bridge fins at a pitch of {fin_pitch}, so the dry pressure drop is too low",
                is_range=True,
            )

    @property
    def _fouling(self) -> Number:
        return si(self._bank.component(f"{self._side}_fouling"))

    @cached_property
    def _isothermal_nusselt(self) -> Number:
        """A gas has one regime, so one number serves."""
        gas = self._bank.passages[self._side]
        (regime,) = gas.regimes
        law = getattr(self._layout, f"{self._law}_nusselt")
        return self._keep(law(gas.reynolds(regime), self._keep(regime.prandtl, 0.01, LARGE)), 1e-12, LARGE)

    def _conduction(self, cover: Number, height: Number, *, is_circular: bool) -> tuple[Number, Number]:
        """Under a film and a deposit whose resistance is `cover`."""
        tube, conductivity = self._tube, material_property(self._bank, "conductivity", "fin_material")
        reach = self._keep(height * sqrt(tube.sides / (cover * conductivity * tube.thickness)), 1e-12, LARGE)
        ratio = self._keep(1 + 2 * height / tube.diameter, 1.001, LARGE) if is_circular else None
        return fin_conduction(reach, ratio, self._keep)

    @property
    def _height_with_rim(self) -> Number:
        return self._tube.height + self._tube.thickness / 2

    def _efficiency(self, cover: Number) -> Number:
        """ESCOA goes with its own."""
        if self._law != "escoa":
            return self._conduction(cover, self._tube.height, is_circular=True)[0]
        straight = self._conduction(cover, self._height_with_rim, is_circular=False)[0]
        return self._keep(finned_tubes.escoa_fin_efficiency(straight, self._tube), 1e-15, 1.0)

    def _under(self, film: Number) -> FinnedSurface:
        tube, film = self._tube, self._keep(film, 1e-13, LARGE)
        efficiency = self._efficiency(film + self._fouling)
        self._bank.define("fin_efficiency", efficiency)
        tip = self._conduction(film + self._fouling, self._height_with_rim, is_circular=not tube.is_serrated)[1]
        taper = tube.diameter / tube.mean_diameter
        return FinnedSurface(film, self._fouling, self._fin_share, efficiency, tip, taper, self._keep)
