"""Checks on benchmark sets, on top of `proofs_checks.certificate`. Standard library only."""
