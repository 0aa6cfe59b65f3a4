"""The old name of core/polynomials.py, until its users have moved."""

from proofs_checks.certificate.core.polynomials import *  # noqa: F403
