"""Accepted certificates as LaTeX: a statement and its proof, exact, or in outline past a stated length."""

import re
from collections.abc import Iterable, Iterator, Sequence

from .._values.kernel import Polynomial
from .._values.kernel import grammar as f
from .accepted import Accepted
from .latex_notation import LatexNotation, digits, verbatim
from .summands import length, outline, sos_length, sos_outline, square_summands, step_length, summands
from .words import bound_is_claimed, bracket_ends, counted, figure, variables_in

WHOLE_PROOF = 5000
SHORT = 300
MOST_LISTED = 60
STEPS_OF_AN_OUTLINE = 8
RELATIONS = {">=": r"\ge", ">": ">", "=": "="}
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
        self.accepted, self.statement = accepted, accepted.statement
        self.names = [*self.statement.boolean, *self.statement.real]
        self.tex = LatexNotation(self.names)
        self.whole = sum(step_length(accepted.lemmas[index].step) for index in accepted.needed) <= WHOLE_PROOF

    def paragraphs(self) -> Iterator[str]:
        yield "\n".join(self.proposition())
        yield "\n".join(self.proof())
        digest = verbatim(self.accepted.report["digest"])
        yield (
            r"\smallskip{\footnotesize\raggedright\noindent Squarely's kernel checked the certificate "
            rf"{verbatim(self.accepted.report['file'])} in exact arithmetic. Its statement has the digest "
            rf"{digest}.\par}}"
        )

    def formula(self, p: Polynomial, most: int = WHOLE_PROOF) -> str:
        if length(p) > most:
            return rf"\mbox{{(the certificate's polynomial with {counted(len(p), 'term')})}}"
        return self.tex.polynomial(p)

    def proposition(self) -> Iterator[str]:
        statement = self.statement
        yield r"\medskip\noindent\textbf{Proposition.}"
        if len(self.names) > MOST_LISTED:
            yield f"Take the certificate's {variables_in(statement)}."
        elif self.names:
            kinds = ((statement.boolean, r"$\in \{0,1\}$"), (statement.real, "be real"))
            groups = (f"{self.listed(names)} {kind}" for names, kind in kinds if names)
            yield f"Let {' and let '.join(groups)}."
        yield from self.rows()
        if statement.objective is not None:
            yield "The objective is" + _block([rf"$\mathsf{{f}} = {self.formula(statement.objective.polynomial)}$."])
        claims = [
            f"{self.label(i)} {line}".lstrip() for i, claim in enumerate(statement.claims) for line in self.claim(claim)
        ]
        rest = [f"and {len(claims) - SHORT:,} more, as the certificate states."] if len(claims) > SHORT else []
        yield "Then" + _block(claims[:SHORT] + rest)
        if any(isinstance(claim, f.Bracket) for claim in statement.claims):
            yield r"Here $S_t$ is the moment relaxation of degree $t$, and $K_t$ is its part in the affine hull"
            yield "of the solutions' moments."

    def listed(self, names: Sequence[str]) -> str:
        return ", ".join(f"${self.tex.monomial((name,))}$" for name in names)

    def rows(self) -> Iterator[str]:
        rows = self.statement.rows
        shown: Sequence[int] = range(len(rows))
        if len(rows) > MOST_LISTED:
            shown = self.accepted.rows_used[: None if self.whole else STEPS_OF_AN_OUTLINE]
            yield f"A solution is a point that satisfies the certificate's {len(rows):,} rows"
            yield "\\unskip, among them" if shown else "\\unskip."
        else:
            yield "A solution is a point with" if rows else "Every point is a solution."
        if shown:
            yield _block(self.row(index) for index in shown)
        if assumed := sum(row.assumed for row in rows):
            yield rf"\textbf{{Assumed without proof: {counted(assumed, 'equation')} among the rows.}}"

    def row(self, index: int) -> str:
        row = self.statement.rows[index]
        remarks = ", ".join(filter(None, [verbatim(row.name), "assumed" if row.assumed else ""]))
        formula = f"{self.tex.reference('row', index)} := {self.formula(row.polynomial)} {RELATIONS[row.relation]} 0"
        return f"${formula}$" + (rf"\quad ({remarks})" if remarks else "")

    def claim(self, claim: f.AnyClaim) -> list[str]:
        number, objective = self.tex.number, self.statement.objective
        upper = objective is not None and objective.sense == "max"
        extreme, side = ("maximum", r"\le") if upper else ("minimum", r"\ge")
        top = claim.degree if isinstance(claim, f.Inequality | f.Infeasible) else None
        within = "" if top is None else f", with a proof of degree at most {top}"
        match claim:
            case f.Inequality(p, strict):
                lines = [f"${self.formula(p)} {RELATIONS['>' if strict else '>=']} 0$ on every solution{within}"]
            case f.Infeasible():
                lines = [f"there is no solution{within}"]
            case f.Equations(equations):
                lines = [f"${self.formula(p, SHORT)} = 0$ on every solution" for p in equations or [{}]]
            case f.Solution(p, value):
                left = r"\mathsf{f}" if objective is not None and p == objective.polynomial else self.formula(p)
                lines = [f"${left} = {number(value)}$ at some solution"]
            case f.Unprovable(p, degree):
                lines = [rf"${self.formula(p)} \ge 0$ has no sum-of-squares proof of degree {degree}"]
            case f.Bound(value):
                rounded = figure(value, up=upper)
                sign = "=" if rounded == figure(value, up=not upper) else side
                further = "" if rounded == str(value) else f" {sign} {digits(rounded)}"
                lines = [rf"$\mathsf{{f}} {side} {number(value)}{further}$ on every solution"]
            case f.Optimum(value):
                lines = [rf"the {extreme} of $\mathsf{{f}}$ over the solutions is ${number(value)}$"]
            case f.Bracket(body, degree, attained, proved):
                exact = r",\allowbreak ".join(map(number, sorted([attained, proved])))
                outward = r",\allowbreak ".join(map(digits, bracket_ends(claim)))
                further = "" if attained.q == proved.q == 1 else rf" \subseteq [{outward}]"
                lines = [rf"the {extreme} of $\mathsf{{f}}$ over ${body}_{{{degree}}}$ lies in $[{exact}]{further}$"]
                if not bound_is_claimed(claim, self.statement):
                    lines[0] += rf", and $\mathsf{{f}} {side} {number(proved)}$ on every solution"
        return [f"{line}." for line in lines]

    def label(self, index: int) -> str:
        claims = self.statement.claims
        return f"({verbatim(claims[index].name) or index + 1})" if claims[index].name or len(claims) > 1 else ""

    def proof(self) -> Iterator[str]:
        accepted = self.accepted
        yield rf"\medskip\noindent\textit{{{'Proof' if self.whole else 'Outline of the proof'}.}}"
        listed = list(accepted.needed) if self.whole else accepted.listed(STEPS_OF_AN_OUTLINE)
        if not self.whole:
            yield f"The certificate holds all of it. Here are {len(listed):,} of its {len(accepted.needed):,} steps."
        if listed:
            yield from self.conventions()
        yield from map(self.step, listed)
        for index, (claim, _, pieces) in enumerate(accepted.claims()):
            if index == MOST_LISTED:
                yield "The certificate has the evidence for the other claims."
                break
            if len(accepted.theorems) > 1:
                yield rf"\par\smallskip\noindent {self.label(index)}"
            yield from self.evidence(claim, pieces)
        yield r"\unskip\nobreak\hfill\fbox{\rule{0pt}{1pt}\rule{1pt}{0pt}}"

    def conventions(self) -> Iterator[str]:
        steps = [self.accepted.lemmas[index].step for index in self.accepted.needed]
        if self.statement.boolean and any(step.booleans is None for step in steps):
            yield "Identities are read modulo $x^2 = x$ for each Boolean variable $x$."
        yield r"Each $\mathsf{L}_i$ below is nonnegative on every solution, since each of its summands is."
        pairs = sorted({term.pair for step in steps for term in step.terms if isinstance(term, f.PairMultiple)})
        if pairs:
            plus, minus = (self.tex.reference("step", index) for index in pairs[0])
            yield f"Where two of them are opposite, as ${plus}$ and ${minus}$ are, both vanish on every solution,"
            yield "and so does any multiple."

    def step(self, index: int) -> str:
        step = self.accepted.lemmas[index].step
        most = WHOLE_PROOF if self.whole else SHORT
        head = f"${self.tex.reference('step', index)} := {self.formula(step.polynomial, most)}$"
        if step_length(step) > most:
            return _block([head, rf"\quad$=$ {outline(step)}."])
        return self.identity(head, self.tex.lines(summands(step)))

    def identity(self, head: str, lines: list[str]) -> str:
        lines = [f"${{}}{line}$" for line in lines]
        lines[-1] += "."
        if sum(map(len, lines)) <= 240:
            return _block([r"\allowbreak ".join([head, *lines])])
        return _block([head, *(rf"\quad{line}" for line in lines)])

    def evidence(self, claim: f.AnyClaim, pieces: Sequence[f.Piece]) -> Iterator[str]:
        if isinstance(claim, f.Equations):
            cited = [self.tex.reference("step", x.step) for x in pieces if isinstance(x, f.Conclusion)]
            steps = ", ".join(f"${step}$" for step in cited[:SHORT]) + (r", \dots" if len(cited) > SHORT else "")
            yield f"The two signs of each equation follow, in order, from {steps}." if cited else "This is trivial."
            if rules := sorted({r for c, t, _ in self.accepted.claims() if c is claim for r in t.rules}):
                yield f"The rules used are: {', '.join(rules)}."
            return
        for piece in pieces:
            if isinstance(piece, f.Conclusion):
                yield from self.conclusion(claim, piece)
            elif isinstance(piece, f.Point):
                values = (f"${self.tex.monomial(name)} = {self.tex.number(x)}$" for name, x in piece.point.items())
                rest = ["every other variable $0$"] if len(piece.point) < len(self.names) else []
                point = ", ".join([*values, *rest]) if piece.point else "every variable $0$"
                yield "The value is taken at the solution with" + _block([f"{point}."])
            elif isinstance(claim, f.Bracket | f.Unprovable):
                yield from self.pseudoexpectation(claim, piece)

    def conclusion(self, claim: f.AnyClaim, piece: f.Conclusion) -> Iterator[str]:
        step, lemma = self.tex.reference("step", piece.step), self.accepted.lemmas[piece.step]
        empty = isinstance(claim, f.Infeasible)
        if (isinstance(claim, f.Inequality) and claim.strict) or (empty and _is_zero(lemma.step.polynomial)):
            yield f"One summand of ${step}$ is a positive constant times strict rows, so ${step} > 0$."
        if piece.multiplier is not None:
            yield rf"${step}$ is the claim's polynomial times the nonzero sum of squares"
            if sos_length(piece.multiplier) > WHOLE_PROOF:
                yield f"that the certificate gives as {sos_outline(piece.multiplier)}."
            else:
                yield self.identity(r"$\mathsf{Q}$", self.tex.lines(square_summands(piece.multiplier)))
            yield "That is positive on a dense set, so the claim follows by continuity."
        elif piece.rounding:
            yield rf"Less its constant term, ${step}$ takes only multiples of its coefficients' greatest common"
            yield "divisor as values, so that constant may be rounded down to such a multiple. This gives the bound."
        elif empty:
            yield f"That cannot be, since ${step}$ is a constant that is zero or negative. So there is no solution."
        else:
            yield rf"Now ${step} \ge 0$ is the {'claim' if isinstance(claim, f.Inequality) else 'bound'}."
        if not lemma.rules and not piece.rounding and piece.multiplier is None:
            yield f"Counted from the rows, its proof has degree {lemma.degree}."

    def pseudoexpectation(self, claim: f.Bracket | f.Unprovable, y: f.Pseudoexpectation) -> Iterator[str]:
        body = f"{'S' if y.solutions is None else 'K'}_{{{claim.degree}}}"
        if isinstance(claim, f.Bracket):
            yield rf"The same identity bounds $\mathsf{{f}}$ on ${body}$. The other end is the value of $\mathsf{{f}}$"
        else:
            yield "No such proof exists, since the polynomial has a negative value"
        yield f"at a point of ${body}$, whose moment and localizing matrices are positive semidefinite."
        if length(y.moments) > SHORT:
            yield f"The certificate lists its {len(y.moments):,} nonzero moments."
            return
        moments = (rf"$\mathsf{{y}}[{self.tex.monomial(m)}] = {digits(value)}$" for m, value in y.moments.items())
        yield r"Its nonzero moments are these, each divided by $\mathsf{y}[1]$:" + _block([", ".join(moments) + "."])


def _is_zero(p: Polynomial) -> bool:
    """For a polynomial that the kernel found to be a constant, modulo the Boolean equations."""
    return () not in p
