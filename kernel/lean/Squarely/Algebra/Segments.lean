import Squarely.Algebra.Polynomials
/-! Polynomials along a segment, and why a divisor that is positive at one point of a convex set may be cancelled. -/
namespace Squarely
variable {R : Type} [OrderedField R] {f g : R → R}

/-- A polynomial function of one variable, in Horner's form. -/
inductive Univariate : (R → R) → Prop
  | zero {f : R → R} : (∀ t, f t = 0) → Univariate f
  | horner {f g : R → R} (c : R) : Univariate g → (∀ t, f t = c + t * g t) → Univariate f

/-- It holds for all small positive t. -/
def NearZero (A : R → Prop) : Prop := ∃ ε : R, 0 < ε ∧ ∀ t, 0 < t → t ≤ ε → A t

namespace Univariate

theorem const (c : R) : Univariate fun _ => c := horner c (zero (f := fun _ => 0) fun _ => rfl) (by grind)

theorem congr (h : Univariate f) (e : ∀ t, g t = f t) : Univariate g := funext e ▸ h

theorem add (hf : Univariate f) (hg : Univariate g) : Univariate fun t => f t + g t := by
  induction hf generalizing g with
  | zero z => exact hg.congr (by grind)
  | horner c h e ih =>
    cases hg with
    | zero z => exact horner c h fun t => by rw [e, z]; grind only
    | horner d h' e' => exact horner (c + d) (ih h') fun t => by rw [e, e']; grind only

theorem scale (c : R) (h : Univariate f) : Univariate fun t => c * f t := by
  induction h with
  | zero z => exact zero (by grind)
  | horner d _ e ih => exact horner (c * d) ih fun t => by rw [e]; grind only

theorem eval (x d : Nat → R) (p : Poly) : Univariate fun t => eval (fun i => x i + t * d i) p := by
  have monomial (m) : Univariate fun t => power (fun i => x i + t * d i) m := by
    induction m with
    | nil => exact const 1
    | cons i m ih =>
      exact ((ih.scale (x i)).add (horner 0 (ih.scale (d i)) fun _ => rfl)).congr fun t => by
        rw [power_cons]; grind only
  induction p with
  | nil => exact const 0
  | cons a p ih => exact ((monomial a.1).scale _).add ih

theorem bounded (h : Univariate f) : ∃ b, 0 < b ∧ ∀ t, 0 ≤ t → t ≤ 1 → f t ≤ b := by
  induction h with
  | zero z => exact ⟨1, by grind⟩
  | horner c _ e ih =>
    obtain ⟨b, positive, below⟩ := ih
    obtain ⟨a, _, _⟩ : ∃ a, 0 ≤ a ∧ c ≤ a :=
      (Std.le_total (a := c) (b := 0)).elim (⟨0, by grind only, ·⟩) (⟨c, ·, by grind only⟩)
    refine ⟨a + b, by grind only, fun t low high => ?_⟩
    have := Lean.Grind.OrderedRing.mul_le_mul_of_nonneg_left (below t low high) low
    have := Lean.Grind.OrderedRing.mul_le_mul_of_nonneg_right high (Std.le_of_lt positive)
    rw [e]; grind only

/-- Continuity at 0. -/
theorem negative (h : Univariate f) (start : f 0 < 0) : NearZero fun t => f t < 0 := by
  cases h with
  | zero z => grind
  | horner c h e =>
    obtain ⟨b, positive, below⟩ := h.bounded
    have hc : 0 < -c := by rw [e] at start; grind only
    have hd : 0 < (b - c)⁻¹ := Lean.Grind.Field.IsOrdered.inv_pos_iff.2 (by grind only)
    refine ⟨-c * (b - c)⁻¹, mul_pos hc hd, fun t low high => ?_⟩
    have small := (Lean.Grind.Field.IsOrdered.le_mul_inv_iff_mul_le _ _ (by grind only)).1 high
    clear hd high
    have := mul_pos low hc
    have one : 0 < 1 - t := pos_of_mul (Std.le_of_lt hc) (by have := mul_pos low positive; grind only)
    have := Lean.Grind.OrderedRing.mul_le_mul_of_nonneg_left (below t (by grind only) (by grind only))
      (Std.le_of_lt low)
    simp only [e]; grind only

/-- The zeros of a nonzero polynomial do not gather at 0. -/
theorem isolated (h : Univariate f) : (∀ t, f t = 0) ∨ NearZero fun t => f t ≠ 0 := by
  induction h with
  | zero z => exact .inl z
  | @horner f g c h e ih =>
    by_cases z : c = 0
    · refine ih.imp (fun z t => by rw [e, z]; grind only) fun ⟨ε, positive, near⟩ => ⟨ε, positive, fun t low high => ?_⟩
      have := near t low high; have : t ≠ 0 := by grind only
      simp only [e]; grind only
    · obtain ⟨ε, positive, near⟩ := ((horner c h e).scale (-c)).negative
        (by have := Lean.Grind.OrderedRing.sq_pos z; rw [e]; grind only)
      exact .inr ⟨ε, positive, fun t low high z => by have := near t low high; simp only [z] at this; grind only⟩

theorem cancel (hf : Univariate f) (hg : Univariate g) (last : 0 < f 1)
    (h : ∀ t, 0 < t → t ≤ 1 → 0 ≤ f t ∧ 0 ≤ f t * g t) : 0 ≤ g 0 := by
  refine Std.not_lt.1 fun start => ?_
  obtain ⟨δ, _, negative⟩ := hg.negative start
  obtain ⟨ε, _, nonzero⟩ := hf.isolated.resolve_left fun z => by rw [z] at last; grind only
  have least (a b : R) (ha : 0 < a) (hb : 0 < b) : ∃ t, 0 < t ∧ t ≤ a ∧ t ≤ b :=
    (Std.le_total (a := a) (b := b)).elim (⟨a, ha, Std.le_refl _, ·⟩) (⟨b, hb, ·, Std.le_refl _⟩)
  obtain ⟨u, hu, _, _⟩ := least δ ε ‹_› ‹_›
  obtain ⟨t, low, _, high⟩ := least u 1 hu (by grind only)
  have := nonneg_of_mul (Std.lt_of_le_of_ne (h t low high).1 (nonzero t low (by grind only)).symm) (h t low high).2
  exact Std.not_lt.2 this (negative t low (by grind only))

end Univariate

theorem eval_segment {p : Poly} (affine : degree p ≤ 1) (x y : Nat → R) (t : R) :
    eval (fun i => x i + t * (y i - x i)) p = (1 - t) * eval x p + t * eval y p := by
  simp only [eval, ← linear_mul, ← linear_add]
  refine linear_congr fun a ha => ?_
  match a.1, degree_le.1 affine a ha with
  | [], _ | [i], _ => simp only [power_cons, power_nil]; grind only

/-- No variable is Boolean, and no row has a degree above 1. -/
abbrev Problem.Affine (P : Problem) : Prop :=
  P.booleans = 0 ∧ (∀ row ∈ P.rows, degree row.polynomial ≤ 1) ∧ ∀ M ∈ P.matrices, ∀ e ∈ M.entries, degree e.2.2 ≤ 1

theorem Problem.Affine.convex {P : Problem} (h : P.Affine) {x y : Nat → R} (hx : P.Solution x) (hy : P.Solution y)
    {t : R} (low : 0 < t) (high : t ≤ 1) : P.Solution fun i => x i + t * (y i - x i) := by
  have rest : 0 ≤ 1 - t := by grind only
  have mix {a b : R} (ha : 0 ≤ a) (hb : 0 ≤ b) : 0 ≤ (1 - t) * a + t * b := by
    have := mul_nonneg rest ha; have := mul_nonneg (Std.le_of_lt low) hb; grind only
  refine ⟨by simp [h.1], fun row mem => ?_, fun M mem v => ?_⟩
  · have a := hx.rows row mem; have b := hy.rows row mem
    simp only [Row.Holds, eval_segment (h.2.1 row mem)] at *
    split <;> simp only [*] at a b
    · exact mix a b
    · have := mul_nonneg rest (Std.le_of_lt a); have := mul_pos low b; grind only
    · rw [a, b]; grind only
  · refine Std.le_trans (mix (hx.matrices M mem v) (hy.matrices M mem v)) (Std.le_of_eq ?_)
    simp only [mul_sum, ← sum_add]
    exact sum_congr fun e he => by rw [eval_segment (h.2.2 M mem e he)]; grind only

theorem Problem.Affine.cancel {P : Problem} (h : P.Affine) {s p : Poly} {x y : Nat → R} (hy : P.Solution y)
    (positive : 0 < eval y s) (all : ∀ z : Nat → R, P.Solution z → 0 ≤ eval z s ∧ 0 ≤ eval z s * eval z p)
    (hx : P.Solution x) : 0 ≤ eval x p := by
  have first : (fun i => x i + 0 * (y i - x i)) = x := funext fun _ => by grind only
  have last : (fun i => x i + 1 * (y i - x i)) = y := funext fun _ => by grind only
  simpa only [first] using (Univariate.eval x (fun i => y i - x i) s).cancel (Univariate.eval x (fun i => y i - x i) p)
    (by rwa [last]) fun t low high => all _ (h.convex hx hy low high)

end Squarely
