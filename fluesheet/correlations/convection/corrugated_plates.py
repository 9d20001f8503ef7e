"""Heat transfer between the corrugated plates of a plate exchanger."""

from fluesheet.correlations.smooth import Number

CORRUGATED_PLATE_REYNOLDS = (200.0, 30_000.0)


def corrugated_plate_nusselt(reynolds: Number, prandtl: Number) -> Number:
    """Nu = 0.1 Re^0.7 Pr^0.4 on the hydraulic diameter, for Re 200 to 30,000 (Růčka 2007, equation 14).

    It is a rough mean over many plate patterns, and comes without a friction law.

    >>> round(corrugated_plate_nusselt(729.5, 0.727), 2)
    8.89
    """
    return 0.1 * reynolds**0.7 * prandtl**0.4
