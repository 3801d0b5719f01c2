import Squarely.Algebra.Functionals
import Squarely.Rules.Semidefinite
/-! Pseudoexpectations in S_t (SPEC.md, section 6). -/
namespace Squarely
variable {R : Type} [OrderedField R] {n k : Nat}

/-- Rational moments. -/
structure Expectation (n k : Nat) where
  moment : Monomial → Rat
  functional : Functional n k moment

namespace Expectation

def ofTable (table : Monomial → Rat) : Expectation n k := ⟨_, .ofTable table⟩

/-- The moments as members of a field. -/
def lift (y : Expectation n k) (R : Type) [OrderedField R] (m : Monomial) : R := embed (y.moment m)

theorem lifts (y : Expectation n k) : Functional n k (y.lift R) := y.functional.map embed

/-- L(m·p). -/
def apply (y : Expectation n k) (m : Monomial) (p : Poly) : Rat := sum p fun a => a.2 * y.moment (m ++ a.1)

theorem embed_apply (y : Expectation n k) {m p} : embed (y.apply m p) = linear (fun b => y.lift R (m ++ b)) p := by
  simp only [apply, embed_sum, embed_mul]; rfl

end Expectation

abbrev Basis (n k d : Nat) := {basis : List Monomial // Spans n k d basis}

/-- J(d). It is refused as soon as it is sure to have more than `most` members. -/
def monomials (n k most : Nat) : (d : Nat) → Check (Basis n k d)
  | 0 => pure ⟨_, .zero⟩
  | d + 1 => do
    let ⟨basis, spans⟩ ← monomials n k most d
    limit "the monomials of a degree" most (max basis.length (basis.length * (n - d) / (d + 1)))
    return ⟨_, spans.grow⟩

/-- J(d), ordered by degree and then by the variables' ranks. Only hints depend on that order. -/
def orderedMonomials (n k : Nat) (rank : Nat → Nat) (d : Nat) : Check (Basis n k d) := do
  let ⟨basis, spans⟩ ← monomials n k (10 ^ 7) d
  let keyed := basis.map fun m => (m.length :: reduce 0 (m.map rank), m)
  return ⟨(keyed.mergeSort fun a b => precedes a.1 b.1).map (·.2), fun a short =>
    have ⟨b, mem, e⟩ := spans a short
    ⟨b, List.mem_map.2 ⟨_, List.mem_mergeSort.2 (List.mem_map_of_mem mem), rfl⟩, e⟩⟩

theorem block_nonneg {d basis Q} {G : Monomial → R} (hG : Functional n k G) (spans : Spans n k d basis)
    (psd : Psd basis.length Q)
    {s : R} (positive : 0 < s)
    (e : ∀ i (hi : i < basis.length) j (hj : j < basis.length), embed (Q i j) = s * G (basis[i] ++ basis[j]))
    {q : Poly} (short : degree q ≤ d) : 0 ≤ linear G (times q q) := by
  have choice (a : Monomial) : ∃ i, a.length ≤ d → ∃ h : i < basis.length, ∀ L : Monomial → R, Functional n k L →
    L basis[i] = L a := by
    by_cases h : a.length ≤ d
    · obtain ⟨b, mem, e⟩ := spans a h
      obtain ⟨i, hi, rfl⟩ := List.getElem_of_mem mem
      exact ⟨i, fun _ => ⟨hi, fun L => e L⟩⟩
    · exact ⟨0, fun x => absurd x h⟩
  obtain ⟨index, stands⟩ := Classical.axiomOfChoice choice
  have stands (a) (ha : a ∈ q) := stands a.1 (degree_le.1 short a ha)
  have := psd.pairing (q.flatMap fun a => q.map (a, ·)) (index ·.1.1) (index ·.2.1)
    (fun e => (embed e.1.2 * embed e.2.2 : R))
    (by simp only [List.mem_flatMap, List.mem_map]; rintro _ ⟨a, ha, b, hb, rfl⟩; exact ⟨(stands a ha).1,
      (stands b hb).1⟩)
    fun v => by
      refine Std.le_trans (square_nonneg (sum q fun a => v (index a.1) * embed a.2)) (Std.le_of_eq ?_)
      simp only [sum_flatMap, sum_map, sum_mul_sum]
      exact sum_congr fun _ _ => sum_congr fun _ _ => by clear e choice stands; grind only
  refine nonneg_of_mul positive (Std.le_trans this (Std.le_of_eq ?_))
  simp only [linear, times, sum_flatMap, sum_map, mul_sum, embed_mul]
  refine sum_congr fun a ha => sum_congr fun b hb => ?_
  rw [e _ (stands a ha).1 _ (stands b hb).1, (stands a ha).2 _ (hG.right _), (stands b hb).2 _ (hG.left _)]
  clear e choice stands this; grind only

/-- The localizing block of `g` is PSD. `denominator` is a common one of the moments. -/
def checkBlock (y : Expectation n k) (denominator : Nat) (g : Poly) {d} (basis : Basis n k d) (hint : Option Hint) :
    Proof (∀ (R : Type) [OrderedField R] (q), degree q ≤ d → 0 ≤ linear (y.lift R) (times (times q q) g)) := do
  let b := basis.1.toArray
  limit "order" 3000 b.size
  limit "terms" (2 * 10 ^ 7) (b.size ^ 2 * g.length)
  let s := denominator * g.foldl (·.lcm ·.2.den) 1
  let block := b.map fun u => b.map fun v => (s : Rat) * y.apply (u ++ v) g
  let ⟨whole⟩ ← need (0 < s ∧ block.all (·.all (·.den == 1))) "a moment is not an integer over the denominator"
  let Q := block.map (·.map (·.num))
  let ⟨psd⟩ ← checkPsd b.size (entry Q) s hint
  return ⟨fun R _ q short => by
    rw [linear_times]
    refine block_nonneg (y.lifts.times g) basis.2 psd (embed_pos (Rat.natCast_pos.2 whole.1))
      (fun i hi j hj => ?_) short
    have one : ((s : Rat) * y.apply (basis.1[i] ++ basis.1[j]) g).den = 1 := by
      have := whole.2
      simp only [block, b, Array.all_map, List.all_toArray, List.all_eq_true, Function.comp, beq_iff_eq] at this
      exact this _ (List.getElem_mem hi) _ (List.getElem_mem hj)
    rw [← y.embed_apply, ← embed_mul]
    exact congrArg embed (Rat.ext (by simp [entry, Q, block, b, hi, hj]) (by simp [one]))⟩

def checkEquation (y : Expectation n k) (h : Poly) {d} (basis : Basis n k d) :
    Proof (∀ (R : Type) [OrderedField R] (a), degree a ≤ d → linear (y.lift R) (times a h) = 0) := do
  let ⟨zero⟩ ← need (basis.1.all (y.apply · h == 0)) "the moments do not annul a multiple of the equation"
  return ⟨fun R _ a short => by
    rw [linear_times]
    refine sum_zero fun u hu => ?_
    obtain ⟨b, mem, e⟩ := basis.2 u.1 (degree_le.1 short u hu)
    dsimp only
    rw [← e _ (y.lifts.times h), ← y.embed_apply, eq_of_beq (List.all_eq_true.1 zero b mem), embed_zero,
      Lean.Grind.Semiring.mul_zero]⟩

/-- The moments lie in S_t. Hint 0 is the moment block's, and hint i + 1 is row i's. -/
def checkS (P : Problem) (y : Expectation n P.booleans) (denominator t : Nat) (rank : Nat → Nat)
    (hints : Nat → Option Hint) :
    Proof (∀ (R : Type) [OrderedField R], P.S t (y.lift R)) := do
  let _ ← need P.matrices.isEmpty "a pseudoexpectation allows no matrix row"
  let ⟨one⟩ ← need (y.moment [] = 1) "the moment of 1 is not 1"
  discard (monomials n P.booleans 3000 (t / 2))
  let bases := tabulate (t + 1) fun d => Thunk.mk fun _ => (orderedMonomials n P.booleans rank d).map fun b =>
    (⟨d, b⟩ : Σ d, Basis n _ d)
  let basis (d : Nat) : Check (Basis n P.booleans d) := do
    let ⟨found, b⟩ ← (bases.get d).get
    let ⟨e⟩ ← need (found = d) "the basis is of another degree"
    return e ▸ b
  let ⟨rows⟩ ← each (⟨constant 1, .ge⟩ :: P.rows)
    (p := fun ⟨g, relation⟩ => ∀ (R : Type) [OrderedField R] (q),
      if relation = Relation.eq then degree q + degree g ≤ t → 0 ≤ linear (y.lift R) (times q g)
      else 2 * degree q + degree g ≤ t → 0 ≤ linear (y.lift R) (times (times q q) g))
    fun ⟨g, relation⟩ i => place (if i = 0 then "the moment block" else s!"row {i - 1}") do
      if high : t < degree g then return ⟨fun _ _ _ => by split <;> omega⟩
      else if e : relation = .eq then
        let ⟨h⟩ ← checkEquation y g (← basis (t - degree g))
        return ⟨fun R _ q => by rw [if_pos e]; exact fun _ => Std.le_of_eq (h R q (by omega)).symm⟩
      else
        let ⟨h⟩ ← checkBlock y denominator g (← basis ((t - degree g) / 2)) (hints i)
        return ⟨fun R _ q => by rw [if_neg e]; exact fun _ => h R q (by omega)⟩
  return ⟨fun R _ => ⟨y.lifts.toReduces, by rw [Expectation.lift, one, embed_one], fun _ summand => by
    rcases summand with ⟨q, g, rfl | mem | mem, short⟩ | ⟨q, h, mem, short⟩
    · exact rows _ (.head _) R q short
    all_goals exact rows _ (.tail _ mem) R q short⟩⟩

end Squarely
