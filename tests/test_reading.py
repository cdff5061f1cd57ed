"""One table, as people save it."""

import datetime
import io
import json
import zipfile
from fractions import Fraction as F

import openpyxl
import pytest

from checker import ClaimError
from checker.tables.reading import read_table
from checker.tables.reading.hints import Hints

ROWS = ((F(1, 10), F(3, 2), 0), (1200, 2, F(5, 2)))
AGENTS, ITEMS = ("Zoë", "Bob"), ("car", "boat", "café")
CSV = ",car,boat,café\nZoë,0.1,3/2,0\nBob,1200,2,2.5\n"
MAPPING = {"Zoë": {"car": 0.1, "boat": "3/2", "café": 0}, "Bob": {"café": 2.5, "car": 1200, "boat": 2}}


def workbook(*sheets):
    book = openpyxl.Workbook()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet() if number else book.active
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


@pytest.fixture
def read(tmp_path):
    def run(content, name="table", **hints):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(str(tmp_path / name), Hints(**hints))

    return run


SHEET = [[None, *ITEMS], ["Zoë", 0.1, "3/2", 0], ["Bob", 1200, 2, 2.5]]
SAVED = {
    "csv": CSV,
    "tsv": CSV.replace(",", "\t"),
    "a corner": "Agent" + CSV,
    "no corner": CSV[1:],
    "decimal commas": CSV.replace(",", ";").replace(".", ","),
    "quoted decimal commas": CSV.replace("0.1", '"0,1"').replace("2.5", '"2,5"'),
    "thousands": CSV.replace("1200", '"1,200"'),
    "German thousands": CSV.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
    "French thousands": CSV.replace("1200", "1\u202f200"),
    "a declared separator": "sep=!\n" + CSV.replace(",", "!"),
    "a byte-order mark": "\ufeff" + CSV,
    "utf-16": CSV.encode("utf-16"),
    "utf-16 without a mark": CSV.encode("utf-16-be"),
    "cp1252": CSV.encode("cp1252"),
    "decomposed": CSV.replace("ë", "e\u0308"),
    "old Mac lines": CSV.replace("\n", "\r"),
    "blank rows": "\n\n" + CSV.replace("\n", "\r\n,,,\r\n\r\n"),
    "a title": "Our estate, 2026\n\n" + CSV,
    "a padded title": "Our estate,,,\n" + CSV,
    "a note": CSV + "\nSource: a survey\n",
    "spaces": CSV.replace(",", " ,\u00a0 ").replace("\n", "  \n"),
    "spare separators": CSV.replace("\n", ",,\n"),
    "a margin": "".join(f",{line}\n" for line in CSV.splitlines()),
    "aligned": CSV.replace(",", "   "),
    "totals": CSV + "Total,1200.1,3.5,2.5\n",
    "other spellings": CSV.replace("0.1", "10%").replace("3/2", "1½").replace("1200", "$1.2e3").replace("2.5", "2 1/2"),
    "markdown": "| |car|boat|café|\n|---|--:|---|---|\n|Zoë|0.1|3/2|0|\n|Bob|1200|2|2.5|",
    "a fence": f"```csv\n{CSV}```\n",
    "json": json.dumps(MAPPING),
    "valuations": json.dumps({"valuations": MAPPING, "item_capacities": {}}),
    "records": json.dumps([{"name": name, **row} for name, row in MAPPING.items()]),
    "json rows": json.dumps(SHEET),
    "latex": r"""\begin{table}\caption{A & B}\begin{tabular}{@{}l|rp{1cm}r@{}} \toprule % 5 & 6
         & car & \textbf{boat} & caf\'e \\ \midrule
        Zo\"{e} & $0.1$ & $\frac{3}{2}$ & 0 \\[2pt] \cline{1-2}
        \multicolumn{1}{c}{Bob} & 1{,}200 & {\bf 2} & $2\frac12$ \\ \bottomrule \end{tabular}\end{table}""",
    "xlsx": workbook(SHEET),
    "xlsx with a title": workbook([["Notes only"]], [["Our estate"], [], *([None, *row] for row in SHEET)]),
}


@pytest.mark.parametrize("form", SAVED)
def test_every_form_gives_the_same_table(read, form):
    table = read(SAVED[form])
    assert (table.rows, table.agents, table.items) == (ROWS, AGENTS, ITEMS)


@pytest.mark.parametrize(
    "content",
    [
        "1,2,3\n4,5,6",
        "1 2 3\n4 5 6",
        "Bids\n1;2;3\n4;5;6",
        "[[1, 2, 3], [4, 5, 6.0]]",
        '{"valuations": {"x": [1, 2, 3], "y": [4, 5, 6]}}',
        "x,1,2,3\ny,4,5,6",
        "x,y,z\n1,2,3\n4,5,6",
        ",0,1,2\n0,1,2,3\n1,4,5,6",
        "agent,7,8,9\n11,1,2,3\n12,4,5,6",
        ",0,1,2\n1,1,2,3\n0,4,5,6",
        "Agent No.,x,y,z\n1,1,2,3\n2,4,5,6",
        '[{"id": 1, "x": 1, "y": 2, "z": 3}, {"id": 2, "x": 4, "y": 5, "z": 6}]',
        '{"a": {"Total": 6, "x": 1, "y": 2, "z": 3}, "b": {"Total": 15, "x": 4, "y": 5, "z": 6}}',
        ",x,y,z,Total\na,1,2,3,6\nb,4,5,6,15\nTotal,5,7,9,",
        "# my own table\n1 2 3\n4 5 6",
        "| |x|y|z|\n|:-:|-|--|-|\n|a|1|2|3|\n|b|4|5|6|",
        r"\begin{tabular}{c|ccc} $g$&1&2&3\\ \hline $v_1$&1&2&3\\ $v_2$&4&5&6 \end{tabular}",
        r"\begin{tabular}{c|ccc} $i$&x&y&z\\ 1&1&2&3\\ 2&4&5&6 \end{tabular}",
        r"\begin{tabular}{cccc} &\multicolumn{3}{c}{Items}\\ Agent&1&2&3\\ a&1&2&3\\ b&4&5&6 \end{tabular}",
        r"\begin{tabular}{cccc} \hline a&1&2&3\\ \hline b&4&5&6\\ \hline \end{tabular}",
        "1 & 2 & 3 \\\\\n4 & 5 & 6",
        "2 3\r\n\r\n 1\t 2\t 3\r\n 4\t 5\t 6\r\n\r\n1 1 1",
    ],
)
def test_names_are_optional(read, content):
    assert read(content).rows == ((1, 2, 3), (4, 5, 6))


def test_turning_omitting_and_copying(read):
    turned = read(CSV, transpose=True)
    assert (turned.agents, turned.items, turned.rows[1]) == (ITEMS, AGENTS, (F(3, 2), 2))
    for content in (",x,y\na,1,\nb,-,2", '{"a": {"x": 1}, "b": {"x": null, "y": 2}}', "1,\n,2"):
        table = read(content)
        assert table.rows == ((1, 0), (0, 2)) and "2 omitted values" in table.notices[0]
    assert read("1 2\n\n5 7\n\n2 1", "x.instance").rows == ((5, 5, 7),)
    assert read(",car\nx,3\ny,4").rows == read("3\n4").rows == ((3,), (4,))


def test_a_row_that_looks_like_a_comment_is_not_skipped_in_silence(read):
    table = read("Al,7,1\n# 2,5,2\nBo,9,4\n# 4,1,8")
    assert table.agents == ("Al", "Bo") and "2 lines" in table.notices[0] and "line 2" in table.notices[0]
    quoted = read('Al,7,1\n"# 2",5,2')
    assert quoted.agents == ("Al", "# 2") and not quoted.notices


def test_what_the_user_says_settles_a_doubt(read):
    assert "--header" in read(rooms := "Mieter,11,12\na,1,2\nb,3,4").notices[0]
    assert read(rooms, header=True).rows == read("Who,x,y\n1,1,2\n2,3,4", names=True).rows == ((1, 2), (3, 4))
    assert read("1,234;2", decimal=",").rows == ((F(1234, 1000), 2),)
    assert read("1,234;2", decimal=".").rows == ((1234, 2),)
    assert read("Юля,1".encode("cp1251"), encoding="cp1251").agents == ("Юля",)
    assert read(workbook([[1]], [[2]]), sheet="Sheet1").rows == ((2,),)


def test_a_workbook_gives_the_numbers_that_it_shows(read):
    assert read(workbook([[0.1 + 0.2, 1 / 3, 0.333, 1e-7]])).rows == ((F(3, 10), F(1, 3), F(333, 1000), F(1, 10**7)),)


def bomb():
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("x", bytes(60_000_000))
    return stream.getvalue()


REFUSED = {
    "negative": (CSV.replace("2.5", "-2"), "line 3, column 4: -2 is negative"),
    "short": (CSV.replace(",2.5", ""), "line 3, column 3: this row has 3 cells"),
    "long": ("1,2\n3,4,5", "line 2, column 3: this row has 3 cells"),
    "agent twice": (CSV.replace("Bob", "Zoë"), "line 3, column 1: the name 'Zoë' is also at line 2"),
    "item twice": (CSV.replace("boat", "car"), "line 1, column 3"),
    "key twice": ('{"a": {"x": 1}, "a": {"x": 2}}', "agent 2: the name 'a'"),
    "inner key twice": ('{"a": {"x": 1, "x": 2}}', "item 'x': this item is listed twice"),
    "a typing error": ("1,2,3\n4,5,6\nl,8,9", "line 3, column 1: 'l'"),
    "a typing error on top": ("1,x,3\n4,5,6", "line 1, column 2: 'x' is not a number"),
    "not available": ("a,n/a,n/a\nb,1,2", "line 1, column 2"),
    "code": (CSV.replace("1200", "__import__('os')"), "line 3, column 2"),
    "a sum": (CSV.replace("1200", "=1+1"), "'=1+1' is not a number"),
    "a comma in doubt": ("1,234;2\n3;4", "line 1, column 1: '1,234' may be"),
    "a point in doubt": ("1.234;2\n3;4", "line 1, column 1: '1.234' may be"),
    "a title in doubt": ("Ann,,\nBob,1,2", "line 1, column 1: this may be a title"),
    "a corner in doubt": (",10,20\n101,5,2\n102,4,1", "line 1, column 1: this may be an omitted value"),
    "names with spaces": ("Agent 1 5 2\nAgent 2 4 1", "the name 'Agent' is also"),
    "a span": (r"a&\multicolumn{2}{c}{5}\\" + "\nb&1&2", "row 1, column 2: it spans"),
    "a wrong total": (",x,Total\na,1,2", "'Total' at 'a' is not the sum"),
    "by zero": ("1/0,2", "divides by zero"),
    "a power": ("[[1e999999]]", "row 1, column 1"),
    "nan": ("[[NaN, 1]]", "row 1, column 1"),
    "true": ("[[1, true]]", "row 1, column 2"),
    "ragged json": ("[[1, 2], [3]]", "row 2"),
    "cut json": ("[[1, 2], [3", "not valid JSON"),
    "deep json": ("[" * 100_000, "nested"),
    "empty": ("\n\n", "empty"),
    "header only": ("a,b,c", "only row"),
    "binary": (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(256)), "not a text file"),
    "formula": (workbook([[1, "=A1"]]), "cell B1: its formula"),
    "date": (workbook([[1, datetime.date(2026, 3, 2)]]), "cell B1: this is a date"),
    "two sheets": (workbook([[1]], [[2]]), "--sheet"),
    "cut workbook": (workbook(SHEET)[:900], "not a whole"),
    "bomb": (bomb(), "limit"),
    "many cells": (("1," * 999 + "1\n") * 300, "limit"),
    "epsilon": (r"1 & \varepsilon \\" + "\n" + r"2 & 3 \\", "row 1, column 2"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_bad_table_is_refused_by_its_cell(read, case):
    content, words = REFUSED[case]
    with pytest.raises(ClaimError) as caught:
        read(content)
    assert words in str(caught.value)


@pytest.mark.parametrize("heading", ["Weight", "Weights", "Share", "w", "Entitlements"])
def test_a_column_of_weights_is_no_item(read, heading):
    text = f"Name,A,B,{heading}\nAl,5,2,1\nBo,3,4,2"
    with pytest.raises(ClaimError, match="as in --columns 2-3"):
        read(text)
    assert read(text, columns="2-3").rows == ((5, 2), (3, 4))


def test_what_only_looks_like_weights(read):
    assert read(",x,y,z,w\nAl,1,2,3,4").rows == read(",house,car,boat,shares\nAl,1,2,3,4").rows == ((1, 2, 3, 4),)
    assert read("agent,item,weight\nAl,A,1\nAl,B,2\nBo,A,3\nBo,B,4").rows == ((1, 2), (3, 4))
    beside = read("agent,weight,item,value\nAl,7,A,1\nAl,7,B,2\nBo,9,A,3\nBo,9,B,4")
    assert beside.rows == ((1, 2), (3, 4)) and "Left out: 'weight'" in beside.notices[1]


def test_the_one_key_that_holds_a_table(read):
    table = read('{"n": 2, "methods": ["a"], "bids": {"Al": [1, 2], "Bo": [3, 4]}}')
    assert table.rows == ((1, 2), (3, 4)) and "n, methods" in table.notices[0]
    with pytest.raises(ClaimError, match="both 'bids' and 'costs' hold a table"):
        read('{"bids": [[1, 2]], "costs": [[3, 4]]}')


def test_julias_fractions(read):
    assert read("2×2 Matrix{Rational{Int64}}:\n 1//2  2//1\n 3//1  4//1").rows == ((F(1, 2), 2), (3, 4))
