"""Archives as file objects, in the manner of `gzip`."""

from __future__ import annotations

import builtins
import io
import os
import threading
from contextlib import ExitStack
from typing import IO, TYPE_CHECKING, Literal, TypeAlias, TypedDict, Unpack, overload

from . import _native, _raw
from ._buffers import ElementType, readable, writable
from ._options import Level, Model, native_code
from ._saved_code import SavedCode

if TYPE_CHECKING:
    from ._buffers import Data

File: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes] | IO[bytes]
BinaryMode: TypeAlias = Literal["r", "rb", "w", "wb", "a", "ab", "x", "xb"]
TextMode: TypeAlias = Literal["rt", "wt", "at", "xt"]

# Short reads and writes gather here, since each call of the library gives up the GIL.
_BUFFER_SIZE = 64 << 10


class AifvFile(io.BufferedIOBase):
    """An archive as a binary file, for reading or for writing. `open` describes the arguments.

    Attributes:
        name: The name of the archive, or "" if it has none.
        mode: "rb" or "wb".
    """

    def __init__(
        self,
        file: File,
        mode: str = "rb",
        level: Level = "default",
        *,
        element_type: ElementType | None = None,
        model: Model = "auto",
        plain: bool = False,
        trees: int | None = None,
        threads: int = 0,
        code: SavedCode | None = None,
    ) -> None:
        # These two come first, since even an object that fails here gets closed.
        self._to_close = ExitStack()
        self._stream: io.BufferedReader[_raw.Reader] | io.BufferedWriter | None = None
        self._write_lock = threading.Lock()

        access = mode.removesuffix("b")
        if access not in ("r", "w", "a", "x"):
            raise ValueError(f"invalid mode: {mode!r}")
        self.mode = "rb" if access == "r" else "wb"
        # Options are checked before a file is overwritten.
        options = _native.Options(
            level=level,
            element_type=element_type,
            model=model,
            plain=plain,
            trees=trees,
            threads=threads,
            code=native_code(code),
        )
        if isinstance(file, str | bytes | os.PathLike):
            file = self._to_close.enter_context(builtins.open(file, f"{access}b"))  # noqa: PTH123, SIM115
        elif not hasattr(file, "read" if access == "r" else "write"):
            raise TypeError(f"file must be a path or a file object, not {type(file).__name__!r}")
        self._file = file
        self.name = getattr(file, "name", "")

        if access == "r":
            reader = _raw.Reader(
                file, _native.DecodeOptions(threads=threads, code=native_code(code))
            )
            self._stream = io.BufferedReader(reader, _BUFFER_SIZE)
        else:
            self._raw_writer = _raw.Writer(file, options)
            self._stream = io.BufferedWriter(self._raw_writer, _BUFFER_SIZE)
        self._to_close.enter_context(self._stream)

    @property
    def closed(self) -> bool:
        return self._stream is None

    def close(self) -> None:
        """Finish an archive that is being written. A file object that was passed in stays open."""
        self._stream = None
        self._to_close.close()

    def fileno(self) -> int:
        self._open_stream()
        return self._file.fileno()

    def readable(self) -> bool:
        return self._open_stream().readable()

    def writable(self) -> bool:
        return self._open_stream().writable()

    def seekable(self) -> bool:
        return self.readable() and _raw.can_seek(self._file)

    def tell(self) -> int:
        return self._open_stream().tell()

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        """Go to a position in the decompressed data, without decoding what lies before it."""
        return self._reader().seek(offset, whence)

    def read(self, size: int | None = -1, /) -> bytes:
        return self._reader().read(size)

    def read1(self, size: int = -1, /) -> bytes:
        return self._reader().read1(size)

    def readinto(self, buffer: Data, /) -> int:
        return self._reader().readinto(writable(buffer))

    def readline(self, size: int | None = -1, /) -> bytes:
        return self._reader().readline(size)

    def peek(self, size: int = 0, /) -> bytes:
        """Some of the next bytes, without moving past them."""
        return self._reader().peek(size)

    def write(self, data: Data, /) -> int:
        stream = self._open_stream()
        if not isinstance(stream, io.BufferedWriter):
            raise io.UnsupportedOperation("the file is not open for writing")
        with self._write_lock:
            return stream.write(readable(data))

    def flush(self) -> None:
        """Make all that was written readable from the file. It ends a block, which costs size."""
        stream = self._open_stream()
        if stream.writable():
            with self._write_lock:
                stream.flush()
                self._raw_writer.end_block()

    def _open_stream(self) -> io.BufferedReader[_raw.Reader] | io.BufferedWriter:
        if self._stream is None:
            raise ValueError("I/O operation on closed file")
        return self._stream

    def _reader(self) -> io.BufferedReader[_raw.Reader]:
        stream = self._open_stream()
        if not isinstance(stream, io.BufferedReader):
            raise io.UnsupportedOperation("the file is not open for reading")
        return stream


class _Options(TypedDict, total=False):
    element_type: ElementType | None
    model: Model
    plain: bool
    trees: int | None
    threads: int
    code: SavedCode | None


@overload
def open(
    file: File, mode: BinaryMode = "rb", level: Level = "default", **options: Unpack[_Options]
) -> AifvFile: ...
@overload
def open(
    file: File,
    mode: TextMode,
    level: Level = "default",
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    **options: Unpack[_Options],
) -> io.TextIOWrapper[AifvFile]: ...
def open(
    file: File,
    mode: str = "rb",
    level: Level = "default",
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    **options: Unpack[_Options],
) -> AifvFile | io.TextIOWrapper[AifvFile]:
    """Open an archive in binary or text mode, as `gzip.open` does.

    When reading, `seek` goes straight to the block that holds a position. Appending adds a frame
    to the archive, which then reads as one stream.

    Args:
        file: A path, or a binary file object.
        mode: "r", "w", "x" or "a", followed by "b" (the default) or "t" for text.
        level: As for `compress`, and so are the other `options`.
        encoding: For text mode, as for `io.TextIOWrapper`, and so are `errors` and `newline`.
    """
    if mode not in ("rt", "wt", "at", "xt"):
        if (encoding, errors, newline) != (None, None, None):
            raise ValueError("encoding, errors and newline are only for text mode")
        return AifvFile(file, mode, level, **options)
    with ExitStack() as on_failure:
        binary = on_failure.enter_context(AifvFile(file, mode[0], level, **options))
        text = io.TextIOWrapper(binary, io.text_encoding(encoding), errors, newline)
        on_failure.pop_all()
        return text
