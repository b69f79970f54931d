"""Buffers and arrays as flat views of bytes, and the type of their elements."""

from __future__ import annotations

import re
import sys
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias, TypeGuard, cast, get_args

if TYPE_CHECKING:
    from numpy import dtype
    from numpy.typing import NDArray
    from typing_extensions import Buffer

    class _Array(Protocol):
        """NumPy's stubs declare arrays to be buffers only from Python 3.12 on."""

        @property
        def __array_interface__(self) -> object: ...

    Data: TypeAlias = Buffer | _Array

ElementType: TypeAlias = Literal[
    "u8", "i8", "u16", "i16", "u24", "i24", "u32", "i32", "u64", "i64", "f16", "bf16", "f32", "f64"
]

_ELEMENT_TYPES = frozenset(get_args(ElementType))
# Booleans count as unsigned, and times and their differences as signed.
_NUMPY_KINDS = {"b": "u", "u": "u", "i": "i", "m": "i", "M": "i", "f": "f"}
# A buffer of plain bytes says nothing about what they hold, so "B" is left out.
_STRUCT_KINDS = (
    dict.fromkeys("HILQN", "u") | dict.fromkeys("bhilqn", "i") | dict.fromkeys("efd", "f")
)
_FIELD_NAME = re.compile(":[^:]*:")


def readable(data: Data) -> memoryview:
    """The bytes that `data.tobytes()` would give, copied only if they do not lie in that order."""
    view = _flat_view(data)
    if view is not None:
        return view
    return memoryview(data.tobytes() if _is_array(data) else _memoryview(data).tobytes())


def writable(out: Data) -> memoryview:
    """The bytes of `out`, to be filled in place."""
    view = _flat_view(out)
    if view is None:
        raise ValueError("the output buffer is not C-contiguous")
    return view


def element_type_of(data: Data) -> ElementType | None:
    """The type of the numbers in `data`, if it declares one that the library knows."""
    if _is_array(data):
        return element_type_of_dtype(data.dtype)
    view = _memoryview(data)
    return _element_type(_STRUCT_KINDS.get(view.format.lstrip("@=<>!")), view.itemsize)


def element_type_of_dtype(numbers: dtype[Any]) -> ElementType | None:
    """As `element_type_of`, for a NumPy type. A complex number counts as two floats."""
    if numbers.type.__name__ == "bfloat16":
        return "bf16"
    if numbers.kind == "c":
        return _element_type("f", numbers.itemsize // 2)
    return _element_type(_NUMPY_KINDS.get(numbers.kind), numbers.itemsize)


def _element_type(kind: str | None, size: int) -> ElementType | None:
    name = f"{kind}{8 * size}"
    return cast("ElementType", name) if name in _ELEMENT_TYPES else None


def _is_array(data: object) -> TypeGuard[NDArray[Any]]:
    # Whoever holds an array has imported NumPy.
    return isinstance(data, getattr(sys.modules.get("numpy"), "ndarray", ()))


def _memoryview(data: Data) -> memoryview:
    try:
        return memoryview(cast("Buffer", data))
    except TypeError:
        raise TypeError(f"a bytes-like object is required, not {type(data).__name__!r}") from None


def _flat_view(data: Data) -> memoryview | None:
    """`data` as one dimension of bytes, if that takes no copy."""
    if _is_array(data):
        _refuse_objects(data.dtype.hasobject)
        # A masked array's bytes are not those in its memory.
        if not data.flags.c_contiguous or hasattr(type(data), "mask"):
            return None
        # Some types, such as dates and bfloat16, cannot be exported as they are.
        data = data.__array__().reshape(-1).view("u1") if data.nbytes else bytearray()
    view = _memoryview(data)
    _refuse_objects("O" in _FIELD_NAME.sub("", view.format))
    if not view.nbytes:
        return memoryview(bytearray())
    return view.cast("B") if view.c_contiguous else None


def _refuse_objects(holds_objects: bool) -> None:
    if holds_objects:
        raise TypeError("an array of Python objects holds only their addresses")
