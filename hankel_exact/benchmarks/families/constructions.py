"""How each family draws a matrix. None means that this draw lacks the family's property."""

import numpy as np

from hankel_exact.benchmarks.families.planted import zero_sums
from hankel_exact.benchmarks.families.random_draws import GRID_BITS, Dice, Draw, on_grid
from hankel_exact.benchmarks.landscape import Array, survey
from hankel_exact.textbook import cadzow

PAPER_EXAMPLES = {
    "3.9": [[1, -0.5, -1], [-0.5, -1, -0.5], [-1, -0.5, 1]],
    "4.10": [[3, 2, 1, 1], [2, 1, 1, 2], [1, 1, 2, 5], [1, 2, 5, 2]],
    "5.7": [[1, 0, 0.5], [0, 0.5, 0], [0.5, 0, 1]],
    "5.8 with a = 0": [[0, 1], [1, 0], [0, 1], [1, 0], [0, 1]],
    "5.8 with a = 2": [[2, 1], [1, 2], [2, 1], [1, 2], [2, 1]],
}


def paper(dice: Dice) -> Draw:
    entries = list(PAPER_EXAMPLES.values())[dice.number - 1]
    return Draw(np.array(entries, dtype=complex if dice.is_complex else float))


def random(dice: Dice) -> Draw:
    return Draw(on_grid(dice.normal(*dice.shape)))


def noisy_exponential(dice: Dice) -> Draw:
    return Draw(dice.hankel(dice.with_noise(dice.exponential())))


def missing_data(dice: Dice) -> Draw:
    samples = dice.with_noise(dice.exponential())
    # With both ends present, the optimum is always attained.
    samples[1 + dice.rng.permutation(dice.length - 2)[: round(0.3 * dice.length)]] = np.nan
    return Draw(dice.hankel(samples))


def _twin_peaks(dice: Dice) -> Array:
    """Return a matrix that z → -z, or else z → 1/z, leaves as it is. Optima that it moves come in pairs."""
    is_mirrored, parity = dice.rng.uniform() < 0.5, dice.rng.randint(2)

    def symmetric(values: Array, parity: int = 0) -> Array:
        is_kept = np.indices(values.shape).sum(axis=0) % 2 == parity
        return values + np.flip(values) if is_mirrored else np.where(is_kept, values, 0)

    samples = dice.exponential() + dice.rng.uniform(0, 1) * dice.normal(dice.length)
    if dice.recipe.norm == "frobenius":
        return dice.hankel(symmetric(on_grid(samples), parity))
    # That Hankel matrix has two large singular values, and no z would be much better than another.
    left, right = (symmetric(samples[:side]) for side in dice.shape)
    return symmetric(on_grid(np.outer(left, right) + 0.1 * dice.normal(*dice.shape)))


def _balanced(dice: Dice, gap: float) -> Array | None:
    """Blend two signals, up to just before the point where the optimum jumps from one peak to another."""
    first, second = (on_grid(dice.exponential() + 0.4 * dice.normal(dice.length)) for _ in range(2))
    shares, ends = [0.0, 1.0], [survey(dice.hankel(samples), "frobenius") for samples in (first, second)]
    for _ in range(30):
        if np.linalg.norm(ends[0].place - ends[1].place) < 0.05:  # It glides, and does not jump.
            break
        before, after = (end.gap or 1 for end in ends)
        step = np.clip((before - gap) / (before + after), 0.02, 0.98) if max(before, after) < 1 else 0.5
        share = float(on_grid(shares[0] + step * (shares[1] - shares[0]), 30))
        matrix = dice.hankel(first + share * (second - first))
        found = survey(matrix, "frobenius")
        if gap / 2 < (found.gap or 1) < 2 * gap:
            return matrix
        side = int(np.argmin([np.linalg.norm(found.place - end.place) for end in ends]))
        shares[side], ends[side] = share, found
    return None


def near_tie(dice: Dice) -> Draw | None:
    gap = 10 ** dice.rng.uniform(-6.5, -3.5)
    if dice.recipe.norm == "frobenius":
        matrix = _balanced(dice, gap)
    else:
        matrix = _twin_peaks(dice) + on_grid(gap * dice.normal(*dice.shape), 30)
    if matrix is None or not 1.1e-7 < (survey(matrix, dice.recipe.norm).gap or 1) < 0.9e-3:
        return None
    return Draw(matrix, lambda result: result.solution_set == "finite" and len(result.solutions) == 1)


def cadzow_trap(dice: Dice) -> Draw | None:
    if dice.rng.uniform() < 0.5:
        matrix = _twin_peaks(dice)
    else:  # A rank-1 decoy that is not Hankel takes the top singular value.
        signal = dice.hankel(dice.exponential())
        decoy = np.outer(dice.normal(dice.shape[0]), dice.normal(dice.shape[1]))
        matrix = on_grid(
            signal + decoy * dice.rng.uniform(1, 1.5) * np.linalg.norm(signal) / np.linalg.norm(decoy)
        )
    run = cadzow(matrix, doubles=True)
    if run.tied or run.status == "not-converged":  # Another program's run might end elsewhere.
        return None
    error = run.frobenius_error if dice.recipe.norm == "frobenius" else run.spectral_error
    if error < 1.02 * survey(matrix, dice.recipe.norm).error:
        return None
    return Draw(matrix, lambda result: error >= 1.02 * float(result.error))


def _tie(dice: Dice) -> Draw:
    return Draw(
        _twin_peaks(dice),
        lambda result: (
            result.status == "optimal" and result.solution_set == "finite" and len(result.solutions) > 1
        ),
    )


def _at_infinity(dice: Dice) -> Draw:
    """The last corner is a singular pair of its own, and the largest."""
    rest = dice.normal(dice.shape[0] - 1, dice.shape[1] - 1)
    matrix = np.pad(rest, (0, 1))
    matrix[-1, -1] = dice.phase() * dice.rng.uniform(1.05, 2) * np.linalg.norm(rest, 2)
    return Draw(on_grid(matrix), lambda result: any(found.z.is_infinite for found in result.solutions))


def _flat(dice: Dice) -> Draw:
    rows, columns = dice.shape
    size = on_grid(dice.phase() * dice.rng.uniform(1, 4))
    if dice.recipe.norm == "spectral":  # Equal singular values: no matrix of rank 1 lowers the norm.
        return Draw(size * np.eye(rows, columns))
    matrix = zero_sums(dice, 2**GRID_BITS) / 2**GRID_BITS
    if dice.is_complex:  # One antidiagonal: a circle of optima.
        matrix += size * dice.hankel(np.arange(dice.length) == dice.rng.randint(1, dice.length - 1))
    elif rows == columns:  # Every real z is optimal. Other shapes are flat only if all sums are zero.
        matrix += size * np.eye(rows)
    return Draw(matrix, lambda result: result.status == "zero" or result.solution_set == "continuum")


def degenerate(dice: Dice) -> Draw:
    return (_tie, _at_infinity, _flat)[(dice.number - 1) % 3](dice)
