"""The old name of core/tables.py, until its users have moved."""

from proofs_checks.certificate.core.tables import *  # noqa: F403
