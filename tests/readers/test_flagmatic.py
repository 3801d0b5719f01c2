"""Flagmatic certificates: classical bounds, random squares against a brute-force count, and the public files."""

import csv
import json
import random
from fractions import Fraction
from itertools import combinations, permutations, product

import pytest

from squarely import Limits
from squarely._formats.flagmatic import check_flagmatic, is_flagmatic
from squarely._formats.flagmatic.description import read_question
from squarely._formats.flagmatic.statement import FlagAlgebra
from squarely._formats.text import read_text
from support import SHARED, needs_shared

PUBLIC = SHARED / "data" / "certificates" / "flagmatic"


def one_square(description, bound, order, type, flags, weight, vector):
    return {
        "description": description,
        "bound": bound,
        "order_of_admissible_graphs": order,
        "types": [type],
        "flags": [flags],
        "qdash_matrices": [[[weight]]],
        "r_matrices": [[[x] for x in vector]],
    }


GOODMAN = one_square(
    "2-graph; minimize density expression 3: + 3:121323", "1/4", 3, "1:", ["2:12(1)", "2:(1)"], "3/4", [1, -1]
)
DE_CAEN = one_square(
    "3-graph; maximize 3:123 density; forbid 4:123124134", "1/3", 4, "2:", ["3:(2)", "3:123(2)"], "1/3", [1, -2]
)
CYCLIC = one_square(
    "oriented 2-graph; maximize 3:122331 density", "1/4", 3, "1:", ["2:12(1)", "2:21(1)"], "3/4", [1, -1]
)


def check(tree, **changes):
    tree = json.loads(json.dumps(tree | changes), parse_int=str)
    assert is_flagmatic(tree)
    return check_flagmatic(tree, "f.js", Limits())


@pytest.mark.parametrize(
    ("tree", "better", "words"),
    [
        (GOODMAN, "251/1000", "In graphs, d(3:) + d(3:121323) is at least 1/4 - o(1)"),
        (DE_CAEN, "333/1000", "In 3-graphs with no subgraph 4:123124134, the induced density of 3:123 is at most 1/3"),
        (CYCLIC, "249/1000", "In oriented graphs, the induced density of 3:122331 is at most 1/4 + o(1)"),
    ],
)
def test_classical_bounds(tree, better, words):
    result = check(tree)
    assert result and result.bound == Fraction(tree["bound"])
    assert result.notes[0] == result.report()["meaning"] and result.notes[0].startswith(words)
    assert "Razborov" in result.notes[1]
    worse = check(tree, bound=better)
    assert (
        worse.verdict == "rejected" and f"at the admissible graph {tree['order_of_admissible_graphs']}:" in worse.reason
    )


def test_the_digest_is_that_of_the_problem_the_order_and_the_bound():
    respelled = check(
        DE_CAEN,
        description="3-Graph;  maximise 3:312 density; forbid 4:234124134",
        flags=[["3:213(2)", "3:(2)"]],
        qdash_matrices=[[["4/3", "-2/3"], ["1/3"]]],
        r_matrices=[None],
        admissible_graphs=["4:"],
    )
    assert respelled.report() == check(DE_CAEN).report()
    assert respelled.digest == "4a38e06b3ec5557023de688b83876ccaff88e77cf8341b8189668da8d973d5a6"
    assert respelled.report()["description"] == DE_CAEN["description"]
    assert check(DE_CAEN, description="3-graph; maximize 3.1 density; forbid 4.3").digest == respelled.digest


def test_a_list_that_leaves_out_a_graph_proves_no_more():
    listed = {"admissible_graphs": ["4:", "4:123", "4:123124"], "admissible_graph_densities": [0, "1/4", "1/2"]}
    result = check(DE_CAEN | listed, description="3-graph; maximize 3:123 density; forbid induced 4:123124134")
    assert result.verdict == "rejected" and "4:123124134234" in result.reason


def test_a_matrix_that_is_not_psd_is_named():
    result = check(CYCLIC, bound=2, qdash_matrices=[[["-1/9"]]])
    assert result.verdict == "rejected" and "the type '1:': the matrix is not PSD" in result.reason


def test_null_matrices_and_idle_items():
    result = check(GOODMAN, bound=0, qdash_matrices=[None], description=GOODMAN["description"] + "; forbid 4:12")
    assert result and "without forbidding what has more than 3 vertices: 4:12" in result.notes[2]
    assert not check(GOODMAN, qdash_matrices=[None])


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"assumptions": ["2:12(1) >= 1/2"]}, "assumptions: the bound rests on assumptions"),
        ({"density_coefficients": [[1]]}, "rests on assumptions"),
        ({"bound": "1/2*x - 1"}, "bound: '1/2*x - 1' is irrational"),
        ({"r_matrices": [[["x"], [1]]]}, "r_matrices[0]: 'x' is irrational"),
        ({"r_matrices": [[[1]]]}, "r_matrices[0]: expected a list of 2"),
        ({"r_matrices": [None]}, "with no R"),
        ({"qdash_matrices": [[[1, 0], [0, 1]]]}, "row 1 of the upper triangle"),
        ({"qdash_matrices": []}, "qdash_matrices: expected a list of 1"),
        ({"flags": [["2:12(1)", "2:"]]}, "'2:' is no flag of the type"),
        ({"flags": [["3:12(1)", "3:(1)"]]}, "two must fit in 3 vertices"),
        ({"types": None}, "types: it is missing"),
        ({"order_of_admissible_graphs": "-3"}, "expected a number of vertices"),
        ({"description": "2-multigraph; maximize 2:12 density"}, "the kind '2-multigraph' is not supported"),
        ({"description": "2-graph; maximize combination of quantum graphs"}, "states no objective"),
        ({"description": "2-graph; maximize density expression 3: 3:12"}, "states no objective"),
        ({"description": "2-graph; maximize 4: density"}, "more vertices than the order"),
        ({"description": "2-graph; maximize 2:11 density"}, "has a loop"),
        ({"description": "2-graph; maximize 2:12 density; assume 3:"}, "expected 'KIND"),
        ({"description": "2-graph; maximize 2:12 density; forbid 2:"}, "graphs of order 3: there is none"),
    ],
)
def test_refusals(changes, reason):
    result = check(GOODMAN, **changes)
    assert result.verdict == "malformed" and result.reason.startswith("f.js: ") and reason in result.reason


@pytest.mark.parametrize("order", [9, 10, 10**8])
def test_an_order_past_the_limit(order):
    assert check(GOODMAN, order_of_admissible_graphs=order).verdict == "over-limit"


@pytest.mark.parametrize(
    ("description", "order", "count"),
    [
        ("2-graph; maximize 2:12 density", 6, 156),
        ("2-graph; maximize 2:12 density; forbid 3:121323", 7, 107),
        ("2-graph; maximize 2:12 density; forbid induced 4:122334", 6, 66),
        ("3-graph; maximize 3:123 density", 5, 34),
        ("oriented 2-graph; maximize 2:12 density", 5, 582),
        ("oriented 2-graph; maximize 2:12 density; forbid induced 2:", 6, 56),
        pytest.param("3-graph; maximize 3:123 density; forbid 4.4", 6, 964, marks=pytest.mark.slow),
    ],
)
def test_known_counts_of_graphs(description, order, count):
    question, _ = read_question(description, order, Limits())
    assert len(FlagAlgebra(question, order, Limits()).graphs) == count


class BruteForce:
    """Graphs as sets of edges, with every labelling tried. It shares nothing with the reader."""

    def __init__(self, kind):
        self.arity, self.oriented = int(kind[-7]), kind.startswith("oriented")

    def graphs(self, order):
        options = [[(), (e,), (e[::-1],)][: 2 + self.oriented] for e in combinations(range(order), self.arity)]
        return [frozenset(sum(choice, ())) for choice in product(*options)]

    def on(self, graph, vertices):
        edges = (tuple(map(vertices.index, edge)) for edge in graph if set(edge) <= set(vertices))
        return tuple(sorted(edge if self.oriented else tuple(sorted(edge)) for edge in edges))

    def flag(self, graph, labels, rest):
        return min(self.on(graph, labels + order) for order in permutations(rest))

    def pairs(self, graph, order, s, k):
        for labels in permutations(range(order), s):
            rest = [v for v in range(order) if v not in labels]
            for a in combinations(rest, k):
                for b in combinations([v for v in rest if v not in a], k):
                    yield self.flag(graph, labels, a), self.flag(graph, labels, b)


@pytest.mark.parametrize(
    ("kind", "order", "s", "k"),
    [
        ("2-graph", 4, 0, 2),
        ("2-graph", 5, 3, 1),
        ("2-graph", 5, 1, 1),
        ("2-graph", 5, 2, 1),
        ("2-graph", 5, 0, 2),
        ("3-graph", 5, 3, 1),
        ("3-graph", 5, 1, 2),
        ("3-graph", 5, 2, 1),
        ("oriented 2-graph", 4, 2, 1),
        ("oriented 2-graph", 4, 1, 1),
    ],
)
def test_a_random_square_proves_just_what_brute_force_says(kind, order, s, k):
    """Also with flags that are smaller than they could be, and with a type whose order has the other parity."""
    brute, rng = BruteForce(kind), random.Random(order + 10 * s + 100 * k)

    def spell(graph, size):
        return f"{size}:" + "".join(str(v + 1) for edge in graph for v in edge)

    labels, free = tuple(range(s)), tuple(range(s, s + k))
    type = brute.on(rng.choice(brute.graphs(s)), labels)
    flags = {brute.flag(g, labels, free) for g in brute.graphs(s + k) if brute.on(g, labels) == type}
    vector = {flag: rng.randint(-9, 9) for flag in sorted(flags)}
    target = brute.flag(rng.choice(brute.graphs(3)), (), range(3))
    classes = {}
    for graph in brute.graphs(order):
        if brute.on(graph, tuple(range(order))) not in classes:
            classes |= {brute.on(graph, relabelled): graph for relabelled in permutations(range(order))}
    values = []
    for graph in set(classes.values()):
        products = [vector.get(a, 0) * vector.get(b, 0) for a, b in brute.pairs(graph, order, s, k)]
        copies = [brute.flag(graph, (), triple) == target for triple in combinations(range(order), 3)]
        values.append(Fraction(sum(copies), len(copies)) - Fraction(sum(products), len(products)) / 50)
    words = [spell(flag, s + k) + f"({s})" * bool(s) for flag in vector]
    description = f"{kind}; minimize {spell(target, 3)} density"
    tree = one_square(description, str(min(values)), order, spell(type, s), words, "1/50", vector.values())
    assert check(tree)
    assert check(tree, bound=str(min(values) + Fraction(1, 10**9))).verdict == "rejected"


def public_files():
    if not PUBLIC.is_dir():
        return []
    rows = csv.DictReader((PUBLIC / "VALUES.tsv").read_text().splitlines(), delimiter="\t")
    return [pytest.param(row, id=row["file"], marks=[pytest.mark.slow] * (int(row["order"]) > 5)) for row in rows]


@needs_shared
@pytest.mark.parametrize("row", public_files())
def test_public_files(row):
    tree = json.loads(read_text(PUBLIC / row["file"], Limits()))
    result = check(tree)
    assert result.bound == Fraction(row["bound"]) and f"all {row['admissible_graphs']} admissible" in result.notes[1]
    if int(row["order"]) < 7:
        better = result.bound + Fraction(-1 if row["sense"] == "max" else 1, 10**30)
        assert check(tree, bound=str(better)).verdict == "rejected"
