"""A statement means what it meant when it was declared, however the Python around it goes on."""

import math
import operator
from fractions import Fraction
from functools import partial
from random import Random

import naive
import pytest

import checker as c
from checker.kernel.evaluation import Kernel
from checker.kernel.values import Table
from checker.language.storing import store
from checker.language.terms import UndefinedError

declare = c.always(agents=2, items=2)


def on(claim, rows, lies=()):
    kernel = Kernel(Table.of(naive.table(rows)), propose=lambda *_: [Table.of(naive.table(lie)) for lie in lies])
    return kernel.evaluate(claim.statement, {})


def bound(i, o, k):
    return declare(lambda p: p.utility(i, o) > k)


@pytest.mark.parametrize("seed", range(20))
def test_claims_from_loops_closures_and_other_claims(seed):
    random, claims, meanings = Random(seed), [], []
    for _ in range(8):
        i, o, k = random.randrange(2), random.randrange(2), random.randrange(4)
        box = {"k": k}
        style = random.choice(["loop", "box", "closure"] + ["both", "not"] * len(claims[:1]))
        if style in ("both", "not"):
            x, y = random.randrange(len(claims)), random.randrange(len(claims))
            if style == "both":
                claims.append(declare(lambda p: claims[x](p) & claims[y](p)))  # noqa: B023
                meanings.append(lambda u, f=meanings[x], g=meanings[y]: f(u) and g(u))
            else:
                claims.append(declare(lambda p: ~claims[x](p)))  # noqa: B023
                meanings.append(lambda u, f=meanings[x]: not f(u))
            continue
        late = {"loop": lambda p: p.utility(i, o) > k, "box": lambda p: p.utility(i, o) > box["k"]}  # noqa: B023
        claims.append(declare(late[style]) if style in late else bound(i, o, k))
        meanings.append(lambda u, i=i, o=o, k=k: u[i][o] > k)
        box["k"] = 99
    for claim, meaning in zip(claims, meanings, strict=True):
        rows = [[random.randrange(5) for _ in range(2)] for _ in range(2)]
        assert on(declare(claim), rows) == bool(claim(c.Problem(rows))) == meaning(rows)


def test_a_called_claim_is_about_its_argument():
    first = bound(0, 0, 1)
    some_lie = declare(lambda p: c.exists(p.misreports(0), first) & ~first(p))
    assert on(some_lie, [[0, 0], [0, 0]], [[[2, 0], [0, 0]]]) and not on(some_lie, [[0, 0], [0, 0]], [[[1, 0], [0, 0]]])
    with pytest.raises(c.ClaimError, match="takes a problem"):
        first([[1, 2], [3, 4]])


def test_where_on_reports_reads_its_function_at_once():
    def some_lie_bids_on_both(p):
        lies = p.misreports(0)
        for o in range(2):
            lies = lies.where(lambda q: q.utility(0, o) > 0)  # noqa: B023
        return c.exists(lies)

    bids = [[0, 1], [1, 0], [1, 1]]
    assert [on(declare(some_lie_bids_on_both), [[0, 0], [0, 0]], [[x, [0, 0]]]) for x in bids] == [False, False, True]


@pytest.mark.parametrize(
    "make",
    [c.minimizing, c.greedy, lambda f: c.Mechanism("own", lambda p: c.argmin(p.allocations, f))],
    ids=["minimizing", "greedy", "own"],
)
def test_a_mechanism_keeps_the_index_that_it_was_given(make):
    mechanisms = [make(lambda a: -a.value(boss)) for boss in (0, 1)]  # noqa: B023
    outcomes = [[a.bundles for a in each.outcomes(c.Problem([[1], [1]]))] for each in mechanisms]
    assert outcomes == [[[[0], []]], [[[], [0]]]]
    claims = [declare(lambda p, m=m: c.forall(m.outcomes(p), lambda a: a.owner(0) == 0)) for m in mechanisms]
    assert [on(claim, [[1, 1], [1, 1]]) for claim in claims] == [True, False]


@pytest.mark.parametrize("change", ["nothing", "boss", "weights"])
def test_a_function_whose_helper_comes_later_names_what_changed(change):
    boss, weights = 0, [1]
    mechanism = c.minimizing(lambda a: weights[0] * helper(a, boss))

    def helper(a, i):
        return -a.value(i)

    boss = int(change == "boss")
    weights[0] = -1 if change == "weights" else 1
    if change == "nothing":
        assert [a.bundles for a in mechanism.outcomes(c.Problem([[1], [1]]))] == [[[0], []]]
    else:
        with pytest.raises(c.ClaimError, match=f"`{change}` has changed"):
            mechanism.outcomes(c.Problem([[1], [1]]))


def test_an_assumption_is_fixed_with_its_decorator():
    decorators = [c.always(agents=2, items=1, assume=lambda p: p.utility(0, 0) > k) for k in (0, 5)]  # noqa: B023
    table = Table.of(naive.table([[1], [1]]))
    assert [Kernel(table).evaluate(each(lambda p: True).assumption, {}) for each in decorators] == [True, False]


def test_a_copy_is_the_tree_that_a_second_trace_gives():
    """Hunt state is filed under the tree."""

    def statement(p):
        share = p.value(0, p.items)
        return c.exists(p.misreports(0).where(lambda q: q.value(0, q.items) > share), c.positive) & (share > 1)

    inner = declare(statement)
    twice = declare(lambda p: inner(p) | ~inner(p)), declare(lambda p: statement(p) | ~statement(p))
    assert store(twice[0].statement) == store(twice[1].statement)


def test_a_claim_can_be_found_outside_a_claim_file():
    scope = {}
    exec("from checker import *\nalways(agents=1, items=1, name='x')(positive)\nfound = claim_named('x')", scope)
    assert scope["found"].name == "x"


OPERANDS = [0, 2, -1, "1/2", "1", "x", 0.1, 1 / 3, Fraction(1, 3), math.inf, None, True]
OPERATORS = [operator.eq, operator.ne, operator.lt, operator.ge, operator.add, operator.sub, operator.mul]


def outcome(statement):
    try:
        return on(declare(statement), [[1, 1], [1, 1]])
    except UndefinedError:
        return "undefined"
    except (c.ClaimError, TypeError):
        return "refused"


@pytest.mark.parametrize("operation", [*OPERATORS, operator.truediv])
@pytest.mark.parametrize(("best", "got"), [(1, 2), (2, 1), (1, 3), (0, 1), (1, 0)])
def test_a_term_without_p_follows_the_rules_of_one_with_it(operation, best, got):
    def statement(other, flipped, with_p, p):
        term = c.price(best, got + 0 * p.n if with_p else got)
        result = operation(other, term) if flipped else operation(term, other)
        return c.iff(result, True) if operation in OPERATORS[:4] else (result > 1) | (result == 0)

    for other in OPERANDS:
        for flipped in (False, True):
            if got or other != 1 / 3:  # beside infinity, a float's rounding cannot matter
                closed, opened = (outcome(partial(statement, other, flipped, with_p)) for with_p in (False, True))
                assert closed == opened, (other, flipped)


@pytest.mark.parametrize(
    ("statement", "expected"),
    [
        (lambda p: c.price(3, 6) == "1/2", True),
        (lambda p: c.price(2, 1) * "1" == 2, True),
        (lambda p: 0 * c.price(2, 0) == 0, "undefined"),
        (lambda p: c.price(1, 0) - c.price(1, 0) != 0, "undefined"),
        (lambda p: c.price(0, 1) ** -1 > 0, "undefined"),
        (lambda p: (c.price(2, 1) ** 0.5) ** 2 != 2, "refused"),
        (lambda p: (2 ** c.price(1, 2)) ** 2 != 2, "refused"),
        (lambda p: math.sqrt(c.price(2, 1)) ** 2 != 2, "refused"),
        (lambda p: ~((c.price(1, 2) < 1) == (c.price(1, 3) < 1)), False),
    ],
)
def test_closed_terms_by_hand(statement, expected):
    assert outcome(statement) == expected


def test_concrete_numbers_still_mix_with_python():
    third = c.price(1, 3)
    assert third > 0.3333333333333 and third != "a third" and third == "1/3" and "-" * c.price(2, 1) == "--"
    assert c.price(1, 0) == math.inf and math.isinf(c.price(1, 0)) and repr(c.price(1, 0)) == "inf"
