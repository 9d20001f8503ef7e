"""Print the two quadrature tables of `fluesheet.correlations.flames.exchange_areas`.

A product Gauss rule over the chords of a cylinder needs dozens of points. This moves a few points and weights until
they give the same exchange areas as a converged rule of 6,400. Usage: fit_chord_quadrature.py [CHORDS]
"""

import sys

import numpy as np
from scipy.optimize import least_squares

ZONES = 10
MANTLE_CHORDS = 9
THICKNESS = np.geomspace(0.001, 150, 24)[:, None, None]
ASPECT = np.geomspace(0.07, 12, 11)[None, :, None]
SEPARATION = ASPECT * np.arange(ZONES + 1)
NEGLIGIBLE_SHARE = 1e-3


def areas(chords, mantle_chords):
    """Every distinct exchange area on the grid, and the total of the smaller zone of each pair."""
    span, overhang, weight = chords
    separation, thickness = SEPARATION[..., None], THICKNESS[..., None]
    rise = separation + overhang
    length = np.hypot(span, rise)
    share = weight / length**4
    share = share / share.sum(-1, keepdims=True) / (separation + np.hypot(1, separation)) ** 2
    crossing = share * np.exp(-thickness * length * separation / rise)
    depth = thickness * length * overhang / rise
    disc_disc = crossing.sum(-1)
    disc_mantle = (-crossing * np.expm1(-depth) / depth).sum(-1)
    mantle_mantle = (crossing * np.exp(-depth)).sum(-1)
    absorbed = -(mantle_chords[1] * np.expm1(-thickness * mantle_chords[0])).sum(-1)
    ring, gas = 4 * ASPECT, 4 * ASPECT * THICKNESS

    def pairs(beyond, total):
        return np.concatenate([total + 2 * np.diff(beyond[..., :2]), np.diff(beyond, 2)], axis=-1)

    groups = [
        (disc_disc[..., 1:], 1.0),
        (-np.diff(disc_mantle), np.minimum(1, ring)),
        (-np.diff(disc_disc - disc_mantle), np.minimum(1, gas)),
        (pairs(mantle_mantle, ring * (1 - absorbed)), ring),
        (pairs(disc_mantle - mantle_mantle, ring * absorbed), np.minimum(ring, gas)),
        (pairs(disc_disc - 2 * disc_mantle + mantle_mantle, gas - ring * absorbed), gas),
    ]
    return np.array([area for area, _ in groups]), np.array([total + 0 * area for area, total in groups])


def converged_rule():
    """Gauss points in the azimuth, and equal steps in the logarithm of the overhang."""
    points, weights = np.polynomial.legendre.leggauss(40)
    span, overhang = np.meshgrid(np.cos(np.pi / 4 * (points + 1)), np.geomspace(1e-8, 1e7, 160))
    weight = weights * span**4 * overhang**2
    length = np.hypot(span, overhang)
    share = weight / overhang / length**4
    return (span.ravel(), overhang.ravel(), weight.ravel()), (length.ravel(), share.ravel() / share.sum())


def tables(logarithms):
    """The mantle's chords are scaled to a mean of one diameter, which makes the thin limit exact."""
    length, share = np.exp(logarithms[-2 * MANTLE_CHORDS :]).reshape(2, -1)
    share = share / share.sum()
    return np.exp(logarithms[: -2 * MANTLE_CHORDS]).reshape(3, -1), np.array([length / (length @ share), share])


def main(count):
    exact, total = areas(*converged_rule())

    def errors(logarithms):
        return ((areas(*tables(logarithms))[0] - exact) / (exact + NEGLIGIBLE_SHARE * total)).ravel()

    near = count - 6
    overhang = np.concatenate([np.geomspace(0.03, 0.8, near), np.geomspace(1.5, 150, 6)])
    span = np.concatenate([np.resize([0.3, 0.95, 0.65], near), np.full(6, 0.9)])
    length = np.geomspace(0.03, 30, MANTLE_CHORDS)
    start = np.log(np.concatenate([span, overhang, span**3 * overhang**2, length, length**2 / (1 + length**5)]))
    best = start
    for power in (1, 2):  # The second pass weighs the worst errors more.

        def residuals(logarithms, power=power):
            error = 100 * errors(logarithms)
            # The weak pull to the start settles the scales that the areas do not depend on.
            return np.concatenate([error * np.abs(error) ** (power - 1), 0.1 * (logarithms - start)])

        best = least_squares(residuals, best, max_nfev=80).x
    print(f"largest error {np.abs(errors(best)).max():.2%}")
    for table in tables(best):
        rows = sorted(table.T, key=lambda row: row[-2])
        print(*(f"    ({', '.join(f'{number:.6g}' for number in row)})," for row in rows), sep="\n", end="\n\n")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 12)
