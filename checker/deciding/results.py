"""What deciding a claim yields."""

from dataclasses import dataclass, field

from checker.deciding.steps import Explanation
from checker.language.claims import Claim
from checker.language.exact import Rows
from checker.language.scope import Size


@dataclass(frozen=True)
class Finding:
    """A table on which the kernel has evaluated the statement, and its reasons."""

    utilities: Rows
    lies: tuple[Rows, ...] = ()
    by_proof: bool = False
    by_author: bool = False
    explanation: Explanation = field(default_factory=Explanation)

    @property
    def size(self) -> Size:
        return Size(len(self.utilities), len(self.utilities[0]))


@dataclass(frozen=True)
class Coverage:
    """How far a search for a witness got."""

    proved: tuple[Size, ...] = ()  # sizes with no witness, by proof
    empty: tuple[Size, ...] = ()  # those of them at which no problem meets the assumption
    open: tuple[tuple[Size, str], ...] = ()  # sizes that were not decided, and why


@dataclass(frozen=True)
class Result:
    claim: Claim
    verdict: str
    witness: Finding | None = None
    rejected: Finding | None = None
    coverage: Coverage = Coverage()
    notices: tuple[str, ...] = ()
    seconds: float = 0.0

    @property
    def as_expected(self) -> bool:
        return self.verdict == self.claim.expect
