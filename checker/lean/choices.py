"""That each chosen name meets its condition: by the law that chose it, some member does."""

from collections.abc import Callable, Iterable, Iterator
from functools import reduce

from checker.engines.any_size.logic import Choice, Images, Member, Name
from checker.engines.any_size.reasons import Reason
from checker.engines.any_size.translation import Domain
from checker.engines.budget import GaveUpError
from checker.engines.formulas.arithmetic import Arithmetic, Ratio, Symbolic
from checker.engines.formulas.formulas import FALSE, POSITIVE, TRUE, Formula, Polynomial
from checker.language.tree import AGENT
from checker.lean.formulas import GIVEN
from checker.lean.normal_forms import NormalForms
from checker.lean.rests import Rests
from checker.lean.substitutions import Substitution


def no_law_for(reason: Reason) -> GaveUpError:
    return GaveUpError(f"its proof uses a law that is not written in Lean: {reason.value}")


class Choices:
    def __init__(self, forms: NormalForms, numbers: Arithmetic) -> None:
        self.forms, self.writer, self.f, self.numbers = forms, forms.writer, forms.f, numbers
        self.rests = Rests(forms, self.specification)

    def specification(self, name: Name) -> str:
        """`premise → the body at the name`"""
        w, (variable, premise, body, _) = self.writer, _choice(name)
        statement = f"{w.formula(premise)} → {w.formula(self.f.instance(body, {variable: name}))}"

        def proof() -> str:
            meets = f"(Classical.epsilon_spec ({self._exists(name)} h))"
            stated, image = w.formula(body, {variable: w.member(name)}), self.forms.image(body, {variable: name})
            return f"fun h => (show {stated} ↔ _ from {image}).1 {meets}"

        return w.lemma(statement, proof)

    def _exists(self, name: Name) -> str:
        w, (variable, premise, body, _) = self.writer, _choice(name)
        return w.lemma(f"{w.formula(premise)} → {w.exists(variable, w.formula(body))}", lambda: self._by_its_law(name))

    def _by_its_law(self, name: Name) -> str:
        f, w, (variable, premise, body, reason) = self.f, self.writer, _choice(name)
        if f.some(variable, body) == premise:
            return f"{self.forms.some(variable, body)}.2"
        if reason in (Reason.AN_OWNER, Reason.NEXT_ON_CYCLE) and body > 0 and f.kind(body) == "owns":
            allocation, item = (w.member(part) for part in f.parts(body)[:2])
            if reason is Reason.NEXT_ON_CYCLE:
                return f"fun _ => next_exists {allocation} {item}"
            return f"fun _ => {allocation}.2.2 {item}" if premise == TRUE else "id"
        if name.origin and not name.about:
            return self._as_an_instance(name, *name.origin)
        laws: dict[Reason, Callable[..., str]] = {
            Reason.POSITIVE_TERM: self._positive_term,
            Reason.BEST_RATIO: self._best_ratio,
            Reason.AVERAGE: self._average,
            Reason.BEST: self._best,
            Reason.CYCLE: self._cycle,
        }
        if reason not in laws or not name.about:
            raise no_law_for(reason)
        return laws[reason](name, *name.about)

    def _meeting(self, name: Name, variable: Name, stated: str, hints: Iterable[str]) -> str:
        """From `∃ v, stated` to the name's own condition, which follows from it by the hints."""
        w, (own, _, body, _) = self.writer, _choice(name)
        at = self.forms.image(body, {own: variable})
        meets = w.by_grind(f"{stated} → {w.formula(self.f.instance(body, {own: variable}))}", hints)
        back = w.backwards(w.formula(body, {own: w.variable(variable)}), at)
        return f"Exists.imp {w.each(variable, f'fun k => {back} ({meets} k)')}"

    def _as_an_instance(self, name: Name, general: Name, images: Images) -> str:
        f, w, (variable, premise, body, reason) = self.f, self.writer, _choice(general)
        if any(image is not leaf and not leaf.is_variable for leaf, image in images.items()):
            raise no_law_for(reason)
        own, inner = f.under(variable, images)
        outer, change = Substitution(self.forms, images), Substitution(self.forms, inner)
        leaves = [leaf for leaf in images if leaf.is_variable]
        law = self._exists(general)
        for leaf in reversed(leaves):
            law = w.each(leaf, law)
        wanted, holds = w.formula(_choice(name).premise), f.instance(premise, images)
        found = f"({law} {' '.join(outer.env[leaf] for leaf in leaves)})"
        follows = w.by_grind(f"{wanted} → {w.formula(holds)}")
        is_met = f"({w.backwards(w.formula(premise, outer.env), outer.formula(premise))} ({follows} h))"
        carried = w.each(own, f"(show {w.formula(body, change.env)} ↔ _ from {change.formula(body)}).1")
        meeting = self._meeting(name, own, w.formula(f.instance(body, inner)), [])
        complete = f"have {GIVEN} := {w.by_grind(f'{wanted} → {outer.given}')} h; " if outer.given else ""
        return f"fun h => {complete}{meeting} (Exists.imp {carried} ({found} {is_met}))"

    def _positive_term(
        self, name: Name, variable: Name, guard: Formula, summand: Polynomial, apart: tuple[Name, ...]
    ) -> str:
        f, forms, rest = self.f, self.forms, self.rests.rest(variable, guard, summand, apart)
        hints = [self.rests.is_outside(variable, apart), forms.comparison("positive", summand)]
        is_positive = forms.comparison("positive", amount := f.rest(variable, guard, summand, apart))
        premise = f"({self.writer.backwards(f'0 < {self.writer.number(amount)}', is_positive)} h)"
        meeting = self._meeting(name, variable, f"0 < {rest.term}", hints)
        return f"fun h => {meeting} (positive_term {rest.proof} {premise})"

    def _best_ratio(self, name: Name, item: Name, guard: Formula, x: Polynomial, y: Polynomial) -> str:
        f, w, forms = self.f, self.writer, self.forms
        sums, wholes = [forms.summed(item, guard, z) for z in (x, y)], [f.total(item, guard, z) for z in (x, y)]
        gap = f"{w.number(y)} * {sums[0].value} - {w.number(x)} * {sums[1].value}"
        hints = forms.arithmetic([x, f.sum([f.times(y, wholes[0])], [f.times(x, wholes[1])])])
        meeting = self._meeting(name, item, f"({w.formula(guard)} ∧ 0 < {w.number(x)} ∧ ¬0 < {gap})", hints)
        parts = [w.function(item, text) for text in (w.formula(guard), w.number(x), w.number(y))]
        parts += [each.proof for each in sums] + [w.each(item, forms.sign_of(z)) for z in (x, y)]
        premise = w.backwards(f"0 < {sums[0].value}", forms.comparison("positive", wholes[0]))
        return f"fun h => {meeting} (best_ratio_exists {' '.join(parts)} ({premise} h))"

    def _average(self, name: Name, allocation: Name, item: Name, worth: Polynomial, way: int) -> str:
        f, w, agent = self.f, self.writer, self.f.bound(AGENT)
        bundle, size = f.total(item, f.owns(allocation, item, agent), worth), f.size(AGENT)
        each = self.forms.summed(agent, TRUE, bundle)
        gap = f.scale(f.sum([f.times(size, bundle)], [f.total(item, TRUE, worth)]), way)
        stated = f"¬0 < ({way} : Rat) * ({w.number(size)} * {w.number(bundle)} + -1 * {each.value})"
        meeting = self._meeting(name, agent, stated, self.forms.arithmetic([gap]))
        law = f"average_exists (size := {w.number(size)}) (without_when {each.proof}) sum_size ({way})"
        return f"fun _ => {meeting} ({law})"

    def _best(self, name: Name, best: Domain | Callable[[Name], Polynomial]) -> str:
        """`best` is a domain of best members, or else a score for all allocations."""
        f, w, forms = self.f, self.writer, self.forms
        ranked = best.best_of if isinstance(best, Domain) else (Domain(name.sort), lambda x: Ratio(best(x)), ">")
        assert ranked is not None
        (wider, score, relation), own, rival = ranked, f.fresh(name.sort), f.fresh(name.sort)
        member, other = (wider.condition(wider.value(x)) for x in (own, rival))
        scores = [score(wider.value(x)) for x in (own, rival)]
        beats = f.both(other, self.numbers.compare(relation, scores[1], scores[0]))
        renaming = Substitution(forms, {own: rival})
        worth, at_most, hints = self._ranking(scores[0], own, renaming, relation)
        no_better = f"{w.formula(member, renaming.env)} → {at_most}"
        hints += [renaming.formula(member), *forms.arithmetic(formulas=[beats])]
        each = w.each(rival, f"{w.by_grind(f'({no_better}) → ¬{w.formula(beats)}', hints)} (h {w.variable(rival)})")
        unbeaten = w.definition("Prop", f"∀ y : {w.type_of(name.sort)}, {w.bind(rival, no_better, 'y')}")
        statement = f"{unbeaten} → ¬{w.formula(f.some(rival, beats))}"
        nobody_beats = w.lemma(statement, f"fun h k => ({forms.some(rival, beats)}.2 k).elim {each}")
        meeting = self._meeting(name, own, f"{w.formula(member)} ∧ {unbeaten}", [nobody_beats])
        inhabited = f"{w.formula(_choice(name).premise)} → {w.formula(f.some(own, member))}"
        some = f"{forms.some(own, member)}.2 ({w.by_grind(inhabited, self._inhabited(wider, own))} h)"
        law = "best_exists" if relation == ">" else "least_exists"
        return f"fun h => {meeting} ({law} {w.function(own, w.formula(member))} {w.function(own, worth)} ({some}))"

    def _ranking(self, score: Symbolic, own: Name, rival: Substitution, relation: str) -> tuple[str, str, list[str]]:
        """A number that ranks the members as the score does, that the rival's is no better, and hints on that."""
        f, w, (top, divisors, infinite) = self.f, self.writer, self.numbers.flat(score)
        varying = [factor for factor in divisors if any(own in f.leaves(x) for x in factor.variables)]
        bottom = reduce(f.times, varying, f.one)
        if infinite != FALSE or f.sign(bottom) != POSITIVE:
            raise GaveUpError("its proof takes the best by a score that may be infinite, or may divide by 0")
        tops, bottoms = ([w.number(x), w.number(x, rival.env)] for x in (top, bottom))
        ranks = [f"({x} / {y})" for x, y in zip(tops, bottoms, strict=True)] if varying else tops
        low, high = (1, 0) if relation == ">" else (0, 1)
        hints, (top_there, bottom_there) = (
            [rival.number(top)],
            (f.polynomial_instance(x, rival.images) for x in (top, bottom)),
        )
        if varying:
            is_positive = self.forms.sign_of(bottom, "<")
            signs = is_positive, w.bind(own, is_positive, rival.env[own])
            hints += [
                f"(quotients_compare (a := {tops[high]}) (c := {tops[low]}) {signs[high]} {signs[low]})",
                rival.number(bottom),
            ]
        hints += self.forms.arithmetic([f.sum([f.times(top, bottom_there)], [f.times(top_there, bottom)])])
        return ranks[0], f"{ranks[low]} ≤ {ranks[high]}", hints

    def _inhabited(self, domain: Domain, variable: Name) -> Iterator[str]:
        """The best members of a domain that is never empty are taken to exist without a word."""
        w, member = self.writer, domain.condition(domain.value(variable))
        if domain.example and (example := domain.example()).choice:
            yield self.specification(example)
            yield w.bind(variable, self.forms.witnessing(variable, member), w.member(example))
            yield self.forms.image(member, {variable: example})

    def _cycle(self, name: Name, wants: Callable[[Member, Member], Formula]) -> str:
        f, w, forms = self.f, self.writer, self.forms
        i, j, cycle = f.fresh(AGENT), f.fresh(AGENT), f.fresh(name.sort)
        wish, following = wants(i, j), f.next_on(cycle, i)
        edge, is_on = f.both(-f.same(i, j), wish), -f.same(i, following)
        unwilling = f.both(is_on, -wants(i, following))
        first, second, after = w.variable(i), w.variable(j), w.member(following)
        relation = w.function(i, w.function(j, w.formula(wish)), "i")
        is_edge = w.by_grind(f"{first} ≠ {second} ∧ {w.formula(wish)} ↔ {w.formula(edge)}")

        def nobody(outer: Name, inner: Name) -> str:
            has_one = f"some_restated _ {forms.some(inner, edge)} {w.each(inner, is_edge)}"
            each = forms.denial(f.some(inner, edge), f"({has_one})")
            return f"(some_restated _ {forms.some(outer, -f.some(inner, edge))} {w.each(outer, each)})"

        content, unwanted = (w.formula(f.some(x, -f.some(y, edge))) for x, y in ((i, j), (j, i)))
        premise = w.by_grind(f"{w.formula(_choice(name).premise)} → ¬({content} ∧ {unwanted})")
        leads, own = self.specification(following), w.variable(cycle)
        moves = w.by_grind(
            f"¬{own}.1 {first} {first} → {w.formula(f.some(i, is_on))}", [leads, forms.witnessing(i, is_on)]
        )
        image = forms.image(wish, {j: following})
        willing = w.by_grind(
            f"({own}.1 {first} {after} → {first} ≠ {after} → {w.formula(wish, {j: after})}) → ¬{w.formula(unwilling)}",
            [leads, image],
        )
        is_wanted = f"{w.formula(f.some(i, is_on))} ∧ ¬{w.formula(f.some(i, unwilling))}"
        nobody_unwilling = (
            f"fun u => ({forms.some(i, unwilling)}.2 u).elim {w.each(i, f'{willing} (k.2 {first} {after})')}"
        )
        found = w.each(cycle, f"fun k => (⟨k.1.elim {w.each(i, moves)}, {nobody_unwilling}⟩ : {is_wanted})")
        law = f"cycle_unless {relation} {nobody(i, j)} {nobody(j, i)} ({premise} h)"
        return f"fun h => {self._meeting(name, cycle, is_wanted, [])} (Exists.imp {found} ({law}))"


def _choice(name: Name) -> Choice:
    assert name.choice is not None
    return name.choice
