"""Formulas in one normal form: a sum of products of powers.

Equal terms are collected, and equal factors too. So most spellings of a formula are the same value
here. A product of two sums is not multiplied out, as that could grow without bound.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from math import inf, log, log1p
from typing import Self

_ROUNDING = 1e-15


class _Node:
    """Nodes are compared by their text, which each works out once."""

    key: str

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Node) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    def __repr__(self) -> str:
        return self.key


@dataclass(frozen=True, eq=False, repr=False)
class Symbol(_Node):
    key: str
    low: float = 0.0
    high: float = inf

    @property
    def symbols(self) -> frozenset["Symbol"]:
        return frozenset([self])

    @property
    def range(self) -> tuple[float, float]:
        return self.low, self.high


@dataclass(frozen=True, eq=False, repr=False)
class Call(_Node):
    """`log` or `log1p` of one argument, or `max` of two."""

    function: str
    arguments: tuple["Sum", ...]
    key: str = field(init=False)

    def __post_init__(self) -> None:
        inside = ",".join(argument.key for argument in self.arguments)
        object.__setattr__(self, "key", f"{self.function}({inside})")

    @cached_property
    def symbols(self) -> frozenset[Symbol]:
        return frozenset().union(*(argument.symbols for argument in self.arguments))

    @cached_property
    def range(self) -> tuple[float, float]:
        lows, highs = zip(*(argument.range for argument in self.arguments), strict=True)
        return _value_of(self.function, lows), _value_of(self.function, highs)  # all three rise


Product = tuple[tuple["Symbol | Call | Sum", float], ...]  # each factor, with its exponent


@dataclass(frozen=True, eq=False, repr=False)
class Sum(_Node):
    """Any formula. The product of no factors is 1, so its coefficient is the constant."""

    terms: tuple[tuple[Product, float], ...]  # each product, with its coefficient
    key: str = field(init=False)

    def __post_init__(self) -> None:
        inside = "+".join(f"{factor!r}{_text(product)}" for product, factor in self.terms)
        object.__setattr__(self, "key", f"({inside})")

    @classmethod
    def of(cls, terms: Iterable[tuple[Product, float]]) -> Self:
        collected: dict[Product, float] = {}
        for product, coefficient in terms:
            # A sum that is a term of its own, such as the square of its root, has its own terms.
            is_a_sum = len(product) == 1 and isinstance(product[0][0], Sum) and product[0][1] == 1
            for own, factor in product[0][0].terms if is_a_sum else [(product, 1.0)]:  # type: ignore[union-attr]
                collected[own] = collected.get(own, 0.0) + coefficient * factor
        kept = (term for term in collected.items() if term[1] != 0)
        return cls(tuple(sorted(kept, key=lambda term: _text(term[0]))))

    @property
    def constant(self) -> float:
        return dict(self.terms).get((), 0.0)

    @cached_property
    def symbols(self) -> frozenset[Symbol]:
        factors = (factor for product, _ in self.terms for factor, _ in product)
        return frozenset().union(*(factor.symbols for factor in factors))

    @cached_property
    def range(self) -> tuple[float, float]:
        """It holds every value, and may hold more."""
        low = high = size = 0.0
        for product, coefficient in self.terms:
            ends = coefficient, coefficient
            for factor, exponent in product:
                ends = _range_of_product(ends, _range_of_power(factor.range, exponent))
            low, high, size = low + ends[0], high + ends[1], size + abs(ends[0])
        if -_ROUNDING * size < low < 0 and size < inf:  # it is 0 but for rounding
            low = 0.0
        return low, high

    @property
    def is_never_negative(self) -> bool:
        return self.range[0] >= 0

    def __add__(self, other: "Sum | float") -> "Sum":
        return Sum.of(self.terms + _as_sum(other).terms)

    def __neg__(self) -> "Sum":
        return self * -1.0

    def __sub__(self, other: "Sum | float") -> "Sum":
        return self + -_as_sum(other)

    def __mul__(self, other: "Sum | float") -> "Sum":
        other = _as_sum(other)
        for first, second in ((self, other), (other, self)):
            if not first.symbols:
                return Sum.of((product, own * first.constant) for product, own in second.terms)
        (left, a), (right, b) = self._as_one_term(), other._as_one_term()
        return Sum.of([(product_of([*left, *right]), a * b)])

    def __truediv__(self, other: "Sum | float") -> "Sum":
        return self * _as_sum(other) ** -1.0

    def __pow__(self, exponent: float) -> "Sum":
        """Unless the exponent is a positive whole number, the base must never be negative."""
        if not self.symbols:
            return number(self.constant**exponent)
        product, coefficient = self._as_one_term()
        has_no_sign = coefficient > 0 and all(factor.range[0] >= 0 for factor, _ in product)
        if not (has_no_sign or is_whole_power(exponent)):
            product, coefficient = ((self, 1.0),), 1.0
        raised = product_of((factor, own * exponent) for factor, own in product)
        return Sum.of([(raised, coefficient**exponent)])

    def _as_one_term(self) -> tuple[Product, float]:
        return self.terms[0] if len(self.terms) == 1 else (((self, 1.0),), 1.0)


def number(value: float) -> Sum:
    return Sum.of([((), float(value))])


def alone(factor: Symbol | Call | Sum) -> Sum:
    return Sum.of([(((factor, 1.0),), 1.0)])


def total(terms: Iterable[Sum]) -> Sum:
    return Sum.of(term for each in terms for term in each.terms)


def product_of(factors: Iterable[tuple[Symbol | Call | Sum, float]]) -> Product:
    exponents: dict[Symbol | Call | Sum, float] = {}
    for factor, exponent in factors:
        exponents[factor] = exponents.get(factor, 0.0) + exponent
    kept = (each for each in exponents.items() if each[1] != 0)
    return tuple(sorted(kept, key=lambda each: each[0].key))


def logarithm(argument: Sum) -> Sum:
    """The natural one. That of 1 + s keeps its digits however small s is."""
    constant = argument.constant
    if not argument.symbols:
        return number(_value_of("log", [constant]))
    if constant > 0:
        return alone(Call("log1p", ((argument - constant) / constant,))) + log(constant)
    return alone(Call("log", (argument,)))


def maximum(first: Sum, second: Sum) -> Sum:
    if first == second or first.range[0] >= second.range[1]:
        return first
    if second.range[0] >= first.range[1]:
        return second
    return alone(Call("max", tuple(sorted((first, second), key=lambda each: each.key))))


def minimum(first: Sum, second: Sum) -> Sum:
    return -maximum(-first, -second)


def called(function: str, arguments: Iterable[Sum]) -> Sum:
    """The `Call` of that name, in the normal form."""
    first, *others = arguments
    if function == "max":
        return maximum(first, *others)
    return logarithm(first + 1.0 if function == "log1p" else first)


def substituted(formula: Sum, values: Mapping[Symbol, Sum]) -> Sum:
    """Each value must keep to the range of its symbol."""

    def of_factor(factor: Symbol | Call | Sum) -> Sum:
        if isinstance(factor, Symbol):
            return values.get(factor, alone(factor))
        if isinstance(factor, Sum):
            return substituted(factor, values)
        return called(factor.function, (substituted(each, values) for each in factor.arguments))

    terms = []
    for product, coefficient in formula.terms:
        term = number(coefficient)
        for factor, exponent in product:
            term *= of_factor(factor) if exponent == 1 else of_factor(factor) ** exponent
        terms.append(term)
    return total(terms)


def is_whole_power(exponent: float) -> bool:
    return exponent >= 0 and exponent == int(exponent)


def _as_sum(value: Sum | float) -> Sum:
    return value if isinstance(value, Sum) else number(value)


def _text(product: Product) -> str:
    return "".join(f"*{factor.key}^{exponent!r}" for factor, exponent in product)


def _value_of(function: str, arguments: Iterable[float]) -> float:
    highest = max(arguments)
    if function == "max":
        return highest
    if function == "log1p":
        return log1p(highest) if highest > -1 else -inf
    return log(highest) if highest > 0 else -inf


def _range_of_product(a: tuple[float, float], b: tuple[float, float]) -> tuple[float, float]:
    corners = [x * y if x and y else 0.0 for x in a for y in b]
    return min(corners), max(corners)


def _range_of_power(ends: tuple[float, float], exponent: float) -> tuple[float, float]:
    low, high = ends
    if not is_whole_power(exponent):  # the base is known never to be negative
        low = max(low, 0.0)
    values = [_power(low, exponent), _power(high, exponent)]
    if low < 0 < high and exponent % 2 == 0:
        values.append(0.0)
    return min(values), max(values)


def _power(base: float, exponent: float) -> float:
    try:
        return float(base**exponent)
    except (ZeroDivisionError, OverflowError):
        return -inf if base < 0 and exponent % 2 else inf
