"""Weights with which to mix two barriers where they cross. Any weights are sound."""

from collections.abc import Iterator

from proofs_checks.certificate.core.numbers import isqrt
from proofs_checks.certificate.core.taylor_models import Model
from proofs_checks.certificate.core.vectors import dot


def mixtures(first: Model, second: Model) -> Iterator[tuple[int, int, int]]:
    """Yield the weights that cancel the two gradients best, and growing ones for the barriers' product."""
    u, v = first.linear, second.linear
    difference = u[0] - v[0], u[1] - v[1]
    a, b = -dot(v, difference), dot(u, difference)
    if a <= 0 or b <= 0:
        return
    yield a, b, 0
    # The product adds curvature across the crossing, and pays only where the gradients exceed the curvatures.
    gradients, curvatures = isqrt(dot(u, u) * dot(v, v)), (first.curvature, second.curvature)
    if gradients > 4 * dot(curvatures[:1], curvatures[1:]):
        for shift in (6, 4, 2, 0):
            yield a * gradients << shift, b * gradients << shift, 4 * dot((a, b), curvatures)
