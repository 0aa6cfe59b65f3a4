"""What the solver tells of an answer that is not plainly optimal. Each sentence holds where it is used."""

from collections.abc import Collection

from hankel_exact.solvers.core.reporting import UNATTAINED
from hankel_exact.solvers.recurrence.covering import Covering
from hankel_exact.solvers.recurrence.search.space import MAX_CORNERS, Space

ANY_VALUES = "Any values qualify at this rank. They are listed one by one, as modes at z = 0."
MODES_NOT_PROVED = (
    "The error is proved to all digits, but not the modes: z may coincide, or be 0 or infinite."
)
NOT_KNOWN_IF_ATTAINED = (
    "The error is proved, but not whether a fit attains it: the gaps leave the modes open."
)
NO_TIME = "The time limit left no room for a search, so the upper bound is the error of no fit at all."
OUT_OF_TIME = "Not proved within the time limit. A longer one or a lower rank may close the proof."
_REAL_RATES = 'Modes that do not oscillate can be proved with --rates real (rates="real" in Python).'


def on_limits(limits: Collection[str]) -> str:
    """`limits` name the z, among 0, 1 and infinity, that fits can only approach."""
    text = UNATTAINED.format(f"a z tends to {' or '.join(sorted(limits))}")
    if set(limits) == {"1"}:
        return (
            f"{text} Its amplitude and the offset grow without bound. "
            "The limit has a polynomial trend, such as a straight line."
        )
    return text


def on_obstacle(space: Space) -> str | None:
    """Say why no covering is begun, if so."""
    data = space.data
    if data.parts * data.model.rank >= MAX_CORNERS:
        return (
            f"Not proved: in this field a proof reaches the rank {(MAX_CORNERS - 1) // data.parts} at most."
        )
    if space.rank < data.model.rank or data.length <= space.order:
        return "Not proved: there are too few samples for this rank. Use a lower one."
    if not space.can_prove:
        return "Not proved: the weights span some 60 decades or more. Leave out the lightest samples."
    return None


def on_open_covering(covering: Covering, is_out_of_time: bool) -> str:
    data = covering.space.data
    if covering.is_blocked:
        return (
            "Missing samples lie too close together for the proof to close: it needs "
            f"{covering.space.order} or more samples between two of them. Fit the samples on one side."
            + f" {_REAL_RATES}"
            * (data.problem.is_series and not data.is_complex)
        )
    if is_out_of_time:
        return OUT_OF_TIME
    if covering.has_region:
        return "Not proved within the limits on work and memory. Try a time limit, or a lower rank."
    return "Not proved: the best fit found could not be isolated, as with a spare mode. Try a lower rank."
