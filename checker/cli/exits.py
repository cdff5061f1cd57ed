"""Exit codes. They are public."""

from collections.abc import Iterable

AS_EXPECTED, DIFFERS, BAD_INPUT, UNDECIDED, FAILED, INTERRUPTED = 0, 1, 2, 3, 4, 130


def exit_code(surprises: Iterable[str]) -> int:
    """From the verdicts that were not the expected ones."""
    verdicts = set(surprises)
    return DIFFERS if verdicts - {"unknown"} else UNDECIDED if verdicts else AS_EXPECTED
