"""`compress` and `decompress`."""

import array
import ctypes
import mmap
import pickle
import random
from contextlib import suppress
from typing import Any

import ml_dtypes
import numpy as np
import pytest
from support import MIB, command, python, skewed

import aifvzip
from aifvzip._buffers import element_type_of, readable

DATA = skewed(10_000)
ARCHIVE = aifvzip.compress(DATA)
GRID = np.arange(6000).reshape(60, 100)


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({}, []),
        ({"level": "fast"}, ["--fast"]),
        ({"level": "best"}, ["--best"]),
        ({"trees": 1}, ["-m1"]),
    ],
)
def test_archives_are_those_of_the_command(options: dict[str, Any], flags: list[str]) -> None:
    archive = aifvzip.compress(DATA, **options)
    assert archive == command("compress", *flags, stdin=DATA)
    assert command("decompress", stdin=archive) == aifvzip.decompress(archive) == DATA


@pytest.mark.parametrize("length", [0, 1, 2, 5 * MIB])
def test_any_length_comes_back_as_bytes(length: int) -> None:
    data = random.Random(1).randbytes(length)
    archive = aifvzip.compress(data, "fast")
    restored = aifvzip.decompress(archive)
    assert (type(archive), type(restored)) == (bytes, bytes)
    assert restored == data
    assert aifvzip.decoded_length(archive + archive) == 2 * length


def test_a_result_of_one_byte_is_not_written_into_a_shared_object() -> None:
    assert aifvzip.decompress(aifvzip.compress(b"x")) == b"x"
    assert bytes(1)[0] == bytes([0])[0] == 0


@pytest.mark.parametrize(
    "data",
    [
        bytearray(DATA),
        memoryview(DATA)[::-3],
        array.array("h", range(1000)),
        array.array("d"),
        (ctypes.c_float * 3)(1, 2, 3),
        ctypes.c_int(5),
        mmap.mmap(-1, 5000),
        np.float32(1.5),
    ],
    ids=lambda data: type(data).__name__,
)
def test_any_buffer_is_taken(data: memoryview) -> None:
    assert aifvzip.decompress(aifvzip.compress(data)) == memoryview(data).tobytes()


@pytest.mark.parametrize(
    "numbers",
    [
        GRID,
        GRID.T,
        GRID[::2, ::-3],
        GRID[:0],
        np.broadcast_to(GRID[0], (7, 100)),
        np.array(7),
        np.ma.masked_less(GRID, 50),
        np.zeros(9, dtype=[("Odd", "i1"), ("b", ">f8")]),
        *(GRID.astype(kind) for kind in (">i2", ">f8", "f2", "c8", "?", "M8[s]", "U4")),
        GRID.astype(ml_dtypes.bfloat16),
    ],
    ids=lambda numbers: f"{numbers.dtype}{numbers.shape}",
)
def test_an_array_gives_its_tobytes(numbers: np.ndarray) -> None:
    assert aifvzip.decompress(aifvzip.compress(numbers)) == numbers.tobytes()


@pytest.mark.parametrize(
    ("data", "hint"),
    [
        (b"abc", None),
        (array.array("h", [1]), "i16"),
        ((ctypes.c_double * 2)(), "f64"),
        (GRID.astype("u1"), "u8"),
        (GRID.astype(">i4"), "i32"),
        (GRID.astype("c8"), "f32"),
        (GRID.astype("m8[s]"), "i64"),
        (GRID.astype(ml_dtypes.bfloat16), "bf16"),
        (GRID.astype("S4"), None),
    ],
)
def test_the_type_of_an_array_is_the_hint(data: memoryview, hint: aifvzip.ElementType) -> None:
    assert element_type_of(data) == hint
    assert aifvzip.compress(data) == aifvzip.compress(bytes(readable(data)), element_type=hint)


@pytest.mark.parametrize("kind", ["i2", ">f4", "M8[s]", ml_dtypes.bfloat16])
def test_a_contiguous_array_is_not_copied(kind: str) -> None:
    numbers = GRID.astype(kind)
    assert np.shares_memory(np.frombuffer(readable(numbers), "u1"), numbers)


def test_out_is_filled_from_its_start() -> None:
    out = bytearray(b"-" * (len(DATA) + 2))
    assert aifvzip.decompress(ARCHIVE, out=out) == len(DATA)
    assert out == DATA + b"--"

    numbers = np.empty_like(GRID)
    assert aifvzip.decompress(aifvzip.compress(GRID), out=numbers) == GRID.nbytes
    assert (numbers == GRID).all()


@pytest.mark.parametrize(
    ("out", "error", "message"),
    [
        (bytearray(len(DATA) - 1), aifvzip.TooLargeError, "does not fit"),
        (bytes(len(DATA)), TypeError, "read-only"),
        (np.empty_like(GRID).T, ValueError, "contiguous"),
        (GRID.astype(object), TypeError, "objects"),
        (memoryview(GRID.astype(object)), TypeError, "objects"),
        ((ctypes.py_object * len(DATA))(), TypeError, "objects"),
    ],
    ids=["short", "bytes", "strided", "objects", "view of objects", "ctypes"],
)
def test_an_unfit_out_is_refused(out: bytearray, error: type[Exception], message: str) -> None:
    with pytest.raises(error, match=message):
        aifvzip.decompress(ARCHIVE, out=out)


def test_out_must_not_overlap_the_archive() -> None:
    both = memoryview(bytearray(ARCHIVE + DATA))
    archive = both[: len(ARCHIVE)]
    with pytest.raises(ValueError, match="overlaps"):
        aifvzip.decompress(archive, out=both[len(ARCHIVE) - 1 :])
    assert aifvzip.decompress(archive, out=both[len(ARCHIVE) :]) == len(DATA)


@pytest.mark.parametrize("out", [None, bytearray(len(DATA))], ids=["bytes", "out"])
def test_the_length_can_be_capped(out: bytearray | None) -> None:
    assert aifvzip.decompress(ARCHIVE, out=out, max_length=len(DATA))
    with pytest.raises(aifvzip.TooLargeError, match="10000 bytes, over the limit of 9999"):
        aifvzip.decompress(ARCHIVE, out=out, max_length=len(DATA) - 1)


@pytest.mark.parametrize(
    ("archive", "error", "message"),
    [
        (b"\x1f\x8b\x08\x00", aifvzip.FormatError, "looks like gzip"),
        (b"", EOFError, "truncated"),
        (ARCHIVE[:-1], aifvzip.TruncatedError, "truncated"),
        (ARCHIVE + b"junk", aifvzip.FormatError, "trailing"),
        (ARCHIVE[:4] + b"\x7f" + ARCHIVE[5:], aifvzip.FormatError, "newer"),
    ],
    ids=range(5),
)
def test_a_bad_archive_says_why(archive: bytes, error: type[Exception], message: str) -> None:
    with pytest.raises(error, match=message) as raised:
        aifvzip.decompress(archive)
    assert isinstance(raised.value, aifvzip.Error)
    assert repr(pickle.loads(pickle.dumps(raised.value))) == repr(raised.value)


def test_damage_gives_an_error_or_the_right_bytes() -> None:
    numbers = GRID[:10].astype("i2")
    archive = aifvzip.compress(numbers)
    for bit in range(8 * len(archive)):
        damaged = bytearray(archive)
        damaged[bit // 8] ^= 1 << bit % 8
        with suppress(aifvzip.Error):
            assert aifvzip.decompress(damaged) == numbers.tobytes()


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"data": "text"}, TypeError, "bytes-like"),
        ({"data": GRID.astype(object)}, TypeError, "objects"),
        ({"level": 9}, ValueError, "level must be one of 'fast', 'default', 'best', not 9"),
        ({"model": "lz"}, ValueError, "model must be"),
        ({"element_type": "f8"}, ValueError, "'bf16'"),
        ({"trees": 0}, ValueError, "1 to 5 trees"),
        ({"threads": -1}, ValueError, "negative"),
        ({"code": b"file"}, TypeError, "SavedCode"),
    ],
)
def test_a_bad_argument_says_why(
    arguments: dict[str, Any], error: type[Exception], message: str
) -> None:
    with pytest.raises(error, match=message):
        aifvzip.compress(**{"data": DATA} | arguments)


def test_a_result_too_large_for_memory_is_a_memory_error() -> None:
    script = """if True:
        import resource, aifvzip
        bomb = aifvzip.compress(bytes(1 << 20)) * 4096
        zeros = bytes(600 << 20)
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
        for call in (lambda: aifvzip.decompress(bomb), lambda: aifvzip.compress(zeros)):
            try:
                call()
            except MemoryError:
                print("refused")
    """
    assert python("-c", script).split() == ["refused", "refused"]
