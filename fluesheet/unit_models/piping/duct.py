"""A duct or pipe."""

from math import inf, pi

from idaes.core import declare_process_block_class

from fluesheet.correlations.compressible import Fluid, duct_flow
from fluesheet.correlations.convection.channels import FITTING_LOSSES, tube_friction
from fluesheet.correlations.smooth import Number, at_least, at_most, maximum, minimum, positive, sqrt
from fluesheet.measures import kinds
from fluesheet.measures.quantity import NON_NEGATIVE, Quantity
from fluesheet.property_packages.state import si
from fluesheet.unit_models.base import Unit
from fluesheet.unit_models.declarations import HEAT_LOSS
from fluesheet.unit_models.exchangers.rated.convection import LARGE
from fluesheet.unit_models.exchangers.rated.passage import (
    advise_on_transition,
    relative_roughness,
    roughness,
    usual_flow_area,
)
from fluesheet.unit_models.piping.duct_fluids import fluid_along
from fluesheet.unit_models.ports import Inlet, Outlet

_SIZES = (1e-3, 30.0)
_LARGEST_LOSS = 0.99
"""As a share of the pressure that the inlet has over the lowest of the property data."""
_NEAR_CHOKING = 0.8
"""The Mach number from which a small change of the flow makes a large one of the pressure drop."""
_CREEPING = 1e-4
"""Added to the Reynolds number, so that the friction factor is finite without flow."""


@declare_process_block_class("Duct")
class DuctData(Unit):
    """A round or rectangular duct, or a pipe. In slow flow Δp = (f L/d + ΣK) ρv²/2.

    The friction factor is 64/Re, then within 4 % of Colebrook's from Re 4,000. Fittings are counted by name, with the
    losses of Rennels and Hudson (2012) and Crane (2009) for a round 0.3 m duct; bends have a radius of 1.5 diameters.
    Put any others in `loss_coefficient`. Fittings and `heat_loss` are spread evenly over the length. Static head and
    draught are left out.

    Gas and steam expand and speed up as their pressure falls, so friction and acceleration are integrated along the
    duct; without heat loss this is Fanno flow. A duct that would choke has no solution. A gas that cools slows down,
    which can win back more pressure than friction takes. Wet steam is taken as one fluid, with a warning.

    The inlet's pressure and temperature are those of the moving fluid. Streams carry no kinetic energy, so the outlet
    has the inlet's enthalpy less the heat loss: a fast gas is reported at the temperature that it has after slowing
    down again.
    """

    PORTS = (Inlet("inlet"), Outlet("outlet", ("inlet",)))
    QUANTITIES = (
        Quantity("length", kinds.LENGTH, "along the centre line", (0.0, 1e5), guess=10.0),
        Quantity("diameter", kinds.LENGTH, "inside; the hydraulic one if a width is written", _SIZES, guess=0.5),
        Quantity(
            "width",
            kinds.LENGTH,
            "of a rectangular duct",
            _SIZES,
            guess=0.5,
            only_with=("height",),
            replaces=("diameter",),
        ),
        Quantity("height", kinds.LENGTH, "of a rectangular duct", _SIZES, guess=0.5, only_with=("width",)),
        roughness(1.5e-4),
        Quantity(
            "loss_coefficient",
            kinds.NUMBER,
            "velocity heads lost in fittings that are not counted",
            (0.0, 1e6),
            default=0.0,
        ),
        *(
            Quantity(
                name, kinds.NUMBER, f"how many, at K = {loss:g}", (0.0, 1e4), default=0.0, whole=True, only_with=(name,)
            )
            for name, loss in FITTING_LOSSES.items()
        ),
        HEAT_LOSS,
        Quantity("flow_area", kinds.AREA, "cross-section", (1e-7, inf)),
        Quantity("pressure_drop", kinds.PRESSURE_DIFFERENCE, "inlet less outlet pressure", headline=True),
        Quantity("velocity", kinds.VELOCITY, "mean over the length", NON_NEGATIVE, headline=True),
        Quantity("reynolds", kinds.NUMBER, "Reynolds number, midway", NON_NEGATIVE),
        Quantity("mach_number", kinds.NUMBER, "at the outlet; zero for a liquid", NON_NEGATIVE),
    )

    def equations(self) -> None:
        inlet, outlet = self.state("inlet"), self.state("outlet")
        if self.has("width"):
            self.define("flow_area", self.width * self.height)
            self.define("diameter", 2 * self.flow_area / (self.width + self.height))
        else:
            self.define("flow_area", pi / 4 * self.diameter**2)
        self._define_flow()
        self.carry(inlet, outlet, "flow", "fractions")
        self.equation("pressure_balance", outlet.pressure == inlet.pressure - self.pressure_drop)
        self.equation(
            "energy_balance", inlet.guarded_flow * (inlet.flow_enthalpy - outlet.flow_enthalpy) == self.heat_loss
        )

    def estimate(self) -> None:
        super().estimate()
        section = usual_flow_area(self.state("inlet"))
        for name in ("width", "height") if self.has("width") else ("diameter",):
            self.suggest(self.component(name), section**0.5)

    def energy_added(self) -> Number:
        return -self.heat_loss

    def _define_flow(self) -> None:
        inlet, keep = self.state("inlet"), self.keep
        fluid = fluid_along(self)
        diameter, pressure = keep(si(self.diameter), 1e-6, LARGE), si(inlet.pressure)
        flux = keep(abs(si(inlet.mass_flow)) / si(self.flow_area), 0.0, LARGE)
        fittings = sum(self.component(name) * loss for name, loss in FITTING_LOSSES.items() if self.has(name))
        rough, reynolds_numbers = relative_roughness(self, diameter), []

        def resistance(viscosity: Number) -> Number:
            reynolds_numbers.append(reynolds := keep(flux * diameter / viscosity + _CREEPING, _CREEPING, LARGE))
            loss = tube_friction(reynolds, rough) * si(self.length) / diameter + fittings + self.loss_coefficient
            return loss * reynolds * viscosity / diameter

        resistance_at = fluid.along(resistance)
        flow = duct_flow(
            flux, pressure, fluid.expansion, lambda at: Fluid(*fluid.volumes_at(at), keep(resistance_at(at))), keep
        )
        self.define("reynolds", sum(reynolds_numbers) / len(reynolds_numbers))
        advise_on_transition(self, "reynolds")
        self.define("velocity", flow.mean_velocity * kinds.VELOCITY.pyomo_units)
        flashing = keep(flux**2 * fluid.flashing)
        self.define("mach_number", sqrt(positive(flow.outlet_mach_squared + flashing) + 1e-30))
        # With the ceiling, a duct that is far too small still has a solution, from which a search can go on.
        ceiling = keep(_LARGEST_LOSS * (pressure - inlet.pressure.lb) + 1e-9, 1e-9)
        # Flashing feeds on its own pressure drop. Past the speed of sound the drop is held back, or it would run away.
        sonic_share = keep(at_most(flow.outlet_mach_squared, 1.0) + flashing)
        drop = keep(flow.pressure_drop - positive(flow.pressure_drop - ceiling)) / at_least(sonic_share, 1.0)
        self.define("pressure_drop", drop * kinds.PRESSURE_DIFFERENCE.pyomo_units)

        subsonic = keep(minimum(flow.choking_margin, 1 - sonic_share))
        always_for_liquid = (1 - fluid.has_gas) * (1 + positive(-subsonic))
        self._limit_flow(keep(subsonic + always_for_liquid), flow.pressure_drop / ceiling)

    def _limit_flow(self, choking_margin: Number, share_of_ceiling: Number) -> None:
        self.require(
            choking_margin,
            "the duct chokes: {inlet.mass_flow} from {inlet.pressure} would reach the speed of sound in it; "
            "it needs a wider or shorter duct, less flow or a higher inlet pressure",
        )
        self.require(
            maximum(1 - share_of_ceiling, -1e6 * choking_margin),
            "the stream cannot get through: friction would take all of its inlet pressure, {inlet.pressure}",
        )
        self.advise(
            _NEAR_CHOKING - self.mach_number,
            "the flow leaves at Mach {mach_number}, close to choking, where the pressure drop is very sensitive",
        )
