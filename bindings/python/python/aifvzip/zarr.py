"""The codec for Zarr format 3. For format 2, see `aifvzip.numcodecs`."""

import asyncio
from dataclasses import dataclass
from typing import Any, Self, cast

from zarr.abc.codec import BytesBytesCodec
from zarr.core.array_spec import ArraySpec
from zarr.core.buffer import Buffer
from zarr.core.common import JSON, parse_named_configuration

from ._buffers import element_type_of_dtype
from ._memory import compress, decompress
from ._options import Level, check_level

__all__ = ["Aifv"]

# Stores hold this name and the keys of the configuration, so they never change.
_NAME = "aifvzip"


@dataclass(frozen=True)
class Aifv(BytesBytesCodec):
    """Makes each chunk an archive, with the array's type as the hint.

    It uses one thread, since Zarr runs chunks in parallel.

    >>> import zarr
    >>> array = zarr.create_array({}, shape=(1000,), dtype="i2", compressors=Aifv())

    Attributes:
        level: As for `aifvzip.compress`.
    """

    is_fixed_size = False

    level: Level = "default"

    def __post_init__(self) -> None:
        check_level(self.level)

    @classmethod
    def from_dict(cls, data: dict[str, JSON]) -> Self:
        _, settings = parse_named_configuration(data, _NAME, require_configuration=False)
        return cls(**cast("dict[str, Any]", settings or {}))

    def to_dict(self) -> dict[str, JSON]:
        return {"name": _NAME, "configuration": {"level": self.level}}

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        raise NotImplementedError("the size of an archive depends on its content")

    def _encode_sync(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        hint = element_type_of_dtype(spec.dtype.to_native_dtype())
        archive = compress(chunk.as_numpy_array(), self.level, element_type=hint, threads=1)
        return spec.prototype.buffer.from_bytes(archive)

    def _decode_sync(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        return spec.prototype.buffer.from_bytes(decompress(chunk.as_numpy_array(), threads=1))

    async def _encode_single(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        return await asyncio.to_thread(self._encode_sync, chunk, spec)

    async def _decode_single(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        return await asyncio.to_thread(self._decode_sync, chunk, spec)
