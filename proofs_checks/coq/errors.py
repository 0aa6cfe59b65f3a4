"""What can stop an export or a run, besides a `Rejected` certificate."""


class OutOfScope(ValueError):
    """The Coq library does not cover this kind of problem. The certificate may still be right."""


class CoqMissing(RuntimeError):
    """Coq or its library Bignums is not installed."""
