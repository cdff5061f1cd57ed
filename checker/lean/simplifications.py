"""What `Formulas` does as it builds a formula, as Lean proofs: flattening, and deciding by signs."""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import combinations

from checker.engines.any_size.logic import CYCLE, PARTIAL, Member, Name
from checker.engines.formulas.formulas import FALSE, POSITIVE, TRUE, Formula, Monomial, Polynomial, without
from checker.language.tree import ALLOCATION
from checker.lean.formulas import SAME, Writer


def chained(*equivalences: str) -> str:
    steps = [proof for proof in equivalences if proof != SAME] or [SAME]
    return reduce(lambda rest, proof: f"(Iff.trans {proof} {rest})", reversed(steps))


def nested(rule: str, proofs: Sequence[str]) -> str:
    """For an operator that binds to the right, as `∧` does."""
    return reduce(lambda rest, proof: f"({rule} {proof} {rest})", reversed(proofs))


def folded(rule: str, proofs: Sequence[str]) -> str:
    """For one that binds to the left."""
    return reduce(lambda before, proof: f"({rule} {before} {proof})", proofs)


def _projections(proof: str, count: int) -> list[str]:
    return [proof + ".2" * k + ".1" * (k < count - 1) for k in range(count)]


class Simplifications:
    def __init__(self, writer: Writer) -> None:
        self.writer, self.f = writer, writer.f

    # Logic

    def conjuncts(self, formula: Formula, proof: str) -> dict[Formula, str]:
        """The proof of each, from that of the formula."""
        parts = self.writer.in_order(self.f.conjuncts(formula))
        return dict(zip(parts, _projections(proof, len(parts)), strict=True))

    def conjunction(self, parts: Sequence[Formula]) -> str:
        """`p₁ ∧ … ∧ pₖ ↔ f.all(parts)`"""
        w, whole = self.writer, self.f.all(parts)
        stated = " ∧ ".join(map(w.formula, parts))
        if w.formula(whole) in (stated, f"({stated})"):
            return SAME

        def built(formula: Formula, known: dict[Formula, str]) -> str:
            if formula in known or formula == TRUE:
                return known.get(formula, "trivial")
            return nested("And.intro", [known[part] for part in w.in_order(self.f.conjuncts(formula))])

        given = dict(zip(parts, _projections("h", len(parts)), strict=True))
        for part, proof in list(given.items()):
            given |= self.conjuncts(part, proof)
        if whole == FALSE:
            clash = (f"{given[-x]} {given[x]}" for x in given if x > 0 and -x in given)
            proof = f"⟨fun h => {given.get(FALSE) or next(clash)}, False.elim⟩"
        else:
            back = nested("And.intro", [built(part, self.conjuncts(whole, "h")) for part in parts])
            proof = f"⟨fun h => {built(whole, given)}, fun h => {back}⟩"
        return w.lemma(f"{stated} ↔ {w.formula(whole)}", proof)

    def disjunction(self, left: Formula, right: Formula) -> str:
        """`left ∨ right ↔ f.either(left, right)`"""  # noqa: RUF002
        w, neither = self.writer, self.f.all([-left, -right])
        parts = [self.denial(left), self.denial(right), self.conjunction([-left, -right]), self.denial(neither)]
        statement = f"Or {w.formula(left)} {w.formula(right)} ↔ {w.formula(-neither)}"
        return w.lemma(statement, f"or_as_and (E := {w.formula(neither)}) {' '.join(parts)}")

    def denial(self, formula: Formula, proof: str = SAME) -> str:
        """`¬A ↔ -formula`, from the proof of `A ↔ formula`."""
        rule = {TRUE: "not_of_true", FALSE: "not_of_false"}.get(formula, "not_congr" if formula > 0 else "not_of_not")
        return SAME if (rule, proof) == ("not_congr", SAME) else f"({rule} {proof})"

    def choice(self, condition: Formula, then: Polynomial, otherwise: Polynomial) -> str:
        """`when condition then otherwise = f.choose(…)`"""
        if abs(condition) == TRUE:
            return "when_true" if condition == TRUE else "when_false"
        return "when_same" if then is otherwise else "rfl" if condition > 0 else "when_not"

    def same(self, left: Member, right: Member) -> str:
        """`left = right ↔ f.same(left, right)`"""
        w, found = self.writer, self.f.same(left, right)
        if found == TRUE:
            proof = "eq_self_iff_true _"
        elif found == FALSE:
            is_labelled = isinstance(left, Name) and isinstance(right, Name)
            proof = f"iff_false_intro {w.are_different(left, right) if is_labelled else '(by decide)'}"  # type: ignore[arg-type]
        else:
            proof = SAME if self.f.parts(found)[0] is left else "eq_comm"
        return w.lemma(f"{w.member(left)} = {w.member(right)} ↔ {w.formula(found)}", proof)

    def equal(self, left: str, right: str, hints: Iterable[str] = ()) -> str:
        return (
            "rfl"
            if right in (left, f"({left})") or left == f"({right})"
            else self.writer.by_grind(f"{left} = {right}", hints)
        )

    # Owners

    def one_owner(self, allocation: Name, item: str, agents: Sequence[str]) -> list[str]:
        own = self.writer.member(allocation)
        law = {ALLOCATION: f"{own}.2.1", PARTIAL: f"{own}.2", CYCLE: f"cycle_is_a_function {own}"}[allocation.sort]
        return [f"({law} {item} {first} {second})" for first, second in combinations(agents, 2)]

    def an_owner(self, allocation: Name, item: str) -> Iterator[str]:
        own = self.writer.member(allocation)
        yield f"(owner_owns {own}.1 {item}{f' ({own}.2.2 {item})' * (allocation.sort == ALLOCATION)})"
        if self.f.agents:
            options = nested("Or", [f"(i = {k})" for k in range(self.f.agents)])
            yield f"({self.writer.lemma(f'∀ i : Fin n, {options}', 'by decide')} (ownerOf {own}.1 {item}))"

    # Comparisons

    def comparison(self, kind: str, number: Polynomial) -> str:
        """`0 < number ↔ f.is_positive(number)`, or for the kind "zero" the like."""
        w, f = self.writer, self.f
        stated, simplified = f"(0 < {w.number(number)})", f.is_positive(number)
        if kind == "zero":
            stated, simplified = f"({w.number(number)} = 0)", f.is_zero(number)
        if stated == w.formula(simplified):
            return SAME
        return w.by_grind(f"{stated} ↔ {w.formula(simplified)}", self.arithmetic([number]))

    def arithmetic(self, numbers: Iterable[Polynomial] = (), formulas: Iterable[Formula] = ()) -> Iterator[str]:
        """What is known of their unknowns and products, which linear arithmetic would not see."""
        f, numbers = self.f, list(numbers)
        for index in f.reached([*formulas, *(x for number in numbers for x in number.variables)]):
            numbers += [part for part in f.nodes[index][1:] if isinstance(part, Polynomial) and not f.is_atom(index)]
        for number in dict.fromkeys(numbers):
            yield from self._cancellations(number)
        for monomial in dict.fromkeys(monomial for number in numbers for monomial in number.terms if monomial):
            if f.sign(f.product(monomial)) and (len(monomial) > 1 or f.kind(monomial[0]) != "choice"):
                yield self.sign(monomial)
            if len(monomial) > 1:
                yield from self.arithmetic(f.variable(x) for x in monomial)
            if cases := self.by_cases(monomial):
                yield from [cases[1], *self.arithmetic([cases[0]])]

    def _cancellations(self, number: Polynomial) -> Iterator[str]:
        f, w = self.f, self.writer
        first = next(iter(number.terms), ())
        for x in first if len(first) > 1 else ():
            if f.signs[x] == POSITIVE and f.is_atom(x) and all(x in key for key in number.terms):
                rest = f.polynomial({without(key, x): c for key, c in number.terms.items()})
                product = w.by_grind(f"{w.number(rest)} * {w.node(x)} = {w.number(number)}")
                yield f"(positive_factor {self.sign((x,))} {product})"
                yield from self.arithmetic([rest])
                return

    def by_cases(self, monomial: Monomial) -> tuple[Polynomial, str] | None:
        """A product with a choice among its factors, as a choice between products, and that they are equal."""
        f, w, choices = self.f, self.writer, [x for x in monomial if self.f.kind(x) == "choice"]
        if len(monomial) < 2 or not choices:
            return None
        _, condition, *options = f.nodes[choices[0]]
        then, otherwise = (f.times(f.product(without(monomial, choices[0])), option) for option in options)
        chosen = f.choose(condition, then, otherwise)
        return chosen, w.by_grind(f"{w.monomial(monomial)} = {w.number(chosen)}")

    # Signs

    def sign(self, monomial: Monomial, strictly: bool = True) -> str:
        """`0 ≤ monomial`, or if that is asked for and known, `0 < monomial`."""
        f = self.f
        strictly = strictly and f.sign(f.product(monomial)) == POSITIVE
        factors = [(self._sign(x), f.signs[x] == POSITIVE) for x in self.writer.in_order(monomial)]
        proofs = [
            f"(Rat.le_of_lt {proof})" if is_positive and not strictly else proof
            for proof, is_positive in factors or [("one_is_positive", True)]
        ]
        return folded("Rat.mul_pos" if strictly else "Rat.mul_nonneg", proofs)

    def sign_of(self, number: Polynomial, relation: str = "≤") -> str:
        return self.writer.by_grind(f"0 {relation} {self.writer.number(number)}", self.arithmetic([number]))

    def _sign(self, index: int) -> str:
        f, w, kind = self.f, self.writer, self.f.kind(index)
        relation = "<" if f.signs[index] == POSITIVE else "≤"
        if kind == "choice":
            return self.sign_of(f.variable(index), relation)
        return w.lemma(f"0 {relation} {w.node(index)}", lambda: self._sign_of_atom(index, relation == "<"))

    def _sign_of_atom(self, index: int, strictly: bool) -> str:
        f, w, parts = self.f, self.writer, self.f.parts(index)
        match f.kind(index):
            case "utility":
                return "p.u_nonneg _ _" if f.model.sign > 0 else "cost_nonneg (p.u_nonpos _ _)"
            case "weight":
                return "p.w_pos _"
            case "position":
                return "place_nonneg _"
            case "paid":
                return f"{w.member(parts[0])}.2 _"
            case "worth":
                return f"worth_nonneg {self.of_nothing(w.member(parts[2]))} {self.rises(w.member(parts[2]))}"
            case "lump":
                variable, measure = w.lumps[index][1:]
                return (
                    f"sum_nonneg {w.each(variable, f'when_nonneg (when_nonneg {self.sign(measure, strictly=False)})')}"
                )
            case "factors":
                return f"product_nonneg {w.each(parts[0], self.sign_of(parts[1]))}"
        law, case = ("sum_positive", "when_positive") if strictly else ("sum_nonneg", "when_nonneg")
        return f"{law} {w.each(parts[0], f'{case} {self.sign(parts[2], strictly)}')}"

    def of_nothing(self, agent: str) -> str:
        """Without additivity: that the empty set is worth 0."""
        return f"(costs_empty (p.v_empty {agent}))" if self.f.model.sign < 0 else f"(p.v_empty {agent})"

    def rises(self, agent: str) -> str:
        return f"(costs_rise (p.v_mono {agent}))" if self.f.model.sign < 0 else f"(p.v_mono {agent})"
