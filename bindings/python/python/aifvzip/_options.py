"""The keyword arguments that several functions share."""

from typing import Literal, TypeAlias, get_args

from . import _native
from ._saved_code import SavedCode

Level: TypeAlias = Literal["fast", "default", "best"]
Model: TypeAlias = Literal["auto", "none"]


def native_code(code: SavedCode | None) -> _native.SavedCode | None:
    if code is None:
        return None
    if not isinstance(code, SavedCode):
        raise TypeError(f"code must be a SavedCode, not {type(code).__name__!r}")
    return code._native


def check_level(level: Level) -> None:
    """For a codec, which must refuse a wrong level before a store records it."""
    if level not in get_args(Level):
        raise ValueError(f"level must be one of {get_args(Level)}, not {level!r}")
