"""`open`, held to what `gzip.open` does."""

import gzip
import io
import random
import tarfile
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
import pytest
from support import MIB, command, skewed

import aifvzip

DATA = skewed(3 * MIB + 5)
ARCHIVE = aifvzip.compress(DATA, "fast")


@pytest.fixture
def path(tmp_path: Path) -> Path:
    return tmp_path / "data.aifv"


class Pipe:
    """A file object that can only be read."""

    def __init__(self, content: bytes) -> None:
        self.read = io.BytesIO(content).read


@pytest.mark.parametrize("module", [gzip, aifvzip])
def test_modes_and_text_are_those_of_gzip(module: ModuleType, path: Path) -> None:
    with module.open(path, "xt", encoding="utf-8", newline="\r\n") as file:
        print("première", file=file)
    with module.open(str(path), "at", encoding="utf-8") as file:
        file.write("second\n")
    with module.open(bytes(path), "a") as file:
        assert (file.write(b"third"), file.tell()) == (5, 5)
        with pytest.raises(OSError, match=r"write-only|not open for reading"):
            file.read()
    assert file.closed
    with pytest.raises(ValueError, match=r"closed|I/O"):
        file.write(b"late")

    with module.open(path, "rt", encoding="utf-8") as file:
        file.readline()
        second = file.tell()
        assert list(file) == ["second\n", "third"]
        file.seek(second)
        assert file.read(3) == "sec"
    with module.open(path) as file:
        assert file.name == str(path)
        assert file.peek(1)[:1] == b"p"
        assert file.readlines() == ["première\r\n".encode(), b"second\n", b"third"]
        with pytest.raises(OSError, match=r"read-only|not open for writing"):
            file.write(b"x")

    with pytest.raises(FileExistsError):
        module.open(path, "x")
    with pytest.raises(ValueError, match="mode"):
        module.open(path, "rbt")
    with pytest.raises(ValueError, match="encoding"):
        module.open(path, "rb", encoding="utf-8")
    with pytest.raises(TypeError):
        module.open(42)


def test_a_file_holds_what_compress_gives_and_opens_with_the_command(path: Path) -> None:
    with aifvzip.open(path, "wb", "fast") as file:
        file.write(DATA[:7])
        assert file.write(np.frombuffer(DATA[7:-2], "u2")) == len(DATA) - 9
        file.write(DATA[-2:])
    assert path.read_bytes() == ARCHIVE
    assert command("decompress", "-c", path) == DATA


def test_a_file_object_stays_open_and_flush_reaches_it() -> None:
    sink = io.BytesIO()
    with aifvzip.open(sink, "wb") as file:
        file.write(b"so far")
        file.flush()
        assert aifvzip.open(Pipe(sink.getvalue())).read(6) == b"so far"
    assert aifvzip.decompress(sink.getvalue()) == b"so far"


def test_seeks_and_reads_are_those_of_a_plain_file() -> None:
    source = io.BytesIO(b"prefix" + ARCHIVE + ARCHIVE)
    source.seek(6)
    plain, chance = io.BytesIO(DATA + DATA), random.Random(1)
    with aifvzip.open(source) as file:
        for _ in range(60):
            target, whence = chance.randrange(2 * len(DATA) + 1000), chance.randrange(3)
            offset = target - (0, plain.tell(), 2 * len(DATA))[whence]
            assert file.seek(offset, whence) == plain.seek(offset, whence)
            size = chance.choice([1, 1000, 2 * MIB, -1])
            assert file.read(size) == plain.read(size)
            assert file.tell() == plain.tell()
        with pytest.raises(ValueError, match="negative"):
            file.seek(-1)


@pytest.mark.parametrize("kind", [io.BytesIO, Pipe])
def test_a_seek_decodes_nothing_before_its_block(kind: type[io.BytesIO]) -> None:
    damaged = bytearray(ARCHIVE)
    damaged[1000] ^= 1
    with aifvzip.open(kind(damaged)) as file:
        assert file.seekable() == (kind is io.BytesIO)
        file.seek(len(DATA) - 3)
        assert file.read() == DATA[-3:]
        if file.seekable():
            file.seek(0)
            with pytest.raises(aifvzip.FormatError, match="corrupt"):
                file.read(1)
        else:
            with pytest.raises(io.UnsupportedOperation):
                file.seek(0)


def test_a_cut_archive_raises_eof_error() -> None:
    with pytest.raises(EOFError):
        aifvzip.open(io.BytesIO(ARCHIVE[:-20])).read()


def test_tarfile_and_numpy_work_through_it(path: Path) -> None:
    with aifvzip.open(path, "w") as file, tarfile.open(fileobj=file, mode="w") as tar:
        tar.add(__file__, "member")
    with aifvzip.open(path) as file, tarfile.open(fileobj=file) as tar:
        assert tar.extractfile("member").read() == Path(__file__).read_bytes()

    with aifvzip.open(path, "w") as file:
        np.save(file, np.arange(1000))
    with aifvzip.open(path) as file:
        assert (np.load(file) == np.arange(1000)).all()


@pytest.mark.parametrize("options", [{"level": "9"}, {"trees": 6}])
def test_a_bad_option_overwrites_nothing(options: dict[str, Any], path: Path) -> None:
    path.write_bytes(b"precious")
    with pytest.raises(ValueError, match=r"level|trees"):
        aifvzip.open(path, "w", **options)
    assert path.read_bytes() == b"precious"


def test_an_exception_of_the_file_object_comes_through() -> None:
    class Failing(io.BytesIO):
        def read(self, _: int = -1) -> bytes:
            raise LookupError("its own")

    with pytest.raises(LookupError, match="its own"):
        aifvzip.open(Failing()).read()
    with pytest.raises(TypeError):
        aifvzip.open(io.StringIO("text")).read()


def test_after_a_failed_write_the_archive_is_never_finished() -> None:
    class FailsOnce(io.BytesIO):
        calls = 0

        def write(self, data: bytes) -> int:
            self.calls += 1
            if self.calls == 2:
                raise OSError("disk full")
            return super().write(data)

    sink = FailsOnce()
    file = aifvzip.open(sink, "w", "fast", threads=1)
    with pytest.raises(OSError, match="disk full"):
        file.write(DATA)
    with pytest.raises(OSError, match="incomplete"):
        file.close()
    assert file.closed
    with pytest.raises(EOFError):
        aifvzip.decompress(sink.getvalue())


def test_short_writes_of_a_raw_file_lose_nothing() -> None:
    taken = io.BytesIO()

    class Sips(io.RawIOBase):
        def write(self, data: bytes) -> int:
            return taken.write(data[:10_000])

    with aifvzip.open(Sips(), "w", "fast") as file:
        file.write(DATA)
    assert taken.getvalue() == ARCHIVE
