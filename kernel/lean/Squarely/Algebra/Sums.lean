import Squarely.Definitions
/-! Finite sums, and the rationals inside an ordered field. -/
namespace Squarely
open Lean.Grind

section
variable {α β R : Type} [CommRing R] {l : List α} {f g : α → R}

@[simp] theorem sum_nil : sum [] f = 0 := rfl
@[simp] theorem sum_cons {a} : sum (a :: l) f = f a + sum l f := rfl
@[simp] theorem sum_append {k} : sum (l ++ k) f = sum l f + sum k f := by
  induction l <;> simp only [List.nil_append, List.cons_append, sum_nil, sum_cons] <;> grind
@[simp] theorem sum_map {l : List β} {h : β → α} : sum (l.map h) f = sum l fun b => f (h b) := by
  induction l <;> simp [*]
@[simp] theorem sum_flatMap {l : List β} {h : β → List α} : sum (l.flatMap h) f = sum l fun b => sum (h b) f := by
  induction l <;> simp [*]
theorem sum_congr (h : ∀ a ∈ l, f a = g a) : sum l f = sum l g := by
  induction l <;> simp_all
theorem sum_zero (h : ∀ a ∈ l, f a = 0) : sum l f = 0 := by
  induction l <;> simp_all [Semiring.add_zero]
theorem sum_add : (sum l fun a => f a + g a) = sum l f + sum l g := by
  induction l <;> simp only [sum_nil, sum_cons] <;> grind
theorem mul_sum {c : R} : c * sum l f = sum l fun a => c * f a := by
  induction l <;> simp only [sum_nil, sum_cons] <;> grind
theorem sum_mul {c : R} : sum l f * c = sum l fun a => f a * c := by
  induction l <;> simp only [sum_nil, sum_cons] <;> grind
theorem sum_mul_sum {k : List β} {g : β → R} : sum l f * sum k g = sum l fun a => sum k fun b => f a * g b := by
  rw [sum_mul]; simp only [mul_sum]
theorem sum_comm {k : List β} {f : α → β → R} :
    (sum l fun a => sum k fun b => f a b) = sum k fun b => sum l fun a => f a b := by
  induction l with
  | nil => exact (sum_zero fun _ _ => rfl).symm
  | cons a l ih => simp only [sum_cons, sum_add, ih]
theorem sum_perm {k} (h : l.Perm k) : sum l f = sum k f := by
  induction h <;> (try simp only [sum_cons]) <;> grind
theorem sum_filter {p : α → Bool} : sum (l.filter p) f = sum l fun a => if p a then f a else 0 := by
  induction l with
  | nil => rfl
  | cons a l ih => cases h : p a <;> simp [h, ih]; grind
theorem sum_single {n a : Nat} {f : Nat → R} (h : a < n) :
    (sum (List.range n) fun i => if i = a then f i else 0) = f a := by
  induction n with
  | zero => omega
  | succ n ih =>
    simp only [List.range_succ, sum_append, sum_cons, sum_nil]
    by_cases e : n = a
    · rw [sum_zero (by grind)]; grind
    · rw [ih (by omega)]; grind
end

instance : OrderedField Rat := {}

variable {α R : Type} [OrderedField R]

theorem sum_nonneg {l : List α} {f : α → R} (h : ∀ a ∈ l, 0 ≤ f a) : 0 ≤ sum l f := by
  induction l <;> simp only [sum_nil, sum_cons] <;> grind
theorem sum_pos {l : List α} {f : α → R} (h : ∀ a ∈ l, 0 ≤ f a) {a} (ha : a ∈ l) (pos : 0 < f a) : 0 < sum l f := by
  obtain ⟨s, t, rfl⟩ := List.append_of_mem ha
  have := sum_nonneg (l := s) (f := f) fun b hb => h b (by simp [hb])
  have := sum_nonneg (l := t) (f := f) fun b hb => h b (by simp [hb])
  simp only [sum_append, sum_cons]; grind
theorem mul_nonneg {a b : R} : 0 ≤ a → 0 ≤ b → 0 ≤ a * b := OrderedRing.mul_nonneg
theorem mul_pos {a b : R} : 0 < a → 0 < b → 0 < a * b := OrderedRing.mul_pos
theorem square_nonneg (a : R) : 0 ≤ a * a := by
  have := OrderedRing.sq_nonneg (a := a); grind
theorem nonneg_of_mul {a b : R} (ha : 0 < a) (h : 0 ≤ a * b) : 0 ≤ b := by
  have := mul_pos (b := -b) ha; grind
theorem pos_of_mul {a b : R} (ha : 0 ≤ a) (h : 0 < a * b) : 0 < b := by
  have := mul_nonneg (b := -b) ha; grind

attribute [local instance] Semiring.natCast Ring.intCast

@[simp] theorem embed_add (a b : Rat) : (embed (a + b) : R) = embed a + embed b := Field.NormNum.ofRat_add a b
@[simp] theorem embed_mul (a b : Rat) : (embed (a * b) : R) = embed a * embed b := Field.NormNum.ofRat_mul a b
@[simp] theorem embed_neg (a : Rat) : (embed (-a) : R) = -embed a := Field.NormNum.ofRat_neg a
@[simp] theorem embed_sub (a b : Rat) : (embed (a - b) : R) = embed a - embed b := Field.NormNum.ofRat_sub a b
@[simp] theorem embed_div (a b : Rat) : (embed (a / b) : R) = embed a / embed b := Field.NormNum.ofRat_div a b
@[simp] theorem embed_zero : (embed 0 : R) = 0 := by
  have := embed_add (R := R) 0 0
  rw [Rat.add_zero] at this; grind
@[simp] theorem embed_one : (embed 1 : R) = 1 := by
  show ((1 : Int) : R) / ((1 : Nat) : R) = 1
  rw [Ring.intCast_one, Semiring.natCast_one]; grind
@[simp] theorem embed_two : (embed 2 : R) = 2 := by
  rw [show (2 : Rat) = 1 + 1 by grind, embed_add, embed_one]; grind
theorem embed_pos {a : Rat} (h : 0 < a) : (0 : R) < embed a := by
  have : 0 < a.num := by
    have := Rat.num_nonneg (q := a); have := Rat.num_eq_zero (q := a); grind
  rw [embed, Field.div_eq_mul_inv]
  exact mul_pos (OrderedRing.pos_intCast_of_pos _ this)
    (Field.IsOrdered.inv_pos_iff.2 (OrderedRing.pos_natCast_of_pos _ a.den_pos))
theorem embed_nonneg {a : Rat} (h : 0 ≤ a) : (0 : R) ≤ embed a := by
  by_cases e : a = 0
  · simp [e]
  · have := embed_pos (R := R) (a := a) (by grind); grind
theorem embed_le {a b : Rat} (h : a ≤ b) : (embed a : R) ≤ embed b := by
  have := embed_nonneg (R := R) (a := b - a) (by grind)
  rw [embed_sub] at this; grind
theorem embed_lt {a b : Rat} (h : a < b) : (embed a : R) < embed b := by
  have := embed_pos (R := R) (a := b - a) (by grind)
  rw [embed_sub] at this; grind
theorem embed_sum {l : List α} {f : α → Rat} : (embed (sum l f) : R) = sum l fun a => embed (f a) := by
  induction l with
  | nil => exact embed_zero
  | cons a l ih => rw [sum_cons, sum_cons, ← ih]; exact embed_add _ _

end Squarely
