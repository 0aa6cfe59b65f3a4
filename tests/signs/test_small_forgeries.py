"""Each guard, on a certificate small enough to be read. The unchanged one always passes first."""

import pytest

from tests.signs.building import FREE, changed, hint, leaf, member, rejected, rising, term, vector, verify

COUNTS = {
    "problem": {"loss": "poisson"},
    "claim": {"lower": "2.73", "upper": "2.74"},
    "proof": {"hints": [hint("-2/3", 0, 0, "-2/3", "4/3")]},
}
NO_PROOF = {"claim": {"lower": "0", "upper": "100"}, "proof": {"tree": None, "hints": []}}


def test_the_verdict_names_the_whole_question():
    assert verify(rising()) == (
        "the infimum of the Frobenius error of a real exponential fit of rank 1 with a rate in [-inf, 0] and "
        "amplitudes >= 0, to this series of 5 samples at the given times lies in [4.8989, 4.899]"
    )
    assert "the root of the Poisson deviance" in verify(rising(**COUNTS))
    assert "of any rank with rates in [-inf, 0]" in verify(rising(problem={"rank": "any"}))
    assert ", through (1, 3), to" in verify(rising(problem={"through": [[1, 3]]}))


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"norm": "spectral"}, "real series with times"),
        ({"field": "complex"}, "real series with times"),
        ({"structure": "toeplitz"}, "real series with times"),
        ({"positive": True}, "real series with times"),
        ({"times": None}, "real series with times"),
        ({"matrix": [[1], [3], [[3, 1]], [1], [7]]}, "real series with times"),
        ({"rank": 0}, "rank must be from 1 to 100"),
        ({"rank": 101}, "rank must be from 1 to 100"),
        ({"rank": "any", "amplitudes": "any"}, "any with signed amplitudes"),
        ({"rank": 2}, "rates must have 2 items"),
        ({"rates": [[0, -1]]}, "no rising rates"),
        ({"rank": 2, "rates": [[0, 1], [-2, -1]]}, "no rising rates"),
        ({"rates": [["inf", "inf"]]}, "not a decimal"),
        ({"through": [[1, 3], ["1.0", 3]]}, "share a time"),
        ({"loss": "poisson", "weights": [[1], [2], [1], [1], [1]]}, "counts take no weights"),
        ({"loss": "poisson", "matrix": [[1], [3], [-3], [1], [7]]}, "count is negative"),
        ({"loss": "poisson", "through": [[1, 0]]}, "allows no such counts"),
        ({"rates": [FREE]}, "not proved to have its sign"),
        ({"rates": [["-inf", "1e-40"]]}, "not proved to have its sign"),
        ({"amplitudes": "any"}, "each sign pattern needs its hint"),
        ({"amplitudes": "negative"}, "amplitude has the wrong sign"),
        ({"rates": [["-inf", "-1e-40"]]}, "breaks its bounds"),
        ({"rates": [["1e-40", 1]]}, "breaks its bounds"),
        ({"through": [[1, "3.000000001"]]}, "not proved to pass the points"),
        ({"offset": True}, "an offset just if the model has"),
    ],
)
def test_a_proof_does_not_pass_for_another_problem(changes, reason):
    rejected(rising(problem=changes), reason)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"claim": {"lower": "4.89898"}}, "lower bound fails in a cell"),
        ({"claim": {"upper": "4.89897"}}, "witness's error exceeds upper"),
        ({"claim": {"lower": "5"}}, "0 <= lower <= upper"),
        ({"claim": {"located": []}}, "lists no box"),
        ({"claim": {"located": [[{"lower": -1, "upper": 0}]]}}, "outside the boxes named"),
        ({"claim": {"located": [[{"lower": -1, "upper": 0}]]}, "problem": {"rank": "any"}}, "no location"),
        (NO_PROOF | {"claim": {"lower": "0", "located": [[{"lower": -1, "upper": 0}]]}}, "without a proof"),
        (COUNTS | {"claim": {"lower": "2.735", "upper": "2.74"}}, "lower bound fails in a cell"),
        (COUNTS | {"claim": {"lower": "2.73", "upper": "2.731"}}, "witness's error exceeds upper"),
        (COUNTS | {"proof": {"hints": [hint(-1, 0, 0, 0, 1)]}}, "too negative for the counts"),
        (COUNTS | {"witness": {"terms": []}}, "allows no such counts"),
        ({"proof": {"tree": None}}, "exceeds the scatter"),
        ({"proof": {"method": "rates"}}, "method must be one of"),
        ({"proof": {"intervals": leaf(0)}}, "intervals that are not claimed"),
        ({"proof": {"tree": leaf(1)}}, "hint's number is out of range"),
        ({"proof": {"tree": leaf(-1)}}, "hint's number is out of range"),
        ({"proof": {"tree": {"mode": 0, "at": -1, "below": None, "above": leaf(0)}}}, "without a proof"),
        ({"proof": {"tree": {"mode": 0, "at": 0, "below": leaf(0), "above": leaf(0)}}}, "outside its cell"),
        ({"proof": {"tree": {"ends": []}}}, "ends are out of place"),
        ({"proof": {"tree": {"positive": leaf(0), "negative": leaf(0)}}}, "split by its sign"),
        ({"proof": {"hints": [hint(-2, 0, 0, -2, 4, multiplier=1)]}}, "multiplier is out of place"),
        ({"proof": {"hints": [hint(-2, 0, 0, -2)]}}, "a vector must have 5 items"),
        ({"proof": {"hints": [{"vector": {"scale": 1, "values": [1] * 5}}]}}, "one string"),
        ({"proof": {"hints": [{"vector": vector(-2, 0, 0, -2, 4) | {"scale": -1}}]}}, "lower bound fails"),
        ({"witness": {"terms": [term(3, nodes=[7])]}}, "too many nodes"),
        ({"witness": {"offset": 0}}, "an offset just if the model has"),
        ({"witness": {"rates": [-1, 0]}}, "rates must have 1 items"),
        ({"problem": {"rank": "any"}, "witness": {"rates": [0, -1]}}, "rates must rise"),
        ({"problem": {"rank": "any"}, "witness": {"rates": [0, 1]}}, "breaks its bounds"),
    ],
)
def test_a_false_step_is_rejected_for_its_own_reason(changes, reason):
    rejected(rising(**changes), reason)


def test_a_rational_optimum_is_proved_exactly():
    data = {"matrix": [[1], [1], [3], [4], [6], [9]], "times": [0, 1, 2, 3, 4, 5], "weights": [["1/3"]] * 6}
    proof = {"hints": [hint(-1, -1, "-1/3", 0, "2/3", "5/3")]}
    verify(rising(problem=data, claim={"lower": 4, "upper": 4}, witness={"terms": [term(4)]}, proof=proof))


@pytest.mark.parametrize(
    ("loss", "below", "above"), [("squares", "2", "2.0001"), ("poisson", "1.446", "1.447")]
)
def test_the_scatter_at_equal_times_needs_no_tree(loss, below, above):
    problem = {"times": [0, 0, 1, 1, 2], "loss": loss, "weights": [[1], [1], [1], [1], [0]]}
    data = rising(problem=problem, proof=NO_PROOF["proof"], witness={"terms": [term(2)]})
    verify(changed(data, claim={"lower": below, "upper": above}))
    rejected(changed(data, claim={"lower": above, "upper": above}), "exceeds the scatter")


def adjusted(parameter, radius, index=0):
    return {"parameter": parameter, "index": index, "radius": radius}


def test_a_witness_passes_points_only_within_its_radii():
    # 3·2^-t passes both points, and ln 2 = 0.69314718...
    adjust = [adjusted("amplitude", "1e-6"), adjusted("rate", "1e-6")]
    data = rising(
        problem={"through": [[-1, 6], [2, "3/4"]]}, witness={"rates": ["-0.693147"], "adjust": adjust}
    )
    verify(data := changed(data, **NO_PROOF))
    for changes, reason in [
        ([], "pass the points"),
        (adjust[:1], "pass the points"),
        ([adjust[0], adjusted("rate", "1e-7")], "pass the points"),
        ([adjust[0], adjusted("rate", "0.6")], "pass the points"),
        ([adjust[0], adjusted("offset", "1e-6", None)], "pass the points"),
        ([adjust[0], adjust[0]], "repeated or negative"),
        ([adjust[0], adjusted("rate", "-1e-6")], "repeated or negative"),
        ([adjusted("amplitude", 4), adjust[1]], "wrong sign"),
    ]:
        rejected(changed(data, witness={"adjust": changes}), reason)
    rejected(changed(data, problem={"rates": [["-0.6931471", 0]]}), "breaks its bounds")


def test_a_count_may_stand_on_a_tiny_mean():
    data = rising(**COUNTS | NO_PROOF, witness={"rates": [-100]})  # The deviance is 8000 - 24 + 7.468.
    verify(changed(data, claim={"upper": "89.36"}))
    rejected(changed(data, claim={"upper": "89.35"}), "exceeds upper")


def test_a_runaway_term_vanishes_where_its_exponential_is_huge():
    # (t - 0)·e^(s·(t - 1)) and e^(s·t) fit the first two samples, and nothing else.
    problem = {"rank": 2, "rates": [FREE, FREE], "amplitudes": "any"}
    witness = {"rates": [-(10**9)] * 2, "terms": [term(1), term(3, 1, [0], 1)]}
    data = rising(problem=problem, witness=witness, **NO_PROOF)
    verify(changed(data, claim={"upper": "7.6812"}))
    rejected(changed(data, claim={"upper": "7.6811"}), "exceeds upper")
    rejected(changed(data, witness={"rates": [-(10**9), -(10**8)]}), "too many nodes")
    rejected(changed(data, problem={"amplitudes": "positive"}), "too many nodes")


NEWTON = [member(0, 1, nodes=[0]), member(0)]


def two_modes(clusters, hints=4, **problem):
    """With the hint 0, only the basis is at stake."""
    return rising(
        problem={"rank": 2, "rates": [[-2, -1], [-1, 0]], "amplitudes": "any"} | problem,
        claim={"lower": 0},
        witness={"rates": [-1, 0], "terms": [term(3, 1)], "offset": 0 if problem.get("offset") else None},
        proof={"hints": [hint(0, 0, 0, 0, 0)], "tree": leaf(*[0] * hints, clusters=clusters)},
    )


def test_newtons_and_lagranges_bases_are_accepted():
    verify(two_modes([NEWTON]))
    verify(two_modes([[member(0, 1, nodes=[0]), member(0, 1, nodes=[1])]]))
    verify(two_modes([[member(0)], [member(1)]], rates=[[-2, -1], ["-0.99", 0]]))
    verify(two_modes([[member(0)], [member(1)]], 1, amplitudes="positive"))


@pytest.mark.parametrize(
    ("clusters", "problem", "reason"),
    [
        ([[member(0)], [member(1)]], {}, "may share a rate"),
        ([NEWTON, [member("offset")]], {"offset": True}, "may share a rate"),
        ([[member(0, 1, nodes=[0])] * 2], {}, "not proved independent"),
        ([[member(0), member(1)]], {}, "not proved independent"),
        ([NEWTON[:1]], {}, "as many members as modes"),
        ([NEWTON, []], {}, "as many members as modes"),
        ([[member(0)]], {}, "each mode once"),
        ([NEWTON, [member(1)]], {}, "each mode once"),
        ([NEWTON], {"offset": True}, "each mode once"),
        ([NEWTON, [member("offset")]], {}, "not an integer"),
        ([[member(0), member(0, 1)]], {}, "one distinct node fewer"),
        ([[member(1, 1, nodes=[0]), member(0)]], {}, "distinct modes"),
        ([NEWTON], {"amplitudes": "positive"}, "each mode is a cluster"),
    ],
)
def test_a_false_basis_is_rejected(clusters, problem, reason):
    rejected(two_modes(clusters, **problem), reason)


def test_with_an_offset_a_hint_sums_to_zero():
    data = two_modes([[member(0)], [member(1)], [member("offset")]], 1, amplitudes="positive", offset=True)
    verify(changed(data, proof={"hints": [hint(-2, 0, 0, -2, 4)]}))
    rejected(changed(data, proof={"hints": [hint(-2, 0, 0, -2, 3)]}), "must sum to 0")


def test_a_sign_that_was_proved_serves_no_other_sign_or_node():
    rejected(rising(problem={"amplitudes": "any"}, proof={"tree": leaf(0, 0)}), "not proved to have its sign")

    def lagrange(node):
        clusters = [[member(0, 1, nodes=[-1]), member(0, 1, nodes=[node])]]
        proof = {
            "hints": [hint(-1, 0, 0, 0, 0), hint(0, 0, 0, 0, 0)],
            "tree": leaf(0, 1, 1, 1, clusters=clusters),
        }
        return changed(two_modes(clusters), proof=proof)

    verify(lagrange(-2))
    rejected(lagrange(1), "not proved to have its sign")
