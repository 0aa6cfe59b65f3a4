"""Solve random problems, damage their certificates, and let the solver judge whatever the checker accepts.

`python -m tests.certificate.fuzzing PROBLEMS [SEED]` adds the stored samples, and prints the counts.
"""

import copy
import json
import random
import sys
from collections import Counter, defaultdict
from fractions import Fraction
from functools import cache

import hankel_exact as he
from hankel_exact.errors import InputError, NotLocated
from hankel_exact.numbers.decimals import decimal_text
from proofs_checks.certificate import Rejected, verify
from tests.certificate.forging import SAMPLES
from tests.certificate.test_damage import replacements

COLUMNS = ("honest", "damaged", "rejected", "true", "unjudged")
MODELS = [
    {"matrix": True},
    {"matrix": True, "complex": True},
    {"matrix": True, "norm": "spectral"},
    {"matrix": True, "norm": "spectral", "complex": True},
    {"matrix": True, "rank": 2},
    {},
    {"field": "complex"},
    {"complex": True},
    {"long": True},
    {"rank": 2},
    {"rank": 2, "exact": True},
    {"offset": True},
    {"offset": True, "complex": True},
    {"positive": True},
    {"times": True},
    {"times": True, "offset": True},
]


def honest(rng, model):
    options = {key: model[key] for key in ("norm", "rank", "field", "offset", "positive") if key in model}
    rows, columns = rng.randint(2, 3) + ("rank" in model), rng.randint(3, 4)
    count = rows * columns if "matrix" in model else 130 if "long" in model else rng.randint(5, 8)
    low = rng.choice([-9, 0])
    values = [
        rng.randint(low, 9) + (1j * rng.randint(-9, 9) if "complex" in model else 0) for _ in range(count)
    ]
    if "exact" in model:
        values = [values[0] * 2**k + (-3) ** k for k in range(count)]
    is_weighted = "norm" not in model and rng.random() < 0.4
    weights = [rng.choice([0, 1, 1, 1, 2, 5]) if 0 < k < count - 1 else 1 for k in range(count)]
    if "matrix" in model:
        values, weights = ([flat[j::rows] for j in range(rows)] for flat in (values, weights))
        options["structure"] = rng.choice(["hankel", "toeplitz"])
    if "times" in model:
        options["times"] = [Fraction(rng.randint(0, 9999), 997) for _ in range(count)]
    function = he.approximate if "matrix" in model else he.fit_exponential
    result = function(values, weights=weights if is_weighted else None, digits=6, time_limit=3, **options)
    try:
        return result.certificate(locate=rng.random() < 0.5 and "long" not in model)
    except NotLocated:
        return result.certificate()


def _rows(table, structure):
    if isinstance(table, dict):
        rows, columns = map(int, table["shape"])
        step = -1 if structure == "toeplitz" else 1
        table = [table["antidiagonals"][j : j + columns][::step] for j in range(rows)]
    return [[x if isinstance(x, str) else f"{x[0]}+{x[1]}i".replace("+-", "-") for x in row] for row in table]


@cache
def _answer(text):
    problem = json.loads(text)
    matrix, weights = (
        problem[key] and _rows(problem[key], problem["structure"]) for key in ("matrix", "weights")
    )
    options = {"field": problem["field"], "rank": int(problem.get("rank", 1))}
    flags = {key: problem.get(key, False) for key in ("offset", "positive")}
    if min(len(matrix), len(matrix[0])) > 1 and not any(flags.values()):
        options |= {"norm": problem["norm"], "structure": problem["structure"], "weights": weights}
        return he.approximate(matrix, digits=60, time_limit=3, **options)
    if len(matrix[0]) > 1 or problem["norm"] == "spectral":
        raise InputError("the solver takes no such problem")
    if times := list(map(Fraction, problem.get("times") or [])):
        options["times"], flags["positive"] = times, True  # Even times must not allow z < 0.
    samples, weights = (rows and [row[0] for row in rows] for rows in (matrix, weights))
    return he.fit_exponential(samples, weights=weights, digits=60, time_limit=3, **options, **flags)


def _holds_mode(region, mode):
    """Allow for the solver's rounding to doubles."""
    if "centre" not in region:
        lower, upper = (
            float(region[end] if "inf" in region[end] else Fraction(region[end])) for end in region
        )
        return lower - 1e-13 <= float(mode.rate) <= upper + 1e-13
    z, centre, radius = complex(mode.z), region["centre"], Fraction(region["radius"])
    if centre == "inf":
        return abs(z) * radius >= 1 - 1e-13 or abs(z) == float("inf")
    point = complex(*map(Fraction, centre if isinstance(centre, list) else [centre]))
    return abs(z - point) <= radius + 1e-14 * (1 + abs(point))


def is_true(data):
    """Whether the claim agrees with the solver, which shares no code with the checker."""
    result, claim = _answer(json.dumps(data["problem"])), data["claim"]
    if Fraction(claim["lower"]) > result.error.upper or Fraction(claim["upper"]) < result.error.lower:
        return False
    is_located = "located" in claim and result.status == "optimal"
    modes = [mode for solution in result.solutions for mode in solution.modes] if is_located else []
    return all(any(_holds_mode(region, mode) for region in claim["located"]) for mode in modes)


def _replace_a_part(rng, value):
    if not (isinstance(value, dict | list) and value and rng.random() < 0.85):
        if isinstance(value, str) and " " in value:  # A tree.
            words = value.split()
            k = rng.randrange(len(words))
            words[k : k + rng.randint(0, 2)] = rng.choices([*words, "n0"], k=rng.randint(0, 2))
            return " ".join(words)
        return rng.choice(list(replacements(value))) if value != "" else "0"
    changed, key = copy.copy(value), rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
    changed[key] = _replace_a_part(rng, value[key])
    return changed


def _falsify(rng, data):
    """Move a bound or a region just far enough to be wrong, or change the model."""
    data = copy.deepcopy(data)
    claim, problem, places = data["claim"], data["problem"], data["claim"].get("located")
    kind = rng.choice(["lower", "upper", "model"] + ["region"] * 3 * bool(places))
    if kind == "lower":
        value = Fraction(claim["upper"]) * rng.choice([1, 1 + Fraction(1, 10 ** rng.randint(1, 8))])
        claim["lower"] = claim["upper"] = decimal_text(value or Fraction(1, 10**9), 70, "up")
    elif kind == "upper":
        claim["lower"], claim["upper"] = "0", claim["lower"]
    elif kind == "model":
        others = {"field": ["real", "complex"], "structure": ["hankel", "toeplitz"], "rank": "123"}
        others |= {"offset": [False, True], "positive": [False, True], "times": [None], "weights": [None]}
        key = rng.choice([key for key in others if key in problem])
        problem[key] = rng.choice(others[key])
    elif rng.random() < 0.3:
        places.remove(rng.choice(places))
    elif "centre" not in (region := rng.choice(places)):
        region["lower"] = region["upper"] = rng.choice(list(region.values()))
    elif region["centre"] == "inf" or rng.random() < 0.5:
        region["radius"] = str(Fraction(region["radius"]) / rng.choice([1000, 10**6]))
        region["centre"] = "0" if region["centre"] == "inf" else region["centre"]
    else:
        x, y = region["centre"] if isinstance(region["centre"], list) else (region["centre"], "0")
        region["centre"] = [str(Fraction(x) + Fraction(11, 10) * Fraction(region["radius"])), y]
    return data


def damage(rng, data):
    """Half the time the claim is made false first, so that a damaged proof has something to get wrong."""
    if rng.random() < 0.5:
        return _replace_a_part(rng, data)
    data = _falsify(rng, data)
    part = rng.choice([None, "proof", "proof", "witness"])
    return data | {part: _replace_a_part(rng, data[part])} if part else data


def fuzz(problems, seed, each=40, stored=()):
    """Raise if the checker crashes, rejects an honest certificate or accepts a false one."""
    counts = defaultdict(Counter)
    for number in range(problems + len(stored)):
        rng = random.Random(f"{seed} {number}")
        data = honest(rng, MODELS[number % len(MODELS)]) if number < problems else stored[number - problems]
        verify(data, budget=0.1)
        assert is_true(data), json.dumps(data)
        count = counts[data["format"][-1], data["proof"].get("method", "spectral")]
        count["honest"] += 1
        for _ in range(each):
            changed = damage(rng, data)
            if changed == data:
                continue
            count["damaged"] += 1
            try:
                verify(changed, budget=0.01)
                assert is_true(changed), json.dumps(changed)
                count["true"] += 1
            except Rejected:
                count["rejected"] += 1
            except InputError:
                count["unjudged"] += 1
    return counts


def main(problems, seed="0"):
    paths = sorted([*SAMPLES.glob("*.json"), *SAMPLES.parents[1].glob("models/samples/certificate-*.json")])
    counts = fuzz(int(problems), seed, stored=[json.loads(path.read_text()) for path in paths])
    print(f"| version | rule | {' | '.join(COLUMNS)} |\n" + "| --- " * 7 + "|")
    for key, count in [*sorted(counts.items()), (("both", "all"), sum(counts.values(), Counter()))]:
        print(f"| {' | '.join([*key, *(f'{count[name]:,}' for name in COLUMNS)])} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
