"""The drying rate of a well-mixed mass of particles."""

from fluesheet.correlations.smooth import Number, at_most, blend, exp, positive

_TRACE = 1e-12


def transferred_share(transfer_units: Number) -> Number:
    """1 - exp(-N) for N from 0 up, written so that a small N loses no digits.

    >>> round(transferred_share(1.0), 4), round(transferred_share(1e-20) / 1e-20, 9)
    (0.6321, 1.0)
    """
    near_zero = transfer_units / (1 + abs(transfer_units) / 2)
    return blend(1 - exp(-transfer_units), near_zero, 1e-8 / (1e-8 + transfer_units**2))


def mean_drying_rate(moisture: Number, critical: Number, equilibrium: Number, wet_loss: Number) -> Number:
    """The mean rate in a stirred vessel, over that of wet particles. All four arguments are water per dry solid.

    A particle enters with `moisture` X and dries at the full rate down to Xc; then its rate falls in a straight line
    to zero at Xe. `wet_loss` D is what the full rate would remove in the mean residence time. Integrating over
    exponentially distributed residence times gives 1 - exp(-(X - Xc) / D) D / (D + Xc - Xe) for X above Xc, and
    (X - Xe) / (D + Xc - Xe) below. The moisture falls by this rate times D, so never under Xe.

    >>> round(mean_drying_rate(0.05, 0.03, 0.0, 0.02), 4), round(mean_drying_rate(0.02, 0.03, 0.0, 0.02), 4)
    (0.8528, 0.4)
    """
    wet_loss = positive(wet_loss) + _TRACE
    span = positive(critical - equilibrium)
    while_wet = transferred_share(positive(moisture - equilibrium - span) / wet_loss)
    return while_wet + (1 - while_wet) * at_most(positive(moisture - equilibrium), span) / (wet_loss + span)
