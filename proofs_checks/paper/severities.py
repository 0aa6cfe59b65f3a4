"""How much each finding matters to a reader of the paper, and what it is in one sentence.

These are judgements, which no check computes. One is reported only if the checks of the run find its fault.
"""

from typing import Literal

Severity = Literal["result", "misprint", "edge-case", "convention", "general-claim"]

MEANINGS: dict[Severity, str] = {
    "result": "a number or formula that would mislead",
    "misprint": "a slip that the context mends",
    "edge-case": "a degenerate case that needs a hypothesis",
    "convention": "a sign, or a factor of modulus 1",
    "general-claim": "an 'only if' that has a counterexample",
}

_ANTISYMMETRIC = "If every antidiagonal sums to 0, no matrix of rank 1 is optimal."
_FACTOR = "The limit carries a factor of modulus 1."

FINDINGS: dict[str, tuple[Severity, str]] = {
    "2.3": ("convention", "The limit is e_N up to a sign."),
    "3.1": ("edge-case", _ANTISYMMETRIC),
    "3.2": ("result", "For complex z, c is the conjugate of F(z), and F is no Rayleigh quotient."),
    "3.3": ("convention", "The singular vectors are vectors of powers up to a factor of modulus 1."),
    "3.4": ("edge-case", _ANTISYMMETRIC),
    "3.6": ("misprint", "One sum in a(z) runs to M-1."),
    "3.8": ("edge-case", "The sums must not be constant, nor zero after the first."),
    "3.9": (
        "result",
        "Its point, that complex beats real, stands. But z = ±i is not the optimum, which is better still.",
    ),
    "4.4": (
        "result",
        "The proposition itself holds. The lower bound on f in the text after it has the wrong sign.",
    ),
    "4.8": ("result", "After finitely many bisections f need not have the zero that step 4 asks for."),
    "4.10": (
        "result",
        "Both optimal errors are right. The values of c are scaled unlike the definition, and the "
        "spectral z is off in its last digit.",
    ),
    "5.1": ("misprint", "The output takes the limit of u_j v_j*."),
    "5.2": ("convention", "Equality holds for scalar multiples of the structured vectors too."),
    "5.3": ("convention", _FACTOR),
    "5.5": ("convention", _FACTOR),
    "5.8": (
        "result",
        "Its point, that Cadzow can end far from the optimum, stands. The values of c are first entries, "
        "and for a = 0 the optimal z is 1.046038, not 1.045082.",
    ),
    "abstract": (
        "general-claim",
        "Only its third sentence is refuted, by which the optima in the two norms coincide only if the "
        "truncated SVD is Hankel. They usually do differ, and the rest of the abstract stands.",
    ),
    "conjecture": (
        "general-claim",
        "Cadzow's limit can be optimal, in either norm, where the truncated SVD is not Hankel. In the "
        "spectral norm the paper's own Example 5.8 shows it.",
    ),
}

PROOF_GAPS = {
    "5.5": "Step 3 repeats one estimate for all later iterates, but it needs δ_k > (C'δ_j)², which ends as "
    "δ_k → 0. This matters more than the missing factor. The theorem stands: by Lemma 5.4 the distance "
    "from the rank-1 Hankel matrices shrinks geometrically, so the steps have a finite sum.",
}
