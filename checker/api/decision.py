"""What `verify` and `hunt` return."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import click

from checker.deciding.results import Result
from checker.language import families
from checker.language.errors import mistake
from checker.language.problems import Problem
from checker.records.tables import bundle_values, weights_in
from checker.reporting import audit, documents, html, hunts, mechanisms, terminal, wording

_RECURSION = 10_000


@contextmanager
def room_for_large_terms() -> Iterator[None]:
    """Deep terms and long exact numbers need more than Python's usual limits. The caller gets its own back."""
    depth, digits = sys.getrecursionlimit(), sys.get_int_max_str_digits()
    sys.setrecursionlimit(max(depth, _RECURSION))
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.setrecursionlimit(depth)
        sys.set_int_max_str_digits(digits)


class Decision:
    """The verdict on a claim, with its witness. It prints as in the terminal, and shows as HTML in a notebook."""

    def __init__(self, result: Result, hunted: bool = False, argue: Callable[[Result], Result] | None = None) -> None:
        self._result, self._hunted, self._argue = result, hunted, argue

    @cached_property
    def _argued(self) -> Result:
        """Not before it is asked for, as it takes a worker."""
        return self._argue(self._result) if self._argue else self._result

    @property
    def argument(self) -> str:
        """The general proof in words, or "" if the verdict rests on none."""
        parts = (terminal.argument_lines(*each) for each in wording.arguments(self._argued))
        return "\n\n".join("\n".join(line[2:] for line in lines) for lines in parts)

    @property
    def verdict(self) -> str:
        """One of "proved", "refuted", "repaired", "vacuous" and "unknown"."""
        return self._result.verdict

    @property
    def as_expected(self) -> bool:
        return self._result.as_expected

    @property
    def witness(self) -> Problem | None:
        """The table that decides the claim. Of a family in ε, it is the member in the middle of the interval."""
        return self._problem(self._result.witness.utilities) if self._result.witness else None

    @property
    def bids(self) -> Problem | None:
        """The report that goes with the witness, if it has one."""
        finding = self._result.witness
        return self._problem(finding.lies[0]) if finding and finding.lies else None

    @property
    def tables(self) -> list[Problem]:
        """The family on which no mechanism exists, or which forces a lower bound. In ε, it is taken as `witness` is."""
        family = mechanisms.evidence(self._result).family
        return list(map(self._problem, family.tables)) if family else []

    def _problem(self, rows: families.Entries) -> Problem:
        if families.has_roots(rows):
            raise mistake('a Problem cannot have square roots, which this witness has; read as_dict()["witness"]')
        shown = self._result.witness or mechanisms.evidence(self._result).family
        interval = shown.eps if shown else None
        rows = families.at(rows, (interval[0] + interval[1]) / 2) if interval else rows
        model = self._result.claim.model
        table = rows if model.additive else map(bundle_values, rows)
        return Problem(table, values=model.values, additive=model.additive, weights=weights_in(rows, model) or None)

    def as_dict(self) -> dict[str, Any]:
        """The claim's entry in the output of --json."""
        with room_for_large_terms():
            pin = {"pin": hunts.pinning_claim(self._result)} if self._hunted else {}
            entry: dict[str, Any] = json.loads(json.dumps(documents.result_document(self._result) | pin))
        return entry

    def __bool__(self) -> bool:
        raise TypeError('a result is neither true nor false; test result.verdict == "proved", or result.as_expected')

    def __repr__(self) -> str:
        with room_for_large_terms():
            return click.unstyle((hunts.render if self._hunted else terminal.render)(self._result)).rstrip()

    def _repr_html_(self) -> str:
        with room_for_large_terms():
            blocks = list(audit.claim_blocks(self._argued, hunted=self._hunted))
            return html.fragment(blocks, click.unstyle(hunts.reach(self._result)) if self._hunted else "")
