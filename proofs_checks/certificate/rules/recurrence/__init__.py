"""The rules for any rank in the Frobenius norm. docs/mathematics/cones.md names each inequality."""
