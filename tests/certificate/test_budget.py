"""The budget of work, the progress line, and compressed files."""

import gzip
import json
import math
import operator
import sys
from fractions import Fraction
from itertools import count

import numpy as np
import pytest

from hankel_exact.problems.problem import matrix_problem
from hankel_exact.solvers.core.certificates import problem_data
from proofs_checks import check_files
from proofs_checks.certificate import OverBudget, Rejected, verify, verifying
from proofs_checks.certificate.core import budget, loading
from proofs_checks.certificate.core.numbers import Integer, Rational
from proofs_checks.certificate.problem import read_problem
from proofs_checks.cli import run
from tests.certificate.forging import NAMES, SAMPLES, sample
from tests.certificate.hostile import HOSTILE
from tests.performance.inputs import hankel


def spent(data):
    with budget.metered() as meter:
        verify(data)
    return meter.spent


@pytest.mark.parametrize("name", NAMES)
def test_samples_take_a_hundredth_of_the_least_budget(name):
    assert 0 < spent(sample(name)) < budget.BASE_STEPS / 100


@pytest.mark.parametrize("name", HOSTILE)
def test_hostile_file_is_stopped(name):
    with pytest.raises(OverBudget, match=r"ran out while .*--budget 0\.01 "):
        verify(HOSTILE[name](), budget=0.001)


@pytest.mark.parametrize(
    "name", ["add", "sub", "mul", "floordiv", "mod", "truediv", "lt", "pow", "lshift", "rshift"]
)
def test_metered_numbers_compute_as_plain_ones_and_pay_by_length(name):
    operation, is_small = getattr(operator, name), name in ("pow", "lshift", "rshift")
    kinds = {Integer: int} if "shift" in name else {Rational: Fraction}
    for metered, plain in (kinds | ({} if name in ("truediv", "lt") else {Integer: int})).items():
        costs = []
        for first in (-7, -(7**20_000)):
            second = 5 if is_small else math.isqrt(-first) + 1
            with budget.metered() as meter:
                left = metered(first)
                start, result = meter.spent, operation(left, second)
            costs.append(meter.spent - start)
            assert result == operation(plain(first), second) and type(result) in (Integer, Rational, bool)
            if not is_small:
                reflected = operation(second, left)
                assert reflected == operation(second, plain(first)) and type(reflected) is type(result)
        assert costs[1] > 2 * costs[0] > 0


@pytest.mark.parametrize("name", ["version-2/subspaces", "../../models/samples/certificate-2-rates"])
def test_a_far_disc_with_long_numbers_costs_next_to_nothing(name):
    data = sample(name)
    usual = spent(data)
    data["claim"]["located"].insert(0, {"centre": ["1e-50000", "1e50000"], "radius": "1"})
    assert spent(data) < usual + 1_000_000


def test_only_what_cannot_be_compressed_adds_to_the_budget(monkeypatch):
    monkeypatch.setattr(budget, "STEPS_BETWEEN_REPORTS", 0)

    def allowed(hint):
        with budget.metered() as meter:
            verify(sample("line", proof={"near": [hint]}))
        return meter.allowed - budget.BASE_STEPS

    noise = "".join(map(str, np.random.default_rng(1).integers(0, 10, 20_000)))
    assert allowed("7" * 20_000) < 2 * allowed("7") < allowed(noise) / 5


def test_lack_of_memory_is_a_refusal(monkeypatch):
    def fail(*_):
        raise MemoryError

    monkeypatch.setattr(verifying, "read_claim", fail)
    with pytest.raises(OverBudget, match="the memory ran out"):
        verify(sample("line"))


def test_each_file_has_its_own_budget(capsys):
    path = str(SAMPLES / "plane.json")
    with budget.metered() as meter:
        verify(sample("plane"), budget=1)
        budget.charge(budget.STEPS_BETWEEN_REPORTS)
    share = spent(sample("plane")) / meter.allowed
    assert run(["certificate", path, "--budget", str(1.5 * share), path]) == 0
    assert run(["certificate", path, "--budget", str(0.9 * share)]) == 1
    assert (
        "REJECTED: the budget of work ran out while covering the plane; --budget" in capsys.readouterr().out
    )


@pytest.mark.parametrize("text", ["0", "-1", "nan", "much"])
def test_budget_must_be_positive(capsys, text):
    with pytest.raises(SystemExit, match="2"):
        run(["certificate", "c.json", f"--budget={text}"])
    assert "must be a positive number" in capsys.readouterr().err


@pytest.mark.parametrize("is_terminal", [False, True])
def test_progress_is_shown_on_a_terminal_and_erased(capsys, monkeypatch, is_terminal):
    monkeypatch.setattr(check_files.time, "monotonic", count().__next__)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    monkeypatch.setattr(budget, "STEPS_BETWEEN_REPORTS", 1000)
    assert run(["certificate", str(SAMPLES / "plane.json")]) == 0
    shown = capsys.readouterr().err
    assert ("\rcovering the plane: 0.0" in shown and shown.endswith("\r\x1b[K")) if is_terminal else not shown


def test_gzip_is_opened_in_files_and_folders(tmp_path, capsys):
    (tmp_path / "c.json.gz").write_bytes(gzip.compress((SAMPLES / "line.json").read_bytes()))
    assert run(["certificate", str(tmp_path), str(tmp_path / "c.json.gz")]) == 0
    assert capsys.readouterr().out.endswith("2 proved, 0 rejected\n")


def test_damaged_gzip_is_never_read_as_something_else():
    packed = gzip.compress((SAMPLES / "none.json").read_bytes())
    for k in range(10, len(packed)):
        with pytest.raises(Rejected, match="damaged or cut short"):
            loading.parse(packed[:k])
        try:
            content = loading.parse(packed[:k] + bytes([packed[k] ^ 1]) + packed[k + 1 :])
        except Rejected:
            continue
        assert content == sample("none")


def test_gzip_unpacks_only_up_to_the_limit(monkeypatch):
    monkeypatch.setattr(loading, "MAX_UNPACKED_BYTES", 100)
    assert loading.parse(gzip.compress(b" " * 98) + gzip.compress(b"[]")) == []
    with pytest.raises(Rejected, match="unpacks to more than 100 bytes"):
        loading.parse(gzip.compress(b" " * 99) + gzip.compress(b"[]"))


@pytest.mark.parametrize(("structure", "step"), [("hankel", 1), ("toeplitz", -1)])
def test_structured_matrix_is_stored_by_its_antidiagonals(structure, step):
    matrix = hankel(1000, kind="53-bit")[:, ::step]
    data = problem_data(matrix_problem(matrix, structure=structure), 2)
    assert len(json.dumps(data)) < 100_000
    table = read_problem(data, 2).entries
    assert [x / table.denominator for x in table.row(0, 7)] == list(matrix[7, ::step])
