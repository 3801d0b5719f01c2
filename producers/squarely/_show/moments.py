"""A pseudoexpectation in pictures: its moment matrix as a heat map, and each variable's pseudo-probability.

The figures here are approximate, and for the eye only.
"""

import base64
import json
import math
import struct
import zlib
from collections.abc import Sequence
from functools import cache
from itertools import combinations

from flint import fmpq, fmpz_mat
from markupsafe import Markup

from .._values.decimals import magnitude
from .._values.kernel import ZERO, Monomial, Pseudoexpectation, Statement, Vectors, monomials, reduced, spell_monomial
from .page import section, tag

LARGEST_TABLE = 13
LARGEST_IMAGE = 402
SHADES = 127
WHITE, BLUE, RED = (255, 255, 255), (8, 48, 107), (165, 42, 10)


def basis(statement: Statement, half: int) -> list[Monomial]:
    """The kernel's monomials, but in the order in which the variables were declared."""
    place = {name: index for index, name in enumerate[str]([*statement.boolean, *statement.real])}
    return sorted(monomials(statement, half), key=lambda m: (len(m), sorted(place[name] for name in m)))


def by_moments(y: Pseudoexpectation | Vectors, statement: Statement) -> Pseudoexpectation:
    """Of the moments that vectors give, those that are pictured."""
    if isinstance(y, Pseudoexpectation):
        return y
    names, rows, denominator = statement.boolean, list(y.vectors.rows), y.vectors.denominator**2
    means, leading = fmpz_mat(rows) * fmpz_mat(rows[:1]).transpose(), fmpz_mat(rows[:LARGEST_IMAGE])
    products, moments = leading * leading.transpose(), dict[Monomial, fmpq]({(): fmpq(denominator)})
    moments |= {(x,): fmpq(means[i, 0]) for i, x in enumerate(names, 1)}
    for (i, a), (j, b) in combinations(enumerate(names[: LARGEST_IMAGE - 1], 1), 2):
        moments[min(a, b), max(a, b)] = fmpq(products[i, j])
    return Pseudoexpectation(moments, denominator)


def approximately(value: fmpq) -> str:
    """Three significant digits, also beyond the range of a float."""
    if value.height_bits() < 1000:
        return f"{float(value):.3g}"
    exponent = magnitude(abs(value))
    leading = int((value / fmpq(10) ** (exponent - 6)).floor()) / 1e6
    return f"{leading * 10.0**exponent:.3g}" if abs(exponent) < 300 else f"{leading:.3g}e{exponent:+d}"


def heat_map(y: Pseudoexpectation, statement: Statement, top: int) -> Markup:
    whole, boolean = basis(statement, top // 2), frozenset(statement.boolean)
    shown = whole[:LARGEST_IMAGE]
    keys = [[reduced(tuple(sorted(a + b)), boolean) for b in shown] for a in shown]
    values = {key: y.moments.get(key, ZERO) / y.denominator for row in keys for key in row}
    largest = max(map(abs, values.values()))
    shades, figures = (
        {k: _shade(v / largest) for k, v in values.items()},
        {k: approximately(v) for k, v in values.items()},
    )
    labels = list(map(spell_monomial, shown))
    caption = f"The matrix has order {len(whole):,}"
    caption += f", and its first {len(shown)} rows and columns are shown. " if len(whole) > len(shown) else ". "
    caption += f"It is indexed by the monomials of degree at most {top // 2}, from {labels[0]} at the top left"
    caption += f" to {labels[-1]}. Colour follows the square root of an entry, and figures are approximate."
    if len(shown) <= LARGEST_TABLE:
        head = tag("tr", tag("th"), (tag("th", label, scope="col") for label in labels))
        body = (
            tag("tr", tag("th", label, scope="row"), (tag("td", figures[k], style=_style(shades[k])) for k in row))
            for label, row in zip(labels, keys, strict=True)
        )
        picture = [tag("div", tag("table", head, body, class_="heat"), class_="graph")]
    else:
        image = tag(
            "img",
            class_="heatmap",
            style=f"max-width:{min(2 * LARGEST_IMAGE, 20 * len(shown))}px",
            alt=f"Heat map of the moment matrix, of order {len(whole)}",
            src=f"data:image/png;base64,{base64.b64encode(png([[shades[k] for k in row] for row in keys])).decode()}",
            data_labels=json.dumps(labels),
            data_triangle=" ".join(figures[key] for i, row in enumerate(keys) for key in row[: i + 1]),
        )
        picture = [tag("p", "Point at an entry to read it.", class_="readout formula"), image]
    legend = _legend(largest, min(values.values()) < 0)
    return section("Moment matrix", tag("p", caption, class_="muted"), legend, picture)


def _shade(ratio: fmpq) -> int:
    """From 0 for -1, by SHADES for 0, to 2 * SHADES for 1."""
    depth = math.ceil(SHADES * math.sqrt(int((abs(ratio) * 2**40).ceil()) / 2**40))
    return SHADES + (depth if ratio > 0 else -depth)


@cache
def _colour(shade: int) -> bytes:
    end, share = BLUE if shade > SHADES else RED, (abs(shade - SHADES) / SHADES) ** 0.75
    return bytes(round(white + (full - white) * share) for white, full in zip(WHITE, end, strict=True))


def _style(shade: int) -> str:
    return f"background:#{_colour(shade).hex()};color:{'#fff' if abs(shade - SHADES) > SHADES * 0.48 else '#000'}"


def _legend(largest: fmpq, negative: bool) -> Markup:
    positive = [fmpq(1, 100), fmpq(1, 10), fmpq(1, 4), fmpq(1, 2), fmpq(1)]
    ratios = [*(-ratio for ratio in reversed(positive) if negative), ZERO, *positive]
    keys = (tag("span", tag("i", style=_style(_shade(ratio))), approximately(ratio * largest)) for ratio in ratios)
    return tag("p", keys, class_="legend")


def png(shades: Sequence[Sequence[int]]) -> bytes:
    """A square picture with a palette, one pixel an entry."""
    chunks = [
        b"IHDR" + struct.pack(">IIBBBBB", len(shades), len(shades), 8, 3, 0, 0, 0),
        b"PLTE" + b"".join(map(_colour, range(2 * SHADES + 1))),
        b"IDAT" + zlib.compress(b"".join(bytes([0, *row]) for row in shades)),
        b"IEND",
    ]
    framed = (struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)


def probabilities(y: Pseudoexpectation, statement: Statement) -> Markup:
    """The kernel's limit on a matrix's order also bounds the number of variables here."""

    def bar(name: str, boolean: bool) -> Markup:
        value = y.moments.get((name,), ZERO) / y.denominator
        share = int((value * 1000 + fmpq(1, 2)).floor()) / 1000 if boolean else 0
        text = f"{share:.3f}" if boolean else approximately(value)
        return tag("li", tag("span", spell_monomial((name,))), tag("span", text), style=f"--share:{share:.1%}")

    kinds = [
        (statement.boolean, True, "For a Boolean variable, the moment that stands for its chance of being 1."),
        (statement.real, False, "For a real variable, the moment that stands for its mean."),
    ]
    lists = (
        (tag("p", caption, class_="muted"), tag("ul", (bar(name, boolean) for name in names), class_="bars"))
        for names, boolean, caption in kinds
        if names
    )
    return section("Pseudo-probabilities" if statement.boolean else "Pseudo-means", lists)
