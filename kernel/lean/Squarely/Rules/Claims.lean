import Squarely.Rules.Conclusions
import Squarely.Rules.Hull
/-! Each kind of claim, with its evidence (SPEC.md, section 7). -/
namespace Squarely

/-- The claim holds over every ordered field that suits the certificate. -/
abbrev Certificate.Shows (c : Certificate) (claim : Claim) : Prop :=
  ∀ (R : Type) [OrderedField R], c.Suits R → claim.Holds R c.problem

variable {c : Certificate} (checked : Checked c)

def Conclusion.bare (proof : Conclusion) : Check Unit :=
  discard <| need (proof.multiplier.isNone ∧ proof.divisor.isNone ∧ !proof.rounding)
    "this claim takes a bare conclusion"

/-- The proof uses no rule beyond the paper, and its degree is at most `t`. -/
def Proved.within {p} (proved : Proved c p) (t : Nat) : Proof (c.problem.Provable t p) := do
  let ⟨h⟩ ← need (proved.degree.any (· ≤ t)) s!"the proof is not within degree {t}"
  return ⟨have ⟨d, e, le⟩ := (Option.any_eq_true ..).1 h; (proved.provable d e).mono (of_decide_eq_true le)⟩

def checkInequality (p : Poly) (strict : Bool) (top : Option Nat) (proof : Conclusion) :
    Proof (c.Shows (.inequality p strict top)) := do
  let proved ← checked.conclude proof p
  let ⟨sharp⟩ ← need (strict → proved.strict) "the step has no strictly positive term"
  let ⟨degrees⟩ ← each top.toList (p := fun t => strict = false ∧ degree p ≤ t ∧ c.problem.Provable t p) fun t _ => do
    let ⟨h⟩ ← need (strict = false ∧ degree p ≤ t) s!"the proof is not within degree {t}"
    return ⟨h.1, h.2, (← proved.within t).down⟩
  return ⟨fun R _ suits => ⟨fun x hx => by
    have sign := proved.holds x suits hx
    split; exact sign.2 (sharp ‹_›); exact sign.1, fun t ht => degrees t (Option.mem_toList.2 ht)⟩⟩

def checkInfeasible (top : Option Nat) (proof : Conclusion) : Proof (c.Shows (.infeasible top)) := do
  proof.bare
  let step ← checked.step proof.step
  let some ⟨v, _, never⟩ := step.contradiction | reject "the step is no contradiction"
  let ⟨degrees⟩ ← each top.toList (p := fun t => c.problem.Provable t (constant (-1))) fun t _ => do
    let ⟨negative⟩ ← need (v < 0) "a proof by strictness has no degree"
    let ⟨h⟩ ← (← checked.plainly step (constant v)).within t
    return ⟨by
      have := h.scale (-v)⁻¹ (Lean.Grind.Field.IsOrdered.inv_nonneg_iff.2 (by grind only))
      rwa [scale, constant, List.map_singleton, show (-v)⁻¹ * v = -1 by grind only] at this⟩
  return ⟨fun R _ suits => ⟨fun x hx => have ⟨y, _, allowed⟩ := checked.extend x suits hx; never y allowed,
    fun t ht => degrees t (Option.mem_toList.2 ht)⟩⟩

def checkEquations (all : List Poly) (pieces : Array Piece) : Proof (c.Shows (.equations all)) := do
  let _ ← need (pieces.size = 2 * all.length) "each equation takes two conclusions"
  let ⟨h⟩ ← each all
    (p := fun p => ∀ (R : Type) [OrderedField R] (x : Nat → R), c.Suits R → c.problem.Solution x → eval x p = 0)
    fun p i => do
      let (some (.conclusion first), some (.conclusion second)) := (pieces[2 * i]?, pieces[2 * i + 1]?)
        | reject "each equation takes two conclusions"
      let plus ← checked.conclude first p
      let minus ← checked.conclude second (scale (-1) p)
      return ⟨fun R _ x suits hx => by
        have u := (plus.holds x suits hx).1
        have v := (minus.holds x suits hx).1
        rw [eval_scale, embed_neg, embed_one] at v
        clear suits; grind only⟩
  return ⟨fun R _ suits p mem x => h p mem R x suits⟩

def checkSolution (p : Poly) (v : Rat) (point : Point) : Proof (c.Shows (.solution p v)) := do
  let ⟨found, h⟩ ← valueAt c.problem c.names.size point p
  let ⟨e⟩ ← need (found = v) s!"the value at the point is not {v}"
  return ⟨fun R _ _ => e ▸ h R⟩

def checkBound (f : Objective) (v : Rat) (proof : Conclusion) : Proof (c.Shows (.bound f v)) := do
  let _ ← need proof.multiplier.isNone "a bound takes no multiplier"
  let proved ← checked.conclude proof (f.slack v)
  return ⟨fun _ _ suits x hx => (proved.holds x suits hx).1⟩

/-- A pseudoexpectation of degree `t`, which is to be applied to `p`. -/
def checkPseudo (c : Certificate) (t : Nat) (p : Poly) (piece : Piece) : Check (Pseudo c.problem c.names.size t) := do
  limit "degree" 1000 t
  let _ ← need (2 ≤ t ∧ t % 2 = 0 ∧ degree (normal c.problem.booleans p) ≤ t)
    "the degree is odd, 0 or below the polynomial's"
  match piece with
  | .moments moments => checkMoments c.problem c.names t moments
  | .vectors F => checkVectors c.problem c.names.size t F
  | _ => reject "this claim takes a pseudoexpectation"

def checkUnprovable (p : Poly) (t : Nat) (piece : Piece) : Proof (c.Shows (.unprovable p t)) := do
  let ⟨y, inS, _⟩ ← checkPseudo c t p piece
  let ⟨negative⟩ ← need (y.apply [] p < 0) "the polynomial's pseudo-value is not negative"
  return ⟨fun R _ _ provable => Std.not_lt.2 (provable.linear (inS R).reduces (inS R).nonnegative)
    (by simpa only [y.embed_apply, embed_zero, List.nil_append] using embed_lt (R := R) negative)⟩

def checkBracket (f : Objective) (overK : Bool) (t : Nat) (attained v : Rat) (proof : Conclusion) (piece : Piece) :
    Proof (c.Shows (.bracket f overK t attained v)) := do
  proof.bare
  let proved ← checked.conclude proof (f.slack v)
  let ⟨y, inS, inK⟩ ← checkPseudo c t f.polynomial piece
  let ⟨e⟩ ← need (y.apply [] f.polynomial = attained) s!"the moments do not attain {attained}"
  have value (R : Type) [OrderedField R] : linear (y.lift R) f.polynomial = embed attained :=
    e ▸ (y.embed_apply (m := [])).symm
  if over : overK then
    let some ⟨inK⟩ := inK | reject "K_t takes solutions"
    let ⟨h⟩ ← need (proved.degree.isSome ∧ proved.core.any (· ≤ t)) s!"the step does not hold on K_{t}"
    return ⟨fun R _ suits => by
      obtain ⟨d, e, le⟩ := (Option.any_eq_true ..).1 h.2
      simp only [Claim.Holds, if_pos over]
      exact ⟨⟨_, inK R, value R⟩, fun L => proved.onK d e L t (of_decide_eq_true le),
        fun x hx => (proved.holds x suits hx).1⟩⟩
  else
    let _ ← need (inK.isNone ∨ piece matches .vectors _) "S_t takes no solutions"
    let ⟨provable⟩ ← proved.within t
    return ⟨fun R _ suits => by
      simp only [Claim.Holds, if_neg over]
      exact ⟨⟨_, inS R, value R⟩, fun _ hL => provable.linear hL.reduces hL.nonnegative,
        fun x hx => (proved.holds x suits hx).1⟩⟩

def checkClaim : (claim : Claim) → List Piece → Proof (c.Shows claim)
  | .inequality p strict top, [.conclusion proof] => checkInequality checked p strict top proof
  | .infeasible top, [.conclusion proof] => checkInfeasible checked top proof
  | .equations all, pieces => checkEquations checked all pieces.toArray
  | .solution p v, [.point point] => checkSolution p v point
  | .unprovable p t, [piece] => checkUnprovable p t piece
  | .bound f v, [.conclusion proof] => checkBound checked f v proof
  | .optimum f v, [.conclusion proof, .point point] => do
    let ⟨bound⟩ ← checkBound checked f v proof
    let ⟨attained⟩ ← checkSolution (c := c) f.polynomial v point
    return ⟨fun R _ suits => ⟨bound R suits, attained R suits⟩⟩
  | .unbounded f, pieces => do
    let points ← pieces.mapM fun | .point point => pure point | _ => reject "this claim takes points"
    let ⟨h⟩ ← checkUnbounded c.problem c.names.size f points
    return ⟨fun R _ _ => h R⟩
  | .bracket f overK t attained v, [.conclusion proof, piece] => checkBracket checked f overK t attained v proof piece
  | _, _ => reject "the evidence is not of the kind that this claim takes"

def check (c : Certificate) : Proof (∀ claim ∈ c.claims, c.Shows claim) := do
  let _ ← need (0 < c.claims.length ∧ c.claims.length = c.evidence.length) "expected claims, each with evidence"
  for M in c.problem.matrices do
    let places := M.entries.map fun (i, j, _) => (min i j, max i j)
    let _ ← need (places.all (·.2 < M.order) ∧ (Std.HashSet.ofList places).size = places.length)
      "a matrix row has an entry outside it, or two in one place"
  let checked ← checkAllSteps c
  let evidence := c.evidence.toArray
  each c.claims fun claim i => place s!"claim {i}" (checkClaim checked claim (evidence.getD i []))

end Squarely
