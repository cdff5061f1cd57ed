"""The methods that take turns on one part of a proof. One that relaxes the part can prove it, and never refute it."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from checker.engines.budget import Budget
from checker.engines.formulas.formulas import TRUE
from checker.engines.formulas.order_graph import OrderGraph
from checker.engines.formulas.solvers.models import backend, solve
from checker.engines.one_size.encoded_branch import EncodedBranch
from checker.engines.one_size.growing_query import Query
from checker.engines.one_size.potential_proof import PotentialProof, target
from checker.engines.one_size.shortcuts import products, ranks, sorting, splitting, ties
from checker.engines.one_size.shortcuts.demand import OnDemand
from checker.engines.one_size.shortcuts.instances import Instances
from checker.engines.one_size.threshold_search import ThresholdSearch
from checker.engines.outcomes import Found, NotApplicable, Outcome, Part, Proved

Method = Callable[[Budget], Outcome]


class Attempt:
    """The methods for one part. Each goes on from where its last turn ended."""

    def __init__(self, encoded: EncodedBranch, part: Part) -> None:
        self.encoded, self.problem = encoded, encoded.problem
        rankings = () if encoded.in_one_order else part.rankings  # then the whole branch is decided at once
        self._within_rows = splitting.order_of(self.problem.unknowns, rankings) + encoded.order
        self._ranks_sent = False
        self.part = part
        self.budget = self.problem.budget  # of all the methods together

    @cached_property
    def order(self) -> sorting.Order:
        return self._within_rows + self.encoded.order_of_agents

    def methods(self) -> dict[str, Method]:
        encoded = self.encoded
        if encoded.with_thresholds and encoded.in_one_order:  # the others would spend longer on encoding alone
            return {"thresholds": encoded.under_way.setdefault("thresholds", self.by_thresholds)}
        if not encoded.is_long and abs(encoded.whole) == TRUE:  # the size alone decides it
            return {"whole": self.as_a_whole}
        found: dict[str, Method] = {"ranks": self.by_ranks} if encoded.has_ranks else {}
        if self.has_clauses and encoded.has_clauses:  # they measured quicker than ranks
            found = {"clauses": self.by_clauses, **found}
        uses = self.problem.question.uses
        if uses("products") and (encoded.has_products_of_reals or (self.problem.weights and not encoded.is_long)):
            found["products"] = self.without_products
        if uses("instances") and encoded.has_products_of_reals and self._instances.denied:
            found["instances"] = self.by_instances
        if encoded.with_thresholds:
            found["thresholds"] = self.by_thresholds
        found |= {"whole": self.as_a_whole} | ({"demand": self.on_demand} if encoded.prohibitions else {})
        if encoded.alternatives:
            apart: dict[str, Method] = {"disjuncts": self.apart}
            if uses("dominance") and encoded.is_flat:
                apart = {"dominance": self.by_dominance, **apart}
            found = apart | found if encoded.atoms.linear else found | apart
        if prohibition := target(encoded):
            found["potential"] = encoded.under_way.setdefault("potential", PotentialProof(encoded, prohibition))
            encoded.favourite = encoded.favourite or ("potential" if encoded.is_long else "")
        nonlinear = not encoded.is_long and not encoded.atoms.linear
        hard = encoded.prohibitions and (encoded.is_long or nonlinear) and not found.keys() & {"products", "instances"}
        encoded.favourite = encoded.favourite or ("demand" if hard else next(iter(found)))
        return found

    @property
    def has_clauses(self) -> bool:
        encoded = self.encoded
        # With facts left out they get no cube, as other methods may then choose the first agent in another way.
        suit = encoded.has_clauses if self.part.rankings else encoded.has_some_clauses
        return suit and self.part not in encoded.beyond_clauses and ties.leaves_room(self._within_rows)

    @cached_property
    def _tieless(self) -> bool:
        return self.problem.question.uses("ties") and ties.can_be_ignored(self.encoded.atoms, self.order)

    def by_clauses(self, budget: Budget) -> Outcome:
        problem, clauses = self.problem.until(budget), self.encoded.as_clauses
        if (literals := clauses.model(self._within_rows, budget)) is None:
            return Proved()
        if problem.question.model.additive or not self.encoded.has_clauses:
            self.encoded.beyond_clauses.add(self.part)
            return NotApplicable("clauses alone do not prove it")
        return Found(problem.confirm(problem.assumed, clauses.values(literals), problem.question, tidy=False))

    @cached_property
    def _ranks_solver(self) -> Any:
        return backend.Solver("QF_IDL", "difference", 0)

    def by_ranks(self, budget: Budget) -> Proved | NotApplicable:
        problem, text = self.problem, ""
        if not self._ranks_sent:
            root = problem.formulas.both(problem.assumed, self.encoded.whole)
            text = ranks.RankScript(problem.formulas, root, self.encoded.rows, self._tieless).text(self.order)
            self._ranks_sent = True
        return NotApplicable("ranks alone do not prove it") if self._ranks_solver.check(text, budget) else Proved()

    def without_products(self, budget: Budget) -> Proved | NotApplicable:
        f = self.problem.until(budget).formulas
        linear = products.Linearised(f, f.all([self.problem.assumed, self.encoded.whole, sorting.holds(f, self.order)]))
        return (
            NotApplicable("it is not proved without products") if solve(linear.new, linear.root, budget) else Proved()
        )

    @cached_property
    def _instances(self) -> Instances:
        f = self.problem.formulas
        return Instances(self.problem, f.all([self.problem.assumed, self.encoded.whole, sorting.holds(f, self.order)]))

    def by_instances(self, budget: Budget) -> Outcome:
        self.problem.until(budget)
        return self._instances.decide(budget)

    @cached_property
    def _thresholds(self) -> ThresholdSearch:
        assert self.encoded.with_thresholds
        return ThresholdSearch(self.problem, self.encoded.with_thresholds, self.order)

    def by_thresholds(self, budget: Budget) -> Outcome:
        return self._thresholds(budget)

    @cached_property
    def _whole(self) -> Query:
        query = Query(self.problem, self.order)
        query.add(self.encoded.whole)
        return query

    def as_a_whole(self, budget: Budget) -> Outcome:
        self.problem.until(budget)
        model = self._whole.check(budget)
        return Found(self.problem.confirm(self._whole.root, model, self.problem.question)) if model else Proved()

    @cached_property
    def _graph(self) -> OrderGraph:
        return OrderGraph(self.problem.formulas, self.encoded.atoms.unknowns)

    def by_dominance(self, budget: Budget) -> Proved | NotApplicable:
        """`apart` goes on from the first alternative that the order of the items does not rule out."""
        encoded = self.encoded
        for alternative in encoded.alternatives[encoded.ruled_out.setdefault(self.part, 0) :]:
            if self._graph.case([self.problem.assumed, alternative], budget):
                return NotApplicable("the order of the items does not prove it")
            encoded.ruled_out[self.part] += 1
        return Proved()

    def apart(self, budget: Budget) -> Outcome:
        """If they are linear, each alternative gets a turn, so it gives way only to get round a hard one."""
        encoded, work = self.encoded, budget.left
        for alternative in encoded.alternatives[encoded.ruled_out.setdefault(self.part, 0) :]:
            budget = self.budget.part(work) if encoded.is_flat else budget
            problem = self.problem.until(budget)
            budget.tick()
            (query := Query(problem, self.order)).add(alternative)
            if model := query.check(budget):
                return Found(problem.confirm(query.root, model, problem.question))
            encoded.ruled_out[self.part] += 1
        return Proved()

    @cached_property
    def _demand(self) -> OnDemand:
        return OnDemand(self.encoded, self.order)

    def on_demand(self, budget: Budget) -> Outcome:
        self.problem.until(budget)
        return self._demand.decide(budget)
