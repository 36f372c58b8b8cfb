"""Formulas as a list of operations on earlier entries, which the kernel interprets.

Whatever does not depend on a variable is one of an instance's `Constants`.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from mwrc.formulas.algebra import Call, Product, Sum, Symbol, is_whole_power, number, total
from mwrc.model.arrays import Floats, Numbers
from mwrc.solvers.general import spellings
from mwrc.solvers.general.kernel import records
from mwrc.solvers.general.kernel.records import NONE

_FUNCTIONS = {"log": records.LOG, "log1p": records.LOG1P, "max": records.MAX}
_IN_NUMPY: dict[str, Any] = {"log": np.log, "log1p": np.log1p, "max": np.maximum}


class Constants:
    """The formulas of an instance's row of numbers, each once."""

    def __init__(self) -> None:
        self._places: dict[Sum, int] = {}

    def place_of(self, formula: Sum) -> int:
        return self._places.setdefault(formula, len(self._places))

    def rows(self, values: Mapping[str, Numbers], count: int) -> Floats:
        """`values` has each symbol's, by its key. As in the kernel's intervals, 0·∞ is 0."""
        rows = np.empty((count, len(self._places)))
        with np.errstate(all="ignore"):
            for formula, place in self._places.items():
                rows[:, place] = value_of(formula, values)
        return np.where(np.isnan(rows), 0.0, rows)


def value_of(formula: Symbol | Call | Sum, values: Mapping[str, Numbers]) -> Numbers:
    if isinstance(formula, Symbol):
        return values[formula.key]
    if isinstance(formula, Call):
        return _IN_NUMPY[formula.function](*(value_of(own, values) for own in formula.arguments))
    found = 0.0
    for product, term in formula.terms:
        for factor, exponent in product:
            value = value_of(factor, values)
            term = term * (value if exponent == 1 else np.float_power(value, exponent))
        found = found + term
    return found


class Operation(NamedTuple):
    operation: int
    first: int
    second: int
    exponent: float = 0.0
    exponent_place: int = NONE


class Tape:
    def __init__(self, variables: Sequence[Symbol], constants: Constants) -> None:
        self.operations = [Operation(NONE, NONE, NONE)] * len(variables)
        self.terms: list[tuple[int, int]] = []  # of the sums: an entry, and its coefficient's place
        self._variables, self._constants = frozenset(variables), constants
        self._known: dict[object, int] = {symbol: at for at, symbol in enumerate(variables)}
        self._only_narrow: set[int] = set()  # the entries of SAME whose second needs no planes

    def entry_of(self, formula: Sum, is_plain: bool = False) -> int:
        """Unless it `is_plain`, its parts get second spellings that have tighter bounds."""
        by_product: dict[Product, list[Sum]] = {}
        for product, coefficient in formula.terms:
            varying = tuple(own for own in product if own[0].symbols & self._variables)
            fixed = tuple(own for own in product if own not in varying)
            by_product.setdefault(varying, []).append(Sum.of([(fixed, coefficient)]))
        terms = [
            (self._of_product(product, is_plain) if product else NONE, total(coefficients))
            for product, coefficients in by_product.items()
        ]
        if len(terms) == 1 and terms[0][0] != NONE and terms[0][1] == number(1):
            return terms[0][0]
        placed = tuple((entry, self._constants.place_of(own)) for entry, own in terms)
        if (key := ("sum", placed)) not in self._known:
            first = len(self.terms)
            self.terms += placed
            self._known[key] = self._entry(Operation(records.SUM, first, len(self.terms)))
        return self._known[key]

    def define_power(self, name: Symbol, variable: Symbol, exponent: Sum) -> None:
        """From now on, `name` is the variable to an exponent that depends on the instance."""
        base, place = self._known[variable], self._constants.place_of(exponent)
        self._known[name] = self._entry(Operation(records.POWER, base, base, exponent_place=place))
        self._variables |= {name}

    def with_planes(self, outputs: Sequence[int]) -> list[bool]:
        """By entry, whether more than its interval goes into these."""
        needed = [False] * len(self.operations)
        for at in outputs:
            needed[at] = True
        for at in reversed(range(len(self.operations))):
            operation, first, second, *_ = self.operations[at]
            operands = [first] if at in self._only_narrow else [first, second]
            if operation == records.SUM:
                operands = [entry for entry, _ in self.terms[first:second]]
            for operand in operands:
                if needed[at] and operand != NONE:
                    needed[operand] = True
        return needed

    def _entry(self, operation: Operation) -> int:
        if operation not in self._known:
            self._known[operation] = len(self.operations)
            self.operations.append(operation)
        return self._known[operation]

    def _of_product(self, product: Product, is_plain: bool) -> int:
        entry, *others = (self._of_power(factor, own, is_plain) for factor, own in product)
        for other in others:
            entry = self._entry(Operation(records.PRODUCT, entry, other))
        if not is_plain and (folded := spellings.folded(product, self._variables)):
            entry = self._entry(Operation(records.SAME, entry, self.entry_of(folded, True)))
            self._only_narrow.add(entry)
        return entry

    def _of_power(self, factor: Symbol | Call | Sum, exponent: float, is_plain: bool) -> int:
        entry = base = self._of_factor(factor, is_plain)
        if exponent == 1:
            return base
        if factor.range[0] >= 0 or not is_whole_power(exponent):
            return self._entry(Operation(records.POWER, base, base, exponent))
        for _ in range(int(exponent) - 1):  # POWER takes no negative base
            entry = self._entry(Operation(records.PRODUCT, entry, base))
        return entry

    def _of_factor(self, factor: Symbol | Call | Sum, is_plain: bool) -> int:
        if isinstance(factor, Symbol):
            return self._known[factor]
        if isinstance(factor, Sum):
            return self.entry_of(factor, is_plain)
        arguments = [self.entry_of(argument, is_plain) for argument in factor.arguments]
        entry = self._entry(Operation(_FUNCTIONS[factor.function], arguments[0], arguments[-1]))
        if not is_plain and (difference := spellings.as_difference(factor, self._variables)):
            entry = self._entry(Operation(records.SAME, entry, self.entry_of(difference)))
        return entry
