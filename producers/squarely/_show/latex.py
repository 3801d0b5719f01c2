"""Accepted certificates as LaTeX: a statement and its proof, exact, or in outline past a stated length."""

import re
from collections.abc import Iterable, Iterator, Sequence

from .._values.kernel import grammar as f
from .accepted import Accepted
from .description import Description, Item
from .formula import Symbol, joined
from .summands import step_length
from .typesetting import Latex, prose, verbatim
from .words import clipped, counted, variables_in

WHOLE_PROOF = 5000
SHORT = 300
MOST_LISTED = 60
STEPS_OF_AN_OUTLINE = 8
OPENING = r"""% Written by Squarely. This compiles as it is, and can be \input into a paper that loads amsmath.
% To paste it, copy what stands between the two rules.
\def\squarelyend{}
\expandafter\ifx\csname @nodocument\endcsname\relax\else
  \documentclass{article}
  \usepackage{amsmath}
  \begin{document}
  \def\squarelyend{\end{document}}
\fi
% ------------------------------------------------------------------------------
\par\begingroup\emergencystretch=.5\linewidth
"""
CLOSING = r"""\endgroup
% ------------------------------------------------------------------------------
\squarelyend
"""


def latex_of(certificates: Sequence[Accepted]) -> str:
    paragraphs = (paragraph for accepted in certificates for paragraph in Write(accepted).paragraphs())
    return OPENING + "\n\n".join(map(_wrapped, paragraphs)) + "\n" + CLOSING


def _wrapped(paragraph: str) -> str:
    """Short source lines: TeX's input buffer is finite. A space after a backslash is a command, and stays."""
    return re.sub(r"([^\n]{90,}?(?<!\\)) (?=\S)", "\\1\n", paragraph)


def _block(items: Iterable[str]) -> str:
    """Formulas one under another. TeX breaks a long one at its signs, and a long list at the page's end."""
    layout = r"\leftmargin=3.5em \itemindent=-2em \itemsep=2pt \parsep=0pt \topsep=3pt"
    body = "\n".join(rf"\item\relax {item}" for item in items)
    return f"\\begin{{list}}{{}}{{{layout}}}\\raggedright\\lineskip=3pt\\lineskiplimit=2pt\n{body}\n\\end{{list}}"


class Write:
    """One certificate's paragraphs."""

    def __init__(self, accepted: Accepted) -> None:
        self.accepted, self.statement, self.tex = accepted, accepted.statement, Latex(accepted.names)
        self.whole = sum(step_length(accepted.lemmas[index].step) for index in accepted.needed) <= WHOLE_PROOF
        room = WHOLE_PROOF if self.whole else SHORT
        self.told = Description(accepted, room, room)

    def paragraphs(self) -> Iterator[str]:
        report = self.accepted.report
        yield "\n".join(self.proposition())
        yield "\n".join(self.proof())
        yield (
            r"\smallskip{\footnotesize\raggedright\noindent Squarely's kernel checked the certificate "
            rf"{verbatim(report['file'])} in exact arithmetic. "
            f"Its statement has the digest {verbatim(report['digest'])}."
            + "".join(f" Note: {prose(clipped(note, 2000))}." for note in report.get("notes", ()))
            + r"\par}"
        )

    def item(self, item: Item) -> list[str]:
        """A short identity stays on one line."""
        head = (
            f"{item.title.capitalize()}{f' ({verbatim(item.name)})' if item.name else ''}: {self.tex.line(item.head)}"
        )
        body = list(map(self.tex.line, item.body))
        if sum(map(len, body)) <= 240 and all(len(line) == 1 for line in item.body):
            return [r"\allowbreak ".join([head, *body])]
        return [head, *(rf"\quad{{}}{line}" for line in body)]

    def proposition(self) -> Iterator[str]:
        accepted, statement, tex = self.accepted, self.statement, self.tex
        yield r"\medskip\noindent\textbf{Proposition.}"
        if accepted.meaning:
            yield rf"{prose(accepted.meaning)} This is stated as follows.\par"
        if len(accepted.names) > MOST_LISTED:
            yield f"Take the certificate's {variables_in(statement)}."
        elif statement.boolean or statement.real:
            kinds = ((statement.boolean, r"$\in \{0,1\}$"), (statement.real, "be real"))
            groups = (
                f"{tex.line([joined(([Symbol(x)] for x in names), ',')])} {kind}" for names, kind in kinds if names
            )
            yield f"Let {' and let '.join(groups)}."
        yield from self.rows()
        if statement.objective is not None:
            yield "The objective is" + _block([tex.line([self.told.formula(statement.objective.polynomial), "."])])
        yield "Then" + _block(self.claims())
        if any(isinstance(claim, f.Bracket | f.Unprovable) for claim in statement.claims):
            yield r"Here $S_t$ is the moment relaxation of degree $t$, and $K_t$ is its part in the affine hull"
            yield "of the solutions' moments."

    def rows(self) -> Iterator[str]:
        accepted, statement, count = (
            self.accepted,
            self.statement,
            len(self.statement.rows) + len(self.statement.matrices),
        )
        rows, matrices = list(range(len(statement.rows))), list(range(len(statement.matrices)))
        if count > MOST_LISTED:
            most = None if self.whole else STEPS_OF_AN_OUTLINE
            rows, matrices = list(accepted.rows_used[:most]), list(accepted.matrices_used[:most])
            yield f"A solution is a point that satisfies the certificate's {count:,} rows"
            yield "\\unskip, among them" if rows or matrices else "\\unskip."
        else:
            yield "A solution is a point with" if count else "Every point is a solution."
        if items := [*map(self.told.row, rows), *map(self.told.matrix, matrices)]:
            yield _block(line for item in items for line in self.item(item))
        if assumed := sum(row.assumed for row in statement.rows):
            yield rf"\textbf{{Assumed without proof: {counted(assumed, 'equation')} among the rows.}}"

    def claims(self) -> Iterator[str]:
        claims = self.statement.claims
        for index, claim in enumerate(claims[:SHORT]):
            exact, rounded = (self.tex.line(self.told.claim(claim, exact=exact)) for exact in (True, False))
            yield f"{self.label(index)}{exact}." + (f" Rounded outward, {rounded}." if rounded != exact else "")
        if len(claims) > SHORT:
            yield f"and {len(claims) - SHORT:,} more, as the certificate states."

    def label(self, index: int) -> str:
        claims = self.statement.claims
        return f"({verbatim(claims[index].name) or index + 1}) " if claims[index].name or len(claims) > 1 else ""

    def proof(self) -> Iterator[str]:
        accepted, told = self.accepted, self.told
        yield rf"\medskip\noindent\textit{{{'Proof' if self.whole else 'Outline of the proof'}.}}"
        listed = list(accepted.needed) if self.whole else accepted.listed(STEPS_OF_AN_OUTLINE)
        if not self.whole:
            yield f"The certificate holds all of it. Here are {len(listed):,} of its {len(accepted.needed):,} steps."
        yield from map(self.tex.line, told.conventions())
        yield from (_block(self.item(told.step(index))) for index in listed)
        for index, (claim, _, pieces) in zip(range(MOST_LISTED), accepted.claims(), strict=False):
            yield f"The claim {self.label(index)}rests on" + _block(map(self.tex.line, told.evidence(claim, pieces)))
        if len(accepted.theorems) > MOST_LISTED:
            yield "The certificate has the evidence for the other claims."
        yield r"\nobreak\hfill\fbox{\rule{0pt}{1pt}\rule{1pt}{0pt}}"
