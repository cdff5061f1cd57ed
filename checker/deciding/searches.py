"""The methods of the portfolio that try tables. They can find a witness, and never prove that there is none."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from checker.deciding import tasks
from checker.deciding.methods import small_first, to_search, within_reach
from checker.deciding.runner import Method
from checker.deciding.settings import Allowance
from checker.deciding.survey import Effort, Goal, Survey
from checker.engines.outcomes import Answers, Found, NotApplicable, Outcome, OutOfBudget, Proved
from checker.engines.search.shapes.catalogue import compares_many_pairs, shapes_at, to_walk, with_small_tables
from checker.engines.search.shapes.shape import Shape, tries
from checker.language.scope import Size, Span

_MOST_FAILED_SHAPES = 5
_HINTS = range(17, 82)  # allocations. With fewer the solver is as quick, and with more the kernel is slow


class Search(Method):
    answers = Answers.REFUTES
    engines: tuple[str, ...] = ("auto",)  # the values of --engine that allow it

    def is_allowed(self, survey: Survey) -> bool:
        return survey.settings.engine in self.engines and survey.question.uses(self.name)

    def scopes(self, survey: Survey) -> Sequence[tuple[Size, float]]:
        return small_first(within_reach(survey), focus=1) if self.is_allowed(survey) else []


def _seed(survey: Survey, size: Size) -> int:
    return next(survey.seeds) + 7919 * survey.searches[size].tested  # so that a resumed hunt tries other tables


class Grids(Search):
    """Tables of small whole numbers, random ones and a local search, in numpy."""

    name = "grids"

    def attempt(self, survey: Survey, goal: Goal, allowance: Allowance) -> Outcome:
        size, search = goal.size, survey.searches[goal.size]
        arguments = survey.question, size, search.cursor, _seed(survey, size)
        witness, tables, search.cursor = allowance.run(f"scanning {size}", tasks.scan, *arguments)
        search.tested += tables
        return Found(witness) if witness else OutOfBudget()


class Testing(Search):
    """Hypothesis, on the tables that break theorems."""

    name, engines = "testing", ("auto", "hypothesis")

    def attempt(self, survey: Survey, goal: Goal, allowance: Allowance) -> Outcome:
        size = goal.size
        witness, tables = allowance.run(f"testing {size}", tasks.test, survey.question, size, _seed(survey, size))
        survey.searches[size].tested += tables
        return Found(witness) if witness else OutOfBudget()


class Hints(Search):
    """The kernel, on tables that were witnesses to a like question."""

    name = "hints"

    def scopes(self, survey: Survey) -> Sequence[tuple[Size, float]]:
        sizes = {hint.size for hint in survey.hints}
        return [(size, 1) for size in to_search(survey) if size in sizes and size.agents**size.items in _HINTS]

    def attempt(self, survey: Survey, goal: Goal, allowance: Allowance) -> Outcome:
        tables = [hint for hint in survey.hints if hint.size == goal.size]
        survey.hints = [hint for hint in survey.hints if hint.size != goal.size]
        witness = allowance.run(f"trying known {goal.size} tables", tasks.confirm, survey.question, tables)
        return Found(witness) if witness else OutOfBudget()


class Shapes(Search):
    """The solver, on tables of a special shape."""

    name = "shapes"

    def scopes(self, survey: Survey) -> Sequence[tuple[Size, float]]:
        """Large sizes get more than their share here, since counterexamples of a shape tend to be large."""
        is_wanted = self.is_allowed(survey) and survey.question.uses("shapes") and not survey.witness
        return small_first(to_search(survey), focus=0.5) if is_wanted else []

    def catalogue(self, survey: Survey, size: Size) -> list[Shape]:
        search = survey.searches[size]
        if search.shapes is None:
            search.shapes = shapes_at(survey.question.goal, size)
        return search.shapes

    def waiting(self, survey: Survey, size: Size) -> list[Shape]:
        """Where a loop within a loop is too long for the solver, it waits until the small tables are done."""
        shapes, places, root = self.undecided(survey, size), survey.searches[size].places, survey.question.goal
        if survey.question.uses(SmallTables.name) and compares_many_pairs(root, size):
            return [] if any(places.get(x.key, True) for x in with_small_tables(root, shapes)) else shapes
        return shapes

    def undecided(self, survey: Survey, size: Size) -> list[Shape]:
        search, shapes = survey.searches[size], self.catalogue(survey, size)
        if len(survey.efforts[Shapes.name, size].failed) > _MOST_FAILED_SHAPES + 2 * len(search.ruled_out):
            return []  # the statement does not suit them
        return [shape for shape in shapes if shape.key not in search.ruled_out]

    def family(self, shape: Shape) -> object:
        return shape.family

    def goals(self, survey: Survey, scope: Size | Span, effort: Effort) -> list[Goal]:
        """The family that has had the least work comes first, so that a few do not wait behind hundreds of another."""
        size, by_family, ranks = Goal(scope).size, defaultdict[object, float](float), Counter[object]()
        waiting, cost = self.waiting(survey, size), dict[Shape, float]()
        for shape in self.catalogue(survey, size):
            by_family[self.family(shape)] += effort.spent_on.get(shape.key, 0) + (Goal(scope, shape) in effort.running)
        for shape in waiting:
            ranks[self.family(shape)] += 1
            cost[shape] = (1 + ranks[self.family(shape)]) * (1 + effort.spent_on.get(shape.key, 0))
        return [Goal(scope, shape) for shape in sorted(waiting, key=lambda x: (by_family[self.family(x)], cost[x]))]

    def account(self, goal: Goal) -> str:
        assert isinstance(goal.piece, Shape)
        return goal.piece.key

    def attempt(self, survey: Survey, goal: Goal, allowance: Allowance) -> Outcome:
        assert isinstance(shape := goal.piece, Shape)
        search = survey.searches[goal.size]
        arguments = survey.question, shape, search.lessons[shape], next(survey.seeds) % 2**31
        outcome, search.lessons[shape] = allowance.run(f"trying {goal.size} with {shape}", tasks.try_shape, *arguments)
        if isinstance(outcome, Proved):
            search.ruled_out.add(shape.key)
            del search.lessons[shape]
        return outcome


class SmallTables(Shapes):
    """The tables of a shape with small whole entries, in order."""

    name = "small-tables"

    def __init__(self, beside_walks: bool = False) -> None:
        self.beside_walks = beside_walks  # which go through the same shapes sooner, where they apply

    def waiting(self, survey: Survey, size: Size) -> list[Shape]:
        if self.beside_walks and survey.question.uses(Walking.name) and to_walk(survey.question.goal, size):
            return []
        return with_small_tables(survey.question.goal, self.undecided(survey, size))

    def family(self, shape: Shape) -> object:
        """Those that tie no items are too few here for a share of their own, so they go with those of copies."""
        return shape.rotated > 1, shape.rotated > 1 and max(shape.copies) > 1

    def attempt(self, survey: Survey, goal: Goal, allowance: Allowance) -> Outcome:
        assert isinstance(shape := goal.piece, Shape)
        places, witness = survey.searches[goal.size].places, None
        if place := places.get(shape.key, (0, 0)):
            arguments = survey.question, shape, place, next(survey.seeds)
            witness, places[shape.key] = allowance.run(
                f"scanning {goal.size} with {shape}", tasks.small_tables, *arguments
            )
        if witness:
            return Found(witness)
        return OutOfBudget() if places[shape.key] else NotApplicable("its small tables have been tried")


class Walking(Shapes):
    """A local search within a shape."""

    name = "walks"

    def waiting(self, survey: Survey, size: Size) -> list[Shape]:
        """No shape that ties items has a further try before all the others of its family have had as many."""
        search, failed = survey.searches[size], survey.efforts[self.name, size].failed
        left = [
            x for x in self.catalogue(survey, size) if x.key not in search.ruled_out and Goal(size, x) not in failed
        ]
        had = {shape: tries(search.walks.get(shape, {})) for shape in left}
        fewest = {self.family(shape): had[shape] for shape in sorted(left, key=had.__getitem__, reverse=True)}
        return [shape for shape in left if had[shape] == fewest[self.family(shape)]]

    def catalogue(self, survey: Survey, size: Size) -> list[Shape]:
        return to_walk(survey.question.goal, size)

    def attempt(self, survey: Survey, goal: Goal, allowance: Allowance) -> Outcome:
        assert isinstance(shape := goal.piece, Shape)
        known = survey.searches[goal.size].walks
        arguments = survey.question, survey.name, shape, known.get(shape, {}), next(survey.seeds)
        witness, walks = allowance.run(f"searching {goal.size} with {str(shape) or 'no shape'}", tasks.walk, *arguments)
        if walks is None:
            return NotApplicable("a local search has no more to try")
        known[shape] = walks
        return Found(witness) if witness else OutOfBudget()


class SomeProblem(Method):
    """For a question that asks only for the assumption: plain tables, and else the solver, size after size."""

    name, answers = "some problem", Answers.REFUTES

    def scopes(self, survey: Survey) -> Sequence[tuple[Span, float]]:
        return [] if survey.is_answered else [(span, 1) for span in survey.spans if not survey.covers(span)]

    def attempt(self, survey: Survey, goal: Goal, allowance: Allowance) -> Outcome:
        assert isinstance(span := goal.scope, Span)
        if size := allowance.run("checking the assumption", tasks.first_admitted, survey.question, span):
            survey.witnessed.append(size)
        return NotApplicable("no size within the limits is left to try")
