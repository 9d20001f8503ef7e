"""Heat and mass transfer between a flat surface, such as a layer on a belt, and the gas that flows along it."""

from fluesheet.correlations.smooth import Number, at_least, soft_floor, sqrt


def flat_plate_nusselt(reynolds: Number, prandtl: Number) -> Number:
    """The mean over a plate, on its length: Nu = sqrt(Nulam² + Nuturb²).

    Nulam = 0.664 Re^(1/2) Pr^(1/3) and Nuturb = 0.037 Re^0.8 Pr / (1 + 2.443 Re^-0.1 (Pr^(2/3) - 1)), from the VDI
    Heat Atlas (2010) as `ht` documents them, for Pr from 0.6 to 10. Gnielinski's sum of squares suits a blunt edge or
    a stream that is already turbulent. With the Schmidt number for Pr, the result is the Sherwood number.

    >>> round(flat_plate_nusselt(1e5, 0.7), 1)
    361.4
    """
    # The turbulent term has a pole below Re 1 in gases.
    reynolds = soft_floor(reynolds, 1.0)
    laminar = 0.664 * sqrt(reynolds) * prandtl ** (1 / 3)
    turbulent = 0.037 * reynolds**0.8 * prandtl / at_least(1 + 2.443 * (prandtl ** (2 / 3) - 1) / reynolds**0.1, 0.05)
    return sqrt(laminar**2 + turbulent**2)


def lewis_number(conductivity: Number, density: Number, heat_capacity: Number, diffusivity: Number) -> Number:
    """Le = k / (ρ cp D) = Sc / Pr, from W/mK, kg/m³, J/kgK and m²/s.

    >>> round(lewis_number(0.026, 1.2, 1005.0, 2.5e-5), 3)
    0.862
    """
    return conductivity / (density * heat_capacity * diffusivity)


def mass_transfer_coefficient(
    heat_transfer_coefficient: Number, density: Number, heat_capacity: Number, lewis: Number
) -> Number:
    """β = h / (ρ cp Le^(2/3)) in m/s, from W/m²K, kg/m³ and J/kgK.

    The Chilton-Colburn analogy. It follows from any law in which Nu goes with Pr^(1/3), whatever the geometry.

    >>> round(mass_transfer_coefficient(12.0, 1.2, 1000.0, 1.0), 6)
    0.01
    """
    return heat_transfer_coefficient / (density * heat_capacity * lewis ** (2 / 3))
