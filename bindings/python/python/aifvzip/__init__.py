"""An entropy coder built on provably optimal AIFV codes.

It gains from bytes and numbers that are unevenly frequent, and finds no repeated strings.

>>> import aifvzip
>>> archive = aifvzip.compress(b"aaaaaaab" * 1000)
>>> aifvzip.decompress(archive) == b"aaaaaaab" * 1000
True

`open` reads and writes files, `solve` finds the optimal code for given counts, and `SavedCode`
codes short messages. `aifvzip.zarr` and `aifvzip.numcodecs` hold the codecs for array stores.
"""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from . import _native
from ._buffers import ElementType
from ._errors import Error, FormatError, SavedCodeError, TooLargeError, TruncatedError
from ._file import AifvFile, open
from ._memory import compress, decoded_length, decompress
from ._options import Level, Model
from ._saved_code import SavedCode
from ._solve import Code, Codeword, solve

__version__ = _native.VERSION

__all__ = [
    "AifvFile",
    "Code",
    "Codeword",
    "ElementType",
    "Error",
    "FormatError",
    "Level",
    "Model",
    "SavedCode",
    "SavedCodeError",
    "TooLargeError",
    "TruncatedError",
    "compress",
    "decoded_length",
    "decompress",
    "open",
    "solve",
]


# Hidden from type checkers, which would otherwise accept any misspelt name.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> ModuleType:
        """Import the modules that need other packages only when they are used."""
        if name in ("numcodecs", "zarr"):
            return import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
