"""Minima and cells of recurrences in doubles. Only the test of a cell decides, with its rounding bounded."""
