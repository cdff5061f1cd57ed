"""cvc5 as a solver, which replay uses so as to share no solver with the first proof."""

import time
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import cvc5

from checker.engines.budget import OUT_OF_TIME, Budget, GaveUpError, spend

NAME, HAS_DIFFERENCE_LOGIC = "cvc5", False
PACE = 8  # about how many times as long as Z3 it takes
METHODS = {
    "QF_LRA": [""],
    "QF_NRA": ["", "nl-cov=false nl-ext=full nl-ext-tplanes=true", "nl-cov=true nl-ext=none decision=internal"],
    "LRA": [""],
    "NRA": ["", "nl-cov=true nl-cov-force=true mbqi=true"],
}
_RUNNING = {
    "incremental": "incremental=true",
    "branching": "incremental=true",
    "cores": "incremental=true produce-unsat-assumptions=true",
}


class Solver:
    def __init__(self, logic: str, method: str, seed: int) -> None:
        terms = cvc5.TermManager()
        self._solver, self._symbols = cvc5.Solver(terms), cvc5.SymbolManager(terms)
        for option in ["produce-models=true", f"seed={seed}", *_RUNNING.get(method, method).split()]:
            self._solver.setOption(*option.split("="))
        self._start = f"(set-logic {logic})\n"

    def core(self, text: str, flags: list[str], budget: Budget) -> list[str] | None:
        """Those of the flags that cannot all be true, once the text is added. None if they can."""
        if self.check(text, budget, flags):
            return None
        needed = {flag.getSymbol() for flag in self._solver.getUnsatAssumptions()}
        return [flag for flag in flags if flag in needed]

    def check(self, text: str, budget: Budget, flags: Sequence[str] = ()) -> bool:
        """Whether there is a model, once the text is added."""
        started = time.monotonic()
        try:
            self._solver.setOption(
                "tlimit-per", str(int(min(1000 * min(budget.left, budget.deadline.left) + 1, 2**31)))
            )
            parser = cvc5.InputParser(self._solver, self._symbols)
            parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, self._start + text, "formula")
            self._start = ""
            while not (command := parser.nextCommand()).isNull():
                if reply := command.invoke(self._solver, self._symbols).strip():  # some errors come back as text
                    raise RuntimeError(reply)
            answer = self._solver.checkSatAssuming(*self._terms(flags)) if flags else self._solver.checkSat()
        except RuntimeError as error:
            raise GaveUpError(f"cvc5 stopped: {error}") from None
        spend(time.monotonic() - started)  # it keeps no usable count of its work, and only replay uses it
        if answer.isUnknown():
            late = answer.getUnknownExplanation() == cvc5.UnknownExplanation.TIMEOUT
            raise GaveUpError(OUT_OF_TIME if late else f"cvc5 gave up: {answer}")
        return not answer.isUnsat()

    def _terms(self, names: Sequence[str]) -> list[Any]:
        declared = {term.getSymbol(): term for term in self._symbols.getDeclaredTerms()}
        return [declared[name] for name in names]

    def _values(self, names: list[str]) -> list[Any]:
        return list(self._solver.getValue(self._terms(names))) if names else []

    def truths(self, names: list[str]) -> list[bool]:
        return [value.getBooleanValue() for value in self._values(names)]

    def values(self, names: list[str]) -> list[tuple[Fraction, bool]]:
        """Each value, and whether it had to be rounded."""
        found = []
        for value in self._values(names):
            if rounded := value.isRealAlgebraicNumber() and not value.isRealValue():
                value = value.getRealAlgebraicNumberUpperBound()
            if not value.isRealValue():
                raise GaveUpError("cvc5 returned a value that is not a number")
            found.append((Fraction(value.getRealValue()), rounded))
        return found
