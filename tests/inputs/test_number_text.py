import contextlib
import random
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hankel_exact import InputError
from hankel_exact.inputs.number_text import is_missing, parse_number
from hankel_exact.inputs.objects import exact_array
from hankel_exact.inputs.tables.cells import Kind, kind_of
from hankel_exact.numbers.gaussian import Gaussian
from tests.support import scaled


@pytest.mark.parametrize(
    ("texts", "real", "imag"),
    [
        ("1500|1.5D+03|15e2|+1500.|.15E4|1.5*^3|1.5`20*^3|1.5×10³|1.5*10^3| 001500 |3000/2|3e3 / 2", 1500, 0),
        ("−1/3|-1/3|–1/3|- 1/3|-1//3|-0.5/1.5", "-1/3", 0),
        ("2-3i|(2-3j)|2+-3i|2 - 3*I|2 − 3 I|-3i+2|2-I*3|2-3im|(2.-3.j)|2e0-3e+0j", 2, -3),
        ("3/2i|3*I/2|(3*I)/2|(3/2)*I|1.5j|3*1i/2|1i*1.5|0--1.5i", 0, "3/2"),
        ("i|+j|I", 0, 1),
    ],
)
def test_spellings(texts, real, imag):
    for text in texts.split("|"):
        assert parse_number(text) == Gaussian(Fraction(real), Fraction(imag)), text


@pytest.mark.parametrize(
    "text",
    [
        *["", ".", "-", "e5", "1e", "1e+", "1 2", "1+2", "i+i", "1+2i+3", "--1", "1.2.3", "1,5"],
        *["1_000", "0x10", "(4)", "4-", "1/2/3", "1 1/2", "2i3", "5%"],
        *["nan", "pi", "2**3", "2^3", "10²", "١٢", "1\n2", "((1+i))", "__import__('os')"],
    ],
)
def test_what_is_not_a_number(text):
    with pytest.raises(InputError, match="not a number"):
        parse_number(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("-Inf", "infinite"),
        ("1+infj", "infinite"),
        ("1/0.0", "zero"),
        ("1e100001", "limit"),
        ("9" * 10**6, "limit"),
    ],
    ids=range(5),
)
def test_other_refusals(text, message):
    with pytest.raises(InputError, match=message):
        parse_number(text)


def test_long_numbers():
    assert parse_number("1" + "0" * 20_000 + "/3").real == Fraction(10**20_000, 3)
    assert parse_number("1e-" + "0" * 5000 + "100000").real == Fraction(1, 10**100_000)


def test_decimals_agree_with_fraction():
    rng = random.Random(0)

    def digits(most):
        return "".join(rng.choices("00123456789", k=rng.randint(1, most)))

    for _ in range(scaled(200)):
        mantissa = rng.choice([digits(25), f"{digits(25)}.", f".{digits(9)}", f"{digits(25)}.{digits(25)}"])
        exponent = rng.choice("eE") + rng.choice(["", "+", "-"]) + digits(3)
        text = rng.choice(["", "+", "-"]) + mantissa + rng.choice(["", exponent])
        assert parse_number(text) == Gaussian(Fraction(text))


@given(st.text("0123456789.+-eEdi/ ()*", max_size=8))
def test_the_grammar_and_the_fast_route_for_tables_agree(text):
    one = many = None
    with contextlib.suppress(InputError):
        one = parse_number(text)
    with contextlib.suppress(InputError):
        many = exact_array([text, "1.5"], dimensions=1, name="series").entry(0)
    assert one == many and (one is None or not is_missing(text))
    assert one is None or kind_of(text) is Kind.NUMBER or text.strip() == "i"
