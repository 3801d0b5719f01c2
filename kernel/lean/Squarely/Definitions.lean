/-! What a statement means. With `Squarely.sound` in `Theorem.lean`, this is all the mathematics that a reader must
believe. The notation is that of SPEC.md. -/
namespace Squarely

class OrderedField (R : Type) extends Lean.Grind.Field R, LE R, LT R,
  Std.IsLinearOrder R, Std.LawfulOrderLT R, Lean.Grind.OrderedRing R

/-- Σ f(a), over the members of a list. -/
@[specialize] def sum {α R : Type} [Lean.Grind.CommRing R] (l : List α) (f : α → R) : R :=
  l.foldr (fun a rest => f a + rest) 0

variable {R : Type} [OrderedField R]

attribute [local instance] Lean.Grind.Semiring.natCast Lean.Grind.Ring.intCast in
/-- A rational number as a member of the field. -/
def embed (c : Rat) : R := (c.num : R) / (c.den : R)

/-- A product of variables, by their numbers: first the Boolean ones, then the real ones, as declared. -/
abbrev Monomial := List Nat
/-- A sum of terms. So `p ++ q` is p + q. -/
abbrev Poly := List (Monomial × Rat)

def constant (c : Rat) : Poly := [([], c)]
def scale (c : Rat) (p : Poly) : Poly := p.map fun a => (a.1, c * a.2)
def times (p q : Poly) : Poly := p.flatMap fun a => q.map fun b => (a.1 ++ b.1, a.2 * b.2)
def degree (p : Poly) : Nat := p.foldr (fun a rest => max a.1.length rest) 0

/-- The linear function with the values `L` on monomials, applied to `p`. -/
def linear (L : Monomial → R) (p : Poly) : R := sum p fun a => embed a.2 * L a.1
def power (x : Nat → R) (m : Monomial) : R := m.foldr (fun i rest => x i * rest) 1
/-- The value of `p` at the point `x`. -/
def eval (x : Nat → R) (p : Poly) : R := linear (power x) p

inductive Relation | ge | gt | eq
  deriving DecidableEq, Hashable

structure Row where
  polynomial : Poly
  relation : Relation
  deriving DecidableEq, Hashable

def Row.Holds (row : Row) (x : Nat → R) : Prop :=
  match row.relation with
  | .ge => 0 ≤ eval x row.polynomial
  | .gt => 0 < eval x row.polynomial
  | .eq => eval x row.polynomial = 0

/-- A symmetric matrix. An entry (i, j, p) stands at (j, i) too. -/
structure MatrixRow where
  order : Nat
  entries : List (Nat × Nat × Poly)

/-- vᵀM(x)v ≥ 0 for every v. -/
def MatrixRow.Holds (M : MatrixRow) (x : Nat → R) : Prop :=
  ∀ v : Nat → R, 0 ≤ sum M.entries fun (i, j, p) => (if i = j then 1 else 2) * v i * v j * eval x p

structure Problem where
  booleans : Nat
  rows : List Row
  matrices : List MatrixRow

structure Problem.Solution (P : Problem) (x : Nat → R) : Prop where
  boolean : ∀ i < P.booleans, x i = 0 ∨ x i = 1
  rows : ∀ row ∈ P.rows, row.Holds x
  matrices : ∀ M ∈ P.matrices, M.Holds x

/-- `L` sees neither the order of a monomial's factors, nor the exponents of the first `k` variables. -/
structure Reduces (k : Nat) (L : Monomial → R) : Prop where
  order : ∀ a b : Monomial, a.Perm b → L a = L b
  boolean : ∀ i < k, ∀ m, L (i :: i :: m) = L (i :: m)

/-- p ≡ q: they reduce to the same polynomial, as no such `L` tells them apart. -/
def Same (k : Nat) (p q : Poly) : Prop :=
  ∀ ⦃R : Type⦄ [OrderedField R] (L : Monomial → R), Reduces k L → linear L p = linear L q

/-- The summands of a proof of degree `t`: a square, a square times an inequality, a multiple of an equation. -/
inductive Problem.Summand (P : Problem) (t : Nat) : Poly → Prop
  | square (q g : Poly) : g = constant 1 ∨ ⟨g, .ge⟩ ∈ P.rows ∨ ⟨g, .gt⟩ ∈ P.rows →
      2 * degree q + degree g ≤ t → Summand P t (times (times q q) g)
  | multiple (a h : Poly) : ⟨h, .eq⟩ ∈ P.rows → degree a + degree h ≤ t → Summand P t (times a h)

/-- p ≥ 0 has a proof of degree `t`: p ≡ a nonnegative combination of summands. -/
inductive Problem.Provable (P : Problem) (t : Nat) : Poly → Prop
  | summand {p} : P.Summand t p → Provable P t p
  | add {p q} : Provable P t p → Provable P t q → Provable P t (p ++ q)
  | scale {p} (c : Rat) : 0 ≤ c → Provable P t p → Provable P t (scale c p)
  | same {p q} : Provable P t p → Same P.booleans p q → Provable P t q

/-- S_t: the pseudoexpectations of degree `t`. -/
structure Problem.S (P : Problem) (t : Nat) (L : Monomial → R) : Prop where
  reduces : Reduces P.booleans L
  one : L [] = 1
  nonnegative : ∀ p, P.Summand t p → 0 ≤ linear L p

/-- K_t: those whose moments up to degree `t` are a combination, with weights of either sign, of solutions' moments. -/
def Problem.K (P : Problem) (t : Nat) (L : Monomial → R) : Prop :=
  P.S t L ∧ ∃ points : List (R × (Nat → R)), (∀ a ∈ points, P.Solution a.2) ∧
    ∀ m : Monomial, m.length ≤ t → L m = sum points fun a => a.1 * power a.2 m

structure Objective where
  maximise : Bool
  polynomial : Poly

/-- v − f if f is maximised, and f − v if it is minimised. -/
def Objective.slack (f : Objective) (v : Rat) : Poly :=
  if f.maximise then constant v ++ scale (-1) f.polynomial else f.polynomial ++ constant (-v)

inductive Claim
  | inequality (p : Poly) (strict : Bool) (degree : Option Nat)
  | infeasible (degree : Option Nat)
  | equations (all : List Poly)
  | solution (p : Poly) (value : Rat)
  | unprovable (p : Poly) (degree : Nat)
  | bound (f : Objective) (value : Rat)
  | optimum (f : Objective) (value : Rat)
  | unbounded (f : Objective)
  | bracket (f : Objective) (overK : Bool) (degree : Nat) (attained proved : Rat)

def Claim.Holds (R : Type) [OrderedField R] (P : Problem) : Claim → Prop
  | inequality p strict top =>
    (∀ x : Nat → R, P.Solution x → if strict then 0 < eval x p else 0 ≤ eval x p) ∧
    ∀ t ∈ top, strict = false ∧ degree p ≤ t ∧ P.Provable t p
  | infeasible top => (∀ x : Nat → R, ¬ P.Solution x) ∧ ∀ t ∈ top, P.Provable t (constant (-1))
  | equations all => ∀ p ∈ all, ∀ x : Nat → R, P.Solution x → eval x p = 0
  | solution p v => ∃ x : Nat → R, P.Solution x ∧ eval x p = embed v
  | unprovable p t => ¬ P.Provable t p
  | bound f v => ∀ x : Nat → R, P.Solution x → 0 ≤ eval x (f.slack v)
  | optimum f v =>
    (∀ x : Nat → R, P.Solution x → 0 ≤ eval x (f.slack v)) ∧
    ∃ x : Nat → R, P.Solution x ∧ eval x f.polynomial = embed v
  | unbounded f =>
    ∀ b : R, ∃ x : Nat → R, P.Solution x ∧ if f.maximise then b < eval x f.polynomial else eval x f.polynomial < b
  | bracket f overK t attained proved =>
    let Member (L : Monomial → R) := if overK then P.K t L else P.S t L
    (∃ L, Member L ∧ linear L f.polynomial = embed attained) ∧
    (∀ L, Member L → 0 ≤ linear L (f.slack proved)) ∧
    ∀ x : Nat → R, P.Solution x → 0 ≤ eval x (f.slack proved)

/-- A rational polynomial in one variable that changes sign has a root there, as it has in the reals. -/
def HasRoots (R : Type) [OrderedField R] : Prop :=
  ∀ (m : Poly) (low high : R), low ≤ high → eval (fun _ => low) m * eval (fun _ => high) m ≤ 0 →
    ∃ b : R, low ≤ b ∧ b ≤ high ∧ eval (fun _ => b) m = 0

end Squarely
