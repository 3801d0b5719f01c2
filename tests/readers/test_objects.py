"""`from_graph` and `from_arrays`."""

import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import scipy.sparse

from problem_samples import lines, read, table
from squarely import SquarelyError, from_arrays, from_graph


def test_a_graph_is_the_same_problem_as_its_file():
    graph = nx.path_graph([1, 2, 3])
    graph.add_node(4, weight=0.1)
    text = "p edge 4 2\nn 4 0.1\ne 1 2\ne 2 3\n"
    assert from_graph(graph) == read(text)
    assert from_graph(graph, clique=True) == read(text, clique=True)
    assert lines(from_graph(graph, weight=None))[1] == "maximize x1 + x2 + x3 + x4"


def test_cliques_agree_with_networkx():
    graph = nx.gnp_random_graph(8, 0.5, seed=1)
    nx.set_node_attributes(graph, {node: 1 + node % 3 for node in graph}, "size")
    assert max(table(from_graph(graph, clique=True, weight="size")).values()) == nx.max_weight_clique(graph, "size")[1]


def test_names_loops_and_directions():
    problem = from_graph(nx.MultiDiGraph([("a b", (1, 2)), ((1, 2), "a b"), (0, -1), (0, 0)]))
    assert problem.boolean == ("a b", "x[1,2]", "x0", "x[-1]")
    assert lines(problem)[2:] == ["`a b` + x[1,2] <= 1", "x0 + x[-1] <= 1", "x0 <= 0"]
    assert len(problem.notes) == 3


def test_neither_networkx_nor_numpy_is_loaded():
    code = (
        "import squarely, sys; squarely.from_graph([(1, 2)]); squarely.from_arrays([[1]], [1]);"
        "print(sorted({'networkx', 'numpy'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize(
    "kind", [list, np.array, np.matrix, np.float32, scipy.sparse.csr_array, scipy.sparse.coo_matrix]
)
def test_matrices(kind):
    problem = from_arrays(kind([[0.1, 0, 2], [0, -1, 0]]), np.array([2, 0]), maximize=[1, Fraction(1, 3), "1e-1"])
    assert lines(problem) == ["boolean x1 x2 x3", "maximize x1 + 1/3*x2 + 1/10*x3", "1/10*x1 + 2*x3 <= 2", "x2 >= 0"]


def test_equations_names_and_other_numbers():
    problem = from_arrays(A_eq=np.array([[True, False]]), b_eq=[Decimal("0.5")], minimize=[10**30, 0], names=["a", "b"])
    assert lines(problem) == ["boolean a b", f"minimize {10**30}*a", "a = 1/2"]


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: from_arrays([[1, 2], [1]], [1, 1]), "row 1 of A has 1 entries, and row 0 has 2"),
        (lambda: from_arrays([[1]], [1, 1]), "A has 1 rows, and its right side has 2"),
        (lambda: from_arrays([[1]], [1], maximize=[1, 2]), "2 by the objective, 1 by A"),
        (lambda: from_arrays([[1, np.nan]], [1]), "row 0 of A, at index 1: expected a number, found 'nan'"),
        (lambda: from_arrays([[None]], [1]), "expected a number, found None"),
        (lambda: from_arrays([1], [1]), "must be a sequence"),
        (lambda: from_arrays([[1]]), "A and b go together"),
        (lambda: from_arrays(maximize=[1], minimize=[1]), "not both"),
        (lambda: from_arrays(maximize={0: 5}), "must be a sequence"),
        (lambda: from_arrays(maximize=[1, 1], names=["a", "a"]), "two variables would have the name 'a'"),
        (lambda: from_arrays(scipy.sparse.coo_array((0, 10**9)), []), "the terms limit"),
        (lambda: from_graph([(1, "x1")]), "two variables would have the name 'x1'"),
        (lambda: from_graph([(1, 2, 3)]), "edge 0 is not a pair"),
        (lambda: from_graph([("a\n", "b")]), "not a printable name"),
        (lambda: from_graph(np.array([[0, 1], [1, 0]])), "an array could be"),
        (lambda: from_graph(nx.path_graph(2), weight="size"), "no node has the attribute 'size'"),
        (lambda: from_graph(nx.empty_graph(3000), clique=True), "the terms limit"),
    ],
)
def test_refusals(make, reason):
    with pytest.raises(SquarelyError, match=reason):
        make()


def test_a_cut():
    triangle = from_graph([(1, 2, 0.5), (2, 3, -1), (1, 3)], max_cut=True)
    assert lines(triangle)[1:] == ["maximize 3/2*x1 - 1/2*x2 - x1*x2 + 2*x2*x3 - 2*x1*x3"]
    assert from_graph(nx.MultiGraph([(1, 2), (2, 1)]), max_cut=True) == from_graph([(1, 2, 2)], max_cut=True)
    assert from_graph(nx.DiGraph([(1, 2), (2, 1)]), max_cut=True) == from_graph([(1, 2)], max_cut=True)
