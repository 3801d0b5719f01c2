import Squarely.Algebra.Polynomials
/-! Rational polynomials in one variable t, by their coefficients from the constant up. -/
namespace Squarely
variable {R : Type} [OrderedField R] {t : R} {u v : List Rat}

def horner (t : R) : List Rat → R
  | [] => 0
  | c :: u => embed c + t * horner t u

def plus : List Rat → List Rat → List Rat
  | [], v => v
  | u, [] => u
  | a :: u, b :: v => (a + b) :: plus u v

def convolve : List Rat → List Rat → List Rat
  | [], _ => []
  | [a], v => v.map (a * ·)
  | a :: u, v => plus (v.map (a * ·)) (0 :: convolve u v)

theorem horner_plus : horner t (plus u v) = horner t u + horner t v := by
  fun_induction plus u v <;> simp only [horner, embed_add, *] <;> grind only

theorem horner_convolve : horner t (convolve u v) = horner t u * horner t v := by
  have scaled (a) (v : List Rat) : horner t (v.map (a * ·)) = embed a * horner t v := by
    induction v <;> simp only [List.map, horner, embed_mul, *] <;> grind only
  fun_induction convolve u v <;> simp only [horner, horner_plus, embed_zero, *] <;> grind only

theorem horner_head (u) : horner t u = embed (u.headD 0) + t * horner t u.tail := by
  cases u <;> simp only [horner, List.headD, List.tail, embed_zero]; grind only

theorem horner_zero (h : ∀ c ∈ u, c = 0) : horner t u = 0 := by
  induction u <;> simp_all [horner]; grind only

theorem horner_nonneg (ht : 0 ≤ t) (h : ∀ c ∈ u, 0 ≤ c) : 0 ≤ horner t u := by
  induction u with
  | nil => exact Std.le_refl _
  | cons c u ih =>
    rw [List.forall_mem_cons] at h
    have := mul_nonneg ht (ih h.2); have := embed_nonneg (R := R) h.1
    rw [horner]; clear h ih; grind only

/-- A polynomial along the curve whose coordinates are `x`. -/
def along (x : Nat → List Rat) (p : Poly) : List Rat :=
  p.foldr (fun a rest => plus (a.1.foldr (fun i rest => convolve (x i) rest) [a.2]) rest) []

theorem horner_along {x p} : horner t (along x p) = eval (fun i => horner t (x i)) p := by
  induction p with
  | nil => rfl
  | cons a p ih =>
    rw [eval_cons, ← ih, along, List.foldr_cons, horner_plus]
    refine congrArg (· + _) ?_
    induction a.1 <;> simp only [List.foldr, horner, horner_convolve, power_nil, power_cons, *] <;> grind only

/-- The last coefficient that is not zero is positive. -/
def leadsUp : List Rat → Bool
  | [] => false
  | c :: u => leadsUp u || (0 < c && u.all (· == 0))

/-- It holds for all large t. -/
def NearInfinity (A : R → Prop) : Prop := ∃ T : R, 0 ≤ T ∧ ∀ t, T ≤ t → A t

theorem NearInfinity.grows {f : R → R} {ε : R} (h : NearInfinity fun t => ε ≤ f t) (positive : 0 < ε) (c b : R) :
    NearInfinity fun t => b < c + t * f t := by
  obtain ⟨T, low, above⟩ := h
  obtain ⟨U, hT, hU⟩ : ∃ U, T ≤ U ∧ (b - c + 1) * ε⁻¹ ≤ U :=
    Std.le_total.elim (⟨_, ·, Std.le_refl _⟩) (⟨_, Std.le_refl _, ·⟩)
  refine ⟨U, Std.le_trans low hT, fun t ht => ?_⟩
  have a := Lean.Grind.OrderedRing.mul_le_mul_of_nonneg_left (above t (Std.le_trans hT ht))
    (Std.le_trans low (Std.le_trans hT ht))
  have b := Lean.Grind.OrderedRing.mul_le_mul_of_nonneg_right (Std.le_trans hU ht) (Std.le_of_lt positive)
  rw [Lean.Grind.Semiring.mul_assoc, Lean.Grind.Field.inv_mul_cancel (Std.ne_of_lt positive).symm] at b
  clear hU above; grind only

theorem leadsUp_away (h : leadsUp u) : ∃ ε : R, 0 < ε ∧ NearInfinity fun t => ε ≤ horner t u := by
  induction u with
  | nil => cases h
  | cons c u ih =>
    simp only [leadsUp, Bool.or_eq_true, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true, beq_iff_eq] at h
    rcases h with h | ⟨positive, zero⟩
    · obtain ⟨ε, positive, away⟩ := ih h
      obtain ⟨T, low, above⟩ := away.grows positive (embed c) ε
      exact ⟨ε, positive, T, low, fun t ht => Std.le_of_lt (above t ht)⟩
    · exact ⟨embed c, embed_pos positive, 0, Std.le_refl _, fun t _ => by
        simp only [horner, horner_zero zero]; grind only⟩

theorem unbounded_of_leadsUp (h : leadsUp u.tail) (b : R) : ∃ t, 0 ≤ t ∧ b < horner t u := by
  obtain ⟨ε, positive, away⟩ := leadsUp_away (R := R) h
  obtain ⟨T, low, above⟩ := away.grows positive (embed (u.headD 0)) b
  exact ⟨T, low, horner_head (t := T) u ▸ above T (Std.le_refl _)⟩

end Squarely
