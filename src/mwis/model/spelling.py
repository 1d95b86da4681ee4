"""Counts and numbers as text."""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction

from mwis.errors import show
from mwis.model.weights import Number, Scale


def count(number: int, singular: str = "vertex", plural: str = "vertices") -> str:
    """Spell a count with its noun."""
    return f"{number:,} {singular if number == 1 else plural}"


def spell(number: Number, write: Callable[[Number], str] = str) -> str:
    """Write a number for a repr, even one past Python's limit on printed digits."""
    try:
        return write(number)
    except ValueError:
        return show(number)


def spell_exactly(number: Number) -> str:
    """Write every digit of a number. A fraction that has no decimal form is written as 1/3."""
    if isinstance(number, float):
        return repr(number)
    if isinstance(number, Fraction):
        top, bottom = number.as_integer_ratio()
        places = bottom.bit_length()
        digits, rest = divmod(top * 10**places, bottom)
        if rest:
            return f"{spell_exactly(top)}/{spell_exactly(bottom)}"
        return spell_exactly(Scale(Decimal, -places).number(digits)).rstrip("0").rstrip(".")
    return format(Decimal(number), "f")  # str refuses an int of thousands of digits
