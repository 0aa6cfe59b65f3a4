"""The worked solution in the Frobenius norm, at rank 1."""
