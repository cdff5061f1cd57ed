"""Each mistake gets exit 2 and one message with the file, the line and the remedy."""

import pytest

from checker import ClaimError, Problem, competitive_ratio, count, utilitarian
from checker.loading.claim_files import load

HEAD = "@always(agents=2, items=2)\ndef claim(p):\n    "


@pytest.mark.parametrize(
    ("text", "line", "remedy"),
    [
        (HEAD + "return 1 if p.n > 1 else 0", 4, "when(c, x, y)"),
        (HEAD + "return positive(p) and binary(p)", 4, "&"),
        (HEAD + "return not positive(p)", 4, "~"),
        (HEAD + "return max(p.n, p.m) > 0", 4, "maximum"),
        (HEAD + "return 0 < p.n < 3", 4, "(x < y) & (y < z)"),
        (HEAD + "return p.n > 1 & p.m > 1", 4, "parentheses"),
        (HEAD + "return p.utility(0, 0) > 1/3", 4, "Fraction(1, 3)"),
        (HEAD + "return p.utility(2, 0) > 1", 4, "count from 0"),
        (HEAD + "return p.utility(0, -1) > 1", 4, "count from 0"),
        (HEAD + "return all(envy_free(a) for a in p.allocations)", 4, "forall"),
        (HEAD + "return gini(p) > 0", 4, "needs an allocation"),
        (HEAD + "return p.agent", 4, "try agents"),
        (HEAD + "positive(p)", 2, "`return` missing"),
        (HEAD + "return (", 4, "syntax error"),
        (HEAD + "return positive(p)\n" + HEAD + "return binary(p)", 5, "rename"),
        ("@always(agents=2, items=1000)\ndef claim(p): return True", 2, "limit"),
        ("@example([[1] * 30] * 9)\ndef claim(p): return exists(p.allocations)", 2, "limit"),
        ("@always(agents=[2, ANY], items=1)\ndef claim(p): return True", 2, "stands alone"),
        ("@example(lambda n: [[1]] * n, agents=ANY)\ndef claim(p): return True", 2, "is for @always"),
        ("@always(agents=2, items=ANY, using=['first'])\ndef claim(p): return True", 2, "claim_named"),
        ("@always(agents=2, items=1, using=example([[1]])(positive))\ndef claim(p): return True", 2, "@example"),
        ("@sometimes(agents=2, items=ANY, witness=[[1]])\ndef claim(p): return True", 2, "outside the claim's sizes"),
        ("@always(agents=2, items=range(1, 10**12))\ndef claim(p): return True", 2, "limit"),
        ("@always(agents=2, items=1, expect='true')\ndef claim(p): return True", 2, "proved"),
        ("@sometimes(agents=2, items=1, witness=[[1, 2]])\ndef claim(p): return True", 2, "outside the claim's sizes"),
        ("@example([[1, 2], [3]])\ndef claim(p): return True", 2, "row 2"),
    ],
)
def test_mistake(shell, text, line, remedy):
    with pytest.raises(ClaimError) as caught:
        load([shell.folder / shell.write(text)])
    assert f"claim.py:{line}: " in str(caught.value) and remedy in str(caught.value)


PLAIN = "def f(u):\n    return [list(range(len(u[0]))), []]\n"


@pytest.mark.parametrize(
    ("statement", "remedy"),
    [
        ("strategy_proof(f, p)", "put @algorithm above"),
        ("competitive_ratio(f, utilitarian, p) < 2", "put @algorithm above"),
        ("forall(f.outcomes(p), ef1)", "put @algorithm above"),
        ("strategy_proof(gini, p)", "greedy(gini)"),
        ("strategy_proof(Mechanism, p)", "greedy(gini)"),
        ("exists(equilibria(gini, p))", "needs a mechanism"),
        ("strategy_proof(p, greedy(gini))", "check the order, and call it as strategy_proof(mechanism, p, lies)"),
        ("competitive_ratio(utilitarian, greedy(gini), p) < 2", "check the order"),
        ("maximin_share(0, p) > 0", "check the order"),
        ("exists(equilibria(p, greedy(gini)))", "check the order"),
        ("competitive_ratio(greedy(gini), 'utilitarian', p) < 2", "without quotes"),
        ("price_of(algorithm(f), utilitarian, p) < 2", "for `index`, but got a mechanism"),
        ("ef1(algorithm(f)(p))", "f.outcomes(p)"),
        ("forall(greedy(gini)(p), ef1)", "f.outcomes(p)"),
        ("forall(greedy(gini).outcome(p), ef1)", "try outcomes"),
        ("forall(greedy(gini).outcomes(), ef1)", "call it as .outcomes(p)"),
        ("forall(greedy(gini, p), ef1)", "call it as greedy(index)"),
        ("forall(p.agents, p.items, lambda i, o: True)", "nest one in another"),
        ("forall(p.allocations(), ef1)", "no parentheses"),
        ("forall(p.allocations, ef1(a))", "lambda a:"),
        ("forall(p.allocations, ef1 & efx)", "lambda a: ef1(a) &"),
        ("forall(p.allocations, ~ef1)", "~efx(a)"),
        ("forall(p.allocations, lambda a: gini < 1)", "call the function first"),
        ("forall(p.allocations, lambda a: a[0] == 1)", "a.bundle(i)"),
        ("forall(p.allocations, lambda a: a.ef1())", "call it as ef1(a)"),
        ("forall(p.allocations, EF1)", "import ef1 from checker"),
        ("count(p.allocations, ef1) > 0", "domain.where(condition)"),
        ("p[0][0] > 0", "p.utility(i, o)"),
        ("p.utility[0][0] > 0", "with parentheses"),
        ("p.utility(0, 0) > Fraction(1, 3)", "from fractions import Fraction"),
        ("p.utility(0, 0) < math.inf", "import math"),
        ("p.utility(0, 0) ^ 2 > 0", "**"),
        ("always(n=2, m=3)", "it takes agents, items"),
        ("algorithm()", "without parentheses"),
        ("notion(3)", "goes above a function"),
        ("example([1, 2], [3, 4])", "one table"),
        ("__import__('checker.ef1')", "from checker import"),
    ],
)
def test_a_python_error_gets_a_remedy(shell, statement, remedy):
    with pytest.raises(ClaimError) as caught:
        load([shell.folder / shell.write(f"{PLAIN}{HEAD}return {statement}")])
    assert "claim.py:" in str(caught.value) and remedy in caught.value.message


def test_a_class_of_ones_own_is_a_mechanism():
    class FirstTakesAll:
        def outcomes(self, p):
            return p.allocations.where(lambda a: count(a.bundle(0)) == p.m)

    assert competitive_ratio(FirstTakesAll(), utilitarian, Problem([[1], [3]])) == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (None, "claim.py: error: no such file"),
        ("x = 1", "claim.py: error: no claims here"),
        (HEAD + "return 1 / p.utility(0, 0) > 0", "claim.py:4: error: on the utilities [[0, 0], [0, 0]]: division"),
    ],
)
def test_one_message_and_exit_2(shell, text, message):
    if text:
        shell.write(text)
    done = shell.run("verify", "claim.py", "--json")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert done.stderr.startswith(message)
