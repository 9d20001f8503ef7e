"""A bank of plain or finned tubes in cross flow, rated from its dimensions."""

from collections.abc import Mapping
from math import inf, pi
from typing import Any

from idaes.core import declare_process_block_class

from fluesheet.correlations.convection import tube_banks
from fluesheet.correlations.crossflow import crossflow_factor
from fluesheet.correlations.flames import radiation
from fluesheet.correlations.smooth import Number, at_least, blend, log, maximum, minimum, sqrt
from fluesheet.correlations.two_phase import TUBE_DRAIN_RATIO
from fluesheet.errors import InputError
from fluesheet.measures import kinds
from fluesheet.measures.quantity import NON_NEGATIVE, Option, Quantity
from fluesheet.property_packages.estimates import now
from fluesheet.property_packages.state import si
from fluesheet.unit_models.declarations import SIDES, too_large
from fluesheet.unit_models.exchangers import advice, guards
from fluesheet.unit_models.exchangers.exchanger import SEGMENTS
from fluesheet.unit_models.exchangers.rated import fins, tube_side
from fluesheet.unit_models.exchangers.rated.convection import LARGE, Channel
from fluesheet.unit_models.exchangers.rated.passage import advise_on_ratio, passage_quantities, usual_flow_area
from fluesheet.unit_models.exchangers.rated.solid_material import material_option, material_property
from fluesheet.unit_models.exchangers.rated.wall_exchanger import WALL_INPUTS, WALL_RESULTS, Face, WallExchanger

STRESS = kinds.Kind("stress", "Pa", "MPa")
_TOO_LARGE = too_large("bank")
_METRE = kinds.LENGTH.pyomo_units
_NO_WIDTH = 1e-6
"""A panel with a smaller share of the duty is empty."""
_CLEARANCE = 1.01
"""The least distance between the centres of two tubes, in diameters."""


def _count(name: str, meaning: str, most: float, **keys: Any) -> Quantity:
    return Quantity(name, kinds.NUMBER, meaning, (1.0, most), whole=True, too_high=_TOO_LARGE, **keys)


@declare_process_block_class("TubeBank")
class TubeBankData(WallExchanger):
    """Plain or finned tubes in cross flow: a gas-gas preheater, an economiser, an evaporator or a superheater.

    With `turns = "inside"` the rows are shared among the passes of the tube stream, and the other stream crosses them
    all once. With `turns = "outside"` the tube stream runs through all tubes at once, and baffles lead the other across
    every row in each pass. Each pass is unmixed crossflow, and the streams mix between passes. Where
    water boils or condenses in a single pass, write `arrangement = "crossflow"`, which follows it strip by strip.

    - **Outside:** Gnielinski's Nusselt number (Re 10 to 100,000) and the loss of Gaddis and Gnielinski (five rows or
      more, at pitches of 1.25 to 3 diameters across the flow and at most 3 along it).
    - **Fins** are solid or serrated, and follow ESDU, VDI or ESCOA, dry or wet; see [Finned tubes](finned-tubes.md).
    - **Inside:** Hausen's laminar law, then Gnielinski's. Inserts follow Manglik and Bergles (twisted tape, Re from
      10,000) or García et al. (wire coil, Re 2,000 to 90,000; measured with liquids only).
    - **Radiation** of H2O and CO2 adds to the film of a gas, from its emissivity over the mean beam length.
    - **Wall condensation, boiling and steam** are as in `plate_exchanger`, on horizontal tubes. For saturated steam,
      write the outlet's `vapor_fraction` and leave out the feed's flow. Subcooled boiling, dry-out, static head and
      acceleration are not modelled.
    - **Hoop stress** is Δp d / 2t on the outside diameter: a first check, not a code calculation.

    Gas properties and radiation are those at the mean of inlet and outlet.
    """

    OPTIONS = (
        Option("layout", "of the tubes from row to row", "staggered", ("staggered", "in_line")),
        Option("inside", "the stream that runs in the tubes", "cold", SIDES),
        Option("turns", "the stream that makes the passes", "inside", ("inside", "outside")),
        Option(
            "arrangement",
            "the order of the passes; crossflow puts them side by side",
            "counterflow",
            ("counterflow", "parallel", "crossflow"),
        ),
        tube_side.INSERT,
        material_option("carbon_steel"),
        *fins.OPTIONS,
        SEGMENTS,
    )
    QUANTITIES = (
        Quantity("tube_diameter", kinds.SMALL_LENGTH, "outside", (2e-3, 0.5), guess=0.03),
        Quantity("thickness", kinds.SMALL_LENGTH, "of the tube wall", (5e-5, 0.05), guess=2e-3),
        Quantity("tube_length", kinds.LENGTH, "of one straight tube", (0.02, 50.0), guess=2.0, too_high=_TOO_LARGE),
        Quantity("transverse_pitch", kinds.SMALL_LENGTH, "from tube to tube in a row", (2e-3, 2.0), guess=0.06),
        Quantity("longitudinal_pitch", kinds.SMALL_LENGTH, "from row to row", (1e-3, 2.0), guess=0.06),
        _count("tubes_per_row", "side by side across the outer stream", 2000.0, guess=30.0),
        _count("rows", "of the whole bank", 2000.0, guess=20.0, headline=True),
        _count("passes", "of the stream that turns", 2000.0, default=1.0),
        Quantity(
            "rows_per_pass",
            kinds.NUMBER,
            "if written, the passes follow from the rows",
            (0.01, 2000.0),
            guess=1.0,
            only_with=("rows_per_pass",),
            replaces=("passes",),
        ),
        *tube_side.QUANTITIES,
        Quantity("emissivity", kinds.NUMBER, "of the tubes", (0.05, 1.0), default=0.8),
        *WALL_INPUTS,
        *fins.INPUTS,
        Quantity("tubes", kinds.NUMBER, "count of straight tubes", (1.0, inf)),
        Quantity("bore", kinds.SMALL_LENGTH, "inside diameter", (1e-4, 0.5)),
        Quantity("width", kinds.LENGTH, "of the bank, along a row", (1e-3, inf)),
        Quantity("depth", kinds.LENGTH, "of the bank, through the rows", NON_NEGATIVE),
        Quantity("area", kinds.AREA, "outside surface of the tubes and their fins", (1e-4, inf), headline=True),
        Quantity(
            "mass",
            kinds.MASS,
            "of tubes, fins and inserts, without bends, headers or casing",
            NON_NEGATIVE,
            headline=True,
        ),
        Quantity("hoop_stress", STRESS, "at the tube inlet; negative under pressure from outside"),
        *WALL_RESULTS,
        *fins.RESULTS,
        Quantity("radiation_coefficient", kinds.FILM_COEFFICIENT, "radiation's part of the hot film coefficient"),
        *passage_quantities("hot_", "mean; in the empty tube, or in the narrowest gap between tubes"),
        *passage_quantities("cold_", "the same"),
    )

    @classmethod
    def model_size(cls, options: Mapping[str, Any]) -> int:
        """Fins take the wet wall twice."""
        return super().model_size(options) * (1 if options["fins"] == "none" else 2)

    def geometry(self) -> tuple[dict[str, Face], Number]:
        diameter, length = si(self.tube_diameter), si(self.tube_length)
        self.require(0.45 - self.thickness / self.tube_diameter, "a wall of {thickness} leaves the tubes no bore")
        bore = si(self.define("bore", at_least(diameter - 2 * si(self.thickness), 0.1 * diameter) * _METRE))
        if self.has("rows_per_pass"):
            if self.config.turns == "outside":
                raise InputError(
                    f"{self.local_name}: every outer pass crosses all rows, so write passes, not rows_per_pass"
                )
            self.require(self.rows / self.rows_per_pass - 1, "{rows} rows are too few for one pass of {rows_per_pass}")
            self.define("passes", at_least(self.rows / self.rows_per_pass, 1.0))
        self.define("tubes", self.rows * self.tubes_per_row)
        self.define("width", self.tubes_per_row * self.transverse_pitch)
        self.define("depth", self.rows * self.longitudinal_pitch)
        self._ratios = self._pitch_ratios()
        self._finning = finning = fins.fins_of(self, self._outside, self._ratios)
        bare = si(
            self.define("bare_area" if finning else "area", pi * self.tube_diameter * self.tube_length * self.tubes)
        )
        metal = pi / 4 * (diameter**2 - bore**2) + tube_side.insert_section(self)
        mass = metal * length * self.tubes * material_property(self, "density") * kinds.MASS.pyomo_units
        self.define("mass", mass + self.fin_mass if finning else mass)

        turns_inside = self.config.turns == "inside"
        inside = tube_side.channel(self, self.passes if turns_inside else 1.0)
        outer_passes = 1.0 if turns_inside else self.passes
        if finning:
            outside = finning.face(outer_passes)
        else:
            outside = Face(self._outer_channel(outer_passes), bare, TUBE_DRAIN_RATIO * diameter * self.rows)
        if turns_inside:
            self.require(self.tubes / self.passes - 1, "{tubes} tubes are too few for {passes} passes")
        faces = {
            self.config.inside: Face(inside, self.keep(bare * bore / diameter, 1e-6, LARGE), TUBE_DRAIN_RATIO * bore),
            self._outside: outside,
        }
        wall = diameter * log(diameter / bore) / (2 * material_property(self, "conductivity"))
        return faces, wall * si(self.area) / bare if finning else wall

    def crossings(self) -> Number | None:
        return {"counterflow": self._passes_in_series(), "crossflow": 1.0, "parallel": None}[self.config.arrangement]

    def flow_factor(self, counterflow_ntu: Number, capacity_ratio: Number) -> Number:
        """Equal passes in counterflow order share the NTU equally. Each panel counts with its own heat capacities."""
        crossings = self.crossings()
        if crossings is None or self.is_crossflow():
            return super().flow_factor(counterflow_ntu, capacity_ratio)
        if not (self.hot_curve.phase_changes or self.cold_curve.phase_changes):
            return crossflow_factor(self.keep(counterflow_ntu / crossings, 0.0, LARGE), capacity_ratio)
        per_kelvin = self.keep(counterflow_ntu / crossings / (self.larger_change + guards.TINY_DIFFERENCE))
        stretch = 0.0
        for panel, share in zip(self.path.panels, self.surface_shares, strict=True):
            larger, ratio = self.larger_and_ratio(*self.path.changes_over(panel))
            ntu = self.keep(abs(per_kelvin * larger / (panel.width + _NO_WIDTH)), 0.0, LARGE)
            stretch += share / self.keep(crossflow_factor(ntu, ratio), 1e-30)
        advice.on_few_passes(self, stretch := self.keep(stretch))
        return guards.share_of(1.0, stretch)

    def radiation(self, side: str) -> Number:
        coefficient = self._gas_radiation(side)
        if side == "hot":
            return si(self.define("radiation_coefficient", coefficient * kinds.FILM_COEFFICIENT.pyomo_units))
        return coefficient

    def equations(self) -> None:
        super().equations()
        excess = self.state(f"{self.config.inside}_inlet").pressure - self.state(f"{self._outside}_outlet").pressure
        self.define("hoop_stress", tube_banks.hoop_stress(excess, self.tube_diameter, self.thickness))
        if self._finning:
            self._finning.advise()
        else:
            self._advise_on_plain_tubes()
        tube_side.advise(self)
        if self.is_parallel():
            self.advise(self._passes_in_series() - 4, "with so few passes, parallel flow understates the duty")

    def _advise_on_plain_tubes(self) -> None:
        self.advise_range(f"{self._outside}_reynolds", tube_banks.TUBE_BANK_REYNOLDS, "the tube-bank correlations")
        law = "the bank's pressure-drop correlation"
        self.advise_range("rows", tube_banks.TUBE_BANK_LOSS_ROWS, law)
        for name, limits in (
            ("transverse_pitch", tube_banks.TRANSVERSE_RATIO_RANGE),
            ("longitudinal_pitch", tube_banks.LONGITUDINAL_RATIO_RANGES[self.config.layout]),
        ):
            ratio = self.component(name) / self.tube_diameter
            advise_on_ratio(self, name, ratio, limits, law, "diameters of {tube_diameter}")

    def estimate(self) -> None:
        super().estimate()
        diameter = now(self.tube_diameter)
        self.suggest(self.thickness, 0.08 * diameter)
        usual_pitch = 1.2 * (diameter + 2 * now(self.fin_height)) if self._finning else 2 * diameter
        self.suggest(self.transverse_pitch, usual_pitch)
        self.suggest(self.longitudinal_pitch, usual_pitch)
        # A square face and enough tubes for ordinary velocities.
        passes = now(self.passes) if self.passes.fixed else 1.0
        inner, outer = (passes, 1.0) if self.config.turns == "inside" else (1.0, passes)
        pitch = now(self.transverse_pitch)
        face = outer * usual_flow_area(self.passages[self._outside].inlet) / at_least(1 - diameter / pitch, 0.1)
        self.suggest(
            self.tubes_per_row, (face / now(self.tube_length) if self.tube_length.fixed else face**0.5) / pitch
        )
        self.suggest(self.tube_length, face / (pitch * now(self.tubes_per_row)))
        tubes = inner * usual_flow_area(self.passages[self.config.inside].inlet) / (0.55 * diameter**2)
        self.suggest(self.rows, at_least(tubes / now(self.tubes_per_row), 10.0))

    @property
    def _outside(self) -> str:
        return "hot" if self.config.inside == "cold" else "cold"

    def _passes_in_series(self) -> Number:
        """Passes that share a row lie side by side in the outer stream, so they add nothing to the counterflow."""
        return self.keep(minimum(self.passes, self.rows), 1.0, LARGE) if self.config.turns == "inside" else self.passes

    def _pitch_ratios(self) -> tuple[Number, Number]:
        across, along = self.transverse_pitch / self.tube_diameter, self.longitudinal_pitch / self.tube_diameter
        staggered = self.config.layout == "staggered"
        touching = "tubes of {tube_diameter} would touch at pitches of {transverse_pitch} and {longitudinal_pitch}"
        for distance in (across, *((sqrt(across**2 / 4 + along**2), 2 * along) if staggered else (along,))):
            self.require(distance - _CLEARANCE, touching)
        least_along = _CLEARANCE / 2 if staggered else _CLEARANCE
        return (
            self.keep(at_least(across, _CLEARANCE), _CLEARANCE, 1e3),
            self.keep(at_least(along, least_along), least_along, 1e3),
        )

    def _outer_channel(self, passes: Number) -> Channel:
        staggered, ratios = self.config.layout == "staggered", self._ratios
        # The correlations take the velocity ahead of the bank; the one in the gaps is what engineers limit.
        speedup = self.keep(tube_banks.gap_velocity_ratio(*ratios, staggered=staggered), 1.0, LARGE)

        def loss(reynolds: Number) -> Number:
            ahead = self.keep(reynolds / speedup, 1e-7, LARGE)
            bank = tube_banks.tube_bank_loss_coefficient(ahead, *ratios, self.rows, staggered=staggered)
            return (passes * bank + (passes - 1) * self.pass_loss_coefficient) / speedup**2

        def nusselt(reynolds: Number, prandtl: Number) -> Number:
            ahead = self.keep(reynolds / speedup, 1e-7, LARGE)
            return tube_banks.tube_bank_nusselt(ahead, prandtl, *ratios, self.rows, staggered=staggered)

        face = si(self.width) * si(self.tube_length) / passes
        return Channel(face / speedup, si(self.tube_diameter), loss, nusselt)

    def _gas_radiation(self, side: str) -> Number:
        passage = self.passages[side]
        water, dioxide = (passage.inlet.fractions.get(name) for name in ("H2O", "CO2"))
        if water is None and dioxide is None:
            return 0.0
        pressures = [0.0 if share is None else share * passage.pressure for share in (water, dioxide)]
        if side == self.config.inside:
            beam, wall = 0.9 * si(self.bore), self._mean_wall(side)  # 3.6 V/A
        elif self._finning:
            beam, wall = self._finning.beam_length, self._finning.mean_temperature
        else:
            beam, wall = tube_banks.tube_bank_beam_length(si(self.tube_diameter), *self._ratios), self._mean_wall(side)
        share = self.keep(radiation.water_share(*pressures), 0.0, 1.0)
        emissivity = radiation.gas_emissivity(
            passage.temperature, share, self.keep(sum(pressures), 0.0, LARGE), self.keep(beam, 0.0, LARGE)
        )
        coefficient = self.keep(
            radiation.gas_to_wall_coefficient(passage.temperature, wall, emissivity, self.emissivity)
        )
        negligible = 0.05 * si(self.component(f"{side}_film_coefficient")) - coefficient
        self.advise(
            maximum(1 - passage.pressure / radiation.HIGHEST_PRESSURE, negligible),
            f"the gas emissivity was fitted at 1 atm, and is too low at {{{side}_inlet.pressure}}",
            is_range=True,
        )
        return coefficient

    def _mean_wall(self, side: str) -> Number:
        """The temperature that a side sees, from convection alone; water's film counts for nothing beside a gas's."""
        other = "hot" if side == "cold" else "cold"
        own, far = (
            self.on_area(name, 0.0 if one.is_water else 1 / one.convection(one.regimes[0]))
            for name, one in ((side, self.passages[side]), (other, self.passages[other]))
        )
        film = own - self.on_area(side, 0.0)
        weight = film / self.keep(own + self.wall_resistance + far, 1e-12, LARGE)
        return self.keep(blend(self.passages[side].temperature, self.passages[other].temperature, weight), 100.0, LARGE)
