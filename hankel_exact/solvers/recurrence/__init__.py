"""The best fit of any rank, by the cone rule. docs/mathematics/cones.md derives it."""
