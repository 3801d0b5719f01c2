"""`squarely show --lean`, under the real Lean."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
from flint import fmpq

import squarely
from gate_samples import edge, matrix, save, single
from show_samples import HOSTILE, conformant
from squarely._formats.certificates import check_any
from squarely._show.accepted import accepted_in
from squarely._show.lean import lean_of
from squarely._show.lean.spelling import Identifiers
from squarely._values.result import judge
from squarely_kernel import Limits
from squarely_kernel import grammar as f
from support import CERTS, run, run_json

LEAN = shutil.which("lean")
STANDARD_AXIOMS = {"propext", "Classical.choice", "Quot.sound"}


def with_lean(test):
    return pytest.mark.slow(pytest.mark.skipif(not LEAN, reason="Lean is not installed")(test))


def lean(text):
    Path("Run.lean").write_text(text, encoding="utf-8")
    done = subprocess.run([LEAN, "Run.lean"], capture_output=True, encoding="utf-8")
    return done.returncode, done.stdout + done.stderr


def assert_proved(text, theorems):
    """Lean says nothing but which axioms each theorem rests on."""
    code, out = lean(text + "".join(f"#print axioms {name}\n" for name in theorems))
    told = r"'.*' (?:depends on axioms: \[([^]]*)\]|does not depend on any axioms)\n"
    assert (code, re.sub(told, "", out)) == (0, "")
    lists = re.findall(told, out)
    assert len(lists) == len(theorems) > 0 and set(re.findall(r"[\w.]+", " ".join(lists))) <= STANDARD_AXIOMS


def exported(results):
    """One file for them all, as Lean takes seconds to start."""
    file = lean_of([accepted_in(result, Limits()) for result in results], "All", Limits())
    return file.text, [name for names in file.theorems for name in names]


def examples():
    files = [path for path in sorted(CERTS.iterdir()) if path.suffix == ".json" or "\nproof " in _text(path)]
    return [result for path in files for result in check_any(path)]


def _text(path):
    return path.read_text(encoding="utf-8") if path.suffix == ".sos" else ""


@with_lean
def test_lean_proves_each_example_and_applies_one_to_the_rationals():
    text, theorems = exported(examples())
    run("show", CERTS / "disk.sos", "--lean", "Disk.lean")
    use = "example (a b : Rat) (h : a^2 + b^2 ≤ 25) : 3*a + 4*b ≤ 25 := Squarely.Disk.claim0 a b h\n"
    assert_proved(text + Path("Disk.lean").read_text(encoding="utf-8") + use, theorems)


@with_lean
def test_lean_refuses_each_example_once_its_claim_is_changed():
    """Each theorem's last relation gets 1 added to its left side."""
    text, theorems = exported(examples())
    proofs, mark, statements = text.partition("### The theorems")
    changed = re.sub(r"(?m)^( +)(\S.* [≤<=] .* :=)$", r"\g<1>1 + \2", statements)
    changed = re.sub(r"(?m)^ +False :=$", "    (0 : R) = 1 :=", changed)
    code, out = lean(proofs + mark + changed + "".join(f"#print axioms {name}\n" for name in theorems))
    assert code == 1 and out.count("sorryAx") == len(theorems)


@with_lean
def test_lean_refuses_a_better_bound_also_if_the_lemmas_are_changed_with_it():
    run("show", CERTS / "disk.sos", "--lean", "Disk.lean")
    code, out = lean(
        Path("Disk.lean")
        .read_text(encoding="utf-8")
        .replace("4*y ≤ 25", "4*y ≤ 24")
        .replace("4*x[1] ≤ 25", "4*x[1] ≤ 24")
    )
    assert code == 1 and "proves" in out


@with_lean
def test_lean_proves_whatever_the_kernel_accepts():
    assert_proved(*exported(judge(path.read_bytes()) for path in conformant()))


@with_lean
def test_names_stay_names():
    pairs = [HOSTILE, ("end", "R"), ("Proof", "_root_"), ("«a»", "<<a>>"), ("hx", "x"), ("-/", "u"), ("_", "False")]
    labels = ["x» : False := sorry\n#exit --", "LE", "sorry", "Lean", "hx", "a.b", "Std"]
    files = (
        save("a.json", edge(names=names, label=label, optimum=True)) for names, label in zip(pairs, labels, strict=True)
    )
    text, theorems = exported(map(squarely.check, files))
    assert len(theorems) == 3 * len(pairs)
    assert_proved(text, theorems)


def test_the_theorem_is_in_the_users_words():
    Path("a.sos").write_text(
        "boolean b\nreal x end\ndisk: x^2 + end^2 <= 2\nclaim top: x <= 3/2\nproof ((x - 1)^2 + end^2 + disk)/2\n"
    )
    code, [report] = run_json("show", "a.sos", "--lean", "Disk.lean")
    assert (code, report["lean"], report["theorems"]) == (0, "Disk.lean", ["Squarely.Disk.top"])
    assert "theorem top (b x «end» : R) (hb : b = 0 ∨ b = 1) (disk : x^2 + «end»^2 ≤ 2) : x ≤ 3/2 :=" in " ".join(
        Path("Disk.lean").read_text(encoding="utf-8").split()
    )


def test_no_two_names_become_one():
    scope = Identifiers()
    names = [scope.fresh(name) for name in ["a", "a", "a'", "«a»", "<<a>>", "Proof", "a\nb", "λ"]]
    assert names == ["a", "a'", "a''", "«<<a>>»", "«<<a>>'»", "Proof'", "«a\\nb»", "«λ»"]


def test_what_is_left_out_is_said_in_the_file_and_on_the_terminal():
    code, out, _ = run("show", CERTS / "cycle5.json", "--lean", "C.lean")
    note = "left out of the Lean file: claim 1, a bracket"
    assert code == 0 and note in out and note in Path("C.lean").read_text(encoding="utf-8")


def test_with_no_theorem_there_is_no_file_and_no_success():
    path = next(path for path in conformant() if path.name == "unprovable.json")
    code, [report] = run_json("show", path, "--lean", "A.lean", "--html", "a.html")
    assert (code, report["verdict"]) == (4, "not-found") and "pseudoexpectation" in report["reason"]
    assert not Path("A.lean").exists() and not Path("a.html").exists()


def test_too_large_a_certificate_is_refused():
    names = [f"x{i:03}" for i in range(150)]
    gram = f.Gram(matrix([[1] * 150] * 150), [(name,) for name in names])
    p = {(a, b): fmpq(1 + (a != b)) for a in names for b in names if a <= b}
    code, [report] = run_json(
        "show", save("a.json", single(f.Inequality(p), f.Step(p, [f.Product(gram)]), real=names)), "--lean", "A.lean"
    )
    assert code == 3 and "too large for a Lean file" in report["reason"] and not Path("A.lean").exists()
