"""A case's facts contradict each other, in Lean. Each law gives hints, from which `grind` gets its fact."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

from checker.engines.any_size.frame import Summed
from checker.engines.any_size.laws import apart_from, named_factors, sign_of_product, some_item
from checker.engines.any_size.logic import Member, Name
from checker.engines.any_size.proofs import Refutation, linear_core
from checker.engines.any_size.reasons import Fact, Reason
from checker.engines.budget import GaveUpError
from checker.engines.formulas.formulas import FALSE, TRUE, Formula, Monomial, Polynomial, without
from checker.language.tree import AGENT, ITEM
from checker.lean.case_analysis import CaseAnalysis, Implication
from checker.lean.choices import Choices, no_law_for
from checker.lean.formulas import GIVEN, Writer, when
from checker.lean.normal_forms import NormalForms, Sum
from checker.lean.simplifications import folded
from checker.lean.substitutions import Substitution

Hints = Iterator[str]


def contradiction(writer: Writer, refutation: Refutation) -> str:
    """A proof of `premise₁ → … → False`. Raises GaveUpError."""
    if not refutation.is_linear:
        refutation = replace(refutation, facts=_multiplied_out(refutation))
    laws = _Laws(NormalForms(writer), refutation)
    given = {formula: f"h{k}" for k, (_, formula) in enumerate(refutation.premises)}
    known = [
        Implication(None, fact.formula, given[fact.formula]) if fact.formula in given else laws.proved(fact)
        for fact in refutation.facts
    ]
    statement = " → ".join([*(writer.formula(formula) for _, formula in refutation.premises), "False"])
    assuming = "".join(f"fun h{k} => " for k in range(len(refutation.premises)))
    return writer.lemma(statement, assuming + CaseAnalysis(laws.forms, known).proof())


def _multiplied_out(refutation: Refutation) -> list[Fact]:
    """Facts that contradict each other linearly. A comparison is multiplied by what its unknowns are elsewhere."""
    f, facts = refutation.f, refutation.facts
    compared = [f.nodes[x][1] for x in f.reached(fact.formula for fact in facts) if f.kind(x) in ("positive", "zero")]
    products = dict.fromkeys(monomial for number in compared for monomial in number.terms if len(monomial) > 1)
    pairs = dict.fromkeys(
        (number, f.variable(factor))
        for number in compared
        for product in products
        for factor in product
        if without(product, factor) in number.terms
    )
    if (core := linear_core(f, [*facts, *(sign_of_product(f, *pair) for pair in pairs)], f.budget)) is None:
        raise GaveUpError("its proof rests on the solver's reasoning about products")
    return core


class _Laws:
    def __init__(self, forms: NormalForms, refutation: Refutation) -> None:
        self.forms, self.writer, self.f, self.frame = forms, forms.writer, forms.f, refutation.frame
        self.choices = Choices(forms, refutation.translator.numbers)
        self.rests = self.choices.rests
        for index in self.f.reached(fact.formula for fact in refutation.facts):
            if self.f.kind(index) == "lump":
                variable, _, measure = self.frame.cells[index]
                text = self.writer.definition("Rat", f"total {self.writer.function(variable, self._share(index))}")
                self.writer.lumps[index] = text, variable, measure

    def proved(self, fact: Fact) -> Implication:
        f, w = self.f, self.writer
        if (
            fact.reason is Reason.INSTANCE
            and isinstance(member := fact.about[1], Name)
            and member.sort in (AGENT, ITEM)
        ):
            return Implication(f.body_at(*fact.about), fact.about[0], next(self._instance(*fact.about)))
        if len(fact.about) == 1 and isinstance(name := fact.about[0], Name) and (choice := name.choice):
            meets = f.instance(choice.body, {choice.variable: name})
            return Implication(choice.premise, meets, self.choices.specification(name))
        hints = [*self._hints(fact), *self.forms.arithmetic(formulas=[fact.formula])]
        return Implication(None, fact.formula, w.by_grind(w.formula(fact.formula), [*hints, *w.differences()]))

    def _hints(self, fact: Fact) -> Hints:
        on_arguments: dict[Reason, Callable[..., Hints]] = {
            Reason.INSTANCE: self._instance,
            Reason.COMPLETE: self._instance,
            Reason.EQUAL_NAMES: self._equal_names,
            Reason.REST: self._rest,
            Reason.WHOLE: self._whole,
            Reason.SUMMED: self._summed,
            Reason.CELLS: self._cells,
            Reason.SIGNS: self._signs,
            Reason.INCLUSION: self._inclusion,
            Reason.SWAPPED_SUMS: self._swapped,
            Reason.FEW_TERMS: self._few_terms,
            Reason.PRODUCT_SIGN: self._product_sign,
            Reason.FEW_FACTORS: self._few_factors,
        }
        if fact.reason in on_arguments:
            yield from on_arguments[fact.reason](*fact.about)
        elif fact.reason is Reason.FEWEST_ITEMS:
            raise GaveUpError("its proof is by induction on the number of items")
        elif fact.reason in (Reason.ONE_OWNER, Reason.AN_OWNER):
            yield from self._owners([fact.formula], fact.reason is Reason.AN_OWNER)
        elif fact.reason in (Reason.NUMBERING, Reason.SIZE):
            yield from self._numbering(fact)
        elif fact.reason is not Reason.POSITIVE:
            raise no_law_for(fact.reason)

    # Logic

    def _instance(self, flag: Formula, member: Member) -> Hints:
        w, (variable, body) = self.writer, self.f.parts(flag)
        change = Substitution(self.forms, {variable: member})
        meets = f"{w.backwards(w.formula(body, change.env), change.formula(body))} h"
        statement = f"{w.formula(self.f.body_at(flag, member))} → {w.formula(flag)}"
        proof = w.lemma(statement, f"fun h => ⟨{change.env[variable]}, {meets}⟩", change.given)
        yield f"(fun {GIVEN} : {change.given} => {proof})" if change.given else proof

    def _equal_names(self, atom: int, name: Name, older: Name) -> Hints:
        f, w, change = self.f, self.writer, Substitution(self.forms, {name: older})
        if f.nodes[atom][0] == "flag":
            sign, image, proof = "↔", w.formula(f.instance(atom, change.images)), change.formula(atom)
        else:
            own = f.variable(atom)
            sign, image, proof = "=", w.number(f.polynomial_instance(own, change.images)), change.number(own)
        # As a function of the name, since `grind` does not look into the definitions of other names.
        spare = self.forms.spare[name.sort]
        said = w.function(spare, f"{w.node(atom, {name: w.variable(spare)})} {sign} {image}")
        statement = f"{w.member(name)} = {w.member(older)} → ({w.node(atom)} {sign} {image})"
        yield w.lemma(statement, f"fun h => Eq.subst (motive := {said}) h.symm {proof}")

    def _owners(self, formulas: Sequence[Formula], has_one: bool) -> Hints:
        f, w, asked = self.f, self.writer, dict[tuple[Name, Name], list[str]]()
        for atom in [x for x in f.reached(formulas) if f.kind(x) == "owns"]:
            allocation, item, agent = f.parts(atom)
            asked.setdefault((allocation, item), []).append(w.member(agent))
        for atom in [x for x in f.reached(formulas) if f.kind(x) == "is_owned"]:
            allocation, item = f.parts(atom)
            yield from (
                f"(is_owned {w.member(allocation)}.1 {w.member(item)} {j})" for j in asked.get((allocation, item), ())
            )
        for (allocation, item), agents in asked.items():
            yield from self.forms.one_owner(allocation, w.member(item), agents)
            yield from self.forms.an_owner(allocation, w.member(item)) if has_one else ()

    # Numbers

    def _numbering(self, fact: Fact) -> Hints:
        f, w = self.f, self.writer
        names = [f.parts(x)[0] for x in f.reached([fact.formula]) if f.kind(x) == "position"]
        for sort, size in [(ITEM, "m")] + [(AGENT, "n")] * (not f.agents):
            yield w.lemma(f"{w.number(f.size(sort))} = ({size} : Rat)", "sum_size")
            numbered = {name: k for (its_sort, k), name in f.numbered.items() if its_sort == sort}
            yield from (f"(place_numbered {size} {k} (x := {k}) rfl)" for k in numbered.values())
            own = [w.member(name) for name in [*names, *numbered] if name.sort == sort]
            yield from (f"(place_below {name})" for name in own)
            yield from (f"(place_apart {x} {y})" for x, y in combinations(own, 2))
        if fact.reason is Reason.SIZE:
            number = (
                -(f.nodes[fact.formula][1].terms[f.size(ITEM).variables[0],] ** -1) * f.nodes[fact.formula][1].terms[()]
            )
            yield w.lemma(f"(m : Rat) = {number}", f"congrArg Nat.cast {w.assume(f'm = {number}')}")

    def _whole(self, counted: int | Polynomial) -> Hints:
        number = self._rest_of(counted) if isinstance(counted, int) else counted
        yield self.writer.lemma(
            "0 < {0} → 1 ≤ {0}".format(self.writer.number(number)), f"whole_gap {self._is_whole(number)}"
        )

    def _is_whole(self, number: Polynomial) -> str:
        w, terms = self.writer, []
        for monomial in w.monomials(number):
            constant = f"(whole_constant ({number.terms[monomial]}))"
            factors = folded("whole_times", [self._has_whole_values(x) for x in w.in_order(monomial)] or [constant])
            terms.append(f"(whole_times {constant} {factors})" if monomial and number.terms[monomial] != 1 else factors)
        return folded("whole_add", terms or ["(whole_constant 0)"])

    def _has_whole_values(self, index: int) -> str:
        f, w = self.f, self.writer
        if f.kind(index) == "choice":
            return f"(whole_when {' '.join(map(self._is_whole, f.nodes[index][2:]))})"
        if f.kind(index) == "position":
            return "whole_place"
        variable, _, measure = f.parts(index)
        each = w.each(variable, f"whole_when {self._is_whole(f.product(measure))} (whole_constant 0)")
        return w.lemma(f"IsWhole {w.node(index)}", f"whole_sum {each}")

    def _signs(self, x: Polynomial, y: Polynomial) -> Hints:
        w, product = self.writer, self.f.times(x, y)
        factors = f"(x := {w.number(x)}) (y := {w.number(y)}) (z := {w.number(product)})"
        yield f"(product_of_signs {factors} {self.forms.equal(f'{w.number(x)} * {w.number(y)}', w.number(product))})"
        yield from self.forms.arithmetic([x, y, product])

    def _inclusion(self, first: int, second: int | None) -> Hints:
        f, w, forms, (item, within, i) = self.f, self.writer, self.forms, self.f.parts(first)
        around, j = (FALSE, i) if second is None else f.parts(second)[1:]
        differs = f.both(within, -around) if f.model.sign else f.iff(within, -around)
        found = some_item(f, item, differs)
        own, other, agent = w.formula(within), w.formula(around), w.member(i)
        sets = f"{w.function(item, own)} {w.function(item, other)}"
        named = [name for atom in f.reached([differs]) if (name := f.equated(atom, item))]
        hints = [forms.image(differs, {item: name}) for name in named]
        hints = [forms.witnessing(item, differs)] if found == f.some(item, differs) else hints
        if f.model.sign:
            law, relation = f"larger_has_more {forms.rises(agent)}", "≤"
            each = w.by_grind(f"{own} → ¬{other} → {w.formula(found)}", [*hints, *w.differences()])
        else:
            law, relation = f"unequal_sets_differ {w.valuation(i)}", "="
            each = w.by_grind(f"¬({own} ↔ {other}) → {w.formula(found)}", [*hints, *w.differences()])
        theirs = w.definition("Rat", w.worth(i, w.function(item, other)))
        yield w.lemma(
            f"Or {w.formula(found)} ({w.node(first)} {relation} {theirs})", f"{law} {sets} {w.each(item, each)}"
        )
        if second is None:
            yield w.lemma(f"{theirs} = 0", f"worth_of_nothing {forms.of_nothing(agent)}")
        else:
            values = w.valuation(spare := forms.spare[AGENT], {spare: "i"})
            same = f"congrArg (fun i => worthOf {values} {w.function(item, other)})"
            yield w.lemma(f"{agent} = {w.member(j)} → {theirs} = {w.node(second)}", same)

    # Sums

    def _rest_of(self, atom: int) -> Polynomial:
        variable, guard, measure = self.f.parts(atom)
        return self.f.rest(variable, guard, self.f.product(measure), self.frame.named[variable.sort])

    def _rest(self, atom: int) -> Hints:
        w, (variable, guard, measure) = self.writer, self.f.parts(atom)
        rest = self.rests.rest(variable, guard, self.f.product(measure), self.frame.named[variable.sort])
        yield w.lemma(
            f"0 ≤ {rest.value}", f"rest_nonneg {rest.proof} {w.each(variable, self.forms.sign(measure, False))}"
        )

    def _summed(self, summed: Summed) -> Hints:
        f, w, forms, (premise, variable, guard, summand) = self.f, self.writer, self.forms, summed
        own, body = f.parts(premise)
        rest = self.rests.rest(variable, guard, summand, self.frame.named[variable.sort])
        hints = [*self._instance(-premise, variable), *forms.arithmetic([summand], [f.body_at(-premise, variable)])]
        each = w.by_grind(f"0 < {rest.term} → {w.formula(-premise)}", hints)
        yield w.lemma(
            f"0 < {rest.value} → {w.formula(-premise)}", f"no_positive_term {rest.proof} {w.each(variable, each)}"
        )

    def _share(self, lump: int) -> str:
        variable, condition, measure = self.frame.cells[lump]
        own = when(self.writer.formula(condition), self.writer.monomial(measure))
        return when(self.rests.unnamed(variable, self.frame.named[variable.sort]), own)

    def _cells(self, variable: Name, guard: Formula, measure: Monomial, counted: Mapping[Polynomial, Formula]) -> Hints:
        f, w = self.f, self.writer
        rest = self.rests.rest(variable, guard, f.product(measure), self.frame.named[variable.sort])
        lumps = {lump.variables[0]: counts for lump, counts in counted.items() if counts != FALSE}
        parts = []
        for lump, counts in lumps.items():
            share = self._share(lump)
            part = Sum(share, w.node(lump), w.lemma(f"total {w.function(variable, share)} = {w.node(lump)}", "rfl"))
            parts.append(part if counts == TRUE else part.only_if(w.formula(counts)))
        owners = self._owners([guard, *(self.frame.cells[lump][1] for lump in lumps)], bool(f.agents))
        value = " + ".join(part.value for part in parts) or "0"
        added = self.forms.added(variable, rest.term, value, parts, [*owners, *w.differences()])
        yield w.lemma(f"{rest.value} = {value}", f"Eq.trans {rest.proof}.symm ({added})")

    def _swapped(self, agent: Name, summand: Polynomial, turned: Polynomial) -> Hints:
        f, w, forms, other = self.f, self.writer, self.forms, self.forms.spare[AGENT]
        for monomial in summand.terms:
            if not (inner := f.sum_over_agents(monomial)):
                continue
            pair, change = f.summand_of(monomial, inner, other), Substitution(forms, {agent: other, other: agent})
            sums = []
            for each in (pair, f.polynomial_instance(pair, change.images)):
                row = forms.summed(other, TRUE, each)
                whole = forms.summed(agent, TRUE, f.total(other, TRUE, each))
                sums.append((whole.value, f"{w.each(agent, row.proof)} {whole.proof}"))
            terms = w.function(agent, w.function(other, w.number(pair)), "i")
            mirrored = w.each(agent, w.each(other, change.number(pair)))
            yield w.lemma(
                f"{sums[0][0]} = {sums[1][0]}", f"sums_change_places {terms} {sums[0][1]} {sums[1][1]} {mirrored}"
            )

    def _few_terms(
        self, variable: Name, sums: Mapping[int, Any], summand: Polynomial, members: Sequence[Name]
    ) -> Hints:
        f, w, forms = self.f, self.writer, self.forms
        is_another = f.both(apart_from(f, variable, members), f.is_positive(summand))
        another, whole = w.formula(f.some(variable, is_another)), forms.summed(variable, TRUE, summand)
        parts, hints = [whole], [forms.witnessing(variable, is_another), *forms.arithmetic([summand])]
        for place, member in enumerate(members):
            term = w.number(summand, {variable: w.member(member)})
            parts.append(
                forms.point(variable, member, when(w.formula(apart_from(f, member, members[:place])), term)).times(
                    "(-1 : Rat)"
                )
            )
            yield forms.number_image(summand, {variable: member})
        term, value = " + ".join(part.term for part in parts), " + ".join(part.value for part in parts)
        each = w.by_grind(f"0 < {term} → {another}", [*hints, *w.differences()])
        yield w.lemma(
            f"0 < {value} → {another}",
            f"no_positive_term {folded('sum_add', [x.proof for x in parts])} {w.each(variable, each)}",
        )
        for atom in sums:  # the engine's sum of a sum's own terms may be another normal form of it
            yield from self._as_summed_anew(atom, variable)

    def _as_summed_anew(self, atom: int, variable: Name) -> Hints:
        f, w, (own, guard, measure) = self.f, self.writer, self.f.parts(atom)
        term = f.summand_of((atom,), atom, variable)
        if (anew := f.total(variable, TRUE, term)) is not f.variable(atom):
            each = w.each(
                variable, f"Eq.trans {self.forms.term(own, guard, f.product(measure), variable)} when_true.symm"
            )
            stated = w.function(own, when(w.formula(guard), w.monomial(measure)))
            yield w.lemma(
                f"{w.node(atom)} = {w.number(anew)}",
                f"sum_restated {stated} {self.forms.total(variable, TRUE, term)} rfl {each}",
            )

    # Products

    def _somewhere(self, variable: Name, stated: str, condition: Formula, proof: str) -> str:
        """`(∃ v, stated) ↔ f.some(v, condition)`, from the proof that they agree."""
        w = self.writer
        parts = w.function(variable, stated), self.forms.some(variable, condition), w.each(variable, proof)
        return f"(some_restated {' '.join(parts)})"

    def _product_sign(self, product: int) -> Hints:
        f, w, forms, (variable, factor) = self.f, self.writer, self.forms, self.f.parts(product)
        text, positive, zero, whole = w.number(factor), f.is_positive(factor), f.is_zero(factor), w.node(product)
        small = self._somewhere(
            variable, f"¬0 < {text}", -positive, forms.denial(positive, forms.comparison("positive", factor))
        )
        none = self._somewhere(variable, f"{text} = 0", zero, forms.comparison("zero", factor))
        has_small, has_zero = (w.formula(f.some(variable, x)) for x in (-positive, zero))
        statement = f"Or {has_small} (0 < {whole}) ∧ ({whole} = 0 ↔ {has_zero})"
        yield w.lemma(statement, f"product_signs {w.function(variable, text)} {small} {none}")

    def _few_factors(self, small: int, large: int, members: Sequence[Name]) -> Hints:
        f, w, forms, ((variable, x), (_, y)) = self.f, self.writer, self.forms, map(self.f.parts, (small, large))
        exceptions = [-f.is_positive(x), f.both(apart_from(f, variable, members), f.greater(x, y))]
        excepted = f"Or {' '.join(w.formula(f.some(variable, each)) for each in exceptions)}"
        is_named = folded("Or", ["False", *(f"({w.variable(variable)} = {w.member(member)})" for member in members)])
        hints = [*(forms.witnessing(variable, each) for each in exceptions), *forms.arithmetic([x, f.sum([x], [y])])]
        each = w.by_grind(f"¬({excepted}) → 0 < {w.number(x)} ∧ (¬{is_named} → {w.number(x)} ≤ {w.number(y)})", hints)
        proofs, products = [], []
        for factor in (x, y):
            proof, stated, known = f"(factors_of_none {w.function(variable, w.number(factor))})", "(1 : Rat)", []
            for place, member in enumerate(members):
                earlier = folded("Or", ["False", *(f"({w.member(member)} = {w.member(j)})" for j in members[:place])])
                proof = f"(factors_of_one_more {w.member(member)} {proof})"
                stated = f"({stated} * {when(earlier, '1', w.number(factor, {variable: w.member(member)}))})"
                known.append(forms.number_image(factor, {variable: member}))
            products.append(named_factors(f, variable, factor, members))
            done = forms.equal(stated, w.number(products[-1]), [*known, *w.differences()])
            proofs.append(f"(Eq.trans {proof} {done})")
        own, theirs, first, second = *map(w.number, products), w.node(small), w.node(large)
        statement = f"¬({excepted}) → ({own} < {theirs} → {first} < {second}) ∧ ({own} ≤ {theirs} → {first} ≤ {second})"
        yield w.lemma(statement, f"fun h => products_compare {' '.join(proofs)} {w.each(variable, f'{each} h')}")
