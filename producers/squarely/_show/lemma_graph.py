"""The graph of lemmas as SVG: rows on the left, claims on the right, and each step after those it cites.

In a large proof, the steps of one depth and one degree share a box, so the picture stays small.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence

from attrs import frozen

from .._values.kernel import spell
from .accepted import Accepted, cited_rows, cited_steps, concluding
from .page import Html, tag
from .words import clipped, counted

MOST_STEPS, MOST_ROWS, MOST_CLAIMS = 32, 16, 8
MOST_COLUMNS, MOST_IN_A_COLUMN = 4, 6
WIDTH, HEIGHT, ACROSS, DOWN = 140, 38, 174, 46
LABEL = 20


@frozen
class Box:
    column: int
    title: str
    detail: str
    kind: str = "lemma"
    link: str | None = None


def lemma_graph(accepted: Accepted, anchor: str, listed: Collection[int]) -> Html:
    """A box links to `#{anchor}{step}` if its step is among the `listed`."""
    rows, steps = _row_boxes(accepted), _step_boxes(accepted, anchor, listed)
    claims = _claim_boxes(accepted, 1 + max(box.column for box in steps.values()))
    edges = {(steps[step], box): None for index, box in claims.items() for step in concluding(accepted.evidence[index])}
    for index, box in steps.items():
        step = accepted.lemmas[index].step
        edges |= {(rows[row], box): None for row in cited_rows(step)}
        edges |= {(steps[cited], box): None for cited in cited_steps(step) if steps[cited] != box}
    return _drawn(list(dict.fromkeys([*rows.values(), *steps.values(), *claims.values()])), list(edges))


def _row_boxes(accepted: Accepted) -> dict[int, Box]:
    used, rows = accepted.rows_used, accepted.statement.rows
    if len(used) > MOST_ROWS:
        return dict.fromkeys(used, Box(0, counted(len(used), "row"), f"of {len(rows):,}", "given"))
    return {i: Box(0, f"row {i}", f"{spell(rows[i].polynomial)} {rows[i].relation} 0", "given") for i in used}


def _claim_boxes(accepted: Accepted, column: int) -> dict[int, Box]:
    proved = [index for index, pieces in enumerate(accepted.evidence) if concluding(pieces)]
    if len(proved) > MOST_CLAIMS:
        return dict.fromkeys(proved, Box(column, counted(len(proved), "claim"), "", "claimed"))
    claims = accepted.statement.claims
    return {i: Box(column, f"claim {i}", claims[i].name or type(claims[i]).__name__.lower(), "claimed") for i in proved}


def _step_boxes(accepted: Accepted, anchor: str, listed: Collection[int]) -> dict[int, Box]:
    lemmas, depths = accepted.lemmas, dict[int, int]()
    for index in accepted.needed:
        depths[index] = 1 + max((depths[cited] for cited in cited_steps(lemmas[index].step)), default=0)
    groups = {index: (depth, [index]) for index, depth in depths.items()}.values()
    boxes: dict[int, Box] = {}
    for column, members in groups if len(depths) <= MOST_STEPS else _grouped(accepted, depths):
        first, degrees = members[0], sorted({lemmas[index].degree for index in members})
        degree = f"degree {degrees[0]}" + (f" to {degrees[-1]}" if len(degrees) > 1 else "")
        link = f"#{anchor}{first}" if first in listed else None
        if len(members) == 1:
            box = Box(column, f"step {first}, {degree}", f"{spell(lemmas[first].step.polynomial)} >= 0", link=link)
        else:
            box = Box(column, counted(len(members), "step"), degree, link=link)
        boxes |= dict.fromkeys(members, box)
    return boxes


def _grouped(accepted: Accepted, depths: dict[int, int]) -> list[tuple[int, list[int]]]:
    """Columns and their groups of steps. The deepest steps keep a column, and the other depths may share."""
    deepest = max(depths.values())
    columns: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, depth in depths.items():
        column = depth if deepest <= MOST_COLUMNS else 1 + (depth - 1) * (MOST_COLUMNS - 1) // (deepest - 1)
        columns[column][accepted.lemmas[index].degree].append(index)
    groups = []
    for column, by_degree in columns.items():
        parts = [by_degree[degree] for degree in sorted(by_degree)]
        if deepest > MOST_COLUMNS or len(parts) > MOST_IN_A_COLUMN:
            parts = [sorted(index for part in parts for index in part)]
        groups += [(column, part) for part in parts]
    return groups


def _drawn(boxes: Sequence[Box], edges: Sequence[tuple[Box, Box]]) -> Html:
    """An edge that skips columns gets a narrow lane in each, so that it never runs behind a box."""
    first, last = min(box.column for box in boxes), max(box.column for box in boxes)
    slots: dict[int, list[Box]] = {column: [] for column in range(first, last + 1)}
    before: dict[tuple[int, Box], dict[Box, None]] = defaultdict(dict)
    for box in boxes:
        slots[box.column].append(box)
    for source, target in edges:
        for column in range(source.column + 1, target.column + 1):
            holder = target if column == target.column else source
            before[column, holder][source] = None
            if holder not in slots[column]:
                slots[column].append(holder)

    def room(column: int, box: Box) -> int:
        return DOWN if box.column == column else 8

    height = max(sum(room(column, box) for box in members) for column, members in slots.items())
    middles: dict[tuple[int, Box], float] = {}
    for column, members in slots.items():
        pulls = {box: [middles[column - 1, source] for source in before[column, box]] for box in members}
        top = (height - sum(room(column, box) for box in members)) / 2
        for box in sorted(members, key=lambda box: sum(pulls[box]) / len(pulls[box]) if pulls[box] else height):
            middles[column, box] = top + room(column, box) / 2
            top += room(column, box)

    paths = []
    for (column, box), sources in before.items():
        x, y = (column - first) * ACROSS + 2, middles[column, box]
        bend, lane = x - (ACROSS - WIDTH) / 2, "" if box.column == column else f"h{WIDTH}"
        for start in (middles[column - 1, source] for source in sources):
            paths.append(tag("path", d=f"M{x - ACROSS + WIDTH},{start} C{bend},{start} {bend},{y} {x},{y} {lane}"))
    shapes = (_shape(box, (box.column - first) * ACROSS + 2, middles[box.column, box] - HEIGHT / 2) for box in boxes)
    width = (last - first) * ACROSS + WIDTH + 4
    size = f"width:clamp({width * 3 // 4}px,100%,{width}px)"
    picture = tag("svg", paths, shapes, viewBox=f"0 0 {width} {height}", style=size, aria_label="The graph of lemmas")
    return tag("div", picture, class_="graph", tabindex=0)


def _shape(box: Box, x: float, y: float) -> Html:
    detail = box.detail if len(box.detail) <= LABEL else f"{box.detail[: LABEL - 1]}…"
    texts = tag("text", box.title, x=7, y=15), tag("text", detail, x=7, y=31, class_="muted")
    inner = tag("svg", texts, x=x, y=y, width=WIDTH - 3, height=HEIGHT)
    tip = tag("title", f"{box.title}: {clipped(box.detail, 200)}")
    shape = tag("g", tip, tag("rect", x=x, y=y, width=WIDTH, height=HEIGHT, rx=5), inner, class_=box.kind)
    return shape if box.link is None else tag("a", shape, href=box.link)
