"""Threads and processes."""

import io
import multiprocessing
import sys
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial

import numpy as np
import pytest
from support import MIB, PATIENCE_SECONDS, skewed

import aifvzip

DATA = skewed(3 * MIB)
ARCHIVE = aifvzip.compress(DATA, "fast")
compress = partial(aifvzip.compress, level="fast", threads=2)


@contextmanager
def repeating(work: Callable[[], object]) -> Iterator[None]:
    """Call `work` over and over on another thread."""
    stop = threading.Event()

    def repeat() -> None:
        while not stop.is_set():
            work()

    with ThreadPoolExecutor() as pool:
        repeated = pool.submit(repeat)
        try:
            yield
        finally:
            stop.set()
        repeated.result()


@pytest.mark.parametrize(
    "call",
    [
        partial(aifvzip.compress, DATA),
        partial(aifvzip.decompress, ARCHIVE),
        partial(aifvzip.decompress, ARCHIVE, out=bytearray(len(DATA))),
        partial(aifvzip.solve, range(200)),
    ],
    ids=["compress", "decompress", "out", "solve"],
)
def test_the_gil_is_released(call: Callable[[], object]) -> None:
    # At this interval, the other thread runs only if this one gives up the GIL of its own accord.
    usual = sys.getswitchinterval()
    sys.setswitchinterval(PATIENCE_SECONDS)
    go, ran = threading.Event(), []
    other = threading.Thread(target=lambda: ran.append(go.wait()))
    try:
        other.start()
        go.set()
        assert any(call() and ran for _ in range(1000))
    finally:
        sys.setswitchinterval(usual)
        other.join()


def test_many_threads_get_the_same_bytes() -> None:
    with ThreadPoolExecutor(6) as pool:
        assert set(pool.map(compress, [DATA] * 12)) == {ARCHIVE}
        assert set(pool.map(aifvzip.decompress, [ARCHIVE] * 12)) == {DATA}


def test_threads_can_share_a_file() -> None:
    sink, pieces = io.BytesIO(), [bytes([nth]) * 100_000 for nth in range(40)]
    with aifvzip.open(sink, "w", "fast") as file, ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda piece: (file.write(piece), file.flush()), pieces))
    sink.seek(0)
    with aifvzip.open(sink) as file, ThreadPoolExecutor(4) as pool:
        assert Counter(pool.map(file.read, [100_000] * 40)) == Counter(pieces)


@pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")
def test_processes_forked_in_the_middle_of_a_call_work() -> None:
    with repeating(partial(compress, DATA)):
        for _ in range(5):
            with multiprocessing.get_context("fork").Pool(2) as pool:
                archives = pool.map_async(compress, [DATA] * 2).get(PATIENCE_SECONDS)
                assert archives == [ARCHIVE] * 2
                with pytest.raises(aifvzip.TruncatedError):
                    pool.apply_async(aifvzip.decompress, [b""]).get(PATIENCE_SECONDS)


def test_a_buffer_that_changes_meanwhile_does_not_bring_down_the_interpreter() -> None:
    noise = np.random.default_rng(1).integers(256, size=MIB // 4, dtype="u1")
    states, changing = [np.frombuffer(DATA, "u1", len(noise)), noise], noise.copy()
    with repeating(lambda: [np.copyto(changing, state) for state in states]):
        for level in ("fast", "default") * 10:
            # Whether the library notices the change is left to chance.
            with suppress(RuntimeError):
                assert aifvzip.decoded_length(aifvzip.compress(changing, level)) == len(noise)
    assert compress(DATA) == ARCHIVE
