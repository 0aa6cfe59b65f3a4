"""Corrupt every field. Nothing but `Rejected` may be raised, and nothing false may pass."""

import json

import pytest

from proofs_checks.certificate import Rejected
from tests.signs.building import changed, leaf, rising, verify
from tests.signs.test_bounds import GOOD, near_zero
from tests.signs.test_small_forgeries import COUNTS, NEWTON, adjusted, two_modes
from tests.signs.test_small_intervals import ABOVE, end, with_end

MALFORMED = [3, 1.5, "", "x", "1/0", "nan", " 1", {"x": "1"}, [[[]]]]
WELL_FORMED = [None, True, [], "0", "-1", "2", "1e-30", "-1e30", "inf", "-inf", "any", "offset"]

BOX = {"lower": "-0.001", "upper": "0.001"}
SPLIT = {"mode": 0, "at": -1, "below": leaf(0), "above": leaf(0)}
SIGNS = {"positive": leaf(0), "negative": None}
CERTIFICATES = {
    "counts": changed(rising(**COUNTS), proof={"tree": SPLIT}),
    "point": rising(
        problem={"through": [[1, 3]]},
        claim={"upper": "4.9"},
        witness={"rates": ["-1e-9"], "adjust": [adjusted("amplitude", "1e-7")]},
    ),
    "moving": near_zero(GOOD, located=BOX),
    "basis": two_modes([NEWTON]),
    "interval": with_end(end("amplitude", "upper", "4.001", mode=0), SIGNS, [ABOVE]),
}
LEAST_LOSS = {"counts": 7.468, "point": 24, "moving": 6, "interval": 24}


def paths(data, path=()):
    items = data.items() if isinstance(data, dict) else enumerate(data) if isinstance(data, list) else ()
    for key, item in items:
        yield (*path, key)
        yield from paths(item, (*path, key))


def replaced(data, path, value):
    """The value ... deletes."""
    parent = copy = json.loads(json.dumps(data))
    for key in path[:-1]:
        parent = parent[key]
    if value is ...:
        del parent[path[-1]]
    else:
        parent[path[-1]] = value
    return copy


@pytest.mark.parametrize("name", CERTIFICATES)
def test_a_malformed_field_is_rejected(name):
    data = CERTIFICATES[name]
    verify(data)
    for k, path in enumerate(paths(data)):
        for value in MALFORMED[k % 3 :: 3]:
            with pytest.raises(Rejected):
                verify(replaced(data, path, value))
                pytest.fail(f"{path} = {value!r} passed")


@pytest.mark.parametrize("name", LEAST_LOSS)
def test_no_other_proof_or_witness_rescues_a_false_claim(name):
    error, data = LEAST_LOSS[name] ** 0.5, CERTIFICATES[name]
    above, below = (f"{error * factor:.6f}" for factor in (1.001, 0.999))
    forgeries = {
        "proof": changed(data, claim={"lower": above, "upper": above}),
        "witness": changed(data, claim={"lower": "0", "upper": below}),
    }
    if name == "interval":
        forgeries["proof"] = replaced(data, ("claim", "intervals", "ends", 0, "value"), "3.999")
    for part, forgery in forgeries.items():
        for k, path in enumerate(paths(forgery[part], (part,))):
            for value in [..., *WELL_FORMED[k % 4 :: 4]]:
                with pytest.raises(Rejected):
                    verify(replaced(forgery, path, value), budget=0.01)


@pytest.mark.parametrize("name", CERTIFICATES)
def test_another_problem_or_claim_is_rejected_or_named_in_the_verdict(name):
    data = CERTIFICATES[name]
    verdict = verify(data)
    for part in ("problem", "claim"):
        for k, path in enumerate(paths(data[part], (part,))):
            for value in [..., *WELL_FORMED][k % 3 :: 3]:
                other = replaced(data, path, value)
                try:
                    is_named = verify(other, budget=0.01) != verdict
                except Rejected:
                    continue
                assert is_named or other == data or path[1] in ("matrix", "times"), (path, value)
