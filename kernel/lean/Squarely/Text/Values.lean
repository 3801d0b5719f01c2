import Squarely.Algebra.Polynomials
import Squarely.Text.Json
/-! Numbers, names and polynomials (SPEC.md, section 2), and the shapes of JSON that hold them. -/
namespace Squarely.Read

abbrev Reader (α : Type) := Json → Check α

def string : Reader String | .string text => pure text | _ => malformed "expected a string"
def index : Reader Nat | .index value => pure value | _ => malformed "expected an index"
def boolean : Reader Bool | .boolean value => pure value | _ => malformed "expected a Boolean"
def object : Reader (List (String × Json)) | .object members => pure members | _ => malformed "expected an object"

def list {α} (member : Reader α) : Reader (List α)
  | .list members => members.zipIdx.mapM fun (json, i) => place s!"{i}" (member json)
  | _ => malformed "expected a list"

def pair {α β} (first : Reader α) (second : Reader β) : Reader (α × β)
  | .list [a, b] => return (← first a, ← second b)
  | _ => malformed "expected a pair"

def literal {α} (options : List (String × α)) : Reader α := fun json => do
  let some value := options.lookup (← string json) | malformed s!"expected one of {options.map (·.1)}"
  return value

/-- The integer `-?[0-9]+` at `start`, and where it stops. -/
@[inline] def integerAt (data : ByteArray) (start : Nat) : Check (Int × Nat) := do
  let first := if peek data start = '-' then start + 1 else start
  let stop := skip data Char.isDigit first
  expect (first < stop) "expected digits"
  limit "digits" 200000 (stop - start)
  let n := digits data first stop
  return (if first = start then .ofNat n else .negOfNat n, stop)

def rational : Reader Rat := fun json => do
  let data := (← string json).toUTF8
  let (numerator, stop) ← integerAt data 0
  if stop = data.size then return numerator
  let (denominator, last) ← integerAt data (stop + 1)
  expect (peek data stop = '/' && last = data.size && 0 < denominator)
    "expected an integer, or one over a positive integer"
  return mkRat numerator denominator.toNat

def denominator : Reader Nat := fun json => do
  let c ← rational json
  expect (0 < c && c.den = 1) "a denominator must be a positive integer"
  return c.num.toNat

def integers : Reader (Array Int) := fun json => do
  let data := (← string json).toUTF8
  let mut row : Array Int := #[]
  let mut i := 0
  while i < data.size do
    expect (i = 0 || peek data i = ' ') "expected integers with one space between two"
    let (n, stop) ← integerAt data (if i = 0 then 0 else i + 1)
    (row, i) := (row.push n, stop)
  return row

/-- Unicode's categories C and Z, but for the space and for most characters that are merely unassigned. -/
def unprintable (c : Char) : Bool :=
  c.toNat % 0x10000 ≥ 0xFFFE || [(0, 0x1F), (0x7F, 0xA0), (0xAD, 0xAD), (0x600, 0x605), (0x61C, 0x61C), (0x6DD, 0x6DD),
    (0x70F, 0x70F), (0x890, 0x891), (0x8E2, 0x8E2), (0x1680, 0x1680), (0x180E, 0x180E), (0x2000, 0x200F),
    (0x2028, 0x202F), (0x205F, 0x206F), (0x3000, 0x3000), (0xE000, 0xF8FF), (0xFDD0, 0xFDEF), (0xFEFF, 0xFEFF),
    (0xFFF0, 0xFFFB), (0x110BD, 0x110BD), (0x110CD, 0x110CD), (0x13430, 0x1343F), (0x1BCA0, 0x1BCA3),
    (0x1D173, 0x1D17A), (0x40000, 0xE00FF), (0xE01F0, 0x10FFFF)].any fun (low, high) => low ≤ c.toNat && c.toNat ≤ high

/-- The declared names, with their numbers. -/
abbrev Names := Std.HashMap String Nat

def declare (names : Names) (name : String) : Check Names := do
  expect (!name.isEmpty && !name.toList.any unprintable) "a name is empty or not printable"
  expect (!names.contains name) s!"{name} is declared twice"
  return names.insert name names.size

/-- A name after its opening backtick, and what follows the closing one. -/
def backticked (name : String) : List Char → Check (String × List Char)
  | '`' :: '`' :: rest => backticked (name.push '`') rest
  | '`' :: rest => pure (name, rest)
  | c :: rest => backticked (name.push c) rest
  | [] => malformed "a backtick is not closed"

/-- A variable and its exponent, and what follows them. -/
def factor (names : Names) (text : List Char) : Check (Nat × Nat × List Char) := do
  let (name, rest) ← match text with
    | '`' :: rest => backticked "" rest
    | _ => pure ((text.span fun c => c ≠ '*' && c ≠ '^' && c ≠ '`').map String.ofList id)
  let some i := names[name]? | malformed "a monomial holds a name that is not declared"
  let '^' :: rest := rest | return (i, 1, rest)
  let (power, rest) := rest.span Char.isDigit
  expect (power.headD '0' ≠ '0' && power.length ≤ 18) "expected an exponent"
  return (i, (String.ofList power).toNat!, rest)

def monomialIn (names : Names) (text : String) : Check Monomial := do
  if text = "1" then return []
  let mut found : Monomial := []
  let mut rest := '*' :: text.toList
  while !rest.isEmpty do
    expect (rest.head? = '*') "expected * between two factors"
    let (i, power, next) ← factor names rest.tail
    limit "degree" 1000 (found.length + power)
    (found, rest) := (List.replicate power i ++ found, next)
  return reduce 0 found

def monomial (names : Names) : Reader Monomial := fun json => do monomialIn names (← string json)

def polynomial (names : Names) : Reader Poly := fun json => do
  let terms ← (← object json).mapM fun (key, c) => return (← monomialIn names key, ← place key (rational c))
  expect ((Std.HashSet.ofList (terms.map (·.1))).size = terms.length) "a monomial stands twice, in two spellings"
  return collect terms

/-- It reads the keys of an object. Its state is the members that have not been read. -/
abbrev Fields := StateT (List (String × Json)) Check

def optional {α} (key : String) (read : Reader α) : Fields (Option α) := fun members => do
  return (← (members.lookup key).mapM fun json => place key (read json), members.filter (·.1 != key))

def required {α} (key : String) (read : Reader α) : Fields α := do
  let some value ← optional key read | (malformed s!"the key {key} is missing" : Check α)
  return value

/-- An object, each of whose keys must be read. -/
def record {α} (fields : Fields α) : Reader α := fun json => do
  let (value, rest) ← fields (← object json)
  if let (key, _) :: _ := rest then malformed s!"the key {key.quote} is unknown"
  return value

/-- An object of the first kind whose key it has. The key of a second kind is then unknown. -/
def oneOf {α} (kinds : List (String × Fields α)) : Reader α := fun json => do
  let members ← object json
  let some (_, fields) := kinds.find? fun (key, _) => members.any (·.1 == key)
    | malformed s!"expected one of the keys {kinds.map (·.1)}"
  record fields json

end Squarely.Read
