"""A damaged certificate is rejected or still true; nothing else is ever raised."""

import copy
from fractions import Fraction

import pytest

from proofs_checks.certificate import Rejected, verify
from proofs_checks.certificate.core.loading import parse
from tests.certificate.forging import NAMES, NONE, forged, is_false, sample

JUNK = [None, True, False, 0, 1, 1.5, float("nan"), "", "x", [], [[]], [None], {}, {"method": "none"}]
NUMBERS = ["0", "-1", "1", "1/3", "1/0", "-0", "0.5", "1e-40", "1e40", "9" * 40, "-1/" + "9" * 40, ["0", "1"]]
WORDS = [
    "real",
    "complex",
    "hankel",
    "toeplitz",
    "frobenius",
    "spectral",
    "none",
    "line",
    "majorant",
    "plane",
    "resultant",
    "resolvent",
]


def replacements(value):
    yield from (*JUNK, [value], [value, value])
    if isinstance(value, dict):
        yield value | {"note": "1"}
        yield from ({key: item for key, item in value.items() if key != lost} for lost in value)
    elif isinstance(value, list):
        yield from (value[1:], value[:-1], value[::-1], value + value[-1:], [*value, "0"])
    elif isinstance(value, str) and value[0].isalpha():
        yield from (*WORDS, value.upper(), value + " ")
    elif isinstance(value, str):
        yield from (*NUMBERS, "-" + value, value + "0", value[:-1], value[:-1] + "7", "1" + value)


def damaged(value):
    """Yield copies of nested data, each with one part replaced."""
    yield from replacements(value)
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            for part in damaged(value[key]):
                changed = copy.copy(value)
                changed[key] = part
                yield changed


@pytest.mark.parametrize("name", NAMES)
def test_every_field_damaged(name):
    rejected = 0
    for data in damaged(sample(name)):
        try:
            verify(data)
        except Rejected as rejection:
            rejected += 1
            assert str(rejection).isprintable()
        else:
            assert not is_false(data), data
    assert rejected > 500


LOOKALIKES = [" 1", "1 ", "1\n", "+1", "1_0", "1,0", "١", "１", "−1", "1\u202e", "1\x1b[2K", "\ud800", "0x1"]


@pytest.mark.parametrize("text", [*LOOKALIKES, "inf", "nan", "1.", ".5", "1e", "1/2", "1], or [2"], ids=ascii)
def test_claim_is_a_plain_decimal(text):
    with pytest.raises(Rejected, match="is not a decimal") as caught:
        verify(forged([[0]], 0, text, NONE))
    assert str(caught.value).isascii()
    assert str(caught.value).isprintable()


@pytest.mark.parametrize("text", [*LOOKALIKES, "0.5", "1e3", "1/-2", "1/2/3", "2i"], ids=ascii)
def test_entry_is_a_plain_fraction(text):
    with pytest.raises(Rejected, match="is not an integer or a fraction"):
        verify(forged([[text]], 0, 9999, NONE))


@pytest.mark.parametrize("text", ["-0.5", "-0", "007.250", "1.5E+2", "15e-000000001", "0." + "0" * 700 + "1"])
def test_decimal_means_what_it_says(text):
    data = forged([[0]], 0, text, NONE)
    if Fraction(text) < 0:
        with pytest.raises(Rejected, match="0 <= lower"):
            verify(data)
    else:
        assert verify(data).upper == Fraction(text)


def test_weight_is_not_a_pair():
    with pytest.raises(Rejected, match="weights: a number must be"):
        verify(forged([[0]], 0, 0, NONE, weights=[[[1, 0]]]))


@pytest.mark.parametrize("key", [b"lower", rb"\u006cower"])
def test_a_second_claim_cannot_hide_behind_the_first(key):
    with pytest.raises(Rejected, match="repeats a key"):
        parse(b'{"claim": {"lower": "5", "upper": "6", "%s": "0"}}' % key)
