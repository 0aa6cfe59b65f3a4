"""One optimal matrix or fit."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

from hankel_exact.numbers.enclosure import Infinity, Number, RealNumber
from hankel_exact.results.modes import Mode, standard_errors_data

# None, for a type checker that would otherwise make every program for rank 1 test for it.
_NoneWithSeveralModes: TypeAlias = Any


@dataclass(frozen=True)
class Solution:
    """One optimum: antidiagonal or sample k is offset + Σ amplitude · k^power · z^k, over the modes.

    With one mode, that is c · z_M z_Nᵀ for unit vectors of powers. With several, z, c and amplitude are None.
    """

    z: Number | Infinity | _NoneWithSeveralModes
    c: Number | _NoneWithSeveralModes
    amplitude: Number | _NoneWithSeveralModes
    c_range: tuple[RealNumber, RealNumber] | None = None
    """The least and the greatest optimal c for this z, where c is not unique."""
    modes: tuple[Mode, ...] = ()
    offset: Number | None = None
    c_disc: tuple[Number, RealNumber] | None = None
    """The centre and the radius of the optimal c for this z, where they fill a disc."""
    _standard_errors: Callable[[], dict[str, float]] = field(default=dict, compare=False, repr=False)

    @property
    def standard_errors(self) -> dict[str, float]:
        """That of the offset; each mode has its own. Statistical, and not certified."""
        return self._standard_errors()

    def __post_init__(self) -> None:
        if self.z is not None and not self.modes:
            object.__setattr__(self, "modes", (Mode(self.z, self.amplitude),))

    def with_modes(self, modes: Sequence[Mode]) -> "Solution":
        """Return the same fit, written with other modes."""
        if self.z is None or len(modes) != 1:
            return replace(self, z=None, c=None, amplitude=None, modes=tuple(modes))
        return replace(self, z=modes[0].z, amplitude=modes[0].amplitude, modes=tuple(modes))

    def to_dict(self) -> dict[str, Any]:
        data: dict[str, Any] = {
            name: None if value is None else value.to_dict()
            for name, value in (("z", self.z), ("c", self.c), ("amplitude", self.amplitude))
        }
        if self.c_range is not None:
            data["c_range"] = [end.to_dict()["re"] for end in self.c_range]
        if self.c_disc is not None:
            data["c_disc"] = {"centre": self.c_disc[0].to_dict(), "radius": self.c_disc[1].to_dict()["re"]}
        data["modes"] = [mode.to_dict() for mode in self.modes]
        if self.offset is not None:
            data["offset"] = self.offset.to_dict()
        return data | standard_errors_data(self.standard_errors)
