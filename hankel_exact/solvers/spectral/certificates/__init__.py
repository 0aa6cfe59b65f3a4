"""Certificates: version 1 for a real matrix of moderate size, and the rule `subspaces` for any."""
