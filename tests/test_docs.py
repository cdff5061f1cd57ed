"""The manual's examples run, and its links lead somewhere."""

import doctest
import re
import shlex

import pytest
from conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# A block that starts with "# name.py" is a file. A console block is run, and each line that it shows must appear.
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```console" in page.read_text("utf-8")], ids=lambda page: page.name
)
def test_examples(page, shell):
    for language, text in BLOCK.findall(page.read_text("utf-8")):
        if named := re.match(r"# (\w+\.\w+)\n", text):
            (shell.folder / named[1]).write_text(text if language == "python" else text[named.end() :], "utf-8")
        elif language == "console":
            for command, *shown in (
                session.splitlines() for session in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]
            ):
                program, *arguments = shlex.split(command)
                done = shell.run(*arguments) if program == "checker" else shell.python(*arguments)
                printed = [line.rstrip() for line in (done.stdout + done.stderr).splitlines()]
                assert program in ("checker", "python3")
                assert [line for line in shown if line.strip() not in ("", "...") and line not in printed] == [], done


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\((?!https?:)([^)#\s]+\.\w+|[^)#\s]+/)[#)]", BLOCK.sub("", page.read_text("utf-8")))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", ["beyond.md", "language.md", "python.md"])
def test_library_examples(page):
    failed, attempted = doctest.testfile(str(ROOT / "docs" / page), module_relative=False, encoding="utf-8")
    assert attempted and not failed
