"""Negative numbers and forbidden pairs, as people write them."""

from fractions import Fraction as F

import pytest

from checker import ClaimError
from checker.tables.forbidden import FORBIDDEN
from checker.tables.reading import read_table
from checker.tables.reading.hints import Hints

SPELLINGS = [
    "-1.5",
    "−1.5",
    "–1.5",
    "—1.5",
    "- 1.5",
    "--1.5",
    "(1.5)",
    "($1.50)",
    "$(1.50)",
    "-$1.50",
    "1.5-",
    "-1 1/2",
]
SPELLINGS += ["-1½", "(150%)", "-3//2", "(1 1/2)"]


@pytest.fixture
def read(tmp_path):
    def run(text, **hints):
        (tmp_path / "table").write_text(text, encoding="utf-8")
        return read_table(str(tmp_path / "table"), Hints(**hints))

    return run


@pytest.mark.parametrize("x", SPELLINGS)
def test_a_negative_number_is_never_a_name(read, x):
    v = F(-3, 2)
    assert read(f"{x},{x}\n{x},{x}", signs="mixed").rows == ((v, v), (v, v))
    assert read(f"{x},{x}\n3,4\n5,6", signs="mixed").rows == ((v, v), (3, 4), (5, 6))
    assert read(f"Debt,Car\n{x},5\n(8),7", signs="mixed").rows == ((v, 5), (-8, 7))
    with pytest.raises(ClaimError, match="is negative"):
        read(f"Debt,Car\n{x},5\n(8),7")


@pytest.mark.parametrize("text", ["-5 pts,-6 pts\n1,2", "-5*,1\n-6*,2", "(5 EUR),1\n(6 EUR),2"])
def test_nor_is_one_that_cannot_be_read(read, text):
    with pytest.raises(ClaimError, match="is not a number"):
        read(text, signs="mixed")


@pytest.mark.parametrize("text", ["(1,2)\n(3,4)", "(1 2)\n(3 4)", "(1, 2), (3, 4)", "((1, 2), (3, 4))"])
def test_rows_may_still_be_in_parentheses(read, text):
    assert read(text, signs="mixed").rows == ((1, 2), (3, 4))


def test_signs_in_latex_and_before_thousands(read):
    matrix = r"\begin{pmatrix} -1\frac12 & -\frac{1}{2} \\ \textminus 3 & $-$4 \end{pmatrix}"
    assert read(matrix, signs="chores").rows == ((F(-3, 2), F(-1, 2)), (-3, -4))
    assert read("(1,200.50)\t(2)\n(3)\t(4)", signs="chores").rows == ((F(-2401, 2), -2), (-3, -4))
    with pytest.raises(ClaimError, match="decimal or thousands"):
        read("-1.200,-800\n-300,-4", signs="chores")


@pytest.mark.parametrize(
    ("text", "hints"),
    [
        *((f",x,y\na,{x},1\nb,2,3", {"costs": True}) for x in ["", "-", "—", "inf", "Infinity", "∞"]),
        ("[[inf 1.] [2. 3.]]", {"costs": True}),
        ("[[Infinity, 1], [2, 3]]", {"costs": True}),
        ("agent,item,value\na,y,1\nb,x,2\nb,y,3", {"costs": True}),
        (r"\begin{pmatrix} -\infty & -1 \\ -2 & -3 \end{pmatrix}", {}),
        (",x,y\na,,-1\nb,-2,-3", {}),
    ],
)
def test_one_forbidden_pair(read, text, hints):
    rows = read(text, signs="chores", **hints).rows
    assert sorted(abs(x) for row in rows for x in row if x is not FORBIDDEN) == [1, 2, 3]


def test_what_forbids_nothing(read):
    for hints in ({"signs": "chores", "costs": True, "blanks_are_zero": True}, {"signs": "mixed"}, {}):
        entry = read(",x,y\na,-,1\nb,2,3", **hints).rows[0][0]
        assert entry == 0 and entry is not FORBIDDEN
    for x, hints in [("inf", {}), ("inf", {"signs": "mixed"}), ("-inf", {"signs": "mixed", "costs": True})]:
        with pytest.raises(ClaimError, match="a forbidden pair is inf with --costs"):
            read(f",x,y\na,{x},1\nb,2,3", **hints)
