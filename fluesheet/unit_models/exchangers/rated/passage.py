"""One stream on its way through hardware: its velocity, friction and film coefficient. All in plain SI numbers."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from scipy.constants import R as GAS_CONSTANT

from fluesheet.correlations.convection.channels import GNIELINSKI_REYNOLDS, RELATIVE_ROUGHNESS, TRANSITION_REYNOLDS
from fluesheet.correlations.smooth import (
    Number,
    at_least,
    at_most,
    blend,
    choose,
    clip,
    maximum,
    minimum,
    soft_floor,
)
from fluesheet.correlations.two_phase import boiling_coefficient, condensate_film_resistance, condensing_gas_coefficient
from fluesheet.measures import kinds
from fluesheet.measures.quantity import NON_NEGATIVE, Quantity
from fluesheet.measures.unit_text import ATMOSPHERE
from fluesheet.property_packages.estimates import now
from fluesheet.property_packages.state import Zone, si
from fluesheet.property_packages.steam_tables import Isobar
from fluesheet.unit_models.base import Unit
from fluesheet.unit_models.declarations import KELVIN
from fluesheet.unit_models.exchangers.rated.convection import PROPERTY_FLOORS, Channel, ChannelFlow, Regime

LARGEST_PRESSURE_LOSS = 0.8
"""As a share of the inlet pressure."""
_NO_LENGTH = 1e-9
"""A regime with a smaller share of the length takes the mean enthalpy of its duty."""
_VISCOSITY_CHANGE = 10.0
"""Of a liquid, from end to end."""
_FAST_GAS = 0.3**2 * 1.4
"""ρv²/p at 0.3 of the speed of sound in air."""


def passage_quantities(prefix: str = "", velocity: str = "mean velocity") -> tuple[Quantity, ...]:
    """What `Passage.define_flow` defines."""
    return (
        Quantity(f"{prefix}pressure_drop", kinds.PRESSURE_DIFFERENCE, "inlet less outlet pressure", NON_NEGATIVE),
        Quantity(f"{prefix}velocity", kinds.VELOCITY, velocity, NON_NEGATIVE),
        Quantity(f"{prefix}reynolds", kinds.NUMBER, "Reynolds number at that velocity", NON_NEGATIVE),
    )


def usual_flow_area(inlet: Any) -> Number:
    """For starting values: the section in which a stream would have an ordinary velocity."""
    density = rough_state(inlet)[1]
    return at_least(now(inlet.mass_flow) / density / choose(300 - density, 15.0, 1.0), 1e-4)


def rough_state(state: Any) -> tuple[Number, Number]:
    """Temperature and density for starting values. Pyomo would take up to seconds to evaluate the exact ones."""
    if hasattr(state.params, "species"):
        return now(state.temperature), now(state.pressure * state.molar_mass / state.temperature) / GAS_CONSTANT
    if hasattr(state, "liquid"):
        return now(state.temperature), state.liquid.at(now(state.temperature)).density
    isobar, enthalpy = Isobar(now(state.pressure)), now(state.plain_enthalpy)
    density = choose(
        isobar.quality(enthalpy) - 0.1, isobar.vapor("density", enthalpy), isobar.liquid("density", enthalpy)
    )
    return isobar.temperature(enthalpy), density


def roughness(default: float) -> Quantity:
    return Quantity(
        "roughness", kinds.SMALL_LENGTH, "of the inner wall; it raises friction only", (0.0, 0.05), default=default
    )


def relative_roughness(unit: Unit, diameter: Number) -> Number:
    """The unit's `roughness` over a plain diameter."""
    ratio = si(unit.roughness) / diameter
    unit.require(0.5 - ratio, "a roughness of {roughness} would close the channel")
    unit.advise(
        RELATIVE_ROUGHNESS[1] - ratio,
        "a roughness of {roughness} is beyond the range of the friction law",
        is_range=True,
    )
    return unit.keep(at_most(ratio, 0.5), 0.0, 0.5)


def advise_on_ratio(unit: Unit, name: str, ratio: Number, limits: tuple[float, float], law: str, measure: str) -> None:
    """Like `Unit.advise_range`, for a dimension whose range is given as a ratio; `measure` says to what."""
    low, high = limits
    unit.advise(
        (ratio - low) * (high - ratio) / (high - low) ** 2,
        f"{name} is {{{name}}}, outside the range of {law}, {low:g} to {high:g} {measure}",
        is_range=True,
    )


def advise_on_plain_channel(unit: Unit, name: str) -> None:
    """Warns where the Reynolds number of this name is in neither the laminar nor the turbulent laws' range."""
    unit.advise_range(name, (0.0, GNIELINSKI_REYNOLDS[1]), "Gnielinski's correlation")
    advise_on_transition(unit, name)


def advise_on_transition(unit: Unit, name: str) -> None:
    (low, high), reynolds = TRANSITION_REYNOLDS, unit.component(name)
    unit.advise(
        (reynolds / low - 1) * (reynolds / high - 1),
        f"{name} is {{{name}}}, between laminar and turbulent flow ({low:g} to {high:g}), where real channels scatter "
        "and a smaller unit may do the same duty",
        is_range=True,
    )


class Passage(ChannelFlow):
    """A gas or a liquid has one regime, at the mean of its ends. Water has liquid, wet and steam.

    `prefix` leads the names of the stream's ports and quantities.
    """

    def __init__(self, unit: Unit, prefix: str, channel: Channel) -> None:
        self.unit, self.prefix = unit, prefix
        self.inlet, self.outlet = self.ends = unit.state(f"{prefix}inlet"), unit.state(f"{prefix}outlet")
        self.is_gas = hasattr(self.inlet.params, "species")
        self.is_water = hasattr(self.inlet, "isobar")
        self.pressure = unit.keep(sum(si(end.pressure) for end in self.ends) / 2, *self.inlet.pressure.bounds)
        self.inlet_temperature, outlet_temperature = (self._keep(end.temperature / KELVIN) for end in self.ends)
        self.temperature = unit.keep((self.inlet_temperature + outlet_temperature) / 2, 100.0, 1e4)
        self.mass_flow = self._keep(self.inlet.mass_flow / kinds.MASS_FLOW.pyomo_units, 0.0)
        self.regimes = self._water_regimes() if self.is_water else [self._single_regime()]
        self._along = self.regimes
        # Condensate takes no room in a gas.
        moving = self._keep(1 - sum(end.liquid_share for end in self.ends) / 2) if self.is_gas else 1.0
        super().__init__(unit, channel, self.mass_flow * moving)

    def mean(self, of: Callable[[Regime], Number]) -> Number:
        return self._keep(sum(regime.share * of(regime) for regime in self._along), 0.0)

    def spread_by_length(self, pieces: list[tuple[Number, list[Number], Number]]) -> None:
        """Lets the regimes of water count by their lengths in `define_flow`, and not by their duties.

        Each piece has its share of the length, the shares of the three regimes in it, and its mean enthalpy.
        """
        lengths, enthalpies = [], []
        for index, by_duty in enumerate(self._enthalpies):
            parts = [(self._keep(length * shares[index]), enthalpy) for length, shares, enthalpy in pieces]
            length = self._keep(sum(part for part, _ in parts))
            weighted = sum(part * enthalpy for part, enthalpy in parts) + _NO_LENGTH * by_duty
            lengths.append(length)
            enthalpies.append(self._keep(weighted / (abs(length) + _NO_LENGTH)))
        liquid, _, steam = self.regimes
        density = self._keep(self._isobar.vapor("density", enthalpies[2]), PROPERTY_FLOORS["density"])
        regimes = liquid, self._wet_steam(enthalpies[1]), replace(steam, density=density)
        self._along = [replace(regime, share=length) for regime, length in zip(regimes, lengths, strict=True)]

    def define_flow(self) -> None:
        """Defines the unit's `passage_quantities`."""
        unit, prefix = self.unit, self.prefix

        def drop(regime: Regime) -> Number:
            reynolds = self.reynolds(regime)
            # Written to stay proportional to the flow as that stops.
            drag = self.channel.loss(reynolds) * reynolds * regime.viscosity / self.channel.diameter
            return drag * self.mass_flux / (2 * regime.density)

        velocity = self.mean(lambda regime: self.mass_flux / regime.density)
        unit.define(f"{prefix}velocity", velocity * kinds.VELOCITY.pyomo_units)
        unit.define(f"{prefix}reynolds", self.mean(self.reynolds))
        # With the ceiling, hardware that is far too small still has a solution, from which a search can go on.
        needed, ceiling = self.mean(drop), LARGEST_PRESSURE_LOSS * si(self.inlet.pressure)
        unit.define(f"{prefix}pressure_drop", minimum(needed, ceiling) * kinds.PRESSURE_DIFFERENCE.pyomo_units)
        side = f"the {prefix.replace('_', ' ')}stream"
        unit.require(
            1 - needed / ceiling,
            f"{side} cannot get through: friction would take over {LARGEST_PRESSURE_LOSS:.0%} of its inlet pressure, "
            f"{{{prefix}inlet.pressure}}",
        )
        if self.is_gas:
            unit.advise(
                _FAST_GAS - self.mass_flux * velocity / self.pressure,
                f"{side} moves at {{{prefix}velocity}}, over 0.3 of the speed of sound; the pressure drop is rough",
                is_range=True,
            )
        elif not self.is_water:
            first, last = (end.isotherm.viscosity for end in self.ends)
            unit.advise(
                _VISCOSITY_CHANGE - maximum(first / last, last / first) * at_most(self.mass_flow / 1e-6, 1.0),
                f"the viscosity of {side} changes over {_VISCOSITY_CHANGE:g}-fold, but its film and friction are "
                "taken at the mean temperature, and so are rough; divide the unit into several in series",
            )

    def film_resistances(
        self, zones: list[Zone], heated: Number, heat_flux: Number, perimeter: Number, radiation: Number = 0.0
    ) -> list[Number]:
        """In m²K/W: one for each regime of water, and for a gas one for each of its `zones`, or else the dry one.

        `heated` is 1 if the stream takes up heat, else 0. Condensate drains over the width `perimeter`.
        """
        if self.is_water:
            liquid, wet, steam = self.regimes
            film = self._film_resistance(self.mass_flow * self._vapor_change / perimeter, self._boiling_liquid)
            changing = blend(1 / film, boiling_coefficient(heat_flux, self.pressure), heated)
            wet = soft_floor(self._keep(changing), self.convection(self._boiling_liquid))
            return [self._keep(1 / one, 0.0) for one in (self.convection(liquid), wet, self.convection(steam))]
        coefficient = self._keep(self.convection(self.regimes[0]) + radiation, 1e-9)
        dry = self._keep(1 / coefficient, 0.0)
        if len(zones) < 2:
            return [dry]
        film = self.condensate_resistance(perimeter)
        condensing = condensing_gas_coefficient(coefficient, self._keep(zones[0].sensible_share, 1e-9), film)
        # Mist that is heated evaporates in the bulk, which does not help the film.
        return [self._keep(blend(1 / self._keep(condensing, 1e-9), dry, heated), 0.0), dry]

    def condensate_resistance(self, perimeter: Number) -> Number:
        """Of the water that a gas sheds."""
        condensed = (self.outlet.condensate - self.inlet.condensate) / kinds.MASS_FLOW.pyomo_units
        return self._film_resistance(condensed / perimeter, _CONDENSATE)

    def _film_resistance(self, loading: Number, liquid: Regime) -> Number:
        properties = liquid.density, liquid.viscosity, liquid.conductivity
        return self._keep(condensate_film_resistance(self._keep(loading), *properties), 1e-7)

    def _single_regime(self) -> Regime:
        return Regime.of(self.unit, self.inlet.transport_at(self.temperature, self.pressure))

    def _water_regimes(self) -> list[Regime]:
        self._isobar = isobar = Isobar(self.pressure, self._keep)
        bubble, dew = isobar.liquid_enthalpy, isobar.vapor_enthalpy
        first, last = (self._keep(end.plain_enthalpy) for end in self.ends)
        # Widened by a joule, so that water whose state does not change is still wholly in its own regime.
        middle, half = self._keep((first + last) / 2), self._keep(soft_floor((first - last) / 2, 1.0), 1.0)
        low, high = middle - half, middle + half
        unboiled, undried = (self._keep(clip((edge - low) / (2 * half), 0.0, 1.0)) for edge in (bubble, dew))
        in_liquid = self._keep((low + at_most(high, bubble)) / 2)
        in_steam = self._keep((high + at_least(low, dew)) / 2)
        qualities = [self._keep(clip(self._keep(isobar.quality(end)), 0.0, 1.0)) for end in (low, high)]
        self._vapor_change = qualities[1] - qualities[0]
        self._enthalpies = in_liquid, self._keep(blend(bubble, dew, sum(qualities) / 2)), in_steam

        self._boiling_liquid = Regime.kept(self.unit, lambda name: isobar.liquid(name, bubble))
        self._dry_steam = {
            name: self._keep(isobar.vapor(name, dew), PROPERTY_FLOORS[name]) for name in ("density", "viscosity")
        }
        return [
            Regime.kept(self.unit, lambda name: isobar.liquid(name, in_liquid), unboiled),
            replace(self._wet_steam(self._enthalpies[1]), share=undried - unboiled),
            Regime.kept(self.unit, lambda name: isobar.vapor(name, in_steam), 1 - undried),
        ]

    def _wet_steam(self, enthalpy: Number) -> Regime:
        """A homogeneous fluid, with the viscosity of McAdams."""
        quality = self._keep(clip(self._keep(self._isobar.quality(enthalpy)), 0.0, 1.0))

        def mixed(name: str) -> Number:
            inverse = blend(1 / getattr(self._boiling_liquid, name), 1 / self._dry_steam[name], quality)
            return self._keep(1 / self._keep(inverse, 1e-4), PROPERTY_FLOORS[name])

        return replace(self._boiling_liquid, density=mixed("density"), viscosity=mixed("viscosity"))


def _boiling_water(isobar: Isobar) -> Regime:
    return Regime(*(isobar.liquid(name, isobar.liquid_enthalpy) for name in PROPERTY_FLOORS))


_CONDENSATE = _boiling_water(Isobar(ATMOSPHERE))
"""The film under a condensing gas holds so little of the resistance that one set of properties serves."""
