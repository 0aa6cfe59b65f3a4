"""The witness of the rules for one mode alone."""

from dataclasses import dataclass
from typing import Any

from proofs_checks.certificate.core.reading import (
    Complex,
    boolean,
    complex_number,
    over_common_denominator,
    record,
    require,
)
from proofs_checks.certificate.problem import Problem

MAX_WITNESS_BITS = 2**30


@dataclass(frozen=True)
class Witness:
    """Antidiagonal l of n+1 holds amplitude·z^l, or amplitude·z^(n-l) if reversed."""

    z: Complex
    amplitude: Complex
    reversed: bool


def read_witness(data: Any, problem: Problem) -> Witness:
    z, amplitude, is_reversed = record(data, "witness", "z", "amplitude", "reversed")
    witness = Witness(
        complex_number(z, "witness"), complex_number(amplitude, "witness"), boolean(is_reversed, "reversed")
    )
    is_real = witness.z[1] == witness.amplitude[1] == 0
    require(is_real or problem.field == "complex", "the witness of a real problem must be real")
    bits = max(map(abs, over_common_denominator(witness.z))).bit_length()
    require(bits * sum(problem.shape) <= MAX_WITNESS_BITS, "the witness needs too many bits")
    return witness
