"""One branch of a question as formulas, and which methods they suit."""

from collections.abc import Callable
from functools import cached_property

from checker.engines.analysis.branches import Branch
from checker.engines.analysis.facts import Prohibition, as_prohibition
from checker.engines.analysis.symmetry import Symmetry
from checker.engines.budget import Budget
from checker.engines.formulas.atoms import Atoms
from checker.engines.formulas.formulas import TRUE, Formula
from checker.engines.formulas.solvers.models import backend
from checker.engines.one_size.shortcuts import clauses, disjuncts, order, ranks, sorting, thresholds
from checker.engines.one_size.shortcuts.comparisons import Comparisons
from checker.engines.one_size.shortcuts.renamings import Renamings
from checker.engines.one_size.symbolic_problem import SymbolicProblem
from checker.engines.one_size.threshold_search import WithThresholds, with_thresholds
from checker.engines.outcomes import Outcome, Part
from checker.kernel.evaluation import Scope
from checker.language.runs import Owners
from checker.language.tree import ALLOCATION, ENDLESS, PROBLEM, REALS, Node, mentions, walk

_MOST_AT_ONCE = 20_000  # with more instances, a statement is not encoded whole before `demand` has had a turn
_MOST_AS_CLAUSES, _MOST_RENAMED = 100_000, 300_000
_MOST_WITH_THRESHOLDS = 70_000  # where the rows are sorted too
Grounded = tuple[dict[Owners, Formula], Renamings | None]  # a fact's formula, or one for each representative
_MAY_BE_NAMED = ("smallest", "largest", "minimum", "maximum", "argmin", "argmax", "greedy", "heaviest_walk", *REALS)
_LINEAR_AT_ONCE = 4  # alternatives, each of which takes less time than starting a solver


class EncodedBranch:
    """A branch's formulas, each made when it is first needed."""

    def __init__(self, problem: SymbolicProblem, branch: Branch, shared: frozenset[Node]) -> None:
        self.problem, self.branch, self._shared = problem, branch, shared
        self.favourite = self.obstacle = ""
        self.under_way: dict[str, Callable[[Budget], Outcome]] = {}  # methods that decide all its parts
        self.ruled_out: dict[Part, int] = {}  # how many of the alternatives, in each case
        self.beyond_clauses: set[Part] = set()  # where they have a model
        self._bids: list[int] = []
        self._instances: dict[tuple[Node, Owners], Formula] = {}

    @cached_property
    def prohibitions(self) -> dict[Node, Prohibition]:
        found = {fact: each for fact in self.branch.facts if (each := as_prohibition(fact))}
        usable = self.problem.question.uses("demand") and not self.problem.question.has_reports
        return found if usable else {}

    @cached_property
    def has_lotteries(self) -> bool:
        return any(mentions(fact, "lotteries") for fact in self.branch.facts)

    @cached_property
    def has_products_of_reals(self) -> bool:
        """Whether real unknowns are still in its formula, or have left products behind."""
        return any(mentions(fact, *REALS) for fact in self.branch.facts) and not self.is_long and not self.is_flat

    @cached_property
    def is_long(self) -> bool:
        return any(each.length(self.problem.size) > _MOST_AT_ONCE for each in self.prohibitions.values())

    @cached_property
    def in_one_order(self) -> bool:
        question = self.problem.question
        return question.uses("order") and order.applies(self.branch, question.assumption, question.model)

    @cached_property
    def with_thresholds(self) -> WithThresholds | None:
        problem, facts = self.problem, self.branch.facts
        lengths = [each.length(problem.size) for fact in facts if (each := as_prohibition(fact))]
        if not problem.question.uses("thresholds") or not any(map(thresholds.is_share, walk(*facts))):
            return None
        if not lengths or max(lengths) > (_MOST_WITH_THRESHOLDS if self.in_one_order else _MOST_AT_ONCE):
            return None
        if problem.weights or mentions(problem.question.goal, *ENDLESS, *REALS, "algorithm"):
            return None
        problem.encoder.remember = self._remember
        self._threshold_encoder.budget = problem.budget
        return with_thresholds(problem, self._threshold_encoder, facts, self._scope)

    @cached_property
    def _threshold_encoder(self) -> thresholds.ThresholdEncoder:
        """It is kept, so that an encoding that ran out of budget goes on where it stopped."""
        return thresholds.ThresholdEncoder(self.problem.encoder)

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

    def instance(self, prohibition: Prohibition, owners: Owners) -> Formula:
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
        return Atoms(self.problem.formulas, self.problem.assumed, self.whole)

    @property
    def is_flat(self) -> bool:
        """Whether it is known to be made of linear comparisons alone."""
        return not self.is_long and self.atoms.flat

    @cached_property
    def compares_agents(self) -> bool:
        if not self.is_flat:
            return not self.is_long and not self.atoms.simple
        row = {unknown: agent for agent, unknowns in enumerate(self.problem.unknowns) for unknown in unknowns}
        return any(len({row.get(x) for x in each.variables}) > 1 for each in self.atoms.polynomials.values())

    @property
    def rows(self) -> list[list[int]]:
        """A named extreme is ranked like an agent's only item."""
        return [*self.problem.unknowns, *([unknown] for unknown in self.problem.extremes.definitions)]

    @cached_property
    def alternatives(self) -> list[Formula]:
        usable = self.problem.question.uses("disjuncts") and not self.is_long
        # An outcome of a function comes with its own paths, which say more than a split by rankings would.
        usable = usable and (not self.is_flat or any(mentions(fact, "algorithm") for fact in self.branch.facts))
        together = _LINEAR_AT_ONCE if usable and self.is_flat else 1
        return disjuncts.alternatives(self.problem.formulas, self.whole, together) if usable else []

    @cached_property
    def has_ranks(self) -> bool:
        usable = self.problem.question.uses("ranks") and backend.HAS_DIFFERENCE_LOGIC
        return usable and self.is_flat and ranks.applies(self.atoms, self.rows)

    @cached_property
    def order(self) -> sorting.Order:
        """What holds within the rows in every case."""
        unknowns = self.problem.unknowns
        if self.in_one_order:
            return order.common(unknowns)
        return sorting.sorted_items(unknowns, self.symmetry_for("sorting"))

    @cached_property
    def order_of_agents(self) -> sorting.Order:
        """What holds between the rows. Clauses choose the first agent in a way of their own."""
        if self.in_one_order or not self.problem.question.uses("sorting") or self.has_clauses:
            return []
        return sorting.leading_agent(self.problem.unknowns, self.branch.symmetry) if self.compares_agents else []

    def symmetry_for(self, shortcut: str) -> Symmetry:
        return self.branch.symmetry if self.problem.question.uses(shortcut) else Symmetry.none(self.problem.size)

    @cached_property
    def _comparisons(self) -> Comparisons:
        problem = self.problem
        return Comparisons(problem.formulas, problem.values, problem.question.model, problem.assumed)

    def _for_clauses(self, fact: Node) -> Grounded | None:
        """None unless comparisons suffice."""
        size, suffice = self.problem.size, self._comparisons.suffice
        if denied := as_prohibition(fact):
            length = denied.length(size)
            is_plain = not (self.problem.question.has_reports or mentions(fact, *REALS, "algorithm"))
            if length > (_MOST_AS_CLAUSES if denied.is_nested else _MOST_RENAMED) or (self.is_long and not is_plain):
                return None
            if is_plain:
                in_sums, even = not self.in_one_order, tuple(item % size.agents for item in range(size.items))
                if not suffice(self.instance(denied, even), in_sums):  # which spares encoding the others
                    return None
                renamings = Renamings(self.symmetry_for("representatives"), denied.some.domain.op != "allocations")
                if representatives := renamings.representatives():
                    instances = {owners: self.instance(denied, owners) for owners in representatives}
                    return (instances, renamings) if all(suffice(x, in_sums) for x in instances.values()) else None
                if length > _MOST_AS_CLAUSES or not suffice(self.instance(denied, even)):
                    return None
        return ({(): formula}, None) if suffice(formula := self.encode(fact)) else None

    @cached_property
    def _facts_for_clauses(self) -> list[Grounded | None]:
        """With the assumption. Only beside a prohibition that suits them is a fact left out, as None."""
        question = self.problem.question
        if not (question.uses("clauses") and question.uses("ties") and clauses.fits(question.model, self.problem.size)):
            return []
        if self.in_one_order and self.with_thresholds:
            return []
        found: list[Grounded | None] = []
        for fact in sorted(self.branch.facts, key=lambda fact: not as_prohibition(fact)):
            is_spare = any(each and each[1] for each in found) and not as_prohibition(fact)
            found.append(self._for_clauses(fact))
            if not (found[-1] or is_spare):
                return []
        for assumed in self._comparisons.beyond_the_model():
            found.append(({(): assumed}, None) if self._comparisons.suffice(assumed) else None)
        kept = list(filter(None, found))
        varies = any(abs(x) != TRUE for formulas, _ in kept for x in formulas.values())
        return found if varies and (all(found) or any(renamings for _, renamings in kept)) else []

    @property
    def has_some_clauses(self) -> bool:
        return bool(self._facts_for_clauses)

    @property
    def has_clauses(self) -> bool:
        """For all its facts."""
        return self.has_some_clauses and all(self._facts_for_clauses)

    @cached_property
    def as_clauses(self) -> clauses.Clauses:
        comparisons, problem = self._comparisons, self.problem
        facts = [
            clauses.Fact({owners: comparisons.circuit(x, owners, problem.budget) for owners, x in each.items()}, others)
            for each, others in filter(None, self._facts_for_clauses)
        ]
        symmetry = Symmetry.none(problem.size) if self.in_one_order else self.symmetry_for("sorting")
        # A named extreme counts as comparing agents, so other cases may be proved with `sorting`'s first agent.
        chooses_the_first = not mentions(problem.question.goal, *_MAY_BE_NAMED)
        return clauses.Clauses(comparisons, facts, self.order, symmetry, chooses_the_first)

    @property
    def relies_on_clauses(self) -> bool:
        """Whether a case that they find hard is better split than given to the other methods."""
        return self.is_long or ("as_clauses" in vars(self) and self.as_clauses.has_proved)
