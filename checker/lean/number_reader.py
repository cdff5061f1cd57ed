"""Reading numbers as any_size/translation.py does, rule for rule."""

from collections.abc import Callable, Iterator
from functools import partial, reduce
from itertools import product

from checker.engines.any_size.logic import Member
from checker.engines.any_size.reasons import Reason
from checker.engines.formulas.arithmetic import Ratio, Symbolic
from checker.engines.formulas.formulas import FALSE, TRUE, Polynomial
from checker.language.tree import AGENT, ALLOCATION, ITEM, Node, never_empty
from checker.lean.comparison_reader import ComparisonReader, Number, options_of, related
from checker.lean.readings import HOLDS, Amount, Element, Elements, Truth, nested
from checker.lean.truth_reader import refusal

_OPERATIONS = {
    "add": ("plus {} {}", "plus_congr"),
    "subtract": ("minus {} {}", "minus_congr"),
    "multiply": ("times {} {}", "times_congr"),
    "divide": ("{} / {}", "over_congr"),
    "negate": ("-{}", "negated_congr"),
    "abs": ("when ({0} < 0) (-{0}) {0}", "absolute_congr"),
    "maximum": ("when ({0} < {1}) {1} {0}", "max_congr"),
    "minimum": ("when ({1} < {0}) {1} {0}", "min_congr"),
}
_ZERO, _ONE = Amount("(0 : Rat)"), Amount("(1 : Rat)")


class NumberReader(ComparisonReader):
    def number(self, node: Node, at: Elements) -> Number:
        node = self.statements.conditions.finite(node)
        value = self.translated(node, at)  # first, so that atoms are made in the translator's order
        amount = self._amount(node.bare, at)
        if node.op == "named":
            amount = amount._replace(proof=self.shared(node, at, f"= {amount.text}", amount.proof))
        return amount, value

    def _amount(self, node: Node, at: Elements) -> Amount:
        f, w, args = self.f, self.writer, node.args
        match node.op:
            case "number":
                return Amount(f"({node.data} : Rat)")
            case "n" | "m":
                return self._size(AGENT if node.op == "n" else ITEM)
            case "utility" if f.model.additive:
                return self._utility(self.member(args[1], at), self.member(args[2], at))[0]
            case "utility":
                item = self.member(args[2], at)
                return self._worth(node, self.member(args[1], at), lambda o: self.equal(o.value, item))
            case "value":
                return self._worth(node, self.member(args[1], at), partial(self.guard, args[2], at=at))
            case "entitlement":
                return self._weight(self.element(self.member(args[1], at)))[0]
            case "weight":
                whole = self._size(AGENT) if f.model.weights is None else self._total(node, AGENT, None, self._weight)
                share = self.operation(
                    *_OPERATIONS["divide"], self._weight(self.element(self.member(args[1], at)))[0], whole
                )
                factors = self.translator.numbers.flat(self.translated(node, at)).factors
                return share._replace(hints=tuple(self.forms.arithmetic(factors)))
            case "paid":
                return Amount(f"({at[args[0].bare].text} {w.member(self.member(args[1], at))})")
            case "position":
                member = self.member(args[0], at)
                return Amount(w.number(f.position(member)), "(by decide +kernel)" if isinstance(member, int) else "rfl")
            case "when":
                then, otherwise = (self._operand(x, self.number(x, at)) for x in args[1:])
                return self.choice(self.truth(args[0], at), then, otherwise)
            case "count" | "total" | "product":
                return self._folded(node, at)
            case "smallest" | "largest":
                return self._extreme(node, at)
            case op if op in _OPERATIONS:
                return self._operation(node, [self.number(arg, at) for arg in args])
        raise refusal(node, "is a kind of term")

    def _operation(self, node: Node, numbers: list[Number]) -> Amount:
        arithmetic, (shape, law) = self.translator.numbers, _OPERATIONS[node.op]
        operand = self._plain if node.op in ("multiply", "divide") else self._operand
        amounts, values = [operand(node, number) for number in numbers], [value for _, value in numbers]
        if node.op == "divide" and values[1] == arithmetic.one and amounts[1].text == _ONE.text:  # an equal weight
            return amounts[0]._replace(proof=f"(over_one {amounts[0].proof} {amounts[1].proof})")
        if node.op == "abs" and isinstance(value := values[0], Ratio) and value.factors:
            top = Amount(shape.format(self.writer.number(value.top)), hints=tuple(self.forms.arithmetic([value.top])))
            top = self._exactly(node, top, arithmetic.absolute(Ratio(value.top)))
            proof = (
                f"(absolute_over {self._is_positive(value)} {self._exactly(node, amounts[0], value).proof} {top.proof})"
            )
            return Amount(f"({top.text} / {self._divisor(value)})", proof)
        amount = reduce(partial(self.operation, shape, law), amounts)
        if node.op in ("abs", "negate"):
            amount = self.operation(shape, law, amount)
        pairs: list[tuple[Symbolic, Symbolic]] = [(arithmetic.zero, values[-1])] if node.op in ("abs", "divide") else []
        if node.op in ("minimum", "maximum"):
            pairs = [(x, y) for place, x in enumerate(values) for y in values[:place]]
        if node.op == "divide":
            risk = self.f.either(amount.divides_by_zero, arithmetic.equal(values[1], arithmetic.zero))
            amount = amount._replace(divides_by_zero=risk)
        return amount._replace(hints=(*amount.hints, *(hint for pair in pairs for hint in self._order(*pair))))

    def _plain(self, node: Node, number: Number) -> Amount:
        """Cases are settled before a product or a long sum, where `grind` would try each with each."""
        amount, value = number
        if amount.divides_by_zero != FALSE or "when" not in amount.text:
            return self._operand(node, number)
        hints = self._positive(self.translator.numbers.flat(value))
        return self._exactly(node, amount, value)._replace(hints=(*amount.hints, *hints))

    def _size(self, sort: str) -> Amount:
        if sort == AGENT and self.f.agents:
            return Amount(f"({self.f.agents} : Rat)")
        return Amount(self.writer.number(self.f.size(sort)), "(Eq.symm sum_size)")

    def _same_row(self, agent: Member) -> str:
        """A proof that her row is that of the agent who stands for her."""
        w, other = self.writer, self.f.alike(agent)
        if other == agent:
            return "rfl"
        row = "p.u" if self.f.model.additive else "p.v"
        if self.f.agents:
            return w.assume(f"{row} {w.member(agent)} = {row} {w.member(other)}")
        return f"({w.assume(f'∀ ξ, {row} ξ = {row} {w.member(other)}')} {w.member(agent)})"

    def _utility(self, agent: Member, item: Member) -> Number:
        f, w, same = self.f, self.writer, self._same_row(agent)
        text = f"(p.u {w.member(f.alike(agent))} {w.member(item)})"
        value = f.scale(f.utility(agent, item), -1 if f.model.sign < 0 else 1)
        return Amount(text, same if same == "rfl" else f"(congrFun {same} {w.member(item)})"), Ratio(value)

    def _weight(self, agent: Element) -> Number:
        weight = self.f.weight(agent.value)
        listed = "(by have := p.w_listed; simp [List.finRange_succ] at this; grind)"
        return Amount(self.writer.number(weight), listed if self.f.model.listed_weights else "rfl"), Ratio(weight)

    def _worth(self, node: Node, agent: Member, guard: Callable[[Element], Truth]) -> Amount:
        f, w = self.f, self.writer
        if f.model.additive:
            return self._total(node, ITEM, guard, lambda item: self._utility(agent, item.value))
        item = self.f.fresh(ITEM)
        inside = self.settled(guard(self.element(item)))
        text, normal = (
            w.number(f.worth(item, inside.formula, agent)),
            self.forms.worth(item, inside.formula, f.alike(agent)),
        )
        law, text = ("cost_is", f"(-{text})") if f.model.sign < 0 else ("worth_is", text)
        return Amount(
            text, f"({law} (p.v {w.member(agent)}) {self._same_row(agent)} {normal} {w.each(item, inside.proof)})"
        )

    def _folded(self, node: Node, at: Elements) -> Amount:
        domain, f = node.args[0], self.f
        if (sort := domain.sort[:-1]) not in (AGENT, ITEM):
            raise refusal(node, "adds up over allocations or subsets")
        guard = partial(self.guard, domain, at=at) if self.has_guard(domain) else None

        def body(x: Element) -> Number:
            return (_ONE, Ratio(f.one)) if node.op == "count" else self.number(node.args[2], {**at, node.args[1]: x})

        if node.op != "product":
            return self._total(node, sort, guard, body)
        if sort == AGENT and f.agents:
            return self._in_turn(node, "multiply", guard, body)
        variable = self.f.fresh(sort)
        (amount, value), x = body(self.element(variable)), self.element(variable)
        if guard:
            inside = self.settled(guard(x))
            amount = self.choice(inside, amount, _ONE)
            value = self.translator.numbers.choose(inside.formula, value, Ratio(f.one))
        factor = self.translator.numbers.flat(value).top
        each = self.writer.each(variable, self._exactly(node, amount, value).proof)
        normal = self.forms.factors(variable, factor)
        return Amount(self.writer.number(f.factors(variable, factor)), f"(product_each {normal} {each})")

    def _total(
        self, node: Node, sort: str, guard: Callable[[Element], Truth] | None, body: Callable[[Element], Number]
    ) -> Amount:
        f, w = self.f, self.writer
        if sort == AGENT and f.agents:
            return self._in_turn(node, "add", guard, body)
        variable = self.f.fresh(sort)
        inside = self.settled(guard(self.element(variable))) if guard else HOLDS
        amount, value = body(self.element(variable))
        value = amount.total or value  # translated alone, an inner sum may have its absolute values turned round
        term, flat = self._exactly(node, amount, value), self.translator.numbers.flat(value)
        law = f"total_of_quotients {self._divisor(flat)}" if flat.factors else "total_guarded"
        normal = self.forms.total(variable, inside.formula, flat.top)
        proof = f"({law} {normal} {w.each(variable, inside.proof)} {w.each(variable, term.proof)})"
        total = flat._replace(top=f.total(variable, inside.formula, flat.top))
        proof = proof if guard else f"(total_unguarded {proof})"
        return Amount(self._quotient(total), proof, tuple(self._positive(flat)), total=total)

    # Listed agents

    def _in_turn(
        self, node: Node, op: str, guard: Callable[[Element], Truth] | None, body: Callable[[Element], Number]
    ) -> Amount:
        """A sum or a product."""
        neutral, fold = (_ZERO, "total") if op == "add" else (_ONE, "product")
        join, numbers = partial(self.operation, *_OPERATIONS[op]), [body(i) for i in self.listed]
        terms = [self._plain(node, number) for number in numbers]
        if guard:
            terms = [self.choice(guard(i), term, neutral) for i, term in zip(self.listed, terms, strict=True)]
        spelled = nested([*(Amount(f"(φ {i.text})") for i in self.listed), neutral], join)
        law = self.writer.lemma(f"∀ {{φ : Fin n → Rat}}, {fold} φ = {spelled.text}", "rfl")
        amount = nested([*terms, neutral], join)
        joined = (hint for option in options_of(numbers[0][1]) for hint in self._bundles_joined(option.top))
        return amount._replace(proof=f"(Eq.trans {law} {amount.proof})", hints=(*amount.hints, *joined))

    def _bundles_joined(self, of_the_first: Polynomial) -> Iterator[str]:
        """For `Sums.with_bundles_joined`: the bundles of a complete allocation hold each item once."""
        f, w = self.f, self.writer
        for atom in of_the_first.variables:
            if f.kind(atom) != "sum":
                continue
            item, guard, measure = f.parts(atom)
            if guard < 0 or f.kind(guard) != "owns" or f.parts(guard)[1:] != (item, 0):
                continue
            if (allocation := f.parts(guard)[0]).sort == ALLOCATION and item not in allocation.leaves:
                shares = [
                    self.forms.summed(item, f.owns(allocation, item, i.value), f.product(measure)) for i in self.listed
                ]
                whole, added = self.forms.summed(item, TRUE, f.product(measure)), " + ".join(x.value for x in shares)
                laws, o = f"{w.member(allocation)}.2", w.variable(item)
                owners = [
                    f"({laws}.1 {o} {i.text} {j.text})" for i, j in product(self.listed, repeat=2) if i.value < j.value
                ]
                owners.append(f"(Iff.mp {self.some_is_listed} ({laws}.2 {o}))")
                yield w.lemma(
                    f"{whole.value} = {added}",
                    f"Eq.trans (Eq.symm {whole.proof}) ({self.forms.added(item, whole.term, added, shares, owners)})",
                )

    def _best_listed(self, node: Node, at: Elements) -> Amount:
        """The first score that none beats."""
        (domain, variable, body, *default), relation = node.args, "<=" if node.op == "smallest" else ">="

        def first_best(options: list[tuple[Truth, Amount]], otherwise: Amount) -> Amount:
            for place, (guard, score) in reversed(list(enumerate(options))):
                beats = (self.implies(other, related(relation, score, rival)) for other, rival in options[place + 1 :])
                otherwise = self.choice(nested([guard, *beats], self.both), score, otherwise)
            return otherwise

        spelled = first_best(
            [(HOLDS._replace(text=f"(ψ {i.text})"), Amount(f"(φ {i.text})")) for i in self.listed], Amount("δ")
        )
        known = "smallest_is_least" if node.op == "smallest" else "largest_is_greatest"
        each = "".join(f"have := η {i.text}; " for i in self.listed)
        law = self.writer.lemma(
            f"∀ {{ψ : Fin n → Prop}} {{_ : DecidablePred ψ}} {{φ δ}}, {node.op} ψ φ δ = {spelled.text}",
            f"fun {{ψ κ φ δ}} => (@{known} _ _ ψ κ φ δ).elim (fun ⟨η, _⟩ => by {each}grind) "
            f"fun ⟨ξ, _, _, η⟩ => by {each}have := {self.is_listed} ξ; grind",
        )
        guards = [self.guard(domain, i, at) for i in self.listed]
        if not default and not any(guard.formula == TRUE for guard in guards) and not never_empty(domain):
            raise refusal(node, "may have no member")
        scores = [self.number(body, {**at, variable: i}) for i in self.listed]
        otherwise = [self.number(x, at) for x in default] or [(_ZERO, self.translator.numbers.zero)]
        amounts = [self._operand(node, number) for number in [*scores, *otherwise]]
        amount = first_best(list(zip(guards, amounts, strict=False)), amounts[-1])
        order = (hint for place, x in enumerate(scores) for y in scores[:place] for hint in self._order(x[1], y[1]))
        return amount._replace(proof=f"(Eq.trans {law} {amount.proof})", hints=(*amount.hints, *order))

    # The least and the greatest

    def _extreme(self, node: Node, at: Elements) -> Amount:
        (domain, variable, body, *default), w = node.args, self.writer
        if self.translated(domain, at).listed is not None:
            return self._best_listed(node, at)
        inhabited = self._inhabited(node, at)
        member = self.f.fresh(self.sort_of(domain))
        x = self.standing_for(domain, member, at)
        unbeaten = self.every(domain, at, lambda other: self.no_worse(node, x, other, at))
        is_best = self.settled(self.both(self.guard(domain, x, at), unbeaten))
        name = self.f.chosen(member, inhabited.formula, is_best.formula, Reason.BEST)
        assert name.choice is not None
        own, condition = name.choice.variable, w.formula(name.choice.body)
        renamed = self.forms.image(is_best.formula, {member: own})
        each = f"(each_through {w.each(own, renamed)} {w.each(member, is_best.proof)})"
        best = self._operand(node, self.number(body, {**at, variable: self.standing_for(domain, name, at)}))
        otherwise = _ZERO._replace(proof="(fun η => (η trivial).elim)")
        if inhabited.formula != TRUE:
            otherwise = self._operand(node, self.number(default[0], at))
            otherwise = otherwise._replace(proof=f"(fun _ => {otherwise.proof})")
        law = f"{node.op}_at {self.cover(domain, own, at)} {w.function(own, condition)} {w.member(name)} rfl"
        return self.choice(inhabited, best, otherwise, f"{law} {each}")
