import mpmath
import numpy as np
import pytest

import hankel_exact as he
from tests.support import EXAMPLE_3_9, EXAMPLE_4_10


@pytest.mark.parametrize(
    ("matrix", "options"),
    [
        (EXAMPLE_4_10, {}),
        (EXAMPLE_4_10, {"norm": "spectral"}),
        (EXAMPLE_4_10, {"rank": 2, "structure": "toeplitz"}),
        (EXAMPLE_3_9, {"field": "complex"}),
        ([[1, 2j, 3, 1], [0, 1, 5, 2]], {}),
        ([[1, 0, 0], [0, 1, 0], [0, 0, 3]], {}),  # The residual's largest singular value is double.
        ([[1, 2], [2, 4]], {}),
        ([[0, 1], [-1, 0]], {}),
    ],
)
def test_both_norms_of_the_residual_are_those_of_mpmath(matrix, options):
    result = he.approximate(matrix, digits=25, **options)
    with mpmath.workdps(50):
        entries = np.vectorize(mpmath.mpmathify, otypes=[object])(np.array(matrix, object))
        values = mpmath.svd(mpmath.matrix(entries.tolist()) - result.mp_matrix(), compute_uv=False)
        for norm, expected in (("spectral", max(values)), ("frobenius", mpmath.norm(values))):
            error = result.error_in(norm)
            assert abs(mpmath.mpf(error) - expected) < 1e-25 and error.upper - error.lower < 1e-25
    own = result.error_in(result.norm)
    assert own.lower <= result.error.upper and result.error.lower <= own.upper


def test_missing_entries_have_no_other_norm():
    with pytest.raises(he.InputError, match="without missing"):
        he.approximate([[1, None], [2, 3]], allow_missing=True).error_in(2)
