"""The codec for numcodecs, and so for Zarr format 2. For format 3, see `aifvzip.zarr`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numcodecs.abc import Codec
from numcodecs.compat import ensure_contiguous_ndarray

from ._memory import compress, decoded_length, decompress
from ._options import Level, check_level

if TYPE_CHECKING:
    from ._buffers import Data

__all__ = ["Aifv"]


class Aifv(Codec):  # type: ignore[misc]  # numcodecs has no types.
    """Makes each chunk an archive, with the chunk's type as the hint.

    It uses one thread, since array stores run chunks in parallel.

    Attributes:
        level: As for `aifvzip.compress`.
    """

    # Stores hold this name and those of the public attributes, so they never change.
    codec_id = "aifvzip"

    def __init__(self, level: Level = "default") -> None:
        check_level(level)
        self.level = level

    def encode(self, buf: Data) -> bytes:
        """Compress the bytes of `buf` in the order of its memory, as numcodecs requires."""
        numbers = buf if isinstance(buf, bytes | bytearray) else ensure_contiguous_ndarray(buf)
        return compress(numbers, self.level, threads=1)

    def decode(self, buf: Data, out: Data | None = None) -> Data:
        """Decompress `buf`. If `out` is given, it must have exactly the length of the result."""
        if out is None:
            return decompress(buf, threads=1)
        room = ensure_contiguous_ndarray(out)
        if (length := decoded_length(buf)) != room.nbytes:
            raise ValueError(f"the chunk has {length} bytes, but out has {room.nbytes}")
        decompress(buf, out=room, threads=1)
        return out
