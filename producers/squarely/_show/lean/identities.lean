/-! ### Identities, checked by Lean's kernel

A proof is a term whose sign is evident, such as `1/2 * (x - y)^2 + h`. The kernel expands it, and compares it with
the goal. Nothing here needs to be read to believe the theorems at the end of the file. -/

open Lean.Grind

/-- `low` is in the later variables, and `high` is multiplied by the first. -/
inductive Poly | nil | const (c : Rat) | node (low high : Poly)

namespace Poly
noncomputable section -- The kernel is quickest on bare recursors.
def addConst (a : Rat) (q : Poly) : Poly := q.rec (const a) (fun b => const (a.add b)) fun _ h l _ => node l h
def add (p : Poly) : Poly → Poly :=
  p.rec id addConst fun l h addL addH q =>
    q.rec (node l h) (fun b => node (addL (const b)) h) fun l' h' _ _ => node (addL l') (addH h')
def scale (a : Rat) (q : Poly) : Poly := q.rec nil (fun b => const (a.mul b)) fun _ _ l h => node l h
def lift (f : Poly → Poly) (q : Poly) : Poly :=
  q.rec nil (fun b => node (f (const b)) nil) fun l _ _ h => node (f l) h
def mul (p : Poly) : Poly → Poly :=
  p.rec (fun _ => nil) scale fun l h mulL mulH q =>
    q.rec nil (fun b => scale b (node l h)) fun _ _ _ _ => (lift mulL q).add (node nil (mulH q))
def pow (p : Poly) (k : Nat) : Poly := k.rec (const 1) fun j q => j.rec p fun _ _ => q.mul p
def var (i : Nat) : Poly := i.rec (node nil (const 1)) fun _ p => node p nil
def atOne (p : Poly) : Poly := p.rec nil const fun l _ _ h => l.add h
def isZero (p : Poly) : Bool := p.rec true (fun c => c.num.natAbs.beq 0) fun _ _ l h => l.rec false h
/-- Whether it is zero wherever the first `n` variables are 0 or 1. -/
def vanishes (n : Nat) : Poly → Bool :=
  n.rec isZero fun _ rest p => p.rec true (fun _ => p.isZero) fun l h _ _ => (rest l).rec false (rest h.atOne)
end
end Poly

inductive Term
  | num (n : Nat) | frac (n d : Nat) | var (i : Nat) | known (i : Nat)
  | neg (a : Term) | add (a b : Term) | sub (a b : Term) | mul (a b : Term) | pow (a : Term) (k : Nat)

inductive Sign | zero | pos | nonneg | any

/-- That `big - small` has this sign. -/
structure Fact where (sign : Sign) (big small : Term)

instance : Inhabited Term := ⟨.num 0⟩
instance : Inhabited Fact := ⟨.any, .num 0, .num 0⟩

/- In `⟪...⟫`, `x[i]` is a variable, and `h[i]` is the larger side of a known fact minus its smaller side. -/
scoped syntax "⟪" term "⟫" : term
scoped macro_rules
  | `(⟪$a + $b⟫) => `(Term.add ⟪$a⟫ ⟪$b⟫)
  | `(⟪$a - $b⟫) => `(Term.sub ⟪$a⟫ ⟪$b⟫)
  | `(⟪$a * $b⟫) => `(Term.mul ⟪$a⟫ ⟪$b⟫)
  | `(⟪-$a⟫) => `(Term.neg ⟪$a⟫)
  | `(⟪($a)⟫) => `(⟪$a⟫)
  | `(⟪$a ^ $k:num⟫) => `(Term.pow ⟪$a⟫ (nat_lit $k))
  | `(⟪$n:num / $d:num⟫) => `(Term.frac (nat_lit $n) (nat_lit $d))
  | `(⟪$n:num⟫) => `(Term.num (nat_lit $n))
  | `(⟪x[$i:num]⟫) => `(Term.var (nat_lit $i))
  | `(⟪h[$i:num]⟫) => `(Term.known (nat_lit $i))
  | `(⟪$a ≤ $b⟫) => `(Fact.mk .nonneg ⟪$b⟫ ⟪$a⟫)
  | `(⟪$a < $b⟫) => `(Fact.mk .pos ⟪$b⟫ ⟪$a⟫)
  | `(⟪$a = $b⟫) => `(Fact.mk .zero ⟪$a⟫ ⟪$b⟫)

noncomputable def Term.poly (h : Nat → Poly) (t : Term) : Poly :=
  t.rec (fun n => .const n) (fun n d => .const (mkRat n d)) .var h (fun _ a => a.scale (-1))
    (fun _ _ a b => a.add b) (fun _ _ a b => a.add (b.scale (-1))) (fun _ _ a b => a.mul b) fun _ k a => a.pow k

noncomputable def Fact.poly (f : Fact) : Poly := (f.big.sub f.small).poly fun _ => .nil

def Sign.add : Sign → Sign → Sign
  | zero, s | s, zero => s
  | any, _ | _, any => any
  | nonneg, nonneg => nonneg
  | _, _ => pos
def Sign.mul : Sign → Sign → Sign
  | zero, _ | _, zero => zero
  | any, _ | _, any => any
  | pos, pos => pos
  | _, _ => nonneg
def Sign.neg : Sign → Sign
  | zero => zero
  | _ => any
def Sign.implies : Sign → Sign → Bool
  | _, any | zero, zero | pos, pos | zero, nonneg | pos, nonneg | nonneg, nonneg => true
  | _, _ => false
def Sign.ofNat : Nat → Sign
  | 0 => zero
  | _ => pos

noncomputable def Term.sign (h : Nat → Sign) (t : Term) : Sign :=
  t.rec .ofNat (fun n d => (Sign.ofNat n).mul (.ofNat d)) (fun _ => .any) h (fun _ a => a.neg) (fun _ _ a b => a.add b)
    (fun _ _ a b => a.add b.neg) (fun _ _ a b => a.mul b) fun _ k a => bif (k % 2).beq 0 then .nonneg else a.mul .nonneg

noncomputable def proves (n : Nat) (facts : List Fact) (proof : Term) (goal : Fact) : Bool :=
  (proof.sign fun i => (facts.getD i default).sign).implies goal.sign &&
    ((goal.poly.scale (-1)).add (proof.poly fun i => (facts.getD i default).poly)).vanishes n

def Every {β : Type} (P : β → Prop) : List β → Prop
  | [] => True
  | a :: rest => P a ∧ Every P rest

theorem Every.get {β : Type} {P : β → Prop} {d : β} (hd : P d) : ∀ {l}, Every P l → ∀ i, P (l.getD i d)
  | [], _, _ => hd
  | _ :: _, h, 0 => h.1
  | _ :: _, h, i + 1 => h.2.get hd i

section Algebra
variable {R : Type u} [Field R]
open Field.NormNum (ofRat)

def Poly.eval (x : Nat → R) : Poly → R
  | nil => 0
  | const c => ofRat c
  | node l h => l.eval (fun i => x (i + 1)) + x 0 * h.eval x

def Term.eval (x h : Nat → R) : Term → R
  | num n => OfNat.ofNat n
  | frac n d => OfNat.ofNat n / OfNat.ofNat d
  | var i => x i
  | known i => h i
  | neg a => -a.eval x h
  | add a b => a.eval x h + b.eval x h
  | sub a b => a.eval x h - b.eval x h
  | mul a b => a.eval x h * b.eval x h
  | pow a k => a.eval x h ^ k

def Term.fill (u : List Term) : Term → Term
  | known i => u.getD i default
  | neg a => neg (a.fill u)
  | add a b => add (a.fill u) (b.fill u)
  | sub a b => sub (a.fill u) (b.fill u)
  | mul a b => mul (a.fill u) (b.fill u)
  | pow a k => pow (a.fill u) k
  | t => t

def Term.at (t : Term) (x : Nat → R) : R := t.eval x fun _ => 0

/-- The point with these first coordinates. -/
def point (values : List R) (rest : Nat → R := fun _ => 0) (i : Nat) : R := values.getD i (rest i)

/-- That the first `n` coordinates are 0 or 1. -/
def Cube : Nat → (Nat → R) → Prop
  | 0, _ => True
  | n + 1, x => (x 0 = 0 ∨ x 0 = 1) ∧ Cube n fun i => x (i + 1)

variable [IsCharP R 0]
attribute [local instance] Semiring.natCast Ring.intCast

theorem ofRat_nat (n : Nat) : (ofRat n : R) = OfNat.ofNat n := by
  simp [ofRat, Ring.intCast_natCast, Semiring.ofNat_eq_natCast (α := R) n, Semiring.natCast_one, Field.div_eq_mul_inv,
    Field.inv_one, Semiring.mul_one]
theorem ofRat_one : (ofRat 1 : R) = 1 := ofRat_nat 1
theorem ofRat_add (a b : Rat) : (ofRat (a.add b) : R) = ofRat a + ofRat b := Field.NormNum.ofRat_add a b
theorem ofRat_mul (a b : Rat) : (ofRat (a.mul b) : R) = ofRat a * ofRat b := Field.NormNum.ofRat_mul a b

namespace Poly
theorem eval_addConst (a q) (x : Nat → R) : (addConst a q).eval x = ofRat a + q.eval x := by
  induction q generalizing x with
  | nil => exact (Semiring.add_zero _).symm
  | const b => exact ofRat_add a b
  | node l h ih _ => show (addConst a l).eval _ + _ = _; rw [ih, Semiring.add_assoc]; rfl

theorem eval_add (p q : Poly) (x : Nat → R) : (p.add q).eval x = p.eval x + q.eval x := by
  induction p generalizing q x with
  | nil => exact (AddCommMonoid.zero_add _).symm
  | const a => exact eval_addConst a q x
  | node l h il ih => cases q with
    | nil => exact (Semiring.add_zero _).symm
    | const b => show (node (l.add (const b)) h).eval x = _; simp only [eval, il]; grobner
    | node l' h' => show (node (l.add l') (h.add h')).eval x = _; simp only [eval, il, ih]; grobner

theorem eval_scale (a q) (x : Nat → R) : (scale a q).eval x = ofRat a * q.eval x := by
  induction q generalizing x with
  | nil => exact (Semiring.mul_zero _).symm
  | const b => exact ofRat_mul a b
  | node l h il ih => show (node (scale a l) (scale a h)).eval x = _; simp only [eval, il, ih]; grobner

theorem eval_neg (q) (x : Nat → R) : (scale (-1) q).eval x = -q.eval x := by
  rw [eval_scale, Field.NormNum.ofRat_neg, ofRat_one, Ring.neg_mul, Semiring.one_mul]

theorem eval_lift {f c} {x : Nat → R} (hf : ∀ q, (f q).eval (fun i => x (i + 1)) = c * q.eval fun i => x (i + 1)) (q) :
    (lift f q).eval x = c * q.eval x := by
  induction q with
  | nil => exact (Semiring.mul_zero _).symm
  | const b => show (node (f (const b)) nil).eval x = _; simp only [eval, hf]; grobner
  | node l h _ ih => show (node (f l) (lift f h)).eval x = _; simp only [eval, hf, ih]; grobner

theorem eval_mul (p q : Poly) (x : Nat → R) : (p.mul q).eval x = p.eval x * q.eval x := by
  induction p generalizing q x with
  | nil => exact (Semiring.zero_mul _).symm
  | const a => exact eval_scale a q x
  | node l h il ih => cases q with
    | nil => exact (Semiring.mul_zero _).symm
    | const b => exact (eval_scale b (node l h) x).trans (CommSemiring.mul_comm _ _)
    | node l' h' =>
      show ((lift l.mul (node l' h')).add (node nil (h.mul (node l' h')))).eval x = _
      simp only [eval_add, eval_lift (il · _), eval, ih]; grobner

theorem eval_pow (p : Poly) (x : Nat → R) : ∀ k, (p.pow k).eval x = p.eval x ^ k
  | 0 => ofRat_one.trans (Semiring.pow_zero _).symm
  | 1 => (Semiring.pow_one _).symm
  | k + 2 => by rw [Semiring.pow_succ, ← eval_pow p x (k + 1), ← eval_mul]; rfl

theorem eval_var (i) (x : Nat → R) : (var i).eval x = x i := by
  induction i generalizing x with
  | zero => show 0 + x 0 * ofRat 1 = _; rw [ofRat_one]; grobner
  | succ i ih => show (var i).eval _ + x 0 * 0 = _; rw [ih, Semiring.mul_zero, Semiring.add_zero]

theorem eval_atOne (p : Poly) {x : Nat → R} (one : x 0 = 1) : p.atOne.eval (fun i => x (i + 1)) = p.eval x := by
  induction p with
  | node l h _ ih => show (l.add h.atOne).eval _ = _; rw [eval_add, ih, eval, one, Semiring.one_mul]
  | _ => rfl

theorem both {a b : Bool} (h : Bool.rec (motive := fun _ => Bool) false b a = true) : a = true ∧ b = true := by
  cases a <;> simp_all

theorem eval_isZero (p : Poly) (x : Nat → R) (ok : p.isZero = true) : p.eval x = 0 := by
  induction p generalizing x with
  | nil => rfl
  | const c => rw [Rat.num_eq_zero.1 (Int.natAbs_eq_zero.1 (Nat.eq_of_beq_eq_true ok))]; exact ofRat_nat 0
  | node l h il ih => rw [eval, il _ (both ok).1, ih _ (both ok).2, Semiring.mul_zero, Semiring.add_zero]

theorem eval_vanishes : ∀ n (p : Poly) (x : Nat → R), Cube n x → p.vanishes n = true → p.eval x = 0
  | 0, p, x, _, ok => eval_isZero p x ok
  | _ + 1, nil, _, _, _ => rfl
  | _ + 1, const c, x, _, ok => eval_isZero (const c) x ok
  | n + 1, node l h, x, ⟨bit, cube⟩, ok => by
    rw [eval, eval_vanishes n l _ cube (both ok).1, AddCommMonoid.zero_add]
    rcases bit with zero | one
    · rw [zero, Semiring.zero_mul]
    · rw [← eval_atOne h one, eval_vanishes n h.atOne _ cube (both ok).2, Semiring.mul_zero]
end Poly

theorem Term.eval_poly (h : Nat → Poly) (x : Nat → R) (t : Term) : (t.poly h).eval x = t.eval x fun i => (h i).eval x := by
  induction t with
  | num n => exact ofRat_nat n
  | frac n d =>
    show ofRat (mkRat n d) = _
    rw [Rat.mkRat_eq_div, Field.NormNum.ofRat_div, Rat.intCast_natCast, ofRat_nat, ofRat_nat]; rfl
  | var i => exact Poly.eval_var i x
  | known i => rfl
  | neg a ia => exact (Poly.eval_neg _ x).trans (congrArg _ ia)
  | add a b ia ib => rw [eval, ← ia, ← ib, ← Poly.eval_add]; rfl
  | sub a b ia ib => rw [eval, ← ia, ← ib, Ring.sub_eq_add_neg, ← Poly.eval_neg, ← Poly.eval_add]; rfl
  | mul a b ia ib => rw [eval, ← ia, ← ib, ← Poly.eval_mul]; rfl
  | pow a k ia => rw [eval, ← ia, ← Poly.eval_pow]; rfl
end Algebra

variable {R : Type u} [Field R] [LE R] [LT R] [Std.LawfulOrderLT R] [Std.IsLinearOrder R] [OrderedRing R] {x : Nat → R}

def Sign.Holds (big small : R) : Sign → Prop
  | zero => big = small
  | pos => small < big
  | nonneg => small ≤ big
  | any => True

def Holds (x : Nat → R) (f : Fact) : Prop := f.sign.Holds (f.big.at x) (f.small.at x)

namespace Sign
variable {a b : R} {s t : Sign}
theorem holds_sub : s.Holds (a - b) 0 ↔ s.Holds a b := by
  cases s
  · exact AddCommGroup.sub_eq_zero_iff
  · exact OrderedAdd.sub_pos_iff
  · exact OrderedAdd.sub_nonneg_iff
  · exact Iff.rfl
theorem holds_add (p : s.Holds a 0) (q : t.Holds b 0) : (s.add t).Holds (a + b) 0 := by
  cases s <;> cases t <;> first | exact trivial | (simp only [Holds, add] at *; grind only)
theorem holds_mul (p : s.Holds a 0) (q : t.Holds b 0) : (s.mul t).Holds (a * b) 0 := by
  cases s <;> cases t <;> simp only [Holds, mul] at * <;> first
    | rw [p, Semiring.zero_mul] | rw [q, Semiring.mul_zero] | exact OrderedRing.mul_pos p q
    | apply OrderedRing.mul_nonneg <;> first | assumption | exact Std.le_of_lt ‹_›
theorem holds_neg (p : s.Holds a 0) : s.neg.Holds (-a) 0 := by
  cases s <;> first | exact trivial | exact (congrArg _ p).trans AddCommGroup.neg_zero
theorem holds_implies (p : s.Holds a b) (ok : s.implies t = true) : t.Holds a b := by
  cases s <;> cases t <;> first | contradiction | exact p | exact trivial | exact Std.le_of_lt p | exact Std.le_of_eq p.symm
theorem holds_ofNat : ∀ n, (ofNat n).Holds (OfNat.ofNat n : R) 0
  | 0 => rfl
  | n + 1 => Semiring.ofNat_eq_natCast (α := R) (n + 1) ▸ OrderedRing.pos_natCast_of_pos _ n.succ_pos
theorem holds_inv : ∀ n, (ofNat n).Holds (OfNat.ofNat n : R)⁻¹ 0
  | 0 => Field.inv_zero
  | n + 1 => Field.IsOrdered.inv_pos_iff.2 (holds_ofNat (n + 1))
theorem even_power (a : R) : ∀ k, 0 ≤ a ^ (2 * k)
  | 0 => Semiring.pow_zero a ▸ OrderedRing.zero_le_one
  | k + 1 => Semiring.pow_add a (2 * k) 2 ▸ OrderedRing.mul_nonneg (even_power a k) OrderedRing.sq_nonneg
end Sign

theorem Term.holds_sign {h : Nat → R} {s : Nat → Sign} (given : ∀ i, (s i).Holds (h i) 0) (t : Term) :
    (t.sign s).Holds (t.eval x h) 0 := by
  induction t with
  | num n => exact Sign.holds_ofNat n
  | frac n d => rw [eval, Field.div_eq_mul_inv]; exact Sign.holds_mul (Sign.holds_ofNat n) (Sign.holds_inv d)
  | var i => trivial
  | known i => exact given i
  | neg a ia => exact Sign.holds_neg ia
  | add a b ia ib => exact Sign.holds_add ia ib
  | sub a b ia ib => rw [eval, Ring.sub_eq_add_neg]; exact Sign.holds_add ia (Sign.holds_neg ib)
  | mul a b ia ib => exact Sign.holds_mul ia ib
  | pow a k ia =>
    show (bif (k % 2).beq 0 then .nonneg else (a.sign s).mul .nonneg).Holds (a.eval x h ^ k) 0
    have even := Sign.even_power (a.eval x h) (k / 2)
    rcases Nat.mod_two_eq_zero_or_one k with r | r <;> rw [r]
    · rwa [show 2 * (k / 2) = k by omega] at even
    · rw [show k = 2 * (k / 2) + 1 by omega, Semiring.pow_succ, CommSemiring.mul_comm]
      exact Sign.holds_mul (t := .nonneg) ia even

/-- The one rule: the goal is, modulo `x^2 = x` on the cube, a term of evident sign in known facts. -/
theorem derive {n facts goal} (cube : Cube n x) (known : Every (Holds x) facts) (proof : Term)
    (ok : proves n facts proof goal = true) : Holds x goal := by
  have value (f : Fact) : f.poly.eval x = f.big.at x - f.small.at x := Term.eval_poly _ x _
  have ⟨sign, equal⟩ := Bool.and_eq_true_iff.1 ok
  have equal := Poly.eval_vanishes n _ x cube equal
  rw [Poly.eval_add, Poly.eval_neg, Term.eval_poly, Semiring.add_comm, ← Ring.sub_eq_add_neg,
    AddCommGroup.sub_eq_zero_iff] at equal
  apply Sign.holds_sub.1
  rw [← value, ← equal]
  exact Sign.holds_implies (Term.holds_sign (fun i => value _ ▸ Sign.holds_sub.2 (known.get (d := default) trivial i)) proof) sign

/-- A matrix row stands as its quadratic form, in the vector `h`. -/
structure Solution (n : Nat) (rows : List Fact) (forms : List Term) (x : Nat → R) : Prop where
  cube : Cube n x
  rows : Every (Holds x) rows
  forms : Every (fun m => ∀ h, 0 ≤ m.eval x h) forms

theorem Solution.row {n rows forms} (h : Solution n rows forms x) (i) : Holds x (rows.getD i default) :=
  h.rows.get (d := default) trivial i

theorem Solution.form {n rows forms} (h : Solution n rows forms x) (i u) :
    Holds x ⟨.nonneg, (forms.getD i default).fill u, .num 0⟩ := by
  have filled (m : Term) : (m.fill u).at x = m.eval x fun i => (u.getD i default).at x := by
    induction m <;> simp_all only [Term.fill, Term.eval, Term.at]
  show 0 ≤ Term.at _ x
  rw [filled]
  exact h.forms.get (d := default) (fun _ => Std.le_refl (0 : R)) i _

theorem evident (x : Nat → R) (goal proof) (ok : proves 0 [] proof goal = true) : Holds x goal :=
  derive (n := 0) (facts := []) trivial trivial proof ok

theorem Every.nil : Every (Holds x) [] := trivial
theorem Every.cons {f facts} (a : Holds x f) (rest : Every (Holds x) facts) : Every (Holds x) (f :: facts) := ⟨a, rest⟩
scoped infixr:67 " ∷ " => Every.cons

theorem weakly {a b} (p : Holds x ⟨.pos, a, b⟩) : Holds x ⟨.nonneg, a, b⟩ := Std.le_of_lt (α := R) p
theorem equal {a b} (p : Holds x ⟨.nonneg, a, b⟩) (q : Holds x ⟨.nonneg, b, a⟩) : Holds x ⟨.zero, a, b⟩ :=
  Std.le_antisymm (α := R) q p
theorem impossible (p : Holds x ⟪0 < 0⟫) : False := Std.lt_irrefl (α := R) p
theorem either {a b f} (p : Holds x ⟨.nonneg, a, b⟩ → Holds x f) (q : Holds x ⟨.pos, b, a⟩ → Holds x f) : Holds x f :=
  (Classical.em _).elim p fun no => q (Std.not_le (α := R).1 no)
