"""Which rule may prove which problems. A rule never sees a problem or a claim that its entry leaves out."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from proofs_checks.certificate.claim import Claim
from proofs_checks.certificate.core.reading import choice, require
from proofs_checks.certificate.problem import Problem
from proofs_checks.certificate.rules import frobenius, spectral
from proofs_checks.certificate.rules.rates import rule as rates
from proofs_checks.certificate.rules.recurrence import cones, kernel, windows
from proofs_checks.certificate.rules.subspaces import rule as subspaces

EITHER = (False, True)
FIELDS = ("real", "complex")


@dataclass(frozen=True)
class Rule:
    """`check(problem, claim, witness, proof)` returns only if the whole claim is true."""

    check: Callable[[Problem, Claim, Any, Any], None]
    norm: str
    fields: Collection[str]
    versions: Collection[int] = (2,)
    higher_rank: Collection[bool] = (False,)
    offset: Collection[bool] = (False,)
    positive: Collection[bool] = (False,)
    times: Collection[bool] = (False,)
    locates: bool = False


RULES = {
    "none": Rule(frobenius.check, "frobenius", ["real", "complex"], versions=(1, 2)),
    "line": Rule(frobenius.check, "frobenius", ["real"], versions=(1, 2)),
    "majorant": Rule(frobenius.check, "frobenius", ["complex"], versions=(1, 2)),
    "plane": Rule(frobenius.check, "frobenius", ["complex"], versions=(1, 2)),
    "resultant": Rule(frobenius.check, "frobenius", ["complex"], versions=(1, 2)),
    "cones": Rule(cones.check, "frobenius", FIELDS, higher_rank=EITHER, offset=EITHER, locates=True),
    "kernel": Rule(kernel.check, "frobenius", FIELDS, higher_rank=EITHER, offset=EITHER, locates=True),
    "windows": Rule(windows.check_windows, "frobenius", FIELDS, higher_rank=EITHER, offset=EITHER),
    "means": Rule(windows.check_means, "frobenius", FIELDS, higher_rank=EITHER, offset=EITHER),
    "rates": Rule(
        rates.check, "frobenius", ["real"], offset=EITHER, positive=EITHER, times=EITHER, locates=True
    ),
    "subspaces": Rule(subspaces.check, "spectral", FIELDS, locates=True),
    "spectral-1": Rule(spectral.check, "spectral", ["real"], versions=(1,)),
}


def rule_for(version: int, problem: Problem, claim: Claim, proof: Any) -> Rule:
    require(isinstance(proof, dict), "proof must be an object")
    # Version 1 has one rule for the spectral norm, and does not name it.
    method = "spectral-1" if (version, problem.norm) == (1, "spectral") else proof.get("method")
    rule = RULES[choice(method, "method", [name for name in RULES if version in RULES[name].versions])]
    for is_allowed, kind in (
        (problem.norm == rule.norm, f"in the {problem.norm} norm"),
        (problem.field in rule.fields, f"in the {problem.field} field"),
        ((problem.rank > 1) in rule.higher_rank, f"of rank {problem.rank}"),
        (problem.offset in rule.offset, f"{'with' if problem.offset else 'without'} an offset"),
        (problem.positive in rule.positive, f"{'with' if problem.positive else 'without'} z >= 0"),
        (bool(problem.times) in rule.times, f"{'with' if problem.times else 'without'} times"),
    ):
        require(is_allowed, f"the method {method} proves no problem {kind}")
    require(rule.locates or not claim.located, f"the method {method} cannot locate")
    return rule
