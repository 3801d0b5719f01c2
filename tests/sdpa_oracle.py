"""Both sides of a certificate, worked out again from the SDPA file with fractions alone, and none of Squarely."""

import json
import re
from collections import Counter
from fractions import Fraction


def read(path):
    """The costs, the blocks' sizes, and the entries (k, block, i, j, value), with blocks and places from 0."""
    lines = [re.sub("[,(){}]", " ", line).split() for line in path.read_text().splitlines()]
    lines = [words for words in lines if words and words[0][0] not in '"*']
    entries = [(int(k), int(b) - 1, int(i) - 1, int(j) - 1, Fraction(v)) for k, b, i, j, v in lines[4:]]
    return list(map(Fraction, lines[3])), list(map(int, lines[2])), entries


def is_psd(rows):
    while rows:
        (pivot, *top), *rest = rows
        if pivot < 0 or (pivot == 0 and any(top)):
            return False
        rows = [[x - row[0] * y / pivot if row[0] else x for x, y in zip(row[1:], top, strict=True)] for row in rest]
    return True


def zero_blocks(sizes):
    return [[[Fraction(0)] * abs(n) for _ in range(abs(n))] for n in sizes]


def value_at(path, point, constant=1):
    """c'x, where the sum of x_k*F_k, less `constant` times F_0, must be PSD."""
    costs, sizes, entries = read(path)
    x, blocks = [-constant] + [Fraction(point.get(f"x{k + 1}", 0)) for k in range(len(costs))], zero_blocks(sizes)
    for k, b, i, j, value in entries:
        blocks[b][i][j] = blocks[b][j][i] = blocks[b][i][j] + x[k] * value
    assert all(map(is_psd, blocks))
    return sum(c * value for c, value in zip(costs, x[1:], strict=True))


def dual_value(path, certificate, share=1):
    """tr(F_0 Y), where the Y of the certificate's step must be PSD, with tr(F_k Y) = `share` * c_k."""
    costs, sizes, entries = read(path)
    full = [b for b, n in enumerate(sizes) if n > 0]
    scalars = [(b, i) for b, n in enumerate(sizes) for i in range(-n)]
    y, traces = zero_blocks(sizes), Counter()
    for term in json.loads(certificate.read_text())["steps"][0]["terms"]:
        if "matrix" in term:
            for i, row in zip(term["positions"], weights(term["weights"]), strict=True):
                for j, value in zip(term["positions"], row, strict=True):
                    y[full[term["matrix"]]][i][j] += value
        elif "rows" in term:
            b, i = scalars[term["rows"][0]]
            y[b][i][i] += Fraction(term["sos"]["squares"][0][0])
    for k, b, i, j, value in entries:
        traces[k] += value * y[b][i][j] * (1 if i == j else 2)
    assert all(map(is_psd, y))
    assert [traces[k + 1] for k in range(len(costs))] == [share * c for c in costs]
    return traces[0]


def weights(form):
    matrix = form.get("gram") or form["factor"]
    rows = [[Fraction(int(x), int(matrix["denominator"])) for x in row.split()] for row in matrix["rows"]]
    if "factor" in form:
        return [[sum(x * y for x, y in zip(a, b, strict=True)) for b in rows] for a in rows]
    order = range(len(rows))
    return [[rows[max(i, j)][min(i, j)] for j in order] for i in order]
