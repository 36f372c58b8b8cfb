"""Second spellings of a formula. They have the same value, and often tighter bounds."""

from functools import lru_cache

from mwrc.formulas.algebra import Call, Product, Sum, Symbol, logarithm, product_of, total

_MOST_TERMS = 24


@lru_cache(maxsize=4096)  # many slots share a phase
def folded(product: Product, variables: frozenset[Symbol]) -> Sum | None:
    """a/(a + b) as 1/(1 + b/a), where each variable stands less often.

    The first has no finite interval where both may be 0. The second lies between 0 and 1.
    """
    divisors = [
        factor for factor, exponent in product if isinstance(factor, Sum) and exponent == -1
    ]
    for divisor in sorted(divisors, key=lambda own: -len(own.key)):
        rest = product_of([*product, (divisor, 1.0)])
        dividend = Sum.of([(rest, 1.0)])
        if not dividend.symbols & divisor.symbols & variables:
            continue
        above, below = _multiplied_out(dividend), _multiplied_out(divisor)
        if above and below and len(above) * len(below) <= 2 * _MOST_TERMS:
            return total(total(term / own for term in below) ** -1.0 for own in above)
    return None


@lru_cache(maxsize=4096)
def as_difference(call: Call, variables: frozenset[Symbol]) -> Sum | None:
    """log(1 + s/n) as log(n + s) − log(n). At a high SINR, its planes need no product."""
    if call.function != "log1p":
        return None
    (sinr,) = call.arguments
    if not all(_has_no_sign(term) for term in sinr.terms):
        return None
    for factor, exponent in sorted(sinr.terms[0][0], key=lambda own: -len(own[0].key)):
        is_noise = isinstance(factor, Sum) and exponent == -1 and factor.range[0] > 0
        is_common = all((factor, exponent) in product for product, _ in sinr.terms)
        if isinstance(factor, Sum) and is_noise and is_common and factor.symbols & variables:
            if not _is_linear(factor, variables):
                return None
            signal = Sum.of((product_of([*own, (factor, 1.0)]), times) for own, times in sinr.terms)
            return logarithm(factor + signal) - logarithm(factor)
    return None


def _is_linear(formula: Sum, variables: frozenset[Symbol]) -> bool:
    for product, _ in formula.terms:
        varying = [own for own in product if own[0].symbols & variables]
        if len(varying) > 1 or any(not isinstance(own, Symbol) or e != 1 for own, e in varying):
            return False
    return True


def _multiplied_out(formula: Sum) -> list[Sum]:
    """Its terms, without a sum among their factors. None if there are many, or one is negative."""
    found = []
    for product, coefficient in formula.terms:
        if not _has_no_sign((product, coefficient)):
            return []
        sums = [factor for factor, exponent in product if isinstance(factor, Sum) and exponent == 1]
        others = tuple(own for own in product if own[0] not in sums)
        terms = [Sum.of([(others, coefficient)])]
        for factor in sums:
            terms = [term * part for term in terms for part in _multiplied_out(factor)]
            if not 0 < len(terms) <= _MOST_TERMS:
                return []
        found += terms
    return found if len(found) <= _MOST_TERMS else []


def _has_no_sign(term: tuple[Product, float]) -> bool:
    product, coefficient = term
    return coefficient > 0 and all(factor.range[0] >= 0 for factor, _ in product)
