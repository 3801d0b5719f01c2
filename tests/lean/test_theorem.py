"""What `Squarely.sound` says, and what it rests on."""

import re
import subprocess
from pathlib import Path

import pytest

from squarely._gate.lean.building import sources
from squarely._show.lean import PARTS
from squarely._show.lean.spelling import source

BANNED = re.compile(
    r"\b(sorry\w*|admit|axiom|native\w*|bv_decide|unsafe\w*|extern|implemented_by|export|opaque|partial|debug\.\w+)\b"
)
QUESTIONS = """\
import Squarely.Theorem
open Squarely

example : ∀ c : Certificate, (check c).isOk → ∀ (R : Type) [OrderedField R], c.roots = [] ∨ HasRoots R →
    ∀ claim ∈ c.claims, claim.Holds R c.problem := sound

theorem embed_rat (c : Rat) : (embed c : Rat) = c := by
  show (c.num : Rat) / (c.den : Rat) = c
  rw [← Rat.mkRat_eq_div, Rat.mkRat_self]

-- On the rationals a claim means what it should: x^2 <= 4 does not give x <= 1, and a Boolean is not 1/2.
example : ¬ (Claim.inequality [([], 1), ([0], -1)] false none).Holds Rat ⟨0, [⟨[([], 4), ([0, 0], -1)], .ge⟩], []⟩ := by
  intro h
  have := h.1 (fun _ => 2) ⟨nofun, by simp [Row.Holds, eval, linear, sum, power, embed_rat]; grind, nofun⟩
  simp [eval, linear, sum, power, embed_rat] at this
  grind

example : ¬ (Claim.solution [([0], 2)] 1).Holds Rat ⟨1, [], []⟩ := by
  rintro ⟨x, solution, value⟩
  have := solution.boolean 0 Nat.one_pos
  simp [eval, linear, sum, power, embed_rat] at value
  grind

#print axioms sound
"""


def test_no_source_goes_round_leans_kernel():
    texts = {name: data.decode() for name, data in sources().items()} | {x: source(f"{x}.lean") for x in PARTS}
    assert {"Main.lean", "Squarely/Theorem.lean", "lakefile.toml"} <= texts.keys()
    assert {name: found for name, text in texts.items() if (found := BANNED.findall(text))} == {}


def test_the_definitions_are_short_and_stand_alone():
    lines = sources()["Squarely/Definitions.lean"].decode().splitlines()
    assert len(lines) <= 150 and max(map(len, lines)) <= 120
    assert not [line for line in lines if line.startswith("import")]


@pytest.mark.slow
def test_the_theorem_is_as_stated_and_rests_on_the_standard_axioms(project):
    file = Path("Questions.lean").absolute()
    file.write_text(QUESTIONS, encoding="utf-8")
    done = subprocess.run(["lake", "env", "lean", file], cwd=project, capture_output=True, encoding="utf-8")
    assert done.stdout == "'Squarely.sound' depends on axioms: [propext, Classical.choice, Quot.sound]\n", done
    assert done.returncode == 0
