"""Have Coq prove a certificate's bounds. docs/mathematics/coq.md gives the theorem and what it rests on."""

from proofs_checks.coq.errors import CoqMissing, OutOfScope
from proofs_checks.coq.exporting import Exported, export
from proofs_checks.coq.running import Accepted, run

__all__ = ["Accepted", "CoqMissing", "Exported", "OutOfScope", "export", "run"]
