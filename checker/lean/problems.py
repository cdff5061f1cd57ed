"""A model's problems, as a Lean structure: the numbers, and what the model asks of them."""

from checker.language.models import Model

_ADDITIVE_VALUE = """\
/-- What some items are worth to agent `i`. -/
def Problem.value {n m : Nat} (p : Problem n m) (i : Fin n) (items : Fin m → Prop) [DecidablePred items] : Rat :=
  total fun o => if items o then p.u i o else 0"""
_GENERAL_VALUE = """\
/-- What some items are worth to agent `i`. -/
def Problem.value {n m : Nat} (p : Problem n m) (i : Fin n) (items : Fin m → Prop) [DecidablePred items] : Rat :=
  p.v i fun o => decide (items o)

/-- What one item alone is worth to her. -/
def Problem.u {n m : Nat} (p : Problem n m) (i : Fin n) (o : Fin m) : Rat := p.value i (· = o)"""


def requirements(model: Model) -> dict[str, str]:
    """The fields that are proofs, by name."""
    found = {}
    if not model.additive:
        found["v_empty"] = "∀ i, v i (fun _ => false) = 0"
    if model.sign > 0 and model.additive:
        found["u_nonneg"] = "∀ i o, 0 ≤ u i o"
    elif model.sign < 0 and model.additive:
        found["u_nonpos"] = "∀ i o, u i o ≤ 0"
    elif model.sign:
        order = "v i s ≤ v i t" if model.sign > 0 else "v i t ≤ v i s"
        found["v_mono"] = f"∀ i (s t : Fin m → Bool), (∀ o, s o = true → t o = true) → {order}"
    if model.weights is not None:
        found["w_pos"] = "∀ i, 0 < w i"
    if model.listed_weights:
        found["w_listed"] = f"(List.finRange n).map w = [{', '.join(map(str, model.listed_weights))}]"
    return found


def problem_structure(model: Model) -> str:
    fields = ["u : Fin n → Fin m → Rat  -- each agent's utility for each item"]
    if not model.additive:
        fields = ["v : Fin n → (Fin m → Bool) → Rat  -- each agent's value for each set of items"]
    if model.weights is not None:
        fields.append("w : Fin n → Rat  -- each agent's entitlement")
    fields += [f"{name} : {requirement}" for name, requirement in requirements(model).items()]
    kind = {"goods": "goods", "chores": "chores", "mixed": "items, which may be goods or chores"}[model.values]
    head = f"/-- A problem with `n` agents and `m` {kind}. -/\nstructure Problem (n m : Nat) where"
    return "\n  ".join([head, *fields]) + "\n\n" + (_ADDITIVE_VALUE if model.additive else _GENERAL_VALUE)
