"""Small files that ask for huge work are refused before it is done."""

import bz2
import gc
import gzip
import lzma

import pytest
from flint import fmpz

from problem_samples import SAMPLES, read, refusal
from squarely import Limits

MANY = range(1, 61)


@pytest.mark.parametrize("compress", [bytes, gzip.compress, lzma.compress, bz2.compress])
def test_size_counts_after_decompression(compress):
    data = b"p edge 1 0\n".ljust(5000)
    assert read(compress(data), limits=Limits(size=5000)).boolean == ("x1",)
    assert "the size limit is 4999" in refusal(compress(data), "p", verdict="over-limit", limits=Limits(size=4999))


@pytest.mark.parametrize(
    ("name", "text", "limit"),
    [
        ("p.col", "p edge 1000000000 0\n", "terms"),
        ("p.col", f"p edge {'9' * 5000} 0\n", "terms"),
        ("p.cnf", "p cnf 1000000000 0\n", "terms"),
        ("p.wcnf", "h 1000000000 0\n", "terms"),
        ("p.wcnf", "1 " + " ".join(map(str, MANY)) + " 0\n", "terms"),
        ("p.opb", "* #variable= 1000000000 #constraint= 0\n", "terms"),
        ("p.opb", "1 " + " ".join(f"~x{i}" for i in MANY) + " >= 0;", "terms"),
        ("p.opb", "1" + " x1" * 1001 + " >= 0;", "degree"),
        ("p.lp", "min [ x ^ 999999999 ] / 2\nend", "degree"),
        ("p.lp", "min 1e999999999 x\nend", "digits"),
        ("p.opb", "1e999999999 x1 >= 0;", "digits"),
        ("p.wcnf", "1e999999999 1 0", "digits"),
    ],
    ids=lambda value: value[:24],
)
def test_a_tiny_file_that_implies_much(name, text, limit):
    assert refusal(text, name, verdict="over-limit").startswith(f":1: the {limit} limit is")


def test_a_huge_complement():
    assert len(read("p edge 3000 0\n").boolean) == 3000
    assert "the terms limit" in refusal("p edge 3000 0\n", "p.col", clique=True, verdict="over-limit")


def test_exponents_count_as_if_written_out():
    text = "min: " + "+1e9999 x1 " * 20 + ";"
    assert "the size limit" in refusal(text, "p.opb", verdict="over-limit", limits=Limits(size=100_000))


@pytest.mark.parametrize("format", sorted(set(SAMPLES) - {"sos"}))
def test_terms_are_counted_in_every_format(format):
    assert "the terms limit is 9," in refusal(SAMPLES[format], "p", verdict="over-limit", limits=Limits(terms=9))


def test_a_long_file_is_refused_before_it_is_parsed():
    text = "p cnf 1 1\nnonsense\n" + "1 0\n" * 1_100_000
    assert refusal(text, "p.cnf", verdict="over-limit", limits=Limits(terms=10**6)).startswith(": the terms limit")


@pytest.mark.parametrize(("format", "old"), [("mps", "2.5"), ("lp", "2.5"), ("opb", "+5")])
def test_numbers_of_50000_digits(format, old):
    problem = read(SAMPLES[format].replace(old, "9" * 50_000))
    assert problem.objective.polynomial["x1",] == fmpz(10) ** 50_000 - 1


def test_the_collector_runs_again_after_a_refusal():
    refusal("p edge", "p.col")
    assert gc.isenabled()
