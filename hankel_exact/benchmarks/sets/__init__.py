"""Generating, storing and exporting sets."""
