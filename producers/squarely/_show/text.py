"""An accepted certificate as lines of plain text."""

from collections.abc import Iterable, Iterator

from .._values.kernel import Limits, spell
from .._values.kernel import grammar as f
from .accepted import Accepted
from .description import Description, Item, Line
from .formula import plain
from .paste import pasted
from .words import clipped, counted, sizes

MOST_ROWS = MOST_CLAIMS = 20
MOST_STEPS = 60
STEPS_OF_A_LARGE_PROOF = 8
ROOM, SMALL_STEP = 24, 300
LONGEST_LINE = 400
LONGEST_CLAIM = 2000


def text_of(accepted: Accepted, limits: Limits) -> Iterator[str]:
    report, statement, told = accepted.report, accepted.statement, Description(accepted, ROOM, SMALL_STEP)
    yield f"{report['file']}: {report['verdict']}"
    yield from _part("Claim", _claims(told))
    yield from _part("Sizes", (f"{title}: {value}" for title, value in sizes(accepted)))
    rows = _items(map(told.row, accepted.rows_used), len(accepted.rows_used), MOST_ROWS, "row")
    yield from _part(f"Rows used ({len(accepted.rows_used):,} of {len(statement.rows):,})", rows)
    matrices = _items(map(told.matrix, accepted.matrices_used), len(accepted.matrices_used), MOST_ROWS, "matrix row")
    yield from _part(f"Matrix rows used ({len(accepted.matrices_used):,} of {len(statement.matrices):,})", matrices)
    listed = accepted.listed(MOST_STEPS if len(accepted.needed) <= MOST_STEPS else STEPS_OF_A_LARGE_PROOF)
    steps = _items(map(told.step, listed), len(accepted.needed), len(listed), "step")
    yield from _part("Proof", [*map(line_text, told.conventions()), *steps])
    evidence = (
        Item(
            f"claim {index}",
            claim.name,
            [clipped(line_text(told.headline(claim, theorem)), LONGEST_LINE)],
            list(told.evidence(claim, pieces)),
        )
        for index, (claim, theorem, pieces) in enumerate(accepted.claims())
    )
    yield from _part("Evidence", _items(evidence, len(accepted.theorems), MOST_CLAIMS, "claim"))
    yield from _part("Notes", report.get("notes", ()))
    if lines := pasted(accepted, limits):
        yield from ["", "# To paste under the problem, in a .sos file", *lines]


def line_text(line: Line) -> str:
    return "".join(part if isinstance(part, str) else plain(part) for part in line)


def row_text(row: f.Row) -> str:
    return f"{clipped(spell(row.polynomial), LONGEST_LINE)} {row.relation} 0" + (" (assumed)" if row.assumed else "")


def _part(title: str, lines: Iterable[str]) -> Iterator[str]:
    if body := [f"  {line}" for line in lines]:
        yield from ["", title, *body]


def _items(items: Iterable[Item], count: int, most: int, noun: str) -> Iterator[str]:
    for _, item in zip(range(most), items, strict=False):
        yield f"{item.title}{f' ({item.name})' if item.name else ''}: {line_text(item.head)}"
        yield from (f"    {line_text(line)}" for line in item.body)
    if count > most:
        yield f"and {counted(count - most, f'more {noun}')}"


def _claims(told: Description) -> Iterator[str]:
    yield clipped(told.accepted.report["claim"], LONGEST_CLAIM)
    if assumptions := told.accepted.report.get("assumptions"):
        yield f"This rests on {counted(len(assumptions), 'assumption')}, for which there is no proof."
    for claim, theorem, _ in told.accepted.claims():
        if isinstance(claim, f.Bound | f.Bracket):
            condition = "Under those assumptions, rounded" if assumptions else "Rounded"
            yield f"{condition} outward: {clipped(line_text(told.headline(claim, theorem)), LONGEST_LINE)}."
