"""Friction and heat transfer inside round tubes and between parallel plates, from laminar to turbulent flow.

Reynolds and Nusselt numbers are on the hydraulic diameter, which is twice the gap for plates. Friction factors are
Darcy's: Δp = f (L/d) ρv²/2.

The turbulent laws fade in between Re 2,000 and 4,000 and take over where they exceed the laminar ones. That passage
is an interpolation, made so that Nu and f Re never fall as the flow rises; real channels scatter widely there.
"""

from fluesheet.correlations.smooth import Number, at_least, log

GNIELINSKI_REYNOLDS = (2300.0, 5e6)
TRANSITION_REYNOLDS = (2000.0, 4000.0)
RELATIVE_ROUGHNESS = (0.0, 0.05)

FITTING_LOSSES = {
    "sharp_entrance": 0.57,
    "rounded_entrance": 0.15,
    "exit": 1.0,
    "bend_45": 0.16,
    "bend_90": 0.23,
    "miter_45": 0.30,
    "miter_90": 1.20,
    "open_damper": 0.45,
}
"""Velocity heads lost, by Rennels and Hudson (2012) and, for the butterfly damper, Crane (2009), as `fluids` has them.

Evaluated for a 0.3 m duct of 0.15 mm roughness at Re 200,000. Bends have a radius of 1.5 diameters and the rounded
entrance one of 0.15 diameters.
"""


def dominant(first: Number, second: Number) -> Number:
    """A smooth maximum of two positive laws: 9 % above both where they cross, 0.5 % above one 1.5 times the other.

    >>> round(dominant(3.0, 10.0), 3)
    10.0
    """
    return (first**8 + second**8) ** 0.125


def _joined(laminar: Number, turbulent: Number, reynolds: Number) -> Number:
    """Goes from the laminar law to the greater of the two."""
    share = 1 - 1 / (1 + (reynolds / 2800) ** 12)
    return laminar * (1 + share * (dominant(1.0, turbulent / laminar) - 1))


def _turbulent_reynolds(reynolds: Number) -> Number:
    """Keeps the turbulent laws away from their poles, at flows where they have no share."""
    return dominant(reynolds, 1500.0)


def turbulent_friction(reynolds: Number, relative_roughness: Number = 0.0) -> Number:
    """Petukhov's smooth-wall law, 1/√f = 0.79 ln Re - 1.64, joined to the fully rough one in the manner of Haaland.

    1/√f = -0.79 ln(7.972/Re + (ε/3.7d)^1.1). Within 4 % of Colebrook for Re from 4,000 and ε/d up to 0.05; defined
    for any Re and for ε/d up to 1.

    >>> round(turbulent_friction(1e5), 4)
    0.018
    """
    # The small addition keeps second derivatives finite for a smooth wall.
    roughness = (relative_roughness / 3.7 + 1e-12) ** 1.1
    return 1 / (0.79 * log(7.972 / _turbulent_reynolds(reynolds) + roughness)) ** 2


def turbulent_nusselt(reynolds: Number, prandtl: Number) -> Number:
    """Gnielinski (1976), as given in `ht`, for developed flow along a smooth wall, with Petukhov's f.

    Nu = (f/8) (Re - 1000) Pr / (1 + 12.7 √(f/8) (Pr^⅔ - 1)), for Re 2,300 to 5e6 and Pr 0.5 to 2,000.

    >>> round(turbulent_nusselt(1e4, 0.7), 1)
    29.8
    """
    reynolds = _turbulent_reynolds(reynolds)
    root = 8**0.5 * (0.79 * log(reynolds) - 1.64)  # √(8/f)
    return (reynolds - 1000) * prandtl / (root * (root + 12.7 * (at_least(prandtl, 0.1) ** (2 / 3) - 1)))


def _friction_reynolds(laminar: float, reynolds: Number, relative_roughness: Number) -> Number:
    return _joined(laminar, reynolds * turbulent_friction(reynolds, relative_roughness), reynolds)


def _nusselt(laminar: Number, reynolds: Number, prandtl: Number) -> Number:
    return _joined(laminar, turbulent_nusselt(reynolds, prandtl), reynolds)


def tube_friction_reynolds(reynolds: Number, relative_roughness: Number = 0.0) -> Number:
    """f Re in a round tube, which is finite at zero flow: Δp = (f Re) μ v L / 2d².

    >>> tube_friction_reynolds(0.0)
    64.0
    """
    return _friction_reynolds(64.0, reynolds, relative_roughness)


def plate_friction_reynolds(reynolds: Number, relative_roughness: Number = 0.0) -> Number:
    """f Re between wide parallel plates, which is finite at zero flow: Δp = (f Re) μ v L / 2d².

    >>> round(plate_friction_reynolds(0.0), 6)
    96.0
    """
    return _friction_reynolds(96.0, reynolds, relative_roughness)


def tube_friction(reynolds: Number, relative_roughness: Number = 0.0) -> Number:
    """f in a round tube: 64/Re, then `turbulent_friction`.

    >>> round(tube_friction(1000.0), 4)
    0.064
    """
    return tube_friction_reynolds(reynolds, relative_roughness) / reynolds


def plate_friction(reynolds: Number, relative_roughness: Number = 0.0) -> Number:
    """f between wide parallel plates: 96/Re, then `turbulent_friction`.

    >>> round(plate_friction(5000.0), 4)
    0.0386
    """
    return plate_friction_reynolds(reynolds, relative_roughness) / reynolds


def tube_nusselt(reynolds: Number, prandtl: Number, diameter_over_length: Number) -> Number:
    """Mean Nu in a round tube at uniform wall temperature: Hausen (1943), as given in `ht`, then `turbulent_nusselt`.

    Laminar: Nu = 3.66 + 0.0668 Gz / (1 + 0.04 Gz^⅔), with Gz = Re Pr d/L above zero.

    >>> round(tube_nusselt(1000.0, 0.7, 0.01), 2)
    4.07
    """
    graetz = reynolds * prandtl * diameter_over_length
    return _nusselt(3.66 + 0.0668 * graetz / (1 + 0.04 * graetz ** (2 / 3)), reynolds, prandtl)


def plate_nusselt(reynolds: Number, prandtl: Number, diameter_over_length: Number) -> Number:
    """Mean Nu between two isothermal plates: the usual entry-length form, then `turbulent_nusselt`.

    Laminar: Nu = 7.54 + 0.03 Gz / (1 + 0.016 Gz^⅔), with Gz = Re Pr d/L above zero. It joins the developed value to
    Lévêque's limit, 1.85 Gz^⅓.

    >>> round(plate_nusselt(5000.0, 0.7, 0.003), 1)
    16.6
    """
    graetz = reynolds * prandtl * diameter_over_length
    return _nusselt(7.54 + 0.03 * graetz / (1 + 0.016 * graetz ** (2 / 3)), reynolds, prandtl)
