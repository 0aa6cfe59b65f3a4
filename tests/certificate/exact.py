"""Random polynomials, and their exact values."""


def coefficients(rng, length, largest=9):
    return [
        rng.choice([0, rng.randint(-largest, largest), rng.randint(-largest, largest)]) for _ in range(length)
    ]


def value(real, imag, x, y=0):
    re = im = 0
    for a, b in zip(real[::-1], imag[::-1], strict=True):
        re, im = re * x - im * y + a, re * y + im * x + b
    return re, im


def real_value(polynomial, x):
    return value(polynomial, [0] * len(polynomial), x)[0]


def parts(real, imag, weights, x, y):
    """|a(z)|² and D(|z|²)."""
    return sum(part**2 for part in value(real, imag, x, y)), real_value(weights, x * x + y * y)
