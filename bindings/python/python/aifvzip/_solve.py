"""Optimal codes for given counts, to study and to run bit by bit."""

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar, overload

from . import _native

Symbol = TypeVar("Symbol", bound=Hashable)
Weight: TypeAlias = int | float | Fraction | Decimal

_MAX_TOTAL = 1 << 63


class Codeword(NamedTuple):
    """The bits that code a symbol, and its degree: the tree that codes the next symbol."""

    bits: str
    degree: int


@dataclass(frozen=True)
class Code(Generic[Symbol]):
    """An AIFV code, as `solve` returns it.

    Attributes:
        cost: The long-run bits per symbol.
        optimal: Whether the exact certificate held. If not, the budget ran out first.
        lower_bound: No code with this many trees costs less. It is `cost` for an optimal code.
        codewords: For each tree, each symbol's codeword. A message starts in tree 0.
    """

    cost: Fraction
    optimal: bool
    lower_bound: Fraction
    codewords: tuple[dict[Symbol, Codeword], ...] = field(repr=False, hash=False)

    @property
    def symbols(self) -> list[Symbol]:
        """The symbols that have codewords: those whose count is not zero."""
        return list(self.codewords[0])

    @property
    def trees(self) -> int:
        """The number of trees, of which some may never be reached."""
        return len(self.codewords)

    def encode(self, message: Iterable[Symbol]) -> str:
        """The bits of `message`, as a string of 0 and 1."""
        indices = {symbol: index for index, symbol in enumerate(self.symbols)}
        try:
            return self._checked().encode([indices[symbol] for symbol in message])
        except KeyError as missing:
            raise ValueError(f"the code has no symbol {missing}") from None

    def decode(self, bits: str, length: int) -> list[Symbol]:
        """The `length` symbols that `bits` code.

        Codewords can be empty, so the bits alone do not always tell where a message ends.
        """
        symbols = self.symbols
        return [symbols[index] for index in self._checked().decode(bits, length)]

    def _checked(self) -> _native.Code:
        return _native.Code([[tree[symbol] for symbol in self.symbols] for tree in self.codewords])


@overload
def solve(  # type: ignore[overload-overlap]  # A mapping is also an iterable.
    counts: Mapping[Symbol, Weight], trees: int = 3, *, budget: int | None = None
) -> Code[Symbol]: ...
@overload
def solve(counts: Iterable[Weight], trees: int = 3, *, budget: int | None = None) -> Code[int]: ...
def solve(
    counts: Mapping[Any, Weight] | Iterable[Weight], trees: int = 3, *, budget: int | None = None
) -> Code[Any]:
    """Find the cheapest AIFV code for a source that draws symbols in proportion to `counts`.

    >>> code = solve({"a": 45, "b": 30, "c": 20, "d": 5})
    >>> code.cost, code.optimal
    (Fraction(6553, 3780), True)
    >>> code.decode(code.encode("abad"), 4)
    ['a', 'b', 'a', 'd']

    Args:
        counts: A mapping from symbols to weights, or the weights of the symbols 0, 1, 2 and so on.
            A float stands for the decimal that it prints as.
        trees: The number of trees, from 1 (Huffman) to 5.
        budget: The steps after which the search settles for a code that is not proved optimal.
    """
    # Anything with `items` is taken as a mapping, such as a pandas Series.
    pairs = list(counts.items() if hasattr(counts, "items") else enumerate(counts))
    symbols = [symbol for symbol, _ in pairs]
    if len(set(symbols)) < len(symbols):
        raise ValueError("a symbol is listed twice")
    found = _native.solve(_whole_numbers([_exact(weight) for _, weight in pairs]), trees, budget)
    coded = [symbols[index] for index in found["symbols"]]
    return Code(
        cost=Fraction(found["cost"]),
        optimal=found["optimal"],
        lower_bound=Fraction(found["lower_bound"]),
        codewords=tuple(
            dict(zip(coded, map(Codeword._make, tree), strict=True)) for tree in found["trees"]
        ),
    )


def _exact(weight: object) -> Fraction:
    if not isinstance(weight, Real | Decimal):
        raise TypeError(f"a count must be a number, not {type(weight).__name__!r}")
    if weight != weight or weight == math.inf or weight < 0:
        raise ValueError(f"a count must be finite and not negative, but one is {weight}")
    return Fraction(weight if isinstance(weight, int) else str(weight))


def _whole_numbers(weights: list[Fraction]) -> list[int]:
    scale = math.lcm(*(weight.denominator for weight in weights))
    counts = [int(weight * scale) for weight in weights]
    if sum(counts) > _MAX_TOTAL:
        raise ValueError("as whole numbers, the counts add up to more than 2**63; round them")
    return counts
