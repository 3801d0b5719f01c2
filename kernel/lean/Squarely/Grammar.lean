import Squarely.Definitions
/-! What a certificate holds beside its statement (SPEC.md, section 3). The theorem holds whatever is put here. -/
namespace Squarely

abbrev Grid := Array (Array Int)

structure Matrix where
  rows : Grid
  denominator : Nat

structure Hint where
  pivots : Array Nat
  factor : Matrix
  span : Option Matrix

inductive Weights
  | gram (matrix : Matrix) (hint : Option Hint)
  | factor (matrix : Matrix)

inductive Sos
  | squares (all : List (Rat × Poly))
  | form (weights : Weights) (basis : Array Monomial)

inductive Term
  | product (sos : Sos) (rows steps : List Nat)
  | row (index : Nat) (multiplier : Poly)
  | pair (plus minus : Nat) (multiplier : Poly)
  | matrix (index : Nat) (positions : Array Nat) (weights : Weights) (basis : Array Monomial)
  | cases (first second : Nat) (value : Poly)
  | boolean (name : Option Nat) (multiplier : Poly)

structure Step where
  polynomial : Poly
  terms : List Term
  /-- It has the key `booleans`, so nothing is reduced. -/
  explicit : Bool
  given : List Row
  symmetry : List (List (Option Nat × Option Nat))

structure Root where
  polynomial : Poly
  low : Rat
  high : Rat

structure Point where
  values : Poly
  hints : List (Nat × Hint)

structure Conclusion where
  step : Nat
  multiplier : Option Sos
  rounding : Bool
  divisor : Option (Nat × Point)

structure Moments where
  moments : Poly
  denominator : Nat
  hints : List (Nat × Hint)
  solutions : Option Poly
  base : Monomial

inductive Piece
  | conclusion (proof : Conclusion)
  | point (point : Point)
  | moments (moments : Moments)
  | vectors (matrix : Matrix)

structure Certificate where
  /-- The statement's variables, by number. -/
  names : Array String
  problem : Problem
  claims : List Claim
  roots : List Root
  steps : List Step
  evidence : List (List Piece)

/-- Of two hints with one index the last is used. -/
def hintFor (hints : List (Nat × Hint)) (index : Nat) : Option Hint :=
  hints.foldl (fun found (i, hint) => if i = index then some hint else found) none

end Squarely
