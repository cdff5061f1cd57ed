"""What can come of trying a method on a goal, and which of its answers count."""

from dataclasses import dataclass
from enum import Enum

from checker.engines.budget import OUT_OF_TIME, GaveUpError
from checker.kernel.witness import Witness
from checker.language.families import Entries
from checker.language.runs import Run
from checker.language.scope import Size


@dataclass(frozen=True)
class Part:
    """A cube: one branch of the statement, on the tables where each agent after the first has these best items."""

    branch: str
    rankings: tuple[tuple[int, ...], ...] = ()

    def __str__(self) -> str:
        """Its name in a hunt's state."""
        return " ".join([self.branch or "/", *(">".join(map(str, best)) for best in self.rankings)])


@dataclass(frozen=True)
class Proved:
    """The goal has no witness."""

    is_empty: bool = False  # because no problem even meets the assumption


@dataclass(frozen=True)
class Found:
    witness: Witness


@dataclass(frozen=True)
class Impossible:
    """No mechanism exists on these tables. For a claim about every mechanism, this is the witness."""

    tables: tuple[Entries, ...]


@dataclass(frozen=True)
class Possible(Proved):
    """One mechanism serves every table in scope of all these sizes."""

    sizes: tuple[Size, ...] = ()
    how: str = ""  # "game", "finite" or "table by table"
    shown: tuple[tuple[Entries, Run], ...] = ()  # what it does, on a finite scope


@dataclass(frozen=True)
class Split:
    """The goal has no witness unless one of these parts has."""

    parts: tuple[Part, ...]


@dataclass(frozen=True)
class OutOfBudget:
    """More work might decide the goal."""

    reason: str = OUT_OF_TIME


@dataclass(frozen=True)
class NotApplicable:
    """More work with this method would not."""

    reason: str


Outcome = Proved | Found | Impossible | Split | OutOfBudget | NotApplicable


class Answers(Enum):
    """What a method can establish. One that relaxes its goal only proves, and one that narrows it only refutes."""

    PROVES = "proves"
    REFUTES = "refutes"
    BOTH = "both"

    def admit(self, outcome: Outcome) -> Outcome:
        """The outcome, unless it is an answer that such a method cannot give."""
        if self is Answers.REFUTES and isinstance(outcome, Proved | Split):
            return NotApplicable("the tables that were searched have no witness")
        if self is Answers.PROVES and isinstance(outcome, Found | Impossible):
            return NotApplicable("a relaxation has a model")
        return outcome


def gave_up(error: GaveUpError) -> OutOfBudget | NotApplicable:
    """The outcome of a method that stopped with this error."""
    if str(error) != OUT_OF_TIME:
        return NotApplicable(str(error))
    obstacle = getattr(error, "obstacle", "")
    return OutOfBudget(f"{error}; {obstacle}") if obstacle else OutOfBudget()
