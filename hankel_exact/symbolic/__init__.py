"""The paper's functions F, Q and f as SymPy expressions in the symbols `z` and `lam`, and the
 optimum as a function of a parameter.

Entries may be anything `approximate` takes, or SymPy expressions with symbols and surds. Text is
read as a number and never evaluated.
"""

from hankel_exact.symbolic.entries import lam, z
from hankel_exact.symbolic.functions import F, Q, f
from hankel_exact.symbolic.parametric import Piece, pieces

__all__ = ["F", "Piece", "Q", "f", "lam", "pieces", "z"]
