"""The comparisons in a formula, which several shortcuts inspect."""

from checker.engines.formulas.formulas import Formula, Formulas, Polynomial


class Atoms:
    """Those of all the formulas added so far."""

    def __init__(self, formulas: Formulas) -> None:
        self.formulas = formulas
        self.polynomials: dict[Formula, Polynomial] = {}
        self.simple = True  # no quantifier or choice lies in them
        self.strict = True  # each is `p > 0`, and is never used negated
        self.linear = True
        self._seen: set[Formula] = set()

    @property
    def unsigned(self) -> bool:
        """Whether no unknown in them can be negative."""
        unknowns = (x for polynomial in self.polynomials.values() for monomial in polynomial.terms for x in monomial)
        return not self.formulas.signed or self.formulas.signed.isdisjoint(unknowns)

    def add(self, root: Formula) -> list[Formula]:
        """The atoms that are new."""
        nodes, pending, new = self.formulas.nodes, [root], []
        while pending:
            if (literal := pending.pop()) in self._seen:
                continue
            self._seen.add(literal)
            kind, content, *_ = nodes[abs(literal)]
            if kind == "and":
                pending += content if literal > 0 else [-part for part in content]
            elif kind == "exists":
                self.simple = self.strict = False
            else:
                self.strict &= kind == "positive" and literal > 0
                if abs(literal) not in self.polynomials:
                    self.polynomials[abs(literal)] = content
                    self.linear &= all(len(monomial) <= 1 for monomial in content.terms)
                    self.simple &= all(nodes[x][0] == "unknown" for monomial in content.terms for x in monomial)
                    new.append(abs(literal))
        return new
