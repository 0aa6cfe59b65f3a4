"""The two ways in which a check ends without a proof."""


class Rejected(Exception):
    """The certificate does not prove its claim. The claim may still be true."""


class OverBudget(Rejected):
    """The check was given up, as it would take more work or memory than was allowed."""
