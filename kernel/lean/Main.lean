import Squarely.Text.Printing
import Squarely.Theorem
open Squarely

def usage : String :=
  "usage: squarely-lean [--json] CERT\n\
  Checks a certificate by code that is proved correct, and prints the statement that it proved: with --json, in the \
  format's own grammar."

/-- A CI runner would obey "##[" anywhere in a line. -/
def say (text : String) : IO Unit := IO.println (text.replace "##[" "##\\u005b")

def refuse (refusal : Refusal) : IO UInt32 := do
  let (word, code) : String × UInt32 := match refusal.verdict with
    | .rejected => ("rejected", 1) | .malformed => ("malformed", 2) | .overLimit => ("over-limit", 3)
  say s!"verdict: {word}\nreason: {refusal.reason}"
  return code

/-- At most one chunk past the limit on a file's size. -/
def contents (path : String) : IO ByteArray := do
  let handle ← IO.FS.Handle.mk path .read
  let mut bytes := ByteArray.empty
  while bytes.size ≤ mostBytes do
    let chunk ← handle.read (2 ^ 20)
    if chunk.isEmpty then break
    bytes := bytes ++ chunk
  return bytes

def run (path : String) (json : Bool) : IO UInt32 := do
  let bytes ← (contents path).toBaseIO
  match (bytes.mapError fun error => ⟨.malformed, toString error⟩) >>= Read.file with
  | .error refusal => refuse refusal
  | .ok file =>
    match check file.toCertificate with
    | .error refusal => refuse refusal
    | .ok _ =>
      say (if json then Print.Grammar.statement file else "\n".intercalate ("verdict: verified" :: Print.lines file))
      return 0

def command : List String → IO UInt32
  | ["--help"] | ["-h"] => IO.println usage *> pure 0
  | [path] => run path false
  | ["--json", path] | [path, "--json"] => run path true
  | _ => IO.eprintln usage *> pure 2

def main (arguments : List String) : IO UInt32 := do
  try command arguments <* (← IO.getStdout).flush
  catch error => IO.eprintln s!"the report cannot be written: {error}" *> pure 5
