from math import pi

import pytest

from fluesheet.correlations.convection import inserts
from tests.correlations.symbolic import assert_defined_everywhere


def test_a_straight_tape_makes_two_plain_channels():
    area = pi / 4 - 0.05
    speedup, diameter = pi / 4 / area, 4 * area / (pi + 2 - 2 * 0.05)
    reynolds = speedup * diameter
    # Dittus-Boelter and Blasius on the hydraulic diameter.
    assert inserts.twisted_tape_nusselt_gain(1e9, 0.05) == pytest.approx(reynolds**0.8 / diameter)
    assert inserts.twisted_tape_friction_gain(1e9, 0.05) == pytest.approx(reynolds**-0.25 * speedup**2 / diameter)


def test_a_coil_of_endless_pitch_is_an_empty_tube():
    assert inserts.wire_coil_nusselt(1e4, 0.7, 1e6, 30) == pytest.approx(30)
    assert inserts.wire_coil_friction_reynolds(1e4, 1e6, 0.08, 315) == pytest.approx(315)


def test_defined_everywhere():
    for gain in (inserts.twisted_tape_nusselt_gain, inserts.twisted_tape_friction_gain):
        assert_defined_everywhere(gain, twist_ratio=(0.5, 3, 1e3), thickness_ratio=(0, 0.04, 0.5))
    coil = {"reynolds": (1e-3, 1e4, 1e8), "pitch_ratio": (0.1, 2, 100)}
    assert_defined_everywhere(inserts.wire_coil_nusselt, prandtl=(0.01, 0.7, 1e4), empty_nusselt=(3, 30, 1e6), **coil)
    assert_defined_everywhere(
        inserts.wire_coil_friction_reynolds,
        wire_ratio=(1e-3, 0.08, 0.5),
        empty_friction_reynolds=(64, 315, 1e8),
        **coil,
    )
