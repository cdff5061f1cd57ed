"""What the statement's terms come to in the general engine's atoms, each with a proof by congruence.

A proof here names no term of the statement. Lean finds those from the type that it expects, by unfolding definitions.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, TypeVar

from checker.engines.any_size.sums import Sums
from checker.engines.formulas.arithmetic import Ratio
from checker.engines.formulas.formulas import FALSE, TRUE, Formula
from checker.language.tree import Node


class Truth(NamedTuple):
    """The proof is of `term ↔ text`. The text means what the formula does, but is not simplified."""

    text: str
    proof: str
    formula: Formula


class Amount(NamedTuple):
    """The proof is of `term = text`."""

    text: str
    proof: str = "rfl"
    hints: tuple[str, ...] = ()  # proofs that show the text to equal the engine's number
    divides_by_zero: Formula = FALSE  # there the two differ
    total: Ratio | None = None  # the number that the text of a sum spells


class Element(NamedTuple):
    """A member of a domain, in Lean and to the translator.

    A set `has` an item. An allocation `has` an item and its owner, who may be None.
    """

    text: str
    value: Any
    has: Callable[..., Truth] = NotImplemented


_Part = TypeVar("_Part")
Elements = Mapping[Node, Element]
HOLDS, FAILS = Truth("True", "Iff.rfl", TRUE), Truth("False", "Iff.rfl", FALSE)


def nested(parts: Iterable[_Part], join: Callable[[_Part, _Part], _Part]) -> _Part:
    """To the right."""
    first, *rest = parts
    return join(first, nested(rest, join)) if rest else first


class Connected:
    def __init__(self, f: Sums) -> None:
        self.f = f

    def both(self, left: Truth, right: Truth) -> Truth:
        truth = _joined("∧", "and_congr", left, right, self.f.both(left.formula, right.formula))
        if left.text == "True":
            return _shortened(truth, right.text, "and_iff_right trivial")
        return _shortened(truth, left.text, "and_iff_left trivial") if right.text == "True" else truth

    def either(self, left: Truth, right: Truth) -> Truth:
        return _joined("∨", "or_congr", left, right, self.f.either(left.formula, right.formula))

    def implies(self, left: Truth, right: Truth) -> Truth:
        return _joined("→", "imp_congr", left, right, self.f.either(-left.formula, right.formula))

    def iff(self, left: Truth, right: Truth) -> Truth:
        return _joined("↔", "iff_congr", left, right, self.f.iff(left.formula, right.formula))

    def denied(self, truth: Truth, law: str = "not_congr") -> Truth:
        denial = Truth(f"(¬{truth.text})", f"({law} {truth.proof})", -truth.formula)
        if truth.text.startswith("(¬"):
            return _shortened(denial, truth.text[2:-1], "Classical.not_not")
        if truth.text in ("True", "False"):
            return _shortened(denial, *{"True": ("False", "not_true"), "False": ("True", "not_false_iff")}[truth.text])
        return denial

    def branch(self, condition: Truth, then: Truth, otherwise: Truth, law: str = "branch_congr") -> Truth:
        text = f"({condition.text} ∧ {then.text} ∨ ¬{condition.text} ∧ {otherwise.text})"
        formula = self.f.branch(condition.formula, then.formula, otherwise.formula)
        return Truth(text, f"({law} {condition.proof} {then.proof} {otherwise.proof})", formula)

    def operation(self, shape: str, law: str, *parts: Amount) -> Amount:
        proof = f"({law} {' '.join(part.proof for part in parts)})"
        hints = tuple(hint for part in parts for hint in part.hints)
        risk = self.f.any(part.divides_by_zero for part in parts)
        return Amount(f"({shape.format(*(part.text for part in parts))})", proof, hints, risk)

    def choice(self, condition: Truth, then: Amount, otherwise: Amount, law: str = "when_congr") -> Amount:
        chosen = self.operation("when {} {} {}", law, Amount(condition.text, condition.proof), then, otherwise)
        risk = self.f.branch(condition.formula, then.divides_by_zero, otherwise.divides_by_zero)
        return chosen._replace(divides_by_zero=risk)


def by(law: str, truth: Truth) -> Truth:
    """For a term that the law shows to mean the same as the truth's."""
    return truth._replace(proof=f"({law} {truth.proof})")


def _shortened(truth: Truth, text: str, law: str) -> Truth:
    """This often spares a call of `grind`."""
    return Truth(text, f"(iff_through ({law}) {truth.proof})", truth.formula)


def _joined(sign: str, law: str, left: Truth, right: Truth, formula: Formula) -> Truth:
    return Truth(f"({left.text} {sign} {right.text})", f"({law} {left.proof} {right.proof})", formula)
