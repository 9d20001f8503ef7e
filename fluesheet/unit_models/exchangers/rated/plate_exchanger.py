"""A pack of plates, rated from its dimensions."""

from math import pi

from idaes.core import declare_process_block_class
from pyomo.environ import sin

from fluesheet.correlations.convection.channels import plate_friction, plate_nusselt
from fluesheet.correlations.convection.corrugated_plates import CORRUGATED_PLATE_REYNOLDS, corrugated_plate_nusselt
from fluesheet.correlations.smooth import Number, maximum
from fluesheet.measures import kinds
from fluesheet.measures.quantity import NON_NEGATIVE, Option, Quantity
from fluesheet.property_packages.estimates import now
from fluesheet.property_packages.state import si
from fluesheet.unit_models.declarations import SIDES, too_large
from fluesheet.unit_models.exchangers.exchanger import ARRANGEMENT, SEGMENTS
from fluesheet.unit_models.exchangers.rated.convection import LARGE, Channel
from fluesheet.unit_models.exchangers.rated.passage import advise_on_plain_channel, passage_quantities, usual_flow_area
from fluesheet.unit_models.exchangers.rated.solid_material import material_option, material_property
from fluesheet.unit_models.exchangers.rated.wall_exchanger import WALL_INPUTS, WALL_RESULTS, Face, WallExchanger

_TOO_LARGE = too_large("pack")


@declare_process_block_class("PlateExchanger")
class PlateExchangerData(WallExchanger):
    """A pack of parallel plates with one pass a side; UA and pressure drops follow from its dimensions.

    The cold stream takes the two outer channels. So n plates make n/2 cold and n/2 − 1 hot channels, and n − 2 of them
    pass heat; an odd count is interpolated. In crossflow the hot stream runs along the length and the cold one along
    the width.

    - **Plain plates:** the laminar laws for parallel plates, then Gnielinski's Nusselt number and Petukhov's friction,
      on the hydraulic diameter. They are joined smoothly between Re 2,000 and 4,000, where real channels scatter.
    - **Corrugated plates:** Nu = 0.1 Re^0.7 Pr^0.4 for Re 200 to 30,000 (Růčka 2007). It has no friction law, so write
      `friction_multiplier` from the maker's data.
    - **Wall condensation:** where the wall is under the dew point of the hot gas, heat and vapour cross the gas film as
      Colburn and Hougen describe, with the Chilton-Colburn analogy. The gas can then leave unsaturated beside its
      `condensate`. That water is at the gas's dew point, and stays liquid until a `droplet_separator` drains it, or a
      burner or a drier evaporates it.
    - **Water and steam:** steam condenses as Nusselt's film, and water boils by Cooper's formula. Wet steam has the
      friction of a homogeneous fluid, and each phase counts towards the pressure drop by the length that it takes.

    Gas properties are those at the mean of inlet and outlet. Radiation, conduction along the plates, uneven
    distribution and the mass of the frame are left out.
    """

    OPTIONS = (
        ARRANGEMENT,
        Option("surface", "chooses the heat transfer law", "plain", ("plain", "corrugated")),
        material_option("stainless_steel"),
        SEGMENTS,
    )
    QUANTITIES = (
        Quantity(
            "length", kinds.LENGTH, "of a plate, along the hot flow", (0.01, 100.0), guess=2.0, too_high=_TOO_LARGE
        ),
        Quantity("width", kinds.LENGTH, "of a plate", (0.01, 20.0), guess=1.0, too_high=_TOO_LARGE),
        Quantity(
            "plates", kinds.NUMBER, "count, with the end plates", (4, 1e4), guess=100, whole=True, too_high=_TOO_LARGE
        ),
        Quantity("thickness", kinds.SMALL_LENGTH, "of a plate", (5e-5, 0.05), guess=1e-3),
        *(
            Quantity(f"{side}_gap", kinds.SMALL_LENGTH, "clear distance between plates", (2e-4, 0.5), guess=6e-3)
            for side in SIDES
        ),
        *(
            Quantity(
                f"{side}_loss_coefficient",
                kinds.NUMBER,
                "velocity heads lost at inlet and outlet",
                (0, 1e4),
                default=0.0,
            )
            for side in SIDES
        ),
        Quantity(
            "friction_multiplier",
            kinds.NUMBER,
            "friction over that of plain plates",
            (0.1, 1e3),
            default=1.0,
            only_with=("surface=corrugated",),
        ),
        *WALL_INPUTS,
        Quantity("height", kinds.LENGTH, "of the pack, across the plates", NON_NEGATIVE),
        Quantity("area", kinds.AREA, "surface between the streams", (1e-4, float("inf")), headline=True),
        Quantity("mass", kinds.MASS, "of the plates", NON_NEGATIVE, headline=True),
        *WALL_RESULTS,
        *passage_quantities("hot_"),
        *passage_quantities("cold_"),
    )

    def geometry(self) -> tuple[dict[str, Face], Number]:
        plate, channels = self.length * self.width, self._channels
        self.define("area", (self.plates - 2) * plate)
        density = material_property(self, "density") * kinds.DENSITY.pyomo_units
        self.define("mass", self.plates * plate * self.thickness * density)
        gaps = channels("hot") * self.hot_gap + channels("cold") * self.cold_gap
        self.define("height", self.plates * self.thickness + gaps)
        faces = {side: Face(self._channel(side), si(self.area), self._path_and_span(side)[0]) for side in SIDES}
        return faces, si(self.thickness) / material_property(self, "conductivity")

    def crossings(self) -> Number | None:
        return 1.0 if self.config.arrangement == "crossflow" else None

    def equations(self) -> None:
        super().equations()
        corrugated = self.config.surface == "corrugated"
        for side in SIDES:
            if corrugated:
                self.advise_range(f"{side}_reynolds", CORRUGATED_PLATE_REYNOLDS, "the corrugated-plate correlation")
            else:
                advise_on_plain_channel(self, f"{side}_reynolds")
            gap, span = si(self.component(f"{side}_gap")), self._path_and_span(side)[1]
            self.advise(
                0.1 - gap / span,
                f"{side}_gap is over a tenth of the channel's breadth, too wide for plate laws",
                is_range=True,
            )
        if corrugated:
            self.advise(
                abs(self.friction_multiplier - 1) - 1e-3,
                "the pressure drops are those of plain plates, and too low; write friction_multiplier",
            )
        self.advise(
            0.03 - sin(pi / 2 * self.plates) ** 2 / self.plates,
            "{plates} plates is no even count; interpolating so small a pack shifts its velocities by over 3 %",
        )

    def estimate(self) -> None:
        super().estimate()
        # A square face with ordinary velocities, and about one transfer unit.
        breadth = maximum(
            *(usual_flow_area(self.passages[side].inlet) / now(self.component(f"{side}_gap")) for side in SIDES)
        )
        pitch = now(self.hot_gap + self.cold_gap + 2 * self.thickness)
        self.suggest(self.width, 2 * breadth / now(self.plates) if self.plates.fixed else (breadth * pitch) ** 0.5)
        self.suggest(self.plates, 2 + 2 * breadth / now(self.width))

    def _channels(self, side: str) -> Number:
        return self.plates / 2 - (side == "hot")

    def _path_and_span(self, side: str) -> tuple[Number, Number]:
        turned = side == "cold" and self.config.arrangement == "crossflow"
        return (si(self.width), si(self.length)) if turned else (si(self.length), si(self.width))

    def _channel(self, side: str) -> Channel:
        gap, (path, span) = si(self.component(f"{side}_gap")), self._path_and_span(side)
        diameter = self.keep(2 * gap * span / (gap + span), 1e-4)
        corrugated = self.config.surface == "corrugated"

        def loss(reynolds: Number) -> Number:
            friction = plate_friction(reynolds) * (self.friction_multiplier if corrugated else 1.0)
            return friction * path / diameter + self.component(f"{side}_loss_coefficient")

        def plain_nusselt(reynolds: Number, prandtl: Number) -> Number:
            return plate_nusselt(reynolds, prandtl, self.keep(diameter / path, 1e-6, LARGE))

        nusselt = corrugated_plate_nusselt if corrugated else plain_nusselt
        return Channel(self._channels(side) * gap * span, diameter, loss, nusselt)
