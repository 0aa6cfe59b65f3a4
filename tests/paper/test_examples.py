"""The paper's matrices. Its checks run on the same ones, and hold them to every printed number."""

import pytest

import hankel_exact as he
from hankel_exact.examples import example_text


@pytest.mark.parametrize("name", he.examples)
def test_the_text_of_an_example_is_its_matrix(name):
    given = he.read_matrix(example_text(name))
    assert he.approximate(given).to_dict() == he.approximate(he.examples[name]).to_dict()


def test_an_example_cannot_be_spoilt():
    he.examples["4.10"][0][0] = 99
    assert he.examples["4.10"][0][0] == 3


def test_a_wrong_name_is_refused_with_the_right_ones():
    assert "4.1" not in he.examples and he.examples.get("4.1") is None
    with pytest.raises(he.InputError, match=r"^there is no example '4\.1'; choose from 3\.9, 4\.10"):
        he.examples["4.1"]
    with pytest.raises(KeyError, match="by text"):
        he.examples[4.10]
