"""The online game over all real values, as one query: the adversary has a column of unknowns for each play so far."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import zip_longest
from math import gcd, lcm

from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.arithmetic import Ratio
from checker.engines.formulas.encoder import Encoder
from checker.engines.formulas.formulas import FALSE, NON_NEGATIVE, POSITIVE, UNKNOWN_SIGN, Formula, Formulas
from checker.engines.formulas.solvers.models import Solution, among, rational_models, solve
from checker.engines.formulas.unknown_rows import has_its_signs, row_of
from checker.engines.mechanisms.online_rules import ANSWER, Rules
from checker.engines.mechanisms.solving import accepted
from checker.engines.outcomes import Impossible, NotApplicable, Possible
from checker.kernel.values import Table
from checker.language.demands import Demand
from checker.language.families import Entries
from checker.language.models import ANY
from checker.language.runs import Owners
from checker.language.scope import Size

_WORK_FOR_SMALL_VALUES = 1.0


def play(demand: Demand, sizes: Sequence[Size], budget: Budget) -> Possible | Impossible | NotApplicable:
    """The sizes are in scope, and have one number of agents. Raises GaveUpError."""
    game = Game(Rules(demand, sizes, budget))
    game.check_defined()
    if (model := solve(game.formulas, game.adversary_wins, budget)) is None:
        return Possible(sizes=tuple(sizes), how="game")
    if not (tables := next(filter(None, map(game.family, game.models(model))), None)):
        return NotApplicable("the kernel could not confirm the adversary that Z3 found")
    return accepted(demand, tables, budget) or NotApplicable("the adversary beats only deterministic mechanisms")


class Game:
    def __init__(self, rules: Rules) -> None:
        self.rules, self.formulas = rules, Formulas()
        f, agents = self.formulas, range(rules.size.agents)
        self.weights = [Ratio(f.variable(f.unknown(POSITIVE))) for _ in agents] if rules.model.weights is ANY else []
        self.tables: dict[Owners, Table] = {}  # with the item that comes after these owners
        self._faults: list[Formula] = []
        self._has_weights = f.all(f.node("positive", weight.top) for weight in self.weights)
        self.adversary_wins = f.both(self._has_weights, self._wins((), [[] for _ in agents]))

    def _wins(self, owners: Owners, earlier: list[list[int]]) -> Formula:
        """That he wins with one more item at least, whoever gets it."""
        f, rules, model = self.formulas, self.rules, self.rules.model
        column = rules.columns[len(owners)]
        new = [f.unknown(NON_NEGATIVE if model.sign else UNKNOWN_SIGN) for _ in range(1 + max(map(max, column)))]
        rows = [[*row, *(new[number] for number in numbers)] for row, numbers in zip(earlier, column, strict=True)]
        table = self.tables[owners] = Table(row_of(f, model, *each) for each in zip_longest(rows, self.weights))
        plays = [(*owners, reply) for reply in rules.replies(owners)]
        stops = self._stops(table, plays) if table.m in rules.stops else [FALSE] * len(plays)
        if table.m == rules.size.items:
            return f.all(stops)
        return f.all([f.either(stop, self._wins(after, rows)) for stop, after in zip(stops, plays, strict=True)])

    def _stops(self, table: Table, plays: list[Owners]) -> list[Formula]:
        """For each play, that the table is in scope and the statement false."""
        f, rules, question = self.formulas, self.rules, self.rules.question
        encoder = Encoder(f, table, question.remember, rules.budget)
        in_scope = f.all(has_its_signs(f, rules.model, row) for row in table.rows)
        if question.assumption:
            in_scope = f.both(in_scope, encoder.isolated(question.assumption, {})[0])
        encoder.known = in_scope
        results = [encoder.isolated(question.wanted, {ANSWER: table.assign(owners)}) for owners in plays]
        self._faults += [f.both(in_scope, fault) for _, fault in results]
        return [f.both(in_scope, -holds) for holds, _ in results]

    def check_defined(self) -> None:
        """Raise the kernel's own error if some play makes a term undefined, where the formula would mean nothing."""
        f, rules = self.formulas, self.rules
        for problem in rules.stops.values():
            problem.check_defined(FALSE)
        fault = f.both(self._has_weights, f.any(self._faults))
        if (model := solve(f, fault, rules.budget)) is None:
            return
        for each in map(self._completed, rational_models(f, fault, model, rules.budget)):
            for owners, table in self.tables.items():
                for reply in rules.replies(owners):
                    rules.is_lost(each.table(table), (*owners, reply))
        raise GaveUpError("a term may be undefined, but no rational table that shows it was found")

    def _completed(self, model: Solution) -> Solution:
        """A weight that the formula does not use must still be above 0."""
        ones = {x: Fraction(1) for weight in self.weights for x in weight.top.variables}
        return Solution(ones | model.values, model.rounded)

    def family(self, model: Solution) -> list[Entries] | None:
        """None unless the kernel agrees that this adversary wins every play."""
        model = self._completed(model)
        leaves = list(self.rules.leaves(lambda owners: model.table(self.tables[owners])))
        return [table.fractions() for table in leaves if table] if all(leaves) else None

    def models(self, model: Solution) -> Iterator[Solution]:
        """Winning strategies to try, the plainest first."""
        f, budget = self.formulas, self.rules.budget
        brief = budget.part(min(_WORK_FOR_SMALL_VALUES, budget.left / 3))
        with suppress(GaveUpError):
            for most in (1, 2, 3, 5, 9):
                values = [Fraction(k) for k in range(-most if f.signed else 0, most + 1)]
                if small := solve(f, f.both(self.adversary_wins, among(f, list(model.values), values)), brief):
                    yield small
        numbers = model.values.values()
        if unit := Fraction(gcd(*(x.numerator for x in numbers)), lcm(*(x.denominator for x in numbers))):
            yield Solution({unknown: x / unit for unknown, x in model.values.items()}, [])
        yield from rational_models(f, self.adversary_wins, model, budget)
