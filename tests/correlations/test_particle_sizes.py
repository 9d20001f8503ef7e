from itertools import pairwise
from math import gamma, nan

import numpy
import pytest
from scipy.stats import weibull_min

from fluesheet.correlations.beds.particle_sizes import RosinRammler, fit_rosin_rammler, sauter_mean
from fluesheet.errors import InputError

POWDER = weibull_min(3.0, scale=1.2e-3)


def sieved(edges):
    return [POWDER.cdf(upper) - POWDER.cdf(lower) for lower, upper in pairwise(edges)]


def test_sauter_mean_on_fine_sieves_is_the_analytic_one():
    edges = numpy.linspace(0, 5e-3, 1001)
    assert sauter_mean(edges, sieved(edges)) == pytest.approx(1.2e-3 / gamma(1 - 1 / 3), rel=1e-4)


def test_fit_recovers_the_distribution_in_either_order_and_any_unit():
    edges = [0, 0.25e-3, 0.5e-3, 1e-3, 2e-3, 8e-3]
    grams = [250 * part for part in sieved(edges)]
    for fit in fit_rosin_rammler(edges, grams), fit_rosin_rammler(edges[::-1], grams[::-1]):
        assert (fit.size, fit.uniformity) == pytest.approx((1.2e-3, 3.0))


def test_median_mode_and_oversize_match_scipy():
    powder = RosinRammler(1.2e-3, 3.0)
    diameters = numpy.linspace(0, 3e-3, 30001)
    assert powder.median == pytest.approx(POWDER.median())
    assert powder.mode == pytest.approx(diameters[POWDER.pdf(diameters).argmax()], rel=1e-3)
    assert powder.oversize(7e-4) == pytest.approx(POWDER.sf(7e-4))
    assert RosinRammler(1e-3, 0.8).mode == 0


def test_empty_end_classes_change_nothing():
    assert fit_rosin_rammler([0, 1, 2, 3, 4, 5], [0, 1, 2, 1, 0]) == fit_rosin_rammler([1, 2, 3, 4], [1, 2, 1])


@pytest.mark.parametrize(
    ("edges", "masses", "message"),
    [
        ([1, 2], [1, 1], "need 3 edges"),
        ([1, 2, 3], [1, -1], "not negative"),
        ([1, nan, 3], [1, 1], "finite"),
        ([1, 2, 3], [0, 0], "no mass"),
        ([1, 3, 2], [1, 1], "in order"),
        ([1, 2, 3, 4], [1, 0, 1], "three size classes"),
    ],
)
def test_bad_analyses_are_refused(edges, masses, message):
    with pytest.raises(InputError, match=message):
        fit_rosin_rammler(edges, masses)
