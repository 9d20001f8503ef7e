"""Heat transfer between a bubbling bed and a surface in it.

Every correlation takes a `BedConditions` and returns the convective coefficient in W/m²K; radiation adds to it,
with `effective_emissivity`. They stay finite below minimum fluidisation, where none of them is valid.

Equation numbers are those of Balvín (2022). Martin, Molerus and Andeen-Glicksman were checked against the code
published with Thanheiser et al. (2021), doi:10.5281/zenodo.5802407, and Thanheiser and Haider (2024),
doi:10.5281/zenodo.7948224.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import pi

from scipy.constants import g as GRAVITY

from fluesheet.correlations.beds.fluidization import archimedes_number, buoyant_density, excess, particle_reynolds
from fluesheet.correlations.smooth import Number, at_least, at_most, blend, exp, log, soft_floor, sqrt, step


@dataclass(frozen=True, kw_only=True)
class BedConditions:
    """The bed around a tube, in SI, with the gas at bed temperature.

    Each field is a float or a bounded variable: voidages inside (0, 1), the velocity from zero, the rest above zero.
    """

    velocity: Number
    """Superficial."""
    minimum_velocity: Number
    voidage: Number
    """The mean of the expanded bed, bubbles included."""
    minimum_voidage: Number
    temperature: Number
    pressure: Number
    gas_density: Number
    gas_viscosity: Number
    gas_conductivity: Number
    gas_heat_capacity: Number
    particle_diameter: Number
    particle_density: Number
    """Of one particle with its pores, not of the bulk."""
    particle_conductivity: Number
    particle_heat_capacity: Number
    tube_diameter: Number

    @property
    def archimedes(self) -> Number:
        return archimedes_number(self.particle_diameter, self.particle_density, self.gas_density, self.gas_viscosity)

    @property
    def reynolds(self) -> Number:
        """On the particle diameter, and kept off zero, where its roots have no slope."""
        return soft_floor(
            particle_reynolds(self.velocity, self.particle_diameter, self.gas_density, self.gas_viscosity), 1e-5
        )

    @property
    def prandtl(self) -> Number:
        return self.gas_heat_capacity * self.gas_viscosity / self.gas_conductivity

    @property
    def density_ratio(self) -> Number:
        return self.particle_density / self.gas_density

    @property
    def heat_capacity_ratio(self) -> Number:
        return self.particle_heat_capacity / self.gas_heat_capacity

    @property
    def vreedenberg_number(self) -> Number:
        """Re ρp / ρg, which tells fine particles from coarse ones."""
        return self.reynolds * self.density_ratio


EXAMPLE_BED = BedConditions(
    velocity=2.0,
    minimum_velocity=0.2,
    voidage=0.72,
    minimum_voidage=0.47,
    temperature=1123.0,
    pressure=101325.0,
    gas_density=0.32,
    gas_viscosity=4.4e-5,
    gas_conductivity=0.078,
    gas_heat_capacity=1280.0,
    particle_diameter=1.03e-3,
    particle_density=1500.0,
    particle_conductivity=0.12,
    particle_heat_capacity=1260.0,
    tube_diameter=0.008,
)
"""Expanded clay in flue gas at 850 °C, in round figures, for the examples."""


def gas_convection_nusselt(archimedes: Number, prandtl: Number) -> Number:
    """The gas's own share, on the particle diameter: Nu = 0.009 Ar^(1/2) Pr^(1/3) (equation 39).

    >>> round(gas_convection_nusselt(1e4, 1.0), 6)
    0.9
    """
    return 0.009 * sqrt(archimedes) * prandtl ** (1 / 3)


def knudsen_number(bed: BedConditions) -> Number:
    """The temperature jump in the gap between particle and wall: Kn = 4 (2/γ - 1) Λ / d.

    Λ = k sqrt(2π R T) / (p (2 cp - R)), with R per kg. The accommodation coefficient is that of air,
    log10(1/γ - 1) = 0.6 - (1000/T + 1) / 2.8. Martin (2010); equation 48 is the case γ = 1.

    >>> round(knudsen_number(EXAMPLE_BED), 4)
    0.005
    """
    pressure_over_density = bed.pressure / bed.gas_density
    capacity = at_least(2 * bed.gas_heat_capacity - pressure_over_density / bed.temperature, 1.0)
    free_path = bed.gas_conductivity * sqrt(2 * pi * pressure_over_density) / (bed.pressure * capacity)
    reflection = exp(log(10) * (0.6 - (1000 / bed.temperature + 1) / 2.8))
    return 4 * (1 + 2 * reflection) * free_path / bed.particle_diameter


def contact_nusselt(knudsen: Number) -> Number:
    """Conduction through the gas between a sphere and the wall it touches: Nu = 4 ((1 + Kn) ln(1 + 1/Kn) - 1).

    Martin (2010). Equation 47 has 1 - Kn, a misprint that turns negative in a thin gas.

    >>> round(contact_nusselt(0.005), 2)
    17.32
    """
    # Never negative; abs lets interval arithmetic see that.
    return 4 * abs((1 + knudsen) * log(1 + 1 / knudsen) - 1)


def martin(bed: BedConditions) -> Number:
    """Particles that move like the molecules of a gas: Nu = (1 - ε) Z (1 - exp(-Nuw / (2.6 Z))) + Nugas.

    Z = ρp cp d w / (6 k), w = sqrt(g d (ε - εmf) / (5 (1 - εmf) (1 - ε))), and
    1/Nuw = 1/Nucontact + (k/kp) / (4 (1 + sqrt(3 · 2.6 Z k / (2π kp)))).

    This is Martin's (2010) form in the VDI Heat Atlas, for any surface in a bubbling bed. Equations 44-48 leave out
    the gas convection, the accommodation and the resistance inside the particle.

    >>> round(martin(EXAMPLE_BED))
    149
    """
    contact_constant = 2.6
    solids = 1 - bed.voidage
    mobility = excess(bed.voidage, bed.minimum_voidage) / (5 * (1 - bed.minimum_voidage) * solids)
    capacity = bed.particle_density * bed.particle_heat_capacity * bed.particle_diameter / (6 * bed.gas_conductivity)
    zabrodsky = capacity * sqrt(GRAVITY * bed.particle_diameter * mobility)
    conductivity_ratio = bed.gas_conductivity / bed.particle_conductivity
    inside = conductivity_ratio / (4 + 4 * sqrt(3 * contact_constant / (2 * pi) * conductivity_ratio * zabrodsky))
    resistance = 1 / (contact_nusselt(knudsen_number(bed)) + 1e-9) + inside
    particles = solids * zabrodsky * (1 - exp(-1 / (contact_constant * resistance * zabrodsky)))
    gas = gas_convection_nusselt(bed.archimedes, bed.prandtl)
    return (particles + gas) * bed.gas_conductivity / bed.particle_diameter


def molerus(bed: BedConditions) -> Number:
    """Particle and gas convection on the length l = (μ / (Δρ sqrt(g)))^(2/3), for Ar from 100 to 100,000.

    h l / k = 0.125 (1 - εmf) / (B1 (1 + B2 k / (2 cp μ))) + 0.165 (Pr ρg / Δρ)^(1/3) / B3, where, with
    ue = u - umf and τ = (ρp cp / (k g))^(1/3): B1 = 1 + 33.3 / ((ue / umf)^(1/3) τ ue),
    B2 = 1 + 0.28 (1 - εmf)² sqrt(ρg / Δρ) τ² ue umf and B3 = 1 + 0.05 umf / ue.

    Molerus, Burschka and Dietz (1995), equations 29-34, for nearly round particles. Balvín's tabulated values come
    out only with the bulk density in place of the particle's.

    >>> round(molerus(EXAMPLE_BED))
    310
    """
    density_difference = buoyant_density(bed.particle_density, bed.gas_density)
    lightness = bed.gas_density / density_difference
    solids = 1 - bed.minimum_voidage
    surplus = excess(bed.velocity, bed.minimum_velocity)
    slowness = (bed.particle_density * bed.particle_heat_capacity / (bed.gas_conductivity * GRAVITY)) ** (1 / 3)
    stirring = 1 + 33.3 * bed.minimum_velocity ** (1 / 3) / (slowness * surplus ** (4 / 3))
    damping = 1 + 0.28 * solids**2 * sqrt(lightness) * slowness**2 * surplus * bed.minimum_velocity
    conduction = bed.gas_conductivity / (2 * bed.particle_heat_capacity * bed.gas_viscosity)
    particles = 0.125 * solids / (stirring * (1 + damping * conduction))
    gas = 0.165 * (bed.prandtl * lightness) ** (1 / 3) / (1 + 0.05 * bed.minimum_velocity / surplus)
    length = (bed.gas_viscosity / (density_difference * GRAVITY**0.5)) ** (2 / 3)
    return (particles + gas) * bed.gas_conductivity / length


def borodulya(bed: BedConditions, gas_factor: Number = 0.046) -> Number:
    """Nu = (0.74 Ar^0.1 (ρp/ρg)^0.14 (cp/cg)^0.24 + 0.046 Re Pr / ε) (1 - ε)^(2/3).

    Borodulya et al. (1991), equation 35, for tubes in any position, particles of 0.1 to 4 mm, 0.1 to 10 MPa and Ar
    from 140 to 1.1e7. Balvín prints and uses 0.46 for `gas_factor`. That makes the gas convection of a coarse bed
    several times what `gas_convection_nusselt` and `molerus` give, so it is read here as a slipped decimal point;
    the original paper has not been checked.

    >>> round(borodulya(EXAMPLE_BED))
    194
    """
    particles = 0.74 * bed.archimedes**0.1 * bed.density_ratio**0.14 * bed.heat_capacity_ratio**0.24
    gas = gas_factor * bed.reynolds * bed.prandtl / bed.voidage
    return (particles + gas) * (1 - bed.voidage) ** (2 / 3) * bed.gas_conductivity / bed.particle_diameter


@dataclass(frozen=True)
class PacketConstants:
    """The constants of equations 41-42. Any may be a variable, to be fitted; the two factors must stay above zero."""

    bubble_factor: Number
    bubble_exponent: Number
    contact_factor: Number
    """In seconds."""
    contact_exponent: Number
    open_fraction: Number = 0.8
    """In a tube bundle, Blaszczuk et al. take one less the tubes' part of the bed's cross-section (equation 43)."""


PACKET_CONSTANTS = {
    "pence": PacketConstants(0.323, -0.05, 0.485, 0.143),
    "blaszczuk": PacketConstants(0.19, -0.23, 1.2, 0.3),
    "baskakov": PacketConstants(0.33, -0.14, 0.44, 0.14),
    # Balvín fitted 3.617 s with the bulk density in place of the particle's. Only density over time enters the model.
    "balvin": PacketConstants(0.581, -0.045, 3.617 * 1500 / 575, 0.548),
}
"""Tables 3 and 13. Baskakov's are for vertical surfaces; Balvín's are fitted to that thesis's own measurements."""

PACKET_DIAMETER_RANGES = {
    "pence": (256e-6, 568e-6),
    "blaszczuk": (219e-6, 444e-6),
    "baskakov": (120e-6, 650e-6),
    "balvin": (1.03e-3, 1.03e-3),
}
"""The mean particle diameters, in m, behind each set."""


def packet_voidage(minimum_voidage: Number, diameter_ratio: Number) -> Number:
    """The emulsion's voidage at a tube: 1 - (1 - εmf) (0.7293 + 0.5139 r) / (1 + r), r = d / D (equation 38).

    >>> round(packet_voidage(0.47, 0.13), 3)
    0.627
    """
    # The same quotient with r written once, so that interval arithmetic keeps the result inside (0, 1).
    return 1 - (1 - minimum_voidage) * (0.5139 + (0.7293 - 0.5139) / (1 + diameter_ratio))


def packet_conductivity(voidage: Number, gas_conductivity: Number, particle_conductivity: Number) -> Number:
    """The emulsion's conductivity in W/mK: ε k + (1 - ε) kp / (φ kp / k + 2/3) (equation 40).

    The film thickness φ, a chart in Balvín, is Kunii and Smith's (1960) formula for loose packing, sin²θ = 2/3, which
    holds from a voidage of 0.476 and so at any tube. That formula is 0/0 at kp = k, so kp counts as 1.01 k or more.

    >>> round(packet_conductivity(0.627, 0.078, 0.12), 4)
    0.0896
    """
    cap = 1 - (1 / 3) ** 0.5  # 1 - cos θ
    ratio = at_least(particle_conductivity / gas_conductivity, 1.01)
    contrast = 1 - 1 / ratio
    # Never negative; abs lets interval arithmetic see that.
    through_particles = 3 * abs(log(1 + (ratio - 1) * cap) - contrast * cap) / contrast**2
    return gas_conductivity * (voidage + (1 - voidage) * through_particles)


def packet(bed: BedConditions, constants: PacketConstants = PACKET_CONSTANTS["pence"]) -> Number:
    """Packets of emulsion and bubbles take turns at the surface: h = (1 - δ) 2 sqrt(ke ρe cp / (π t)) + δ hgas.

    The bubble fraction is δ = B X^C, at most 1, and the contact time t = B' X^C' (d / D)^0.225, where
    X = g d / (u - A umf)². Equations 36-42; the range is that of the constants. Balvín's tabulated values come out
    only with the bulk density in place of the particle's.

    >>> round(packet(EXAMPLE_BED))
    455
    """
    diameter_ratio = bed.particle_diameter / bed.tube_diameter
    surplus = excess(bed.velocity, constants.open_fraction * bed.minimum_velocity)
    # As exp and log, because interval arithmetic cannot bound a power whose exponent is a variable.
    log_calm = log(GRAVITY * bed.particle_diameter) - 2 * log(surplus)
    bubbles = at_most(constants.bubble_factor * exp(constants.bubble_exponent * log_calm), 1.0)
    contact_time = constants.contact_factor * exp(constants.contact_exponent * log_calm) * diameter_ratio**0.225
    voidage = packet_voidage(bed.minimum_voidage, diameter_ratio)
    conductivity = packet_conductivity(voidage, bed.gas_conductivity, bed.particle_conductivity)
    capacity = (1 - voidage) * bed.particle_density * bed.particle_heat_capacity
    emulsion = 2 * sqrt(conductivity * capacity / (pi * contact_time))
    gas = gas_convection_nusselt(bed.archimedes, bed.prandtl) * bed.gas_conductivity / bed.particle_diameter
    return blend(emulsion, gas, bubbles)


def leva(bed: BedConditions) -> Number:
    """Nu = 0.525 Re^0.75. Leva et al., equation 23, for vertical walls and coarse particles; no range is given.

    >>> round(leva(EXAMPLE_BED))
    303
    """
    return 0.525 * bed.reynolds**0.75 * bed.gas_conductivity / bed.particle_diameter


def wender_cooper(bed: BedConditions, radial_position: Number = 0.0) -> Number:
    """Nu = 3.51e-4 C (1 - ε) Re^0.23 (cg ρg / k)^0.43 (cp/cg)^0.8 (ρp/ρg)^0.66, whose constant holds in SI only.

    C = 1.07 + 3.04 x - 3.29 x², with x from 0 on the bed's axis to 1 at its wall. Wender and Cooper (1958),
    equations 24-25, for vertical tubes and Re from 0.01 to 100.

    >>> round(wender_cooper(EXAMPLE_BED))
    154
    """
    position = 1.07 + 3.04 * radial_position - 3.29 * radial_position**2
    gas = bed.reynolds**0.23 * (bed.gas_heat_capacity * bed.gas_density / bed.gas_conductivity) ** 0.43
    particles = (1 - bed.voidage) * bed.heat_capacity_ratio**0.8 * bed.density_ratio**0.66
    return 3.51e-4 * position * gas * particles * bed.gas_conductivity / bed.particle_diameter


def _coarse_tube_group(bed: BedConditions) -> Number:
    """u D μ / (g ρp d³)."""
    weight = GRAVITY * bed.particle_density * bed.gas_density * bed.particle_diameter**4
    return bed.reynolds * bed.tube_diameter * bed.gas_viscosity**2 / weight


def vreedenberg(bed: BedConditions) -> Number:
    """h D / k = 420 (Pr u D μ / (g ρp d³))^0.3, or for fine particles 0.66 Pr^0.3 (u D ρp (1 - ε) / (μ ε))^0.44.

    Vreedenberg, equations 26-27, for horizontal tubes. The first holds from Re ρp / ρg = 2,550 and the second up to
    2,050; they are blended in between.

    >>> round(vreedenberg(EXAMPLE_BED))
    1453
    """
    coarse = 420 * _coarse_tube_group(bed) ** 0.3
    fine = 0.66 * (bed.vreedenberg_number * bed.tube_diameter / bed.particle_diameter * (1 / bed.voidage - 1)) ** 0.44
    weight = step((bed.vreedenberg_number - 2300) / 125)
    return blend(fine, coarse, weight) * bed.prandtl**0.3 * bed.gas_conductivity / bed.tube_diameter


def andeen_glicksman(bed: BedConditions) -> Number:
    """h D / k = 900 (1 - ε) (u D μ / (g ρp d³))^0.326 Pr^0.3.

    Andeen and Glicksman (1976), for horizontal tubes and Re ρp / ρg from 2,550. The exponent 0.326 is from
    Thanheiser et al. (2021); equation 28 has 0.3.

    >>> round(andeen_glicksman(EXAMPLE_BED))
    804
    """
    nusselt = 900 * (1 - bed.voidage) * _coarse_tube_group(bed) ** 0.326 * bed.prandtl**0.3
    return nusselt * bed.gas_conductivity / bed.tube_diameter


def effective_emissivity(particle_emissivity: Number, wall_emissivity: Number) -> Number:
    """The emissivity between bed and wall: 1 / (1/eb + 1/ew - 1), with eb = ep^0.64 (equations 54-55).

    The hollows between particles make the bed blacker than they are. Both arguments lie in (0, 1].

    >>> round(effective_emissivity(0.95, 0.9), 2)
    0.87
    """
    return 1 / (1 / particle_emissivity**0.64 + 1 / wall_emissivity - 1)


CORRELATIONS: dict[str, Callable[[BedConditions], Number]] = {
    "martin": martin,
    "molerus": molerus,
    "borodulya": borodulya,
    "packet": packet,
    "leva": leva,
    "wender_cooper": wender_cooper,
    "vreedenberg": vreedenberg,
    "andeen_glicksman": andeen_glicksman,
}
DEFAULT_CORRELATION = "martin"

VALIDITY_RANGES: dict[str, dict[str, tuple[float, float]]] = {
    "martin": {},
    "molerus": {"archimedes": (1e2, 1e5)},
    "borodulya": {"archimedes": (140.0, 1.1e7), "particle_diameter": (1e-4, 4e-3), "pressure": (1e5, 1e7)},
    "packet": {},
    "leva": {},
    "wender_cooper": {"reynolds": (0.01, 100.0)},
    "vreedenberg": {},
    "andeen_glicksman": {"vreedenberg_number": (2550.0, float("inf"))},
}
"""The published limits, by attribute of `BedConditions`. For the packet model see `PACKET_DIAMETER_RANGES`."""
