"""The codecs for Zarr's two formats."""

import hashlib
import json
import pickle
from pathlib import Path

import numcodecs
import numpy as np
import pytest
import zarr
from support import command, python

import aifvzip

FROZEN = Path(__file__).parent / "frozen"
NUMBERS = (np.arange(6000) ** 2 % 97 // 10).reshape(60, 100).astype("<i2")
CODECS = {2: aifvzip.numcodecs.Aifv, 3: aifvzip.zarr.Aifv}
each_format = pytest.mark.parametrize("zarr_format", CODECS)


def write(store: Path, numbers: np.ndarray, zarr_format: int, **options: object) -> zarr.Array:
    options = {"chunks": (40, 100), "compressors": CODECS[zarr_format]()} | options
    return zarr.create_array(store, data=numbers, zarr_format=zarr_format, **options)


@each_format
@pytest.mark.parametrize("kind", ["u1", ">i2", "f4", "c16", "?", "M8[s]"])
def test_an_array_comes_back(zarr_format: int, kind: str, tmp_path: Path) -> None:
    write(tmp_path, NUMBERS.astype(kind), zarr_format)
    assert (zarr.open_array(tmp_path)[:] == NUMBERS.astype(kind)).all()


@pytest.mark.parametrize(
    ("zarr_format", "options"), [(2, {"order": "F"}), (3, {"shards": (80, 100)})]
)
def test_other_layouts(zarr_format: int, options: dict[str, object], tmp_path: Path) -> None:
    write(tmp_path, NUMBERS, zarr_format, **options)
    assert (zarr.open_array(tmp_path)[:] == NUMBERS).all()


@each_format
def test_strings_of_any_length(zarr_format: int, tmp_path: Path) -> None:
    codec = CODECS[zarr_format]()
    words = zarr.create_array(
        tmp_path, shape=2, dtype=str, compressors=codec, zarr_format=zarr_format
    )
    words[:] = ["one", "three"]
    assert list(zarr.open_array(tmp_path)[:]) == ["one", "three"]


@each_format
def test_a_chunk_is_an_archive_made_with_the_hint_on_one_thread(
    zarr_format: int, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    asked, options = [], aifvzip._native.Options
    monkeypatch.setattr(aifvzip._native, "Options", lambda **kw: asked.append(kw) or options(**kw))
    write(tmp_path, NUMBERS, zarr_format, compressors=CODECS[zarr_format](level="best"))
    assert {(kw["level"], kw["element_type"], kw["threads"]) for kw in asked} == {
        ("best", "i16", 1)
    }

    chunk = tmp_path / {2: "0.0", 3: "c/0/0"}[zarr_format]
    assert command("decompress", "-c", chunk) == NUMBERS[:40].tobytes()
    chunk.write_bytes(chunk.read_bytes()[:-1])
    with pytest.raises(aifvzip.TruncatedError):
        zarr.open_array(tmp_path)[:]


@each_format
def test_a_frozen_store_opens_in_a_fresh_process_without_our_import(zarr_format: int) -> None:
    script = """if True:
        import hashlib, sys, zarr
        print(hashlib.sha256(zarr.open_array(sys.argv[1], mode="r")[:]).hexdigest())
    """
    digest = python("-c", script, FROZEN / f"format-{zarr_format}.zarr")
    assert digest.strip() == hashlib.sha256(NUMBERS).hexdigest()


def test_the_stored_names_and_settings_never_change(tmp_path: Path) -> None:
    write(tmp_path / "2", NUMBERS, 2)
    stored = json.loads((tmp_path / "2/.zarray").read_text())["compressor"]
    assert stored == {"id": "aifvzip", "level": "default"}
    assert numcodecs.get_codec({"id": "aifvzip"}) == CODECS[2]()

    write(tmp_path / "3", NUMBERS, 3)
    stored = json.loads((tmp_path / "3/zarr.json").read_text())["codecs"][-1]
    assert stored == {"name": "aifvzip", "configuration": {"level": "default"}}
    assert CODECS[3].from_dict({"name": "aifvzip"}) == CODECS[3]()


@each_format
def test_a_codec_pickles_and_checks_its_level(zarr_format: int) -> None:
    codec = CODECS[zarr_format]
    assert pickle.loads(pickle.dumps(codec(level="fast"))) == codec(level="fast") != codec()
    with pytest.raises(ValueError, match="level"):
        codec(level=3)


def test_numcodecs_fills_an_out_of_the_exact_length() -> None:
    codec, numbers = CODECS[2](), np.asfortranarray(NUMBERS)
    out = np.empty_like(numbers)
    assert codec.decode(codec.encode(numbers), out) is out
    assert (out == numbers).all()
    with pytest.raises(ValueError, match="12000 bytes"):
        codec.decode(codec.encode(numbers), bytearray(12_001))
