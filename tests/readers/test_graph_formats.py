"""Graphs as other programs write them, and files of bare numbers that fit more than one format."""

import io
import random

import networkx as nx
import pytest
import scipy.io

from problem_samples import SAVINGS, lines, read, refusal, table
from squarely import from_graph


def random_graph(seed, order=7):
    graph, rng = nx.gnp_random_graph(order, 0.4, seed), random.Random(seed)
    nx.set_edge_attributes(graph, {edge: rng.choice([-2, 1, 3, 0.5]) for edge in graph.edges}, "weight")
    return graph


def market(graph, dense=False, **options):
    file, matrix = io.BytesIO(), nx.to_scipy_sparse_array(graph)
    scipy.io.mmwrite(file, matrix.toarray() if dense else matrix, **options)
    return file.getvalue().decode()


def rudy(graph):
    edges = "".join(f"{u + 1} {v + 1} {w}\n" for u, v, w in graph.edges(data="weight"))
    return f"{len(graph)} {graph.size()}\n{edges}"


def metis(graph, code="1"):
    rows = (" ".join(f"{v + 1}" + f" {data['weight']}" * bool(code) for v, data in graph[u].items()) for u in graph)
    return f"% a graph\n{len(graph)} {graph.size()} {code}\n" + "\n".join(rows) + "\n"


def edges(graph, **options):
    return "\n".join(nx.generate_edgelist(graph, **options)) + "\n"


# The writer, the number of the first vertex, and whether weights and isolated vertices are kept.
WRITERS = {
    "g.rudy": (rudy, 1, True, True),
    "g.graph": (metis, 1, True, True),
    "plain.graph": (lambda graph: metis(graph, ""), 1, False, True),
    "g.mtx": (market, 1, True, True),
    "general.mtx": (lambda graph: market(graph, symmetry="general"), 1, True, True),
    "pattern.mtx": (lambda graph: market(graph, field="pattern"), 1, False, True),
    "array.mtx": (lambda graph: market(graph, True, symmetry="symmetric"), 1, True, True),
    "g.g6": (lambda graph: nx.to_graph6_bytes(graph).decode(), 0, False, True),
    "g.s6": (lambda graph: nx.to_sparse6_bytes(graph, header=False).decode(), 0, False, True),
    "g.edgelist": (edges, 0, True, False),
    "bare.edges": (lambda graph: edges(graph, data=False), 0, False, False),
    "g.csv": (lambda graph: "source,target,weight\n" + edges(graph, data=["weight"], delimiter=","), 0, True, False),
}


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("seed", range(4))
def test_cuts_and_cliques_agree_with_networkx(name, seed):
    write, first, weighted, isolated = WRITERS[name]
    graph = random_graph(seed, 7 + seed % 2)
    text = write(graph)
    graph.remove_nodes_from([] if isolated else list(nx.isolates(graph)))
    cuts = table(read(text, name, max_cut=True))
    assert len(cuts) == 2 ** len(graph)
    for ones, value in cuts.items():
        assert value == nx.cut_size(graph, [int(x[1:]) - first for x in ones], weight="weight" if weighted else None)
    assert len(table(read(text, name, clique=True))) == 1 + len(list(nx.enumerate_all_cliques(graph)))


@pytest.mark.parametrize("names", [[-2, -1, 0, 1, 2], ["a", "b", 1, 2, 3], ["c", 1, 2, 3, 4]])
def test_no_edge_is_taken_for_a_title(names):
    problem = read(edges(nx.cycle_graph(names), data=False), "g.edgelist")
    assert len(problem.boolean) == len(problem.rows) == 5


@pytest.mark.parametrize("name", WRITERS)
def test_however_it_was_saved_or_named(name):
    text = WRITERS[name][0](random_graph(1, 9))
    clean = read(text, name)
    assert clean.notes[0].startswith("read as ")
    variants = {saving: save(text) for saving, save in SAVINGS.items()}
    variants["comments"] = "# made by hand\n" + text.replace("\n", "\n% a remark\n")
    if not name.endswith("6"):
        variants |= {"upper": text.upper(), "lower": text.lower()}
    for saving, content in variants.items():
        found = read(content, "p.txt")
        assert (found, found.notes) == (clean, clean.notes), saving


@pytest.mark.parametrize("order", [2, 4, 16, 28, 29, 36, 60, 63, 70])
def test_graph6_at_the_edges_of_its_lengths(order):
    graph = nx.gnp_random_graph(order, 0.3, order)
    for write in (nx.to_graph6_bytes, nx.to_sparse6_bytes):
        problem = read(write(graph, header=False) * 2, "p", max_cut=True)
        assert problem == from_graph(graph, max_cut=True) and "holds 2 graphs" in problem.notes[1]


@pytest.mark.parametrize(
    ("name", "text", "options", "expected"),
    [
        ("p", "2 2\n1 2 3\n2 1 4\n", {}, ["maximize 7*x1 + 7*x2 - 14*x1*x2"]),
        ("p", "p edge 2 2\ne 1 2 3\ne 2 1 3\n", {"max_cut": True}, ["maximize 3*x1 + 3*x2 - 6*x1*x2"]),
        ("p", "2 1\n1 2 3\n", {"format": "rudy", "sense": "min"}, ["minimize 3*x1 + 3*x2 - 6*x1*x2"]),
        ("p", "p td 2 1\n1 2\n", {}, ["maximize x1 + x2", "x1 + x2 <= 1"]),
        ("p", "ann bob\nbob ann\n", {}, ["maximize ann + bob", "ann + bob <= 1"]),
        ("p", "cat dog\ncow cat\n", {"clique": True}, ["maximize cat + dog + cow", "dog + cow <= 1"]),
        ("p", "(0, 0) (0, 1) {}\n", {}, ["maximize x[0,0] + x[0,1]", "x[0,0] + x[0,1] <= 1"]),
        ("p", "1 2 {'weight': np.float64(0.5)}\n", {"max_cut": True}, ["maximize 1/2*x1 + 1/2*x2 - x1*x2"]),
        ("p", "10 2 # why\n002 10\n", {}, ["maximize x2 + x10", "x2 + x10 <= 1"]),
        ("p", "u v\n1 2\nc remark\n", {}, ["maximize x1 + x2", "x1 + x2 <= 1"]),
        ("p", "0 1\n1 0\n", {}, ["maximize x0 + x1", "x0 + x1 <= 1"]),
        ("p", "Bo\n", {"clique": True}, ["maximize x0 + x1 + x2", "x1 + x2 <= 1"]),
        (
            "p",
            ",Weight,Source,Type,Target\n0,3,a b,x,c,\n,,\n",
            {"max_cut": True},
            ["maximize 3*`a b` + 3*c - 6*`a b`*c"],
        ),
        ("p", "1.0 2.000000000000000000e+00\n2 1\n", {}, ["maximize x1 + x2", "x1 + x2 <= 1"]),
        ("p.graph", "3 1 10\n5 3\n6\n7 1\n", {}, ["maximize 5*x1 + 6*x2 + 7*x3", "x1 + x3 <= 1"]),
        ("p.graph", "3 1\n3\n1\n", {}, ["maximize x1 + x2 + x3", "x1 + x3 <= 1"]),
        ("p.mtx", "2 2 3\n1 1 4\n2 2 4\n2 1 0\n", {}, ["maximize x1 + x2"]),
        ("p.mtx", "2 2 1\n1 1\n", {}, ["maximize x1 + x2", "x1 <= 0"]),
    ],
)
def test_meanings(name, text, options, expected):
    assert lines(read(text, name, **options))[1:] == expected


@pytest.mark.parametrize(
    ("text", "formats"),
    [
        ("3 2\n1 2\n2 3\n", ["edges", "graph"]),
        ("3 2\n0 1\n1 2\n", ["edges", "graph"]),
        ("3 3\n2 3\n1 3\n1 2\n", ["edges", "graph", "metis"]),
        ("0 1 2.5\n1 2 -1\n", ["edges", "qubo"]),
        ("2 2\n1 1 5\n1 2 3\n", ["rudy", "qubo"]),
    ],
)
def test_two_readings_are_both_named(text, formats):
    reason = refusal(text, "p.txt")
    assert "ambiguous" in reason and all(f"--format {name} " in reason for name in formats)
    first, second = (read(text, format=name) for name in formats[:2])
    assert first != second


@pytest.mark.parametrize(
    ("name", "text", "options", "reason"),
    [
        ("p", "3 3\n1 2 1\n2 3 1\n", {}, ":3: 3 edges are stated, and the file has 2: it seems truncated"),
        ("p", "3 2\n1 2 1\n2 3", {"format": "rudy"}, ":3: an edge is 'U V WEIGHT'"),
        ("p.rudy", "3 1\n0 2 1\n", {}, ":2: there is no vertex 0: they are numbered 1 to 3"),
        ("p.rudy", "3 1\n1 2 1,5\n", {}, ":2: '1,5' has a decimal comma"),
        ("p.edges", "1 2 1,5\n", {}, ":1: an edge is"),
        ("p.edges", "1 2 1\n2 1 3\n", {"max_cut": True}, ":2: the edge of x2 and x1 has the weights 1 and 3"),
        ("p.csv", "from;to;km\n1;2;3\n", {"max_cut": True}, ":1: no column is called 'weight', but one of km"),
        ("p.csv", "from;to;w\n1;2;\n", {}, ":2: the cells do not fit the titles"),
        ("p.edges", "1 x1\n", {}, ":1: two vertices would have one name"),
        ("p.edges", "Graph 1\n1 2\n2 3\n", {}, ":1: 'Graph 1' may be a title or an edge"),
        ("p.graph", "3 2\n2\n1 3\n1\n", {}, ":3: vertex 2 lists 3, which does not list it"),
        ("p.graph", "3 2\n2\n1 3\n", {}, ":3: 3 vertices need a line, and 2 have one"),
        ("p", "%%MatrixMarket matrix coordinate real general\n2 3 0\n", {}, ":2: an adjacency matrix is square"),
        ("p", "%%MatrixMarket matrix coordinate complex general\n2 2 0\n", {}, ": an adjacency matrix is"),
        ("p.g6", "FhCK", {}, ":1: the line is truncated or damaged"),
        ("p.qubo", "0 1 2\n", {"max_cut": True}, ": --max-cut is for graphs, and this file is read as qubo"),
        ("p.cnf", "p cnf 1 0\n", {"sense": "max"}, ": --sense is for an objective"),
    ],
)
def test_refusals(name, text, options, reason):
    assert refusal(text, name, **options).startswith(reason)


@pytest.mark.parametrize(
    ("name", "text"),
    [("p.rudy", "999999999 0"), ("p.graph", "999999999 0"), ("p.mtx", "999999999 999999999 0"), ("p.g6", "~~~~~~~~")],
)
def test_a_tiny_file_that_implies_much(name, text):
    assert refusal(text, name, verdict="over-limit").startswith(":1: the terms limit")
