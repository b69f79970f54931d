"""Write and read a chunked array through Dask, with aifvzip beside Zarr's zstd and Blosc.

The cluster here is local. On a real one, install aifvzip on every worker and change nothing else.
"""

import argparse
import tempfile
import time
from pathlib import Path

import dask.array as da
import numpy as np
import zarr
from distributed import Client, LocalCluster, wait
from zarr.abc.codec import BytesBytesCodec
from zarr.codecs import BloscCodec, ZstdCodec

from aifvzip.zarr import Aifv

CODECS = {
    "zstd": ZstdCodec(),
    "blosc": BloscCodec(),
    "aifvzip-fast": Aifv(level="fast"),
    "aifvzip": Aifv(),
}
CHUNK_SHAPE = (512, 2048)


def made_up_signal(chunks: int) -> da.Array:
    """A slow wave with noise on it, as a 16-bit sensor gives."""
    shape = (chunks * CHUNK_SHAPE[0], CHUNK_SHAPE[1])
    wave = 3000 * np.sin(np.arange(shape[1]) / 100)
    noise = da.random.default_rng(1).normal(0, 8, shape, chunks=CHUNK_SHAPE)
    return (wave + noise).astype("int16")


def measure(array: da.Array, codec: BytesBytesCodec, store: Path) -> str:
    """Store `array` under `codec`, read it back, and return its size and speeds as a row."""
    target = zarr.create_array(
        store, shape=array.shape, chunks=array.chunksize, dtype=array.dtype, compressors=codec
    )
    start = time.perf_counter()
    da.store(array, target, lock=False)
    written = time.perf_counter()
    restored = da.from_zarr(str(store)).persist()
    wait(restored)
    read = time.perf_counter()
    if not (restored == array).all().compute():
        raise SystemExit(f"{store.name} did not restore the array")

    size = sum(file.stat().st_size for file in store.rglob("*") if file.is_file())
    megabytes = array.nbytes / 1e6
    speeds = f"{megabytes / (written - start):>12.0f}{megabytes / (read - written):>12.0f}"
    return f"{size:>12}{array.nbytes / size:>8.2f}{speeds}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("npy", nargs="?", help="an array to store, in place of a made-up signal")
    parser.add_argument("--chunks", type=int, default=64, help="the signal's chunks of 2 MiB")
    arguments = parser.parse_args()
    if arguments.npy:
        array = da.from_array(np.load(arguments.npy), chunks="2 MiB")
    else:
        array = made_up_signal(arguments.chunks)

    # Without this, the scheduler's status pages would listen on every interface.
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster,
        Client(cluster),
        tempfile.TemporaryDirectory() as folder,
    ):
        array = array.persist()
        # The workers import their modules on first use, which is not to be timed.
        measure(array, Aifv(level="fast"), Path(folder, "warm-up"))
        print(f"{'codec':<14}{'bytes':>12}{'ratio':>8}{'write MB/s':>12}{'read MB/s':>12}")
        for name, codec in CODECS.items():
            print(f"{name:<14}{measure(array, codec, Path(folder, name))}")


if __name__ == "__main__":
    main()
