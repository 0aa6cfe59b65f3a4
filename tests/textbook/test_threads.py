import sys
from concurrent.futures import ThreadPoolExecutor

import flint
import mpmath

import hankel_exact as he
from tests.support import EXAMPLE_4_10, EXAMPLE_5_7

CALLS = [
    lambda digits: he.textbook.approximate(EXAMPLE_4_10, digits=digits).to_dict(),
    lambda digits: he.textbook.approximate(EXAMPLE_5_7, norm="spectral", digits=digits).to_dict(),
    lambda digits: he.cadzow(EXAMPLE_4_10, digits=digits).to_dict(),
    lambda digits: str(he.cadzow([[1, "2i"], [3, 4]], digits=digits).gap()),
    lambda digits: he.fit_exponential([9, 4, 2], digits=digits).modes[0].to_dict(),
]


def test_threads_at_different_precisions_get_what_they_get_alone():
    jobs = [(call, digits) for call in CALLS for digits in (4, 20, 45)]
    alone = [call(digits) for call, digits in jobs]
    interval, bits = sys.getswitchinterval(), flint.ctx.prec
    sys.setswitchinterval(1e-4)
    try:
        with mpmath.workdps(3), ThreadPoolExecutor(6) as pool:
            together = list(pool.map(lambda job: job[0](job[1]), jobs))
            assert (mpmath.mp.dps, flint.ctx.prec) == (3, bits)
    finally:
        sys.setswitchinterval(interval)
    assert together == alone
