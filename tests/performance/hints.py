"""How often a hint is given on a good fit, and how often it is missing or wrong on a bad one."""

import numpy as np

import hankel_exact as he

COUNTS = (12, 30, 100, 1000)


def _even_noise(rng, clean):
    return clean + rng.normal(0, 0.01, len(clean))


NOISES = {
    "even noise": _even_noise,
    "noise that grows with the signal": lambda rng, clean: clean * (1 + rng.normal(0, 0.03, len(clean))),
    "counts": lambda rng, clean: rng.poisson(2000 * clean) / 2000,
}


def _decay(rng, t):
    return np.exp(-rng.uniform(2, 5) * t)


# Each has a term of 10 to 100 times the noise that rank 1 lacks, and the words that its hint should hold.
WRONG = {
    "an offset": (lambda rng, t: _decay(rng, t) + rng.uniform(0.1, 0.5), "--offset"),
    "a second decay": (
        lambda rng, t: np.exp(-2 * t) + rng.uniform(0.5, 1) * np.exp(-rng.uniform(10, 20) * t),
        "--rank 2",
    ),
    "a damped cosine": (
        lambda rng, t: np.exp(-2 * t) * np.cos(rng.uniform(12, 25) * t + rng.uniform(0, 6)),
        "--rank 2",
    ),
    "a rise before the decay": (
        lambda rng, t: _decay(rng, t - 0.2) / (1 + np.exp(-60 * (t - 0.2))),
        "--from",
    ),
}


def hints_on(shape, noise, count, seed):
    rng = np.random.default_rng([seed, count])
    return " ".join(he.fit_exponential(noise(rng, shape(rng, np.linspace(0, 1, count))), digits=8).hints)


def false_alarms(noise, count, trials):
    return sum(bool(hints_on(_decay, NOISES[noise], count, seed)) for seed in range(trials))


def misses(fault, count, trials):
    shape, words = WRONG[fault]
    return sum(words not in hints_on(shape, _even_noise, count, seed) for seed in range(trials))


def spare_terms(count, trials):
    """Of fits at rank 3 to two decays: those with a term that grows or alternates, and those that say so."""
    odd = named = 0
    for seed in range(trials):
        rng = np.random.default_rng([seed, count])
        samples = _even_noise(rng, WRONG["a second decay"][0](rng, np.linspace(0, 1, count)))
        result = he.fit_exponential(samples, rank=3, digits=4)
        is_odd = any(
            mode.z.is_infinite or abs(z := complex(mode.z)) > 1 or z.real < 0 for mode in result.modes
        )
        odd += is_odd and result.status == "optimal"
        named += "fitted noise" in " ".join(result.hints)
    return odd, named


def main() -> None:
    print("| series |", " | ".join(f"{count:,} samples" for count in COUNTS), "|")
    print("| --- " * (len(COUNTS) + 1) + "|")
    for noise in NOISES:
        print(
            f"| good fit, {noise}: hints in 500 |",
            " | ".join(str(false_alarms(noise, n, 500)) for n in COUNTS),
            "|",
        )
    for fault in WRONG:
        print(
            f"| {fault}: missed or misnamed in 100 |",
            " | ".join(str(misses(fault, n, 100)) for n in COUNTS),
            "|",
        )
    print(
        "A spare term grew or alternated in {} of 30 fits of 20 samples; {} said so.".format(
            *spare_terms(20, 30)
        )
    )


if __name__ == "__main__":
    main()
