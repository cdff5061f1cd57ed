"""Random small programs, to try `@algorithm` against plain Python. Usage: random_programs.py FIRST_SEED END_SEED"""

import pickle
import sys
from collections import Counter
from fractions import Fraction
from functools import lru_cache
from itertools import product
from random import Random

import checker as c
from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.algorithms.path_explorer import Paths
from checker.engines.formulas.solvers.models import Solution
from checker.engines.one_size.symbolic_problem import SymbolicProblem
from checker.engines.question import Question
from checker.language.models import GOODS
from checker.language.scope import Size
from checker.language.terms import build
from checker.language.tree import ALLOCATIONS, PROBLEM, Node

START = """
import collections, copy, dataclasses, functools, heapq, itertools, math, numbers, operator, random, types, typing
from collections.abc import Hashable, Iterable
from fractions import Fraction
from random import randint

@dataclasses.dataclass(frozen=True)
class Edge:
    i: int
    o: int

def number(x):
    if isinstance(x, Edge):
        return 2 * x.i + x.o
    return 2 * x[0] + x[1] if isinstance(x, tuple) else x

def deal(k):
    return [[o for o in range(2) if (k // 3**o) % 3 == i] for i in range(2)]

def shuffled(members):
    random.shuffle(members)
    return members

def counter():
    total = 0
    def add(x):
        nonlocal total
        total = (3 * total + number(x)) % 101
        return total
    return add
"""
# In these, <S> is a set, <M> a member, <V> a utility, <T> a thing, <K> a class and <C> a condition.
# <B> is a number between -3 and 3.
GRAMMAR = {
    "new": [
        "{<M>, <M>, <M>}",
        "{<M>, <M>, <M>, <M>, <M>, <M>}",
        "set([<M>, <M>])",
        "{x for x in (<M>, <M>, <M>, <M>)}",
    ],
    "S": [
        *["a", "b", "G", "H", "<new>"] * 3,
        *(f"(<S> {sign} <S>)" for sign in "|&-^"),
        *(f"<S>.{name}(<S>)" for name in ("union", "intersection", "difference", "symmetric_difference")),
        *(f"{name}(<S>)" for name in ("set", "frozenset", "copy.copy", "copy.deepcopy")),
        "(dict.fromkeys(<S>).keys() - <S>)",
        "(<S> | {<M>: 0, <M>: 1}.keys())",
        "functools.reduce(operator.or_, [<S>, <S>])",
        "set.union(a, <S>, [<M>])",
        "{x for x in <S> if x != <M>}",
    ],
    "V": ["u[0][0]", "u[0][1]", "u[1][0]", "u[1][1]", "worth(<M>)", "(<V> + <V>)", "max(<V>, <V>)", "abs(<V> - 1)"],
    "T": ["<V>", "<S>", "<K>", "repr", "max", "sorted", "print", "[].sort", "''.join", "a.add", "len", "number", "1.5"],
    "K": [
        *("float", "str", "set", "frozenset", "int", "Fraction", "object", "(set, float)", "(float | int)"),
        *("numbers.Real", "Hashable", "Iterable", "functools.partial"),
    ],
    "C": [
        *["<V> < <V>", "<V> == <V>", "<V> >= 1", "isinstance(<T>, <K>)"] * 2,
        *("<M> in <S>", "<S> <= <S>", "<S> == dict.fromkeys(<S>).keys()", "callable(<T>)", "hasattr(<S>, 'add')"),
        *("issubclass(float, <K>)", "issubclass(set, <K>)", "<K> == <K>", "<K> is <K>", "RULES[0] is max"),
        "(<C> and <C>)",
        "not <C>",
    ],
    "B": ["min(<V>, 3)", "(min(<V>, 5) / 2 - 2)", "(min(<V>, 2) * Fraction(-3, 2))"],
    "rounded": [
        *(f"{name}(<B>)" for name in ("math.floor", "math.ceil", "math.trunc", "int", "round")),
        *("<B> // Fraction(-2, 3)", "3 // (4 + <B>)", "int(2 * (<B> % 2))", "divmod(<B>, 2)[0]", "int(round(<B>, -1))"),
    ],
    "drawn": [
        *("random.choice([4, 7, 7])", "random.randrange(1, 6, 3)", "randint(0, 1 + (<C>))"),
        *("random.sample([1, 2, 5], 2)[1]", "shuffled([1, 2, 5])[<C>]", "(randint(0, 1) and randint(2, 4))"),
    ],
    "entry": [
        *("deal(k)", "[k % 2, k // 2 % 2]", "{'bundles': deal(k), 'payments': [<V>, k - <V>]}"),
        "{'shares': [[Fraction(k, 9), 0], [Fraction(1, 9), min(<V>, 1)]], 'payments': {1: -<V>}}",
    ],
    "result": ["deal(k)", "<entry>", "[(x := Fraction(min(<V>, 2), 3), <entry>), (1 - x, deal(note(1) % 9))]"],
    "change": ["add(<M>)", "discard(<M>)", "update(<S>)", "difference_update(<S>)", "update([<M>, <M>, <M>])"],
    "step": [
        *("a.<change>", "b.<change>", "a |= <S>", "b -= <S>", "a ^= <S>", "a = set(<S>)", "b = {*<S>}"),
        *("for x in <S>: note(x)", "for x in a: note(x)", "for x in {(0, 0), (0, 2), (1, 1)}: note(x)"),
        *("if a: note(a.pop())", "if <C>: note(1)", "if <C>: a.<change>", "note(2 if <C> else 3)"),
        "note(max(<S>, key=worth, default=0))",
        "note(RULES[1](<S>, key=lambda x: (worth(x), -number(x) % 2), default=0))",
        "for x in sorted(<S>, key=worth, reverse=<C>)[:2]: note(x)",
        "note(sorted([*<S>, 0], key=worth)[-1])",
        "note(next((x for x in <S> if worth(x) > <V>), 0))",
        "for x in {x: worth(x) for x in <S>}: note(x)",
        "for x in heapq.nsmallest(2, <S>, key=worth): note(x)",
        "owned[<C>].<change>; [note(x) for each in owned.values() for x in each]",
        "note(TABLE.get(<M>, 5))",
        "print(f'{<V>}', <S>)",
    ],
}
MEMBERS = [
    lambda random: str(random.randrange(6)),
    lambda random: str(random.randrange(40)),
    lambda random: f"({random.randrange(3)}, {random.randrange(3)})",
    lambda random: f"Edge({random.randrange(3)}, {random.randrange(3)})",
]
EXTRAS = ["pass", "note(<rounded>)", "note(<drawn>)", "if <C>: note(<drawn>)"]
TABLES = [[list(x[:2]), list(x[2:])] for x in product(map(Fraction, range(3)), repeat=4)]


def source(seed):
    random = Random(seed)
    member = random.choice(MEMBERS)

    def fill(text, depth=0):
        for name in ("M", *GRAMMAR):
            while f"<{name}>" in text:
                options = [member(random)] if name == "M" else GRAMMAR[name][: 4 if depth > 3 else None]
                text = text.replace(f"<{name}>", fill(random.choice(options), depth + 1), 1)
        return text

    above = ["G = <new>", random.choice(["H = <new>", "H = frozenset(<new>)", "H = G | <new>", "H = G - <new>"])]
    above += [random.choice(["", "", "G.add(<M>)", "G.discard(<M>)"]), "RULES, TABLE = [max, min], {<M>: 1, <M>: 2}"]
    body = ["note, owned = counter(), collections.defaultdict(set)", "a, b = <new>, G.copy()"]
    body += ["def worth(x): return u[number(x) // 2 % 2][number(x) % 2]"]
    steps = ["<step>"] * random.randint(2, 6) + random.choices(EXTRAS, k=2)
    body += [*random.sample(steps, len(steps)), "k = note(0) % 9", "return <result>"]
    return START + fill("\n".join([*above, "def f(u):", *(f"    {line}" for line in body)]))


@lru_cache(10_000)
def holds(f, formula, point):
    kind, content = f.nodes[abs(formula)]
    if kind == "and":
        return all(holds(f, part, point) for part in content) == (formula > 0)
    return (point.value(content) > 0 if kind == "positive" else point.value(content) == 0) == (formula > 0)


class _UndrawnError(Exception):
    pass


class Scripted(Random):
    """Stands for the module `random`, and asks for more when its script runs out."""

    def _randbelow(self, bound):
        if not self.script:
            raise _UndrawnError(bound)
        return self.script.pop(0)


def returns(scope, table, script=()):
    """Pairs of a chance and an entry, over all draws, by plain Python."""
    scope["random"].script = list(script)
    try:
        result = scope["f"](table)
    except _UndrawnError as error:
        (bound,) = error.args
        return [(x / bound, entry) for k in range(bound) for x, entry in returns(scope, table, (*script, k))]
    is_lottery = isinstance(result, list) and isinstance(result[0], tuple)
    return result if is_lottery else [(Fraction(1), result)]


def lottery_and_payments(pairs):
    lottery, paid = Counter(), [0, 0]
    for chance, entry in pairs:
        entry = entry if isinstance(entry, dict) else {"bundles": entry}
        if not (shares := entry.get("shares")):
            bundles = entry["bundles"]
            if isinstance(bundles[0], int):
                bundles = [range(bundles[0]), range(bundles[0], sum(bundles))]
            shares = [[int(o in bundle) for o in range(2)] for bundle in bundles]
        share = {0: shares[0], 1: shares[1], None: [1 - x - y for x, y in zip(*shares, strict=True)]}
        lottery.update({(i, j): chance * share[i][0] * share[j][1] for i in share for j in share})
        payments = entry.get("payments", {})
        for i, payment in payments.items() if isinstance(payments, dict) else enumerate(payments):
            paid[i] += chance * payment
    return dict(+lottery), paid


def check(seed):
    """What a proof and a witness would rest on must be what Python does. It says how far checker got."""
    exec(compile(source(seed), "<random>", "exec"), scope := {"__name__": "__main__"})
    real, scripted = {name: scope[name] for name in ("random", "randint")}, Scripted()
    scope.update(print=lambda *_: None, random=scripted, randint=scripted.randint)
    expected = [lottery_and_payments(returns(scope, table)) for table in TABLES]
    del scope["print"]
    scope.update(real)
    program = pickle.loads(pickle.dumps(c.algorithm(scope["f"])._program))  # as a worker gets it
    for table, (lottery, paid) in Random(seed).sample(list(zip(TABLES, expected, strict=True)), 6):
        run = program.run(table, lambda: None)
        if run.doubt:
            assert set(run.outcomes) <= set(lottery), (seed, table)
        else:
            assert dict(zip(run.outcomes, run.chances or [1], strict=True)) == lottery, (seed, table)
            assert list(run.payments or (0, 0)) == paid, (seed, table)
    node = build("algorithm", ALLOCATIONS, Node("problem", PROBLEM), data=program).node
    problem = SymbolicProblem(Question(node), Size(2, 2), Budget(60))
    try:
        ends, _ = Paths(problem.formulas, program, problem.encoder.encode(node.args[0], {}).rows, GOODS, ()).explore(
            Budget(60)
        )
    except GaveUpError as error:
        return str(error).split(" ", 1)[1]
    for table, (lottery, paid) in zip(TABLES, expected, strict=True):
        point = Solution(dict(zip(sum(problem.unknowns, []), sum(table, []), strict=True)), [])
        reached = [end for guard, end in ends if holds(problem.formulas, guard, point)]
        chances = [{x: point.value(top) / point.value(bottom) for x, top, bottom in end.odds} for end in reached]
        assert chances == [lottery], (seed, table)
        payments = [point.value(top) / point.value(bottom) for top, bottom in reached[0].payments]
        assert (payments or [0, 0]) == paid, (seed, table)
    return "followed"


if __name__ == "__main__":
    tally = Counter()
    for seed in range(*map(int, sys.argv[1:])):
        try:
            tally[check(seed)] += 1
        except AssertionError as error:
            tally["WRONG"] += 1
            print("wrong on", error)
    print(*(f"{count} {outcome}" for outcome, count in tally.most_common()), sep="\n")
    sys.exit("WRONG" in tally)
