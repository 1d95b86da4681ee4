"""Numbers of every kind, brought to integers on one scale and back."""

import decimal
import math
import numbers
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, reduce
from itertools import repeat
from typing import Any, TypeAlias, cast

import numpy as np

from mwis.engine.base import integers
from mwis.engine.base.arrays import NARROW_BITS, WIDE_BITS, Array, Integers, frozen
from mwis.errors import InputError, show, warn

Number: TypeAlias = int | float | Decimal | Fraction
#: Gives the label of the vertex at a position, for messages.
Namer: TypeAlias = Callable[[int], object]

#: The largest power of ten, either way, in a `Decimal`. A short literal with a huge exponent
#: would otherwise fill the memory with zeros.
MAX_EXPONENT = 100_000

# What is left out of a context would be taken from `decimal.DefaultContext`, which is the caller's.
_EXACT = decimal.Context(
    prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN, clamp=0, traps=[]
)


@dataclass(frozen=True)
class Scale:
    """What one of the engine's integers stands for.

    The unit is 10**exponent for `Decimal`, 2**exponent for `float`, 1/denominator for `Fraction`
    and 1 for `int`.
    """

    kind: type = int
    exponent: int = 0
    denominator: int = 1

    @cached_property
    def unit(self) -> Fraction:
        """The exact worth of the integer 1."""
        return Fraction(2 if self.kind is float else 10) ** self.exponent / self.denominator

    def number(self, integer: int) -> Number:
        """Return the number that an integer stands for. A float is rounded once."""
        if self.kind is int:
            return integer
        if self.kind is Decimal:
            return Decimal(integer).scaleb(self.exponent, _EXACT)
        if self.kind is float:
            return integer * self.unit.numerator / self.unit.denominator
        return Fraction(integer, self.denominator)

    def array(self, values: Integers) -> Array:
        """Return the numbers that the integers stand for, read-only."""
        if self.kind is int:
            return frozen(integers.to_int64(values))
        if self.kind is float and values.dtype != object:
            return frozen(integers.to_floats(values, self.exponent))
        listed = integers.to_int64(values).tolist()
        results = map(self.number, listed)
        if self.kind is Decimal:
            results = map(_EXACT.scaleb, listed, repeat(Decimal(self.exponent)))
        return frozen(np.fromiter(results, float if self.kind is float else object, len(listed)))


class Weights:
    """One weight per vertex, as exact integers on a common scale. It owns `integers`."""

    def __init__(self, values: Integers, scale: Scale = Scale(), *, fitted: bool = False) -> None:
        """`fitted` vouches that the width of `values` holds their sums."""
        self.integers = frozen(values if fitted else integers.fit(values))
        self.scale = scale

    def __len__(self) -> int:
        return len(self.integers)

    def __getitem__(self, vertex: int) -> Number:
        return self.scale.number(integers.item(self.integers, vertex))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.integers, self.scale)

    @cached_property
    def numbers(self) -> Array:
        """The weights in their own kind."""
        return self.scale.array(self.integers)

    @cached_property
    def total(self) -> int:
        """The sum of the integers."""
        return integers.total(self.integers)

    @classmethod
    def of(cls, values: Any, name: Namer = int) -> "Weights":
        """Check and copy a one-dimensional array, series or iterable of numbers."""
        if hasattr(values, "recordmask") and values.mask.any():
            values = values.tolist()  # a masked weight becomes None, and is named as missing
        elif hasattr(values, "to_list") and "Int128" in str(getattr(values, "dtype", "")):
            values = values.to_list()  # NumPy has no such type, so Polars would round them
        if hasattr(values, "__array__"):
            values = np.asarray(values)
            if values.ndim != 1:
                raise InputError(f"weights have shape {values.shape}; give one number per vertex")
            unsigned = values.dtype.kind == "u"
            if np.can_cast(values.dtype, np.int64) or (unsigned and not (values >> 63).any()):
                return cls(integers.fit_copy(np.require(values, np.int64, ["C", "A"])), fitted=True)
            if values.dtype.kind == "f" and values.itemsize <= 8:
                return _from_floats(np.require(values, np.float64, ["C", "A"]), name)
            values = values.tolist() if values.dtype.kind in "uOU" else list(values)
        elif isinstance(values, str | bytes | bytearray | set | frozenset) or not isinstance(
            values, Iterable
        ):
            raise InputError(
                f"weights are {show(values)}; give a sequence with one number per vertex, "
                "or a mapping from labels to numbers"
            )
        return _from_objects(list(values), name)


def plain_number(value: Any, label: object) -> Number:
    """Return the weight of vertex `label` as a finite int, float, `Decimal` or `Fraction`."""
    problem = "is not a number; give an int, float, Decimal or Fraction"
    if type(value) in (int, Fraction):
        return cast(Number, value)
    if isinstance(value, float | np.floating):
        if -math.inf < value < math.inf:
            return float(value) if float(value) == value else Fraction(*value.as_integer_ratio())
        problem = "is not finite; give a finite number"
    elif isinstance(value, Decimal):
        if not value.is_finite():
            problem = "is not finite; give a finite number"
        elif abs(value.adjusted()) > MAX_EXPONENT:
            problem = f"has an exponent beyond ±{MAX_EXPONENT:,}; rescale the weights"
        else:
            return value
    elif isinstance(value, np.timedelta64):
        problem = "is a duration; divide it by a unit of time"
    elif isinstance(value, numbers.Integral | np.bool_):
        return int(value)
    elif isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    raise InputError(f"vertex {show(label)}: the weight {show(value)} {problem}")


def common_kind(kinds: set[type]) -> type:
    """Return the kind of a sum of such numbers. Only a `Fraction` holds a mixture exactly."""
    others = kinds - {int}
    return Fraction if len(others) > 1 else next(iter(others), int)


def float_overflow() -> InputError:
    """Return the error for floats whose sizes add up to infinity."""
    return InputError(
        "the weights add up to more than a float can hold; "
        "rescale them, or give them as int or Decimal"
    )


def too_wide(values: Integers) -> InputError:
    """Return the error for exact weights that only a forest could take."""
    return InputError(
        "on their common scale the weights add up to a number of "
        f"{integers.magnitude(values).bit_length():,} bits, and the limit is {WIDE_BITS} "
        "(37 digits) for cliques and for graphs with cycles; round them to fewer digits"
    )


def _restore(values: Integers, scale: Scale) -> Weights:
    """Unpickle into memory that is aligned, and that nobody else can write to."""
    return Weights(integers.copy(values), scale, fitted=True)


def _from_objects(values: Sequence[Any], name: Namer) -> Weights:
    kinds = set(map(type, values))
    if not kinds <= {int} and kinds != {float} and not (kinds == {Decimal} and _ordinary(values)):
        values = [plain_number(value, name(vertex)) for vertex, value in enumerate(values)]
        kinds = {Decimal if isinstance(value, Decimal) else type(value) for value in values}
    if kinds == {float}:
        return _from_floats(np.array(values), name)
    kind = common_kind(kinds)
    if kind is int:
        return Weights(integers.pack(values))
    if kind is Decimal:
        # An exact sum has the least exponent of its terms.
        exponent = int(reduce(_EXACT.add, values, Decimal(0)).as_tuple().exponent)
        scaled = list(map(int, map(_EXACT.scaleb, values, repeat(Decimal(-exponent)))))
        return Weights(integers.pack(scaled), Scale(Decimal, exponent))
    if kind is float and all(type(value) is float or abs(value) <= 2**53 for value in values):
        return _from_floats(np.array(values, float), name)
    ratios = [value.as_integer_ratio() for value in values]
    common = math.lcm(*{denominator for _, denominator in ratios})
    scaled = [numerator * (common // denominator) for numerator, denominator in ratios]
    return Weights(integers.pack(scaled), Scale(Fraction, denominator=common))


def _ordinary(values: Sequence[Decimal]) -> bool:
    """Quickly say whether the decimals are finite and of a size that needs no closer look."""
    sizes = map(abs, map(Decimal.adjusted, values))
    return all(map(Decimal.is_finite, values)) and max(sizes) <= MAX_EXPONENT


def _from_floats(values: Array, name: Namer) -> Weights:
    exponent, size = integers.survey_floats(values)
    size *= 1 + 1e-6  # now it is no less than the exact sum
    if not math.isfinite(size) or math.frexp(size)[1] - exponent > WIDE_BITS:
        exponent = _coarse_exponent(values, exponent, name)
        with np.errstate(under="ignore"):
            rounded = np.rint(np.ldexp(values, -exponent))
        return Weights(integers.from_floats(rounded, 0), Scale(float, exponent))
    if math.frexp(size)[1] - exponent <= NARROW_BITS:
        scaled = np.ldexp(values, -exponent).astype(np.int64)
    else:
        scaled = integers.from_floats(values, exponent)
    return Weights(scaled, Scale(float, exponent), fitted=True)


def _coarse_exponent(values: Array, exact: int, name: Namer) -> int:
    """Return the least exponent, from `exact` up, of a unit in which the sum fits `WIDE`."""
    vertex = int(np.argmin(np.isfinite(values)))
    plain_number(values[vertex], name(vertex))
    try:
        exponent = math.frexp(math.fsum(np.abs(values)))[1] - WIDE_BITS
    except OverflowError:
        raise float_overflow() from None
    if exponent > exact:
        warn(
            f"the float weights span more than {WIDE_BITS} bits, so each was rounded to a "
            f"multiple of 2**{exponent} (about {2.0**exponent:.2g}); give them as Decimal or "
            "Fraction to keep them exact on a forest"
        )
    return max(exponent, exact)
