"""The old name of core/loading.py, until its users have moved."""

from proofs_checks.certificate.core.loading import *  # noqa: F403
