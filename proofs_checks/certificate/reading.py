"""The old name of core/reading.py, until its users have moved."""

from proofs_checks.certificate.core.reading import *  # noqa: F403
