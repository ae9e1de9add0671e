"""The few machine operations that Numba does not offer."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic


def _bitcast(source: Any, target: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], context.get_value_type(target))

    return target(source), generate


def _bits_of(_: Any, value: Any) -> Any:
    """The bit pattern of a float."""
    return _bitcast(types.float64, types.int64)


def _float_of(_: Any, bits: Any) -> Any:
    """The float with this bit pattern."""
    return _bitcast(types.int64, types.float64)


def _call_address(_: Any, address: Any) -> Any:
    """Call the C function `int64 f(void)` at an address."""

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        pointer = ir.FunctionType(ir.IntType(64), []).as_pointer()
        return builder.call(builder.inttoptr(arguments[0], pointer), [])

    return types.int64(types.int64), generate


bits_of: Any = intrinsic(_bits_of)
float_of: Any = intrinsic(_float_of)
call_address: Any = intrinsic(_call_address)
