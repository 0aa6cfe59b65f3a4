"""One optimal matrix or fit."""

from dataclasses import dataclass
from typing import Any

from hankel_exact.numbers.enclosure import Infinity, Number, RealNumber


@dataclass(frozen=True)
class Solution:
    """One rank-1 matrix: c · z_M z_Nᵀ with unit vectors, or amplitude · z^(j+k) entry by entry."""

    z: Number | Infinity
    c: Number
    amplitude: Number
    c_range: tuple[RealNumber, RealNumber] | None = None
    """The least and the greatest optimal c for this z, where c is not unique."""

    def to_dict(self) -> dict[str, Any]:
        data: dict[str, Any] = {
            "z": self.z.to_dict(),
            "c": self.c.to_dict(),
            "amplitude": self.amplitude.to_dict(),
        }
        if self.c_range is not None:
            data["c_range"] = [end.to_dict()["re"] for end in self.c_range]
        return data
