"""How the checks came out when docs/mathematics/paper.md was written. A test holds that page to this record.

No verdict is taken from here. A run is only compared with it, for the exit status.
"""

_BY_VERDICT = {
    "holds": "2.1 2.2 3.5 3.7 3.10 4.1 4.2 4.3 4.5 4.6 4.7 4.9 4.11 5.4 5.6 5.7",
    "corrected": "2.3 3.1 3.2 3.3 3.4 3.6 3.8 3.9 4.4 4.8 4.10 5.1 5.2 5.3 5.5 5.8",
    "refuted": "abstract conjecture",
}
VERDICTS = {name: verdict for verdict, names in _BY_VERDICT.items() for name in names.split()}

FALSE = {
    "2.3": ("limit-is-last-unit-vector",),
    "3.1": ("always-rank-one",),
    "3.2": ("c-is-f", "rayleigh-quotient"),
    "3.3": ("singular-vectors-are-structured",),
    "3.4": ("always-rank-one",),
    "3.6": ("both-sums-to-n",),
    "3.8": ("weakly-decreasing",),
    "4.4": ("printed-lower-bound",),
    "4.8": ("last-step-has-a-zero",),
    "5.1": ("limit-of-right-vectors",),
    "5.2": ("equality-without-factors",),
    "5.3": ("subsequence-without-factor",),
    "5.5": ("sequence-without-factor",),
    "abstract": ("shared-optimum", "same-unique-optimum"),
    "conjecture": ("example-5-8", "spectral-norm", "frobenius-norm"),
}
"""The checks that come out false. All others come out true."""

NUMBERS = {
    "3.9": {
        "error at z = ±i, as a decimal": ("differs", "1.795055"),
        "first optimal complex z": ("differs", "0.25 + 0.9682458i"),
        "second optimal complex z": ("differs", "0.25 - 0.9682458i"),
        "optimal complex |c|": ("differs", "1.75"),
        "optimal complex error": ("differs", "1.713914"),
    },
    "4.10": {
        "Frobenius c": ("differs", "8.314368"),
        "Frobenius c/ℓ": ("rounding", "2.912646"),
        "f(z₁, λ₁²)": ("rounding", "-0.4551256"),
        "f(z₂, λ₁²)": ("rounding", "-0.8089146"),
        "spectral z": ("differs", "1.143125"),
        "spectral c": ("differs", "9.962056"),
        "spectral c/ℓ": ("differs", "3.986223"),
        "spectral optimum, Frobenius error": ("differs", "4.932522"),
        "Cadzow c": ("differs", "8.319896"),
        "Cadzow c/ℓ": ("differs", "2.791633"),
        "Cadzow, spectral error": ("rounding", "3.239721"),
    },
    "5.8": {
        "a = 0: first z": ("differs", "1.046038"),
        "a = 0: first c": ("differs", "1.584677"),
        "a = 0: first c, as the first entry": ("differs", "0.445755"),
        "a = 0: first H, antidiagonal 0": ("differs", "0.445755"),
        "a = 0: first H, antidiagonal 1": ("differs", "0.4662765"),
        "a = 0: first H, antidiagonal 2": ("differs", "0.4877427"),
        "a = 0: first H, antidiagonal 3": ("rounding", "0.5101972"),
        "a = 0: first H, antidiagonal 4": ("differs", "0.5336855"),
        "a = 0: first H, antidiagonal 5": ("differs", "0.558255"),
        "a = 0: second z": ("differs", "-1.046038"),
        "a = 0: second c": ("differs", "-1.584677"),
        "a = 0: second c, as the first entry": ("differs", "-0.445755"),
        "a = 0: second H, antidiagonal 0": ("differs", "-0.445755"),
        "a = 0: second H, antidiagonal 1": ("differs", "0.4662765"),
        "a = 0: second H, antidiagonal 2": ("differs", "-0.4877427"),
        "a = 0: second H, antidiagonal 3": ("rounding", "0.5101972"),
        "a = 0: second H, antidiagonal 4": ("differs", "-0.5336855"),
        "a = 0: second H, antidiagonal 5": ("differs", "0.558255"),
        "a = 0: optimal error": ("differs", "1.577592"),
        "a = 2: c": ("differs", "4.744589"),
    },
}
"""The printed numbers that do not agree, with their recomputed values. All others agree."""
