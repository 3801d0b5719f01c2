"""One small file of each problem format, and ways to read text and to compare what was read."""

import bz2
import codecs
import gzip
import itertools
import lzma
import tempfile
from fractions import Fraction
from math import prod
from pathlib import Path

import pytest

import squarely
from squarely._show.problem import problem_text

SAMPLES = {
    "mps": """\
* Choose items.
NAME          sample
OBJSENSE
    MAX
ROWS
 N  value
 L  weight
 G  cover
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x1        value              2.5   weight               3
    x1        cover                1
    x2        value                2   weight               2
    x3        value               -1   cover                1
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       weight             4.5   cover                1
BOUNDS
 BV BND       x1
 UP BND       x2                   1
 BV BND       x3
ENDATA
""",
    "lp": """\
\\ Choose items.
Maximize
 value: 2.5 x1 + 2 x2 - x3
Subject To
 weight: 3 x1 + 2 x2 <= 4.5
 cover: x1 + x3 >= 1
Bounds
 0 <= x2 <= 1
Binaries
 x1 x3
Generals
 x2
End
""",
    "opb": """\
* #variable= 3 #constraint= 2
* Choose items.
max: +5 x1 +4 x2 -2 x3 ;
-6 x1 -4 x2 >= -9 ;
+1 x1 +1 ~x2 x3 >= 1 ;
""",
    "cnf": "c Choose items.\np cnf 3 3\n1 -2 0\n2 3 0\n-1 -3 0\n",
    "wcnf": "c Choose items.\np wcnf 3 4 10\n10 1 2 0\n10 -1 -3 0\n4 3 0\n2 -2 1 0\n",
    "graph": "c Choose items.\np edge 4 3\nn 1 2\nn 2 3\nn 3 1\nn 4 1\ne 1 2\ne 2 3\ne 3 4\n",
    "sos": "# Choose items.\nboolean x1 x2 x3\nmaximize 2.5*x1 + 2*x2 - x3\nweight: 3*x1 + 2*x2 <= 4.5\n",
}
SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16-le with no mark": lambda text: text.encode("utf-16-le"),
    "utf-16-be with no mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: text.replace("Choose", "Café … “5 €”").encode("cp1252"),
    "line separator in a comment": lambda text: text.replace("Choose", "a\u2028b\x85c\fd"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "blank lines": lambda text: "\n" + text.replace("\n", "  \n \n\n"),
    "indented": lambda text: "".join("  " + line for line in text.splitlines(True)),
    "no final newline": lambda text: text.rstrip(),
    "non-breaking spaces": lambda text: text.replace(" ", "\xa0"),
    "non-breaking spaces in windows-1252": lambda text: text.replace(" ", "\xa0").encode("cp1252"),
    "zero-width spaces": lambda text: text.replace("\n", "\u200b\n"),
    "minus signs": lambda text: text.replace("-", "\N{MINUS SIGN}"),
    "ctrl-z": lambda text: text + "\x1a",
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzip in two members": lambda text: gzip.compress(text[:30].encode()) + gzip.compress(text[30:].encode()),
    "gzip twice": lambda text: gzip.compress(gzip.compress(text.encode())),
    "xz": lambda text: lzma.compress(text.encode("utf-16")),
    "bzip2": lambda text: bz2.compress(text.encode()),
}


def read(content, name="p", **options):
    """Read text or bytes as a file of that name."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, name)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return squarely.read_problem(path, **options)


def refusal(content, name, *, verdict="malformed", **options):
    """The reason for which a file is refused, from its name on."""
    with pytest.raises(squarely.SquarelyError) as caught:
        read(content, name, **options)
    assert caught.value.verdict == verdict, caught.value
    return str(caught.value).split("/" + name, 1)[1]


def lines(problem):
    """The problem in `.sos` form, without comments."""
    return [line for line in problem_text(problem).splitlines() if not line.startswith("#")]


def value(polynomial, point):
    return sum(Fraction(int(c.p), int(c.q)) * prod(point[x] for x in monomial) for monomial, c in polynomial.items())


def points(names):
    return (dict(zip(names, bits, strict=True)) for bits in itertools.product((0, 1), repeat=len(names)))


def holds(row, point):
    slack = value(row.polynomial, point)
    return {">=": slack >= 0, ">": slack > 0, "=": slack == 0}[row.relation]


def table(problem):
    """Each solution, as the set of its ones, with its objective value."""
    return {
        frozenset(x for x in point if point[x]): problem.objective and value(problem.objective.polynomial, point)
        for point in points(problem.boolean)
        if all(holds(row, point) for row in problem.rows)
    }
