"""The gap around a hot chamber."""

from math import pi

from idaes.core import declare_process_block_class

from fluesheet.correlations.convection import annulus
from fluesheet.correlations.flames.radiation import black_body_coefficient, concentric_cylinder_emissivity
from fluesheet.correlations.smooth import (
    Number,
    at_least,
    at_most,
    clip,
    exp,
)
from fluesheet.measures import kinds
from fluesheet.measures.quantity import NON_NEGATIVE, Quantity
from fluesheet.property_packages.estimates import now
from fluesheet.property_packages.gas import TEMPERATURE_RANGE
from fluesheet.property_packages.state import si
from fluesheet.unit_models.base import Unit
from fluesheet.unit_models.declarations import WATT
from fluesheet.unit_models.exchangers.rated.convection import Channel
from fluesheet.unit_models.exchangers.rated.passage import Passage, passage_quantities
from fluesheet.unit_models.ports import Inlet, Outlet


@declare_process_block_class("AnnularInterspace")
class AnnularInterspaceData(Unit):
    """Gas flows along an annulus, between a hot inner wall and an insulated shell.

    The wall has one temperature. It heats the gas by convection, and the shell by radiation through a clear gas; the
    shell passes all of that on to the gas. Nusselt numbers and friction are those of a smooth annulus from laminar to
    turbulent flow (VDI-Wärmeatlas 2006, Gnielinski 2010), for diameter ratios from 0.05.

    Write `wall_temperature` or `wall_heat`. Around a `zonal_chamber`, write neither, and add two equations:
    `interspace.wall_temperature == chamber.outer_wall_temperature` and `interspace.wall_heat == chamber.wall_heat`.
    That heat stays inside the plant, and is part of none of its totals.
    """

    PORTS = (Inlet("inlet", ("gas",)), Outlet("outlet", ("inlet",)))
    QUANTITIES = (
        Quantity("inner_diameter", kinds.SMALL_LENGTH, "of the hot wall", (0.05, 30.0), guess=0.8),
        Quantity("gap", kinds.SMALL_LENGTH, "between wall and shell", (5e-4, 2.0), guess=0.02),
        Quantity("length", kinds.SMALL_LENGTH, "along the flow", (0.01, 100.0), guess=1.25),
        Quantity("wall_temperature", kinds.TEMPERATURE, "of the hot wall", TEMPERATURE_RANGE, guess=600.0),
        Quantity("wall_emissivity", kinds.NUMBER, "of the hot wall", (0.01, 1.0), default=0.8),
        Quantity("shell_emissivity", kinds.NUMBER, "of the shell", (0.01, 1.0), default=0.8),
        Quantity("loss_coefficient", kinds.NUMBER, "velocity heads lost at inlet and outlet", (0.0, 1e4), default=0.0),
        Quantity("outer_diameter", kinds.SMALL_LENGTH, "of the shell's inner face", (0.01, 40.0)),
        Quantity("wall_heat", kinds.POWER, "heat that the gas takes up", headline=True),
        Quantity("radiated_heat", kinds.POWER, "the part that goes by way of the shell"),
        Quantity("shell_temperature", kinds.TEMPERATURE, "mean over the length", TEMPERATURE_RANGE),
        Quantity("film_coefficient", kinds.FILM_COEFFICIENT, "by convection, at the hot wall", NON_NEGATIVE),
        *passage_quantities(),
    )

    def equations(self) -> None:
        inlet, outlet = self.state("inlet"), self.state("outlet")
        self.carry(inlet, outlet, "flow", "fractions")
        self.define("outer_diameter", self.inner_diameter + 2 * self.gap)
        ratio = self.keep(self.inner_diameter / self.outer_diameter, 0.01, 1.0)
        at_wall, at_shell = self._convection(ratio)
        wall, shell = si(self.wall_temperature), si(self.shell_temperature)
        emissivity = concentric_cylinder_emissivity(self.wall_emissivity, self.shell_emissivity, ratio)
        radiation = self.keep(emissivity * black_body_coefficient(wall, shell), 1e-3)
        by_shell = self.keep(radiation * at_shell / (at_shell + ratio * radiation), 0.0)
        conductance = self.keep((at_wall + by_shell) * pi * si(self.inner_diameter) * si(self.length), 1e-12)

        # The gas nears the wall's enthalpy exponentially, so it never passes the wall's temperature.
        drive = self.keep(wall - si(inlet.temperature))
        room = self.keep(inlet.enthalpy_at(wall, si(inlet.pressure)) - si(inlet.enth_mol))
        heat_capacity = at_least((room * drive + 1e-4 * inlet.heat_capacity_at(wall)) / (drive**2 + 1e-4), 10.0)
        flow = si(inlet.guarded_flow)
        taken = self.keep(room * (1 - exp(-conductance / self.keep(flow * heat_capacity, 1e-9))))
        self.equation("energy_balance", si(outlet.enth_mol) == si(inlet.enth_mol) + taken)
        self.define("wall_heat", flow * taken * WATT)
        self.define("radiated_heat", self.wall_heat * by_shell / (at_wall + by_shell))
        self.equation("shell_balance", shell == wall - si(self.wall_heat) / conductance * by_shell / radiation)
        self.equation("pressure_balance", outlet.pressure == inlet.pressure - self.pressure_drop)
        self.advise(
            ratio - annulus.DIAMETER_RATIO_RANGE[0],
            "inner_diameter is under a twentieth of the outer one, outside the range of the annulus correlations",
            is_range=True,
        )

    def estimate(self) -> None:
        super().estimate()
        self.suggest(self.wall_temperature, self.state("inlet").temperature)
        self.suggest(self.shell_temperature, now(self.wall_temperature + self.state("inlet").temperature) / 2)

    def energy_added(self) -> Number:
        return self.wall_heat

    def _convection(self, ratio: Number) -> tuple[Number, Number]:
        """Defines the flow, and returns the plain film coefficients of wall and shell."""
        diameter = 2 * si(self.gap)
        slenderness = self.keep(diameter / si(self.length), 1e-6)

        def loss(reynolds: Number) -> Number:
            return annulus.annulus_friction(reynolds, ratio) / slenderness + self.loss_coefficient

        passage = Passage(self, "", Channel(pi * si(self.inner_diameter + self.gap) * si(self.gap), diameter, loss))
        passage.define_flow()
        gas = passage.regimes[0]
        reynolds = self.keep(at_most(passage.reynolds(gas), 1e8), 1e-5, 1e8)
        prandtl = self.keep(clip(gas.prandtl, 0.2, 10.0), 0.2, 10.0)
        at_wall, at_shell = (
            self.keep(nusselt(reynolds, prandtl, ratio, slenderness) * gas.conductivity / diameter, 1e-6)
            for nusselt in (annulus.inner_wall_nusselt, annulus.outer_wall_nusselt)
        )
        self.define("film_coefficient", at_wall * kinds.FILM_COEFFICIENT.pyomo_units)
        return at_wall, at_shell
