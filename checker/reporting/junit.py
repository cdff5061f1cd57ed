"""Results as JUnit XML. An unexpected `unknown` is an error, and any other surprise is a failure."""

from pathlib import Path
from xml.etree import ElementTree

import click

from checker.deciding.results import Result
from checker.reporting import terminal
from checker.reporting.wording import printable


def as_junit(results: list[Result]) -> str:
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", name="checker", tests=str(len(results)))
    for result in results:
        claim, text = result.claim, click.unstyle(terminal.render(result))
        names = {"name": claim.name, "classname": Path(claim.where.file).stem, "file": claim.where.file}
        case = ElementTree.SubElement(suite, "testcase", {key: printable(name) for key, name in names.items()})
        case.attrib.update(line=str(claim.where.line or 0), time=f"{result.seconds:.3f}")
        if result.as_expected:
            ElementTree.SubElement(case, "system-out").text = text
        else:
            tag = "error" if result.verdict == "unknown" else "failure"
            ElementTree.SubElement(case, tag, message=f"{result.verdict}, expected {claim.expect}").text = text
    for tag in ("failure", "error"):
        suite.set(tag + "s", str(len(suite.findall(f"*/{tag}"))))
    suite.attrib.update(skipped="0", time=f"{sum(result.seconds for result in results):.3f}")
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + ElementTree.tostring(root, encoding="unicode") + "\n"
