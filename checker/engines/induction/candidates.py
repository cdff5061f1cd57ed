"""What to try as invariants. Nothing here is trusted."""

from collections.abc import Callable, Iterable, Iterator
from textwrap import shorten

from checker.engines.analysis.facts import negation
from checker.engines.analysis.polarity import occurrences
from checker.engines.induction.procedures import OfAState, Procedure, runs_a_procedure
from checker.engines.induction.proofs import Invariant
from checker.engines.induction.rules import Induction
from checker.language import printing
from checker.language.binders import count, exists, forall
from checker.language.problems import Agent, Allocation, Domain, bind
from checker.language.terms import Truth, truth_node
from checker.language.tree import AGENT, ALLOCATION, ITEM, TRUTH, Node
from checker.notions.bundles import per_weight
from checker.notions.fairness import ef1, efx, eq1, eqx

_LONGEST_NAME = 100
_EVERY = {AGENT: "agents", ITEM: "items"}


def own_parts(induction: Induction) -> list[Invariant]:
    """Each conjunct of what the claim says of every state, or of every outcome."""
    found = []
    # In the order of the text, and the same in every process.
    for node, polarity in sorted(occurrences([(induction.wanted, 1)]), key=lambda each: (each[0].serial, each[1])):
        if node.op in ("forall", "exists") and (procedure := Procedure.of(node.args[0].bare)):
            variable, body = node.args[1:]
            is_said_of_all = (node.op == "forall") == (polarity < 0)
            for part in _parts(body if node.op == "forall" else negation(body)):
                if statement := _closed(part, variable, induction.everything.args[0]):
                    name = shorten(printing.formula(statement.body).text, _LONGEST_NAME, placeholder=" ...")
                    found.append(Invariant(procedure, name, statement, is_guessed=not is_said_of_all))
    return distinct(found)


def distinct(invariants: Iterable[Invariant]) -> list[Invariant]:
    """The first of any that differ only in names."""
    found: dict[tuple[Procedure, str], Invariant] = {}
    for invariant in invariants:
        found.setdefault((invariant.procedure, invariant.statement.fingerprint), invariant)
    return list(found.values())


def _parts(statement: Node) -> Iterator[Node]:
    """Its conjuncts, which keep their names."""
    if statement.bare.op != "and":
        yield statement
        return
    for arg in statement.bare.args:
        yield from _parts(arg)


def _closed(part: Node, state: Node, problem: Node) -> OfAState | None:
    """Said of every agent and item that it leaves free."""
    if state not in part.free or runs_a_procedure(part):
        return None
    for variable in [other for other in part.free if other is not state]:
        if variable.sort not in _EVERY:
            return None
        part = Node("forall", TRUTH, (Node(_EVERY[variable.sort], f"{variable.sort}*", (problem,)), variable, part))
    return OfAState(state, part)


def _for_pairs(a: Allocation, condition: Callable[[Agent, Agent], Truth]) -> Truth:
    return forall(a.problem.agents, lambda i: forall(a.problem.agents, lambda j: condition(i, j)))


def _is_balanced(a: Allocation) -> Truth:
    p = a.problem
    return _for_pairs(a, lambda i, j: per_weight(p, i, count(a.bundle(i))) >= per_weight(p, j, count(a.bundle(j)) - 1))


def _took_the_best(a: Allocation) -> Truth:
    p = a.problem

    def prefers_her_own(i: Agent) -> Truth:
        return forall(a.bundle(i), lambda o: forall(a.unallocated, lambda r: p.utility(i, o) >= p.utility(i, r)))

    return forall(p.agents, prefers_her_own)


def _went_to_the_keenest(a: Allocation) -> Truth:
    p = a.problem
    return _for_pairs(a, lambda i, j: forall(a.bundle(i), lambda o: p.utility(i, o) >= p.utility(j, o)))


def guesses(induction: Induction, procedure: Procedure) -> Iterator[Invariant]:
    """Simple facts that many procedures keep. A proof drops the last of them first."""

    def no_value_fell(a: Allocation) -> Truth:
        start: Domain[Allocation] = Domain.around(procedure.start)
        return exists(start, lambda first: forall(a.problem.agents, lambda i: a.value(i) >= first.value(i)))

    facts: dict[str, Callable[[Allocation], Truth]] = {
        "every item has an owner": lambda a: ~exists(a.unallocated),
        "sizes are within one of each other": _is_balanced,
        "what is taken is no worse to its owner than what is left": _took_the_best,
        "each item that is taken is with an agent who values it most": _went_to_the_keenest,
        "nobody's value is below what she started with": no_value_fell,
        "the state is EF1": ef1,
        "the state is EQ1": eq1,
        "the state is EFX": efx,
        "the state is EQX": eqx,
    }
    for name, fact in facts.items():
        statement = OfAState(*bind(ALLOCATION, fact, truth_node, induction.everything))
        yield Invariant(procedure, name, statement, is_guessed=True)
