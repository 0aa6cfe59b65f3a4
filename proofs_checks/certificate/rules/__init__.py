"""One module for each proof rule. docs/mathematics/certificates.md specifies them."""
