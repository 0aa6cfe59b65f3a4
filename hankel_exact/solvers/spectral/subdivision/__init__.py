"""Both fields at any size: doubles cover all z but small discs, and refinement settles each disc."""
