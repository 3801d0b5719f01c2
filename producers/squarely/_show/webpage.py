"""Accepted certificates as one HTML page."""

from collections.abc import Iterable, Iterator, Sequence

from markupsafe import Markup

from .._values.decimals import at_most
from .._values.kernel import grammar as f
from .._values.result import Result
from .accepted import Accepted
from .description import Description, Item
from .lemma_graph import lemma_graph
from .moments import by_moments, heat_map, probabilities
from .page import Content, asset, badge, facts, page, section, table, tag
from .typesetting import MathML
from .words import bracket_ends, clipped, counted, sizes, variables_in

MOST_LISTED = 200
MOST_HEADLINES = 12
MOST_PICTURED = 4
ROOM, SMALL_STEP = 24, 300
LONGEST_HEADLINE = 400
LONGEST_FORMULA = 20_000


def webpage_of(file: str, certificates: Sequence[Accepted], failures: Sequence[Result] = ()) -> str:
    """The `failures` are the file's other claims. They come first, with nothing but their verdicts."""
    refused = [(badge(x.verdict), x.report().get("name"), clipped(x.reason or "", LONGEST_HEADLINE)) for x in failures]
    warning = section("Claims of this file that were not verified", table(["verdict", "name", "reason"], refused))
    articles = (tag("article", Article(accepted, f"proof{i}-step").parts()) for i, accepted in enumerate(certificates))
    footer = tag(
        "footer", "Squarely's kernel checked what is shown here. To repeat that: ", tag("code", "squarely check")
    )
    return page(f"{file} - Squarely", warning if failures else None, articles, footer, script=asset("heatmap.js"))


class Article:
    """One certificate's sections. A step's identity has the id `anchor`, followed by its number."""

    def __init__(self, accepted: Accepted, anchor: str) -> None:
        self.accepted, self.statement, self.anchor = accepted, accepted.statement, anchor
        self.told, self.math = Description(accepted, ROOM, SMALL_STEP), MathML(accepted.names)

    def parts(self) -> Iterator[Content]:
        accepted, statement, told = self.accepted, self.statement, self.told
        yield tag("header", self.header())
        yield self.pictures()
        if accepted.needed:
            listed = accepted.listed(MOST_LISTED)
            yield section("Graph of lemmas", lemma_graph(accepted, self.math, self.anchor, set(listed)))
            conventions = tag("p", ((self.math.line(line), " ") for line in told.conventions()), class_="muted")
            steps = (self.item(told.step(index), f"{self.anchor}{index}") for index in listed)
            yield section("Proof", conventions, _listing(steps, len(accepted.needed), "step"))
        claims = (
            Item(f"claim {index}", claim.name, told.headline(claim, theorem), list(told.evidence(claim, pieces)))
            for index, (claim, theorem, pieces) in enumerate(accepted.claims())
        )
        yield section("Evidence", _listing(map(self.item, claims), len(accepted.theorems), "claim"))
        for noun, used, count, item in [
            ("row", accepted.rows_used, len(statement.rows), told.row),
            ("matrix row", accepted.matrices_used, len(statement.matrices), told.matrix),
        ]:
            listing = _listing(map(self.item, map(item, used)), len(used), noun)
            yield section(f"{noun.capitalize()}s used: {len(used):,} of {count:,}", listing) if used else None
        yield section("Sizes and degrees", facts(sizes(accepted)))

    def item(self, item: Item, anchor: str | None = None) -> Markup:
        title = tag("b", item.title, f" ({item.name})" if item.name else None, ": ")
        return tag(
            "div",
            title,
            self.math.line(item.head),
            (tag("p", self.math.line(x)) for x in item.body),
            class_="step",
            id=anchor,
        )

    def header(self) -> Iterator[Markup]:
        accepted, report, statement = self.accepted, self.accepted.report, self.statement
        yield tag("h1", badge(report["verdict"]), report["file"])
        if assumptions := report.get("assumptions"):
            listed = tag("code", clipped(", ".join(assumptions), LONGEST_HEADLINE))
            yield tag("p", tag("b", "All of this is conditional. Assumed without proof: "), listed, class_="warning")
        if accepted.meaning:
            yield tag("p", accepted.meaning, class_="lead")
        rows = sum(not row.assumed for row in statement.rows) + len(statement.matrices)
        yield tag("p", f"For {variables_in(statement)} and {counted(rows, 'row')}:")
        for claim, theorem, _ in list(accepted.claims())[:MOST_HEADLINES]:
            sentence = self.math.line(self.told.headline(claim, theorem))
            yield tag("p", tag("b", f"{claim.name}: ") if claim.name else None, sentence, ".", class_="lead")
        if len(accepted.theorems) > MOST_HEADLINES:
            yield tag("p", f"and {counted(len(accepted.theorems) - MOST_HEADLINES, 'more claim')}.")
        if statement.objective is not None:
            yield tag(
                "p", "The objective is ", self.math.formula(self.told.formula(statement.objective.polynomial)), "."
            )
        exact = tag("p", clipped(report["claim"], LONGEST_FORMULA), class_="formula scroll")
        yield tag("details", tag("summary", "The verdict's own sentence, with exact figures"), exact)
        yield from (tag("p", f"Note: {note}", class_="muted") for note in report.get("notes", ()))

    def pictures(self) -> Iterator[Markup]:
        pictured = [
            (index, claim, piece)
            for index, (claim, _, pieces) in enumerate(self.accepted.claims())
            for piece in pieces
            if isinstance(piece, f.Pseudoexpectation | f.Vectors) and isinstance(claim, f.Bracket | f.Unprovable)
        ]
        for index, claim, piece in pictured[:MOST_PICTURED]:
            if len(pictured) > 1:
                yield tag("h2", f"The pseudoexpectation of claim {claim.name or index}")
            if isinstance(claim, f.Bracket):
                yield _bracket(claim, self.accepted)
            y = by_moments(piece, self.statement)
            yield heat_map(y, self.statement, claim.degree)
            yield probabilities(y, self.statement)


def _bracket(claim: f.Bracket, accepted: Accepted) -> Markup:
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


def _listing(items: Iterable[Markup], count: int, noun: str) -> Content:
    """The first of `count` items. A long list scrolls."""
    shown = [item for _, item in zip(range(MOST_LISTED), items, strict=False)]
    caption = f"{len(shown):,} of the {counted(count, noun)} are listed; the certificate has all."
    listing = tag("div", shown, class_="scroll", tabindex=0) if len(shown) > MOST_HEADLINES else shown
    return [tag("p", caption, class_="muted") if len(shown) < count else None, listing]
