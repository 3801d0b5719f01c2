"""SDPA's sparse format: minimise c'x where F1*x1 + ... + Fm*xm - F0 is PSD.

A block becomes a matrix row, and a diagonal block, whose size is negative, a plain row for each of its entries.
"""

import re
from collections.abc import Iterator

from flint import fmpq

from ..._values.errors import Malformed
from ..._values.kernel import MatrixRow, Objective, Polynomial, Row
from ..._values.problem import Problem
from .draft import Draft, figure, numbered

_BLANKS = str.maketrans(",(){}", "     ")
_NUMERIC = re.compile(r"[-+]?\.?[0-9]")
_REMARK = re.compile(r'[=*"].*')

Entries = dict[tuple[int, int], Polynomial]


def read_sdpa(text: str, draft: Draft) -> Problem:
    lines = filter(None, (_REMARK.sub("", line).translate(_BLANKS).split() for line in draft.lines(text)))
    count = draft.count(_words(lines, 1, "the number of variables")[0].removeprefix("+"), "the number of variables")
    draft.charge(count)
    many = draft.count(_words(lines, 1, "the number of blocks")[0].removeprefix("+"), "the number of blocks")
    if not count or not many:
        raise Malformed("there must be a variable and a block")
    sizes = [_size(word, draft) for word in _words(lines, many, "the blocks' sizes")]
    names = numbered(count)
    costs = zip(names, map(draft.number, _words(lines, count, "the costs c")), strict=True)
    objective = Objective("min", {(name,): cost for name, cost in costs if cost})
    blocks = _blocks(lines, names, sizes, draft)
    rows, matrices = [], []
    for number, (size, entries) in enumerate(zip(sizes, blocks, strict=True), 1):
        if size < 0:
            rows += [Row(entries.get((i, i), {}), ">=", f"block{number}_{i + 1}") for i in range(-size)]
        else:
            matrices.append(MatrixRow(size, [(*place, p) for place, p in sorted(entries.items())], f"block{number}"))
    return Problem((), tuple(names), tuple(rows), objective, tuple(draft.notes), draft.source, tuple(matrices))


def _words(lines: Iterator[list[str]], count: int, what: str) -> list[str]:
    """The next `count` numbers, which may run over several lines. Text may follow the last of them."""
    words: list[str] = []
    while len(words) < count:
        line = next(lines, None)
        if line is None:
            raise Malformed(f"the file ends before {what}")
        words += line
    if len(words) > count and _NUMERIC.match(words[count]):
        raise Malformed(f"expected {figure(count)} number{'s' * (count > 1)} as {what}, but the line goes on")
    return words[:count]


def _size(word: str, draft: Draft) -> int:
    size = draft.count(word[1:] if word[0] in "+-" else word, "a block's size")
    if not size:
        raise Malformed("a block's size must not be 0")
    if word[0] == "-":
        draft.charge(size)
        return -size
    draft.limits.enforce("order", size)
    return size


def _blocks(lines: Iterator[list[str]], names: list[str], sizes: list[int], draft: Draft) -> list[Entries]:
    """Lines `k block i j value`, in either triangle. An entry may stand twice only with the same value."""
    blocks: list[Entries] = [{} for _ in sizes]
    seen: dict[tuple[int, int, int, int], fmpq] = {}
    for words in lines:
        if len(words) != 5:
            raise Malformed(f"expected `matrix block row column value`, found {' '.join(words)!r:.60}")
        k, block, i, j = (draft.count(word.removeprefix("+"), "an index") for word in words[:4])
        value, (i, j) = draft.number(words[4]), sorted((i, j))
        if k > len(names):
            raise Malformed(f"there is no matrix F{figure(k)}: the last is F{len(names)}")
        if not 1 <= block <= len(sizes):
            raise Malformed(f"there is no block {figure(block)}: they are 1 to {len(sizes)}")
        if i < 1 or j > abs(size := sizes[block - 1]) or (size < 0 and i != j):
            kind = f"{'diagonal, ' * (size < 0)}of order {abs(size)}"
            raise Malformed(f"block {block} is {kind}, and has no entry ({figure(i)}, {figure(j)})")
        if seen.setdefault((k, block, i, j), value) != value:
            raise Malformed(f"entry ({i}, {j}) of block {block} of F{k} stands twice, with different values")
        draft.charge(1)
        if value:
            blocks[block - 1].setdefault((i - 1, j - 1), {})[(names[k - 1],) if k else ()] = value if k else -value
    if not seen:
        raise Malformed("the file ends before the matrices")
    return blocks
