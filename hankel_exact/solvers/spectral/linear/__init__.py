"""The two Gram matrices: products with them, their eigenvectors, and their resolvents."""
