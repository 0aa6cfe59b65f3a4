"""Polynomials that annul an optimal amplitude or c: the formulas for them, cleared of fractions and roots."""

from flint import fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.algebra.curves import Y
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.spectral.exact.curves import Curves, at_infinity, in_mu
from hankel_exact.solvers.spectral.exact.eigenvalues import TOO_LARGE
from hankel_exact.solvers.spectral.exact.elimination import sign_of
from hankel_exact.solvers.spectral.optimum import ExactPoint

MAX_DEGREE = 144
"""Bound on the degree of z times that of μ. Both are 12 for a general 3×3 matrix."""
MAX_WORK = 3 * 10**9
"""Bound on the last resultant's steps · degree · bits."""

SPACE = fmpz_mpoly_ctx.get(("z", "mu", "w"), "lex")
Z, MU, W = SPACE.gens()


def amplitude_relation(curves: Curves, kind: str, z: ExactPoint, threshold: Algebraic) -> fmpz_mpoly:
    """Return a polynomial in z, μ and w that vanishes if w is an end of the range of amplitudes."""
    exact = curves.exact
    if kind == "exact":
        return W - int(exact.grams.entries.real[0, 0])
    parts = [in_mu(at_infinity(f, degree)) if z is None else f for f, degree in curves.amplitude_forms]
    first, second, mixed, psi, mu = (f.compose(Z, MU) for f in (*parts, in_mu(exact.annihilator), Y))
    derivative = psi.derivative(1)
    if kind == "above":
        return psi + mixed * W
    if kind == "sigma_1" or sign_of(*curves.amplitude_forms[0], z, threshold) == 0:
        radicand = mu * first.derivative(1) * second.derivative(1)
        return (derivative + mixed.derivative(1) * W) ** 2 - radicand * W**2
    product = first * second
    inverse = mixed * (product + mu * product.derivative(1)) - 2 * mu * product * mixed.derivative(1)
    return 2 * mu * product * derivative - inverse * W


def _lifted(polynomial: fmpz_poly, variable: fmpz_mpoly) -> fmpz_mpoly:
    return sum((c * variable**k for k, c in enumerate(polynomial.coeffs())), 0 * variable)


def _work(
    relation: fmpz_mpoly, in_z: fmpz_poly, in_threshold: fmpz_poly, shape: tuple[int, int] | None
) -> int:
    """Follow the degrees and the bits of a coefficient through the resultants of `annihilator`."""
    z_degree, mu_degree, w_degree = relation.degrees()
    bits = in_threshold.degree() * max(map(abs, relation.coeffs())).bit_length()
    bits += mu_degree * in_threshold.height_bits()
    z_degree, w_degree = z_degree * in_threshold.degree(), w_degree * in_threshold.degree()
    if shape is not None:
        z_degree, w_degree, bits = 2 * (z_degree + w_degree * (sum(shape) - 2)), 2 * w_degree, 2 * bits
    return int(z_degree * w_degree * in_z.degree() * (in_z.degree() * bits + z_degree * in_z.height_bits()))


def annihilator(
    relation: fmpz_mpoly, z: ExactPoint, threshold: Algebraic, shape: tuple[int, int] | None
) -> fmpz_poly:
    """Eliminate z and μ. With a shape, the result is for c = w·|u|·|v| instead of w."""
    in_z, in_threshold = (
        fmpz_poly([0, 1]) if z is None else z.minimal_polynomial,
        threshold.minimal_polynomial,
    )
    if (
        in_z.degree() * in_threshold.degree() > MAX_DEGREE
        or _work(relation, in_z, in_threshold, shape) > MAX_WORK
    ):
        raise Inconclusive(TOO_LARGE)
    relation = relation.resultant(_lifted(in_threshold, MU), "mu")
    if shape is not None:
        rows, columns = (_lifted(fmpz_poly([1] * size), Z * Z) for size in shape)
        relation = relation.compose(Z, 0 * MU, MU).resultant(MU**2 * rows * columns - W**2, "mu")
    terms = {powers[2]: c for powers, c in relation.resultant(_lifted(in_z, Z), "z").terms()}
    if not terms:
        raise Inconclusive("the relation vanishes at a conjugate")
    return fmpz_poly([terms.get(k, 0) for k in range(max(terms) + 1)])
