"""Rank 1 in the spectral norm. docs/mathematics/spectral.md derives the method.

The matrix A is scaled to integers. A threshold μ is a squared error. The two branches are the Gram matrices B
of A and of its transpose, and a z reaches μ exactly if f = u*(B - μ)⁻¹u ≥ 0 for both.
"""
