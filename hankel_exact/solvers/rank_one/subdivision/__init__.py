"""Branch and bound over z, in doubles with proved errors or in balls."""
