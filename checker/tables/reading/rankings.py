"""PrefLib's files look like tables of numbers, but hold orders."""

import re

from checker.language.errors import ClaimError

_SUFFIXES = frozenset({".soc", ".soi", ".toc", ".toi", ".cat"})
_DECLARED = re.compile(r"^# *(DATA TYPE: *(so[ci]|to[ci]|cat)\b|NUMBER ALTERNATIVES:)", re.MULTILINE | re.IGNORECASE)
_ORDER = re.compile(r"\d+: *[\d{][\d{} ]*,[\d{}, ]*")


def refuse_rankings(text: str, suffix: str) -> None:
    lines = [line.strip() for line in text.split("\n") if line.strip() and not line.startswith("#")]
    if suffix in _SUFFIXES or _DECLARED.search(text) or (lines and all(map(_ORDER.fullmatch, lines))):
        raise ClaimError(
            "these are rankings in PrefLib's format, not utilities; give each place a score, such as its Borda count, "
            "and save a row of scores for each agent"
        )
