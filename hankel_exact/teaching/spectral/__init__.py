"""The worked solution in the spectral norm."""
