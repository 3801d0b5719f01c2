"""An audit as one HTML page, which an author can attach to a paper together with the certificates."""

import os
import re
from collections.abc import Iterator, Sequence
from importlib.metadata import version
from itertools import groupby

from markupsafe import Markup

from .._formats.sos.document import Entry, Section
from .._show.page import Content, badge, facts, page, section, tag
from .._show.problem import matrix_text
from .._show.text import row_text
from .._show.words import clipped, counted
from .._values.kernel import spell
from .._values.result import Result
from .words import explanation, standing, tally

MOST_ROWS = 200
LONGEST_TEXT = 2000
COLUMNS = {"line": "3.5rem", "outcome": "11rem", "claim": "36%", "evidence": "auto"}
MEANINGS = {
    "verified": "The kernel accepted a certificate that implies the claim.",
    "false": "The kernel accepted a certificate that contradicts the claim.",
    "proof rejected": "The proof that was given does not prove the claim, which may still be true.",
    "undecided": "No certificate was found either way. This says nothing of the claim's truth.",
    "malformed": "The claim, its proof or its problem could not be read, or has no meaning.",
    "over-limit": "A stated limit would have been passed.",
    "error": "The program failed on this claim.",
}

Line = tuple[Entry, Result]


def report_of(lines: Sequence[Line]) -> str:
    title = f"Audit of {os.path.basename(lines[0][0].file)}"
    standings = [standing(result) for _, result in lines]
    failing = [
        tag("a", entry.name or f"line {entry.line}", href=f"#line{entry.line}") for entry, result in lines if not result
    ]
    header = tag(
        "header",
        tag("h1", title),
        tag("p", tally(standings), class_="lead"),
        tag("p", "Not verified: ", _joined(failing), class_="warning") if failing else None,
        (tag("p", badge(word), meaning, class_="muted") for word, meaning in MEANINGS.items() if word in standings),
    )
    footer = tag(
        "footer",
        "S",
        tag("sub", "t"),
        " is the moment relaxation of degree t, and K",
        tag("sub", "t"),
        " is the same with every identity that the solutions satisfy. Brackets are rounded outward. ",
        f"Squarely {version('squarely')} made this page. To check the certificates again, run ",
        tag("code", "squarely check ."),
        " in their folder.",
    )
    problems = (_problem(list(group)) for _, group in groupby(lines, lambda line: line[0].section.line))
    return page(f"{title} - Squarely", header, problems, footer)


def _joined(parts: Sequence[Markup]) -> Iterator[Content]:
    return ((", " if index else None, part) for index, part in enumerate(parts))


def _problem(lines: Sequence[Line]) -> Markup:
    stated = lines[0][0].section
    head = tag("tr", (tag("th", title, scope="col", style=f"width: {width}") for title, width in COLUMNS.items()))
    rows = (tag("tr", (tag("td", x) for x in _cells(*line)), id=f"line{line[0].line}") for line in lines)
    table = tag("table", tag("thead", head), tag("tbody", rows), style="table-layout: fixed; min-width: 40rem")
    title = stated.name or f"The problem of line {stated.line}"
    return section(title, _statement(stated), tag("div", table, style="overflow-x: auto"))


def _statement(stated: Section) -> Iterator[Markup]:
    problem = stated.problem
    kinds = {"Boolean": problem.boolean, "real": problem.real}
    pairs = [(kind, _code(" ".join(names), 300)) for kind, names in kinds.items() if names]
    if problem.objective is not None:
        pairs.append((f"{problem.objective.sense}imise", _code(spell(problem.objective.polynomial), 300)))
    yield facts(pairs)
    if problem.rows:
        rows = (tag("li", f"{row.name}: " if row.name else None, row_text(row)) for row in problem.rows[:MOST_ROWS])
        more = f", of which the first {MOST_ROWS} are listed" if len(problem.rows) > MOST_ROWS else ""
        summary = tag("summary", counted(len(problem.rows), "row"), more, class_="muted")
        yield tag("details", summary, tag("ul", rows, class_="formula"), open="" if len(problem.rows) <= 6 else None)
    for matrix in problem.matrices[:MOST_ROWS]:
        yield tag(
            "p",
            _code(
                " ".join(matrix_text(matrix).split())
                if matrix.order <= 12
                else f"psd {matrix.name}: order {matrix.order}",
                LONGEST_TEXT,
            ),
        )
    yield from (tag("p", f"Note: {note}", class_="muted") for note in problem.notes)


def _code(text: str, longest: int) -> Markup:
    return tag("code", clipped(text, longest))


def _cells(entry: Entry, result: Result) -> Iterator[Content]:
    yield entry.line
    yield badge(standing(result))
    yield tag("div", tag("b", entry.name)) if entry.name else None, _code(entry.text, LONGEST_TEXT)
    yield _evidence(entry, result)


def _evidence(entry: Entry, result: Result) -> Iterator[Markup]:
    """No folder of the author's machine is named."""
    folder, report, text = os.path.dirname(entry.file), result.report(), explanation(result)
    if os.path.isabs(folder):
        text = re.sub(rf"(?<!\S){re.escape(os.path.join(folder, ''))}", "", text)
    yield tag("div", clipped(text, LONGEST_TEXT))
    notes = (note for note in result.notes if note not in entry.section.problem.notes)
    yield from (tag("div", f"Note: {note}", class_="muted") for note in notes)
    if name := report.get("certificate"):
        accepted = facts(
            [("statement", _code(report["claim"], LONGEST_TEXT)), ("digest", tag("code", report["digest"]))]
        )
        yield tag("details", tag("summary", tag("a", name, href=name)), accepted, class_="muted")
