"""The comparisons in a formula, which several shortcuts inspect."""

from checker.engines.formulas.formulas import Formula, Formulas, Polynomial


class Atoms:
    """Those of all the formulas added so far."""

    def __init__(self, formulas: Formulas, *roots: Formula) -> None:
        self.formulas = formulas
        self.polynomials: dict[Formula, Polynomial] = {}
        self.simple = True  # no quantifier or choice lies in them
        self.strict = True  # each is `p > 0`, and is never used negated
        self.linear = True
        self._seen: set[Formula] = set()
        for root in roots:
            self.add(root)

    @property
    def flat(self) -> bool:
        """Whether they are all linear comparisons of unknowns."""
        return self.simple and self.linear

    @property
    def literals(self) -> list[Formula]:
        """Each atom as it is used: asserted, negated or both."""
        return [literal for literal in self._seen if abs(literal) in self.polynomials]

    @property
    def unknowns(self) -> set[int]:
        return {x for polynomial in self.polynomials.values() for x in polynomial.variables}

    @property
    def unsigned(self) -> bool:
        """Whether no unknown in them can be negative."""
        return not self.formulas.signed or self.formulas.signed.isdisjoint(self.unknowns)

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
                    self.linear &= content.is_linear
                    self.simple &= all(nodes[x][0] == "unknown" for x in content.variables)
                    new.append(abs(literal))
        return new
