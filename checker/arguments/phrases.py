"""Words with formulas among them."""

from collections.abc import Iterable, Sequence

from checker.language.printing import Math, fill, join

Phrase = tuple[str | Math, ...]


def separated(phrases: Iterable[Phrase], separator: str) -> Phrase:
    return tuple(part for phrase in phrases for part in (separator, *phrase))[1:]


def listed(phrases: Sequence[Phrase]) -> Phrase:
    """As in "x, y and z"."""
    if len(phrases) < 2:
        return phrases[0] if phrases else ()
    return *separated(phrases[:-1], ", "), " and ", *phrases[-1]


def sentence(*parts: str | Math, end: str = ".") -> Phrase:
    first, *rest = (part for part in parts if part)
    return first[0].upper() + first[1:] if isinstance(first, str) else first, *rest, end


def as_math(phrase: Phrase) -> Math:
    """For use inside a formula. Its words must be ours, since they are not escaped."""
    return join("", "", [Math(x, rf"\text{{{x}}}\allowbreak ") if isinstance(x, str) else x for x in phrase])


def bracketed(math: Math) -> Math:
    return fill("({0})", "({0})", [math])


def subscripted(base: Math, index: Math) -> Math:
    is_short = len(index.text.rstrip("'")) == 1
    return fill("{0}_{1}" if is_short else "{0}_{{{1}}}", "{0}_{{{1}}}", [base, index])


_SIGNS = {"≥": r"\ge", "≤": r"\le", "≠": r"\ne", "∈": r"\in", "∉": r"\notin", "∪": r"\cup", "∩": r"\cap"}
_SIGNS["\\"] = r"\setminus"


def infix(sign: str, *parts: Math) -> Math:
    return join(f" {sign} ", f" {_SIGNS.get(sign, sign)} ", list(parts))
