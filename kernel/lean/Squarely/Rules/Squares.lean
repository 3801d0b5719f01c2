import Squarely.Algebra.Degrees
import Squarely.Rules.Semidefinite
/-! The value of a sum of squares, and of a multiple of a matrix row (SPEC.md, section 5). -/
namespace Squarely
variable {R : Type} [OrderedField R]

/-- Σ Q(i, j)·b(i)·b(j), over i in `is` and j in `js`. -/
def bilinear (is js : List Nat) (Q : Entries) (b : Nat → Monomial) : Poly :=
  is.flatMap fun i => (js.filter (Q i · != 0)).map fun j => (b i ++ b j, (Q i j : Rat))

theorem linear_bilinear {L : Monomial → R} {is js Q b} :
    linear L (bilinear is js Q b) = sum is fun i => sum js fun j => embed (Q i j) * L (b i ++ b j) := by
  simp only [bilinear, linear, sum_flatMap, sum_map, sum_filter]
  exact sum_congr fun i _ => sum_congr fun j _ => by by_cases e : Q i j = 0 <;> simp [e, Lean.Grind.Semiring.zero_mul]

theorem Psd.squares {n Q k d} {b : Nat → Monomial} (h : Psd n Q) (short : ∀ i < n, (b i).length ≤ d) :
    SumOfSquares k (2 * d) (bilinear (List.range n) (List.range n) Q b) := by
  induction h with
  | square v =>
    have : degree ((List.range n).map fun i => (b i, (v i : Rat))) ≤ d := degree_le.2 (by simp; grind)
    refine (Problem.Provable.square (Nat.mul_le_mul_left 2 this)).same fun _ _ L _ => ?_
    rw [linear_bilinear, linear_times]
    simp only [linear, sum_map, mul_sum, Rat.intCast_mul, embed_mul, Lean.Grind.Semiring.mul_assoc]
  | add _ _ p q =>
    refine (p.add q).same fun _ _ L _ => ?_
    simp only [linear_append, linear_bilinear, Rat.intCast_add, embed_add, Lean.Grind.Semiring.right_distrib, sum_add]
  | @scale A B u v _ hu hv e ih =>
    have hv := Rat.intCast_pos.2 hv
    refine (ih.scale (u / v) (Rat.mul_nonneg (Rat.intCast_nonneg.2 hu) (Std.le_of_lt (Rat.inv_pos.2 hv)))).same
      fun _ _ L _ => ?_
    simp only [linear_scale, linear_bilinear, mul_sum, ← Lean.Grind.Semiring.mul_assoc, ← embed_mul]
    refine sum_congr fun i hi => sum_congr fun j hj => ?_
    have := congrArg (Int.cast (R := Rat)) (e i (List.mem_range.1 hi) j (List.mem_range.1 hj))
    simp only [Rat.intCast_mul] at this
    rw [show (u / v * A i j : Rat) = B i j by clear e; grind]

def over (denominator : Nat) (p : Poly) : Poly := scale (denominator : Rat)⁻¹ p

theorem inverse_nonneg (n : Nat) : 0 ≤ (n : Rat)⁻¹ :=
  Lean.Grind.Field.IsOrdered.inv_nonneg_iff.2 Rat.natCast_nonneg

def basisDegree (basis : Array Monomial) : Nat := largest basis.toList List.length

def Sos.degree : Sos → Nat
  | .squares all => 2 * largest all fun a => Squarely.degree a.2
  | .form _ basis => 2 * basisDegree basis

/-- The polynomial of a sum of squares, once it is seen to be one. -/
def expand (k : Nat) : (sos : Sos) → Check {σ // SumOfSquares k sos.degree σ}
  | .squares all => do
    let ⟨h⟩ ← need (all.all (0 ≤ ·.1)) "a square has a negative weight"
    limit "terms" (10 ^ 7) (largest all fun a => a.2.length ^ 2)
    return ⟨normal k (all.flatMap fun a => scale a.1 (normal k (times a.2 a.2))), by
      refine (Problem.Provable.flatMap fun a ha =>
        .scale _ (by grind) (.same (.square ?_) Same.normal.symm)).same Same.normal.symm
      exact Nat.mul_le_mul_left 2 (le_largest (fun a => degree a.2) ha)⟩
  | .form weights basis => do
    let ⟨Q, psd⟩ ← checkWeights basis.size weights
    let all := List.range basis.size
    return ⟨over Q.denominator (normal k (bilinear all all (entry Q.rows) (basis.getD · []))),
      .scale _ (inverse_nonneg _) <|
        (psd.squares fun i hi => le_largest List.length (by simp [hi])).same Same.normal.symm⟩

/-- The members of the basis that stand at one position. -/
def standing (n : Nat) (position : Nat → Nat) (i : Nat) : List Nat := (List.range n).filter (position · == i)

/-- Σ Q(a, c)·b(a)·b(c)·M(position(a), position(c)), entry by entry of M. -/
def matrixMultiple (M : MatrixRow) (members : Nat → List Nat) (Q : Entries) (b : Nat → Monomial) : Poly :=
  M.entries.flatMap fun e =>
    times (scale (if e.1 = e.2.1 then 1 else 2) (bilinear (members e.1) (members e.2.1) Q b)) e.2.2

theorem matrixMultiple_nonneg {M : MatrixRow} {members n Q b} {x : Nat → R} (psd : Psd n Q) (holds : M.Holds x)
    (range : ∀ i, ∀ a ∈ members i, a < n) : 0 ≤ eval x (matrixMultiple M members Q b) := by
  have := psd.pairing (M.entries.flatMap fun e => (members e.1).flatMap fun a => (members e.2.1).map fun c => (a, c, e))
    (·.1) (·.2.1) (fun (a, c, e) => (if e.1 = e.2.1 then 1 else 2) * power x (b a) * power x (b c) * eval x e.2.2)
    (by simp only [List.mem_flatMap, List.mem_map]; rintro _ ⟨e, -, a, ha, c, hc, rfl⟩; exact ⟨range _ a ha,
      range _ c hc⟩)
    fun v => by
      refine Std.le_trans (holds fun i => sum (members i) fun a => v a * power x (b a)) (Std.le_of_eq ?_)
      simp only [sum_flatMap, sum_map]
      refine sum_congr fun e _ => ?_
      rw [Lean.Grind.Semiring.mul_assoc (ite ..), sum_mul_sum]
      simp only [mul_sum, sum_mul]
      exact sum_congr fun _ _ => sum_congr (by grind)
  refine Std.le_trans this (Std.le_of_eq ?_)
  rw [eval, matrixMultiple, linear_flatMap]
  simp only [sum_flatMap, sum_map]
  refine sum_congr fun e _ => ?_
  rw [← eval, eval_times, eval_scale, eval.eq_def x (bilinear ..), linear_bilinear]
  simp only [mul_sum, sum_mul, power_append, apply_ite embed, embed_one, embed_two]
  exact sum_congr fun _ _ => sum_congr (by grind)

end Squarely
