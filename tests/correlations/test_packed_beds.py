from math import pi

import fluids
import ht
import pytest

from fluesheet.correlations.beds import packed_beds
from tests.correlations.symbolic import assert_defined_everywhere


@pytest.mark.parametrize("velocity", [1e-3, 0.1, 3])
def test_pressure_gradient_matches_fluids(velocity):
    expected = fluids.Ergun(0.02, 0.408, velocity, 0.6, 2.8e-5)
    assert packed_beds.ergun_pressure_gradient(velocity, 0.6, 2.8e-5, 0.02, 0.408) == pytest.approx(expected)


@pytest.mark.parametrize("reynolds", [3, 100, 3000])
def test_nusselt_matches_ht(reynolds):
    assert packed_beds.packed_bed_nusselt(reynolds, 0.7) == pytest.approx(ht.Nu_Wakao_Kagei(reynolds, 0.7))


def test_surface_matches_freisleben_table_17():
    assert packed_beds.specific_surface(0.02, 0.408) * pi * 1.1**2 * 1.5 == pytest.approx(1012.67, abs=0.01)


def test_defined_everywhere():
    assert_defined_everywhere(packed_beds.packed_bed_sherwood, reynolds=(1e-3, 100, None), schmidt=(0.01, 0.6, None))
    assert_defined_everywhere(
        packed_beds.ergun_pressure_gradient,
        velocity=(0, 2, 100),
        density=(0.01, 1, 100),
        viscosity=(1e-6, 3e-5, 1e-3),
        diameter=(1e-5, 0.02, 1),
        voidage=(0.1, 0.4, 0.99),
    )
