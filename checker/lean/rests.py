"""The part of a sum that is left when the named members' terms are taken out, as `Sums.rest` has it."""

from collections.abc import Callable, Iterator, Sequence

from checker.engines.any_size.logic import Member, Name
from checker.engines.formulas.formulas import Formula, Polynomial
from checker.lean.formulas import SAME, when
from checker.lean.normal_forms import NormalForms, Sum
from checker.lean.simplifications import chained


class Rests:
    def __init__(self, forms: NormalForms, specification: Callable[[Name], str]) -> None:
        self.forms, self.writer, self.f, self.specification = forms, forms.writer, forms.f, specification

    def unnamed(self, member: Member, names: Sequence[Name]) -> str:
        """That none of the names that count stands for the member. It is a definition, to spare `grind` its cases."""
        if not names:
            return "True"
        w, spare = self.writer, self.forms.spare[names[0].sort]
        last = f"¬({w.formula(names[-1].counts)} ∧ {w.variable(spare)} = {w.member(names[-1])})"
        return w.bind(spare, w.definition("Prop", f"{last} ∧ {self.unnamed(spare, names[:-1])}"), w.member(member))

    def is_outside(self, member: Name, names: Sequence[Name]) -> str:
        """`unnamed ↔ f.outside(member, names)`"""
        if not names:
            return SAME
        f, w, forms, (*earlier, last) = self.f, self.writer, self.forms, names
        same = f.same(member, last)
        is_it = chained(f"(and_congr_right' {forms.same(member, last)})", forms.conjunction([last.counts, same]))
        parts = f"(and_congr {forms.denial(f.both(last.counts, same), is_it)} {self.is_outside(member, earlier)})"
        proof = chained(parts, forms.conjunction([-f.both(last.counts, same), f.outside(member, earlier)]))
        return w.lemma(f"{self.unnamed(member, names)} ↔ {w.formula(f.outside(member, names))}", proof)

    def rest(self, variable: Name, guard: Formula, summand: Polynomial, names: Sequence[Name]) -> Sum:
        f, w, forms = self.f, self.writer, self.forms
        whole = forms.summed(variable, guard, summand)
        term, value = when(self.unnamed(variable, names), whole.term), w.number(f.rest(variable, guard, summand, names))

        def proof() -> str:
            chain, amount = f"(rest_of_all {whole.proof})", whole.value
            for place, name in enumerate(names):
                first, own = f.is_first(name, names[:place]), f.term(variable, guard, summand, name)
                once = w.number(f.choose(first, own, f.zero))
                step = f"(t := {w.number(own)}) (once := {once}) {w.formula(name.counts)} {w.member(name)} {chain}"
                parts = self._is_first(name, names[:place]), forms.term(variable, guard, summand, name)
                unnamed = w.function(variable, self.unnamed(variable, names[:place]))
                chain = (
                    f"(rest_without (unnamed := {unnamed}) {step} {' '.join(parts)} {forms.choice(first, own, f.zero)})"
                )
                amount = f"{amount} + -1 * {once}"
            return f"Eq.trans {chain} {forms.equal(amount, value)}"

        return Sum(term, value, w.lemma(f"total {w.function(variable, term)} = {value}", proof))

    def _is_first(self, name: Name, earlier: Sequence[Name]) -> str:
        f, w = self.f, self.writer
        outside = self.is_outside(name, earlier)
        statement = f"{w.formula(name.counts)} ∧ {self.unnamed(name, earlier)} ↔ {w.formula(f.is_first(name, earlier))}"
        if not name.apart_from.intersection(earlier):
            conjunction = self.forms.conjunction([name.counts, f.outside(name, earlier)])
            return w.lemma(statement, chained(f"(and_congr_right' {outside})", conjunction))

        def hints() -> Iterator[str]:
            yield from [outside, self.specification(name)]

        return w.by_grind(statement, hints())
