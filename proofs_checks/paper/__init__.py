"""Check the paper of Knirsch, Petz and Plonka, statement by statement. See docs/mathematics/paper.md."""

from proofs_checks.paper.report import Report
from proofs_checks.paper.results import CheckResult, StatementResult
from proofs_checks.paper.running import check_paper

__all__ = ["CheckResult", "Report", "StatementResult", "check_paper"]
