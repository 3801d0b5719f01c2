"""The tokens of the two algebraic formats, OPB and LP, with the line of each."""

from bisect import bisect_right

from ..._values.errors import Malformed
from .draft import Draft, Relation

# A number takes in stray points and commas, so that `1,5` is refused whole and never read as two tokens.
NUMBER = r"[0-9.][0-9.]*+(?>,[0-9][0-9.]*+)*+(?:[eE][+-]?[0-9]++)?(?:/[0-9]++)?"
NUMBER_STARTS = frozenset("0123456789.")
RELATIONS: dict[str, Relation] = {
    "<=": "<=", "=<": "<=", "≤": "<=", "<": "<",
    ">=": ">=", "=>": ">=", "≥": ">=", ">": ">",
    "=": "=", "==": "=",
}  # fmt: skip
END = "\n"


class Tokens:
    """A list of words that ends in `END`, twice, so that a parser may always look one word ahead."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.words: list[str] = []
        self._starts: list[int] = []
        self._lines: list[int] = []

    def add_line(self, words: list[str]) -> None:
        if words:
            self._starts.append(len(self.words))
            self._lines.append(self.draft.line)
            self.words += words

    def close(self) -> None:
        self.words += [END, END]

    def line_of(self, index: int) -> int:
        """The line of a word. `END` is on the last line."""
        return self._lines[bisect_right(self._starts, index) - 1] if self._lines else self.draft.line

    def line_end(self, index: int) -> int:
        """The index after the last word of a word's line."""
        following = bisect_right(self._starts, index)
        return self._starts[following] if following < len(self._starts) else len(self.words) - 2

    def go_to(self, index: int) -> None:
        self.draft.line = self.line_of(index)

    def unexpected(self, index: int, expected: str) -> Malformed:
        self.go_to(index)
        word = self.words[index]
        found = "nothing more: is the text truncated?" if word == END else f"{word!r:.40}"
        return Malformed(f"expected {expected}, found {found}")
