import Squarely.Algebra.Psd
import Squarely.Refusals
/-! Positive semidefiniteness, by a hint or by exact elimination (SPEC.md, section 4). -/
namespace Squarely

/-- The width of a matrix that must have `height` rows of one length. -/
def shaped (M : Matrix) (height : Nat) (width : Option Nat := none) : Check Nat := do
  let width := width.getD (M.rows.getD 0 #[]).size
  let _ ← need (M.rows.size = height ∧ M.rows.all (·.size == width))
    s!"a matrix should have {height} rows of {width} entries"
  return width

/-- Bareiss's elimination, from the last row up. That his divisions are exact is checked, not proved. -/
def eliminate {goal : Prop} (n : Nat) (previous : Nat) (Q : Entries) (symm : Symmetric n Q) (finish : Psd n Q → goal) :
    Proof goal :=
  match n with
  | 0 => pure ⟨finish (Psd.zero.congr nofun)⟩
  | n + 1 =>
    if pivot : 0 < Q n n then do
      let minors := grid n n fun i j => if j ≤ i then Q n n * Q i j - Q n i * Q n j else 0
      let next := grid n n fun i j => entry minors i j / previous
      let ⟨exact⟩ ← need (allBelow n fun i => allBelow n fun j => previous * entry next i j == entry minors i j)
        "a division is not exact"
      eliminate n (Q n n).toNat (fun i j => if j ≤ i then entry next i j else entry next j i) (by grind) fun h =>
        finish <| h.extend symm (Int.natCast_nonneg previous) pivot fun i hi j hj => by
          simp only [allBelow_iff, beq_iff_eq] at exact
          split
          next le => rw [exact i hi j hj, entry_grid hi hj, if_pos le]
          next => rw [exact j hj i hi, entry_grid hj hi, if_pos (by omega), symm i (by omega) j (by omega),
            Int.mul_comm (Q n j)]
    else do
      let ⟨zero⟩ ← need (allBelow (n + 1) fun i => Q n i == 0 && Q i n == 0) "the matrix is not PSD"
      eliminate n previous Q (fun i hi j hj => symm i (by omega) j (by omega)) fun h =>
        finish (h.pad (by simpa using zero))

/-- FFᵀ, for F of shape n × r. -/
def outer (n r : Nat) (F : Grid) : Grid := product n r n (entry F) fun k j => entry F j k

theorem Psd.outer {n r F} : Psd n (entry (outer n r F)) :=
  (Psd.sum fun k _ => square fun i => entry F i k).congr fun _ hi _ hj => entry_product hi hj

/-- P is definite if it is a multiple of FFᵀ plus a diagonally dominant matrix. -/
def byFactor (n r : Nat) (P : Entries) (denominator : Nat) (F : Matrix) : Option (PLift (Psd n P)) :=
  let G := outer n r F.rows
  let d : Int := F.denominator * F.denominator
  let D := grid n n fun i j => d * P i j - denominator * entry G i j
  if h : 0 < d ∧ allBelow n fun i => allBelow n (fun j => entry D i j == entry D j i) &&
      (sum (List.range n) fun b => ((if i = b then 0 else entry D i b).natAbs : Int)) ≤ entry D i i then
    some ⟨by
      simp only [allBelow_iff, Bool.and_eq_true, beq_iff_eq, decide_eq_true_eq] at h
      have rest := Psd.dominant (fun i hi => (h.2 i hi).1) fun i hi => (h.2 i hi).2
      refine (rest.add ((Psd.outer (r := r) (F := F.rows)).mul (Int.natCast_nonneg denominator))).scale 1 d
        (by decide) h.1 fun i hi j hj => ?_
      rw [entry_grid hi hj]; simp only [G]; omega⟩
  else none

/-- If Q is T times its pivot rows, then it is TPTᵀ for its pivot block P. -/
def bySpan (n r : Nat) (Q : Entries) (symm : Symmetric n Q) (pivot : Nat → Nat) (range : ∀ a < r, pivot a < n)
    (block : Psd r fun a b => Q (pivot a) (pivot b)) (T : Matrix) : Option (PLift (Psd n Q)) :=
  let G := product n r n (entry T.rows) fun a j => Q (pivot a) j
  let d : Int := T.denominator
  if h : 0 < d ∧ allBelow n fun i => allBelow n fun j => d * Q i j == entry G i j then
    some ⟨by
      simp only [allBelow_iff, beq_iff_eq] at h
      have e (i) (hi : i < n) (j) (hj : j < n) := (h.2 i hi j hj).trans (entry_product hi hj)
      refine (block.conjugate (entry T.rows)).scale 1 (d * d) (by decide) (Int.mul_pos h.1 h.1) fun i hi j hj => ?_
      rw [Int.mul_assoc, e i hi j hj, mul_sum, Int.one_mul]
      refine sum_congr fun a ha => ?_
      have ha := range a (List.mem_range.1 ha)
      rw [Int.mul_left_comm, symm _ ha j hj, e j hj _ ha, mul_sum]
      refine sum_congr fun b hb => ?_
      rw [symm _ ha _ (range b (List.mem_range.1 hb)), Int.mul_assoc]⟩
  else none

def byHint (n : Nat) (Q : Entries) (symm : Symmetric n Q) (denominator : Nat) (hint : Hint) :
    Check (Option (PLift (Psd n Q))) := do
  let r := hint.pivots.size
  let pivot a := hint.pivots.getD a 0
  let inverse := hint.pivots.zipIdx.foldl (fun inverse (i, a) => inverse.setIfInBounds i a) (Array.replicate n r)
  let ⟨range⟩ ← need (allBelow r fun a => pivot a < n && inverse.getD (pivot a) r == a)
    "a hint's pivots must be distinct rows"
  let width ← shaped hint.factor r
  if let some T := hint.span then discard (shaped T n r)
  let some ⟨block⟩ := byFactor r width (fun a b => Q (pivot a) (pivot b)) denominator hint.factor | return none
  if h : allBelow n fun i => inverse.getD i r < r && pivot (inverse.getD i r) == i then
    return some ⟨by
      simp only [allBelow_iff, Bool.and_eq_true, beq_iff_eq, decide_eq_true_eq] at h
      refine (block.select (inverse.getD · r) (fun _ => 1) fun i hi => .inr (h i hi).1).congr fun i hi j hj => ?_
      simp only [(h i hi).2, (h j hj).2, Int.one_mul]⟩
  else
    return hint.span.bind <| bySpan n r Q symm pivot (fun a ha => by have := allBelow_iff.1 range a ha; grind) block

/-- A hint that does not work leaves the decision to elimination. -/
def checkPsd (n : Nat) (Q : Entries) (denominator : Nat) (hint : Option Hint) : Proof (Psd n Q) := do
  let ⟨symm⟩ ← need (allBelow n fun i => allBelow n fun j => Q i j == Q j i) "the matrix is not symmetric"
  have symm : Symmetric n Q := by simpa using symm
  if let some hint := hint then
    if let some proof ← byHint n Q symm denominator hint then return proof
  limit "elimination" (10 ^ 11) (n ^ 4 * ((height n n Q).log2 + 1))
  eliminate n 1 Q symm id

/-- The matrix of a `gram` or a `factor`, as numerators over a denominator. -/
def checkWeights (n : Nat) : Weights → Check {M : Matrix // Psd n (entry M.rows)}
  | .gram M hint => do
    discard (shaped M n n)
    let ⟨h⟩ ← checkPsd n (entry M.rows) M.denominator hint
    return ⟨M, h⟩
  | .factor F => do
    limit "order" 3000 n
    return ⟨⟨outer n (← shaped F n) F.rows, F.denominator * F.denominator⟩, Psd.outer⟩

end Squarely
