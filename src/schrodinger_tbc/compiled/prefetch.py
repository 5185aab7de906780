"""A request for memory that a kernel will need soon, which arrives while it works on."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.compiled.arrays import WIDTH
from schrodinger_tbc.compiled.jit import inline

INTEGER = ir.IntType(32)
READ, SECOND_LEVEL, DATA = INTEGER(0), INTEGER(2), INTEGER(1)


@intrinsic
def prefetch_line(typing: Any, array: Any, place: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        data = context.make_array(array)(context, builder, values[0]).data
        address = builder.bitcast(builder.gep(data, [values[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [address.type, INTEGER, INTEGER, INTEGER])
        request = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(request, [address, READ, SECOND_LEVEL, DATA])

    return types.void(array, types.intp), emit


@inline
def prefetch(array: Complex, first: int, count: int) -> None:
    """Some entries of the flattened array. Asking beyond its end does no harm."""
    for offset in range(0, count + 1, WIDTH // 2):
        prefetch_line(array, first + offset)
