"""Reading comparisons as any_size/translation.py and formulas/arithmetic.py do, without division."""

from abc import abstractmethod
from collections.abc import Iterator
from itertools import product, starmap

from checker.engines.any_size.translation import MIRRORED, has_an_extreme, scalings
from checker.engines.formulas.arithmetic import Extreme, Ratio, Symbolic
from checker.engines.formulas.formulas import FALSE, POSITIVE, TRUE, Formula, Polynomial
from checker.language.tree import Node, never_empty
from checker.lean.deductions import Deductions
from checker.lean.readings import HOLDS, Amount, Element, Elements, Truth, by
from checker.lean.simplifications import folded
from checker.lean.truth_reader import TruthReader, refusal

_SIGNS = {"<": "<", "<=": "≤", "==": "=", "!=": "≠", ">=": "≥", ">": ">"}
Number = tuple[Amount, Symbolic]


def options_of(number: Symbolic) -> list[Ratio]:
    return [x for _, option in number.options for x in options_of(option)] if isinstance(number, Extreme) else [number]


def related(relation: str, left: Amount, right: Amount) -> Truth:
    """Its formula is left for the caller to settle."""
    first, second = (right, left) if ">" in relation else (left, right)
    law = "equal_congr" if relation in ("==", "!=") else "at_most_congr" if "=" in relation else "less_congr"
    truth = Truth(f"({left.text} {_SIGNS[relation]} {right.text})", f"({law} {first.proof} {second.proof})", TRUE)
    return by("not_congr", truth) if relation == "!=" else truth


class ComparisonReader(TruthReader):
    @abstractmethod
    def number(self, node: Node, at: Elements) -> Number: ...

    # Quotients

    def _divisor(self, number: Ratio) -> str:
        return f"({' * '.join(map(self.writer.number, number.factors)) or '1 : Rat'})"

    def _quotient(self, number: Ratio) -> str:
        top = self.writer.number(number.top)
        return f"({top} / {self._divisor(number)})" if number.factors else top

    def _positive(self, number: Ratio) -> list[str]:
        return [self.forms.sign_of(factor, "<") for factor in number.factors]

    def _is_positive(self, number: Ratio) -> str:
        """Of its divisor."""
        return folded("Rat.mul_pos", self._positive(number))

    def _exactly(self, node: Node, amount: Amount, value: Symbolic) -> Amount:
        """With the text of the engine's quotient."""
        if amount.divides_by_zero != FALSE:
            raise refusal(node, "may divide by zero")
        flat = self.translator.numbers.flat(value)
        if (text := self._quotient(flat)) == amount.text:
            return Amount(text, amount.proof)
        step = self.writer.by_grind(f"{amount.text} = {text}", [*amount.hints, *self._positive(flat)])
        return Amount(text, f"(equal_through {step} {amount.proof})")

    def _operand(self, node: Node, number: Number) -> Amount:
        """Quotients are brought over one divisor as they arise, which keeps each step small."""
        amount, value = number
        if isinstance(value, Extreme) or not value.factors or amount.divides_by_zero != FALSE:
            return amount
        return self._exactly(node, amount, value)._replace(hints=tuple(self._positive(value)))

    def _gap(self, low: Ratio, high: Ratio) -> tuple[Polynomial, str | None]:
        """A polynomial with the sign of their difference. If there are divisors, also the proof of that."""
        gap = self.translator.numbers.flat(self.translator.numbers.subtract(high, low))
        if not gap.factors:
            return gap.top, None
        difference = f"{self._quotient(high)} - {self._quotient(low)} = {self._quotient(gap)}"
        return (
            gap.top,
            f"(order_by_gap {self._is_positive(gap)} {self.writer.by_grind(difference, self._positive(gap))})",
        )

    def _order(self, left: Symbolic, right: Symbolic) -> Iterator[str]:
        """How the two compare, option by option."""
        for gap, proof in starmap(self._gap, product(options_of(left), options_of(right))):
            yield from filter(None, [*self.forms.arithmetic([gap]), proof])

    # Comparisons

    def _compared(self, node: Node, relation: str, left: Number, right: Number) -> Truth:
        x, y = self._operand(node, left), self._operand(node, right)
        if {x.divides_by_zero, y.divides_by_zero} != {FALSE}:
            raise refusal(node, "may divide by zero")
        low, high = (left[1], right[1]) if relation in ("<", ">=") else (right[1], left[1])
        truth, formula = related(relation, x, y), self.translator.numbers.compare(relation, left[1], right[1])
        kind = "zero" if relation in ("==", "!=") else "positive"
        if isinstance(low, Extreme) or isinstance(high, Extreme) or not (low.factors or high.factors):
            is_plain = self._is_plain(formula, kind, low, high)
            return self.settled(truth, formula, *x.hints, *y.hints, *(() if is_plain else self._order(low, high)))
        x, y = (self._exactly(node, amount, value) for amount, value in ((x, left[1]), (y, right[1])))
        (gap, order), is_equation = self._gap(low, high), kind == "zero"
        sign = self.f.is_zero(gap) if is_equation else self.f.is_positive(gap)
        law = "equal_by_gap" if is_equation else "at_most_by_gap" if "=" in relation else "less_by_gap"
        step = f"({law} {order} {self.forms.comparison(kind, gap)})"
        truth = Truth(self.writer.formula(sign), step, sign)
        if relation == "!=":
            truth = self.denied(truth)
        elif relation in ("<=", ">="):
            truth = self.denied(truth._replace(proof=""), step)
        truth = truth._replace(proof=f"(iff_through {truth.proof} {related(relation, x, y).proof})")
        return self.settled(truth, formula)

    def _is_plain(self, formula: Formula, kind: str, low: Symbolic, high: Symbolic) -> bool:
        """Whether the engine did no more than subtract."""
        if isinstance(low, Extreme) or isinstance(high, Extreme) or self.f.kind(formula) != kind:
            return False
        return bool(self.f.nodes[abs(formula)][1].terms.keys() == self._gap(low, high)[0].terms.keys())

    def comparison(self, node: Node, at: Elements) -> Truth:
        left, right = node.args
        if left.may_be_infinite or right.may_be_infinite:
            truth = self.truth(self.statements.conditions.by_cases(left, node.data, right), at)
            formula = self.translated(node, at)
            return self.settled(truth, formula, *self.forms.arithmetic(formulas=[truth.formula, formula]))
        if node.data in MIRRORED:
            for side, other, relation in ((left, right, node.data), (right, left, MIRRORED[node.data])):
                if has_an_extreme(side):
                    bound, value = self.number(other, at)
                    step = related(relation, Amount("_"), Amount("_", f"(equal_to {bound.text} {bound.proof})"))
                    truth = self._against(side, at, relation, (bound._replace(proof="rfl"), value))
                    return by(f"Iff.trans {step.proof}", truth)
        return self._compared(node, node.data, self.number(left, at), self.number(right, at))

    def no_worse(self, best: Node, one: Element, other: Element, at: Elements) -> Truth:
        _, variable, score = best.args[:3]
        if score.may_be_infinite:
            raise refusal(best, "ranks by a number that may be infinite")
        scores = (self.number(score, {**at, variable: x}) for x in (one, other))
        return self._compared(score, "<=" if best.op in ("argmin", "smallest") else ">=", *scores)

    def _against(self, number: Node, at: Elements, relation: str, bound: Number) -> Truth:
        """As `Translator.compared`. The bound's text stands in the term."""
        node, numbers, sign, limit = number.bare, self.translator.numbers, _SIGNS[relation], bound[0].text
        for factor, extreme in scalings(node):
            if self.f.sign(numbers.flat(self.translated(factor, at)).top) == POSITIVE:
                return self._unscaled(node, factor, extreme, at, relation, bound)
        if node.op not in ("smallest", "largest") or self.translated(node.args[0], at).listed is not None:
            return self._compared(node, relation, self.number(node, at), bound)
        (domain, variable, body, *default), inhabited = node.args, self._inhabited(node, at)
        is_reached = (">" in relation) == (node.op == "largest")
        said = f"ξ {sign} {{}}" if is_reached else f"¬ξ {sign} {{}}"

        def signed(truth: Truth) -> Truth:
            return truth if is_reached else self.denied(truth)

        order = "ξ ≤ ζ" if node.op == "largest" else "ζ ≤ ξ"
        stays = f"∀ η ξ ζ : Rat, {order} → {said.format('η')} → {said.format('η').replace('ξ', 'ζ')}"
        law = f"{node.op}_reaches (fun ξ : Rat => {said.format(limit)}) ({self.writer.by_grind(stays)} {limit})"
        found = self.some(domain, at, lambda x: signed(self._against(body, {**at, variable: x}, relation, bound)))
        if_none = Truth("False", "(fun η => (η trivial).elim)", FALSE)
        if inhabited.formula != TRUE:
            if_none = by("fun _ =>", signed(self._compared(node, relation, self.number(default[0], at), bound)))
        truth = self.branch(inhabited, found, if_none, law)
        formula = self.translator.compared(node, {key: x.value for key, x in at.items()}, relation, bound[1])
        return self.settled(truth if is_reached else self.denied(truth, "by_denial"), formula)

    def _unscaled(self, node: Node, factor: Node, extreme: Node, at: Elements, relation: str, bound: Number) -> Truth:
        numbers, sign, (limit, value) = self.translator.numbers, _SIGNS[relation], bound
        amount, scale = self.number(factor, at)
        amount, signs = self._exactly(node, amount, scale), tuple(self._order(numbers.zero, scale))
        is_positive = self.writer.by_grind(f"0 < {amount.text}", signs)
        is_divided = node.op == "divide"
        scaled = "ξ / ζ" if is_divided else "ζ * ξ" if factor is node.args[0] else "ξ * ζ"
        inverse, operation = ("*", numbers.multiply) if is_divided else ("/", numbers.divide)
        sides = "(ξ / ζ) β ξ (β * ζ)" if is_divided else f"ξ (β / ζ) ({scaled}) β"
        law = self.writer.lemma(
            f"∀ {{ξ ζ : Rat}} (β κ : Rat), ζ = κ → 0 < κ → ({scaled} {sign} β ↔ ξ {sign} β {inverse} κ)",
            f"by intro ξ ζ β κ rfl η; have := scaled_order η {sides} (by grind) (by grind); grind",
        )
        hints = (*limit.hints, is_positive, *signs, *self._positive(numbers.flat(scale)))
        unscaled = limit._replace(text=f"({limit.text} {inverse} {amount.text})", hints=hints), operation(value, scale)
        step = f"Iff.trans ({law} {limit.text} {amount.text} {amount.proof} {is_positive})"
        return by(step, self._against(extreme, at, relation, unscaled))

    def _inhabited(self, extreme: Node, at: Elements) -> Truth:
        domain = extreme.args[0]
        if never_empty(domain):
            found = Deductions(self.statements).inhabited(domain, "trivial", {key: x.text for key, x in at.items()})
            return HOLDS._replace(proof=f"(is_inhabited {found})")
        inhabited = self.settled(self.some(domain, at, lambda _: HOLDS))
        if inhabited.formula != TRUE and not extreme.args[3:]:
            raise refusal(extreme, "may have no member")
        return inhabited
