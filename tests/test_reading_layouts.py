"""Tables with more in them than utilities, and tables that can be read in two ways."""

import datetime
import io
import json
import re
import zipfile
from fractions import Fraction as F

import openpyxl
import pytest
from click.testing import CliRunner

from checker import ClaimError
from checker.cli.measure import measure
from checker.tables.reading import read_table
from checker.tables.reading.hints import Hints

ROWS = ((7, 2, 5), (4, 9, 6))


@pytest.fixture
def read(tmp_path):
    def run(content, name="table", **hints):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(str(tmp_path / name), Hints(**hints))

    return run


def xlsx(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def ods_cell(value):
    if isinstance(value, int | float):
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
    if value.startswith("<"):
        return value
    return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'


def ods(*rows, repeats=1):
    padding = '<table:table-cell table:number-columns-repeated="1000"/>'
    start = f'<table:table-row table:number-rows-repeated="{repeats}">'
    body = "".join(f"{start}{''.join(map(ods_cell, row))}{padding}</table:table-row>" for row in rows)
    body += f'<table:table-row table:number-rows-repeated="1000000">{padding}</table:table-row>'
    spaces = " ".join(f'xmlns:{x}="urn:oasis:names:tc:opendocument:xmlns:{x}:1.0"' for x in ("office", "table", "text"))
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="Bids">'
            f"{body}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return stream.getvalue()


LONG = "Eve,car,7\nEve,van,2\nEve,hut,5\nKim,hut,6\nKim,car,4\nKim,van,9\n"
PAIRS = "0,0,7\n0,1,2\n0,2,5\n1,0,4\n1,1,9\n1,2,6\n"
NOON = datetime.datetime(2025, 5, 6, 12)
# Each has the agents Eve and Kim, and a notice with these words.
NAMED = {
    "a form": ("Timestamp,Your name,car,van,hut\n6/5/2025 12:00,Eve,7,2,5\n6/5/2025 12:00,Kim,4,9,6", "'Timestamp'"),
    "a form's workbook": (xlsx(["Zeit", "Wer", *"xyz"], [NOON, "Eve", *ROWS[0]], [NOON, "Kim", *ROWS[1]]), "'Zeit'"),
    "a blank column": ("ID,Email,Name,car,van,hut\n1,,Eve,7,2,5\n2,,Kim,4,9,6", "'ID', 'Email'"),
    "an identifier": ("name,car,memberId,van,hut\nEve,7,31,2,5\nKim,4,32,9,6", "'memberId'"),
    "an index": (",name,car,van,hut\n0,Eve,7,2,5\n1,Kim,4,9,6", "column 1"),
    "names last": ("car,van,hut,Wer\n7,2,5,Eve\n4,9,6,Kim", "'Wer'"),
    "names last, no header": ("7 2 5 Eve\n4 9 6 Kim", "column 4"),
    "comments": (",car,van,hut,Comments\nEve,7,2,5,\nKim,4,9,6,late", "'Comments'"),
    "text between": (",car,Colour,van,hut\nEve,7,red,2,5\nKim,4,red,9,6", "'Colour'"),
    "a group first": ("Team,Wer,car,van,hut\nred,Eve,7,2,5\nred,Kim,4,9,6", "'Team'"),
    "numbered items": ("Roommate,310,112,207\nEve,7,2,5\nKim,4,9,6", "--no-header"),
    "long": ("who,what,how much\n" + LONG, "long format"),
    "long, no header": (LONG, "long format"),
    "long, items first": ("course,student,points\n" + re.sub(r"(\w+),(\w+),", r"\2,\1,", LONG), "long format"),
    "long, with more": ("agent,item,value,source\n" + LONG.replace("\n", ",web\n"), "'source'"),
    "long records": (
        json.dumps([dict(zip(("agent", "item", "value"), x.split(","), strict=True)) for x in LONG.split()]),
        "long format",
    ),
    "margins": (",car,van,hut,All\nEve,7,2,5,14\nKim,4,9,6,19\nAll,11,11,11,33", "'All' is a column"),
    "means": (",car,van,hut\nEve,7,2,5\nKim,4,9,6\nAverage,5.5,5.5,5.5", "'Average' is a row"),
    "a total under the dates": ("Date,Name,x,y,z\n1 May,Eve,7,2,5\n2 May,Kim,4,9,6\nTotal,,11,11,11", "'Total'"),
    "a semicolon in a comment": ("Name,x,y,z,Note\nEve,7,2,5,late; ill\nKim,4,9,6,", "'Note'"),
    "a longer total": (",car,van,hut,Sum of bids\nEve,7,2,5,14\nKim,4,9,6,19", "'Sum of bids'"),
    "an index in LaTeX": (r"&x&y&z\\ Wer&&&\\ \midrule Eve&7&2&5\\ Kim&4&9&6\\", "'Wer'"),
    "a printed index": ("      car  van  hut\nagent\nEve     7    2    5\nKim     4    9    6", "'agent'"),
    "a printed data frame": ("  name car van hut\n1  Eve   7   2   5\n2  Kim   4   9   6", "'name'"),
}


@pytest.mark.parametrize("form", NAMED)
def test_what_is_left_out_is_named(read, form):
    content, words = NAMED[form]
    table = read(content)
    assert (table.rows, table.agents) == (ROWS, ("Eve", "Kim"))
    assert words in " ".join(table.notices)


@pytest.mark.parametrize(
    "content",
    [
        "[[7 2 5]\n [4 9 6]]",
        "array([[7., 2., 5.],\n       [4., 9., 6.]], dtype=float32)",
        "[[np.int64(7), Fraction(4, 2), 5], [4, 9, 6],]",
        "{'Eve': {'x': 7, 'y': 2, 'z': 5}, 'Kim': {'x': 4, 'y': 9, 'z': 6}}",
        "U = [7 2 5; 4 9 6];",
        "{{7, 2, 5}, {4, 9, 6}}",
        "U =\n\n   1.0e+01 *\n\n    0.7000    0.2000    0.5000\n    0.4000    0.9000    0.6000\n",
        "U =\n\n  Columns 1 through 2\n\n   7   2\n   4   9\n\n  Column 3\n\n   5\n   6\n",
        "2×3 Matrix{Int64}:\n 7  2  5\n 4  9  6",
        "     [,1] [,2]\n[1,]    7    2\n[2,]    4    9\n     [,3]\n[1,]    5\n[2,]    6",
        "   0  1  2\n0  7  2  5\n1  4  9  6\n\n[2 rows x 3 columns]",
        "         car  van  hut\nEve Low    7    2    5\nKim        4    9    6",
        "2 3\n7 2 5\n4 9 6",
        "Eve: 7, 2, 5\nKim: 4, 9, 6",
        "voter_id,x,y,z\n17,7,2,5\n4,4,9,6",
        "user,room,bid\n" + PAIRS,
        "1,2_a,2_b\n7,2,5\n4,9,6",
        "|1|2|3|\n|-|-|-|\n|**7**|_2_|`5`|\n|4|9|6|",
        '{"columns": [0, 1, 2], "index": [0, 1], "data": [[7, 2, 5], [4, 9, 6]]}',
        r"\begin{bmatrix} \circled{7} & \colorbox{red}{2} & 5^* \\ 4 & 9 & 6 \end{bmatrix}",
        r"\begin{tabular}{lrrr} & x & y & z \\ heir & & & \\ \midrule a & 7 & 2 & 5 \\ b & 4 & 9 & 6 \end{tabular}",
        pytest.param(ods(["Name", *"xyz"], ["Eve", *ROWS[0]], ["Kim", *ROWS[1]]), id="ods"),
    ],
)
def test_printed_and_exported_forms(read, content):
    assert read(content).rows == ROWS


# The flag that the question names, and what each answer gives.
DOUBTS = {
    "pandas' header": ("0,1\n7,2\n4,9", "header", ((7, 2), (4, 9)), ((0, 1), (7, 2), (4, 9))),
    "a size": ("2 2\n7 2\n4 9", "header", ((7, 2), (4, 9)), ((2, 2), (7, 2), (4, 9))),
    "rooms": ("Mieter,312,207\nEve,7,2", "header", ((7, 2),), ((312, 207), (7, 2))),
    "a rule": ("|8|3|\n|-|-|\n|7|2|", "header", ((7, 2),), ((8, 3), (7, 2))),
    "codes": ("Matrikel,x\n5012,7\n6347,4", "names", ((7,), (4,)), ((5012, 7), (6347, 4))),
    "pairs": ("1,1,7\n1,2,2\n2,1,4\n2,2,9", "long", ((7, 2), (4, 9)), ((1, 1, 7), (1, 2, 2), (2, 1, 4), (2, 2, 9))),
    "a rounded total": (",x,y,Total score\na,33,66,100", "totals", ((33, 66),), ((33, 66, 100),)),
}


@pytest.mark.parametrize("case", DOUBTS)
def test_a_second_reading_is_asked_about(read, case):
    content, flag, yes, no = DOUBTS[case]
    with pytest.raises(ClaimError, match=f"--{flag}"):
        read(content)
    assert (read(content, **{flag: True}).rows, read(content, **{flag: False}).rows) == (yes, no)


@pytest.mark.parametrize(
    ("content", "rows"),
    [
        ("0,1\n1,0\n1,1", ((0, 1), (1, 0), (1, 1))),
        ("0,1,2\n2,1,0\n1,2,0", ((0, 1, 2), (2, 1, 0), (1, 2, 0))),
        ("1 2\n5 3", ((1, 2), (5, 3))),
        ("100,200\n1,2", ((100, 200), (1, 2))),
        ("Buyer,3,4\nSeller,5,2", ((3, 4), (5, 2))),
        ("0,0,1\n0,1,1\n1,0,0\n1,1,0", ((0, 0, 1), (0, 1, 1), (1, 0, 0), (1, 1, 0))),
        (",x,y,z\na,1,1,2\nb,1,1,2", ((1, 1, 2), (1, 1, 2))),
        ("name,house,phone,notes\na,1,2,3\nb,4,5,7", ((1, 2, 3), (4, 5, 7))),
        (",Up,Total Recall\na,1,2\nb,3,4", ((1, 2), (3, 4))),
        (",x,y\nEve,,\nKim,1,2", ((0, 0), (1, 2))),
        ("Buyer,Seller\n3,4\n5,2", ((3, 4), (5, 2))),
        (",Yes,No\na,3,4\nb,5,2", ((3, 4), (5, 2))),
        ("Ann,1\nBo,0\nSuma,1", ((1,), (0,), (1,))),
        ("α,β,ε\n1,2,4", ((1, 2, 4),)),
        ("1.125,3\n2,4", ((F(9, 8), 3), (2, 4))),
        ("1.0000000000000001,0.30000000000000004", ((1 + F(1, 10**16), F(3, 10) + F(4, 10**17)),)),
    ],
)
def test_a_plain_table_that_resembles_something_else_is_still_plain(read, content, rows):
    assert read(content).rows == rows


def test_numbers_as_programs_and_accountants_write_them(read):
    table = read(f"{0.7:.18e} {0.1:.17g} {2.5:.18e}")
    assert table.rows == ((F(7, 10), F(1, 10), F(5, 2)),) and "shortest form" in table.notices[0]
    assert read("a, € -  , € 3.50 ").rows == ((0, F(7, 2)),)
    assert read("3.400 €\t900 €", decimal=",").rows == ((3400, 900),)
    assert read(ods([0.1, 1 / 3], repeats=2)).rows == ((F(1, 10), F(1, 3)),) * 2


SURVEY = "Name,Age,Q [car],Q [van],Q [hut],Happy\nEve,31,7,2,5,1\nKim,40,4,9,6,0\n"


@pytest.mark.parametrize("columns", ["3-5", "3,4,5", "Q [car], q [van],5", "Q [car]..Q [hut]", "Q*", "Name,3-5"])
def test_columns_can_be_picked(read, columns):
    table = read(SURVEY, columns=columns)
    assert (table.rows, table.agents) == (ROWS, ("Eve", "Kim")) and "'Age', 'Happy'" in table.notices[0]


def test_picking_in_other_forms(read):
    assert read("[[1, 2, 3], [4, 5, 6]]", columns="3,1").rows == ((3, 1), (6, 4))
    assert read(SURVEY, columns="3-5", agent_column="Age").agents == ("31", "40")
    assert read("a,b,c,d\n" + LONG.replace("\n", ",1\n"), long=True, columns="b,a,c").rows == ((7, 4), (2, 9), (5, 6))
    sparse = read("agent,item,value\nEve,van,\nEve,car,7\nKim,van,9")
    assert sparse.rows == ((0, 7), (9, 0)) and "2 omitted" in sparse.notices[1]
    for columns, words in [("bus", "no column 'bus'"), ("3-9", "within 1-6"), ("3,3-4", "twice"), (",", "nothing")]:
        with pytest.raises(ClaimError, match=words):
            read(SURVEY, columns=columns)


def test_the_flags_reach_the_reader():
    flags = ["-", "--owners", "31,40", "--columns", "3-4", "--agent-column", "2", "--wide", "--no-totals", "--json"]
    result = json.loads(CliRunner().invoke(measure, flags, input=SURVEY).stdout)
    assert (result["agents"], result["items"]) == (["31", "40"], ["Q [car]", "Q [van]"])


REFUSED = {
    "an age": (SURVEY, "--columns 3-6"),
    "thousands of euros": ("3.400 €\t900 €", "--decimal"),
    "thousands beside hundreds": ("3.450,900", "--decimal"),
    "cents": ("a,20¢,$3", "another unit"),
    "two currencies": ("a,£2,€3", "another unit"),
    "a row of epsilons": (",x,y\na,ε,2ε\nb,1,2", "line 2, column 2"),
    "a first row of epsilons": (r"\begin{array}{c|c} a & \epsilon \\ \hline b & 1 \\ c & 2", "row 1, column 2"),
    "a first column of epsilons": ("ε,1\n1-ε,2", "line 1, column 1"),
    "a last column of epsilons": (r"\begin{array}{cc} 1 & \epsilon \\ 2 & \delta \end{array}", "row 1, column 2"),
    "variables": (r"\begin{pmatrix} x & y \\ 1 & 2 \end{pmatrix}", "row 1, column 1"),
    "an unknown macro": (r"\begin{tabular}{cc} a & \half{4} \\ b & 1 \end{tabular}", "row 1, column 2"),
    "a row of words": (",x,y\na,good,bad\nb,1,2", "line 2, column 2"),
    "a column of words": (",x,y\na,1,five\nb,2,six", "line 2, column 3"),
    "a pair twice": (LONG + "Eve,car,1", "'Eve' also values 'car' at line 1"),
    "a second spelling": ("agent,item,value\nEve,car,7\nKim,Car,4", "'Car' may be 'car' of line 2"),
    "pairs among more numbers": ("user,room,price,floor\n1,2,3,4\n1,3,5,6", "--long"),
    "a second response": ("ID,Name,x\n1,Eve,2\n2,Eve,3", "'Eve' is also at"),
    "ranks": ("student,course,rank\n" + LONG, "ranks"),
    "orders": ("3: 1,2,3\n2: 3,{1,2}", "rankings"),
    "a shortened array": ("[[1 2 ... 8 9]\n [1 2 ... 8 9]]", "left out"),
    "a difference": ("[3 - 1; 2 4 5]", "row 1, column 2"),
    "a negative entry": ("[[1 -2]\n [3 4]]", "row 1, column 2: -2 is negative"),
    "typed fractions": (xlsx(["x", "y"], *[[1, datetime.date(2025, 3, 2)]] * 2), "cell B2: this is a date"),
    "an unsaved formula": (ods([1, '<table:table-cell table:formula="of:=1+1"/>']), "cell B1: its formula"),
    "endless repeats": (ods([1, 2], repeats=10**9), "limit"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_what_cannot_be_utilities_is_refused(read, case):
    content, words = REFUSED[case]
    with pytest.raises(ClaimError) as caught:
        read(content)
    assert words in str(caught.value)


def test_a_formula_that_gives_no_text_is_a_blank(read):
    blank = '<table:table-cell table:formula="of:=&quot;&quot;"><text:p/></table:table-cell>'
    assert read(ods([1, 2, blank], [3, 4, blank])).rows == ((1, 2), (3, 4))
