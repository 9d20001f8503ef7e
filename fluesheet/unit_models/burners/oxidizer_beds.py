"""The beds of a regenerative oxidiser: the heat that they return, their pressure drop, and the gas that they hold."""

from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import TYPE_CHECKING

from fluesheet.correlations import regenerators
from fluesheet.correlations.beds import packed_beds
from fluesheet.correlations.smooth import Number, at_least, maximum, minimum
from fluesheet.measures import kinds
from fluesheet.measures.quantity import NON_NEGATIVE, Quantity
from fluesheet.property_packages.state import Transport, si
from fluesheet.unit_models.declarations import too_large
from fluesheet.unit_models.exchangers.rated.convection import LARGE
from fluesheet.unit_models.exchangers.rated.solid_material import material_property, material_quantities

if TYPE_CHECKING:
    from fluesheet.unit_models.burners.regenerative_oxidizer import RegenerativeOxidizerData

HONEYCOMB, SADDLES = ("packing=honeycomb",), ("packing=saddles",)
PACKED = (*HONEYCOMB, *SADDLES)
_TOO_LARGE = too_large("bed")
_SURFACE = kinds.Kind("surface per volume", "m2/m3")
GEOMETRY = (
    Quantity("bed_area", kinds.AREA, "face of one bed", (1e-3, 1e3), guess=6.0, only_with=PACKED, too_high=_TOO_LARGE),
    Quantity(
        "bed_height",
        kinds.LENGTH,
        "of the packing, along the flow",
        (0.05, 20.0),
        guess=1.5,
        only_with=PACKED,
        replaces=("thermal_efficiency", "nominal_efficiency", "pressure_drop"),
        too_high=_TOO_LARGE,
    ),
    Quantity(
        "channel_width", kinds.SMALL_LENGTH, "clear, of a square cell", (3e-4, 0.05), guess=3e-3, only_with=HONEYCOMB
    ),
    Quantity("wall_thickness", kinds.SMALL_LENGTH, "between two cells", (5e-5, 0.02), guess=7e-4, only_with=HONEYCOMB),
    Quantity(
        "specific_surface", _SURFACE, "of the saddles, per volume of bed", (10.0, 5e3), guess=260.0, only_with=SADDLES
    ),
    Quantity("voidage", kinds.FRACTION, "share of the bed that is gas", (0.25, 0.95), guess=0.68, only_with=SADDLES),
    Quantity(
        "active_surface",
        kinds.FRACTION,
        "share of the packing's surface that works; fit it to a measured efficiency",
        (0.01, 1.0),
        default=1.0,
        only_with=PACKED,
    ),
    *material_quantities("density", "conductivity", "heat_capacity"),
    Quantity(
        "valve_pressure_drop",
        kinds.PRESSURE_DIFFERENCE,
        "of valves and ducts, which adds to that of the beds",
        NON_NEGATIVE,
        default=0.0,
        only_with=PACKED,
    ),
    Quantity("face_velocity", kinds.VELOCITY, "of the waste gas at 0 °C and 101.325 kPa", only_with=PACKED),
    Quantity("mass", kinds.MASS, "of the packing in all beds", (1e-9, inf), only_with=PACKED),
    Quantity("ntu", kinds.NUMBER, "UA over the capacity rate of the gas that is heated", only_with=PACKED),
    Quantity("matrix_ratio", kinds.NUMBER, "a bed's heat capacity over that of the gas in a blow", only_with=PACKED),
    Quantity("reynolds", kinds.NUMBER, "near the cold end, on the channel or the equivalent sphere", only_with=PACKED),
    Quantity("outlet_swing", kinds.TEMPERATURE_DIFFERENCE, "of a bed's outlet, during a blow", only_with=PACKED),
)

_GAUSS = ((0.5 - 0.15**0.5, 5 / 18), (0.5, 8 / 18), (0.5 + 0.15**0.5, 5 / 18))
"""Shares of the way from the inlet's to the chamber's temperature, and their weights in a mean."""
_LEAST = 1e-9
"""Added to flows, in mol/s, and to ratios that divide."""
_LIGHTEST = 1e-6
"""Added to the matrix ratio."""
_ENDLESS = 1e6
"""The matrix ratio of a bed whose efficiency is given, and so already allows for its heat capacity."""


@dataclass(frozen=True)
class Blows:
    """Plain mol/s up and down through the beds, purge included. The way down is weighted by its heat capacity."""

    rising: Number
    falling: Number
    purge: Number


class Beds:
    """Beds that are known by their efficiency with equal flows and no purge."""

    def __init__(self, unit: "RegenerativeOxidizerData") -> None:
        self.unit, self.gas = unit, unit.state("inlet")
        self.cold = si(self.gas.temperature)
        self.span = unit.keep(si(unit.chamber_temperature) - self.cold)
        self.temperatures = [unit.keep(self.cold + share * self.span) for share, _ in _GAUSS]
        self.heat_capacities = [unit.keep(self.gas.heat_capacity_at(one), 10.0) for one in self.temperatures]
        self.heat_capacity = self.mean([1.0] * len(_GAUSS), self.heat_capacities)

    def mean(self, first: list[Number], second: list[Number]) -> Number:
        """Of a product, over the temperatures of a bed."""
        terms = zip(_GAUSS, first, second, strict=True)
        return self.unit.keep(sum(weight * one * other for (_, weight), one, other in terms), 1e-30)

    def sizes(self, blows: Blows) -> tuple[Number, Number]:
        """NTU and matrix ratio, both on the rising flow."""
        shortfall = 1 - self.unit.nominal_efficiency
        share = self.unit.keep(shortfall * self._cold_end_ratio(shortfall), 1e-9)
        return self.unit.keep(at_least(1 / share - 1, 0.0), 0.0, LARGE), _ENDLESS

    def efficiency(self, blows: Blows) -> Number:
        """(chamber - bed outlet) / (chamber - inlet)."""
        keep = self.unit.keep
        ntu, matrix_ratio = self.sizes(blows)
        larger = keep(maximum(blows.rising, blows.falling), _LEAST, LARGE)
        smaller = keep(blows.rising * blows.falling / larger, _LEAST, LARGE)
        scale = keep(blows.rising / smaller, 1.0, LARGE)
        effectiveness = regenerators.regenerator_effectiveness(
            keep(ntu * scale, 0.0, LARGE),
            keep(minimum(smaller / larger, 1.0), 0.0, 1.0),
            keep(matrix_ratio * scale + _LIGHTEST, _LIGHTEST, LARGE),
        )
        cooled = keep(effectiveness * smaller / blows.falling, 0.0, 1.0)
        # The purge gas comes from the outlet, and so starts warmer than the waste gas.
        left = keep((1 - cooled) / at_least(1 - cooled * blows.purge / blows.rising, _LEAST))
        # That is a share of the enthalpy. The gas holds less heat per kelvin at the cold end.
        return 1 - left / self._cold_end_ratio(left / self._cold_end_ratio(left))

    def _cold_end_ratio(self, share: Number) -> Number:
        """The heat capacity over this coldest share of the temperatures, over that over all."""
        return self.unit.keep(self.gas.heat_capacity_at(self.cold + share * self.span / 2) / self.heat_capacity, 0.01)


class PackedBeds(Beds):
    """Beds of a given packing. The gas's properties are followed from the cold end to the hot one."""

    def __init__(self, unit: "RegenerativeOxidizerData") -> None:
        super().__init__(unit)
        self._is_honeycomb = unit.config.packing == "honeycomb"
        if self._is_honeycomb:
            self._size = si(unit.channel_width)
            self._voidage = unit.keep(packed_beds.honeycomb_voidage(self._size, si(unit.wall_thickness)), 1e-6, 1.0)
            self._surface = unit.keep(4 * self._voidage / self._size, 1e-6, LARGE)
        else:
            self._voidage, self._surface = unit.voidage, si(unit.specific_surface)
            self._size = unit.keep(6 * (1 - self._voidage) / self._surface, 1e-6, 1.0)
        self._volume = unit.keep(si(unit.bed_area) * si(unit.bed_height), 1e-9, LARGE)
        self._face = unit.keep(unit.lanes * si(unit.bed_area), 1e-9, LARGE)
        self._molar_mass = unit.keep(si(self.gas.molar_mass), 1e-3)
        bed_mass = self._volume * (1 - self._voidage) * material_property(unit, "density")
        unit.define("mass", unit.config.beds * bed_mass * kinds.MASS.pyomo_units)
        self._storage = unit.keep(
            bed_mass * material_property(unit, "heat_capacity") / si(unit.period) / self.heat_capacity, 1e-15, LARGE
        )

    def sizes(self, blows: Blows) -> tuple[Number, Number]:
        # With equal flows the two gases differ by one enthalpy all along the bed, so resistances add up by cp² dT.
        weighted = self.mean(self._resistances_at(blows), [one**2 for one in self.heat_capacities])
        area = self.unit.lanes * self._volume * self._surface * self.unit.active_surface
        ntu = self.unit.keep(area * self.heat_capacity / weighted / blows.rising, 0.0, LARGE)
        return ntu, self.unit.keep(self._storage / blows.rising, _LEAST, LARGE)

    def held(self) -> Number:
        """The plain moles of gas in one bed, with its temperature rising evenly."""
        density = self.mean([1.0] * len(_GAUSS), [one.density for one in self._properties])
        return self._volume * self._voidage * density / self._molar_mass

    def describe(self, blows: Blows) -> None:
        """Defines the results of the geometry."""
        unit, (ntu, matrix_ratio) = self.unit, self.sizes(blows)
        unit.define("ntu", ntu)
        unit.define("matrix_ratio", matrix_ratio)
        unit.define("face_velocity", si(self.gas.normal_flow) / self._face * kinds.VELOCITY.pyomo_units)
        unit.define("reynolds", self._reynolds(blows.rising, self._properties[0]))
        scale = unit.keep(blows.rising / blows.falling, _LEAST, LARGE)
        swing = regenerators.regenerator_swing(
            unit.keep(ntu * scale, 0.0, LARGE),
            unit.thermal_efficiency,
            unit.keep(matrix_ratio * scale + _LIGHTEST, _LIGHTEST, LARGE),
        )
        unit.define("outlet_swing", swing * abs(self.span) * kinds.TEMPERATURE_DIFFERENCE.pyomo_units)

        lengths, waste = self._lengths(blows), blows.rising - blows.purge
        gradients = [self._gradient(waste, one) + self._gradient(blows.falling, one) for one in self._properties]
        drop = self.mean(lengths, gradients) * si(unit.bed_height) * kinds.PRESSURE_DIFFERENCE.pyomo_units
        unit.define("pressure_drop", drop + unit.valve_pressure_drop)
        self._advise()

    @cached_property
    def _properties(self) -> list[Transport]:
        """As plain numbers."""
        found = [self.gas.transport_at(one, si(self.unit.state("chamber").pressure)) for one in self.temperatures]
        return [Transport(*(self.unit.keep(si(number), 1e-9) for number in vars(one).values())) for one in found]

    def _lengths(self, blows: Blows) -> list[Number]:
        """How much of the bed lies at each temperature. Unequal flows draw out the end at which the gases pinch."""
        left = self.unit.keep(1 - self.unit.thermal_efficiency)
        cold_end = self.unit.keep(at_least(left * self._cold_end_ratio(left), 1e-3), 1e-3)
        hot_end = at_least(1 - (1 - cold_end) * blows.falling / blows.rising, 1e-3)
        lengths = [
            self.unit.keep(resistance * capacity**2 / ((1 - share) * cold_end + share * hot_end), 1e-30)
            for (share, _), resistance, capacity in zip(
                _GAUSS, self._resistances_at(blows), self.heat_capacities, strict=True
            )
        ]
        whole = self.mean([1.0] * len(lengths), lengths)
        return [one / whole for one in lengths]

    def _resistances_at(self, blows: Blows) -> list[Number]:
        """From gas to gas, in m²K/W, at each temperature."""
        wall = packed_beds.wall_resistance(
            (1 - self._voidage) / self._surface, material_property(self.unit, "conductivity")
        )
        # The purge has a bed of its own, which relieves the rising blow: each lags the solid by its own flow.
        purged = blows.purge / blows.rising
        relief = self.unit.keep((1 - purged) ** 2 + self.unit.lanes * purged**2, 1e-3)
        waste = self.unit.keep(blows.rising - blows.purge, _LEAST)
        return [
            self.unit.keep(
                relief * (1 / self._film(waste, one) + wall) + 1 / self._film(blows.falling, one) + wall, 1e-9
            )
            for one in self._properties
        ]

    def _reynolds(self, flow: Number, gas: Transport) -> Number:
        flux = flow * self._molar_mass / self._face / (self._voidage if self._is_honeycomb else 1.0)
        return self.unit.keep(flux * self._size / gas.viscosity, 1e-30)

    def _film(self, flow: Number, gas: Transport) -> Number:
        nusselt = packed_beds.HONEYCOMB_NUSSELT
        if not self._is_honeycomb:
            prandtl = gas.viscosity * gas.heat_capacity / gas.conductivity
            nusselt = packed_beds.packed_bed_nusselt(self._reynolds(flow, gas), prandtl)
        return nusselt * gas.conductivity / self._size

    def _gradient(self, flow: Number, gas: Transport) -> Number:
        velocity = flow * self._molar_mass / self._face / gas.density
        if self._is_honeycomb:
            return packed_beds.honeycomb_pressure_gradient(velocity, gas.viscosity, self._size, self._voidage)
        return packed_beds.ergun_pressure_gradient(velocity, gas.density, gas.viscosity, self._size, self._voidage)

    def _advise(self) -> None:
        unit = self.unit
        unit.advise_range("ntu", regenerators.REGENERATOR_NTU, "the regenerator formula")
        unit.advise_range("matrix_ratio", regenerators.REGENERATOR_MATRIX_RATIO, "the regenerator formula")
        if self._is_honeycomb:
            unit.advise_range("reynolds", packed_beds.HONEYCOMB_REYNOLDS, "laminar flow")
        else:
            unit.advise_range("reynolds", packed_beds.WAKAO_REYNOLDS, "Wakao and Kaguei's correlation")
            unit.advise(
                0.999 - unit.active_surface,
                "saddles are rated as spheres whose whole surface works, so {thermal_efficiency} is an upper estimate; "
                "set active_surface from a measured or guaranteed efficiency",
            )
