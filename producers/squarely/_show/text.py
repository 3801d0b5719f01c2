"""An accepted certificate as lines of plain text. The web page quotes many of them."""

from collections.abc import Iterator

from .._values.kernel import grammar as f
from .._values.kernel import spell, spell_monomial
from .accepted import Accepted
from .notation import PLAIN
from .summands import outline, sos_length, sos_outline, square_summands, step_length, summands
from .words import clipped, counted, headline, sizes

MOST_ROWS = 20
MOST_STEPS = 60
STEPS_OF_A_LARGE_PROOF = 8
MOST_CLAIMS = 20
SMALL_STEP = 300
LONGEST_LINE = 400
LONGEST_CLAIM = 2000
LEGEND = "[row i] and [step i] stand for the polynomial of that row or step."
MODULO = "Identities hold modulo x^2 = x for each Boolean variable x."


def text_of(accepted: Accepted) -> Iterator[str]:
    report, statement = accepted.report, accepted.statement
    yield f"{report['file']}: {report['verdict']}"
    yield from _part("Claim", _claims(accepted))
    yield from _part("Sizes", (f"{title}: {value}" for title, value in sizes(accepted)))
    yield from _part(f"Rows used ({len(accepted.rows_used):,} of {len(statement.rows):,})", _rows(accepted))
    yield from _part("Proof", _steps(accepted))
    yield from _part("Evidence", _evidence(accepted))
    yield from _part("Notes", iter(report.get("notes", ())))


def _part(title: str, lines: Iterator[str]) -> Iterator[str]:
    if body := [f"  {line}" for line in lines]:
        yield from ["", title, *body]


def _claims(accepted: Accepted) -> Iterator[str]:
    yield clipped(accepted.report["claim"], LONGEST_CLAIM)
    if assumptions := accepted.report.get("assumptions"):
        yield f"This rests on {counted(len(assumptions), 'assumption')}, for which there is no proof."
    for claim, theorem, _ in accepted.claims():
        if isinstance(claim, f.Bound | f.Bracket):
            condition = "Under those assumptions, rounded" if assumptions else "Rounded"
            yield f"{condition} outward: {clipped(headline(claim, theorem, accepted.statement), LONGEST_LINE)}."


def row_text(row: f.Row) -> str:
    return f"{clipped(spell(row.polynomial), LONGEST_LINE)} {row.relation} 0" + (" (assumed)" if row.assumed else "")


def _rows(accepted: Accepted) -> Iterator[str]:
    for index in accepted.rows_used[:MOST_ROWS]:
        row = accepted.statement.rows[index]
        yield f"row {index}{f' ({row.name})' if row.name else ''}: {row_text(row)}"
    if len(accepted.rows_used) > MOST_ROWS:
        yield f"and {len(accepted.rows_used) - MOST_ROWS:,} more"


def step_heading(accepted: Accepted, index: int) -> str:
    lemma = accepted.lemmas[index]
    formula = spell(lemma.step.polynomial)
    shown = formula if step_length(lemma.step) <= SMALL_STEP else clipped(formula, LONGEST_LINE)
    return f"step {index} (degree {lemma.degree}): 0 <= {shown}"


def step_identity(step: f.Step) -> list[str]:
    """What the step's polynomial equals: exactly if that is short, and otherwise in outline."""
    return PLAIN.lines(summands(step)) if step_length(step) <= SMALL_STEP else [f"= {outline(step)}"]


def legend(accepted: Accepted) -> Iterator[str]:
    if accepted.rows_used or len(accepted.needed) > 1:
        yield LEGEND
    if any(isinstance(t, f.PairMultiple) for index in accepted.needed for t in accepted.lemmas[index].step.terms):
        yield "Where two steps prove both signs of a polynomial, it is zero, and takes any multiplier."
    if accepted.statement.boolean and any(accepted.lemmas[i].step.booleans is None for i in accepted.needed):
        yield MODULO


def _steps(accepted: Accepted) -> Iterator[str]:
    yield from legend(accepted)
    listed = accepted.listed(MOST_STEPS if len(accepted.needed) <= MOST_STEPS else STEPS_OF_A_LARGE_PROOF)
    for index in listed:
        yield step_heading(accepted, index)
        yield from (f"    {line}" for line in step_identity(accepted.lemmas[index].step))
    if len(listed) < len(accepted.needed):
        yield f"and {counted(len(accepted.needed) - len(listed), 'more step')}"


def _evidence(accepted: Accepted) -> Iterator[str]:
    for index, (claim, theorem, pieces) in enumerate(accepted.claims()):
        if index == MOST_CLAIMS:
            yield f"and {counted(len(accepted.theorems) - index, 'more claim')}"
            return
        sentence = clipped(headline(claim, theorem, accepted.statement), LONGEST_LINE)
        yield f"claim {index}{f' ({claim.name})' if claim.name else ''}: {sentence}"
        yield from (f"    {line}" for line in evidence_lines(accepted, claim, list(pieces)))


def evidence_lines(accepted: Accepted, claim: f.AnyClaim, pieces: list[f.Piece]) -> Iterator[str]:
    if isinstance(claim, f.Equations) and not any(isinstance(x, f.Conclusion) and x.multiplier for x in pieces):
        yield f"a step for each sign of {counted(len(claim.equations), 'equation')}"
        return
    for piece in pieces:
        if isinstance(piece, f.Conclusion) and piece.multiplier is not None:
            yield f"step {piece.step} is the claim's polynomial times a nonzero sum of squares"
            small = sos_length(piece.multiplier) <= SMALL_STEP
            lines = PLAIN.lines(square_summands(piece.multiplier)) if small else [f"= {sos_outline(piece.multiplier)}"]
            yield from (f"  {line}" for line in lines)
        elif isinstance(piece, f.Conclusion):
            yield f"step {piece.step}" + (", with its constant rounded" if piece.rounding else "")
        elif isinstance(piece, f.Point):
            values = [f"{spell_monomial(name)} = {value}" for name, value in piece.point.items()]
            others = len(accepted.statement.boolean) + len(accepted.statement.real) > len(values)
            rest = ["every other variable 0" if values else "every variable 0"] if others else []
            yield f"the solution with {clipped(', '.join(values + rest), LONGEST_CLAIM) or 'no variables'}"
        elif isinstance(claim, f.Bracket | f.Unprovable):
            where = f"{'S' if piece.solutions is None else 'K'}_{claim.degree}"
            hull = "" if piece.solutions is None else f", a signed sum of {counted(len(piece.solutions), 'solution')}"
            yield f"a pseudoexpectation in {where} with {counted(len(piece.moments), 'nonzero moment')}{hull}"
