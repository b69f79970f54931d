"""`solve` and saved codes."""

import io
import itertools
import pickle
from collections import Counter
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from support import command, skewed

import aifvzip

COUNTS = [45, 30, 20, 5]


@pytest.mark.parametrize(
    "counts",
    [
        COUNTS,
        np.array(COUNTS, "u1"),
        [0.45, 0.3, 0.2, 0.05],
        np.array(COUNTS) / 100,
        [Fraction(count, 7) for count in COUNTS],
        Counter(dict(zip("abcd", COUNTS, strict=True))),
    ],
)
def test_every_form_of_counts_gives_the_exact_optimum(counts: list[int]) -> None:
    code = aifvzip.solve(counts)
    assert code.cost == code.lower_bound == Fraction(6553, 3780)
    assert (code.optimal, code.trees) == (True, 3)


def test_one_tree_is_huffman_and_a_zero_count_has_no_codeword() -> None:
    code = aifvzip.solve({"a": 2, "never": 0, ("b",): 1, None: 1}, trees=1)
    assert code.cost == Fraction(3, 2)
    lengths = {symbol: len(word.bits) for symbol, word in code.codewords[0].items()}
    assert lengths == {"a": 1, ("b",): 2, None: 2}


def test_a_search_out_of_budget_says_so() -> None:
    code = aifvzip.solve([900, *range(1, 60)], budget=1)
    assert not code.optimal
    assert code.lower_bound < code.cost


def test_a_message_is_its_codewords_and_comes_back() -> None:
    code = pickle.loads(pickle.dumps(aifvzip.solve({"a": 90, "b": 7, "c": 3})))
    for message in itertools.product("abc", repeat=4):
        bits, tree = "", 0
        for symbol in message:
            word, tree = code.codewords[tree][symbol]
            bits += word
        assert code.encode(message) == bits
        assert code.decode(bits, 4) == list(message)


def test_a_bad_message_says_why() -> None:
    code = aifvzip.solve([1, 1], trees=1)
    with pytest.raises(ValueError, match="no symbol 2"):
        code.encode([2])
    for bits, length, message in [("0x", 2, "only 0 and 1"), ("0", 2, "end"), ("000", 2, "bit")]:
        with pytest.raises(ValueError, match=message):
            code.decode(bits, length)
    with pytest.raises(MemoryError):
        aifvzip.solve([1]).decode("", 1 << 62)


@pytest.mark.parametrize(
    ("counts", "trees", "error", "message"),
    [
        ([], 3, ValueError, "no symbol"),
        ([1, -1], 3, ValueError, "negative"),
        ([1, float("nan")], 3, ValueError, "finite"),
        ([1, 10**400], 3, ValueError, r"2\*\*63"),
        ([1] * 5000, 3, ValueError, "limit is 4096"),
        ("12", 3, TypeError, "number"),
        (COUNTS, 6, ValueError, "1 to 5 trees"),
    ],
    ids=range(7),
)
def test_bad_counts_say_why(
    counts: list[int], trees: int, error: type[Exception], message: str
) -> None:
    with pytest.raises(error, match=message):
        aifvzip.solve(counts, trees)


def test_a_saved_code_is_that_of_the_command(tmp_path: Path) -> None:
    sample, file = tmp_path / "sample", tmp_path / "code.aifvcode"
    sample.write_bytes(skewed(5000))
    command("train", sample, "-o", file)
    code = aifvzip.SavedCode(file.read_bytes())
    assert code == aifvzip.SavedCode.train([skewed(5000)[:9], skewed(5000)[9:]])
    assert pickle.loads(pickle.dumps(code)).to_bytes() == file.read_bytes()

    message = skewed(100, seed=1)
    archive = aifvzip.compress(message, code=code)
    assert command("decompress", "--code", file, stdin=archive) == message
    assert aifvzip.open(io.BytesIO(archive), code=code).read() == message
    with pytest.raises(aifvzip.SavedCodeError, match=f"{code.id:08x}"):
        aifvzip.decompress(archive)


def test_bare_messages() -> None:
    code, message = aifvzip.SavedCode.train(skewed(5000)), skewed(100, seed=1)
    packet = code.encode_message(message)
    assert len(packet) < 25
    assert code.decode_message(packet) == message
    with pytest.raises(aifvzip.TooLargeError):
        code.decode_message(packet, max_length=99)
    with pytest.raises(aifvzip.TruncatedError):
        code.decode_message(b"\xfd" + b"\xff" * 9)
    with pytest.raises(aifvzip.FormatError, match="not a code"):
        aifvzip.SavedCode(packet)
