"""The tables that an author gives with a claim."""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain, repeat
from typing import Any

from checker.language import families
from checker.language.errors import mistake
from checker.language.exact import check_size, exact
from checker.language.families import Entries, read_entry, varies
from checker.language.models import ANY, GOODS, Model
from checker.language.problems import Problem
from checker.language.rows import weight_of, weighted
from checker.language.scope import Size, Span
from checker.language.valuations import read_table

Interval = tuple[Fraction, Fraction]


@dataclass(frozen=True)
class Case:
    """A table, with its bids if any. With `eps`, it is one table for each ε in that open interval."""

    utilities: Entries
    bids: Entries | None = None
    eps: Interval | None = None

    @property
    def size(self) -> Size:
        return Size(len(self.utilities), len(self.utilities[0]))

    def at(self, eps: Fraction) -> "Case":
        return Case(families.at(self.utilities, eps), self.bids and families.at(self.bids, eps))


def read_interval(eps: Any) -> Interval:
    if not isinstance(eps, tuple | list) or len(eps) != 2:
        raise mistake("eps= is the two ends of an open interval, as in eps=(0, 1)")
    low, high = exact(eps[0]), exact(eps[1])
    if not 0 <= low < high:
        raise mistake(f"eps=({low}, {high}) is no interval of positive numbers; give two ends, as in eps=(0, 1)")
    return low, high


def _rows_of(problem: Problem, model: Model) -> Entries:
    own = problem.node.model or GOODS
    if problem.node.op != "table" or own.weights not in (None, model.weights) and model.weights is not ANY:
        raise mistake("a Problem as a table must be a concrete one, with the claim's weights= unless they are ANY")
    weights = own.listed_weights if model.weights is ANY else ()
    rows = tuple(map(weighted, problem.node.data, weights or [None] * len(problem.node.data)))
    if violation := model.violation(rows):
        raise mistake(violation)
    return tuple(map(model.completed, rows))


def read_case(
    utilities: Any,
    bids: Any,
    eps: Any,
    n: int | None = None,
    model: Model = GOODS,
    items: object = None,
    copies: object = None,
) -> Case:
    def read(table: Any) -> Entries:
        table = table(n) if callable(table) and n is not None else table
        if not isinstance(table, Problem):
            return read_table(table, read_entry, model, items, copies)
        if copies is not None:
            raise mistake("a Problem has all its items already; give copies= to the Problem instead")
        return _rows_of(table, model)

    case = Case(read(utilities), None if bids is None else read(bids), None if eps is None else read_interval(eps))
    if case.bids:  # nobody lies about her weight
        weights = chain(map(weight_of, case.utilities), repeat(None))
        case = replace(case, bids=tuple(map(weighted, case.bids, weights)))
    check_size(*case.size)
    if case.eps is None and (varies(case.utilities) or varies(case.bids)):
        raise mistake("the table depends on eps, so its decorator needs an open interval, as in eps=(0, 1)")
    if n is not None and case.size.agents != n:
        raise mistake(f"the table for {n} agents has {case.size.agents} rows; give a function from n to n rows")
    if case.bids is not None and Case(case.bids).size != case.size:
        raise mistake(
            f"bids= is {Case(case.bids).size}, but the utilities are {case.size}; give the whole table after the lie"
        )
    return case


def read_witness(witness: object, bids: object, eps: object, scope: tuple[Span, ...], model: Model) -> tuple[Case, ...]:
    if witness is None:
        if bids is not None or eps is not None:
            raise mistake(f"{'eps' if bids is None else 'bids'}= needs a table of utilities; give it as witness=")
        return ()
    counts = {span.items for span in scope}
    is_by_function = isinstance(witness, list | tuple) and any(map(callable, witness))
    if is_by_function and (len(counts) > 1 or None in counts) and not model.additive:
        raise mistake("a witness of functions needs its number of items; give Problem(rows, additive=False, items=m)")
    case = read_case(witness, bids, eps, None, model, counts.pop() if is_by_function else None)
    size = case.size
    if not any(span.covers(size) for span in scope):
        raise mistake(
            f"the witness has {size.agents} agents and {size.items} items, which is outside the claim's "
            "sizes; widen agents= or items=, or change the witness"
        )
    return (case,)
