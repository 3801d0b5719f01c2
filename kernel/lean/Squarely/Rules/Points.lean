import Squarely.Algebra.Series
import Squarely.Rules.Squares
/-! Curves of solutions (SPEC.md, section 6). A point is a curve that stays where it is. -/
namespace Squarely

/-- The symmetric matrix with these entries is PSD. -/
def Form (entries : List (Nat × Nat × Rat)) : Prop :=
  ∀ ⦃R : Type⦄ [OrderedField R] (v : Nat → R),
    0 ≤ sum entries fun e => (if e.1 = e.2.1 then 1 else 2) * v e.1 * v e.2.1 * embed e.2.2

/-- The matrix is written out by unproved code, and then its quadratic form is compared with the entries'. -/
def checkForm (order : Nat) (entries : List (Nat × Nat × Rat)) (hint : Option Hint) : Proof (Form entries) := do
  limit "order" 3000 order
  let denominator : Nat := entries.foldl (fun d e => d.lcm e.2.2.den) 1
  let put (G : Grid) (i j : Nat) (c : Rat) := G.modify i (·.setIfInBounds j (c * denominator).num)
  let rows := entries.foldl (fun G (i, j, c) => put (put G i j c) j i c) (grid order order fun _ _ => 0)
  let ⟨σ, sos⟩ ← expand 0 (.form (.gram ⟨rows, denominator⟩ hint) ((Array.range order).map ([·])))
  let ⟨e⟩ ← need (same 0 σ (entries.map fun e => ([e.1, e.2.1], (if e.1 = e.2.1 then 1 else 2) * e.2.2)))
    "an entry is out of place"
  return ⟨fun R _ v => by
    refine Std.le_trans (sos.nonneg (x := v) .zero) (Std.le_of_eq ?_)
    rw [(Same.of e).eval .zero, eval, linear, sum_map]
    exact sum_congr fun _ _ => by
      simp only [embed_mul, apply_ite embed, embed_one, embed_two, power_cons, power_nil]; grind only⟩

/-- A matrix of polynomials in t is PSD for each t ≥ 0. -/
def Forms (entries : List (Nat × Nat × List Rat)) : Prop :=
  ∀ ⦃R : Type⦄ [OrderedField R] (t : R) (v : Nat → R), 0 ≤ t →
    0 ≤ sum entries fun e => (if e.1 = e.2.1 then 1 else 2) * v e.1 * v e.2.1 * horner t e.2.2

/-- Each of its `count` coefficients is PSD. -/
def checkForms (order : Nat) (entries : List (Nat × Nat × List Rat)) (hints : List (Option Hint)) :
    (count : Nat) → Proof (Forms entries)
  | 0 => do
    let ⟨h⟩ ← need (∀ e ∈ entries, e.2.2 = []) "a coefficient is left over"
    return ⟨fun _ _ t v _ => Std.le_of_eq (sum_zero fun e he => by
      rw [h e he]; exact Lean.Grind.Semiring.mul_zero _).symm⟩
  | count + 1 => do
    let ⟨head⟩ ← checkForm order (entries.map fun e => (e.1, e.2.1, e.2.2.headD 0)) (hints.headD none)
    let ⟨tail⟩ ← checkForms order (entries.map fun e => (e.1, e.2.1, e.2.2.tail)) hints.tail count
    return ⟨fun R _ t v ht => by
      have both {a b : R} (ha : 0 ≤ a) (hb : 0 ≤ b) : 0 ≤ a + b := by clear head tail; grind only
      refine Std.le_trans (both (head v) (mul_nonneg ht (tail t v ht))) (Std.le_of_eq ?_)
      simp only [sum_map, mul_sum, ← sum_add]
      exact sum_congr fun e _ => by rw [horner_head e.2.2]; clear head tail; grind only⟩

def Relation.accepts : Relation → Rat → Bool
  | .ge, c => 0 ≤ c
  | .gt, c => 0 < c
  | .eq, c => c == 0

/-- The row's value is an accepted rational, plus something that does no harm. -/
theorem Row.holds_of {R} [OrderedField R] {row : Row} {x : Nat → R} {c : Rat}
    (accepted : row.relation.accepts c) (rest : R)
    (e : eval x row.polynomial = embed c + rest) (nonneg : 0 ≤ rest) (zero : row.relation = .eq → rest = 0) :
    row.Holds x := by
  rw [Row.Holds, e]
  cases h : row.relation <;> simp only [h, Relation.accepts, decide_eq_true_eq, beq_iff_eq] at accepted zero ⊢
  · have := embed_nonneg (R := R) accepted; grind only
  · have := embed_pos (R := R) accepted; grind only
  · rw [accepted, embed_zero, zero trivial]; grind only

/-- Coordinates, as polynomials in t, that are a solution for each t ≥ 0. -/
structure Curve (P : Problem) where
  coordinate : Nat → List Rat
  solution : ∀ ⦃R : Type⦄ [OrderedField R] (t : R), 0 ≤ t → P.Solution fun i => horner t (coordinate i)

def checkCurve (P : Problem) (n : Nat) (points : List Point) : Check (Curve P) := do
  let arrays ← points.mapM fun point => point.values.foldlM (init := Array.replicate n (0 : Rat)) fun
    | values, ([i], c) => pure (values.setIfInBounds i c)
    | _, _ => reject "a point gives values to variables only"
  let table := (Array.range n).map fun i => arrays.map (·.getD i 0)
  let x i := table.getD i []
  let ⟨boolean⟩ ← need (allBelow P.booleans fun i => ((x i).headD 0 = 0 ∨ (x i).headD 0 = 1) ∧ ∀ c ∈ (x i).tail, c = 0)
    "a Boolean value is not 0 or 1"
  let ⟨rows⟩ ← each P.rows fun row i =>
    let u := along x row.polynomial
    need (row.relation.accepts (u.headD 0) ∧ ∀ c ∈ u.tail, 0 ≤ c ∧ (row.relation = .eq → c = 0)) s!"row {i} fails"
  let moved (M : MatrixRow) := M.entries.map fun e => (e.1, e.2.1, along x e.2.2)
  let ⟨matrices⟩ ← each P.matrices (p := fun M => Forms (moved M)) fun M i =>
    place s!"matrix row {i}" <|
      checkForms M.order (moved M) (points.map (hintFor ·.hints i)) (largest (moved M) (·.2.2.length))
  return ⟨x, fun R _ t ht => by
    refine ⟨fun i hi => ?_, fun row mem => ?_, fun M mem v => ?_⟩
    · have h := of_decide_eq_true (allBelow_iff.1 boolean i hi)
      rw [horner_head, horner_zero h.2, Lean.Grind.Semiring.mul_zero, Lean.Grind.Semiring.add_zero]
      exact h.1.imp (fun e => (congrArg embed e).trans embed_zero) fun e => (congrArg embed e).trans embed_one
    · have h := rows row mem
      exact Row.holds_of h.1 _ (horner_along.symm.trans (horner_head _))
        (mul_nonneg ht (horner_nonneg ht fun c hc => (h.2 c hc).1))
        fun e => by rw [horner_zero fun c hc => (h.2 c hc).2 e, Lean.Grind.Semiring.mul_zero]
    · simpa only [moved, sum_map, horner_along] using matrices M mem t v ht⟩

/-- The value of `p` at a point, which must be a solution. -/
def valueAt (P : Problem) (n : Nat) (point : Point) (p : Poly) :
    Check {c : Rat // ∀ (R : Type) [OrderedField R], ∃ x : Nat → R, P.Solution x ∧ eval x p = embed c} := do
  let curve ← checkCurve P n [point]
  return ⟨(along curve.coordinate p).headD 0, fun R _ => ⟨_, curve.solution 0 (Std.le_refl _), by
    rw [← horner_along, horner_head, Lean.Grind.Semiring.zero_mul, Lean.Grind.Semiring.add_zero]⟩⟩

def checkUnbounded (P : Problem) (n : Nat) (f : Objective) (points : List Point) :
    Proof (∀ (R : Type) [OrderedField R], (Claim.unbounded f).Holds R P) := do
  let curve ← checkCurve P n points
  let ⟨h⟩ ← need (leadsUp (along curve.coordinate (scale (if f.maximise then 1 else -1) f.polynomial)).tail)
    "the objective does not grow along the curve"
  return ⟨fun R _ b => by
    obtain ⟨t, ht, beyond⟩ := unbounded_of_leadsUp h (if f.maximise then b else -b)
    refine ⟨_, curve.solution t ht, ?_⟩
    rw [horner_along, eval_scale, apply_ite embed, embed_neg, embed_one] at beyond
    clear h; split <;> simp only [*, if_true, if_false, Bool.false_eq_true] at beyond <;> grind only⟩

end Squarely
