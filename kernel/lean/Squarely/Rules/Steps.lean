import Squarely.Rules.Squares
import Squarely.Rules.Symmetry
/-! The terms of a step, and its identity (SPEC.md, section 5). -/
namespace Squarely

/-- A step that has passed. `roots` are the rows of the roots. -/
structure Lemma (P : Problem) (roots : List Row) where
  given : List Row
  known : Known P (roots ++ given)

/-- What a step may cite. -/
structure Scope (P : Problem) (roots : List Row) where
  rows : Array {row // row ∈ P.rows ∨ row ∈ roots}
  matrices : Array {M // M ∈ P.matrices}
  lemmas : Array (Lemma P roots)

variable {P : Problem} {roots : List Row} (scope : Scope P roots) (given : List Row)

def Scope.row (i : Nat) : Check {row // row ∈ P.rows ∨ row ∈ roots ++ given} := do
  if let some ⟨row, mem⟩ := scope.rows[i]? then return ⟨row, by grind⟩
  let ⟨h⟩ ← need (i - scope.rows.size < given.length) s!"row {i} is not known here"
  return ⟨given[i - scope.rows.size], by simp⟩

def Scope.step (i : Nat) : Check (Known P (roots ++ given)) := do
  let ⟨lemma, _⟩ ← cite scope.lemmas i "step"
  let ⟨start⟩ ← need (lemma.given <+: given) s!"step {i} is given rows that this one is not"
  return lemma.known.cited ((List.prefix_append_right_inj roots).2 start).subset

def productTerm (k : Nat) (le : k ≤ P.booleans) (sos : Sos) (rows steps : List Nat) :
    Check (Known P (roots ++ given)) := do
  let inequalities ← rows.mapM fun i => do
    let ⟨row, mem⟩ ← scope.row given i
    let ⟨h⟩ ← need (row.relation ≠ .eq) "an equation is cited as an inequality"
    return Known.row row mem h
  let factors := inequalities ++ (← steps.mapM (scope.step given))
  limit "degree" 1000 factors.length
  let mut g := factors.headD .one
  for factor in factors.tail do
    limit "terms" (10 ^ 7) (g.polynomial.length * factor.polynomial.length)
    g := g.mul k le factor
  let ⟨σ, h⟩ ← expand k sos
  limit "terms" (10 ^ 7) (σ.length * g.polynomial.length)
  return g.timesSos le σ h steps.isEmpty

def rowTerm (i : Nat) (a : Poly) : Check (Known P (roots ++ given)) := do
  let ⟨⟨h, .eq⟩, mem⟩ ← scope.row given i | reject s!"row {i} is not an equation"
  return .zero (times a h) (some (degree a + degree h)) _ degree_times
    (fun _ _ x hx => by
      rw [eval_times, show eval x h = 0 from mem.elim (hx.1.rows _) (hx.2 _), Lean.Grind.Semiring.mul_zero])
    fun e _ hd => by cases hd; exact .summand (.multiple a h (by simpa [e] using mem) (Nat.le_refl _))

def pairTerm {further} (plus minus : Known P further) (a : Poly) : Check (Known P further) := do
  let ⟨opposite⟩ ← need (minus.polynomial = scale (-1) plus.polynomial) "the steps are not opposite"
  return .zero (times a plus.polynomial) (both (2 * degree a + max · ·) plus.degree minus.degree) _ degree_times
    (fun _ _ x hx => by
      have u := (plus.holds x hx).1
      have v := (minus.holds x hx).1
      rw [opposite, eval_scale, embed_neg, embed_one] at v
      rw [eval_times, show eval x plus.polynomial = 0 by grind only, Lean.Grind.Semiring.mul_zero])
    fun e _ hd => by
      obtain ⟨u, v, hu, hv, rfl⟩ := both_eq hd
      exact ((plus.provable e u hu).mono (Nat.le_max_left ..)).pair
        (opposite ▸ (minus.provable e v hv).mono (Nat.le_max_right ..)) a

def booleanTerm {further} (i : Nat) (boolean : i < P.booleans) (a : Poly) : Known P further :=
  have zero : Same P.booleans [] (times a [([i, i], 1), ([i], -1)]) := .trans (fun _ _ L hL => by
    simp only [linear_times, linear_cons, linear_nil, List.cons_append, List.nil_append, hL.boolean i boolean,
      embed_neg]
    grind only) .comm
  .zero _ (some (degree a + 2)) (degree a + 2) degree_times (fun _ _ _ hx => (zero.eval hx.1.boolean).symm)
    fun _ _ _ => Problem.Provable.nil.same zero

def matrixTerm {further} (M : MatrixRow) (mem : M ∈ P.matrices) (positions : Array Nat) (weights : Weights)
    (basis : Array Monomial) : Check (Known P further) := do
  let _ ← need (positions.size = basis.size ∧ positions.all (· < M.order))
    "each member of the basis needs a position in the matrix"
  let ⟨Q, psd⟩ ← checkWeights basis.size weights
  let members := tabulate (min M.order 3000) (standing basis.size (positions.getD · 0))
  return {
    polynomial := over Q.denominator (normal 0 (matrixMultiple M members.get (entry Q.rows) (basis.getD · [])))
    holds := fun _ _ x hx => by
      rw [over, eval_scale, Same.normal.eval .zero]
      exact ⟨mul_nonneg (embed_nonneg (inverse_nonneg _))
        (matrixMultiple_nonneg psd (hx.1.matrices M mem) (by simp +contextual [standing])), nofun⟩ }

/-- One case: a contradiction, or a proof of the value. -/
def checkCase (lemma : Lemma P roots) (v : Poly) : Check {strict : Bool //
    ∀ ⦃R : Type⦄ [OrderedField R] (x : Nat → R), Allowed P (roots ++ lemma.given) x → Sign strict (eval x v)} := do
  if let some ⟨_, _, never⟩ := lemma.known.contradiction then return ⟨true, fun _ _ x hx => (never x hx).elim⟩
  let ⟨e⟩ ← need (same P.booleans lemma.known.polynomial v) "a case is no contradiction, and does not give the value"
  return ⟨lemma.known.strict, (lemma.known.restate v (.of e)).holds⟩

def casesTerm (first second : Lemma P roots) (v : Poly) : Check (Known P (roots ++ given)) := do
  let q := (first.given.getLast?.map (·.polynomial)).getD []
  let ⟨split⟩ ← need (first.given = given ++ [⟨q, .ge⟩] ∧ second.given = given ++ [⟨scale (-1) q, .gt⟩])
    "the two steps are not given this step's rows and then q >= 0 and -q > 0"
  let ⟨s, a⟩ ← checkCase first v
  let ⟨t, b⟩ ← checkCase second v
  return .only v (s && t) fun _ _ x hx => by
    have more (row : Row) (h : row.Holds x) : Allowed P (roots ++ (given ++ [row])) x :=
      ⟨hx.1, by rw [← List.append_assoc]; exact List.forall_mem_append.2 ⟨hx.2, by simpa⟩⟩
    by_cases h : 0 ≤ eval x q
    · exact (a x (split.1 ▸ more ⟨q, .ge⟩ h)).imp_right fun h e => h (by simp at e; exact e.1)
    · refine (b x (split.2 ▸ more _ ?_)).imp_right fun h e => h (by simp at e; exact e.2)
      simp only [Row.Holds, eval_scale, embed_neg, embed_one]; clear a b more split; grind only

def checkTerm (k : Nat) (le : k ≤ P.booleans) : Term → Check (Known P (roots ++ given))
  | .product sos rows steps => productTerm scope given k le sos rows steps
  | .row i a => rowTerm scope given i a
  | .pair i j a => do pairTerm (← scope.step given i) (← scope.step given j) a
  | .matrix i positions weights basis => do
    let ⟨⟨M, mem⟩, _⟩ ← cite scope.matrices i "matrix row"
    matrixTerm M mem positions weights basis
  | .cases i j v => do casesTerm given (← cite scope.lemmas i "step") (← cite scope.lemmas j "step") v
  | .boolean name a => do
    let ⟨h⟩ ← need (name.getD P.booleans < P.booleans) "x^2 = x needs a Boolean x"
    return booleanTerm _ h a

/-- `n` is the number of the statement's variables. -/
def checkStep (n : Nat) (step : Step) : Check (Lemma P roots) := do
  let k := if step.explicit then 0 else P.booleans
  have le : k ≤ P.booleans := by grind
  let mut total : Known P (roots ++ step.given) := .nothing
  for (term, i) in step.terms.zipIdx do
    total := (← place s!"term {i}" (checkTerm scope step.given k le term)).add total
  if step.symmetry.isEmpty then
    let ⟨e⟩ ← need (same k total.polynomial step.polynomial) "the terms do not add up to the polynomial"
    return ⟨step.given, total.restate step.polynomial ((Same.of e).mono le)⟩
  let symmetries ← step.symmetry.zipIdx.mapM fun (pairs, i) =>
    place s!"permutation {i}" (checkSymmetry P (roots ++ step.given) n step.polynomial pairs)
  return ⟨step.given, ← bySymmetry k le symmetries total⟩

def checkSteps (P : Problem) (roots : List Row) (n : Nat) (steps : List Step) : Check (Array (Lemma P roots)) := do
  let rows := ((P.rows ++ roots).attachWith _ fun _ => List.mem_append.1).toArray
  let matrices := P.matrices.attach.toArray
  let mut lemmas := #[]
  for step in steps do
    lemmas := lemmas.push (← place s!"step {lemmas.size}" (checkStep ⟨rows, matrices, lemmas⟩ n step))
  return lemmas

end Squarely
