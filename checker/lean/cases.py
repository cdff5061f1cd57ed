"""That a question has no witness, in Lean: the engine's case splits are retraced, and each case is refuted."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import combinations

from checker.engines.analysis.branches import Pin, Split
from checker.engines.analysis.facts import as_some, disjuncts, negation
from checker.engines.any_size.proofs import Refutation
from checker.engines.any_size.reasons import Reason
from checker.engines.budget import GaveUpError
from checker.engines.formulas.formulas import TRUE
from checker.language.tree import ALLOCATION, Node, never_empty
from checker.lean.deductions import Deductions, Known, apart, of_negation, signed, taken_apart, together
from checker.lean.replacements import Replacement
from checker.lean.terms import Scope, type_of

_SIGNS = {"<": "<", "<=": "≤", ">=": "≥", ">": ">"}


@dataclass(frozen=True)
class _Place:
    """Within some cases: the refutations that are left, and what is known there."""

    refutations: Sequence[Refutation]
    known: Known
    depth: int = 0
    scope: Scope = field(default_factory=dict)
    complete: Mapping[str, str] = field(default_factory=dict)  # the proofs, by the allocations' names
    labelled: Mapping[int, str] = field(default_factory=dict)
    different: Mapping[tuple[str, str], str] = field(default_factory=dict)  # the earlier agent first

    @property
    def split(self) -> Split | None:
        branch = self.refutations[0].branch
        return branch.splits[self.depth] if self.depth < len(branch.splits) else None

    def ways(self) -> list[tuple[Split, "_Place"]]:
        found: dict[int, tuple[Split, list[Refutation]]] = {}
        for refutation in self.refutations:
            split = refutation.branch.splits[self.depth]
            found.setdefault(split.way, (split, []))[1].append(refutation)
        ways = (found[way] for way in sorted(found))
        return [(split, replace(self, refutations=left, depth=self.depth + 1)) for split, left in ways]

    def knowing(self, truth: Node, proof: str) -> "_Place":
        return replace(self, known=self.known | dict(taken_apart(truth, proof)))

    def naming(self, pin: Pin, name: str) -> "_Place":
        return replace(self, scope={**self.scope, pin.variable: name})


class Cases:
    """Each method gives a proof of `False`.

    `refuted` gives the theorem that bridge.py describes, applied to the problem, and `lemma` the proof of a lemma.
    """

    def __init__(
        self, logic: Deductions, agents: int | None, refuted: Callable[[Refutation], str], lemma: Callable[[Node], str]
    ) -> None:
        self.logic, self.agents, self.refuted, self.lemma = logic, agents, refuted, lemma
        self.term = logic.statements.term

    def denial(self, goal: Node, refutations: Sequence[Refutation]) -> str:
        """The proof of `¬goal`."""
        if any(fact.reason is Reason.FEWEST_ITEMS for each in refutations for fact in each.facts):
            raise GaveUpError("its proof is by induction on the number of items")
        assumed, of_cases = self.logic.fresh(), list(map(_without_idle_premises, refutations))
        return f"(fun {assumed} =>\n{self._within(_Place(of_cases, {}).knowing(goal, assumed))})"

    def _within(self, place: _Place) -> str:
        if (split := place.split) is None:
            return self._closed(place)
        if split.rule == "completeness":
            return self._by_completeness(place)
        rules = {
            "member": self._by_members,
            "unfolded": self._unfolded,
            "attained": self._attained,
            "sides": self._by_sides,
            "alternatives": self._by_alternatives,
        }
        return rules[split.rule](place, split.fact, place.known[signed(split.fact)])

    def _given(self, place: _Place, truth: Node, proof: str) -> str:
        name = self.logic.fresh()
        rest = self._within(place.knowing(truth, name))
        return f"(have {name} : {self.term(truth, place.scope)} := {proof};\n{rest})"

    def _closed(self, place: _Place) -> str:
        refutation = place.refutations[0]
        pins, scope = refutation.branch.pins, place.scope
        names = dict.fromkeys(scope[pin.variable] for pin in pins if pin.member is None or not self.agents)
        complete = [place.complete[scope[pin.variable]] for pin in pins if pin.domain.op == "allocations"]
        different = [place.different[pair] for pair in combinations(place.labelled.values(), 2)]
        facts = [
            place.known[signed(node)] if node in refutation.branch.facts else self.lemma(node)
            for node, _ in refutation.premises
        ]
        return f"({' '.join([self.refuted(refutation), *names, *complete, *different, *facts])})"

    def _some_member(self, fact: Node, proof: str, then: Callable[[str, str, str], str]) -> str:
        """From an `exists`, or a denied `forall`. `then` gets the member, its guard, and what is said of it."""
        binder, holds = signed(fact)
        logic, (domain, variable, body) = self.logic, binder.args

        def of_denial(member: str, known: str) -> str:
            both = f"(denied_implies {known})" if logic.has_guard(domain) else known
            is_member, denial = logic.guard_and_rest(domain, both)
            return then(member, is_member, of_negation(body, denial))

        if holds:
            return logic.obtained(proof, variable.sort, lambda x, known: then(x, *logic.guard_and_rest(domain, known)))
        return logic.obtained(f"(denied_forall {proof})", variable.sort, of_denial)

    def _by_members(self, place: _Place, fact: Node, proof: str) -> str:
        logic, ways, some = self.logic, place.ways(), as_some(fact)
        split, inner = ways[0]
        assert some is not None and split.pin is not None
        pin = split.pin

        def pinned(member: str, is_member: str, meets: str) -> str:
            domain, conditions, best = signed(fact)[0].args[0].bare, [meets], {}
            while domain.op in ("where", "argmin", "argmax"):
                is_member, own = logic.guard_and_rest(domain.args[0], is_member)
                if domain.op != "where":
                    best[domain] = _Best(member, is_member, own)
                domain, conditions = domain.args[0].bare, [own, *conditions]
            ties = _Ties(logic, best)
            condition = together(list(map(ties.carried, some.condition.args, conditions)))
            if pin.member is not None:
                return self._told_apart(ways, member, condition)
            complete = {**inner.complete, member: is_member} if pin.variable.sort == ALLOCATION else inner.complete
            return self._given(replace(inner, complete=complete).naming(pin, member), split.outcome, condition)

        return self._some_member(fact, proof, pinned)

    def _told_apart(self, ways: Sequence[tuple[Split, _Place]], agent: str, condition: str) -> str:
        """She is a listed agent. Or else she is one who has a label, or differs from them all and gets a new one."""
        logic, (first, outer), held = self.logic, ways[0], self.logic.fresh()
        assert first.pin is not None
        said = logic.function(first.pin.variable, first.outcome, outer.scope)
        text, others = f"(have {held} : {said} {agent} := {condition};\n", dict[str, str]()
        for split, place in ways:
            assert split.pin is not None
            name = f"({split.pin.member} : Fin n)" if self.agents else place.labelled.get(split.pin.member)
            if name is None:
                different = {**place.different, **{(x, agent): f"(Ne.symm {proof})" for x, proof in others.items()}}
                place = replace(place, labelled={**place.labelled, split.pin.member: agent}, different=different)
                text += self._within(place.naming(split.pin, agent).knowing(split.outcome, held))
                break
            same, others[name] = logic.fresh(), logic.fresh()
            rest = self._within(
                place.naming(split.pin, name).knowing(split.outcome, f"(at_equal {said} {same} {held})")
            )
            text += f"either_way ({agent} = {name}) (fun {same} =>\n{rest}) fun {others[name]} =>\n"
        else:
            none_left = " → ".join([*(f"{agent} ≠ {name}" for name in others), "False"])
            text += f"(show ∀ {agent} : Fin n, {none_left} by decide) {agent} {' '.join(others.values())}"
        return text + ")"

    def _by_completeness(self, place: _Place) -> str:
        (left, with_an_item_left), (whole, complete) = place.ways()
        assert left.pin is not None and whole.pin is not None
        item, state, name = left.pin, place.scope[whole.pin.variable], self.logic.fresh()
        if_complete = self._within(replace(complete, complete={**complete.complete, state: name}))
        if_not = self.logic.obtained(
            f"(denied_forall {name})",
            item.variable.sort,
            lambda x, known: self._within(
                with_an_item_left.naming(item, x).knowing(left.fact, f"(denied_not {known})")
            ),
        )
        return f"(either_way (Complete {state}) (fun {name} =>\n{if_complete}) fun {name} =>\n{if_not})"

    def _unfolded(self, place: _Place, fact: Node, proof: str) -> str:
        logic, ways, (binder, holds) = self.logic, place.ways(), signed(fact)
        domain, variable, body = binder.args[0].bare, *binder.args[1:]

        def taking(way: int, *proofs: str) -> str:
            return self._given(ways[way][1], ways[way][0].outcome, together(proofs))

        def plainer(member: str, is_member: str, meets: str) -> str:
            def in_part(way: int, known: str) -> str:
                return taking(way, member, *logic.guarded(domain.args[way], known, meets))

            def by_choice(chosen: str, known: str) -> str:
                is_allowed, is_option = logic.guard_and_rest(domain.args[0], known)
                found = together([member, *logic.guarded(domain.args[2], is_option, meets)])
                return taking(0, chosen, *logic.guarded(domain.args[0], is_allowed, found))

            match domain.op:
                case "only":
                    said = logic.function(variable, body if holds else negation(body), place.scope)
                    return taking(0, f"(at_equal {said} {is_member} {meets})")
                case "join":
                    return logic.by_cases(is_member, [partial(in_part, way) for way in range(len(ways))])
                case "choose":
                    return logic.obtained(is_member, domain.args[1].sort, by_choice)
                case "where" if variable.sort == ALLOCATION:
                    is_within, is_allowed = logic.guard_and_rest(domain.args[0], is_member)
                    return taking(0, member, *logic.guarded(domain.args[0], is_within, is_allowed, meets))
            return taking(0, member, is_member, meets)  # a bundle reads the same as the items that its agent owns

        return self._some_member(fact, proof, plainer)

    def _attained(self, place: _Place, fact: Node, proof: str) -> str:
        logic, ((reached, by_member), *by_default), (compared, holds) = self.logic, place.ways(), signed(fact)
        domain, _, reaches = reached.outcome.args
        bound = reaches.args[1]
        extreme = next(side.bare for side in compared.args if side is not bound)
        if any(side.may_be_infinite for side in compared.args):
            raise GaveUpError("its proof compares a least or greatest value that may be infinite")
        if not holds:
            proof = f"(Rat.{'not_le' if '=' in compared.data else 'not_lt'}.1 {proof})"

        def of_member(member: str, known: str) -> str:
            found = together([member, *logic.guarded(domain, *apart(known, 2))])
            return self._given(by_member, reached.outcome, found)

        def of_none(known: str) -> str:
            if by_default:
                (split, inner), x = by_default[0], logic.fresh("x")
                is_empty = f"{known}.2" if logic.has_guard(domain) else f"fun {x} => {known}.2 {x} trivial"
                return self._given(inner, split.outcome, together([f"{known}.1", is_empty]))
            if not never_empty(domain):
                raise GaveUpError("its proof takes a least or greatest value over a domain that may be empty")
            return f"(Exists.elim {logic.inhabited(domain, 'trivial', place.scope)} {known}.2)"

        value, sort = logic.fresh("x"), domain.sort[:-1]
        said = f"(fun {value} : Rat => {value} {_SIGNS[reaches.data]} {self.term(bound, place.scope)})"
        ways = [lambda known: logic.obtained(known, sort, of_member), of_none]
        return logic.by_cases(f"({extreme.op}_attained (T := {type_of(sort)}) {said} {proof})", ways)

    def _by_sides(self, place: _Place, fact: Node, proof: str) -> str:
        sides = signed(fact)[0].args

        def taking(split: Split, inner: _Place, known: str) -> str:
            found = together([f"{known}.1", of_negation(sides[1 - split.way], f"{known}.2")])
            return self._given(inner, split.outcome, found)

        return self.logic.by_cases(f"(denied_iff {proof})", [partial(taking, *way) for way in place.ways()])

    def _by_alternatives(self, place: _Place, fact: Node, proof: str) -> str:
        """Each is refuted, and together those deny the fact."""
        denials = []
        for alternative, (_, inner) in zip(disjuncts(fact), place.ways(), strict=True):
            assumed = self.logic.fresh()
            denial = f"(fun {assumed} =>\n{self._within(inner.knowing(alternative, assumed))})"
            denials.append(f"(denied_not {denial})" if alternative.op == "not" else denial)
        truth, holds = signed(fact)
        opposite = self.logic.put_together(truth, iter(denials), not holds)
        return f"(absurd {proof} {opposite})" if holds else f"({proof} {opposite})"


def _without_idle_premises(refutation: Refutation) -> Refutation:
    """One that sets rows equal reads as TRUE once they are taken to be, so no fact stems from it."""
    needed = {fact.formula for fact in refutation.facts} | ({TRUE} if refutation.has_equal_rows else set())
    return replace(refutation, premises=[(node, formula) for node, formula in refutation.premises if formula in needed])


@dataclass(frozen=True)
class _Best:
    """A member of an `argmin` or `argmax`, with the proofs that it is in the wider domain, and that none is better."""

    member: str
    is_within: str
    is_unbeaten: str


class _Ties(Replacement):
    """The best members are those that are as good as one of them."""

    def __init__(self, logic: Deductions, best: Mapping[Node, _Best]) -> None:
        super().__init__(logic)
        self.best = best

    def replaces(self, node: Node) -> bool:
        return node in self.best

    def replaced(self, node: Node, member: str, proof: str, forwards: bool) -> str:
        logic, best, wider = self.logic, self.best[node], node.args[0]
        if node.args[2].may_be_infinite:
            raise GaveUpError("its proof has ties between scores that may be infinite")

        def beats(unbeaten: str, rival: str, is_within: str) -> str:
            return f"({' '.join([unbeaten, rival, *logic.guarded(wider, is_within)])})"

        is_within, own = logic.guard_and_rest(wider, proof)
        if forwards:
            both_ways = beats(own, best.member, best.is_within), beats(best.is_unbeaten, member, is_within)
            rest = f"Rat.le_antisymm {' '.join(both_ways if node.op == 'argmin' else both_ways[::-1])}"
        else:
            rival, held, law = (
                logic.fresh("x"),
                logic.fresh(),
                "tied_at_most" if node.op == "argmin" else "tied_at_least",
            )
            assumed = " ".join([rival, *logic.guarded(wider, held)])
            rest = f"fun {assumed} => {law} {own} {beats(best.is_unbeaten, rival, held)}"
        return together(logic.guarded(wider, self.carried(wider, is_within, forwards, member), f"({rest})"))
