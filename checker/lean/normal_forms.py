"""That the general engine's normal forms mean what they were made from. Each method follows its namesake there.

Each gives a proof term, in which the engine's variables are free.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from checker.engines.any_size.logic import Images, Member, Name
from checker.engines.formulas.formulas import FALSE, Formula, Monomial, Polynomial, without
from checker.engines.formulas.rewriting import Rewriting
from checker.language.tree import AGENT, ITEM
from checker.lean.formulas import Writer, when
from checker.lean.simplifications import Simplifications, folded
from checker.lean.substitutions import Substitution


class Sum(NamedTuple):
    """The proof that the term, which has the variable in it, adds up to the value."""

    term: str
    value: str
    proof: str

    def times(self, factor: str) -> "Sum":
        return Sum(f"({factor} * {self.term})", f"({factor} * {self.value})", f"(sum_scale {factor} {self.proof})")

    def only_if(self, condition: str) -> "Sum":
        return Sum(when(condition, self.term), when(condition, self.value), f"(sum_when {condition} {self.proof})")


class NormalForms(Simplifications):
    def __init__(self, writer: Writer) -> None:
        super().__init__(writer)
        self.spare = {sort: self.f.fresh(sort) for sort in (AGENT, ITEM)}  # variables that no formula has

    def image(self, formula: Formula, images: Images) -> str:
        """`formula`, with the images put in, `↔ f.instance(formula, images)`"""
        return Substitution(self, images).formula(formula)

    def number_image(self, number: Polynomial, images: Images) -> str:
        return Substitution(self, images).number(number)

    def witnessing(self, variable: Name, body: Formula) -> str:
        """`body → f.some(variable, body)`"""
        w = self.writer
        statement = f"{w.formula(body)} → {w.formula(self.f.some(variable, body))}"
        member = w.variable(variable) if variable in self.f.leaves(body) else "Classical.ofNonempty"
        return w.lemma(statement, lambda: f"fun h => {self.some(variable, body)}.1 ⟨{member}, h⟩")

    def some(self, variable: Name, body: Formula) -> str:
        """`(∃ v, body) ↔ f.some(v, body)`"""
        w, found = self.writer, self.f.some(variable, body)
        statement = f"{w.exists(variable, w.formula(body))} ↔ {w.formula(found)}"
        return w.lemma(statement, lambda: self._some(variable, body))

    def _some(self, variable: Name, body: Formula) -> str:
        f, w = self.f, self.writer
        if variable not in f.leaves(body):
            return "some_constant"
        for join, way, law in ((f.all, 1, "some_beside_and"), (f.any, -1, "some_beside_or")):
            parts = {way * part for part in f.conjuncts(way * body)}
            if beside := {part for part in parts if variable not in f.leaves(part)}:
                outside, inside = join(beside), join(parts - beside)
                whole, each = (
                    self.conjunction([outside, x]) if way > 0 else self.disjunction(outside, x)
                    for x in (f.some(variable, inside), inside)
                )
                return (
                    f"{law} (O := {w.formula(outside)}) {self.some(variable, inside)} {whole} {w.each(variable, each)}"
                )
        condition = w.function(variable, w.formula(body))
        for part, proof in sorted(self.conjuncts(body, "h").items()):
            if part > 0 and (other := f.equated(part, variable)):
                is_it = proof if f.parts(part)[0] is variable else f"Eq.symm {proof}"
                at_it = self.image(body, {variable: other})
                return f"some_only_one {condition} {w.member(other)} (fun _ h => {is_it}) {at_it}"
        own = f.bound(variable.sort, set(f.leaves(body)) - {variable})
        return f"exists_congr {w.each(own, self.image(body, {variable: own}))}"

    def worth(self, item: Name, guard: Formula, agent: Member) -> str:
        """`writer.worth(agent, fun item => guard) = f.worth(…)`, for an agent whose row stands for itself."""
        f, w = self.f, self.writer
        found = f.worth(item, guard, agent)

        def proof() -> str:
            if guard == FALSE:
                return f"worth_of_nothing {self.of_nothing(w.member(agent))}"
            if cases := f.told_apart(item, guard):
                atom, one, two = cases
                done = self.choice(atom, f.worth(item, one, agent), f.worth(item, two, agent))
                same, own = w.formula(atom), w.formula(guard)
                each = f"({same} → ({own} ↔ {w.formula(one)})) ∧ (¬{same} → ({own} ↔ {w.formula(two)}))"
                values = f"{self.worth(item, one, agent)} {self.worth(item, two, agent)}"
                return f"worth_by_cases (c := {same}) {values} {done} {w.each(item, w.by_grind(each))}"
            own_item = f.parts(found.variables[0])[0]
            return f"worth_restated rfl {w.each(own_item, self.image(guard, {item: own_item}))} rfl"

        return w.lemma(f"{w.worth(agent, w.function(item, w.formula(guard)))} = {w.number(found)}", proof)

    def factors(self, variable: Name, factor: Polynomial) -> str:
        """`product (fun v => factor) = f.factors(…)`"""
        f, w, found = self.f, self.writer, self.f.factors(variable, factor)
        stated, proof = w.function(variable, w.number(factor)), "product_of_ones"
        if factor is not f.one:
            own, renamed = f.parts(found.variables[0])
            each = w.each(own, self.number_image(factor, {variable: own}))
            proof = f"product_restated {stated} {w.function(own, w.number(renamed))} {each}"
        return w.lemma(f"product {stated} = {w.number(found)}", proof)

    def total(self, variable: Name, guard: Formula, summand: Polynomial) -> str:
        """`total (fun v => when guard summand 0) = f.total(…)`"""
        return self.summed(variable, guard, summand).proof

    def summed(self, variable: Name, guard: Formula, summand: Polynomial) -> Sum:
        f, w = self.f, self.writer
        term, value = when(w.formula(guard), w.number(summand)), w.number(f.total(variable, guard, summand))

        def proof() -> str:
            parts = []
            for monomial, coefficient in summand.terms.items():
                inner = tuple(x for x in monomial if variable in f.leaves(x))
                outer = f.polynomial({tuple(x for x in monomial if x not in inner): coefficient})
                if outer is f.one and len(summand.terms) == 1:
                    return self._total(variable, guard, inner, Sum(term, value, ""))
                parts.append(self.summed(variable, guard, f.product(inner)).times(w.number(outer)))
            return self.added(variable, term, value, parts)

        return Sum(term, value, w.lemma(f"total {w.function(variable, term)} = {value}", proof))

    def added(
        self,
        variable: Name,
        term: str,
        value: str,
        parts: Sequence[Sum],
        for_terms: Iterable[str] = (),
        for_values: Iterable[str] = (),
    ) -> str:
        """The parts' terms add up to the term, and their values to the value, by these hints."""
        w, parts = self.writer, parts or [Sum("(0 : Rat)", "(0 : Rat)", "sum_zero")]
        each = self.equal(term, " + ".join(part.term for part in parts), for_terms)
        done = self.equal(" + ".join(part.value for part in parts), value, for_values)
        together = folded("sum_add", [part.proof for part in parts])
        return f"sum_restated {w.function(variable, term)} {together} {done} {w.each(variable, each)}"

    def point(self, variable: Name, member: Member, value: str) -> Sum:
        w = self.writer
        return Sum(
            when(f"({w.variable(variable)} = {w.member(member)})", value),
            value,
            f"(sum_point {w.member(member)} {value})",
        )

    def term(self, variable: Name, guard: Formula, summand: Polynomial, member: Member) -> str:
        """`when guard summand 0`, at the member, `= f.term(…)`"""
        f, w, at = self.f, self.writer, {variable: member}
        env, condition, amount = {variable: w.member(member)}, f.instance(guard, at), f.polynomial_instance(summand, at)
        stated = when(w.formula(guard, env), w.number(summand, env))
        found = w.number(f.term(variable, guard, summand, member))
        if stated == found:
            return "rfl"
        parts = f"{self.image(guard, at)} {self.number_image(summand, at)} rfl {self.choice(condition, amount, f.zero)}"
        return w.lemma(f"{stated} = {found}", f"when_restated {parts}")

    def _total(self, variable: Name, guard: Formula, measure: Monomial, goal: Sum) -> str:
        f, w, summand = self.f, self.writer, self.f.product(measure)

        def from_parts(*parts: Sum, for_terms: Iterable[str] = (), for_values: Iterable[str] = ()) -> str:
            return self.added(variable, goal.term, goal.value, parts, for_terms, for_values)

        def within(region: Formula, amount: Polynomial = summand) -> Sum:
            return self.summed(variable, region, amount)

        signs = self.arithmetic([summand], [guard])
        if guard == FALSE:
            return from_parts()
        if outer := {part for part in f.conjuncts(guard) if variable not in f.leaves(part)}:
            return from_parts(within(f.all(f.conjuncts(guard) - outer)).only_if(w.formula(f.all(outer))))
        if factor := f.factor_with_cases(variable, measure):
            (_, condition, *options), others = f.nodes[factor], f.product(without(measure, factor))
            cases = zip((condition, -condition), options, strict=True)
            return from_parts(*(within(f.both(guard, c), f.times(others, x)) for c, x in cases))
        for atom in f.reached([guard, *measure]):
            if special := f.equated(atom, variable):
                apart, at = Rewriting(f, {atom: FALSE}.get), {variable: w.member(special)}
                both = (guard, summand), (apart.formula(guard), apart.term(measure))
                own, usual = (when(w.formula(region, at), w.number(amount, at)) for region, amount in both)
                terms = [self.term(variable, *each, special) for each in both]
                correction = self.point(variable, special, f"({own} - {usual})")
                return from_parts(within(*both[1]), correction, for_terms=signs, for_values=terms)
        if variable.sort == ITEM and (told_apart := f.told_apart(variable, guard)):
            atom, one, two = told_apart
            return from_parts(within(one).only_if(w.formula(atom)), within(two).only_if(w.formula(-atom)))
        if owns := f.bundle_in(variable, guard, measure):
            item, held, worth = f.parts(measure[0])
            whole = self.summed(item, f.all(f.conjuncts(held) - {owns}), f.product(worth))
            share = when(w.formula(held), w.monomial(worth))
            each = w.each(variable, w.each(item, self.equal(share, when(w.formula(owns), whole.term))))
            shares = w.function(variable, w.function(item, share), "i")
            return f"sum_over_bundles {w.member(f.parts(owns)[0])} {shares} {whole.proof} {each}"
        own_variable = f.bound(variable.sort, {leaf for x in (guard, *measure) for leaf in f.leaves(x)} - {variable})
        if own_variable is variable:
            return "rfl"
        return self.total_of_image(guard, summand, own_variable, Substitution(self, {variable: own_variable}))

    def total_of_image(self, guard: Formula, summand: Polynomial, own: Name, change: Substitution) -> str:
        f, w = self.f, self.writer
        stated = w.function(own, when(w.formula(guard, change.env), w.number(summand, change.env)))
        each = f"when_restated {change.formula(guard)} {change.number(summand)} rfl rfl"
        renamed = self.total(own, f.instance(guard, change.images), f.polynomial_instance(summand, change.images))
        return f"sum_restated {stated} {renamed} rfl {w.each(own, each)}"
