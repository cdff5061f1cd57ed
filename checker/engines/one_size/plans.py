"""A proof at one size as a list of parts, which can be proved apart and in any order."""

from typing import Literal, NamedTuple

Absence = Literal["proved", "empty"]  # no witness exists; "empty" if no problem even meets the assumption


class Part(NamedTuple):
    """A branch of the statement, on the tables where each agent after the first has these best items, in order."""

    branch: str
    rankings: tuple[tuple[int, ...], ...] = ()

    def __str__(self) -> str:
        return " ".join([self.branch or "/", *(">".join(map(str, best)) for best in self.rankings)])


class Plan(NamedTuple):
    outcome: Absence  # once no part has a witness
    parts: tuple[Part, ...]
