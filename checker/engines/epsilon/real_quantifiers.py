"""Z3 on a family with ε as its one unknown, for statements about every misreport, which the kernel cannot sweep."""

from fractions import Fraction

from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.arithmetic import Ratio
from checker.engines.formulas.encoder import Encoder
from checker.engines.formulas.formulas import POSITIVE, Formula, Formulas
from checker.engines.formulas.solvers.models import rational_models, solve
from checker.engines.question import Question
from checker.kernel.values import Table, rational
from checker.language.cases import Case
from checker.language.families import Entries, Entry, InEps
from checker.language.rows import mapped


def encode_failure(question: Question, case: Case, budget: Budget) -> tuple[Formulas, Formula, int]:
    """That the case is no witness, or undefined, for some ε; and ε's unknown. Its entries must have been checked."""
    f = Formulas()
    unknown = f.unknown()
    encoder = Encoder(f, Table([[0]]), question.remember, budget)
    numbers, eps = encoder.numbers, Ratio(f.variable(unknown))
    low, high = (numbers.constant(rational(end)) for end in case.eps or (Fraction(0), Fraction(1)))
    inside = f.both(numbers.less(low, eps), numbers.less(eps, high))
    f.signs[unknown] = POSITIVE  # the interval starts at 0 or above, and everything below is joined with it

    def entry(x: Entry) -> Ratio:
        if not isinstance(x, InEps):
            return numbers.constant(rational(x))
        top, bottom = ({(unknown,) * k: rational(c) for k, c in enumerate(part) if c} for part in (x.top, x.bottom))
        return numbers.divide(Ratio(f.polynomial(top)), Ratio(f.polynomial(bottom)))

    def table(rows: Entries) -> Table:
        return Table(mapped(row, entry) for row in rows)

    encoder.problem, encoder.eps, encoder.known = table(case.utilities), eps, inside
    encoder.bids = table(question.bids) if question.bids else None
    holds, fault = encoder.isolated(question.goal, {})
    return f, f.both(inside, f.either(fault, -holds)), unknown


def failing_eps(question: Question, case: Case, budget: Budget) -> Fraction | None:
    """An ε at which the family may be no witness, or None if Z3 proves that there is none."""
    formulas, root, unknown = encode_failure(question, case, budget)
    if (model := solve(formulas, root, budget)) is None:
        return None
    for each in rational_models(formulas, root, model, budget):
        if unknown not in each.rounded:
            return each.values[unknown]
    raise GaveUpError("Z3 found that it fails at an irrational ε, and no rational one was found in its place")
