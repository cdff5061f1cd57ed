"""The general engine's formulas in the field's notation, such as v_i(A_j)."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from math import lcm
from typing import Any

from checker.arguments import letters
from checker.arguments.phrases import Phrase, as_math, bracketed, infix, listed, separated, subscripted
from checker.arguments.simplifying import MEMBERSHIPS, extreme_of, with_members_left_out
from checker.engines.any_size.logic import CYCLE, PAYMENTS, SUBSET, Derived, Member, Name
from checker.engines.any_size.reasons import Reason
from checker.engines.any_size.sums import Sums
from checker.engines.formulas.formulas import FALSE, TRUE, Formula, Monomial, Polynomial
from checker.engines.formulas.rewriting import Rewriting
from checker.language import printing
from checker.language.printing import Math, fill, join, sequence
from checker.language.tree import AGENT, BINDERS, ITEM

_EMPTY, _ALL_ITEMS, _ALL_AGENTS = Math("∅", r"\emptyset"), Math("M", "M"), Math("N", "N")
_MIRRORED = {">": "<", "≥": "≤", "=": "=", "≠": "≠"}


def disjuncts(f: Sums, formula: Formula) -> list[Formula]:
    return [-part for part in conjuncts(f, -formula)]


def conjuncts(f: Sums, formula: Formula) -> list[Formula]:
    """In the order for reading: who has what, then comparisons, then all that is longer."""
    ranks = dict.fromkeys(MEMBERSHIPS, 0) | {"and": 2, "some": 3}

    def rank(part: Formula) -> tuple[int, int]:
        is_of_a_set = f.kind(part) == "some" and f.kind(f.parts(part)[1]) in MEMBERSHIPS
        return 0 if is_of_a_set else ranks.get(f.kind(part), 1), abs(part)

    return sorted(f.asserted(formula) if formula != TRUE else (), key=rank)


def _reversed(f: Sums, atom: int) -> Formula | None:
    """For x > y, that y > x."""
    return f.is_negative(f.nodes[atom][1]) if f.kind(atom) == "positive" else None


def without_weaker(f: Sums, literals: list[Formula]) -> list[Formula]:
    """Without x ≥ y, where there is x > y."""
    return [x for x in literals if x > 0 or _reversed(f, -x) not in literals]


class Notation:
    def __init__(self, f: Sums) -> None:
        self.f = f
        self.letters: dict[object, str] = {}
        self.notions: Mapping[int, Any] = {}  # for a sum that is a notion, a function that gives its call
        self.notes: dict[object, Phrase] = {}  # what has been used and needs a word of explanation
        self._bound: dict[Name, str] = {}

    # Names

    def christen(self, thing: object, sort: str, wanted: str = "") -> str:
        if thing not in self.letters:
            self.letters[thing] = letters.free_letter(sort, wanted, [*self.letters.values(), *self._bound.values()])
        return self.letters[thing]

    def name_in_claim(self, flag: Formula) -> str:
        source = self.f.sources.get(flag)
        is_own = source and source.node.op in BINDERS and source.node.op != "rotations"
        return str(source.node.args[1].data) if source and is_own else ""

    @contextmanager
    def binding(self, variable: Name, wanted: str = "") -> Iterator[Math]:
        outer = self._bound
        letter = letters.free_letter(variable.sort, wanted, [*self.letters.values(), *outer.values()])
        self._bound = {**outer, variable: letter}
        try:
            yield letters.shown(letter)
        finally:
            self._bound = outer

    def member(self, member: Member) -> Math:
        f = self.f
        if isinstance(member, int):
            return printing.number(member + 1)
        assert isinstance(member, Name)
        if member in self._bound:
            return letters.shown(self._bound[member])
        for (sort, number), name in f.numbered.items():
            if name is member:
                return printing.number(number + 1) if sort == AGENT else printing.numbered("o", number)
        if member.choice and member.choice.reason is Reason.NEXT_ON_CYCLE:
            return fill("{0}({1})", "{0}({1})", list(map(self.member, f.parts(member.choice.body)[:2])))
        if member.choice and member.leaves != (member,):
            return self._dependent(member)
        return letters.shown(self.christen(member, member.sort))

    def _dependent(self, name: Name) -> Math:
        """A member that is chosen anew for each value of some variables."""
        assert name.choice is not None
        variable, _, body, reason = name.choice
        if reason is Reason.AN_OWNER and self.f.kind(body) == "owns":
            return fill(
                "owner({0}, {1})", r"\mathrm{{owner}}({0}, {1})", list(map(self.member, self.f.parts(body)[:2]))
            )
        letter = letters.shown(self.christen(name, name.sort))
        call = fill(
            "{0}{1}", "{0}{1}", [letter, sequence((self.member(x) for x in name.leaves if x.is_variable), "[", "]")]
        )
        if name not in self.notes:
            with self.binding(variable) as own:
                self.notes[name] = call, f" is {letters.a_or_an(name.sort)} ", own, " with ", *self.truth(body)
        return call

    def built(self, member: Derived, sort: str) -> Phrase:
        """An allocation, a set or payments, given by their parts."""
        f, item, agent = self.f, self.f.fresh(ITEM), self.f.fresh(AGENT)
        if sort == SUBSET:
            return (self.members(item, member.holds(item)),)
        if sort == PAYMENTS:
            with self.binding(agent) as letter:
                return "the payment ", self.number(member.holds(agent)), " to each agent ", letter
        if f.agents:
            bundles = (self.members(item, member.holds(item, k)) for k in range(f.agents))
            return "the allocation ", sequence(bundles, "(", ")")
        holds = member.holds(item, agent)
        special = {atom: name for atom in f.reached([holds]) if (name := f.equated(atom, agent))}
        shares: list[Phrase] = []
        for name in special.values():
            share = member.holds(item, name)
            for other in special.values():  # the case that two are one need not be said, if it comes to the same
                apart = Rewriting(f, {f.same(name, other): FALSE}.get).formula(share) if other is not name else share
                share = apart if f.instance(apart, {other: name}) == f.instance(share, {other: name}) else share
            shares.append((self.members(item, share), " to ", self.member(name)))
        with self.binding(agent) as letter:
            usual = self.members(item, Rewriting(f, dict.fromkeys(special, FALSE).get).formula(holds))
            shares.append((usual, " to each other agent " if special else " to each agent ", letter))
        return "the allocation that gives ", *listed(shares)

    # Sets

    def members(self, variable: Name, guard: Formula) -> Math:
        """The set of those that meet the guard."""
        if found := self._as_set(variable, guard):
            return found[0]
        with self.binding(variable) as letter:
            return fill("{{{0} : {1}}}", r"\{{{0} : {1}\}}", [letter, as_math(self.truth(guard))])

    def _as_set(self, variable: Name, guard: Formula) -> tuple[Math, bool] | None:
        """By unions and differences, if it can be, and whether it then needs brackets inside another."""
        f, whole = self.f, _ALL_ITEMS if variable.sort == ITEM else _ALL_AGENTS
        if abs(guard) == TRUE:
            return whole if guard == TRUE else _EMPTY, False
        if plain := self._plain_set(variable, guard):
            return plain, False
        if changed := self._with_or_without(variable, guard):
            return changed, True
        if f.kind(guard) != "and":
            others = self._plain_set(variable, -guard)
            return (infix("\\", whole, others), True) if others else None
        if guard < 0:
            parts = self._operands(variable, disjuncts(f, guard))
            return (infix("∪", *parts), True) if parts else None
        lacking = [x for x in conjuncts(f, guard) if self._plain_set(variable, -x) or self._is_a_meet(-x)]
        inside = self._operands(variable, [x for x in conjuncts(f, guard) if x not in lacking] or [TRUE])
        outside = self._operands(variable, [-x for x in lacking])
        if inside is None or outside is None:
            return None
        return infix(
            "\\", bracketed(infix("∩", *inside)) if inside[1:] and outside else infix("∩", *inside), *outside
        ), True

    def _is_a_meet(self, guard: Formula) -> bool:
        return guard > 0 and self.f.kind(guard) == "and"

    def _operands(self, variable: Name, guards: Iterable[Formula]) -> list[Math] | None:
        found = [self._as_set(variable, guard) for guard in guards]
        operands = [bracketed(math) if is_loose else math for math, is_loose in filter(None, found)]
        return operands if len(operands) == len(found) else None

    def _with_or_without(self, variable: Name, guard: Formula) -> Math | None:
        """A plainer set with one member added or taken away."""
        f = self.f
        for atom in f.reached([guard]) if f.kind(guard) == "and" else ():
            if special := f.equated(atom, variable):
                here, elsewhere = (Rewriting(f, {atom: truth}.get).formula(guard) for truth in (TRUE, FALSE))
                if abs(here) == TRUE and (others := self._operands(variable, [elsewhere])):
                    return infix("∪" if here == TRUE else "\\", *others, sequence([self.member(special)], "{", "}"))
        return None

    def _plain_set(self, variable: Name, literal: Formula) -> Math | None:
        f, kind = self.f, self.f.kind(literal)
        if kind not in MEMBERSHIPS:
            return None
        if kind == "same":
            other = f.equated(literal, variable) if literal > 0 else None
            return sequence([self.member(other)], "{", "}") if other else None
        holder, member, *owner = f.parts(literal)
        is_fixed = not any(variable in getattr(part, "leaves", ()) for part in (holder, *owner))
        if member is not variable or holder.sort == CYCLE or not is_fixed or (literal > 0) == (kind == "is_owned"):
            return None
        return self._holding(literal)

    def _holding(self, atom: int) -> Math:
        """The set that a membership is about."""
        kind, (holder, _, *owner) = self.f.kind(atom), self.f.parts(atom)
        if kind == "is_owned":
            return fill("unallocated({0})", r"\mathrm{{unallocated}}({0})", [self.member(holder)])
        return subscripted(self.member(holder), self.member(owner[0])) if owner else self.member(holder)

    # Numbers

    def number(self, polynomial: Polynomial) -> Math:
        return self._added(self._terms(polynomial))

    def factor(self, polynomial: Polynomial) -> Math:
        terms = self._terms(polynomial)
        is_loose = len(terms) > 1 or any(is_negative for is_negative, _ in terms)
        return bracketed(self._added(terms)) if is_loose else self._added(terms)

    def _added(self, terms: list[tuple[bool, Math]]) -> Math:
        if not terms:
            return printing.number(0)
        (is_negative, total), *others = sorted(terms, key=lambda term: term[0])
        total = fill("-{0}", "-{0}", [total]) if is_negative else total
        for is_negative, term in others:
            total = infix("-" if is_negative else "+", total, term)
        return total

    def _is_a_count(self, index: int) -> bool:
        return self.f.kind(index) == "sum" and not self.f.parts(index)[2]

    def _terms(self, polynomial: Polynomial) -> list[tuple[bool, Math]]:
        """Each with whether it is subtracted. Counts that multiply the same value are gathered, as in (n - 1)·x."""
        f, groups = self.f, dict[Monomial, dict[Monomial, Any]]()
        polynomial = with_members_left_out(f, polynomial)
        for monomial in sorted(polynomial.terms, key=lambda key: (not key, "utility" in map(f.kind, key), key)):
            values = tuple(x for x in monomial if not self._is_a_count(x) and f.kind(x) != "weight") or monomial
            groups.setdefault(values, {})[tuple(x for x in monomial if x not in values)] = polynomial.terms[monomial]
        terms = []
        for values, multiples in groups.items():
            longest = [c for key, c in multiples.items() if len(key) == max(map(len, multiples))]
            is_negative = longest[0] < 0
            multiple = f.scale(f.polynomial(multiples), -1 if is_negative else 1)
            if multiple.constant is None:
                factors = [self.factor(multiple)]
            else:
                factors = [printing.number(multiple.constant)] if multiple.constant != 1 or not values else []
            factors += [self._atom(x, is_a_factor=len(values) > 1) for x in values]
            terms.append((is_negative, join("·", r" \cdot ", factors)))
        return terms

    def _atom(self, index: int, is_a_factor: bool) -> Math:
        f, kind, parts = self.f, self.f.kind(index), self.f.parts(index)
        if index in self.notions:
            call: Math = self.notions[index]()
            if call.text.split("(")[0] not in self.notes:
                self.notes[call.text.split("(")[0]] = (infix("=", call, self._sum(*parts, is_a_factor=False)),)
            return call
        match kind:
            case "choice":
                return self._choice(index)
            case "utility":
                return self._value(parts[0], self.member(parts[1]))
            case "worth":
                return self._value(parts[2], self.members(*parts[:2]))
            case "weight":
                return subscripted(Math("w", "w"), self.member(parts[0]))
            case "paid":
                return subscripted(*map(self.member, parts))
            case "position":
                return fill("#{0}", r"\#{0}", [self.member(parts[0])])
            case "factors":
                product = self._big(Math("Π", r"\prod"), parts[0], TRUE, parts[1])
                return bracketed(product) if is_a_factor else product
        assert kind == "sum", f.nodes[index]
        return self._sum(*parts, is_a_factor=is_a_factor)

    def _value(self, agent: Member, of: Math) -> Math:
        f = self.f
        letter = Math("c", "c") if f.model.sign < 0 else Math("v", "v")
        if f.model.sign < 0:
            self.notes.setdefault("c", (Math("c = -v", "c = -v"), " is the cost"))
        rows = {f.alike(k) for k in range(f.agents or 2)}
        if len(rows) == 1 and f.agents != 1:
            self.notes.setdefault(
                "v", (letter, " is the same for all agents" if f.model.sign < 0 else " is the agents' common valuation")
            )
            return fill("{0}({1})", "{0}({1})", [letter, of])
        if len(rows) < (f.agents or 2):
            self.notes.setdefault("v", ("agents with equal values are written as the first of them",))
        return fill("{0}({1})", "{0}({1})", [subscripted(letter, self.member(agent)), of])

    def _sum(self, variable: Name, guard: Formula, measure: Monomial, *, is_a_factor: bool) -> Math:
        f = self.f
        if not measure:
            size = printing.name("m" if variable.sort == ITEM else "n")
            return size if guard == TRUE else fill("|{0}|", r"\lvert {0}\rvert", [self.members(variable, guard)])
        if len(measure) == 1 and f.kind(measure[0]) == "utility":
            agent, item = f.parts(measure[0])
            if item is variable and variable not in getattr(agent, "leaves", ()):
                return self._value(agent, self.members(variable, guard))
        total = self.spelled_out(variable, guard, f.product(measure))
        return bracketed(total) if is_a_factor else total

    def spelled_out(self, variable: Name, guard: Formula, summand: Polynomial) -> Math:
        """A sum as it stands, where the engine would take it apart."""
        return self._big(Math("Σ", r"\sum"), variable, guard, summand)

    def _big(self, operator: Math, variable: Name, guard: Formula, term: Polynomial) -> Math:
        among = self._as_set(variable, guard)
        with self.binding(variable) as letter:
            if guard == TRUE and variable.sort == AGENT:
                below = letter
            elif among:
                below = infix("∈", letter, among[0])
            else:
                below = fill("{0}: {1}", r"{0}\colon {1}", [letter, as_math(self.truth(guard))])
            return join(" ", " ", [subscripted(operator, below), self.factor(term)])

    def _choice(self, index: int) -> Math:
        _, condition, then, otherwise = self.f.nodes[index]
        extreme, options = extreme_of(self.f, index), [self.number(otherwise), self.number(then)]
        if extreme == "max" and self.f.sum([then, otherwise]) is self.f.zero:
            return fill("|{0}|", r"\lvert {0}\rvert", options)
        if extreme:
            return fill(extreme + "({0}, {1})", "\\" + extreme + "({0}, {1})", options)
        return bracketed(as_math((options[1], " if ", *self.truth(condition), ", else ", options[0])))

    # Truths

    def truth(self, formula: Formula) -> Phrase:
        f, kind = self.f, self.f.kind(formula)
        if abs(formula) == TRUE:
            return ("true" if formula == TRUE else "false",)
        if kind == "some":
            return self._quantified(formula)
        if kind != "and":
            return (self._membership(formula) if kind in MEMBERSHIPS else self._comparison(formula),)
        if formula > 0:
            return self._joined(without_weaker(f, conjuncts(f, formula)), " and ")
        options = [f.all(without_weaker(f, conjuncts(f, option))) for option in disjuncts(f, formula)]
        if len(options) == 2 and options[0] > 0 and options[1] == _reversed(f, options[0]):
            return (self._comparison(-f.is_zero(excess(f, options[0]))),)
        conditions = [-x for x in options[:-1] if f.kind(x) in MEMBERSHIPS]
        if conditions and f.kind(options[-1]) not in MEMBERSHIPS:
            return (
                "if ",
                *self._joined(conditions, " and "),
                " then ",
                *self._joined(options[len(conditions) :], " or "),
            )
        return self._joined(options, " or ")

    def _joined(self, parts: list[Formula], word: str) -> Phrase:
        def enclosed(part: Formula) -> Phrase:
            phrase, kind = self.truth(part), self.f.kind(part)
            is_open = kind == "and" or (kind == "some" and part != parts[-1])
            return ("[", *phrase, "]") if is_open and len(phrase) > 1 and len(parts) > 1 else phrase

        return separated(map(enclosed, parts), word)

    def _membership(self, literal: Formula) -> Math:
        kind, parts = self.f.kind(literal), self.f.parts(literal)
        equals = "=" if literal > 0 else "≠"
        if kind == "same":
            return infix(equals, *map(self.member, sorted(parts, key=lambda name: not name.is_variable)))
        if parts[0].sort == CYCLE:
            following = fill("{0}({1})", "{0}({1})", list(map(self.member, parts[:2])))
            return infix(equals, following, self.member(parts[2]))
        return infix(
            "∈" if (literal > 0) != (kind == "is_owned") else "∉", self.member(parts[1]), self._holding(literal)
        )

    def _comparison(self, literal: Formula) -> Math:
        kind, gap = self.f.nodes[abs(literal)]
        relation = (">" if literal > 0 else "≥") if kind == "positive" else "=" if literal > 0 else "≠"
        terms = self._terms(excess(self.f, literal))
        sides = [[(False, term) for is_negative, term in terms if is_negative == side] for side in (False, True)]
        if not sides[0]:
            sides, relation = sides[::-1], _MIRRORED[relation]
        if self.f.sign(gap) and relation == "≤":
            relation = "="
        return infix(relation, *map(self._added, sides))

    def _quantified(self, literal: Formula) -> Phrase:
        """Quantifiers of one kind in a row are said together, as in "for all agents i and j"."""
        f, way = self.f, 1 if literal > 0 else -1
        subjects: list[tuple[str, list[Phrase]]] = []  # each noun, with its letters
        with ExitStack() as bindings:
            while f.kind(literal) == "some" and way * literal > 0:
                variable, body = f.parts(literal)
                places = [
                    x for x in conjuncts(f, body) if variable.sort in (AGENT, ITEM) and self._is_a_set(variable, x)
                ]
                if (rest := f.all(set(conjuncts(f, body)).difference(places))) == TRUE:
                    break
                among = self.members(variable, f.all(places))
                letter = bindings.enter_context(self.binding(variable, self.name_in_claim(abs(literal))))
                noun = "" if places else letters.NOUNS[variable.sort]
                if not (noun and subjects and subjects[-1][0] == noun):
                    subjects.append((noun, []))
                subjects[-1][1].append((infix("∈", letter, among) if places else letter,))
                literal = way * rest
            else:
                return *_subjects(way, subjects), *self.truth(literal)
            return *_subjects(way, subjects), infix("≠" if way > 0 else "=", self.members(variable, body), _EMPTY)

    def _is_a_set(self, variable: Name, guard: Formula) -> bool:
        with self.binding(variable):
            return self._as_set(variable, guard) is not None


def _subjects(way: int, subjects: list[tuple[str, list[Phrase]]]) -> Phrase:
    phrases = [
        (noun and (f"{noun}s " if some[1:] or way < 0 else f"{noun} "), *separated(some, ", "))
        for noun, some in subjects
    ]
    return ("for some " if way > 0 else "for all ", *listed(phrases), ": ") if subjects else ()


def excess(f: Sums, literal: Formula) -> Polynomial:
    """The larger side of a comparison less the other, with whole coefficients."""
    kind, gap = f.nodes[abs(literal)]
    whole = lcm(*(int(c.denominator) for c in gap.terms.values()))
    return f.scale(gap, -whole if kind == "positive" and literal < 0 else whole)
