/-! ### Rounding: on the cube, an integer polynomial that is above -1 is at least 0 -/

def Term.integral (n : Nat) : Term → Bool
  | num _ => true
  | var i => i < n
  | neg a => a.integral n
  | add a b | sub a b | mul a b => a.integral n && b.integral n
  | _ => false

theorem Cube.bit : ∀ {n} {x : Nat → R}, Cube n x → ∀ i < n, x i = 0 ∨ x i = 1
  | _ + 1, _, h, 0, _ => h.1
  | _ + 1, _, h, i + 1, below => h.2.bit i (Nat.lt_of_succ_lt_succ below)

attribute [local instance] Ring.intCast in
theorem rounded {n t} (cube : Cube n x) (above : Holds x ⟨.pos, .add t (.num 1), .num 0⟩) (ok : t.integral n = true) :
    Holds x ⟨.nonneg, t, .num 0⟩ := by
  have ⟨k, value⟩ : ∃ k : Int, t.eval x (fun _ => 0) = k := by
    clear above
    induction t <;> simp only [Term.integral, Term.eval, Bool.and_eq_true, decide_eq_true_eq, reduceCtorEq] at ok ⊢
    case num n => exact ⟨OfNat.ofNat n, (Ring.intCast_ofNat n).symm⟩
    case var i =>
      rcases cube.bit i ok with h | h
      · exact ⟨0, h.trans Ring.intCast_zero.symm⟩
      · exact ⟨1, h.trans Ring.intCast_one.symm⟩
    case neg ia => have ⟨a, p⟩ := ia ok; exact ⟨-a, by rw [p, Ring.intCast_neg]⟩
    all_goals rename_i ia ib; have ⟨a, p⟩ := ia ok.1; have ⟨b, q⟩ := ib ok.2; rw [p, q]
    · exact ⟨_, (Ring.intCast_add a b).symm⟩
    · exact ⟨_, (Ring.intCast_sub a b).symm⟩
    · exact ⟨_, (Ring.intCast_mul a b).symm⟩
  have above : (0 : R) < t.eval x (fun _ => 0) + 1 := above
  rw [value, ← Ring.intCast_one, ← Ring.intCast_add, ← Ring.intCast_zero] at above
  show 0 ≤ t.eval x fun _ => 0
  rw [value]
  exact OrderedRing.nonneg_intCast_of_nonneg k (Int.lt_add_one_iff.1 (OrderedRing.lt_of_intCast_lt_intCast _ _ above))
