"""TeX formulas as one line of Unicode, or of ASCII for a terminal that has no more."""

import re
from collections.abc import Iterator

# A command's Unicode and ASCII spelling.
_SYMBOLS = {
    **{name: (letter, name) for name, letter in (("lambda", "λ"), ("sigma", "σ"), ("mu", "μ"))},
    **dict.fromkeys(("lvert", "rvert"), ("|", "|")),
    **dict.fromkeys(("lVert", "rVert"), ("‖", "||")),
    **dict.fromkeys(("left", "right"), ("", "")),
    **dict.fromkeys(("cdots", "dots"), ("…", "...")),
    **{name: (name, name) for name in ("max", "min")},
    "approx": ("≈", "~"),
    "ast": ("*", "*"),
    "cdot": ("·", "*"),
    "ddots": ("⋱", ":"),
    "ell": ("l", "l"),
    "ge": ("≥", ">="),
    "infty": ("∞", "inf"),
    "le": ("≤", "<="),
    "ne": ("≠", "!="),
    "pm": ("±", "+-"),
    "qquad": ("  ", "  "),
    "sum": ("Σ", "sum"),
    "times": ("×", "x"),
    "vdots": ("⋮", ":"),
}
_SCRIPTS = {
    "^": dict(zip("0123456789+-Tjkl*", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ᵀʲᵏˡ*", strict=True)),
    "_": dict(zip("0123456789", "₀₁₂₃₄₅₆₇₈₉", strict=True)),
}
_UNMARKED = str.maketrans("", "", "⟨⟩")
"""These brackets mark a fraction, which gets real ones if a factor follows."""
_TOKEN = re.compile(r"\\sqrt\[\d+\]|\\[lL][vV]ert |\\[A-Za-z]+|.")


def plain(tex: str, *, is_ascii: bool = False) -> str:
    r"""Write a formula for a terminal.

    >>> plain(r"\lambda_1^{2} \le \frac{1 + \sqrt{5}}{2}"), plain(r"\frac{1}{2} z^{10}", is_ascii=True)
    ('λ₁² ≤ (1 + √5)/2', '(1/2) z^10')
    """
    tex = re.sub(r" \\cdot 10\^\{(-?\d+)\}", r"e\1", re.sub(r" (?=\\r[vV]ert)", "", tex))
    text = _sequence(iter(_TOKEN.findall(tex)), is_ascii)
    text = re.sub(r"⟨([^⟩]*)⟩(?= ?[A-Za-zλμ(√])", r"(\1)", text).translate(_UNMARKED)
    return re.sub(r"(^|[(=≈~] ?)- ", r"\1-", text.strip())


def plain_prose(text: str, *, is_ascii: bool = False) -> str:
    """Write prose for a terminal. The spaces within its formulas do not break."""
    return re.sub(r"\$(.*?)\$", lambda found: plain(found[1], is_ascii=is_ascii).replace(" ", "\xa0"), text)


def _sequence(tokens: Iterator[str], is_ascii: bool) -> str:
    pieces = []
    for token in tokens:
        if token == "}":
            break
        pieces.append(_piece(token, tokens, is_ascii))
    return "".join(pieces)


def _piece(token: str, tokens: Iterator[str], is_ascii: bool) -> str:
    def argument() -> str:
        return _piece(next(tokens), tokens, is_ascii).translate(_UNMARKED).strip()

    if token == "{":
        return _sequence(tokens, is_ascii)
    if token in _SCRIPTS:
        script, letters = argument(), _SCRIPTS[token]
        if not is_ascii and set(script) <= set(letters):
            return "".join(letters[letter] for letter in script)
        return token + _grouped(script)
    if not token.startswith("\\"):
        return token
    name = token[1:].strip()
    if name == "frac":
        top, bottom = argument(), argument()
        return f"⟨{f'({top})' if re.search('[-+]|Σ|sum', top) else top}/{_grouped(bottom)}⟩"
    if name == "sqrt":
        return f"sqrt({argument()})" if is_ascii else "√" + _grouped(argument())
    if name.startswith("sqrt["):
        return f"{_grouped(argument())}^(1/{name[5:-1]})"
    if name in ("bar", "overline"):
        return f"conj({argument()})"
    if name in ("mathbf", "mathrm", "operatorname"):
        return argument()
    return _SYMBOLS[name][is_ascii]


def _grouped(text: str) -> str:
    return text if re.fullmatch(r"[\w*.]+|\w\(\w\)", text) else f"({text})"
