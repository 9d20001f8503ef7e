import pytest

from fluesheet.correlations.convection.corrugated_plates import corrugated_plate_nusselt
from tests.correlations.symbolic import assert_defined_everywhere


def test_matches_rucka_equation_108():
    assert corrugated_plate_nusselt(684.5, 0.727) == pytest.approx(8.50, abs=0.005)


def test_defined_everywhere():
    assert_defined_everywhere(corrugated_plate_nusselt, reynolds=(1e-3, 700, None), prandtl=(0.01, 0.7, None))
