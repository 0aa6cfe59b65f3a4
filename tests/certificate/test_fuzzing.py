"""A short run of the fuzzer, and a trial of its judge."""

from collections import Counter

import pytest

from tests.certificate import fuzzing
from tests.support import scaled


def test_damaged_certificates_are_rejected_or_true():
    counts = fuzzing.fuzz(scaled(len(fuzzing.MODELS)), seed=0, each=6)
    assert {version for version, _ in counts} == {"1", "2"}
    assert sum(counts.values(), Counter())["rejected"] > scaled(50)


def test_the_judge_sees_a_checker_that_accepts_false_claims(monkeypatch):
    monkeypatch.setattr(fuzzing, "verify", lambda *_, **__: None)
    monkeypatch.setattr(fuzzing, "damage", fuzzing._falsify)
    with pytest.raises(AssertionError):
        fuzzing.fuzz(1, seed=0)
