import Std.Data.HashSet.Basic
import Squarely.Text.Encoding
/-! The JSON that a certificate may hold: no `null`, no number but an index, and no key twice. -/
namespace Squarely

inductive Json
  | string (text : String)
  | index (value : Nat)
  | boolean (value : Bool)
  | list (members : List Json)
  | object (members : List (String × Json))

/-- The character with the code of byte `i`, or NUL past the end. -/
@[inline] def peek (data : @& ByteArray) (i : Nat) : Char := if h : i < data.size then Char.ofUInt8 data[i] else '\x00'

/-- The first place from `i` on whose byte does not pass. -/
@[specialize] def skip (data : @& ByteArray) (passes : Char → Bool) (i : Nat) : Nat :=
  if h : i < data.size then if passes (Char.ofUInt8 data[i]) then skip data passes (i + 1) else i else i

/-- The number that the digits from `start` to `stop` spell. Long ones are halved, so that GMP does the work. -/
def digits (data : @& ByteArray) (start stop : Nat) : Nat :=
  if stop - start ≤ 18 then data.foldl (fun n byte => 10 * n + (byte.toNat - 48)) 0 start stop
  else
    let half := (stop - start) / 2
    digits data start (stop - half) * 10 ^ half + digits data (stop - half) stop
termination_by stop - start
decreasing_by all_goals omega

namespace Json
variable (data : ByteArray)

def fault {α} (i : Nat) (expected : String) : Check α :=
  malformed s!"not JSON of this format: expected {expected} at byte {i}"

def blanks (i : Nat) : Nat := skip data Char.isWhitespace i

def hexadecimal (i : Nat) : Option Nat :=
  (List.range 4).foldlM (init := 0) fun n j =>
    (16 * n + ·) <$> "0123456789abcdef".toList.idxOf? (peek data (i + j)).toLower

/-- The escape after a backslash. A lone surrogate, which only a label may hold, becomes a character that no
name may hold. -/
def escape (i : Nat) : Check (Char × Nat) := do
  let short :=
    [('"', '"'), ('\\', '\\'), ('/', '/'), ('b', '\x08'), ('f', '\x0c'), ('n', '\n'), ('r', '\r'), ('t', '\t')]
  if let some c := short.lookup (peek data i) then return (c, i + 1)
  let ('u', some unit) := (peek data i, hexadecimal data (i + 1)) | fault i "an escape"
  if peek data (i + 5) = '\\' ∧ peek data (i + 6) = 'u' then
    if let some point := (hexadecimal data (i + 7)).bind (paired unit) then return (.ofNat point, i + 11)
  return (.ofNat (if unit.isValidChar then unit else 0xFFFF), i + 5)

def quoted (start : Nat) : Check (String × Nat) := do
  unless peek data start = '"' do fault start "a string"
  let mut (text, i) := ("", start + 1)
  repeat
    let stop := skip data (fun c => c ≠ '"' && c ≠ '\\' && ' ' ≤ c) i
    let some part := String.fromUTF8? (data.extract i stop) | fault i "UTF-8"
    text := if text.isEmpty then part else text ++ part
    i := stop + 1
    if peek data stop = '"' then break
    unless peek data stop = '\\' do fault stop "the end of a string"
    let (c, next) ← escape data i
    (text, i) := (text.push c, next)
  return (text, i)

/-- Members with commas between them, up to a closing bracket. -/
@[specialize] def members {α} (close : Char) (member : Nat → Check (α × Nat)) (start : Nat) : Check (List α × Nat) := do
  let mut found : Array α := #[]
  let mut i := blanks data start
  while peek data i ≠ close do
    unless found.isEmpty || peek data i = ',' do fault i s!"a comma or {close}"
    let (a, next) ← member (if found.isEmpty then i else blanks data (i + 1))
    (found, i) := (found.push a, blanks data next)
  return (found.toList, i + 1)

def value : (depth : Nat) → (i : Nat) → Check (Json × Nat)
  | 0, i => fault i "no deeper nesting"
  | depth + 1, i =>
    match peek data i with
    | '"' => Prod.map string id <$> quoted data i
    | '[' => Prod.map list id <$> members data ']' (value depth) (i + 1)
    | '{' => do
      let (pairs, next) ← members data '}' (start := i + 1) fun i => do
        let (key, i) ← quoted data i
        unless peek data (blanks data i) = ':' do fault i "a colon"
        Prod.map (key, ·) id <$> value depth (blanks data (blanks data i + 1))
      expect ((Std.HashSet.ofList (pairs.map (·.1))).size = pairs.length)
        s!"a key stands twice in the object at byte {i}"
      return (object pairs, next)
    | first =>
      let stop := skip data Char.isDigit i
      if i < stop ∧ stop ≤ i + (if first = '0' then 1 else 18) then pure (index (digits data i stop), stop)
      else if data.extract i (i + 4) == "true".toUTF8 then pure (boolean true, i + 4)
      else if data.extract i (i + 5) == "false".toUTF8 then pure (boolean false, i + 5)
      else fault i "a string, an index, a Boolean, a list or an object"

def parse : Check Json := do
  let (tree, stop) ← value data 32 (blanks data 0)
  unless blanks data stop = data.size do fault stop "the end of the file"
  return tree

end Json
end Squarely
