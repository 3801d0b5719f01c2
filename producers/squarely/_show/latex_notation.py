"""Formulas and users' text in LaTeX. The output is ASCII, and no character of a name acts as a command."""

import re
from collections.abc import Sequence
from itertools import groupby

from flint import fmpq

from .._values.kernel import Monomial, spell_monomial
from .notation import Notation

GREEK_NAMES = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon varphi chi psi omega"
)
GREEK = dict(zip("αβγδεζηθικλμνξπρστυφχψω", GREEK_NAMES.split(), strict=True))
INDEXED = re.compile(rf"([A-Za-z{''.join(GREEK)}])(?:_?([0-9]{{1,9}}(?:_[0-9]{{1,9}}){{0,3}}))?")
UNBROKEN = 20
WIDEST_FRACTION = 44


def verbatim(text: str) -> str:
    """In typewriter type, for text or math mode. What is not printable ASCII appears as its code point."""
    runs = ("".join(map(_character, text[start : start + UNBROKEN])) for start in range(0, len(text), UNBROKEN))
    return "\\allowbreak%\n".join(rf"\textup{{\texttt{{{run}}}}}" for run in runs)


def _character(character: str) -> str:
    if character.isascii() and character.isalnum():
        return character
    if " " <= character <= "~":
        return r"\ " if character == " " else rf"\symbol{{{ord(character)}}}{{}}"
    return rf"\symbol{{60}}U+{ord(character):04X}\symbol{{62}}"


def digits(number: object) -> str:
    """Long runs may break across lines."""
    text = str(number)
    return "\\allowbreak\n".join(text[start : start + UNBROKEN] for start in range(0, len(text), UNBROKEN))


class LatexNotation(Notation):
    """x1 and x_1 are set with a subscript, unless two names would then look alike."""

    brackets = r"\bigl(", r"\bigr)"
    square = "^{2}"

    def __init__(self, names: Sequence[str]) -> None:
        groups = groupby(sorted(names, key=_subscripted), _subscripted)
        self.symbols = {}
        for symbol, members in ((symbol, list(members)) for symbol, members in groups):
            for name in members:
                self.symbols[name] = symbol if symbol and len(members) == 1 else verbatim(spell_monomial((name,)))

    def number(self, value: fmpq) -> str:
        sign, top, bottom = "-" if value < 0 else "", str(abs(value.p)), str(value.q)
        if value.q == 1:
            return sign + digits(top)
        if max(len(top), len(bottom)) <= WIDEST_FRACTION:
            return rf"{sign}\tfrac{{{top}}}{{{bottom}}}"
        return rf"{sign}({digits(top)}/\allowbreak {digits(bottom)})"

    def monomial(self, monomial: Monomial) -> str:
        powers = ((self.symbols[name], len(list(repeats))) for name, repeats in groupby(monomial))
        factors = [symbol + (f"^{{{power}}}" if power > 1 else "") for symbol, power in powers]
        plain = len(factors) <= 8 and not any("texttt" in factor for factor in factors)
        return (" " if plain else r" \cdot ").join(factors) or "1"

    def product(self, factors: list[str]) -> str:
        return r"\,".join(factors) if sum(map(len, factors)) <= 2 * UNBROKEN else r"\,\allowbreak ".join(factors)

    def reference(self, kind: str, index: int) -> str:
        return rf"\mathsf{{{'R' if kind == 'row' else 'L'}}}_{{{index}}}"


def _subscripted(name: str) -> str:
    if not (match := INDEXED.fullmatch(name)):
        return ""
    letter = rf"{{\{GREEK[match[1]]}}}" if match[1] in GREEK else match[1]
    return letter + (f"_{{{match[2].replace('_', ',')}}}" if match[2] else "")
