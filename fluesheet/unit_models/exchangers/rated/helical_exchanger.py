"""Coaxial cylinders with helical channels between them."""

from math import pi

from idaes.core import declare_process_block_class
from pyomo.environ import sin

from fluesheet.correlations.convection import helical_channels
from fluesheet.correlations.smooth import Number, at_most, maximum, sqrt
from fluesheet.measures import kinds
from fluesheet.measures.quantity import NON_NEGATIVE, Option, Quantity
from fluesheet.property_packages.estimates import now
from fluesheet.property_packages.state import si
from fluesheet.unit_models.declarations import SIDES, too_large
from fluesheet.unit_models.exchangers.exchanger import SEGMENTS, exchanger_ports
from fluesheet.unit_models.exchangers.rated.convection import Channel
from fluesheet.unit_models.exchangers.rated.passage import (
    advise_on_ratio,
    passage_quantities,
    relative_roughness,
    roughness,
    usual_flow_area,
)
from fluesheet.unit_models.exchangers.rated.solid_material import material_option, material_property
from fluesheet.unit_models.exchangers.rated.wall_exchanger import WALL_INPUTS, WALL_RESULTS, Face, WallExchanger

_CORRELATIONS = {
    "measured": (helical_channels.measured_nusselt, helical_channels.measured_friction),
    "preliminary": (helical_channels.preliminary_nusselt, helical_channels.preliminary_friction),
}
_TOO_LARGE = too_large("exchanger")


@declare_process_block_class("HelicalExchanger")
class HelicalExchangerData(WallExchanger):
    """Two gases in counterflow between coaxial cylinders, each gap wound into one helical channel by a rib.

    The streams take every other gap, so n `channels` a side have 2n − 1 `cylinders` between them; write either. The
    two shells pass no heat. Every channel is taken at the mean diameter, with its breadth measured across the flow.

    Nusselt numbers and friction are those of Štulíř (2002), at the mean of the inlet and outlet temperatures, blended
    smoothly at Re = 2300 (1 + 8.6 (d/D)^0.45).

    - **measured:** fitted to one unit with d/D = 0.018, its uneven flow distribution included, up to Re 21,500. Under
      Re 1,500 the fit is led into the laminar limit, Nu = 3.66. Under half or over twice that d/D there is a warning.
    - **preliminary:** the laws of coiled tubes, which promise more than that unit gave.

    Radiation, the ribs' own heat transfer, conduction along the cylinders and losses in the headers are left out.
    """

    PORTS = exchanger_ports(("gas",), ("gas",))
    OPTIONS = (
        Option("correlations", "for heat transfer and friction", "measured", tuple(_CORRELATIONS)),
        material_option("stainless_steel"),
        SEGMENTS,
    )
    QUANTITIES = (
        Quantity(
            "inner_diameter", kinds.SMALL_LENGTH, "of the innermost channel's inner face", (0.05, 20.0), guess=1.0
        ),
        Quantity("height", kinds.SMALL_LENGTH, "of the cylinders", (0.05, 50.0), guess=1.25, too_high=_TOO_LARGE),
        Quantity("channels", kinds.NUMBER, "count for each stream", (1, 500), guess=5, whole=True, too_high=_TOO_LARGE),
        Quantity("turns", kinds.NUMBER, "of a channel over the height", (0.1, 200.0), guess=2.5),
        *(
            Quantity(f"{side}_gap", kinds.SMALL_LENGTH, "clear distance between cylinders", (5e-4, 0.5), guess=0.01)
            for side in SIDES
        ),
        Quantity("thickness", kinds.SMALL_LENGTH, "of a cylinder", (5e-5, 0.05), guess=1.5e-3),
        roughness(0.0),
        *WALL_INPUTS,
        Quantity("cylinders", kinds.NUMBER, "count of those between the streams", (1, 999), whole=True),
        Quantity("outer_diameter", kinds.SMALL_LENGTH, "of the outermost channel's outer face", NON_NEGATIVE),
        Quantity("area", kinds.AREA, "surface between the streams", (1e-4, float("inf")), headline=True),
        Quantity("mass", kinds.MASS, "of the cylinders between the streams", NON_NEGATIVE, headline=True),
        *WALL_RESULTS,
        *passage_quantities("hot_"),
        *passage_quantities("cold_"),
        *(
            Quantity(f"{side}_critical_reynolds", kinds.NUMBER, "where laminar flow ends", NON_NEGATIVE)
            for side in SIDES
        ),
    )

    def geometry(self) -> tuple[dict[str, Face], Number]:
        cylinders = self.define("cylinders", 2 * self.channels - 1)
        build = self.channels * (self.hot_gap + self.cold_gap) + cylinders * self.thickness
        self.define("outer_diameter", self.inner_diameter + 2 * build)
        self.define("area", cylinders * pi * (self.inner_diameter + build) * self.height)
        density = material_property(self, "density") * kinds.DENSITY.pyomo_units
        self.define("mass", self.area * self.thickness * density)
        mean_diameter = self.keep(si(self.inner_diameter + build), 0.05)
        faces = {side: Face(self._channel(side, mean_diameter), si(self.area), si(self.height)) for side in SIDES}
        return faces, si(self.thickness) / material_property(self, "conductivity")

    def equations(self) -> None:
        super().equations()
        self.advise(
            1e-3 - sin(pi * self.channels) ** 2,
            "{cylinders} cylinders is no odd count; the result is interpolated, with {channels} channels a side",
        )
        for side in SIDES if self.config.correlations == "measured" else ():
            self.advise_range(f"{side}_reynolds", helical_channels.MEASURED_REYNOLDS_RANGE, "the measured correlations")

    def estimate(self) -> None:
        super().estimate()
        breadth = maximum(
            *(usual_flow_area(self.state(f"{side}_inlet")) / now(self.component(f"{side}_gap")) for side in SIDES)
        )
        self.suggest(self.channels, breadth * now(self.turns / self.height))

    def _channel(self, side: str, mean_diameter: Number) -> Channel:
        gap, pitch = si(self.component(f"{side}_gap")), si(self.height) / self.turns
        turn = self.keep(sqrt((pi * mean_diameter) ** 2 + pitch**2), 0.15)
        breadth = self.keep(pitch * pi * mean_diameter / turn, 1e-4)
        diameter = self.keep(2 * gap * breadth / (gap + breadth), 1e-4)
        curvature = self.keep(diameter / mean_diameter, 1e-6, 20.0)
        limits, law = helical_channels.CURVATURE_RANGES[self.config.correlations], self.config.correlations
        measure = "as hydraulic over mean diameter"
        advise_on_ratio(self, f"{side}_gap", curvature, limits, f"the {law} correlations", measure)
        rough = self.keep(at_most(relative_roughness(self, diameter), 0.1) + 1e-12, 1e-12, 0.11)
        self.define(f"{side}_critical_reynolds", helical_channels.critical_reynolds(curvature))
        nusselt, friction = _CORRELATIONS[self.config.correlations]
        return Channel(
            self.channels * gap * breadth,
            diameter,
            lambda reynolds: friction(reynolds, curvature, rough) * self.turns * turn / diameter,
            lambda reynolds, prandtl: nusselt(reynolds, prandtl, curvature),
        )
