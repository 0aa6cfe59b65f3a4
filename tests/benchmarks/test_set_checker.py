"""Forged sets. A forger also rewrites the hashes, so each step must stand by itself."""

import copy
import hashlib
import json
import os
import subprocess
import sys
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
import pytest

import hankel_exact as he
from hankel_exact.benchmarks.sets.instance_bytes import stored_answer
from proofs_checks.certificate import Rejected
from proofs_checks.check_files import main
from proofs_checks.sets.instance import verify_instance
from proofs_checks.sets.solutions import spectral_norm_is_within
from tests.support import scaled

PLANTED, MISSING = "planted/planted-0001", "complex/missing-data-0001"
TIE, INFINITE, ZERO = (f"degenerate/degenerate-000{k}" for k in (1, 2, 3))
SPECTRAL, RANGE, SPECTRAL_ZERO = (f"spectral/degenerate-000{k}" for k in (1, 2, 3))
FIRST = "answer.solutions.0"


@pytest.fixture
def stored(samples):
    return lambda name: json.loads((samples / "set-1" / f"{name}.json").read_text())


@pytest.fixture
def check(capsys):
    return lambda *paths: (main(list(map(str, paths))), capsys.readouterr().out)


def edit(path, change):
    data = json.loads(path.read_text())
    change(data)
    path.write_text(json.dumps(data))


def rehash(folder):
    def change(data):
        data["sha256"] = {
            name: hashlib.sha256((folder / name).read_bytes()).hexdigest() for name in data["sha256"]
        }

    edit(folder / "manifest.json", change)


def put(data, path, value):
    *outer, last = (int(key) if str(key).isdigit() else key for key in path.split("."))
    for key in outer:
        data = data[key]
    data[last] = value(data[last]) if callable(value) else value


def off_by(share):
    def change(text):
        with localcontext(prec=80):
            return str(Decimal(text) * (1 + Decimal(share)))

    return change


def nudged(text):
    return str(Fraction(text) + Fraction(1, 10**60))


def test_stored_sets_are_proved_by_the_standard_library_alone(samples):
    command = [sys.executable, "-S", "-m", "proofs_checks.certificate", samples / "set-1"]
    run = subprocess.run(command, capture_output=True, text=True, cwd=samples.parents[2])
    assert (run.returncode, run.stderr) == (0, "")
    assert run.stdout.count("the set is whole") == run.stdout.count("not covered: ") == 4
    assert he.benchmarks.load(samples / "set-1/planted").fingerprint in run.stdout
    assert run.stdout.endswith("10 proved, 0 rejected\n")


def test_an_instance_checks_alone_and_a_manifest_stands_for_its_set(copy_of, check):
    folder = copy_of("planted")
    (folder / "planted-0002.json").unlink()
    status, output = check(folder / "planted-0001.json")
    assert status == 0 and "not covered" in output and "whole" not in output
    assert check(folder / "manifest.json")[0] == 1
    edit(folder / "planted-0001.json", lambda data: put(data, "answer.error.value", "1"))
    assert check(folder / "planted-0001.json")[0] == 1


DISC = f"{FIRST}.c_disc"


@pytest.mark.parametrize(
    ("number", "path", "value", "reason"),
    [
        (1, f"{FIRST}.z.im", off_by("1e-5"), "does not attain"),
        (1, f"{FIRST}.amplitude.im", off_by("1e-5"), "does not attain"),
        (1, "answer.status", "zero", "zero exactly if"),
        (1, "answer.format", "hankel-exact/result/1", "another kind"),
        (2, f"{DISC}.radius", off_by("1e-5"), "an end of a c_disc"),
        (2, f"{DISC}.radius", off_by("-1e-5"), "outside its c_disc"),
        (2, f"{DISC}.radius", off_by("-2"), "outside its c_disc"),
        (2, f"{DISC}.centre.im", off_by("1e-5"), "c_disc"),
        (2, FIRST, lambda solution: solution | {"c_range": solution.pop("c_disc")}, "must hold exactly"),
        (3, "answer.status", "optimal", "zero exactly if"),
    ],
)
def test_a_forged_complex_spectral_instance_is_rejected(samples, number, path, value, reason):
    data = json.loads((samples / f"set-2/spectral/degenerate-000{number}.json").read_text())
    put(data, path, value)
    with pytest.raises(Rejected, match=reason):
        verify_instance(data)


def swap(folder):
    first, second = folder / "planted-0001.json", folder / "planted-0002.json"
    contents = first.read_bytes(), second.read_bytes()
    first.write_bytes(contents[1])
    second.write_bytes(contents[0])
    rehash(folder)


def drop_last(folder, *, count):
    (folder / "planted-0003.json").unlink()
    edit(folder / "manifest.json", lambda data: (data["sha256"].popitem(), put(data, "recipe.count", count)))


def alter(path, value):
    return lambda folder: (
        edit(folder / "planted-0002.json", lambda data: put(data, path, value)),
        rehash(folder),
    )


def alter_manifest(path, value):
    return lambda folder: edit(folder / "manifest.json", lambda data: put(data, path, value))


def add(name):
    return lambda folder: (folder / name).write_bytes((folder / "planted-0001.json").read_bytes())


def replace_file(make):
    return lambda folder: ((folder / "planted-0002.json").unlink(), make(folder / "planted-0002.json"))


@pytest.mark.parametrize(
    ("forge", "reason"),
    [
        (replace_file(lambda path: None), "lacks 1 instance(s): planted-0002.json"),
        (replace_file(os.mkdir), "lacks 1 instance(s)"),
        (replace_file(os.mkfifo), "not an ordinary file"),
        (replace_file(lambda path: path.symlink_to("nowhere")), "not an ordinary file"),
        (add("planted-0004.json"), "does not list this file"),
        (add(".hidden.JSON"), "does not list this file"),
        (lambda folder: ((folder / "more").mkdir(), add("more/x.json")(folder)), "has no manifest.json"),
        (lambda folder: (folder / "link").symlink_to(folder.parent), "link to a folder is not followed"),
        (alter_manifest("recipe.noise", "-5"), "noise must not be negative"),
        (swap, "under another's name"),
        (lambda folder: drop_last(folder, count=3), "from 1 to count"),
        (lambda folder: drop_last(folder, count=2), "belongs to another set"),
        (lambda folder: edit(folder / "planted-0002.json", len), "SHA-256 is not the manifest's"),
        (alter("recipe.seed", 1), "belongs to another set"),
        (alter("answer.error.value", "1"), "rounded middle"),
        (alter_manifest("sha256", None), "unfinished: 0 of 3"),
        (alter_manifest("sha256", {}), "from 1 to count"),
        (alter_manifest("sha256", lambda hashes: dict.fromkeys(hashes)), "SHA-256 is not the manifest's"),
        (alter_manifest("recipe.count", 0), "count must be"),
        (alter_manifest("recipe.revision", True), "revision must be"),
        (alter_manifest("recipe.family", "../planted"), "family must be"),
        (alter_manifest("format", "hankel-exact/benchmark-set/4"), "the format is not"),
        (alter_manifest("format", "hankel-exact/benchmark-set/2"), "recipe must hold exactly"),
        (lambda folder: (folder / "manifest.json").unlink(), "has no manifest.json"),
        (lambda folder: (folder / "manifest.json").rename(folder / "m.json"), "must be named manifest.json"),
        (lambda folder: (folder / "manifest.json").write_bytes(b"\xff{"), "not JSON"),
        (lambda folder: (folder / "manifest.json").write_text('{"a": 1, "a": 1}'), "repeats a key"),
        (
            lambda folder: (replace_file(lambda path: path.write_text("[" * 10**5))(folder), rehash(folder)),
            "not JSON",
        ),
    ],
)
def test_a_forged_set_is_rejected(copy_of, check, forge, reason):
    folder = copy_of("planted")
    forge(folder)
    status, output = check(folder)
    assert status == 1 and reason in output


@pytest.mark.parametrize(
    ("name", "path", "value", "reason"),
    [
        (PLANTED, "name", "planted-0002", "name and number"),
        (PLANTED, "recipe.norm", "spectral", "not the recipe's"),
        (PLANTED, "recipe.field", "complex", "not the recipe's"),
        (PLANTED, "recipe.size", [4, 3], "recipe's size"),
        (PLANTED, "recipe.digits", 3, "digits must be"),
        (PLANTED, "certificate.claim.upper", off_by("-1e-20"), "lower <= upper"),
        (PLANTED, "certificate.witness.z", "1/3", "exceeds upper"),
        (PLANTED, "problem.real.2.3", off_by("1e-40"), "row 3, column 4 is not the one certified"),
        (PLANTED, "problem.real.0.0", None, "another weight"),
        (PLANTED, "problem.real", lambda rows: rows[:2], "must have 3 items"),
        (PLANTED, "problem.imag", [["1"] * 4] * 3, "imag must be null"),
        (MISSING, "problem.imag", None, "imag must be null"),
        (MISSING, "problem.imag.0.0", "1", "not the one certified"),
        (MISSING, "problem.real", lambda rows: [[x or "0" for x in row] for row in rows], "another weight"),
        (PLANTED, "answer.structure", "toeplitz", "another kind of problem"),
        (PLANTED, "answer.shape", [4, 3], "another kind of problem"),
        (PLANTED, "answer.digits", 40, "not the recipe's"),
        (PLANTED, "answer.error.lower", off_by("1e-35"), "not those certified"),
        (PLANTED, "answer.error.upper", off_by("-1e-35"), "not those certified"),
        (PLANTED, "answer.error.value", off_by("1e-35"), "rounded middle"),
        (PLANTED, "answer.status", "zero", "exactly if the zero matrix"),
        (SPECTRAL, "answer.status", "zero", "exactly if the zero matrix"),
        (ZERO, "answer.status", "optimal", "exactly if the zero matrix"),
        (SPECTRAL_ZERO, "answer.status", "optimal", "exactly if the zero matrix"),
        (PLANTED, "answer.status", "incomplete", "status must be one of"),
        (PLANTED, "answer.solutions", [], "no solution is listed"),
        (PLANTED, "answer.solutions", lambda listed: listed * 2, "listed twice"),
        (INFINITE, "answer.solutions", lambda listed: listed * 2, "listed twice"),
        (PLANTED, f"{FIRST}.z", "inf", "does not attain"),
        (INFINITE, f"{FIRST}.z", {"re": "0", "im": "0"}, "does not attain"),
        (PLANTED, f"{FIRST}.z.re", off_by("1e-10"), "does not attain"),
        (PLANTED, f"{FIRST}.z.re", off_by("1e-25"), "wrong digits"),
        (TIE, "answer.solutions.1.z.re", off_by("1e-25"), "wrong digits"),
        (MISSING, f"{FIRST}.z.im", off_by("1e-14"), "wrong digits"),
        (PLANTED, f"{FIRST}.z.im", "1e-60", "must be real"),
        (PLANTED, f"{FIRST}.z.re", "1e-400000", "too long"),
        (PLANTED, f"{FIRST}.amplitude.re", off_by("1e-25"), "wrong digits"),
        (INFINITE, f"{FIRST}.amplitude.re", off_by("1e-25"), "wrong digits"),
        (PLANTED, f"{FIRST}.amplitude.re", "0", "amplitude is zero"),
        (PLANTED, f"{FIRST}.c.re", off_by("1e-25"), "does not belong"),
        (PLANTED, f"{FIRST}.c.re", off_by("-2"), "does not belong"),
        (MISSING, f"{FIRST}.c.im", off_by("-2"), "does not belong"),
        (PLANTED, f"{FIRST}.c.im", "1e-60", "must be real"),
        (PLANTED, f"{FIRST}.c_range", ["-9", "9"], "must hold exactly"),
        (SPECTRAL, f"{FIRST}.z.re", off_by("1e-10"), "does not attain"),
        (SPECTRAL, f"{FIRST}.amplitude.re", off_by("1e-10"), "does not attain"),
        (RANGE, f"{FIRST}.c_range", lambda ends: ends[::-1], "outside its c_range"),
        (RANGE, f"{FIRST}.c_range.0", lambda end: str(float(end) - 1e-12), "an end of a c_range"),
        (RANGE, f"{FIRST}.c_range.1", lambda end: str(float(end) + 1e-12), "an end of a c_range"),
        (PLANTED, "closed_form.squared_error", "1", "outside the certified bounds"),
        (PLANTED, "closed_form.z", "1/100", "does not attain"),
        (PLANTED, "closed_form.z", nudged, "wrong digits"),
        (PLANTED, "closed_form.amplitude", nudged, "wrong digits"),
        (PLANTED, "closed_form.squared_error", nudged, "not exactly that of its matrix"),
        (SPECTRAL, f"{FIRST}.amplitude.re", "1e400000", "does not attain"),
        (PLANTED, "difficulty.grade", "=1+1", "grade must be"),
    ],
)
def test_a_forged_instance_is_rejected(stored, name, path, value, reason):
    data = stored(name)
    put(data, path, value)
    with pytest.raises(Rejected, match=reason):
        verify_instance(data)


def with_answer_to(data, matrix, **options):
    """Put a true certificate and answer of another problem into an instance."""
    result = he.approximate(matrix, **options)
    data["certificate"], data["closed_form"] = result.certificate(), None
    data["answer"] = stored_answer(result)
    return data


def test_a_true_certificate_of_another_problem_is_rejected(stored):
    matrix = stored(PLANTED)["problem"]["real"]
    other = [[*row[:-1], "0.1"] for row in matrix]
    for given, options, reason in [
        (other, {}, "not the one certified"),
        (matrix, {"structure": "toeplitz"}, "not the recipe's"),
        (matrix, {"weights": [[2] * 4] * 3}, "another weight"),
        ([[f"{x}+1i" for x in row] for row in matrix], {"field": "real"}, "is not real"),
    ]:
        with pytest.raises(Rejected, match=reason):
            verify_instance(with_answer_to(stored(PLANTED), given, **options))
    data = with_answer_to(stored(PLANTED), other)
    data["problem"]["real"] = other
    with pytest.raises(Rejected, match="is not a double"):
        verify_instance(data)


def instance_of(template, matrix):
    """Return an instance with the solver's own answer, whatever its status."""
    data = with_answer_to(template, matrix, allow_missing=True)
    data["recipe"]["size"], claim = None, data["certificate"]["claim"]
    data["problem"]["real"] = [[None if x is None else str(Decimal(x)) for x in row] for row in matrix]
    data["answer"]["error"].update(claim)
    return data


def solution(z, c, amplitude):
    numbers = {"z": z, "c": c, "amplitude": amplitude}
    return {name: {"re": str(value), "im": "0"} for name, value in numbers.items()}


@pytest.mark.parametrize(
    ("matrix", "status", "solutions", "reason"),
    [
        ([[1, 0], [0, -3]], "optimal", [solution("1e40", -3, "-3e-80")], "wrong digits"),
        ([[-3, 0], [0, 1]], "optimal", [solution("1e-40", -3, -3)], "wrong digits"),
        ([[2.0**-60, 1], [-1, 0]], "zero", [], "exactly if the zero matrix"),
        ([[None, 2], [1, 0]], "optimal", [solution("1e-40", "1.5e40", "1.5e40")], "wrong digits"),
        ([[0, 2], [1, None]], "optimal", [solution("1e40", "1.5e40", "1.5e-40")], "wrong digits"),
        (
            [[None, 2.0**-60, 1], [0, -1, 0]],
            "optimal",
            [solution(0, 1, 1)],
            "zero wherever there is a weight",
        ),
    ],
)
def test_a_false_answer_whose_error_is_all_but_right_is_rejected(stored, matrix, status, solutions, reason):
    data = instance_of(stored(PLANTED), matrix)
    if data["answer"]["status"] != "unattained":
        verify_instance(data)
    data["answer"].update(status=status, solutions=solutions)
    with pytest.raises(Rejected, match=reason):
        verify_instance(data)


@pytest.mark.parametrize("corners", [(1, -3), (-3, 1)])
def test_a_z_near_a_pole_is_held_to_its_digits(stored, corners):
    data = instance_of(stored(PLANTED), [[corners[0], 2.0**-40], [2.0**-40, corners[1]]])
    verify_instance(data)
    [listed] = data["answer"]["solutions"]
    with localcontext(prec=80):
        z, c = Decimal(off_by("1e-24")(listed["z"]["re"])), Decimal(listed["c"]["re"])
        listed.update(solution(z, c, c / (1 + z * z)))
    with pytest.raises(Rejected, match="wrong digits"):
        verify_instance(data)


def test_true_but_wide_bounds_are_rejected(stored):
    data = stored(PLANTED)
    for bounds in (data["certificate"]["claim"], data["answer"]["error"]):
        bounds["upper"] = off_by("1e-29")(bounds["upper"])
    with pytest.raises(Rejected, match="not certified to the stated digits"):
        verify_instance(data)


def test_a_local_optimum_that_is_nearly_as_good_is_rejected(stored):
    data = stored(TIE)
    matrix = [[Fraction(x) for x in row] for row in data["problem"]["real"]]
    row, column = next((j, k) for j in range(3) for k in range(4) if not matrix[j][k] or j + k == 5)
    sides = []
    for sign in (1, -1):  # Either nudge breaks the tie, in opposite ways.
        nudged = copy.deepcopy(matrix)
        nudged[row][column] += sign * Fraction(1, 2**45)
        sides.append(with_answer_to(stored(TIE), nudged))
        sides[-1]["problem"]["real"] = [[str(Decimal(float(x))) for x in line] for line in nudged]
    forged = sides[0]
    lower, upper = (Decimal(forged["certificate"]["claim"][end]) for end in ("lower", "upper"))
    forged["answer"]["error"].update(lower=str(lower), upper=str(upper))
    verify_instance(forged)
    forged["answer"]["solutions"] += sides[1]["answer"]["solutions"]
    with pytest.raises(Rejected, match="does not attain"):
        verify_instance(forged)


def paths_in(data, prefix=""):
    for key in range(min(len(data), 2)) if isinstance(data, list) else data if isinstance(data, dict) else ():
        yield f"{prefix}{key}"
        if key != "certificate":
            yield from paths_in(data[key], f"{prefix}{key}.")


@pytest.mark.parametrize("name", [PLANTED, RANGE])
def test_junk_in_any_field_is_rejected_without_a_crash(stored, name):
    original = stored(name)
    for path in paths_in(original):
        for junk in ({"x": []}, [[]], True, -1.5, "\n"):
            data = copy.deepcopy(original)
            put(data, path, junk)
            with pytest.raises(Rejected):
                verify_instance(data)


def test_the_bound_on_the_spectral_norm_agrees_with_the_svd():
    rng = np.random.default_rng(1)
    for _ in range(scaled(60)):
        matrix = rng.integers(-(10**9), 10**9, rng.integers(1, 7, 2))
        norm = np.linalg.norm(matrix.astype(float), 2)
        assert spectral_norm_is_within(matrix.tolist(), int(norm) + 20)
        assert not spectral_norm_is_within(matrix.tolist(), int(norm))
