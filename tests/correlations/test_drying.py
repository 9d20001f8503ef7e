import math

import pytest
from scipy.integrate import solve_ivp

from fluesheet.correlations.beds.drying import mean_drying_rate, transferred_share


@pytest.mark.parametrize("units", [1e-14, 1e-9, 1e-6, 1e-4, 1e-2, 1.0, 1e3])
def test_the_transferred_share_keeps_its_digits(units):
    assert transferred_share(units) == pytest.approx(-math.expm1(-units), rel=1e-8, abs=0)


@pytest.mark.parametrize("moisture", [0.001, 0.02, 0.05, 0.4])
@pytest.mark.parametrize("wet_loss", [0.003, 0.05, 2.0])
def test_the_mean_rate_is_that_of_single_particles_over_their_residence_times(moisture, wet_loss):
    def slopes(time, state):
        rate = min(max((state[0] - 0.002) / 0.028, 0), 1)
        return [-wet_loss * rate, rate * math.exp(-time)]

    mean = solve_ivp(slopes, (0, 25), [moisture, 0], rtol=1e-9, atol=1e-12).y[1, -1]
    assert mean_drying_rate(moisture, 0.03, 0.002, wet_loss) == pytest.approx(mean, abs=1e-6)
