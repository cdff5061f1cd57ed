"""What an algorithm may use and still be proved, and that it means what it meant when it was declared."""

import dis
import heapq
import pickle
import textwrap
from fractions import Fraction

import pytest

import checker as c
from checker.language.models import GOODS
from checker.language.runs import Run
from checker.programs.program import ProgramError
from checker.programs.rewriting import Hook, rewritten
from checker.programs.standins import Field
from checker.programs.watching import Watch

TABLE = [[Fraction(3), Fraction(1, 2)], [Fraction(2), Fraction(5)]]
IMPORTS = (
    "import bisect, collections, copy, dataclasses, enum, functools, heapq, itertools, logging, math, operator, sys, "
    "typing; from fractions import Fraction; from pprint import pprint; from checker import *"
)


def declared(source):
    """As in a REPL: there is no file to read."""
    scope = {"__name__": "__main__"}
    exec(compile(f"{IMPORTS}\n{textwrap.dedent(source)}", "<stdin>", "exec"), scope)
    return scope


def program(text):
    """The body, then after a line of dashes what stands above it. The body starts on line 40."""
    body, _, top = text.partition("\n---\n")
    lines = textwrap.indent(f"{body}\nreturn [[0], [1]]", "    ")
    function = declared(top + "\n" * (36 - top.count("\n")) + f"@algorithm\ndef f(u):\n{lines}")["f"]
    return pickle.loads(pickle.dumps(function._program))


def on_stand_ins(text):
    """The allocation, and what stands in the way of a proof."""
    made, field = program(text), Field(Fraction, Watch("<stdin>"))
    assert made.call(TABLE, GOODS, lambda: None)[0].chances == {(0, 1): 1}
    try:
        result = made.call_on_stand_ins(TABLE, GOODS, field, lambda: None, 10)
        return result and next(iter(result.chances)), field.watch.notice
    except ProgramError as error:
        return None, field.watch.notice or error


KNOWN = [
    "left = set(range(2)) - {5}\nleft |= {o for o in range(2)}\nwhile left: left.remove(min(left))",
    "for pair in {(0, 1), (1, 0)} | PAIRS: frozenset(pair) <= {0, 1}\n---\nPAIRS = {(2, 3), (4, 5)}",
    "list({0: 1, 1: 2}.keys() - [0])",
    "seen = {'ann', None}\nseen.add('bob')\nassert 'ann' in seen and len(seen) == 3 and 'x' not in {'y', 'z'}",
    "assert sorted({'b', 'a'}) == ['a', 'b']\nprint({'a', 'b'})",
    "owned = collections.defaultdict(set)\nowned['a'].update([0, 1])\nassert list(owned['a']) == [0, 1]",
    "q = collections.deque(collections.Counter('aab').most_common())\nq.rotate()\nq.popleft()",
    "sorted(itertools.chain.from_iterable(u), key=functools.cmp_to_key(operator.sub))",
    "functools.reduce(operator.add, u[0])\nbisect.insort(u[0], u[1][0])\nlist(heapq.merge(*u))\nmath.prod(u[1])",
    "from itertools import product, chain\nimport math\nlist(product(*u))\nmath.comb(4, 2)",
    "say(f'{u[0][0]!s:>8} of {sum(u[0])}')\n---\ndef say(text, loud=True):\n    if loud: print('> ' + text)",
    "print('%s %.2f' % (u[0][0], u[0][1]), '{} {x}'.format(u, x=round(u[0][0], 2)), file=sys.stderr, flush=True)",
    "print(f'{100 * float(u[0][0]) / 3:.1f}%', str(u[0][0]).rjust(5), *map(str, u[0]), sep=', ')",
    "logging.getLogger(__name__).info(f'{u}')\nlogging.debug('%s', u)\npprint({'u': u})",
    "print(Agent(u[0]))\n---\nclass Agent:\n    def __init__(self, row): self._row = row\n"
    "    def __repr__(self): return f'Agent({self._row})'",
    "a = A(u[0][0])\na.items.add(1)\nprint(a, max(a, dataclasses.replace(a, worth=u[1][0])))\n---\n"
    "@dataclasses.dataclass(order=True)\nclass A:\n    worth: Fraction\n    name: str = 'a'\n"
    "    items: set[int] = dataclasses.field(default_factory=set, compare=False)",
    "list({E(0, 1), E(1, 0)})\n---\n@dataclasses.dataclass(frozen=True, slots=True)\nclass E:\n    i: int\n    j: int",
    "max([B(x, o) for o, x in enumerate(u[0])], key=operator.attrgetter('x'))._replace(o=1).o\n---\n"
    "B = collections.namedtuple('B', 'x o')",
    "print(B(u[0][0]).x)\n---\nclass B(typing.NamedTuple):\n    x: Fraction\n    o: int = 0",
    "class B(typing.NamedTuple):\n    x: Fraction\nB(u[0][0]).x",
    "assert Side.LEFT is not Side.RIGHT and Side(1).name == 'LEFT'\n---\n"
    "class Side(enum.Enum):\n    LEFT = 1\n    RIGHT = 2",
    "B(u[0][0]) >= B(u[1][0])\n---\nclass A:\n    def __init__(self, x): self.x = x\n@functools.total_ordering\n"
    "class B(A):\n    def __init__(self, x): super().__init__(x)\n"
    "    def __lt__(self, other): return self.y < other.y\n"
    "    @property\n    def y(self): return self.x",
    "def pairs(rows: list[list[Fraction]]) -> typing.Iterator[tuple[int, float | None]]:\n"
    "    for row in rows: yield from enumerate(row)\nall(x is not None for _, x in pairs(u))",
    "try:\n    next(iter([]))\nexcept StopIteration:\n    pass\nfinally:\n    u[0] is u[1]",
    "assert isinstance('a', str) and not isinstance(u[0][0], (float, set)) and str(12) + 'a' == f'{12}a'",
    "if len(u) > 9: time.time()\n---\nimport time",
    "STACK.append(1)\nSTACK.pop()\nWEIGHTS['a'][0] * u[0][0]\n---\nSTACK, WEIGHTS = [], {'a': (Fraction(1, 2), 2)}",
    "twice(u[0][0])\n---\ndef traced(g):\n    @functools.wraps(g)\n    def h(*xs):\n        print(g.__name__, xs)\n"
    "        return g(*xs)\n    return h\n@traced\ndef twice(x): return 2 * x",
    "@functools.cache\ndef best(k): return u[0][k] + (best(k - 1) if k else 0)\nbest(1)",
    "parts(2)[0]\n---\n@functools.cache\ndef parts(m): return [list(x) for x in itertools.permutations(range(m))]",
    "start = time.time()\nprint(f'{time.time() - start:.1f} s')\n---\nimport time",
    "def g(row: Row, o: Item): math.isinf(row[0])\ng(down(u[0]), 0)\n---\n"
    "Row, Item, down = list[Fraction], typing.Optional[int], functools.partial(sorted, reverse=True)",
    "A()\n---\n@dataclasses.dataclass(frozen=True)\nclass A:\n"
    "    def __post_init__(self): object.__setattr__(self, 'x', 1)",
    "match u:\n    case [first, *_]: first[:1], first[::-1]",
]


@pytest.mark.parametrize("text", KNOWN)
def test_what_is_known_runs_on_stand_ins(text):
    assert on_stand_ins(text) == ((0, 1), None)
    assert program(text).run(TABLE, lambda: None) == Run(((0, 1),))


OBJECTS = "\n---\nclass A: pass"
VARYING = [
    "{'a', 'b'}.pop()",
    "for name in {'a', 'b', 'c'}: pass",
    "[*{None, 0}]",
    "x, y = {(0, 'a'), (0, 'b')}",
    "max({A(), A()}, key=lambda _: 0)" + OBJECTS,
    "list(map(list, map(set, ['ab'])))",
    "list(NAMES[0])\n---\nNAMES = [frozenset('ab')]",
    "list(BOTH[0])\n---\nclass A: pass\nBOTH = [{A(), A()}]",
    "s = NUMBERS.copy()\ns.add('a')\nlist(s)\n---\nNUMBERS = {1}",
    "list({'a': 0, 'b': 1}.keys() - [])",
    "list({0: 'a', 1: 'b'}.items() | [])",
    "list(functools.reduce(operator.or_, [{'a': 0}.keys(), {'b': 0}.keys()]))",
    "list({'a': 0, 'b': 1}.keys().__sub__([]))",
    "list({'a', 0, 1} - {'a'})",
    "s = {0, 1}\ns.add('a')\ns.remove('a')\nlist(s)",
    "set.pop({'a', 'b'})",
    "dict.fromkeys({'a', 'b'})",
    "list({float('nan'), 1})",
    "list({Side.A, Side.B})\n---\nSide = enum.Enum('Side', 'A B')",
    "list({E('a'), E('b')})\n---\n@dataclasses.dataclass(frozen=True)\nclass E: name: str",
    "list(MAKE[0]('ab'))\n---\nMAKE = [set]",
    "str({'a', 'b'})[2]",
    "hash('a')",
    "'a'.__hash__()",
    "id(u)",
    "repr(A()) < repr(A())" + OBJECTS,
    "sorted([A(), A()], key=str)" + OBJECTS,
    "('%r' % A()).count('0')" + OBJECTS,
    "'{0.__class__}'.format(1)",
    "len(u) * 1000 is len(u) * 1000",
    "getattr(u, '__class__')",
    "getattr(math, 'nan')",
    "operator.attrgetter('__globals__')(f)",
    "(x for x in u).gi_frame",
    "sys.argv",
    "import os",
    "from sys import modules",
    "globals()",
    "math.calls = 1\ndel math.calls",
    "Fraction.calls = 1\ndel Fraction.calls",
    "global calls; calls += 1\n---\ncalls = 0",
    "global fresh; fresh = 1",
    "FLIP[0] = not FLIP[0]\n---\nFLIP = [False]",
    "ORDER.move_to_end(next(iter(ORDER)))\n---\nORDER = collections.OrderedDict(a=1, b=2)",
    "step()\n---\ndef make():\n    n = 0\n    def step():\n        nonlocal n\n        n += 1\n"
    "    return step\nstep = make()",
    "step()\n---\ndef step(seen=[]): seen.append(0)",
    "step.calls += 1\n---\ndef step(): pass\nstep.calls = 0",
    "A.calls = 1" + OBJECTS,
    "a.calls += 1\n---\nclass A: __slots__ = ('calls',)\na = A()\na.calls = 0",
    "A().seen.add(1)\n---\nclass B: seen = set()\nclass A(B): pass",
    "TURNS.add(TURNS.pop())\n---\nTURNS = {0, 1}",
    "time.time() > 5\n---\nimport time",
    "import numpy\nnumpy.empty(2)",
    "import numpy\nnumpy.random.rand()",
    "next(TURNS)\n---\nTURNS = iter(range(99))",
    "add(1)\n---\nadd = [].append",
    "add(1)\n---\nadd = functools.partial(list.append, [])",
    "box().append(1)\n---\n@functools.cache\ndef box(): return []",
    "next(turns())\n---\n@functools.cache\ndef turns(): return itertools.count()",
    "same(1), same.cache_info()\n---\nsame = functools.cache(lambda k: k)",
    "A()\n---\nclass A:\n    def __del__(self): pass",
    "class A:\n    def __del__(self): pass",
    "A()\n---\nimport random\n"
    "@dataclasses.dataclass\nclass A: x: float = dataclasses.field(default_factory=random.random)",
    "def g():\n    try: yield\n    finally: u.clear()\nnext(g())",
]


@pytest.mark.parametrize("text", VARYING)
def test_what_may_vary_has_no_proof_and_no_complete_outcomes(text):
    owners, notice = on_stand_ins(text)
    assert owners is None and notice.where.file == "<stdin>"
    assert "not all its outcomes are known" in program(text).run(TABLE, lambda: None).doubt


UNMODELLED = [
    "print(u[1].pop() if float(u[0][0]) > 9 else None)",
    "print(([0] * 9)[round(u[0][0])])",
    "print(1 / float(u[0][0]))",
    "print(math.sqrt(u[0][0]))",
    "print(f'{round(u[0][0]):c}')",
    "print('%c' % round(u[0][0]))",
    "print(int(str(u[0][0])))",
    "f'{u[0][0]}' == '3'",
    "len(f'a{u}b')",
    "','.join(map(str, u[0])).split(',')",
    "isinstance(str(u[0][0]), str)",
    "sorted(u, key=repr)",
    "try: str(u[0][0]) in 'abc'\nexcept TypeError: pass",
    "try: 1 / (u[0][0] - 3)\nexcept ZeroDivisionError as error: error.args",
    "try: u[0][0].numerator\nexcept: pass",
    "hasattr(u[0][0], '_number')",
    "x = float(u[0][0])\n[x + 1] == [x]",
    "print(round(float(u[0][0]) * 1e307))",
    "u[0][0] is u[0][1]",
    "Fraction(u[0][0]) is u[0][0]",
    "Near(u[0][0])\n---\nclass Near(Fraction): pass",
    "u[0][0] < Odd(1)\n---\nclass Odd(int): pass",
    "print(A(u[0][0]))\n---\nclass A:\n    def __init__(self, x): self.x = x\n"
    "    def __str__(self): return 'ab'[float(self.x) > 9]",
    "logging.debug('%s', [A()])\n---\nclass A:\n    def __repr__(self): return 'a'",
    "match u[0][0]:\n    case Fraction(numerator=7): pass",
]


@pytest.mark.parametrize("text", UNMODELLED)
def test_what_symbols_cannot_follow_is_named_with_its_line(text):
    owners, notice = on_stand_ins(text)
    assert owners is None and notice.where.line in (40, 41, 4)


@pytest.mark.parametrize("value", ["u[0][0]", "float(u[0][0])", "round(u[0][0]) / 2", "str(u[0][0])"])
def test_a_format_fails_on_stand_ins_as_it_does_on_numbers(value):
    owners, notice = on_stand_ins(f"try: print(f'{{{value}:d}}')\nexcept Exception: return [[0], [1]]\nreturn [[], []]")
    assert owners == (0, 1) or "handles a TypeError" in notice.what


def test_numpy_on_floats_has_one_outcome_on_a_table_but_no_proof():
    text = "a = np.array(u, dtype=float)\nreturn [[int(np.argmax(a[0]))], [a.sum(axis=0).argmax()]]"
    text += "\n---\nimport numpy as np"
    assert program(text).run(TABLE, lambda: None) == Run(((0, 1),))
    assert "into a float" in on_stand_ins(text)[1].what


def test_rewriting_keeps_jumps_handlers_and_lines():
    def planner(code):
        return lambda step: [Hook(int)] * 40 * step.opname.startswith("STORE_FAST") + [step]

    merge = type(heapq.merge)(rewritten(heapq.merge.__code__, planner), vars(heapq))
    assert list(merge([1, 4], [], [2, 3, 9], key=abs, reverse=False)) == [1, 2, 3, 4, 9]
    lines = [{line for _, line in dis.findlinestarts(f.__code__)} - {None} for f in (merge, heapq.merge)]
    assert lines[0] == lines[1]


ALL_TO = "[[0] * (i == {}) for i in range(2)]".format
LATE = {
    "a global": f"for boss in (0, 1):\n    made.append(algorithm(lambda u: {ALL_TO('boss')}))",
    "a list": f"b = [0]\nfor b[0] in (0, 1):\n    made.append(algorithm(lambda u: {ALL_TO('b[0]')}))",
    "a default": f"b = [0]\nfor b[0] in (0, 1):\n    made.append(algorithm(lambda u, b=b: {ALL_TO('b[0]')}))",
    "a closure": f"made += [algorithm(lambda u: {ALL_TO('boss')}) for boss in (0, 1)]",
    "a class": f"class A:\n    def boss(self): return A.k\nfor A.k in (0, 1):\n"
    f"    made.append(algorithm(lambda u: {ALL_TO('A().boss()')}))",
    "a helper above": f"def f(u): return {ALL_TO('boss()')}\ndef boss(): return 0\nmade.append(algorithm(f))\n"
    "def boss(): return 1\nmade.append(algorithm(f))",
    "a helper below": f"for k in (0, 1):\n    made.append(algorithm(lambda u: {ALL_TO('boss()')}))\n"
    "    def boss(j=k): return j * k + (k - j) * 7",
    "a helper below, in a function": f"def make(k):\n    made.append(algorithm(lambda u: {ALL_TO('boss()')}))\n"
    "    def boss(): return k\nmake(0), make(1)",
    "a list that only a helper below reads": "b = [0]\nfor b[0] in (0, 1):\n"
    f"    made.append(algorithm(lambda u: {ALL_TO('boss()')}))\n    def boss(): return b[0]",
    "a local list that only a helper below reads": "def make(b):\n    for b[0] in (0, 1):\n"
    f"        made.append(algorithm(lambda u: {ALL_TO('boss()')}))\n        def boss(): return b[0]\nmake([0])",
    "helpers with taken names": f"made.append(algorithm(lambda u: {ALL_TO('envy()')}))\n"
    f"made.append(algorithm(lambda u: {ALL_TO('next()')}))\ndef envy(): return 0\ndef next(): return 1",
    "a built-in": f"made.append(algorithm(lambda u: {ALL_TO('min(0, 1)')}))\nmin = max\n"
    f"made.append(algorithm(lambda u: {ALL_TO('min(0, 1)')}))",
    "recursion": "for boss in (0, 1):\n    @algorithm\n"
    f"    def f(u): return f([]) if u else {ALL_TO('boss')}\n    made.append(f)",
    "two that call each other": "@algorithm\ndef f(u): return g(u[1:]) if u else [[0], []]\n"
    "@algorithm\ndef g(u): return f(u[1:]) if u else [[], [0]]\nmade += [f, g]",
    "another algorithm": f"boss = 0\nf = algorithm(lambda u: {ALL_TO('boss')})\nboss = 1\n"
    f"made += [algorithm(lambda u: f(u)), algorithm(lambda u: {ALL_TO('boss')})]",
}


@pytest.mark.parametrize("name", LATE)
def test_an_algorithm_means_what_it_meant_when_declared(name):
    made = declared(f"made = []\n{LATE[name]}")["made"]
    sent = [pickle.loads(pickle.dumps(f._program)) for f in made]
    assert [f.expected(c.Problem([[3], [5]]), c.utilitarian) for f in made] == [3, 5]
    assert [f([[3], [5]]) for f in made] == [[[0], []], [[], [0]]]
    assert [each.run([[3], [5]], lambda: None) for each in sent] == [Run(((0,),)), Run(((1,),))]


def test_a_variable_with_no_one_meaning_is_named():
    with pytest.raises(c.ClaimError, match="boss changed after f was declared"):
        declared(f"""
            @algorithm
            def f(u): return {ALL_TO("boss")}
            for boss in (0, 1):
                always(agents=2, items=1)(lambda p: forall(f.outcomes(p), ef1))
        """)


def test_a_local_that_changed_before_its_helper_was_seen_is_named():
    first, _ = declared("""
        def make():
            for k in (0, 1):
                yield algorithm(lambda u: [[0] * boss(), []])
                def boss(): return k
    """)["make"]()
    with pytest.raises(c.ClaimError, match="k changed after"):
        first([[1], [1]])


def test_a_missing_helper_can_be_supplied_after_a_call():
    scope = declared("f = algorithm(lambda u: helper())")
    with pytest.raises(NameError):
        scope["f"]([[1]])
    exec("def helper(): return [[0]]", scope)
    assert scope["f"]([[1]]) == [[0]]


def test_what_has_no_copy_is_named():
    f = declared("turns = (k for k in range(9))\nf = algorithm(lambda u: [[0], []] if turns else None)")["f"]
    assert f([[1], [2]]) == [[0], []]
    with pytest.raises(c.ClaimError, match="uses turns, which cannot be sent"):
        pickle.dumps(f._program)
