"""Former names, until `problems` has moved to `gathering`."""

import warnings
from types import SimpleNamespace
from typing import Any

from hankel_exact.inputs.times.gathering import _cautions, settled
from hankel_exact.inputs.times.metadata import metadata_of

Carried = Any


def carried_by(samples: Any, *, wants_times: bool) -> Any:
    own = metadata_of(samples, is_timed=not wants_times)
    timing = settled(own, len(own.axis.values) if own.axis else len(own.lines or ()))
    for caution in _cautions(timing, is_timed=False):
        warnings.warn(caution, stacklevel=4)
    return SimpleNamespace(**vars(own), times=own.axis, caution=None)
