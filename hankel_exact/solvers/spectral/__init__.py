"""The spectral norm, for any real matrix. docs/mathematics/spectral.md derives what is used here."""
