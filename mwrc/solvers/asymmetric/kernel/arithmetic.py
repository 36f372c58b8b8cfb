"""The few operations in which the search spends its time."""

from math import log
from typing import Any

from numba import void
from numba.core.cgutils import get_or_insert_function, ir  # type: ignore[attr-defined]
from numba.extending import intrinsic

from mwrc.solvers.asymmetric.kernel.records import ACTIVE, Record, compiled

_CANCELLED = 1e-12  # a sum this far below its terms is rounding noise


@compiled
def log1p(x: float) -> float:
    """For finite x, to two units in the last place, and twice as fast as the C library's."""
    grown = 1 + x
    return x if grown == 1 else log(grown) + (x - (grown - 1)) / grown


@compiled
def dot(weights: Record, z: Record) -> float:
    total = 0.0
    for j in range(6):
        total += weights[j] * z[j]
    return total


@compiled
def unless_noise(total: float, size: float) -> float:
    return total if abs(total) > _CANCELLED * size else 0.0


def _add_multiple(typing: Any, target: Any, factor: Any, source: Any) -> Any:
    """target = unless_noise(target + factor·source, |target|), for arrays of `ACTIVE` floats.

    Written as vector instructions, which the compiler does not find for so short a loop.
    """

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        vector = ir.VectorType(ir.DoubleType(), ACTIVE)
        kind = ir.FunctionType(vector, [vector])
        fabs = get_or_insert_function(builder.module, kind, f"llvm.fabs.v{ACTIVE}f64")
        to, of = (
            builder.bitcast(
                context.make_array(array)(context, builder, at).data, vector.as_pointer()
            )
            for array, at in ((target, arguments[0]), (source, arguments[2]))
        )
        factors = vector(None)
        for lane in range(ACTIVE):
            factors = builder.insert_element(factors, arguments[1], ir.IntType(32)(lane))
        before = builder.load(to, align=8)
        total = builder.fadd(before, builder.fmul(factors, builder.load(of, align=8)))
        noise = builder.fmul(builder.call(fabs, [before]), vector([_CANCELLED] * ACTIVE))
        kept = builder.fcmp_ordered(">", builder.call(fabs, [total]), noise)
        builder.store(builder.select(kept, total, vector(None)), to, align=8)

    return void(target, factor, source), emit


add_multiple: Any = intrinsic(_add_multiple)
