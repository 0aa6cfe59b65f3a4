"""The spectral norm in either field, with location. docs/mathematics/spectral-rules.md names each step."""
