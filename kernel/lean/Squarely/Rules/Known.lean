import Squarely.Algebra.Degrees
/-! A polynomial that is known to be nonnegative, and the ways to make one from others. -/
namespace Squarely
variable {R : Type} [OrderedField R] {P : Problem} {further : List Row}

/-- A solution that satisfies further rows: those of the roots, and a step's given ones. -/
abbrev Allowed (P : Problem) (further : List Row) (x : Nat → R) : Prop := P.Solution x ∧ ∀ row ∈ further, row.Holds x

abbrev Sign (strict : Bool) (v : R) : Prop := 0 ≤ v ∧ (strict → 0 < v)

/-- Every member of K_t is nonnegative on `p`, from t = `least` on. -/
def OnK (P : Problem) (least : Nat) (p : Poly) : Prop :=
  ∀ ⦃R : Type⦄ [OrderedField R] (L : Monomial → R) (t), least ≤ t → P.K t L → 0 ≤ linear L p

theorem Problem.Provable.onK {d p} (h : P.Provable d p) : OnK P d p :=
  fun _ _ _ _ le hL => (h.mono le).linear hL.1.reduces hL.1.nonnegative

/-- `degree` is absent if a rule beyond the paper is used. `core` is the degree that a bracket over K counts. -/
structure Known (P : Problem) (further : List Row) where
  polynomial : Poly
  strict : Bool := false
  degree : Option Nat := none
  core : Option Nat := none
  holds : ∀ ⦃R : Type⦄ [OrderedField R] (x : Nat → R), Allowed P further x → Sign strict (eval x polynomial)
  provable : further = [] → ∀ d, degree = some d → P.Provable d polynomial := by intro _ _ h; cases h
  onK : further = [] → ∀ d, core = some d → OnK P d polynomial := by intro _ _ h; cases h

def both (f : Nat → Nat → Nat) : Option Nat → Option Nat → Option Nat
  | some a, some b => some (f a b)
  | _, _ => none

theorem both_eq {f a b d} (h : both f a b = some d) : ∃ u v, a = some u ∧ b = some v ∧ f u v = d := by
  cases a <;> cases b <;> simp_all [both]

namespace Known

/-- What a rule beyond the paper gives: a sign, and no degree. -/
def only (p : Poly) (strict : Bool)
    (holds : ∀ ⦃R : Type⦄ [OrderedField R] (x : Nat → R), Allowed P further x → Sign strict (eval x p)) :
    Known P further :=
  { polynomial := p, strict, holds }

/-- What vanishes on the solutions. -/
def zero (p : Poly) (degree : Option Nat) (core : Nat) (small : Squarely.degree p ≤ core)
    (vanishes : ∀ ⦃R : Type⦄ [OrderedField R] (x : Nat → R), Allowed P further x → eval x p = 0)
    (provable : further = [] → ∀ d, degree = some d → P.Provable d p) : Known P further where
  polynomial := p
  degree := degree
  core := core
  holds _ _ x hx := by simp [Sign, vanishes x hx]
  provable := provable
  onK e _ hd _ _ _ _ le hL := by
    cases hd; subst e
    exact Std.le_of_eq (hL.vanishes (by omega) fun x hx => vanishes x ⟨hx, nofun⟩).symm

def nothing : Known P further := zero [] (some 0) 0 (Nat.le_refl _) (fun _ _ _ _ => rfl) fun _ _ _ => .nil

def one : Known P further where
  polynomial := constant 1
  strict := true
  degree := some 0
  holds _ _ _ _ := by simp only [eval_constant, embed_one]; grind
  provable _ _ _ := (Problem.Provable.square (q := constant 1) (by simp)).same Same.one

def row (row : Row) (mem : row ∈ P.rows ∨ row ∈ further) (inequality : row.relation ≠ .eq) : Known P further where
  polynomial := row.polynomial
  strict := row.relation = .gt
  degree := Squarely.degree row.polynomial
  holds _ _ x hx := by
    have := mem.elim (hx.1.rows _) (hx.2 _)
    unfold Row.Holds at this; clear hx mem; split at this <;> grind
  provable e _ hd := by cases hd; exact .row (relation := row.relation) (by simpa [e] using mem) inequality

def add (a b : Known P further) : Known P further where
  polynomial := a.polynomial ++ b.polynomial
  strict := a.strict || b.strict
  degree := both max a.degree b.degree
  core := both max a.core b.core
  holds _ _ x hx := by have := a.holds x hx; have := b.holds x hx; rw [eval_append]; clear hx; grind
  provable e _ hd := by
    obtain ⟨u, v, hu, hv, rfl⟩ := both_eq hd
    exact ((a.provable e u hu).mono (Nat.le_max_left ..)).add ((b.provable e v hv).mono (Nat.le_max_right ..))
  onK e _ hd _ _ L t le hL := by
    obtain ⟨u, v, hu, hv, rfl⟩ := both_eq hd
    have := a.onK e u hu L t (by omega) hL; have := b.onK e v hv L t (by omega) hL
    rw [linear_append]; grind

theorem _root_.Squarely.Sign.mul {s t} {a b : R} (ha : Sign s a) (hb : Sign t b) : Sign (s && t) (a * b) :=
  ⟨mul_nonneg ha.1 hb.1, fun h => mul_pos (ha.2 (by simp_all)) (hb.2 (by simp_all))⟩

/-- The rule `products`. -/
def mul (k : Nat) (le : k ≤ P.booleans) (a b : Known P further) : Known P further where
  polynomial := normal k (times a.polynomial b.polynomial)
  strict := a.strict && b.strict
  holds _ _ x hx := by
    rw [(Same.normal.mono le).eval hx.1.boolean, eval_times]; exact (a.holds x hx).mul (b.holds x hx)

def positiveConstant : Poly → Bool
  | [([], c)] => 0 < c
  | _ => false

/-- σ·g, for a sum of squares σ. A bracket over K counts it only if `counted`. -/
def timesSos {k s} (le : k ≤ P.booleans) (σ : Poly) (sos : SumOfSquares k s σ) (g : Known P further) (counted : Bool) :
    Known P further where
  polynomial := times σ g.polynomial
  strict := positiveConstant σ && g.strict
  degree := g.degree.map (s + ·)
  core := if counted then g.degree.map (s + ·) else none
  holds R _ x hx := by
    rw [eval_times]
    refine Sign.mul ⟨sos.nonneg fun i hi => hx.1.boolean i (by omega), fun h => ?_⟩ (g.holds x hx)
    unfold positiveConstant at h
    split at h
    next c => exact eval_constant (x := x) (c := c) ▸ embed_pos (of_decide_eq_true h)
    next => cases h
  provable e _ hd := by
    obtain ⟨u, hu, rfl⟩ := Option.map_eq_some_iff.1 hd
    exact (g.provable e u hu).times_sos sos le
  onK e _ hd := by
    obtain ⟨u, hu, rfl⟩ := Option.map_eq_some_iff.1 (Option.ite_none_right_eq_some.1 hd).2
    exact ((g.provable e u hu).times_sos sos le).onK

/-- The same fact, for p ≡ its polynomial. The degree takes in that of p, and is made even and at least 2. -/
def restate (a : Known P further) (p : Poly) (e : Same P.booleans a.polynomial p) : Known P further where
  polynomial := p
  strict := a.strict
  degree := a.degree.map fun d => let d := max d (Squarely.degree p); max 2 (d + d % 2)
  core := a.core
  holds _ _ x hx := e.eval hx.1.boolean ▸ a.holds x hx
  provable h _ hd := by
    obtain ⟨u, hu, rfl⟩ := Option.map_eq_some_iff.1 hd
    exact ((a.provable h u hu).same e).mono (by dsimp only; omega)
  onK h d hd _ _ L t le hL := e L hL.1.reduces ▸ a.onK h d hd L t le hL

/-- A step as it is cited: under more rows, and not as a strict one. -/
def cited {more} (a : Known P further) (subset : further ⊆ more) : Known P more where
  polynomial := a.polynomial
  strict := false
  degree := a.degree
  holds _ _ x hx := ⟨(a.holds x ⟨hx.1, fun r hr => hx.2 r (subset hr)⟩).1, by simp⟩
  provable e := a.provable (List.subset_nil.1 (e ▸ subset))

/-- A proof that no solution satisfies the further rows, if this is a contradiction. -/
def contradiction (a : Known P further) :
    Option {c : Rat // Same P.booleans a.polynomial (constant c) ∧
      ∀ ⦃R : Type⦄ [OrderedField R] (x : Nat → R), ¬ Allowed P further x} :=
  let c := constantOf (normal P.booleans a.polynomial)
  if h : same P.booleans a.polynomial (constant c) ∧ (c < 0 ∨ c = 0 ∧ a.strict) then
    some ⟨c, .of h.1, fun R _ x hx => by
      have sign := a.holds x hx
      rw [(Same.of h.1).eval hx.1.boolean, eval_constant] at sign
      rcases h.2 with negative | ⟨zero, strict⟩
      · have := embed_lt (R := R) negative; rw [embed_zero] at this; have := sign.1; clear h hx; grind
      · have := sign.2 strict; rw [zero, embed_zero] at this; exact Std.lt_irrefl this⟩
  else none

end Known
end Squarely
