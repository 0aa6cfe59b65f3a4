"""The ways in which a check ends without a proof."""


class Rejected(Exception):
    """The certificate does not prove its claim. The claim may still be true."""


class OverBudget(Rejected):
    """The check was given up, as it would take more work or memory than was allowed."""


class Inconclusive(Rejected):
    """A covering ran out of cells or of precision."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Rejected(reason)
