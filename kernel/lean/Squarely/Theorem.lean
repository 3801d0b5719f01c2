import Squarely.Rules.Claims
namespace Squarely

/-- If `check` accepts a certificate, each of its claims holds over every ordered field: one that has the roots, if the
certificate names any. -/
theorem sound (c : Certificate) (accepted : (check c).isOk) (R : Type) [OrderedField R]
    (roots : c.roots = [] ∨ HasRoots R) : ∀ claim ∈ c.claims, claim.Holds R c.problem :=
  match check c, accepted with
  | .ok ⟨shows⟩, _ => fun claim mem => shows claim mem R roots

end Squarely
