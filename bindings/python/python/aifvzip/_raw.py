"""The unbuffered streams under `AifvFile`. The buffers of `io` add lines and locking to them."""

from __future__ import annotations

import errno
import io
from typing import IO, TYPE_CHECKING

from . import _native
from ._buffers import readable, writable

if TYPE_CHECKING:
    from collections.abc import Callable

    from ._buffers import Data

# The most that one step holds in memory, beside the library's own blocks.
_STEP = 1 << 20


def can_seek(file: IO[bytes]) -> bool:
    return file.seekable() if hasattr(file, "seekable") else hasattr(file, "seek")


class Reader(io.RawIOBase):
    def __init__(self, file: IO[bytes], options: _native.DecodeOptions) -> None:
        self._decoder = _native.Decoder(file, options)
        self._can_seek = can_seek(file)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Data, /) -> int:
        return self._decoder.readinto(writable(buffer))

    def readall(self) -> bytes:
        content, room = io.BytesIO(), memoryview(bytearray(_STEP))
        while count := self.readinto(room):
            content.write(room[:count])
        return content.getvalue()

    def seekable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._decoder.position()

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        if whence == io.SEEK_CUR:
            offset += self.tell()
        elif whence == io.SEEK_END and self._can_seek:
            offset += self._decoder.length()
        elif whence != io.SEEK_SET:
            raise io.UnsupportedOperation(f"this file cannot seek with whence={whence}")
        if offset < 0:
            raise ValueError(f"negative seek position {offset}")
        if self._can_seek:
            return self._decoder.seek(offset)
        if offset < self.tell():
            raise io.UnsupportedOperation("this file can only seek forwards")
        self._decoder.skip_to(offset)
        return offset

    def close(self) -> None:
        if not self.closed:
            super().close()
            del self._decoder  # Ends its threads.


class Writer(io.RawIOBase):
    def __init__(self, file: IO[bytes], options: _native.Options) -> None:
        self._file = file
        self._encoder = _native.Encoder(options)
        self._position = 0
        self._is_whole = True

    def writable(self) -> bool:
        return True

    def write(self, data: Data, /) -> int:
        step = readable(data)[:_STEP]
        self._send(lambda: self._encoder.write(step))
        self._position += len(step)
        return len(step)

    def tell(self) -> int:
        return self._position

    def end_block(self) -> None:
        self._send(self._encoder.flush)
        if hasattr(self._file, "flush"):
            self._file.flush()

    def close(self) -> None:
        if not self.closed:
            try:
                self._send(self._encoder.finish)
            finally:
                super().close()
                del self._encoder  # Ends its threads.

    def _send(self, produce: Callable[[], bytes]) -> None:
        """After any exception in here, bytes may be lost, so the archive must never be finished."""
        if not self._is_whole:
            raise OSError("an earlier write failed, so the archive is incomplete")
        self._is_whole = False
        unsent = produce()
        while unsent:
            count: int | None = self._file.write(unsent)
            if not count and isinstance(self._file, io.RawIOBase):
                raise BlockingIOError(errno.EAGAIN, "the file takes no more data")
            # An object that is not raw takes everything, whether or not it says so.
            unsent = unsent[count:] if isinstance(self._file, io.RawIOBase) else b""
        self._is_whole = True
