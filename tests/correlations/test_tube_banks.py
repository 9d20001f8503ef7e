from functools import partial
from math import pi

import ht
import pytest

from fluesheet.correlations.convection import tube_banks
from tests.correlations.symbolic import assert_defined_everywhere


@pytest.mark.parametrize("pitches", [(2, 2), (1.3, 1.3), (2.07, 1.39), (2.5, 0.8)])
@pytest.mark.parametrize("rows", [1, 4, 9, 500])
@pytest.mark.parametrize(("reynolds", "prandtl"), [(10, 0.7), (3000, 0.7), (5e4, 7)])
def test_nusselt_matches_ht(pitches, rows, reynolds, prandtl):
    transverse, longitudinal = pitches
    # ht works on the streamed length, and takes equal pitches to be in line.
    expected = ht.Nu_HEDH_tube_bank(reynolds * pi / 2, prandtl, 1, rows, longitudinal, transverse) / (pi / 2)
    found = tube_banks.tube_bank_nusselt(reynolds, prandtl, *pitches, rows, staggered=transverse != longitudinal)
    assert found == pytest.approx(expected, rel=0.002)


@pytest.mark.parametrize("pitches", [(1.5, 1.5), (2, 2), (1.5, 1.3), (2, 1.73), (2.07, 1.39)])
@pytest.mark.parametrize("gap_reynolds", [1e3, 1e4, 1e5])
def test_pressure_drop_is_near_the_charts_of_zukauskas(pitches, gap_reynolds):
    if (pitches, gap_reynolds) == ((1.5, 1.5), 1e3):
        pytest.xfail("the chart has a dip in transition here, and the correlation lies 34 % above it")
    # Only on the chart's own curves: between them, ht's spline for the pitch correction overshoots severalfold.
    transverse, longitudinal = pitches
    speedup = transverse / (transverse - 1)
    expected = ht.dP_Zukauskas(gap_reynolds, 20, transverse, longitudinal, 1, rho=2, Vmax=speedup)
    reynolds = gap_reynolds / speedup
    found = tube_banks.tube_bank_loss_coefficient(reynolds, *pitches, 20, staggered=transverse != longitudinal)
    assert found == pytest.approx(expected, rel=0.25)


def test_close_rows_are_narrowest_on_the_diagonal():
    # The diagonal pitch is 1.3, so two gaps of 0.3 carry the flow of a pitch of 2.4.
    assert tube_banks.gap_velocity_ratio(2.4, 0.5, staggered=True) == pytest.approx(4)


def test_beam_length_is_that_of_the_gas_around_one_tube():
    volume, surface = 0.058 * 0.039 - pi * 0.014**2, pi * 0.028
    assert tube_banks.tube_bank_beam_length(0.028, 58 / 28, 39 / 28) == pytest.approx(3.6 * volume / surface)


@pytest.mark.parametrize("bore", [0.3, 0.8, 0.99])
def test_hoop_stress_is_not_below_lame(bore):
    assert tube_banks.hoop_stress(1, 1, (1 - bore) / 2) >= (1 + bore**2) / (1 - bore**2)


@pytest.mark.parametrize("staggered", [True, False])
def test_defined_everywhere(staggered):
    bank = {
        "reynolds": (1e-3, 3000, 1e8),
        "transverse_ratio": (1.01, 2, 20),
        "longitudinal_ratio": (0.5 if staggered else 1.01, 1.5, 20),
        "rows": (1, 10, 1e4),
    }
    assert_defined_everywhere(
        partial(tube_banks.tube_bank_nusselt, staggered=staggered), prandtl=(0.01, 1, 1e4), **bank
    )
    assert_defined_everywhere(partial(tube_banks.tube_bank_loss_coefficient, staggered=staggered), **bank)
