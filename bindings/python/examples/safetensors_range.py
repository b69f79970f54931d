"""Shrink a safetensors file, and read one tensor back without decompressing the rest."""

import argparse
import json
import shutil
from pathlib import Path

import aifvzip

# A safetensors file is the length of its JSON header, that header, and then the tensors' bytes.
LENGTH_BYTES = 8


def shrink(source: Path) -> Path:
    """Write the archive of `source` beside it."""
    archive = source.with_name(f"{source.name}.aifv")
    with source.open("rb") as weights, aifvzip.open(archive, "xb") as compressed:
        shutil.copyfileobj(weights, compressed)
    return archive


def read_tensor(archive: Path, name: str) -> tuple[str, list[int], bytes]:
    """The type, shape and bytes of a tensor. Only its blocks and the header's are decoded."""
    with aifvzip.open(archive) as file:
        header_length = int.from_bytes(file.read(LENGTH_BYTES), "little")
        tensors = json.loads(file.read(header_length))
        if name not in tensors:
            raise SystemExit(f"no tensor is named {name}; the file has {', '.join(tensors)}")
        start, end = tensors[name]["data_offsets"]
        file.seek(LENGTH_BYTES + header_length + start)
        return tensors[name]["dtype"], tensors[name]["shape"], file.read(end - start)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="a .safetensors file")
    parser.add_argument("tensor", help="the name of the tensor to read back")
    arguments = parser.parse_args()

    archive = shrink(arguments.file)
    print(f"{archive}: {arguments.file.stat().st_size} -> {archive.stat().st_size} bytes")
    element_type, shape, data = read_tensor(archive, arguments.tensor)
    print(f"{arguments.tensor}: {element_type} {shape}, {len(data)} bytes")


if __name__ == "__main__":
    main()
