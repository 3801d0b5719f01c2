"""Accepted certificates as one HTML page."""

from collections.abc import Iterator, Sequence

from .._values.decimals import at_most
from .._values.kernel import grammar as f
from .._values.kernel import spell
from .._values.result import Result
from .accepted import Accepted
from .lemma_graph import MOST_STEPS, lemma_graph
from .moments import heat_map, probabilities
from .page import Html, asset, badge, facts, page, section, table, tag
from .text import evidence_lines, legend, row_text, step_heading, step_identity
from .words import bracket_ends, clipped, counted, headline, sizes, variables_in

MOST_LISTED = 200
MOST_HEADLINES = 12
MOST_PICTURED = 4
LONGEST_HEADLINE = 400
LONGEST_FORMULA = 20_000


def webpage_of(file: str, certificates: Sequence[Accepted], failures: Sequence[Result] = ()) -> str:
    """The `failures` are the file's other claims. They come first, with nothing but their verdicts."""
    refused = [(badge(x.verdict), x.report().get("name"), clipped(x.reason or "", LONGEST_HEADLINE)) for x in failures]
    warning = section("Claims of this file that were not verified", table(["verdict", "name", "reason"], refused))
    articles = (tag("article", _parts(accepted, f"proof{i}-step")) for i, accepted in enumerate(certificates))
    footer = tag(
        "footer", "Squarely's kernel checked what is shown here. To repeat that: ", tag("code", "squarely check")
    )
    return page(f"{file} - Squarely", warning if failures else None, articles, footer, script=asset("heatmap.js"))


def _parts(accepted: Accepted, anchor: str) -> Iterator[Html]:
    yield tag("header", _header(accepted))
    pictured = [
        (index, claim, piece)
        for index, (claim, _, pieces) in enumerate(accepted.claims())
        for piece in pieces
        if isinstance(piece, f.Pseudoexpectation) and isinstance(claim, f.Bracket | f.Unprovable)
    ]
    for index, claim, y in pictured[:MOST_PICTURED]:
        if len(pictured) > 1:
            yield tag("h2", f"The pseudoexpectation of claim {claim.name or index}")
        if isinstance(claim, f.Bracket):
            yield _bracket(claim, accepted)
        yield heat_map(y, accepted.statement, claim.degree)
        yield probabilities(y, accepted.statement)
    if accepted.needed:
        yield from _proof(accepted, anchor)
    yield _evidence(accepted)
    if accepted.rows_used:
        yield _rows(accepted)
    yield section("Sizes and degrees", facts(sizes(accepted)))


def _header(accepted: Accepted) -> Iterator[Html]:
    report, statement = accepted.report, accepted.statement
    yield tag("h1", badge(report["verdict"]), report["file"])
    if assumptions := report.get("assumptions"):
        listed = tag("code", clipped(", ".join(assumptions), LONGEST_HEADLINE))
        yield tag("p", tag("b", "All of this is conditional. Assumed without proof: "), listed, class_="warning")
    rows = [row for row in statement.rows if not row.assumed]
    yield tag("p", f"For {variables_in(statement)} and {counted(len(rows), 'row')}:")
    for claim, theorem, _ in list(accepted.claims())[:MOST_HEADLINES]:
        sentence = clipped(headline(claim, theorem, statement), LONGEST_HEADLINE)
        yield tag("p", tag("b", f"{claim.name}: ") if claim.name else None, f"{sentence}.", class_="lead")
    if len(accepted.theorems) > MOST_HEADLINES:
        yield tag("p", f"and {counted(len(accepted.theorems) - MOST_HEADLINES, 'more claim')}.")
    exact = tag("p", clipped(report["claim"], LONGEST_FORMULA), class_="formula scroll")
    unfolded = "" if len(report["claim"]) <= 2 * LONGEST_HEADLINE else None
    if unfolded is None and statement.objective is not None:
        objective = tag("code", clipped(spell(statement.objective.polynomial), 160))
        yield tag("p", "The objective is ", objective)
    yield tag("details", tag("summary", "The kernel's own sentence, with exact figures"), exact, open=unfolded)
    yield from (tag("p", f"Note: {note}", class_="muted") for note in report.get("notes", ()))


def _bracket(claim: f.Bracket, accepted: Accepted) -> Html:
    objective = accepted.statement.objective
    sense, body = objective.sense if objective else "max", (claim.bracket, tag("sub", claim.degree))
    reached = "a pseudoexpectation does at least this well"
    sides = [("attained", reached), ("ruled out by the proof", "no solution does better")]
    (left, low_words), (right, high_words) = sides if sense == "max" else reversed(sides)
    low, high = (clipped(end, 80) for end in bracket_ends(claim))
    gap = at_most(abs(claim.proved - claim.attained))
    picture = tag(
        "div",
        tag("div", left, class_="outside"),
        tag("div", f"the {sense}imum over ", body, f" is in here; the gap is at most {gap}", class_="inside"),
        tag("div", right, class_="outside"),
        tag("div", tag("span", tag("b", low), low_words), tag("span", tag("b", high), high_words), class_="ends"),
        class_="bracket",
    )
    meaning = f" is the moment relaxation of degree {claim.degree}"
    meaning += " with every identity that the solutions satisfy." if claim.bracket == "K" else "."
    return section("Bracket", picture, tag("p", body, meaning, " The ends are rounded outward.", class_="muted"))


def _proof(accepted: Accepted, anchor: str) -> Iterator[Html]:
    listed = accepted.listed(MOST_LISTED)
    caption = "Each box rests on those that are joined to it from the left."
    if len(accepted.needed) > MOST_STEPS:
        caption += f" The {len(accepted.needed):,} steps are grouped by depth and degree."
    yield section("Graph of lemmas", tag("p", caption, class_="muted"), lemma_graph(accepted, anchor, set(listed)))
    steps = (
        tag(
            "div",
            tag("b", step_heading(accepted, index)),
            (tag("p", line) for line in step_identity(accepted.lemmas[index].step)),
            class_="step formula",
            id=f"{anchor}{index}",
        )
        for index in listed
    )
    caption = " ".join([*legend(accepted), *_shown(len(listed), len(accepted.needed), "step")])
    frame = {"class_": "scroll", "tabindex": "0"} if len(listed) > MOST_STEPS else {}
    yield section("Proof", tag("p", caption, class_="muted"), tag("div", steps, **frame))


def _evidence(accepted: Accepted) -> Html:
    rows = [
        (
            claim.name or index,
            clipped(headline(claim, theorem, accepted.statement), LONGEST_FORMULA),
            [tag("div", line) for line in evidence_lines(accepted, claim, list(pieces))],
        )
        for index, (claim, theorem, pieces) in zip(range(MOST_LISTED), accepted.claims(), strict=False)
    ]
    caption = (tag("p", text, class_="muted") for text in _shown(len(rows), len(accepted.theorems), "claim"))
    return section("Evidence", caption, table(["claim", "statement", "evidence"], rows))


def _rows(accepted: Accepted) -> Html:
    used, rows = accepted.rows_used, accepted.statement.rows
    cells = [(index, rows[index].name, tag("code", row_text(rows[index]))) for index in used[:MOST_LISTED]]
    caption = (tag("p", text, class_="muted") for text in _shown(len(cells), len(used), "row"))
    return section(f"Rows used: {len(used):,} of {len(rows):,}", caption, table(["row", "name", "relation"], cells))


def _shown(count: int, total: int, noun: str) -> list[str]:
    return [f"{count:,} of the {counted(total, noun)} are listed; the certificate has all."] if count < total else []
