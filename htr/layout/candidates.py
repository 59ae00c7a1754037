"""What layout cannot settle by itself, since only a reading tells."""

from dataclasses import dataclass, field
from typing import Generic, TypeVar

import numpy as np

Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class Candidate(Generic[Value]):
    """It is the right one among its rivals if its crops read most clearly.

    The first in a list is the likeliest.
    """

    value: Value
    crops: list[np.ndarray] = field(default_factory=list)  # uint8 grey
    handicap: float = 0.0  # taken off the crops' mean legibility, which is from 0 to 1
