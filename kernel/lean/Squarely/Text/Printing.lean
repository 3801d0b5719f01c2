import Squarely.Text.Reading
/-! The statement that was proved, written from the very values that the theorem speaks of. -/
namespace Squarely.Print
variable (names : Array String)

/-- In backticks, unless it cannot be taken for anything else. -/
def name (text : String) : String :=
  if text.toList.all (fun c => c.isAlphanum || c = '_') && !text.front.isDigit then text
  else "`" ++ text.replace "`" "``" ++ "`"

def monomial (m : Monomial) : String :=
  if m.isEmpty then "1" else "*".intercalate <| (m.splitBy (· == ·)).map fun run =>
    name names[run.head!]! ++ if run.length = 1 then "" else s!"^{run.length}"

def relation : Relation → String | .ge => ">=" | .gt => ">" | .eq => "="

def polynomial (p : Poly) : String :=
  let term (m : Monomial) (c : Rat) :=
    if m.isEmpty then s!"{c}" else if c = 1 then monomial names m else s!"{c}*{monomial names m}"
  match p.reverse with
  | [] => "0"
  | (m, c) :: rest =>
    rest.foldl (fun text (m, c) => text ++ (if c < 0 then " - " else " + ") ++ term m c.abs)
      ((if c < 0 then "-" else "") ++ term m c.abs)

def best (f : Objective) : String :=
  s!"the {if f.maximise then "maximum" else "minimum"} of {polynomial names f.polynomial}"

def bound (f : Objective) (v : Rat) : String :=
  s!"{polynomial names f.polynomial} {if f.maximise then "<=" else ">="} {v} on every solution"

def within (top : Option Nat) : String := top.elim "" fun t => s!", with a proof of degree at most {t}"

def claim : Claim → String
  | .inequality p strict top => s!"{polynomial names p} {if strict then ">" else ">="} 0 on every solution{within top}"
  | .infeasible top => s!"there is no solution{within top}"
  | .equations all => " = ".intercalate ((if all.isEmpty then [[]] else all).map (polynomial names)) ++
    " = 0 on every solution"
  | .solution p v => s!"{polynomial names p} = {v} at some solution"
  | .unprovable p t => s!"{polynomial names p} >= 0 has no proof of degree {t}"
  | .bound f v => bound names f v
  | .optimum f v => s!"{best names f} is {v}"
  | .unbounded f =>
    s!"{polynomial names f.polynomial} has no {if f.maximise then "upper" else "lower"} bound on the solutions"
  | .bracket f overK t attained proved =>
    s!"{best names f} over {if overK then "K" else "S"}_{t} lies between {attained} and {proved}, " ++
      s!"and {bound names f proved}"

def lines (file : File) : List String :=
  let names := file.names
  let declared (kind : String) (all : List String) :=
    if all.isEmpty then [] else [s!"{kind}: {" ".intercalate (all.map name)}"]
  [if file.roots.isEmpty then "over: every ordered field"
    else "over: every ordered field in which a polynomial that changes sign has a root, such as the reals"] ++
  declared "boolean" (names.toList.take file.problem.booleans) ++
    declared "real" (names.toList.drop file.problem.booleans) ++
  (file.problem.rows.zip file.assumed).map (fun (row, assumed) =>
    s!"{if assumed then "assumed" else "row"}: {polynomial names row.polynomial} {relation row.relation} 0") ++
  file.problem.matrices.map (fun M => s!"matrix row: PSD of order {M.order}" ++
    String.join (M.entries.map fun (i, j, p) => s!"; ({i}, {j}) = {polynomial names p}")) ++
  file.claims.map ("claim: " ++ claim names ·)

/-! The same in the format's own grammar, without labels. A name holds no control character. -/
namespace Grammar

def string (text : String) : String := "\"" ++ (text.replace "\\" "\\\\").replace "\"" "\\\"" ++ "\""
def rational (c : Rat) : String := s!"\"{c}\""
def list (members : List String) : String := "[" ++ ", ".intercalate members ++ "]"
def object (members : List (String × String)) : String :=
  "{" ++ ", ".intercalate (members.map fun (key, value) => s!"{string key}: {value}") ++ "}"
def polynomial (p : Poly) : String := object (p.map fun (m, c) => (monomial names m, rational c))
def degree (top : Option Nat) : List (String × String) := top.toList.map fun t => ("degree", toString t)

def claim : Claim → List (String × String)
  | .inequality p strict top => [("inequality", polynomial names p), ("strict", toString strict)] ++ degree top
  | .infeasible top => ("infeasible", "true") :: degree top
  | .equations all => [("equations", list (all.map (polynomial names)))]
  | .solution p v => [("solution", polynomial names p), ("value", rational v)]
  | .unprovable p t => ("unprovable", polynomial names p) :: degree t
  | .bound _ v => [("bound", rational v)]
  | .optimum _ v => [("optimum", rational v)]
  | .unbounded _ => [("unbounded", "true")]
  | .bracket _ overK t attained proved =>
    [("bracket", string (if overK then "K" else "S")), ("attained", rational attained), ("proved", rational proved)] ++
      degree t

def statement (file : File) : String :=
  let names := file.names
  object <| [
    ("boolean", list ((names.toList.take file.problem.booleans).map string)),
    ("real", list ((names.toList.drop file.problem.booleans).map string)),
    ("rows", list <| (file.problem.rows.zip file.assumed).map fun (row, assumed) =>
      object [("polynomial", polynomial names row.polynomial), ("relation", string (relation row.relation)),
        ("assumed", toString assumed)]),
    ("matrices", list <| file.problem.matrices.map fun M =>
      object [("order", toString M.order),
        ("entries", list (M.entries.map fun (i, j, p) => list [toString i, toString j, polynomial names p]))]),
    ("claims", list (file.claims.map (object ∘ claim names)))] ++
    file.objective.toList.map fun f =>
      ("objective",
        object [("sense", string (if f.maximise then "max" else "min")), ("polynomial", polynomial names f.polynomial)])

end Grammar
end Squarely.Print
