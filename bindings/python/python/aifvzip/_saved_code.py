"""A code that both sides keep, for data too short to carry its own."""

from __future__ import annotations

from typing import TYPE_CHECKING, Self

from . import _native
from ._buffers import readable

if TYPE_CHECKING:
    from collections.abc import Iterable

    from ._buffers import Data


class SavedCode:
    """A code for all 256 bytes, loaded from the bytes of an `.aifvcode` file or trained.

    Use it for bare messages, or as `code=` for archives.

    >>> code = SavedCode.train([b"temp=21.5 temp=21.7 temp=22.0 " * 100])
    >>> packet = code.encode_message(b"temp=22.1")
    >>> SavedCode(code.to_bytes()).decode_message(packet)
    b'temp=22.1'
    """

    def __init__(self, file: Data) -> None:
        self._native = _native.SavedCode(readable(file))

    @classmethod
    def train(cls, samples: Iterable[Data], trees: int = 3) -> Self:
        """Find the best code of at most `trees` trees for messages like `samples`."""
        if isinstance(samples, bytes | bytearray | memoryview):
            samples = [samples]
        return cls(_native.SavedCode.train(map(readable, samples), trees).to_bytes())

    def to_bytes(self) -> bytes:
        """The bytes of an `.aifvcode` file, which the command and every later version can load."""
        return self._native.to_bytes()

    @property
    def id(self) -> int:
        """The checksum by which an archive names the code that it needs."""
        return self._native.id()

    @property
    def trees(self) -> int:
        """The number of trees."""
        return self._native.trees()

    def encode_message(self, message: Data) -> bytes:
        """Code a bare message: its length and its codewords, with no checksum and no code id."""
        return self._native.encode_message(readable(message))

    def decode_message(self, packet: Data, *, max_length: int | None = None) -> bytes:
        """Decode one bare message. Damage, or another code, can give wrong bytes unnoticed."""
        return self._native.decode_message(readable(packet), max_length)

    def __reduce__(self) -> tuple[type[Self], tuple[bytes]]:
        return type(self), (self.to_bytes(),)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SavedCode) and self.to_bytes() == other.to_bytes()

    def __hash__(self) -> int:
        return self.id

    def __repr__(self) -> str:
        return f"<SavedCode {self.id:08x}, trees={self.trees}>"
