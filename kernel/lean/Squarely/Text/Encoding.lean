import Squarely.Text.Gzip
/-! From a file's bytes to valid UTF-8 (SPEC.md, section 3). -/
namespace Squarely

def malformed {α} (reason : String) : Check α := throw ⟨.malformed, reason⟩

@[macro_inline] def expect (condition : Bool) (reason : String) : Check Unit :=
  if condition then pure () else malformed reason

def mostBytes : Nat := 2 ^ 28

/-- The character that two UTF-16 units stand for, if they are a surrogate pair. -/
def paired (high low : Nat) : Option Nat :=
  if high / 1024 = 0x36 ∧ low / 1024 = 0x37 then some (0x10000 + high % 1024 * 1024 + low % 1024) else none

/-- UTF-16 or UTF-32, in units of `width` bytes from `start` on. -/
def wide (data : ByteArray) (width : Nat) (bigEndian : Bool) (start : Nat) : Check ByteArray := do
  let byte (i : Nat) : Nat := (data[i]?.getD 0).toNat
  let unit (i : Nat) :=
    (List.range width).foldl (fun u j => 256 * u + byte (i + if bigEndian then j else width - 1 - j)) 0
  expect (data.size % width = 0) "the text ends inside a character"
  let mut (text, i) := ("", start)
  while i < data.size do
    let pair := if width = 2 then paired (unit i) (unit (i + 2)) else none
    let point := pair.getD (unit i)
    expect point.isValidChar s!"byte {i} starts no character"
    (text, i) := (text.push (.ofNat point), i + if pair.isSome then 4 else width)
  return text.toUTF8

def decode (file : ByteArray) : Check ByteArray := do
  limit "size" mostBytes file.size
  let data ← if file[0]? = some 0x1F ∧ file[1]? = some 0x8B then Gzip.decompress mostBytes file else pure file
  match (data.extract 0 4).toList.map (·.toNat) with
  | [0, 0, 0xFE, 0xFF] => wide data 4 true 4
  | [0xFF, 0xFE, 0, 0] => wide data 4 false 4
  | 0xFE :: 0xFF :: _ => wide data 2 true 2
  | 0xFF :: 0xFE :: _ => wide data 2 false 2
  | [0, 0, _, _] => wide data 4 true 0
  | [0, _, _, _] => wide data 2 true 0
  | [_, 0, 0, 0] => wide data 4 false 0
  | [_, 0, _, _] => wide data 2 false 0
  | start =>
    expect data.validateUTF8 "the text is not UTF-8"
    return if start.take 3 = [0xEF, 0xBB, 0xBF] then data.extract 3 data.size else data

end Squarely
