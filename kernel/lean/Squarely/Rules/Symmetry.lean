import Std.Data.HashSet.Lemmas
import Squarely.Algebra.Averaging
import Squarely.Refusals
import Squarely.Rules.Known
/-! The rule `symmetry` (SPEC.md, section 5): an identity that holds on the orbit sums of monomials. -/
namespace Squarely
variable {R : Type} [OrderedField R]

def rename (g : Nat → Nat) (p : Poly) : Poly := normal 0 (mapMonomials (List.map g) p)

theorem power_map {x : Nat → R} {g m} : power x (m.map g) = power (x ∘ g) m := by
  induction m <;> simp [*]

@[simp] theorem eval_rename {x : Nat → R} {g p} : eval x (rename g p) = eval (x ∘ g) p := by
  rw [rename, Same.normal.eval .zero]; simp only [eval, linear_mapMonomials, power_map]

/-- A renamed matrix row in one spelling: each monomial has its entry's place written before it. -/
def MatrixRow.spelt (M : MatrixRow) (g : Nat → Nat) : Poly :=
  collect <| M.entries.flatMap fun e => mapMonomials (min e.1 e.2.1 :: max e.1 e.2.1 :: ·) (rename g e.2.2)

theorem MatrixRow.linear_spelt (M : MatrixRow) (g) (x v : Nat → R) :
    linear (fun m => (if m[0]! = m[1]! then 1 else 2 : R) * v m[0]! * v m[1]! * power x (m.drop 2)) (M.spelt g) =
      sum M.entries fun (i, j, p) => (if i = j then 1 else 2) * v i * v j * eval (x ∘ g) p := by
  simp only [spelt, linear_collect, linear_flatMap, linear_mapMonomials, List.getElem!_cons_zero,
    List.getElem!_cons_succ,
    List.drop_succ_cons, List.drop_zero, linear_mul]
  refine sum_congr fun (i, j, p) _ => ?_
  rw [← eval_rename, eval]
  rcases Nat.le_total i j with h | h
  · simp only [Nat.min_eq_left h, Nat.max_eq_right h]
  · simp only [Nat.min_eq_right h, Nat.max_eq_left h]; grind

/-- A permutation of the variables that keeps the allowed points and the polynomial `p`. -/
structure Symmetry (P : Problem) (further : List Row) (n : Nat) (p : Poly) where
  map : Nat → Nat
  permutes : Permutes n map
  keeps : ∀ ⦃R : Type⦄ [OrderedField R] (x : Nat → R), Allowed P further x →
    Allowed P further (x ∘ map) ∧ eval (x ∘ map) p = eval x p

def permutation (n : Nat) (pairs : List (Option Nat × Option Nat)) :
    Check {g : Array Nat // Permutes n fun i => g.getD i i} := do
  let mut images := Array.range n
  let mut seen := Array.replicate n false
  for pair in pairs do
    let (some x, some y) := pair | reject "a name is not a variable's"
    let _ ← need (x < n ∧ seen[x]? = some false) "a name is first in two pairs, or is a root's"
    (images, seen) := (images.setIfInBounds x y, seen.setIfInBounds x true)
  let g := images
  let inverse := g.zipIdx.foldl (fun inverse (y, x) => inverse.setIfInBounds y x) (Array.range n)
  let ⟨h⟩ ← need (g.size = n ∧ allBelow n fun i => g.getD i i < n && g.getD (inverse.getD i i) (inverse.getD i i) == i)
    "the second names are not the first ones"
  return ⟨g, by
    simp only [allBelow_iff, Bool.and_eq_true, decide_eq_true_eq, beq_iff_eq] at h
    have above (i) (hi : n ≤ i) : g.getD i i = i := by simp [h.1, hi]
    exact ⟨fun i hi => (h.2 i hi).1, above, fun i => if hi : i < n then ⟨_, (h.2 i hi).2⟩ else ⟨i, above i (by omega)⟩⟩⟩

def checkSymmetry (P : Problem) (further : List Row) (n : Nat) (p : Poly) (pairs : List (Option Nat × Option Nat)) :
    Check (Symmetry P further n p) := do
  let ⟨images, permutes⟩ ← permutation n pairs
  let g i := images.getD i i
  let ⟨kinds⟩ ← need (allBelow P.booleans (g · < P.booleans)) "a Boolean variable goes to a real one"
  let ⟨fixed⟩ ← need (same 0 (rename g p) p) "it changes the step's polynomial"
  let all := Std.HashSet.ofList (P.rows ++ further)
  let ⟨rows⟩ ← need ((P.rows ++ further).all fun row => all.contains ⟨rename g row.polynomial, row.relation⟩)
    "it sends a row to what is no row"
  let spellings := Std.HashSet.ofList (P.matrices.map fun M => (M.order, M.spelt id))
  let ⟨matrices⟩ ← need (P.matrices.all fun M => spellings.contains (M.order, M.spelt g))
    "it sends a matrix row to what is no matrix row"
  return ⟨g, permutes, fun R _ x hx => by
    simp only [all, spellings, List.all_eq_true, Std.HashSet.contains_ofList, List.contains_iff_mem, List.mem_append,
      List.mem_map] at rows matrices
    have row (row : Row) (h : row ∈ P.rows ∨ row ∈ further) : row.Holds (x ∘ g) := by
      simpa only [Row.Holds, eval_rename] using (rows row h).elim (hx.1.rows _) (hx.2 _)
    refine ⟨⟨⟨fun i hi => hx.1.boolean _ (by simpa using allBelow_iff.1 kinds i hi), fun r h => row r (.inl h), ?_⟩,
      fun r h => row r (.inr h)⟩, eval_rename.symm.trans ((Same.of fixed).eval .zero)⟩
    intro M hM v
    obtain ⟨N, hN, e⟩ := matrices M hM
    rw [← M.linear_spelt, ← (Prod.mk.inj e).2, N.linear_spelt]
    exact hx.1.matrices N hN v⟩

/-- No function that reduces, and that the permutations keep, tells the two monomials apart. -/
def Alike (k : Nat) (gs : List (Nat → Nat)) (a b : Monomial) : Prop :=
  ∀ ⦃R : Type⦄ (L : Monomial → R), Reduces k L → (∀ g ∈ gs, ∀ m, L (m.map g) = L m) → L a = L b

/-- One monomial for each orbit that `p` meets, by a search from each. -/
def representatives (k : Nat) (gs : List (Nat → Nat)) (p : Poly) :
    Check (Std.DHashMap Monomial fun m => {r // Alike k gs m r}) := do
  let mut found : Std.DHashMap Monomial fun m => {r // Alike k gs m r} := {}
  for (r, _) in p do
    let mut pending : List {m // Alike k gs m r} := [⟨r, fun _ _ _ _ => rfl⟩]
    repeat
      let ⟨m, alike⟩ :: rest := pending | break
      pending := rest
      unless found.contains m do
        limit "terms" (10 ^ 7) found.size
        found := found.insert m ⟨r, alike⟩
        for h : g in gs do
          pending := ⟨reduce k (m.map g), fun _ L hL kept => by rw [hL.reduce, kept g h, alike L hL kept]⟩ :: pending
  return found

/-- Sum the identity over a finite set of allowed points that the permutations permute, and on which p is constant. -/
def bySymmetry {P : Problem} {further n p} (k : Nat) (le : k ≤ P.booleans) (symmetries : List (Symmetry P further n p))
    (terms : Known P further) : Check (Known P further) := do
  let gs := symmetries.map (·.map)
  let rest := normal k (minus p terms.polynomial)
  let found ← representatives k gs rest
  let representative m := ((found.get? m).getD ⟨m, fun _ _ _ _ => rfl⟩ : {r // Alike k gs m r})
  let ⟨zero⟩ ← need (collect (mapMonomials (representative ·) rest) = []) "the identity fails on an orbit of monomials"
  return .only p terms.strict fun R _ x hx => by
    obtain ⟨l, mem, good, permuted⟩ := exists_orbit (n := n) (gs := gs) (List.forall_mem_map.2 fun s _ => s.permutes)
      (fun y => Allowed P further y ∧ eval y p = eval x p)
      (List.forall_mem_map.2 fun s _ y hy => ⟨(s.keeps y hy.1).1, (s.keeps y hy.1).2.trans hy.2⟩) ⟨hx, rfl⟩
    let L (m : Monomial) := sum l fun y => power y m
    have each (y) (hy : y ∈ l) := (Boolean.reduces (good y hy).1.1.boolean).mono le
    have reduces : Reduces k L :=
      ⟨fun a b e => sum_congr fun y hy => (each y hy).order a b e,
        fun i hi m => sum_congr fun y hy => (each y hy).boolean i hi m⟩
    have kept (g) (hg : g ∈ gs) (m : Monomial) : L (m.map g) = L m := by
      simp only [L, power_map]; rw [← sum_perm (permuted g hg) (f := fun y => power y m), sum_map]
    have identity := congrArg (linear L) zero
    rw [linear_collect, linear_mapMonomials, linear_nil,
      linear_congr (K := L) fun a _ => ((representative a.1).2 L reduces kept).symm, Same.normal L reduces, linear_sum,
      sum_congr (g := fun y => eval x p - eval y terms.polynomial) fun y hy => by
        rw [linear_minus, ← (good y hy).2]; rfl] at identity
    have sign (y) (hy : y ∈ l) := terms.holds y (good y hy).1
    have never (h : ∀ y ∈ l, eval x p < eval y terms.polynomial) : False := by
      have := sum_pos (f := fun y => -1 * (eval x p - eval y terms.polynomial)) (l := l)
        (fun y hy => by have := h y hy; grind only) mem (by have := h x mem; grind only)
      rw [← mul_sum, identity] at this; grind only
    exact ⟨Std.not_lt.1 fun h => never fun y hy => Std.lt_of_lt_of_le h (sign y hy).1,
      fun strict => Std.not_le.1 fun h => never fun y hy => Std.lt_of_le_of_lt h ((sign y hy).2 strict)⟩

end Squarely
