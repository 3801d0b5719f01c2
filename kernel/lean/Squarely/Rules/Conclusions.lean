import Squarely.Algebra.Segments
import Squarely.Rules.Points
import Squarely.Rules.Roots
import Squarely.Rules.Steps
/-! From a step to an inequality on the solutions (SPEC.md, section 7). -/
namespace Squarely

/-- The field has the roots, if the certificate names any. -/
abbrev Certificate.Suits (c : Certificate) (R : Type) [OrderedField R] : Prop := c.roots = [] ∨ HasRoots R

/-- A certificate whose steps have passed, and whose solutions extend to its roots. -/
structure Checked (c : Certificate) where
  lemmas : Array (Lemma c.problem (rootRows c.names.size c.roots))
  extend : ∀ ⦃R : Type⦄ [OrderedField R] (x : Nat → R), c.Suits R → c.problem.Solution x →
    ∃ y : Nat → R, (∀ i < c.names.size, y i = x i) ∧ Allowed c.problem (rootRows c.names.size c.roots) y

def checkAllSteps (c : Certificate) : Check (Checked c) := do
  let n := c.names.size
  let ⟨closed⟩ ← need (c.problem.booleans ≤ n ∧ (∀ row ∈ c.problem.rows, within n row.polynomial) ∧
    ∀ M ∈ c.problem.matrices, ∀ e ∈ M.entries, within n e.2.2) "the statement holds a root's name"
  let ⟨extend⟩ ← checkRoots n c.roots
  return ⟨← checkSteps _ _ n c.steps, fun R _ x suits hx => by
    obtain ⟨y, agrees, holds⟩ := extend x suits
    refine ⟨y, agrees, ⟨fun i hi => agrees i (by omega) ▸ hx.boolean i hi, fun row mem => ?_, fun M mem v => ?_⟩, holds⟩
    · simpa only [Row.Holds, eval_within (closed.2.1 row mem) agrees] using hx.rows row mem
    · refine Std.le_trans (hx.matrices M mem v) (Std.le_of_eq (sum_congr fun e he => ?_))
      simp only [eval_within (closed.2.2 M mem e he) agrees]⟩

/-- p ≥ 0, or p > 0, on every solution. `degree` and `core` are as in `Known`. -/
structure Proved (c : Certificate) (p : Poly) where
  strict : Bool
  degree : Option Nat := none
  core : Option Nat := none
  holds : ∀ ⦃R : Type⦄ [OrderedField R] (x : Nat → R), c.Suits R → c.problem.Solution x → Sign strict (eval x p)
  provable : ∀ d, degree = some d → c.problem.Provable d p := by intro _ h; cases h
  onK : ∀ d, core = some d → OnK c.problem d p := by intro _ h; cases h

variable {c : Certificate} (checked : Checked c)

def Proved.only {p} (strict : Bool)
    (holds : ∀ ⦃R : Type⦄ [OrderedField R] (x : Nat → R), c.Suits R → c.problem.Solution x → Sign strict (eval x p)) :
    Proved c p :=
  { strict, holds }

def Checked.step (i : Nat) : Check (Known c.problem (rootRows c.names.size c.roots)) := do
  let ⟨lemma, _⟩ ← cite checked.lemmas i "step"
  let ⟨h⟩ ← need (lemma.given = []) s!"step {i} has given rows"
  return cast (by rw [h, List.append_nil]) lemma.known

/-- p ≡ the step's polynomial, and p holds no root. -/
def Checked.plainly (step : Known c.problem (rootRows c.names.size c.roots)) (p : Poly) : Check (Proved c p) := do
  let ⟨e⟩ ← need (same c.problem.booleans step.polynomial p ∧ within c.names.size p) "the step does not give the claim"
  let known := step.restate p (.of e.1)
  let plain := c.roots.isEmpty
  have empty (h : plain) : rootRows c.names.size c.roots = [] := by rw [List.isEmpty_iff.1 h]; rfl
  return {
    strict := known.strict
    degree := if plain then known.degree else none
    core := if plain then known.core else none
    holds := fun _ _ x suits hx =>
      have ⟨y, agrees, allowed⟩ := checked.extend x suits hx
      eval_within e.2 agrees ▸ known.holds y allowed
    provable := fun d h => have h := Option.ite_none_right_eq_some.1 h; known.provable (empty h.1) d h.2
    onK := fun d h => have h := Option.ite_none_right_eq_some.1 h; known.onK (empty h.1) d h.2 }

/-- On 0/1 points, a polynomial in Boolean variables whose coefficients are multiples of u is a multiple of u. -/
theorem multiple_of_unit {R} [OrderedField R] {k} {x : Nat → R} (hx : Boolean k x) {u : Rat} {p : Poly}
    (h : ∀ a ∈ p, (∀ i ∈ a.1, i < k) ∧ a.2 = u * (a.2 / u).num) : ∃ z : Int, eval x p = embed (u * z) := by
  have bit (m : Monomial) (h : ∀ i ∈ m, i < k) : power x m = 0 ∨ power x m = 1 := by
    induction m with
    | nil => exact .inr rfl
    | cons i m ih =>
      rw [List.forall_mem_cons] at h
      rcases hx i h.1 with e | e <;> simp only [power_cons, e, Lean.Grind.Semiring.zero_mul,
        Lean.Grind.Semiring.one_mul, true_or, ih h.2]
  induction p with
  | nil => exact ⟨0, by simp⟩
  | cons a p ih =>
    rw [List.forall_mem_cons] at h
    obtain ⟨z, e⟩ := ih h.2
    rcases bit a.1 h.1.1 with b | b
    · exact ⟨z, by rw [eval_cons, b, e, Lean.Grind.Semiring.mul_zero, Lean.Grind.AddCommMonoid.zero_add]⟩
    · exact ⟨(a.2 / u).num + z, by
        rw [eval_cons, b, e, Rat.intCast_add, Rat.mul_add, ← h.1.2, embed_add, Lean.Grind.Semiring.mul_one]⟩

/-- The rule `rounding`: q = q₀ + r with r in uℤ, so r ≥ −q₀ gives r ≥ −u·⌊q₀/u⌋, and p = p₀ + r. -/
def Checked.rounded (step : Known c.problem (rootRows c.names.size c.roots)) (p : Poly) : Check (Proved c p) := do
  let k := c.problem.booleans
  let q := normal k step.polynomial
  let r := q.filter (!·.1.isEmpty)
  let u : Rat := if r.isEmpty then 1 else mkRat (r.foldl (·.gcd ·.2.num.natAbs) (0 : Nat)) (r.foldl (·.lcm ·.2.den) 1)
  let q₀ := constantOf q
  let p₀ := constantOf p
  let floor := (q₀ / u).floor
  let _ ← need (k = c.names.size) "rounding is for Boolean variables"
  let proved ← checked.plainly step (constant q₀ ++ r)
  let ⟨unit⟩ ← need (∀ a ∈ r, (∀ i ∈ a.1, i < k) ∧ a.2 = u * (a.2 / u).num) "a coefficient is no multiple of the unit"
  let ⟨h⟩ ← need (same k p (constant p₀ ++ r) ∧ 0 < u ∧ q₀ < u * (floor + 1 : Int) ∧ u * floor ≤ p₀)
    "rounding does not give the claim"
  return .only false fun R _ x suits hx => by
    obtain ⟨z, e⟩ := multiple_of_unit hx.boolean unit
    have sign := (proved.holds x suits hx).1
    rw [(Same.of h.1).eval hx.boolean]
    rw [eval_append, eval_constant, e, ← embed_add] at sign ⊢
    have sign : 0 ≤ q₀ + u * z := Std.not_lt.1 fun n => Std.not_lt.2 sign (embed_zero (R := R) ▸ embed_lt n)
    obtain ⟨-, positive, above, below⟩ := h
    clear_value u q₀ p₀ floor; clear e unit
    have : (0 : Rat) < (floor + 1 + z : Int) :=
      pos_of_mul (Std.le_of_lt positive) (by rw [Rat.intCast_add _ z, Rat.mul_add]; grind only)
    have : 0 ≤ floor + z := by have := Rat.intCast_pos.1 this; omega
    have := Rat.mul_nonneg (Std.le_of_lt positive) (Rat.intCast_nonneg.2 this)
    rw [Rat.intCast_add, Rat.mul_add] at this
    exact ⟨embed_nonneg (by grind only), by simp⟩

/-- Cancel s in s·p, on a convex set with a point where s > 0. -/
def Proved.cancel {s p} (product : Proved c (times s p)) (divisor : Proved c s) (point : Point) :
    Check (Proved c p) := do
  let ⟨affine⟩ ← need c.problem.Affine "a divisor allows no Boolean variable, and no row of degree above 1"
  let ⟨v, attained⟩ ← valueAt c.problem c.names.size point s
  let ⟨positive⟩ ← need (0 < v) "the divisor is not positive at the point"
  return .only product.strict fun R _ x suits hx => by
    obtain ⟨y, hy, e⟩ := attained R
    have both (z : Nat → R) hz := eval_times (x := z) (p := s) (q := p) ▸ product.holds z suits hz
    exact ⟨affine.cancel hy (e ▸ embed_pos positive) (fun z hz => ⟨(divisor.holds z suits hz).1, (both z hz).1⟩) hx,
      fun strict => pos_of_mul (divisor.holds x suits hx).1 ((both x hx).2 strict)⟩

/-- A point where a nonzero polynomial is not 0: each variable in turn takes the least natural number that
keeps it nonzero. -/
def pointOff (n : Nat) (σ : Poly) : Point := Id.run do
  let mut rest := σ
  let mut values : Poly := []
  for i in [0:n] do
    for a in [0:degree rest + 1] do
      let next := collect (rest.map fun (m, c) => (m.filter (· != i), c * (a : Rat) ^ m.count i))
      unless next.isEmpty do
        (rest, values) := (next, ([i], a) :: values)
        break
  return ⟨values, []⟩

def Checked.conclude (proof : Conclusion) (p : Poly) : Check (Proved c p) := do
  let step ← checked.step proof.step
  let derive := if proof.rounding then checked.rounded step else checked.plainly step
  match proof.multiplier, proof.divisor with
  | none, none => derive p
  | some sos, none =>
    let _ ← need (c.problem.rows.isEmpty ∧ c.problem.matrices.isEmpty ∧ c.problem.booleans = 0)
      "a multiplier allows no row and no Boolean variable"
    let ⟨σ, h⟩ ← expand 0 sos
    limit "terms" (10 ^ 7) (σ.length * p.length)
    (← derive (times σ p)).cancel (.only false fun _ _ _ _ _ => ⟨h.nonneg .zero, by simp⟩) (pointOff c.names.size σ)
  | none, some (i, point) =>
    let s ← checked.step i
    (← derive (times s.polynomial p)).cancel (← checked.plainly s s.polynomial) point
  | some _, some _ => reject "a divisor allows no multiplier beside it"

end Squarely
