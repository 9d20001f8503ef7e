"""The part that each column plays in a search."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True)
class Hints:
    """What the model knows of its columns beyond the equations. They steer a search, and never change a solution."""

    firm: list[int] = field(default_factory=list)
    """Goals that are not blamed alone when not all can be met."""
    loads: list[int] = field(default_factory=list)
    """Easy inputs, such as duties, without which the easy plant is sure to have a solution."""
    amounts: list[int] = field(default_factory=list)
    """Results, such as a duty or a temperature, of which a plant may have any and still work as it is meant to."""
    pinches: list[int] = field(default_factory=list)
    """Results that can count as amounts too, though a plant is often easier to solve with them than without."""
    pressures: list[int] = field(default_factory=list)
    """Results that mostly go straight with one input, as a pressure does with the head of a pump."""
    givens: list[int] = field(default_factory=list)
    """Easy inputs that are mostly written and seldom solved for, such as the temperature of a feed."""
    suited: list[int] = field(default_factory=list)
    """Easy inputs, such as a UA or a pump's head, that their stage chooses well once it knows what enters it."""
    closable: list[int] = field(default_factory=list)
    """Easy inputs that shut a way when they are zero, such as a flow, a share or a UA."""
    alternatives: dict[int, float] = field(default_factory=dict)
    """For some easy inputs a value as likely as the first guess, and too far from it for scattering to come upon."""
    eased: dict[int, float] = field(default_factory=dict)
    """Values for some fixed columns at which a cold solve begins, as a plant is lit before it is turned down."""
    aims: dict[int, int] = field(default_factory=dict)
    """For each parameter that guides a goal across a plateau once it is given the goal's value, that goal."""


@dataclass(frozen=True)
class Roles:
    """A search moves the `inputs` until the `goals` have their fixed values."""

    fixed: np.ndarray
    inputs: np.ndarray
    goals: np.ndarray
    hints: Hints

    @property
    def loads(self) -> np.ndarray:
        """Those of the hinted loads that are fixed."""
        return np.intersect1d(np.array(self.hints.loads, dtype=int), self.fixed)

    def with_alternatives(self, starts: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
        """At every third start, most inputs that have an alternative take it."""
        random = np.random.default_rng(0)
        for attempt, start in enumerate(starts):
            for column in self.inputs if attempt % 3 == 1 else ():
                if column in self.hints.alternatives and random.random() < 0.7:
                    start[column] = self.hints.alternatives[column]
            yield start
