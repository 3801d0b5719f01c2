/-! How a check fails. One that succeeds returns a proof, so that its type says all that it establishes. -/
namespace Squarely

inductive Verdict | rejected | malformed | overLimit

structure Refusal where
  verdict : Verdict
  reason : String

abbrev Check := Except Refusal
/-- A refusal, or a proof of `p`. -/
notation:max "Proof " p:max => Check (PLift p)

def reject {α} (reason : String) : Check α := throw ⟨.rejected, reason⟩

@[macro_inline] def need (p : Prop) [Decidable p] (reason : String) : Proof p :=
  if h : p then pure ⟨h⟩ else reject reason

/-- Put the place before the reason of a refusal. -/
@[macro_inline] def place {α} (name : String) (check : Check α) : Check α :=
  match check with
  | .ok a => .ok a
  | .error e => .error ⟨e.verdict, s!"{name}: {e.reason}"⟩

/-- The default limits of SPEC.md, section 9, for the counts that a short file can make huge. -/
def limit (name : String) (most count : Nat) : Check Unit :=
  if count ≤ most then pure () else throw ⟨.overLimit, s!"past the limit on {name}, which is {most}"⟩

/-- Check each member of a list, in a loop. -/
@[specialize] def each {α : Type} {p : α → Prop} (l : List α) (check : (a : α) → Nat → Proof (p a)) :
    Proof (∀ a ∈ l, p a) :=
  loop l 0 id
where
  @[specialize] loop : (rest : List α) → Nat → ((∀ a ∈ rest, p a) → ∀ a ∈ l, p a) → Proof (∀ a ∈ l, p a)
    | [], _, h => pure ⟨h nofun⟩
    | a :: rest, i, h => do
      let ⟨ha⟩ ← check a i
      loop rest (i + 1) fun hr => h (List.forall_mem_cons.2 ⟨ha, hr⟩)

def cite {α : Type} (known : Array α) (i : Nat) (what : String) : Check {a // a ∈ known} :=
  if h : i < known.size then pure ⟨known[i], Array.getElem_mem h⟩
  else reject s!"{what} {i} is not among the {known.size} known here"

/-- A function, with its values below `n` stored. -/
structure Table {α : Type} (f : Nat → α) where
  cells : Array α
  right : ∀ i (h : i < cells.size), cells[i] = f i

def tabulate {α} (n : Nat) (f : Nat → α) : Table f := ⟨Array.ofFn (n := n) fun i => f i, by simp⟩
def Table.get {α} {f : Nat → α} (t : Table f) (i : Nat) : α := if h : i < t.cells.size then t.cells[i] else f i
@[simp] theorem Table.get_eq {α} {f : Nat → α} (t : Table f) : t.get = f := by
  funext i; unfold get; split <;> simp [t.right]

@[inline] def allBelow (n : Nat) (p : Nat → Bool) : Bool := (List.range n).all p
@[simp] theorem allBelow_iff {n p} : allBelow n p ↔ ∀ i < n, p i := by simp [allBelow]

end Squarely
