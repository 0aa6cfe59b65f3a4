"""The rule for one real mode at any times. docs/mathematics/rates.md specifies it."""
