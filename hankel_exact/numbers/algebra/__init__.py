"""Algebraic numbers and the polynomials, curves and points that define them."""
