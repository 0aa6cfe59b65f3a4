"""Check the paper of Knirsch, Petz and Plonka, statement by statement. See docs/mathematics/paper.md."""

from proofs_checks.paper.reporting.check_result import CheckResult
from proofs_checks.paper.reporting.report import Report
from proofs_checks.paper.reporting.statement_result import StatementResult
from proofs_checks.paper.running import check_paper

__all__ = ["CheckResult", "Report", "StatementResult", "check_paper"]
