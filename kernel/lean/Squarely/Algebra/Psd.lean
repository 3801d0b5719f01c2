import Squarely.Algebra.Products
/-! PSD matrices, as the nonnegative rational combinations of the vvᵀ. -/
namespace Squarely

inductive Psd (n : Nat) : Entries → Prop
  | square (v : Nat → Int) : Psd n fun i j => v i * v j
  | add {A B} : Psd n A → Psd n B → Psd n fun i j => A i j + B i j
  | scale {A B} (a b : Int) : Psd n A → 0 ≤ a → 0 < b → (∀ i < n, ∀ j < n, b * B i j = a * A i j) → Psd n B

abbrev Symmetric (n : Nat) (Q : Entries) : Prop := ∀ i < n, ∀ j < n, Q i j = Q j i

namespace Psd
variable {n r : Nat} {A B Q : Entries}

theorem congr (h : Psd n A) (e : ∀ i < n, ∀ j < n, B i j = A i j) : Psd n B :=
  h.scale 1 1 (by decide) (by decide) (by simpa using e)
theorem mul (h : Psd n A) {c : Int} (hc : 0 ≤ c) : Psd n fun i j => c * A i j :=
  h.scale c 1 hc (by decide) (by simp)
theorem zero : Psd n fun _ _ => 0 := (square fun _ => 0).congr (by simp)
protected theorem sum {α} {l : List α} {F : α → Entries} (h : ∀ a ∈ l, Psd n (F a)) :
    Psd n fun i j => sum l fun a => F a i j := by
  induction l with
  | nil => exact zero
  | cons a l ih => exact (h a (by simp)).add (ih fun b hb => h b (by simp [hb]))

/-- Rows may be repeated, reordered and scaled, each with its column. -/
theorem select (h : Psd r A) (f : Nat → Nat) (c : Nat → Int) (hf : ∀ i < n, c i = 0 ∨ f i < r) :
    Psd n fun i j => c i * c j * A (f i) (f j) := by
  induction h with
  | square v => exact (square fun i => c i * v (f i)).congr (by grind)
  | add _ _ a b => exact (a.add b).congr (by grind)
  | scale a b _ ha hb e ih =>
    refine ih.scale a b ha hb fun i hi j hj => ?_
    rcases hf i hi with z | x; simp [z]
    rcases hf j hj with z | y; simp [z]
    have := e _ x _ y; clear e hf; grind

/-- TATᵀ is PSD if A is. -/
theorem conjugate (h : Psd r A) (T : Entries) :
    Psd n fun i j => sum (List.range r) fun a => sum (List.range r) fun b => T i a * T j b * A a b := by
  induction h with
  | square v =>
    refine (square fun i => sum (List.range r) fun a => T i a * v a).congr fun i _ j _ => ?_
    rw [sum_mul_sum]; exact sum_congr fun _ _ => sum_congr (by grind)
  | add _ _ a b =>
    refine (a.add b).congr fun i _ j _ => ?_
    simp only [← sum_add]; exact sum_congr fun _ _ => sum_congr (by grind)
  | scale a b _ ha hb e ih =>
    refine ih.scale a b ha hb fun i _ j _ => ?_
    simp only [mul_sum]
    refine sum_congr fun x hx => sum_congr fun y hy => ?_
    have := e x (List.mem_range.1 hx) y (List.mem_range.1 hy); clear e; grind

/-- A PSD matrix pairs nonnegatively with a nonnegative quadratic form, here Σ v(f(a))·v(g(a))·w(a). -/
theorem pairing {R α} [OrderedField R] (h : Psd n Q) (l : List α) (f g : α → Nat) (w : α → R)
    (range : ∀ a ∈ l, f a < n ∧ g a < n) (form : ∀ v : Nat → R, 0 ≤ sum l fun a => v (f a) * v (g a) * w a) :
    0 ≤ sum l fun a => embed (Q (f a) (g a)) * w a := by
  induction h with
  | square v => simpa only [Rat.intCast_mul, embed_mul] using form fun i => embed (v i)
  | add _ _ a b => simp only [Rat.intCast_add, embed_add, Lean.Grind.Semiring.right_distrib, sum_add]; grind
  | scale a b _ ha hb e ih =>
    refine nonneg_of_mul (embed_pos (Rat.intCast_pos.2 hb)) ?_
    have := mul_nonneg (embed_nonneg (Rat.intCast_nonneg.2 ha)) ih
    rw [mul_sum] at *
    refine Std.le_trans this (Std.le_of_eq (sum_congr fun x hx => ?_))
    simp only [← Lean.Grind.Semiring.mul_assoc, ← embed_mul, ← Rat.intCast_mul, e _ (range x hx).1 _ (range x hx).2]

/-- A symmetric O plus the diagonal of its rows' absolute sums is half of Σ |O(a, b)|·(e(a) ± e(b))². -/
theorem absolute {O : Entries} (symm : Symmetric n O) :
    Psd n fun i j => O i j + if i = j then sum (List.range n) fun b => ((O i b).natAbs : Int) else 0 := by
  let v (a b i : Nat) : Int := (if a = i then 1 else 0) + if b = i then (if 0 ≤ O a b then 1 else -1) else 0
  have all := Psd.sum (n := n) (l := List.range n) fun a _ => Psd.sum (l := List.range n) fun b _ =>
    (square (v a b)).mul (Int.natCast_nonneg (O a b).natAbs)
  refine all.scale 1 2 (by decide) (by decide) fun i hi j hj => ?_
  let half (a b : Nat) : Int :=
    if a = i then (if b = j then O a b else 0) + (if i = j then (O a b).natAbs else 0) else 0
  have expand : ∀ a ∈ List.range n, ∀ b ∈ List.range n, (O a b).natAbs * (v a b i * v a b j) = half a b + half b a := by
    intro a ha b hb
    simp only [v, half, ← symm a (List.mem_range.1 ha) b (List.mem_range.1 hb)]
    generalize O a b = o
    clear all v half symm ha hb
    by_cases 0 ≤ o <;> by_cases a = i <;> by_cases b = i <;> by_cases a = j <;> by_cases b = j <;> grind
  have total : (sum (List.range n) fun b => sum (List.range n) fun a => half a b) =
      O i j + if i = j then sum (List.range n) fun b => ((O i b).natAbs : Int) else 0 := by
    simp only [half, sum_single hi, sum_add, sum_single hj]
    split
    · rfl
    · exact congrArg _ (sum_zero fun _ _ => rfl)
  rw [sum_congr fun a ha => sum_congr (expand a ha)]
  simp only [sum_add]
  rw [sum_comm (f := half), total]; omega

/-- A symmetric, diagonally dominant matrix is PSD. -/
theorem dominant (symm : Symmetric n Q)
    (h : ∀ i < n, (sum (List.range n) fun b => ((if i = b then 0 else Q i b).natAbs : Int)) ≤ Q i i) : Psd n Q := by
  have rest := Psd.sum (n := n) (l := List.range n) fun a ha =>
    (square fun i => if a = i then 1 else 0).mul (Int.sub_nonneg.2 (h a (List.mem_range.1 ha)))
  refine ((absolute (O := fun i j => if i = j then 0 else Q i j) (by grind)).add rest).congr fun i hi j _ => ?_
  have pick (c : Nat → Int) : (sum (List.range n) fun a => c a * ((if a = i then 1 else 0) * if a = j then 1 else 0)) =
      if i = j then c i else 0 := by
    rw [← sum_single (f := fun a => if a = j then c a else 0) hi]; exact sum_congr (by grind)
  rw [pick]
  split
  · subst j; omega
  · omega

/-- Put back a last row whose Schur complement is PSD. -/
theorem extend (h : Psd n A) (symm : Symmetric (n + 1) Q) {d : Int} (hd : 0 ≤ d) (pivot : 0 < Q n n)
    (e : ∀ i < n, ∀ j < n, d * A i j = Q n n * Q i j - Q n i * Q n j) : Psd (n + 1) Q := by
  have padded := h.select (n := n + 1) id (fun i => if i < n then 1 else 0) (by grind)
  refine ((padded.mul hd).add (square (Q n))).scale 1 _ (by decide) pivot fun i hi j hj => ?_
  have := e i; have := symm i hi n (by omega); clear e symm padded
  by_cases i = n <;> by_cases j = n <;> grind

theorem pad (h : Psd n Q) (z : ∀ i < n + 1, Q n i = 0 ∧ Q i n = 0) : Psd (n + 1) Q :=
  (h.select id (fun i => if i < n then 1 else 0) (by grind)).congr fun i hi j hj => by
    have := z i hi; have := z j hj; clear z; grind

end Psd
end Squarely
