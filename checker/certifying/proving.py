"""Finding the steps by which `check.py` meets one obligation. It checks them, so nothing here is trusted."""

from collections.abc import Iterator, Sequence
from itertools import chain, combinations
from typing import Any, NamedTuple

from checker.certifying.algorithms import Programs, trees_of
from checker.certifying.bundles import laws_of_bundles, tests_of_order
from checker.certifying.check import FALSE, TRUE, Gap, Model, Obligation, Proof, Unreadable, Wrong, walk
from checker.certifying.clauses import Clause, Clauses, Step
from checker.certifying.instances import add_instances
from checker.certifying.listening import Listener
from checker.certifying.products import Products
from checker.certifying.resolution import Refutation, refute
from checker.certifying.weights import weighted_sum
from checker.engines.budget import Budget, GaveUpError


class NotSoError(GaveUpError):
    """The obligation is false by check.py's reading alone."""


class Part(NamedTuple):
    rules: dict[str, Any]
    steps: Iterator[Step]  # finding the weights of a sum may raise GaveUpError


def prove(
    obligation: Obligation,
    model: Model,
    budget: Budget,
    chosen: dict[str, Any] | None = None,
    programs: Programs | None = None,
) -> Part:
    """`chosen` is the table or the eps, where the obligation leaves one to choose. Raises GaveUpError."""
    try:
        rules = dict(chosen or _rules(obligation, model))
        try:
            return _part(Clauses(obligation, model, rules), budget)
        except Gap:  # on a table of numbers the recorded runs of an algorithm usually do
            if not (trees := trees_of(obligation, model, programs or {}, budget)):
                raise
            return _part(Clauses(obligation, model, rules | {"trees": trees}), budget)
    except (Gap, Wrong, Unreadable) as error:
        raise GaveUpError(str(error)) from None
    except RecursionError:
        raise GaveUpError("its formula is too deep") from None


def _part(clauses: Clauses, budget: Budget) -> Part:
    if "sorted_by" in clauses.rules and clauses.asserts_only_strictly():
        clauses.has_no_ties = clauses.rules["no_ties"] = True
    if clauses.root == TRUE:
        raise NotSoError("check.py finds that it is not so")
    return Part(clauses.rules, iter(()) if FALSE in clauses.facts else _steps(clauses, budget))


def _rules(obligation: Obligation, model: Model) -> dict[str, Any]:
    if obligation.table is not None:
        return {}
    rules: dict[str, Any] = {"sorted_by": 0}
    if pairs := _equal_rows(obligation, model):
        rules["equal_rows"] = pairs
    elif obligation.size[0] > 2 and obligation.size[1] > 4:
        rules["agents_by"] = tests_of_order(obligation.size[1])
    return rules


def _equal_rows(obligation: Obligation, model: Model) -> list[tuple[int, int]]:
    if obligation.assumption is None or any(node.op == "algorithm" for node in walk(obligation.assumption, {})):
        return []
    assumed = Proof(Obligation("", obligation.assumption, obligation.size), model, {})
    return [pair for pair in combinations(range(obligation.size[0]), 2) if assumed.has_equal_rows(*pair)]


def _steps(clauses: Clauses, budget: Budget) -> Iterator[Step]:
    clauses.write_out()
    given = [clause for clause, _ in clauses.given]
    if (laws := laws_of_bundles(clauses)) and isinstance(found := refute([*given, *laws], budget), Refutation):
        return _written(clauses, laws, found, budget)
    listener = Listener(clauses)
    if clauses.meaning.quantifiers and not clauses.obligation.powers:  # a family has its reports at hand
        _refine(Listener(clauses, is_listening=False), budget)
    _refine(listener, budget)
    return _closed(clauses, budget)


def _refine(listener: Listener, budget: Budget) -> None:
    """Adds clauses about products and quantifiers until there is no model."""
    clauses, products = listener.clauses, Products(listener.clauses, budget)
    while listener.solve(budget):
        point = listener.point()
        literals = point.reasons(clauses.roots)
        if (real := products.refine(point, literals)) and not add_instances(real, literals, budget):
            raise GaveUpError("nothing was found that rules out the solver's table")
        clauses.write_out()


def _closed(clauses: Clauses, budget: Budget) -> Iterator[Step]:
    """Z3 simplifies before it starts, and says nothing of that. So a few lemmas may be missing, which models show."""
    given, judge = [clause for clause, _ in clauses.given], Listener(clauses, is_listening=False)
    comparisons = sorted(literal for literal in clauses.needed | clauses.multiplied if clauses.comparison(literal))
    while not isinstance(found := refute([*given, *clauses.lemmas], budget), Refutation):
        if (conflict := judge.conflict([literal for literal in comparisons if literal in found], budget)) is None:
            raise GaveUpError("the solver's proof could not be retraced")
        clauses.learn([[-literal for literal in conflict]])
    return _written(clauses, list(clauses.lemmas), found, budget)


def _written(clauses: Clauses, lemmas: Sequence[Clause], refutation: Refutation, budget: Budget) -> Iterator[Step]:
    def step_for(place: int) -> Step:
        if place < len(clauses.given):
            return clauses.given[place][1]
        lemma = lemmas[place - len(clauses.given)]
        return clauses.lemmas.get(tuple(lemma)) or weighted_sum(clauses, lemma, budget)

    chains = (["chain", clause, hints] for clause, hints in refutation.chains)
    return chain(clauses.opening, map(step_for, refutation.used), chains)
