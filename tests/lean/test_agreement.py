"""`squarely-lean` gives the kernel's verdict, and prints the statement that the kernel read."""

import json
import random
import subprocess
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import settings

from kernel_generated import KINDS, Maker, mutated
from kernel_samples import CORPUS, certificate, corpus, encoded, expected, report
from squarely._gate.lean.confirming import unlabelled
from squarely_kernel import Limits, read
from support import CERTS

pytestmark = pytest.mark.slow
VERDICTS = {0: "verified", 1: "rejected", 2: "malformed", 3: "over-limit"}


def ask(program, *arguments):
    done = subprocess.run([program, *arguments], capture_output=True, encoding="utf-8")
    return VERDICTS[done.returncode], done.stdout


def statement(data):
    return unlabelled(read(data, Limits()).statement)


def agreed(program, path):
    """The verdict of both."""
    answer, (verdict, printed) = report(path.read_bytes()), ask(program, "--json", path)
    assert verdict == answer["verdict"], (path, printed, answer, path.read_bytes()[:3000])
    if verdict == "verified":
        proved = encoded({"squarely": 2, "statement": json.loads(printed), "steps": [], "evidence": []})
        assert statement(proved) == statement(path.read_bytes()), (path, printed)
    return verdict


@pytest.mark.parametrize("verdict", ["verified", "rejected", "malformed"])
def test_on_the_corpus(program, verdict):
    paths = [path for name, path in corpus().items() if name.startswith(f"{verdict}/")]
    assert {agreed(program, path) for path in paths} == {verdict}


def test_on_the_files_that_pass_a_lowered_limit(program):
    """Limits are each checker's own, and `squarely-lean` has none to lower."""
    names = [name for name, entry in expected().items() if entry["verdict"] == "over-limit" and "limits" in entry]
    paths = [CORPUS / name for name in names if report((CORPUS / name).read_bytes())["verdict"] != "over-limit"]
    assert "verified" in {agreed(program, path) for path in paths}


def test_on_the_examples(program):
    assert {agreed(program, path) for path in CERTS.glob("*.json")} == {"verified"}


@pytest.mark.parametrize("kind", KINDS)
def test_on_generated_certificates(program, kind):
    path, counts = Path("a.json"), Counter()
    for seed in range(settings().max_examples):
        chance = random.Random(seed)
        valid = Maker(chance).make(kind)
        trees = {"valid": valid, "cheating": Maker(chance, cheating=0.12).make(kind), "mutated": mutated(valid, chance)}
        for how, tree in trees.items():
            path.write_bytes(encoded(tree))
            counts[how, agreed(program, path)] += 1
    print(kind, dict(counts))
    assert counts["valid", "verified"] and counts["cheating", "rejected"] and counts["mutated", "rejected"]


def test_the_statement_is_printed_in_words(program):
    assert ask(program, CERTS / "edge.json")[1].splitlines() == [
        "verdict: verified",
        "over: every ordered field",
        "boolean: x1 x2",
        "row: 1 - x1 - x2 >= 0",
        "claim: x1*x2 = -x2 + x2^2 = -x1 + x1^2 = 0 on every solution",
    ]


def test_a_name_cannot_pass_for_a_formula(program):
    tree = certificate({"solution": {"`x - 1`": "1"}, "value": "0"}, evidence=[{"point": {}}], real=["x - 1"])
    Path("a.json").write_bytes(encoded(tree))
    assert "claim: `x - 1` = 0 at some solution" in ask(program, "a.json")[1]


@pytest.mark.parametrize("arguments", [[], ["absent.json"], ["."], ["--json"], [CERTS / "edge.json", "more.json"]])
def test_without_one_readable_file_there_is_no_success(program, arguments):
    assert ask(program, *arguments)[0] == "malformed"
