"""The numbers that users hold.

Each is a pair of rational bounds on a true value. It prints only proved digits: the printed
number is within one unit of its last place of every value between the bounds. The exact form is
a separate, costly computation that starts only when `exact()` is called.
"""

from hankel_exact.numbers.enclosure.finite import ComplexNumber, Number, RealNumber
from hankel_exact.numbers.enclosure.infinity import Infinity

__all__ = ["ComplexNumber", "Infinity", "Number", "RealNumber"]
