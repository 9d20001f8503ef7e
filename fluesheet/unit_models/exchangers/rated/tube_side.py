"""The inside of a tube bank's tubes, with or without inserts."""

from math import pi
from typing import Any

from fluesheet.correlations.convection import channels, inserts
from fluesheet.correlations.smooth import Number, at_most, sqrt
from fluesheet.measures import kinds
from fluesheet.measures.quantity import Option, Quantity
from fluesheet.property_packages.state import si
from fluesheet.unit_models.exchangers.rated.convection import LARGE, Channel
from fluesheet.unit_models.exchangers.rated.passage import (
    advise_on_plain_channel,
    advise_on_ratio,
    relative_roughness,
    roughness,
)

_THICKEST_INSERT = 0.3
"""Over the bore."""
_WITH_INSERT = ("insert=twisted_tape", "insert=wire_coil")

INSERT = Option("insert", "what lies in the tubes", "none", ("none", "twisted_tape", "wire_coil"))
QUANTITIES = (
    roughness(5e-5),
    Quantity(
        "pass_loss_coefficient",
        kinds.NUMBER,
        "velocity heads lost in each pass through the tubes, and in each turn outside; by default a header's",
        (0.0, 1e4),
        default=channels.FITTING_LOSSES["sharp_entrance"] + channels.FITTING_LOSSES["exit"],
    ),
    Quantity(
        "insert_pitch",
        kinds.SMALL_LENGTH,
        "of one turn of the coil, or of a half turn of the tape",
        (1e-3, 5.0),
        guess=0.06,
        only_with=_WITH_INSERT,
    ),
    Quantity(
        "insert_thickness", kinds.SMALL_LENGTH, "of the wire or tape", (5e-5, 0.05), guess=2e-3, only_with=_WITH_INSERT
    ),
)


def channel(bank: Any, passes: Number) -> Channel:
    bore, length, insert = si(bank.bore), si(bank.tube_length), bank.config.insert
    slenderness, rough = bank.keep(bore / length, 1e-6, LARGE), relative_roughness(bank, bore)
    if insert != "none":
        bank.require(
            _THICKEST_INSERT - bank.insert_thickness / bank.bore,
            "an insert of {insert_thickness} is too thick for a bore of {bore}",
        )
        pitch = bank.keep(bank.insert_pitch / bank.bore, 1e-3, LARGE)
        thickness = bank.keep(at_most(bank.insert_thickness / bank.bore, _THICKEST_INSERT), 1e-5, _THICKEST_INSERT)

    def loss(reynolds: Number) -> Number:
        product = bank.keep(channels.tube_friction_reynolds(reynolds, rough), 1.0, LARGE)
        if insert == "wire_coil":
            product = inserts.wire_coil_friction_reynolds(reynolds, pitch, thickness, product)
        elif insert == "twisted_tape":
            # The gain is over a smooth tube.
            product = channels.dominant(
                channels.tube_friction_reynolds(reynolds) * inserts.twisted_tape_friction_gain(pitch, thickness),
                product,
            )
        return passes * (product / reynolds / slenderness + bank.pass_loss_coefficient)

    def nusselt(reynolds: Number, prandtl: Number) -> Number:
        empty = bank.keep(channels.tube_nusselt(reynolds, prandtl, slenderness), 1.0, LARGE)
        if insert == "wire_coil":
            return inserts.wire_coil_nusselt(reynolds, prandtl, pitch, empty)
        return empty * inserts.twisted_tape_nusselt_gain(pitch, thickness) if insert == "twisted_tape" else empty

    return Channel(pi / 4 * bore**2 * bank.tubes / passes, bore, loss, nusselt)


def insert_section(bank: Any) -> Number:
    """The insert's volume per length of tube."""
    if bank.config.insert == "none":
        return 0.0
    bore, thickness = si(bank.bore), si(bank.insert_thickness)
    if bank.config.insert == "twisted_tape":
        return bore * thickness
    return pi / 4 * thickness**2 * sqrt(1 + (pi * (bore - thickness) / si(bank.insert_pitch)) ** 2)


def advise(bank: Any) -> None:
    reynolds = f"{bank.config.inside}_reynolds"
    if bank.config.insert == "none":
        advise_on_plain_channel(bank, reynolds)
    elif bank.config.insert == "twisted_tape":
        bank.advise_range(reynolds, inserts.TWISTED_TAPE_REYNOLDS, "the twisted-tape correlation")
    else:
        bank.advise_range(reynolds, inserts.WIRE_COIL_REYNOLDS, "the wire-coil correlation")
        ranges = {"insert_pitch": inserts.WIRE_COIL_PITCH_RATIO, "insert_thickness": inserts.WIRE_COIL_WIRE_RATIO}
        for name, limits in ranges.items():
            ratio = bank.component(name) / bank.bore
            advise_on_ratio(bank, name, ratio, limits, "the wire-coil correlation", "bores of {bore}")
