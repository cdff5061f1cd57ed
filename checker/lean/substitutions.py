"""That the engine's instance of a formula is the formula with the members put in."""

from typing import TYPE_CHECKING, Any

from checker.engines.any_size.logic import Images, Name
from checker.engines.formulas.formulas import TRUE, Formula, Polynomial
from checker.lean.formulas import SAME
from checker.lean.simplifications import chained, nested
from checker.lean.stand_ins import StandIn

if TYPE_CHECKING:
    from checker.lean.normal_forms import NormalForms


class Substitution:
    """Where a complete allocation is wanted and a built one is put in, the proofs use `GIVEN`: it leaves nothing."""

    def __init__(self, forms: "NormalForms", images: Images, given: str | None = None) -> None:
        self.forms, self.writer, self.f, self.images = forms, forms.writer, forms.f, images
        self.stand_ins = {
            leaf: StandIn(forms, leaf.sort, image)
            for leaf, image in images.items()
            if not isinstance(image, int) and getattr(image, "sort", None) != leaf.sort
        }
        self.env = {
            leaf: self.stand_ins[leaf].text if leaf in self.stand_ins else self.writer.member(image)
            for leaf, image in images.items()
        }
        self.given = (
            next((each.given for each in self.stand_ins.values() if each.given), "") if given is None else given
        )

    def formula(self, formula: Formula) -> str:
        w, index = self.writer, abs(formula)
        image = self.f.instance(index, self.images)
        before, after = w.formula(index, self.env), w.formula(image)
        proof = SAME if before == after else w.lemma(f"{before} ↔ {after}", lambda: self._truth(index), self.given)
        return proof if formula > 0 or index == TRUE else self.forms.denial(image, proof)

    def number(self, number: Polynomial) -> str:
        f, w = self.f, self.writer
        before, after = w.number(number, self.env), w.number(f.polynomial_instance(number, self.images))
        if before == after:
            return "rfl"
        if len(number.variables) == 1 and number is f.variable(number.variables[0]):
            return w.lemma(f"{before} = {after}", lambda: self._unknown(number.variables[0]), self.given)
        factors = (self.number(f.variable(x)) for x in number.variables)
        return w.by_grind(f"{before} = {after}", factors, self.given)

    def name(self, name: Any) -> str | None:
        """That a name which depends on a variable equals its image, unless they read alike."""
        if not isinstance(name, Name) or name in self.images or name.choice is None:
            return None
        f, w, image = self.f, self.writer, self.f.name_instance(name, self.images)
        before, after, (variable, _, body, _) = w.member(name, self.env), w.member(image), name.choice
        if before == after:
            return None

        def proof() -> str:
            own, inner = self._under(variable, name.leaves)
            last, _, renamed, _ = image.choice
            first = w.function(own, w.formula(body, inner.env))
            renaming = self.forms.image(f.instance(body, inner.images), {own: last})
            each = chained(f"({w.each(own, inner.formula(body))} {w.variable(last)})", renaming)
            return f"chosen_restated {first} {w.function(last, w.formula(renamed))} {w.each(last, each)}"

        return w.lemma(f"{before} = {after}", proof, self.given)

    def _under(self, variable: Name, leaves: tuple[Name, ...]) -> tuple[Name, "Substitution"]:
        own, inner = self.f.under(variable, {leaf: self.images.get(leaf, leaf) for leaf in leaves})
        return own, Substitution(self.forms, inner, self.given)

    def _truth(self, index: int) -> str:
        f, w, forms, kind = self.f, self.writer, self.forms, self.f.kind(index)
        if kind == "and":
            parts = w.in_order(f.conjuncts(index))
            flattening = forms.conjunction([f.instance(part, self.images) for part in parts])
            return chained(nested("and_congr", list(map(self.formula, parts))), flattening)
        if kind in ("positive", "zero"):
            number = f.nodes[index][1]
            image = f.polynomial_instance(number, self.images)
            return f"{kind}_restated (y := {w.number(image)}) {self.number(number)} {forms.comparison(kind, image)}"
        if kind != "some":
            return self._of_names(index, "↔", w.formula(f.instance(index, self.images)))
        variable, body = f.parts(index)
        own, inner = self._under(variable, f.leaves(index))
        stated, each = w.function(own, w.formula(body, inner.env)), w.each(own, inner.formula(body))
        return f"some_restated {stated} {forms.some(own, f.instance(body, inner.images))} {each}"

    def _unknown(self, index: int) -> str:
        f, w, forms, kind = self.f, self.writer, self.forms, self.f.kind(index)
        if kind == "choice":
            _, condition, *options = f.nodes[index]
            images = [f.polynomial_instance(option, self.images) for option in options]
            done = forms.choice(f.instance(condition, self.images), *images)
            stated = f"(d := {w.formula(f.instance(condition, self.images))})"
            return f"when_restated {stated} {self.formula(condition)} {' '.join(map(self.number, options))} {done}"
        if kind not in ("sum", "worth", "factors"):
            return self._of_names(index, "=", w.number(f.polynomial_instance(f.variable(index), self.images)))
        variable, first, *others = f.parts(index)
        own, inner = self._under(variable, f.leaves(index))
        if kind == "sum":
            return forms.total_of_image(first, f.product(others[0]), own, inner)
        if kind == "factors":
            factor = f.polynomial_instance(first, inner.images)
            both = " ".join(w.function(own, text) for text in (w.number(first, inner.env), w.number(factor)))
            return f"(product_restated {both} {w.each(own, inner.number(first))}).trans {forms.factors(own, factor)}"
        agent, same = f.name_instance(others[0], self.images), self.name(others[0])
        stated, each = w.function(own, w.formula(first, inner.env)), w.each(own, inner.formula(first))
        worth = forms.worth(own, f.instance(first, inner.images), agent)
        return f"worth_restated (s := {stated}) {f'(by rw [{same}])' if same else 'rfl'} {each} {worth}"

    def _of_names(self, atom: int, relation: str, image: str) -> str:
        f, w, kind, parts = self.f, self.writer, self.f.kind(atom), self.f.parts(atom)
        members, hints = [f.name_instance(part, self.images) for part in parts], list(map(self.name, parts))
        if kind == "same" and not any(hints):
            return self.forms.same(*members)
        if kind == "same":
            hints.append(self.forms.same(*members))
        elif stand_in := self.stand_ins.get(parts[0]):
            law = getattr(stand_in, kind)(*members[1:])
            if not any(hints):
                return str(law)
            hints.append(law)
        return w.by_grind(f"{w.node(atom, self.env)} {relation} {image}", filter(None, hints), self.given)
