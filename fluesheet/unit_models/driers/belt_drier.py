"""A covered conveyor, along which warm gas flows over a layer of moist solid."""

from itertools import pairwise
from typing import Any

from idaes.core import declare_process_block_class

from fluesheet.correlations.convection.flat_plate import flat_plate_nusselt
from fluesheet.correlations.smooth import Number
from fluesheet.measures import kinds
from fluesheet.measures.quantity import NON_NEGATIVE, Option, Quantity
from fluesheet.property_packages.estimates import now
from fluesheet.property_packages.moist_solid import MOISTURE
from fluesheet.property_packages.state import si
from fluesheet.unit_models.base import Profile
from fluesheet.unit_models.declarations import HEAT_LOSS, pressure_drop
from fluesheet.unit_models.driers.drier import DRYING_CURVE, DRYING_RESULTS, Drier

_ROUGH_COEFFICIENT = 10.0
_LARGEST_STEP_ERROR = 0.02
_SLIGHT_DIFFERENCE = 1.0
"""In K. With less between gas and solid, a relative error of the duty means little."""


@declare_process_block_class("BeltDrier")
class BeltDrierData(Drier):
    """A covered belt on which gas flows along, not through, a thin layer of moist solid or solid fuel.

    Heat passes by the flat-plate correlation of the VDI Heat Atlas (2010), at the speed of the gas relative to the
    belt, and water by the Chilton-Colburn analogy. Water condenses wherever the solid is under the dew point of the
    gas. The drying curve is that of `fluid_bed_drier`; by default the surface stays wet while there is water.

    The belt is a row of `segments` mixed cells, so the error of the steps falls as 1 / `segments`; the result warns
    if that of the duty is estimated at over 2 %. The layer has one temperature and moisture through its depth,
    which flatters a deep layer. Radiation from the cover and ripples on the layer are left out: fit
    `transfer_factor` to a trial to take them in.
    """

    OPTIONS = (
        Option("arrangement", "of the gas and the belt", "counterflow", ("counterflow", "parallel")),
        Option("segments", "cells along the belt", 6, range(1, 101)),
    )
    QUANTITIES = (
        Quantity(
            "length",
            kinds.LENGTH,
            "of the covered part",
            (0.01, 1000.0),
            guess=10.0,
            too_high="no belt is long enough; the gas has too little heat, or too little room for water",
        ),
        Quantity("width", kinds.LENGTH, "of the layer", (0.01, 20.0), guess=0.5),
        Quantity("flow_area", kinds.AREA, "cross-section between the layer and the cover", (1e-4, 100.0), guess=0.1),
        Quantity("belt_speed", kinds.VELOCITY, "of the belt", (0.0, 10.0), default=0.0),
        Quantity("transfer_factor", kinds.NUMBER, "multiplies heat and mass transfer", (0.0, 1000.0), default=1.0),
        *DRYING_CURVE,
        HEAT_LOSS,
        pressure_drop(),
        *DRYING_RESULTS,
        Quantity("moisture_drop", MOISTURE, "inlet less outlet moisture"),
        Quantity("velocity", kinds.VELOCITY, "of the gas that enters", NON_NEGATIVE),
        Quantity("film_coefficient", kinds.FILM_COEFFICIENT, "from the gas to the layer", NON_NEGATIVE),
    )

    def equations(self) -> None:
        gas_in, gas_out, solid_in, solid_out = self.ends
        count, against = self.config.segments, self.config.arrangement == "counterflow"
        self.gases = [gas_in, *self._inner_states("gas", gas_in), gas_out]
        self.solids = [solid_in, *self._inner_states("solid", solid_in), solid_out]

        temperature = self.keep(sum(si(state.temperature) for state in self.ends) / 4)
        film = self.film(gas_in, temperature)
        self.define("velocity", gas_in.volume_flow / self.flow_area)
        relative = si(self.velocity) + (1 if against else -1) * si(self.belt_speed)
        reynolds = self.keep(relative * si(self.length) * film.density / film.viscosity)
        prandtl = self.keep(film.prandtl, 1e-9)
        coefficient = self.transfer_factor * flat_plate_nusselt(reynolds, prandtl) * film.conductivity / si(self.length)
        self.define("film_coefficient", coefficient * kinds.FILM_COEFFICIENT.pyomo_units)
        conductance = self.keep(si(self.film_coefficient) * si(self.length) * si(self.width) / count, 0.0)

        gas_ends = list(pairwise(self.gases))[:: -1 if against else 1]
        self.cells = [[*gas, *solid] for gas, solid in zip(gas_ends, pairwise(self.solids), strict=True)]
        temperatures = {}
        for index, cell in enumerate(self.cells):
            _, gas_after, _, solid_after = cell
            removed, approach = self.transfer(cell, conductance, film, temperature)
            self.balance(cell, removed, 1 / count)
            temperatures[index] = si(gas_after.temperature) - si(solid_after.temperature) == approach
        self.equation("heat_transfer", temperatures)
        self.define("moisture_drop", solid_in.water_per_dry - solid_out.water_per_dry)
        self.define_results()
        self.advise_against_condensation()
        self._advise_on_segments()

    def estimate(self) -> None:
        for inlet, *others in (self.gases, self.solids):
            for state in others:
                self._start_as_blend(state, [inlet], 1.0)
        area = now(self.length * self.width) / len(self.cells)
        order = list(enumerate(self.cells))
        for number, cell in (order + order[::-1]) * 2 + order:
            self.estimate_cell(cell, _ROUGH_COEFFICIENT * now(self.transfer_factor) * area, number)

    def profiles(self) -> dict[str, Profile]:
        count = self.config.segments
        gases = self.gases[:: -1 if self.config.arrangement == "counterflow" else 1]

        def along(states: list[Any], name: str) -> list[Number]:
            return [getattr(state, name) for state in states]

        return {
            "drying": {
                "position": ([self.length * index / count for index in range(count + 1)], kinds.LENGTH),
                "gas_temperature": (along(gases, "temperature"), kinds.TEMPERATURE),
                "dew_point": (along(gases, "dew_point"), kinds.TEMPERATURE),
                "solid_temperature": (along(self.solids, "temperature"), kinds.TEMPERATURE),
                "moisture": (along(self.solids, "water_per_dry"), MOISTURE),
            }
        }

    def _advise_on_segments(self) -> None:
        """A cell's solid is at its outlet temperature, half a step ahead of the true mean."""
        cells = [[si(state.temperature) for state in cell] for cell in self.cells]
        lag = sum(abs(after - before) for _, _, before, after in cells) / 2
        drive = sum(abs(gas - solid) + _SLIGHT_DIFFERENCE for gas, _, _, solid in cells)
        # A gas that has nearly reached the solid's temperature when it leaves has made up for the error.
        _, leaving, _, beneath = cells[0 if self.config.arrangement == "counterflow" else -1]
        span = abs(si(self.gases[0].temperature) - si(self.solids[0].temperature)) + _SLIGHT_DIFFERENCE
        gas, solid = (si(states[0].flow) for states in (self.gases, self.solids))
        flowing = gas * solid / (abs(gas * solid) + 1e-12)
        self.advise(
            _LARGEST_STEP_ERROR - flowing * lag / drive * abs(leaving - beneath) / span,
            "the solid's temperature changes so much from cell to cell that the duty may be over 2 % off; "
            "ask for more segments",
        )

    def _inner_states(self, name: str, inlet: Any) -> list[Any]:
        return [self.add_state(f"{name}_{index}", inlet.params) for index in range(1, self.config.segments)]
