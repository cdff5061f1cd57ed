"""Each mistake gets exit 2 and one message with the file, the line and the remedy."""

import pytest

from checker import ClaimError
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
        ("@always(agents=9, items=30)\ndef claim(p): return exists(p.allocations)", 2, "limit"),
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
