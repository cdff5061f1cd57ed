"""The online game over all real values, as one query: the adversary has a column of unknowns for each play so far."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import zip_longest
from math import floor, gcd, lcm

from checker.engines.budget import Budget, GaveUpError, spend
from checker.engines.formulas.arithmetic import Ratio
from checker.engines.formulas.encoder import Encoder
from checker.engines.formulas.formulas import FALSE, NON_NEGATIVE, POSITIVE, TRUE, UNKNOWN_SIGN, Formula, Formulas
from checker.engines.formulas.members import certain
from checker.engines.formulas.solvers.models import Solution, among, rational_models, read_model, solve
from checker.engines.formulas.solvers.smtlib import Script
from checker.engines.formulas.solvers.with_z3 import Solver
from checker.engines.formulas.unknown_rows import has_its_signs, row_of
from checker.engines.mechanisms.online_rules import ANSWER, Rules, Strategy
from checker.engines.optimising.maxima_as_quantifiers import without_quotients
from checker.engines.outcomes import Impossible, NotApplicable, Possible
from checker.kernel.values import Table
from checker.language.demands import Demand
from checker.language.models import ANY
from checker.language.runs import Owners
from checker.language.scope import Size

_WORK_FOR_SMALL_VALUES, _WORK_FOR_ROUND_VALUES, _WORK_FOR_A_WISH = 0.3, 2.0, 0.002


def play(demand: Demand, sizes: Sequence[Size], budget: Budget) -> Possible | Impossible | NotApplicable:
    """The sizes are in scope, and have one number of agents. Raises GaveUpError."""
    game = Game(Rules(demand, sizes, budget))
    game.check_defined()
    if game.loses_to_greedy() or (model := solve(game.formulas, game.adversary_wins, budget)) is None:
        return Possible(sizes=tuple(sizes), how="game")
    if tables := next(filter(None, (game.rules.family(game.strategy(each)) for each in game.models(model))), None):
        return game.rules.outcome(tables)
    return NotApplicable("the kernel could not confirm the adversary that Z3 found")


class Game:
    def __init__(self, rules: Rules) -> None:
        self.rules, self.formulas = rules, Formulas()
        f, agents = self.formulas, range(rules.size.agents)
        self.weights = [Ratio(f.variable(f.unknown(POSITIVE))) for _ in agents] if rules.model.weights is ANY else []
        self.tables: dict[Owners, Table] = {}  # with the item that comes after these owners
        self.stops: dict[Owners, Formula] = {}  # that he may stop after these, and has won
        self._question = replace(rules.question, wanted=without_quotients(rules.question.wanted))
        self._faults: list[Formula] = []
        self._has_weights = f.all(f.node("positive", weight.top) for weight in self.weights)
        self._grow((), [[] for _ in agents])
        self.adversary_wins = f.both(self._has_weights, self._wins(()))

    def _grow(self, owners: Owners, earlier: list[list[int]]) -> None:
        f, rules, model = self.formulas, self.rules, self.rules.model
        rules.budget.tick()
        column = rules.columns[len(owners)]
        new = [f.unknown(NON_NEGATIVE if model.sign else UNKNOWN_SIGN) for _ in range(1 + max(map(max, column)))]
        rows = [[*row, *(new[number] for number in numbers)] for row, numbers in zip(earlier, column, strict=True)]
        table = self.tables[owners] = Table(row_of(f, model, *each) for each in zip_longest(rows, self.weights))
        plays = [(*owners, reply) for reply in rules.replies(owners)]
        if table.m in rules.stops:
            self.stops.update(zip(plays, self._stops(table, plays), strict=True))
        for after in plays if table.m < rules.size.items else ():
            self._grow(after, rows)

    def _wins(self, owners: Owners) -> Formula:
        """That he wins with a further item, whoever gets it."""
        if owners not in self.tables:
            return FALSE
        f, plays = self.formulas, [(*owners, reply) for reply in self.rules.replies(owners)]
        return f.all([f.either(self.stops.get(after, FALSE), self._wins(after)) for after in plays])

    def loses_to_greedy(self) -> bool:
        """Whether he surely cannot even beat the mechanism that gives each item to an agent who has least so far.

        Any one mechanism would do as a proof. It is far easier than the game, as each play is a query of its own.
        """
        f, budget = self.formulas, self.rules.budget.part(self.rules.budget.left / 2)
        with suppress(GaveUpError):
            return all(solve(f, each, budget) is None for each in self._against_greedy((), self._has_weights))
        return False

    def _against_greedy(self, owners: Owners, reached: Formula) -> Iterator[Formula]:
        """For each longer play, that it comes about and he wins by stopping there."""
        if (table := self.tables.get(owners)) is None:
            return
        f, so_far = self.formulas, table.assign(owners)
        encoder = Encoder(f, table, frozenset(), self.rules.budget)
        agents = [agent for agent in self.rules.replies(owners) if agent is not None]
        held = [encoder.numbers.absolute(encoder.value(table, i, certain(so_far.bundle(i)))) for i in agents]
        for agent, has_least in zip(agents, encoder.best([(TRUE, x) for x in held], "<="), strict=True):
            after, chosen = (*owners, agent), f.both(reached, has_least)
            yield f.both(chosen, self.stops.get(after, FALSE))
            yield from self._against_greedy(after, chosen)
            reached = f.both(reached, -has_least)

    def _stops(self, table: Table, plays: list[Owners]) -> list[Formula]:
        """For each play, that the table is in scope and the statement false."""
        f, rules, question = self.formulas, self.rules, self._question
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
        for strategy in map(self.strategy, rational_models(f, fault, model, rules.budget)):
            for owners in self.stops:
                rules.is_lost(strategy(owners[:-1]), owners)
        raise GaveUpError("a term may be undefined, but no rational table that shows it was found")

    def strategy(self, model: Solution) -> Strategy:
        ones = {x: Fraction(1) for weight in self.weights for x in weight.top.variables}  # where it uses no weight
        whole = Solution(ones | model.values, model.rounded)
        return lambda owners: whole.table(self.tables[owners])

    def models(self, model: Solution) -> Iterator[Solution]:
        """Winning strategies to try, the plainest first."""
        f, budget = self.formulas, self.rules.budget
        brief = budget.part(min(_WORK_FOR_SMALL_VALUES, budget.left / 4))
        with suppress(GaveUpError):
            for most in (1, 2, 3, 5, 9):
                values = [Fraction(k) for k in range(-most if f.signed else 0, most + 1)]
                if small := solve(f, f.both(self.adversary_wins, among(f, list(model.values), values)), brief):
                    yield small
        endings = dict(self.rules.endings(self.strategy(model)))
        if all(endings.values()):
            same_plays = f.all([self._has_weights, *(self.stops[owners] for owners in endings)])
            plain = rounded(f, same_plays, model, budget.part(min(_WORK_FOR_ROUND_VALUES, budget.left / 2)))
            numbers = plain.values.values()
            if unit := Fraction(gcd(*(x.numerator for x in numbers)), lcm(*(x.denominator for x in numbers))):
                yield Solution({unknown: x / unit for unknown, x in plain.values.items()}, [])
            yield plain
        yield from rational_models(f, self.adversary_wins, model, budget)


def rounded(f: Formulas, root: Formula, model: Solution, budget: Budget) -> Solution:
    """A model of a linear formula in which one unknown after another has as few digits as the earlier ones allow."""
    script = Script(f, root)
    lasting = script.assertion(root)
    if script.logic != "QF_LRA":
        return model
    solver = Solver(script.logic, "incremental", 0)

    def meeting(wish: Formula) -> Solution | None:
        with solver.trying(script.definitions(wish)):
            spend(_WORK_FOR_A_WISH)
            return read_model(solver, script) if solver.check(script.assertion(wish), budget) else None

    with suppress(GaveUpError):
        solver.check(lasting, budget)
        for unknown in script.unknowns:
            now = model.values[unknown]
            can_move = now and meeting(-among(f, [unknown], [now]))
            for values in _round_numbers(now) if can_move else ():
                signed = [*values, *(-x for x in values if unknown in f.signed)]
                if found := model if now in signed else meeting(among(f, [unknown], signed)):
                    model = found
                    break
            solver.check(script.assertion(among(f, [unknown], [model.values[unknown]])), budget)
    return model


def _round_numbers(near: Fraction) -> Iterator[list[Fraction]]:
    ten = Fraction(10)
    yield [Fraction(0)]
    yield [Fraction(1)]
    for most in (0, 1, 2, 4, 8):
        yield [digit * ten**power for power in range(-most, most + 1) for digit in (1, 2, 3, 5)]
    for power in range(12):
        yield [floor(abs(near) * ten**power + up) / ten**power for up in (0, 1)]
