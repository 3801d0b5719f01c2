import Squarely.Algebra.Sums
import Squarely.Grammar
/-! Integer matrix products by Kronecker's substitution: a row is packed into one number, so that GMP does the work. -/
namespace Squarely

abbrev Entries := Nat → Nat → Int

def entry (G : @& Grid) (i j : Nat) : Int := (G.getD i #[]).getD j 0

@[specialize] def grid (n m : Nat) (f : Entries) : Grid :=
  Array.ofFn (n := n) fun i => Array.ofFn (n := m) fun j => f i j

theorem entry_grid {n m f i j} (hi : i < n) (hj : j < m) : entry (grid n m f) i j = f i j := by
  simp [entry, grid, hi, hj]

@[specialize] def largest {α} (l : List α) (f : α → Nat) : Nat := l.foldr (fun a rest => max (f a) rest) 0

theorem le_largest {α} {l : List α} (f : α → Nat) {a} (h : a ∈ l) : f a ≤ largest l f := by
  induction l <;> simp only [largest, List.foldr] at * <;> grind

def height (n m : Nat) (A : Entries) : Nat :=
  largest (List.range n) fun i => largest (List.range m) fun j => (A i j).natAbs

theorem le_height {n m i j} (A : Entries) (hi : i < n) (hj : j < m) : (A i j).natAbs ≤ height n m A :=
  Nat.le_trans (le_largest (fun j => (A i j).natAbs) (List.mem_range.2 hj))
    (le_largest (fun i => largest (List.range m) fun j => (A i j).natAbs) (List.mem_range.2 hi))

/-- The number with the digits f(j) in the base `W`. -/
def pack (W : Int) (js : List Nat) (f : Nat → Int) : Int := js.foldr (fun j rest => f j + W * rest) 0

def unpack (w mask : Nat) : Nat → Nat → Array Nat → Array Nat
  | 0, _, out => out
  | m + 1, N, out => unpack w mask m (N >>> w) (out.push (N &&& mask))

theorem pack_linear {W js} {ks : List Nat} {a : Nat → Int} {B : Entries} {H : Int} :
    pack W js (fun _ => H) + sum ks (fun k => a k * pack W js (B k)) =
      pack W js fun j => H + sum ks fun k => a k * B k j := by
  induction js with
  | nil => rw [sum_zero (by simp [pack])]; rfl
  | cons j js ih =>
    have step (f) : pack W (j :: js) f = f j + W * pack W js f := rfl
    have : sum ks (fun k => a k * (B k j + W * pack W js (B k))) =
        sum ks (fun k => a k * B k j) + W * sum ks fun k => a k * pack W js (B k) := by
      rw [mul_sum, ← sum_add]; exact sum_congr (by grind)
    simp only [step, ← ih, this]; grind

theorem unpack_pack {w js} {f : Nat → Int} (h : ∀ j ∈ js, 0 ≤ f j ∧ f j < (2 ^ w : Nat)) :
    ∃ N : Nat, pack (2 ^ w : Nat) js f = N ∧
      ∀ out, unpack w (2 ^ w - 1) js.length N out = out ++ (js.map fun j => (f j).toNat).toArray := by
  induction js with
  | nil => exact ⟨0, rfl, by simp [unpack]⟩
  | cons j js ih =>
    obtain ⟨N, e, ih⟩ := ih fun j hj => h j (by simp [hj])
    have hj := h j (by simp)
    have small : (f j).toNat < 2 ^ w := by omega
    refine ⟨(f j).toNat + 2 ^ w * N, ?_, fun out => ?_⟩
    · show f j + _ * pack _ js f = _
      rw [e, Int.natCast_add, Int.natCast_mul]; omega
    · simp [unpack, Nat.shiftRight_eq_div_pow, Nat.add_mul_div_left _ _ (Nat.two_pow_pos w), Nat.div_eq_of_lt small,
        Nat.mod_eq_of_lt small, ih]

/-- A·B, for A of shape n × r and B of shape r × m, where no entry of the product passes `H` in size. -/
def packedProduct (n r m : Nat) (A B : Entries) (H : Nat) : Grid :=
  let w := (2 * H).log2 + 1
  let packed := Array.ofFn (n := r) fun k => pack (2 ^ w : Nat) (List.range m) (B k)
  let offset := pack (2 ^ w : Nat) (List.range m) fun _ => H
  Array.ofFn (n := n) fun i =>
    let row := offset + sum ((List.range r).filter (A i · != 0)) fun k => A i k * packed.getD k 0
    (unpack w (2 ^ w - 1) m row.toNat #[]).map fun (digit : Nat) => (digit : Int) - H

/-- A·B. Packing pays only while the entries are a few words long. -/
def product (n r m : Nat) (A B : Entries) : Grid :=
  let H := r * (height n r A * height r m B)
  if H.log2 < 512 then packedProduct n r m A B H
  else grid n m fun i j => sum ((List.range r).filter (A i · != 0)) fun k => A i k * B k j

theorem natAbs_sum_le {ks : List Nat} {f : Nat → Int} {c} (h : ∀ k ∈ ks, (f k).natAbs ≤ c) :
    (sum ks f).natAbs ≤ ks.length * c := by
  induction ks with
  | nil => exact Nat.zero_le _
  | cons k ks ih =>
    have := ih fun k hk => h k (by simp [hk])
    have := h k (by simp)
    rw [List.length_cons, Nat.succ_mul]
    exact Nat.le_trans (Int.natAbs_add_le (f k) (sum ks f)) (by omega)

theorem entry_product {n r m A B i j} (hi : i < n) (hj : j < m) :
    entry (product n r m A B) i j = sum (List.range r) fun k => A i k * B k j := by
  have bound (j) (hj : j < m) := natAbs_sum_le (ks := List.range r) (f := fun k => A i k * B k j)
    (c := height n r A * height r m B) fun k hk => by
      rw [Int.natAbs_mul]
      exact Nat.mul_le_mul (le_height A hi (List.mem_range.1 hk)) (le_height B (List.mem_range.1 hk) hj)
  rw [List.length_range] at bound
  unfold product
  generalize r * (height n r A * height r m B) = H at *
  extract_lets H'
  split
  case isFalse =>
    rw [entry_grid hi hj, sum_filter]
    exact sum_congr fun k _ => by by_cases z : A i k = 0 <;> simp [z]
  unfold packedProduct
  extract_lets w packed offset
  have wide : 2 * H < 2 ^ w := Nat.lt_log2_self
  obtain ⟨N, e, digits⟩ := unpack_pack (w := w) (js := List.range m)
    (f := fun j => H + sum (List.range r) fun k => A i k * B k j)
    fun j hj => by have := bound j (List.mem_range.1 hj); omega
  have row : offset + sum ((List.range r).filter (A i · != 0)) (fun k => A i k * packed.getD k 0) = N := by
    rw [← e, ← pack_linear, sum_filter]
    refine congrArg _ (sum_congr fun k hk => ?_)
    by_cases z : A i k = 0 <;> simp [z, packed, List.mem_range.1 hk]
  rw [List.length_range] at digits
  rw [entry, Array.getD_eq_getD_getElem? (i := i), Array.getElem?_ofFn, dif_pos hi, Option.getD_some]
  simp only [row, Int.toNat_natCast, digits]
  have := bound j hj
  simp [hj, H']; omega

end Squarely
