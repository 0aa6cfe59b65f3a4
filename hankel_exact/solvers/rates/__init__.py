"""The best single real mode at any times, with an offset or z ≥ 0. docs/mathematics/rates.md derives it."""
