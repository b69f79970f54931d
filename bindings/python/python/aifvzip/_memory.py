"""Compressing and decompressing in one call."""

from __future__ import annotations

from typing import TYPE_CHECKING, overload

from . import _native
from ._buffers import ElementType, element_type_of, readable, writable
from ._options import Level, Model, native_code
from ._saved_code import SavedCode

if TYPE_CHECKING:
    from ._buffers import Data


def compress(
    data: Data,
    level: Level = "default",
    *,
    element_type: ElementType | None = None,
    model: Model = "auto",
    plain: bool = False,
    trees: int | None = None,
    threads: int = 0,
    code: SavedCode | None = None,
) -> bytes:
    """Compress any buffer or NumPy array into an archive, as the `aifvzip` command writes them.

    An array gives the bytes of its `tobytes()`; its shape and type are not stored. The GIL is
    released, and `data` must not change meanwhile.

    Args:
        level: "fast" for quick codes, "default" for codes proved optimal, or "best".
        element_type: What the bytes hold, such as "i16" or "bf16". It is only a hint, and by
            default the type of the array.
        model: "auto" looks for structure such as columns of numbers; "none" does not.
        plain: Write one optimal code for each 4 MiB and nothing else, whatever the level.
        trees: The most trees in a code, from 1 (Huffman) to 5. By default the level chooses.
        threads: The number of threads; 0 means one for each core. The archive is the same.
        code: A saved code to use, which `decompress` then needs too.
    """
    options = _native.Options(
        level=level,
        element_type=element_type_of(data) if element_type is None else element_type,
        model=model,
        plain=plain,
        trees=trees,
        threads=threads,
        code=native_code(code),
    )
    return _native.compress(readable(data), options)


@overload
def decompress(
    data: Data,
    *,
    out: None = None,
    max_length: int | None = None,
    threads: int = 0,
    code: SavedCode | None = None,
) -> bytes: ...
@overload
def decompress(
    data: Data,
    *,
    out: Data,
    max_length: int | None = None,
    threads: int = 0,
    code: SavedCode | None = None,
) -> int: ...
def decompress(
    data: Data,
    *,
    out: Data | None = None,
    max_length: int | None = None,
    threads: int = 0,
    code: SavedCode | None = None,
) -> bytes | int:
    """Decompress an archive, or several that are joined, and verify the checksums.

    Args:
        out: A writable, C-contiguous buffer or array to fill from its start. The number of bytes
            is then returned in place of the bytes.
        max_length: The most bytes to accept, checked before any are allocated. Set it for data
            that you do not trust: 12 bytes can stand for 4 MiB.
        threads: The number of threads; 0 means one for each core.
        code: The saved code that the archive was compressed with.

    Raises:
        FormatError: The data is not a whole, sound archive.
        TooLargeError: The result is longer than `max_length` or `out`.
        SavedCodeError: The archive needs a saved code that was not given.
    """
    options = _native.DecodeOptions(threads=threads, code=native_code(code))
    if out is None:
        return _native.decompress(readable(data), max_length, options)
    return _native.decompress_into(readable(data), writable(out), max_length, options)


def decoded_length(data: Data) -> int:
    """The number of bytes that an archive decompresses to, read from its headers alone."""
    return _native.decoded_length(readable(data))
