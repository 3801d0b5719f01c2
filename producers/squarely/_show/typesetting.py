"""Formulas and users' text in LaTeX and in MathML. No character of a name acts as a command or as markup."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from flint import fmpq
from markupsafe import Markup

from .._values.kernel import spell_monomial
from .description import Line
from .formula import MINUS, SPACED, Cited, Exponent, Formula, Grid, Symbol, Token, Words
from .page import Content, tag

GREEK_NAMES = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon varphi chi psi omega"
)
GREEK = dict(zip("αβγδεζηθικλμνξπρστυφχψω", GREEK_NAMES.split(), strict=True))
INDEXED = re.compile(rf"([A-Za-z{''.join(GREEK)}])(?:_?([0-9]{{1,9}}(?:_[0-9]{{1,9}}){{0,3}}))?")
UNBROKEN = 20
WIDEST_FRACTION = 44
LATEX_SIGNS = {
    ">=": r" \ge ", "<=": r" \le ", MINUS: "-", "*": r"\,\allowbreak ", ",": r",\allowbreak\ ", " ": r"\ \allowbreak ",
}  # fmt: skip
MATHML_SIGNS = {">=": "≥", "<=": "≤", "-": "\N{MINUS SIGN}", MINUS: "\N{MINUS SIGN}"}


def subscripts(names: Iterable[str]) -> dict[str, tuple[str, str]]:
    """The letter and the subscript of names like x, x1 and x_1, unless two would then look alike."""
    matches = {name: match for name in {*names, "x"} if (match := INDEXED.fullmatch(name))}
    parts = {name: (match[1], (match[2] or "").replace("_", ",")) for name, match in matches.items()}
    counts = Counter(parts.values())
    return {name: part for name, part in parts.items() if counts[part] == 1}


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


def prose(text: str) -> str:
    """Any text as a LaTeX sentence. A word that is not plain is set `verbatim`."""
    words = text.split(" ")
    return " ".join(word if re.fullmatch(r"[A-Za-z0-9,.:;()'/-]{0,30}", word) else verbatim(word) for word in words)


def _digits(text: str) -> str:
    """Long runs may break across lines."""
    return "\\allowbreak\n".join(text[start : start + UNBROKEN] for start in range(0, len(text), UNBROKEN))


class Latex:
    def __init__(self, names: Iterable[str]) -> None:
        self.subscripts = subscripts(names)

    def line(self, line: Line) -> str:
        return "".join(prose(part) if isinstance(part, str) else f"${self.formula(part)}$" for part in line)

    def formula(self, formula: Formula) -> str:
        return "{}" * (formula[0] in ("+", "-", "=")) + "".join(map(self._token, formula))

    def _token(self, token: Token) -> str:
        match token:
            case Symbol(name, True) if name in self.subscripts:
                letter, index = self.subscripts[name]
                return (rf"{{\{GREEK[letter]}}}" if letter in GREEK else letter) + (f"_{{{index}}}" if index else "")
            case Symbol(name):
                return verbatim(spell_monomial((name,)))
            case Exponent(value):
                return f"^{{{value}}}"
            case Cited(kind, index):
                return f"{kind}_{{{index}}}" if kind.isupper() else rf"\mbox{{[{kind} {index}]}}"
            case Words(text):
                return rf"\mbox{{{text}}}"
            case Grid(rows):
                cells = r" \\ ".join(" & ".join(map(self.formula, row)) for row in rows)
                return rf"\begin{{pmatrix}}{cells}\end{{pmatrix}}"
            case fmpq() if token.q == 1:
                return _digits(str(token))
            case fmpq() if max(len(str(token.p)), len(str(token.q))) <= WIDEST_FRACTION:
                return rf"\tfrac{{{token.p}}}{{{token.q}}}"
            case fmpq():
                return rf"({_digits(str(token.p))}/\allowbreak {_digits(str(token.q))})"
        return LATEX_SIGNS.get(token, f" {token} " if token in SPACED else _digits(token))


class MathML:
    """Browsers break no line inside a `math` element, so each term has one of its own."""

    def __init__(self, names: Iterable[str]) -> None:
        self.subscripts = subscripts(names)

    def line(self, line: Line) -> Content:
        return [part if isinstance(part, str) else self.formula(part) for part in line]

    def formula(self, formula: Formula) -> Markup:
        return Markup("<wbr>").join(tag("math", term) for term in self._terms(formula))

    def _terms(self, formula: Formula) -> Iterator[list[Markup]]:
        term: list[Markup] = []
        for before, token in zip([None, *formula], formula, strict=False):
            if term and (token in ("+", "-", "=", ">=", ">", "<=", "<") or before in (",", " ")):
                yield term
                term = []
            term.append(
                tag("msup", term.pop(), tag("mn", token.value)) if isinstance(token, Exponent) else self._token(token)
            )
        yield term

    def _token(self, token: Token) -> Markup:
        match token:
            case Symbol(name, True) if name in self.subscripts:
                letter, index = self.subscripts[name]
                return tag("msub", tag("mi", letter), tag("mn", index)) if index else tag("mi", letter)
            case Symbol(name):
                return tag("mi", spell_monomial((name,)), mathvariant="normal", class_="name")
            case Cited(kind, index):
                return (
                    tag("msub", tag("mi", kind), tag("mn", index))
                    if kind.isupper()
                    else tag("mtext", f"[{kind} {index}]")
                )
            case Words(text):
                return tag("mtext", text)
            case Grid(rows):
                cells = (tag("mtr", (tag("mtd", list(self._terms(entry))) for entry in row)) for row in rows)
                return tag("mrow", tag("mo", "("), tag("mtable", cells), tag("mo", ")"))
            case fmpq():
                return (
                    tag("mn", str(token))
                    if token.q == 1
                    else tag("mfrac", tag("mn", str(token.p)), tag("mn", str(token.q)))
                )
            case "*" | " ":
                return tag("mspace", width=".15em" if token == "*" else ".4em")
            case "(" | ")" | "[" | "]":
                return tag("mo", token, stretchy="false")
            case str() if token[-1].isdigit():
                return tag("mn", token.replace("-", MATHML_SIGNS["-"]))
        return tag("mo", MATHML_SIGNS.get(str(token), str(token)), form="prefix" if token == MINUS else "infix")
