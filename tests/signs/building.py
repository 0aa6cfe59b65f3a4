"""Small certificates of version 3, short enough to be derived on paper, and the stored ones."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

from proofs_checks import certificate
from tests.certificate.forging import texts

SAMPLES = Path(__file__).with_name("samples")
FREE = ["-inf", "inf"]


def verify(data, **options):
    return str(certificate.verify(data, **options))


def sample(name):
    return json.loads((SAMPLES / f"{name}.json").read_text())


def rejected(data, reason):
    with pytest.raises(certificate.Rejected, match=reason):
        verify(texts(data))


def vector(*values):
    return {"scale": 1, "values": " ".join(str(Fraction(value)) for value in values)}


def hint(*values, **more):
    return {"vector": vector(*values), **more}


def member(*modes, nodes=()):
    return {"modes": modes, "nodes": nodes}


def leaf(*hints, clusters=None):
    return {"clusters": clusters or [[member(0)]], "hints": hints}


def term(amplitude, mode=0, nodes=(), anchor=0):
    return {"mode": mode, "nodes": nodes, "anchor": anchor, "amplitude": amplitude}


def changed(data, **changes):
    """Replace some keys of the `problem`, `claim`, `witness` or `proof`."""
    return texts(data | {part: data[part] | replacements for part, replacements in changes.items()})


def rising(**changes):
    """The best positive decay to 1, 3, 3, 1, 7 is their mean 3, with the loss 24: n is its residual."""
    problem = {"norm": "frobenius", "field": "real", "structure": "hankel", "positive": False}
    problem |= {"matrix": [[1], [3], [3], [1], [7]], "weights": None, "times": [0, 1, 2, 3, 4]}
    problem |= {"rank": 1, "offset": False, "rates": [["-inf", 0]], "amplitudes": "positive"}
    data = {
        "format": "hankel-exact/certificate/3",
        "problem": problem | {"through": [], "loss": "squares"},
        "claim": {"lower": "4.8989", "upper": "4.899"},
        "witness": {"rates": [0], "offset": None, "terms": [term(3)], "adjust": []},
        "proof": {"method": "signs", "hints": [hint(-2, 0, 0, -2, 4)], "tree": leaf(0)},
    }
    return changed(data, **changes)
