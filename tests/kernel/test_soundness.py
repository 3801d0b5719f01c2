"""What the kernel accepts is true, and the second checker says what the kernel says.

For the long mode, with its counts: HYPOTHESIS_PROFILE=long pytest -s tests/kernel/test_soundness.py
"""

import random
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

import second_checker
import squarely
from kernel_generated import KINDS, Maker, mutated
from kernel_generated_rules import KINDS_AND_RULES, TRAPS, random_certificate
from kernel_samples import encoded, essence, report
from kernel_truth import is_true
from second_checker import claims, faults, moments, squares, steps, symmetry, system
from squarely_kernel.rules import _claims, _moments, _psd, _steps
from support import CERTS

CHANCES = st.randoms(use_true_random=True)
SMALL = [path for path in sorted(CERTS.rglob("*.json")) if path.stat().st_size < 100_000]


def judged(tree):
    data = encoded(tree)
    answer = report(data)
    assert answer["verdict"] != "verified" or is_true(data), data
    assert essence(answer) == essence(second_checker.check(data)), data
    return answer["verdict"]


@pytest.mark.parametrize("kind", KINDS_AND_RULES)
def test_what_is_accepted_is_true(kind):
    counts = Counter()

    @given(CHANCES)
    def attempt(chance):
        valid = random_certificate(chance, kind)
        assert judged(valid) == "verified", encoded(valid)
        counts["valid"] += 1
        counts["cheating", judged(random_certificate(chance, kind, cheating=0.12))] += 1
        counts.update(("mutated", judged(mutated(valid, chance))) for _ in range(2))
        if kind in TRAPS:
            counts["trapped", judged(random_certificate(chance, kind, chance.choice(TRAPS[kind])))] += 1

    attempt()
    print(kind, dict(counts))
    assert all(counts[how, verdict] for how in ("cheating", "mutated") for verdict in ("verified", "rejected"))


@pytest.mark.parametrize("kind", KINDS)
def test_a_kernel_that_checks_only_the_arithmetic_would_be_caught(kind, monkeypatch):
    """The cheats do make false statements whose identities hold, and `is_true` sees that they are false."""
    for module in (_claims, _moments, _psd, _steps):
        monkeypatch.setattr(module, "require", lambda *_: None)
    files = (encoded(Maker(random.Random(seed), cheating=0.12).make(kind)) for seed in range(300))
    assert any(report(data)["verdict"] == "verified" and not is_true(data) for data in files)


@pytest.mark.parametrize("rule, trap", [(rule, trap) for rule in TRAPS for trap in TRAPS[rule]])
def test_each_trap_makes_a_false_claim_that_only_a_side_condition_stops(rule, trap, monkeypatch):
    def arithmetic_only(condition, reason):
        faults.require(condition or reason not in ("the identity fails", "the step proves something else"), reason)

    for module in (claims, moments, squares, steps, symmetry, system):
        monkeypatch.setattr(module, "require", arithmetic_only)
    files = (encoded(random_certificate(random.Random(seed), rule, trap)) for seed in range(100))
    false = next(data for data in files if not is_true(data) and second_checker.check(data)["verdict"] == "verified")
    monkeypatch.undo()
    assert judged(false) == "rejected"


def test_a_counted_degree_is_that_of_one_identity(tmp_path):
    """Flattened, a proof cites no step and reduces nothing, so its degree can be read off its terms."""
    path, counts = tmp_path / "proof.json", Counter()

    @given(CHANCES)
    def attempt(chance):
        tree = Maker(chance, cheating=0.02).make(chance.choice(["inequality", "infeasible", "equations", "bound"]))
        answer = report(tree)
        if answer["verdict"] != "verified" or "rules" in answer:
            return
        path.write_bytes(encoded(tree))
        data = squarely.flatten(path).certificate
        flat = second_checker.check(data)
        assert flat["digest"] == answer["digest"] and flat["proof_degree"] <= answer["proof_degree"], encoded(tree)
        for step in second_checker.load(data)["steps"]:
            assert "booleans" in step
            assert not any(
                "pair" in term or term.get("steps") or len(term.get("rows", ())) > 1 for term in step["terms"]
            )
        counts["flattened"] += 1

    attempt()
    print(dict(counts))
    assert counts["flattened"] >= 10


@pytest.mark.parametrize("path", SMALL, ids=lambda path: path.name)
def test_the_checkers_agree_on_the_projects_certificates(path):
    answer = report(path.read_bytes())
    assert answer["verdict"] == "verified" and essence(answer) == essence(second_checker.check(path.read_bytes()))
