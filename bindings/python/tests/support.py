"""Seeded inputs, and other processes."""

import os
import random
import subprocess
import sys
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
REPOSITORY = PACKAGE.parents[1]
MIB = 1 << 20

# Only there to turn a hang into a failure.
PATIENCE_SECONDS = 600


def skewed(length: int, seed: int = 0) -> bytes:
    """Letters, of which "a" takes about 70%."""
    letters = b"a" * 180 + b"b" * 40 + b"c" * 20 + b"d" * 12 + b"\n" * 4
    return random.Random(seed).randbytes(length).translate(letters)


def run(*arguments: str | Path, stdin: bytes = b"") -> bytes:
    done = subprocess.run(arguments, input=stdin, capture_output=True, timeout=PATIENCE_SECONDS)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


def python(*arguments: str | Path) -> str:
    return run(sys.executable, *arguments).decode()


def command(*arguments: str | Path, stdin: bytes = b"") -> bytes:
    """Run the `aifvzip` command that `cargo build` has made."""
    target = Path(os.environ.get("CARGO_TARGET_DIR", REPOSITORY / "target"))
    return run(target / "debug" / "aifvzip", *arguments, stdin=stdin)
