import Std.Data.HashSet.Lemmas
import Squarely.Algebra.Polynomials
/-! Linear functions on the reduced monomials in `n` variables, of which the first `k` are Boolean. -/
namespace Squarely
variable {R : Type} [OrderedField R] {n k : Nat} {L : Monomial → R}

/-- `L` reduces, and takes each variable from `n` on for 1. -/
structure Functional (n k : Nat) (L : Monomial → R) : Prop extends Reduces k L where
  beyond : ∀ i, n ≤ i → ∀ m, L (i :: m) = L m

theorem Functional.left (h : Functional n k L) (a) : Functional n k fun m => L (a ++ m) :=
  ⟨h.toReduces.left a, fun i hi _ => (h.order _ _ List.perm_middle).trans (h.beyond i hi _)⟩

theorem Functional.right (h : Functional n k L) (b) : Functional n k fun m => L (m ++ b) := by
  simpa only [h.order (b ++ _) _ List.perm_append_comm] using h.left b

theorem Functional.times (h : Functional n k L) (q) : Functional n k fun a => linear (fun b => L (a ++ b)) q :=
  ⟨h.toReduces.times q, fun i hi _ => linear_congr fun _ _ => h.beyond i hi _⟩

theorem Functional.map {S : Type} (h : Functional n k L) (f : R → S) : Functional n k fun m => f (L m) :=
  ⟨⟨fun a b e => congrArg f (h.order a b e), fun i hi m => congrArg f (h.boolean i hi m)⟩,
    fun i hi m => congrArg f (h.beyond i hi m)⟩

theorem insert_comm (i j m) : insert k i (insert k j m) = insert k j (insert k i m) := by
  induction m <;> grind [insert]

theorem insert_twice {i} (h : i < k) (m) : insert k i (insert k i m) = insert k i m := by
  induction m <;> grind [insert]

/-- Any table of values on the reduced monomials is one. -/
theorem Functional.ofTable (table : Monomial → R) : Functional n k fun m => table (reduce k (m.filter (· < n))) where
  order a b e := by
    have {a b : Monomial} (e : a.Perm b) : reduce k a = reduce k b := by
      induction e <;> simp_all only [reduce, insert_comm]
    rw [this (e.filter _)]
  boolean i hi m := by by_cases h : i < n <;> simp [h, reduce, insert_twice hi]
  beyond i hi m := by simp [Nat.not_lt.2 hi]

/-- The monomials in `basis` stand for all those of degree at most `d`. -/
def Spans (n k d : Nat) (basis : List Monomial) : Prop :=
  ∀ a : Monomial, a.length ≤ d → ∃ b ∈ basis, ∀ ⦃R : Type⦄ [OrderedField R] (L : Monomial → R),
    Functional n k L → L b = L a

theorem Spans.zero : Spans n k 0 [[]] := fun a h => ⟨[], by simp, by simp_all⟩

def grow (n k : Nat) (basis : List Monomial) : List Monomial :=
  (Std.HashSet.ofList (basis.flatMap fun m => m :: (List.range n).map (insert k · m))).toList

theorem Spans.grow {d basis} (h : Spans n k d basis) : Spans n k (d + 1) (grow n k basis) := by
  intro a short
  simp only [Squarely.grow, Std.HashSet.mem_toList, Std.HashSet.mem_ofList, List.contains_iff_mem, List.mem_flatMap]
  obtain ⟨b, mem, e⟩ := h a.tail (by simp; omega)
  match a with
  | [] => exact ⟨b, ⟨b, mem, by simp⟩, e⟩
  | i :: a =>
    by_cases hi : i < n
    · exact ⟨insert k i b, ⟨b, mem, by grind⟩, fun _ _ L hL => (hL.insert i b).trans (e _ (hL.left [i]))⟩
    · exact ⟨b, ⟨b, mem, by simp⟩, fun _ _ L hL => (e L hL).trans (hL.beyond i (by omega) a).symm⟩

/-- On the whole cube, each such function is a combination of evaluations. Split on the last variable. -/
theorem Functional.onCube (h : Functional n n L) : ∃ points : List (R × (Nat → R)),
    (∀ a ∈ points, Boolean n a.2 ∧ ∀ i, n ≤ i → a.2 i = 1) ∧ ∀ m, L m = sum points fun a => a.1 * power a.2 m := by
  induction n generalizing L with
  | zero =>
    refine ⟨[(L [], fun _ => 1)], by simp [Boolean], fun m => ?_⟩
    induction m with
    | nil => simp only [sum_cons, sum_nil, power_nil]; grind only
    | cons i m ih => rw [h.beyond i (by omega), ih]; simp only [sum_cons, sum_nil, power_cons]; grind only
  | succ n ih =>
    have one : Functional n n fun m => L (n :: m) := ⟨(h.toReduces.left [n]).mono (by omega), fun i hi m =>
      if e : i = n then e ▸ h.boolean i (by omega) m else (h.left [n]).beyond i (by omega) m⟩
    have zero : Functional n n fun m => L (m.filter (· != n)) - L (n :: m) := by
      refine ⟨⟨fun a b e => by rw [h.order _ _ (e.filter _), one.order a b e], fun i hi m => ?_⟩, fun i hi m => ?_⟩
      · rw [one.boolean i hi]; simp [Nat.ne_of_lt hi, h.boolean i (by omega)]
      · rw [one.beyond i hi]; by_cases e : i = n; simp [e]; simp [e, h.beyond i (by omega)]
    obtain ⟨ones, good, eOne⟩ := ih one
    obtain ⟨zeros, fine, eZero⟩ := ih zero
    refine ⟨ones ++ zeros.map fun a => (a.1, fun i => if i = n then 0 else a.2 i), ?_, fun m => ?_⟩
    · refine List.forall_mem_append.2 ⟨fun a ha => ?_, List.forall_mem_map.2 fun a ha => ?_⟩
      · exact ⟨fun i _ => if hi : i < n then (good a ha).1 i hi else .inr ((good a ha).2 i (by omega)),
          fun i _ => (good a ha).2 i (by omega)⟩
      · exact ⟨fun i _ => if e : i = n then .inl (if_pos e) else by
          simpa only [if_neg e] using (fine a ha).1 i (by omega),
          fun i _ => (if_neg (by omega)).trans ((fine a ha).2 i (by omega))⟩
    rw [sum_append, sum_map, ← eOne]
    by_cases mem : n ∈ m
    · obtain ⟨s, t, rfl⟩ := List.append_of_mem mem
      rw [sum_zero fun a _ => by simp [Lean.Grind.Semiring.zero_mul, Lean.Grind.Semiring.mul_zero],
        one.order _ _ List.perm_middle, one.beyond n (by omega), h.order _ _ List.perm_middle,
          Lean.Grind.Semiring.add_zero]
    · have other (i) (hi : i ∈ m) : i ≠ n := fun e => mem (e ▸ hi)
      rw [sum_congr (l := zeros)
        (g := fun a => a.1 * power a.2 m) fun a _ => congrArg _ (power_congr fun i hi => if_neg (other i hi)),
        ← eZero, List.filter_eq_self.2 (by simpa using other)]
      grind only

end Squarely
