"""Check a certificate, in exact arithmetic and with the standard library only.

docs/mathematics/certificates.md specifies the format and argues each step. Nothing in a certificate is
trusted: hints can make a proof fail or take longer, but never make a false claim pass.
"""

from proofs_checks.certificate.claim import Disc, Interval
from proofs_checks.certificate.core.rejection import OverBudget, Rejected
from proofs_checks.certificate.verifying import Proved, verify

__all__ = ["Disc", "Interval", "OverBudget", "Proved", "Rejected", "verify"]
