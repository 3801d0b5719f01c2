import Squarely.Rules.Moments
import Squarely.Rules.Points
/-! Pseudoexpectations in K_t: the moments are a signed sum of solutions' moments (SPEC.md, section 6). -/
namespace Squarely
variable {n : Nat}

/-- The 0/1 point `base` with the variables of `s` flipped. -/
def flipped (base : Nat → Bool) (s : Monomial) (i : Nat) : Rat := if base i != s.contains i then 1 else 0

/-- The weighted sum of a monomial over the points. -/
def weighted (base : Nat → Bool) (points : Poly) (m : Monomial) : Rat :=
  sum points fun s => s.2 * power (flipped base s.1) m

/-- That sum, from the total weight and the sums `part i` over the points that flip i. -/
def weigh (base : Nat → Bool) (total : Rat) (part : Nat → Monomial → Rat) : Monomial → Rat
  | [] => total
  | i :: m => if base i then weigh base total part m - part i m else part i m

theorem weighted_nil {base points} : weighted base points [] = sum points (·.2) :=
  sum_congr fun _ _ => Rat.mul_one _

theorem weigh_eq {base} {points : Poly} (m) :
    weigh base (sum points (·.2)) (fun i => weighted base (points.filter (·.1.contains i))) m =
      weighted base points m := by
  induction m with
  | nil => exact weighted_nil.symm
  | cons i m ih =>
    rw [weigh, ih]
    simp only [weighted, sum_filter, power_cons, flipped]
    by_cases b : base i
    · rw [if_pos b, show ∀ a b : Rat, a - b = a + -1 * b by grind only, mul_sum, ← sum_add]
      exact sum_congr fun s _ => by clear ih; by_cases h : i ∈ s.1 <;> simp [h, b] <;> grind only
    · rw [if_neg b]
      exact sum_congr fun s _ => by by_cases h : i ∈ s.1 <;> simp [h, b]

/-- A node of a lazy tree that splits the points by the variables that they flip, so that each sum is formed once. -/
structure Node where
  total : Rat
  weigh : Monomial → Rat

def tree (n : Nat) (base : Nat → Bool) (points : Poly) : (depth : Nat) → Node
  | 0 =>
    let total := sum points (·.2)
    ⟨total, fun m => if m = [] then total else weighted base points m⟩
  | depth + 1 =>
    let total := sum points (·.2)
    let children := tabulate n fun i => Thunk.mk fun _ => tree n base (points.filter (·.1.contains i)) depth
    ⟨total, weigh base total fun i => (children.get i).get.weigh⟩

theorem tree_weigh {base points depth} : (tree n base points depth).weigh = weighted base points := by
  funext m
  induction depth generalizing points m with
  | zero => by_cases e : m = [] <;> simp [tree, e, weighted_nil]
  | succ depth ih =>
    simp only [tree, Table.get_eq, Thunk.get, ← weigh_eq (points := points)]
    exact congrArg (weigh _ _ · m) (funext fun _ => funext ih)

theorem Row.holds_embed {R} [OrderedField R] {row : Row} {x} (h : row.relation.accepts (value x row.polynomial)) :
    row.Holds fun i => (embed (x i) : R) :=
  Row.holds_of h 0 (by rw [embed_value, Lean.Grind.Semiring.add_zero]) (Std.le_refl _) fun _ => rfl

/-- A row that holds at `base` need be tried only at the points that flip one of its variables. -/
def checkRow (base : Nat → Bool) (points : Poly) (flipping : Table fun i => points.filter (·.1.contains i))
    (row : Row) :
    Proof (∀ (R : Type) [OrderedField R], ∀ s ∈ points, row.Holds fun i => (embed (flipped base s.1 i) : R)) := do
  let holds (s : Monomial) := row.relation.accepts (value (flipped base s) row.polynomial)
  let ⟨h⟩ ← need
    (if holds [] then (row.polynomial.flatMap (·.1)).eraseDups.all fun i => (flipping.get i).all (holds ·.1)
    else points.all (holds ·.1)) "it fails at one of the solutions"
  return ⟨fun R _ s mem => by
    split at h
    next start =>
      simp only [List.all_eq_true, List.mem_eraseDups, List.mem_flatMap, Table.get_eq, List.mem_filter] at h
      by_cases touched : ∃ a ∈ row.polynomial, ∃ i ∈ a.1, i ∈ s.1
      · obtain ⟨a, ha, i, hi, hs⟩ := touched
        exact Row.holds_embed (h i ⟨a, ha, hi⟩ s ⟨mem, by simpa⟩)
      · have : eval (fun i => (embed (flipped base s.1 i) : R)) row.polynomial =
          eval (fun i => embed (flipped base [] i)) row.polynomial :=
          linear_congr fun a ha => power_congr fun i hi => by
            have : i ∉ s.1 := fun hs => touched ⟨a, ha, i, hi, hs⟩
            simp [flipped, this]
        simpa only [Row.Holds, this] using Row.holds_embed (R := R) start
    next => exact Row.holds_embed (List.all_eq_true.1 h s mem)⟩

/-- `points` are the solutions with their weights, already over the denominator. -/
def checkHull (P : Problem) (y : Expectation n P.booleans) (t : Nat) (points : Poly) (origin : Monomial) :
    Proof (∀ (R : Type) [OrderedField R], P.S t (y.lift R) → P.K t (y.lift R)) := do
  let ⟨plain⟩ ← need (P.booleans = n ∧ P.matrices.isEmpty) "K_t is for Boolean variables only"
  let ⟨inside⟩ ← need (∀ s ∈ points, s.1.Nodup ∧ ∀ i ∈ s.1, i < n) "a solution flips a variable twice"
  let ones := tabulate n fun i => n ≤ i || origin.contains i
  let flipping := tabulate n fun i => points.filter (·.1.contains i)
  let ⟨rows⟩ ← each P.rows fun row i => place s!"row {i}" (checkRow ones.get points flipping row)
  let ⟨basis, spans⟩ ← monomials n P.booleans (10 ^ 7) t
  let root := tree n ones.get points t
  let ⟨sums⟩ ← need (basis.all fun m => y.moment m == root.weigh m) "the moments are not the solutions' sum"
  return ⟨fun R _ hS => by
    have boolean (s k) : Boolean k (flipped ones.get s) := fun i _ => by unfold flipped; split <;> simp
    have functional : Functional n P.booleans (weighted ones.get points) :=
      ⟨⟨fun a b e => sum_congr fun s _ => by rw [(boolean s.1 0).reduces.order a b e],
        fun i hi m => sum_congr fun s _ => by rw [(boolean s.1 _).reduces.boolean i hi]⟩,
        fun i hi m => sum_congr fun s hs => by
          have : i ∉ s.1 := fun h => Nat.not_lt.2 hi ((inside s hs).2 i h)
          simp [flipped, hi, this]⟩
    refine ⟨hS, points.map fun s => (embed s.2, fun i => embed (flipped ones.get s.1 i)),
      List.forall_mem_map.2 fun s hs => ?_,
      fun m short => ?_⟩
    · exact ⟨fun i hi => (boolean s.1 _ i hi).imp (by simp +contextual only [embed_zero, implies_true]) (by
        simp +contextual only [embed_one, implies_true]),
        fun row mem => rows row mem R s hs, by simp [List.isEmpty_iff.1 plain.2]⟩
    obtain ⟨b, mem, e⟩ := spans m short
    rw [Expectation.lift, ← e _ y.functional, eq_of_beq (List.all_eq_true.1 sums b mem), tree_weigh, e _ functional,
      weighted, embed_sum, sum_map]
    refine sum_congr fun s _ => (embed_mul ..).trans (congrArg _ ?_)
    clear short e
    induction m with
    | nil => exact embed_one
    | cons i m ih => exact (embed_mul ..).trans (congrArg _ ih)⟩

/-- A member of S_t, which may be known to lie in K_t. -/
structure Pseudo (P : Problem) (n t : Nat) where
  y : Expectation n P.booleans
  inS : ∀ (R : Type) [OrderedField R], P.S t (y.lift R)
  inK : Option (PLift (∀ (R : Type) [OrderedField R], P.K t (y.lift R)))

def checkMoments (P : Problem) (names : Array String) (t : Nat) (piece : Moments) : Check (Pseudo P names.size t) := do
  let _ ← need (piece.moments.all fun (m, c) => m.length ≤ t && reduce P.booleans m == m && c.den == 1)
    "a moment is not an integer of a reduced monomial within the degree"
  let table := Std.HashMap.ofList (over piece.denominator piece.moments)
  let y : Expectation names.size P.booleans := .ofTable (table.getD · 0)
  let sorted := (List.range names.size).mergeSort (names[·]! ≤ names[·]!)
  let rank := sorted.zipIdx.foldl (fun rank (i, r) => rank.setIfInBounds i r) (Array.range names.size)
  let hints := Std.HashMap.ofList piece.hints
  let ⟨inS⟩ ← checkS P y piece.denominator t (rank.getD · 0) hints.get?
  let some solutions := piece.solutions | return ⟨y, inS, none⟩
  let ⟨inK⟩ ← checkHull P y t (over piece.denominator solutions) piece.base
  return ⟨y, inS, some ⟨fun R _ => inK R (inS R)⟩⟩

/-- The moment block is FFᵀ plus a diagonal, so F is a hint for it. -/
def checkVectors (P : Problem) (n t : Nat) (F : Matrix) : Check (Pseudo P n t) := do
  let ⟨cube⟩ ← need (t = 2 ∧ P.booleans = n ∧ P.rows.isEmpty ∧ P.matrices.isEmpty)
    "vectors are for degree 2 on the whole cube"
  limit "order" 3000 n
  let G := outer (n + 1) (← shaped F (n + 1)) F.rows
  let d := F.denominator * F.denominator
  let _ ← need (entry G 0 0 ≤ d ∧ allBelow n fun i => entry G (i + 1) (i + 1) ≤ entry G 0 (i + 1))
    "a vector is too long"
  let y : Expectation n P.booleans := .ofTable fun
    | [] => 1
    | [i] => mkRat (entry G 0 (i + 1)) d
    | i :: j :: _ => mkRat (entry G (i + 1) (j + 1)) d
  let ⟨inS⟩ ← checkS P y d t id fun _ => some ⟨Array.range (n + 1), F, none⟩
  return ⟨y, inS, some ⟨fun R _ => by
    obtain ⟨points, boolean, sums⟩ :=
      Functional.onCube (n := n) (L := y.lift R) ⟨y.lifts.toReduces.mono (by omega), y.lifts.beyond⟩
    exact ⟨inS R, points, fun a ha => ⟨cube.2.1 ▸ (boolean a ha).1, by simp [List.isEmpty_iff.1 cube.2.2.1],
      by simp [List.isEmpty_iff.1 cube.2.2.2]⟩, fun m _ => sums m⟩⟩⟩

end Squarely
