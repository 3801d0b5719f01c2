import Squarely.Grammar
import Squarely.Text.Values
/-! From a file to a certificate, refusing all that is not in the grammar (SPEC.md, section 3). -/
namespace Squarely

/-- A certificate, with what its statement says that has no part in the claims' meaning. -/
structure File extends Certificate where
  assumed : List Bool
  objective : Option Objective

namespace Read

def flag (key : String) : Fields Bool := (·.getD false) <$> optional key boolean
def many {α} (key : String) (member : Reader α) : Fields (List α) := (·.getD []) <$> optional key (list member)
def label : Fields Unit := discard (optional "name" string)
def yes : Reader Unit := fun json => do expect (← boolean json) "expected true"

def inequalities : List (String × Relation) := [(">=", .ge), (">", .gt)]

def matrix : Reader Matrix := record do
  return ⟨(← required "rows" (list integers)).toArray, ← required "denominator" denominator⟩

def hint : Reader Hint := record do
  return ⟨(← required "pivots" (list index)).toArray, ← required "factor" matrix, ← optional "span" matrix⟩

section
variable (names : Names)

def row : Reader (Row × Bool) := record do
  label
  return (⟨← required "polynomial" (polynomial names), ← required "relation" (literal (("=", .eq) :: inequalities))⟩,
    ← flag "assumed")

def matrixEntry : Reader (Nat × Nat × Poly)
  | .list [i, j, p] => return (← index i, ← index j, ← polynomial names p)
  | _ => malformed "expected two indices and a polynomial"

def matrixRow : Reader MatrixRow := record do
  label
  return ⟨← required "order" index, ← required "entries" (list (matrixEntry names))⟩

def objective : Reader Objective := record do
  return ⟨← required "sense" (literal [("max", true), ("min", false)]), ← required "polynomial" (polynomial names)⟩

/-- A claim, or nothing if it needs the objective `f` and there is none. -/
def claim (f : Option Objective) : Reader (Option Claim) := oneOf <| List.map (Prod.map id (label *> ·)) [
  ("inequality", do
    let p ← required "inequality" (polynomial names)
    return some (.inequality p (← flag "strict") (← optional "degree" index))),
  ("infeasible", do required "infeasible" yes; return some (.infeasible (← optional "degree" index))),
  ("equations", return some (.equations (← required "equations" (list (polynomial names))))),
  ("solution", return some (.solution (← required "solution" (polynomial names)) (← required "value" rational))),
  ("unprovable", return some (.unprovable (← required "unprovable" (polynomial names)) (← required "degree" index))),
  ("bound", do let v ← required "bound" rational; return f.map (.bound · v)),
  ("optimum", do let v ← required "optimum" rational; return f.map (.optimum · v)),
  ("unbounded", do required "unbounded" yes; return f.map .unbounded),
  ("bracket", do
    let (overK, t) := (← required "bracket" (literal [("K", true), ("S", false)]), ← required "degree" index)
    let (attained, proved) := (← required "attained" rational, ← required "proved" rational)
    return f.map (.bracket · overK t attained proved))]

def basis : Fields (Array Monomial) := List.toArray <$> required "basis" (list (monomial names))

def forms : List (String × Fields (Weights × Array Monomial)) := [
  ("gram", return (.gram (← required "gram" matrix) (← optional "hint" hint), ← basis names)),
  ("factor", return (.factor (← required "factor" matrix), ← basis names))]

def sos : Reader Sos := oneOf <|
  ("squares", .squares <$> required "squares" (list (pair rational (polynomial names)))) ::
    (forms names).map fun (key, fields) => (key, Function.uncurry Sos.form <$> fields)

def term : Reader Term := oneOf [
  ("sos", return .product (← required "sos" (sos names)) (← many "rows" index) (← many "steps" index)),
  ("row", return .row (← required "row" index) (← required "multiplier" (polynomial names))),
  ("pair", do let (i, j) ← required "pair" (pair index index); .pair i j <$> required "multiplier" (polynomial names)),
  ("cases", do let (i, j) ← required "cases" (pair index index); .cases i j <$> required "value" (polynomial names)),
  ("matrix", do
    let (weights, basis) ← required "weights" (oneOf (forms names))
    return .matrix (← required "matrix" index) (← required "positions" (list index)).toArray weights basis)]

def step : Reader Step := record do
  let name : Reader (Option Nat) := fun json => names.get? <$> string json
  let booleans ← optional "booleans" (list (pair name (polynomial names)))
  return {
    polynomial := ← required "polynomial" (polynomial names)
    terms := (← required "terms" (list (term names))) ++ (booleans.getD []).map fun (x, a) => .boolean x a
    explicit := booleans.isSome
    given := (← many "given" (pair (polynomial names) (literal inequalities))).map fun (p, relation) => ⟨p, relation⟩
    symmetry := ← many "symmetry" (list (pair name name)) }

/-- A root, and the names with its own. -/
def root : Reader (Root × Names) := record do
  let names ← declare names (← required "root" string)
  return (⟨← required "polynomial" (polynomial names), ← required "low" rational, ← required "high" rational⟩, names)

def point : Fields Point := return ⟨← required "point" (polynomial names), ← many "matrix_hints" (pair index hint)⟩

def piece : Reader Piece := oneOf [
  ("step", return .conclusion ⟨← required "step" index, ← optional "multiplier" (sos names), ← flag "rounding",
    ← optional "divisor" (pair index (record (point names)))⟩),
  ("point", .point <$> point names),
  ("moments", return .moments ⟨← required "moments" (polynomial names), ← required "denominator" denominator,
    ← many "hints" (pair index hint), ← optional "solutions" (polynomial names),
      (← optional "base" (monomial names)).getD []⟩),
  ("vectors", .vectors <$> required "vectors" matrix)]

end

/-- A file with no proof yet, its names, and whether each claim has the objective that it needs. -/
def statement : Reader (File × Names × Bool) := record do
  let booleans ← required "boolean" (list string)
  let declared := booleans ++ (← required "real" (list string))
  let names ← (declared.foldlM declare {} : Check Names)
  let (rows, assumed) := (← required "rows" (list (row names))).unzip
  let f ← optional "objective" (objective names)
  let claims ← required "claims" (list (claim names f))
  let problem : Problem := ⟨booleans.length, rows, ← many "matrices" (matrixRow names)⟩
  return (⟨⟨declared.toArray, problem, claims.reduceOption, [], [], []⟩, assumed, f⟩, names, claims.all Option.isSome)

/-- Whether a key of version 2 occurs. None of them has a string as its value, and each key of a polynomial has. -/
def usesVersion2 : (depth : Nat) → Json → Bool
  | depth + 1, .list members => members.any (usesVersion2 depth)
  | depth + 1, .object members => members.any fun
    | (_, .string _) => false
    | (key, json) => usesVersion2 depth json ||
      ["roots", "matrices", "unbounded", "given", "symmetry", "matrix", "cases", "divisor", "matrix_hints",
        "vectors"].contains key
  | _, _ => false

def file (bytes : ByteArray) : Check File := do
  let tree ← Json.parse (← decode bytes)
  let whole : Reader (File × Bool) := record do
    let version ← required "squarely" index
    expect (version = 1 || version = 2) s!"format version {version} is unknown"
    expect (version = 2 || !usesVersion2 32 tree) "a key of version 2 is unknown in version 1"
    let (file, names, complete) ← required "statement" statement
    let mut roots : Array Root := #[]
    let mut more := names
    for json in ← many "roots" pure do
      let (next, declared) ← place s!"roots: {roots.size}" (root more json)
      (roots, more) := (roots.push next, declared)
    let steps ← required "steps" (list (step more))
    let evidence ← required "evidence" (list (list (piece names)))
    return ({ file with roots := roots.toList, steps, evidence }, complete)
  let (file, complete) ← whole tree
  let _ ← need complete "the statement has no objective"
  let _ ← need ((file.problem.rows.zip file.assumed).all fun (row, assumed) => !assumed || row.relation = .eq)
    "only equations can be assumed"
  return file

end Read
end Squarely
