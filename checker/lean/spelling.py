"""Lean's syntax: brackets, names, comments and long lines."""

import re
import textwrap
from collections.abc import Container
from enum import IntEnum
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from checker.lean import library

_WIDTH = 110
_KEYWORDS = """
    abbrev admit at attribute axiom break by calc catch class coinductive continue def deriving do dbg_trace else elab
    end example exists export extends finally for forall from fun generalizing have haveI hiding if import in include
    inductive infix infixl infixr initialize instance let letI local macro match matches meta mut mutual namespace nofun
    nomatch noncomputable nonrec notation omit opaque open partial postfix prefix private protected public renaming
    repeat return scoped seal section set_option show sorry structure suffices syntax termination_by then theorem try
    universe unless unsafe unseal until using variable where while with Prop Sort Type
"""
_IN_USE = """
    absurd and bind compare cond congr decide default false flip funext guard hash id inline insert max min n m none not
    or p pure rfl singleton some trivial true xor And Bool Classical Decidable DecidablePred Eq Exists False Fin Iff Int
    List Nat NeZero Not Option Or Problem Rat Std True W World
"""


class Binding(IntEnum):
    """How tightly a piece of text holds together."""

    OPEN = 0  # it runs on to the right, as a quantifier does
    CONNECTIVE = 1
    RELATION = 2
    SUM = 3
    PRODUCT = 4
    APPLICATION = 5
    ATOM = 6


class Text(NamedTuple):
    text: str
    binding: Binding = Binding.ATOM

    def __str__(self) -> str:
        return self.text

    def at(self, binding: Binding) -> str:
        """For a place that needs this binding."""
        return self.text if self.binding >= binding else f"({self.text})"

    @property
    def atom(self) -> str:
        return self.at(Binding.ATOM)


def applied(function: str, *arguments: Text) -> Text:
    return Text(" ".join([function, *(argument.atom for argument in arguments)]), Binding.APPLICATION)


def related(left: Text, sign: str, right: Text) -> Text:
    return Text(f"{left.at(Binding.SUM)} {sign} {right.at(Binding.SUM)}", Binding.RELATION)


def connected(sign: str, *parts: Text) -> Text:
    if len(parts) == 1:
        return parts[0]
    return Text(f" {sign} ".join(part.at(Binding.RELATION) for part in parts), Binding.CONNECTIVE)


def implication(condition: Text, consequence: Text) -> Text:
    return Text(f"{condition.at(Binding.RELATION)} → {consequence.text}", Binding.OPEN)


def negation(truth: Text) -> Text:
    return Text(f"¬{truth.at(Binding.APPLICATION)}", Binding.RELATION)


def conditional(condition: Text, then: Text, otherwise: Text) -> Text:
    condition_text, then_text = condition.at(Binding.CONNECTIVE), then.at(Binding.CONNECTIVE)
    return Text(f"if {condition_text} then {then_text} else {otherwise}", Binding.OPEN)


def numeral(number: Fraction | int) -> Text:
    """Only for a place where Lean expects a rational."""
    return Text(str(number), Binding.ATOM if str(number).isdigit() else Binding.OPEN)


def identifier(wanted: str, taken: Container[str]) -> str:
    """A name like the wanted one that means nothing else. Whatever a user wrote, it is one plain word."""
    stem = re.sub(r"[^A-Za-z0-9]+", "_", wanted).strip("_")[:80] or "x"
    name = stem if stem[0].isalpha() else f"x_{stem}"
    while name in taken or name in _reserved():
        name += "'"
    return name


@cache
def _reserved() -> set[str]:
    return {*_KEYWORDS.split(), *_IN_USE.split(), *library.declared_names()}


def subscript(number: int) -> str:
    """No name from a claim has one, so a name that ends in one hides none."""
    return str(number).translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))


def comment(words: str) -> str:
    """As line comments, which nothing in the words can end."""
    printable = "".join(letter if letter.isprintable() else " " for letter in words)
    inert = printable.replace("/-", "/ -").replace("-/", "- /")
    return textwrap.fill(" ".join(inert.split()), _WIDTH, initial_indent="-- ", subsequent_indent="-- ")


def folded(term: str) -> str:
    """Indented, and broken after connectives and commas. A line is indented further for each open bracket."""
    lines, depth = ["  "], 0
    for piece in re.split(r"(?<=[,∧∨→↔≤≥<>+]) |(?<=\)) (?=[(*/-])| (?=then |else )", term):
        if len(lines[-1]) + len(piece) > _WIDTH and lines[-1].strip():
            lines.append("    " + "  " * min(depth, 12))
        lines[-1] += piece + " "
        depth += piece.count("(") - piece.count(")")
    return "\n".join(line.rstrip() for line in lines)
