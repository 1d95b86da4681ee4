"""New weights among old ones: the scale that holds both, and the limits on their sum."""

import math
import sys
from collections.abc import Callable, Collection
from decimal import Decimal
from fractions import Fraction

from mwis.engine.base import integers
from mwis.engine.base.arrays import WIDE_BITS, Integers
from mwis.engine.base.scaling import narrowed, reduced
from mwis.errors import warn
from mwis.model.weights import Number, Scale, common_kind, float_overflow, too_wide

_EXACT_IN_FLOAT = 2**53


def held_by(scale: Scale, value: object) -> int | None:
    """Return a float's integer on a float scale that holds it, quickly; otherwise None."""
    if type(value) is not float or scale.kind is not float:
        return None
    try:
        integer = int(math.ldexp(value, -scale.exponent))
    except (OverflowError, ValueError):
        return None
    return integer if math.ldexp(integer, scale.exponent) == value else None


def widened_scale(scale: Scale, numbers: Collection[Number], largest: Callable[[], int]) -> Scale:
    """Return the scale for old weights and plain `numbers` together: `scale` itself if it will do.

    Kinds mix as they do in a new graph. `largest` returns the greatest absolute old integer.
    """
    kinds = {Decimal if isinstance(number, Decimal) else type(number) for number in numbers}
    kind = common_kind(kinds | {scale.kind})
    if kind is float and (
        any(type(number) is int and abs(number) > _EXACT_IN_FLOAT for number in numbers)
        or (scale.kind is int and largest() > _EXACT_IN_FLOAT)
    ):
        kind = Fraction
    if kind is Fraction:
        denominators = (number.as_integer_ratio()[1] for number in numbers)
        result = Scale(Fraction, denominator=math.lcm(scale.unit.denominator, *denominators))
    else:
        result = Scale(
            kind, min([scale.exponent, *(_exponent(number, kind) for number in numbers)])
        )
    return scale if result == scale else result


def refinement(old: Scale, new: Scale) -> int:
    """Return how many of the `new` scale's units make one of the `old`."""
    return 1 if new is old else int(old.unit / new.unit)


def on_scale(number: Number, scale: Scale) -> int:
    """Return the integer that stands for a number, which the scale must hold."""
    numerator, denominator = number.as_integer_ratio()
    return numerator * scale.unit.denominator // (denominator * scale.unit.numerator)


def largest_of(values: Integers) -> int:
    """Return the greatest absolute value, or 0."""
    numbers = integers.to_int64(values)
    return max(int(numbers.max(initial=0)), -int(numbers.min(initial=0)))


def check_sum(
    magnitude: int, scale: Scale, is_forest: bool, weights: Callable[[], Integers]
) -> None:
    """Refuse, or warn of rounding, as a new analysis of these weights would.

    `magnitude` is the sum of the absolute values of the integers that `weights` returns.
    """
    bits = magnitude.bit_length()
    if scale.kind is float and bits + scale.exponent >= sys.float_info.max_exp:
        try:
            scale.number(magnitude)
        except OverflowError:
            raise float_overflow() from None
    if bits <= WIDE_BITS or is_forest:
        return
    values, divisor = reduced(weights())
    if values.dtype != object:
        return
    if scale.kind is not float:
        raise too_wide(values)
    step = scale.number(divisor * narrowed(values)[1])
    warn(
        f"the float weights span more than {WIDE_BITS} bits, "
        f"so sets are compared with each rounded to a multiple of about {step:.2g}"
    )


def _exponent(number: Number, kind: type) -> int:
    """Return the exponent of the coarsest scale of this kind that holds the number."""
    if kind is not float:
        return int(number.as_tuple().exponent) if isinstance(number, Decimal) else 0
    numerator, denominator = number.as_integer_ratio()
    if not numerator:
        return sys.float_info.max_exp
    return (numerator & -numerator).bit_length() - denominator.bit_length()
