"""Deciding a question at one size for all real utilities, one case at a time."""

from collections.abc import Callable
from functools import cached_property
from random import Random
from typing import Any

from checker.engines.budget import OUT_OF_TIME, Deadline, GaveUpError
from checker.engines.plans import Absence, Part, Plan
from checker.engines.question import Question
from checker.engines.smt.formulas import FALSE, Formula
from checker.engines.smt.problems import SymbolicProblem
from checker.engines.smt.queries import Query
from checker.engines.smt.shortcuts import clauses, demand, disjuncts, ranks, sorting, splitting, ties
from checker.engines.smt.shortcuts.atoms import Atoms
from checker.engines.smt.shortcuts.representatives import Branch, branches, conjuncts
from checker.engines.smt.solver import backend, solve
from checker.engines.symmetry import Symmetry
from checker.kernel.evaluation import Scope
from checker.kernel.witness import Witness
from checker.language.runs import Owners
from checker.language.scope import Size
from checker.language.tree import ALLOCATION, PROBLEM, Node, repeated

_FIRST_TURN = 0.25, 1.0  # seconds for each method, before a split and after
_FAVOUR = 5  # how many times that the latest method to succeed gets at first
_PATIENCE = 1.2, 20.0  # seconds before a whole question is split, and before a part of one is
_MOST_AT_ONCE = 20_000  # with more instances, a statement is not encoded whole before `demand` has had a turn
Method = Callable[[Deadline], Witness | None]


class Prover:
    """Keeps the encoding, which the cases share."""

    patience = _PATIENCE

    def __init__(self, question: Question, size: Size, deadline: Deadline) -> None:
        self.question, self.size = question, size
        self.problem = SymbolicProblem(question, size, deadline)
        self.has_begun = False  # from then on its formulas may use named extremes, which a plan must not
        whole = Branch(tuple(conjuncts(question.wanted)), (), Symmetry.of(question.goal, size))
        found = branches(whole) if question.uses("representatives") else [whole]
        shared = repeated(*(fact for branch in found for fact in branch.facts))
        self.branches = {branch.name: _Encoded(self.problem, branch, shared) for branch in found}

    def plan(self, deadline: Deadline) -> Plan:
        problem = self.problem.until(deadline)
        wanted = self.question.wanted
        problem.check_defined(problem.encoder.isolated(wanted, {})[1] if wanted.may_fail else FALSE)
        if solve(problem.formulas, problem.assumed, deadline) is None:
            return Plan("empty", ())
        return Plan("proved", tuple(Part(name) for name in self.branches))

    def split(self, part: Part, deadline: Deadline) -> list[Part]:
        symmetry, problem = self.branches[part.branch].branch.symmetry, self.problem
        if not self.question.uses("sorting"):
            symmetry = Symmetry.none(self.size)
        finer = splitting.split(problem.formulas, problem.unknowns, symmetry, part.rankings, deadline)
        return [Part(part.branch, rankings) for rankings in finer]

    def prove(self, part: Part, deadline: Deadline) -> Witness | list[Part]:
        """A witness, or the parts that are left to prove in this one's place: none, once it is proved."""
        encoded, problem = self.branches[part.branch], self.problem.until(deadline)
        self.has_begun = True
        if self.question.uses("extremes"):
            problem.encoder.numbers.stand_in = problem.extremes.stand_in
        methods, seconds = _Attempt(encoded, part).methods(), backend.PACE * _FIRST_TURN[bool(part.rankings)]
        may_split = self.question.uses("splitting") and splitting.can_split(self.problem.unknowns, part.rankings)
        patience = Deadline(backend.PACE * self.patience[bool(part.rankings) or len(self.branches) > 1])
        favour = _FAVOUR
        while True:
            for name, method in sorted(methods.items(), key=lambda entry: entry[0] != encoded.favourite):
                splits = may_split and encoded.is_flat
                if splits and not patience.left:
                    return self.split(part, deadline)
                turn = seconds * (favour if name == encoded.favourite else 1)
                try:
                    witness = method(deadline if len(methods) == 1 and not splits else deadline.sooner(turn))
                except GaveUpError as error:
                    deadline.tick()
                    if str(error) != OUT_OF_TIME:
                        del methods[name]
                        if not methods:
                            raise GaveUpError(encoded.obstacle or str(error)) from None
                        encoded.obstacle = str(error) if name == "whole" else encoded.obstacle
                    continue
                encoded.favourite = name
                return witness or []
            seconds, favour = 3 * seconds, 2


class _Encoded:
    """A branch's formulas, each made when it is first needed."""

    def __init__(self, problem: SymbolicProblem, branch: Branch, shared: frozenset[Node]) -> None:
        self.problem, self.branch, self._shared = problem, branch, shared
        self.favourite = self.obstacle = ""
        self._bids: list[int] = []
        self._instances: dict[tuple[Node, Owners], Formula] = {}

    @cached_property
    def prohibitions(self) -> dict[Node, demand.Prohibition]:
        found = {fact: each for fact in self.branch.facts if (each := demand.as_prohibition(fact))}
        usable = self.problem.question.uses("demand") and not self.problem.question.has_reports
        return found if usable else {}

    @cached_property
    def is_long(self) -> bool:
        return any(demand.length(each, self.problem.size) > _MOST_AT_ONCE for each in self.prohibitions.values())

    def encode(self, node: Node, *pins: tuple[Node, Owners]) -> Formula:
        encoder = self.problem.encoder
        encoder.remember = self._remember
        scope = self._scope | {variable: encoder.problem.assign(owners) for variable, owners in pins}
        formula: Formula = encoder.isolated(node, scope)[0]
        # A pinned report is this branch's own, and all that is said of it goes with each of the branch's facts.
        self.problem.formulas.take_as_positive(formula, self._bids if node in self.branch.facts else ())
        return formula

    @cached_property
    def _scope(self) -> Scope:
        encoder, scope = self.problem.encoder, Scope()
        for variable, domain, member in self.branch.pins:
            if variable.sort == PROBLEM:
                scope[variable], unknowns = encoder.report(encoder.isolated(domain, scope)[0])
                self._bids += unknowns
            elif variable.sort == ALLOCATION:
                scope[variable] = encoder.isolated(domain.args[0], scope)[0].assign(member)
            else:
                scope[variable] = member
        return scope

    @cached_property
    def _remember(self) -> frozenset[Node]:
        # With the body of each outermost loop, an encoding that ran out of time goes on where it stopped.
        loops = (fact.args[0] if fact.op == "not" else fact for fact in self.branch.facts)
        bodies = [loop.args[2] for loop in loops if loop.op in ("forall", "exists")]
        return self._shared.union(bodies, *(each.remember for each in self.prohibitions.values()))

    def instance(self, prohibition: demand.Prohibition, owners: Owners) -> Formula:
        _, variable, condition = prohibition.some
        if (key := (condition, owners)) not in self._instances:
            self._instances[key] = -self.encode(condition, (variable, owners))
        return self._instances[key]

    @cached_property
    def whole(self) -> Formula:
        f = self.problem.formulas
        return f.both(f.all(map(self.encode, self.branch.facts)), f.all(self.problem.extremes.definitions.values()))

    @cached_property
    def atoms(self) -> Atoms:
        atoms = Atoms(self.problem.formulas)
        for formula in (self.problem.assumed, self.whole):
            atoms.add(formula)
        return atoms

    @property
    def is_flat(self) -> bool:
        """Whether it is known to be made of linear comparisons alone."""
        return not self.is_long and self.atoms.simple and self.atoms.linear

    @cached_property
    def compares_agents(self) -> bool:
        if not self.is_flat:
            return not self.is_long and not self.atoms.simple
        row = {unknown: agent for agent, unknowns in enumerate(self.problem.unknowns) for unknown in unknowns}
        return any(
            len({row.get(x) for monomial in each.terms for x in monomial}) > 1
            for each in self.atoms.polynomials.values()
        )

    @property
    def rows(self) -> list[list[int]]:
        """A named extreme is ranked like an agent's only item."""
        return [*self.problem.unknowns, *([unknown] for unknown in self.problem.extremes.definitions)]

    @cached_property
    def alternatives(self) -> list[Formula]:
        usable = self.problem.question.uses("disjuncts") and not self.is_long and not self.is_flat
        return disjuncts.alternatives(self.problem.formulas, self.whole) if usable else []

    @cached_property
    def has_ranks(self) -> bool:
        usable = self.problem.question.uses("ranks") and backend.HAS_DIFFERENCE_LOGIC
        return usable and self.is_flat and ranks.applies(self.atoms, self.rows)

    @cached_property
    def has_clauses(self) -> bool:
        return (
            self.problem.question.uses("clauses")
            and self.is_flat
            and clauses.applies(self.atoms, self.problem.unknowns)
        )

    @cached_property
    def as_clauses(self) -> clauses.ClauseScript:
        f = self.problem.formulas
        return clauses.ClauseScript(f, f.both(self.problem.assumed, self.whole), self.problem.unknowns)


class _Attempt:
    """The methods for one part. Each goes on from where its last turn ended."""

    def __init__(self, encoded: _Encoded, part: Part) -> None:
        self.encoded, self.problem = encoded, encoded.problem
        unknowns, symmetry = self.problem.unknowns, encoded.branch.symmetry
        self.order = splitting.order_of(unknowns, part.rankings)
        if self.problem.question.uses("sorting"):
            self.order += sorting.sorted_items(unknowns, symmetry)
            self.order += sorting.leading_agent(unknowns, symmetry) if encoded.compares_agents else []
        self._random, self._ranks_sent, self._ruled_out = Random(0), False, 0

    def methods(self) -> dict[str, Method]:
        encoded = self.encoded
        found: dict[str, Method] = {"ranks": self.by_ranks} if encoded.has_ranks else {}
        if encoded.has_clauses and self._tieless:  # they measured quicker than ranks from 3 agents on
            own: dict[str, Method] = {"clauses": self.by_clauses}
            found = own | found if self.problem.size.agents > 2 else found | own
        found |= {"whole": self.as_a_whole} | ({"demand": self.on_demand} if encoded.prohibitions else {})
        if encoded.alternatives:
            apart: dict[str, Method] = {"disjuncts": self.apart}
            found = apart | found if encoded.atoms.linear else found | apart
        nonlinear = not encoded.is_long and not encoded.atoms.linear
        hard = encoded.prohibitions and (encoded.is_long or nonlinear)
        encoded.favourite = encoded.favourite or ("demand" if hard else next(iter(found)))
        return found

    @cached_property
    def _tieless(self) -> bool:
        return self.problem.question.uses("ties") and ties.can_be_ignored(self.encoded.atoms, self.order)

    def by_clauses(self, deadline: Deadline) -> None:
        seconds = deadline.left  # for solving, however long the laws take to write
        if backend.Solver("QF_SAT", "boolean", 0).check(self.encoded.as_clauses.text(self.order), seconds):
            raise GaveUpError("clauses alone do not prove it")

    @cached_property
    def _ranks_solver(self) -> Any:
        return backend.Solver("QF_IDL", "difference", 0)

    def by_ranks(self, deadline: Deadline) -> None:
        problem, text = self.problem, ""
        if not self._ranks_sent:
            root = problem.formulas.both(problem.assumed, self.encoded.whole)
            text = ranks.RankScript(problem.formulas, root, self.encoded.rows, self._tieless).text(self.order)
            self._ranks_sent = True
        if self._ranks_solver.check(text, deadline.left):
            raise GaveUpError("ranks alone do not prove it")

    @cached_property
    def _whole(self) -> Query:
        query = Query(self.problem, self.order)
        query.add(self.encoded.whole)
        return query

    def as_a_whole(self, deadline: Deadline) -> Witness | None:
        self.problem.until(deadline)
        model = self._whole.check(deadline)
        return self.problem.confirm(self._whole.root, model, self.problem.question) if model else None

    def apart(self, deadline: Deadline) -> Witness | None:
        problem = self.problem.until(deadline)
        for alternative in self.encoded.alternatives[self._ruled_out :]:
            deadline.tick()
            (query := Query(problem, self.order)).add(alternative)
            if model := query.check(deadline):
                return problem.confirm(query.root, model, problem.question)
            self._ruled_out += 1
        return None

    @cached_property
    def _partial(self) -> Query:
        query = Query(self.problem, self.order)
        for fact in self.encoded.branch.facts:
            if fact not in self.encoded.prohibitions:
                query.add(self.encoded.encode(fact))
        return query

    def on_demand(self, deadline: Deadline) -> Witness | None:
        problem, encoded = self.problem.until(deadline), self.encoded
        while model := self._partial.check(deadline):
            table = model.table(problem.encoder.problem)
            instances = {
                encoded.instance(prohibition, owners)
                for prohibition in encoded.prohibitions.values()
                for owners in demand.breaches(prohibition, encoded.branch, table, self._random, deadline)
            }
            if not (new := sorted(instances.difference(self._partial.parts))):
                return problem.confirm(self._partial.root, model, problem.question.assisted_at(problem.size, 10**6))
            for instance in new:
                self._partial.add(instance)
        return None


def prove(question: Question, size: Size, deadline: Deadline) -> Witness | Absence:
    """All the cases, in this process. Raises GaveUpError if they are not decided."""
    prover = Prover(question, size, deadline)
    outcome, parts = prover.plan(deadline)
    pending = list(parts)
    while pending:
        if isinstance(found := prover.prove(pending.pop(0), deadline), Witness):
            return found
        pending += found
    return outcome
