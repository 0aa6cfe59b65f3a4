"""How each family draws a matrix. None means that this draw lacks the family's property."""

import numpy as np

from hankel_exact.benchmarks.families.planted import zero_sums
from hankel_exact.benchmarks.families.random_draws import GRID_BITS, TRAP, Draw, Sampler, on_grid
from hankel_exact.benchmarks.landscape import Array, survey
from hankel_exact.examples import examples
from hankel_exact.textbook import cadzow


def paper(sampler: Sampler) -> Draw:
    return Draw(
        np.array(list(examples.values())[sampler.number - 1], complex if sampler.is_complex else float)
    )


def random(sampler: Sampler) -> Draw:
    return Draw(on_grid(sampler.normal(*sampler.shape)))


def noisy_exponential(sampler: Sampler) -> Draw:
    return Draw(sampler.hankel(sampler.with_noise(sampler.exponential())))


def missing_data(sampler: Sampler) -> Draw:
    samples = sampler.with_noise(sampler.exponential())
    # With both ends present, the optimum is always attained.
    samples[1 + sampler.rng.permutation(sampler.length - 2)[: round(0.3 * sampler.length)]] = np.nan
    return Draw(sampler.hankel(samples))


def _mirrored_optima(sampler: Sampler) -> Array:
    """Return a matrix that z → -z, or else z → 1/z, leaves as it is. Optima that it moves come in pairs."""
    is_mirrored, parity = sampler.uniform() < 0.5, sampler.rng.randint(2)

    def symmetric(values: Array, parity: int = 0) -> Array:
        is_kept = np.indices(values.shape).sum(axis=0) % 2 == parity
        return values + np.flip(values) if is_mirrored else np.where(is_kept, values, 0)

    samples = sampler.exponential() + sampler.uniform(0, 1) * sampler.normal(sampler.length)
    if sampler.recipe.norm == "frobenius":
        return sampler.hankel(symmetric(on_grid(samples), parity))
    # That Hankel matrix has two large singular values, and no z would be much better than another.
    left, right = (symmetric(samples[:side]) for side in sampler.shape)
    return symmetric(on_grid(np.outer(left, right) + 0.1 * sampler.normal(*sampler.shape)))


def _balanced(sampler: Sampler, gap: float) -> Array | None:
    """Blend two signals, up to just before the point where the global optimum jumps."""
    first, second = (on_grid(sampler.exponential() + 0.4 * sampler.normal(sampler.length)) for _ in range(2))
    blends, ends = [0.0, 1.0], [survey(sampler.hankel(samples), "frobenius") for samples in (first, second)]
    for _ in range(30):
        if np.linalg.norm(ends[0].point - ends[1].point) < 0.05:  # It glides, and does not jump.
            break
        before, after = (end.gap or 1 for end in ends)
        step = np.clip((before - gap) / (before + after), 0.02, 0.98) if max(before, after) < 1 else 0.5
        blend = float(on_grid(blends[0] + step * (blends[1] - blends[0]), 30))
        matrix = sampler.hankel(first + blend * (second - first))
        found = survey(matrix, "frobenius")
        if gap / 2 < (found.gap or 1) < 2 * gap:
            return matrix
        side = int(np.argmin([np.linalg.norm(found.point - end.point) for end in ends]))
        blends[side], ends[side] = blend, found
    return None


def near_tie(sampler: Sampler) -> Draw | None:
    gap = 10 ** sampler.uniform(-6.5, -3.5)
    if sampler.recipe.norm == "frobenius":
        matrix = _balanced(sampler, gap)
    else:
        matrix = _mirrored_optima(sampler) + on_grid(gap * sampler.normal(*sampler.shape), 30)
    if matrix is None or not 1.1e-7 < (survey(matrix, sampler.recipe.norm).gap or 1) < 0.9e-3:
        return None
    return Draw(matrix, lambda result: result.solution_set == "finite" and len(result.solutions) == 1)


def cadzow_trap(sampler: Sampler) -> Draw | None:
    if sampler.uniform() < 0.5:
        matrix = _mirrored_optima(sampler)
    else:  # A rank-1 decoy that is not Hankel takes the top singular value.
        signal = sampler.hankel(sampler.exponential())
        decoy = np.outer(sampler.normal(sampler.shape[0]), sampler.normal(sampler.shape[1]))
        matrix = on_grid(
            signal + decoy * sampler.uniform(1, 1.5) * np.linalg.norm(signal) / np.linalg.norm(decoy)
        )
    run = cadzow(matrix, doubles=True)
    if run.tied or run.status == "not-converged":  # Another program's run might end elsewhere.
        return None
    error = run.frobenius_error if sampler.recipe.norm == "frobenius" else run.spectral_error
    if error < TRAP * survey(matrix, sampler.recipe.norm).error:
        return None
    return Draw(matrix, lambda result: error >= TRAP * float(result.error))


def _tie(sampler: Sampler) -> Draw:
    return Draw(
        _mirrored_optima(sampler),
        lambda result: (
            result.status == "optimal" and result.solution_set == "finite" and len(result.solutions) > 1
        ),
    )


def _at_infinity(sampler: Sampler) -> Draw:
    """The last corner is a singular pair of its own, and the largest."""
    rest = sampler.normal(sampler.shape[0] - 1, sampler.shape[1] - 1)
    matrix = np.pad(rest, (0, 1))
    matrix[-1, -1] = sampler.phase() * sampler.uniform(1.05, 2) * np.linalg.norm(rest, 2)
    return Draw(on_grid(matrix), lambda result: any(found.z.is_infinite for found in result.solutions))


def _flat(sampler: Sampler) -> Draw:
    rows, columns = sampler.shape
    size = on_grid(sampler.phase() * sampler.uniform(1, 4))
    if sampler.recipe.norm == "spectral":  # Equal singular values: no matrix of rank 1 lowers the norm.
        return Draw(size * np.eye(rows, columns))
    matrix = zero_sums(sampler, 2**GRID_BITS) / 2**GRID_BITS
    if sampler.is_complex:  # One antidiagonal: a circle of optima.
        matrix += size * sampler.hankel(
            np.arange(sampler.length) == sampler.rng.randint(1, sampler.length - 1)
        )
    elif rows == columns:  # Every real z is optimal. Other shapes are flat only if all sums are zero.
        matrix += size * np.eye(rows)
    return Draw(matrix, lambda result: result.status == "zero" or result.solution_set == "continuum")


def degenerate(sampler: Sampler) -> Draw:
    return (_tie, _at_infinity, _flat)[(sampler.number - 1) % 3](sampler)
