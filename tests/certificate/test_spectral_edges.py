"""The rule `subspaces` on proofs that no solver writes."""

import pytest

from proofs_checks.certificate import Rejected, verify
from proofs_checks.certificate.rules.barrier import Barrier
from tests.certificate.forging import texts

ONE_ROW = {"rows": [], "columns": [{"re": [1], "im": None}], "near": [], "places": 60}


def one_row(row, claim, *, z=0, amplitude=0, lower=None, outside=None, **problem):
    model = {"rank": 1, "offset": False, "positive": False, "times": None, "weights": None}
    kind = {"norm": "spectral", "field": "real", "structure": "hankel"}
    return texts(
        {
            "format": "hankel-exact/certificate/2",
            "problem": kind | model | problem | {"matrix": [row]},
            "claim": claim,
            "witness": {"z": z, "amplitude": amplitude, "reversed": False},
            "proof": {"method": "subspaces", "scale": 1, "lower": lower, "outside": outside},
        }
    )


def exact_at(centre):
    return {"lower": 0, "upper": 0, "located": [{"centre": centre, "radius": "0.01"}]}


@pytest.mark.parametrize("wrong", [[0, -2], [0, "1/2"], [0, "-1/2"], "inf"])
def test_an_optimum_is_not_mistaken_for_its_conjugate_or_inverse(wrong):
    row, options = [1, [0, 2], -4], {"z": [0, 2], "amplitude": 1, "outside": ONE_ROW, "field": "complex"}
    verify(one_row(row, exact_at([0, 2]), **options))
    with pytest.raises(Rejected, match=r"the lower bound (fails at|could not)"):
        verify(one_row(row, exact_at(wrong), **options))


def test_a_real_lower_bound_does_not_pass_in_the_complex_field():
    row, claim = [1, [0, 1], -1], {"lower": "0.5", "upper": 9}
    verify(one_row(row, claim, lower=ONE_ROW))
    with pytest.raises(Rejected, match=r"the lower bound (fails at|could not)"):
        verify(one_row(row, claim, lower=ONE_ROW, field="complex"))


def test_a_hint_is_paid_for_before_its_cell_is_tested(monkeypatch):
    monkeypatch.delattr(Barrier, "model")
    covering = ONE_ROW | {"near": ["7/3"] * 4, "places": 2**21}
    with pytest.raises(Rejected, match="budget"):
        verify(one_row([1, 2, 4, 9], {"lower": "0.01", "upper": 99}, lower=covering), budget=1e-4)
