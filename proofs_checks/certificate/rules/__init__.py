"""One module for each proof rule. docs/certificates.md specifies them."""
