"""The key step: why an error λ is within reach exactly where f ≥ 0, and which c reach it."""

from hankel_exact.teaching.spectral.spectrum import Spectrum
from hankel_exact.teaching.writing.document import Block, Step, equation

PARROTT = "Parrott's theorem"
_TITLE = "Which errors are within reach"


def reach_step(spectrum: Spectrum) -> Step:
    first, second = spectrum.names
    question = (
        rf"Fix $z$, and an error $\lambda$ with ${second} < \lambda < {first}$. Does some $c$ reach it?"
    )
    if spectrum.is_symmetric:
        return Step(_TITLE, "Lemmas 4.1 to 4.3", [question, *_by_eigenvalues()])
    return Step(_TITLE, PARROTT, [question, *_by_completion(spectrum.star, spectrum.right)])


def _by_eigenvalues() -> list[Block]:
    return [
        r"All eigenvalues of $A - H$ must lie within $\pm \lambda$. If $(A - H) v = x v$, then "
        r"$(A - x I) v$ is a multiple of $\mathbf{z}_N$, so $v$ is a multiple of "
        r"$(A - x I)^{-1} \mathbf{z}_N$. "
        r"Putting that back in shows that $x$, if it is no eigenvalue of $A$, is one of $A - H$ exactly if",
        equation(r"1/c = g(x), \qquad g(x) = \mathbf{z}_N^T (A - x I)^{-1} \mathbf{z}_N"),
        r"Say that $\lambda_0 > 0$. At $c = 0$ only this eigenvalue is out of bounds, and as $c$ grows all "
        r"eigenvalues fall. The top one comes down to $\lambda$ when $1/c$ has fallen to $g(\lambda)$. The "
        r"bottom one leaves through $-\lambda$ when $1/c$ falls below $g(-\lambda)$, which is positive. So "
        r"the $c$ that reach $\lambda$ are those with",
        equation(r"g(-\lambda) \le 1/c \le g(\lambda)"),
        r"There is room for one exactly if $g(\lambda) - g(-\lambda) \ge 0$. This difference is "
        r"$2 \lambda f$, where",
        equation(
            r"f(z, \lambda^2) = \mathbf{z}_N^T (A^2 - \lambda^2 I)^{-1} \mathbf{z}_N "
            r"= \sum \frac{\mu_j^2}{\lambda_j^2 - \lambda^2}"
        ),
        r"and $\mu_j$ is the part of $\mathbf{z}_N$ along the eigenvector of $\lambda_j$. Only the first "
        r"term is positive: $f \ge 0$ asks that $\mathbf{z}_N$ lie near enough to the top eigenvector.",
    ]


def _by_completion(star: str, right: str) -> list[Block]:
    return [
        rf"If $x$ is orthogonal to $\mathbf{{z}}_M$, then $x{star} H = 0$, so no $c$ changes $x{star} A$. "
        rf"Its length must be at most $\lambda \lVert x \rVert$ already. With $B = A A{star} - \lambda^2 I$, "
        rf"that is $x{star} B x \le 0$ for all those $x$.",
        r"$B$ has just one positive eigenvalue, $\sigma_0^2 - \lambda^2$. Take $y = B^{-1} \mathbf{z}_M$. "
        rf"It has $y{star} B x = 0$ for all those $x$, so the positive direction of $B$ lies either along "
        rf"$y$ or among them. The condition therefore holds exactly if $y{star} B y \ge 0$. Written out, and "
        r"likewise for the rows:",
        equation(
            rf"f_L(z, \lambda^2) = \mathbf{{z}}_M{star} (A A{star} - \lambda^2 I)^{{-1}} \mathbf{{z}}_M \ge 0"
        ),
        equation(rf"f_R(z, \lambda^2) = \mathbf{{z}}_N^T (A{star} A - \lambda^2 I)^{{-1}} {right} \ge 0"),
        rf"These two are also enough. In bases that begin with $\mathbf{{z}}_M$ and ${right}$, $c$ moves one "
        r"corner of $A - H$ and nothing else. The conditions bound the rows and the columns that avoid this "
        r"corner, and by Parrott's completion theorem the corner can then be chosen to keep the whole norm "
        r"within $\lambda$.",
    ]


def coefficient_blocks(spectrum: Spectrum) -> list[Block]:
    """Say which c go with an optimal z."""
    star = spectrum.star
    centre = rf"\mathbf{{z}}_N^T A{star} (A A{star} - \lambda^2 I)^{{-1}} \mathbf{{z}}_M"
    if spectrum.case == "above":
        value = r"g(\lambda) = g(-\lambda)" if spectrum.is_symmetric else centre
        return [r"With the optimal error $\lambda$, only one $c$ is left:", equation(f"1/c = {value}")]
    if spectrum.case != "at σ₁":
        return []
    return [
        rf"With $\lambda = {spectrum.names[1]}$, and its vectors left out as before, the optimal $c$ are "
        r"those with",
        equation(
            r"g(-\lambda) \le 1/c \le g(\lambda)"
            if spectrum.is_symmetric
            else rf"\lvert 1/c - {centre} \rvert \le \lambda \sqrt{{f_L f_R}}"
        ),
    ]
