/-! ### Division by a multiplier, along the segment to a solution where it is positive -/

inductive Univariate : (R → R) → Prop
  | zero {f} : (∀ t, f t = 0) → Univariate f
  | horner {f g} (c : R) : Univariate g → (∀ t, f t = c + t * g t) → Univariate f

namespace Univariate
variable {f g : R → R}
theorem same (p : Univariate f) (equal : ∀ t, g t = f t) : Univariate g := funext equal ▸ p
theorem const (c : R) : Univariate fun _ : R => c := horner c (zero fun _ => rfl) fun _ => by grobner
theorem add (p : Univariate f) (q : Univariate g) : Univariate fun t => f t + g t := by
  induction p generalizing g with
  | zero e => exact q.same fun t => by rw [e, AddCommMonoid.zero_add]
  | horner c p e ih => cases q with
    | zero e' => exact horner c p fun t => by rw [e, e', Semiring.add_zero]
    | horner d q e' => exact horner (c + d) (ih q) fun t => by rw [e, e']; grobner
theorem scale (a : R) (q : Univariate g) : Univariate fun t => a * g t := by
  induction q with
  | zero e => exact zero fun t => by rw [e, Semiring.mul_zero]
  | horner c _ e ih => exact horner (a * c) ih fun t => by rw [e]; grobner
theorem mul (p : Univariate f) (q : Univariate g) : Univariate fun t => f t * g t := by
  induction p with
  | zero e => exact zero fun t => by rw [e, Semiring.zero_mul]
  | horner c _ e ih => exact ((q.scale c).add (horner 0 ih fun _ => rfl)).same fun t => by rw [e]; grobner
theorem neg (p : Univariate f) : Univariate fun t => -f t := (p.scale (-1)).same fun _ => by grobner

theorem bounded (p : Univariate f) : ∃ b, 0 < b ∧ ∀ t, 0 ≤ t → t ≤ 1 → f t ≤ b := by
  induction p with
  | zero e => exact ⟨1, OrderedRing.zero_lt_one, fun t _ _ => e t ▸ OrderedRing.zero_le_one⟩
  | horner c _ e ih =>
    have ⟨b, pos, below⟩ := ih
    have ⟨d, _, _⟩ : ∃ d, 0 ≤ d ∧ c ≤ d := (Std.le_total (a := 0) (b := c)).elim
      (⟨c, ·, Std.le_refl c⟩) (⟨0, Std.le_refl 0, ·⟩)
    refine ⟨d + b, by grind only, fun t low high => ?_⟩
    have := OrderedRing.mul_le_mul_of_nonneg_left (below t low high) low
    have := OrderedRing.mul_le_mul_of_nonneg_right high (Std.le_of_lt pos)
    rw [e]; grind only

theorem negative (p : Univariate f) (start : f 0 < 0) : ∃ e, 0 < e ∧ ∀ t, 0 < t → t < e → t ≤ 1 → f t < 0 := by
  cases p with
  | zero e => exact absurd (e 0 ▸ start) Std.lt_irrefl
  | horner c q e =>
    have ⟨b, pos, below⟩ := q.bounded
    rw [e, Semiring.zero_mul, Semiring.add_zero] at start
    refine ⟨-c * b⁻¹, OrderedRing.mul_pos (OrderedAdd.neg_pos_iff.2 start) (Field.IsOrdered.inv_pos_iff.2 pos), ?_⟩
    intro t low near high
    have := OrderedRing.mul_le_mul_of_nonneg_left (below t (Std.le_of_lt low) high) (Std.le_of_lt low)
    have := (Field.IsOrdered.lt_mul_inv_iff_mul_lt _ _ pos).1 near
    rw [e]; clear near; grind only

theorem below_both {a b : R} (p : 0 < a) (q : 0 < b) : ∃ t, 0 < t ∧ t < a ∧ t < b := by
  have half {c : R} (pos : 0 < c) : ∃ t, 0 < t ∧ t < c := ⟨c / 2, by grind only⟩
  rcases Std.le_total (a := a) (b := b) with h | h
  · have ⟨t, low, high⟩ := half p; exact ⟨t, low, high, Std.lt_of_lt_of_le high h⟩
  · have ⟨t, low, high⟩ := half q; exact ⟨t, low, Std.lt_of_lt_of_le high h, high⟩

theorem nonzero (p : Univariate f) (last : f 1 ≠ 0) {e : R} (pos : 0 < e) (small : e < 1) :
    ∃ t, 0 < t ∧ t < e ∧ f t ≠ 0 := by
  induction p with
  | zero z => exact absurd (z 1) last
  | @horner f g c q h ih =>
    by_cases z : c = 0
    · simp only [h, z, AddCommMonoid.zero_add, Semiring.one_mul] at last ⊢
      have ⟨t, low, high, value⟩ := ih last
      exact ⟨t, low, high, fun z => (Field.of_mul_eq_zero z).elim (Std.ne_of_lt low).symm value⟩
    · have p := horner c q h
      have ⟨d, near, below⟩ := (p.mul p).neg.negative <| by
        simp only [h, Semiring.zero_mul, Semiring.add_zero, ← Semiring.pow_two]
        rw [OrderedAdd.neg_lt_iff, AddCommGroup.neg_zero]; exact OrderedRing.sq_pos z
      have ⟨t, low, one, two⟩ := below_both pos near
      refine ⟨t, low, one, fun z => ?_⟩
      have := below t low two (Std.le_of_lt (Std.lt_trans one small))
      simp only [z, Semiring.zero_mul, AddCommGroup.neg_zero] at this
      exact Std.lt_irrefl this
end Univariate

def segment (x w : Nat → R) (t : R) (i : Nat) : R := x i + t * (w i - x i)

theorem Term.univariate (w h : Nat → R) (a : Term) : Univariate fun t => a.eval (segment x w t) h := by
  induction a with
  | var i => exact .horner _ (.const _) fun _ => rfl
  | neg _ p => exact p.neg
  | add _ _ p q => exact p.add q
  | sub _ _ p q => exact (p.add q.neg).same fun _ => Ring.sub_eq_add_neg _ _
  | mul _ _ p q => exact p.mul q
  | pow _ k p => induction k with
    | zero => exact (Univariate.const 1).same fun _ => Semiring.pow_zero _
    | succ k q => exact (q.mul p).same fun _ => Semiring.pow_succ _ _
  | _ => simp only [eval]; exact .const _

/-- 0 for a term without the first `k` variables, and 1 only for one that is linear in them. -/
def Term.degree (k : Nat) : Term → Nat
  | var i => if i < k then 1 else 0
  | neg a => a.degree k
  | add a b | sub a b => max (a.degree k) (b.degree k)
  | mul a b => a.degree k + b.degree k
  | pow a _ => 2 * a.degree k
  | _ => 0

theorem Term.linear (c : List R) (h : Nat → R) (t : R) (a : Term) :
    (a.degree c.length = 0 → a.eval (point c x) h = a.eval x h) ∧ (a.degree c.length ≤ 1 →
      a.eval (segment x (point c x) t) h = a.eval x h + t * (a.eval (point c x) h - a.eval x h)) := by
  induction a <;> simp only [degree, eval]
  case var i =>
    refine ⟨fun z => ?_, fun _ => rfl⟩
    rw [point, List.getD_eq_getElem?_getD, List.getElem?_eq_none (by split at z <;> omega)]; rfl
  case neg p => exact ⟨fun z => by rw [p.1 z], fun z => by rw [p.2 z]; grobner⟩
  case pow a k p =>
    refine ⟨fun z => by rw [p.1 (by omega)], fun z => ?_⟩
    simp only [p.2 (by omega), p.1 (by omega), AddCommGroup.sub_self, Semiring.mul_zero, Semiring.add_zero]
  case mul a b p q =>
    refine ⟨fun z => by rw [p.1 (by omega), q.1 (by omega)], fun z => ?_⟩
    rw [p.2 (by omega), q.2 (by omega)]
    by_cases z : a.degree c.length = 0
    · rw [p.1 z]; clear p q; grobner
    · rw [q.1 (by omega)]; clear p q; grobner
  case add p q | sub p q =>
    refine ⟨fun z => by rw [p.1 (by omega), q.1 (by omega)], fun z => ?_⟩
    rw [p.2 (by omega), q.2 (by omega)]; clear p q; grobner
  all_goals exact ⟨fun _ => trivial, fun _ => by grobner⟩

theorem Sign.convex {s : Sign} {a b t : R} (p : s.Holds a 0) (q : s.Holds b 0) (low : 0 < t) (high : t < 1) :
    s.Holds (a + t * (b - a)) 0 := by
  rw [show a + t * (b - a) = (1 - t) * a + t * b by clear p q low high; grobner]
  have := holds_add (holds_mul (s := pos) (OrderedAdd.sub_pos_iff.2 high) p) (holds_mul (s := pos) low q)
  cases s <;> exact this

theorem Every.combine {β : Type} {P Q S : β → Prop} {ok : β → Bool} (both : ∀ a, ok a = true → P a → Q a → S a) :
    ∀ {l : List β}, l.all ok = true → Every P l → Every Q l → Every S l
  | [], _, _, _ => trivial
  | _ :: _, all, p, q =>
    have all := Bool.and_eq_true_iff.1 all
    ⟨both _ all.1 p.1 q.1, combine both all.2 p.2 q.2⟩

theorem divided {rows forms s a b} (k : Nat) (c : List R) (length : c.length = k) (h : Solution 0 rows forms x)
    (other : Solution 0 rows forms (point c x)) (positive : Holds (point c x) ⟨.pos, s, .num 0⟩)
    (linear : (rows.all (fun f => (f.big.sub f.small).degree k ≤ 1) && forms.all (·.degree k ≤ 1)) = true)
    (known : ∀ y : Nat → R, Solution 0 rows forms y →
      Holds y ⟨.nonneg, s, .num 0⟩ ∧ Holds y ⟨.nonneg, .mul s (.sub a b), .num 0⟩) : Holds x ⟨.nonneg, a, b⟩ := by
  subst length
  refine Sign.holds_sub.1 (Std.not_lt.1 fun (negative : (a.sub b).at x < 0) => ?_)
  have first : segment x (point c x) 0 = x := funext fun i => by rw [segment, Semiring.zero_mul, Semiring.add_zero]
  have last : segment x (point c x) 1 = point c x := funext fun i => by rw [segment]; grobner
  have ⟨d, near, below⟩ := ((a.sub b).univariate (x := x) (point c x) fun _ => 0).negative (by rwa [first])
  have ⟨e, pos, closer, small⟩ := Univariate.below_both near OrderedRing.zero_lt_one
  have ⟨t, low, high, nonzero⟩ := (s.univariate (x := x) (point c x) fun _ => 0).nonzero
    (by rw [last]; exact (Std.ne_of_lt (α := R) positive).symm) pos small
  have one := Std.lt_trans high small
  have ⟨ofRows, ofForms⟩ := Bool.and_eq_true_iff.1 linear
  have ⟨p, q⟩ := known (segment x (point c x) t) ⟨trivial,
    Every.combine (fun f ok p q => Sign.holds_sub.1 <| by
      have := Sign.convex (Sign.holds_sub.2 p) (Sign.holds_sub.2 q) low one
      exact ((f.big.sub f.small).linear c _ t).2 (of_decide_eq_true ok) |>.symm.subst (motive := (f.sign.Holds · 0)) this)
      ofRows h.rows other.rows,
    Every.combine (fun m ok p q u => by
      rw [(m.linear c u t).2 (of_decide_eq_true ok)]; exact Sign.convex (s := .nonneg) (p u) (q u) low one)
      ofForms h.forms other.forms⟩
  exact Std.not_le.2 (OrderedRing.mul_neg_of_pos_of_neg (Std.lt_of_le_of_ne (α := R) p nonzero.symm)
    (below t low (Std.lt_trans high closer) (Std.le_of_lt one))) q

theorem strictly {s a b} (p : Holds x ⟨.nonneg, s, .num 0⟩) (q : Holds x ⟨.pos, .mul s (.sub a b), .num 0⟩) :
    Holds x ⟨.pos, a, b⟩ :=
  Sign.holds_sub.1 <| ((OrderedRing.mul_pos_iff (R := R)).1 q).elim (·.2) fun h => absurd p (Std.not_le.2 h.1)
