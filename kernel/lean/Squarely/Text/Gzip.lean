import Squarely.Refusals
/-! Decompression, by RFC 1951 and RFC 1952. -/
namespace Squarely.Gzip

/-- It reads the file, and its state is a position in bits. -/
abbrev Bits := ReaderT ByteArray (StateT Nat Check)

def ensure (condition : Bool) : Bits Unit :=
  unless condition do throw ⟨.malformed, "the gzip data are damaged"⟩

@[inline] def bit : Bits Nat := fun data position =>
  if h : position / 8 < data.size then pure ((data[position / 8].toNat >>> (position % 8)) % 2, position + 1)
  else throw ⟨.malformed, "the gzip data end too soon"⟩

def bits : Nat → Bits Nat
  | 0 => pure 0
  | n + 1 => return (← bit) + 2 * (← bits n)

def align : Bits Unit := modify fun position => (position + 7) / 8 * 8

/-- A canonical Huffman code, as its symbols of each length. -/
def code (lengths : Array Nat) : Array (Array Nat) :=
  lengths.zipIdx.foldl (fun code (length, symbol) => code.modify length (·.push symbol)) (Array.replicate 16 #[])

def symbol (code : Array (Array Nat)) : Bits Nat := do
  let mut rest := 0
  for length in [1:16] do
    rest := 2 * rest + (← bit)
    if let some found := code[length]![rest]? then return found
    rest := rest - code[length]!.size
  ensure false
  return 0

/-- The code lengths of a block: those of literals and lengths, and those of distances. -/
def lengths (fixed : Bool) : Bits (Array Nat × Array Nat) := do
  if fixed then return (.replicate 144 8 ++ .replicate 112 9 ++ .replicate 24 7 ++ .replicate 8 8, .replicate 30 5)
  let (literals, distances, count) := ((← bits 5) + 257, (← bits 5) + 1, (← bits 4) + 4)
  let mut short := Array.replicate 19 0
  for i in [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15].take count do
    short := short.set! i (← bits 3)
  let table := code short
  let mut all : Array Nat := #[]
  while all.size < literals + distances do
    match ← symbol table with
    | 16 =>
      ensure (0 < all.size)
      all := all ++ Array.replicate (3 + (← bits 2)) all.back!
    | 17 => all := all ++ Array.replicate (3 + (← bits 3)) 0
    | 18 => all := all ++ Array.replicate (11 + (← bits 7)) 0
    | length => all := all.push length
  ensure (all.size = literals + distances)
  return (all.take literals, all.drop literals)

/-- A length or a distance, from its symbol and its extra bits. `group` symbols share a number of extra bits. -/
def widen (group symbol : Nat) : Bits Nat :=
  if symbol < 2 * group then pure symbol
  else return ((group + symbol % group) <<< (symbol / group - 1)) + (← bits (symbol / group - 1))

def block (most : Nat) (start : ByteArray) : Bits ByteArray := do
  let mut out := start
  let kind ← bits 2
  if kind = 0 then
    align
    let size ← bits 16
    ensure (size + (← bits 16) = 0xFFFF)
    for _ in [0:size] do out := out.push (← bits 8).toUInt8
    return out
  ensure (kind < 3)
  let (literals, distances) := (← lengths (kind = 1)).map code code
  repeat
    let next ← symbol literals
    if next < 256 then out := out.push next.toUInt8
    else if next = 256 then break
    else
      let length ← if next = 285 then pure 258 else (· + 3) <$> widen 4 (next - 257)
      let distance := (← widen 2 (← symbol distances)) + 1
      ensure (next < 286 && distance ≤ min out.size 32768)
      limit "size" most out.size
      for _ in [0:length] do out := out.push out[out.size - distance]!
  return out

def crcTable : Array UInt32 :=
  (Array.range 256).map fun n =>
    Nat.repeat (fun (c : UInt32) => if c % 2 = 1 then (0xEDB88320 : UInt32) ^^^ (c >>> 1) else c >>> 1) 8 n.toUInt32

def crc (data : ByteArray) : Nat :=
  (~~~ data.foldl (fun (c : UInt32) byte => crcTable[(c.toUInt8 ^^^ byte).toNat]! ^^^ (c >>> 8)) 0xFFFFFFFF).toNat

def member (most : Nat) : Bits ByteArray := do
  ensure ((← bits 24) = 0x088B1F)
  let flags ← bits 56
  if flags.testBit 2 then
    let size ← bits 16
    modify (· + 8 * size)
  for text in [3, 4] do
    if flags.testBit text then
      repeat if (← bits 8) = 0 then break
  if flags.testBit 1 then discard (bits 16)
  let mut out := ByteArray.empty
  repeat
    let last ← bit
    out ← block most out
    if last = 1 then break
  align
  ensure ((← bits 32) = crc out && (← bits 32) = out.size % 2 ^ 32)
  return out

/-- The members of a file, joined. Zero bytes may follow each. -/
def decompress (most : Nat) (data : ByteArray) : Check ByteArray := do
  let mut (out, position) := (ByteArray.empty, 0)
  while position < 8 * data.size do
    if data[position / 8]! = 0 then position := position + 8
    else
      let (more, next) ← member most data position
      (out, position) := (out ++ more, next)
      limit "size" most out.size
  return out

end Squarely.Gzip
