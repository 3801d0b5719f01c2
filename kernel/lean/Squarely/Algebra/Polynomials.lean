import Squarely.Algebra.Sums
/-! Polynomial arithmetic. Each operation is described by what a linear function makes of its result. -/
namespace Squarely
variable {R : Type} [OrderedField R] {L : Monomial → R} {x y : Nat → R} {p q r : Poly} {k : Nat}

@[simp] theorem linear_nil : linear L [] = 0 := rfl
@[simp] theorem linear_cons {a} : linear L (a :: p) = embed a.2 * L a.1 + linear L p := rfl
@[simp] theorem linear_append : linear L (p ++ q) = linear L p + linear L q := sum_append
@[simp] theorem linear_flatMap {α} {l : List α} {f : α → Poly} :
    linear L (l.flatMap f) = sum l fun a => linear L (f a) := sum_flatMap
@[simp] theorem linear_constant {c} : linear L (constant c) = embed c * L [] := by
  simp only [constant, linear_cons, linear_nil]; grind
@[simp] theorem linear_scale {c} : linear L (scale c p) = embed c * linear L p := by
  simp only [linear, scale, sum_map, mul_sum, embed_mul]; exact sum_congr (by grind)
theorem linear_congr {K : Monomial → R} (h : ∀ a ∈ p, L a.1 = K a.1) : linear L p = linear K p :=
  sum_congr fun a ha => by rw [h a ha]
theorem linear_mul {c : R} : linear (fun m => c * L m) p = c * linear L p := by
  simp only [linear, mul_sum]; exact sum_congr (by grind)
theorem linear_add {K : Monomial → R} : linear (fun m => L m + K m) p = linear L p + linear K p := by
  simp only [linear, ← sum_add]; exact sum_congr (by grind)
theorem linear_sum {α} {l : List α} {K : α → Monomial → R} :
    linear (fun m => sum l fun a => K a m) p = sum l fun a => linear (K a) p := by
  simp only [linear, mul_sum]; exact sum_comm
theorem linear_times : linear L (times p q) = linear (fun a => linear (fun b => L (a ++ b)) q) p := by
  simp only [linear, times, sum_flatMap, sum_map, mul_sum, embed_mul]
  exact sum_congr fun _ _ => sum_congr (by grind)

@[simp] theorem power_nil : power x [] = 1 := rfl
@[simp] theorem power_cons {i m} : power x (i :: m) = x i * power x m := rfl
@[simp] theorem power_append {a b} : power x (a ++ b) = power x a * power x b := by
  induction a <;> simp only [List.nil_append, List.cons_append, power_nil, power_cons] <;> grind
theorem power_congr {m} (h : ∀ i ∈ m, x i = y i) : power x m = power y m := by
  induction m <;> simp_all

@[simp] theorem eval_nil : eval x [] = 0 := rfl
@[simp] theorem eval_cons {a} : eval x (a :: p) = embed a.2 * power x a.1 + eval x p := rfl
@[simp] theorem eval_append : eval x (p ++ q) = eval x p + eval x q := linear_append
@[simp] theorem eval_scale {c} : eval x (scale c p) = embed c * eval x p := linear_scale
@[simp] theorem eval_constant {c} : eval x (constant c) = embed c := by
  simp only [eval, linear_constant, power_nil]; grind
@[simp] theorem eval_times : eval x (times p q) = eval x p * eval x q := by
  rw [Lean.Grind.CommSemiring.mul_comm]
  simp only [eval, linear_times, power_append, linear_mul]
  rw [← linear_mul]; exact linear_congr (by grind)

theorem degree_le {t} : degree p ≤ t ↔ ∀ a ∈ p, a.1.length ≤ t := by
  induction p with
  | nil => simp [degree]
  | cons a p ih => rw [List.forall_mem_cons, ← ih]; exact Nat.max_le
theorem length_le {a} (h : a ∈ p) : a.1.length ≤ degree p := degree_le.1 (Nat.le_refl _) a h
theorem degree_times : degree (times p q) ≤ degree p + degree q := by
  simp only [degree_le, times, List.mem_flatMap, List.mem_map]
  rintro _ ⟨a, ha, b, hb, rfl⟩
  have := length_le ha; have := length_le hb; simp; omega

/-- The first `k` variables are 0 or 1. -/
abbrev Boolean (k : Nat) (x : Nat → R) : Prop := ∀ i < k, x i = 0 ∨ x i = 1

theorem Boolean.zero : Boolean 0 x := nofun
theorem Boolean.reduces (h : Boolean k x) : Reduces k (power x) where
  order a b e := by induction e <;> (try simp only [power_cons]) <;> grind
  boolean i hi m := by have := h i hi; simp only [power_cons]; grind
theorem Reduces.mono {j} (h : Reduces k L) (le : j ≤ k) : Reduces j L :=
  ⟨h.order, fun i hi => h.boolean i (by omega)⟩
omit [OrderedField R] in
theorem Reduces.left (h : Reduces k L) (a) : Reduces k fun m => L (a ++ m) where
  order _ _ e := h.order _ _ (e.append_left a)
  boolean i hi m := by
    rw [h.order _ _ List.perm_append_comm, h.order (a ++ _) _ List.perm_append_comm]; exact h.boolean i hi _
theorem Reduces.times (h : Reduces k L) (q) : Reduces k fun a => linear (fun b => L (a ++ b)) q where
  order _ _ e := linear_congr fun _ _ => h.order _ _ (e.append_right _)
  boolean i hi _ := linear_congr fun _ _ => h.boolean i hi _

namespace Same
theorem refl : Same k p p := fun _ _ _ _ => rfl
theorem symm (h : Same k p q) : Same k q p := fun _ _ L hL => (h L hL).symm
theorem trans (h : Same k p q) (h' : Same k q r) : Same k p r := fun _ _ L hL => (h L hL).trans (h' L hL)
theorem mono {j} (h : Same j p q) (le : j ≤ k) : Same k p q := fun _ _ L hL => h L (hL.mono le)
theorem eval (h : Same k p q) (hx : Boolean k x) : eval x p = eval x q := h _ hx.reduces
theorem comm : Same k (times p q) (times q p) := fun _ _ L hL => by
  simp only [linear_times]; simp only [linear, mul_sum]
  rw [sum_comm]
  exact sum_congr fun a _ => sum_congr fun b _ => by rw [hL.order _ _ List.perm_append_comm]; grind
theorem assoc : Same k (times (times p q) r) (times p (times q r)) := fun _ _ L _ => by
  simp only [linear_times, List.append_assoc]
theorem left (h : Same k p q) : Same k (times p r) (times q r) := fun _ _ L hL => by
  simp only [linear_times]; exact h _ (hL.times r)
theorem right (h : Same k p q) : Same k (times r p) (times r q) := comm.trans (h.left.trans comm)
theorem one : Same k (times p (constant 1)) p := fun _ _ L _ => by
  rw [linear_times]; exact linear_congr fun _ _ => by simp [Lean.Grind.Semiring.one_mul]
end Same

/-- Put a variable into a sorted monomial, unless it is Boolean and is there. -/
def insert (k i : Nat) : Monomial → Monomial
  | [] => [i]
  | j :: m => if j < i then j :: insert k i m else if i = j ∧ i < k then j :: m else i :: j :: m

def reduce (k : Nat) : Monomial → Monomial
  | [] => []
  | i :: m => insert k i (reduce k m)

omit [OrderedField R] in
theorem Reduces.insert (h : Reduces k L) (i m) : L (insert k i m) = L (i :: m) := by
  induction m generalizing L with
  | nil => rfl
  | cons j m ih =>
    unfold Squarely.insert
    split
    · exact (ih (h.left [j])).trans (h.order _ _ (.swap ..))
    · split
      next e => rw [← e.1, h.boolean i e.2]
      next => rfl

omit [OrderedField R] in
theorem Reduces.reduce (h : Reduces k L) (m) : L (reduce k m) = L m := by
  induction m generalizing L with
  | nil => rfl
  | cons i m ih => exact (h.insert ..).trans (ih (h.left [i]))

def precedes : Monomial → Monomial → Bool
  | [], _ => true
  | _, [] => false
  | i :: a, j :: b => i < j || (i == j && precedes a b)

/-- a + b, with no greatest common divisor where both are integers. -/
def quickAdd (a b : Rat) : Rat := if a.den = 1 ∧ b.den = 1 then (a.num + b.num : Int) else a + b

theorem quickAdd_eq {a b} : quickAdd a b = a + b := by
  have whole {c : Rat} (h : c.den = 1) : (c.num : Rat) = c := Rat.ext rfl h.symm
  unfold quickAdd; split
  next h => rw [Rat.intCast_add, whole h.1, whole h.2]
  next => rfl

/-- Add up neighbours with one monomial, onto `rest`. -/
def combine : Poly → Poly → Poly
  | [], rest => rest
  | a :: p, [] => combine p [a]
  | a :: p, b :: rest => if a.1 = b.1 then combine p ((a.1, quickAdd a.2 b.2) :: rest) else combine p (a :: b :: rest)

/-- Each monomial once, in a fixed order, and no zero. -/
def collect (p : Poly) : Poly :=
  (combine (p.mergeSort fun a b => precedes a.1 b.1) []).filter (·.2 != 0)

@[simp] theorem linear_nonzero : linear L (p.filter (·.2 != 0)) = linear L p := by
  rw [linear, sum_filter]
  exact sum_congr fun a _ => by by_cases e : a.2 = 0 <;> simp [e, Lean.Grind.Semiring.zero_mul]

@[simp] theorem linear_collect : linear L (collect p) = linear L p := by
  have sums (p rest) : linear L (combine p rest) = linear L p + linear L rest := by
    fun_induction combine p rest <;> simp only [linear_cons, linear_nil, quickAdd_eq, embed_add] at * <;> grind
  rw [collect, linear_nonzero, sums, linear_nil, Lean.Grind.Semiring.add_zero]
  exact sum_perm (List.mergeSort_perm ..)

def mapMonomials (f : Monomial → Monomial) (p : Poly) : Poly := p.map fun a => (f a.1, a.2)

@[simp] theorem linear_mapMonomials {f} : linear L (mapMonomials f p) = linear (fun m => L (f m)) p := sum_map

/-- The reduced polynomial, in its one spelling. -/
def normal (k : Nat) (p : Poly) : Poly := collect (mapMonomials (reduce k) p)

theorem Same.normal : Same k (normal k p) p := fun _ _ L hL => by
  simp only [Squarely.normal, linear_collect, linear_mapMonomials, hL.reduce]

def minus (p q : Poly) : Poly := scale (-1) q ++ p

@[simp] theorem linear_minus : linear L (minus p q) = linear L p - linear L q := by
  simp only [minus, linear_append, linear_scale, embed_neg, embed_one]; grind

def same (k : Nat) (p q : Poly) : Bool := normal k p == normal k q

theorem Same.of (h : same k p q) : Same k p q :=
  Same.normal.symm.trans (by rw [eq_of_beq h]; exact Same.normal)

/-- The sum of the coefficients of the monomial 1. -/
def constantOf (p : Poly) : Rat := sum (p.filter (·.1.isEmpty)) (·.2)

def valueOfTerm (x : Nat → Rat) (c : Rat) : Monomial → Rat
  | [] => c
  | i :: m => if x i = 0 then 0 else valueOfTerm x (if x i = 1 then c else c * x i) m

/-- The value at a rational point. -/
def value (x : Nat → Rat) (p : Poly) : Rat := p.foldl (fun total a => quickAdd total (valueOfTerm x a.2 a.1)) 0

theorem embed_value {x : Nat → Rat} : (embed (value x p) : R) = eval (fun i => embed (x i)) p := by
  have term (c m) : (embed (valueOfTerm x c m) : R) = embed c * power (fun i => embed (x i)) m := by
    induction m generalizing c with
    | nil => exact (Lean.Grind.Semiring.mul_one _).symm
    | cons i m ih =>
      simp only [valueOfTerm, apply_ite embed, ih, embed_mul, power_cons]
      clear ih; split <;> (try split) <;> (try simp only [*, embed_zero, embed_one]) <;> grind only
  have sums (start) : (embed (p.foldl (fun total a => quickAdd total (valueOfTerm x a.2 a.1)) start) : R) =
      embed start + eval (fun i => embed (x i)) p := by
    induction p generalizing start with
    | nil => exact (Lean.Grind.Semiring.add_zero _).symm
    | cons a p ih => rw [List.foldl_cons, ih, quickAdd_eq, embed_add, term, eval_cons, Lean.Grind.Semiring.add_assoc]
  rw [value, sums, embed_zero, Lean.Grind.AddCommMonoid.zero_add]

/-- Only the first `n` variables occur. -/
def within (n : Nat) (p : Poly) : Bool := p.all fun a => a.1.all (· < n)

theorem eval_within {n} (h : within n p) (e : ∀ i < n, x i = y i) : eval x p = eval y p := by
  simp only [within, List.all_eq_true, decide_eq_true_eq] at h
  exact linear_congr fun a ha => power_congr fun i hi => e i (h a ha i hi)

end Squarely
