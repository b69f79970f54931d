"""The installed package as a whole, its manual and its examples."""

import doctest
import importlib
import importlib.metadata
import importlib.resources
import pkgutil
import re
import runpy
from pathlib import Path

import numpy as np
import pytest
import safetensors.numpy
from support import PACKAGE, REPOSITORY, command, python

import aifvzip

EXAMPLES = PACKAGE / "examples"


def test_it_needs_no_other_package_and_ships_its_types() -> None:
    assert all("extra ==" in needed for needed in importlib.metadata.requires("aifvzip"))
    script = """if True:
        import sys
        before = set(sys.modules)
        import aifvzip
        aifvzip.compress(b"")
        print(*{name.split(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)
    """
    assert python("-c", script).split() == ["aifvzip"]
    files = importlib.resources.files("aifvzip")
    assert (files / "py.typed").is_file()
    assert (files / "_native.pyi").is_file()
    assert aifvzip.__version__ in command("--version").decode()


def test_the_docstrings_run() -> None:
    names = [
        "aifvzip",
        *(found.name for found in pkgutil.iter_modules(aifvzip.__path__, "aifvzip.")),
    ]
    results = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0


def test_the_manual_runs(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    manual = "".join((REPOSITORY / page).read_text() for page in ("README.md", "docs/python.md"))
    blocks = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    assert blocks
    for block in blocks:
        exec(block, {})


def test_the_dask_example() -> None:
    _, *rows = python(EXAMPLES / "dask_array.py", "--chunks", "2").splitlines()
    print(*rows, sep="\n")
    sizes = {name: int(size) for name, size, *_ in map(str.split, rows)}
    assert list(sizes) == ["zstd", "blosc", "aifvzip-fast", "aifvzip"]
    assert all(0 < size < 4 << 20 for size in sizes.values())


def test_the_safetensors_example(tmp_path: Path) -> None:
    chance, file = np.random.default_rng(1), tmp_path / "model.safetensors"
    tensors = {name: chance.normal(0, 0.02, (1200, 1000)).astype("f4") for name in "abcde"}
    safetensors.numpy.save_file(tensors, file)
    example = EXAMPLES / "safetensors_range.py"
    assert "e: F32 [1200, 1000], 4800000 bytes" in python(example, file, "e")

    archive = tmp_path / "model.safetensors.aifv"
    assert command("decompress", "-c", archive) == file.read_bytes()
    assert archive.stat().st_size < 0.95 * file.stat().st_size
    # Damage to the middle tensor shows that it is not decoded.
    damaged = bytearray(archive.read_bytes())
    damaged[len(damaged) // 2] ^= 1
    archive.write_bytes(damaged)
    read_tensor = runpy.run_path(str(example))["read_tensor"]
    with pytest.raises(aifvzip.FormatError):
        read_tensor(archive, "c")
    assert read_tensor(archive, "e")[2] == tensors["e"].tobytes()
