import Squarely.Algebra.Sums
/-! A point lies in a finite set that given permutations of the variables permute. No group is needed for that. -/
namespace Squarely

/-- `g` permutes the numbers below `n`, and leaves the others. -/
structure Permutes (n : Nat) (g : Nat → Nat) : Prop where
  below : ∀ i < n, g i < n
  above : ∀ i, n ≤ i → g i = i
  onto : ∀ i, ∃ j, g j = i

theorem perm_of_subset {α} {a b : List α} (nodup : a.Nodup) (subset : a ⊆ b) (long : b.length ≤ a.length) :
    a.Perm b := by
  induction a generalizing b with
  | nil => simp_all
  | cons x a ih =>
    obtain ⟨s, t, rfl⟩ := List.append_of_mem (subset (List.mem_cons_self ..))
    refine .trans (.cons x (ih (b := s ++ t) (by grind) (fun y hy => ?_) (by grind))) List.perm_middle.symm
    have := subset (List.mem_cons_of_mem x hy); grind

theorem exists_nodup {α} (l : List α) (A : α → Prop) : ∃ k : List α, k.Nodup ∧ ∀ a, a ∈ k ↔ a ∈ l ∧ A a := by
  induction l with
  | nil => exact ⟨[], by simp⟩
  | cons a l ih =>
    obtain ⟨k, nodup, mem⟩ := ih
    by_cases h : A a ∧ a ∉ k
    · exact ⟨a :: k, by grind, by grind⟩
    · exact ⟨k, nodup, by grind⟩

/-- Finitely many points take their first `n` coordinates from a list, and the others from `x`. -/
theorem exists_list {α} (values : List α) (n : Nat) (x : Nat → α) :
    ∃ l : List (Nat → α), ∀ y : Nat → α, (∀ i < n, y i ∈ values) → (∀ i, n ≤ i → y i = x i) → y ∈ l := by
  induction n with
  | zero => exact ⟨[x], fun y _ h => by simp [funext fun i => h i (Nat.zero_le i)]⟩
  | succ n ih =>
    obtain ⟨l, all⟩ := ih
    refine ⟨l.flatMap fun z => values.map fun v i => if i = n then v else z i, fun y low high => ?_⟩
    simp only [List.mem_flatMap, List.mem_map]
    exact ⟨fun i => if i = n then x n else y i, all _ (by grind) (by grind), y n, low n (by omega), by funext i; grind⟩

theorem exists_orbit {α n} {gs : List (Nat → Nat)} (permutes : ∀ g ∈ gs, Permutes n g) (A : (Nat → α) → Prop)
    (closed : ∀ g ∈ gs, ∀ y, A y → A (y ∘ g)) {x} (hx : A x) :
    ∃ l : List (Nat → α), x ∈ l ∧ (∀ y ∈ l, A y) ∧ ∀ g ∈ gs, (l.map (· ∘ g)).Perm l := by
  obtain ⟨big, all⟩ := exists_list ((List.range n).map x) n x
  obtain ⟨l, nodup, mem⟩ := exists_nodup big fun y =>
    A y ∧ (∀ i < n, y i ∈ (List.range n).map x) ∧ ∀ i, n ≤ i → y i = x i
  have put (y) (h : A y) low high : y ∈ l := (mem y).2 ⟨all y low high, h, low, high⟩
  refine ⟨l, put x hx (fun i hi => List.mem_map_of_mem (List.mem_range.2 hi)) fun _ _ => rfl,
    fun y hy => ((mem y).1 hy).2.1, fun g hg => perm_of_subset ?_ ?_ (by simp)⟩
  · refine nodup.map _ fun y z different e => different (funext fun i => ?_)
    obtain ⟨j, rfl⟩ := (permutes g hg).onto i
    exact congrFun e j
  · intro _ h
    obtain ⟨y, hy, rfl⟩ := List.mem_map.1 h
    obtain ⟨-, a, low, high⟩ := (mem y).1 hy
    exact put _ (closed g hg y a) (fun i hi => low _ ((permutes g hg).below i hi))
      fun i hi => (congrArg y ((permutes g hg).above i hi)).trans (high i hi)

end Squarely
