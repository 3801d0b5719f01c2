import Squarely.Algebra.Polynomials
/-! Proofs of a degree: what they imply, and how they compose. -/
namespace Squarely
variable {R : Type} [OrderedField R] {P : Problem} {p q g σ : Poly} {k s t : Nat} {x : Nat → R}

/-- σ is a sum of squares of degree `t`, once the first `k` variables are reduced. -/
abbrev SumOfSquares (k t : Nat) (σ : Poly) : Prop := Problem.Provable ⟨k, [], []⟩ t σ

@[simp] theorem degree_constant {c} : degree (constant c) = 0 := rfl

namespace Problem.Provable

theorem square (h : 2 * degree q ≤ t) : P.Provable t (times q q) :=
  (summand (.square q _ (.inl rfl) h)).same Same.one

theorem nil : P.Provable t [] := square (q := []) (Nat.zero_le _)

theorem row {relation} (h : ⟨g, relation⟩ ∈ P.rows) (inequality : relation ≠ .eq) : P.Provable (degree g) g :=
  (summand (.square (constant 1) g (by cases relation <;> simp_all) (by simp))).same
    (Same.one.left.trans (Same.comm.trans Same.one))

theorem flatMap {α} {l : List α} {f : α → Poly} (h : ∀ a ∈ l, P.Provable t (f a)) : P.Provable t (l.flatMap f) := by
  induction l with
  | nil => exact nil
  | cons a l ih => exact (h a (by simp)).add (ih fun b hb => h b (by simp [hb]))

theorem mono (h : P.Provable s p) (le : s ≤ t) : P.Provable t p := by
  induction h with
  | summand h =>
    cases h with
    | square q g hg d => exact summand (.square q g hg (by omega))
    | multiple a h hh d => exact summand (.multiple a h hh (by omega))
  | add _ _ a b => exact a.add b
  | scale c hc _ a => exact a.scale c hc
  | same _ e a => exact a.same e

theorem linear {L : Monomial → R} (h : P.Provable t p) (hL : Reduces P.booleans L)
    (summands : ∀ p, P.Summand t p → 0 ≤ linear L p) : 0 ≤ linear L p := by
  induction h with
  | summand h => exact summands _ h
  | add _ _ a b => rw [linear_append]; grind
  | scale c hc _ a => rw [linear_scale]; exact mul_nonneg (embed_nonneg hc) a
  | same _ e a => exact e L hL ▸ a

/-- Multiplication by `g` takes proofs to proofs, if it takes summands to proofs. -/
theorem times_of {Q : Problem} (h : Q.Provable s p) (le : Q.booleans ≤ P.booleans)
    (summands : ∀ p, Q.Summand s p → P.Provable t (times p g)) : P.Provable t (times p g) := by
  induction h with
  | summand h => exact summands _ h
  | add _ _ a b => exact (a.add b).same fun _ _ _ _ => by simp only [linear_append, linear_times]
  | scale c hc _ a => exact (a.scale c hc).same fun _ _ _ _ => by simp only [linear_scale, linear_times]
  | same _ e a => exact a.same (e.mono le).left

theorem times_square (h : P.Provable t p) (q) : P.Provable (2 * degree q + t) (times (times q q) p) := by
  have swap {a b c : Poly} : Same P.booleans (times (times a b) c) (times (times a c) b) :=
    Same.assoc.trans (Same.comm.right.trans Same.assoc.symm)
  refine (h.times_of (Nat.le_refl _) fun _ h => ?_).same Same.comm
  cases h with
  | square r g hg d =>
    have := @degree_times r q
    refine (summand (.square (times r q) g hg (by omega))).same (Same.trans (Same.left ?_) swap)
    exact Same.assoc.symm.trans (swap.left.trans Same.assoc)
  | multiple a h hh d =>
    have := @degree_times a (times q q); have := @degree_times q q
    exact (summand (.multiple (times a (times q q)) h hh (by omega))).same swap

theorem times_sos (h : P.Provable t p) (sos : SumOfSquares k s σ) (le : k ≤ P.booleans) :
    P.Provable (s + t) (times σ p) :=
  sos.times_of le fun _ hs => by
    cases hs with
    | square q g hg d =>
      obtain rfl : g = constant 1 := by simpa using hg
      exact ((h.times_square q).mono (by omega)).same Same.one.symm.left
    | multiple _ _ hh => cases hh

theorem of_sos (sos : SumOfSquares k s σ) (le : k ≤ P.booleans) : P.Provable s σ :=
  ((square (q := constant 1) (t := 0) (by simp)).times_sos sos le).same (Same.one.right.trans Same.one)

/-- a·b = ((a + 1)/2)²·b + ((a − 1)/2)²·(−b). -/
theorem pair (plus : P.Provable t p) (minus : P.Provable t (Squarely.scale (-1) p)) (a) :
    P.Provable (2 * degree a + t) (times a p) := by
  have d (c : Rat) : degree (([], c) :: a) = degree a := Nat.zero_max _
  have u := plus.times_square (([], 1) :: a)
  have v := minus.times_square (([], -1) :: a)
  rw [d] at u v
  refine ((u.add v).scale (1 / 2 / 2) (by grind)).same fun _ _ L _ => ?_
  simp only [linear_scale, linear_append, linear_times, linear_cons, linear_mul, linear_add, List.nil_append,
    List.append_nil, embed_neg, embed_one, embed_div, embed_two]
  grind

end Problem.Provable

theorem SumOfSquares.nonneg (h : SumOfSquares k t σ) (hx : Boolean k x) : 0 ≤ eval x σ :=
  h.linear hx.reduces fun _ hs => by
    cases hs with
    | square q g hg =>
      obtain rfl : g = constant 1 := by simpa using hg
      show 0 ≤ eval x _
      simpa [Lean.Grind.Semiring.mul_one] using square_nonneg (eval x q)
    | multiple _ _ hh => cases hh

/-- A member of K_t is zero on what has degree at most `t` and vanishes on the solutions. -/
theorem Problem.K.vanishes {L : Monomial → R} (h : P.K t L) (d : degree p ≤ t)
    (zero : ∀ x : Nat → R, P.Solution x → eval x p = 0) : linear L p = 0 := by
  obtain ⟨points, solutions, moments⟩ := h.2
  rw [linear_congr (K := fun m => sum points fun a => a.1 * power a.2 m) fun a ha => moments _ (degree_le.1 d a ha),
    linear_sum]
  refine sum_zero fun a ha => ?_
  rw [linear_mul, ← eval, zero _ (solutions a ha), Lean.Grind.Semiring.mul_zero]

end Squarely
