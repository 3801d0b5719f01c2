import Squarely.Algebra.Polynomials
import Squarely.Grammar
import Squarely.Refusals
/-! The rule `root` (SPEC.md, section 5): each point extends to one that satisfies the roots' rows. -/
namespace Squarely

/-- The three rows of each root. The first root is the variable `n`. -/
def rootRows (n : Nat) : List Root → List Row
  | [] => []
  | root :: rest =>
    ⟨root.polynomial, .eq⟩ :: ⟨normal 0 [([n], 1), ([], -root.low)], .ge⟩ ::
      ⟨normal 0 [([n], -1), ([], root.high)], .ge⟩ ::
      rootRows (n + 1) rest

def Extends (n : Nat) (roots : List Root) : Prop :=
  ∀ ⦃R : Type⦄ [OrderedField R] (x : Nat → R), roots = [] ∨ HasRoots R →
    ∃ y : Nat → R, (∀ i < n, y i = x i) ∧ ∀ row ∈ rootRows n roots, row.Holds y

def checkRoots (n : Nat) : (roots : List Root) → Proof (Extends n roots)
  | [] => pure ⟨fun _ _ x _ => ⟨x, fun _ _ => rfl, nofun⟩⟩
  | ⟨m, low, high⟩ :: rest => do
    let ⟨alone⟩ ← need (∀ a ∈ m, ∀ i ∈ a.1, i = n) "a root's polynomial holds another name"
    let ⟨sign⟩ ← need (low ≤ high ∧ value (fun _ => low) m * value (fun _ => high) m ≤ 0)
      "a root's polynomial does not change sign in its interval"
    let ⟨later⟩ ← checkRoots (n + 1) rest
    return ⟨fun R _ x has => by
      have has : HasRoots R := has.resolve_left nofun
      obtain ⟨b, above, below, zero⟩ := has m _ _ (embed_le sign.1)
        (by simpa only [embed_mul, embed_value, embed_zero] using embed_le (R := R) sign.2)
      obtain ⟨y, agrees, holds⟩ := later (fun i => if i = n then b else x i) (.inr has)
      have last : y n = b := by simpa using agrees n (by omega)
      refine ⟨y, fun i hi => (agrees i (by omega)).trans (if_neg (by omega)), ?_⟩
      simp only [rootRows, List.forall_mem_cons]
      refine ⟨Eq.trans (linear_congr fun a ha => power_congr fun i hi => alone a ha i hi ▸ last) zero, ?_, ?_, holds⟩
      all_goals
        simp only [Row.Holds, Same.normal.eval .zero, eval_cons, eval_nil, power_cons, power_nil, embed_neg, embed_one,
          last]
        clear alone agrees holds sign zero; grind only⟩

end Squarely
