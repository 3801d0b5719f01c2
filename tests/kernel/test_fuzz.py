"""Whatever the bytes, the kernel gives a verdict that can be printed, and the second checker gives the same."""

import gzip
import json
from collections import Counter
from itertools import product

import pytest
from flint import fmpq, fmpz
from hypothesis import given
from hypothesis import strategies as st

import second_checker
from kernel_generated import places
from kernel_generated_rules import KINDS_AND_RULES, random_certificate
from kernel_samples import certificate, encoded, essence, report
from second_checker import grammar
from squarely_kernel import Limits
from squarely_kernel._reader import Reader
from squarely_kernel.refusals import Malformed

CHANCES = st.randoms(use_true_random=True)
SCALARS = (
    st.none() | st.booleans() | st.integers() | st.floats() | st.text() | st.text("0123456789-/ ^*`axy", max_size=8)
)
KNOWN = "1 a x r rows step sos squares degree name matrix cases given symmetry divisor point vectors"
KEYS = st.sampled_from(KNOWN.split()) | st.text(max_size=3)
VALUES = st.recursive(SCALARS, lambda inner: st.lists(inner) | st.dictionaries(KEYS, inner), max_leaves=4)
SCRAPS = [b"", b"0", b"-", b"/", b" ", b"^", b"*", b"`", b'"', b"\\", b"\\ud800", b"\0", b"\xff", b"[", b"}", b"9" * 20]


VERDICTS = Counter()


@pytest.fixture(scope="module", autouse=True)
def print_the_counts():
    """For the long mode: HYPOTHESIS_PROFILE=long pytest -s tests/kernel/test_fuzz.py"""
    yield
    print("fuzzed", dict(VERDICTS))


def gets_a_verdict(data):
    answer = report(data)
    VERDICTS[answer["verdict"]] += 1
    answer.get("reason", "").encode()
    json.dumps(answer)
    if answer["verdict"] != "over-limit":
        assert essence(answer) == essence(second_checker.check(data)), data


def damaged(data, chance):
    start = chance.randrange(len(data))
    scrap = chance.choice([*SCRAPS, chance.randbytes(1)])
    return data[:start] + scrap + data[start + chance.choice([0, 0, 1, 1, 2, 9, len(data)]) :]


@given(st.sampled_from([b"", b"\x1f\x8b", b"\x1f\x8b\x08", b"\xff\xfe", b"\0\0", b'{"squarely":2,']), st.binary())
def test_noise(start, rest):
    gets_a_verdict(start + rest)


@given(CHANCES)
def test_damaged_bytes(chance):
    text = encoded(random_certificate(chance, chance.choice(KINDS_AND_RULES))).decode()
    for data in [*[text.encode()] * 8, text.encode("utf-16"), gzip.compress(text.encode(), mtime=0)]:
        gets_a_verdict(damaged(data, chance))


@given(CHANCES, st.lists(VALUES, min_size=3, max_size=3))
def test_any_value_in_any_place(chance, values):
    tree = json.loads(encoded(random_certificate(chance, chance.choice(KINDS_AND_RULES))))
    for value in values:
        container, key = chance.choice(list(places(tree)))
        container[key], old = value, container[key]
        gets_a_verdict(encoded(tree))
        container[key] = old


@given(CHANCES)
def test_any_index_in_any_place(chance):
    """An index may be an order or a degree too, and a huge one must be refused before anything is built."""
    tree = json.loads(encoded(random_certificate(chance, chance.choice(KINDS_AND_RULES))))
    indices = [(container, key) for container, key in places(tree) if type(container[key]) is int]
    for container, key in chance.choices(indices, k=3):
        container[key], old = chance.choice([0, 1, 2, 3, 5, 2**31, 2**32, 10**18 - 2]), container[key]
        gets_a_verdict(encoded(tree))
        container[key] = old


def test_every_depth_of_nesting_gets_a_verdict():
    """Between the depth that `json` can read and the one that `repr` can print, too."""
    for depth in (10, 500, *range(900, 1000, 7), 5000, 100_000):
        data = encoded(certificate({"bound": "@"})).replace(b'"@"', b"[" * depth + b"]" * depth)
        assert report(data)["verdict"] in ("malformed", "over-limit")


def read_or_none(parse, text):
    try:
        return parse(text)
    except (Malformed, second_checker.Malformed):
        return None


def short_texts(alphabet, longest):
    return ("".join(letters) for length in range(longest + 1) for letters in product(alphabet, repeat=length))


def test_all_short_numbers_are_read_alike():
    """Only digits after at most one minus sign reach FLINT, whose own parser takes more."""
    reader = Reader(Limits())
    for text in short_texts("01-/ ", 6):
        number, row = read_or_none(grammar.rational, text), read_or_none(grammar.integers, text)
        assert read_or_none(reader.rational, text) == (None if number is None else fmpq(*number.as_integer_ratio()))
        assert read_or_none(reader.integers, text) == (None if row is None else list(map(fmpz, row)))


def test_all_short_monomials_are_read_alike():
    ours, theirs = Reader(Limits(degree=10**5)), second_checker.Reader()
    for name in ("x", "1", "`", "x*", "*", "x`"):
        ours.variable(name)
        theirs.declare(name)
    for text in short_texts("x1*^`", 6):
        powers = read_or_none(theirs.monomial, text)
        names = None if powers is None else tuple(x for x, exponent in powers for _ in range(exponent))
        assert read_or_none(ours.monomial, text) == names, text
